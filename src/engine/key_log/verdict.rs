//! What became of each press and of the scan, in words and as JSON.

use serde_json::{Value, json};

use super::{Gap, KeyLog, Press, is_over};
use crate::engine::Board;
use crate::error::counted;
use crate::notice::{Audience, Notice, Phrase, Setting, phrase};
use crate::time::Time;
use crate::wiring::{KeyWire, LineId};

pub const MISSED: &str = "key-missed";
pub const SCAN_GAP: &str = "key-scan-gap";
pub const SCAN_STOPPED: &str = "key-scan-stopped";
/// Of [`KeyLog::row`].
pub const HEADINGS: [&str; 6] = ["Key", "Down at", "For", "Reads", "Closed", "Verdict"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// It may yet be seen.
    Pending,
    Seen,
    Missed(Miss),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Miss {
    OnNoPin(LineId),
    AlwaysOpen,
    NeverRead,
    BeforeFirstRead(Time),
    InGap(Gap),
    NotReadSince(Time),
    RunEnded,
}

impl KeyLog {
    pub fn verdict(&self, press: &Press, board: &Board, has_ended: bool) -> Verdict {
        let wire = board.wiring().keys[press.key].wire;
        if press.seen.is_some() {
            return Verdict::Seen;
        }
        if !has_ended && !is_over(press, board) {
            return Verdict::Pending;
        }
        let is_open = |line: &LineId| self.joined_lines.as_ref().is_some_and(|joined| !joined.contains(line));
        if let Some(line) = board.wiring().circuit.lines.keys().filter(is_open).find(|&line| wire.is_on(line)) {
            return Verdict::Missed(Miss::OnNoPin(line));
        }
        let is_scan_alive = self.scan.stop(board.now()).is_none() && press.read_before.is_some();
        Verdict::Missed(match (press.read_before, press.read_after) {
            _ if press.up.is_none() && is_scan_alive => Miss::RunEnded,
            _ if press.reads > 0 => Miss::AlwaysOpen,
            (None, None) => Miss::NeverRead,
            (None, Some(first)) => Miss::BeforeFirstRead(first),
            (Some(from), Some(until)) => Miss::InGap(Gap { from, until }),
            (Some(last), None) => Miss::NotReadSince(last),
        })
    }

    fn explain(&self, miss: Miss, press: &Press, board: &Board) -> Phrase {
        let wiring = board.wiring();
        match miss {
            Miss::OnNoPin(line) => {
                let name = &wiring.circuit.lines[line].name;
                phrase!(
                    "its line {name} is on no pin; name one, as in {}",
                    Setting::Pins.example(format!("{name}=PIN"))
                )
            }
            Miss::AlwaysOpen => {
                let cause = match wiring.keys[press.key].wire {
                    KeyWire::Matrix(..) => "the chip's own scan did not report it",
                    _ => "its contact was open each time",
                };
                format!("it was read {}, but {cause}", counted(press.reads as usize, "time")).into()
            }
            Miss::NeverRead if self.scan.first_read.is_none() => "the host has read no key at all".into(),
            Miss::NeverRead => "the host reads other keys, but never this one".into(),
            Miss::BeforeFirstRead(first) => format!("it was first read later, at {}", first.rounded()).into(),
            Miss::InGap(gap) => format!("it fell between two reads that were {} apart", gap.length().rounded()).into(),
            Miss::NotReadSince(last) => format!("it has not been read since {}", last.rounded()).into(),
            Miss::RunEnded => "the run ended before it was found closed".into(),
        }
    }

    /// One cell for each of [`HEADINGS`].
    pub fn row(&self, press: &Press, board: &Board, has_ended: bool, audience: Audience) -> [String; 6] {
        let mut verdict = match (self.verdict(press, board, has_ended), press.seen) {
            (Verdict::Missed(miss), _) => format!("missed: {}", self.explain(miss, press, board).words(audience)),
            (_, None) => "not read yet".to_owned(),
            (_, Some(seen)) => self.describe_answer(press, seen),
        };
        if press.closings > 1 {
            verdict += "; the host saw it bounce";
        }
        let held = match press.up {
            Some(up) if press.is_stretched => format!("{}, stretched", (up - press.down).rounded()),
            Some(up) => (up - press.down).rounded().to_string(),
            None => "still down".to_owned(),
        };
        let id = board.wiring().keys[press.key].id.clone();
        [id, press.down.rounded().to_string(), held, press.reads.to_string(), press.closed_reads.to_string(), verdict]
    }

    fn describe_answer(&self, press: &Press, seen: Time) -> String {
        let how = if self.keys[press.key].is_watched { "seen by an interrupt" } else { "seen" };
        let answer = match press.answered {
            Some(answered) => format!("the display changed after {}", (answered - press.down).rounded()),
            None => "the display did not change".to_owned(),
        };
        format!("{how} after {}; {answer}", (seen - press.down).rounded())
    }

    fn longest_gap(&self, now: Time) -> Gap {
        let open = self.scan.open_gap(now).unwrap_or_default();
        if open.length() > self.scan.longest_gap.length() { open } else { self.scan.longest_gap }
    }

    /// A sentence on the scan.
    pub fn summary(&self, now: Time) -> String {
        let longest = self.longest_gap(now);
        match (self.scan.period(), self.scan.stop(now)) {
            _ if self.has_interrupts() => "Interrupts watch the keys.".to_owned(),
            (_, Some(stop)) => format!("No key has been read since {}.", stop.from.rounded()),
            (Some(period), None) => format!(
                "The keys are read every {}; the longest gap was {}, at {}.",
                period.rounded(),
                self.scan.length_in_words(longest),
                longest.from.rounded()
            ),
            (None, None) if self.scan.first_read.is_some() => "The keys have been read once.".to_owned(),
            (None, None) => "No key has been read.".to_owned(),
        }
    }

    /// Warnings on missed presses and on the scan.
    pub fn faults(&self, board: &Board, has_ended: bool) -> Vec<Notice> {
        let mut faults = Vec::from_iter(self.warning_on_misses(board, has_ended));
        if self.has_interrupts() {
            return faults;
        }
        let stop = self.scan.stop(board.now());
        let longest = if stop.is_some() { self.scan.longest_gap } else { self.longest_gap(board.now()) };
        if longest.is_too_long() {
            let first = self.scan.long_gaps.first().unwrap_or(&longest).from;
            let count = self.scan.long_gap_count.max(1);
            faults.push(Notice::warning(longest.advice("No")).diagnosed(SCAN_GAP, count, first));
        }
        if let Some(stop) = stop {
            let message = format!(
                "No key has been read since {}, so no press can work. Look for a loop that never ends, a wait for \
                 something that never comes, or a comparison of times that fails when the clock wraps.",
                stop.from.rounded()
            );
            faults.push(Notice::warning(message).diagnosed(SCAN_STOPPED, 1, stop.from));
        }
        faults
    }

    fn warning_on_misses(&self, board: &Board, has_ended: bool) -> Option<Notice> {
        let mut misses = self.presses.iter().filter_map(|press| match self.verdict(press, board, has_ended) {
            Verdict::Missed(miss) => Some((press, miss)),
            Verdict::Pending | Verdict::Seen => None,
        });
        let (first, miss) = misses.next()?;
        let cure = if matches!(miss, Miss::InGap(_)) { " Read the keys every 5 to 20 ms." } else { "" };
        let id = &board.wiring().keys[first.key].id;
        let message = phrase!("The press of `{id}` was missed: {}.{cure}", self.explain(miss, first, board));
        Some(Notice::warning(message).diagnosed(MISSED, 1 + misses.count() as u64, first.down))
    }

    /// Adds `presses` and `key_scan` to the state of a run that has ended.
    pub fn add_json(&self, state: &mut Value, board: &Board) {
        let press = |press: &Press| {
            let missed = match self.verdict(press, board, true) {
                Verdict::Missed(miss) => Some(self.explain(miss, press, board).words(Audience::Terminal)),
                Verdict::Pending | Verdict::Seen => None,
            };
            json!({
                "key": board.wiring().keys[press.key].id,
                "down_ns": press.down.ns(),
                "up_ns": press.up.map(Time::ns),
                "reads": press.reads,
                "closed_reads": press.closed_reads,
                "seen_ns": press.seen.map(Time::ns),
                "answered_ns": press.answered.map(Time::ns),
                "missed": missed,
            })
        };
        state["presses"] = self.presses.iter().map(press).collect();
        let period = self.scan.period();
        let longest_gap = period.map(|_| self.scan.at_least_a_period(self.longest_gap(board.now())).ns());
        state["key_scan"] = json!({"period_ns": period.map(Time::ns), "longest_gap_ns": longest_gap});
    }

    /// The presses from one on, as lines whose columns are aligned.
    pub fn table(&self, first: usize, board: &Board) -> Vec<String> {
        let rows = self.presses.iter().skip(first).map(|press| self.row(press, board, true, Audience::Terminal));
        let rows: Vec<[String; 6]> = [HEADINGS.map(str::to_owned)].into_iter().chain(rows).collect();
        let widths: [usize; 6] =
            std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
        let line = |row: &[String; 6]| {
            let cells: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
            cells.trim_end().to_owned()
        };
        if rows.len() > 1 { rows.iter().map(line).collect() } else { Vec::new() }
    }
}

impl Gap {
    /// What it means that a scan has this gap, and the cure. It starts with the word `no`, as that is given.
    pub fn advice(self, no: &str) -> String {
        format!(
            "{no} key was read for {} from {}, so a tap can fall in between and be lost. Replace long delays by a look \
             at the clock, or read the keys from a timer's interrupt.",
            self.length().rounded(),
            self.from.rounded()
        )
    }
}
