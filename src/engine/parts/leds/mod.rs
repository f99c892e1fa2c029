//! LEDs that no driver chip lights, as the eye sees them.
//!
//! Each LED's time on is summed at its edges. `frames` finds where the pattern of pulses repeats, `picture` fuses those
//! frames into one steady picture, and `faults` says what is wrong with it. LEDs that do not pulse show as they are.

mod faults;
mod frames;
mod picture;
mod polarity;

use std::sync::Arc;

use super::{AnyPart, Change, Context, Effect, Part, Pins};
use crate::engine::event::Event;
use crate::engine::flaw::Flaw;
use crate::engine::netlist::{Builder, Direction, Pin};
use crate::engine::sight::{Shine, Sight};
use crate::time::Time;
use crate::wiring::{LedGroup, Wiring};
use faults::Faults;
use frames::{Boundary, Frame, Framer, Pulse};
use picture::Picture;
use polarity::Polarity;

/// The period of 50 Hz. The eye fuses what is faster.
const FUSION: Time = Time::from_ms(20);
/// An LED that is on for less of its common's time is only a ghost of another.
const LIT_SHARE: f32 = 1.0 / 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Stopwatch {
    running_since: Option<Time>,
    /// Of the lap under way, up to `counted_from`.
    total: Time,
    counted_from: Time,
}

impl Stopwatch {
    fn is_running(self) -> bool {
        self.running_since.is_some()
    }

    fn count_until(&mut self, now: Time) {
        if self.is_running() {
            self.total = self.total + (now - self.counted_from);
        }
        self.counted_from = now;
    }

    fn switch(&mut self, is_on: bool, now: Time) {
        self.count_until(now);
        self.running_since = is_on.then_some(now);
    }

    /// Gives its reading, and goes on from zero.
    fn lap(&mut self, now: Time) -> Time {
        self.count_until(now);
        std::mem::take(&mut self.total)
    }
}

/// What one frame put on each LED.
struct Exposure {
    frame: Frame,
    on_times: Vec<Time>,
    lit: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Leds {
    group: Arc<LedGroup>,
    terminals: Vec<Stopwatch>,
    leds: Vec<Stopwatch>,
    last_edge: Time,
    framer: Framer,
    /// While they pulse too fast to follow.
    picture: Option<Picture>,
    faults: Faults,
    polarity: Polarity,
}

impl Leds {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for group in &wiring.led_groups {
            let part = builder.add_sleeper(AnyPart::Leds(Box::new(Leds {
                group: Arc::clone(group),
                terminals: vec![Stopwatch::default(); group.terminals.len()],
                leds: vec![Stopwatch::default(); group.leds.len()],
                last_edge: Time::ZERO,
                framer: Framer::new(group.leds.len(), group.commons().len()),
                picture: None,
                faults: Faults::default(),
                polarity: Polarity::new(group.sides.each_ref().map(Vec::len)),
            })));
            for (number, terminal) in (Pins::MOST as u16..).zip(&group.terminals) {
                let net = builder.node(terminal.node);
                builder.connect(part, Pin(number), net, Direction::In);
            }
        }
    }

    fn switch_led(&mut self, led: usize, is_on: bool, context: &mut Context) {
        let now = context.now;
        let rise = self.leds[led].running_since;
        self.leds[led].switch(is_on, now);
        self.last_edge = now;
        if self.picture.is_none() {
            context.revision += 1;
        }
        let Some(rise) = rise.filter(|&rise| rise < now) else { return };
        let Some(boundary) = self.framer.follow(led, Pulse { rise, fall: now }) else { return };
        let laps = |watches: &mut [Stopwatch]| watches.iter_mut().map(|watch| watch.lap(now)).collect::<Vec<Time>>();
        let on_times = laps(&mut self.leds);
        let terminal_times = laps(&mut self.terminals);
        if let Boundary::After(frame) = boundary {
            let mut lit = self.read(&on_times, &terminal_times);
            // A frame of many periods may still have the last pulses of what has since gone dark.
            for (led, is_lit) in lit.iter_mut().enumerate() {
                *is_lit &= self.leds[led].is_running() || self.framer.has_pulsed_since(led, now - frame.period);
            }
            self.take_in(&Exposure { frame, on_times, lit }, context);
        }
    }

