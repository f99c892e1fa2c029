//! Opening panels and hosts in the window, and following their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::App;
use super::engine::{Job, Status};
use super::files::{Refusal, watch};
use super::message::Message;
use super::new_panel;
use super::settings::options::{Form, Options};
use super::settings::{Flags, Opened, storable};
use super::stage::Stage;
use crate::error::{Result, listed};
use crate::host::Host;
use crate::host::listen::Listener;
use crate::host::replay::Replay;
use crate::notice::Notice;
use crate::panel::Panel;
use crate::render::Scene;
use crate::source::extension;

/// An editor may save in several steps, and an analyser writes a capture in many.
const RELOAD_DELAY_SECONDS: f64 = 0.05;
const CAPTURE_DELAY_SECONDS: f64 = 0.3;

/// What a host's settings are kept under.
pub fn key_of(host: &Host) -> String {
    host.path().and_then(storable).map_or_else(|| host.name(), |path| path.display().to_string())
}

const UNSAVED_EDITS: &str = "unsaved-edits";

impl App {
    /// Goes back to what was open last.
    pub(super) fn reopen(&mut self, last: Opened) -> Result<(), Refusal> {
        self.flags = last.flags;
        self.open(&last.panel)?;
        last.host.map_or(Ok(()), |host| self.open(&host))
    }

    /// A path that is not absolute is the name of a built-in panel or of a chip.
    pub(super) fn open(&mut self, path: &Path) -> Result<(), Refusal> {
        if path.is_absolute() && new_panel::is_material(path, self.new_panel.is_some()) {
            self.new_panel.get_or_insert_default().take(path);
            return Ok(());
        }
        match self.read(path) {
            Ok((panel, host)) => {
                self.error.take_if(|_| self.files.awaited.is_some());
                self.switch_to(panel, host)
            }
            Err(_) if extension(path) == "ron" && self.files.has_edits_of(path) => self.open_to_mend(path),
            Err(error) => {
                if self.settings.panels.contains(path) {
                    self.gallery.portray(path);
                }
                self.files.awaited = path.is_file().then(|| path.to_owned());
                self.watch_files();
                Err(error.into())
            }
        }
    }

    fn read(&self, path: &Path) -> Result<(Arc<Panel>, Host)> {
        let same_panel = Arc::clone(&self.files.panel);
        if path.is_absolute() && Host::is_host_file(path) {
            Ok((same_panel, Host::from_file(path, &Default::default())?))
        } else if path.is_absolute() && extension(path) != "ron" {
            let replay = Replay { path: path.to_owned(), ..Replay::default() };
            // One that only needs a setting must become the host, or Host settings could not give it that.
            match replay.open() {
                Err(error) if error.notices().iter().all(|notice| notice.cures().next().is_none()) => Err(error),
                _ => Ok((same_panel, Host::Capture(replay))),
            }
        } else {
            let panel = Panel::open(path)?;
            self.files.host_for(&panel).map(|host| (Arc::new(panel), host))
        }
    }

    pub(super) fn use_own_script(&mut self) -> Result<(), Refusal> {
        self.switch_to(Arc::clone(&self.files.panel), Host::default_for(&self.files.panel)?)
    }

    pub(super) fn listen(&mut self, port: u16) -> Result<(), Refusal> {
        let host = match &self.files.host {
            Host::Listen(listener) if listener.port == port => self.files.host.clone(),
            _ => Host::Listen(Listener::bind(port)?),
        };
        self.switch_to(Arc::clone(&self.files.panel), host)
    }

    pub(super) fn use_options(&mut self, options: Options) {
        let key = key_of(&self.files.host);
        self.flags = Flags::default();
        if options == Options::default() {
            self.settings.hosts.remove(&key);
        } else {
            self.settings.hosts.insert(key, Form::of(&options));
        }
        (self.files.host, self.options) = (options.applied_to(self.files.host.clone()), options);
        self.power_cycle();
    }

