//! Choosing where to save, saving, and leaving without a loss.

pub mod export;
pub mod tasks;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::App;
use super::dialogs::{Dialog, PathForm, Question};
use super::files::{Refusal, Subject, Target, unused_name};
use super::message::{Message, Purpose};
use super::new_panel::NewPanel;
use super::workbench::layout::Pane;
use crate::design::edit::Edit;
use crate::design::edit::syntax::{self, quoted};
use crate::design::export::Format;
use crate::error::{Error, Result};
use crate::host::Host;
use crate::notice::{Audience, Notice};
use crate::output::write_file;
use crate::time::Time;
use export::Export;
use tasks::Task;

/// No person cancels a dialog this fast, so it never came up.
const NO_DIALOG: Duration = Duration::from_millis(400);

impl App {
    /// The system's dialog blocks, so it gets a thread.
    pub(super) fn choose(&mut self, purpose: Purpose) {
        if self.types_paths {
            return self.ask_for_path(purpose, None);
        }
        let mut dialog = rfd::FileDialog::new().set_title(purpose.title()).set_directory(self.usual_folder());
        if let Some(extension) = purpose.extension() {
            dialog = dialog.add_filter(extension, &[extension]).set_file_name(self.suggested_name(purpose));
        }
        let mail = self.mail.sender();
        std::thread::spawn(move || {
            let opened = Instant::now();
            match if purpose.extension().is_none() { dialog.pick_file() } else { dialog.save_file() } {
                // The system has asked about this very name, and no other.
                Some(path) => mail(Message::Chosen(purpose, Target { approved: vec![path.clone()], path })),
                None if opened.elapsed() < NO_DIALOG => mail(Message::NoDialog(purpose)),
                None => {}
            }
        });
    }

    /// Stands in for the system's dialog, with the name that was refused if there is one.
    pub(super) fn ask_for_path(&mut self, purpose: Purpose, problem: Option<Error>) {
        let refused = self.refused_path.take().filter(|refused| refused.0 == purpose).map(|refused| refused.1);
        let path = refused.unwrap_or_else(|| self.usual_folder().join(self.suggested_name(purpose)));
        self.types_paths = true;
        self.ask(Some(Dialog::Path(PathForm::new(purpose, &path, problem))));
    }

    pub(super) fn usual_folder(&self) -> PathBuf {
        let open_file = self.files.panel.source.path.as_deref().or(self.files.host.path());
        let beside = open_file.and_then(|path| Some(std::path::absolute(path).ok()?.parent()?.to_owned()));
        let of_new = self.new_panel.as_ref().and_then(NewPanel::folder);
        of_new.or(self.last_folder.clone()).or(beside).or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }

    pub(super) fn suggested_name(&self, purpose: Purpose) -> String {
        let tag = match purpose {
            Purpose::Recording => "-keys",
            Purpose::Log => "-log",
            Purpose::Map(Format::Csv) => "-segments",
            Purpose::Map(Format::Table) => "-pins",
            Purpose::Map(Format::Drawing) => "-drawing",
            _ => "",
        };
        let stem = self.new_panel.as_ref().map_or_else(|| self.files.stem(), NewPanel::stem);
        let name = |extension| unused_name(&self.usual_folder(), &format!("{stem}{tag}"), extension);
        purpose.extension().map(name).unwrap_or_default()
    }

    pub(super) fn use_path(&mut self, purpose: Purpose, target: &Target) -> Result<(), Refusal> {
        self.last_folder =
            target.path.parent().filter(|folder| folder.is_dir()).map(Path::to_owned).or(self.last_folder.take());
        let output = || self.files.clear_output(target, purpose.extension().unwrap_or_default());
        let saved = match purpose {
            Purpose::Open => {
                return self.open(&std::path::absolute(&target.path).unwrap_or_else(|_| target.path.clone()));
            }
            Purpose::Png | Purpose::Svg | Purpose::Gif | Purpose::Vcd => {
                let (path, export) = (output()?, Export::of(&self.run, &self.settings));
                self.tasks.push(Task::start(path, move |file, progress| export.save(purpose, file, progress))?);
                if purpose == Purpose::Vcd {
                    self.remark_on_history();
                }
                return Ok(());
            }
            Purpose::Log => {
                let (path, sheet) = (output()?, self.tools.bus_log.sheet(&self.run, self.settings.fold_repeats));
                self.tasks.push(Task::start(path, move |file, progress| sheet.save(file, progress))?);
                return Ok(());
            }
            Purpose::Table | Purpose::NewArtwork => {
                self.new_panel.get_or_insert_default().take(&target.path);
                return Ok(());
            }
            Purpose::Artwork => {
                let name = quoted(&self.files.artwork_name(&target.path));
                self.files.edit(&Edit::Set(syntax::Path::default().key("artwork"), Some(name)), None)?;
                self.show_design();
                return Ok(());
            }
            Purpose::Map(format) => {
                let path = output()?;
                self.files.check_design()?;
                write_file(&path, crate::design::export::write(&self.files.panel, format)?.as_bytes())?;
                let faults = self.remark_on_export();
                self.run.say(format!("Saved {}{faults}", path.display()));
                return Ok(());
            }
            Purpose::PanelCopy => {
                let path = self.files.save_copy(target)?;
                self.open_new(&path).map(|()| path)?
            }
            Purpose::Learnt => {
                let path = self.files.save_new(&Arc::clone(&self.files.panel), None, true, target)?;
                self.end_lesson();
                self.open_new(&path)?;
                self.dock.open(Pane::Design);
                path
            }
            Purpose::NewPanel => self.create(target)?,
            Purpose::Script => self.save_script(target)?,
            Purpose::Recording => {
                let (path, Host::Script(source)) = (output()?, &self.files.host) else {
                    return Err(Error::new("keys can be added only to a script").into());
                };
                write_file(&path, export::presses_as_script(&self.run.presses, source).as_bytes()).map(|()| path)?
            }
        };
        self.run.say(format!("Saved {}", saved.display()));
        Ok(())
    }

