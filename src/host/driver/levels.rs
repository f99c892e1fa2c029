//! Puts levels on the host's own lines and on the outputs of 74HC595s, as if they were all alike.

use crate::engine::session::{Halt, Port};
use crate::protocol::{Drive, Role};
use crate::time::Time;
use crate::wiring::registers::RegisterChain;
use crate::wiring::{Node, Terminal, Wiring};

const HALF_CLOCK: Time = Time::from_us(1);

/// What a chain's outputs should be, and what it was last sent.
struct Bits {
    wanted: Vec<bool>,
    sent: Option<Vec<bool>>,
}

pub struct Levels {
    chains: Vec<Bits>,
    /// The nodes that are let go for off, since the other level would light other LEDs or short keys.
    three_state: Vec<Node>,
}

impl Levels {
    pub fn new(wiring: &Wiring) -> Levels {
        let circuit = &wiring.circuit;
        let mut chains: Vec<Bits> = circuit
            .register_chains
            .iter()
            .map(|chain| Bits { wanted: vec![false; chain.bits()], sent: None })
            .collect();
        let terminals = || wiring.led_groups.iter().flat_map(|group| &group.terminals);
        let mut three_state = Vec::new();
        for &Terminal { node, is_on_high } in terminals() {
            match node {
                Node::Register { chain, bit } => chains[chain].wanted[bit] = !is_on_high,
                Node::Line(line) => {
                    let is_both_ends = terminals().any(|other| other.node == node && other.is_on_high != is_on_high);
                    if is_both_ends || circuit.lines[line].role == Role::Scan {
                        three_state.push(node);
                    }
                }
            }
        }
        Levels { chains, three_state }
    }

    /// The offs come first, so that nothing lights in passing.
    pub fn switch(&mut self, port: &mut impl Port, off: &[Terminal], on: &[Terminal]) -> Result<(), Halt> {
        let mut has_register = false;
        for (terminals, is_on) in [(off, false), (on, true)] {
            for terminal in terminals {
                if let Node::Register { chain, bit } = terminal.node {
                    self.chains[chain].wanted[bit] = terminal.is_on_high == is_on;
                    has_register = true;
                }
            }
        }
        for terminal in off {
            if let Node::Line(line) = terminal.node {
                let is_let_go = self.three_state.contains(&terminal.node);
                port.set(line, if is_let_go { Drive::Released } else { Drive::from(!terminal.is_on_high) });
            }
        }
        if has_register {
            self.send_chains(port)?;
        }
        for terminal in on {
            if let Node::Line(line) = terminal.node {
                port.set(line, Drive::from(terminal.is_on_high));
            }
        }
        Ok(())
    }

    fn send_chains(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        let wiring = port.board().wiring().clone();
        for (bits, chain) in self.chains.iter_mut().zip(&wiring.circuit.register_chains) {
            if bits.sent.as_ref() != Some(&bits.wanted) {
                shift_out(port, chain, &bits.wanted)?;
                bits.sent = Some(bits.wanted.clone());
            }
        }
        Ok(())
    }
}

fn shift_out(port: &mut impl Port, chain: &RegisterChain, bits: &[bool]) -> Result<(), Halt> {
    if let Some(clear) = chain.clear {
        port.set(clear, Drive::High);
    }
    port.set(chain.latch, Drive::Low);
    for &bit in bits.iter().rev() {
        port.set(chain.clock, Drive::Low);
        port.set(chain.data, Drive::from(bit));
        port.wait(HALF_CLOCK)?;
        port.set(chain.clock, Drive::High);
        port.wait(HALF_CLOCK)?;
    }
    port.set(chain.clock, Drive::Low);
    port.set(chain.latch, Drive::High);
    if let Some(enable) = chain.enable {
        port.set(enable, Drive::Low);
    }
    Ok(())
}
