//! What goes into a board, and what it tells of it.

use super::cause::Cause;
use crate::format::share::Share;
use crate::protocol::{Drive, Pull, Word};
use crate::wiring::{ChipId, KeyId, KnobId, LineId, SliderId};

/// All that can be done to a board.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Line(LineId, Drive),
    /// The host's own resistor on a line.
    Pull(LineId, Pull),
    /// The host has read a line so many times, the last of them now. That may be too soon for a chip.
    /// With no read, an interrupt watches the line.
    Sample(LineId, u32),
    /// A finger arrives on a key, or leaves it.
    Key(KeyId, bool),
    /// So many detents, clockwise.
    Turn(KnobId, i32),
    Slide(SliderId, Share),
    /// Time passes until then. It is an input only so that observers get what parts make of each other meanwhile.
    #[cfg(feature = "app")]
    Wait(crate::time::Time),
    /// Edges are known only this well, so a limit that is missed by no more is not broken.
    #[cfg(feature = "app")]
    Tolerate(crate::time::Time),
    /// A chip that starts running had this command too, before the capture began.
    #[cfg(feature = "app")]
    Assume(ChipId, crate::protocol::Code),
}

/// What an input did to a chip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Selected(ChipId),
    Word(ChipId, Word),
    Fault(ChipId, Cause),
    Deselected { chip: ChipId, leftover: u8 },
}

#[cfg(feature = "app")]
impl Event {
    pub fn chip(self) -> ChipId {
        let (Event::Selected(chip) | Event::Word(chip, _) | Event::Fault(chip, _) | Event::Deselected { chip, .. }) =
            self;
        chip
    }
}
