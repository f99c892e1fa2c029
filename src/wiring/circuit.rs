//! The chips of a panel, and the lines between them and the host.

use super::ids::{ByChip, ByLine, ChipId, LineId};
use super::parts::{KeyWire, Node, Output};
use super::registers::RegisterChain;
use crate::chips::{Fitting, Model};
use crate::error::unknown;
use crate::format::same_name;
use crate::protocol::timing::Limits;
use crate::protocol::{Bus, Pull, Role};

/// The chips and how they are joined to the host.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Circuit {
    pub chips: ByChip<FittedChip>,
    pub lines: ByLine<Line>,
    pub selector: Option<Selector>,
    pub register_chains: Vec<RegisterChain>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FittedChip {
    pub id: String,
    /// Its place in the file's `chips`, which also has the 74HC595s.
    pub entry: usize,
    pub fitting: Fitting,
    pub supply_volts: f32,
    /// The chip whose OSC and SYNC it shares, which is itself unless it is a slave.
    pub clock_master: ChipId,
    /// The earlier chip whose DOUT feeds its DIN, in place of a line.
    pub chained_to: Option<ChipId>,
    /// The line at each pin, by [`Role`].
    pub(super) lines: [Option<LineId>; Role::COUNT],
    /// The 74HC164 output that selects it, in place of a line.
    pub selector_output: Option<u8>,
}

impl FittedChip {
    pub fn line(&self, role: Role) -> Option<LineId> {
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
    pub chip_pins: Vec<ChipPin>,
    /// The board's own. A line that only lights or sounds something counts as pulled to where that is off.
    pub pull: Pull,
    /// On a shield, the program's pin that it is on.
    pub fixed_pin: Option<String>,
}

impl Line {
    pub(super) fn new(name: &str, role: Role, pull: Pull) -> Line {
        Line { name: name.to_owned(), role, chip_pins: Vec::new(), pull, fixed_pin: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChipPin {
    pub chip: ChipId,
    pub role: Role,
}

/// The lines that feed a 74HC164.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selector {
    pub data: LineId,
    pub clock: LineId,
}

impl Circuit {
    pub fn chip(&self, id: &str) -> Result<ChipId, String> {
        find("chip", id, self.chips.iter().map(|chip| chip.id.as_str()))
    }

    pub fn line(&self, name: &str) -> Result<LineId, String> {
        find("pin", name, self.line_names())
    }

    pub(super) fn line_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.lines.iter().map(|line| line.name.as_str())
    }

    /// The model that a panel is known by. A panel with no driver chip has none.
    pub fn first_model(&self) -> Option<&'static Model> {
        self.chips.first().map(|chip| chip.fitting.model)
    }

    /// The bus of each chip that has a pin on a line.
    pub fn buses_on(&self, line: LineId) -> impl Iterator<Item = Bus> {
        self.lines[line].chip_pins.iter().map(|pin| self.chips[pin.chip].fitting.model.bus())
    }

    /// The chips that share a chain with one, from the host outwards. Most chips are alone in theirs.
    pub fn chain_of(&self, chip: ChipId) -> Vec<ChipId> {
        let head = std::iter::successors(Some(chip), |&chip| self.chips[chip].chained_to).last();
        std::iter::successors(head, |&chip| self.chips.position(|next| next.chained_to == Some(chip))).collect()
    }

    pub fn key_wire_name(&self, wire: KeyWire) -> String {
        match wire {
            KeyWire::Matrix(_, switch) => switch.to_string(),
            KeyWire::Line(line) => self.lines[line].name.clone(),
            KeyWire::Pair(first, second) => format!("{}/{}", self.lines[first].name, self.node_name(second)),
            KeyWire::Ladder(line, share) => format!("{} at {share}", self.lines[line].name),
        }
    }

    /// Those that no driver chip is on.
    pub fn direct_lines(&self) -> impl Iterator<Item = (LineId, &Line)> {
        self.lines.iter_enumerated().filter(|(_, line)| line.role.is_direct())
    }

    /// As a panel file would write it.
    pub fn node_name(&self, node: Node) -> String {
        match node {
            Node::Line(line) => self.lines[line].name.clone(),
            Node::Register { chain, bit } => self.register_chains[chain].output_name(bit),
        }
    }

    /// As a panel file would write it.
    pub fn output_name(&self, output: Output) -> String {
        let chip = &self.chips[output.chip];
        let pins = chip.fitting.model.cell_name(output.cell);
        if self.chips.len() > 1 { format!("{}/{pins}", chip.id) } else { pins }
    }
}

pub(super) fn find<'a, Id: From<usize>>(
    kind: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<Id, String> {
    names.clone().position(|known| same_name(known, name)).map(Id::from).ok_or_else(|| unknown(kind, name, names))
}
