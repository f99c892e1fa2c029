//! The one judge of how well traffic fits a chip. Every weight is here.
//!
//! Each event on a board gets one [`Grade`]. The grades add up to a [`Score`], which tells the right channels from the
//! wrong ones, and to a [`Verdict`], which tells the right chip from the wrong ones.

use super::buses;
use crate::chips::{Chip, Fault};
use crate::engine::cause::Cause;
use crate::engine::{Board, Event};
use crate::notice::Level;
use crate::protocol::Word;
use crate::wiring::ChipId;

const WORD_POINTS: i64 = 2;
/// Any run of zeros is valid words, so it is frames that end well that count most.
const END_POINTS: i64 = 12;
/// The score of one whole frame of one word.
pub const FRAME_POINTS: i64 = WORD_POINTS + END_POINTS;
/// Other buses can look like a frame or two by chance.
pub const STRONG_SCORE: i64 = 3 * FRAME_POINTS;

/// Less than half, since a host may pad every frame.
const LEAST_FIT: f64 = 0.45;
/// A chip whose fit is this near to the best one's may be the right one all the same.
const RIVAL_MARGIN: f64 = 0.1;
/// A rival also has at least this fraction of the best one's merit.
const RIVAL_MERIT_DIVISOR: i64 = 3;
/// Beyond these, no other reading of the traffic is looked for.
const CLEAR_FIT: f64 = 0.95;
const CLEAR_MERIT: i64 = 6;
/// Other channels or inverted lines are advised only if they fit this well, and this much better.
const GOOD_FIT: f64 = 0.9;
const CLEAR_LEAD: f64 = 0.3;

/// The best first. A frame has the worst grade of its events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Sound,
    /// As a working host may send it, such as with padding.
    Odd,
    Bad,
}

pub struct Weights {
    /// How much of a frame counts as fitting.
    pub fit: f64,
    /// What a frame adds to a chip's merit.
    pub merit: i64,
    /// What a fault adds to a score.
    points: i64,
}

impl Grade {
    pub fn weights(self) -> Weights {
        match self {
            Grade::Sound => Weights { fit: 1.0, merit: 2, points: 0 },
            Grade::Odd => Weights { fit: 0.5, merit: 1, points: -8 },
            Grade::Bad => Weights { fit: 0.0, merit: -4, points: -24 },
        }
    }

    /// `event` is one of the `events` that one input has just caused on a board.
    pub fn of(event: Event, events: &[Event], board: &Board) -> Grade {
        match event {
            Event::Word(_, Word::Command(code)) if buses::sets_unused_bits(code) => Grade::Bad,
            Event::Word(chip, Word::Command(code)) if board.chip(chip).core.ignores(code) => Grade::Odd,
            // Hosts clear more than there is.
            Event::Fault(chip, Cause::Chip(Fault::OutOfRange(_) | Fault::Overcleared(_)))
                if events.contains(&Event::Word(chip, Word::Write(0))) =>
            {
                Grade::Sound
            }
            Event::Fault(chip, cause) => Grade::of_fault(cause, board.chip(chip)),
            _ => Grade::Sound,
        }
    }

    fn of_fault(cause: Cause, chip: &Chip) -> Grade {
        match cause {
            Cause::Chip(Fault::OutOfRange(address) | Fault::Overcleared(address)) if chip.may_have(address) => {
                Grade::Sound
            }
            Cause::Chip(Fault::Wrapped) if chip.may_have(chip.ram_len() as u8) => Grade::Sound,
            Cause::ChainLength { words, chips } if words > chips => Grade::Sound,
            Cause::Timing(_) | Cause::KeyShort(_) => Grade::Sound,
            Cause::Misaligned { .. } => Grade::Bad,
            _ if cause.level() == Level::Note => Grade::Odd,
            _ => Grade::Bad,
        }
    }
}

/// How much sense the chips make of some channels. A faulty host must still be found, so only the faults that wrong
/// channels would cause count against them.
#[derive(Default)]
pub struct Score {
    pub total: i64,
    /// The frame under way has had a word that the host must have meant.
    has_meant_word: bool,
    /// The frame under way has had stray data.
    has_strayed: bool,
}

