//! The faults and the key presses above the timeline's track.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, pos2};

use crate::app::run::Run;
use crate::app::style::theme::KEY_INK;
use crate::app::tools::axis::Axis;
use crate::engine::history::marks::Marks;
use crate::time::Time;

pub const HEIGHT: f32 = 11.0;
/// A pointer this near to a flag is meant for it.
const REACH: f32 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Key,
    Fault,
}

pub struct Flag {
    pub kind: Kind,
    pub time: Time,
    pub text: String,
    x: f32,
}

/// The flags that have been painted.
pub struct Flags {
    axis: Axis,
    top: f32,
    painted: Vec<Flag>,
}

impl Flags {
    pub fn new(axis: Axis, top: f32) -> Flags {
        Flags { axis, top, painted: Vec::new() }
    }

    /// Each press is a bar, from the key going down to the next move of any.
    pub fn paint_keys(&mut self, painter: &Painter, marks: &Marks, run: &Run) {
        let axis = self.axis;
        let moves = &marks.keys;
        let count_by = |time: Time| moves.partition_point(|moved| moved.at <= time);
        let next_after = |time: Time| moves.get(count_by(time)).map(|moved| moved.at);
        for time in axis.thinned(moves.front().map(|moved| moved.at), next_after) {
            let moved = moves[count_by(time) - 1];
            let x = axis.x(time);
            let end_x = if moved.down { axis.x(next_after(time).unwrap_or(axis.span.end())) } else { x };
            let bar = Rect::from_x_y_ranges(x - 1.0..=end_x + 1.0, self.top + 5.0..=self.top + HEIGHT - 1.0);
            painter.rect_filled(bar, 1.0, KEY_INK);
            let key = run.board().wiring().keys.get(moved.key).map_or("A key", |key| &key.id);
            let verb = if moved.down { "pressed" } else { "released" };
            self.painted.push(Flag { kind: Kind::Key, time, text: format!("{key} {verb}"), x });
        }
    }

    pub fn paint_faults(&mut self, painter: &Painter, marks: &Marks, run: &Run, color: Color32) {
        let axis = self.axis;
        // Some faults are states, which no edge shows.
        for fault in &run.now.diagnostics {
            if let Some(code) = fault.code
                && let Some(tally) = fault.tally
                && axis.span.contains(tally.first)
            {
                self.paint_fault(painter, tally.first, code, color);
            }
        }
        let faults = &marks.faults;
        let count_by = |time: Time| faults.partition_point(|fault| fault.at <= time);
        let next_after = |time: Time| faults.get(count_by(time)).map(|fault| fault.at);
        for time in axis.thinned(faults.front().map(|fault| fault.at), next_after) {
            self.paint_fault(painter, time, faults[count_by(time) - 1].code, color);
        }
    }

    fn paint_fault(&mut self, painter: &Painter, time: Time, code: &str, color: Color32) {
        let x = self.axis.x(time);
        let top = self.top;
        let triangle = vec![pos2(x - 3.5, top + 1.0), pos2(x + 3.5, top + 1.0), pos2(x, top + HEIGHT - 1.0)];
        painter.add(Shape::convex_polygon(triangle, color, Stroke::NONE));
        self.painted.push(Flag { kind: Kind::Fault, time, text: code.to_owned(), x });
    }

    /// Of flags that are about as near, the earliest.
    pub fn near(&self, pointer: Pos2) -> Option<&Flag> {
        const ABOUT_AS_NEAR: u32 = 2;
        if pointer.y >= self.top + HEIGHT {
            return None;
        }
        let distance = |flag: &Flag| (flag.x - pointer.x).abs();
        let in_reach = self.painted.iter().filter(|flag| distance(flag) <= REACH);
        in_reach.min_by_key(|flag| (distance(flag) as u32 / ABOUT_AS_NEAR, flag.time))
    }
}
