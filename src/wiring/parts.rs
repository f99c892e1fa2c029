//! What is wired to the chips and to the host's lines: things that light up, keys, knobs, sliders and buzzers.

use super::font::SegmentFont;
use super::ids::{ByChip, ByLed, ChipId, LedId, LineId};
use crate::chips::{Cell, Outputs, Switch};
use crate::format::share::Share;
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

/// A place on the board that carries a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Line(LineId),
    /// An output of a chain of 74HC595s. The first chip has bits 0 to 7.
    Register {
        chain: usize,
        bit: usize,
    },
}

/// One end of an LED or a buzzer. It conducts while its node is driven to one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    pub node: Node,
    pub is_on_high: bool,
}

/// All that is lit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lit {
    pub chips: ByChip<Outputs>,
    /// As the eye reads them: one that is lit in turn with others counts, and a faint ghost does not.
    pub leds: ByLed<bool>,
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
    /// If no driver chip lights it, the LED behind each. Otherwise empty.
    pub leds: Vec<Option<LedId>>,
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

    pub fn led(&self, slot: usize) -> Option<LedId> {
        *self.leds.get(slot)?
    }

    pub fn is_lit(&self, slot: usize, lit: &Lit) -> bool {
        self.wires[slot].is_some_and(|output| output.is_set(&lit.chips))
            || self.led(slot).is_some_and(|led| lit.leds[led])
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
    /// One of the host's own lines, to ground or to the supply.
    Line(LineId),
    /// A place in a matrix that the host scans. Through a diode, only the second can pull the first.
    Pair(LineId, Node),
    /// A step of a resistor ladder.
    Ladder(LineId, Share),
}

#[cfg(feature = "app")]
impl KeyWire {
    /// Whether it ends on one of the host's own lines.
    pub fn is_on(self, line: LineId) -> bool {
        match self {
            KeyWire::Matrix(..) => false,
            KeyWire::Line(own) | KeyWire::Ladder(own, _) => own == line,
            KeyWire::Pair(first, second) => first == line || second == Node::Line(line),
        }
    }

    /// Whether the two are in one row or one column of a matrix.
    pub fn shares_a_line_with(self, other: KeyWire) -> bool {
        match (self, other) {
            (KeyWire::Matrix(chip, own), KeyWire::Matrix(other_chip, other)) => {
                chip == other_chip && (own.input == other.input || own.scan == other.scan)
            }
            (KeyWire::Pair(first, second), KeyWire::Pair(other_first, other_second)) => {
                first == other_first || second == other_second
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Key {
    pub id: String,
    pub wire: KeyWire,
    pub diode: bool,
    pub is_active_high: bool,
    pub is_latching: bool,
    pub bounce: Bounce,
}

/// How a contact chatters after it has moved.
#[derive(Clone, Copy, Debug)]
pub struct Bounce {
    pub span: Time,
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

/// A rotary encoder. Its push, if it has one, is the key of the same id.
#[derive(Clone, Debug)]
pub struct Knob {
    pub id: String,
    /// Clockwise, the first falls first.
    pub lines: [LineId; 2],
    pub bounce: Bounce,
}

#[derive(Clone, Debug)]
pub struct Slider {
    pub id: String,
    pub line: LineId,
    pub start: Share,
}

#[derive(Clone, Debug)]
pub struct Buzzer {
    pub id: String,
    pub wire: BuzzerWire,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BuzzerWire {
    /// A chip's tone output.
    Chip(ChipId),
    /// With a tone of its own, it sounds for as long as it is on.
    Line { terminal: Terminal, own_hz: Option<u16> },
}

impl BuzzerWire {
    /// Nothing for one that a chip sounds.
    pub fn terminal(self) -> Option<Terminal> {
        match self {
            BuzzerWire::Chip(_) => None,
            BuzzerWire::Line { terminal, .. } => Some(terminal),
        }
    }
}
