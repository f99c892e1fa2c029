//! Opening the tools, and leading them to a frame of the run.

use super::layout::Pane;
use crate::app::App;
use crate::app::engine::RamBit;
use crate::app::files::Subject;
use crate::error::{Error, Result};
use crate::time::Time;
use crate::wiring::ChipId;

impl App {
    pub fn toggle_tool(&mut self, tool: Pane) {
        if self.workbench.dock.shows(tool) {
            return self.close_tool(tool);
        }
        self.workbench.dock.open(tool);
        // Typed text would keep all else dark while the panel is designed.
        if tool == Pane::Design && !self.tools.typed.is_empty() {
            self.tools.typed.clear();
            self.show_text(String::new());
        }
    }

    pub fn close_tool(&mut self, tool: Pane) {
        self.workbench.dock.close(tool);
        if tool == Pane::Waveform {
            self.tools.waveform_declined = true;
        }
    }

    /// In the panel's text if that is in view, and else in the script.
    pub fn start_finding(&mut self) {
        if self.workbench.dock.shows(Pane::Source) && !self.is_typing_in(Subject::Script) {
            self.tools.source.start_finding();
        } else {
            self.workbench.dock.open(Pane::Script);
            self.tools.editor.start_finding();
        }
    }

    /// Goes to the frame that gave a bit its value, or says why there is none.
    pub fn find_change(&mut self, bit: RamBit) -> Result<()> {
        let tape = self.run.link.history.lock().tape.clone();
        if let Some(time) = tape.last_flip(bit, self.run.board().now()) {
            return self.find_frame(bit.chip, time);
        }
        let reason = if bit.known(self.run.board()).is_none() {
            "has never been written".to_owned()
        } else if tape.start() == Time::ZERO {
            "has not changed since the run began".to_owned()
        } else {
            format!("has not changed since {}, where the history begins", tape.start())
        };
        self.run.say(format!("Bit {} of address {:#04X} {reason}.", bit.bit, bit.address));
        Ok(())
    }

    /// Goes to the frame that a chip was in at a time.
    pub fn find_frame(&mut self, chip: ChipId, time: Time) -> Result<()> {
        let must_read_again = self.run.is_capture() && !self.run.link.history.lock().still_holds(time);
        if must_read_again {
            self.run.scrub(time);
        } else {
            let Some(number) = self.run.link.history.lock().frame_at(chip, time) else {
                return Err(Error::new(format!("the bus log holds no frame for this chip at {time}")));
            };
            self.select_frame(number);
            self.tools.waveform.point_at(time, &self.run);
        }
        self.workbench.dock.open(Pane::BusLog);
        Ok(())
    }

    /// Goes back to the end of a frame, and shows it in every tool.
    pub fn select_frame(&mut self, number: u64) {
        let Some(frame) = self.run.link.history.lock().frame(number) else { return };
        let start = self.run.link.history.lock().start();
        if frame.start < start && !self.run.is_capture() {
            return self.run.say(format!("The history has this frame's row, but can go back only to {start}."));
        }
        self.run.scrub(frame.end);
        self.tools.bus_log.select(number, &frame, &self.scene.panel);
        self.tools.waveform.show_frame(&frame);
        self.tools.inspector.chip = frame.chip;
        if !self.tools.waveform_declined && !self.workbench.dock.open_tools().contains(&Pane::Waveform) {
            self.workbench.dock.open(Pane::Waveform);
        }
    }
}
