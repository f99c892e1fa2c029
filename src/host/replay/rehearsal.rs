//! Plays a stretch of a capture on a board of its own, to see how well the chips take it.

use super::player::{Player, Sample};
use crate::capture::Levels;
use crate::chips::{Chip, Fault};
use crate::engine::cause::Cause;
use crate::engine::frame::{Assembler, Frame};
use crate::engine::session::{Halt, Port};
use crate::engine::{Board, Event, Input};
use crate::notice::Level;
use crate::protocol::{Code, Word};
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Grade {
    Sound,
    /// As a working host may send it, such as with padding.
    Odd,
    Bad,
}

pub struct Rehearsal {
    pub board: Board,
    pub frames: Vec<(Frame, Grade)>,
    assembler: Assembler,
    /// For each chip, of the frame under way.
    grades: Vec<Grade>,
}

impl Rehearsal {
    pub fn of(board: Board, mut player: Player, samples: &[Sample]) -> Rehearsal {
        let grades = vec![Grade::Sound; board.chips().count()];
        let mut rehearsal = Rehearsal { board, frames: Vec::new(), assembler: Assembler::default(), grades };
        for &(time, levels) in samples {
            // A rehearsal never halts.
            let _ = player.step(&mut rehearsal, time, levels);
        }
        rehearsal
    }

    /// Without the frames that say nothing about a chip: no-ops, lone addresses, and pins being set up.
    pub fn telling(&self) -> impl Iterator<Item = &(Frame, Grade)> {
        let does_something = |word: &Word| !matches!(word, Word::NoOp | Word::Address(_));
        self.frames.iter().filter(move |(frame, grade)| *grade == Grade::Bad || frame.words.iter().any(does_something))
    }

    /// From 0 to 1. An odd frame counts half.
    pub fn fit(&self) -> f64 {
        let halves: usize = self.telling().map(|(_, grade)| 2 - *grade as usize).sum();
        halves as f64 / (2 * self.telling().count()).max(1) as f64
    }

    /// Grows with the frames that fit, and falls faster with those that do not.
    pub fn merit(&self) -> i64 {
        self.telling().map(|(_, grade)| [2, 1, -4][*grade as usize]).sum()
    }

    fn words(&self, chip: usize) -> impl Iterator<Item = Word> {
        let frames = self.frames.iter().filter(move |(frame, _)| usize::from(frame.chip) == chip);
        frames.flat_map(|(frame, _)| frame.words.iter().copied())
    }

    pub fn commands(&self, chip: usize) -> Vec<Code> {
        self.words(chip).filter_map(|word| if let Word::Command(code) = word { Some(code) } else { None }).collect()
    }

    /// Each word written, with the address that it would have if every burst ran on.
    pub fn writes(&self, chip: usize) -> Vec<(usize, u8)> {
        let mut next = 0;
        let write = |word| {
            match word {
                Word::Address(address) => next = usize::from(address),
                Word::Write(_) | Word::Read(_) => next += 1,
                _ => {}
            }
            if let Word::Write(value) = word { Some((next - 1, value)) } else { None }
        };
        self.words(chip).filter_map(write).collect()
    }
}

/// When any of some channels changes, and whether it rises.
pub fn edges(samples: &[Sample], channels: Levels) -> impl Iterator<Item = (Time, bool)> {
    let changes = samples.windows(2).filter(move |pair| (pair[0].1 ^ pair[1].1) & channels != 0);
    changes.map(move |pair| (pair[1].0, !pair[0].1 & pair[1].1 & channels != 0))
}

/// The samples of a frame, and the one before.
pub fn during<'a>(samples: &'a [Sample], frame: &Frame) -> &'a [Sample] {
    let first = samples.partition_point(|sample| sample.0 < frame.start).saturating_sub(1);
    &samples[first..samples.partition_point(|sample| sample.0 <= frame.end)]
}

fn grade(event: Event, chip: &Chip, is_clearing: bool) -> Grade {
    match event {
        // The top four bits of a latched word mean nothing, and hosts leave them 0.
        Event::Word(_, Word::Command(0x1000..)) => Grade::Bad,
        Event::Word(_, Word::Command(code)) if chip.core.ignores(code) => Grade::Odd,
        Event::Fault(_, Cause::Chip(Fault::OutOfRange(address) | Fault::Overcleared(address)))
            if is_clearing || chip.may_have(address) =>
        {
            Grade::Sound
        }
        Event::Fault(_, Cause::Chip(Fault::Wrapped)) if chip.may_have(chip.ram_len() as u8) => Grade::Sound,
        Event::Fault(_, Cause::ChainLength { words, chips }) if words > chips => Grade::Sound,
        Event::Fault(_, Cause::Timing(_) | Cause::KeyShort(_)) => Grade::Sound,
        Event::Fault(_, Cause::Misaligned { .. }) => Grade::Bad,
        Event::Fault(_, cause) if cause.level() == Level::Note => Grade::Odd,
        Event::Fault(..) => Grade::Bad,
        _ => Grade::Sound,
    }
}

impl Port for Rehearsal {
    fn board(&self) -> &Board {
        &self.board
    }

    fn apply(&mut self, input: Input) {
        let mut events = Vec::new();
        self.board.apply(input, &mut |event| events.push(event));
        for &event in &events {
            let chip = event.chip();
            let is_clearing = events.contains(&Event::Word(chip, Word::Write(0)));
            let (worst, grade) = (&mut self.grades[chip], grade(event, self.board.chip(chip), is_clearing));
            if grade > *worst || event == Event::Selected(chip) {
                *worst = grade;
            }
            self.frames.extend(self.assembler.feed(event, self.board.now()).map(|frame| (frame, *worst)));
        }
    }

    fn wait_until(&mut self, time: Time) -> Result<(), Halt> {
        self.board.advance_to(time);
        Ok(())
    }
}
