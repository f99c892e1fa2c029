//! What the window asks before anything is lost.

use std::path::{Path, PathBuf};

use egui::{Label, RichText, Ui};

use crate::app::files::{Document, Subject, Target};
use crate::app::message::{Message, Purpose};
use crate::app::saving::tasks::Task;
use crate::error::Error;
use crate::notice::Audience;

pub struct Question {
    pub title: &'static str,
    text: String,
    /// The answer that loses nothing, which Enter gives.
    safe: (&'static str, Vec<Message>),
    losing: (&'static str, Vec<Message>),
    pub is_about_tasks: bool,
}

impl Question {
    /// `again` is the message that would have replaced them.
    pub fn exists(paths: Vec<PathBuf>, again: Message) -> Question {
        let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        let (purpose, mut target) = match again {
            Message::Chosen(purpose, target) => (purpose, target),
            _ => (Purpose::Script, Target::at(paths.first().cloned().unwrap_or_default())),
        };
        target.approved.extend(paths);
        Question {
            title: if names.len() == 1 { "Replace this file?" } else { "Replace these files?" },
            text: names.join("\n"),
            safe: ("Choose another name…", vec![Message::Choose(purpose)]),
            losing: ("Replace", vec![Message::Chosen(purpose, target)]),
            is_about_tasks: false,
        }
    }

    pub fn changed_outside(subject: Subject, path: &Path) -> Question {
        Question {
            title: "The file has other changes",
            text: format!(
                "{} may have been saved elsewhere since your edits began. Replacing it would undo that.",
                path.display()
            ),
            safe: ("Save mine as…", vec![Message::Choose(Purpose::saving(subject))]),
            losing: ("Replace", vec![Message::SaveAnyway(subject)]),
            is_about_tasks: false,
        }
    }

    pub fn unkept(document: &Document, cause: &Error, again: Message) -> Question {
        let subject = document.subject;
        Question {
            title: if subject == Subject::Panel { "The panel is not saved" } else { "The script is not saved" },
            text: format!("Its edits cannot be kept for next time.\n{}", cause.reason().words(Audience::Window)),
            safe: match document.saved.path {
                Some(_) => ("Save", vec![Message::Save(subject)]),
                None => ("Save as…", vec![Message::Choose(Purpose::saving(subject))]),
            },
            losing: ("Discard the edits", vec![Message::DiscardEdits(subject), again]),
            is_about_tasks: false,
        }
    }

    pub fn revert(subject: Subject) -> Question {
        Question {
            title: if subject == Subject::Panel {
                "Go back to the saved panel?"
            } else {
                "Go back to the saved script?"
            },
            text: match subject {
                Subject::Panel => "Undo can bring your edits back, as long as this panel stays open.",
                Subject::Script => "The edits that you have not saved will be lost.",
            }
            .to_owned(),
            safe: ("Keep editing", Vec::new()),
            losing: ("Discard the edits", vec![Message::DiscardEdits(subject)]),
            is_about_tasks: false,
        }
    }

    pub fn still_saving(tasks: &[Task]) -> Question {
        let cancel = tasks.iter().map(|task| Message::CancelTask(task.path.clone()));
        Question {
            title: "Still saving",
            text: format!("Not finished yet: {}.", tasks.iter().map(Task::name).collect::<Vec<_>>().join(", ")),
            safe: ("Quit when it is saved", vec![Message::QuitWhenDone]),
            losing: ("Quit without it", cancel.chain([Message::Quit]).collect()),
            is_about_tasks: true,
        }
    }

    pub fn show(&self, ui: &mut Ui) -> Option<Vec<Message>> {
        ui.add(Label::new(&self.text).wrap());
        let answers = ui.horizontal_wrapped(|ui| {
            let safe = super::default_button(ui, self.safe.0);
            let losing = ui.button(RichText::new(self.losing.0).color(ui.visuals().error_fg_color)).clicked();
            if safe { Some(&self.safe) } else { losing.then_some(&self.losing) }
        });
        answers.inner.map(|answer| answer.1.clone())
    }
}
