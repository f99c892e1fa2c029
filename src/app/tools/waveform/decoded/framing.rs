//! What the waveform must know of each kind of bus.

use crate::protocol::{Bus, Decoder, Role, Word, latch};

/// Where a word lies in a chip's shift register.
pub struct LatchedBits {
    /// The length of the whole register.
    pub register: usize,
    /// How many of its bits came in after the word's.
    pub later: usize,
    pub count: usize,
}

/// Nothing on a bus whose words end with their last bit.
// LEFTOVER: belongs in protocol
pub fn latched_bits(bus: Bus, word: Word) -> Option<LatchedBits> {
    if !bus.is_latched() {
        return None;
    }
    let register = usize::from(latch::WORD_BITS);
    let data = usize::from(bus.word_bits());
    Some(match word {
        Word::Address(_) => LatchedBits { register, later: data, count: register - data },
        Word::Write(_) => LatchedBits { register, later: 0, count: data },
        _ => LatchedBits { register, later: 0, count: register },
    })
}

/// Whether ending a frame takes a clock pulse that moves no bit, as a STOP does.
// LEFTOVER: belongs in protocol
pub fn ends_with_idle_clock(bus: Bus) -> bool {
    bus.has_start_and_stop()
}

/// Whether the next rise of `clock` moves a bit of the ID that opens a frame.
// LEFTOVER: belongs in protocol, where it can ask the Holtek decoder for its phase
pub fn is_in_id(decoder: &Decoder, clock: Role) -> bool {
    matches!(decoder, Decoder::Holtek(_)) && decoder.bit_name(clock) == "ID"
}
