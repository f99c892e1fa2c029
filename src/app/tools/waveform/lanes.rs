//! Paints the waveform's rows. Whatever the zoom, each does a bounded amount of work for each point of its width.

use egui::{Align2, Color32, FontId, Painter, Rangef, Rect, StrokeKind, Visuals, pos2, vec2};

use super::decoded::{Bit, Kind, Label};
use super::rows::{Decoding, Rows};
use super::{CHARACTER_WIDTH, FONT};
use crate::app::style::theme::{GRID_INK, KEY_INK};
use crate::app::tools::axis::{Axis, Interval};
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::engine::history::analog::AnalogTrace;
use crate::engine::history::trace::Trace;
use crate::time::Time;
use crate::wiring::{KeyId, Wiring};

const BIT_NAME_FONT: FontId = FontId::monospace(9.5);
const CONTROL_INK: Color32 = Color32::from_rgb(0xa0, 0x78, 0xd8);
const BOX_RADIUS: f32 = 3.0;
/// A narrower box is only a mark, with no outline.
const NARROWEST_BOX: f32 = 4.0;
const NARROWEST_FRAME_CAPTION: f32 = 4.0 * CHARACTER_WIDTH;
/// Between a line's levels and the edges of its row.
const LINE_INSET: f32 = 3.0;
const READ_MARK: f32 = 4.0;

pub struct Lanes<'a> {
    pub painter: &'a Painter,
    pub visuals: &'a Visuals,
    pub axis: Axis,
    pub rows: &'a Rows,
}

