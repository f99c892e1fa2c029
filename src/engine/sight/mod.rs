//! What a board shows. Pictures, the window, the history, `--changes` and the JSON all start from this one account.

#[cfg(feature = "app")]
pub mod change_log;
#[cfg(feature = "app")]
pub mod refresh;

use super::Board;
use crate::chips::{Chip, Duty, NO_OUTPUTS};
use crate::time::Time;
use crate::wiring::{ByChip, ByKey, ChipId, Lit};
#[cfg(feature = "app")]
use crate::wiring::{Element, Wiring};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sight {
    pub lit: Lit,
    /// One for each chip.
    pub manners: ByChip<Manner>,
    pub keys_down: ByKey<bool>,
}

/// How a chip shows what it lights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manner {
    /// The share of the time that a lit output is on, if the chip can be dimmed.
    pub duty: Option<Duty>,
    pub tone_hz: Option<u16>,
    pub blinks: bool,
}

impl Manner {
    pub fn of(chip: &Chip) -> Manner {
        Manner { duty: chip.core.duty(), tone_hz: chip.core.tone_hz(), blinks: chip.core.blink().is_some() }
    }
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
        for (index, chip) in board.chip_ids().zip(board.chips()) {
            sight.manners[index].blinks = false;
            if chip.in_dark_half(time) {
                sight.lit.chips[index] = NO_OUTPUTS;
            }
        }
        sight.keys_down = board.wiring().keys.keys().map(|key| board.key_down(key)).collect();
        sight
    }

    /// Zero while it is silent.
    pub fn tone_hz(&self, chip: ChipId) -> u16 {
        self.manners[chip].tone_hz.unwrap_or(0)
    }
}

#[cfg(feature = "app")]
impl Sight {
    /// The share of the time for which one slot of an element is on, if it is lit at all.
    pub fn level(&self, element: &Element, slot: usize) -> Option<f32> {
        if !element.is_lit(slot, &self.lit) {
            return None;
        }
        let duty = element.wires[slot].and_then(|output| self.manners[output.chip].duty);
        Some(duty.map_or(1.0, |duty| duty.share() as f32))
    }

    /// Of each chip that can be dimmed.
    pub fn duties(&self) -> impl Iterator<Item = Duty> {
        self.manners.iter().filter_map(|manner| manner.duty)
    }

    pub fn are_chips_dark(&self) -> bool {
        self.lit.chips.iter().all(|outputs| *outputs == NO_OUTPUTS)
    }

    /// Without what cannot be seen on a panel: outputs that light nothing, and the manner of a chip that is dark.
    pub fn on_panel(mut self, wiring: &Wiring) -> Sight {
        for (chip, outputs) in self.lit.chips.iter_mut_enumerated() {
            for (commons, wired) in outputs.iter_mut().zip(&wiring.wired[chip]) {
                *commons &= wired;
            }
            if *outputs == NO_OUTPUTS {
                self.manners[chip].duty = None;
                self.manners[chip].blinks = false;
            }
        }
        self
    }
}
