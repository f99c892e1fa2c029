//! Which frames the log shows, and on which rows. It is built a little in each frame of the window.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::time::{Duration, Instant};

use super::folding::{Folding, Row};
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::wiring::Wiring;

/// The words of the filter field, in lower case.
#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    words: Vec<String>,
}

impl Filter {
    pub fn new(text: &str) -> Filter {
        Filter { words: text.to_lowercase().split_whitespace().map(str::to_owned).collect() }
    }

    /// Every word must be there, and none that has a `-` in front. `fault` finds the faulty frames.
    pub fn passes(&self, frame: &Frame, wiring: &Wiring) -> bool {
        if self.words.is_empty() {
            return true;
        }
        let mut text = frame.lines(wiring).join("; ").to_lowercase();
        if frame.faulty {
            text.push_str(" fault");
        }
        self.words.iter().all(|word| match word.strip_prefix('-') {
            Some(unwanted) => unwanted.is_empty() || !text.contains(unwanted),
            None => text.contains(word),
        })
    }
}

/// What decides the rows.
#[derive(Clone, Default, PartialEq)]
pub struct Query {
    pub filter: Filter,
    pub folds: bool,
    /// Tells one reading of a capture from another.
    pub reading: u32,
}

impl Query {
    pub fn filters(&self) -> bool {
        !self.filter.words.is_empty()
    }
}

/// Its items are the frames that pass the filter.
#[derive(Default)]
pub struct Index {
    pub query: Query,
    folding: Folding,
    /// With a filter, the frame numbers of the latest items.
    matches: VecDeque<u64>,
    next_frame: u64,
}

fn digest(frame: &Frame) -> u64 {
    let mut hasher = DefaultHasher::new();
    (&frame.words, frame.chip, frame.leftover_bits, frame.faulty).hash(&mut hasher);
    hasher.finish()
}

impl Index {
    pub fn new(query: Query) -> Index {
        Index { query, ..Index::default() }
    }

    /// Takes in the history's new frames, for `budget` at most.
    pub fn extend(&mut self, history: &History, wiring: &Wiring, budget: Duration) {
        const FRAMES_PER_CLOCK_CHECK: u64 = 64;
        let started = Instant::now();
        let held = history.frame_numbers();
        if !self.query.filters() {
            // Without a filter, items are numbered as the frames are.
            let unfolded_until = if self.query.folds { held.start } else { held.end };
            if unfolded_until > self.next_frame {
                self.folding.push_plain(unfolded_until - self.next_frame);
                self.next_frame = unfolded_until;
            }
        }
        self.next_frame = self.next_frame.max(held.start);
        while let Some(frame) = history.frame(self.next_frame) {
            if self.query.filter.passes(&frame, wiring) {
                self.push(self.next_frame, &frame);
            }
            self.next_frame += 1;
            if self.next_frame.is_multiple_of(FRAMES_PER_CLOCK_CHECK) && started.elapsed() >= budget {
                break;
            }
        }
        self.forget_before(held.start);
    }

    /// Whether the history has frames that it has yet to take in.
    pub fn is_behind(&self, history: &History) -> bool {
        self.next_frame < history.frame_numbers().end
    }

    fn push(&mut self, number: u64, frame: &Frame) {
        if self.query.filters() {
            self.matches.push_back(number);
        }
        if self.query.folds {
            self.folding.push(digest(frame));
        } else {
            self.folding.push_plain(1);
        }
    }

    fn forget_before(&mut self, frame: u64) {
        let gone = self.matches.partition_point(|&number| number < frame);
        self.matches.drain(..gone);
        let first_item = if self.query.filters() { self.first_match() } else { frame };
        self.folding.forget_before(first_item);
    }

    /// The item that `matches` begins with.
    fn first_match(&self) -> u64 {
        self.folding.count() - self.matches.len() as u64
    }

    pub fn match_count(&self) -> usize {
        self.matches.len()
    }

    pub fn rows(&self) -> Range<u64> {
        self.folding.rows()
    }

    pub fn row(&self, row: u64) -> Option<Row> {
        self.folding.row(row)
    }

    /// The number of a row's first frame.
    pub fn frame_of(&self, row: Row) -> Option<u64> {
        if !self.query.filters() {
            return Some(row.item);
        }
        let index = row.item.checked_sub(self.first_match())?;
        self.matches.get(index as usize).copied()
    }

    /// The row of a frame, or of the last one before it that passes the filter.
    pub fn row_near(&self, frame: u64) -> Option<u64> {
        if !self.query.filters() {
            return self.folding.row_of(frame);
        }
        let items_so_far = self.first_match() + self.matches.partition_point(|&number| number <= frame) as u64;
        self.folding.row_of(items_so_far.checked_sub(1)?)
    }
}