impl Score {
    /// Takes the events that one input has just caused. Only the best and the worst of them count.
    pub fn add(&mut self, board: &Board, events: &[Event]) {
        // A latch gets its word as its frame ends, so words are looked for first.
        self.has_meant_word |= events.iter().any(|&event| is_meant_word(event, board));
        let mut best = 0;
        let mut worst = 0;
        for &event in events {
            let points = self.points(event, events, board);
            best = points.max(best);
            worst = points.min(worst);
        }
        self.total += best + worst;
        for event in events {
            match event {
                Event::Fault(_, Cause::Chip(Fault::Stray(_))) => self.has_strayed = true,
                Event::Deselected { .. } => *self = Score { total: self.total, ..Score::default() },
                _ => {}
            }
        }
    }

    fn points(&self, event: Event, events: &[Event], board: &Board) -> i64 {
        // Only one chip's words count at a time, or selecting them all would always win.
        let is_first_in_frame = |chip: ChipId| board.chip_ids().take(chip.0).all(|other| !board.in_frame(other));
        match event {
            Event::Word(_, Word::Stray(_) | Word::BadId(_)) => 0,
            Event::Word(chip, _) if is_first_in_frame(chip) && is_meant_word(event, board) => WORD_POINTS,
            Event::Deselected { .. } if self.has_meant_word => END_POINTS,
            // One slip, such as a forgotten deselect, must not outweigh every good frame.
            Event::Fault(_, Cause::Chip(Fault::Stray(_))) if self.has_strayed => 0,
            // These come of whole and valid words.
            Event::Fault(_, Cause::Chip(Fault::Overcleared(_) | Fault::Unaddressed | Fault::Overwritten)) => 0,
            // The latch still got a whole word.
            Event::Fault(_, Cause::Misaligned { is_short: false, .. }) => Grade::Odd.weights().points,
            Event::Fault(
                _,
                Cause::Chip(_) | Cause::NinthClocks | Cause::Truncated { .. } | Cause::Misaligned { .. },
            ) => Grade::of(event, events, board).weights().points,
            _ => 0,
        }
    }
}

/// A data line at rest makes words of all zeros or all ones, which nobody meant.
fn is_meant_word(event: Event, board: &Board) -> bool {
    match event {
        Event::Word(_, Word::NoOp) => false,
        Event::Word(chip, Word::Command(0)) => buses::has_frame_id(board.chip(chip).fitting.model.bus()),
        Event::Word(_, Word::Command(code)) => !buses::sets_unused_bits(code),
        Event::Word(..) => true,
        _ => false,
    }
}

/// How well a stretch of traffic fits a chip.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    /// The share of the frames that fit, from 0 to 1.
    pub fit: f64,
    /// Grows with the frames that fit, and falls faster with those that do not.
    pub merit: i64,
    /// The frames do what a display's do. Those of other devices can be valid by chance.
    pub is_convincing: bool,
    /// How many bits were set that the chip's package has no pins for.
    pub unbonded_bits: usize,
}

impl Verdict {
    /// The greater is the likelier.
    pub fn strength(&self) -> (bool, i64) {
        (self.is_convincing, self.merit)
    }

    /// Whether the chip is worth naming at all.
    pub fn is_plausible(&self) -> bool {
        self.merit > 0 && self.fit >= LEAST_FIT
    }

    /// Whether it leaves no room for a better reading.
    pub fn is_clear(&self) -> bool {
        self.is_convincing && self.fit > CLEAR_FIT && self.merit > CLEAR_MERIT
    }

    /// Whether the chip is worth naming beside the best one.
    pub fn rivals(&self, best: &Verdict) -> bool {
        self.is_convincing == best.is_convincing
            && self.merit * RIVAL_MERIT_DIVISOR >= best.merit
            && !outclasses(best.fit, self.fit)
    }
}

/// Whether a chip with the fit `better` rules out one with the fit `worse`.
pub fn outclasses(better: f64, worse: f64) -> bool {
    worse < better - RIVAL_MARGIN
}

/// Whether other channels or inverted lines, with the fit `better`, are worth advising.
pub fn is_worth_advising(better: f64, in_use: f64) -> bool {
    better >= GOOD_FIT.max(in_use + CLEAR_LEAD)
}
