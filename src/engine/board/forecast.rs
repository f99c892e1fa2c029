//! What a line will read, so that a host in another process need not ask each time.

use super::Board;
use crate::engine::event::{Event, Input};
use crate::engine::netlist::NetId;
use crate::engine::parts::AnyPart;
use crate::protocol::{Drive, Role, Word};
use crate::time::Time;
use crate::wiring::LineId;

/// Enough for the longest read of keys.
const MOST_EDGES: usize = 80;

/// What a chip that is being read will send. It holds while only the clock moves, and except for a while after each of its falls.
#[derive(Debug, PartialEq)]
pub struct Forecast {
    /// That while.
    pub settling: Time,
    /// The line's level now, and after each of the clock's next edges.
    pub levels: Vec<bool>,
}

/// For how long a line that no chip is on keeps its level, if no hand comes and the host leaves its own pin alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outlook {
    pub until: Time,
    /// A closed key joins it to other lines, so the host must leave those alone too.
    pub is_swayed: bool,
}

impl Board {
    /// Nothing for a chip's line, or for one that a register's output reaches: the host's past edges set those.
    pub fn outlook(&self, line: LineId) -> Option<Outlook> {
        if !self.wiring.circuit.lines[line].role.is_direct() {
            return None;
        }
        let joined = self.state.weigh(&self.netlist, NetId::of_line(line), self.now(), None).joined;
        let mut drivers = joined.iter().flat_map(|join| &self.netlist.net(join.net).drivers);
        if drivers.any(|tap| matches!(self.state.part(tap.part), AnyPart::Registers(_))) {
            return None;
        }
        let contacts = self.drivers().filter(|tap| self.state.part(tap.part).socket().is_none());
        let until = contacts.filter_map(|tap| self.state.next_change(tap, self.now())).min().unwrap_or(Time::MAX);
        Some(Outlook { until, is_swayed: !joined.is_empty() })
    }

    /// Found by clocking a copy of the board. Nothing if no chip is answering, or if the time could matter.
    pub fn forecast(&self, line: LineId, clock: LineId) -> Option<Forecast> {
        let lines = &self.wiring.circuit.lines;
        let chip_pins = &lines[line].chip_pins;
        let is_answering = |board: &Board| chip_pins.iter().any(|pin| board.is_answering(pin.chip));
        let has_only_answers = chip_pins.iter().all(|pin| pin.role == self.socket(pin.chip).answer_role);
        if !has_only_answers || !matches!(lines[clock].role, Role::Clock | Role::ReadClock) || !is_answering(self) {
            return None;
        }
        let settling = chip_pins.iter().map(|pin| self.socket(pin.chip).longest_output_delay()).max()?;
        let mut copy = self.clone();
        let mut levels = Vec::new();
        let mut has_had_command = false;
        // A command may start a read of the keys, as they are by then.
        while levels.len() <= MOST_EDGES && is_answering(&copy) && !has_had_command {
            copy.advance_to(copy.now() + settling);
            levels.push(copy.level(line));
            copy.apply(Input::Line(clock, (copy.drive_of(clock) == Drive::Low).into()), &mut |event| {
                has_had_command |= matches!(event, Event::Word(_, Word::Command(_)));
            });
        }
        Some(Forecast { settling, levels })
    }
}
