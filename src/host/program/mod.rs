//! People's own programs as the host: Arduino sketches, Python, C and AVR firmware.
//!
//! Each runs in a process of its own, on a shim from `assets/hosts` that reports its pins.

pub mod firmware;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
pub mod options;
pub mod pins;
mod process;
mod request;
mod serial;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use options::{AvrBoard, Cpu, Define, ProgramOptions, SentLine};
use tempfile::TempDir;

use super::Failure;
use crate::build::tool::as_argument;
use crate::build::{self, shims, tool};
use crate::engine::session::{Port, Session};
use crate::error::{Error, Result};
use crate::notice::Notice;
use crate::recognise::names::stated_line;
use crate::source::extension;
use pins::{Harness, Hookup, Naming};
use process::Shim;
use serial::SerialInput;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    /// A sketch, or a C or C++ program.
    Compiled,
    Python,
    Firmware,
}

impl Language {
    pub fn of(path: &Path) -> Option<Language> {
        match extension(path).as_str() {
            "ino" | "pde" | "c" | "cpp" | "cc" | "cxx" => Some(Language::Compiled),
            "py" => Some(Language::Python),
            "elf" | "hex" => Some(Language::Firmware),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    /// The file in which it starts.
    pub path: PathBuf,
    pub language: Language,
    pub options: ProgramOptions,
}

/// A program that is ready to start.
pub struct Launch {
    pub command: Command,
    pub naming: Naming,
    /// The words of its text, which show how it writes its pins.
    pub words: HashSet<String>,
    /// Holds its input for as long as it runs.
    pub scratch: Option<TempDir>,
    /// What to add if it crashes.
    pub advice: &'static str,
}

impl Launch {
    pub fn new(command: Command, naming: Naming) -> Launch {
        Launch { command, naming, words: HashSet::new(), scratch: None, advice: "" }
    }
}

impl Program {
    /// Whether a path is a program, or a project that holds one.
    pub fn is_at(path: &Path) -> bool {
        Language::of(path).is_some() || build::is_project(path)
    }

    pub fn open(path: &Path, options: &ProgramOptions) -> Result<Program> {
        let path = if build::is_project(path) { build::entry_of(path)? } else { path.to_owned() };
        let language = Language::of(&path).ok_or_else(|| Error::in_file(&path, "this is not a program"))?;
        Ok(Program { path, language, options: options.clone() })
    }

    /// Runs until the program ends or the session halts. `found` gets what is wrong with its pins.
    pub fn run(&self, session: &mut Session, found: &mut Vec<Notice>) -> Result<(), Failure> {
        if !self.path.is_file() {
            return Err(Error::in_file(&self.path, "there is no such file").into());
        }
        let (wiring, options) = (session.board().wiring().clone(), &self.options);
        // A slip in a line's name should not wait for a build.
        for (name, written) in &options.pins {
            stated_line(&wiring, name).map_err(|cause| Error::new(format_args!("--pins {name}={written}: {cause}")))?;
        }
        let Launch { mut command, naming, words, scratch: _until_the_end, advice } = match self.language {
            Language::Compiled => build::launch(&self.path, options, session)?,
            Language::Python => self.python()?,
            Language::Firmware => firmware::launch_file(&self.path, options, session)?,
        };
        session.console.set_building(false);
        self.remark_on_idle_flags(matches!(naming, Naming::Avr { .. }), session);
        command
            .env("VPANEL_PIN_NS", options.cpu.call_ns().to_string())
            .env("VPANEL_PID", std::process::id().to_string());
        let harness = Harness::new(Hookup::new(wiring, naming, words, &options.pins)?, session.board());
        let shim = Shim::new(harness, SerialInput::new(&options.sends), advice);
        process::run(command, shim, &self.path, session, found)
    }

    fn remark_on_idle_flags(&self, runs_on_avr: bool, session: &mut Session) {
        let options = &self.options;
        for (flag, is_idle) in [
            ("--define", !options.defines.is_empty() && self.language != Language::Compiled),
            ("--board", options.board.is_some() && self.language == Language::Python),
            ("--mcu", options.mcu.is_some() && !runs_on_avr),
            ("--mcu-hz", options.clock_hz.is_some() && !runs_on_avr),
            ("--cpu", options.cpu != Cpu::default() && runs_on_avr),
            ("--lib", !options.libraries.is_empty() && self.language == Language::Firmware),
            ("what follows `--`", !options.arguments.is_empty() && self.language == Language::Firmware),
        ] {
            if is_idle {
                session.remark(&format!("note: {flag} does nothing for {}", self.path.display()));
            }
        }
        for library in options.libraries.iter().filter(|library| !library.is_dir()) {
            session.remark(&format!("note: --lib {} is not a folder, so it does nothing", library.display()));
        }
    }

    fn python(&self) -> Result<Launch> {
        let mut command = tool::command(tool::python()?);
        command.arg("-B").arg(shims::unpack()?.join("python").join("vpanel_main.py"));
        command.args(self.options.libraries.iter().map(|library| as_argument(library)));
        command.arg("--").arg(as_argument(&self.path)).args(&self.options.arguments);
        // The order of a set of names would otherwise differ from run to run.
        command.env("PYTHONIOENCODING", "utf-8:replace").env("PYTHONHASHSEED", "0");
        // A program for a board takes its files to be in UTF-8.
        command.envs(cfg!(windows).then_some(("PYTHONUTF8", "1")));
        Ok(Launch::new(command, Naming::Free))
    }
}
