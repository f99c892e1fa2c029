//! Stepping, speed, and going back in time.

use egui::{Slider, Ui};

use crate::app::bars::{button, button_if};
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::theme::named;
use crate::time::Time;

const SPEEDS: [f64; 9] = [0.0001, 0.001, 0.01, 0.1, 0.5, 1.0, 2.0, 10.0, 1000.0];

pub fn show(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    ui.horizontal(|ui| {
        button(ui, messages, "Frame back", Message::StepBack);
        button(ui, messages, "Step frame", Message::StepFrame);
        let speeds = egui::ComboBox::from_id_salt("speed")
            .width(84.0)
            .height(400.0)
            .selected_text(format!("{} ×", run.speed))
            .show_ui(ui, |ui| {
                for speed in SPEEDS {
                    if ui.selectable_label(speed == run.speed, format!("{speed} ×")).clicked() {
                        messages.push(Message::Speed(speed));
                    }
                }
            });
        named(speeds.response, "Speed");

        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            button_if(ui, messages, run.in_past(), "Now", Message::Scrub(Time::MAX));
            ui.monospace(format!("{:>15} s", run.board().now().stamp()));
            let (start, end) = (run.link.history.lock().start().secs(), run.now.board.now().secs());
            let mut seconds = run.board().now().secs();
            ui.spacing_mut().slider_width = ui.available_width().max(20.0);
            let slider = Slider::new(&mut seconds, start..=end.max(start))
                .show_value(false)
                .smart_aim(false)
                .trailing_fill(true)
                .clamping(egui::SliderClamping::Edits);
            if named(ui.add(slider), "Time").changed() {
                messages.push(Message::Scrub(Time::from_secs(seconds)));
            }
        });
    });
}
