//! The one place where messages change the window's state.

use super::App;
use super::dialogs::{Dialog, Question};
use super::engine::{Command, Job, RamBit};
use super::files::{Files, Refusal, Subject};
use super::message::{Message, Purpose};
use super::new_panel::NewPanel;
use super::run::{Plan, Run};
use super::saving::export;
use super::style::theme;
use super::workbench::dock::Dock;
use super::workbench::layout::{Layout, Pane};
use crate::error::{Error, Result};
use crate::time::Time;
use crate::wiring::Output;

const ZOOM_STEP: f32 = 1.25;

impl App {
    /// Carries a message out, or asks or says why not.
    pub(super) fn apply(&mut self, message: Message) {
        let outcome = self.carry_out(message.clone());
        self.settle(outcome, message);
    }

    /// `again` is what to do once the user has agreed.
    pub(super) fn settle(&mut self, outcome: Result<(), Refusal>, again: Message) {
        if let Message::Chosen(purpose, target) = &again {
            self.refused_path = outcome.is_err().then(|| (*purpose, target.path.clone()));
            self.error.take_if(|error| self.refusal.as_ref() == Some(error));
        }
        let question = match outcome {
            Ok(()) => return,
            Err(Refusal::Failed(error)) => {
                return match again {
                    Message::Chosen(purpose, _) if self.types_paths && self.files.awaited.is_none() => {
                        self.ask_for_path(purpose, Some(error))
                    }
                    _ => (self.error, self.refusal) = (Some(error.clone()), Some(error)),
                };
            }
            Err(Refusal::Exists(paths)) => Question::exists(paths, again),
            Err(Refusal::ChangedOutside(subject, path)) => Question::changed_outside(subject, &path),
            Err(Refusal::Unkept(subject, cause)) => Question::unkept(self.files.document(subject), &cause, again),
        };
        self.ask(Some(Dialog::Question(question)));
    }

    pub(super) fn ask(&mut self, dialog: Option<Dialog>) {
        // What is typed must go to the dialog, and not to the editor behind it.
        self.ctx.memory_mut(|memory| memory.stop_text_input());
        self.dialog = dialog;
        self.ctx.request_repaint();
    }

