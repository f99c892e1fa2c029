//! One power-up of a panel, as the window sees it: the present, and a look into its past.
//!
//! A capture is read to its end at once, and then played from the history. Where it is longer than the history can
//! hold, it is read again as far as the moment that is sought.

#[cfg(feature = "sound")]
pub mod sound;
pub mod transcript;

use std::path::PathBuf;
use std::sync::Arc;

use super::engine::{Command, Link, Note, Snapshot, Status};
use crate::engine::history::Bounds;
use crate::engine::session::Press;
use crate::engine::{Board, Start};
use crate::host::Host;
use crate::notice::{Notice, Phrase};
use crate::panel::Panel;
use crate::render::Sight;
use crate::time::Time;
use transcript::{Entry, Transcript};

const NANOSECOND: Time = Time::from_ns(1);
/// Between two looks at a capture that is being read.
const SEEK_POLL_SECONDS: f32 = 0.03;

/// All that it takes to start a run.
#[derive(Clone)]
pub struct Plan {
    pub host: Host,
    pub start: Start,
    pub bounds: Bounds,
}

pub struct Run {
    pub link: Link,
    pub now: Snapshot,
    /// The moment that the user has gone back to.
    past: Option<(Board, Sight)>,
    /// The moment that will be on show once the capture is read that far.
    sought: Option<Time>,
    /// Time is running through the past, and was last moved on at this time of the window's clock.
    replaying: Option<f64>,
    /// Counts the times that a capture was read again, each into a new history.
    pub rereads: u32,
    pub speed: f64,
    pub transcript: Transcript,
    pub presses: Vec<Press>,
    pub panel: Arc<Panel>,
    plan: Plan,
    ctx: egui::Context,
}

fn link(board: Board, plan: &Plan, first: Vec<Command>, ctx: &egui::Context) -> Link {
    let ctx = ctx.clone();
    Link::start(board, plan.host.clone(), plan.bounds, first, move || ctx.request_repaint())
}

impl Run {
    /// The engine obeys `first` before any time passes.
    pub fn start(panel: &Arc<Panel>, plan: Plan, first: Vec<Command>, ctx: &egui::Context) -> Run {
        let board = Board::new(Arc::clone(&panel.wiring), plan.start);
        let (sight, is_capture) = (Sight::of(&board, Time::ZERO), matches!(plan.host, Host::Capture(_)));
        Run {
            link: link(board.clone(), &plan, first, ctx),
            past: is_capture.then(|| (board.clone(), sight.clone())),
            now: Snapshot {
                board,
                sight,
                diagnostics: Vec::new(),
                status: Status::at_start_of(&plan.host),
                paused: false,
            },
            sought: is_capture.then_some(Time::ZERO),
            replaying: is_capture.then_some(0.0),
            rereads: 0,
            speed: 1.0,
            transcript: Transcript::default(),
            presses: Vec::new(),
            panel: Arc::clone(panel),
            plan,
            ctx: ctx.clone(),
        }
    }

    /// Takes in what the engine has sent. Gives the files that the host turned out to be made of.
    pub fn poll(&mut self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        while let Ok(note) = self.link.notes.try_recv() {
            match note {
                Note::Printed(line) => self.receive(Entry::printed(line)),
                Note::Told(notice) => self.receive(Entry::told(notice)),
                Note::Pressed(press) => self.presses.push(press),
                Note::Uses(paths) => files.extend(paths),
            }
        }
        // One from before a reload is soon followed by another, and a capture's first reading has shown its end.
        let is_news = |snapshot: &Snapshot| {
            Arc::ptr_eq(snapshot.board.wiring(), &self.panel.wiring)
                && !(self.rereads > 0 && snapshot.status == Status::Reading)
        };
        if let Some(snapshot) = self.link.snapshots.try_recv().ok().filter(is_news) {
            self.now = snapshot;
        }
        files
    }

