//! Where the waveform's rows lie: what was decoded stays at the top, and the lines scroll under it.

use egui::{Align2, Rangef, Rect, Ui, pos2, vec2};

use super::{CHARACTER_WIDTH, FONT, decoded};
use crate::protocol::Role;
use crate::wiring::{ByChip, Circuit, LineId};

const HEIGHT: Rangef = Rangef { min: 14.0, max: 26.0 };
/// Decoded rows give way rather than leave room for fewer lines than this.
const FEWEST_LINES: usize = 3;
/// In characters.
const SHORTEST_NAME: usize = 5;
const LONGEST_NAME: usize = 12;
const NAME_GAP: f32 = 8.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Decoding {
    Frames,
    Words,
    Bits,
}

impl Decoding {
    fn name(self) -> &'static str {
        match self {
            Decoding::Frames => "frame",
            Decoding::Words => "words",
            Decoding::Bits => "bits",
        }
    }

    /// As many as each bus has room for.
    fn that_fit(buses: usize, height: f32) -> &'static [Decoding] {
        let fits = |per_bus: usize| (buses * per_bus + FEWEST_LINES) as f32 * HEIGHT.min <= height;
        if fits(3) {
            &[Decoding::Frames, Decoding::Words, Decoding::Bits]
        } else if fits(2) {
            &[Decoding::Words, Decoding::Bits]
        } else {
            &[Decoding::Words]
        }
    }
}

/// The width of the column that has the rows' names.
pub fn names_width(circuit: &Circuit) -> f32 {
    let longest = circuit.lines.iter().map(|line| line.name.chars().count()).max().unwrap_or(0);
    longest.clamp(SHORTEST_NAME, LONGEST_NAME) as f32 * CHARACTER_WIDTH + NAME_GAP
}

pub struct Rows {
    /// The area that they fill, beside their names.
    pub body: Rect,
    height: f32,
    bus_of_chip: ByChip<usize>,
    buses: usize,
    decodings: &'static [Decoding],
    scrolled: f32,
}

impl Rows {
    /// Until the user scrolls, the clock and the data are in view.
    pub fn new(body: Rect, circuit: &Circuit, scrolled: Option<f32>) -> Rows {
        let bus_of_chip = decoded::buses(circuit);
        let buses = bus_of_chip.iter().max().map_or(0, |last| last + 1);
        let decodings = Decoding::that_fit(buses, body.height());
        let count = buses * decodings.len() + circuit.lines.len();
        let height = HEIGHT.clamp((body.height() / count as f32).floor());
        let rows = Rows { body, height, bus_of_chip, buses, decodings, scrolled: 0.0 };

        let scroll_to_show = |line: LineId| (line.0 + 1) as f32 * height - rows.lines().span();
        let last_data_line = circuit.lines.rposition(|line| line.role == Role::Data).unwrap_or_default();
        let wanted = scrolled.unwrap_or(scroll_to_show(last_data_line));
        let farthest = scroll_to_show(circuit.lines.last_key().unwrap_or_default());
        Rows { scrolled: wanted.min(farthest).max(0.0), ..rows }
    }

    pub fn scrolled(&self) -> f32 {
        self.scrolled
    }

    fn row(&self, top: f32, index: usize) -> Rangef {
        Rangef::new(top + index as f32 * self.height, top + (index + 1) as f32 * self.height)
    }

    /// Nothing if there is no room for this decoding.
    pub fn decoded(&self, bus: usize, decoding: Decoding) -> Option<Rangef> {
        let place = self.decodings.iter().position(|&shown| shown == decoding).filter(|_| bus < self.buses)?;
        Some(self.row(self.body.top(), bus * self.decodings.len() + place))
    }

    /// For each chip, the row that has its frames.
    pub fn frames(&self) -> Option<ByChip<Rangef>> {
        self.bus_of_chip.iter().map(|&bus| self.decoded(bus, Decoding::Frames)).collect()
    }

    /// The room that the lines have.
    pub fn lines(&self) -> Rangef {
        Rangef::new(self.row(self.body.top(), self.buses * self.decodings.len()).min, self.body.bottom())
    }

    pub fn line(&self, line: LineId) -> Rangef {
        self.row(self.lines().min - self.scrolled, line.0)
    }

    pub fn paint_names(&self, ui: &Ui, left: f32, circuit: &Circuit) {
        let weak = ui.visuals().weak_text_color();
        for &decoding in self.decodings {
            for row in (0..self.buses).filter_map(|bus| self.decoded(bus, decoding)) {
                ui.painter().text(pos2(left, row.center()), Align2::LEFT_CENTER, decoding.name(), FONT, weak);
            }
        }
        let painter = ui.painter_at(Rect::from_x_y_ranges(left - 6.0..=self.body.left(), self.lines()));
        for (index, line) in circuit.lines.iter_enumerated() {
            let name: String = line.name.chars().take(LONGEST_NAME).collect();
            let at = pos2(left, self.line(index).center());
            painter.text(at, Align2::LEFT_CENTER, name, FONT, ui.visuals().text_color());
        }
        let share_in_view = self.lines().span() / (circuit.lines.len() as f32 * self.height);
        if share_in_view < 1.0 {
            let scroll_handle = Rect::from_min_size(
                pos2(left - 5.0, self.lines().min + self.scrolled * share_in_view),
                vec2(3.0, self.lines().span() * share_in_view),
            );
            painter.rect_filled(scroll_handle, 1.5, weak);
        }
    }
}
