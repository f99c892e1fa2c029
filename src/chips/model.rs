//! The table of chip models, and how each names and addresses its outputs.

use std::fmt;

use crate::error::unknown;
use crate::protocol::timing::Limits;
use crate::protocol::{Bus, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Ht1621,
    Ht1632,
    Htm,
}

/// One package of one chip. Masks have a bit for each pin that is bonded out.
#[derive(Debug, PartialEq)]
pub struct Model {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub family: Family,
    /// SEG or ROW pins, from the lowest.
    pub rows: u32,
    /// How many COM or GRID pins it can drive.
    pub commons: u8,
    /// K0 to K3.
    pub key_inputs: u8,
    /// How many KS lines it scans.
    pub key_scans: u8,
    pub has_oscillator_pins: bool,
    pub pins: &'static [(&'static str, Role)],
}

const HT1621: Model = Model {
    name: "HT1621",
    aliases: &["TM1621"],
    family: Family::Ht1621,
    rows: u32::MAX,
    commons: 4,
    key_inputs: 0,
    key_scans: 0,
    has_oscillator_pins: true,
    pins: &[
        ("CS", Role::Select),
        ("WR", Role::Clock),
        ("RD", Role::ReadClock),
        ("DATA", Role::Data),
        ("IRQ", Role::Irq),
    ],
};

const HT1632C: Model = Model {
    name: "HT1632C",
    aliases: &[],
    family: Family::Ht1632,
    commons: 16,
    pins: HT1621.pins.split_at(4).0,
    ..HT1621
};

const fn htm(name: &'static str, aliases: &'static [&'static str], rows: u32, key_inputs: u8, key_scans: u8) -> Model {
    let pins = &[("STB", Role::Select), ("CLK", Role::Clock), ("DIO", Role::Data)];
    Model {
        name,
        aliases,
        family: Family::Htm,
        rows,
        commons: 8,
        key_inputs,
        key_scans,
        has_oscillator_pins: false,
        pins,
    }
}

pub static MODELS: [Model; 13] = [
    HT1621,
    Model { name: "HT1621B", aliases: &[], ..HT1621 },
    Model { name: "HT1621D", aliases: &[], rows: 0xAAAA_AAAA, commons: 3, has_oscillator_pins: false, ..HT1621 },
    HT1632C,
    Model { name: "HT1632C-48", commons: 8, ..HT1632C },
    htm("HTM1629A", &["TM1629A"], 0xFFFF, 0b0000, 0),
    htm("HTM1629B", &["TM1629B"], 0x3FFF, 0b0011, 8),
    htm("HTM1629C", &["TM1629C"], 0x7FFF, 0b0001, 8),
    htm("HTM1629D", &["TM1629D"], 0x0FFF, 0b1111, 8),
    htm("HTM1629E", &[], 0xFFFF, 0b1111, 8),
    Model {
        pins: &[("STB", Role::Select), ("CLK", Role::Clock), ("DIN", Role::Data), ("DOUT", Role::DataOut)],
        ..htm("HTM1629F", &["TM1629"], 0xFFFF, 0b1111, 8)
    },
    htm("HTM1638", &["TM1638"], 0x03FF, 0b1110, 8),
    htm("HTM1639", &["TM1639"], 0x0F0F, 0b0011, 4),
];

/// A crossing of a SEG or ROW pin with a COM or GRID pin, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    pub row: u8,
    pub common: u8,
}

/// A place in the key matrix: the K number, and the KS line counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Switch {
    pub input: u8,
    pub scan: u8,
}

impl Switch {
    /// Its bit in the four key bytes, read as one little-endian number.
    pub fn bit(self) -> u8 {
        self.scan * 4 + 3 - self.input
    }
}

impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "K{}/KS{}", self.input, self.scan + 1)
    }
}

