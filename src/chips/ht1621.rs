//! The HT1621: 32 × 4 LCD outputs, a time base, a watchdog and a tone.
//!
//! Pins: CS, WR, RD, DATA and the open-drain IRQ. Follows Holtek's sheet, revision 1.30.
//! `docs/ht1621.md` lists what is not modelled and which behaviours are choices.

use super::{Clock, CommandFault, DriveMode};
use crate::protocol::timing::Limits;
use crate::time::Time;

pub fn limits(supply_volts: f32) -> Limits {
    let five_volts = supply_volts >= 4.5;
    Limits {
        pulse_ns: if five_volts { [1670, 3340] } else { [3340, 6670] },
        period_ns: if five_volts { [3333, 6666] } else { [6666, 13333] },
        // The sheet has only typical values for the next five, and no output delay.
        setup_ns: 120,
        hold_ns: 120,
        deselect_ns: 250,
        select_setup_ns: 100,
        select_hold_ns: 100,
        read_wait_ns: 0,
        output_delay_ns: [0, 0],
    }
}

/// One more is TONE ON.
pub const TONE_OFF: u8 = 0x08;
pub const TONE_4K: u8 = 0x40;
pub const TONE_2K: u8 = 0x60;

const WATCHDOG_AT_1_HZ_NS: u64 = 4_000_000_000;
const SECOND_NS: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    System(bool),
    Lcd(bool),
    Timer(bool),
    Watchdog(bool),
    Tone(bool),
    ClearTimer,
    ClearWatchdog,
    Clock(Clock),
    Bias {
        third: bool,
        commons: u8,
    },
    Pitch {
        hz: u16,
    },
    Irq(bool),
    /// The time base runs at 2 to this power, in hertz.
    Rate(u8),
    Test,
    Normal,
    Unknown,
}

impl Command {
    pub fn decode(code: u8) -> Command {
        let on = code & 1 == 1;
        match code {
            0x00 | 0x01 => Command::System(on),
            0x02 | 0x03 => Command::Lcd(on),
            0x04 | 0x06 => Command::Timer(code == 0x06),
            0x05 | 0x07 => Command::Watchdog(code == 0x07),
            0x08 | 0x09 => Command::Tone(on),
            0x0C | 0x0D => Command::ClearTimer,
            0x0E | 0x0F => Command::ClearWatchdog,
            0x14..=0x17 => Command::Clock(Clock::Crystal),
            0x18..=0x1B => Command::Clock(Clock::Rc),
            0x1C..=0x1F => Command::Clock(Clock::External),
            0x20..=0x2B => Command::Bias { third: on, commons: 2 + (code >> 2 & 3) },
            0x40..=0x5F => Command::Pitch { hz: 4000 },
            0x60..=0x7F => Command::Pitch { hz: 2000 },
            0x80..=0x9F => Command::Irq(code & 0x08 != 0),
            0xA0..=0xBF => Command::Rate(code & 7),
            0xE0 => Command::Test,
            0xE3 => Command::Normal,
            _ => Command::Unknown,
        }
    }

    pub fn name(self) -> String {
        let enable = |what, on| format!("{what} {}", if on { "EN" } else { "DIS" });
        let switch = |what, on| format!("{what} {}", if on { "ON" } else { "OFF" });
        match self {
            Command::System(on) => enable("SYS", on),
            Command::Lcd(on) => switch("LCD", on),
            Command::Timer(on) => enable("TIMER", on),
            Command::Watchdog(on) => enable("WDT", on),
            Command::Tone(on) => switch("TONE", on),
            Command::ClearTimer => "CLR TIMER".into(),
            Command::ClearWatchdog => "CLR WDT".into(),
            Command::Clock(Clock::Crystal) => "XTAL 32K".into(),
            Command::Clock(Clock::Rc) => "RC 256K".into(),
            Command::Clock(_) => "EXT 256K".into(),
            Command::Bias { third, commons } => format!("BIAS 1/{}, {commons} commons", 2 + u8::from(third)),
            Command::Pitch { hz } => format!("TONE {}K", hz / 1000),
            Command::Irq(on) => enable("IRQ", on),
            Command::Rate(power) => format!("F{}", 1 << power),
            Command::Test => "TEST".into(),
            Command::Normal => "NORMAL".into(),
            Command::Unknown => super::UNKNOWN_COMMAND.into(),
        }
    }
}

/// What the counter chain feeds to IRQ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IrqSource {
    None,
    TimeBase,
    Watchdog,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ht1621 {
    pub enabled: bool,
    pub lcd_on: bool,
    pub clock: Clock,
    /// The source that the board has at OSCI; `Rc` for none.
    fitted: Clock,
    pub mode: DriveMode,
    tone_on: bool,
    pitch_hz: u16,
    pub irq_enabled: bool,
    pub irq_source: IrqSource,
    rate_power: u8,
    /// Progress of the time base and of the watchdog up to `counted_to`. Both are scaled to
    /// F1, so a change of rate keeps their phase, as it does in a ripple counter.
    time_base_ns: u64,
    watchdog_ns: u64,
    counted_to: Time,
    timed_out: bool,
}

