//! Cuts the LEDs' pulses into frames, knowing nothing of how the host scans them.
//!
//! A frame runs from the end of one LED's turn to the end of its next, so it holds each digit once. Where no LED takes
//! turns with another, as under PWM, it is as many periods as the eye fuses.

use super::FUSION;
use crate::time::Time;

/// A pulse that is this much shorter than the frame's longest is no turn, but a ghost or a very dim digit.
const TURN_RATIO: u64 = 8;
/// A display that is slower than 10 Hz reads as one digit after another.
const LONGEST_READABLE: Time = Time::from_ms(100);
/// A frame has gone stale if it is old, and an LED has pulsed this often in it.
const STALE_PULSES: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    pub rise: Time,
    pub fall: Time,
}

impl Pulse {
    fn length(self) -> Time {
        self.fall - self.rise
    }

    fn middle(self) -> Time {
        Time::from_ns(self.rise.ns().midpoint(self.fall.ns()))
    }

    /// Turns may overlap a little.
    fn lies_between(self, earlier: Pulse, later: Pulse) -> bool {
        self.rise > earlier.middle() && self.middle() < later.rise
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub span: Time,
    /// From one pulse of an LED to its next.
    pub period: Time,
    /// Some LEDs were lit while others waited.
    pub is_in_turn: bool,
    pub shortest_pulse: Time,
}

impl Frame {
    /// Whether it reads as one picture, even if that flickers.
    pub fn fuses(self) -> bool {
        if self.is_in_turn { self.span <= LONGEST_READABLE } else { self.period <= FUSION }
    }
}

/// The start of a frame.
pub enum Boundary {
    After(Frame),
    /// What came before it was no whole frame.
    Afresh,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Pulses {
    last: Option<Pulse>,
    last_turn: Option<Pulse>,
    /// In the frame under way.
    count: u32,
    /// Its turn ended as the frame began, so its next makes a whole one.
    is_anchor: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Framer {
    start: Option<Time>,
    leds: Vec<Pulses>,
    /// The last pulse of each common. A blank digit has its turn too.
    commons: Vec<Option<Pulse>>,
    longest_pulse: Time,
    shortest_pulse: Time,
    was_torn: bool,
}

impl Framer {
    pub fn new(leds: usize, commons: usize) -> Framer {
        let leds = vec![Pulses::default(); leds];
        let commons = vec![None; commons];
        Framer { start: None, leds, commons, longest_pulse: Time::ZERO, shortest_pulse: Time::MAX, was_torn: false }
    }

    pub fn follow_common(&mut self, common: usize, pulse: Pulse) {
        self.commons[common] = Some(pulse);
    }

    /// Whether an LED has had a pulse that ended at this time or later.
    pub fn has_pulsed_since(&self, led: usize, time: Time) -> bool {
        self.leds[led].last.is_some_and(|pulse| pulse.fall >= time)
    }

    /// Takes an LED's pulse that has just ended.
    pub fn follow(&mut self, led: usize, pulse: Pulse) -> Option<Boundary> {
        // The other segments of the digit that ended the last frame go out just after the first.
        let is_of_last_frame = self.start.is_some_and(|start| (pulse.fall - start).times(4) <= pulse.length());
        let boundary = match self.start {
            None => Some(Boundary::Afresh),
            Some(_) if is_of_last_frame => None,
            Some(start) => self.boundary(start, led, pulse),
        };
        if boundary.is_some() {
            self.begin(pulse.fall);
        }
        let is_anchor = boundary.is_some() || is_of_last_frame;
        let is_turn = is_anchor || self.is_turn(pulse);
        let own = &mut self.leds[led];
        own.last = Some(pulse);
        own.last_turn = if is_turn { Some(pulse) } else { own.last_turn };
        own.is_anchor |= is_anchor;
        own.count = own.count.saturating_add(1);
        boundary
    }

    fn begin(&mut self, now: Time) {
        self.start = Some(now);
        self.longest_pulse = Time::ZERO;
        self.shortest_pulse = Time::MAX;
        for led in &mut self.leds {
            led.count = 0;
            led.is_anchor = false;
        }
    }

    fn is_turn(&self, pulse: Pulse) -> bool {
        pulse.length().times(TURN_RATIO) >= self.longest_pulse
    }

    fn boundary(&mut self, start: Time, led: usize, pulse: Pulse) -> Option<Boundary> {
        self.longest_pulse = self.longest_pulse.max(pulse.length());
        self.shortest_pulse = self.shortest_pulse.min(pulse.length());
        let span = pulse.fall - start;
        let own = self.leds[led];
        let Some(before) = own.last_turn.filter(|before| before.fall >= start && self.is_turn(pulse)) else {
            // After a pause on one digit, no pulse of the others would count as a turn.
            let is_stale = pulse.length() > FUSION || (span >= FUSION.times(2) && own.count >= STALE_PULSES);
            let is_slow_scan = self.is_turn(pulse) && pulse.length() <= self.shortest_pulse.times(TURN_RATIO);
            return (is_stale && !is_slow_scan).then_some(Boundary::Afresh);
        };
        let mut others = self.leds.iter().map(|other| &other.last).chain(&self.commons).flatten();
        let is_in_turn = others.any(|other| other.lies_between(before, pulse));
        if !is_in_turn && span < FUSION {
            return None;
        }
        // The anchor has gone dark, so this frame has some digit twice, and perhaps with two figures.
        self.was_torn = is_in_turn && !own.is_anchor && !self.was_torn;
        if self.was_torn {
            return Some(Boundary::Afresh);
        }
        let period = pulse.fall - before.fall;
        Some(Boundary::After(Frame { span, period, is_in_turn, shortest_pulse: self.shortest_pulse }))
    }
}
