//! What is wrong with a panel file, gathered so that all of it is told at once.

use std::collections::HashSet;
use std::ops::Range;

use super::values::Text;
use crate::error::{Error, Result};
use crate::notice::{Level, Notice, Phrase};
use crate::source::Source;

/// More than this, and a file is not a panel with mistakes.
const MOST_PROBLEMS: usize = 100;

/// The code of the warning that a digit lacks a wire for one of its segments.
pub const INCOMPLETE_DIGIT: &str = "incomplete-digit";

/// Errors and warnings. One place has at most one error, and one warning of a code: a formula can be wrong at every dot.
pub struct Problems<'a> {
    source: &'a Source,
    found: Vec<Problem>,
    seen: HashSet<Sameness>,
}

struct Problem {
    notice: Notice,
    span: Range<usize>,
}

/// What makes two problems one. Only warnings have a code.
#[derive(PartialEq, Eq, Hash)]
struct Sameness {
    start: usize,
    code: Option<&'static str>,
}

impl<'a> Problems<'a> {
    pub fn of(source: &'a Source) -> Problems<'a> {
        Problems { source, found: Vec::new(), seen: HashSet::new() }
    }

    pub fn error(&mut self, at: &Text, message: impl Into<Phrase>) {
        let has_room = self.has_room() || !self.any_error();
        if has_room && self.seen.insert(Sameness { start: at.span().start, code: None }) {
            self.found.push(Problem { notice: Notice::error(message), span: at.span() });
        }
    }

    pub fn warn_once(&mut self, at: &Text, code: &'static str, message: impl Into<Phrase>) {
        if self.has_room() && self.seen.insert(Sameness { start: at.span().start, code: Some(code) }) {
            self.warn_each(at, code, message);
        }
    }

    /// For what one place may be told several times, such as once for each digit.
    pub fn warn_each(&mut self, at: &Text, code: &'static str, message: impl Into<Phrase>) {
        if self.has_room() {
            self.found.push(Problem { notice: Notice::warning(message).with_code(code), span: at.span() });
        }
    }

    /// The value, or else nothing and an error at `at`.
    pub fn check<T>(&mut self, at: &Text, result: Result<T, String>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(message) => self.fail(at, message),
        }
    }

    pub fn fail<T>(&mut self, at: &Text, message: impl Into<Phrase>) -> Option<T> {
        self.error(at, message);
        None
    }

    fn has_room(&self) -> bool {
        self.found.len() < MOST_PROBLEMS
    }

    fn any_error(&self) -> bool {
        self.found.iter().any(|problem| problem.notice.level == Level::Error)
    }

    /// The errors, for a file that has been given up on.
    pub fn into_error(self, otherwise: &str) -> Error {
        let source = self.source;
        self.finish().err().unwrap_or_else(|| source.error(0..0, otherwise))
    }

    /// The warnings or, if there is an error, everything as one.
    pub fn finish(mut self) -> Result<Vec<Notice>> {
        let has_failed = self.any_error();
        self.found.sort_by_key(|problem| (problem.notice.level != Level::Error, problem.span.start));
        let notices = self.found.into_iter().map(|problem| problem.notice.at(self.source.place(problem.span)));
        let notices: Vec<Notice> = notices.collect();
        if has_failed { Error::of_all(notices).map_or(Ok(Vec::new()), Err) } else { Ok(notices) }
    }
}
