//! The HT1632C: 32 × 8 or 24 × 16 LED outputs, with PWM, blink and cascading.
//!
//! Pins: CS, WR, RD, DATA, and OSC and SYNC between chips. Follows Holtek's sheet, revision 1.70.
//! `docs/ht1632c.md` lists what is not modelled and which behaviours are choices.

use super::{Clock, CommandFault, DriveMode};
use crate::protocol::timing::Limits;
use crate::time::Time;

/// At 5 V, the only supply that the sheet rates.
pub const LIMITS: Limits = Limits {
    pulse_ns: [500, 1000],
    period_ns: [1000, 2000],
    setup_ns: 50,
    hold_ns: 100,
    deselect_ns: 250,
    select_setup_ns: 200,
    select_hold_ns: 100,
    read_wait_ns: 0,
    output_delay_ns: [200, 200],
};

/// One more is BLINK ON.
pub const BLINK_OFF: u8 = 0x08;
/// Add the duty in sixteenths, less one.
pub const PWM: u8 = 0xA0;

/// A blink is this long lit, then as long dark.
pub const BLINK_HALF: Time = Time::from_ms(250);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    System(bool),
    Led(bool),
    Blink(bool),
    Clock(Clock),
    Commons(DriveMode),
    Pwm { sixteenths: u8 },
    Unknown,
}

impl Command {
    pub fn decode(code: u8) -> Command {
        let on = code & 1 == 1;
        match code {
            0x00 | 0x01 => Command::System(on),
            0x02 | 0x03 => Command::Led(on),
            0x08 | 0x09 => Command::Blink(on),
            0x10..=0x17 => Command::Clock(Clock::Slave),
            0x18..=0x1B => Command::Clock(Clock::Rc),
            0x1C..=0x1F => Command::Clock(Clock::External),
            0x20..=0x2F => Command::Commons(DriveMode {
                commons: if code & 0x04 == 0 { 8 } else { 16 },
                p_mos: code & 0x08 != 0,
                third_bias: false,
            }),
            0xA0..=0xBF => Command::Pwm { sixteenths: (code & 0x0F) + 1 },
            _ => Command::Unknown,
        }
    }

    pub fn name(self) -> String {
        match self {
            Command::System(on) => if on { "SYS EN" } else { "SYS DIS" }.into(),
            Command::Led(on) => if on { "LED ON" } else { "LED OFF" }.into(),
            Command::Blink(on) => if on { "BLINK ON" } else { "BLINK OFF" }.into(),
            Command::Clock(Clock::Slave) => "SLAVE MODE".into(),
            Command::Clock(Clock::Rc) => "RC MASTER MODE".into(),
            Command::Clock(_) => "EXT CLK MASTER MODE".into(),
            Command::Commons(mode) => format!("COM OPTION {}", mode.describe(super::Family::Ht1632)),
            Command::Pwm { sixteenths } => format!("PWM {sixteenths}/16 duty"),
            Command::Unknown => super::UNKNOWN_COMMAND.into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ht1632 {
    pub enabled: bool,
    pub led_on: bool,
    pub blinking: bool,
    pub clock: Clock,
    pub mode: DriveMode,
    pub sixteenths: u8,
    /// Whether a clock reaches OSC. The board keeps this up to date.
    pub osc_fed: bool,
    /// When a lit half of the blink began. A slave gets its master's from the board.
    pub blink_epoch: Time,
}

impl Ht1632 {
    pub fn new(osc_fed: bool) -> Ht1632 {
        Ht1632 {
            enabled: false,
            led_on: false,
            blinking: false,
            clock: Clock::Rc,
            mode: DriveMode { commons: 8, p_mos: false, third_bias: false },
            sixteenths: 16,
            osc_fed,
            blink_epoch: Time::ZERO,
        }
    }

    pub fn command(&mut self, code: u8, now: Time) -> Option<CommandFault> {
        match Command::decode(code) {
            Command::System(true) => self.enabled = true,
            // A clock that comes in on OSC cannot be stopped from here.
            Command::System(false) if self.clock != Clock::Rc => {}
            Command::System(false) => (self.enabled, self.led_on) = (false, false),
            Command::Led(on) => self.led_on = on,
            Command::Blink(on) => {
                if on && !self.blinking {
                    self.blink_epoch = now;
                }
                self.blinking = on;
            }
            Command::Clock(clock) => self.clock = clock,
            Command::Commons(mode) => self.mode = mode,
            Command::Pwm { sixteenths } => self.sixteenths = sixteenths,
            Command::Unknown => return Some(CommandFault::Unknown),
        }
        None
    }

    pub fn running(&self) -> bool {
        self.enabled && (self.clock == Clock::Rc || self.osc_fed)
    }

    pub fn in_dark_half(&self, now: Time) -> bool {
        self.blinking && (now - self.blink_epoch).ns() / BLINK_HALF.ns() % 2 == 1
    }
}
