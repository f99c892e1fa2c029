//! Decides how far emulated time may go, and sleeps until the wall clock has come that far.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::clock::WallClock;
use super::{Live, Motion, SLICE};
use crate::app::engine::Status;
use crate::engine::session::{Halt, Rig, Supervisor, TypedLine};
use crate::time::Time;

/// While only the host can change the picture. Faults that come with time alone can wait this long.
const QUIET_SLICE: Duration = Duration::from_millis(100);
/// While only a command can change anything.
const IDLE_SLICE: Duration = Duration::from_secs(1);
/// Emulated time may run this far ahead of the wall clock, so that a frame's edges need no sleeps.
const LEAD_SECONDS: f64 = 0.001;
/// A host that falls further behind is not made to catch up.
const LAG_SECONDS: f64 = 0.3;
/// A user may click at any time, so what a program is told of a key holds only until the next multiple of this.
const HAND_STEP: Time = Time::from_ms(4);
const LONGEST_LAST_FRAME: Time = Time::from_ms(100);
/// The most emulated time between two looks at the commands.
const LONGEST_PERMIT: Time = Time::from_ms(10);
/// The most of a gap in a capture between two looks at how full the history is.
const LONGEST_LEAP: Time = Time::from_ms(10_000);

/// The session shares it with the jobs' loop, which needs it between hosts.
impl Supervisor for Rc<RefCell<Live>> {
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        self.borrow_mut().permit(rig, wanted)
    }

    fn stalled(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        self.borrow_mut().attend(rig)
    }

    fn wall_time(&self) -> Option<Time> {
        Some(self.borrow().clock.now())
    }

    fn next_hand(&self, now: Time) -> Option<Time> {
        Some(HAND_STEP.times(now.ns() / HAND_STEP.ns() + 1))
    }

    fn typed_line(&mut self) -> Option<TypedLine> {
        self.borrow_mut().typed_lines.pop_front().map(|text| TypedLine { text, at: None })
    }
}

impl Live {
    /// A host that is being replaced may end its frame, or it would be blamed for one that was cut short.
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        if let Ok(limit) = self.pace(rig, wanted) {
            return Ok(limit);
        }
        let deadline = *self.last_frame_by.get_or_insert(rig.board.now() + LONGEST_LAST_FRAME);
        let may_end_frame = !self.window_is_gone && rig.board.frame_unfinished() && wanted <= deadline;
        if may_end_frame { Ok(wanted) } else { Err(Halt) }
    }

    /// Returns once time may go on to `wanted`, and gives how far it may go without asking again.
    fn pace(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        // First, so that a step stops on the very edge that ends its frame.
        self.attend(rig)?;
        if self.status == Status::Reading {
            return self.pace_capture(rig, wanted);
        }
        loop {
            let end = self.pause_at.unwrap_or(Time::MAX);
            self.catch_up(rig, wanted.min(end));
            let allowed = (self.clock.now() + self.clock.emulated(LEAD_SECONDS)).min(end);
            if self.is_moving() && wanted <= allowed {
                let goes_edge_by_edge = matches!(self.motion, Motion::ToFrameEnd(_)) || !self.toggles.is_empty();
                if goes_edge_by_edge {
                    return Ok(wanted);
                }
                return Ok(allowed.min(rig.board.now() + LONGEST_PERMIT).max(wanted));
            }
            self.sleep_a_slice(rig, wanted.min(end));
            self.attend(rig)?;
        }
    }

    /// A capture keeps to no clock: the window plays it from the history.
    fn pace_capture(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        while self.history.lock().is_half_full_since(self.kept) {
            self.listen(rig, IDLE_SLICE, wanted);
            self.attend(rig)?;
        }
        let now = rig.board.now();
        // A line that moves by itself fills the history even through a gap.
        let reach = if rig.board.next_line_change(now).is_some() { wanted.min(now + LONGEST_LEAP) } else { wanted };
        Ok(reach.max(now + LONGEST_PERMIT))
    }

    /// Ends early at `wanted`, or when a command comes.
    fn sleep_a_slice(&mut self, rig: &mut Rig, wanted: Time) {
        let needs_watching = matches!(self.motion, Motion::ToChange(_))
            || !self.hand.is_still()
            || rig.board.next_wake().is_some()
            || rig.scheduled() > 0
            || rig.board.blink_half() > Time::ZERO;
        let sleep = self.clock.wait_for(wanted, if needs_watching { SLICE } else { QUIET_SLICE });
        if sleep >= SLICE {
            self.publish(rig);
        }
        let timeout = if self.is_moving() { sleep } else { IDLE_SLICE };
        self.listen(rig, timeout, wanted);
    }

    /// Moves the board on to the wall clock, but no further than `wanted`.
    /// If the run is paused or far behind, the wall clock is set back to the board instead.
    pub(super) fn catch_up(&mut self, rig: &mut Rig, wanted: Time) {
        let now = rig.board.now();
        if !self.is_moving() || self.clock.now() > now + self.clock.emulated(LAG_SECONDS) {
            self.clock = WallClock::new(now, self.clock.speed);
        }
        if self.is_moving() && self.status != Status::Reading {
            rig.advance_to(self.clock.now().min(wanted));
        }
    }
}
