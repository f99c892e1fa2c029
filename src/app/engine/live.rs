//! Supervises a run for the window: keeps it to the wall clock, obeys commands, and publishes.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::fingers::Fingers;
use super::toggle::toggle;
use super::{Command, Detail, Job, Note, RamBit, Snapshot, Status};
use crate::engine::Board;
use crate::engine::console::Console;
use crate::engine::history::SharedHistory;
use crate::engine::session::{Halt, Rig, Supervisor};
use crate::notice::Notice;
use crate::render::Sight;
use crate::time::Time;

/// A little under a frame at 60 Hz.
const SLICE: Duration = Duration::from_millis(15);
/// While only the host can change the picture. Faults that come with time alone can wait this long.
const QUIET_SLICE: Duration = Duration::from_millis(100);
/// The clock and the log need no more than this.
const DETAIL_SLICE: Duration = Duration::from_millis(100);
/// Emulated time may run this far ahead of the wall clock, so that a frame's edges need no sleeps.
const LEAD_SECONDS: f64 = 0.001;
/// A host that falls further behind is not made to catch up.
const LAG_SECONDS: f64 = 0.3;
const LONGEST_LAST_FRAME: Time = Time::from_ms(100);
/// The most emulated time between two looks at the commands.
const LONGEST_PERMIT: Time = Time::from_ms(10);
const LONGEST_LEAP: Time = Time::from_ms(10_000);
/// How long a toggle waits for the host to leave the bus.
const BUS_PATIENCE: Time = Time::from_ms(100);

/// The engine's ends of its channels.
pub struct Ends {
    pub inbox: Receiver<Command>,
    pub outbox: Sender<Snapshot>,
    /// For taking back a snapshot that the window has not come for.
    pub stale: Receiver<Snapshot>,
    pub notebox: Sender<Note>,
    pub history: SharedHistory,
    pub wake: Box<dyn Fn() + Send>,
}

/// What decides whether the window needs another snapshot.
#[derive(PartialEq)]
struct Shown {
    sight: Sight,
    diagnostics: usize,
    status: Status,
    paused: bool,
}

pub struct Live {
    ends: Ends,
    pub status: Status,
    pub paused: bool,
    pub next_job: Option<Job>,
    /// When the host that the next job replaces is stopped, even within a frame.
    last_frame_by: Option<Time>,
    /// Set once the window has gone.
    pub abandoned: bool,
    /// A finished run's own diagnostics; with them go those that only an end can show.
    pub verdict: Option<Vec<Notice>>,
    /// What is wrong with a program that is still running.
    pub host_faults: Vec<Notice>,
    pub typed_lines: VecDeque<String>,
    /// The moment that reading a capture must not push out of the history.
    kept: Time,
    speed: f64,
    anchor: (Instant, Time),
    /// The number of the frame that a step waits for.
    stepping: Option<u64>,
    /// The picture that a step waits to see change.
    watched: Option<Sight>,
    toggles: Vec<(RamBit, Time)>,
    fingers: Fingers,
    detail: Detail,
    /// A digest of that detail, as it was last published.
    detail_shown: u64,
    shown: Option<Shown>,
    looked: Instant,
    published: (Instant, Time),
}

impl Live {
    pub fn new(ends: Ends, keys: usize) -> Live {
        let now = Instant::now();
        Live {
            ends,
            status: Status::Running,
            paused: false,
            next_job: None,
            last_frame_by: None,
            abandoned: false,
            verdict: None,
            host_faults: Vec::new(),
            typed_lines: VecDeque::new(),
            kept: Time::MAX,
            speed: 1.0,
            anchor: (now, Time::ZERO),
            stepping: None,
            watched: None,
            toggles: Vec::new(),
            fingers: Fingers::new(keys),
            detail: Detail::default(),
            detail_shown: 0,
            shown: None,
            looked: now,
            published: (now, Time::ZERO),
        }
    }

    fn wall(&self) -> Time {
        self.anchor.1 + Time::from_secs(self.anchor.0.elapsed().as_secs_f64() * self.speed)
    }

