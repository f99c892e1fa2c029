//! The chips of a panel, and the lines between them and the host.

use super::parts::{KeyWire, Output};
use crate::chips::{Fitting, Model};
use crate::error::unknown;
use crate::format::same_name;
use crate::protocol::timing::Limits;
use crate::protocol::{Bus, Role};

/// The chips and how they are joined to the host.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Circuit {
    pub chips: Vec<FittedChip>,
    pub lines: Vec<Line>,
    pub selector: Option<Selector>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FittedChip {
    pub id: String,
    pub fitting: Fitting,
    pub supply_volts: f32,
    /// Chips with the same number share OSC and SYNC.
    pub clock_net: usize,
    /// The earlier chip whose DOUT feeds its DIN, in place of a line.
    pub chained_to: Option<usize>,
    /// The line at each pin, by [`Role`].
    pub(super) lines: [Option<usize>; Role::COUNT],
    /// The 74HC164 output that selects it, in place of a line.
    pub selector_output: Option<u8>,
}

impl FittedChip {
    pub fn line(&self, role: Role) -> Option<usize> {
        self.lines[role as usize]
    }

    pub fn limits(&self) -> Limits {
        (self.fitting.model.limits)(self.supply_volts)
    }
}

/// A wire that the host can reach.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub name: String,
    /// The job of the first pin on it.
    pub role: Role,
    /// Every chip pin on it.
    pub taps: Vec<(usize, Role)>,
}

/// The lines that feed a 74HC164.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selector {
    pub data: usize,
    pub clock: usize,
}

impl Circuit {
    pub fn chip(&self, id: &str) -> Result<usize, String> {
        find("chip", id, self.chips.iter().map(|chip| chip.id.as_str()))
    }

    pub fn line(&self, name: &str) -> Result<usize, String> {
        find("pin", name, self.lines.iter().map(|line| line.name.as_str()))
    }

    /// The model that a panel is known by. A panel of only buttons and lamps has none.
    pub fn first_model(&self) -> Option<&'static Model> {
        self.chips.first().map(|chip| chip.fitting.model)
    }

    /// The bus of each chip that has a pin on a line.
    pub fn buses_on(&self, line: usize) -> impl Iterator<Item = Bus> {
        self.lines[line].taps.iter().map(|&(chip, _)| self.chips[chip].fitting.model.bus())
    }

    /// The chips that share a chain with one, from the host outwards. Most chips are alone in theirs.
    pub fn chain_of(&self, chip: usize) -> Vec<usize> {
        let head = std::iter::successors(Some(chip), |&chip| self.chips[chip].chained_to).last();
        std::iter::successors(head, |&chip| self.chips.iter().position(|next| next.chained_to == Some(chip))).collect()
    }

    pub fn key_wire_name(&self, wire: KeyWire) -> String {
        match wire {
            KeyWire::Matrix(_, switch) => switch.to_string(),
            KeyWire::Line(line) => self.lines[line].name.clone(),
        }
    }

    /// As a panel file would write it.
    pub fn output_name(&self, output: Output) -> String {
        let chip = &self.chips[output.chip];
        let pins = chip.fitting.model.cell_name(output.cell);
        if self.chips.len() > 1 { format!("{}/{pins}", chip.id) } else { pins }
    }
}

pub(super) fn find<'a>(kind: &str, name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize, String> {
    names.clone().position(|known| same_name(known, name)).ok_or_else(|| unknown(kind, name, names))
}
