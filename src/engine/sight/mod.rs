//! What a board shows. Pictures, the window, the history, `--changes` and the JSON all start from this one account.

use super::Board;
use crate::chips::{Duty, NO_OUTPUTS};
use crate::time::Time;
use crate::wiring::Lit;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sight {
    pub lit: Lit,
    /// One for each chip.
    pub manners: Vec<Manner>,
    pub keys_down: Vec<bool>,
}

/// How a chip shows what it lights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manner {
    /// The share of the time that a lit output is on, if the chip can be dimmed.
    pub duty: Option<Duty>,
    pub tone_hz: Option<u16>,
    pub blinks: bool,
}

impl Sight {
    /// The display over a longer while: what blinks counts as lit. It leaves the keys out.
    pub fn steady(board: &Board) -> Sight {
        let mut sight = Sight::default();
        board.show(&mut sight);
        sight
    }

    /// At one moment, which may lie ahead if no input comes first. Within a moment, nothing blinks.
    pub fn of(board: &Board, time: Time) -> Sight {
        let mut sight = Sight::steady(board);
        for (index, chip) in board.chips().enumerate() {
            sight.manners[index].blinks = false;
            if chip.in_dark_half(time) {
                sight.lit.chips[index] = NO_OUTPUTS;
            }
        }
        sight.keys_down = (0..board.wiring().keys.len()).map(|key| board.key_down(key)).collect();
        sight
    }

    /// Zero while it is silent.
    pub fn tone_hz(&self, chip: usize) -> u16 {
        self.manners[chip].tone_hz.unwrap_or(0)
    }
}

impl Board {
    pub fn lit_at(&self, time: Time) -> Lit {
        Sight::of(self, time).lit
    }

    pub fn lit_steadily(&self) -> Lit {
        Sight::steady(self).lit
    }
}
