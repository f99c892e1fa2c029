//! The counter chain of Holtek's LCD drivers: a time base and a watchdog, either of which can pull IRQ low.

use crate::time::Time;

const WATCHDOG_AT_1_HZ_NS: u64 = 4_000_000_000;
const SECOND_NS: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    TimeBase(bool),
    Watchdog(bool),
    ClearTimer,
    ClearWatchdog,
    Irq(bool),
    /// The time base runs at 2 to this power, in hertz.
    Rate(u8),
}

/// What the chain feeds to IRQ.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    None,
    TimeBase,
    Watchdog,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Timer {
    /// Whether the system clock has run since `counted_to`.
    pub is_running: bool,
    irq_enabled: bool,
    source: Source,
    rate_power: u8,
    /// Progress of the time base and of the watchdog up to `counted_to`. Both are scaled to
    /// F1, so a change of rate keeps their phase, as it does in a ripple counter.
    time_base_ns: u64,
    watchdog_ns: u64,
    counted_to: Time,
    timed_out: bool,
}

impl Timer {
    pub fn new() -> Timer {
        Timer {
            is_running: false,
            irq_enabled: false,
            source: Source::None,
            rate_power: 7,
            time_base_ns: 0,
            watchdog_ns: 0,
            counted_to: Time::ZERO,
            timed_out: false,
        }
    }

    /// This comes before any command, also one that starts or stops the clock.
    pub fn count_to(&mut self, now: Time) {
        self.timed_out |= self.fired(now).is_some();
        self.time_base_ns = self.counted(self.time_base_ns, now, SECOND_NS);
        if self.source == Source::Watchdog {
            self.watchdog_ns = self.counted(self.watchdog_ns, now, WATCHDOG_AT_1_HZ_NS);
        }
        self.counted_to = now;
    }

    pub fn obey(&mut self, command: Command) {
        match command {
            Command::TimeBase(true) => self.source = Source::TimeBase,
            Command::Watchdog(true) => self.source = Source::Watchdog,
            Command::TimeBase(false) => self.disconnect(Source::TimeBase),
            Command::Watchdog(false) => self.disconnect(Source::Watchdog),
            Command::ClearTimer => {
                // The watchdog's own two stages keep their count.
                self.watchdog_ns -= self.watchdog_ns % SECOND_NS;
                self.time_base_ns = 0;
            }
            Command::ClearWatchdog => (self.time_base_ns, self.watchdog_ns, self.timed_out) = (0, 0, false),
            Command::Irq(on) => {
                self.irq_enabled = on;
                self.timed_out &= on;
            }
            Command::Rate(power) => self.rate_power = power,
        }
    }

    fn disconnect(&mut self, source: Source) {
        if self.source == source {
            self.source = Source::None;
        }
    }

    /// How far a counter that stood at `start_ns` has come by `now`, within its cycle.
    fn counted(&self, start_ns: u64, now: Time, cycle_ns: u64) -> u64 {
        let elapsed_ns = if self.is_running { (now - self.counted_to).ns() % cycle_ns } else { 0 };
        (start_ns + (elapsed_ns << self.rate_power)) % cycle_ns
    }

    /// The real time that the counters need to gain `scaled_ns`.
    fn span_of(&self, scaled_ns: u64) -> Time {
        Time::from_ns(scaled_ns.div_ceil(1 << self.rate_power))
    }

    /// When the watchdog fires, unless a command comes first. It may lie in the past.
    fn deadline(&self) -> Option<Time> {
        let armed = self.is_running && self.source == Source::Watchdog && !self.timed_out;
        armed.then(|| self.counted_to + self.span_of(WATCHDOG_AT_1_HZ_NS - self.watchdog_ns))
    }

    /// When the watchdog fired, if it has since the last command.
    pub fn fired(&self, now: Time) -> Option<Time> {
        self.deadline().filter(|&deadline| deadline <= now)
    }

    pub fn pulls_irq_low(&self, now: Time) -> bool {
        self.irq_enabled
            && match self.source {
                Source::None => false,
                Source::TimeBase => self.is_running && self.counted(self.time_base_ns, now, SECOND_NS) >= SECOND_NS / 2,
                Source::Watchdog => self.timed_out || self.fired(now).is_some(),
            }
    }

    pub fn next_irq_change(&self, after: Time) -> Option<Time> {
        match self.source {
            _ if !self.irq_enabled || !self.is_running => None,
            Source::None => None,
            Source::TimeBase => {
                let half_ns = SECOND_NS / 2;
                Some(after + self.span_of(half_ns - self.counted(self.time_base_ns, after, half_ns)))
            }
            Source::Watchdog => self.deadline(),
        }
        .filter(|&change| change > after)
    }

    #[cfg(feature = "app")]
    pub fn settings(&self, now: Time) -> [(&'static str, String); 2] {
        let timer = match (self.source, self.deadline().filter(|&due| due > now)) {
            (Source::None, _) => "off".to_owned(),
            (Source::TimeBase, _) => format!("time base at {} Hz", 1 << self.rate_power),
            (Source::Watchdog, Some(due)) => format!("watchdog, {} left", due - now),
            (Source::Watchdog, None) => "watchdog".to_owned(),
        };
        let irq = match (self.irq_enabled, self.pulls_irq_low(now)) {
            (false, _) => "disabled",
            (true, true) => "low",
            (true, false) => "released",
        };
        [("Timer", timer), ("IRQ", irq.to_owned())]
    }
}
