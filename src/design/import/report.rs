//! What an import has to say: all that is wrong at once, or else a summary of what it assumed.

use std::path::Path;

use super::files::cell::{Cell, CellPlace};
use super::summary::{Line, Summary, Topic};
use crate::error::{Error, Result, excerpt};
use crate::notice::{Notice, Phrase, Place, phrase};
use crate::source::Source;

const MOST_FAULTS: usize = 20;
const MOST_LISTED: usize = 12;
const MOST_CELLS_LISTED: usize = 64;

pub struct Report<'a> {
    path: &'a Path,
    source: Option<&'a Source>,
    faults: Vec<Notice>,
    possible_causes: Vec<Notice>,
    lines: Vec<Line>,
    passed_over: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(path: &'a Path, source: Option<&'a Source>) -> Report<'a> {
        Report {
            path,
            source,
            faults: Vec::new(),
            possible_causes: Vec::new(),
            lines: Vec::new(),
            passed_over: Vec::new(),
        }
    }

    pub fn about_file(&self, cause: impl Into<Phrase>) -> Error {
        Error::in_file(self.path, cause)
    }

    pub fn fault(&mut self, cell: &Cell, message: impl Into<Phrase>) {
        if self.faults.len() > MOST_FAULTS {
            return;
        }
        let quote = self.source.zip(cell.offset).map(|(source, offset)| source.place(offset..offset + cell.text.len()));
        let message: Phrase = message.into();
        let message = match &cell.place {
            CellPlace::Nowhere => message,
            // The quote shows the line.
            CellPlace::Line(_) if quote.is_some() => message,
            place => phrase!("{place}: {}", message),
        };
        self.faults.push(Notice::error(message).at(quote.unwrap_or_else(|| Place::file(self.path))));
    }

    /// A fault of the flags, or of the file as a whole.
    pub fn refuse(&mut self, message: impl Into<Phrase>) {
        self.fault(&Cell::default(), message);
    }

    /// A line of the summary. It should name the flag that changes it.
    pub fn say(&mut self, topic: Topic, text: impl Into<Phrase>) {
        self.lines.push(Line { topic, text: text.into() });
    }

    /// A line of the summary that may also explain a fault, and so follows any.
    pub fn suspect(&mut self, doubt: &str) {
        self.say(Topic::Check, doubt);
        self.possible_causes.push(Notice::note(doubt));
    }

    /// Takes back what a later step knows better.
    pub fn unsay(&mut self, topic: Topic) {
        self.lines.retain(|line| line.topic != topic);
    }

    pub fn pass_over(&mut self, what: String) {
        if !self.passed_over.contains(&what) {
            self.passed_over.push(what);
        }
    }

    pub fn check(&self) -> Result<()> {
        let mut faults = self.faults.clone();
        if faults.len() > MOST_FAULTS {
            faults[MOST_FAULTS] = Notice::error("and perhaps more");
        }
        if faults.is_empty() {
            return Ok(());
        }
        Error::of_all([faults, self.possible_causes.clone()].concat()).map_or(Ok(()), Err)
    }

    pub fn summary(mut self) -> Summary {
        if !self.passed_over.is_empty() {
            self.say(Topic::PassedOver, first_few(&self.passed_over));
        }
        Summary { path: self.path.to_owned(), lines: self.lines }
    }
}

/// With commas, and only a count of the rest.
pub fn first_few(names: &[impl AsRef<str>]) -> String {
    up_to(MOST_LISTED, names)
}

/// Far more of them, since each may be a cell that was misread.
pub fn all(names: &[impl AsRef<str>]) -> String {
    up_to(MOST_CELLS_LISTED, &names.iter().map(|name| excerpt(name.as_ref())).collect::<Vec<_>>())
}

fn up_to(most: usize, names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(AsRef::as_ref).collect();
    let rest = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    shown.join(", ") + rest.as_str()
}
