//! What an import has to say: all that is wrong at once, or else a summary of what it assumed.

use std::fmt::Display;
use std::path::Path;

use super::files::cell::Cell;
use crate::error::{Error, Result, excerpt};
use crate::notice::Notice;
use crate::source::Source;

const MOST_FAULTS: usize = 20;
const MOST_LISTED: usize = 12;
const TOPIC_WIDTH: usize = 13;

pub struct Report<'a> {
    path: &'a Path,
    source: Option<&'a Source>,
    faults: Vec<Notice>,
    possible_causes: Vec<Notice>,
    lines: Vec<(&'static str, String)>,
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

    pub fn about_file(&self, cause: impl Display) -> Error {
        Error::in_file(self.path, cause)
    }

    pub fn fault(&mut self, cell: &Cell, message: &str) {
        if self.faults.len() > MOST_FAULTS {
            return;
        }
        let placed = if cell.place.is_empty() { message.to_owned() } else { format!("{}: {message}", cell.place) };
        let error = match self.source.zip(cell.offset) {
            Some((source, offset)) if cell.place.starts_with("line") => {
                source.error(offset..offset + cell.text.len(), message)
            }
            Some((source, offset)) => source.error(offset..offset + cell.text.len(), &placed),
            None => self.about_file(placed),
        };
        self.faults.extend_from_slice(error.notices());
    }

    /// A fault of the flags, or of the file as a whole.
    pub fn refuse(&mut self, message: &str) {
        self.fault(&Cell::default(), message);
    }

    /// A line of the summary. It should name the flag that changes it.
    pub fn say(&mut self, topic: &'static str, text: String) {
        self.lines.push((topic, text));
    }

    /// A line of the summary that may also explain a fault, and so follows any.
    pub fn suspect(&mut self, doubt: &str) {
        self.say("CHECK", doubt.to_owned());
        self.possible_causes.push(Notice::note(doubt));
    }

    /// Takes back what a later step knows better.
    pub fn unsay(&mut self, topic: &str) {
        self.lines.retain(|line| line.0 != topic);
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

    pub fn summary(mut self) -> String {
        if !self.passed_over.is_empty() {
            self.lines.push(("passed over", first_few(&self.passed_over)));
        }
        let mut text = format!("{} was read so:", self.path.display());
        for (index, (topic, line)) in self.lines.iter().enumerate() {
            let is_repeat = index > 0 && self.lines[index - 1].0 == *topic;
            text += &format!("\n  {:TOPIC_WIDTH$}{line}", if is_repeat { "" } else { topic });
        }
        text
    }
}

/// With commas, and only a count of the rest.
pub fn first_few(names: &[impl AsRef<str>]) -> String {
    up_to(MOST_LISTED, names)
}

/// Far more of them, since each may be a cell that was misread.
pub fn all(names: &[impl AsRef<str>]) -> String {
    up_to(64, &names.iter().map(|name| excerpt(name.as_ref())).collect::<Vec<_>>())
}

fn up_to(most: usize, names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(AsRef::as_ref).collect();
    let rest = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    shown.join(", ") + rest.as_str()
}
