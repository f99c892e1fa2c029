//! Sends the window notes, and a snapshot whenever something that it shows has changed.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::{Detail, Note, Snapshot, Status};
use crate::engine::Board;
use crate::engine::history::SharedHistory;
use crate::engine::sight::Sight;
use crate::notice::{Audience, Notice};
use crate::time::Time;

/// The clock and the log need no more than this.
const DETAIL_PERIOD: Duration = Duration::from_millis(100);

/// So many of the latest may still get another verdict.
const CHANGING_PRESSES: usize = 8;

/// The engine's ends of the channels to the window.
pub struct Outbox {
    pub snapshots: Sender<Snapshot>,
    /// For taking back a snapshot that the window has not come for.
    pub unread: Receiver<Snapshot>,
    pub notes: Sender<Note>,
    pub wake: Box<dyn Fn() + Send>,
}

/// What the window always shows, whichever tools are open.
#[derive(PartialEq)]
pub struct Summary {
    pub sight: Sight,
    pub diagnostic_count: usize,
    pub status: Status,
    pub paused: bool,
    pub lagging_speed: Option<f64>,
}

/// The last snapshot, as far as it decides whether another is needed.
struct Sent {
    summary: Summary,
    detail_digest: u64,
    board_time: Time,
    at: Instant,
}

pub struct Publisher {
    outbox: Outbox,
    history: SharedHistory,
    detail: Detail,
    /// Nothing if the window needs a snapshot whatever it holds.
    sent: Option<Sent>,
    offered_at: Instant,
}

impl Publisher {
    pub fn new(outbox: Outbox, history: SharedHistory) -> Publisher {
        Publisher { outbox, history, detail: Detail::default(), sent: None, offered_at: Instant::now() }
    }

    /// Never blocks: a window that is thousands of notes behind loses one.
    pub fn note(&self, note: Note) {
        let _ = self.outbox.notes.try_send(note);
        (self.outbox.wake)();
    }

    pub fn set_detail(&mut self, detail: Detail) {
        self.detail = detail;
        self.invalidate();
    }

    /// Makes the next offer due at once, and sends it whatever it holds.
    pub fn invalidate(&mut self) {
        self.sent = None;
    }

    pub fn is_due(&self, period: Duration) -> bool {
        self.sent.is_none() || self.offered_at.elapsed() >= period
    }

    /// Sends a snapshot if the window would look different with it.
    pub fn offer(&mut self, board: &Board, summary: Summary, diagnostics: Vec<Notice>, is_moving: bool) {
        self.offered_at = Instant::now();
        if let Some(sent) = &self.sent {
            let has_come_to_rest = !is_moving && board.now() != sent.board_time;
            let is_detail_due = !is_moving || sent.at.elapsed() >= DETAIL_PERIOD;
            let has_new_detail = is_detail_due && self.detail_digest(board, &diagnostics) != sent.detail_digest;
            if !has_come_to_rest && !has_new_detail && summary == sent.summary {
                return;
            }
        }
        let detail_digest = self.detail_digest(board, &diagnostics);
        let _ = self.outbox.unread.try_recv();
        let _ = self.outbox.snapshots.try_send(Snapshot {
            board: board.clone(),
            sight: summary.sight.clone(),
            diagnostics,
            status: summary.status.clone(),
            paused: summary.paused,
            lagging_speed: summary.lagging_speed,
        });
        self.sent = Some(Sent { summary, detail_digest, board_time: board.now(), at: self.offered_at });
        (self.outbox.wake)();
    }

    fn detail_digest(&self, board: &Board, diagnostics: &[Notice]) -> u64 {
        let mut hasher = DefaultHasher::new();
        if self.detail.clock {
            board.now().hash(&mut hasher);
        }
        if self.detail.frames {
            self.history.lock().frame_numbers().hash(&mut hasher);
        }
        if self.detail.chips {
            for (index, chip) in board.chip_ids().zip(board.chips()) {
                board.settings(index).hash(&mut hasher);
                chip.ram_contents().hash(&mut hasher);
                board.why_dark(index).hash(&mut hasher);
            }
            for (index, _) in board.wiring().circuit.direct_lines() {
                (board.analog_level(index), board.reads_of(index)).hash(&mut hasher);
            }
        }
        if self.detail.keys {
            let keys = &self.history.lock().keys;
            keys.summary(board.now()).hash(&mut hasher);
            for press in keys.presses().iter().rev().take(CHANGING_PRESSES) {
                keys.row(press, board, false, Audience::Window).hash(&mut hasher);
            }
        }
        if self.detail.tallies {
            let total: u64 = diagnostics.iter().filter_map(|fault| fault.tally).map(|tally| tally.count).sum();
            total.hash(&mut hasher);
        }
        hasher.finish()
    }
}
