//! Where the waveform's rows lie: what was decoded stays at the top, and the lines and keys scroll under it.

use egui::{Align2, Rangef, Rect, Ui, pos2, vec2};

use super::{CHARACTER_WIDTH, FONT, decoded};
use crate::app::style::theme::KEY_INK;
use crate::engine::key_log::KeyLog;
use crate::protocol::Role;
use crate::wiring::{ByChip, KeyId, LineId, Wiring};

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
pub fn names_width(wiring: &Wiring) -> f32 {
    let names = wiring.circuit.lines.iter().map(|line| &line.name).chain(wiring.keys.iter().map(|key| &key.id));
    let longest = names.map(|name| name.chars().count()).max().unwrap_or(0);
    longest.clamp(SHORTEST_NAME, LONGEST_NAME) as f32 * CHARACTER_WIDTH + NAME_GAP
}

pub struct Rows {
    /// The area that they fill, beside their names.
    pub body: Rect,
    height: f32,
    bus_of_chip: ByChip<usize>,
    buses: usize,
    decodings: &'static [Decoding],
    line_count: usize,
    /// They come after the lines. Those that have been pressed are first.
    keys: Vec<KeyId>,
    scrolled: f32,
}

impl Rows {
    /// Until the user scrolls, the clock and the data are in view.
    pub fn new(body: Rect, wiring: &Wiring, log: &KeyLog, scrolled: Option<f32>) -> Rows {
        let circuit = &wiring.circuit;
        let (mut keys, unpressed): (Vec<KeyId>, Vec<KeyId>) = wiring.keys.keys().partition(|&key| log.was_pressed(key));
        let bus_of_chip = decoded::buses(circuit);
        let buses = bus_of_chip.iter().max().map_or(0, |last| last + 1);
        let decodings = Decoding::that_fit(buses, body.height());
        let count = buses * decodings.len() + circuit.lines.len() + keys.len();
        let height = HEIGHT.clamp((body.height() / count as f32).floor());
        keys.extend(unpressed);
        let rows =
            Rows { body, height, bus_of_chip, buses, decodings, line_count: circuit.lines.len(), keys, scrolled: 0.0 };

        let scroll_to_show = |line: LineId| (line.0 + 1) as f32 * height - rows.lines().span();
        let last_data_line = circuit.lines.rposition(|line| line.role == Role::Data).unwrap_or_default();
        let wanted = scrolled.unwrap_or(scroll_to_show(last_data_line));
        let farthest = rows.scrolling_height() - rows.lines().span();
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

    pub fn keys(&self) -> impl Iterator<Item = (KeyId, Rangef)> {
        let rows = (self.line_count..).map(|index| self.row(self.lines().min - self.scrolled, index));
        self.keys.iter().copied().zip(rows)
    }

    fn scrolling_height(&self) -> f32 {
        (self.line_count + self.keys.len()) as f32 * self.height
    }

    pub fn paint_names(&self, ui: &Ui, left: f32, wiring: &Wiring) {
        let weak = ui.visuals().weak_text_color();
        for &decoding in self.decodings {
            for row in (0..self.buses).filter_map(|bus| self.decoded(bus, decoding)) {
                ui.painter().text(pos2(left, row.center()), Align2::LEFT_CENTER, decoding.name(), FONT, weak);
            }
        }
        let painter = ui.painter_at(Rect::from_x_y_ranges(left - 6.0..=self.body.left(), self.lines()));
        let lines = wiring
            .circuit
            .lines
            .iter_enumerated()
            .map(|(index, line)| (&line.name, self.line(index), ui.visuals().text_color()));
        for (name, row, color) in lines.chain(self.keys().map(|(key, row)| (&wiring.keys[key].id, row, KEY_INK))) {
            let name: String = name.chars().take(LONGEST_NAME).collect();
            painter.text(pos2(left, row.center()), Align2::LEFT_CENTER, name, FONT, color);
        }
        let share_in_view = self.lines().span() / self.scrolling_height();
        if share_in_view < 1.0 {
            let scroll_handle = Rect::from_min_size(
                pos2(left - 5.0, self.lines().min + self.scrolled * share_in_view),
                vec2(3.0, self.lines().span() * share_in_view),
            );
            painter.rect_filled(scroll_handle, 1.5, weak);
        }
    }
}
