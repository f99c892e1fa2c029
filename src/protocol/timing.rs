//! The datasheets' A.C. limits, checked edge by edge.

use super::{Role, Turn};
use crate::time::Time;

/// The shortest times that a chip accepts, in nanoseconds. Zero means that the sheet gives none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The clock's pulse width while writing, then while reading.
    pub pulse_ns: [u64; 2],
    pub period_ns: [u64; 2],
    pub setup_ns: u64,
    pub hold_ns: u64,
    /// How long the select line stays high between frames.
    pub deselect_ns: u64,
    /// From select to the first rising clock edge.
    pub select_setup_ns: u64,
    /// From the last rising clock edge to deselect.
    pub select_hold_ns: u64,
    /// From deselect to the next rising clock edge, on a chip that is clocked while it is not selected.
    pub after_deselect_ns: u64,
    /// t_WAIT: from the read command's last rising edge to the next falling one.
    pub read_wait_ns: u64,
    /// How long the data output takes to go low, and to go high.
    pub output_delay_ns: [u64; 2],
}

impl Limits {
    pub const NONE: Limits = Limits {
        pulse_ns: [0; 2],
        period_ns: [0; 2],
        setup_ns: 0,
        hold_ns: 0,
        deselect_ns: 0,
        select_setup_ns: 0,
        select_hold_ns: 0,
        after_deselect_ns: 0,
        read_wait_ns: 0,
        output_delay_ns: [0; 2],
    };
}

/// Which limit was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    PulseLow(Role),
    PulseHigh(Role),
    Period(Role),
    Setup,
    Hold,
    Deselect,
    SelectSetup,
    SelectHold,
    AfterDeselect,
    ReadWait,
    OutputDelay,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Violation {
    pub rule: Rule,
    pub measured: Time,
    pub limit: Time,
}

/// When an edge last came. One that has not is too long ago for any limit, so a check is one comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Seen(i64);

impl Seen {
    const NEVER: Seen = Seen(i64::MIN);

    #[inline]
    fn at(time: Time) -> Seen {
        Seen(time.ns().cast_signed())
    }

    #[inline]
    fn ns_until(self, later: Seen) -> u64 {
        later.0.wrapping_sub(self.0).cast_unsigned()
    }

    #[inline]
    fn take(&mut self) -> Seen {
        std::mem::replace(self, Seen::NEVER)
    }
}

/// The recent edges at one chip's pins. Clock edges count only while it is selected.
#[derive(Clone, Debug, PartialEq)]
pub struct Checker {
    limits: Limits,
    rose: [Seen; 2],
    fell: [Seen; 2],
    data_changed: Seen,
    latched: Seen,
    selected: Seen,
    /// The end of the last frame that had clocks.
    deselected: Seen,
    /// Those that have not been taken yet.
    violations: Vec<Violation>,
}

impl Checker {
    pub fn new(limits: Limits) -> Checker {
        Checker {
            limits,
            rose: [Seen::NEVER; 2],
            fell: [Seen::NEVER; 2],
            data_changed: Seen::NEVER,
            latched: Seen::NEVER,
            selected: Seen::NEVER,
            deselected: Seen::NEVER,
            violations: Vec::new(),
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn select(&mut self, now: Time) {
        let now = Seen::at(now);
        self.selected = now;
        self.rose = [Seen::NEVER; 2];
        self.fell = [Seen::NEVER; 2];
    }

    pub fn deselect(&mut self, now: Time) {
        let now = Seen::at(now);
        let last_rise = self.rose[0].max(self.rose[1]);
        self.check(Rule::SelectHold, last_rise, now, self.limits.select_hold_ns);
        if last_rise != Seen::NEVER {
            self.deselected = now;
        }
    }

    /// The first rising edge after a latch.
    pub fn resume(&mut self, now: Time) {
        let now = Seen::at(now);
        self.check(Rule::AfterDeselect, self.deselected, now, self.limits.after_deselect_ns);
    }

    #[inline]
    pub fn data_change(&mut self, now: Time) {
        let now = Seen::at(now);
        let latched = self.latched.take();
        self.check(Rule::Hold, latched, now, self.limits.hold_ns);
        self.data_changed = now;
    }

    /// `turning` marks the first falling edge after a read command.
    #[inline(always)]
    pub fn fall(&mut self, clock: Role, turning: bool, now: Time) {
        let now = Seen::at(now);
        let pin = usize::from(clock == Role::ReadClock);
        self.check(Rule::PulseHigh(clock), self.rose[pin], now, self.limits.pulse_ns[pin]);
        if turning {
            self.check(Rule::ReadWait, self.rose[0], now, self.limits.read_wait_ns);
        }
        self.fell[pin] = now;
    }

    #[inline(always)]
    pub fn rise(&mut self, clock: Role, turn: Turn, now: Time) {
        let now = Seen::at(now);
        let (pin, way) = (usize::from(clock == Role::ReadClock), usize::from(matches!(turn, Turn::Answer(_))));
        // A frame is judged at its first clock: one without clocks is only pins being configured.
        if self.selected != Seen::NEVER {
            let selected = self.selected.take();
            self.check(Rule::Deselect, self.deselected, selected, self.limits.deselect_ns);
            self.check(Rule::SelectSetup, selected, now, self.limits.select_setup_ns);
        }
        if !self.check(Rule::PulseLow(clock), self.fell[pin], now, self.limits.pulse_ns[way]) {
            self.check(Rule::Period(clock), self.rose[pin], now, self.limits.period_ns[way]);
        }
        if turn == Turn::Host {
            self.check(Rule::Setup, self.data_changed, now, self.limits.setup_ns);
            self.latched = now;
        }
        self.rose[pin] = now;
    }

    /// The host looks at a bit that the chip was `asked` for.
    pub fn sample(&mut self, turn: Turn, asked: Time, now: Time) {
        let [to_low, to_high] = self.limits.output_delay_ns;
        let limit_ns = if let Turn::Answer(_) = turn { to_low.max(to_high) } else { to_low };
        self.check(Rule::OutputDelay, Seen::at(asked), Seen::at(now), limit_ns);
    }

    /// Notes a span that is under its limit, and says whether it was.
    #[inline(always)]
    fn check(&mut self, rule: Rule, since: Seen, now: Seen, limit_ns: u64) -> bool {
        let measured_ns = since.ns_until(now);
        if measured_ns < limit_ns {
            self.note(rule, measured_ns, limit_ns);
        }
        measured_ns < limit_ns
    }

    #[cold]
    fn note(&mut self, rule: Rule, measured_ns: u64, limit_ns: u64) {
        self.violations.push(Violation { rule, measured: Time::from_ns(measured_ns), limit: Time::from_ns(limit_ns) });
    }

    #[inline]
    pub fn has_violations(&self) -> bool {
        !self.violations.is_empty()
    }

    pub fn take_violations(&mut self) -> impl Iterator<Item = Violation> {
        self.violations.drain(..)
    }
}