    fn receive(&mut self, entry: Entry) {
        // A capture that is read again says the same things again.
        let is_repeat = self.rereads > 0 && self.transcript.entries().contains(&entry);
        if !is_repeat {
            self.transcript.push(entry);
        }
    }

    /// Adds a notice of the window's own to the output.
    pub fn tell(&mut self, notice: Notice) {
        self.transcript.push(Entry::told(notice));
    }

    /// The same, for one that only says how things stand.
    pub fn say(&mut self, status: impl Into<Phrase>) {
        self.tell(Notice::status(status));
    }

    /// Goes on with an edited panel, unless its circuit is another.
    pub fn refit(&mut self, panel: &Arc<Panel>) -> bool {
        let Some(board) = self.now.board.refit(Arc::clone(&panel.wiring)) else { return false };
        (self.now.sight, self.now.board, self.panel) = (Sight::of(&board, board.now()), board, Arc::clone(panel));
        self.link.send(Command::Refit(Arc::clone(&panel.wiring)));
        let past = self.past.take().map(|past| past.0);
        self.show(past);
        true
    }

    /// The board on show: the past if the user has gone back, else the present.
    pub fn board(&self) -> &Board {
        self.past.as_ref().map_or(&self.now.board, |past| &past.0)
    }

    pub fn sight(&self) -> &Sight {
        self.past.as_ref().map_or(&self.now.sight, |past| &past.1)
    }

    /// The board on show, with its clock up to date: a present that looks the same gets no snapshots.
    pub fn board_now(&self) -> Board {
        let mut board = self.board().clone();
        if !self.in_past() {
            board.advance_to(self.link.history.lock().end);
        }
        board
    }

    /// The moment on show, or the one that is about to be.
    pub fn moment(&self) -> Time {
        self.sought.unwrap_or(self.board().now())
    }

    /// The first and the last moment that can be gone to.
    pub fn extent(&self) -> [Time; 2] {
        let start = if self.is_capture() { Time::ZERO } else { self.link.history.lock().start() };
        [start, self.now.board.now().max(self.board().now()).max(start)]
    }

    pub fn is_capture(&self) -> bool {
        matches!(self.plan.host, Host::Capture(_))
    }

    pub fn in_past(&self) -> bool {
        self.past.is_some() || self.is_seeking()
    }

    pub fn is_seeking(&self) -> bool {
        self.sought.is_some()
    }

    pub fn is_moving(&self) -> bool {
        if self.in_past() { self.replaying.is_some() } else { !self.now.paused }
    }

    pub fn run_or_pause(&mut self) {
        // A capture that has ended plays again.
        if self.is_capture() && !self.in_past() && self.now.paused && self.now.status != Status::Stopped {
            self.scrub(Time::ZERO);
        }
        if self.in_past() {
            self.replaying = self.replaying.is_none().then(|| self.ctx.input(|input| input.time));
        } else {
            self.now.paused = !self.now.paused;
            self.link.send(Command::Pause(self.now.paused));
        }
    }

    /// Pauses, and shows the board as it was at `time`.
    pub fn scrub(&mut self, time: Time) {
        self.link.send(Command::Pause(true));
        (self.now.paused, self.replaying) = (true, None);
        self.look_at(time);
    }

    pub fn return_to_present(&mut self) {
        (self.past, self.sought, self.replaying) = (None, None, None);
        self.link.send(Command::Keep(Time::MAX));
    }

    fn look_at(&mut self, time: Time) {
        let history = self.link.history.clone();
        let history = history.lock();
        let is_first_reading = self.now.status == Status::Reading;
        if time >= self.now.board.now().max(history.end) && !is_first_reading {
            (self.past, self.sought) = (None, None);
            return self.link.send(Command::Keep(Time::MAX));
        }
        if !self.is_capture() {
            return self.show(history.tape.board_at(time.max(history.start())));
        }
        if !is_first_reading && history.still_holds(time) {
            self.link.send(Command::Keep(time));
        } else if !is_first_reading {
            let board = Board::new(Arc::clone(&self.panel.wiring), self.plan.start);
            (self.link, self.rereads) =
                (link(board, &self.plan, vec![Command::Keep(time)], &self.ctx), self.rereads + 1);
        }
        let is_held = history.still_holds(time) && time < history.end;
        self.sought = (!is_held).then_some(time);
        if is_held {
            self.show(history.tape.board_at(time));
        }
    }

