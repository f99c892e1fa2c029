//! Starts the engine's thread, and holds the window's ends of its channels.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::live::Live;
use super::publisher::Outbox;
use super::{Command, Note, Snapshot, jobs};
use crate::engine::Board;
use crate::engine::history::{Bounds, SharedHistory};
use crate::engine::session::Rig;
use crate::host::{Host, STACK_BYTES};

const QUEUE_LENGTH: usize = 4096;
const LONGEST_SHUT_DOWN: Duration = Duration::from_secs(2);
const SHUT_DOWN_POLL: Duration = Duration::from_millis(5);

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
        let (commands, command_receiver) = bounded(QUEUE_LENGTH);
        let (snapshot_sender, snapshots) = bounded(1);
        let (note_sender, notes) = bounded(QUEUE_LENGTH);
        for command in first {
            let _ = commands.try_send(command);
        }
        let outbox =
            Outbox { snapshots: snapshot_sender, unread: snapshots.clone(), notes: note_sender, wake: Box::new(wake) };
        let history = SharedHistory::new(&board, bounds);
        let engine_history = history.clone();
        let thread = std::thread::Builder::new().name("engine".to_owned()).stack_size(STACK_BYTES).spawn(move || {
            let rig = Rig::new(board, vec![engine_history.writer()]);
            let live = Live::new(&rig.board, engine_history, command_receiver, outbox);
            jobs::run(rig, live, host);
        });
        Link { commands, snapshots, notes, history, thread }
    }

    /// Never blocks: a thread that is thousands of commands behind loses one.
    pub fn send(&self, command: Command) {
        let _ = self.commands.try_send(command);
    }

    /// Ends the thread, and gives it a moment to end its host process.
    pub fn shut_down(&mut self) {
        // The thread ends when its sender is dropped, so one that leads nowhere takes its place.
        let (dead_end, _) = bounded(0);
        self.commands = dead_end;
        let deadline = Instant::now() + LONGEST_SHUT_DOWN;
        while self.thread.as_ref().is_ok_and(|thread| !thread.is_finished()) && Instant::now() < deadline {
            std::thread::sleep(SHUT_DOWN_POLL);
        }
    }
}