impl Model {
    pub fn find(name: &str) -> Result<&'static Model, String> {
        MODELS
            .iter()
            .find(|model| model.names().any(|known| known.eq_ignore_ascii_case(name)))
            .ok_or_else(|| unknown("chip model", name, MODELS.iter().flat_map(Model::names)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    pub fn bus(&self) -> Bus {
        match self.family {
            Family::Ht1621 => Bus::Holtek { address_bits: 6 },
            Family::Ht1632 => Bus::Holtek { address_bits: 7 },
            Family::Htm => Bus::Strobe,
        }
    }

    pub fn limits(&self, supply_volts: f32) -> Limits {
        match self.family {
            Family::Ht1621 => super::ht1621::limits(supply_volts),
            Family::Ht1632 => super::ht1632::LIMITS,
            Family::Htm => super::htm::LIMITS,
        }
    }

    pub fn pin_name(&self, role: Role) -> &'static str {
        self.pins.iter().find(|pin| pin.1 == role).map_or("", |pin| pin.0)
    }

    /// The pin on which the chip answers.
    pub fn answer_role(&self) -> Role {
        if self.pins.iter().any(|pin| pin.1 == Role::DataOut) { Role::DataOut } else { Role::Data }
    }

    /// The datasheet's words for rows and commons, and the number of the first of each.
    pub fn output_naming(&self) -> (&'static str, &'static str, u8) {
        match self.family {
            Family::Ht1621 => ("SEG", "COM", 0),
            Family::Ht1632 => ("ROW", "COM", 0),
            Family::Htm => ("SEG", "GRID", 1),
        }
    }

    pub fn row_name(&self, row: u8) -> String {
        let (word, _, first) = self.output_naming();
        format!("{word}{}", row + first)
    }

    pub fn common_name(&self, common: u8) -> String {
        let (_, word, first) = self.output_naming();
        format!("{word}{}", common + first)
    }

    pub fn cell_name(&self, cell: Cell) -> String {
        let (row, common) = (self.row_name(cell.row), self.common_name(cell.common));
        if self.family == Family::Htm { format!("{common}/{row}") } else { format!("{row}/{common}") }
    }

    /// ROW24–31 of the HT1632C double as COM15–8.
    fn row_mask(&self, commons: u8) -> u32 {
        if commons == 16 { self.rows & 0x00FF_FFFF } else { self.rows }
    }

    /// The rows that work with this many commons.
    pub fn usable_rows(&self, commons: u8) -> impl Iterator<Item = u8> + use<> {
        let mask = self.row_mask(commons);
        (0..32).filter(move |row| mask >> row & 1 == 1)
    }

    /// The usable rows as a datasheet would list them, such as "SEG1–SEG4, SEG9–SEG12".
    pub fn row_ranges(&self, commons: u8) -> String {
        let rows: Vec<u8> = self.usable_rows(commons).collect();
        let runs: Vec<&[u8]> = rows.chunk_by(|a, b| a + 1 == *b).collect();
        let range = |run: &[u8]| format!("{}–{}", self.row_name(run[0]), self.row_name(run[run.len() - 1]));
        if runs.len() == rows.len() {
            return format!("odd {}", range(&rows));
        }
        runs.into_iter().map(range).collect::<Vec<_>>().join(", ")
    }

    pub fn switches(&self) -> impl Iterator<Item = Switch> {
        let inputs = (0..4).filter(|input| self.key_inputs >> input & 1 == 1);
        inputs.flat_map(|input| (0..self.key_scans).map(move |scan| Switch { input, scan }))
    }

    /// The key matrix as a datasheet would list it, such as "K1–K3 × KS1–KS8".
    pub fn key_ranges(&self) -> Option<String> {
        let (lowest, highest) = (self.switches().next()?.input, self.switches().last()?.input);
        let inputs = if lowest == highest { format!("K{lowest}") } else { format!("K{lowest}–K{highest}") };
        Some(format!("{inputs} × KS1–KS{}", self.key_scans))
    }

    /// Its outputs and keys in one line.
    pub fn summary(&self) -> String {
        let grid = |commons: u8| {
            format!("{} × {}–{}", self.row_ranges(commons), self.common_name(0), self.common_name(commons - 1))
        };
        let outputs = if self.commons == 16 { format!("{}, or {}", grid(8), grid(16)) } else { grid(self.commons) };
        self.key_ranges().map_or(outputs.clone(), |keys| format!("{outputs}; keys {keys}"))
    }

    pub fn ram_len(&self, commons: u8) -> usize {
        match self.family {
            Family::Ht1621 => 32,
            Family::Ht1632 if commons == 16 => 96,
            Family::Ht1632 => 64,
            Family::Htm => 16,
        }
    }

    /// The RAM address and bit behind a cell, if the package drives it with this many commons.
    pub fn locate(&self, cell: Cell, commons: u8) -> Option<(u8, u8)> {
        let driven =
            cell.row < 32 && self.row_mask(commons) >> cell.row & 1 == 1 && cell.common < commons.min(self.commons);
        driven.then(|| match self.family {
            Family::Ht1621 => (cell.row, cell.common),
            Family::Ht1632 => (cell.row * (commons / 4) + cell.common / 4, cell.common % 4),
            Family::Htm => (cell.common * 2 + cell.row / 8, cell.row % 8),
        })
    }

    /// The inverse of [`Model::locate`].
    pub fn cell_at(&self, address: u8, bit: u8, commons: u8) -> Cell {
        match self.family {
            Family::Ht1621 => Cell { row: address, common: bit },
            Family::Ht1632 => Cell { row: address / (commons / 4), common: address % (commons / 4) * 4 + bit },
            Family::Htm => Cell { row: address % 2 * 8 + bit, common: address / 2 },
        }
    }
}
