//! Runs the examination's trials, several at a time.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Finding, Progress, Stop};
use crate::engine::schedule::{Gesture, Motion};
use crate::error::{Error, listed};
use crate::host::{Failure, STACK_BYTES};
use crate::notice::Notice;
use crate::tester::record::Channel;
use crate::tester::{Record, Testbed, Trial};
use crate::time::Time;
use crate::wiring::KeyId;

/// A trial that has been run.
pub struct Run {
    pub trial: Trial,
    pub record: Record,
}

impl Run {
    /// The key log's warning with this code.
    pub fn key_fault(&self, code: &str) -> Option<Notice> {
        self.record.keys.faults(&self.record.board, true).into_iter().find(|fault| fault.has_code(code))
    }

    pub fn finding(&self, notice: Notice) -> Finding {
        Finding { notice, trial: self.trial.clone() }
    }
}

pub struct Examiner<'a> {
    pub testbed: &'a Testbed,
    /// When the host has finished starting.
    pub ready: Time,
    /// Those that differ between two runs of one trial, and so prove nothing.
    pub unsteady: BTreeSet<Channel>,
    show: &'a (dyn Fn(Progress) + Sync),
    stage: Progress,
    runs: AtomicUsize,
}

impl<'a> Examiner<'a> {
    pub fn new(testbed: &'a Testbed, show: &'a (dyn Fn(Progress) + Sync)) -> Examiner<'a> {
        let (stage, runs) = (Progress::default(), AtomicUsize::new(0));
        Examiner { testbed, ready: Time::ZERO, unsteady: BTreeSet::new(), show, stage, runs }
    }

    pub fn begin(&mut self, title: &'static str, share_done: f32) {
        self.stage = Progress { title, share_done, runs: self.runs.load(Ordering::Relaxed) };
        (self.show)(self.stage);
    }

    pub fn id(&self, key: KeyId) -> &str {
        &self.testbed.panel.keys[key].id
    }

    pub fn name_keys(&self, ids: &[&str]) -> String {
        if ids.len() > 2 && ids.len() == self.testbed.panel.keys.len() {
            "every key".to_owned()
        } else {
            listed(ids, "and")
        }
    }

    pub fn press(&self, key: KeyId, at: Time, held: Time) -> Gesture {
        Gesture { id: self.id(key).to_owned(), at, motion: Motion::Press(held) }
    }

    /// On keys that do not bounce.
    pub fn trial(&self, gestures: Vec<Gesture>, until: Time) -> Trial {
        let mut trial = self.testbed.trial(gestures, until);
        let has_bounce = self.testbed.panel.wiring.keys.iter().any(|key| key.bounce.span > Time::ZERO);
        trial.options.bounce = has_bounce.then_some(Time::ZERO);
        trial
    }

    pub fn run(&self, trial: Trial) -> Result<Run, Stop> {
        let outcome = self.testbed.run(&trial, self.ready);
        (self.show)(Progress { runs: 1 + self.runs.fetch_add(1, Ordering::Relaxed), ..self.stage });
        match outcome {
            Ok(record) => Ok(Run { trial, record }),
            Err(Failure::Failed(error)) => Err(Stop::Failed(error, Box::new(trial))),
            Err(other) => Err(Stop::Other(other)),
        }
    }

    pub fn run_all(&self, trials: impl IntoIterator<Item = Trial>) -> Result<Vec<Run>, Stop> {
        let trials: Vec<Trial> = trials.into_iter().collect();
        self.each(&trials, |trial| self.run(trial.clone()))
    }

    /// Does the work for each item, on all processors. The results are in the items' order.
    pub fn each<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> Result<R, Stop> + Sync,
    ) -> Result<Vec<R>, Stop> {
        let next = AtomicUsize::new(0);
        let take_turns = || {
            let mut results = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else { return results };
                let result = work(item);
                if result.is_err() {
                    next.store(items.len(), Ordering::Relaxed);
                }
                results.push((index, result));
            }
        };
        let count = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
        let mut results = Vec::new();
        std::thread::scope(|scope| {
            let start = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, take_turns);
            let threads: Vec<_> = (0..count).map(start).collect();
            for thread in threads {
                let thread = thread.map_err(|cause| Stop::Other(Error::new(cause).into()))?;
                results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            Ok(())
        })?;
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
