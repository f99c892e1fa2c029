//! What goes into a board, and what it tells of it.

use super::cause::Cause;
use crate::protocol::{Drive, Word};

/// All that can be done to a board.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Line(usize, Drive),
    /// The host looks at a line, which it may do too soon.
    Sample(usize),
    Key(usize, bool),
    /// Time passes until then. It is an input only so that observers get what parts make of each other meanwhile.
    #[cfg(feature = "app")]
    Wait(crate::time::Time),
    /// Edges are known only this well, so a limit that is missed by no more is not broken.
    #[cfg(feature = "app")]
    Tolerate(crate::time::Time),
    /// A chip that starts running had this command too, before the capture began.
    #[cfg(feature = "app")]
    Assume(usize, crate::protocol::Code),
}

/// What an input did to a chip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Selected(usize),
    Word(usize, Word),
    Fault(usize, Cause),
    Deselected { chip: usize, leftover: u8 },
}

#[cfg(feature = "app")]
impl Event {
    pub fn chip(self) -> usize {
        let (Event::Selected(chip) | Event::Word(chip, _) | Event::Fault(chip, _) | Event::Deselected { chip, .. }) =
            self;
        chip
    }
}
