//! One power-up of a panel, as the window sees it: the present, and a look into its past.

pub mod clicks;
mod control;
mod past;
#[cfg(feature = "sound")]
mod sound;
pub mod transcript;

use std::path::PathBuf;
use std::sync::Arc;

use super::engine::{Command, Detail, Job, Link, Note, RamBit, Snapshot, Status};
use crate::engine::history::Bounds;
use crate::engine::schedule::{Gesture, GestureLog};
use crate::engine::sight::Sight;
use crate::engine::{Board, Start};
use crate::host::Host;
use crate::host::program::options::{SentLine, line_bytes};
use crate::notice::{Notice, Phrase};
use crate::panel::Panel;
use crate::time::Time;
use crate::wiring::Output;
use past::Past;
use transcript::{Entry, Transcript};

/// All that it takes to start a run.
#[derive(Clone)]
pub struct Plan {
    pub host: Host,
    pub start: Start,
    pub bounds: Bounds,
}

pub struct Run {
    pub panel: Arc<Panel>,
    pub plan: Plan,
    pub link: Link,
    pub now: Snapshot,
    pub speed: f64,
    pub transcript: Transcript,
    /// What the user has done to keys, knobs and sliders.
    pub gesture_log: GestureLog,
    pub sent_lines: Vec<SentLine>,
    /// The output that is lit alone.
    pub lone_output: Option<Output>,
    /// It is the designer that has asked for that.
    pub is_probed: bool,

    /// The moment that the user has gone back to.
    past: Option<Past>,
    /// The moment that will be on show once the capture is read that far.
    sought: Option<Time>,
    /// Time is running through the past, and was last moved on at this time of the window's clock.
    replaying: Option<f64>,
    /// Counts the times that a capture was read again, each into a new history.
    pub rereads: u32,

    detail_sent: Option<Detail>,
    #[cfg(feature = "sound")]
    speaker: sound::Speaker,
    ctx: egui::Context,
}

fn start_engine(board: Board, plan: &Plan, first: Vec<Command>, ctx: &egui::Context) -> Link {
    let ctx = ctx.clone();
    Link::start(board, plan.host.clone(), plan.bounds, first, move || ctx.request_repaint())
}

impl Run {
    /// The engine obeys `first` before any time passes.
    pub fn start(panel: &Arc<Panel>, plan: Plan, first: Vec<Command>, ctx: &egui::Context) -> Run {
        let board = Board::new(Arc::clone(&panel.wiring), plan.start);
        let link = start_engine(board.clone(), &plan, first, ctx);
        let sight = Sight::of(&board, Time::ZERO);
        let status = Status::at_start_of(&plan.host);
        let mut run = Run {
            panel: Arc::clone(panel),
            plan,
            link,
            now: Snapshot { board, sight, diagnostics: Vec::new(), status, paused: false, lagging_speed: None },
            speed: 1.0,
            transcript: Transcript::default(),
            gesture_log: GestureLog::default(),
            sent_lines: Vec::new(),
            lone_output: None,
            is_probed: false,
            past: None,
            sought: None,
            replaying: None,
            rereads: 0,
            detail_sent: None,
            #[cfg(feature = "sound")]
            speaker: sound::Speaker::default(),
            ctx: ctx.clone(),
        };
        if run.is_capture() {
            run.play_from_start();
        }
        run
    }

    /// Becomes a new run, at the same speed.
    pub fn restart(&mut self, panel: &Arc<Panel>, host: Host, start: Start, mut first: Vec<Command>) {
        first.push(Command::Speed(self.speed));
        let mut next = Run::start(panel, Plan { host, start, bounds: self.plan.bounds }, first, &self.ctx);
        next.speed = self.speed;
        // The sound device stays open.
        #[cfg(feature = "sound")]
        std::mem::swap(&mut next.speaker, &mut self.speaker);
        *self = next;
    }

    /// Takes in what the engine has sent. Gives the files that the host turned out to be made of.
    pub fn poll(&mut self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        while let Ok(note) = self.link.notes.try_recv() {
            match note {
                Note::Printed(at, line) => self.receive(Entry::printed(at, line)),
                Note::Told(notice) => self.receive(Entry::told(notice)),
                Note::Done(at, input) => self.gesture_log.follow(at, input, &self.panel.wiring),
                Note::Sent(at, text) => self.sent_lines.push(SentLine { bytes: line_bytes(&text), at }),
                Note::Uses(paths) => files.extend(paths),
            }
        }
        if let Ok(snapshot) = self.link.snapshots.try_recv() {
            // One from before an edit is soon followed by another.
            let is_of_this_panel = Arc::ptr_eq(snapshot.board.wiring(), &self.panel.wiring);
            // The present stays where the capture's first reading ended.
            let is_rereading = self.rereads > 0 && snapshot.status == Status::Reading;
            if is_of_this_panel && !is_rereading {
                self.now = snapshot;
            }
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

    /// How far it has got, which may be well after its last snapshot.
    pub fn end(&self) -> Time {
        self.link.history.lock().end
    }

    pub fn gestures(&self) -> Vec<Gesture> {
        self.gesture_log.until(self.end())
    }

    pub fn is_capture(&self) -> bool {
        matches!(self.plan.host, Host::Capture(_))
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.now.status, Status::Failed(_))
    }

    /// Goes on with an edited panel, unless its circuit is another. Says whether it did.
    pub fn refit(&mut self, panel: &Arc<Panel>) -> bool {
        let Some(board) = self.now.board.refit(Arc::clone(&panel.wiring)) else { return false };
        self.now.sight = Sight::of(&board, board.now());
        self.now.board = board;
        self.panel = Arc::clone(panel);
        self.link.send(Command::Refit(Arc::clone(&panel.wiring)));
        self.refit_past();
        true
    }

    pub fn start_job(&mut self, job: Job) {
        self.return_to_present();
        self.link.send(Command::Start(job));
    }

    pub fn light_alone(&mut self, output: Output) {
        self.lone_output = Some(output);
        self.start_job(Job::Only(output));
    }

    pub fn toggle(&mut self, bit: RamBit) {
        self.return_to_present();
        self.link.send(Command::Toggle(bit));
    }

    /// To a program's serial input.
    pub fn send_line(&mut self, line: String) {
        self.say(format!("> {line}"));
        self.link.send(Command::Send(line));
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = speed;
        self.link.send(Command::Speed(speed));
    }

    pub fn set_detail(&mut self, detail: Detail) {
        if self.detail_sent != Some(detail) {
            self.detail_sent = Some(detail);
            self.link.send(Command::Detail(detail));
        }
    }

    /// Plays the highest tone of the moment on show.
    #[cfg(feature = "sound")]
    fn sound_buzzers(&mut self) {
        let hz = if self.is_moving() { self.sight().highest_tone_hz(&self.panel) } else { 0 };
        self.speaker.play(hz);
    }
}
