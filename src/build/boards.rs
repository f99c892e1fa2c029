//! Chooses the board that a sketch is built for, and says which it was.

use super::complaint::Complaint;
use super::desktop::Desktop;
use super::family::{Family, PLAIN};
use super::shelf::Preference;
use super::sketch::Sketch;
use super::{native_core, real_core, verdict};
use crate::engine::session::Session;
use crate::error::Error;
use crate::host::Failure;
use crate::host::program::options::AvrBoard;
use crate::host::program::{Launch, firmware};

#[derive(Clone, Copy, PartialEq)]
enum Candidate {
    Native(&'static Family),
    Real(AvrBoard),
}

impl Candidate {
    /// What follows "it does not compile".
    fn phrase(self) -> String {
        match self {
            Candidate::Native(family) if *family == PLAIN => String::new(),
            Candidate::Native(family) => format!(" as {}", family.title),
            Candidate::Real(board) => format!(" for an {}", board.title()),
        }
    }
}

/// One board after another, until the sketch builds.
struct Trials<'a> {
    sketch: &'a Sketch<'a>,
    session: &'a mut Session,
    desktop: Option<Desktop>,
    failures: Vec<(Candidate, Complaint)>,
    /// Why no AVR board can be tried.
    missing_tools: Option<Error>,
}

pub fn launch(sketch: &Sketch<'_>, session: &mut Session) -> Result<Launch, Failure> {
    let mut trials = Trials { sketch, session, desktop: None, failures: Vec::new(), missing_tools: None };
    match trials.find()? {
        Some(launch) => Ok(launch),
        None => Err(trials.error().into()),
    }
}

impl Trials<'_> {
    fn find(&mut self) -> Result<Option<Launch>, Failure> {
        let (project, platformio) = (self.sketch.project, self.sketch.project.platformio.as_ref());
        let defined = project.flags().iter().rev().find_map(|flag| Family::defined_by(&flag.to_string_lossy()));
        if let Some(stated) = project.options.board.map(Candidate::Real).or(defined.map(Candidate::Native)) {
            return self.first_of([stated]);
        }
        if let Some(board) = platformio.and_then(|ini| ini.avr_board()) {
            if self.has_avr_tools()? {
                return self.first_of([Candidate::Real(board)]);
            }
            self.missing_tools.iter().for_each(|missing| self.session.remark(&format!("note: {}", cause_of(missing))));
        }
        let platform = platformio.and_then(|ini| Family::of_platform(&ini.setting("platform")));
        if let Some(family) = platform.filter(|family| !family.is_avr()) {
            return self.first_of([family, &PLAIN].map(Candidate::Native));
        }
        match self.first_of([Candidate::Native(&PLAIN)])? {
            Some(launch) => Ok(Some(launch)),
            None => self.fall_back(),
        }
    }

    /// The family whose header is missing. Or else an Uno, a Mega, and each family that the sketch seems to be for.
    fn fall_back(&mut self) -> Result<Option<Launch>, Failure> {
        let needed = self.failures[0].1.missing_header().map(|header| self.sketch.families_with(header));
        if let Some(families) = needed.filter(|families| !families.is_empty()) {
            return self.first_of(families.into_iter().map(Candidate::Native));
        }
        if self.has_avr_tools()? {
            if let Some(launch) = self.first_of([Candidate::Real(AvrBoard::Uno)])? {
                return Ok(Some(launch));
            }
            // A Mega has more memory, ports and registers, and no more headers.
            let may_need_more = self.failures[1].1.missing_header().is_none();
            if let Some(launch) = self.first_of(may_need_more.then_some(Candidate::Real(AvrBoard::Mega)))? {
                return Ok(Some(launch));
            }
        }
        self.first_of(self.sketch.suggested_families().into_iter().map(Candidate::Native))
    }

    fn has_avr_tools(&mut self) -> Result<bool, Failure> {
        match real_core::check_tools(self.session) {
            Err(Failure::Unusable(missing)) => self.missing_tools = Some(missing),
            other => other?,
        }
        Ok(self.missing_tools.is_none())
    }

    fn first_of(&mut self, candidates: impl IntoIterator<Item = Candidate>) -> Result<Option<Launch>, Failure> {
        for candidate in candidates {
            let attempt = match candidate {
                Candidate::Real(board) => real_core::attempt(self.sketch, board, self.session)?,
                Candidate::Native(family) => self.attempt_native(family)?,
            };
            match attempt {
                Ok(launch) => {
                    self.announce(candidate);
                    return Ok(Some(launch));
                }
                Err(complaint) => self.failures.push((candidate, complaint)),
            }
        }
        Ok(None)
    }

    /// The user's own copy of a library may be a mock that works here, or the real one, which needs the real chip.
    fn attempt_native(&mut self, family: &'static Family) -> Result<super::Attempt, Failure> {
        let desktop = match &mut self.desktop {
            Some(desktop) => desktop,
            absent => absent.insert(Desktop::find(true)?),
        };
        let attempt = native_core::attempt(self.sketch, desktop, family, Preference::Own, self.session)?;
        if attempt.is_ok() || !self.sketch.survey(family.architecture, Preference::Own).1.has_passed_over_shim {
            return Ok(attempt);
        }
        Ok(native_core::attempt(self.sketch, desktop, family, Preference::Shims, self.session)?.or(attempt))
    }

    fn announce(&mut self, candidate: Candidate) {
        let reason = self.failures.first().map(|failure| failure.1.gist());
        let width = self.desktop.as_ref().map_or("", Desktop::width_remark);
        let remark = match (candidate, reason) {
            (Candidate::Real(_), None) => return,
            (Candidate::Real(board), Some(reason)) => {
                let speed = firmware::in_megahertz(self.sketch.project.options.clock_hz.unwrap_or(AvrBoard::CLOCK_HZ));
                format!(
                    "built for an {} at {speed}, since on this computer {reason}; --board chooses another",
                    board.title()
                )
            }
            (Candidate::Native(family), reason) => {
                let kind = family.macros.first().map(|name| format!(" as {} (--define {name})", family.title));
                let kind = kind.unwrap_or(", where `int` has 32 bits".to_owned());
                let reason = reason.map_or_else(String::new, |reason| format!(", since otherwise {reason}"));
                let advice =
                    if family.is_avr() { " --board uno, nano or mega gives an AVR board's own results." } else { "" };
                format!("built for this computer{kind}{reason}.{width}{advice}")
            }
        };
        self.session.remark(&format!("note: {remark}"));
    }

    /// The complaint of the build that came nearest to working.
    fn error(&self) -> Error {
        let nearest = self.failures.iter().min_by_key(|failure| verdict::distance(self.sketch, &failure.1));
        let Some((candidate, complaint)) = nearest else { return Error::new("there is no board to build it for") };
        let advice = match &self.missing_tools {
            Some(missing) if verdict::may_be_for_avr(complaint) => {
                Some(format!("If it is for an AVR board: {}", cause_of(missing)))
            }
            _ => verdict::advice(self.sketch, complaint),
        };
        let (board, advice) = (candidate.phrase(), advice.map_or_else(String::new, |advice| format!("\n{advice}")));
        Error::in_file(self.sketch.project.entry, format_args!("it does not compile{board}:\n{complaint}{advice}"))
    }
}

fn cause_of(error: &Error) -> String {
    error.to_string().trim_start_matches("error: ").to_owned()
}
