//! A key that is in no chip's matrix: a switch between two nets.

use super::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins};
use crate::engine::event::Event;
use crate::engine::netlist::{Builder, Direction, NetId, Pin};
use crate::time::Time;
use crate::wiring::{KeyId, KeyWire, Wiring};

#[derive(Clone, Debug, PartialEq)]
pub struct Button {
    key: KeyId,
    /// The net at each of its two pins.
    ends: [NetId; 2],
}

impl Button {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for (index, key) in wiring.keys.iter_enumerated() {
            if let KeyWire::Line(line) = key.wire {
                Button::fit(index, [NetId::of_line(line), builder.ground()], builder);
            }
        }
    }

    pub fn fit(key: KeyId, ends: [NetId; 2], builder: &mut Builder) {
        let part = builder.add(AnyPart::Button(Button { key, ends }));
        builder.connect(part, Pin(0), ends[0], Direction::Both);
        builder.connect(part, Pin(1), ends[1], Direction::Both);
        builder.give_key(part, key);
    }
}

impl Part for Button {
    fn hear(&mut self, change: &Change, _: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        // In a capture, a button is down while its line is low.
        if context.start.sniffing && change.is_edge() {
            context.set_key(self.key, !change.after.is_high);
        }
        Effect::Drives
    }

    fn drive(&self, pin: Pin, time: Time, context: &Context) -> PinDrive {
        // A capture has the button's own bounce.
        if !context.start.sniffing && context.contacts.is_closed(self.key, time) {
            PinDrive::Joined(self.ends[1 - pin.index()])
        } else {
            PinDrive::Released
        }
    }

    fn next_change(&self, _: Pin, after: Time, context: &Context) -> Option<Time> {
        context.contacts.next_chatter(self.key, after)
    }

    fn sampled(&mut self, _: Pin, context: &mut Context, _: &mut impl FnMut(Event)) {
        context.contacts.note_read(self.key, context.now);
    }
}
