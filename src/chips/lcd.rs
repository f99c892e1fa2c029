//! The registers of Holtek's LCD drivers and their kin, which differ in how they spell their commands.

use std::fmt::Debug;
use std::marker::PhantomData;

use super::family::{Complaint, Core};
#[cfg(feature = "app")]
use super::guide::{Guide, UNKNOWN_COMMAND, Wish};
use super::holtek::System;
use super::terms::{Clock, CommandFault, DriveMode};
use super::timer::{self, Timer};
use crate::protocol::Code;
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    System(bool),
    Lcd(bool),
    Clock(Clock),
    Bias(DriveMode),
    Timer(timer::Command),
    Tone(bool),
    Pitch {
        hz: u16,
    },
    /// Sets the pitch, and sounds it.
    Sound {
        hz: u16,
    },
    Test,
    Normal,
    /// Another chip's command, which drivers send to this one without harm.
    Ignored(&'static str),
    Unknown,
}

pub trait Dialect: Clone + Debug + PartialEq + Send + Sync + 'static {
    const POWER_ON_MODE: DriveMode;
    /// What to say when the watchdog fires. A chip without one has no time base or tone either.
    const WATCHDOG: Option<&'static Complaint>;
    /// The rate of its own clock, as the names of its commands have it.
    #[cfg(feature = "app")]
    const CLOCK: &'static str;
    /// What must follow a pitch for the tone to sound.
    #[cfg(feature = "app")]
    const TONE_ON: &'static [Code];

    fn decode(code: Code) -> Command;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lcd<D> {
    system: System,
    mode: DriveMode,
    timer: Timer,
    tone_on: bool,
    pitch_hz: u16,
    dialect: PhantomData<D>,
}

impl<D: Dialect> Lcd<D> {
    pub fn power_on(fitted: Clock) -> Box<dyn Core> {
        Box::new(Lcd::<D> {
            system: System::new(fitted),
            mode: D::POWER_ON_MODE,
            timer: Timer::new(),
            tone_on: false,
            pitch_hz: 4000,
            dialect: PhantomData,
        })
    }
}

impl<D: Dialect> Core for Lcd<D> {
    fn command(&mut self, code: Code, now: Time) -> Option<CommandFault> {
        self.timer.count_to(now);
        match D::decode(code) {
            Command::System(on) => self.system.enable(on),
            Command::Lcd(on) => self.system.outputs_on = on,
            Command::Clock(clock) => (self.system.clock, self.system.is_fed) = (clock, clock == self.system.fitted),
            Command::Bias(mode) => self.mode = mode,
            Command::Timer(command) => self.timer.obey(command),
            Command::Tone(on) => self.tone_on = on,
            Command::Pitch { hz } => self.pitch_hz = hz,
            Command::Sound { hz } => (self.pitch_hz, self.tone_on) = (hz, true),
            Command::Test => return Some(CommandFault::TestMode),
            Command::Normal | Command::Ignored(_) => {}
            Command::Unknown => return Some(CommandFault::Unknown),
        }
        self.timer.is_running = self.system.is_running();
        None
    }

    fn mode(&self) -> DriveMode {
        self.mode
    }

    fn is_on(&self) -> bool {
        self.system.is_on()
    }

    fn why_off(&self) -> String {
        self.system.why_off("LCD")
    }

    fn is_running(&self) -> bool {
        self.system.is_running()
    }

    #[cfg(feature = "app")]
    fn clock(&self) -> Clock {
        self.system.clock
    }

    fn tone_hz(&self) -> Option<u16> {
        D::WATCHDOG.map(|_| if self.tone_on && self.is_running() { self.pitch_hz } else { 0 })
    }

    fn pulls_irq_low(&self, now: Time) -> bool {
        self.timer.pulls_irq_low(now)
    }

    fn next_irq_change(&self, after: Time) -> Option<Time> {
        self.timer.next_irq_change(after)
    }

    fn alarm(&self, now: Time) -> Option<(Time, &'static Complaint)> {
        self.timer.fired(now).zip(D::WATCHDOG)
    }

    fn complaint(&self) -> Option<&'static Complaint> {
        self.system.complaint()
    }
}

#[cfg(feature = "app")]
impl<D: Dialect> Guide for Lcd<D> {
    fn command_name(&self, code: Code) -> String {
        let enable = |what, on| format!("{what} {}", if on { "EN" } else { "DIS" });
        let switch = |what, on| format!("{what} {}", if on { "ON" } else { "OFF" });
        match D::decode(code) {
            Command::System(on) => enable("SYS", on),
            Command::Lcd(on) => switch("LCD", on),
            Command::Clock(Clock::Crystal) => "XTAL 32K".into(),
            Command::Clock(Clock::Rc) => format!("RC {}", D::CLOCK),
            Command::Clock(_) => format!("EXT {}", D::CLOCK),
            Command::Bias(mode) => format!("BIAS 1/{}, {} commons", 2 + u8::from(mode.third_bias), mode.commons),
            Command::Timer(timer::Command::TimeBase(on)) => enable("TIMER", on),
            Command::Timer(timer::Command::Watchdog(on)) => enable("WDT", on),
            Command::Timer(timer::Command::ClearTimer) => "CLR TIMER".into(),
            Command::Timer(timer::Command::ClearWatchdog) => "CLR WDT".into(),
            Command::Timer(timer::Command::Irq(on)) => enable("IRQ", on),
            Command::Timer(timer::Command::Rate(power)) => format!("F{}", 1 << power),
            Command::Tone(on) => switch("TONE", on),
            Command::Pitch { hz } | Command::Sound { hz } => format!("TONE {}K", hz / 1000),
            Command::Test => "TEST".into(),
            Command::Normal => "NORMAL".into(),
            Command::Ignored(name) => format!("{name}, ignored"),
            Command::Unknown => UNKNOWN_COMMAND.into(),
        }
    }

    fn commands_for(&self, wish: Wish) -> Vec<Code> {
        const TONE_OFF: Code = 0x08;
        const TONE_4K: Code = 0x40;
        const TONE_2K: Code = 0x60;
        match wish {
            Wish::Display(on) => vec![System::outputs_command(on)],
            Wish::Tone(_) if self.tone_hz().is_none() => Vec::new(),
            Wish::Tone(0) => vec![TONE_OFF],
            Wish::Tone(hz) => [&[if hz == 2000 { TONE_2K } else { TONE_4K }], D::TONE_ON].concat(),
            Wish::Brightness(_) | Wish::Blink(_) | Wish::Burst => Vec::new(),
        }
    }

    fn settings(&self, now: Time) -> Vec<(&'static str, String)> {
        let mut rows = vec![self.system.setting()];
        if let Some(hz) = self.tone_hz() {
            rows.extend(self.timer.settings(now));
            rows.push(("Tone", if hz > 0 { format!("{hz} Hz") } else { "off".to_owned() }));
        }
        rows
    }
}