    fn obey(&mut self, command: Command, rig: &mut Rig) {
        let now = rig.board.now();
        match command {
            Command::Key(key, down) => self.fingers.want(key, down),
            Command::Pause(paused) => (self.paused, self.stepping, self.watched) = (paused, None, None),
            Command::StepToChange => (self.paused, self.watched) = (false, Some(picture(&rig.board))),
            Command::Keep(time) => self.kept = time,
            Command::Step => (self.paused, self.stepping) = (true, Some(self.ends.history.lock().frame_numbers().end)),
            Command::Speed(speed) => (self.speed, self.anchor) = (speed, (Instant::now(), now)),
            // A capture owns the bus to the nanosecond.
            Command::Toggle(_) if self.status == Status::Reading => {
                self.note(Note::Told(Notice::note("bits can be toggled once the capture is read to its end")))
            }
            Command::Toggle(bit) => self.toggles.push((bit, now + BUS_PATIENCE)),
            Command::Start(job) => (self.next_job, self.last_frame_by, self.paused) = (Some(job), None, false),
            Command::Send(line) => self.typed_lines.push_back(line),
            Command::Refit(wiring) => {
                if let Some(board) = rig.board.refit(wiring) {
                    self.fingers = Fingers::new(board.wiring().keys.len());
                    self.ends.history.lock().refit(&board);
                    rig.replace_board(board);
                    self.shown = None;
                }
            }
            Command::Detail(detail) => (self.detail, self.shown) = (detail, None),
        }
    }

    fn note(&self, note: Note) {
        let _ = self.ends.notebox.try_send(note);
        (self.ends.wake)();
    }

    /// Waits for a command for `patience` at most, and obeys all that have come.
    fn listen(&mut self, rig: &mut Rig, patience: Duration, wanted: Time) {
        match self.ends.inbox.recv_timeout(patience) {
            Ok(command) => {
                self.catch_up(rig, wanted);
                self.obey(command, rig);
                self.listen(rig, Duration::ZERO, wanted);
            }
            Err(RecvTimeoutError::Disconnected) => self.abandoned = true,
            Err(RecvTimeoutError::Timeout) => {}
        }
    }

    fn moving(&self) -> bool {
        !self.paused || self.stepping.is_some() || !self.toggles.is_empty()
    }

    fn catch_up(&mut self, rig: &mut Rig, wanted: Time) {
        let now = rig.board.now();
        if !self.moving() || self.wall() > now + Time::from_secs(LAG_SECONDS * self.speed) {
            self.anchor = (Instant::now(), now);
        }
        if self.moving() && self.status != Status::Reading {
            rig.advance_to(self.wall().min(wanted));
        }
    }

    /// Does all that is due at this instant.
    fn attend(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        self.listen(rig, Duration::ZERO, Time::ZERO);
        let mut ended = Vec::new();
        self.fingers.advance(rig, |press| ended.push(press));
        ended.into_iter().for_each(|press| self.note(Note::Pressed(press)));
        self.stepping.take_if(|awaited| self.ends.history.lock().frame_numbers().end > *awaited);
        let has_changed =
            |old: &mut Sight| !self.ends.history.lock().marks.is_refreshing() && *old != picture(&rig.board);
        self.paused |= self.watched.take_if(has_changed).is_some();
        if self.toggles.first().is_some_and(|&(_, deadline)| rig.board.bus_idle() || rig.board.now() >= deadline) {
            self.toggles.drain(..).for_each(|(bit, _)| toggle(rig, bit));
        }
        // A burst of writes is over within a millisecond or two, and half of one would flicker.
        let patience = if rig.board.writing() { 3 * SLICE } else { SLICE / 2 };
        let rests = !self.moving() && self.status != Status::Reading;
        if rests || self.shown.is_none() || self.looked.elapsed() >= patience {
            self.publish(rig);
        }
        if self.abandoned || self.next_job.is_some() { Err(Halt) } else { Ok(()) }
    }

    fn publish(&mut self, rig: &Rig) {
        let board = &rig.board;
        (self.looked, self.ends.history.lock().end) = (Instant::now(), board.now());
        let mut sight = Sight::of(board, board.now());
        sight.keys_down.iter_mut().enumerate().for_each(|(key, down)| *down &= !self.fingers.lingers(rig, key));
        let of_host = self.verdict.as_ref().unwrap_or(&self.host_faults).clone();
        let diagnostics = [of_host, board.faults(self.verdict.is_some())].concat();
        let shown = Shown { sight, diagnostics: diagnostics.len(), status: self.status.clone(), paused: self.paused };
        let is_due = !self.moving() || self.published.0.elapsed() >= DETAIL_SLICE;
        let detail = if is_due { self.digest_of_detail(board, &diagnostics) } else { self.detail_shown };
        let has_come_to_rest = !self.moving() && board.now() != self.published.1;
        if has_come_to_rest || detail != self.detail_shown || self.shown.as_ref() != Some(&shown) {
            self.detail_shown = self.digest_of_detail(board, &diagnostics);
            let Shown { sight, status, paused, .. } = &shown;
            let _ = self.ends.stale.try_recv();
            let _ = self.ends.outbox.try_send(Snapshot {
                board: board.clone(),
                sight: sight.clone(),
                diagnostics,
                status: status.clone(),
                paused: *paused,
            });
            (self.shown, self.published) = (Some(shown), (self.looked, board.now()));
            (self.ends.wake)();
        }
    }