    pub(super) fn switch_to(&mut self, panel: Arc<Panel>, host: Host) -> Result<(), Refusal> {
        let mut options = self.settings.form_for(&key_of(&host), &self.flags).options().unwrap_or_default();
        let foreign = options.fit(&panel);
        self.files.open(panel, options.applied_to(host))?;
        if !Arc::ptr_eq(&self.files.panel, &self.scene.panel) {
            (self.stage, self.designer) = (Stage::new(self.files.panel.keys.len()), Default::default());
            self.scene = Scene::new(Arc::clone(&self.files.panel));
        }
        self.options = options;
        self.power_cycle();
        self.note_opened();
        self.remark_on_edits();
        if !foreign.is_empty() && matches!(self.files.host, Host::Program(_) | Host::Capture(_)) {
            self.run.tell(Notice::note(format!(
                "this panel has no line {}, so that host setting is left out",
                listed(&foreign, "or")
            )));
        }
        Ok(())
    }

    /// What is on show is not what the file says.
    pub(super) fn remark_on_edits(&mut self) {
        self.drop_remark_on_edits();
        let design = &self.files.design;
        if design.is_unsaved() {
            let state = if design.is_outdated() { ", and its file has changed elsewhere" } else { "" };
            self.run.tell(
                Notice::note(format!("the panel is shown with edits that are not saved{state}"))
                    .with_code(UNSAVED_EDITS),
            );
        }
    }

    pub(super) fn drop_remark_on_edits(&mut self) {
        self.run.transcript.withdraw(UNSAVED_EDITS);
    }

    /// Remembers what is open, and watches its files.
    pub(super) fn note_opened(&mut self) {
        let (panel, host) = (&self.files.panel, &self.files.host);
        let other_host = host.path().filter(|&path| Some(path) != Host::path_beside(panel).as_deref());
        panel.source.path.as_deref().into_iter().chain(other_host).for_each(|path| self.settings.remember(path));
        let own_panel = panel.source.path.as_deref().and_then(storable);
        let address: Option<PathBuf> =
            if panel.source.path.is_some() { own_panel.clone() } else { Some(panel.address()) };
        self.settings.last =
            address.map(|panel| Opened { panel, host: other_host.and_then(storable), flags: self.flags.clone() });
        self.settings.timeline |= matches!(host, Host::Capture(_));
        if let Some(path) = own_panel {
            self.gallery.portray(&path);
            self.settings.panels.insert(path);
        }
        self.watch_files();
    }

    pub(super) fn watch_files(&mut self) {
        let (files, mail) = (self.files.watched(), self.mail.sender());
        let watcher = (!files.is_empty())
            .then(|| watch::watch(files, move |is_source| mail(Message::FilesChanged { is_source })));
        self.watcher = watcher.transpose().unwrap_or_else(|cause| {
            self.run.tell(Notice::note(format!("saved files will not reload by themselves: {cause}")));
            None
        });
    }

    pub(super) fn plan_reload(&mut self, is_source: bool) {
        let delay = if self.run.is_capture() { CAPTURE_DELAY_SECONDS } else { RELOAD_DELAY_SECONDS };
        let was_source = self.reload.is_some_and(|reload| reload.1);
        self.reload = Some((self.ctx.input(|input| input.time) + delay, is_source || was_source));
    }

    /// `source_changed` counts for a program that failed, which may have lacked that very file.
    pub(super) fn reload(&mut self, source_changed: bool) -> Result<(), Refusal> {
        let text_before = self.files.design.saved.text.clone();
        let (reloaded, has_failed) = (self.files.reload(), matches!(self.run.now.status, Status::Failed(_)));
        let retries = has_failed && (reloaded.panel || (source_changed && matches!(self.files.host, Host::Program(_))));
        let mut starts_afresh = reloaded.host || retries;
        if reloaded.panel {
            starts_afresh |= !self.refit();
            self.note_opened();
        }
        // A capture that is exported again may be of anything.
        self.study.take_if(|_| reloaded.host);
        if starts_afresh {
            self.power_cycle();
        } else if reloaded.panel && self.files.host.is_test_pattern() {
            self.start_job(Job::Host(self.files.host.clone()));
        }
        if text_before != self.files.design.saved.text {
            self.remark_on_edits();
        }
        self.follow_file_error();
        self.files.awaited.clone().map_or(Ok(()), |path| self.open(&path))
    }

    /// Shows what is wrong with a save, and takes it away again once that is mended.
    pub(super) fn follow_file_error(&mut self) {
        let error = self.files.error();
        let old = std::mem::replace(&mut self.file_error, error.clone());
        if error.is_some() || self.error == old || (old.is_some() && self.error == self.refusal) {
            self.error = error;
        }
    }
}
