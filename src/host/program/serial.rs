//! A program's serial input: the lines of `--send`, and those typed in the window.

use std::collections::VecDeque;
use std::fmt::Write;

use super::options::{SentLine, line_bytes};
use crate::engine::session::Session;
use crate::error::excerpt;
use crate::time::Time;

/// What a shim has room for.
const MOST_BYTES: usize = 256;
/// How soon a program sees what is typed.
const LIVE_POLL: Time = Time::from_ms(20);

/// What the program has yet to take, in the order of time.
pub struct SerialInput(VecDeque<(Time, Vec<u8>)>);

impl SerialInput {
    pub fn new(sends: &[SentLine]) -> SerialInput {
        let mut lines: Vec<_> = sends.iter().map(|line| (line.at, line.bytes.clone())).collect();
        lines.retain(|line| !line.1.is_empty());
        lines.sort_by_key(|line| line.0);
        SerialInput(lines.into())
    }

    /// Answers a shim's `input`, at a time of its own clock.
    pub fn answer(&mut self, session: &mut Session, now: Time) -> String {
        while let Some(text) = session.console.typed_line() {
            let bytes = line_bytes(&text);
            if !bytes.is_empty() {
                self.0.insert(self.0.partition_point(|line| line.0 <= now), (now, bytes));
            }
        }
        let Some((sent, bytes)) = self.0.front_mut().filter(|line| line.0 <= now) else {
            let next = self.0.front().map_or(Time::MAX, |line| line.0);
            return if session.is_live() { next.min(now + LIVE_POLL) } else { next }.ns().to_string();
        };
        let mut answer = format!("{} ", sent.ns());
        for byte in bytes.drain(..bytes.len().min(MOST_BYTES)) {
            let _ = write!(answer, "{byte:02x}");
        }
        self.0.pop_front_if(|line| line.1.is_empty());
        answer
    }

    /// A remark on the first line that a finished run did not take.
    pub fn unread(&self, end: Time) -> Option<String> {
        let (at, bytes) = self.0.front()?;
        let cause = if *at < end { "the program did not read its serial input" } else { "the run ended first" };
        Some(format!(
            "note: `{}`, sent at {at}, was not received: {cause}",
            excerpt(String::from_utf8_lossy(bytes).trim_end())
        ))
    }
}
