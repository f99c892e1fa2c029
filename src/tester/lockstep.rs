//! A tester and a host, each blocking code on a thread of its own, which take turns on one board.
//!
//! The tester leads. It has a session of its own, with a copy of the board. When it waits, what its hand has done goes
//! to the host's session, which runs up to that time and sends the board back.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use crate::engine::console::Console;
use crate::engine::schedule::GestureLog;
use crate::engine::session::{Cancel, Halt, Observer, Rig, Session, SharedSession, Supervisor, TypedLine};
use crate::engine::{Board, Event, Input};
use crate::host::conversation::TICK;
use crate::host::program::options::{SentLine, line_bytes};
use crate::time::Time;

/// What the tester has done at one instant, and until when it then waits.
#[derive(Default)]
struct Turn {
    inputs: Vec<Input>,
    lines: Vec<String>,
    until: Time,
}

/// The tester's end. Dropping it halts the host.
pub struct Leader {
    turns: Sender<Turn>,
    boards: Receiver<Board>,
    turn: Turn,
    is_cancelled: Cancel,
    /// All that the tester has done.
    pub gestures: GestureLog,
    pub sent_lines: Vec<SentLine>,
}

/// The host's end. Dropping it halts the tester.
pub struct Follower {
    turns: Receiver<Turn>,
    boards: Sender<Board>,
    lines: VecDeque<TypedLine>,
    until: Time,
    is_cancelled: Cancel,
}

pub fn pair(is_cancelled: &Cancel) -> (Leader, Follower) {
    let (turn_sender, turns) = unbounded();
    let (board_sender, boards) = unbounded();
    let leader = Leader {
        turns: turn_sender,
        boards,
        turn: Turn::default(),
        is_cancelled: Arc::clone(is_cancelled),
        gestures: GestureLog::default(),
        sent_lines: Vec::new(),
    };
    let is_cancelled = Arc::clone(is_cancelled);
    (leader, Follower { turns, boards: board_sender, lines: VecDeque::new(), until: Time::ZERO, is_cancelled })
}

pub type SharedLeader = Rc<RefCell<Leader>>;

impl Leader {
    /// The tester's session, on a board that is as the host's is at power-on.
    pub fn into_session(self, board: Board, console: impl Console + 'static) -> (SharedLeader, SharedSession) {
        let leader = Rc::new(RefCell::new(self));
        let rig = Rig::new(board, vec![Box::new(Rc::clone(&leader))]);
        (Rc::clone(&leader), Session::shared(rig, leader, console))
    }

    /// To the host's serial input.
    pub fn send_line(&mut self, text: &str, now: Time) {
        self.turn.lines.push(text.to_owned());
        self.sent_lines.push(SentLine { bytes: line_bytes(text), at: now });
    }

    /// Has the host's board take what was done since the last wait, and halts the host.
    pub fn leave(&mut self) {
        let (dead_end, _) = unbounded();
        let _ = std::mem::replace(&mut self.turns, dead_end).send(std::mem::take(&mut self.turn));
    }
}

impl Observer for SharedLeader {
    fn input(&mut self, board: &Board, input: Input, _: &[Event]) {
        if matches!(input, Input::Key(..) | Input::Turn(..) | Input::Slide(..)) {
            let mut leader = self.borrow_mut();
            leader.turn.inputs.push(input);
            leader.gestures.follow(board.now(), input, board.wiring());
        }
    }
}

impl Supervisor for SharedLeader {
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        let mut leader = self.borrow_mut();
        let until = rig.next_scheduled().map_or(wanted, |next| next.min(wanted));
        let turn = Turn { until, ..std::mem::take(&mut leader.turn) };
        leader.turns.send(turn).map_err(|_| Halt)?;
        rig.board = leader.boards.recv().map_err(|_| Halt)?;
        Ok(until)
    }

    fn stalled(&mut self, _: &mut Rig) -> Result<(), Halt> {
        if (self.borrow().is_cancelled)() { Err(Halt) } else { Ok(()) }
    }
}

impl Follower {
    /// Waits for the tester's next turn, and does what it did. The first must be taken before the host starts.
    pub fn take_turn(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        let turn = loop {
            match self.turns.recv_timeout(TICK) {
                Ok(turn) => break turn,
                Err(RecvTimeoutError::Timeout) => self.stalled(rig)?,
                Err(RecvTimeoutError::Disconnected) => return Err(Halt),
            }
        };
        for input in turn.inputs {
            rig.apply(input);
        }
        let at = Some(rig.board.now());
        self.lines.extend(turn.lines.into_iter().map(|text| TypedLine { text, at }));
        self.until = turn.until;
        Ok(())
    }
}

impl Supervisor for Follower {
    /// The tester acts before anything that the host does at the same instant, just as a schedule would.
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        while wanted >= self.until {
            self.stalled(rig)?;
            rig.advance_to(self.until);
            self.boards.send(rig.board.clone()).map_err(|_| Halt)?;
            self.take_turn(rig)?;
        }
        Ok(self.until - Time::from_ns(1))
    }

    fn stalled(&mut self, _: &mut Rig) -> Result<(), Halt> {
        if (self.is_cancelled)() { Err(Halt) } else { Ok(()) }
    }

    fn next_hand(&self, _: Time) -> Option<Time> {
        Some(self.until)
    }

    fn typed_line(&mut self) -> Option<TypedLine> {
        self.lines.pop_front()
    }
}
