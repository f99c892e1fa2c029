//! What a host holds of a board.

use super::{Board, Input};
use crate::format::share::Share;
use crate::protocol::{Drive, Pull};
use crate::time::Time;
use crate::wiring::LineId;

/// The run is over, and the host must return.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Halt;

/// The pins and the clock, as a host has them.
pub trait Port {
    fn board(&self) -> &Board;
    fn apply(&mut self, input: Input);
    fn wait_until(&mut self, time: Time) -> Result<(), Halt>;

    #[inline]
    fn wait(&mut self, span: Time) -> Result<(), Halt> {
        self.wait_until(self.board().now() + span)
    }

    #[inline]
    fn set(&mut self, line: LineId, drive: Drive) {
        if self.board().drive_of(line) != drive {
            self.apply(Input::Line(line, drive));
        }
    }

    fn get(&mut self, line: LineId) -> bool {
        self.apply(Input::Sample(line, 1));
        self.board().level(line)
    }

    /// An analogue read.
    fn measure(&mut self, line: LineId) -> Share {
        self.apply(Input::Sample(line, 1));
        self.board().analog_level(line)
    }

    fn pull(&mut self, line: LineId, pull: Pull) {
        if self.board().pull_of(line) != pull {
            self.apply(Input::Pull(line, pull));
        }
    }
}

/// Unobserved and unsupervised.
impl Port for Board {
    fn board(&self) -> &Board {
        self
    }

    #[inline(always)]
    fn apply(&mut self, input: Input) {
        Board::apply(self, input, &mut |_| {});
    }

    #[inline]
    fn wait_until(&mut self, time: Time) -> Result<(), Halt> {
        self.advance_to(time);
        Ok(())
    }
}