    fn digest_of_detail(&self, board: &Board, diagnostics: &[Notice]) -> u64 {
        let (Detail { clock, frames, chips, tallies }, mut hasher) = (self.detail, DefaultHasher::new());
        let state = |chip: usize| (board.settings(chip), board.chip(chip).ram_contents(), board.why_dark(chip));
        clock.then(|| board.now()).hash(&mut hasher);
        frames.then(|| self.ends.history.lock().frame_numbers()).hash(&mut hasher);
        chips.then(|| (0..board.chips().count()).map(state).collect::<Vec<_>>()).hash(&mut hasher);
        tallies
            .then(|| diagnostics.iter().filter_map(|fault| fault.tally).map(|tally| tally.count).sum::<u64>())
            .hash(&mut hasher);
        hasher.finish()
    }

    /// A host that is being replaced may end its frame, or it would be blamed for one that was cut short.
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        self.pace(rig, wanted).or_else(|halt| {
            let deadline = *self.last_frame_by.get_or_insert(rig.board.now() + LONGEST_LAST_FRAME);
            if !self.abandoned && rig.board.frame_unfinished() && wanted <= deadline { Ok(wanted) } else { Err(halt) }
        })
    }

    /// A capture keeps to no clock: the window plays it from the history.
    fn rush(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        while self.ends.history.lock().is_half_full_since(self.kept) {
            self.listen(rig, Duration::from_secs(1), wanted);
            self.attend(rig)?;
        }
        let now = rig.board.now();
        // A line that moves by itself fills the history even through a gap.
        let reach = if rig.board.next_line_change(now).is_some() { wanted.min(now + LONGEST_LEAP) } else { wanted };
        Ok(reach.max(now + LONGEST_PERMIT))
    }

    fn pace(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        // First, so that a step stops on the very edge that ends its frame.
        self.attend(rig)?;
        if self.status == Status::Reading {
            return self.rush(rig, wanted);
        }
        loop {
            self.catch_up(rig, wanted);
            let allowed = self.wall() + Time::from_secs(LEAD_SECONDS * self.speed);
            if self.moving() && wanted <= allowed {
                let edge_by_edge = self.stepping.is_some() || !self.toggles.is_empty();
                return Ok(if edge_by_edge {
                    wanted
                } else {
                    allowed.min(rig.board.now() + LONGEST_PERMIT).max(wanted)
                });
            }
            let lively = self.watched.is_some()
                || !self.fingers.at_rest()
                || rig.scheduled() > 0
                || rig.board.blink_half() > Time::ZERO;
            let slice = if lively { SLICE } else { QUIET_SLICE };
            let sleep = Duration::from_secs_f64(((wanted - self.wall()).secs() / self.speed).min(slice.as_secs_f64()));
            if sleep >= SLICE {
                self.publish(rig);
            }
            self.listen(rig, if self.moving() { sleep } else { Duration::from_secs(1) }, wanted);
            self.attend(rig)?;
        }
    }
}

/// What the display shows, whichever keys are down.
fn picture(board: &Board) -> Sight {
    Sight { keys_down: Vec::new(), ..Sight::of(board, board.now()) }
}

/// The jobs' loop needs it too, between hosts.
impl Supervisor for Rc<RefCell<Live>> {
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        self.borrow_mut().permit(rig, wanted)
    }

    fn stalled(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        self.borrow_mut().attend(rig)
    }

    fn wall_time(&self) -> Option<Time> {
        Some(self.borrow().wall())
    }
}

impl Console for Rc<RefCell<Live>> {
    fn print(&mut self, line: &str) {
        self.borrow().note(Note::Printed(line.to_owned()));
    }

    fn tell(&mut self, notice: Notice) {
        self.borrow().note(Note::Told(notice));
    }

    fn depends_on(&mut self, files: &[PathBuf]) {
        self.borrow().note(Note::Uses(files.to_vec()));
    }

    fn set_building(&mut self, building: bool) {
        self.borrow_mut().status = if building { Status::Building } else { Status::Running };
    }

    fn diagnose(&mut self, found: &[Notice]) {
        self.borrow_mut().host_faults = found.to_vec();
    }

    fn typed_line(&mut self) -> Option<String> {
        self.borrow_mut().typed_lines.pop_front()
    }
}
