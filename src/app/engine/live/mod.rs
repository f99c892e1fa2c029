//! Supervises a run for the window: keeps it to the wall clock, obeys commands, and publishes.

mod clock;
mod commands;
mod console;
mod pacing;

use std::collections::VecDeque;
use std::time::Duration;

use crossbeam_channel::Receiver;

use super::hand::Hand;
use super::publisher::{Outbox, Publisher, Summary};
use super::toggle::Toggles;
use super::{Command, Job, Note, Status};
use crate::engine::Board;
use crate::engine::history::SharedHistory;
use crate::engine::session::{Halt, Rig};
use crate::engine::sight::Sight;
use crate::host::Host;
use crate::notice::Notice;
use crate::time::Time;
use crate::wiring::ByKey;
use clock::{SpeedMeter, WallClock};

/// A little under a frame at 60 Hz.
const SLICE: Duration = Duration::from_millis(15);

/// Whether the user lets time go on, and how far.
enum Motion {
    Running,
    Paused,
    /// Runs until the frame with this number has ended. The window shows it as paused.
    ToFrameEnd(u64),
    /// Runs until the picture is no longer this one.
    ToChange(Sight),
}

impl Motion {
    fn shows_as_paused(&self) -> bool {
        matches!(self, Motion::Paused | Motion::ToFrameEnd(_))
    }
}

pub struct Live {
    commands: Receiver<Command>,
    history: SharedHistory,
    publisher: Publisher,
    status: Status,
    motion: Motion,
    clock: WallClock,
    meter: SpeedMeter,
    /// Where a run that is played ends.
    pause_at: Option<Time>,
    next_job: Option<Job>,
    /// When the host that the next job replaces is stopped, even within a frame.
    last_frame_by: Option<Time>,
    window_is_gone: bool,
    /// What is wrong with a program that is still running.
    host_faults: Vec<Notice>,
    /// A finished host's own diagnostics; with them go those that only an end can show.
    final_faults: Option<Vec<Notice>>,
    /// A demo need not read its keys as firmware should.
    judges_keys: bool,
    typed_lines: VecDeque<String>,
    /// The moment that reading a capture must not push out of the history.
    kept: Time,
    toggles: Toggles,
    hand: Hand,
}

impl Live {
    pub fn new(board: &Board, history: SharedHistory, commands: Receiver<Command>, outbox: Outbox) -> Live {
        Live {
            commands,
            publisher: Publisher::new(outbox, history.clone()),
            history,
            status: Status::Running,
            motion: Motion::Running,
            clock: WallClock::new(Time::ZERO, 1.0),
            meter: SpeedMeter::new(board.now()),
            pause_at: None,
            next_job: None,
            last_frame_by: None,
            window_is_gone: false,
            host_faults: Vec::new(),
            final_faults: None,
            judges_keys: false,
            typed_lines: VecDeque::new(),
            kept: Time::MAX,
            toggles: Toggles::default(),
            hand: Hand::default(),
        }
    }

    pub fn begin_job(&mut self, job: &Job) {
        self.status = match job {
            Job::Host(host) => Status::at_start_of(host),
            _ => Status::Stopped,
        };
        // A program that starts later finds a gap that is not its own.
        let is_first_job = self.history.lock().end == Time::ZERO;
        self.judges_keys = is_first_job && matches!(job, Job::Host(host) if matches!(**host, Host::Program(_)));
        self.final_faults = None;
        self.typed_lines.clear();
    }

    /// For a host that ended or failed by itself.
    pub fn end_host(&mut self, status: Status, faults: Vec<Notice>) {
        self.status = status;
        self.final_faults = Some(faults);
    }

    /// A step to the end of a frame goes on, and pauses by itself.
    pub fn pause(&mut self) {
        if !self.motion.shows_as_paused() {
            self.motion = Motion::Paused;
        }
    }

    pub fn has_next_job(&self) -> bool {
        self.next_job.is_some()
    }

    pub fn take_next_job(&mut self) -> Option<Job> {
        self.next_job.take()
    }

    /// A toggle takes time on the wires, even while the run is paused.
    fn is_moving(&self) -> bool {
        !matches!(self.motion, Motion::Paused) || !self.toggles.is_empty()
    }

    /// Does all that is due at this instant.
    fn attend(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        self.listen(rig, Duration::ZERO, Time::ZERO);
        for (at, input) in self.hand.advance(rig, &self.history) {
            self.publisher.note(Note::Done(at, input));
        }
        let now = rig.board.now();
        if self.pause_at.take_if(|end| *end <= now).is_some() || self.has_finished_step(&rig.board) {
            self.motion = Motion::Paused;
        }
        if matches!(self.motion, Motion::Running) && self.status == Status::Running {
            self.meter.follow(now, self.clock.speed);
        } else {
            self.meter = SpeedMeter::new(now);
        }
        self.toggles.apply_if_due(rig);

        // A burst of writes is over within a millisecond or two, and half of one would flicker.
        let period = if rig.board.writing() { 3 * SLICE } else { SLICE / 2 };
        let is_at_rest = !self.is_moving() && self.status != Status::Reading;
        if is_at_rest || self.publisher.is_due(period) {
            self.publish(rig);
        }
        if self.window_is_gone || self.has_next_job() { Err(Halt) } else { Ok(()) }
    }

    fn has_finished_step(&self, board: &Board) -> bool {
        match &self.motion {
            Motion::Running | Motion::Paused => false,
            Motion::ToFrameEnd(number) => self.history.lock().frame_numbers().end > *number,
            Motion::ToChange(old) => !self.history.lock().marks.is_refreshing() && *old != picture(board),
        }
    }

    fn publish(&mut self, rig: &Rig) {
        let board = &rig.board;
        self.history.lock().end = board.now();
        let mut sight = Sight::of(board, board.now());
        for (key, down) in sight.keys_down.iter_mut_enumerated() {
            if self.hand.is_held_for_host(board, key) {
                *down = false;
            }
        }
        let has_ended = self.final_faults.is_some();
        let mut diagnostics = self.final_faults.as_ref().unwrap_or(&self.host_faults).clone();
        diagnostics.extend(board.faults(has_ended));
        if self.judges_keys {
            diagnostics.extend(self.history.lock().keys.faults(board, false));
        }
        let summary = Summary {
            sight,
            diagnostic_count: diagnostics.len(),
            status: self.status.clone(),
            paused: self.motion.shows_as_paused(),
            lagging_speed: self.meter.lagging_speed,
        };
        let is_moving = self.is_moving();
        self.publisher.offer(board, summary, diagnostics, is_moving);
    }
}

/// What the display shows, whichever keys are down.
fn picture(board: &Board) -> Sight {
    Sight { keys_down: ByKey::new(), ..Sight::of(board, board.now()) }
}
