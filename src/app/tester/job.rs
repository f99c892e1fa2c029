//! The tester's work in the background.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::playback::Pace;
use crate::app::App;
use crate::app::worker::Worker;
use crate::engine::console::Silent;
use crate::error::{Error, Result, counted};
use crate::host::options::Options;
use crate::host::program::Eeprom;
use crate::host::{Failure, Host};
use crate::output::write_file;
use crate::panel::Panel;
use crate::source::Source;
use crate::tester::exam::{self, Check};
use crate::tester::suite::{Outcome, Suite};
use crate::tester::{Testbed, Trial, writer};

pub enum Done {
    Examined(Vec<Check>, Box<Testbed>),
    /// With a pace, the one test is to be played.
    Tested(Suite, Vec<Outcome>, Option<Pace>),
    Written(Suite, Box<Outcome>),
}

/// What is to be tested.
pub struct Subject {
    panel: Arc<Panel>,
    host: Host,
    options: Options,
}

impl App {
    /// As `vpanel test` would have it: with no debugger, and nothing in the EEPROM but what a file gives.
    pub(super) fn subject(&self) -> Subject {
        let mut options = self.host_settings.options.clone();
        options.program.drop_debugger();
        let mut host = options.applied_to(self.files.host.clone());
        if let Host::Program(program) = &mut host {
            program.eeprom = Eeprom::default();
        }
        Subject { panel: Arc::clone(&self.scene.panel), host, options }
    }
}

#[derive(Default)]
struct Shared {
    is_cancelled: AtomicBool,
    /// A few words, and the share that is done.
    progress: Mutex<(String, f32)>,
}

impl Shared {
    fn show(&self, words: String, share_done: f32) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = (words, share_done);
    }
}

/// Dropping it cancels it.
pub struct Job {
    shared: Arc<Shared>,
    worker: Worker<Done>,
}

impl Job {
    fn start(subject: Subject, work: impl FnOnce(Testbed, &Shared) -> Result<Done, Failure> + Send + 'static) -> Job {
        let shared = Arc::new(Shared::default());
        shared.show("Starting the host".to_owned(), 0.0);
        let (for_work, for_cancel) = (Arc::clone(&shared), Arc::clone(&shared));
        let worker = Worker::start(move || {
            let Subject { panel, host, options } = subject;
            let is_cancelled = Arc::new(move || for_cancel.is_cancelled.load(Ordering::Relaxed));
            let done = Testbed::prepare(panel, host, options, Silent, is_cancelled)
                .and_then(|testbed| work(testbed, &for_work));
            done.map_err(|failure| match failure {
                Failure::Halted => Error::new("cancelled"),
                Failure::Unusable(error) | Failure::Failed(error) => error,
            })
        });
        Job { shared, worker }
    }

    pub(super) fn examine(subject: Subject) -> Job {
        Job::start(subject, |testbed, shared| {
            let checks = exam::examine(&testbed, &|progress| {
                shared.show(format!("{}, {}", progress.title, counted(progress.runs, "run")), progress.share_done);
            })?;
            Ok(Done::Examined(checks, Box::new(testbed)))
        })
    }

    /// All of the tests, or one to be played.
    pub(super) fn test(subject: Subject, suite: Suite, played: Option<(String, Pace)>) -> Job {
        Job::start(subject, move |mut testbed, shared| {
            let is_wanted = |name: &&String| played.as_ref().is_none_or(|(wanted, _)| wanted == *name);
            let names: Vec<&String> = suite.names.iter().filter(is_wanted).collect();
            let mut outcomes = Vec::new();
            for name in &names {
                shared.show((*name).clone(), outcomes.len() as f32 / names.len() as f32);
                outcomes.push(suite.run(name, &mut testbed, Silent)?);
            }
            Ok(Done::Tested(suite, outcomes, played.map(|(_, pace)| pace)))
        })
    }

    /// The test is run once too, so that one which does not pass is known at once.
    pub(super) fn write(subject: Subject, trials: Vec<Trial>, path: PathBuf) -> Job {
        Job::start(subject, move |mut testbed, shared| {
            shared.show("Writing the test".to_owned(), 0.3);
            write_file(&path, writer::write(&testbed, &trials)?.as_bytes())?;
            shared.show("Trying the test".to_owned(), 0.6);
            let suite = Suite::new(Source::read(&path)?)?;
            let outcome = suite.run(writer::NAME, &mut testbed, Silent)?;
            Ok(Done::Written(suite, Box::new(outcome)))
        })
    }

    pub fn progress(&self) -> (String, f32) {
        self.shared.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn poll(&mut self, ctx: &egui::Context) -> Option<Result<Done>> {
        self.worker.poll(ctx)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.shared.is_cancelled.store(true, Ordering::Relaxed);
    }
}
