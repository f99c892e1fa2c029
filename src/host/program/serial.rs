//! A program's serial input: the lines of `--send`, and those typed in the window.

use std::collections::VecDeque;
use std::fmt::Write;

use super::options::{SentLine, line_bytes};
use crate::engine::session::{Session, TypedLine};
use crate::error::excerpt;
use crate::notice::Notice;
use crate::time::Time;

/// What a shim has room for.
const MOST_BYTES: usize = 256;
/// How soon a program sees what is typed.
const LIVE_POLL: Time = Time::from_ms(20);

/// What the program has yet to take, in the order of time.
pub struct SerialInput {
    lines: VecDeque<SentLine>,
}

impl SerialInput {
    pub fn new(sends: &[SentLine]) -> SerialInput {
        let mut lines: Vec<SentLine> = sends.iter().filter(|line| !line.bytes.is_empty()).cloned().collect();
        lines.sort_by_key(|line| line.at);
        SerialInput { lines: lines.into() }
    }

    /// Answers a shim's `input`, at a time of its own clock.
    pub fn answer(&mut self, session: &mut Session, now: Time) -> String {
        while let Some(TypedLine { text, at }) = session.typed_line() {
            let at = at.unwrap_or(now);
            let bytes = line_bytes(&text);
            if !bytes.is_empty() {
                let place = self.lines.partition_point(|line| line.at <= at);
                self.lines.insert(place, SentLine { bytes, at });
            }
        }
        let Some(line) = self.lines.front_mut().filter(|line| line.at <= now) else {
            let next = self.lines.front().map_or(Time::MAX, |line| line.at);
            let next_hand = if session.is_live() { Some(now + LIVE_POLL) } else { session.next_hand(now) };
            return next_hand.map_or(next, |hand| hand.min(next)).ns().to_string();
        };
        let mut answer = format!("{} ", line.at.ns());
        let count = line.bytes.len().min(MOST_BYTES);
        for byte in line.bytes.drain(..count) {
            let _ = write!(answer, "{byte:02x}");
        }
        if line.bytes.is_empty() {
            self.lines.pop_front();
        }
        answer
    }

    /// Names the first line that a finished run did not take.
    pub fn note_on_unread(&self, end: Time) -> Option<Notice> {
        let SentLine { bytes, at } = self.lines.front()?;
        let text = excerpt(String::from_utf8_lossy(bytes).trim_end());
        let cause = if *at < end { "the program did not read its serial input" } else { "the run ended first" };
        Some(Notice::note(format!("`{text}`, sent at {at}, was not received: {cause}")))
    }
}
