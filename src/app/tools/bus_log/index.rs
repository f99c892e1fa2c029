//! Which frames the log shows, and on which rows. It is built a little in each frame of the window.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use super::folding::Folding;
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::wiring::Wiring;

/// What decides the rows.
#[derive(Clone, Default, PartialEq)]
pub struct Query {
    /// In lower case.
    words: Vec<String>,
    folds: bool,
    /// Tells one reading of a capture from another.
    reading: u32,
}

impl Query {
    pub fn new(filter: &str, folds: bool, reading: u32) -> Query {
        Query { words: filter.to_lowercase().split_whitespace().map(str::to_owned).collect(), folds, reading }
    }

    pub fn filters(&self) -> bool {
        !self.words.is_empty()
    }

    /// Every word must be there, and none that has a `-` in front. `fault` finds the faulty frames.
    pub fn passes(&self, frame: &Frame, wiring: &Wiring) -> bool {
        if !self.filters() {
            return true;
        }
        let text = frame.lines(wiring).join("; ").to_lowercase() + if frame.faulty { " fault" } else { "" };
        self.words.iter().all(|word| match word.strip_prefix('-') {
            Some(unwanted) => unwanted.is_empty() || !text.contains(unwanted),
            None => text.contains(word),
        })
    }
}

/// Its items are the frames that pass the filter.
#[derive(Default)]
pub struct Index {
    pub query: Query,
    pub folding: Folding,
    /// With a filter, the numbers of the latest items.
    matches: VecDeque<u64>,
    /// The frame that comes next.
    searched: u64,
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

    /// Works for `budget` at most. Says whether there is more to do.
    pub fn extend(&mut self, history: &History, wiring: &Wiring, budget: Duration) -> bool {
        const BATCH: u64 = 64;
        let (held, started) = (history.frame_numbers(), Instant::now());
        if !self.query.filters() {
            // Without a filter, items are numbered as the frames are.
            let unfolded_until = if self.query.folds { held.start } else { held.end };
            if unfolded_until > self.searched {
                self.folding.push_plain(unfolded_until - self.searched);
                self.searched = unfolded_until;
            }
        }
        self.searched = self.searched.max(held.start);
        while let Some(frame) = history.frame(self.searched) {
            if self.query.passes(&frame, wiring) {
                self.matches.extend(self.query.filters().then_some(self.searched));
                if self.query.folds { self.folding.push(digest(&frame)) } else { self.folding.push_plain(1) }
            }
            self.searched += 1;
            if self.searched.is_multiple_of(BATCH) && started.elapsed() >= budget {
                break;
            }
        }
        self.matches.drain(..self.matches.partition_point(|&number| number < held.start));
        self.folding.forget_before(if self.query.filters() { self.first_match() } else { held.start });
        self.searched < held.end
    }

    fn first_match(&self) -> u64 {
        self.folding.count() - self.matches.len() as u64
    }

    pub fn match_count(&self) -> usize {
        self.matches.len()
    }

    pub fn frame_of(&self, item: u64) -> Option<u64> {
        if self.query.filters() {
            self.matches.get(item.checked_sub(self.first_match())? as usize).copied()
        } else {
            Some(item)
        }
    }

    /// The row of a frame, or of the last one before it that passes the filter.
    pub fn row_near(&self, frame: u64) -> Option<u64> {
        let passed = || self.first_match() + self.matches.partition_point(|&number| number <= frame) as u64;
        self.folding.row_of(if self.query.filters() { passed().checked_sub(1)? } else { frame })
    }
}