    fn carry_out(&mut self, message: Message) -> Result<(), Refusal> {
        match message {
            Message::Open(path) => self.open(&path)?,
            Message::UseOwnScript => self.use_own_script()?,
            Message::Listen(port) => self.listen(port)?,
            Message::UseOptions(options) => self.use_options(*options),
            Message::Choose(Purpose::Map(_) | Purpose::PanelCopy) if self.files.check_design().is_err() => {
                return Err(Error::new("the panel's text has an error; mend it first, or undo").into());
            }
            Message::Choose(purpose) => self.choose(purpose),
            Message::Chosen(purpose, target) => self.use_path(purpose, &target)?,
            Message::NoDialog(purpose) => self.ask_for_path(purpose, None),
            Message::FilesChanged { is_source } => self.plan_reload(is_source),
            Message::CancelTask(path) => {
                self.tasks.retain(|task| task.path != path);
                self.run.say(format!("{} was not saved", path.display()));
            }
            Message::Thumbnail(address, portrait) => self.gallery.set_portrait(&self.ctx, address, portrait),
            Message::RemoveFromGallery(path) => _ = self.settings.panels.remove(&path),
            Message::Quit => self.ctx.send_viewport_cmd(egui::ViewportCommand::Close),
            Message::QuitWhenDone => self.quits_when_done = true,

            Message::Key(key, held) => self.move_key(key, Some(held)),
            Message::Latch(key) => self.move_key(key, None),
            // A capture's times count from power-on, so it cannot start later.
            Message::ShowText(text) if text.is_empty() && self.run.is_capture() => self.power_cycle(),
            Message::ShowText(text) if text.is_empty() => self.start_job(Job::Host(self.files.host.clone())),
            Message::ShowText(text) => self.start_job(Job::Text(text)),
            Message::SendLine(line) => {
                self.run.say(format!("> {line}"));
                self.run.link.send(Command::Send(line));
            }
            Message::Toggle(bit) => {
                self.run.return_to_present();
                self.run.link.send(Command::Toggle(bit));
            }
            Message::StepOutput(step) => self.step_output(step),

            Message::RunOrPause => self.run.run_or_pause(),
            Message::PowerCycle => self.power_cycle(),
            Message::StopHost => self.start_job(Job::Idle),
            Message::StepFrame => self.run.step_frame(),
            Message::StepBack => self.run.step_back(),
            Message::StepToChange => self.run.step_to_change(),
            Message::StepBackToChange => self.run.step_back_to_change(),
            Message::Speed(speed) => {
                self.run.speed = speed;
                self.run.link.send(Command::Speed(speed));
            }
            Message::Scrub(time) => self.run.scrub(time),
            Message::ShowFault(time) => {
                self.run.scrub(time);
                self.tools.waveform.point_at(time, &self.run);
            }
            Message::SelectFrame(number) => self.select_frame(number),
            Message::FindFrame { chip, time } => self.find_frame(chip, time)?,
            Message::FindChange(bit) => self.find_change(bit)?,

            Message::TakeOffer => self.take_offer()?,
            Message::Learn => self.start_lesson()?,
            Message::Learnt(model, text) => self.show_learnt(model, &text)?,
            Message::EndLesson => self.end_lesson(),

            Message::RunScript => {
                self.files.run_script()?;
                self.power_cycle();
            }
            Message::SaveAll => self.save_all()?,
            Message::Save(subject) => self.save(subject, false)?,
            Message::SaveAnyway(subject) => self.save(subject, true)?,
            Message::Revert(subject) => self.ask(Some(Dialog::Question(Question::revert(subject)))),
            Message::DiscardEdits(subject) if self.files.revert(subject) => self.power_cycle(),
            Message::DiscardEdits(_) => self.show_design(),
            Message::TakeOtherVersion(subject) => {
                self.files.document_mut(subject).take_other_version()?;
                self.show_design();
            }
            Message::Find if self.dock.shows(Pane::Source) && !self.is_typing_in(Subject::Script) => {
                self.tools.source.start_finding()
            }
            Message::Find => {
                self.dock.open(Pane::Script);
                self.tools.editor.start_finding();
            }
            Message::CopyPresses => {
                let flags = export::presses_as_flags(&self.run.presses, self.run.link.history.lock().end);
                self.run.say(format!("Copied: {flags}"));
                self.ctx.copy_text(flags);
            }

            Message::New => self.new_panel = Some(NewPanel::default()),
            Message::CancelNew => self.new_panel = None,
            Message::Mend(path) => self.open_to_mend(&path)?,
            Message::Edit(edit) => self.edit(&edit, None),
            Message::Adjust(edit, series) => self.edit(&edit, Some(series)),
            Message::Design(command) => {
                self.designer.obey(&self.scene, command).iter().for_each(|edit| self.edit(edit, None))
            }
            Message::Undo => self.undo(),
            Message::Redo => self.step_through_edits(Files::redo),
            Message::SourceTyped => self.plan_compiling(),
            Message::SourceCursor(at) => self.follow_cursor(at),

            Message::ToggleTool(tool) if self.dock.shows(tool) => {
                self.dock.close(tool);
                self.tools.waveform_declined |= tool == Pane::Waveform;
            }
            Message::ToggleTool(tool) => {
                self.dock.open(tool);
                // The text would keep all else dark.
                if tool == Pane::Design && !std::mem::take(&mut self.tools.typed).is_empty() {
                    self.apply(Message::ShowText(String::new()));
                }
            }
            Message::ResetLayout => self.dock = Dock::new(&Layout::default(), &self.dock.open_tools()),
            Message::ToggleFolding => self.settings.fold_repeats ^= true,
            Message::ToggleTimeline => self.settings.timeline ^= true,
            Message::ToggleGallery => {
                self.settings.gallery = !self.gallery.is_shown;
                self.gallery.is_insisted_on = self.settings.gallery;
            }
            Message::ToggleGrid => self.settings.grid ^= true,
            Message::Surround(surround) => {
                self.settings.surround = surround;
                theme::apply(&self.ctx, surround);
            }
            Message::ZoomIn => self.stage.zoom_by(ZOOM_STEP),
            Message::ZoomOut => self.stage.zoom_by(1.0 / ZOOM_STEP),
            Message::Pan(share) => self.stage.pan_by(share),
            Message::Fit => self.stage.fit(),
            Message::TogglePresenting => {
                self.presenting ^= true;
                self.ctx.send_viewport_cmd(egui::ViewportCommand::Fullscreen(self.presenting));
            }
            Message::Dialog(kind) => self.ask(kind.map(|kind| Dialog::of(kind, &self.files.host, &self.options))),
            Message::DismissError => (self.error, self.files.awaited) = (None, None),
            Message::Say(line) => self.run.say(line),
            Message::Tell(notice) => self.run.tell(notice),
        }
        Ok(())
    }

