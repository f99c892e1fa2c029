//! The examination and the tests in the window. They run in the background, and what they did can then be played.

mod job;
mod playback;
mod recording;

use std::collections::BTreeMap;
use std::path::Path;

use job::Done;
pub use job::Job;
use playback::{Pace, Playback};
pub use recording::Recording;

use super::App;
use super::engine::Command;
use super::failures::Origin;
use super::workbench::layout::Pane;
use crate::error::Result;
use crate::source::Source;
use crate::tester::exam::Check;
use crate::tester::suite::{Outcome, Suite};
use crate::tester::{Testbed, Trial};

#[derive(Clone)]
pub enum Request {
    Examine,
    /// Plays the run that shows a finding.
    Show(Box<Trial>),
    RunAll,
    /// Runs the test of this name, and then plays it.
    Play(String),
    Record,
    /// Asks where to save it.
    EndRecording,
    /// Drops the job, the recording or the results, whichever the tool shows.
    Close,
}

#[derive(Default)]
pub enum Results {
    #[default]
    None,
    /// The testbed words the commands that repeat the findings.
    Examination(Vec<Check>, Box<Testbed>),
    /// The outcomes of those that have been run, by name.
    Tests(Suite, BTreeMap<String, Outcome>),
}

#[derive(Default)]
pub struct Tester {
    pub job: Option<Job>,
    pub results: Results,
    /// The host or the panel has been edited since.
    pub are_results_outdated: bool,
    pub recording: Option<Recording>,
    pub playback: Option<Playback>,
}

impl App {
    pub fn ask_tester(&mut self, request: Request) -> Result<()> {
        match request {
            Request::Examine => self.tester.job = Some(Job::examine(self.subject())),
            Request::Show(trial) => self.play("the finding", vec![*trial], Pace::Watched),
            Request::RunAll => self.run_tests(None)?,
            Request::Play(name) => self.run_tests(Some((name, Pace::Watched)))?,
            Request::Record => self.start_recording(),
            Request::EndRecording => self.end_recording(),
            Request::Close if self.tester.job.is_some() => self.tester.job = None,
            Request::Close if self.tester.recording.is_some() => self.close_recording(),
            Request::Close => self.tester.results = Results::None,
        }
        Ok(())
    }

    /// For another panel or another host.
    pub fn reset_tester(&mut self) {
        self.end_playback();
        self.tester = Tester::default();
    }

    pub fn open_tests(&mut self, path: &Path) -> Result<()> {
        self.tester.results = Results::Tests(Suite::new(Source::read(path)?)?, BTreeMap::new());
        self.run_tests(None)
    }

    /// As the window opens.
    pub fn open_at_test(&mut self, suite: Suite, name: Option<String>) {
        self.workbench.dock.open(Pane::Keys);
        if name.is_some() {
            self.run.link.send(Command::Pause(true));
            self.settings.timeline = true;
        }
        self.tester.results = Results::Tests(suite.clone(), BTreeMap::new());
        self.tester.job = Some(Job::test(self.subject(), suite, name.map(|name| (name, Pace::Rushed))));
    }

    /// All of them, or one to be played. The file is read again, since it may have been edited.
    fn run_tests(&mut self, played: Option<(String, Pace)>) -> Result<()> {
        let Results::Tests(suite, outcomes) = &mut self.tester.results else { return Ok(()) };
        if let Some(path) = &suite.source.path {
            let source = Source::read(path)?;
            if source.text != suite.source.text {
                *suite = Suite::new(source)?;
                outcomes.clear();
            }
        }
        let suite = suite.clone();
        self.tester.job = Some(Job::test(self.subject(), suite, played));
        Ok(())
    }

    /// Takes in a job that has ended, and moves a playback on.
    pub fn follow_tester(&mut self) {
        self.follow_playback();
        let Some(outcome) = self.tester.job.as_mut().and_then(|job| job.poll(&self.ctx)) else { return };
        self.tester.job = None;
        if outcome.is_ok()
            && std::mem::take(&mut self.tester.are_results_outdated)
            && let Results::Tests(_, outcomes) = &mut self.tester.results
        {
            outcomes.clear();
        }
        match outcome {
            Err(error) => self.failures.show(Origin::Request, error),
            Ok(Done::Examined(checks, testbed)) => self.tester.results = Results::Examination(checks, testbed),
            Ok(Done::Tested(suite, outcomes, pace)) => {
                if let Some((outcome, pace)) = outcomes.first().zip(pace) {
                    self.play(&outcome.name, outcome.trials.clone(), pace);
                }
                self.add_outcomes(suite, outcomes);
            }
            Ok(Done::Written(suite, outcome)) => {
                self.close_recording();
                self.run.say(format!("Saved {}", suite.source.name));
                self.add_outcomes(suite, vec![*outcome]);
            }
        }
    }

    fn add_outcomes(&mut self, suite: Suite, new: Vec<Outcome>) {
        let mut outcomes = match std::mem::take(&mut self.tester.results) {
            Results::Tests(old, outcomes) if old.source.text == suite.source.text => outcomes,
            _ => BTreeMap::new(),
        };
        outcomes.extend(new.into_iter().map(|outcome| (outcome.name.clone(), outcome)));
        self.tester.results = Results::Tests(suite, outcomes);
    }
}
