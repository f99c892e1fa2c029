//! What is wrong with a multiplexed display: flicker, ghosts, and digits of unequal brightness.

use super::{Exposure, FUSION};
use crate::engine::flaw::Flaw;
use crate::engine::parts::Context;
use crate::time::Time;
use crate::wiring::LedGroup;

/// A fault must last for so many frames of one reading, since the frames around a change are uneven.
const LASTING_FRAMES: u32 = 3;
/// Turns that are long enough to see, and come round slower than this, are an animation.
const SLOWEST_SCAN: Time = Time::from_ms(250);
/// A longer wait between two refreshes is the display's being switched off.
const LONGEST_WAIT: Time = Time::from_ms(2000);
const VISIBLE_STALL: Time = Time::from_ms(50);
/// As shares of the brightest LED's time.
const VISIBLE_GHOST: f32 = 0.001;
const DIM_DIGIT: f32 = 0.55;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Faults {
    lit: Vec<bool>,
    /// For how many frames in a row each has been so.
    slow_frames: u32,
    ghost_frames: u32,
    uneven_frames: u32,
    /// When the scan stopped on one digit.
    stalled: Option<Time>,
    stalls: u32,
}

/// Counts the frames in a row that have a fault, and gives it once it has lasted.
fn lasting(frames: &mut u32, flaw: Option<Flaw>) -> Option<Flaw> {
    *frames = if flaw.is_some() { frames.saturating_add(1) } else { 0 };
    flaw.filter(|_| *frames >= LASTING_FRAMES)
}

impl Faults {
    pub fn stall(&mut self, since: Time) {
        self.stalled = Some(since);
    }

    pub fn review(&mut self, exposure: &Exposure, group: &LedGroup, context: &mut Context) {
        let frame = exposure.frame;
        if !frame.is_in_turn || exposure.lit != self.lit {
            self.lit.clone_from(&exposure.lit);
            self.slow_frames = 0;
            self.ghost_frames = 0;
            self.uneven_frames = 0;
        }
        // Lamps that each have their own line take turns only because they are meant to.
        if !frame.is_in_turn || group.commons().len() < 2 {
            return;
        }
        let fuses = frame.fuses();
        let flaws = [
            lasting(&mut self.slow_frames, flicker(exposure, group)),
            lasting(&mut self.ghost_frames, if fuses { ghost(exposure, group) } else { None }),
            lasting(&mut self.uneven_frames, if fuses { dim_digit(exposure, group) } else { None }),
            if fuses { self.resume(context.now - frame.span, group) } else { None },
        ];
        for flaw in flaws.into_iter().flatten() {
            context.report(flaw);
        }
    }

    /// The scan has run again since a time. One stall may be the program's setting up.
    fn resume(&mut self, since: Time, group: &LedGroup) -> Option<Flaw> {
        let span = since - self.stalled.take()?;
        if !(VISIBLE_STALL..=LONGEST_WAIT).contains(&span) {
            return None;
        }
        self.stalls = self.stalls.saturating_add(1);
        (self.stalls > 1).then_some(Flaw::Stall { led: group.leds[0], span })
    }
}

fn flicker(exposure: &Exposure, group: &LedGroup) -> Option<Flaw> {
    let frame = exposure.frame;
    let slowest = if frame.shortest_pulse < FUSION { LONGEST_WAIT } else { SLOWEST_SCAN };
    (frame.span > FUSION && frame.span <= slowest).then_some(Flaw::Flicker { led: group.leds[0], period: frame.span })
}

fn ghost(exposure: &Exposure, group: &LedGroup) -> Option<Flaw> {
    let on_times = &exposure.on_times;
    let brightest = *on_times.iter().max()?;
    let ghost = (0..on_times.len()).filter(|&led| !exposure.lit[led]).max_by_key(|&led| on_times[led])?;
    let flaw = Flaw::Ghosting {
        led: group.leds[ghost],
        on_time: on_times[ghost],
        brightest,
        is_digit: !group.digits.is_empty(),
    };
    (on_times[ghost].share_of(brightest) >= VISIBLE_GHOST).then_some(flaw)
}

fn dim_digit(exposure: &Exposure, group: &LedGroup) -> Option<Flaw> {
    let on_time = |led: &usize| exposure.on_times[*led];
    let brightest_of = |digit: &Vec<usize>| digit.iter().copied().filter(|&led| exposure.lit[led]).max_by_key(on_time);
    let dim = group.digits.iter().filter_map(brightest_of).min_by_key(on_time)?;
    let bright = group.digits.iter().filter_map(brightest_of).max_by_key(on_time)?;
    let flaw =
        Flaw::DimDigit { leds: [dim, bright].map(|led| group.leds[led]), on_times: [&dim, &bright].map(on_time) };
    (on_time(&dim).share_of(on_time(&bright)) < DIM_DIGIT).then_some(flaw)
}
