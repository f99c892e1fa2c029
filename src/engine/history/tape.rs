//! Copies of the board, and the inputs between them: enough to go back to any moment.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use flate2::bufread::DeflateDecoder;
use flate2::{Compress, FlushCompress, Status};

use super::varint;
use crate::chips::MOST_ADDRESSES;
use crate::engine::{Board, Input};
use crate::format::share::Share;
use crate::protocol::{Drive, Pull};
use crate::time::Time;
use crate::wiring::{ByChip, ChipId, KeyId, KnobId, LineId, SliderId};

/// One bit of one chip's RAM.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RamBit {
    pub chip: ChipId,
    pub address: u8,
    pub bit: u8,
}

impl RamBit {
    /// Nothing while it is power-on garbage.
    pub fn known(self, board: &Board) -> Option<bool> {
        board.chip(self.chip).ram.known(self.address).map(|word| word >> self.bit & 1 == 1)
    }
}

#[derive(Clone)]
pub struct Chunk {
    pub start: Board,
    /// For each input, the time since the one before and its code.
    inputs: Vec<u8>,
    is_compressed: bool,
    /// For each chip, the RAM bits that these inputs change.
    flipped: ByChip<[u8; MOST_ADDRESSES]>,
    /// All that the history had taken in when this began.
    spent_bytes: usize,
}

impl Chunk {
    fn new(board: &Board, spent_bytes: usize) -> Chunk {
        let flipped = vec![[0; MOST_ADDRESSES]; board.chips().count()].into();
        Chunk { start: board.clone(), inputs: Vec::new(), is_compressed: false, flipped, spent_bytes }
    }

    pub fn inputs(&self) -> impl Iterator<Item = (Time, Input)> {
        let mut plain = Vec::new();
        match self.is_compressed {
            true => _ = DeflateDecoder::new(&self.inputs[..]).read_to_end(&mut plain).expect("the tape packed it"),
            false => plain.clone_from(&self.inputs),
        }
        let (mut bytes, mut time) = (plain.into_iter(), self.start.now());
        std::iter::from_fn(move || {
            time = time + Time::from_ns(varint::take(&mut bytes)?);
            Some((time, decode(varint::take(&mut bytes)?, time)))
        })
    }

    /// Gives the board at `until`, and shows it to `look` after each input.
    fn play(&self, until: Time, mut look: impl FnMut(&Board)) -> Board {
        let mut board = self.start.clone();
        for (time, input) in self.inputs().take_while(|input| input.0 <= until) {
            board.apply_at(time, input, &mut |_| {});
            look(&board);
        }
        board.advance_to(until);
        board
    }
}

/// A copy costs little, and can be read while the run goes on.
#[derive(Clone)]
pub struct Tape {
    closed: VecDeque<Arc<Chunk>>,
    open: Chunk,
    last_input: Time,
}

impl Tape {
    pub(super) fn new(board: &Board) -> Tape {
        Tape { closed: VecDeque::new(), open: Chunk::new(board, 0), last_input: board.now() }
    }

    /// Gives the bytes that it took.
    pub(super) fn push(&mut self, time: Time, input: Input) -> usize {
        let before = self.open.inputs.len();
        varint::push(&mut self.open.inputs, (time - self.last_input).ns());
        varint::push(&mut self.open.inputs, encode(input));
        self.last_input = time;
        self.open.inputs.len() - before
    }

    pub(super) fn note_flips(&mut self, chip: ChipId, address: usize, bits: u8) {
        self.open.flipped[chip][address] |= bits;
    }

    /// The last thing before a checkpoint. A bus repeats itself, so this saves most of the bytes; it gives their number.
    pub(super) fn compress(&mut self, compressor: &mut Compress) -> usize {
        let plain = &self.open.inputs;
        let mut packed = Vec::with_capacity(plain.len());
        compressor.reset();
        let has_fitted =
            matches!(compressor.compress_vec(plain, &mut packed, FlushCompress::Finish), Ok(Status::StreamEnd));
        if !has_fitted || packed.len() > plain.len() {
            return 0;
        }
        let saved = plain.len() - packed.len();
        // A copy of just the right size leaves no gaps in the heap.
        self.open.inputs = packed.to_vec();
        self.open.is_compressed = true;
        saved
    }

    /// Starts a chunk, and drops those that began when less than `oldest_bytes` were spent.
    pub(super) fn checkpoint(&mut self, board: &Board, spent_bytes: usize, oldest_bytes: usize) {
        let full = std::mem::replace(&mut self.open, Chunk::new(board, spent_bytes));
        self.closed.push_back(Arc::new(full));
        self.last_input = board.now();
        while self.closed.pop_front_if(|chunk| chunk.spent_bytes < oldest_bytes).is_some() {}
    }

