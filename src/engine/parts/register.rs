//! A chain of 74HC595s, as one long register.
//!
//! A rise of SRCLK shifts SER in, and one of RCLK copies all bits to the outputs. A low SRCLR clears what was shifted,
//! and a high OE lets go of the outputs. Timing is not checked, and it powers up with every bit low.

use super::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins};
use crate::engine::event::Event;
use crate::engine::netlist::{Builder, Direction, NetId, Pin};
use crate::time::Time;
use crate::wiring::{Node, Wiring};

const SER: Pin = Pin(0);
const SRCLK: Pin = Pin(1);
const RCLK: Pin = Pin(2);
const OE: Pin = Pin(3);
const SRCLR: Pin = Pin(4);
/// The other outputs follow.
const Q0: Pin = Pin(5);

#[derive(Clone, Debug, PartialEq)]
pub struct Registers {
    /// A byte for each chip, from the host outwards. Q0 is bit 0.
    shifted: Vec<u8>,
    latched: Vec<u8>,
    is_enabled: bool,
}

impl Registers {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for (index, chain) in wiring.circuit.register_chains.iter().enumerate() {
            let zeros = vec![0; chain.ids.len()];
            let part =
                builder.add(AnyPart::Registers(Registers { shifted: zeros.clone(), latched: zeros, is_enabled: true }));
            // RCLK hears first, so on one line with SRCLK the outputs are a clock behind, as the datasheet has it.
            let inputs = [(SER, chain.data), (RCLK, chain.latch), (SRCLK, chain.clock)];
            let optional = [(OE, chain.enable), (SRCLR, chain.clear)];
            for (pin, line) in
                inputs.into_iter().chain(optional.into_iter().filter_map(|(pin, line)| Some((pin, line?))))
            {
                builder.connect(part, pin, NetId::of_line(line), Direction::In);
            }
            for bit in 0..chain.bits() {
                let net = builder.node(Node::Register { chain: index, bit });
                builder.connect(part, Pin(Q0.0 + bit as u16), net, Direction::Out);
            }
        }
    }

    /// For each chip, the byte that has been shifted in, and the one on its outputs.
    #[cfg(feature = "app")]
    pub fn contents(&self) -> impl Iterator<Item = [u8; 2]> {
        self.shifted.iter().zip(&self.latched).map(|(&shifted, &latched)| [shifted, latched])
    }

    fn shift_in(&mut self, is_high: bool) {
        let mut carry = u8::from(is_high);
        for byte in &mut self.shifted {
            let leaving = *byte >> 7;
            *byte = *byte << 1 | carry;
            carry = leaving;
        }
    }
}

impl Part for Registers {
    fn hear(&mut self, change: &Change, pins: &Pins, _: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        if !change.is_edge() {
            return Effect::None;
        }
        match (change.pin, change.after.is_high) {
            (SRCLK, true) if pins[SRCLR].is_high => self.shift_in(pins[SER].is_high),
            (SRCLR, false) => self.shifted.fill(0),
            (RCLK, true) if self.latched != self.shifted => {
                self.latched.clone_from(&self.shifted);
                return Effect::Drives;
            }
            (OE, is_high) => {
                self.is_enabled = !is_high;
                return Effect::Drives;
            }
            _ => {}
        }
        Effect::None
    }

    fn drive(&self, pin: Pin, _: Time, _: &Context) -> PinDrive {
        if !self.is_enabled {
            return PinDrive::Released;
        }
        let bit = pin.index() - Q0.index();
        PinDrive::Yielding { is_high: self.latched[bit / 8] >> (bit % 8) & 1 == 1 }
    }
}
