//! A buzzer on one of the host's lines. Its tone is measured from the line's edges, whatever makes them.

use super::{AnyPart, Change, Context, Effect, Part, Pins};
use crate::engine::event::Event;
use crate::engine::flaw::Flaw;
use crate::engine::netlist::{Builder, Direction, Pin};
use crate::engine::sight::Sight;
use crate::time::Time;
use crate::wiring::{BuzzerId, BuzzerWire, Wiring};

/// The periods of 20 Hz and 20 kHz.
const AUDIBLE: std::ops::RangeInclusive<Time> = Time::from_us(50)..=Time::from_ms(50);
/// A period that differs by more is another note: half a semitone, and what an interrupt may delay an edge by.
const NEW_NOTE: f64 = 0.03;
const JITTER_NS: f64 = 12_000.0;
/// A new tone is measured again soon, and then over longer spans.
const FIRST_SPAN: Time = Time::from_ms(4);
const LATER_SPAN: Time = Time::from_ms(20);
/// After the first of those, one that is this near to the tone leaves it as it is.
const SAME_TONE: f64 = 0.005;

#[derive(Clone, Debug, PartialEq)]
pub struct Buzzer {
    id: BuzzerId,
    is_on_high: bool,
    own_hz: Option<u16>,
    is_on: bool,
    switched_on: Option<Time>,
    switched_off: Time,
    /// A tone has stopped since it was last switched on.
    has_stopped: bool,
    wave: Option<Wave>,
    tone_hz: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Wave {
    period_ns: f64,
    measurements: u32,
    /// The measurement under way.
    since: Time,
    periods: u32,
}

impl Wave {
    fn beginning(period: Time, now: Time) -> Wave {
        Wave { period_ns: period.ns() as f64, measurements: 0, since: now - period, periods: 1 }
    }

    fn goes_on_with(self, period: Time) -> bool {
        (period.ns() as f64 - self.period_ns).abs() <= self.period_ns * NEW_NOTE + JITTER_NS
    }

    fn add_period(&mut self, now: Time) {
        self.periods += 1;
        let span = now - self.since;
        let wanted_span = if self.measurements == 0 { FIRST_SPAN } else { LATER_SPAN };
        if span < wanted_span {
            return;
        }
        let mean_ns = span.ns() as f64 / f64::from(self.periods);
        let is_same = self.measurements > 1 && (mean_ns / self.period_ns - 1.0).abs() <= SAME_TONE;
        let period_ns = if is_same { self.period_ns } else { mean_ns };
        *self = Wave { period_ns, measurements: self.measurements.saturating_add(1), since: now, periods: 0 };
    }

    /// How long after the start of a period the tone is over, if no other has begun.
    fn patience(self) -> Time {
        Time::from_ns((1.5 * self.period_ns + JITTER_NS) as u64)
    }
}

impl Buzzer {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for (id, buzzer) in wiring.buzzers.iter_enumerated() {
            let BuzzerWire::Line { terminal, own_hz } = buzzer.wire else { continue };
            let buzzer = Buzzer {
                id,
                is_on_high: terminal.is_on_high,
                own_hz,
                is_on: false,
                switched_on: None,
                switched_off: Time::ZERO,
                has_stopped: false,
                wave: None,
                tone_hz: 0,
            };
            let part = builder.add_sleeper(AnyPart::Buzzer(Box::new(buzzer)));
            let net = builder.node(terminal.node);
            builder.connect(part, Pin(0), net, Direction::In);
        }
    }

    fn begin_period(&mut self, now: Time) {
        let period = self.switched_on.map(|before| now - before);
        let period = period.filter(|&period| period <= *AUDIBLE.end() && !self.was_rest(period, now));
        self.switched_on = Some(now);
        self.has_stopped = false;
        match (&mut self.wave, period) {
            (Some(wave), Some(period)) if wave.goes_on_with(period) => wave.add_period(now),
            _ => self.wave = period.map(|period| Wave::beginning(period, now)),
        }
    }

    /// A short rest between two notes could pass for a period of a very low one, but its halves are unequal.
    fn was_rest(&self, period: Time, now: Time) -> bool {
        let off_time = now - self.switched_off;
        self.has_stopped && off_time.min(period - off_time).times(3) < period
    }

    /// Works the tone out, and asks to be woken when that may be another.
    fn review(&mut self, context: &mut Context) {
        let Some(switched_on) = self.switched_on else { return };
        self.has_stopped |= self.wave.take_if(|wave| context.now >= switched_on + wave.patience()).is_some();
        let tone_hz = match self.wave {
            Some(wave) if Time::from_ns(wave.period_ns as u64) < *AUDIBLE.start() => 0,
            Some(wave) => (1e9 / wave.period_ns).round() as u16,
            None if self.is_on => self.own_hz.unwrap_or(0),
            None => 0,
        };
        if tone_hz != self.tone_hz {
            self.tone_hz = tone_hz;
            context.revision += 1;
        }
        if let Some(wave) = self.wave {
            context.wake_at(switched_on + wave.patience());
        } else if self.is_on && self.own_hz.is_none() {
            context.wake_at(switched_on + *AUDIBLE.end());
        }
    }
}

impl Part for Buzzer {
    fn hear(&mut self, change: &Change, _: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        let is_on = change.after.is_driven_to(self.is_on_high);
        if is_on && !self.is_on {
            self.begin_period(context.now);
        } else if self.is_on && !is_on {
            self.switched_off = context.now;
        }
        self.is_on = is_on;
        self.review(context);
        Effect::None
    }

    fn wake(&mut self, context: &mut Context) -> Effect {
        let has_just_been_held = self.is_on && self.switched_on.map(|time| time + *AUDIBLE.end()) == Some(context.now);
        if has_just_been_held && self.own_hz.is_none() {
            context.report(Flaw::BuzzerHeld(self.id));
        }
        self.review(context);
        Effect::None
    }

    fn show(&self, sight: &mut Sight) {
        sight.line_tones.push((self.id, self.tone_hz));
    }
}
