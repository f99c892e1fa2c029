//! The egui window. Drawing code returns messages, and one function applies them.
//!
//! [`Files`] owns the user's files and [`Run`] the run; the tools only view them. Nothing here knows the wire formats.

pub mod benchmark;
mod designer;
mod dialogs;
mod engine;
mod files;
mod mail;
mod message;
mod new_panel;
mod opening;
mod run;
mod saving;
mod settings;
mod stage;
mod study;
mod style;
#[cfg(test)]
mod tests;
mod tools;
mod update;
mod window;
mod wording;
mod workbench;

#[cfg(any(test, fuzzing))]
pub use tools::editor::fuzzing;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use egui::Ui;
#[cfg(test)]
pub use settings::options::LABELS;
pub use settings::options::Options;
pub use window::open;

use crate::engine::history::Bounds;
use crate::error::Error;
use crate::host::Host;
use crate::notice::{Notice, phrase};
use crate::panel::Panel;
use crate::render::Scene;
use crate::wiring::Output;
use dialogs::Dialog;
use engine::{Command, Detail, Status};
use files::{Files, Subject};
use message::{Message, Purpose};
use run::{Plan, Run};
use settings::options::Form;
use settings::{Flags, Settings};
use stage::Stage;
use style::theme;
use workbench::layout::Pane;
use workbench::{actions, dock, gallery};

/// Unsaved text and settings are written out this long after they change.
const KEEP_DELAY_SECONDS: f64 = 1.0;
const PROGRESS_SECONDS: f32 = 0.1;
const SETTINGS_NOT_KEPT: &str = "settings-not-kept";

/// What the command line said.
pub struct Opening {
    pub panel: Panel,
    pub host: Host,
    pub flags: Options,
    /// It named nothing, so what was open last takes the place of these.
    pub is_bare: bool,
}

struct App {
    ctx: egui::Context,
    mail: mail::Mail,
    settings: Settings,
    settings_saved: Settings,
    keep_at: Option<f64>,

    files: Files,
    watcher: Option<notify::RecommendedWatcher>,
    /// When to look at the files again, and whether a program's source is among those that changed.
    reload: Option<(f64, bool)>,
    /// When to take in what has been typed into the panel's text.
    compile_at: Option<f64>,
    /// What is wrong with the latest save of the open files.
    file_error: Option<Error>,
    last_folder: Option<PathBuf>,
    /// The system has no file dialog.
    types_paths: bool,
    refused_path: Option<(Purpose, PathBuf)>,
    /// Why the last thing that was asked for was not done.
    refusal: Option<Error>,
    tasks: Vec<saving::tasks::Task>,
    quits_when_done: bool,
    /// A signal is ending the program, so nothing may be asked.
    interrupted: Arc<AtomicBool>,

    run: Run,
    options: Options,
    flags: Flags,
    bounds: Bounds,
    detail_sent: Option<Detail>,
    /// The output that is lit alone.
    walked: Option<Output>,
    /// It is the designer that has asked for that.
    is_probing: bool,

    scene: Scene,
    stage: Stage,
    gallery: gallery::Gallery,
    dock: dock::Dock,
    tools: tools::Tools,
    designer: designer::Designer,
    /// It waits behind any dialog.
    new_panel: Option<new_panel::NewPanel>,
    /// Set while the host is a capture.
    study: Option<study::Study>,
    dialog: Option<Dialog>,
    error: Option<Error>,
    presenting: bool,
    inspecting: bool,
    #[cfg(feature = "sound")]
    speaker: run::sound::Speaker,
}

fn title(panel: &Panel) -> String {
    format!("{} – vpanel", panel.name)
}

