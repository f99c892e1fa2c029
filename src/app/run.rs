//! One power-up of a panel, as the window sees it: the present, and a look into its past.

use std::collections::VecDeque;
use std::sync::Arc;

use super::engine::{Command, Link, Note, Snapshot, Status};
use crate::engine::session::Press;
use crate::engine::{Board, Start};
use crate::host::Host;
use crate::panel::Panel;
use crate::render::Sight;
use crate::time::Time;

const MOST_LINES: usize = 5000;

pub struct Run {
    pub link: Link,
    pub now: Snapshot,
    /// The moment that the user has gone back to.
    past: Option<(Board, Sight)>,
    /// Time is running through the past, and goes on into the present.
    replaying: bool,
    pub speed: f64,
    pub printed: VecDeque<String>,
    pub presses: Vec<Press>,
    panel: Arc<Panel>,
}

impl Run {
    pub fn start(panel: &Arc<Panel>, host: Host, start: Start, ctx: &egui::Context) -> Run {
        let (board, ctx) = (Board::new(Arc::clone(panel), start), ctx.clone());
        Run {
            link: Link::start(board.clone(), host, move || ctx.request_repaint()),
            now: Snapshot {
                sight: Sight::of(&board, Time::ZERO),
                board,
                diagnostics: Vec::new(),
                status: Status::Running,
                paused: false,
            },
            past: None,
            replaying: false,
            speed: 1.0,
            printed: VecDeque::new(),
            presses: Vec::new(),
            panel: Arc::clone(panel),
        }
    }

    /// Takes in what the engine has sent.
    pub fn poll(&mut self) {
        while let Ok(note) = self.link.notes.try_recv() {
            match note {
                Note::Printed(line) => self.print(line),
                Note::Pressed(press) => self.presses.push(press),
            }
        }
        // One from before a reload is soon followed by another.
        if let Some(snapshot) =
            self.link.snapshots.try_recv().ok().filter(|snapshot| Arc::ptr_eq(snapshot.board.panel(), &self.panel))
        {
            self.now = snapshot;
        }
    }

    pub fn print(&mut self, line: String) {
        if self.printed.len() == MOST_LINES {
            self.printed.pop_front();
        }
        self.printed.push_back(line);
    }

    /// Goes on with an edited panel, unless its circuit is another.
    pub fn refit(&mut self, panel: &Arc<Panel>) -> bool {
        let Some(board) = self.now.board.refit(Arc::clone(panel)) else { return false };
        (self.now.sight, self.now.board, self.panel) = (Sight::of(&board, board.now()), board, Arc::clone(panel));
        self.link.send(Command::Refit(Arc::clone(panel)));
        if let Some((past, _)) = &self.past {
            self.look_at(past.now());
        }
        true
    }

    /// The board on show: the past if the user has gone back, else the present.
    pub fn board(&self) -> &Board {
        self.past.as_ref().map_or(&self.now.board, |past| &past.0)
    }

    pub fn sight(&self) -> &Sight {
        self.past.as_ref().map_or(&self.now.sight, |past| &past.1)
    }

    pub fn in_past(&self) -> bool {
        self.past.is_some()
    }

    pub fn is_moving(&self) -> bool {
        if self.in_past() { self.replaying } else { !self.now.paused }
    }

    pub fn run_or_pause(&mut self) {
        if self.in_past() {
            self.replaying = !self.replaying;
        } else {
            self.now.paused = !self.now.paused;
            self.link.send(Command::Pause(self.now.paused));
        }
    }

    /// Pauses, and shows the board as it was at `time`.
    pub fn scrub(&mut self, time: Time) {
        self.link.send(Command::Pause(true));
        (self.now.paused, self.replaying) = (true, false);
        self.look_at(time);
    }

    pub fn return_to_present(&mut self) {
        (self.past, self.replaying) = (None, false);
    }

    fn look_at(&mut self, time: Time) {
        let history = self.link.history.lock();
        let board = (time < self.now.board.now()).then(|| history.board_at(time.max(history.start()))).flatten();
        let board = board.and_then(|board| board.on_panel(&self.panel));
        self.past = board.map(|board| {
            let sight = Sight::of(&board, board.now());
            (board, sight)
        });
    }

    /// Moves a replay of the past on by a frame of the window. Says whether there is more to come.
    pub fn replay(&mut self, seconds: f32) -> bool {
        if self.replaying {
            self.look_at(self.board().now() + Time::from_secs(f64::from(seconds) * self.speed));
            self.replaying = self.in_past();
            if !self.replaying && self.now.status == Status::Running {
                self.run_or_pause();
            }
        }
        self.replaying
    }

    pub fn step_frame(&mut self) {
        let history = self.link.history.lock();
        let next_end = history.frame(history.frame_after(self.board().now())).map(|frame| frame.end);
        drop(history);
        if self.in_past() { self.scrub(next_end.unwrap_or(Time::MAX)) } else { self.link.send(Command::Step) }
    }

    pub fn step_back(&mut self) {
        let history = self.link.history.lock();
        let last_before = history.frame_after(self.board().now() - Time::from_ns(1)).checked_sub(1);
        let end = last_before.and_then(|number| history.frame(number)).map(|frame| frame.end);
        drop(history);
        self.scrub(end.unwrap_or_default());
    }
}
