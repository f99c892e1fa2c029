//! Transactions to bits: the host's side of both buses.

use super::{Bus, holtek, strobe};

/// What a host does between selecting a chip and deselecting it.
#[derive(Clone, Copy, Debug)]
pub enum Transaction<'a> {
    /// One command or, on the Holtek bus, a chain of them.
    Commands(&'a [u8]),
    Write {
        address: u8,
        data: &'a [u8],
    },
    /// RAM on the Holtek bus; key bytes on the strobe bus, which ignores the address.
    Read {
        address: u8,
        count: usize,
    },
}

/// One clock pulse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pulse {
    Send(bool),
    Receive,
}

impl Bus {
    /// The bits in one RAM address.
    pub fn word_bits(self) -> u8 {
        match self {
            Bus::Holtek { .. } => 4,
            Bus::Strobe => 8,
        }
    }

    /// The highest address that a frame can carry.
    pub fn last_address(self) -> u8 {
        match self {
            Bus::Holtek { address_bits } => (1 << address_bits) - 1,
            Bus::Strobe => !strobe::SET_ADDRESS,
        }
    }

    pub fn encode(self, transaction: Transaction<'_>) -> Vec<Pulse> {
        let msb = |value: u8, width: u8| (0..width).rev().map(move |bit| Pulse::Send(value >> bit & 1 == 1));
        let lsb = |value: u8| (0..self.word_bits()).map(move |bit| Pulse::Send(value >> bit & 1 == 1));
        let mut pulses = Vec::new();
        match (self, transaction) {
            (Bus::Holtek { .. }, Transaction::Commands(codes)) => {
                pulses.extend(msb(holtek::ID_COMMAND, 3));
                pulses.extend(codes.iter().flat_map(|&code| msb(code, 8).chain([Pulse::Send(false)])));
            }
            (Bus::Holtek { address_bits }, Transaction::Write { address, .. }) => {
                pulses.extend(msb(holtek::ID_WRITE, 3).chain(msb(address, address_bits)));
            }
            (Bus::Holtek { address_bits }, Transaction::Read { address, .. }) => {
                pulses.extend(msb(holtek::ID_READ, 3).chain(msb(address, address_bits)));
            }
            (Bus::Strobe, Transaction::Commands(codes)) => pulses.extend(codes.iter().copied().flat_map(lsb)),
            (Bus::Strobe, Transaction::Write { address, .. }) => pulses.extend(lsb(strobe::SET_ADDRESS | address)),
            (Bus::Strobe, Transaction::Read { .. }) => pulses.extend(lsb(strobe::READ_KEYS)),
        }
        match transaction {
            Transaction::Commands(_) => {}
            Transaction::Write { data, .. } => pulses.extend(data.iter().copied().flat_map(lsb)),
            Transaction::Read { count, .. } => {
                pulses.extend(std::iter::repeat_n(Pulse::Receive, count * usize::from(self.word_bits())));
            }
        }
        pulses
    }
}
