//! Host settings: a field for each flag that the host at hand takes.

use clap::ValueEnum;
use egui::{TextEdit, Ui};

use crate::app::message::Message;
use crate::app::settings::options::{Form, label, name_of};
use crate::app::style::theme::named;
use crate::chips::PowerOn;
use crate::host::Host;
use crate::host::program::{AvrBoard, Cpu, Language};
use crate::notice::Setting;
use crate::panel::Panel;

const FIELD_WIDTH: f32 = 330.0;

fn focus_id() -> egui::Id {
    egui::Id::unique("host setting to focus")
}

/// Makes the dialog open with this setting's field focused.
pub fn focus_on(ctx: &egui::Context, setting: Setting) {
    ctx.data_mut(|data| data.insert_temp(focus_id(), setting));
}

/// Focuses the field if [`focus_on`] asked for it.
fn offer_focus(ui: &Ui, name: &str, field: &egui::Response) {
    let wanted: Option<Setting> = ui.data(|data| data.get_temp(focus_id()));
    if wanted.is_some_and(|setting| setting.label() == name) {
        field.request_focus();
    }
}

fn text(ui: &mut Ui, name: &str, text: &mut String, hint: &str) {
    ui.label(name);
    let field = named(ui.add(TextEdit::singleline(text).hint_text(hint).min_size([FIELD_WIDTH, 0.0].into())), name);
    let is_first = [label("--pins"), label("--map")].contains(&name);
    if is_first && !ui.memory(|memory| memory.areas().visible_last_frame(&ui.layer_id())) {
        field.request_focus();
    }
    offer_focus(ui, name, &field);
    ui.end_row();
}

fn lines(ui: &mut Ui, name: &str, text: &mut String, hint: &str) {
    ui.label(name);
    // Enter is the dialog's.
    let new_line = egui::KeyboardShortcut::new(egui::Modifiers::SHIFT, egui::Key::Enter);
    let field = TextEdit::multiline(text).hint_text(hint).desired_rows(1).return_key(new_line);
    let field = named(ui.add(field.desired_width(FIELD_WIDTH).min_size([FIELD_WIDTH, 0.0].into())), name);
    if field.has_focus() && super::is_entered(ui) {
        field.surrender_focus();
    }
    offer_focus(ui, name, &field);
    ui.end_row();
}

/// The first choice is the flag left out.
fn choice<T: ValueEnum>(ui: &mut Ui, name: &str, chosen: &mut String, usual: &str, others: &[(T, &str)]) {
    ui.label(name);
    ui.horizontal(|ui| {
        ui.selectable_value(chosen, String::new(), usual);
        others.iter().for_each(|(value, title)| drop(ui.selectable_value(chosen, name_of(value), *title)));
    });
    ui.end_row();
}

fn program(ui: &mut Ui, form: &mut Form, language: Language, example: &str) {
    let (is_compiled, is_firmware) = (language == Language::Compiled, language == Language::Firmware);
    text(ui, label("--pins"), &mut form.pins, &format!("Found from the traffic; or {example}"));
    if language != Language::Python {
        let boards = AvrBoard::ALL.map(|board| (board, board.title().trim_start_matches("Arduino ")));
        choice(ui, label("--board"), &mut form.board, "Automatic", &boards);
        text(ui, label("--mcu"), &mut form.mcu, "An AVR, such as attiny85");
        text(ui, label("--mcu-hz"), &mut form.mcu_hz, "An AVR's, in hertz, such as 8000000");
    }
    if is_compiled {
        lines(ui, label("--define"), &mut form.define, "NAME=VALUE; or a board, such as ESP32");
    }
    if !is_firmware {
        lines(ui, label("--lib"), &mut form.lib, "Folders");
        text(ui, "Arguments", &mut form.arguments, crate::app::settings::arguments::HINT);
        choice(ui, label("--cpu"), &mut form.cpu, "4 µs, as on an Uno", &[(Cpu::Esp32, "100 ns, as on an ESP32")]);
    }
    lines(ui, label("--send"), &mut form.send, "Lines with their times, such as hello@1s");
}

pub fn show(ui: &mut Ui, form: &mut Form, host: &Host, panel: &Panel) -> Option<Vec<Message>> {
    let example = |prefix: &str| {
        let pairs =
            panel.circuit.lines.iter().zip(4..7).map(|(line, number)| format!("{}={prefix}{number}", line.name));
        pairs.collect::<Vec<_>>().join(", ")
    };
    egui::Grid::new("host").spacing([14.0, 7.0]).show(ui, |ui| {
        match host {
            Host::Program(host) => program(ui, form, host.language, &example("")),
            Host::Capture(_) => {
                text(ui, label("--map"), &mut form.map, &format!("Found by themselves; or {}", example("D")));
                text(ui, label("--deglitch"), &mut form.deglitch, "Drop pulses shorter than, such as 200ns");
                text(ui, label("--rate"), &mut form.rate, "If the file lacks it, such as 1MHz");
                text(ui, label("--time-unit"), &mut form.time_unit, "If the file lacks it, such as ns");
                text(ui, label("--threshold"), &mut form.threshold, "For voltages, such as 1.65V");
                text(ui, label("--invert"), &mut form.invert, "Channels, or all");
                ui.label(label("--running"));
                named(ui.checkbox(&mut form.running, "The chips start on and blank"), label("--running"));
                ui.end_row();
            }
            _ => {}
        }
        choice(
            ui,
            label("--power-on"),
            &mut form.power_on,
            "Random",
            &[(PowerOn::Zeros, "Zeros"), (PowerOn::Ones, "Ones")],
        );
    });
    if ui.memory(|memory| memory.areas().visible_last_frame(&ui.layer_id())) {
        ui.data_mut(|data| data.remove::<Setting>(focus_id()));
    }
    if matches!(host, Host::Program(_)) {
        ui.label(egui::RichText::new("In a list, Shift+Enter starts another line.").small().weak());
    }
    let options = form.options();
    if let Err(problem) = &options {
        ui.colored_label(ui.visuals().error_fg_color, problem);
    }
    let starts = ui.add_enabled_ui(options.is_ok(), |ui| super::default_button(ui, "Start")).inner;
    options.ok().filter(|_| starts).map(|options| vec![Message::UseOptions(Box::new(options))])
}
