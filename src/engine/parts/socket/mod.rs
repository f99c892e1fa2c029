//! One chip in its place on a board: the pins' edges become words, and its answers become levels.

mod conditions;
mod keys;
mod latch;
mod pins;
mod start_stop;
mod words;

use super::{Context, Effect, Pins};
use crate::chips::{Chip, Clock, Fault, PowerOn};
use crate::engine::cause::{Cause, Findings};
use crate::engine::event::Event;
use crate::protocol::timing::Checker;
use crate::protocol::{Bus, Decoder, Drive, Role, Turn, Word};
use crate::time::Time;
use crate::wiring::{ChipId, Wiring};
use conditions::Conditions;
use keys::KeyMatrix;
use latch::Latch;
pub use pins::pin_of;

/// A bit on its way out of the chip.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Answer {
    turn: Turn,
    before: bool,
    bit: bool,
    asked: Time,
    arrives: Time,
}

impl Answer {
    fn level_at(self, time: Time) -> bool {
        if time < self.arrives { self.before } else { self.bit }
    }
}

/// The frame under way.
#[derive(Clone, Debug, PartialEq)]
struct OpenFrame {
    decoder: Decoder,
    clocks: u32,
    words: u32,
    /// Whether any word did more than give an address.
    useful: bool,
    writing: bool,
    answer: Option<Answer>,
    /// The host let the data line rise during an ACK, as it would for a STOP.
    has_tried_stop: bool,
}

impl OpenFrame {
    fn new(bus: Bus) -> OpenFrame {
        let decoder = Decoder::new(bus);
        OpenFrame { decoder, clocks: 0, words: 0, useful: false, writing: false, answer: None, has_tried_stop: false }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Socket {
    index: ChipId,
    bus: Bus,
    /// The pin that the chip answers on.
    pub answer_role: Role,
    pub chip: Chip,
    checker: Checker,
    /// By how much a capture's edges may be off.
    pub tolerance: Time,
    /// Set while it hears the clock.
    frame: Option<OpenFrame>,
    /// On a latched bus.
    latch: Option<Latch>,
    pub findings: Findings,
    pub conditions: Conditions,
    pub matrix: KeyMatrix,
    pub oscillator: Oscillator,
}

/// The source of a chip's system clock. Chips that share OSC and SYNC have the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Oscillator {
    master: ChipId,
    pub is_external: bool,
}

impl Socket {
    pub fn new(index: ChipId, wiring: &Wiring, power_on: PowerOn) -> Socket {
        let fitted = &wiring.circuit.chips[index];
        let bus = fitted.fitting.model.bus();
        let chain = wiring.circuit.chain_of(index);
        let place = chain.partition_point(|&chip| chip < index);
        let is_external = wiring.circuit.chips[fitted.clock_master].fitting.clock == Clock::External;
        let chip = Chip::new(fitted.fitting, power_on, index.0 as u64);
        Socket {
            index,
            bus,
            answer_role: fitted.fitting.model.answer_role(),
            latch: bus.is_latched().then(|| Latch::at(place, chain.len())),
            checker: Checker::new(fitted.limits()),
            tolerance: Time::ZERO,
            frame: Socket::resting_frame(bus),
            findings: Findings::default(),
            conditions: Conditions::new(&chip, wiring.wired[index]),
            matrix: KeyMatrix::of(wiring, index),
            oscillator: Oscillator { master: fitted.clock_master, is_external },
            chip,
        }
    }

    fn selected(&self) -> bool {
        self.frame.is_some()
    }

    fn report(&mut self, cause: Cause, now: Time, emit: &mut impl FnMut(Event)) {
        self.findings.add(cause, now);
        emit(Event::Fault(self.index, cause));
    }

    /// Looks again at the faults that are states.
    pub fn review(&mut self, now: Time) {
        self.conditions.review(&self.chip, now, &mut self.findings);
    }

    /// Runs timing checks, and keeps what they find.
    #[inline(always)]
    fn timed(&mut self, now: Time, emit: &mut impl FnMut(Event), checks: impl FnOnce(&mut Checker)) {
        checks(&mut self.checker);
        if self.checker.has_violations() {
            self.report_violations(now, emit);
        }
    }

    #[cold]
    fn report_violations(&mut self, now: Time, emit: &mut impl FnMut(Event)) {
        for violation in self.checker.take_violations() {
            if violation.measured + self.tolerance >= violation.limit {
                continue;
            }
            self.findings.add(Cause::Timing(violation), now);
            emit(Event::Fault(self.index, Cause::Timing(violation)));
        }
    }

    /// What the chip found wrong with a word.
    fn report_fault(&mut self, fault: Fault, now: Time, emit: &mut impl FnMut(Event)) {
        let missed_stop =
            matches!(fault, Fault::Stray(_)) && self.frame.as_ref().is_some_and(|frame| frame.has_tried_stop);
        self.report(if missed_stop { Cause::NoAck } else { Cause::Chip(fault) }, now, emit);
    }