    fn show(&mut self, past: Option<Board>) {
        self.past = past.and_then(|board| board.on_wiring(&self.panel.wiring)).map(|board| {
            let sight = Sight::of(&board, board.now());
            (board, sight)
        });
    }

    /// Moves a replay of the past on to the window's clock. Gives the seconds until the picture may be another.
    pub fn replay(&mut self, clock: f64) -> Option<f32> {
        let elapsed = self.replaying.as_mut().map(|last| clock - std::mem::replace(last, clock));
        match (self.sought, elapsed) {
            (Some(time), _) => self.look_at(time),
            (None, Some(seconds)) => self.look_at(self.moment() + Time::from_secs(seconds * self.speed)),
            (None, None) => return None,
        }
        if self.is_seeking() {
            return Some(SEEK_POLL_SECONDS);
        }
        if self.replaying.take_if(|_| self.past.is_none()).is_some() && self.now.status.is_under_way() {
            self.run_or_pause();
        }
        self.replaying?;
        let history = self.link.history.lock();
        let (keys, held_until) = (&history.marks.keys, history.end);
        let next_key = keys.get(keys.partition_point(|moved| moved.at <= self.moment())).map(|moved| moved.at);
        drop(history);
        let next = [self.next_change(), next_key].into_iter().flatten().fold(held_until, Time::min);
        Some(((next - self.moment()).secs() / self.speed) as f32)
    }

    pub fn step_frame(&mut self) {
        let history = self.link.history.lock();
        let next_end = history.frame(history.frame_after(self.moment())).map(|frame| frame.end);
        let held_until = history.end;
        drop(history);
        self.step(next_end, held_until, Command::Step);
    }

    pub fn step_to_change(&mut self) {
        let held_until = self.link.history.lock().end;
        self.step(self.next_change(), held_until, Command::StepToChange);
    }

    fn step(&mut self, known: Option<Time>, held_until: Time, in_present: Command) {
        if self.in_past() {
            self.scrub(known.unwrap_or(if self.rereads > 0 { held_until } else { Time::MAX }));
        } else if !self.is_capture() {
            self.link.send(in_present);
        }
    }

    pub fn step_back(&mut self) {
        let history = self.link.history.lock();
        let last_before = history.frame_after(self.moment() - NANOSECOND).checked_sub(1);
        let end = last_before
            .and_then(|number| history.frame(number))
            .map_or(history.start() - NANOSECOND, |frame| frame.end);
        drop(history);
        self.scrub(end);
    }

    pub fn step_back_to_change(&mut self) {
        let (history, before) = (self.link.history.lock(), self.moment() - NANOSECOND);
        let written = history.marks.previous_change(self.moment()).unwrap_or(history.start() - NANOSECOND);
        drop(history);
        self.scrub(
            blink_between(self.board(), before - self.board().blink_half(), before)
                .map_or(written, |blink| blink.max(written)),
        );
    }

    fn next_change(&self) -> Option<Time> {
        let written = self.link.history.lock().marks.next_change(self.moment());
        written
            .into_iter()
            .chain(blink_between(self.board(), self.moment(), self.moment() + self.board().blink_half()))
            .min()
    }
}

/// When a blinking board turns dark or light, within half a period.
fn blink_between(board: &Board, mut from: Time, mut until: Time) -> Option<Time> {
    let before = Some(board.lit_at(from)).filter(|lit| *lit != board.lit_at(until))?;
    while until - from > NANOSECOND {
        let middle = Time::from_ns(from.ns().midpoint(until.ns()));
        *(if board.lit_at(middle) == before { &mut from } else { &mut until }) = middle;
    }
    Some(until)
}
