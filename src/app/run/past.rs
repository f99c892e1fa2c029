//! Going back through a run, stepping, and playing on from there.
//!
//! A capture is read to its end at once, and then played from the history. Where it is longer than the history can
//! hold, it is read again as far as the moment that is sought.

use std::sync::Arc;

use super::{Run, start_engine};
use crate::app::engine::{Command, Status};
use crate::engine::Board;
use crate::engine::sight::Sight;
use crate::time::Time;

const NANOSECOND: Time = Time::from_ns(1);
/// Between two looks at a capture that is being read.
const SEEK_POLL_SECONDS: f32 = 0.03;

pub struct Past {
    board: Board,
    sight: Sight,
}

impl Past {
    fn of(board: Board) -> Past {
        Past { sight: Sight::of(&board, board.now()), board }
    }
}

impl Run {
    /// The board on show: the past if the user has gone back, else the present.
    pub fn board(&self) -> &Board {
        self.past.as_ref().map_or(&self.now.board, |past| &past.board)
    }

    pub fn sight(&self) -> &Sight {
        self.past.as_ref().map_or(&self.now.sight, |past| &past.sight)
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
        let end = self.now.board.now().max(self.board().now());
        [start, end.max(start)]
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

    /// For a capture whose reading has just begun.
    pub(super) fn play_from_start(&mut self) {
        self.past = Some(Past::of(self.now.board.clone()));
        self.sought = Some(Time::ZERO);
        self.replaying = Some(0.0);
    }

    pub fn run_or_pause(&mut self) {
        let has_capture_ended =
            self.is_capture() && !self.in_past() && self.now.paused && self.now.status != Status::Stopped;
        if has_capture_ended {
            self.scrub(Time::ZERO);
        }
        if !self.in_past() {
            self.now.paused = !self.now.paused;
            self.link.send(Command::Pause(self.now.paused));
        } else if self.replaying.is_some() {
            self.replaying = None;
        } else {
            self.replaying = Some(self.ctx.input(|input| input.time));
        }
    }

    /// Pauses, and shows the board as it was at `time`.
    pub fn scrub(&mut self, time: Time) {
        self.link.send(Command::Pause(true));
        self.now.paused = true;
        self.replaying = None;
        self.look_at(time);
    }

    pub(super) fn return_to_present(&mut self) {
        self.replaying = None;
        self.show_present();
    }

    fn show_present(&mut self) {
        self.past = None;
        self.sought = None;
        self.link.send(Command::Keep(Time::MAX));
    }

    fn show_past(&mut self, board: Option<Board>) {
        self.past = board.and_then(|board| board.on_wiring(&self.panel.wiring)).map(Past::of);
    }

    /// Shows the same moment on the panel as it now is.
    pub(super) fn refit_past(&mut self) {
        let board = self.past.take().map(|past| past.board);
        self.show_past(board);
    }

    fn look_at(&mut self, time: Time) {
        let shared = self.link.history.clone();
        let history = shared.lock();
        let is_first_reading = self.now.status == Status::Reading;
        if time >= self.now.board.now().max(history.end) && !is_first_reading {
            return self.show_present();
        }
        if !self.is_capture() {
            return self.show_past(history.tape.board_at(time.max(history.start())));
        }
        if !is_first_reading {
            if history.still_holds(time) {
                self.link.send(Command::Keep(time));
            } else {
                self.read_again_as_far_as(time);
            }
        }
        if history.still_holds(time) && time < history.end {
            self.sought = None;
            self.show_past(history.tape.board_at(time));
        } else {
            self.sought = Some(time);
        }
    }

    fn read_again_as_far_as(&mut self, time: Time) {
        let board = Board::new(Arc::clone(&self.panel.wiring), self.plan.start);
        self.link = start_engine(board, &self.plan, vec![Command::Keep(time)], &self.ctx);
        self.rereads += 1;
    }

    /// Moves a replay of the past on to the window's clock. Gives the seconds until the picture may be another.
    pub fn replay(&mut self, clock: f64) -> Option<f32> {
        let last_clock = self.replaying;
        if last_clock.is_some() {
            self.replaying = Some(clock);
        }
        let wanted = match self.sought {
            Some(time) => time,
            None => self.moment() + Time::from_secs((clock - last_clock?) * self.speed),
        };
        self.look_at(wanted);
        if self.is_seeking() {
            return Some(SEEK_POLL_SECONDS);
        }
        let has_reached_present = self.past.is_none();
        if self.replaying.is_some() && has_reached_present {
            self.replaying = None;
            if self.now.status.is_under_way() {
                self.run_or_pause();
            }
        }
        self.replaying.is_some().then(|| self.seconds_to_next_picture())
    }

    fn seconds_to_next_picture(&self) -> f32 {
        let history = self.link.history.lock();
        let keys = &history.marks.keys;
        let next_key = keys.get(keys.partition_point(|moved| moved.at <= self.moment())).map(|moved| moved.at);
        let held_until = history.end;
        drop(history);
        let next = [self.next_change(), next_key].into_iter().flatten().fold(held_until, Time::min);
        ((next - self.moment()).secs() / self.speed) as f32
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

    /// In the past it goes to `next`, if the history has that. In the present the engine must run on to it.
    fn step(&mut self, next: Option<Time>, held_until: Time, in_present: Command) {
        if self.in_past() {
            // After a capture was read again, the history ends before the present does.
            let farthest = if self.rereads > 0 { held_until } else { Time::MAX };
            self.scrub(next.unwrap_or(farthest));
        } else if !self.is_capture() {
            self.link.send(in_present);
        }
    }

    pub fn step_back(&mut self) {
        let history = self.link.history.lock();
        let last_before = history.frame_after(self.moment() - NANOSECOND).checked_sub(1);
        let time = match last_before.and_then(|number| history.frame(number)) {
            Some(frame) => frame.end,
            None => history.start() - NANOSECOND,
        };
        drop(history);
        self.scrub(time);
    }

    pub fn step_back_to_change(&mut self) {
        let history = self.link.history.lock();
        let written = history.marks.previous_change(self.moment()).unwrap_or(history.start() - NANOSECOND);
        drop(history);
        let before = self.moment() - NANOSECOND;
        let blinked = blink_between(self.board(), before - self.board().blink_half(), before);
        self.scrub(blinked.map_or(written, |blinked| blinked.max(written)));
    }

    fn next_change(&self) -> Option<Time> {
        let written = self.link.history.lock().marks.next_change(self.moment());
        let blinked = blink_between(self.board(), self.moment(), self.moment() + self.board().blink_half());
        [written, blinked].into_iter().flatten().min()
    }
}

/// When a blinking board turns dark or light, found by bisection within half a period.
fn blink_between(board: &Board, mut from: Time, mut until: Time) -> Option<Time> {
    let lit_before = Sight::of(board, from).lit;
    if lit_before == Sight::of(board, until).lit {
        return None;
    }
    while until - from > NANOSECOND {
        let middle = Time::from_ns(from.ns().midpoint(until.ns()));
        if Sight::of(board, middle).lit == lit_before {
            from = middle;
        } else {
            until = middle;
        }
    }
    Some(until)
}
