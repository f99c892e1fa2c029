//! The past of a run, within a memory bound: its inputs, its frames, its lines' edges and its notable moments.

pub mod analog;
mod frames;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
pub mod marks;
pub mod tape;
pub mod trace;
mod varint;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use flate2::{Compress, Compression};

use super::frame::{Assembler, Frame};
use super::key_log::KeyLog;
use super::session::{News, Observer};
use super::{Board, Event, Input};
use crate::protocol::{Role, Word};
use crate::time::Time;
use crate::wiring::{ByChip, ByKey, ByLine, ChipId, KeyWire, LineId};
use analog::AnalogTrace;
use frames::Frames;
use marks::Marks;
use tape::Tape;
use trace::Trace;

/// Going back replays at most this much.
const CHUNK_BYTES: usize = 96 << 10;
/// A generous figure for one chip in a copy of the board.
const CHIP_BYTES: usize = 2 << 10;
/// The same for a key or an LED that is a part of its own.
const PART_BYTES: usize = 200;

#[derive(Clone, Copy)]
pub struct Bounds {
    /// For the tape, the traces and the marks together.
    pub pin_bytes: usize,
    pub frame_bytes: usize,
    pub chunk_bytes: usize,
}

impl Bounds {
    pub const USUAL: Bounds = Bounds { pin_bytes: 24 << 20, frame_bytes: 44 << 20, chunk_bytes: CHUNK_BYTES };
}

pub struct History {
    bounds: Bounds,
    pub tape: Tape,
    pub traces: ByLine<Trace>,
    /// Those lines that have more levels than two.
    pub analog_traces: Vec<(LineId, AnalogTrace)>,
    pub marks: Marks,
    pub keys: KeyLog,
    /// For each key, an edge at each read.
    pub key_reads: ByKey<Trace>,
    /// How far the run has got, which may be long after its last input.
    pub end: Time,
    /// All that went into the tape, the traces and the marks, and how much of it before the last checkpoint.
    spent_bytes: usize,
    checkpoint_bytes: usize,
    /// One serves the whole run. Its state is large and aligned, and glibc does not reuse the gap that such a one leaves.
    compressor: Compress,
    rams: ByChip<Vec<Option<u8>>>,
    assembler: Assembler,
    frames: Frames,
    /// Last, so that all the rest is freed before it.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    _heap: heap::Lease,
}

/// Written by the engine's thread and read by the window's.
#[derive(Clone)]
pub struct SharedHistory(Arc<Mutex<History>>);

impl SharedHistory {
    pub fn new(board: &Board, bounds: Bounds) -> SharedHistory {
        let analog_lines = board.wiring().circuit.lines.iter_enumerated().filter(|(_, line)| line.role == Role::Analog);
        SharedHistory(Arc::new(Mutex::new(History {
            bounds,
            tape: Tape::new(board),
            traces: board.wiring().circuit.lines.keys().map(|line| Trace::new(board.level(line))).collect(),
            analog_traces: analog_lines.map(|(line, _)| (line, AnalogTrace::new(board.analog_level(line)))).collect(),
            marks: Marks::new(board),
            keys: KeyLog::new(board),
            key_reads: no_reads(board),
            end: board.now(),
            spent_bytes: 0,
            checkpoint_bytes: 0,
            compressor: Compress::new(Compression::new(2), false),
            rams: board.chips().map(|chip| chip.ram_contents()).collect(),
            assembler: Assembler::default(),
            frames: Frames::default(),
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            _heap: heap::Lease::new(),
        })))
    }

    pub fn lock(&self) -> MutexGuard<'_, History> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What writes a run into this history.
    pub fn writer(&self) -> Box<dyn Observer> {
        Box::new(Writer { history: self.clone(), due: Time::ZERO })
    }
}

fn no_reads(board: &Board) -> ByKey<Trace> {
    board.wiring().keys.iter().map(|_| Trace::new(false)).collect()
}

struct Writer {
    history: SharedHistory,
    /// Until then, the passing of time changes nothing, and needs no lock.
    due: Time,
}

impl Observer for Writer {
    fn input(&mut self, board: &Board, input: Input, events: &[Event]) {
        let mut history = self.history.lock();
        history.record(board, input, events);
        self.due = history.next_due(board, board.now());
    }

    fn hear(&mut self, _: &Board, news: News<'_>) {
        self.history.lock().keys.hear(news);
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        if until >= self.due {
            let mut history = self.history.lock();
            history.elapse(board, until);
            self.due = history.next_due(board, until);
        }
    }
}

impl History {
    /// Goes on from the board of an edited panel.
    pub fn refit(&mut self, board: &Board) {
        self.marks.refit(board);
        self.keys = KeyLog::new(board);
        self.key_reads = no_reads(board);
        self.follow_lines(board, board.now());
        self.checkpoint(board);
    }

    fn checkpoint(&mut self, board: &Board) {
        self.spent_bytes += board.chips().count() * CHIP_BYTES;
        let own_keys = board.wiring().keys.iter().filter(|key| !matches!(key.wire, KeyWire::Matrix(..)));
        self.spent_bytes += (own_keys.count() + board.wiring().leds.len()) * PART_BYTES;
        self.spent_bytes -= self.tape.compress(&mut self.compressor);
        self.checkpoint_bytes = self.spent_bytes;
        self.tape.checkpoint(board, self.spent_bytes, self.spent_bytes.saturating_sub(self.bounds.pin_bytes));
        let start = self.start();
        self.traces.iter_mut().chain(&mut self.key_reads).for_each(|trace| trace.forget_before(start));
        for (_, trace) in &mut self.analog_traces {
            trace.forget_before(start);
        }
        self.marks.forget_before(start);
    }

