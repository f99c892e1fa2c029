//! What a board shows. Pictures, the window, the history, `--changes` and the JSON all start from this one account.

#[cfg(feature = "app")]
pub mod change_log;
#[cfg(feature = "app")]
pub mod refresh;

use super::Board;
#[cfg(feature = "app")]
use super::state::Reading;
use crate::chips::{Chip, Duty, NO_OUTPUTS};
use crate::format::share::Share;
use crate::time::Time;
#[cfg(feature = "app")]
use crate::wiring::Wiring;
use crate::wiring::{BuzzerId, BuzzerWire, ByChip, ByKey, ByKnob, ByLed, BySlider, Element, LedId, Lit};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sight {
    pub lit: Lit,
    /// One for each chip.
    pub manners: ByChip<Manner>,
    pub shines: ByLed<Shine>,
    /// Of the buzzers on the host's own lines. Zero is silence.
    pub line_tones: Vec<(BuzzerId, u16)>,
    pub keys_down: ByKey<bool>,
    /// Clockwise from where each was at power-on. A detent has [`super::STEPS_PER_DETENT`].
    pub knob_steps: ByKnob<i64>,
    pub sliders: BySlider<Share>,
}

/// How bright an LED is that no driver chip lights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shine {
    /// Of the time, for which it is on.
    pub share: f32,
    /// Of its full brightness, as it is drawn.
    pub level: f32,
}

impl Shine {
    pub fn steady(is_on: bool) -> Shine {
        Shine { share: is_on.into(), level: is_on.into() }
    }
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
        let leds = board.wiring().leds.len();
        let mut sight = Sight::default();
        sight.lit.leds.resize(leds, false);
        sight.shines.resize(leds, Shine::default());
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

    /// For each position of an element that no driver chip lights, the share of the time that its brightest LED is on.
    pub fn duties_of(&self, element: &Element) -> Vec<f64> {
        let rounded = |led: &LedId| (f64::from(self.shines[*led].share) * 1e4).round() / 1e4;
        element
            .leds
            .chunks(element.parts())
            .map(|leds| leds.iter().flatten().map(rounded).fold(0.0, f64::max))
            .collect()
    }

    /// Zero while it is silent.
    pub fn tone_hz(&self, buzzer: BuzzerId, wire: BuzzerWire) -> u16 {
        let tone_hz = match wire {
            BuzzerWire::Chip(chip) => self.manners[chip].tone_hz,
            BuzzerWire::Line { .. } => self.line_tones.iter().find(|(id, _)| *id == buzzer).map(|&(_, hz)| hz),
        };
        tone_hz.unwrap_or(0)
    }
}

#[cfg(feature = "app")]
impl Sight {
    /// How bright one slot of an element is, from 0 to 1, if it gives any light.
    pub fn level(&self, element: &Element, slot: usize) -> Option<f32> {
        if let Some(led) = element.led(slot) {
            return Some(self.shines[led].level).filter(|&level| level > 0.0);
        }
        if !element.is_lit(slot, &self.lit) {
            return None;
        }
        let duty = element.wires[slot].and_then(|output| self.manners[output.chip].duty);
        Some(duty.map_or(1.0, |duty| duty.share() as f32))
    }

    /// Of each element, and of each buzzer on the host's own lines, by id.
    pub fn readings<'a>(&self, wiring: &'a Wiring) -> Vec<(&'a str, Reading)> {
        let lights = wiring.elements.iter().map(|element| (element.id.as_str(), Reading::of(element, &self.lit)));
        let tone =
            |&(buzzer, tone_hz): &(BuzzerId, u16)| (wiring.buzzers[buzzer].id.as_str(), Reading::Buzzer { tone_hz });
        lights.chain(self.line_tones.iter().map(tone)).collect()
    }

    /// The highest of the buzzers' tones. Zero while all are silent.
    pub fn highest_tone_hz(&self, wiring: &Wiring) -> u16 {
        wiring.buzzers.iter_enumerated().map(|(id, buzzer)| self.tone_hz(id, buzzer.wire)).max().unwrap_or(0)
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
