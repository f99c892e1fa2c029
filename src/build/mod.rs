//! Builds people's sketches and C programs as they are.
//!
//! A [`Project`] is the user's files, and a `Survey` follows their includes. Then a sketch is built on the native
//! core or on the real one, and any other program by `plain`.

mod avr_target;
mod boards;
pub mod cache;
pub mod compiler;
pub mod complaint;
mod desktop;
mod family;
pub mod files;
mod libraries;
pub mod loops;
mod native_core;
pub mod options;
mod parts;
mod plain;
pub mod platformio;
mod progmem;
mod project;
pub mod prototypes;
mod real_core;
mod shelf;
pub mod shims;
mod sketch;
mod stm32;
mod survey;
pub mod text;
pub mod tool;
mod tree;
mod verdict;

use std::path::Path;

pub use project::{entry_of, is_project};

use crate::engine::session::Session;
use crate::host::Failure;
use crate::host::program::Launch;
use crate::host::program::options::ProgramOptions;
use complaint::Complaint;
use project::Project;
use sketch::Sketch;

/// A build for one board, which may yet work for another.
type Attempt = Result<Launch, Complaint>;

pub fn launch(entry: &Path, options: &ProgramOptions, session: &mut Session) -> Result<Launch, Failure> {
    session.console.set_building(true);
    let project = Project::open(entry, options)?;
    if let Some(platformio) = &project.platformio {
        session.console.depends_on(&[platformio.root.join(platformio::FILE)]);
        let instead = options.board.map(|board| format!("; --board makes it an {}", board.title()));
        session.remark(&(platformio.remark() + instead.as_deref().unwrap_or_default()));
    }
    if !project.is_sketch() {
        return plain::launch(&project, session);
    }
    if !options.arguments.is_empty() {
        session.remark(
            "note: a sketch takes no arguments, so what follows `--` does nothing; --send gives it serial input",
        );
    }
    boards::launch(&Sketch::open(&project)?, session)
}