    fn set_selected(&mut self, selected: bool, now: Time, emit: &mut impl FnMut(Event)) {
        if selected && self.frame.is_none() {
            self.frame = Some(OpenFrame::new(self.bus));
            self.checker.select(now);
            emit(Event::Selected(self.index));
        } else if !selected && let Some(frame) = self.frame.take() {
            let leftover = if frame.words == 0 { frame.clocks as u8 } else { frame.decoder.leftover_bits() };
            self.close(&frame, leftover, now, emit);
        }
    }

    /// Ends a frame whose last bits made no word.
    fn close(&mut self, frame: &OpenFrame, leftover: u8, now: Time, emit: &mut impl FnMut(Event)) {
        self.timed(now, emit, |checker| checker.deselect(now));
        if leftover > 0 {
            let wasted = !frame.useful && frame.clocks >= 8;
            self.report(Cause::Truncated { leftover, clocks: frame.clocks, wasted }, now, emit);
        }
        emit(Event::Deselected { chip: self.index, leftover });
    }

    #[inline]
    fn data_changed(&mut self, now: Time, emit: &mut impl FnMut(Event)) {
        self.timed(now, emit, |checker| checker.data_change(now));
    }

    #[inline(always)]
    fn clock_fell(&mut self, clock: Role, now: Time, emit: &mut impl FnMut(Event)) -> Effect {
        let Some(frame) = &mut self.frame else { return Effect::None };
        let mut effect = Effect::None;
        let turn = frame.decoder.turn(clock);
        let is_answer = |turn: Turn| matches!(turn, Turn::Answer(_));
        let turning = is_answer(turn) && !frame.answer.is_some_and(|answer| is_answer(answer.turn));
        let bit = match turn {
            Turn::Host => None,
            Turn::Answer(index) => Some(self.chip.answer() >> index & 1 == 1),
            Turn::Ack | Turn::AckOfRead => Some(false),
        };
        if let Some(bit) = bit {
            let delay = Time::from_ns(self.checker.limits().output_delay_ns[usize::from(bit)]);
            let before = frame.answer.is_none_or(|answer| answer.level_at(now));
            frame.answer = Some(Answer { turn, before, bit, asked: now, arrives: now + delay });
            effect = Effect::Drives;
        } else if frame.answer.is_some() {
            frame.answer = None;
            effect = Effect::Drives;
        }
        self.timed(now, emit, |checker| checker.fall(clock, turning, now));
        effect
    }

    /// Gives the word that this edge completes. In a capture, the line already carries the chip's answer.
    #[inline(always)]
    fn clock_rose(
        &mut self,
        clock: Role,
        pins: &Pins,
        context: &Context,
        emit: &mut impl FnMut(Event),
    ) -> Option<Word> {
        let now = context.now;
        let heard_on = |role: Role| pins[pin_of(role)];
        let frame = self.frame.as_mut()?;
        let turn = frame.decoder.turn(clock);
        let answering = matches!(turn, Turn::Answer(_));
        if clock == Role::ReadClock && !answering {
            return None;
        }
        let bit = match frame.answer {
            _ if !answering => heard_on(Role::Data).is_high,
            Some(answer) if !context.start.sniffing => answer.bit,
            _ => heard_on(self.answer_role).is_high,
        };
        frame.clocks = frame.clocks.saturating_add(1);
        let word = frame.decoder.rise(clock, bit);
        if let Some(word) = word {
            frame.words = frame.words.saturating_add(1);
            frame.useful |= !matches!(word, Word::Address(_));
            frame.writing |= matches!(word, Word::Write(_));
        }
        self.timed(now, emit, |checker| checker.rise(clock, turn, now));
        if answering && !context.start.sniffing && heard_on(self.answer_role).host != Drive::Released {
            self.report(Cause::Contention, now, emit);
        }
        word
    }

    /// The level of its DOUT, on a latched bus.
    fn chain_output(&self) -> bool {
        self.latch.as_ref().is_some_and(|latch| latch.register.output)
    }

    #[inline]
    fn answer(&self) -> Option<Answer> {
        self.frame.as_ref()?.answer
    }
}

#[cfg(feature = "app")]
impl Socket {
    /// A latched chip may hear the clock all the time.
    pub fn in_frame(&self) -> bool {
        if self.latch.is_some() { self.clocked() } else { self.selected() }
    }

    pub fn clocked(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.clocks > 0)
    }

    pub fn writing(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.writing)
    }

    pub fn decoder(&self) -> Option<&Decoder> {
        self.frame.as_ref().map(|frame| &frame.decoder)
    }

    /// Goes on under an edited panel, whose segments and keys may be others.
    pub fn rewire(&mut self, wiring: &Wiring, now: Time) {
        self.conditions.rewire(&self.chip, wiring.wired[self.index]);
        self.review(now);
        self.findings.forget_wiring();
        self.chip.shorting = Default::default();
        self.matrix = KeyMatrix::of(wiring, self.index);
    }

    pub fn longest_output_delay(&self) -> Time {
        let [to_low, to_high] = self.checker.limits().output_delay_ns;
        Time::from_ns(to_low.max(to_high))
    }

    pub fn is_answering(&self) -> bool {
        self.frame
            .as_ref()
            .is_some_and(|frame| frame.answer.is_some() || frame.decoder.turn(Role::ReadClock) != Turn::Host)
    }
}
