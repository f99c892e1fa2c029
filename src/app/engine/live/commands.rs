//! Obeys the window's commands.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;

use super::clock::{SpeedMeter, WallClock};
use super::{Live, Motion, picture};
use crate::app::engine::hand::Hand;
use crate::app::engine::{Command, Job, Note, Status};
use crate::engine::session::Rig;
use crate::notice::Notice;
use crate::time::Time;
use crate::wiring::Wiring;

impl Live {
    /// Waits for a command for `timeout` at most, and obeys all that have come.
    /// Before each, the board catches up with the wall clock, but no further than `wanted`.
    pub(super) fn listen(&mut self, rig: &mut Rig, mut timeout: Duration, wanted: Time) {
        loop {
            match self.commands.recv_timeout(timeout) {
                Ok(command) => {
                    self.catch_up(rig, wanted);
                    self.obey(command, rig);
                    timeout = Duration::ZERO;
                }
                Err(RecvTimeoutError::Timeout) => return,
                Err(RecvTimeoutError::Disconnected) => {
                    self.window_is_gone = true;
                    return;
                }
            }
        }
    }

    fn obey(&mut self, command: Command, rig: &mut Rig) {
        let now = rig.board.now();
        match command {
            Command::Key(key, is_press, timing) => self.hand.push(rig, key, is_press, timing, self.clock.speed),
            Command::Restore(input) => self.hand.apply(rig, input),
            Command::Play(gestures, until) => {
                for gesture in &gestures {
                    if let Err(cause) = rig.schedule(gesture) {
                        self.publisher.note(Note::Told(Notice::note(format!("{gesture} is left out: {cause}"))));
                    }
                }
                self.pause_at = Some(until);
            }
            Command::Turn(knob, detents) => self.hand.turn(knob, detents),
            Command::Slide(slider, share) => self.hand.slide(slider, share),
            Command::Pause(true) => self.motion = Motion::Paused,
            Command::Pause(false) => self.motion = Motion::Running,
            Command::Step => self.motion = Motion::ToFrameEnd(self.history.lock().frame_numbers().end),
            Command::StepToChange => self.motion = Motion::ToChange(picture(&rig.board)),
            Command::Keep(time) => self.kept = time,
            Command::Speed(speed) => {
                self.clock = WallClock::new(now, speed);
                self.meter = SpeedMeter::new(now);
            }
            // A capture owns the bus to the nanosecond.
            Command::Toggle(_) if self.status == Status::Reading => {
                let notice = Notice::note("bits can be toggled once the capture is read to its end");
                self.publisher.note(Note::Told(notice));
            }
            Command::Toggle(bit) => self.toggles.push(bit, now),
            Command::Start(job) => self.queue_job(job),
            Command::Send(line) => {
                self.publisher.note(Note::Sent(now, line.clone()));
                self.typed_lines.push_back(line);
            }
            Command::Refit(wiring) => self.refit(rig, wiring),
            Command::Detail(detail) => self.publisher.set_detail(detail),
        }
    }

    fn queue_job(&mut self, job: Job) {
        self.next_job = Some(job);
        self.last_frame_by = None;
        if self.motion.shows_as_paused() {
            self.motion = Motion::Running;
        }
    }

    fn refit(&mut self, rig: &mut Rig, wiring: Arc<Wiring>) {
        let Some(board) = rig.board.refit(wiring) else { return };
        self.hand = Hand::default();
        self.history.lock().refit(&board);
        rig.replace_board(board);
        self.publisher.invalidate();
    }
}
