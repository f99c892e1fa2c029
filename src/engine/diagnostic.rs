//! A fault as users and programs get it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::notice::{Audience, Level, Notice, Tally, diagnostic_line};
use crate::time::Time;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing, and often meant.
    Note,
    /// Likely to go wrong on real hardware.
    Warning,
}

/// One kind of fault on one chip, with its repeats counted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A fixed name, such as `clock-too-fast`.
    pub code: String,
    /// Whether it is a warning or a note.
    pub severity: Severity,
    /// The chip's id, unless the fault is in a capture as a whole.
    pub chip: Option<String>,
    /// How often it happened.
    pub count: u64,
    /// When it first happened, in emulated nanoseconds.
    pub first_ns: u64,
    /// What happened, the limit, and the usual cure.
    pub message: String,
}

impl Diagnostic {
    /// Those of the notices that are faults of a run.
    pub(crate) fn all_of(notices: &[Notice]) -> Vec<Diagnostic> {
        notices.iter().filter_map(Diagnostic::of).collect()
    }

    fn of(notice: &Notice) -> Option<Diagnostic> {
        let Tally { count, first } = notice.tally?;
        Some(Diagnostic {
            code: notice.code?.to_owned(),
            severity: if notice.level == Level::Note { Severity::Note } else { Severity::Warning },
            chip: notice.place.chip().map(str::to_owned),
            count,
            first_ns: first.ns(),
            message: notice.message.words(Audience::Terminal),
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.severity == Severity::Warning { "warning" } else { "note" };
        let tally = Tally { count: self.count, first: Time::from_ns(self.first_ns) };
        f.write_str(&diagnostic_line(severity, &self.code, self.chip.as_deref(), &self.message, tally))
    }
}
