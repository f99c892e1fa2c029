//! What is wrong with a panel file, gathered so that all of it is told at once.

use std::collections::HashSet;
use std::ops::Range;

use super::values::Text;
use crate::error::{Error, Result};
use crate::notice::{Level, Notice};
use crate::source::Source;

/// More than this, and a file is not a panel with mistakes.
const MOST_PROBLEMS: usize = 100;

/// Errors and warnings, at most one for each place: a formula can be wrong at every dot.
pub struct Problems<'a> {
    source: &'a Source,
    found: Vec<(Range<usize>, bool, String)>,
    seen: HashSet<(usize, bool, Option<String>)>,
}

impl<'a> Problems<'a> {
    pub fn of(source: &'a Source) -> Problems<'a> {
        Problems { source, found: Vec::new(), seen: HashSet::new() }
    }

    /// Each in a few words, with the byte of the file that it is about.
    #[cfg(feature = "app")]
    pub fn places(&self) -> Vec<(usize, String)> {
        self.found.iter().map(|(span, _, message)| (span.start, message.clone())).collect()
    }

    pub fn error(&mut self, at: &Text, message: impl Into<String>) {
        self.add(at, true, None, message.into());
    }

    /// `topic` lets one place have warnings of several kinds.
    pub fn warn(&mut self, at: &Text, topic: &str, message: String) {
        self.add(at, false, Some(topic.to_owned()), message);
    }

    /// The value, or else nothing and an error at `at`.
    pub fn check<T>(&mut self, at: &Text, result: Result<T, String>) -> Option<T> {
        result.map_err(|message| self.error(at, message)).ok()
    }

    pub fn fail<T>(&mut self, at: &Text, message: impl Into<String>) -> Option<T> {
        self.error(at, message);
        None
    }

    fn add(&mut self, at: &Text, fatal: bool, topic: Option<String>, message: String) {
        let span = at.span();
        let room = self.found.len() < MOST_PROBLEMS || (fatal && !self.any_error());
        if room && self.seen.insert((span.start, fatal, topic)) {
            self.found.push((span, fatal, message));
        }
    }

    fn any_error(&self) -> bool {
        self.found.iter().any(|problem| problem.1)
    }

    /// The errors, for a file that has been given up on.
    pub fn into_error(self, otherwise: &str) -> Error {
        let source = self.source;
        self.finish().err().unwrap_or_else(|| source.error(0..0, otherwise))
    }

    /// The warnings or, if there is an error, everything as one.
    pub fn finish(mut self) -> Result<Vec<Notice>> {
        self.found.sort_by_key(|(span, fatal, _)| (!fatal, span.start));
        let notices = self.found.iter().map(|(span, fatal, message)| {
            let level = if *fatal { Level::Error } else { Level::Warning };
            Notice::new(level, message).at(self.source.place(span.clone()))
        });
        let notices: Vec<Notice> = notices.collect();
        if self.any_error() { Error::of_all(notices).map_or(Ok(Vec::new()), Err) } else { Ok(notices) }
    }
}
