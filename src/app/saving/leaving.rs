//! Closing the window without losing work.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use egui::ViewportCommand;

use crate::app::App;
use crate::app::dialogs::{Dialog, Question};
use crate::app::files::{Document, Subject};
use crate::app::message::Message;
use crate::notice::{Audience, Notice};

impl App {
    /// Holds the window open if closing it would lose something.
    pub fn ask_before_leaving(&mut self) {
        if self.saving.is_interrupted.load(Ordering::Relaxed) {
            return;
        }
        if let Some(question) = self.question_before_leaving() {
            self.ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.ask(Some(Dialog::Question(question)));
        }
    }

    fn question_before_leaving(&mut self) -> Option<Question> {
        for subject in Subject::BOTH {
            let document = self.files.document_mut(subject);
            if let Err(cause) = document.keep() {
                return Some(Question::unkept(document, &cause, Message::Quit));
            }
        }
        let tasks = &self.saving.tasks.running;
        if tasks.is_empty() { None } else { Some(Question::still_saving(tasks)) }
    }

    /// When the window is ended from outside and can ask nothing, the terminal hears what became of the work.
    pub fn rescue(&mut self) {
        for task in self.saving.tasks.running.drain(..) {
            warn(format!("{} was not finished", task.path.display()));
        }
        for subject in Subject::BOTH {
            let document = self.files.document_mut(subject);
            if document.keep().is_ok() {
                continue;
            }
            let noun = subject.noun();
            match write_to_temporary_file(document) {
                Ok(path) => warn(format!("the unsaved {noun} is in {}", path.display())),
                Err(_) => warn(format!("the unsaved {noun} could be kept nowhere. Here it is:\n{}", document.text)),
            }
        }
    }
}

fn warn(message: String) {
    // Unlike `eprintln!`, this does not panic if the terminal has gone.
    let _ = writeln!(io::stderr(), "{}", Notice::warning(message).words(Audience::Terminal));
}

fn write_to_temporary_file(document: &Document) -> io::Result<PathBuf> {
    let suffix = format!(".{}", document.subject.extension());
    let mut file = tempfile::Builder::new().prefix("vpanel-unsaved-").suffix(&suffix).tempfile()?;
    file.write_all(document.text.as_bytes())?;
    let (_, path) = file.keep()?;
    Ok(path)
}
