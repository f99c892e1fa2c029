//! Paints the waveform's rows. Whatever the zoom, each does a bounded amount of work for each point of its width.

use egui::{Align2, Color32, FontId, Painter, Rangef, Rect, Stroke, StrokeKind, Visuals, pos2};

use super::decoded::{Bit, Kind, Label};
use crate::app::style::theme::{GRID_INK, KEY_INK};
use crate::app::tools::axis::Axis;
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::engine::history::trace::Trace;
use crate::time::Time;
use crate::wiring::Wiring;

const FONT: FontId = FontId::monospace(11.0);
const CHARACTER_WIDTH: f32 = 6.7;
const CONTROL_INK: Color32 = Color32::from_rgb(0xa0, 0x78, 0xd8);

pub struct Lanes<'a> {
    pub painter: &'a Painter,
    pub visuals: &'a Visuals,
    pub axis: Axis,
}

impl Lanes<'_> {
    /// Where several edges fall on one point, it is filled.
    pub fn line(&self, trace: &Trace, row: Rangef, [from, until]: [Time; 2]) {
        let (axis, stroke) = (self.axis, Stroke::new(1.0, GRID_INK));
        let (top, bottom) = ((row.min + 3.0).round() + 0.5, (row.max - 3.0).round() - 0.5);
        let level = |left: f32, right: f32, high: bool| {
            if high {
                self.painter.rect_filled(
                    Rect::from_x_y_ranges(left..=right, top..=bottom),
                    0.0,
                    GRID_INK.gamma_multiply(0.16),
                );
            }
            self.painter.hline(left..=right, if high { top } else { bottom }, stroke);
        };
        let (mut passed, mut left) = (trace.edges_by(from), axis.x(from));
        while let Some(edge) = trace.edge(passed).filter(|&edge| edge <= until) {
            let x = axis.x(edge).floor();
            if x > left {
                level(left, x + 0.5, trace.level_after(passed));
            }
            let reached =
                trace.edges_by_about(axis.time(x + 1.0).min(until), axis.time(x + 1.9).min(until)).max(passed + 1);
            let color = if reached - passed > 1 { GRID_INK.gamma_multiply(0.6) } else { GRID_INK };
            self.painter.rect_filled(Rect::from_x_y_ranges(x..=x + 1.0, top - 0.5..=bottom + 0.5), 0.0, color);
            (passed, left) = (reached, x + 1.0);
        }
        level(left, axis.x(until).max(left), trace.level_after(passed));
    }

    /// `rows` has one for each chip.
    pub fn frames(&self, history: &History, wiring: &Wiring, rows: &[Rangef], current: Option<u64>) {
        let axis = self.axis;
        let mut number = history.frame_after(axis.span.start());
        while let Some(frame) = history.frame(number).filter(|frame| frame.start <= axis.span.end()) {
            // The chips of a chain all end their frames at once.
            let is_same = |other: &Frame| (other.start, other.end) == (frame.start, frame.end);
            let together: Vec<Frame> = (number..).map_while(|number| history.frame(number).filter(is_same)).collect();
            let color = if together.iter().any(|frame| frame.faulty) {
                self.visuals.error_fg_color
            } else {
                self.visuals.weak_text_color()
            };
            let rect = self.chip(rows[usize::from(frame.chip)], [frame.start, frame.end], color);
            if current.is_some_and(|current| (number..number + together.len() as u64).contains(&current))
                && rect.width() > 4.0
            {
                self.painter.rect_filled(rect, 3.0, self.visuals.selection.bg_fill);
            }
            if rect.width() > 4.0 * CHARACTER_WIDTH {
                let text = together.iter().flat_map(|frame| frame.lines(wiring)).collect::<Vec<_>>().join("; ");
                let room = (rect.width() / CHARACTER_WIDTH) as usize - 2;
                self.caption(rect, &[text.clone(), text.chars().take(room).chain(['…']).collect()]);
            }
            number = history.frame_after(axis.time(rect.right()).max(frame.end)).max(number + together.len() as u64);
        }
    }

    pub fn word(&self, word: &Label, row: Rangef, is_pointed_at: bool) {
        let color = match word.kind {
            Kind::Control => CONTROL_INK,
            Kind::Written => GRID_INK,
            Kind::Read => KEY_INK,
            Kind::Wrong => self.visuals.error_fg_color,
        };
        let rect = self.chip(row, word.times, color);
        if is_pointed_at {
            self.painter.rect_stroke(rect, 3.0, (2.0, self.visuals.warn_fg_color), StrokeKind::Inside);
        }
        self.caption(rect, &word.texts);
    }

    /// Its value, over the edge that moves it, and its name where there is room. `pitch` is the room.
    pub fn bit(&self, bit: &Bit, row: Rangef, pitch: f32, lanes_end: f32) {
        let (x, value) = (self.axis.x(bit.times[1]).floor() + 0.5, if bit.high { "1" } else { "0" });
        if pitch < CHARACTER_WIDTH + 0.5 {
            return;
        }
        self.painter.vline(x, row.max..=lanes_end, (1.0, self.visuals.weak_text_color().gamma_multiply(0.25)));
        let has_name = pitch >= (bit.name.len() + 3) as f32 * CHARACTER_WIDTH;
        let drawn = self.painter.text(
            pos2(x, row.center()),
            Align2::CENTER_CENTER,
            value,
            FONT,
            self.visuals.strong_text_color(),
        );
        if has_name {
            let at = drawn.left_center() - egui::vec2(1.0, 0.0);
            self.painter.text(
                at,
                Align2::RIGHT_CENTER,
                format!("{}=", bit.name),
                FontId::monospace(9.5),
                self.visuals.weak_text_color(),
            );
        }
    }

    /// A few cross all the lines. Many would hide them, and are only ticked.
    pub fn faults(&self, times: &[Time], lines: Rangef) {
        const FEW: usize = 6;
        let color = self.visuals.error_fg_color;
        for x in times.iter().map(|&time| self.axis.x(time).floor() + 0.5) {
            self.painter.vline(x, lines.min - 1.0..=lines.min + 2.0, (3.0, color));
            if times.len() <= FEW {
                self.painter.vline(x, lines, (3.0, color.gamma_multiply(0.35)));
            }
        }
    }

    /// Gives the part of it that is in view.
    fn chip(&self, row: Rangef, [from, until]: [Time; 2], color: Color32) -> Rect {
        let left = self.axis.x(from).floor();
        let rect = Rect::from_x_y_ranges(left..=(self.axis.x(until).floor() - 1.0).max(left + 1.0), row.shrink(1.0));
        if rect.width() < 4.0 {
            self.painter.rect_filled(rect, 0.0, color.gamma_multiply(0.5));
        } else {
            self.painter.rect(
                rect,
                3.0,
                color.gamma_multiply(0.25),
                (1.0, color.gamma_multiply(0.8)),
                StrokeKind::Inside,
            );
        }
        Rect::from_x_y_ranges(rect.x_range().intersection(self.axis.across), rect.y_range())
    }

    /// The first text that fits.
    fn caption(&self, rect: Rect, texts: &[String]) {
        if let Some(text) =
            texts.iter().find(|text| text.chars().count() as f32 * CHARACTER_WIDTH + 2.0 <= rect.width())
        {
            self.painter.text(rect.center(), Align2::CENTER_CENTER, text, FONT, self.visuals.text_color());
        }
    }
}
