//! The latched bus: DIN, CLK, LOAD and DOUT.
//!
//! A word is 16 bits, most significant first: four that are ignored, four for a register, and eight of data.
//! Register 0 does nothing, 1 to 8 are display RAM, and the others are settings.

use super::Word;

pub const WORD_BITS: u8 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ShiftRegister {
    bits: u16,
    /// The level of DOUT.
    pub output: bool,
}

impl ShiftRegister {
    pub fn rise(&mut self, input: bool) {
        self.bits = self.bits << 1 | u16::from(input);
    }

    /// DOUT changes half a clock after the rise, so the next chip takes a bit 16 clocks after this one did.
    pub fn fall(&mut self) {
        self.output = self.bits >> (WORD_BITS - 1) == 1;
    }

    /// What a latch would give the chip now.
    pub fn words(self) -> [Option<Word>; 2] {
        let [high, data] = self.bits.to_be_bytes();
        match high & 0x0F {
            0 => [Some(Word::NoOp), None],
            register @ 1..=8 => [Some(Word::Address(register)), Some(Word::Write(data))],
            _ => [Some(Word::Command(self.bits)), None],
        }
    }
}

/// Where a word lies in a chip's shift register.
#[cfg(feature = "app")]
pub struct LatchedBits {
    /// The length of the whole register.
    pub register: usize,
    /// How many of its bits came in after the word's.
    pub later: usize,
    pub count: usize,
}

#[cfg(feature = "app")]
impl LatchedBits {
    pub fn of(word: Word) -> LatchedBits {
        const DATA_BITS: usize = 8;
        let register = usize::from(WORD_BITS);
        match word {
            Word::Address(_) => LatchedBits { register, later: DATA_BITS, count: register - DATA_BITS },
            Word::Write(_) => LatchedBits { register, later: 0, count: DATA_BITS },
            _ => LatchedBits { register, later: 0, count: register },
        }
    }
}