    /// The bytes that had been spent by about this time.
    pub(super) fn spent_bytes_at(&self, time: Time) -> usize {
        self.chunk(self.index_at(time)).spent_bytes
    }

    fn chunk(&self, index: usize) -> &Chunk {
        self.closed.get(index).map_or(&self.open, |chunk| chunk)
    }

    /// The last chunk that starts by `time`, or else the first.
    fn index_at(&self, time: Time) -> usize {
        let started = self.closed.partition_point(|chunk| chunk.start.now() <= time);
        (started + usize::from(self.open.start.now() <= time)).saturating_sub(1)
    }

    /// The earliest time that can be gone back to.
    pub fn start(&self) -> Time {
        self.chunk(0).start.now()
    }

    /// The chunks that hold every input from one time to another.
    pub fn chunks(&self, from: Time, until: Time) -> impl ExactSizeIterator<Item = &Chunk> {
        let first = if from == Time::ZERO { 0 } else { self.index_at(from - Time::from_ns(1)) };
        (first..self.index_at(until) + 1).map(|index| self.chunk(index))
    }

    /// The board after every input up to and including `time`.
    pub fn board_at(&self, time: Time) -> Option<Board> {
        (time >= self.start()).then(|| self.chunk(self.index_at(time)).play(time, |_| {}))
    }

    /// When a bit took the value that it has at `time`. Writing the same value again does not count.
    pub fn last_flip(&self, bit: RamBit, time: Time) -> Option<Time> {
        let chunks = (0..=self.index_at(time)).rev().map(|index| self.chunk(index));
        let flips = |chunk: &&Chunk| chunk.flipped[bit.chip][usize::from(bit.address)] >> bit.bit & 1 == 1;
        chunks.filter(flips).find_map(|chunk| {
            let mut value = bit.known(&chunk.start);
            let mut flipped = None;
            chunk.play(time, |board| {
                if bit.known(board) != value {
                    value = bit.known(board);
                    flipped = Some(board.now());
                }
            });
            flipped
        })
    }
}

/// The kind of an input takes this many of its code's bits, and a line's or a part's number this many more.
const KIND_BITS: u32 = 3;
const NUMBER_BITS: u32 = 16;
const DRIVES: [Drive; 3] = [Drive::Low, Drive::High, Drive::Released];
const PULLS: [Pull; 3] = [Pull::None, Pull::Up, Pull::Down];

/// An edge or a read of one of the first 16 lines takes one byte. The rarer inputs share the last kind.
fn encode(input: Input) -> u64 {
    let rare =
        |kind: u64, number: usize, value: u32| (u64::from(value) << NUMBER_BITS | number as u64) << KIND_BITS | kind;
    let (body, kind) = match input {
        Input::Line(line, drive) => (line.0 as u64, drive as u64),
        Input::Sample(line, 1) => (line.0 as u64, 3),
        Input::Key(key, down) => (key.0 as u64, 4 + u64::from(down)),
        Input::Wait(_) => (0, 6),
        Input::Sample(line, reads) => (rare(0, line.0, reads), 7),
        Input::Pull(line, pull) => (rare(1, line.0, pull as u32), 7),
        Input::Turn(knob, detents) => (rare(2, knob.0, detents.cast_unsigned()), 7),
        Input::Slide(slider, share) => (rare(3, slider.0, share.millionths()), 7),
        Input::Tolerate(span) => (rare(4, 0, span.ns().try_into().unwrap_or(u32::MAX)), 7),
        Input::Assume(chip, code) => (rare(5, chip.0, code.into()), 7),
    };
    body << KIND_BITS | kind
}

/// Gives the low bits, and the rest.
fn split(code: u64, bits: u32) -> (usize, u64) {
    ((code & ((1 << bits) - 1)) as usize, code >> bits)
}

fn decode(code: u64, time: Time) -> Input {
    let (kind, body) = split(code, KIND_BITS);
    match kind {
        0..3 => Input::Line(LineId(body as usize), DRIVES[kind]),
        3 => Input::Sample(LineId(body as usize), 1),
        4 | 5 => Input::Key(KeyId(body as usize), kind == 5),
        6 => Input::Wait(time),
        _ => decode_rare(body),
    }
}

fn decode_rare(body: u64) -> Input {
    let (kind, rest) = split(body, KIND_BITS);
    let (number, value) = split(rest, NUMBER_BITS);
    let value = value as u32;
    match kind {
        0 => Input::Sample(LineId(number), value),
        1 => Input::Pull(LineId(number), PULLS[value as usize]),
        2 => Input::Turn(KnobId(number), value.cast_signed()),
        3 => Input::Slide(SliderId(number), Share::from_millionths(value)),
        4 => Input::Tolerate(Time::from_ns(value.into())),
        _ => Input::Assume(ChipId(number), value as u16),
    }
}
