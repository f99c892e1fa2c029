//! The HTM1629, HTM1638 and HTM1639: up to 16 × 8 LED outputs and 4 × 8 keys.
//!
//! Pins: STB, CLK and DIO, or DIN and DOUT on the HTM1629F. Follows AOS's sheet for the family.
//! `docs/htm1629.md` lists what is not modelled and which behaviours are choices.

use super::{CommandFault, Outputs};
use crate::protocol::strobe;
use crate::protocol::timing::Limits;
use crate::time::Time;

/// At 4.5 to 5.5 V, the only supply that the sheet rates.
pub const LIMITS: Limits = Limits {
    pulse_ns: [400, 400],
    period_ns: [1000, 1000],
    setup_ns: 100,
    hold_ns: 100,
    deselect_ns: 1000,
    select_setup_ns: 0,
    select_hold_ns: 1000,
    read_wait_ns: 1000,
    output_delay_ns: [100, 300],
};

pub const SCAN_PERIOD: Time = Time::from_ms(4);
pub const DUTY_SIXTEENTHS: [u8; 8] = [1, 2, 4, 10, 11, 12, 13, 14];

/// `level` indexes [`DUTY_SIXTEENTHS`].
pub fn display_command(on: bool, level: u8) -> u8 {
    0x80 | u8::from(on) << 3 | level
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Data { read: bool, fixed: bool, test: bool },
    Display { on: bool, sixteenths: u8 },
    Unknown,
}

impl Command {
    /// Address commands never come here: the bus gives them as addresses.
    pub fn decode(code: u8) -> Command {
        match code {
            0x40..=0x7F if code & 1 == 0 => {
                Command::Data { read: strobe::reads_keys(code), fixed: code & 0x04 != 0, test: code & 0x08 != 0 }
            }
            0x80..=0xBF => {
                Command::Display { on: code & 0x08 != 0, sixteenths: DUTY_SIXTEENTHS[usize::from(code & 7)] }
            }
            _ => Command::Unknown,
        }
    }

    pub fn name(self) -> String {
        match self {
            Command::Data { test: true, .. } => "TEST MODE".into(),
            Command::Data { read: true, .. } => "READ KEYS".into(),
            Command::Data { fixed: true, .. } => "DATA write, fixed address".into(),
            Command::Data { .. } => "DATA write, auto-increment".into(),
            Command::Display { on, sixteenths } => {
                format!("DISPLAY {}, {sixteenths}/16 duty", if on { "ON" } else { "OFF" })
            }
            Command::Unknown => super::UNKNOWN_COMMAND.into(),
        }
    }
}

/// Key sets hold the four key bytes as one little-endian number.
#[derive(Clone, Debug, PartialEq)]
pub struct Htm {
    pub display_on: bool,
    pub sixteenths: u8,
    pub fixed_address: bool,
    /// What the latest scan found. The board keeps this up to date.
    pub scanned: u32,
    /// What the read under way sends, so that a scan cannot tear it.
    pub sending: u32,
    /// Keys held down that have no diode.
    pub shorting: u32,
}

impl Htm {
    pub fn new() -> Htm {
        Htm { display_on: false, sixteenths: 1, fixed_address: false, scanned: 0, sending: 0, shorting: 0 }
    }

    pub fn command(&mut self, code: u8) -> Option<CommandFault> {
        match Command::decode(code) {
            Command::Data { fixed, test, .. } => {
                self.fixed_address = fixed;
                self.sending = self.scanned;
                return test.then_some(CommandFault::TestMode);
            }
            Command::Display { on, sixteenths } => (self.display_on, self.sixteenths) = (on, sixteenths),
            Command::Unknown => return Some(CommandFault::Unknown),
        }
        None
    }

    /// Keys held on one K line join their SEG lines, so each shows what any of them shows.
    pub fn apply_shorts(&self, outputs: &mut Outputs) {
        if self.shorting.count_ones() < 2 {
            return;
        }
        // A short can chain through all four K lines, one more with each pass.
        for input in (0..4).cycle().take(16) {
            let joined = (0..8).filter(|scan| self.shorting >> (scan * 4 + input) & 1 == 1);
            let lit = joined.clone().fold(0, |lit, scan| lit | outputs[scan]);
            joined.for_each(|scan| outputs[scan] = lit);
        }
    }
}