    fn checkpoint_if_due(&mut self, board: &Board) {
        if self.spent_bytes - self.checkpoint_bytes >= self.bounds.chunk_bytes {
            self.checkpoint(board);
        }
    }

    fn record(&mut self, board: &Board, input: Input, events: &[Event]) {
        self.end = board.now();
        self.spent_bytes += self.tape.push(self.end, input);
        if !matches!(input, Input::Sample(..)) {
            self.follow_lines(board, self.end);
        }
        let mut written = 0;
        for &event in events {
            if let Event::Word(chip, Word::Write(_)) = event
                && self.follow_ram(board, chip)
            {
                written |= chip.bit();
            }
            if let Some(frame) = self.assembler.feed(event, self.end) {
                self.frames.push(&frame, self.bounds.frame_bytes);
            }
        }
        self.spent_bytes += self.marks.follow(board, events, written);
        self.keys.input(board, input, events);
        for &key in self.keys.just_read() {
            self.spent_bytes += self.key_reads[key].toggle(self.end);
        }
        self.checkpoint_if_due(board);
    }

    fn follow_lines(&mut self, board: &Board, time: Time) {
        for (line, trace) in self.traces.iter_mut_enumerated() {
            self.spent_bytes += trace.follow(time, board.level_at(line, time));
        }
        for (line, trace) in &mut self.analog_traces {
            self.spent_bytes += trace.follow(time, board.analog_level_at(*line, time));
        }
    }

    /// Says whether it has changed.
    fn follow_ram(&mut self, board: &Board, chip: ChipId) -> bool {
        let mut changed = false;
        for (address, before) in self.rams[chip].iter_mut().enumerate() {
            if let Some(word) = board.chip(chip).ram.known(address as u8).filter(|&word| Some(word) != *before) {
                self.tape.note_flips(chip, address, before.replace(word).map_or(u8::MAX, |before| before ^ word));
                changed = true;
            }
        }
        changed
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        let changes = std::iter::successors(board.next_line_change(board.now()), |&time| board.next_line_change(time));
        changes.take_while(|&time| time <= until).for_each(|time| self.follow_lines(board, time));
        self.spent_bytes += self.marks.settle(board, until);
        self.keys.elapse(board, until);
        self.checkpoint_if_due(board);
    }

    fn next_due(&self, board: &Board, after: Time) -> Time {
        let dues = [board.next_line_change(after), self.marks.settles_at(), self.keys.next_due(after)];
        dues.into_iter().flatten().min().unwrap_or(Time::MAX)
    }

    /// The earliest time that can be gone back to.
    pub fn start(&self) -> Time {
        self.tape.start()
    }

    /// Whether both the pins and the frames around a moment that has been are still here.
    pub fn still_holds(&self, time: Time) -> bool {
        time >= self.start() && (self.frame_numbers().start == 0 || self.frame_after(time) > self.frame_numbers().start)
    }

    /// Whether what follows `time` fills half of the room, so that much more would push that moment out.
    pub fn is_half_full_since(&self, time: Time) -> bool {
        let held = self.frame_numbers();
        let usual_bytes = self.frames.bytes().div_ceil((held.end - held.start).max(1) as usize);
        let frame_bytes = (held.end - self.frame_after(time)) as usize * usual_bytes;
        self.spent_bytes - self.tape.spent_bytes_at(time) > self.bounds.pin_bytes / 2
            || frame_bytes > self.bounds.frame_bytes / 2
    }

    /// Frames are numbered from the start of the run. These are the ones still held.
    pub fn frame_numbers(&self) -> std::ops::Range<u64> {
        self.frames.numbers()
    }

    pub fn frame(&self, number: u64) -> Option<Frame> {
        self.frames.get(number)
    }

    /// The number of the first frame that ends after `time`.
    pub fn frame_after(&self, time: Time) -> u64 {
        self.frames.partition_point(|end| end <= time)
    }

    /// The frame that has just ended at `time`, or else the one under way, or else the last before.
    pub fn frame_on_show(&self, time: Time) -> Option<u64> {
        let next = self.frame_after(time);
        let last = next.checked_sub(1).filter(|&last| self.frame(last).is_some());
        let has_just_ended = last.and_then(|last| self.frame(last)).is_some_and(|frame| frame.end == time);
        if !has_just_ended && self.frame(next).is_some_and(|frame| frame.start <= time) { Some(next) } else { last }
    }

    /// The frame that a chip was in at `time`, or else its last one before.
    pub fn frame_at(&self, chip: ChipId, time: Time) -> Option<u64> {
        /// Other chips' frames may end between.
        const REACH: usize = 4096;
        let held = self.frame_numbers();
        let first_not_over = self.frames.partition_point(|end| end < time);
        let its_own = |number: u64| self.frame(number).filter(|frame| frame.chip == chip).map(|frame| (number, frame));
        let under_way =
            (first_not_over..held.end).take(REACH).find_map(its_own).filter(|(_, frame)| frame.start <= time);
        under_way.or_else(|| (held.start..first_not_over).rev().take(REACH).find_map(its_own)).map(|(number, _)| number)
    }
}
