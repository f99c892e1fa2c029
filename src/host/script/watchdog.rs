//! Ends a script that is stuck or hoards memory, and lets the user stop one that is busy.

use std::time::{Duration, Instant};

use super::Termination;
use crate::engine::session::{Port, SharedSession};
use crate::time::Time;

const MAX_STEPS_AT_ONE_INSTANT: u64 = 20_000_000;
/// A step on a huge array is slow, so steps alone are not limit enough.
const LONGEST_INSTANT: Duration = Duration::from_secs(5);
/// The engine limits each value, but not what closures capture.
const MAX_MEMORY_GAINED_MB: usize = 1024;
const STEPS_BETWEEN_CHECKS: u64 = 1024;
const BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(10);

pub struct Watchdog {
    session: SharedSession,
    /// The engine's own count starts again inside a closure.
    steps: u64,
    /// When emulated time was last seen to have moved: by itself, in steps, and by the wall clock.
    moved: (Time, u64, Instant),
    memory_at_start_mb: usize,
    memory_checked: Instant,
}

fn memory_mb() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem >> 20)
}

impl Watchdog {
    pub fn new(session: SharedSession) -> Watchdog {
        let now = Instant::now();
        Watchdog { session, steps: 0, moved: (Time::MAX, 0, now), memory_at_start_mb: memory_mb(), memory_checked: now }
    }

    pub(super) fn step(&mut self) -> Option<Termination> {
        self.steps += 1;
        if !self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            return None;
        }
        let (mut session, wall) = (self.session.borrow_mut(), Instant::now());
        if wall - self.memory_checked > BETWEEN_MEMORY_CHECKS {
            self.memory_checked = wall;
            if memory_mb() > self.memory_at_start_mb + MAX_MEMORY_GAINED_MB {
                return Some(Termination(Some(format!(
                    "the script's memory is over the limit of {MAX_MEMORY_GAINED_MB} MB"
                ))));
            }
        }
        if session.board().now() != self.moved.0 {
            self.moved = (session.board().now(), self.steps, wall);
        } else if self.steps - self.moved.1 > MAX_STEPS_AT_ONE_INSTANT || wall - self.moved.2 > LONGEST_INSTANT {
            let limit = format!("{MAX_STEPS_AT_ONE_INSTANT} steps or {} s", LONGEST_INSTANT.as_secs());
            return Some(Termination(Some(format!(
                "the script ran past the limit of {limit} with no time passing; put `sleep_ms(…)` in the loop"
            ))));
        }
        session.stalled().err().map(|_| Termination(None))
    }
}