impl App {
    fn new(ctx: &egui::Context, Opening { panel, host, flags, is_bare }: Opening, config: Option<PathBuf>) -> App {
        let settings_saved = config.as_deref().map(Settings::load).unwrap_or_default();
        let (settings, panel, mail) = (settings_saved.clone(), Arc::new(panel), mail::Mail::new(ctx));
        let (mut options, flags) = (flags.clone(), Flags { host: opening::key_of(&host), form: Form::of(&flags) });
        let form = settings.form_for(&flags.host, &flags);
        let is_remembered = form != flags.form;
        if is_remembered {
            options = form.options().unwrap_or(options);
            options.fit(&panel);
        }
        let host = options.applied_to(host);
        let files = Files::new(panel, host.clone(), config);
        let panel = Arc::clone(&files.panel);
        let plan = Plan { host: host.clone(), start: host.start(options.power_on), bounds: Bounds::USUAL };
        theme::apply(ctx, settings.surround);
        let mut app = App {
            ctx: ctx.clone(),
            run: Run::start(&panel, plan, Vec::new(), ctx),
            files,
            stage: Stage::new(panel.keys.len()),
            scene: Scene::new(panel),
            gallery: gallery::Gallery::new(&mail, &settings.panels),
            dock: dock::Dock::new(&settings.layout, &settings.open_tools),
            mail,
            settings,
            settings_saved,
            options,
            flags,
            bounds: Bounds::USUAL,
            keep_at: None,
            watcher: None,
            reload: None,
            file_error: None,
            last_folder: None,
            types_paths: false,
            refused_path: None,
            refusal: None,
            tasks: Vec::new(),
            quits_when_done: false,
            interrupted: Arc::default(),
            detail_sent: None,
            walked: None,
            tools: tools::Tools::default(),
            designer: Default::default(),
            new_panel: None,
            study: None,
            compile_at: None,
            is_probing: false,
            dialog: None,
            error: None,
            presenting: false,
            inspecting: false,
            #[cfg(feature = "sound")]
            speaker: Default::default(),
        };
        if is_remembered {
            app.run.tell(Notice::note(
                "this host runs with the Host settings that it had last time, but for what flags say",
            ));
        }
        match app.settings.last.clone().filter(|_| is_bare) {
            Some(last) => {
                let outcome = app.reopen(last);
                app.settle(outcome, Message::UseOwnScript);
            }
            None => {
                app.note_opened();
                app.remark_on_edits();
                app.follow_file_error();
            }
        }
        app
    }

    /// Takes in what has happened since the last frame.
    fn catch_up(&mut self) {
        let status_before = self.run.now.status.clone();
        if self.files.add_host_files(self.run.poll()) {
            self.watch_files();
        }
        if let Status::Failed(error) = &self.run.now.status
            && self.run.now.status != status_before
        {
            self.error = Some(error.clone());
            // A crashed program's last words say why.
            if matches!(self.files.host, Host::Program(_)) && !self.run.transcript.is_empty() {
                self.dock.open(Pane::Messages);
            }
        } else if matches!(status_before, Status::Failed(old) if self.error.as_ref() == Some(&old))
            && self.run.now.status.is_under_way()
        {
            self.error = None;
        }
        if let Some(seconds) = self.run.replay(self.ctx.input(|input| input.time)) {
            let shows_time = self.detail() != Detail::default() && !self.run.is_seeking();
            self.ctx.request_repaint_after_secs(if shows_time { 0.0 } else { seconds });
        }
        self.finish_tasks();
        #[cfg(feature = "sound")]
        {
            let tones = self.scene.panel.buzzers.iter().map(|buzzer| self.run.sight().tone_hz[buzzer.chip]);
            self.speaker.play(tones.max().filter(|_| self.run.is_moving()).unwrap_or(0));
        }
    }

    fn frame(&mut self, ui: &mut Ui) {
        let mut messages = self.mail.collect();
        // A panel must open before the host that is dropped with it.
        let mut dropped: Vec<PathBuf> =
            ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        dropped.sort_by_key(|path| crate::source::extension(path) != "ron");
        messages.extend(dropped.into_iter().map(Message::Open));
        if self.dialog.is_none() && self.new_panel.is_none() {
            actions::read(&self.ctx, self.presenting, &mut messages);
            if (self.is_designing() || self.dock.shows(Pane::Source)) && !self.is_typing_in(Subject::Script) {
                actions::read_edits(&self.ctx, self.is_designing(), &mut messages);
            }
        }
        self.follow_capture(&mut messages);
        self.draw(ui, &mut messages);
        if !messages.is_empty() {
            self.ctx.request_repaint();
        }
        messages.into_iter().for_each(|message| self.apply(message));
        self.run_errands();
    }

