//! What is wired to the chips: things that light up, keys and buzzers.

use super::font::SegmentFont;
use super::ids::{ByChip, ChipId, LineId};
use crate::chips::{Cell, Outputs, Switch};
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output {
    pub chip: ChipId,
    pub cell: Cell,
}

impl Output {
    pub fn is_set(self, chips: &ByChip<Outputs>) -> bool {
        self.cell.is_in(&chips[self.chip])
    }
}

/// All that is driven at one instant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lit {
    pub chips: ByChip<Outputs>,
    /// A bit for each line whose lamps are lit.
    pub lines: u64,
}

/// Something that lights up: positions, each with the same parts.
#[derive(Clone, Debug)]
pub struct Element {
    pub id: String,
    pub kind: Kind,
    /// How many colours a dot has. Other elements have one.
    pub inks: usize,
    /// The output behind each part of each position.
    pub wires: Vec<Option<Output>>,
    /// For lamps on the host's own pins, the line behind each. Otherwise empty.
    pub lines: Vec<Option<LineId>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The parts are the font's segments, then the point.
    Digits(SegmentFont),
    /// Positions run along each row. The parts are the colours.
    Matrix {
        columns: usize,
    },
    Lamps,
}

impl Element {
    pub fn parts(&self) -> usize {
        match self.kind {
            Kind::Digits(font) => font.segments().len(),
            Kind::Matrix { .. } | Kind::Lamps => self.inks,
        }
    }

    pub fn positions(&self) -> usize {
        self.wires.len() / self.parts()
    }

    pub fn line(&self, slot: usize) -> Option<LineId> {
        *self.lines.get(slot)?
    }

    pub fn is_lit(&self, slot: usize, lit: &Lit) -> bool {
        self.wires[slot].is_some_and(|output| output.is_set(&lit.chips))
            || self.line(slot).is_some_and(|line| lit.lines & line.bit() != 0)
    }

    /// For each position, a bit for each lit part.
    pub fn masks(&self, lit: &Lit) -> Vec<u32> {
        let parts = self.parts();
        let mask = |first: usize| (0..parts).map(|part| u32::from(self.is_lit(first + part, lit)) << part).sum();
        (0..self.wires.len()).step_by(parts).map(mask).collect()
    }

    /// A name for one of `wires`, such as `digits[2].dp` or `matrix[3,4]`.
    pub fn slot_name(&self, slot: usize) -> String {
        let (id, position, part) = (&self.id, slot / self.parts(), slot % self.parts());
        match self.kind {
            Kind::Digits(font) => format!("{id}[{position}].{}", font.segments()[part]),
            Kind::Matrix { columns } if self.parts() > 1 => {
                format!("{id}[{},{}].c{part}", position % columns, position / columns)
            }
            Kind::Matrix { columns } => format!("{id}[{},{}]", position % columns, position / columns),
            Kind::Lamps if self.positions() == 1 => id.clone(),
            Kind::Lamps => format!("{id}[{position}]"),
        }
    }
}

/// What a key closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyWire {
    /// A place in a chip's key matrix.
    Matrix(ChipId, Switch),
    /// One of the host's own lines, to ground.
    Line(LineId),
}

#[derive(Clone, Debug)]
pub struct Key {
    pub id: String,
    pub wire: KeyWire,
    pub diode: bool,
    pub bounce: Time,
    pub seed: u64,
}

impl Key {
    /// Its place in this chip's key matrix.
    pub fn switch_on(&self, chip: ChipId) -> Option<Switch> {
        match self.wire {
            KeyWire::Matrix(own, switch) if own == chip => Some(switch),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Buzzer {
    pub id: String,
    pub chip: ChipId,
}
