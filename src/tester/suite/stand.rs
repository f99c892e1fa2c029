//! The host under one test, through all of the test's power cycles.

use std::thread::JoinHandle;

use crate::engine::console::Console;
use crate::engine::session::{JoinedPin, Port, Session, SharedSession};
use crate::error::Error;
use crate::host::{Failure, Host, STACK_BYTES};
use crate::notice::Notice;
use crate::tester::lockstep::{self, Follower, SharedLeader};
use crate::tester::record::{PrintedLines, Recorder};
use crate::tester::{Testbed, Trial};
use crate::time::Time;

pub struct Stand {
    pub testbed: Testbed,
    pub leader: SharedLeader,
    /// These are of the latest power-on.
    pub recorder: Recorder,
    pub printed: PrintedLines,
    trial: Trial,
    host: Host,
    thread: Option<JoinHandle<Result<(), Failure>>>,
    /// These are of all that have ended.
    pub trials: Vec<Trial>,
    pub diagnostics: Vec<Notice>,
    pub pins: Vec<JoinedPin>,
}

impl Stand {
    /// Powers on, and gives the test's own session too.
    pub fn new(testbed: &Testbed, console: impl Console + 'static) -> Result<(Stand, SharedSession), Error> {
        let trial = testbed.trial(Vec::new(), Time::MAX);
        let board = testbed.board_for(&trial);
        let (leader, follower) = lockstep::pair(&testbed.is_cancelled);
        let recorder = Recorder::new(&board, Time::ZERO);
        let (leader, session) = leader.into_session(board, console);
        let mut stand = Stand {
            testbed: testbed.clone(),
            leader,
            recorder,
            printed: PrintedLines::default(),
            host: trial.host(&testbed.host),
            trial,
            thread: None,
            trials: Vec::new(),
            diagnostics: Vec::new(),
            pins: Vec::new(),
        };
        stand.start_host(follower)?;
        Ok((stand, session))
    }

    fn start_host(&mut self, mut follower: Follower) -> Result<(), Error> {
        let Stand { testbed, host, trial, recorder, .. } = self;
        let (testbed, host, trial, recorder) = (testbed.clone(), host.clone(), trial.clone(), recorder.clone());
        let run = move || {
            testbed.run_host(
                &host,
                &trial,
                &recorder,
                |rig| follower.take_turn(rig).map(|()| follower),
                testbed.notes.clone(),
            )
        };
        self.thread = Some(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run).map_err(Error::new)?);
        Ok(())
    }

    /// Gives how the host fared.
    pub fn power_off(&mut self) -> Result<(), Failure> {
        let Some(thread) = self.thread.take() else { return Ok(()) };
        let mut leader = self.leader.borrow_mut();
        leader.leave();
        let outcome = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let record = self.recorder.lock();
        let mut trial =
            Trial { gestures: leader.gestures.until(record.end()), until: record.end(), ..self.trial.clone() };
        trial.options.program.sends.append(&mut leader.sent_lines);
        self.trials.push(trial);
        // A test may well end before the host has set the display up.
        self.diagnostics.extend(record.board.faults(false));
        if record.pins.len() > self.pins.len() {
            self.pins.clone_from(&record.pins);
        }
        outcome
    }

    /// The EEPROM stays as it is, and so do the keys and sliders. Time starts again.
    pub fn power_cycle(&mut self, session: &mut Session) -> Result<(), Failure> {
        self.power_off()?;
        if let Host::Program(program) = &self.host {
            self.trial.eeprom = program.eeprom.detached();
        }
        let positions = session.board().positions_of_controls();
        let board = self.testbed.board_for(&self.trial);
        let (leader, follower) = lockstep::pair(&self.testbed.is_cancelled);
        *self.leader.borrow_mut() = leader;
        self.recorder = Recorder::new(&board, Time::ZERO);
        self.printed = PrintedLines::default();
        session.rig.replace_board(board);
        session.withdraw_permit();
        for input in positions {
            session.apply(input);
        }
        Ok(self.start_host(follower)?)
    }
}