    fn detail(&self) -> Detail {
        let shows = |tool: Pane| !self.presenting && self.dock.shows(tool);
        Detail {
            clock: (self.settings.timeline && !self.presenting) || shows(Pane::Waveform),
            frames: shows(Pane::BusLog),
            chips: shows(Pane::Inspector),
            tallies: shows(Pane::Messages),
        }
    }

    /// Does what was put off until now.
    fn run_errands(&mut self) {
        let now = self.ctx.input(|input| input.time);
        if let Some((_, source_changed)) = self.reload.take_if(|reload| now >= reload.0) {
            let (awaited, outcome) = (self.files.awaited.clone(), self.reload(source_changed));
            self.settle(outcome, awaited.map_or(Message::UseOwnScript, Message::Open));
            self.ctx.request_repaint();
        }
        if self.compile_at.take_if(|due| now >= *due).is_some() {
            self.show_design();
            self.ctx.request_repaint();
        }
        if !self.ctx.text_edit_focused() && !self.ctx.input(|input| input.pointer.any_down()) {
            self.files.end_adjustment();
        }
        self.follow_probe();
        self.note_arrangement();
        if !self.files.script.needs_keeping()
            && !self.files.design.needs_keeping()
            && self.settings == self.settings_saved
        {
            self.keep_at = None;
        } else if now >= *self.keep_at.get_or_insert(now + KEEP_DELAY_SECONDS) {
            self.keep();
            self.ctx.request_repaint();
        }
        for due in [self.reload.map(|reload| reload.0), self.keep_at, self.compile_at].into_iter().flatten() {
            self.ctx.request_repaint_after_secs((due - now) as f32);
        }
        if !self.tasks.is_empty() {
            self.ctx.request_repaint_after_secs(PROGRESS_SECONDS);
        }
        let detail = self.detail();
        if self.detail_sent.replace(detail) != Some(detail) {
            self.run.link.send(Command::Detail(detail));
        }
    }

    fn note_arrangement(&mut self) {
        self.settings.open_tools = self.dock.open_tools();
        self.settings.layout = self.dock.layout().unwrap_or_default();
        let (maximized, fullscreen) = self.ctx.input(|input| (input.viewport().maximized, input.viewport().fullscreen));
        if !self.presenting && fullscreen != Some(true) {
            self.settings.maximized = maximized == Some(true);
            if !self.settings.maximized {
                self.settings.window_size = (self.ctx.viewport_rect().size() * self.ctx.zoom_factor()).round().into();
            }
        }
    }

    /// The editor says if its text could not be kept. Settings are a convenience, and get a note.
    fn keep(&mut self) {
        self.keep_at = None;
        let _ = self.files.keep();
        let folder = self.files.config.as_deref().filter(|_| self.settings != self.settings_saved);
        if let Some(Err(error)) = folder.map(|folder| self.settings.save(&self.settings_saved, folder))
            && !self.run.transcript.has_code(SETTINGS_NOT_KEPT)
        {
            self.run
                .tell(Notice::note(phrase!("settings are not kept: {}", error.reason())).with_code(SETTINGS_NOT_KEPT));
        }
        self.settings_saved.clone_from(&self.settings);
    }
}

impl eframe::App for App {
    /// Also while the window is hidden, when it may be closed all the same.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.catch_up();
        let may_ask =
            ctx.input(|input| input.viewport().close_requested()) && !self.interrupted.load(Ordering::Relaxed);
        if let Some(question) = may_ask.then(|| self.question_before_leaving()).flatten() {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(egui::ViewportCommand::Minimized(false));
            self.ask(Some(Dialog::Question(question)));
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.keep();
        self.rescue();
        self.run.link.shut_down();
    }
}
