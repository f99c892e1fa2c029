//! Frames that count only at their end: bits pass through a shift register, and the select line's rise latches it.

use super::{OpenFrame, Socket};
use crate::engine::cause::Cause;
use crate::engine::event::Event;
use crate::engine::parts::{Context, Effect};
use crate::protocol::latch::{ShiftRegister, WORD_BITS};
use crate::protocol::{Bus, Role, Turn, Word};
use crate::time::Time;

#[derive(Clone, Debug, PartialEq)]
pub struct Latch {
    pub register: ShiftRegister,
    /// How many chips of its chain lie between it and the host, and how many the chain has.
    place: u32,
    chips: u32,
    /// The clocks that came while the select line was high. They count if no others follow.
    early_clocks: u32,
}

impl Latch {
    pub fn at(place: usize, chips: usize) -> Latch {
        Latch { register: ShiftRegister::default(), place: place as u32, chips: chips as u32, early_clocks: 0 }
    }

    /// Of the chips of a chain, one speaks of each fault.
    fn fault(&self, clocks: u32) -> Option<Cause> {
        let (words, leftover) = (clocks / u32::from(WORD_BITS), clocks % u32::from(WORD_BITS));
        let does_something = self.register.words()[0] != Some(Word::NoOp);
        let is_missed = words == self.place && does_something;
        match (leftover, self.place) {
            (0, _) if is_missed => Some(Cause::ChainLength { words, chips: self.chips }),
            (0, 0) if words > self.chips => Some(Cause::ChainLength { words, chips: self.chips }),
            (0, _) => None,
            _ if is_missed || (self.place == 0 && words >= self.chips) => {
                Some(Cause::Misaligned { clocks, is_short: is_missed })
            }
            _ => None,
        }
    }
}

impl Socket {
    /// The frame that it has while it is not selected.
    pub(super) fn resting_frame(bus: Bus) -> Option<OpenFrame> {
        (bus == Bus::Latched { is_gated: false }).then(|| OpenFrame::new(bus))
    }

    /// The clock has risen.
    #[inline(always)]
    pub(super) fn shift_in(&mut self, bit: bool, now: Time, emit: &mut impl FnMut(Event)) {
        let (Some(latch), Some(frame)) = (&mut self.latch, &mut self.frame) else { return };
        latch.register.rise(bit);
        frame.decoder.rise(Role::Clock, bit);
        frame.clocks = frame.clocks.saturating_add(1);
        // The select line may rest low, so the frame begins here.
        if frame.clocks == 1 {
            emit(Event::Selected(self.index));
            self.timed(now, emit, |checker| checker.resume(now));
        }
        self.timed(now, emit, |checker| checker.rise(Role::Clock, Turn::Host, now));
    }

    /// The clock has fallen.
    #[inline(always)]
    pub(super) fn shift_out(&mut self, now: Time, emit: &mut impl FnMut(Event)) -> Effect {
        self.timed(now, emit, |checker| checker.fall(Role::Clock, false, now));
        let Some(Latch { register, .. }) = &mut self.latch else { return Effect::None };
        let was_high = register.output;
        register.fall();
        if register.output == was_high { Effect::None } else { Effect::PassesOn { is_high: register.output } }
    }

    /// The select line has fallen.
    pub(super) fn arm(&mut self, now: Time) {
        let Some(latch) = &mut self.latch else { return };
        latch.early_clocks = self.frame.replace(OpenFrame::new(self.bus)).map_or(0, |frame| frame.clocks);
        // A gated chip has not heard the clock fall since its last frame.
        latch.register.fall();
        self.checker.select(now);
    }

    fn latched_clocks(&self) -> u32 {
        let early_clocks = self.latch.as_ref().map_or(0, |latch| latch.early_clocks);
        self.frame.as_ref().map(|frame| frame.clocks).filter(|&clocks| clocks > 0).unwrap_or(early_clocks)
    }

    /// The select line has risen. Without a clock since the last latch, that gives the chip nothing new.
    pub(super) fn take_latch(&mut self, context: &mut Context, emit: &mut impl FnMut(Event)) {
        let now = context.now;
        let clocks = self.latched_clocks();
        if clocks > 0
            && let Some(latch) = &self.latch
        {
            for word in latch.register.words().into_iter().flatten() {
                // The board follows up any move of the select line.
                let _ = self.deliver(word, context, emit);
            }
        }
        self.frame = Socket::resting_frame(self.bus);
        if clocks > 0 {
            if let Some(cause) = self.latch.as_ref().and_then(|latch| latch.fault(clocks)) {
                self.report(cause, now, emit);
            }
            self.timed(now, emit, |checker| checker.deselect(now));
            emit(Event::Deselected { chip: self.index, leftover: 0 });
        }
    }
}
