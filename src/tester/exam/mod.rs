//! Examines a host's key scanning with no test written, by comparing runs that should agree.
//!
//! The `survey` finds out when the host is ready, and in which state each key does something. Each check then has a
//! file of its own. A warning must never be false, so it needs control runs that agree among themselves.

mod bounce;
mod compare;
mod examiner;
mod ghosts;
mod repeat;
mod scanning;
mod start_up;
mod survey;
mod taps;
mod wrap;

use std::time::{Duration, Instant};

use examiner::Examiner;
use survey::Survey;

use super::{Testbed, Trial};
use crate::error::Error;
use crate::host::Failure;
use crate::notice::{Level, Notice};

/// A fault or a note, and the run that shows it.
#[derive(Clone)]
pub struct Finding {
    pub notice: Notice,
    pub trial: Trial,
}

/// What one check has to say.
#[derive(Clone, Default)]
pub struct Verdict {
    pub summary: String,
    pub findings: Vec<Finding>,
    /// It does not apply to this host or this panel, as the summary says.
    pub is_skipped: bool,
}

impl Verdict {
    fn new(summary: impl Into<String>, findings: impl IntoIterator<Item = Finding>) -> Verdict {
        Verdict { summary: summary.into(), findings: findings.into_iter().collect(), is_skipped: false }
    }

    fn skipped(reason: &str) -> Verdict {
        Verdict { is_skipped: true, ..Verdict::new(format!("not examined, since {reason}"), []) }
    }

    pub fn has_failed(&self) -> bool {
        self.findings.iter().any(|finding| matches!(finding.notice.level, Level::Warning | Level::Error))
    }
}

#[derive(Clone)]
pub struct Check {
    pub title: &'static str,
    pub verdict: Verdict,
    pub took: Duration,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub title: &'static str,
    pub share_done: f32,
    pub runs: usize,
}

/// Why the examination cannot go on.
enum Stop {
    /// The host failed in this trial.
    Failed(Error, Box<Trial>),
    Other(Failure),
}

type Checker = fn(&Examiner<'_>, &Survey) -> Result<Verdict, Stop>;

const SURVEY: &str = "Each key";
const CHECKS: [(&str, Checker); 10] = [
    (SURVEY, survey::check),
    ("Wires", start_up::check_wires),
    ("Scan", scanning::check),
    ("Quick taps", taps::check),
    ("Bounce", bounce::check),
    ("Three keys", ghosts::check),
    ("Held keys", repeat::check),
    ("Clock wrap", wrap::check),
    ("Stuck key", start_up::check_stuck_keys),
    ("Faster pins", start_up::check_faster_pins),
];
/// The survey takes about as long as this many checks.
const SURVEY_WEIGHT: usize = 2;

/// `show` hears of the progress after each run, on any thread.
pub fn examine(testbed: &Testbed, show: &(dyn Fn(Progress) + Sync)) -> Result<Vec<Check>, Failure> {
    if testbed.panel.keys.is_empty() {
        return Err(Error::in_file(&testbed.panel.address(), "this panel has no keys to examine").into());
    }
    let mut examiner = Examiner::new(testbed, show);
    let mut checks = Vec::new();
    let mut started = Instant::now();
    examiner.begin(SURVEY, 0.0);
    let survey = match Survey::take(&mut examiner) {
        Ok(survey) => survey,
        Err(stop) => return Ok(vec![Check { title: SURVEY, verdict: verdict_on(stop)?, took: started.elapsed() }]),
    };
    for (index, (title, check)) in CHECKS.into_iter().enumerate() {
        examiner.begin(title, (index + SURVEY_WEIGHT) as f32 / (CHECKS.len() + SURVEY_WEIGHT) as f32);
        let verdict = check(&examiner, &survey).or_else(verdict_on)?;
        checks.push(Check { title, verdict, took: started.elapsed() });
        started = Instant::now();
    }
    Ok(checks)
}

fn verdict_on(stop: Stop) -> Result<Verdict, Failure> {
    match stop {
        Stop::Failed(error, trial) => {
            let mut message = error.reason();
            for more in &error.notices()[1..] {
                message.push(more.as_next_line());
            }
            Ok(Verdict::new("the host failed", [Finding { notice: Notice::error(message), trial: *trial }]))
        }
        Stop::Other(failure) => Err(failure),
    }
}
