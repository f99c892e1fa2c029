//! Paints the log's headings and rows.

use egui::{Align2, Color32, FontId, Painter, Rect, TextStyle, Ui, pos2};

use super::folding::Row;
use super::sheet::cells;
use crate::app::style::theme::GRID_INK;
use crate::engine::frame::Frame;
use crate::time::Time;
use crate::wiring::Wiring;

const LONGEST_CELL: usize = 300;

/// Where each column starts, from the left edge. One that has no room, or nothing to tell, is left out.
pub struct Columns {
    font: FontId,
    character: f32,
    stamp_characters: usize,
    length: Option<f32>,
    chip: Option<f32>,
    repeats: Option<f32>,
    frame: f32,
    data: f32,
    pub sideways: f32,
}

impl Columns {
    pub fn new(ui: &Ui, width: f32, wiring: &Wiring, end: Time, folds: bool) -> Columns {
        let font = TextStyle::Monospace.resolve(ui.style());
        let character = ui.fonts_mut(|fonts| fonts.glyph_width(&font, '0'));
        let (stamp_characters, room) = (format!("{:.6}", end.secs()).len(), (width / character) as usize);
        let longest_id =
            wiring.circuit.chips.iter().map(|chip| chip.id.chars().count()).max().unwrap_or(0).clamp(4, 12);
        let mut next = stamp_characters + 2;
        let mut column = |is_shown: bool, characters: usize| {
            is_shown.then(|| {
                next += characters + 1;
                (next - characters - 1) as f32 * character
            })
        };
        let (length, chip, repeats) =
            (column(room > 90, 11), column(wiring.circuit.chips.len() > 1, longest_id), column(folds, 7));
        let frame = next as f32 * character;
        let data = frame + if room > 50 { 18.0 } else { 12.0 } * character;
        Columns { font, character, stamp_characters, length, chip, repeats, frame, data, sideways: 0.0 }
    }

    /// Gives where it ends.
    fn cell(&self, painter: &Painter, rect: Rect, offset: f32, text: &str, color: Color32) -> f32 {
        let (at, text) =
            (pos2(rect.left() + 2.0 + offset, rect.center().y), text.chars().take(LONGEST_CELL).collect::<String>());
        painter.text(at, Align2::LEFT_CENTER, text, self.font.clone(), color).right() - rect.left() - 2.0
    }

    pub fn headings(&self, ui: &Ui, rect: Rect) {
        let headings = [
            (Some(0.0), "Time, s"),
            (self.length, "Length"),
            (self.chip, "Chip"),
            (self.repeats, "Repeats"),
            (Some(self.frame), "Frame"),
            (Some(self.data).filter(|_| self.sideways == 0.0), "Data"),
        ];
        for (offset, heading) in headings.into_iter().filter_map(|(offset, heading)| Some((offset?, heading))) {
            self.cell(&ui.painter_at(rect), rect, offset, heading, ui.visuals().weak_text_color());
        }
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, ui.visuals().widgets.noninteractive.bg_stroke);
    }

    /// `colors` are for its times, and for the rest.
    pub fn row(
        &self,
        painter: &Painter,
        rect: Rect,
        row: Row,
        frame: &Frame,
        wiring: &Wiring,
        [weak, color]: [Color32; 2],
    ) {
        let [chip, what, data] = cells(frame, wiring);
        self.cell(painter, rect, 0.0, &format!("{:1$.6}", frame.start.secs(), self.stamp_characters), weak);
        self.length.map(|offset| self.cell(painter, rect, offset, &(frame.end - frame.start).to_string(), weak));
        self.chip.map(|offset| self.cell(painter, rect, offset, &chip, color));
        if let Some(offset) = self.repeats.filter(|_| row.repeats > 1) {
            let count =
                if row.repeats < 1_000_000 { row.repeats.to_string() } else { format!("{}k", row.repeats / 1000) };
            self.cell(painter, rect, offset, &format!("×{count}"), GRID_INK);
            if row.period > 1 {
                // A bracket joins the rows of a cycle.
                let inset = |is_end: bool| if is_end { 3.0 } else { 0.0 };
                let joined = rect.top() + inset(row.place == 0)..=rect.bottom() - inset(row.place + 1 == row.period);
                painter.vline(rect.left() + offset - 2.0, joined, (2.0, GRID_INK));
            }
        }
        // A long command runs on into the next column.
        let painter = &painter.with_clip_rect(rect.with_min_x(rect.left() + self.frame));
        let rect = rect.translate(egui::vec2(-self.sideways, 0.0));
        let end = self.cell(painter, rect, self.frame, &what, color);
        self.cell(painter, rect, self.data.max(end + 2.0 * self.character), &data, color);
    }
}