impl Lanes<'_> {
    pub fn lines(&self, history: &History, shown: Interval) {
        let room = self.rows.lines();
        let painter = self.painter.with_clip_rect(self.rows.body.with_min_y(room.min));
        let clipped = Lanes { painter: &painter, ..*self };
        for (line, trace) in history.traces.iter_enumerated() {
            let row = self.rows.line(line);
            match history.analog_traces.iter().find(|(own, _)| *own == line) {
                _ if !row.intersects(room) => {}
                Some((_, analog)) => clipped.analog_line(analog, row, shown),
                None => clipped.line(trace, row, shown),
            }
        }
        for (key, row) in self.rows.keys().filter(|(_, row)| row.intersects(room)) {
            clipped.key(history, key, row, shown);
        }
    }

    /// A box for each press, in the colour of a warning if it was not seen, over a mark for each read.
    fn key(&self, history: &History, key: KeyId, row: Rangef, Interval { from, until }: Interval) {
        for press in history.keys.presses().iter().filter(|press| press.key == key) {
            let held = Interval { from: press.down.max(from), until: press.up.unwrap_or(until).min(until) };
            if held.from <= held.until {
                let is_missed = press.seen.is_none() && press.up.is_some();
                self.tinted_box(row, held, if is_missed { self.visuals.warn_fg_color } else { KEY_INK });
            }
        }
        let Some(reads) = history.key_reads.get(key) else { return };
        let next_after = |time: Time| reads.edge(reads.edges_by(time));
        let bottom = row.max - LINE_INSET;
        for time in self.axis.thinned(next_after(from), next_after) {
            self.painter.vline(
                self.axis.sharp_x(time),
                bottom - READ_MARK..=bottom,
                (1.0, self.visuals.weak_text_color()),
            );
        }
    }

    /// Each level is drawn at its height, with its value where there is room.
    fn analog_line(&self, trace: &AnalogTrace, row: Rangef, Interval { from, until }: Interval) {
        let bottom = row.max - LINE_INSET;
        let mut time = from;
        while time < until {
            let (level, end) = trace.step_at(time);
            let left = self.axis.x(time);
            // Of several levels within one point, the first stands for all.
            time = end.max(self.axis.time(left + 1.0)).min(until);
            let across = left..=self.axis.x(time);
            let y = egui::lerp(bottom..=row.min + LINE_INSET, level.fraction() as f32);
            self.painter.rect_filled(
                Rect::from_x_y_ranges(across.clone(), y..=bottom),
                0.0,
                GRID_INK.gamma_multiply(0.16),
            );
            self.painter.hline(across.clone(), y, (1.0, GRID_INK));
            let text = level.to_string();
            let rect = Rect::from_x_y_ranges(across, row);
            let text_width = (text.len() + 1) as f32 * CHARACTER_WIDTH;
            if text_width <= rect.width() {
                let backing = Rect::from_center_size(rect.center(), vec2(text_width, row.span()));
                self.painter.rect_filled(backing, 0.0, self.visuals.extreme_bg_color);
                self.caption(rect, &text, "");
            }
        }
    }

    /// Where several edges fall on one point, it is filled.
    fn line(&self, trace: &Trace, row: Rangef, Interval { from, until }: Interval) {
        let axis = self.axis;
        let top = (row.min + LINE_INSET).round() + 0.5;
        let bottom = (row.max - LINE_INSET).round() - 0.5;
        let paint_level = |left: f32, right: f32, high: bool| {
            if high {
                let under = Rect::from_x_y_ranges(left..=right, top..=bottom);
                self.painter.rect_filled(under, 0.0, GRID_INK.gamma_multiply(0.16));
            }
            self.painter.hline(left..=right, if high { top } else { bottom }, (1.0, GRID_INK));
        };
        let paint_edges = |across: Rangef, color: Color32| {
            self.painter.rect_filled(Rect::from_x_y_ranges(across, top - 0.5..=bottom + 0.5), 0.0, color);
        };
        let mut passed = trace.edges_by(from);
        let mut left = axis.x(from);
        // Filled points that touch are one shape, since a scanned line has little else.
        let mut filled: Vec<Rangef> = Vec::new();
        while let Some(edge) = trace.edge(passed).filter(|&edge| edge <= until) {
            let x = axis.x(edge).floor();
            if x > left {
                paint_level(left, x + 0.5, trace.level_after(passed));
            }
            // Edges of the next point may be skipped too, so long as one is left to fill it.
            let point_end = axis.time(x + 1.0).min(until);
            let next_point_end = axis.time(x + 1.9).min(until);
            let reached = trace.edges_by_about(point_end, next_point_end).max(passed + 1);
            match filled.last_mut() {
                _ if reached - passed == 1 => paint_edges(Rangef::new(x, x + 1.0), GRID_INK),
                Some(run) if run.max >= x => run.max = x + 1.0,
                _ => filled.push(Rangef::new(x, x + 1.0)),
            }
            passed = reached;
            left = x + 1.0;
        }
        paint_level(left, axis.x(until).max(left), trace.level_after(passed));
        filled.into_iter().for_each(|run| paint_edges(run, GRID_INK.gamma_multiply(0.6)));
    }

    pub fn frames(&self, history: &History, wiring: &Wiring, current: Option<u64>) {
        let Some(row_of_chip) = self.rows.frames() else { return };
        let axis = self.axis;
        let mut number = history.frame_after(axis.span.start());
        while let Some(frame) = history.frame(number).filter(|frame| frame.start <= axis.span.end()) {
            // The chips of a chain all end their frames at once.
            let is_simultaneous = |other: &Frame| other.start == frame.start && other.end == frame.end;
            let group: Vec<Frame> =
                (number..).map_while(|number| history.frame(number).filter(is_simultaneous)).collect();
            let numbers = number..number + group.len() as u64;

            let is_faulty = group.iter().any(|frame| frame.faulty);
            let color = if is_faulty { self.visuals.error_fg_color } else { self.visuals.weak_text_color() };
            let interval = Interval { from: frame.start, until: frame.end };
            let rect = self.tinted_box(row_of_chip[frame.chip], interval, color);
            let is_current = current.is_some_and(|current| numbers.contains(&current));
            if is_current && rect.width() > NARROWEST_BOX {
                self.painter.rect_filled(rect, BOX_RADIUS, self.visuals.selection.bg_fill);
            }
            if rect.width() > NARROWEST_FRAME_CAPTION {
                self.frame_caption(rect, &group, wiring);
            }
            // Frames that end within this box would be drawn over it.
            number = history.frame_after(axis.time(rect.right()).max(frame.end)).max(numbers.end);
        }
    }

    fn frame_caption(&self, rect: Rect, frames: &[Frame], wiring: &Wiring) {
        let lines: Vec<String> = frames.iter().flat_map(|frame| frame.lines(wiring)).collect();
        let full = lines.join("; ");
        // One character is for the ellipsis, and one for the margins.
        let room = (rect.width() / CHARACTER_WIDTH) as usize - 2;
        let cut: String = full.chars().take(room).chain(['…']).collect();
        self.caption(rect, &full, &cut);
    }

    /// The word at the time `pointed_at` is outlined.
    pub fn words(&self, words: &[Label], pointed_at: Option<Time>) {
        for Label { bus, interval, caption } in words {
            let Some(row) = self.rows.decoded(*bus, Decoding::Words) else { continue };
            let color = match caption.kind {
                Kind::Control => CONTROL_INK,
                Kind::Written => GRID_INK,
                Kind::Read => KEY_INK,
                Kind::Wrong => self.visuals.error_fg_color,
            };
            let rect = self.tinted_box(row, *interval, color);
            if pointed_at.is_some_and(|time| (interval.from..interval.until).contains(&time)) {
                self.painter.rect_stroke(rect, BOX_RADIUS, (2.0, self.visuals.warn_fg_color), StrokeKind::Inside);
            }
            self.caption(rect, &caption.full, &caption.short);
        }
    }

    /// Stands in for the words of a stretch that is too long to decode.
    pub fn zoom_hint(&self) {
        let y = self.rows.decoded(0, Decoding::Words).map_or(0.0, |row| row.center());
        self.painter.text(
            pos2(self.rows.body.center().x, y),
            Align2::CENTER_CENTER,
            "Zoom in for words and bits",
            FontId::proportional(12.0),
            self.visuals.weak_text_color(),
        );
    }

    /// Each bit's guide runs down to `lines_bottom`.
    pub fn bits(&self, bits: &[Bit], lines_bottom: f32) {
        for (index, bit) in bits.iter().enumerate() {
            let Some(row) = self.rows.decoded(bit.bus, Decoding::Bits) else { continue };
            let gap_ns_to = |other: &Bit| other.rise.ns().abs_diff(bit.rise.ns());
            let gap_before_ns = bits[..index].last().map_or(u64::MAX, gap_ns_to);
            let gap_after_ns = bits.get(index + 1).map_or(u64::MAX, gap_ns_to);
            let share = gap_before_ns.min(gap_after_ns) as f64 / self.axis.span.length_ns;
            self.bit(bit, row, share as f32 * self.rows.body.width(), lines_bottom);
        }
    }

    /// Its value over the edge that moves it, and its name, as far as `room` allows.
    fn bit(&self, bit: &Bit, row: Rangef, room: f32, lines_bottom: f32) {
        if room < CHARACTER_WIDTH + 0.5 {
            return;
        }
        let x = self.axis.sharp_x(bit.rise);
        let weak = self.visuals.weak_text_color();
        self.painter.vline(x, row.max..=lines_bottom, (1.0, weak.gamma_multiply(0.25)));
        let value = if bit.high { "1" } else { "0" };
        let strong = self.visuals.strong_text_color();
        let value_rect = self.painter.text(pos2(x, row.center()), Align2::CENTER_CENTER, value, FONT, strong);
        if room >= (bit.name.len() + "=0 ".len()) as f32 * CHARACTER_WIDTH {
            let at = value_rect.left_center() - vec2(1.0, 0.0);
            self.painter.text(at, Align2::RIGHT_CENTER, format!("{}=", bit.name), BIT_NAME_FONT, weak);
        }
    }

    /// A few cross all the lines. Many would hide them, and are only ticked.
    pub fn faults(&self, times: &[Time], lines: Rangef) {
        const FEW: usize = 6;
        let color = self.visuals.error_fg_color;
        for &time in times {
            let x = self.axis.sharp_x(time);
            self.painter.vline(x, lines.min - 1.0..=lines.min + 2.0, (3.0, color));
            if times.len() <= FEW {
                self.painter.vline(x, lines, (3.0, color.gamma_multiply(0.35)));
            }
        }
    }

    /// Gives the part of the box that is in view.
    fn tinted_box(&self, row: Rangef, interval: Interval, color: Color32) -> Rect {
        let left = self.axis.x(interval.from).floor();
        let right = (self.axis.x(interval.until).floor() - 1.0).max(left + 1.0);
        let rect = Rect::from_x_y_ranges(left..=right, row.shrink(1.0));
        if rect.width() < NARROWEST_BOX {
            self.painter.rect_filled(rect, 0.0, color.gamma_multiply(0.5));
        } else {
            let outline = (1.0, color.gamma_multiply(0.8));
            self.painter.rect(rect, BOX_RADIUS, color.gamma_multiply(0.25), outline, StrokeKind::Inside);
        }
        Rect::from_x_y_ranges(rect.x_range().intersection(self.axis.across), rect.y_range())
    }

    /// Paints the first of the two texts that fits.
    fn caption(&self, rect: Rect, full: &str, short: &str) {
        let fits = |text: &&str| text.chars().count() as f32 * CHARACTER_WIDTH + 2.0 <= rect.width();
        if let Some(text) = [full, short].into_iter().find(fits) {
            self.painter.text(rect.center(), Align2::CENTER_CENTER, text, FONT, self.visuals.text_color());
        }
    }
}
