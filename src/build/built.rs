//! What a build gives back.

use std::collections::HashSet;
use std::process::Command;

use tempfile::TempDir;

use super::options::AvrBoard;
use super::symbols::Symbols;
use super::toolchain::tool;
use crate::notice::Phrase;

/// A program that is ready to start.
#[derive(Debug)]
pub struct Built {
    pub command: Command,
    pub runtime: Runtime,
    /// The words of a sketch's own text, which show how it writes its pins.
    pub words: HashSet<String>,
    /// Files that the command reads. They are deleted when this is dropped.
    #[expect(dead_code, reason = "it is only held")]
    pub scratch: Option<TempDir>,
    /// A sentence to add if it crashes.
    pub crash_advice: Option<Phrase>,
    pub symbols: Option<Symbols>,
    /// Whether its shim can make the millisecond clock wrap early, with the effect that this has on a board.
    pub has_wrapping_clock: bool,
}

impl Built {
    pub(super) fn new(command: Command, runtime: Runtime) -> Built {
        Built {
            command,
            runtime,
            words: HashSet::new(),
            scratch: None,
            crash_advice: None,
            symbols: None,
            has_wrapping_clock: false,
        }
    }

    /// For one more start.
    pub fn fresh_command(&self) -> Command {
        let mut command = tool::command(self.command.get_program());
        command.args(self.command.get_args());
        command.envs(self.command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command
    }
}

/// What a program runs on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Runtime {
    /// This computer, with vpanel's Arduino core standing in for a board's.
    NativeCore(Architecture),
    /// This computer, with any other shim: Python's, wiringPi, the STM32 HAL or `vpanel.h`.
    Native,
    /// An emulated AVR. Port pins such as `PB3` may be added to the command, and are refused if the chip lacks them.
    Simavr { board: Option<AvrBoard> },
}

/// A kind of processor that has an Arduino core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Architecture {
    Avr,
    Esp8266,
    Esp32,
    Stm32,
    Rp2040,
    Samd,
}

impl Architecture {
    /// As a library's `architectures` has it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Architecture::Avr => "avr",
            Architecture::Esp8266 => "esp8266",
            Architecture::Esp32 => "esp32",
            Architecture::Stm32 => "stm32",
            Architecture::Rp2040 => "rp2040",
            Architecture::Samd => "samd",
        }
    }
}
