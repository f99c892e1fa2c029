//! Two cursors, and what lies between them.

use egui::{Align2, Color32, FontId, Painter, Rect, Response, pos2, vec2};

use crate::app::style::theme::ACCENT;
use crate::app::tools::axis::Axis;
use crate::engine::history::trace::Trace;
use crate::time::Time;

/// A pointer this near to a cursor or an edge is meant for it.
const REACH: f32 = 10.0;
const NAMES: [&str; 2] = ["A", "B"];
const A: usize = 0;
const B: usize = 1;
const FONT: FontId = FontId::monospace(11.0);
const TAG_HEIGHT: f32 = 14.0;
const NAME_TAG_WIDTH: f32 = 13.0;
/// What the cursors' own tags, and a little air, take from the room between them.
const GAP_TAG_CLEARANCE: f32 = 22.0;

#[derive(Default)]
pub struct Cursors {
    times: [Option<Time>; 2],
    dragged: Option<usize>,
}

/// The time at `x`, or that of an edge nearby: the pointer's own line first.
fn snapped(axis: Axis, x: f32, under: Option<&Trace>, all: &[Trace]) -> Time {
    let time = axis.time(x);
    let edge_in_reach = |trace: &Trace| trace.nearest_edge(time).filter(|&edge| (axis.x(edge) - x).abs() <= REACH);
    let nearest_of_all = || all.iter().filter_map(edge_in_reach).min_by_key(|edge| edge.ns().abs_diff(time.ns()));
    under.and_then(edge_in_reach).or_else(nearest_of_all).unwrap_or(time)
}

/// Such as "500 kHz".
fn frequency(period: Time) -> String {
    let hertz = 1.0 / period.secs();
    let (scale, unit) =
        [(1e6, "MHz"), (1e3, "kHz")].into_iter().find(|&(scale, _)| hertz >= scale).unwrap_or((1.0, "Hz"));
    let number = format!("{:.3}", hertz / scale);
    format!("{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
}

/// The cursor that a click places.
fn cursor_clicked(response: &Response) -> Option<usize> {
    let has_shift = response.ctx.input(|input| input.modifiers.shift);
    if response.secondary_clicked() || (response.clicked() && has_shift) {
        Some(B)
    } else if response.clicked() {
        Some(A)
    } else {
        None
    }
}

fn paint_tag(painter: &Painter, x: f32, top: f32, width: f32) -> Rect {
    let tag = Rect::from_center_size(pos2(x, top + TAG_HEIGHT / 2.0), vec2(width, TAG_HEIGHT));
    painter.rect_filled(tag, 3.0, ACCENT);
    tag
}

impl Cursors {
    pub fn near(&self, axis: Axis, x: f32) -> Option<usize> {
        self.times.iter().rposition(|time| time.is_some_and(|time| (axis.x(time) - x).abs() <= REACH))
    }

    /// Follows clicks and drags. Says whether it has taken the drag.
    pub fn follow(&mut self, response: &Response, axis: Axis, under: Option<&Trace>, all: &[Trace]) -> bool {
        let ctx = &response.ctx;
        if ctx.input(|input| input.pointer.primary_pressed()) && response.is_pointer_button_down_on() {
            let origin = ctx.input(|input| input.pointer.press_origin());
            self.dragged = origin.and_then(|origin| self.near(axis, origin.x));
        }
        if let Some(cursor) = self.dragged.or(cursor_clicked(response))
            && let Some(pointer) = response.interact_pointer_pos()
        {
            self.times[cursor] = Some(snapped(axis, axis.across.clamp(pointer.x), under, all));
        }
        let has_taken_drag = self.dragged.is_some();
        if !ctx.input(|input| input.pointer.primary_down()) {
            self.dragged = None;
        }
        has_taken_drag
    }

    /// Such as "B − A = 2 µs (500 kHz)".
    pub fn measure(&self) -> Option<String> {
        let [Some(a), Some(b)] = self.times else { return None };
        let gap = a.max(b) - a.min(b);
        if a == b {
            return Some(format!("B − A = {gap}"));
        }
        let sign = if b < a { "−" } else { "" };
        Some(format!("B − A = {sign}{gap} ({})", frequency(gap)))
    }

    /// The name and the time of each cursor that is set.
    fn placed(&self) -> impl Iterator<Item = (&'static str, Time)> {
        NAMES.into_iter().zip(self.times).filter_map(|(name, time)| Some((name, time?)))
    }

    pub fn places(&self) -> String {
        let places: Vec<String> = self.placed().map(|(name, time)| format!("{name} at {} s", time.stamp())).collect();
        places.join(", ")
    }

    pub fn paint(&self, painter: &Painter, axis: Axis, area: Rect) {
        if let [Some(a), Some(b)] = self.times {
            let between = Rect::from_x_y_ranges(axis.x(a.min(b))..=axis.x(a.max(b)), area.y_range());
            painter.rect_filled(between, 0.0, ACCENT.gamma_multiply(0.1));
            let gap = painter.layout_no_wrap((a.max(b) - a.min(b)).to_string(), FONT, Color32::BLACK);
            let in_view = between.intersect(area);
            if in_view.width() > gap.size().x + GAP_TAG_CLEARANCE {
                let tag = paint_tag(painter, in_view.center().x, area.top(), gap.size().x + 6.0);
                painter.galley(tag.center() - gap.size() / 2.0, gap, Color32::BLACK);
            }
        }
        for (name, time) in self.placed() {
            let x = axis.sharp_x(time);
            painter.vline(x, area.y_range(), (1.0, ACCENT));
            let tag = paint_tag(painter, x, area.top(), NAME_TAG_WIDTH);
            painter.text(tag.center(), Align2::CENTER_CENTER, name, FONT, Color32::BLACK);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_measure_has_its_sign_and_a_frequency_unless_it_is_zero() {
        for (a_us, b_us, expected) in
            [(10, 30, "B − A = 20 µs (50 kHz)"), (4001, 1, "B − A = −4 ms (250 Hz)"), (2, 3, "B − A = 1000 ns (1 MHz)")]
        {
            let cursors = Cursors { times: [a_us, b_us].map(|us| Some(Time::from_us(us))), dragged: None };
            assert_eq!(cursors.measure().unwrap(), expected);
        }
        let together = Cursors { times: [Some(Time::from_us(5)); 2], dragged: None };
        assert!(!together.measure().unwrap().contains("Hz"));
    }
}
