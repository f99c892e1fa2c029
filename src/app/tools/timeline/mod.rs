//! Stepping, speed, and going to any moment of the run.

mod flags;
mod track;

use egui::{Align, Layout, Ui, vec2};

use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::icons;
use crate::app::style::theme::named;
use crate::app::workbench::actions;
use crate::app::workbench::bars::button_if;
use crate::time::Time;

const SPEEDS: [f64; 9] = [0.0001, 0.001, 0.01, 0.1, 0.5, 1.0, 2.0, 10.0, 1000.0];
const HEIGHT: f32 = 38.0;

pub fn show(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), HEIGHT), Layout::left_to_right(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        step_buttons(ui, messages);
        speed_choice(ui, run, messages);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let latest = if run.is_capture() { "End" } else { "Now" };
            button_if(ui, messages, run.in_past(), latest, Message::Scrub(Time::MAX));
            clock(ui, run);
            track::show(ui, run, messages);
        });
    });
}

fn step_buttons(ui: &mut Ui, messages: &mut Vec<Message>) {
    for (icon, action) in [
        (icons::SKIP_BACK, actions::PREVIOUS_CHANGE),
        (icons::BACK, actions::FRAME_BACK),
        (icons::ON, actions::STEP_FRAME),
        (icons::SKIP_ON, actions::NEXT_CHANGE),
    ] {
        if named(icon.button(ui, &action.hint(ui)), action.label).clicked() {
            messages.push((action.message)());
        }
    }
}

fn speed_choice(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    let choice =
        egui::ComboBox::from_id_salt("speed").width(64.0).height(400.0).selected_text(format!("{} ×", run.speed));
    let shown = choice.show_ui(ui, |ui| {
        for speed in SPEEDS {
            if ui.selectable_label(speed == run.speed, format!("{speed} ×")).clicked() {
                messages.push(Message::Speed(speed));
            }
        }
    });
    named(shown.response, "Speed").on_hover_text("Speed");
}

/// It is as wide as the run's last moment needs, so that the track keeps its size.
fn clock(ui: &mut Ui, run: &Run) {
    const FEWEST_CHARACTERS: usize = 13;
    let [_, end] = run.extent();
    let width = end.stamp().len().max(FEWEST_CHARACTERS);
    ui.monospace(format!("{:>width$} s ", run.board().now().stamp()));
}
