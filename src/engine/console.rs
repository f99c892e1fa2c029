//! Where a host's words go, and where its user's come from.

use std::path::PathBuf;

use crate::notice::Notice;
use crate::time::Time;
use crate::wiring::LineId;

/// One of a program's pins, by its own name, and the line that it is on.
#[derive(Clone, Debug, PartialEq)]
pub struct JoinedPin {
    pub line: LineId,
    pub name: String,
}

/// For a program's serial input.
pub struct TypedLine {
    pub text: String,
    /// Without a time, it is sent as the program looks.
    pub at: Option<Time>,
}

/// The terminal or the window, as a host has it.
pub trait Console {
    /// A line that the host printed.
    fn print(&mut self, at: Time, line: &str);

    /// What vpanel has to say about the host.
    fn tell(&mut self, notice: Notice);

    /// What is wrong with the host itself, as far as it has run.
    fn diagnose(&mut self, _faults: &[Notice]) {}

    /// The host is made of these files too.
    fn depends_on(&mut self, _files: &[PathBuf]) {}

    /// The host is being built, or has been.
    fn set_building(&mut self, _building: bool) {}

    /// These are all of a program's pins that are on a line so far.
    fn follow_pins(&mut self, _pins: &[JoinedPin]) {}

    /// The next line that the user has typed for the host's serial input.
    fn typed_line(&mut self) -> Option<TypedLine> {
        None
    }
}

/// For a run that nobody reads.
pub struct Silent;

impl Console for Silent {
    fn print(&mut self, _: Time, _: &str) {}

    fn tell(&mut self, _: Notice) {}
}
