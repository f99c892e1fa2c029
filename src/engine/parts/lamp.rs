//! The LEDs on one of the host's own lines. They are lit while it is high, and pull it low when nothing drives it.

use super::{AnyPart, Change, Context, Effect, Part, Pins};
use crate::engine::event::Event;
use crate::engine::netlist::{Builder, Direction, NetId, Pin, Pull};
use crate::engine::sight::Sight;
use crate::protocol::Role;
use crate::wiring::{LineId, Wiring};

const ANODE: Pin = Pin(0);

#[derive(Clone, Debug, PartialEq)]
pub struct Lamp {
    line: LineId,
}

impl Lamp {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for (index, line) in wiring.circuit.lines.iter_enumerated() {
            if line.role == Role::Lamp {
                Lamp::fit(index, builder);
            }
        }
    }

    pub fn fit(line: LineId, builder: &mut Builder) {
        let part = builder.add(AnyPart::Lamp(Lamp { line }));
        builder.connect(part, ANODE, NetId::of_line(line), Direction::In);
        builder.set_pull(NetId::of_line(line), Pull::Down);
    }
}

impl Part for Lamp {
    fn hear(&mut self, change: &Change, _: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        if change.is_edge() {
            context.revision += 1;
        }
        Effect::None
    }

    fn show(&self, pins: &Pins, sight: &mut Sight) {
        if pins[ANODE].is_high {
            sight.lit.lines |= self.line.bit();
        }
    }
}
