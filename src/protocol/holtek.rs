//! The Holtek bus: CS, WR, RD and DATA.
//!
//! A frame opens with a three-bit ID. ID, address and command go most significant bit first;
//! data goes D0 first. A command has nine bits, of which the last is ignored.

use super::{Shifter, Word};

pub const ID_COMMAND: u8 = 0b100;
pub const ID_WRITE: u8 = 0b101;
pub const ID_READ: u8 = 0b110;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Id,
    Commands,
    Address { writable: bool },
    Data { writable: bool },
    Ignoring,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decoder {
    address_bits: u8,
    phase: Phase,
    written: Shifter,
    read: Shifter,
}

impl Decoder {
    pub fn new(address_bits: u8) -> Decoder {
        Decoder { address_bits, phase: Phase::Id, written: Shifter::default(), read: Shifter::default() }
    }

    #[inline(always)]
    pub fn write_clock(&mut self, bit: bool) -> Option<Word> {
        match self.phase {
            Phase::Id => {
                let id = self.written.msb_first(bit, 3)? as u8;
                self.phase = match id {
                    ID_COMMAND => Phase::Commands,
                    ID_WRITE | ID_READ => Phase::Address { writable: id == ID_WRITE },
                    _ => Phase::Ignoring,
                };
                (self.phase == Phase::Ignoring).then_some(Word::BadId(id))
            }
            Phase::Commands => Some(Word::Command(self.written.msb_first(bit, 9)? >> 1)),
            Phase::Address { writable } => {
                let address = self.written.msb_first(bit, self.address_bits)?;
                self.phase = Phase::Data { writable };
                Some(Word::Address(address as u8))
            }
            Phase::Data { writable: true } => {
                self.read = Shifter::default();
                Some(Word::Write(self.written.lsb_first(bit, 4)? as u8))
            }
            Phase::Data { writable: false } | Phase::Ignoring => None,
        }
    }

    pub fn read_clock(&mut self, bit: bool) -> Option<Word> {
        let Phase::Data { writable } = self.phase else { return None };
        let nibble = self.read.lsb_first(bit, 4)? as u8;
        Some(if writable { Word::Peek(nibble) } else { Word::Read(nibble) })
    }

    pub fn answer_bit(&self) -> Option<u8> {
        matches!(self.phase, Phase::Data { .. }).then_some(self.read.count)
    }

    #[cfg(feature = "app")]
    pub fn is_in_id(&self) -> bool {
        self.phase == Phase::Id
    }

    pub fn leftover_bits(&self) -> u8 {
        self.written.count + self.read.count
    }

    #[cfg(feature = "app")]
    pub fn bit_name(&self, clock: super::Role) -> String {
        let count = self.written.count;
        match (self.phase, clock) {
            (Phase::Data { .. }, super::Role::ReadClock) => format!("D{}", self.read.count),
            (_, super::Role::ReadClock) | (Phase::Ignoring | Phase::Data { writable: false }, _) => "–".to_owned(),
            (Phase::Id, _) => "ID".to_owned(),
            (Phase::Commands, _) if count == 8 => "X".to_owned(),
            (Phase::Commands, _) => format!("C{}", 8 - count),
            (Phase::Address { .. }, _) => format!("A{}", self.address_bits - 1 - count),
            (Phase::Data { .. }, _) => format!("D{count}"),
        }
    }
}
