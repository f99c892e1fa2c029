//! The wall clock that a run follows, and how well it does.

use std::time::{Duration, Instant};

use crate::time::Time;

const MEASURED_OVER: Duration = Duration::from_secs(1);
/// Of the speed that was asked for. A run that reaches this share keeps up, as far as anyone would notice.
const KEEPING_UP: f64 = 0.85;

/// The emulated time that the wall clock calls for.
pub struct WallClock {
    started: Instant,
    start: Time,
    pub speed: f64,
}

impl WallClock {
    pub fn new(start: Time, speed: f64) -> WallClock {
        WallClock { started: Instant::now(), start, speed }
    }

    pub fn now(&self) -> Time {
        self.start + self.emulated(self.started.elapsed().as_secs_f64())
    }

    pub fn emulated(&self, wall_seconds: f64) -> Time {
        Time::from_secs(wall_seconds * self.speed)
    }

    /// How long it takes to reach `time`, but no longer than `longest`.
    pub fn wait_for(&self, time: Time, longest: Duration) -> Duration {
        let wall_seconds = (time - self.now()).secs() / self.speed;
        Duration::from_secs_f64(wall_seconds.min(longest.as_secs_f64()))
    }
}

pub struct SpeedMeter {
    started: Instant,
    start: Time,
    /// The speed that the run has lately reached, if that is less than was asked for.
    pub lagging_speed: Option<f64>,
}

impl SpeedMeter {
    pub fn new(start: Time) -> SpeedMeter {
        SpeedMeter { started: Instant::now(), start, lagging_speed: None }
    }

    pub fn follow(&mut self, now: Time, wanted_speed: f64) {
        let elapsed = self.started.elapsed();
        if elapsed >= MEASURED_OVER {
            let speed = (now - self.start).secs() / elapsed.as_secs_f64();
            *self = SpeedMeter {
                lagging_speed: (speed < wanted_speed * KEEPING_UP).then_some(speed),
                ..SpeedMeter::new(now)
            };
        }
    }
}
