//! How a host ends other than well.

use crate::build::BuildError;
use crate::engine::session::Halt;
use crate::error::Error;

/// Why a host did not simply reach its end.
#[derive(Debug)]
pub enum Failure {
    /// The run was ended from outside, which is no fault.
    Halted,
    /// It could not be started, or its file is damaged.
    Unusable(Error),
    /// It failed while running.
    Failed(Error),
}

impl From<Halt> for Failure {
    fn from(_: Halt) -> Failure {
        Failure::Halted
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Unusable(error)
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Failure {
        match error {
            BuildError::Cancelled => Failure::Halted,
            BuildError::Failed(error) => Failure::Unusable(error),
        }
    }
}