    pub(super) fn start_job(&mut self, job: Job) {
        self.run.return_to_present();
        self.run.link.send(Command::Start(job));
    }

    pub(super) fn power_cycle(&mut self) {
        let (panel, host, speed) = (&self.scene.panel, self.files.host.clone(), self.run.speed);
        // A latched key is held through power-on, as for a firmware's service mode.
        let latched = (0..panel.keys.len()).filter(|&key| self.stage.latched[key]).map(|key| Command::Key(key, true));
        let plan = Plan { start: host.start(self.options.power_on), host, bounds: self.bounds };
        self.files.restart_host();
        self.run = Run::start(panel, plan, latched.chain([Command::Speed(speed)]).collect(), &self.ctx);
        self.run.speed = speed;
        self.file_error = self.files.error();
        (self.error, self.walked, self.detail_sent) = (self.file_error.clone(), None, None);
        self.tools.start_afresh();
        self.ctx.send_viewport_cmd(egui::ViewportCommand::Title(super::title(panel)));
    }

    /// Sets whether a key is held or, for `None`, works its latch.
    fn move_key(&mut self, key: usize, held: Option<bool>) {
        let (Some(is_held), Some(is_latched)) = (self.stage.held.get_mut(key), self.stage.latched.get_mut(key)) else {
            return;
        };
        let was_down = *is_held || *is_latched;
        (*is_held, *is_latched) = (held.unwrap_or(*is_held), *is_latched ^ held.is_none());
        if was_down != (*is_held || *is_latched) {
            self.run.link.send(Command::Key(key, !was_down));
        }
    }

    fn step_output(&mut self, step: isize) {
        let chips = self.scene.panel.circuit.chips.iter().enumerate();
        let mut outputs: Vec<_> = chips
            .flat_map(|(chip, fitted)| {
                fitted.fitting.cells().map(move |(cell, address, bit)| ((chip, address, bit), Output { chip, cell }))
            })
            .collect();
        outputs.sort_by_key(|output| output.0);
        let now = outputs
            .iter()
            .position(|output| Some(output.1) == self.walked)
            .map_or(if step > 0 { -1 } else { 0 }, |index| index as isize);
        let output = outputs[(now + step).rem_euclid(outputs.len() as isize) as usize].1;
        (self.walked, self.tools.inspector.chip) = (Some(output), output.chip);
        self.dock.open(Pane::Inspector);
        self.start_job(Job::Only(output));
    }

    fn find_change(&mut self, bit: RamBit) -> Result<()> {
        let tape = self.run.link.history.lock().tape.clone();
        let cause = match (tape.last_flip(bit, self.run.board().now()), bit.known(self.run.board())) {
            (Some(time), _) => return self.find_frame(bit.chip, time),
            (None, None) => "has never been written".to_owned(),
            (None, Some(_)) if tape.start() == Time::ZERO => "has not changed since the run began".to_owned(),
            (None, Some(_)) => format!("has not changed since {}, where the history begins", tape.start()),
        };
        self.run.say(format!("Bit {} of address {:#04X} {cause}.", bit.bit, bit.address));
        Ok(())
    }

    fn find_frame(&mut self, chip: usize, time: Time) -> Result<()> {
        if self.run.is_capture() && !self.run.link.history.lock().still_holds(time) {
            self.run.scrub(time);
        } else {
            let number = self.run.link.history.lock().frame_at(chip, time);
            self.select_frame(
                number.ok_or_else(|| Error::new(format_args!("the bus log holds no frame for this chip at {time}")))?,
            );
            self.tools.waveform.point_at(time, &self.run);
        }
        self.dock.open(Pane::BusLog);
        Ok(())
    }

    fn select_frame(&mut self, number: u64) {
        let Some(frame) = self.run.link.history.lock().frame(number) else { return };
        let start = self.run.link.history.lock().start();
        if frame.start < start && !self.run.is_capture() {
            return self.run.say(format!("The history has this frame's row, but can go back only to {start}."));
        }
        self.run.scrub(frame.end);
        self.tools.bus_log.select(number, &frame, &self.scene.panel);
        self.tools.waveform.show_frame(&frame);
        self.tools.inspector.chip = frame.chip.into();
        if !self.tools.waveform_declined && !self.dock.open_tools().contains(&Pane::Waveform) {
            self.dock.open(Pane::Waveform);
        }
    }
}
