//! Starting the run, working its keys, and following how it fares.

use crate::app::engine::{Command, Job, Status};
use crate::app::failures::Origin;
use crate::app::saving::export;
use crate::app::workbench::layout::Pane;
use crate::app::{App, title};
use crate::design::edit::outputs::ram_bits;
use crate::engine::{Input, Start};
use crate::host::Host;
use crate::host::program::Eeprom;
use crate::wiring::Output;

impl App {
    /// Takes in what the engine has sent, and moves a replay of the past on.
    pub fn follow_run(&mut self) {
        let status_before = self.run.now.status.clone();
        let has_new_files = self.files.add_host_files(self.run.poll());
        if has_new_files {
            self.watch_files();
        }
        if self.run.now.status != status_before {
            self.follow_status(&status_before);
        }
        if let Some(seconds) = self.run.replay(self.ctx.input(|input| input.time)) {
            let shows_time = self.workbench.detail(&self.settings) != Default::default() && !self.run.is_seeking();
            self.ctx.request_repaint_after_secs(if shows_time { 0.0 } else { seconds });
        }
        #[cfg(feature = "sound")]
        self.run.sound_buzzers();
    }

    fn follow_status(&mut self, before: &Status) {
        let status = &self.run.now.status;
        if let Status::Failed(error) = status {
            self.failures.show(Origin::Host, error.clone());
            // A crashed program's last output says why.
            if matches!(self.files.host, Host::Program(_)) && !self.run.transcript.is_empty() {
                self.workbench.dock.open(Pane::Messages);
            }
        } else if matches!(before, Status::Failed(_)) && status.is_under_way() {
            self.failures.withdraw(Origin::Host);
        }
    }

    pub fn power_cycle(&mut self) {
        self.files.restart_host();
        // The run that ends may still write to the EEPROM that it has.
        self.fit_eeprom(self.eeprom_now());
        self.follow_power_cycle();
        let host = self.files.host.clone();
        let start = host.start(&self.host_settings.options);
        self.start_run(host, start, self.positions_of_controls());
    }

    /// The engine obeys `first` before any time passes.
    pub fn start_run(&mut self, host: Host, start: Start, first: Vec<Command>) {
        self.run.restart(&self.scene.panel, host, start, first);
        self.failures.dismiss();
        self.follow_file_error();
        self.tools.start_afresh();
        self.ctx.send_viewport_cmd(egui::ViewportCommand::Title(title(&self.scene.panel)));
    }

    /// A copy, which no run writes to.
    pub fn eeprom_now(&self) -> Eeprom {
        if let Host::Program(program) = &self.files.host { program.eeprom.detached() } else { Eeprom::erased() }
    }

    /// For the next run.
    pub fn fit_eeprom(&mut self, eeprom: Eeprom) {
        if let Host::Program(program) = &mut self.files.host {
            program.eeprom = eeprom;
        }
    }

    pub fn erase_eeprom(&mut self) {
        self.fit_eeprom(Eeprom::erased());
        self.power_cycle();
    }

    /// A latched key is held through power-on, as for a firmware's service mode. Switches and sliders stay put.
    fn positions_of_controls(&self) -> Vec<Command> {
        let mut inputs: Vec<Input> = self.stage.latched_keys().map(|key| Input::Key(key, true)).collect();
        let before = &self.run.panel;
        let panel = &self.scene.panel;
        if !self.run.is_capture() && before.address() == panel.address() {
            // The panel may have been edited meanwhile.
            let on_this_panel = |input: Input| match input {
                Input::Key(key, has_finger) if before.keys[key].is_latching => {
                    Some(Input::Key(panel.key(&before.keys[key].id).ok()?, has_finger))
                }
                Input::Slide(slider, share) => {
                    Some(Input::Slide(panel.slider(&before.sliders[slider].id).ok()?, share))
                }
                _ => None,
            };
            inputs.extend(self.run.now.board.positions_of_controls().into_iter().filter_map(on_this_panel));
        }
        inputs.into_iter().map(Command::Restore).collect()
    }

    /// An empty text gives the pins back to the host.
    pub fn show_text(&mut self, text: String) {
        if !text.is_empty() {
            self.run.start_job(Job::Text(text));
        } else if self.run.is_capture() {
            // A capture's times count from power-on, so it cannot start later.
            self.power_cycle();
        } else {
            self.run.start_job(Job::Host(Box::new(self.files.host.clone())));
        }
    }

    pub fn copy_presses(&mut self) {
        let flags = export::gestures_as_flags(&self.run.gestures(), self.run.end());
        self.run.say(format!("Copied: {flags}"));
        self.ctx.copy_text(flags);
    }

    /// Lights another output alone: `step` places on from the one that is lit, or from either end.
    pub fn step_output(&mut self, step: isize) {
        let outputs: Vec<Output> = ram_bits(&self.scene.panel).into_iter().map(|bit| bit.output).collect();
        let from = match outputs.iter().position(|&output| Some(output) == self.run.lone_output) {
            Some(index) => index as isize,
            None if step > 0 => -1,
            None => 0,
        };
        let Some(index) = (from + step).checked_rem_euclid(outputs.len() as isize) else { return };
        let output = outputs[index as usize];
        self.tools.inspector.chip = output.chip;
        self.workbench.dock.open(Pane::Inspector);
        self.run.light_alone(output);
    }
}
