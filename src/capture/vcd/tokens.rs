//! Splits a stream at white space, and knows the line and column of the latest word.

use std::io::{self, Read};
use std::ops::Range;

/// Also the longest word.
const BUFFER_BYTES: usize = 256 << 10;

/// Quickest for a line feed.
#[inline(always)]
pub fn is_space(byte: u8) -> bool {
    byte == b'\n' || byte.is_ascii_whitespace()
}

pub struct Tokens<R> {
    reader: R,
    buffer: Vec<u8>,
    filled: usize,
    word: Range<usize>,
    ended: bool,
    /// The line breaks, and the bytes after the last of them, that have left the buffer.
    passed: (usize, usize),
}

impl<R: Read> Tokens<R> {
    pub fn new(reader: R) -> Tokens<R> {
        Tokens { reader, buffer: vec![0; BUFFER_BYTES], filled: 0, word: 0..0, ended: false, passed: (0, 0) }
    }

    /// Moves to the next word, if there is one.
    #[inline]
    pub fn advance(&mut self) -> io::Result<bool> {
        loop {
            let bytes = &self.buffer[..self.filled];
            let mut start = self.word.end;
            while bytes.get(start).is_some_and(|byte| byte.is_ascii_whitespace()) {
                start += 1;
            }
            let end = bytes[start..].iter().position(u8::is_ascii_whitespace).map(|length| start + length);
            if end.is_some() || self.ended {
                self.word = start..end.unwrap_or(self.filled);
                return Ok(!self.word.is_empty());
            }
            self.refill(start)?;
        }
    }

    #[inline]
    pub fn word(&self) -> &[u8] {
        &self.buffer[self.word.clone()]
    }

    /// What has been read beyond the word.
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.word.end..self.filled]
    }

    pub fn skip(&mut self, length: usize) {
        self.word = self.word.end + length..self.word.end + length;
    }

    /// Whether the stream ends inside or right after this word, which may then be cut short.
    #[inline]
    pub fn at_cut(&self) -> bool {
        self.word.end == self.filled
    }

    /// The line and the column, from 1.
    pub fn place(&self) -> (usize, usize) {
        let (lines, column) = self.passed_up_to(self.word.start);
        (lines + 1, column + 1)
    }

    fn passed_up_to(&self, end: usize) -> (usize, usize) {
        let bytes = &self.buffer[..end];
        let column = bytes.iter().rposition(|&byte| byte == b'\n').map_or(self.passed.1 + end, |at| end - at - 1);
        (self.passed.0 + memchr::memchr_iter(b'\n', bytes).count(), column)
    }

    #[cold]
    fn refill(&mut self, keep_from: usize) -> io::Result<()> {
        self.passed = self.passed_up_to(keep_from);
        self.buffer.copy_within(keep_from..self.filled, 0);
        self.filled -= keep_from;
        self.word = 0..0;
        if self.filled == BUFFER_BYTES {
            return Err(io::Error::other(format!("a word is over the limit of {BUFFER_BYTES} bytes")));
        }
        let length = self.reader.read(&mut self.buffer[self.filled..])?;
        self.filled += length;
        self.ended = length == 0;
        Ok(())
    }
}
