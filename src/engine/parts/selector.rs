//! A 74HC164 whose outputs select chips, in place of a line for each.
//!
//! Each rise of the clock shifts the data into Q0. Several in a row count as one long register. Its timing and its
//! clear pin are not modelled, and it powers up with every output high, so that no chip is selected.

use super::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins};
use crate::engine::event::Event;
use crate::engine::netlist::{Builder, Direction, Link, NetId, Pin};
use crate::time::Time;
use crate::wiring::Wiring;

const DATA: Pin = Pin(0);
const CLOCK: Pin = Pin(1);
/// The other outputs follow.
const Q0: Pin = Pin(2);

#[derive(Clone, Debug, PartialEq)]
pub struct Selector {
    /// Q0 is bit 0.
    outputs: u64,
}

impl Selector {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        let Some(lines) = wiring.circuit.selector else { return };
        let part = builder.add(AnyPart::Selector(Selector { outputs: u64::MAX }));
        builder.connect(part, DATA, NetId::of_line(lines.data), Direction::In);
        builder.connect(part, CLOCK, NetId::of_line(lines.clock), Direction::In);
        for output in wiring.circuit.chips.iter().filter_map(|chip| chip.selector_output) {
            let net = builder.link(Link::Selector(output));
            builder.connect(part, Pin(Q0.0 + u16::from(output)), net, Direction::Out);
        }
    }
}

impl Part for Selector {
    fn hear(&mut self, change: &Change, pins: &Pins, _: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        let is_clock_rise = change.pin == CLOCK && change.is_edge() && change.after.is_high;
        if !is_clock_rise {
            return Effect::None;
        }
        let before = self.outputs;
        self.outputs = before << 1 | u64::from(pins[DATA].is_high);
        if self.outputs == before { Effect::None } else { Effect::Drives }
    }

    fn drive(&self, pin: Pin, _: Time, _: &Context) -> PinDrive {
        PinDrive::Yielding { is_high: self.outputs >> (pin.0 - Q0.0) & 1 == 1 }
    }
}
