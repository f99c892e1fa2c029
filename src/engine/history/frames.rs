//! The latest frames of a run, packed into a few bytes each.

use std::collections::VecDeque;
use std::ops::Range;

use super::varint;
use crate::engine::frame::Frame;
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::ChipId;

/// What a frame takes beside its packed bytes.
const ENTRY_BYTES: usize = size_of::<Time>() + size_of::<u32>();

/// Frames are numbered from the start of the run, in the order in which they ended.
#[derive(Default)]
pub struct Frames {
    ends: VecDeque<Time>,
    /// How many bytes had been packed before each. The count may wrap.
    offsets: VecDeque<u32>,
    packed: VecDeque<u8>,
    dropped: u64,
}

impl Frames {
    /// Drops the oldest, to stay within `most_bytes`.
    pub fn push(&mut self, frame: &Frame, most_bytes: usize) {
        let bytes = pack(frame);
        let offset = self.first_offset().wrapping_add(self.packed.len() as u32);
        while self.bytes() + ENTRY_BYTES + bytes.len() > most_bytes && self.ends.pop_front().is_some() {
            let length = self.place(1).unwrap_or(self.packed.len());
            self.packed.drain(..length);
            self.offsets.pop_front();
            self.dropped += 1;
        }
        extend_sparingly(&mut self.ends, &[frame.end]);
        extend_sparingly(&mut self.offsets, &[offset]);
        extend_sparingly(&mut self.packed, &bytes);
    }

    fn first_offset(&self) -> u32 {
        self.offsets.front().copied().unwrap_or(0)
    }

    /// Where the frame at this index starts among the packed bytes.
    fn place(&self, index: usize) -> Option<usize> {
        Some(self.offsets.get(index)?.wrapping_sub(self.first_offset()) as usize)
    }

    pub fn bytes(&self) -> usize {
        self.ends.len() * ENTRY_BYTES + self.packed.len()
    }

    /// Those that are still held.
    pub fn numbers(&self) -> Range<u64> {
        self.dropped..self.dropped + self.ends.len() as u64
    }

    pub fn get(&self, number: u64) -> Option<Frame> {
        let index = usize::try_from(number.checked_sub(self.dropped)?).ok()?;
        let bytes = self.packed.range(self.place(index)?..self.place(index + 1).unwrap_or(self.packed.len()));
        unpack(bytes.copied(), self.ends[index])
    }

    /// The number of the first frame whose end fails a test that all earlier ones pass.
    pub fn partition_point(&self, is_earlier: impl Fn(Time) -> bool) -> u64 {
        self.dropped + self.ends.partition_point(|&end| is_earlier(end)) as u64
    }
}

/// A ring comes to use all of its room, so that must not double.
fn extend_sparingly<T: Copy>(ring: &mut VecDeque<T>, items: &[T]) {
    if ring.len() + items.len() > ring.capacity() {
        ring.reserve_exact(items.len() + ring.len() / 16);
    }
    ring.extend(items);
}

fn kind_and_value(word: Word) -> (u64, u16) {
    match word {
        Word::Command(code) => (0, code),
        Word::Address(value) => (1, value.into()),
        Word::Write(value) => (2, value.into()),
        Word::Read(value) => (3, value.into()),
        Word::Peek(value) => (4, value.into()),
        Word::Stray(value) => (5, value.into()),
        Word::BadId(value) => (6, value.into()),
        Word::NoOp => (7, 0),
    }
}

/// After a few numbers come the words, in runs of one kind: the run's length and kind, then its values.
fn pack(frame: &Frame) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(16 + frame.words.len());
    varint::push(&mut bytes, (frame.end - frame.start).ns());
    varint::push(&mut bytes, u64::from(frame.leftover_bits) << 1 | u64::from(frame.faulty));
    bytes.push(frame.chip.0 as u8);
    for run in frame.words.chunk_by(|one, next| kind_and_value(*one).0 == kind_and_value(*next).0) {
        varint::push(&mut bytes, (run.len() as u64) << 3 | kind_and_value(run[0]).0);
        for &word in run {
            match word {
                Word::Command(code) => varint::push(&mut bytes, code.into()),
                _ => bytes.push(kind_and_value(word).1 as u8),
            }
        }
    }
    bytes
}

fn unpack(mut bytes: impl Iterator<Item = u8>, end: Time) -> Option<Frame> {
    let length = varint::take(&mut bytes)?;
    let flaws = varint::take(&mut bytes)?;
    let chip = ChipId(bytes.next()?.into());
    let mut words = Vec::with_capacity(bytes.size_hint().0);
    while let Some(run) = varint::take(&mut bytes) {
        for _ in 0..run >> 3 {
            words.push(match run & 7 {
                0 => Word::Command(varint::take(&mut bytes)? as u16),
                1 => Word::Address(bytes.next()?),
                2 => Word::Write(bytes.next()?),
                3 => Word::Read(bytes.next()?),
                4 => Word::Peek(bytes.next()?),
                5 => Word::Stray(bytes.next()?),
                6 => Word::BadId(bytes.next()?),
                _ => bytes.next().map(|_| Word::NoOp)?,
            });
        }
    }
    let start = end - Time::from_ns(length);
    let leftover_bits = (flaws >> 1) as u8;
    let faulty = flaws & 1 == 1;
    Some(Frame { start, end, words: words.into(), chip, leftover_bits, faulty })
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn frames() -> impl Strategy<Value = Frame> {
        let with_byte = [Word::Address, Word::Write, Word::Read, Word::Peek, Word::Stray, Word::BadId];
        let word = (0..12usize, any::<u16>()).prop_map(move |(kind, value)| match kind {
            6 => Word::NoOp,
            7 => Word::Command(value),
            kind => with_byte.get(kind).unwrap_or(&with_byte[1])(value as u8),
        });
        (any::<(u32, u32, u8, u8, bool)>(), vec(word, 0..40)).prop_map(
            |((start, length, chip, leftover_bits, faulty), words)| {
                let start = Time::from_us(start.into());
                Frame {
                    start,
                    end: start + Time::from_ns(length.into()),
                    words: words.into(),
                    chip: ChipId(chip.into()),
                    leftover_bits,
                    faulty,
                }
            },
        )
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn the_latest_frames_come_back_as_they_were(all in vec(frames(), 1..60), most_bytes in 200..2000usize) {
            let mut frames = Frames::default();
            all.iter().for_each(|frame| frames.push(frame, most_bytes));
            let held: Vec<Frame> = frames.numbers().map(|number| frames.get(number).unwrap()).collect();
            prop_assert!(frames.bytes() <= most_bytes && frames.numbers().end == all.len() as u64);
            prop_assert!(!held.is_empty() && all.ends_with(&held));
        }
    }
}
