//! Starting the run, working its keys, and following how it fares.

use crate::app::engine::{Command, Job, Status};
use crate::app::failures::Origin;
use crate::app::saving::export;
use crate::app::stage::keys::KeyState;
use crate::app::workbench::layout::Pane;
use crate::app::{App, title};
use crate::design::edit::outputs::ram_bits;
use crate::host::Host;
use crate::wiring::{KeyId, Output};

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
        let host = self.files.host.clone();
        let start = host.start(&self.host_settings.options);
        let positions = self.positions_of_controls();
        self.run.restart(&self.scene.panel, host, start, positions);
        self.failures.dismiss();
        self.follow_file_error();
        self.tools.start_afresh();
        self.ctx.send_viewport_cmd(egui::ViewportCommand::Title(title(&self.scene.panel)));
    }

    /// A latched key is held through power-on, as for a firmware's service mode. Switches and sliders stay put.
    fn positions_of_controls(&self) -> Vec<Command> {
        let mut commands: Vec<Command> = self.stage.latched_keys().map(|key| Command::Key(key, true)).collect();
        if self.run.is_capture() || self.run.panel.address() != self.scene.panel.address() {
            return commands;
        }
        let before = &self.run.panel;
        let sight = &self.run.now.sight;
        let panel = &self.scene.panel;
        for (key, _) in before.keys.iter().zip(&sight.keys_down).filter(|&(key, &down)| key.is_latching && down) {
            if let Ok(index) = panel.key(&key.id) {
                commands.extend([Command::Key(index, true), Command::Key(index, false)]);
            }
        }
        for (slider, &share) in
            before.sliders.iter().zip(&sight.sliders).filter(|&(slider, &share)| share != slider.start)
        {
            commands.extend(panel.slider(&slider.id).map(|index| Command::Slide(index, share)));
        }
        commands
    }

    /// An empty text gives the pins back to the host.
    pub fn show_text(&mut self, text: String) {
        if !text.is_empty() {
            self.run.start_job(Job::Text(text));
        } else if self.run.is_capture() {
            // A capture's times count from power-on, so it cannot start later.
            self.power_cycle();
        } else {
            self.run.start_job(Job::Host(self.files.host.clone()));
        }
    }

    /// The engine hears of it only if the key goes up or down.
    pub fn change_key(&mut self, key: KeyId, change: impl FnOnce(&mut KeyState)) {
        let Some(state) = self.stage.keys.get_mut(key) else { return };
        let was_down = state.is_down();
        change(state);
        if state.is_down() != was_down {
            self.run.link.send(Command::Key(key, state.is_down()));
        }
    }

    pub fn copy_presses(&mut self) {
        let now = self.run.link.history.lock().end;
        let flags = export::gestures_as_flags(&self.run.gestures, now);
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
