//! A quicker way in for the two lines that carry nearly all of a capture's edges.

use super::{Board, State};
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::Wiring;

/// A board's clock and data lines, looked up once. Moving one does just what an `Input::Line` does.
pub struct Shortcut<'a> {
    wiring: &'a Wiring,
    state: &'a mut State,
    clock: Taps<'a>,
    data: Taps<'a>,
}

/// A line, and the pins on it.
type Taps<'a> = (usize, &'a [(usize, Role)]);

impl Board {
    /// Nothing if either line has another job as well.
    pub fn shortcut(&mut self, clock: usize, data: usize) -> Option<Shortcut<'_>> {
        let (wiring, state) = (&*self.wiring, &mut self.state);
        let taps = |line: usize, role: Role| {
            let taps = wiring.circuit.lines[line].taps.as_slice();
            let shifts_selector = wiring.circuit.selector.is_some_and(|selector| selector.clock == line);
            (!shifts_selector && !taps.is_empty() && taps.iter().all(|tap| tap.1 == role)).then_some((line, taps))
        };
        Some(Shortcut { wiring, state, clock: taps(clock, Role::Clock)?, data: taps(data, Role::Data)? })
    }
}

impl Shortcut<'_> {
    #[inline(always)]
    pub fn advance_to(&mut self, time: Time) {
        self.state.now = self.state.now.max(time);
    }

    #[inline(always)]
    pub fn set_clock(&mut self, high: bool) {
        self.set(self.clock, Role::Clock, high);
    }

    #[inline(always)]
    pub fn set_data(&mut self, high: bool) {
        self.set(self.data, Role::Data, high);
    }

    #[inline(always)]
    fn set(&mut self, (line, taps): Taps<'_>, pin: Role, high: bool) {
        if self.state.replace_drive(line, high.into()) {
            for &(chip, _) in taps {
                self.state.pin_moved(self.wiring, chip, pin, high, &mut |_| {});
            }
        }
    }
}
