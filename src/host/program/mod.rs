//! People's own programs as the host: Arduino sketches, Python and AVR firmware.
//!
//! Each runs in a process of its own, on a shim from `assets/hosts` that speaks the pin protocol.

mod avr;
mod compiler;
mod image;
mod process;
mod prototypes;
mod shims;
mod sketch;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Failure;
use crate::engine::session::{Port, Session};
use crate::error::{Error, Result, listed};
use crate::panel::Panel;
use crate::protocol::Role;
use crate::source::extension;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Sketch,
    Python,
    Firmware,
}

impl Language {
    pub fn of(path: &Path) -> Option<Language> {
        match extension(path).as_str() {
            "ino" | "pde" => Some(Language::Sketch),
            "py" => Some(Language::Python),
            "elf" | "hex" => Some(Language::Firmware),
            _ => None,
        }
    }

    /// The shim's own name for a pin that the user wrote.
    fn pin(self, written: &str) -> Result<String, String> {
        let upper = written.to_ascii_uppercase();
        let numbered =
            |prefixes: &[&str]| prefixes.iter().find_map(|prefix| upper.strip_prefix(prefix)?.parse::<u8>().ok());
        let arduino =
            numbered(&["", "D"]).or_else(|| numbered(&["A"]).filter(|&analog| analog < 8).map(|analog| 14 + analog));
        match self {
            Language::Sketch => {
                arduino.map(|pin| pin.to_string()).ok_or("expected an Arduino pin, such as 4 or A0".to_owned())
            }
            Language::Firmware => avr::pin(arduino, &upper),
            Language::Python if upper.is_empty() => Err("expected a pin number".to_owned()),
            Language::Python => Ok(numbered(&["", "GP", "GPIO"]).map_or(upper, |pin| pin.to_string())),
        }
    }
}

/// How long a sketch's or a Python program's pin calls take.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Cpu {
    /// 4 µs a call, about what digitalWrite takes on an Arduino Uno
    #[default]
    Uno,
    /// 100 ns a call, which shows the delays that a driver lacks
    Esp32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProgramOptions {
    /// The panel's pins, each with the host's own name for it.
    pub pins: Vec<(String, String)>,
    pub libraries: Vec<PathBuf>,
    pub cpu: Cpu,
    pub mcu: String,
    pub clock_hz: u32,
}

impl Default for ProgramOptions {
    fn default() -> ProgramOptions {
        ProgramOptions {
            pins: Vec::new(),
            libraries: Vec::new(),
            cpu: Cpu::Uno,
            mcu: "atmega328p".to_owned(),
            clock_hz: 16_000_000,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub path: PathBuf,
    pub language: Language,
    pub options: ProgramOptions,
}

impl Program {
    pub fn run(&self, session: &mut Session) -> Result<(), Failure> {
        if !self.path.is_file() {
            return Err(Failure::Unusable(Error::in_file(&self.path, "there is no such file")));
        }
        let panel = session.board().panel().clone();
        let pins = self.pin_list(&panel).map_err(Failure::Unusable)?;
        let (mut command, _keep_until_it_ends) = match self.language {
            Language::Sketch => (Command::new(sketch::build(self, session)?), None),
            Language::Python => (self.python().map_err(Failure::Unusable)?, None),
            Language::Firmware => avr::command(self, session).map(|(command, image)| (command, Some(image)))?,
        };
        // The Python shim waits for the emulator by asking for a line on which no chip answers.
        let quiet_line =
            panel.circuit.lines.iter().find(|line| line.role == Role::Clock).unwrap_or(&panel.circuit.lines[0]);
        command.env("VPANEL_PINS", pins).env("VPANEL_SYNC", &quiet_line.name);
        command.env("VPANEL_PIN_NS", if self.options.cpu == Cpu::Uno { "4000" } else { "100" });
        process::run(command, self, session)
    }

    /// `--pins`, checked against the panel, as the shims read it.
    fn pin_list(&self, panel: &Panel) -> Result<String> {
        let lines = &panel.circuit.lines;
        let mut pins: Vec<(usize, String)> = Vec::new();
        for (name, written) in &self.options.pins {
            let wrong = |cause: String| Error::new(format_args!("--pins {name}={written}: {cause}"));
            let (line, pin) =
                (panel.line(name.trim()).map_err(wrong)?, self.language.pin(written.trim()).map_err(wrong)?);
            if let Some((other, other_pin)) = pins.iter().find(|other| other.0 == line || other.1 == pin) {
                return Err(wrong(format!("{} is already on pin {other_pin}", lines[*other].name)));
            }
            pins.push((line, pin));
        }
        let needed = |line: &usize| matches!(lines[*line].role, Role::Select | Role::Clock | Role::Data);
        // A program may leave all but one chip alone.
        let selects_one = pins.iter().any(|pin| lines[pin.0].role == Role::Select);
        let missing = (0..lines.len()).filter(|line| needed(line) && pins.iter().all(|pin| pin.0 != *line));
        let missing: Vec<&str> = missing
            .filter(|&line| !(selects_one && lines[line].role == Role::Select))
            .map(|line| lines[line].name.as_str())
            .collect();
        if !missing.is_empty() {
            let example: Vec<String> = (0..lines.len())
                .filter(needed)
                .zip(4..)
                .map(|(line, pin)| format!("{}={pin}", lines[line].name))
                .collect();
            let cause =
                format!("say which of its pins go to {}, as in --pins {}", listed(&missing, "and"), example.join(","));
            return Err(Error::in_file(&self.path, cause));
        }
        Ok(pins.iter().map(|(line, pin)| format!("{}={pin}", lines[*line].name)).collect::<Vec<_>>().join(","))
    }

    fn python(&self) -> Result<Command> {
        let mut command = Command::new("python3");
        command.arg("-B").arg(shims::unpack()?.join("python").join("vpanel_main.py")).arg(as_argument(&self.path));
        command.args(self.options.libraries.iter().map(|library| as_argument(library)));
        command.env("PYTHONIOENCODING", "utf-8:replace");
        Ok(command)
    }
}

/// A path that no program can take for an option or a response file.
fn as_argument(path: &Path) -> OsString {
    if path.to_string_lossy().starts_with(['-', '@']) { Path::new(".").join(path).into() } else { path.into() }
}

/// Why a tool did not start, with the command that installs it.
fn cannot_start(command: &Command, cause: &std::io::Error, debian_package: &str) -> Error {
    let name = command.get_program().to_string_lossy();
    match cause.kind() {
        std::io::ErrorKind::NotFound => Error::new(format_args!(
            "`{name}` was not found. On Debian or Ubuntu, install it with: sudo apt install {debian_package}"
        )),
        _ => Error::new(format_args!("`{name}` cannot be started: {cause}")),
    }
}
