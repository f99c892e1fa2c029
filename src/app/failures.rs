//! What went wrong, and which of it is on show over the panel.

use crate::error::Error;

/// Where an error came from, which decides what takes it away again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// The latest text of an open file.
    Files,
    /// Something that the user asked for was not done.
    Request,
    Host,
    /// A file that was being saved in the background.
    Task,
}

#[derive(Default)]
pub struct Failures {
    shown: Option<(Origin, Error)>,
    /// It outlasts its dismissal, for the editor and for Messages.
    of_files: Option<Error>,
}

impl Failures {
    pub fn shown(&self) -> Option<&Error> {
        self.shown.as_ref().map(|(_, error)| error)
    }

    pub fn of_files(&self) -> Option<&Error> {
        self.of_files.as_ref()
    }

    /// It takes the place of any other.
    pub fn show(&mut self, origin: Origin, error: Error) {
        self.shown = Some((origin, error));
    }

    pub fn dismiss(&mut self) {
        self.shown = None;
    }

    /// Takes the error on show away if it came from there.
    pub fn withdraw(&mut self, origin: Origin) {
        self.shown.take_if(|(shown_origin, _)| *shown_origin == origin);
    }

    /// Shows what is wrong with the files, and takes it away once that is mended.
    pub fn follow_files(&mut self, error: Option<Error>) {
        if let Some(error) = &error {
            self.show(Origin::Files, error.clone());
        } else if self.of_files.is_some() {
            self.withdraw(Origin::Files);
            // What was refused meanwhile was most likely refused because of it.
            self.withdraw(Origin::Request);
        }
        self.of_files = error;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mending_a_file_takes_away_its_error_and_a_refusal_but_no_other() {
        for (origin, stays) in
            [(Origin::Files, false), (Origin::Request, false), (Origin::Host, true), (Origin::Task, true)]
        {
            let mut failures = Failures::default();
            failures.follow_files(Some(Error::new("broken")));
            failures.show(origin, Error::new("later"));
            failures.follow_files(None);
            assert_eq!((failures.shown().is_some(), failures.of_files()), (stays, None), "{origin:?}");
        }
    }

    #[test]
    fn a_refusal_stays_while_the_files_are_sound() {
        let mut failures = Failures::default();
        failures.show(Origin::Request, Error::new("refused"));
        failures.follow_files(None);
        assert_eq!(failures.shown(), Some(&Error::new("refused")));
    }
}
