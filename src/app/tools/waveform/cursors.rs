//! Two cursors, and what lies between them.

use egui::{Align2, Color32, FontId, Painter, Rect, Response, pos2, vec2};

use crate::app::style::theme::ACCENT;
use crate::app::tools::axis::Axis;
use crate::engine::history::trace::Trace;
use crate::time::Time;

/// A pointer this near to a cursor or an edge is meant for it.
const REACH: f32 = 10.0;
const NAMES: [&str; 2] = ["A", "B"];

#[derive(Default)]
pub struct Cursors {
    pub times: [Option<Time>; 2],
    held: Option<usize>,
}

/// The time at `x`, or that of an edge nearby: the pointer's own line first.
fn snapped(axis: Axis, x: f32, under: Option<&Trace>, all: &[Trace]) -> Time {
    let time = axis.time(x);
    let near = |trace: &Trace| trace.nearest_edge(time).filter(|&edge| (axis.x(edge) - x).abs() <= REACH);
    under
        .and_then(near)
        .or_else(|| all.iter().filter_map(near).min_by_key(|edge| edge.ns().abs_diff(time.ns())))
        .unwrap_or(time)
}

impl Cursors {
    pub fn near(&self, axis: Axis, x: f32) -> Option<usize> {
        self.times.iter().rposition(|time| time.is_some_and(|time| (axis.x(time) - x).abs() <= REACH))
    }

    /// Follows clicks and drags. Says whether it has taken the drag.
    pub fn follow(&mut self, response: &Response, axis: Axis, under: Option<&Trace>, all: &[Trace]) -> bool {
        let (origin, shift) = response.ctx.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let (is_new, is_down) =
            response.ctx.input(|input| (input.pointer.primary_pressed(), input.pointer.primary_down()));
        if is_new && response.is_pointer_button_down_on() {
            self.held = origin.and_then(|origin| self.near(axis, origin.x));
        }
        let held = self.held;
        self.held = held.filter(|_| is_down);
        let clicked =
            if response.secondary_clicked() { Some(1) } else { response.clicked().then_some(usize::from(shift)) };
        if let Some((cursor, pointer)) = held.or(clicked).zip(response.interact_pointer_pos()) {
            self.times[cursor] = Some(snapped(axis, axis.across.clamp(pointer.x), under, all));
        }
        held.is_some()
    }

    /// Such as "B − A = 2 µs (500 kHz)".
    pub fn measure(&self) -> Option<String> {
        let [a, b] = [self.times[0]?, self.times[1]?];
        let gap = a.max(b) - a.min(b);
        let hertz = 1.0 / gap.secs();
        let (scale, unit) =
            [(1e6, "MHz"), (1e3, "kHz")].into_iter().find(|unit| hertz >= unit.0).unwrap_or((1.0, "Hz"));
        let rate = format!("{:.3}", hertz / scale);
        let rate = format!(" ({} {unit})", rate.trim_end_matches('0').trim_end_matches('.'));
        Some(format!("B − A = {}{gap}{}", if b < a { "−" } else { "" }, if a == b { "" } else { &rate }))
    }

    pub fn places(&self) -> String {
        let place = |(time, name): (&Option<Time>, &str)| Some(format!("{name} at {} s", (*time)?.stamp()));
        self.times.iter().zip(NAMES).filter_map(place).collect::<Vec<_>>().join(", ")
    }

    pub fn paint(&self, painter: &Painter, axis: Axis, area: Rect) {
        if let [Some(a), Some(b)] = self.times {
            let between = Rect::from_x_y_ranges(axis.x(a.min(b))..=axis.x(a.max(b)), area.y_range());
            painter.rect_filled(between, 0.0, ACCENT.gamma_multiply(0.1));
            let gap =
                painter.layout_no_wrap((a.max(b) - a.min(b)).to_string(), FontId::monospace(11.0), Color32::BLACK);
            let in_view = between.intersect(area);
            if in_view.width() > gap.size().x + 22.0 {
                let tag =
                    Rect::from_center_size(pos2(in_view.center().x, area.top() + 7.0), vec2(gap.size().x + 6.0, 14.0));
                painter.rect_filled(tag, 3.0, ACCENT);
                painter.galley(tag.center() - gap.size() / 2.0, gap, Color32::BLACK);
            }
        }
        for (time, name) in self.times.iter().zip(NAMES).filter_map(|(time, name)| Some(((*time)?, name))) {
            let x = axis.x(time).floor() + 0.5;
            painter.vline(x, area.y_range(), (1.0, ACCENT));
            let tag = Rect::from_center_size(pos2(x, area.top() + 7.0), vec2(13.0, 14.0));
            painter.rect_filled(tag, 3.0, ACCENT);
            painter.text(tag.center(), Align2::CENTER_CENTER, name, FontId::monospace(11.0), Color32::BLACK);
        }
    }
}
