//! The past of a run, within a memory bound: copies of the board, and the inputs between them.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::frame::{Assembler, Frame};
use super::session::Observer;
use super::{Board, Event, Input};
use crate::protocol::Drive;
use crate::time::Time;

/// Going back replays at most this much.
const CHUNK_BYTES: usize = 64 << 10;
/// A generous figure for one chip in a copy of the board.
const CHIP_BYTES: usize = 2 << 10;

#[derive(Clone, Copy)]
pub struct Bounds {
    pub input_bytes: usize,
    pub frame_bytes: usize,
    pub chunk_bytes: usize,
}

impl Bounds {
    pub const USUAL: Bounds = Bounds { input_bytes: 128 << 20, frame_bytes: 96 << 20, chunk_bytes: CHUNK_BYTES };
}

struct Chunk {
    start: Board,
    /// For each input, the time since the one before and its code, both as variable-length numbers.
    inputs: Vec<u8>,
}

pub struct History {
    bounds: Bounds,
    chunks: VecDeque<Chunk>,
    last_input: Time,
    assembler: Assembler,
    /// In the order in which they ended.
    frames: VecDeque<Frame>,
    frame_bytes: usize,
    frames_dropped: u64,
}

/// Written by the engine's thread and read by the window's.
#[derive(Clone)]
pub struct SharedHistory(Arc<Mutex<History>>);

impl SharedHistory {
    pub fn new(board: &Board, bounds: Bounds) -> SharedHistory {
        let mut history = History {
            bounds,
            chunks: VecDeque::new(),
            last_input: board.now(),
            assembler: Assembler::default(),
            frames: VecDeque::new(),
            frame_bytes: 0,
            frames_dropped: 0,
        };
        history.checkpoint(board);
        SharedHistory(Arc::new(Mutex::new(history)))
    }

    pub fn lock(&self) -> MutexGuard<'_, History> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for SharedHistory {
    fn input(&mut self, board: &Board, input: Input, events: &[Event]) {
        self.lock().record(board, input, events);
    }
}

impl History {
    /// Starts afresh from this board, which need not follow from the one before.
    pub fn checkpoint(&mut self, board: &Board) {
        // The last input may run over by a few bytes.
        self.chunks.push_back(Chunk { start: board.clone(), inputs: Vec::with_capacity(self.bounds.chunk_bytes + 20) });
        self.last_input = board.now();
        let chunk_cost = self.bounds.chunk_bytes + board.chips().count() * CHIP_BYTES;
        while self.chunks.len() > (self.bounds.input_bytes / chunk_cost).max(1) {
            self.chunks.pop_front();
        }
    }

    fn record(&mut self, board: &Board, input: Input, events: &[Event]) {
        let now = board.now();
        let Some(chunk) = self.chunks.back_mut() else { return };
        push_number(&mut chunk.inputs, (now - self.last_input).ns());
        push_number(&mut chunk.inputs, encode(input));
        self.last_input = now;
        if chunk.inputs.len() >= self.bounds.chunk_bytes {
            self.checkpoint(board);
        }
        for frame in events.iter().filter_map(|&event| self.assembler.feed(event, now)) {
            self.frame_bytes += cost(&frame);
            self.frames.push_back(frame);
        }
        while self.frame_bytes > self.bounds.frame_bytes
            && let Some(oldest) = self.frames.pop_front()
        {
            self.frame_bytes -= cost(&oldest);
            self.frames_dropped += 1;
        }
    }

    /// The earliest time that can be gone back to.
    pub fn start(&self) -> Time {
        self.chunks.front().map_or(Time::ZERO, |chunk| chunk.start.now())
    }

    /// The board after every input up to and including `time`.
    pub fn board_at(&self, time: Time) -> Option<Board> {
        let chunk = self.chunks.partition_point(|chunk| chunk.start.now() <= time).checked_sub(1)?;
        self.replay_from(chunk, time, |board, input| board.apply(input, &mut |_| {}))
    }

    /// Calls `step` to apply each input up to `until`, starting no later than `from`.
    pub fn replay(&self, from: Time, until: Time, step: impl FnMut(&mut Board, Input)) -> Option<Board> {
        let chunk = self.chunks.partition_point(|chunk| chunk.start.now() < from).saturating_sub(1);
        (self.start() <= from).then(|| self.replay_from(chunk, until, step))?
    }

    fn replay_from(&self, first: usize, until: Time, mut step: impl FnMut(&mut Board, Input)) -> Option<Board> {
        let mut last = None;
        for chunk in self.chunks.range(first..).take_while(|chunk| chunk.start.now() <= until) {
            let board = last.insert(chunk.start.clone());
            let mut bytes = chunk.inputs.iter().copied();
            while let Some((delay, code)) = take_number(&mut bytes).zip(take_number(&mut bytes)) {
                let time = board.now() + Time::from_ns(delay);
                if time > until {
                    break;
                }
                board.advance_to(time);
                step(board, decode(code));
            }
            board.advance_to(until);
        }
        last
    }

    /// Frames are numbered from the start of the run. These are the ones still held.
    pub fn frame_numbers(&self) -> std::ops::Range<u64> {
        self.frames_dropped..self.frames_dropped + self.frames.len() as u64
    }

    pub fn frame(&self, number: u64) -> Option<&Frame> {
        self.frames.get(usize::try_from(number.checked_sub(self.frames_dropped)?).ok()?)
    }

    /// The number of the first frame that ends after `time`.
    pub fn frame_after(&self, time: Time) -> u64 {
        self.frames_dropped + self.frames.partition_point(|frame| frame.end <= time) as u64
    }

    /// The frame that a chip was in at `time`, or else its last one before.
    pub fn frame_at(&self, chip: usize, time: Time) -> Option<u64> {
        /// Other chips' frames may end between.
        const REACH: usize = 4096;
        let first_not_over = self.frames.partition_point(|frame| frame.end < time);
        let its_own = |index: &usize| usize::from(self.frames[*index].chip) == chip;
        let under_way = (first_not_over..self.frames.len())
            .take(REACH)
            .find(its_own)
            .filter(|&index| self.frames[index].start <= time);
        under_way
            .or_else(|| (0..first_not_over).rev().take(REACH).find(its_own))
            .map(|index| self.frames_dropped + index as u64)
    }
}

fn cost(frame: &Frame) -> usize {
    const ALLOCATION_BYTES: usize = 24;
    size_of::<Frame>() + ALLOCATION_BYTES + size_of_val(&*frame.words)
}

fn encode(input: Input) -> u64 {
    let (index, kind) = match input {
        Input::Line(line, drive) => (line, drive as u64),
        Input::Sample(line) => (line, 3),
        Input::Key(key, down) => (key, 4 + u64::from(down)),
    };
    (index as u64) << 3 | kind
}

fn decode(code: u64) -> Input {
    let index = (code >> 3) as usize;
    match code & 7 {
        kind @ 0..3 => Input::Line(index, [Drive::Low, Drive::High, Drive::Released][kind as usize]),
        3 => Input::Sample(index),
        kind => Input::Key(index, kind == 5),
    }
}

fn push_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_number(bytes: &mut impl Iterator<Item = u8>) -> Option<u64> {
    let mut number = 0;
    for (byte, shift) in bytes.zip((0..).step_by(7)) {
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}