    /// What was once typed for a file of this name is no part of it.
    pub(super) fn open_new(&mut self, path: &Path) -> Result<(), Refusal> {
        self.open(path)?;
        Subject::BOTH.into_iter().for_each(|subject| self.files.document_mut(subject).set_aside());
        self.show_design();
        Ok(())
    }

    /// A script that has no file is saved only while it is in view, so that saving a panel asks for no other name.
    pub(super) fn save_all(&mut self) -> Result<(), Refusal> {
        let (script, has_edited_panel) = (&self.files.script, self.files.design.is_unsaved());
        let saves_script = match script.is_unsaved() {
            true => script.saved.path.is_some() || !has_edited_panel,
            false => !has_edited_panel && self.dock.shows(Pane::Script),
        };
        if has_edited_panel {
            self.save(Subject::Panel, false)?;
        }
        if saves_script { self.save(Subject::Script, false) } else { Ok(()) }
    }

    pub(super) fn save(&mut self, subject: Subject, may_replace: bool) -> Result<(), Refusal> {
        let Some(path) = self.files.document(subject).saved.path.clone() else {
            self.choose(Purpose::saving(subject));
            return Ok(());
        };
        if subject == Subject::Script {
            return self.use_path(
                Purpose::Script,
                &Target { approved: Vec::from_iter(may_replace.then(|| path.clone())), path },
            );
        }
        self.files.save_in_place(subject, may_replace)?;
        self.show_design();
        self.note_opened();
        let state = if self.files.check_design().is_err() { ", with an error that keeps it from opening" } else { "" };
        self.run.say(format!("Saved {}{state}", path.display()));
        Ok(())
    }

    fn save_script(&mut self, target: &Target) -> Result<PathBuf, Refusal> {
        if self.files.save_script(target)? {
            self.power_cycle();
        }
        self.note_opened();
        self.follow_file_error();
        Ok(self.files.script.saved.path.clone().unwrap_or_default())
    }

    fn remark_on_history(&mut self) {
        let history = self.run.link.history.lock();
        let (start, end) = (history.start(), history.end);
        drop(history);
        if start > Time::ZERO || (self.run.is_capture() && end < self.run.extent()[1]) {
            self.run.tell(Notice::note(format!(
                "the history holds the run only from {start} to {end}, and so will the VCD"
            )));
        }
    }

    /// Takes in the files that have been saved in the background.
    pub(super) fn finish_tasks(&mut self) {
        let mut ended = Vec::new();
        self.tasks.retain_mut(|task| task.outcome().map(|outcome| ended.push((task.path.clone(), outcome))).is_none());
        for (path, outcome) in ended {
            match outcome {
                Ok(()) => self.run.say(format!("Saved {}", path.display())),
                Err(error) => (self.error, self.quits_when_done) = (Some(error), false),
            }
            self.ctx.request_repaint();
        }
        if self.tasks.is_empty() {
            self.dialog.take_if(|dialog| matches!(dialog, Dialog::Question(question) if question.is_about_tasks));
            if std::mem::take(&mut self.quits_when_done) {
                self.ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }
    }

    /// What must be asked before the window may close.
    pub(super) fn question_before_leaving(&mut self) -> Option<Question> {
        let unkept = Subject::BOTH.into_iter().find_map(|subject| {
            let cause = self.files.document_mut(subject).keep().err()?;
            Some(Question::unkept(self.files.document(subject), &cause, Message::Quit))
        });
        unkept.or_else(|| (!self.tasks.is_empty()).then(|| Question::still_saving(&self.tasks)))
    }

    /// When the window is ended from outside and can ask nothing, the terminal hears what became of the work.
    pub(super) fn rescue(&mut self) {
        let tell =
            |line: String| drop(writeln!(std::io::stderr(), "{}", Notice::warning(line).words(Audience::Terminal)));
        self.tasks.drain(..).for_each(|task| tell(format!("{} was not finished", task.path.display())));
        for subject in Subject::BOTH {
            let (document, noun) = (self.files.document_mut(subject), subject.noun());
            if document.keep().is_ok() {
                continue;
            }
            let (suffix, text) = (format!(".{}", subject.extension()), &document.text);
            let spare = tempfile::Builder::new().prefix("vpanel-unsaved-").suffix(&suffix).tempfile();
            match spare.and_then(|mut file| file.write_all(text.as_bytes()).and_then(|()| Ok(file.keep()?.1))) {
                Ok(path) => tell(format!("the unsaved {noun} is in {}", path.display())),
                Err(_) => tell(format!("the unsaved {noun} could be kept nowhere. Here it is:\n{text}")),
            }
        }
    }
}