    /// Which LEDs were meant to be lit. A dim digit's are, since they were on for as long as its common was.
    fn read(&self, on_times: &[Time], terminal_times: &[Time]) -> Vec<bool> {
        let longest = on_times.iter().copied().max().unwrap_or_default();
        let is_lit = |(&on_time, &[anode, cathode]): (&Time, &[usize; 2])| {
            let chance = terminal_times[anode].min(terminal_times[cathode]).min(longest);
            on_time > Time::ZERO && on_time.share_of(chance) >= LIT_SHARE
        };
        on_times.iter().zip(&self.group.ends).map(is_lit).collect()
    }

    fn take_in(&mut self, exposure: &Exposure, context: &mut Context) {
        // The wrong polarity would be the cause of any other fault.
        if !self.polarity.is_in_doubt() {
            self.faults.review(exposure, &self.group, context);
        }
        let has_changed = match &mut self.picture {
            _ if !exposure.frame.fuses() => self.picture.take().is_some(),
            Some(picture) => picture.add(exposure, context.now),
            None => {
                self.picture = Some(Picture::of(exposure, context.now));
                true
            }
        };
        if has_changed {
            context.revision += 1;
        }
        if let Some(picture) = &self.picture {
            context.wake_at(picture.fades_at(self.last_edge));
        }
    }
}

impl Part for Leds {
    fn hear(&mut self, change: &Change, _: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        let terminal = change.pin.index() - Pins::MOST;
        let is_on = change.after.is_driven_to(self.group.terminals[terminal].is_on_high);
        if is_on == self.terminals[terminal].is_running() {
            return Effect::None;
        }
        if let Some(rise) = self.terminals[terminal].running_since.filter(|&rise| rise < context.now)
            && let Ok(common) = self.group.commons().binary_search(&terminal)
        {
            self.framer.follow_common(common, Pulse { rise, fall: context.now });
        }
        for (side, terminals) in self.group.sides.iter().enumerate() {
            if let Ok(line) = terminals.binary_search(&terminal)
                && self.polarity.follow(side, line, is_on, context.now)
            {
                context.report(Flaw::Polarity(self.group.leds[0]));
            }
        }
        self.terminals[terminal].switch(is_on, context.now);
        for user in 0..self.group.users[terminal].len() {
            let led = self.group.users[terminal][user];
            let is_on = self.group.ends[led].iter().all(|&end| self.terminals[end].is_running());
            if is_on != self.leds[led].is_running() {
                self.switch_led(led, is_on, context);
            }
        }
        Effect::None
    }

    fn wake(&mut self, context: &mut Context) -> Effect {
        let Some(picture) = &self.picture else { return Effect::None };
        let fades_at = picture.fades_at(self.last_edge);
        if context.now < fades_at {
            context.wake_at(fades_at);
            return Effect::None;
        }
        if picture.frame.is_in_turn && self.leds.iter().any(|led| led.is_running()) {
            self.faults.stall(self.last_edge);
        }
        self.picture = None;
        context.revision += 1;
        Effect::None
    }

    fn show(&self, sight: &mut Sight) {
        let turns = self.group.commons().len().max(1) as f32;
        for (index, (&id, led)) in self.group.leds.iter().zip(&self.leds).enumerate() {
            let is_on = led.is_running();
            (sight.lit.leds[id], sight.shines[id]) = match &self.picture {
                Some(picture) => (picture.lit[index], picture.shine(index, is_on, turns)),
                None => (is_on, Shine::steady(is_on)),
            };
        }
    }
}
