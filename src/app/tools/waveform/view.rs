//! Which stretch is in view, as the clock, the other tools and the user move it.

use egui::{Key, Rect, Response, Ui};

use super::Waveform;
use crate::app::run::Run;
use crate::app::tools::axis::{Axis, Span};
use crate::engine::frame::Frame;
use crate::protocol::Role;
use crate::time::Time;

pub const ZOOM_STEP: f64 = 2.5;
/// The wheel zooms by a factor of e in this many points.
const WHEEL_POINTS: f32 = 110.0;
const ARROW_PRESSES_PER_VIEW: f32 = 5.0;

/// Places in the view, as shares of its length.
const NEAR_LEFT: f64 = 0.1;
const MIDDLE: f64 = 0.5;
const RIGHT_EDGE: f64 = 1.0;

/// With a small margin on either side.
fn around(start: Time, end: Time) -> Span {
    Span::between(start, end).scaled(1.08, MIDDLE)
}

impl Waveform {
    pub fn show_frame(&mut self, frame: &Frame) {
        self.view = Some(around(frame.start, frame.end));
        self.is_parked = false;
        self.moment = Some(frame.end);
        self.pointed_at = None;
    }

    /// Shows a few words on either side of a time, within its frame.
    pub fn point_at(&mut self, time: Time, run: &Run) {
        const EDGES_AROUND: u64 = 32;
        let history = run.link.history.lock();
        let Some(frame) = history.frame_on_show(time).and_then(|number| history.frame(number)) else { return };
        if frame.end < time {
            return;
        }
        let lines = run.board().wiring().circuit.lines.iter().zip(&history.traces);
        let clocks = lines.filter(|(line, _)| line.role == Role::Clock).map(|(_, trace)| trace);
        let busiest = clocks.max_by_key(|clock| clock.edges_by(frame.end) - clock.edges_by(frame.start));
        let Some(clock) = busiest else { return };

        let passed = clock.edges_by(time);
        let from = clock.edge(passed.saturating_sub(EDGES_AROUND)).map_or(frame.start, |edge| edge.max(frame.start));
        let until = clock.edge(passed + EDGES_AROUND).map_or(frame.end, |edge| edge.min(frame.end));
        self.view = Some(around(from.min(time), until.max(time)));
        self.is_parked = false;
        self.moment = Some(run.moment());
        self.pointed_at = Some(time);
    }

    pub(super) fn show_all(&mut self) {
        self.view = None;
        self.is_parked = false;
    }

    pub(super) fn park_on(&mut self, frame: &Frame) {
        self.view = Some(around(frame.start, frame.end));
        self.is_parked = true;
    }

    /// Zooms about the moment on show, if that is in view.
    pub(super) fn zoom(&mut self, factor: f64, whole: Span, now: Time) {
        let view = self.view.unwrap_or(whole);
        let pivot = if view.contains(now) { (now.ns() as f64 - view.start_ns) / view.length_ns } else { MIDDLE };
        self.view = Some(view.scaled(factor, pivot));
    }

    /// Keeps the moment on show in view, as the timeline, the log or the clock moves it.
    pub(super) fn follow_moment(&mut self, run: &Run, frame: Option<&Frame>) {
        let now = run.board().now();
        if self.moment == Some(now) {
            return;
        }
        self.moment = Some(now);
        if !run.is_moving() {
            self.is_parked = false;
        }
        if let Some(view) = self.view
            && !self.is_parked
        {
            let moved = if run.is_moving() { while_moving(view, run) } else { while_paused(view, now, frame) };
            self.view = Some(moved);
        }
    }

    /// Pans and zooms by a drag, the wheel, a pinch or the arrow keys.
    pub(super) fn navigate(&mut self, ui: &Ui, response: &Response, plot: Rect, axis: Axis) {
        let mut factor = 1.0;
        let mut pivot = MIDDLE;
        let mut pan_points = response.drag_delta().x;
        if let Some(pointer) = ui.pointer_latest_pos()
            && ui.rect_contains_pointer(plot)
        {
            let pinch = ui.input(|input| input.zoom_delta());
            let wheel = ui.input(|input| input.smooth_scroll_delta);
            factor = f64::from((-wheel.y / WHEEL_POINTS).exp() / pinch);
            pivot = axis.share(pointer.x);
            pan_points += wheel.x;
        }
        if response.has_focus() {
            let filter = egui::EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            let presses = |key: Key| ui.input(|input| input.num_presses(key) as i32);
            factor *= ZOOM_STEP.powi(presses(Key::ArrowDown) - presses(Key::ArrowUp));
            let steps_back = presses(Key::ArrowLeft) - presses(Key::ArrowRight);
            pan_points += steps_back as f32 * axis.across.span() / ARROW_PRESSES_PER_VIEW;
        }
        if factor != 1.0 || pan_points != 0.0 {
            let pan_ns = f64::from(pan_points / axis.across.span()) * axis.span.length_ns;
            let panned = Span { start_ns: axis.span.start_ns - pan_ns, ..axis.span };
            self.view = Some(panned.scaled(factor, pivot));
            self.is_parked = true;
        }
    }

    /// A view that has been zoomed out past the whole history becomes the whole history.
    pub(super) fn keep_within(&mut self, whole: Span) {
        const WIDEST: f64 = 1.1;
        /// A little room past either end shows that it is the end.
        const SLACK: f64 = 0.05;
        let Some(view) = self.view else { return };
        let is_a_part = view.length_ns < whole.length_ns * WIDEST && view.length_ns != whole.length_ns;
        let slack_ns = view.length_ns * SLACK;
        let earliest_ns = whole.start_ns - slack_ns;
        let latest_ns = whole.start_ns + whole.length_ns - view.length_ns + slack_ns;
        let start_ns = view.start_ns.min(latest_ns).max(earliest_ns);
        self.view = is_a_part.then_some(Span { start_ns, ..view });
    }
}

/// The present stays at the right edge. A replay of the past turns the page when it runs off.
fn while_moving(view: Span, run: &Run) -> Span {
    let now = run.board().now();
    if !run.in_past() {
        view.placing(now.ns() as f64, RIGHT_EDGE)
    } else if view.contains(now) {
        view
    } else {
        view.placing(now.ns() as f64, NEAR_LEFT)
    }
}

/// Brings `now` into view, and with it the whole of a frame that has just ended.
fn while_paused(view: Span, now: Time, frame: Option<&Frame>) -> Span {
    let just_ended = frame.filter(|frame| frame.end == now).map(|frame| around(frame.start, frame.end));
    match just_ended {
        Some(frame) if view.contains(frame.start()) && view.contains(now) => view,
        Some(frame) if frame.length_ns > view.length_ns => frame,
        Some(frame) => view.placing(frame.start_ns + frame.length_ns / 2.0, MIDDLE),
        None if view.contains(now) => view,
        None => view.placing(now.ns() as f64, MIDDLE),
    }
}
