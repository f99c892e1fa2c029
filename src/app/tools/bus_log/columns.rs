//! Paints the log's headings and rows.

use egui::{Align2, Color32, FontId, Painter, Rect, TextStyle, Ui, pos2, vec2};

use super::folding::Row;
use super::sheet::Cells;
use crate::app::style::theme::GRID_INK;
use crate::engine::frame::Frame;
use crate::time::Time;
use crate::wiring::Wiring;

/// Before the first column, in points.
const MARGIN: f32 = 2.0;

// Widths in characters.
const LONGEST_CELL: usize = 300;
const LENGTH_WIDTH: usize = 11;
const LEAST_CHIP_WIDTH: usize = 4;
const MOST_CHIP_WIDTH: usize = 12;
const REPEATS_WIDTH: usize = 7;
const FRAME_WIDTH: usize = 18;
const NARROW_FRAME_WIDTH: usize = 12;
const ROOM_FOR_LENGTH: usize = 90;
const ROOM_FOR_FRAME: usize = 50;

/// The colours of a row.
#[derive(Clone, Copy)]
pub struct Inks {
    pub times: Color32,
    pub text: Color32,
}

/// Where each column starts, from the left edge. One that has no room, or nothing to tell, is left out.
pub struct Columns {
    font: FontId,
    character_width: f32,
    stamp_characters: usize,
    length: Option<f32>,
    chip: Option<f32>,
    repeats: Option<f32>,
    frame: f32,
    data: f32,
    /// How far the frames and their data are scrolled to the left.
    pub sideways: f32,
}

impl Columns {
    pub fn new(ui: &Ui, width: f32, wiring: &Wiring, end: Time, folds: bool) -> Columns {
        let font = TextStyle::Monospace.resolve(ui.style());
        let character_width = ui.fonts_mut(|fonts| fonts.glyph_width(&font, '0'));
        let room = (width / character_width) as usize;
        let stamp_characters = format!("{:.6}", end.secs()).len();
        let chips = &wiring.circuit.chips;
        let longest_id = chips.iter().map(|chip| chip.id.chars().count()).max().unwrap_or(0);
        let chip_width = longest_id.clamp(LEAST_CHIP_WIDTH, MOST_CHIP_WIDTH);
        let frame_width = if room > ROOM_FOR_FRAME { FRAME_WIDTH } else { NARROW_FRAME_WIDTH };

        let mut next = stamp_characters + 2;
        let mut add_column = |characters: usize| {
            let start = next as f32 * character_width;
            next += characters + 1;
            start
        };
        let length = if room > ROOM_FOR_LENGTH { Some(add_column(LENGTH_WIDTH)) } else { None };
        let chip = if chips.len() > 1 { Some(add_column(chip_width)) } else { None };
        let repeats = if folds { Some(add_column(REPEATS_WIDTH)) } else { None };
        let frame = add_column(frame_width);
        let data = frame + frame_width as f32 * character_width;
        Columns { font, character_width, stamp_characters, length, chip, repeats, frame, data, sideways: 0.0 }
    }

    /// Gives the offset at which it ends.
    fn cell(&self, painter: &Painter, rect: Rect, offset: f32, text: &str, color: Color32) -> f32 {
        let left = rect.left() + MARGIN;
        let text: String = text.chars().take(LONGEST_CELL).collect();
        let at = pos2(left + offset, rect.center().y);
        painter.text(at, Align2::LEFT_CENTER, text, self.font.clone(), color).right() - left
    }

    pub fn headings(&self, ui: &Ui, rect: Rect) {
        let is_scrolled = self.sideways != 0.0;
        let headings = [
            (Some(0.0), "Time, s"),
            (self.length, "Length"),
            (self.chip, "Chip"),
            (self.repeats, "Repeats"),
            (Some(self.frame), "Frame"),
            (if is_scrolled { None } else { Some(self.data) }, "Data"),
        ];
        for (offset, heading) in headings {
            if let Some(offset) = offset {
                self.cell(&ui.painter_at(rect), rect, offset, heading, ui.visuals().weak_text_color());
            }
        }
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, ui.visuals().widgets.noninteractive.bg_stroke);
    }

    pub fn row(&self, painter: &Painter, rect: Rect, row: Row, frame: &Frame, wiring: &Wiring, inks: Inks) {
        let cells = Cells::of(frame, wiring);
        let stamp = format!("{:width$.6}", frame.start.secs(), width = self.stamp_characters);
        self.cell(painter, rect, 0.0, &stamp, inks.times);
        if let Some(offset) = self.length {
            self.cell(painter, rect, offset, &(frame.end - frame.start).to_string(), inks.times);
        }
        if let Some(offset) = self.chip {
            self.cell(painter, rect, offset, &cells.chip, inks.text);
        }
        if let Some(offset) = self.repeats
            && row.repeats > 1
        {
            self.repeats_cell(painter, rect, offset, row);
        }
        let painter = &painter.with_clip_rect(rect.with_min_x(rect.left() + self.frame));
        let rect = rect.translate(vec2(-self.sideways, 0.0));
        let request_end = self.cell(painter, rect, self.frame, &cells.request, inks.text);
        // A long command runs on into the next column.
        let data_offset = self.data.max(request_end + 2.0 * self.character_width);
        self.cell(painter, rect, data_offset, &cells.data, inks.text);
    }

    /// A bracket joins the rows of a cycle.
    fn repeats_cell(&self, painter: &Painter, rect: Rect, offset: f32, row: Row) {
        const BRACKET_INSET: f32 = 3.0;
        let count =
            if row.repeats < 1_000_000 { format!("×{}", row.repeats) } else { format!("×{}k", row.repeats / 1000) };
        self.cell(painter, rect, offset, &count, GRID_INK);
        if row.period > 1 {
            let top = if row.place == 0 { rect.top() + BRACKET_INSET } else { rect.top() };
            let bottom = if row.place + 1 == row.period { rect.bottom() - BRACKET_INSET } else { rect.bottom() };
            painter.vline(rect.left() + offset - 2.0, top..=bottom, (2.0, GRID_INK));
        }
    }
}
