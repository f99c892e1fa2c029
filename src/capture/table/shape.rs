//! The quick way through an analyser's rows, which nearly all look alike but for their digits.

use std::ops::Range;

use super::Layout;
use super::cells::number;
use super::clock::Clock;
use crate::capture::{Levels, digits};

/// Bytes are compared this many at once, as one number.
const BLOCK: usize = 8;
/// A whole number with more digits may not be exact as an `f64`.
const EXACT_DIGITS: usize = 15;

/// Where a plain row has its digits. Such a row holds a decimal time, if any, and otherwise only 0 and 1.
pub struct Shape {
    /// With the line's end.
    pub length: usize,
    blocks: Vec<Block>,
    /// Where each picked level stands, the last first.
    picked: Vec<usize>,
    time: Option<Decimal>,
}

/// Eight bytes of a row.
#[derive(Clone, Copy, Default)]
struct Block {
    /// With a 0 for each digit that may differ.
    pattern: u64,
    /// For each byte, what takes it past 127 if it differs from the pattern by more than it may.
    margins: u64,
    /// The top bit of each byte that is in the row.
    tested: u64,
}

impl Block {
    #[inline(always)]
    fn fits(self, bytes: [u8; BLOCK]) -> bool {
        let differences = u64::from_le_bytes(bytes) ^ self.pattern;
        (differences | differences.wrapping_add(self.margins)) & self.tested == 0
    }
}

/// A number of which only the last few digits are read. A row in which another differs has another shape.
struct Decimal {
    place: Range<usize>,
    /// The digits that are read, and what those before them add.
    tail: Range<usize>,
    head: u64,
    /// What the digits, as a whole number, are divided by. Nothing if they are too many to be exact.
    divisor: Option<f64>,
}

impl Decimal {
    fn at(bytes: &[u8], place: Range<usize>) -> Option<Decimal> {
        let is_negative = bytes[place.clone()].starts_with(b"-");
        let start = place.start + usize::from(is_negative);
        let point = (start..place.end).find(|&at| matches!(bytes[at], b'.' | b',')).unwrap_or(place.end);
        let (whole, fraction) = (start..point, (point + 1).min(place.end)..place.end);
        let all = whole.clone().chain(fraction.clone());
        if whole.is_empty() || !all.clone().all(|at| bytes[at].is_ascii_digit()) {
            return None;
        } else if whole.len() + fraction.len() > EXACT_DIGITS {
            return Some(Decimal { tail: place.clone(), place, head: 0, divisor: None });
        }
        let last = if fraction.is_empty() { whole } else { fraction.clone() };
        let tail = last.end - last.len().min(8)..last.end;
        let head = all.fold(0, |head, at| head * 10 + if at < tail.start { u64::from(bytes[at] - b'0') } else { 0 });
        let power = fraction.fold(if is_negative { -1.0 } else { 1.0 }, |power, _| power * 10.0);
        Some(Decimal { place, tail, head, divisor: Some(power) })
    }

    /// Dividing one exact number by another rounds just as parsing does.
    #[inline(always)]
    fn value(&self, row: &[u8]) -> Option<f64> {
        let Some(divisor) = self.divisor else { return number(&row[self.place.clone()]) };
        let tail = digits::number(*row.get(self.tail.start..)?.first_chunk()?, self.tail.end - self.tail.start);
        Some((self.head + tail) as i64 as f64 / divisor)
    }
}

impl Shape {
    /// That of the first line of `bytes`, if it is a plain row. `picked` has columns.
    pub fn of(bytes: &[u8], layout: &Layout, picked: impl DoubleEndedIterator<Item = usize>) -> Option<Shape> {
        let length = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'))?;
        let ending = [&b"\n"[..], b"\r\n"].into_iter().find(|ending| bytes[length..].starts_with(ending))?;
        let (mut places, mut time, mut start) = (Vec::new(), None, 0);
        for (column, cell) in bytes[..length].split(|&byte| byte == layout.separator).enumerate() {
            let first = start + cell.len() - cell.trim_ascii_start().len();
            match (layout.clock, cell.trim_ascii()) {
                (Clock::Column { index, .. }, cell) if index == column => {
                    time = Some(Decimal::at(bytes, first..first + cell.len())?);
                }
                (_, b"0" | b"1") => {}
                _ => return None,
            }
            places.push(first);
            start += cell.len() + 1;
        }
        if !layout.columns.contains(&places.len()) {
            return None;
        }
        let length = length + ending.len();
        let mut blocks = vec![Block::default(); length.div_ceil(BLOCK)];
        for (at, &byte) in bytes[..length].iter().enumerate() {
            let (least, range) = match byte {
                b'0'..=b'9' if time.as_ref().is_some_and(|time| time.tail.contains(&at)) => (b'0', 9),
                b'0' | b'1' if time.as_ref().is_none_or(|time| !time.place.contains(&at)) => (b'0', 1),
                _ => (byte, 0),
            };
            let (block, shift) = (&mut blocks[at / BLOCK], at % BLOCK * 8);
            block.pattern |= u64::from(least) << shift;
            block.margins |= (127 - range) << shift;
            block.tested |= 0x80 << shift;
        }
        Some(Shape { length, blocks, picked: picked.rev().map(|column| places[column]).collect(), time })
    }

    /// The number in the time column, or else 0, and the levels, if `bytes` start with a row of this shape.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8]) -> Option<(f64, Levels)> {
        for (block, &bytes) in self.blocks.iter().zip(bytes.as_chunks().0.get(..self.blocks.len())?) {
            if !block.fits(bytes) {
                return None;
            }
        }
        let mut levels = 0;
        for &at in &self.picked {
            levels = levels << 1 | Levels::from(bytes[at] & 1);
        }
        Some((if let Some(time) = &self.time { time.value(bytes)? } else { 0.0 }, levels))
    }
}
