//! A run: a board, those who record it, and the one who decides how far time may go.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::console::Console;
pub use super::port::{Halt, Port};
use super::schedule::{Gesture, Schedule};
use super::{Board, Event, Input};
use crate::error::Result;
use crate::notice::Notice;
use crate::protocol::Drive;
use crate::time::Time;
use crate::wiring::LineId;

/// One of a program's pins, by its own name, and the line that it is on.
#[derive(Clone, Debug, PartialEq)]
pub struct JoinedPin {
    pub line: LineId,
    pub name: String,
}

/// What a host does that does not reach the board.
#[derive(Clone, Copy)]
pub enum News<'a> {
    Printed(&'a str),
    /// These are all of a program's pins that are on a line so far.
    Joined(&'a [JoinedPin]),
    /// A pin that is on no line is driven, or else makes pulses.
    Pin(&'a str, Option<Drive>),
}

/// For a program's serial input.
pub struct TypedLine {
    pub text: String,
    /// Without a time, it is sent as the program looks.
    pub at: Option<Time>,
}

/// Watches a run without taking part: a log, a recording, the history.
pub trait Observer {
    /// The board has just taken `input`.
    fn input(&mut self, _board: &Board, _input: Input, _events: &[Event]) {}

    /// The board is about to sit untouched until `until`.
    fn elapse(&mut self, _board: &Board, _until: Time) {}

    fn hear(&mut self, _board: &Board, _news: News<'_>) {}

    /// After a run that `failed`, a recording replaces no file.
    fn finish(self: Box<Self>, _board: &Board, _failed: bool) -> Result<()> {
        Ok(())
    }
}

/// Paces a run and ends it: a deadline without a window, the wall clock and the user with one.
pub trait Supervisor {
    /// The host wants time to pass until `wanted`. Gives the time up to which it need not ask again.
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt>;

    /// The host is busy, or waiting for something outside, and lets no time pass.
    fn stalled(&mut self, rig: &mut Rig) -> Result<(), Halt>;

    /// The emulated time that the wall clock has reached, if the run follows it.
    fn wall_time(&self) -> Option<Time> {
        None
    }

    /// If a hand may come that is on no schedule, the time after `now` before which it will not.
    fn next_hand(&self, _now: Time) -> Option<Time> {
        None
    }

    /// The next line that the user has typed for the host's serial input.
    fn typed_line(&mut self) -> Option<TypedLine> {
        None
    }

    /// Whether time goes on after the host has ended.
    fn outlasts_host(&self) -> bool {
        true
    }
}

/// Says whether the user has given up. Any thread may ask.
pub type Cancel = Arc<dyn Fn() -> bool + Send + Sync>;

/// Ends a run at a time, or when the user gives up.
pub struct Deadline {
    pub at: Time,
    pub is_cancelled: Cancel,
    pub outlasts_host: bool,
}

impl Deadline {
    /// A cancellation is noticed within this much emulated time.
    const CHECK_EVERY: Time = Time::from_ms(10);

    pub fn at(at: Time) -> Deadline {
        Deadline { at, is_cancelled: Arc::new(|| false), outlasts_host: true }
    }
}

impl Supervisor for Deadline {
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        self.stalled(rig)?;
        let now = rig.board.now();
        if now < self.at { Ok(wanted.max(now + Deadline::CHECK_EVERY).min(self.at)) } else { Err(Halt) }
    }

    fn stalled(&mut self, _: &mut Rig) -> Result<(), Halt> {
        if (self.is_cancelled)() { Err(Halt) } else { Ok(()) }
    }

    fn outlasts_host(&self) -> bool {
        self.outlasts_host
    }
}

/// A board with its observers, and what a hand will do to it.
pub struct Rig {
    pub board: Board,
    observers: Vec<Box<dyn Observer>>,
    events: Vec<Event>,
    schedule: Schedule,
    next_scheduled: Option<Time>,
    /// A program has been told that no hand comes before this time.
    pub promised_until: Time,
}

impl Rig {
    pub fn new(board: Board, observers: Vec<Box<dyn Observer>>) -> Rig {
        let schedule = Schedule::default();
        Rig { board, observers, events: Vec::new(), schedule, next_scheduled: None, promised_until: Time::ZERO }
    }

    pub fn schedule(&mut self, gesture: &Gesture) -> Result<(), String> {
        self.schedule.add(gesture, self.board.wiring())?;
        self.run_schedule(self.board.now());
        Ok(())
    }

    pub fn schedule_input(&mut self, at: Time, input: Input) {
        self.schedule.add_input(at, input);
        self.run_schedule(self.board.now());
    }

    pub fn announce(&mut self, news: News<'_>) {
        for observer in &mut self.observers {
            observer.hear(&self.board, news);
        }
    }

    /// A copy that nobody watches, for looking ahead.
    pub fn unobserved(&self) -> Rig {
        let rig = Rig::new(self.board.clone(), Vec::new());
        Rig { schedule: self.schedule.clone(), next_scheduled: self.next_scheduled, ..rig }
    }

    pub fn scheduled(&self) -> usize {
        self.schedule.len()
    }

    pub fn next_scheduled(&self) -> Option<Time> {
        self.next_scheduled
    }

    /// Goes on with an edited panel, whose keys may be others.
    pub fn replace_board(&mut self, board: Board) {
        *self = Rig::new(board, std::mem::take(&mut self.observers));
    }

    #[inline]
    pub fn apply(&mut self, input: Input) {
        if self.observers.is_empty() { self.board.apply(input, &mut |_| {}) } else { self.apply_observed(input) }
    }

    #[inline(never)]
    fn apply_observed(&mut self, input: Input) {
        self.events.clear();
        self.board.apply(input, &mut |event| self.events.push(event));
        self.observers.iter_mut().for_each(|observer| observer.input(&self.board, input, &self.events));
    }

    #[inline]
    pub fn advance_to(&mut self, time: Time) {
        if self.next_scheduled.is_some_and(|next| next <= time) {
            self.run_schedule(time);
        }
        self.elapse(time);
    }

    fn run_schedule(&mut self, until: Time) {
        while let Some((time, input)) = self.schedule.take(until) {
            self.elapse(time);
            self.apply(input);
        }
        self.next_scheduled = self.schedule.next_time();
    }

    #[inline]
    fn elapse(&mut self, until: Time) {
        if !self.observers.is_empty() {
            self.elapse_observed(until);
        }
        self.board.advance_to(until);
    }

    /// Tells the observers, and stops wherever one part hears another change.
    #[inline(never)]
    fn elapse_observed(&mut self, until: Time) {
        while until > self.board.now() {
            let wake = self.board.next_wake().filter(|&wake| wake <= until);
            for observer in &mut self.observers {
                observer.elapse(&self.board, wake.unwrap_or(until));
            }
            let Some(wake) = wake else { return };
            self.apply_observed(Input::Wait(wake));
        }
    }

    /// Closes every observer, even if one fails.
    pub fn finish(&mut self, failed: bool) -> Result<()> {
        let results: Vec<_> = self.observers.drain(..).map(|observer| observer.finish(&self.board, failed)).collect();
        results.into_iter().collect()
    }
}

/// Unsupervised: time passes at once.
impl Port for Rig {
    fn board(&self) -> &Board {
        &self.board
    }

    #[inline]
    fn apply(&mut self, input: Input) {
        Rig::apply(self, input);
    }

    #[inline]
    fn wait_until(&mut self, time: Time) -> Result<(), Halt> {
        self.advance_to(time);
        Ok(())
    }
}

pub struct Session {
    pub rig: Rig,
    pub console: Box<dyn Console>,
    supervisor: Box<dyn Supervisor>,
    permitted: Time,
}

/// A script's functions each hold on to the session.
pub type SharedSession = Rc<RefCell<Session>>;

impl Session {
    pub fn shared(rig: Rig, supervisor: impl Supervisor + 'static, console: impl Console + 'static) -> SharedSession {
        Rc::new(RefCell::new(Session {
            rig,
            console: Box::new(console),
            supervisor: Box::new(supervisor),
            permitted: Time::ZERO,
        }))
    }

    #[cold]
    fn ask_until(&mut self, time: Time) -> Result<(), Halt> {
        while time > self.permitted {
            self.rig.advance_to(self.permitted);
            self.permitted = self.supervisor.permit(&mut self.rig, time)?;
        }
        Ok(())
    }

    /// The time up to which a host may work on the board itself, since nobody would hear of it.
    pub fn unwatched_until(&self) -> Option<Time> {
        (self.rig.observers.is_empty() && self.rig.next_scheduled.is_none()).then_some(self.permitted)
    }

    /// The next wait asks the supervisor, whatever it allowed before.
    pub fn withdraw_permit(&mut self) {
        self.permitted = self.rig.board.now();
    }

    pub fn stalled(&mut self) -> Result<(), Halt> {
        self.supervisor.stalled(&mut self.rig)
    }

    pub fn print(&mut self, line: &str) {
        self.rig.announce(News::Printed(line));
        self.console.print(self.rig.board.now(), line);
    }

    pub fn tell(&mut self, notice: Notice) {
        self.console.tell(notice);
    }

    /// Whether a user is there, who may do anything at any time.
    pub fn is_live(&self) -> bool {
        self.supervisor.wall_time().is_some()
    }

    pub fn next_hand(&self, now: Time) -> Option<Time> {
        self.supervisor.next_hand(now)
    }

    pub fn typed_line(&mut self) -> Option<TypedLine> {
        self.supervisor.typed_line()
    }

    pub fn outlasts_host(&self) -> bool {
        self.supervisor.outlasts_host()
    }

    /// The host has nothing to say. In a window, time goes on without it.
    pub fn keep_up(&mut self) -> Result<(), Halt> {
        self.stalled()?;
        self.supervisor.wall_time().map_or(Ok(()), |time| self.wait_until(time))
    }
}

impl Port for Session {
    fn board(&self) -> &Board {
        &self.rig.board
    }

    #[inline]
    fn apply(&mut self, input: Input) {
        self.rig.apply(input);
    }

    #[inline(always)]
    fn wait_until(&mut self, time: Time) -> Result<(), Halt> {
        if time > self.permitted {
            self.ask_until(time)?;
        }
        self.rig.advance_to(time);
        Ok(())
    }
}
