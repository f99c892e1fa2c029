//! What the pointer does on the waveform's ruler, names and rows.

use egui::{CursorIcon, Rect, Response, Sense, Ui};

use super::{Layout, Waveform};
use crate::app::message::Message;
use crate::app::style::theme;
use crate::app::tools::axis::Axis;
use crate::engine::history::History;
use crate::engine::history::trace::Trace;
use crate::time::Time;

/// A click this near to a frame is meant for it.
const FRAME_REACH: f32 = 6.0;

impl Waveform {
    pub(super) fn scrub_on_ruler(&mut self, ui: &Ui, ruler: Rect, axis: Axis, messages: &mut Vec<Message>) {
        let response = ui.interact(ruler, ui.scope_id().with("ruler"), Sense::CLICK | Sense::DRAG);
        if let Some(pointer) = response.interact_pointer_pos() {
            let time = axis.time(axis.across.clamp(pointer.x));
            if self.moment != Some(time) {
                messages.push(Message::Scrub(time));
            }
            self.moment = Some(time);
        }
        response.on_hover_cursor(CursorIcon::PointingHand);
    }

    /// Scrolls, selects a frame, moves a cursor or moves the view.
    pub(super) fn follow_pointer(
        &mut self,
        ui: &Ui,
        layout: &Layout,
        axis: Axis,
        history: &History,
        messages: &mut Vec<Message>,
    ) {
        let rows = &layout.rows;
        let response = ui.interact(rows.body, ui.scope_id().with("lanes"), Sense::click_and_drag());
        theme::describe(&response, egui::Role::Image, false, || "The lines".to_owned());
        self.scroll_lines(ui, &response, layout);

        let pointer = ui.pointer_latest_pos().unwrap_or_default();
        let is_on_frames = rows.frames().is_some_and(|frames| frames.iter().any(|row| row.contains(pointer.y)));
        let line_under = history.traces.keys().find(|&line| rows.line(line).contains(pointer.y));
        let trace_under = line_under.map(|line| &history.traces[line]);
        if is_on_frames && response.clicked() {
            messages.extend(frame_near(history, axis, pointer.x).map(Message::SelectFrame));
        } else {
            let drags_cursor = self.cursors.follow(&response, axis, trace_under, &history.traces.raw);
            if !drags_cursor {
                self.navigate(ui, &response, layout.plot, axis);
            }
        }

        if !response.hovered() {
            return;
        }
        if self.cursors.near(axis, pointer.x).is_some() {
            ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        // In a view that is too long to decode, single pulses cannot be told apart.
        if self.decoded.is_some()
            && let Some(pulse) = trace_under.and_then(|trace| pulse_at(trace, axis.time(pointer.x)))
        {
            response.on_hover_text_at_pointer(pulse);
        }
    }

    /// By a drag on the rows, or the wheel on their names.
    fn scroll_lines(&mut self, ui: &Ui, response: &Response, layout: &Layout) {
        let mut points = response.drag_delta().y;
        if ui.rect_contains_pointer(layout.names) {
            points += ui.input(|input| input.smooth_scroll_delta.y);
        }
        if points != 0.0 {
            self.scrolled = Some(layout.rows.scrolled() - points);
        }
    }
}

/// Such as "High for 2 µs".
fn pulse_at(trace: &Trace, time: Time) -> Option<String> {
    let passed = trace.edges_by(time);
    let start = trace.edge(passed.checked_sub(1)?)?;
    let end = trace.edge(passed)?;
    let level = if trace.level_after(passed) { "High" } else { "Low" };
    Some(format!("{level} for {}", end - start))
}

fn frame_near(history: &History, axis: Axis, x: f32) -> Option<u64> {
    let next = history.frame_after(axis.time(x));
    let mut nearest = None;
    let mut least_distance = FRAME_REACH;
    for number in [next, next.saturating_sub(1)] {
        let Some(frame) = history.frame(number) else { continue };
        // Negative inside the frame.
        let distance = (axis.x(frame.start) - x).max(x - axis.x(frame.end));
        if distance < least_distance {
            nearest = Some(number);
            least_distance = distance;
        }
    }
    nearest
}
