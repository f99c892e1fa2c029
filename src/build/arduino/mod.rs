//! Builds a sketch: on vpanel's own core for this computer, or on the real core for an AVR board.

mod advice;
mod boards;
mod builder;
mod family;
mod native_core;
mod real_core;
mod resolver;
mod sketch;

use super::built::Built;
use super::project::Project;
use super::report::{BuildError, Reporter};
use super::toolchain::compile_error::CompileError;
use sketch::Sketch;

/// A build for one board. If it fails, it may yet work for another.
type Attempt = Result<Built, CompileError>;

pub fn build(project: &Project<'_>, reporter: &mut dyn Reporter) -> Result<Built, BuildError> {
    boards::build(&Sketch::open(project)?, reporter)
}
