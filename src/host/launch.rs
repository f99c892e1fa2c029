//! The choice of host, and starting it.

use std::path::{Path, PathBuf};

use super::conversation::PinHost;
use super::failure::Failure;
use super::options::Options;
use super::program::{Program, ProgramOptions};
use super::{conversation, listen, replay, script};
use crate::engine::Start;
use crate::engine::session::SharedSession;
use crate::error::{Error, Result};
use crate::notice::Notice;
use crate::output::Inputs;
use crate::panel::Panel;
use crate::source::{Source, extension};

/// Scripts recurse on the machine's stack, and the main thread's is small on some systems.
pub const STACK_BYTES: usize = 64 << 20;

const TEST_PATTERN: &str = include_str!("../../assets/test-pattern.rhai");

#[derive(Clone, Debug)]
pub enum Host {
    Script(Source),
    Program(Program),
    Capture(replay::Replay),
    Listen(listen::Listener),
    Stdio,
}

impl Host {
    /// The script beside the panel, else a test pattern.
    pub fn default_for(panel: &Panel) -> Result<Host> {
        if let Some(built_in) = panel.built_in {
            return Ok(Host::Script(Source::new(format!("{}.rhai", built_in.name), built_in.script)));
        }
        match Host::path_beside(panel).filter(|path| path.is_file()) {
            Some(path) => Source::read(&path).map(Host::Script),
            None => Ok(Host::Script(Source::new("test-pattern.rhai", TEST_PATTERN))),
        }
    }

    /// Where a panel's own script is, or would be.
    pub fn path_beside(panel: &Panel) -> Option<PathBuf> {
        panel.source.path.as_ref().map(|path| path.with_extension("rhai"))
    }

    pub fn is_test_pattern(&self) -> bool {
        matches!(self, Host::Script(source) if source.path.is_none() && source.text == TEST_PATTERN)
    }

    pub fn is_host_file(path: &Path) -> bool {
        extension(path) == "rhai" || Program::is_at(path)
    }

    pub fn from_file(path: &Path, options: &ProgramOptions) -> Result<Host> {
        if Program::is_at(path) {
            Program::open(path, options).map(Host::Program)
        } else if extension(path) == "rhai" {
            Source::read(path).map(Host::Script)
        } else if path.exists() {
            let kinds = "a .rhai script, an .ino sketch, a .py, .c or .cpp program, .elf or .hex firmware, or a project's folder";
            Err(Error::in_file(path, format_args!("expected a host: {kinds}")))
        } else {
            Err(Error::in_file(path, "there is no such file or folder"))
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Host::Script(source) => source.path.as_deref(),
            Host::Program(program) => Some(&program.path),
            Host::Capture(replay) => Some(&replay.path),
            Host::Listen(_) | Host::Stdio => None,
        }
    }

    /// Its own file and the panel's. A program names its other files as it runs.
    pub fn inputs(&self, panel: &Panel) -> Inputs {
        let mut inputs = Inputs::default();
        inputs.add(&panel.source.path, "the panel's file");
        inputs.add(&panel.face.artwork_path, "the panel's artwork");
        inputs.add(self.path(), if matches!(self, Host::Capture(_)) { "the capture" } else { "the host" });
        if let Host::Program(program) = self {
            inputs.add(&program.options.eeprom_file, "the EEPROM's file");
        }
        inputs
    }

    /// A few words for the user.
    pub fn name(&self) -> String {
        if let Some(file) = self.path().and_then(Path::file_name) {
            return file.to_string_lossy().into_owned();
        }
        match self {
            Host::Script(source) => source.name.clone(),
            Host::Listen(listener) => format!("port {}", listener.port),
            _ => "standard input".to_owned(),
        }
    }

    pub fn start(&self, options: &Options) -> Start {
        let start = Start { power_on: options.power_on, ..Start::default() };
        match self {
            Host::Capture(replay) => Start { sniffing: true, running: replay.running, ..start },
            _ => Start { bounce: options.bounce, ..start },
        }
    }

    /// Runs until the host ends or the session halts. Only a capture shows `progress`, and `found`
    /// gets what is wrong with a capture or a program itself.
    pub fn run(
        &self,
        session: &SharedSession,
        progress: &dyn Fn(u64, u64),
        found: &mut Vec<Notice>,
    ) -> Result<(), Failure> {
        match self {
            Host::Script(source) => script::run(source, session),
            Host::Program(program) => program.run(&mut session.borrow_mut(), found),
            Host::Capture(replay) => replay.run(&mut session.borrow_mut(), progress, found),
            Host::Listen(listener) => Ok(listener.serve(&mut session.borrow_mut(), &mut PinHost)?),
            Host::Stdio => Ok(conversation::serve_stdio(&mut session.borrow_mut(), &mut PinHost)?),
        }
    }
}
