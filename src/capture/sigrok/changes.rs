//! Finds the changes in a stream of raw samples, looking at eight bytes at once.

use std::io::{self, Read};
use std::ops::ControlFlow;

use crate::capture::tick::Tick;
use crate::capture::{Levels, Sink};
use crate::time::Time;

const SAMPLES_AT_ONCE: usize = 1 << 16;
const WORD_BYTES: usize = 8;

pub struct Changes {
    /// The bytes in a sample.
    width: usize,
    tick: Tick,
    /// Each byte of a sample that has picked channels, with the levels that each of its values means.
    meanings: Vec<(usize, [Levels; 256])>,
    /// The last sample that was looked at, the bytes after it, and room to read a whole word at their end.
    buffer: Vec<u8>,
    filled: usize,
    /// How many samples have been looked at.
    pub count: u64,
    pub levels: Option<Levels>,
}

impl Changes {
    pub fn new(width: usize, tick: Tick, signals: &[usize]) -> Changes {
        let meaning = |byte: usize| {
            let level =
                |value: usize, signal: &usize| Levels::from(signal / 8 == byte && value >> (signal % 8) & 1 == 1);
            std::array::from_fn(|value| {
                signals.iter().rev().fold(0, |levels, signal| levels << 1 | level(value, signal))
            })
        };
        let picked = (0..width).filter(|byte| signals.iter().any(|signal| signal / 8 == *byte));
        let meanings = picked.map(|byte| (byte, meaning(byte))).collect();
        let buffer = vec![0; width * (1 + SAMPLES_AT_ONCE) + WORD_BYTES];
        Changes { width, tick, meanings, buffer, filled: width, count: 0, levels: None }
    }

    /// Reads some more, and says whether there was any.
    pub fn fill(&mut self, stream: &mut dyn Read) -> io::Result<bool> {
        let end = self.buffer.len() - WORD_BYTES;
        let length = stream.read(&mut self.buffer[self.filled..end])?;
        self.filled += length;
        Ok(length > 0)
    }

    /// Sends the changes among the whole samples that have been read.
    pub fn send(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        let (width, count, tick) = (self.width, self.count, self.tick);
        let length = self.filled - self.filled % width - width;
        if length == 0 {
            return ControlFlow::Continue(());
        }
        let (earlier, samples) = (&self.buffer[..], &self.buffer[width..]);
        let levels_of = |sample: usize| match &self.meanings[..] {
            [(byte, meaning)] => meaning[usize::from(samples[sample * width + byte])],
            all => all
                .iter()
                .fold(0, |levels, (byte, meaning)| levels | meaning[usize::from(samples[sample * width + byte])]),
        };
        let mut sent = self.levels.unwrap_or_else(|| levels_of(0));
        if self.levels.is_none() {
            sink(Time::ZERO, sent)?;
        }
        let pairs = samples.as_chunks().0.iter().zip(earlier.as_chunks().0);
        for (start, (&word, &before)) in (0..length).step_by(WORD_BYTES).zip(pairs) {
            let mut differences = u64::from_le_bytes(word) ^ u64::from_le_bytes(before);
            while differences != 0 {
                let byte = differences.trailing_zeros() as usize / 8;
                differences &= !(0xFF << (8 * byte));
                if start + byte >= length {
                    break;
                }
                let sample = if width <= 2 { (start + byte) >> (width - 1) } else { (start + byte) / width };
                let levels = levels_of(sample);
                if std::mem::replace(&mut sent, levels) != levels {
                    sink(tick.times(count + sample as u64), levels)?;
                }
            }
        }
        self.buffer.copy_within(length..self.filled, 0);
        (self.filled, self.count, self.levels) = (self.filled - length, count + (length / width) as u64, Some(sent));
        ControlFlow::Continue(())
    }

    pub fn ends_inside_sample(&self) -> bool {
        self.filled > self.width
    }
}
