//! A run's output: the lines that the host printed, and the notices between them.

use std::collections::VecDeque;

use crate::notice::{Audience, Notice};
use crate::time::Time;

const MOST_ENTRIES: usize = 5000;

#[derive(PartialEq)]
pub struct Entry {
    /// A notice is put into words once, and not in each frame that shows it.
    pub text: String,
    /// `None` for a line of the host's own.
    pub notice: Option<Notice>,
    /// When the host printed it.
    pub at: Option<Time>,
}

impl Entry {
    pub fn printed(at: Time, line: String) -> Entry {
        Entry { text: line, notice: None, at: Some(at) }
    }

    pub fn told(notice: Notice) -> Entry {
        Entry { text: notice.words(Audience::Window), notice: Some(notice), at: None }
    }

    fn has_code(&self, code: &str) -> bool {
        self.notice.as_ref().is_some_and(|notice| notice.has_code(code))
    }
}

#[derive(Default)]
pub struct Transcript {
    entries: VecDeque<Entry>,
}

impl Transcript {
    /// When it is full, the oldest entry goes.
    pub fn push(&mut self, entry: Entry) {
        if self.entries.len() == MOST_ENTRIES {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
    }

    /// The oldest first.
    pub fn entries(&self) -> &VecDeque<Entry> {
        &self.entries
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn has_code(&self, code: &str) -> bool {
        self.entries.iter().any(|entry| entry.has_code(code))
    }

    /// Takes back the notices that have this code.
    pub fn withdraw(&mut self, code: &str) {
        self.entries.retain(|entry| !entry.has_code(code));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hosts_line_is_never_taken_for_a_notice_with_the_same_words() {
        let mut transcript = Transcript::default();
        transcript.push(Entry::printed(Time::ZERO, "note: stale".to_owned()));
        assert!(!transcript.has_code("stale"));
        transcript.push(Entry::told(Notice::note("stale").with_code("stale")));
        assert!(transcript.has_code("stale"));
        assert_eq!(transcript.entries()[1].text, "note: stale");
        transcript.withdraw("stale");
        assert!(transcript.entries().len() == 1 && transcript.entries()[0].notice.is_none());
    }
}
