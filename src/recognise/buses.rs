//! All that recognition needs to know about each kind of bus. A new bus answers these questions.

use crate::protocol::latch::WORD_BITS;
use crate::protocol::{Bus, Code, Role};
use crate::wiring::{Circuit, LineId};

/// Whether frames lie between a START and a STOP on the data line, so that there is no select line.
pub fn is_framed_by_data(bus: Bus) -> bool {
    match bus {
        Bus::StartStop { .. } => true,
        Bus::Holtek { .. } | Bus::Strobe { .. } | Bus::Latched { .. } => false,
    }
}

/// Whether a line leads to a chip whose bus [`is_framed_by_data`].
pub fn carries_start_and_stop(circuit: &Circuit, line: LineId) -> bool {
    circuit.buses_on(line).any(is_framed_by_data)
}

/// The line that tells like chips apart.
pub fn selecting_role(bus: Bus) -> Role {
    bus.selecting_role()
}

/// Whether a select line may be pulsed after a frame's clocks, in place of being held low around them.
pub fn may_select_after_clocks(circuit: &Circuit, line: LineId) -> bool {
    circuit.buses_on(line).any(|bus| match bus {
        Bus::Latched { is_gated } => !is_gated,
        Bus::Holtek { .. } | Bus::Strobe { .. } | Bus::StartStop { .. } => false,
    })
}

/// Where chips can be chained, the clocks that a frame has for each of them.
pub fn clocks_per_chained_chip(bus: Bus) -> Option<usize> {
    match bus {
        Bus::Latched { .. } => Some(usize::from(WORD_BITS)),
        Bus::Holtek { .. } | Bus::Strobe { .. } | Bus::StartStop { .. } => None,
    }
}

/// Whether an ID opens each frame, which a data line at rest could not have made.
pub fn has_frame_id(bus: Bus) -> bool {
    match bus {
        Bus::Holtek { .. } => true,
        Bus::Strobe { .. } | Bus::StartStop { .. } | Bus::Latched { .. } => false,
    }
}

/// Whether a command sets bits that mean nothing, which hosts leave 0. Those are the top four of a latched word.
pub fn sets_unused_bits(code: Code) -> bool {
    code >= 0x1000
}

/// Whether a host for one bus becomes a host for the other just by adding or dropping each byte's ninth clock.
pub fn differ_only_in_ack(one: Bus, other: Bus) -> bool {
    matches!((one, other), (Bus::StartStop { .. }, Bus::StartStop { .. }))
}

/// What the frames that are not bad did to a chip.
pub struct Evidence {
    /// The share of all frames that fit, from 0 to 1.
    pub fit: f64,
    pub frames: usize,
    /// The different commands that change something.
    pub commands: usize,
    /// Several commands came, and they switch the chip on.
    pub is_set_up: bool,
    /// The different addresses that were written.
    pub addresses: usize,
    /// Those of them that were written over half as often as the busiest.
    pub refreshed_addresses: usize,
}

/// Whether the frames do what a display's do. Those of other devices can be valid by chance.
pub fn is_convincing(bus: Bus, evidence: &Evidence) -> bool {
    let &Evidence { fit, frames, commands, is_set_up, addresses, refreshed_addresses } = evidence;
    match bus {
        // Half of all words are valid, so it takes a set-up, or every digit being written alike.
        Bus::Latched { .. } => {
            let shows_set_up = fit > 0.8 && is_set_up && commands > 2 && addresses > 1;
            let shows_refresh = fit > 0.98 && refreshed_addresses >= 4;
            shows_set_up || shows_refresh
        }
        // Few other frames have these IDs and these odd lengths.
        Bus::Holtek { .. } => {
            let shows_clean_writes = fit > 0.9 && frames > 1 && addresses > 1;
            let shows_command_and_writes = commands > 0 && addresses > 3;
            is_set_up || shows_clean_writes || shows_command_and_writes
        }
        Bus::Strobe { .. } | Bus::StartStop { .. } => {
            let needed_fit = if commands > 0 { 0.7 } else { 0.98 };
            fit > needed_fit && addresses > 0 && commands + addresses > 2
        }
    }
}
