//! Plays a stretch of traffic on a board of its own, and keeps what the judge made of each frame.

use std::collections::{BTreeMap, HashSet};

use super::buses::{self, Evidence};
use super::judge::{Grade, Score, Verdict};
use super::player::Player;
use super::samples::Sample;
use crate::engine::frame::{Assembler, Frame};
use crate::engine::session::{Halt, Port};
use crate::engine::{Board, Event, Input};
use crate::protocol::{Code, Word};
use crate::time::Time;
use crate::wiring::{ByChip, ChipId};

pub struct Graded {
    pub frame: Frame,
    pub grade: Grade,
}

/// A word written, at the address that it would have if every burst ran on.
pub struct Written {
    pub address: usize,
    pub value: u8,
}

pub struct Rehearsal {
    pub board: Board,
    pub frames: Vec<Graded>,
    score: Score,
    assembler: Assembler,
    /// For each chip, the grade so far of the frame under way.
    grades: ByChip<Grade>,
    /// Those of the last input.
    events: Vec<Event>,
}

impl Rehearsal {
    pub fn of(board: Board, mut player: Player, samples: &[Sample]) -> Rehearsal {
        let mut rehearsal = Rehearsal {
            grades: vec![Grade::Sound; board.chips().count()].into(),
            board,
            frames: Vec::new(),
            score: Score::default(),
            assembler: Assembler::default(),
            events: Vec::new(),
        };
        for &sample in samples {
            // A rehearsal never halts.
            let _ = player.step(&mut rehearsal, sample);
        }
        rehearsal
    }

    /// Above 0 if the chips made any sense of the channels.
    pub fn score(&self) -> i64 {
        if self.score.total <= 0 {
            return 0;
        }
        // Only this tells a master's select line from its slave's.
        let clocked_as_fitted = self.board.chips().filter(|chip| chip.core.clock() == chip.fitting.clock).count();
        self.score.total + clocked_as_fitted as i64
    }

    /// For a board with one chip.
    pub fn verdict(&self) -> Verdict {
        Verdict {
            fit: self.fit(),
            merit: self.merit(),
            is_convincing: buses::is_convincing(self.board.chip(ChipId::FIRST).fitting.model.bus(), &self.evidence()),
            unbonded_bits: self.unbonded_bits(),
        }
    }

    /// Without the frames that say nothing about a chip: no-ops, lone addresses, and pins being set up.
    pub fn significant_frames(&self) -> impl Iterator<Item = &Graded> {
        let does_something = |word: &Word| !matches!(word, Word::NoOp | Word::Address(_));
        let is_significant =
            move |graded: &&Graded| graded.grade == Grade::Bad || graded.frame.words.iter().any(does_something);
        self.frames.iter().filter(is_significant)
    }

    /// See [`Verdict::fit`].
    pub fn fit(&self) -> f64 {
        let fitting = self.significant_frames().fold(0.0, |sum, graded| sum + graded.grade.weights().fit);
        fitting / self.significant_frames().count().max(1) as f64
    }

    /// See [`Verdict::merit`].
    pub fn merit(&self) -> i64 {
        self.significant_frames().map(|graded| graded.grade.weights().merit).sum()
    }

    fn words(&self, chip: ChipId) -> impl Iterator<Item = Word> {
        let frames = self.frames.iter().map(|graded| &graded.frame);
        frames.filter(move |frame| frame.chip == chip).flat_map(|frame| frame.words.iter().copied())
    }

    pub fn commands(&self, chip: ChipId) -> Vec<Code> {
        self.words(chip).filter_map(|word| if let Word::Command(code) = word { Some(code) } else { None }).collect()
    }

    pub fn writes(&self, chip: ChipId) -> Vec<Written> {
        let mut writes = Vec::new();
        let mut address = 0;
        for word in self.words(chip) {
            match word {
                Word::Address(first) => address = usize::from(first),
                Word::Write(value) => {
                    writes.push(Written { address, value });
                    address += 1;
                }
                Word::Read(_) => address += 1,
                _ => {}
            }
        }
        writes
    }

    /// Whether the first chip's commands alone make a whole set-up.
    pub fn switches_on(&self) -> bool {
        let mut core = self.board.chip(ChipId::FIRST).fitting.model.specimen();
        for code in self.commands(ChipId::FIRST) {
            core.command(code, Time::ZERO);
            if core.is_on() {
                return true;
            }
        }
        false
    }

    fn evidence(&self) -> Evidence {
        let chip = self.board.chip(ChipId::FIRST);
        let model = chip.fitting.model;
        let frames: Vec<&Frame> =
            self.frames.iter().filter(|graded| graded.grade != Grade::Bad).map(|graded| &graded.frame).collect();
        let mut commands = HashSet::new();
        let mut writes_by_address: BTreeMap<usize, usize> = BTreeMap::new();
        for frame in &frames {
            for &word in &frame.words {
                if let Word::Command(code) = word
                    && !model.bus().reads_keys(code)
                    && !chip.core.ignores(code)
                {
                    commands.insert(code);
                }
            }
            if let [Word::Address(first), data @ ..] = &*frame.words {
                let written = data.iter().filter(|word| matches!(word, Word::Write(_))).count();
                for address in (usize::from(*first)..model.most_addresses()).take(written) {
                    *writes_by_address.entry(address).or_default() += 1;
                }
            }
        }
        let most_writes = writes_by_address.values().copied().max().unwrap_or(0);
        Evidence {
            fit: self.fit(),
            frames: frames.len(),
            commands: commands.len(),
            is_set_up: commands.len() > 1 && self.switches_on(),
            addresses: writes_by_address.len(),
            refreshed_addresses: writes_by_address.values().filter(|&&count| count * 2 > most_writes).count(),
        }
    }

    /// See [`Verdict::unbonded_bits`].
    pub fn unbonded_bits(&self) -> usize {
        let model = self.board.chip(ChipId::FIRST).fitting.model;
        let is_bonded = |address: u8, bit: u8| {
            let has_pins = |commons: u8| model.locate(model.cell_at(address, bit, commons), commons).is_some();
            model.commons_choices().any(has_pins)
        };
        let mut ever_set: BTreeMap<u8, u8> = BTreeMap::new();
        for Written { address, value } in self.writes(ChipId::FIRST) {
            if address < model.most_addresses() {
                *ever_set.entry(address as u8).or_default() |= value;
            }
        }
        let unbonded_at = |(address, bits): (u8, u8)| {
            (0..8_u8).filter(|&bit| bits >> bit & 1 == 1 && !is_bonded(address, bit)).count()
        };
        ever_set.into_iter().map(unbonded_at).sum()
    }

    fn judge_events(&mut self) {
        self.score.add(&self.board, &self.events);
        for &event in &self.events {
            let grade = Grade::of(event, &self.events, &self.board);
            let worst = &mut self.grades[event.chip()];
            *worst = if matches!(event, Event::Selected(_)) { grade } else { grade.max(*worst) };
            if let Some(frame) = self.assembler.feed(event, self.board.now()) {
                self.frames.push(Graded { frame, grade: *worst });
            }
        }
    }
}

impl Port for Rehearsal {
    fn board(&self) -> &Board {
        &self.board
    }

    fn apply(&mut self, input: Input) {
        self.events.clear();
        self.board.apply(input, &mut |event| self.events.push(event));
        if !self.events.is_empty() {
            self.judge_events();
        }
    }

    fn wait_until(&mut self, time: Time) -> Result<(), Halt> {
        self.board.advance_to(time);
        Ok(())
    }
}
