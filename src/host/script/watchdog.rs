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
const BYTES_PER_MB: usize = 1 << 20;
const STEPS_BETWEEN_CHECKS: u64 = 1024;
const BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(10);

pub struct Watchdog {
    session: SharedSession,
    /// The engine's own count starts again inside a closure.
    steps: u64,
    last_advance: Advance,
    memory_at_start_mb: usize,
    memory_checked: Instant,
}

/// When emulated time was last seen to have moved.
struct Advance {
    emulated: Time,
    steps: u64,
    wall: Instant,
}

fn memory_mb() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem / BYTES_PER_MB)
}

impl Watchdog {
    pub fn new(session: SharedSession) -> Watchdog {
        let now = Instant::now();
        let last_advance = Advance { emulated: Time::MAX, steps: 0, wall: now };
        Watchdog { session, steps: 0, last_advance, memory_at_start_mb: memory_mb(), memory_checked: now }
    }

    pub(super) fn step(&mut self) -> Option<Termination> {
        self.steps += 1;
        if !self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            return None;
        }
        let mut session = self.session.borrow_mut();
        let wall = Instant::now();
        if wall - self.memory_checked > BETWEEN_MEMORY_CHECKS {
            self.memory_checked = wall;
            if memory_mb() > self.memory_at_start_mb + MAX_MEMORY_GAINED_MB {
                let message = format!("the script's memory is over the limit of {MAX_MEMORY_GAINED_MB} MB");
                return Some(Termination::OverLimit(message));
            }
        }
        let emulated = session.board().now();
        let last = &self.last_advance;
        if emulated != last.emulated {
            self.last_advance = Advance { emulated, steps: self.steps, wall };
        } else if self.steps - last.steps > MAX_STEPS_AT_ONE_INSTANT || wall - last.wall > LONGEST_INSTANT {
            let limit = format!("{MAX_STEPS_AT_ONE_INSTANT} steps or {} s", LONGEST_INSTANT.as_secs());
            return Some(Termination::OverLimit(format!(
                "the script ran past the limit of {limit} with no time passing; put `sleep_ms(…)` in the loop"
            )));
        }
        if session.stalled().is_err() { Some(Termination::Halted) } else { None }
    }
}