impl Ht1621 {
    pub fn new(fitted: Clock) -> Ht1621 {
        Ht1621 {
            enabled: false,
            lcd_on: false,
            clock: Clock::Rc,
            fitted,
            mode: DriveMode { commons: 2, third_bias: false, p_mos: false },
            tone_on: false,
            pitch_hz: 4000,
            irq_enabled: false,
            irq_source: IrqSource::None,
            rate_power: 7,
            time_base_ns: 0,
            watchdog_ns: 0,
            counted_to: Time::ZERO,
            timed_out: false,
        }
    }

    pub fn command(&mut self, code: u8, now: Time) -> Option<CommandFault> {
        self.count_to(now);
        match Command::decode(code) {
            Command::System(true) => self.enabled = true,
            // An external clock cannot be stopped from here.
            Command::System(false) if self.clock == Clock::External => {}
            Command::System(false) => (self.enabled, self.lcd_on) = (false, false),
            Command::Lcd(on) => self.lcd_on = on,
            Command::Timer(true) => self.irq_source = IrqSource::TimeBase,
            Command::Watchdog(true) => self.irq_source = IrqSource::Watchdog,
            Command::Timer(false) => self.disconnect(IrqSource::TimeBase),
            Command::Watchdog(false) => self.disconnect(IrqSource::Watchdog),
            Command::Tone(on) => self.tone_on = on,
            Command::ClearTimer => {
                // The watchdog's own two stages keep their count.
                self.watchdog_ns -= self.watchdog_ns % SECOND_NS;
                self.time_base_ns = 0;
            }
            Command::ClearWatchdog => (self.time_base_ns, self.watchdog_ns, self.timed_out) = (0, 0, false),
            Command::Clock(clock) => self.clock = clock,
            Command::Bias { third, commons } => (self.mode.third_bias, self.mode.commons) = (third, commons),
            Command::Pitch { hz } => self.pitch_hz = hz,
            Command::Irq(on) => {
                self.irq_enabled = on;
                self.timed_out &= on;
            }
            Command::Rate(power) => self.rate_power = power,
            Command::Test => return Some(CommandFault::TestMode),
            Command::Normal => {}
            Command::Unknown => return Some(CommandFault::Unknown),
        }
        None
    }

    fn disconnect(&mut self, source: IrqSource) {
        if self.irq_source == source {
            self.irq_source = IrqSource::None;
        }
    }

    pub fn running(&self) -> bool {
        self.enabled && (self.clock == Clock::Rc || self.clock == self.fitted)
    }

    pub fn tone_hz(&self) -> u16 {
        if self.tone_on && self.running() { self.pitch_hz } else { 0 }
    }

    pub fn time_base_hz(&self) -> u32 {
        1 << self.rate_power
    }

    /// How far a counter that stood at `start_ns` has come by `now`, within its cycle.
    fn counted(&self, start_ns: u64, now: Time, cycle_ns: u64) -> u64 {
        let elapsed_ns = if self.running() { (now - self.counted_to).ns() % cycle_ns } else { 0 };
        (start_ns + (elapsed_ns << self.rate_power)) % cycle_ns
    }

    /// The real time that the counters need to gain `scaled_ns`.
    fn span_of(&self, scaled_ns: u64) -> Time {
        Time::from_ns(scaled_ns.div_ceil(1 << self.rate_power))
    }

    fn count_to(&mut self, now: Time) {
        self.timed_out |= self.watchdog_deadline().is_some_and(|deadline| deadline <= now);
        self.time_base_ns = self.counted(self.time_base_ns, now, SECOND_NS);
        if self.irq_source == IrqSource::Watchdog {
            self.watchdog_ns = self.counted(self.watchdog_ns, now, WATCHDOG_AT_1_HZ_NS);
        }
        self.counted_to = now;
    }

    /// When the watchdog fires, unless a command comes first. It may lie in the past.
    pub fn watchdog_deadline(&self) -> Option<Time> {
        let armed = self.running() && self.irq_source == IrqSource::Watchdog && !self.timed_out;
        armed.then(|| self.counted_to + self.span_of(WATCHDOG_AT_1_HZ_NS - self.watchdog_ns))
    }

    pub fn pulls_irq_low(&self, now: Time) -> bool {
        self.irq_enabled
            && match self.irq_source {
                IrqSource::None => false,
                IrqSource::TimeBase => {
                    self.running() && self.counted(self.time_base_ns, now, SECOND_NS) >= SECOND_NS / 2
                }
                IrqSource::Watchdog => {
                    self.timed_out || self.watchdog_deadline().is_some_and(|deadline| deadline <= now)
                }
            }
    }

    pub fn next_irq_change(&self, after: Time) -> Option<Time> {
        match self.irq_source {
            _ if !self.irq_enabled || !self.running() => None,
            IrqSource::None => None,
            IrqSource::TimeBase => {
                let half_ns = SECOND_NS / 2;
                Some(after + self.span_of(half_ns - self.counted(self.time_base_ns, after, half_ns)))
            }
            IrqSource::Watchdog => self.watchdog_deadline(),
        }
        .filter(|&change| change > after)
    }
}
