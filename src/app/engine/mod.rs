//! The engine's thread, as the window holds it: commands go in, and snapshots come out.

mod fingers;
mod jobs;
mod live;
mod toggle;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::engine::Board;
pub use crate::engine::history::tape::RamBit;
use crate::engine::history::{Bounds, SharedHistory};
use crate::engine::session::Press;
use crate::error::Error;
use crate::host::program::Language;
use crate::host::{Host, STACK_BYTES};
use crate::notice::Notice;
use crate::render::Sight;
use crate::time::Time;
use crate::wiring::{Output, Wiring};

const QUEUE: usize = 4096;

/// Who has the pins. A new job takes them from the one before, and the chips keep their state.
#[derive(Clone, Debug)]
pub enum Job {
    Host(Host),
    /// Typed text, on every element that can show it.
    Text(String),
    /// One output lit alone.
    Only(Output),
    Idle,
}

pub enum Command {
    Key(usize, bool),
    Pause(bool),
    /// Runs to the end of the next frame, then pauses.
    Step,
    /// Runs until the picture is another, then pauses.
    StepToChange,
    /// A capture is read as fast as can be, but not so far that this moment would leave the history.
    Keep(Time),
    Speed(f64),
    Toggle(RamBit),
    Start(Job),
    /// A line for a program's serial input.
    Send(String),
    /// An edited panel with the same circuit.
    Refit(Arc<Wiring>),
    Detail(Detail),
}

/// What the window shows besides the picture. A change of anything else is not worth a repaint.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Detail {
    pub clock: bool,
    pub frames: bool,
    pub chips: bool,
    pub tallies: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Building,
    /// A capture is being read into the history.
    Reading,
    Running,
    Ended,
    /// The user has taken the pins from the host.
    Stopped,
    Failed(Error),
}

impl Status {
    pub fn at_start_of(host: &Host) -> Status {
        match host {
            Host::Capture(_) => Status::Reading,
            Host::Program(program) if program.language == Language::Compiled => Status::Building,
            _ => Status::Running,
        }
    }

    pub fn is_under_way(&self) -> bool {
        matches!(self, Status::Building | Status::Reading | Status::Running)
    }
}

pub struct Snapshot {
    pub board: Board,
    pub sight: Sight,
    pub diagnostics: Vec<Notice>,
    pub status: Status,
    pub paused: bool,
}

/// What a snapshot cannot carry, because a later one may replace it unseen.
pub enum Note {
    /// A line of the host's own.
    Printed(String),
    Told(Notice),
    Pressed(Press),
    /// Files that the host is made of.
    Uses(Vec<PathBuf>),
}

/// Dropping it ends the thread, and with it any host process.
pub struct Link {
    commands: Sender<Command>,
    pub snapshots: Receiver<Snapshot>,
    pub notes: Receiver<Note>,
    pub history: SharedHistory,
    thread: std::io::Result<JoinHandle<()>>,
}

impl Link {
    /// It obeys `first` before any time passes. `wake` is called whenever there is something new to show.
    pub fn start(
        board: Board,
        host: Host,
        bounds: Bounds,
        first: Vec<Command>,
        wake: impl Fn() + Send + 'static,
    ) -> Link {
        let ((commands, inbox), (outbox, snapshots), (notebox, notes)) = (bounded(QUEUE), bounded(1), bounded(QUEUE));
        first.into_iter().for_each(|command| drop(commands.try_send(command)));
        let history = SharedHistory::new(&board, bounds);
        let ends = live::Ends {
            inbox,
            outbox,
            stale: snapshots.clone(),
            notebox,
            history: history.clone(),
            wake: Box::new(wake),
        };
        let thread = std::thread::Builder::new()
            .name("engine".to_owned())
            .stack_size(STACK_BYTES)
            .spawn(|| jobs::run(board, host, ends));
        Link { commands, snapshots, notes, history, thread }
    }

    /// Never blocks: a thread that is thousands of commands behind loses one.
    pub fn send(&self, command: Command) {
        let _ = self.commands.try_send(command);
    }

    /// Ends the thread, and gives it a moment to end its host process.
    pub fn shut_down(&mut self) {
        self.commands = bounded(0).0;
        let deadline = Instant::now() + Duration::from_secs(2);
        while self.thread.as_ref().is_ok_and(|thread| !thread.is_finished()) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}
