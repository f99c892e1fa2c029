//! Host settings: a field for each option that the host at hand takes.

use egui::{Response, TextEdit, Ui};

use crate::app::message::Message;
use crate::app::settings::options::{Form, applies};
use crate::app::style::theme::named;
use crate::host::Host;
use crate::host::options::{Choices, List, ON, Shape, shape};
use crate::notice::Setting;
use crate::panel::Panel;

const FIELD_WIDTH: f32 = 330.0;
/// The other fields follow in the order of `--help`.
const FIRST_FIELDS: [Setting; 8] = [
    Setting::Pins,
    Setting::Board,
    Setting::Processor,
    Setting::Clock,
    Setting::Macros,
    Setting::Libraries,
    Setting::Arguments,
    Setting::PinCalls,
];
/// The numbers that a hint gives to the panel's first lines.
const EXAMPLE_NUMBERS: [u32; 3] = [4, 5, 6];

fn focus_id() -> egui::Id {
    egui::Id::unique("host setting to focus")
}

/// Makes the dialog open with this setting's field focused.
pub fn focus_on(ctx: &egui::Context, setting: Setting) {
    ctx.data_mut(|data| data.insert_temp(focus_id(), setting));
}

/// The field that takes the focus in this frame. It is asked for until the dialog has been visible.
fn field_to_focus(ui: &Ui, host: &Host) -> Option<Setting> {
    let wanted = ui.data(|data| data.get_temp::<Setting>(focus_id()));
    if ui.memory(|memory| memory.areas().visible_last_frame(&ui.layer_id())) {
        ui.data_mut(|data| data.remove::<Setting>(focus_id()));
        return wanted;
    }
    wanted.into_iter().chain([Setting::Pins, Setting::Channels]).find(|&setting| applies(setting, host))
}

fn single_line(ui: &mut Ui, text: &mut String, hint: &str) -> Response {
    ui.add(TextEdit::singleline(text).hint_text(hint).min_size([FIELD_WIDTH, 0.0].into()))
}

fn lines(ui: &mut Ui, text: &mut String, hint: &str) -> Response {
    // Enter is the dialog's.
    let new_line = egui::KeyboardShortcut::new(egui::Modifiers::SHIFT, egui::Key::Enter);
    let field = TextEdit::multiline(text).hint_text(hint).desired_rows(1).return_key(new_line);
    let field = ui.add(field.desired_width(FIELD_WIDTH).min_size([FIELD_WIDTH, 0.0].into()));
    if field.has_focus() && super::is_entered(ui) {
        field.surrender_focus();
    }
    field
}

fn switch(ui: &mut Ui, text: &mut String, hint: &str) -> Response {
    let mut is_on = *text == ON;
    let field = ui.checkbox(&mut is_on, hint);
    *text = if is_on { ON.to_owned() } else { String::new() };
    field
}

/// Gives the first button, which leaves the option at its default.
fn choice(ui: &mut Ui, chosen: &mut String, setting: Setting, choices: &Choices) -> Response {
    let spec = setting.spec();
    let is_default = |name: &str| spec.default == Some(name);
    let default = choices.all.iter().find(|choice| is_default(&choice.name));
    let row = ui.horizontal(|ui| {
        let first = ui.selectable_value(chosen, String::new(), default.map_or(spec.hint, |choice| choice.title));
        for choice in choices.all.iter().filter(|choice| !is_default(&choice.name)) {
            ui.selectable_value(chosen, choice.name.clone(), choice.title);
        }
        first
    });
    row.inner
}

/// Such as `STB=D4, CLK=D5, DIO=D6`.
fn example_pairs(panel: &Panel, prefix: &str) -> String {
    let numbered = panel.circuit.lines.iter().zip(EXAMPLE_NUMBERS);
    let pairs: Vec<String> = numbered.map(|(line, number)| format!("{}={prefix}{number}", line.name)).collect();
    pairs.join(", ")
}

fn field(ui: &mut Ui, setting: Setting, text: &mut String, panel: &Panel) -> Response {
    let spec = setting.spec();
    let field = match shape(setting) {
        // Its buttons go by their own titles.
        Shape::Choice(choices) => return choice(ui, text, setting, &choices),
        Shape::Switch => switch(ui, text, spec.hint),
        Shape::Text | Shape::Path | Shape::List(List::Names | List::Words) => single_line(ui, text, spec.hint),
        Shape::List(List::Lines | List::ExactLines | List::Folders) => lines(ui, text, spec.hint),
        Shape::List(List::Pairs) => {
            single_line(ui, text, &format!("{} {}", spec.hint, example_pairs(panel, spec.example_prefix)))
        }
    };
    named(field, spec.label)
}

pub fn show(ui: &mut Ui, form: &mut Form, host: &Host, panel: &Panel) -> Option<Vec<Message>> {
    let to_focus = field_to_focus(ui, host);
    egui::Grid::new("host").spacing([14.0, 7.0]).show(ui, |ui| {
        for setting in Setting::all_after(&FIRST_FIELDS).filter(|&setting| applies(setting, host)) {
            ui.label(setting.label());
            let mut text = form.text(setting).to_owned();
            let response = field(ui, setting, &mut text, panel);
            form.set_text(setting, text);
            if to_focus == Some(setting) {
                response.request_focus();
            }
            ui.end_row();
        }
    });
    if matches!(host, Host::Program(_)) {
        ui.label(egui::RichText::new("In a list, Shift+Enter starts another line.").small().weak());
    }
    let options = form.options();
    if let Err(problem) = &options {
        ui.colored_label(ui.visuals().error_fg_color, problem);
    }
    let starts = ui.add_enabled_ui(options.is_ok(), |ui| super::default_button(ui, "Start")).inner;
    match options {
        Ok(options) if starts => Some(vec![Message::UseOptions(Box::new(options))]),
        _ => None,
    }
}
