//! A rotary encoder: two contacts to ground, a quarter of a cycle apart. At a detent both are open.

use super::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins};
use crate::engine::contacts::Contact;
use crate::engine::event::Event;
use crate::engine::netlist::{Builder, Direction, NetId, Pin};
use crate::engine::sight::Sight;
use crate::error::excerpt;
use crate::time::Time;
use crate::wiring::Wiring;

/// A hand turns it at 20 detents a second.
pub const DETENT_TIME: Time = Time::from_ms(50);
pub const STEPS_PER_DETENT: i64 = CLOSED_CONTACTS.len() as i64;
const STEP_TIME: Time = Time::from_ns(DETENT_TIME.ns() / STEPS_PER_DETENT as u64);
/// At each step of a detent, clockwise.
const CLOSED_CONTACTS: [[bool; 2]; 4] = [[false, false], [true, false], [true, true], [false, true]];
/// About 14 hours of turning.
const MOST_DETENTS: i32 = 1_000_000;

/// From a number such as `+5` or `-2`.
pub fn parse_detents(text: &str) -> Result<i32, String> {
    let detents = text.trim().parse().ok().filter(|detents| (-MOST_DETENTS..=MOST_DETENTS).contains(detents));
    detents.ok_or_else(|| {
        format!(
            "`{}` is not a number of detents; write a whole one up to {MOST_DETENTS}, such as +5 or -2",
            excerpt(text)
        )
    })
}

#[derive(Clone, Debug, PartialEq)]
pub struct Knob {
    contacts: [Contact; 2],
    /// In steps, clockwise from where it was at power-on.
    position: i64,
    target: i64,
    /// It makes no step sooner.
    next_step: Time,
}

fn closed_at(position: i64) -> [bool; 2] {
    CLOSED_CONTACTS[position.rem_euclid(STEPS_PER_DETENT) as usize]
}

impl Knob {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for (index, knob) in wiring.knobs.iter_enumerated() {
            let first_number = wiring.keys.len() + 2 * index.0;
            let contacts = [0, 1].map(|contact| Contact::new(knob.bounce, first_number + contact));
            let part = Knob { contacts, position: 0, target: 0, next_step: Time::ZERO };
            let part = builder.add_sleeper(AnyPart::Knob(Box::new(part)));
            for (pin, line) in (0..).map(Pin).zip(knob.lines) {
                builder.connect(part, pin, NetId::of_line(line), Direction::Both);
            }
            builder.netlist.knob_parts.push(part);
        }
    }

    /// A turn that comes during another adds to it.
    pub fn turn(&mut self, detents: i32, context: &mut Context) -> Effect {
        self.target += i64::from(detents) * STEPS_PER_DETENT;
        self.wake(context)
    }
}

impl Part for Knob {
    /// In a capture, the lines say how it turns.
    fn hear(&mut self, _: &Change, pins: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        let closed = [Pin(0), Pin(1)].map(|pin| pins[pin].is_driven_to(false));
        let neighbours = [self.position - 1, self.position + 1];
        if context.start.sniffing
            && let Some(position) = neighbours.into_iter().find(|&position| closed_at(position) == closed)
        {
            self.position = position;
            self.target = position;
            context.revision += 1;
        }
        Effect::None
    }

    fn drive(&self, pin: Pin, time: Time, _: &Context) -> PinDrive {
        if self.contacts[pin.index()].is_closed(time) { PinDrive::Firm { is_high: false } } else { PinDrive::Released }
    }

    fn next_change(&self, pin: Pin, after: Time, _: &Context) -> Option<Time> {
        let step = (self.position != self.target && self.next_step > after).then_some(self.next_step);
        Time::earliest(self.contacts[pin.index()].next_chatter(after), step)
    }

    fn wake(&mut self, context: &mut Context) -> Effect {
        let is_due = self.position != self.target && context.now >= self.next_step;
        if is_due {
            self.position += (self.target - self.position).signum();
            self.next_step = context.now + STEP_TIME;
            for (contact, is_closed) in self.contacts.iter_mut().zip(closed_at(self.position)) {
                contact.set(is_closed, context.now);
            }
            context.revision += 1;
        }
        if self.position != self.target {
            context.wake_at(self.next_step);
        }
        if is_due { Effect::Drives } else { Effect::None }
    }

    fn show(&self, sight: &mut Sight) {
        sight.knob_steps.push(self.position);
    }
}
