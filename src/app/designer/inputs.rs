//! Controls for values as RON writes them. Each gives the new value once the user has changed it.

use std::ops::RangeInclusive;

use egui::{
    Button, Color32, ComboBox, DragValue, Popup, PopupCloseBehavior, RectAlign, TextEdit, Ui, color_picker, vec2,
};

use crate::app::style::theme::{color32, named};
use crate::app::tools::editor;
use crate::chips::Model;
use crate::design::edit::syntax::{Form, Node, Path, Ron, number, quoted};
use crate::format::field::{Input, Unit};
use crate::format::values::MAX_MM;
use crate::panel::Color;

/// The usual LEDs, and then glass and boards.
const SWATCHES: [u32; 14] = [
    0xff2a18, 0xff8a10, 0xffd020, 0x40e030, 0x30d8d0, 0x3070ff, 0xf4f6ff, 0x1c241f, 0xaab5a0, 0x9ccdf2, 0x1d4a38,
    0x143f8c, 0x1b1e23, 0xe9e6df,
];
/// For a default that has no colour of its own.
const PICKER_START: Color = Color::hex(0x808080);
/// Of a value that has several lines.
const WORDS_SHOWN: usize = 8;

/// An empty value is one that is left out, also as the answer. `name` is for screen readers, and `model` is that of
/// the chip whose field it is.
pub fn show(ui: &mut Ui, name: &str, input: &Input, value: &str, model: Option<&Model>) -> Option<String> {
    let ron = Ron::parse(value.to_owned()).ok();
    let node = ron.as_ref().and_then(|ron| ron.get(&Path::default()));
    let as_text = node.and_then(Node::text);
    let as_number = node.and_then(Node::number).unwrap_or(0.0);
    let as_string = |typed: String| if typed.is_empty() { typed } else { quoted(&typed) };
    match input {
        Input::Hidden => None,
        Input::Text => text(ui, name, as_text.unwrap_or(value)).map(as_string),
        Input::Ron => text(ui, name, value),
        Input::Table => text(ui, name, as_text.unwrap_or(value)).map(|typed| {
            let is_table = typed.starts_with(['[', '{']) && typed[1..].trim_start().starts_with('"');
            if is_table { typed } else { as_string(typed) }
        }),
        Input::Number { range, unit } => drag(ui, name, as_number, range.clone(), Some(*unit)),
        Input::Whole(range) => {
            let mut whole = as_number as i64;
            let field = DragValue::new(&mut whole).range(range.clone()).clamp_existing_to_range(false).speed(0.05);
            named(ui.add(field), name).changed().then(|| whole.to_string())
        }
        Input::Pair { least } => arguments(ui, name, node?, value, *least),
        Input::Color | Input::Colors => {
            let current = as_text.and_then(|text| Color::try_from(text.to_owned()).ok());
            let picked = color(ui, name, current).map(|color| color.to_string());
            let typed = text(ui, &format!("{name} in hex"), as_text.unwrap_or_default());
            picked.or(typed).map(as_string)
        }
        Input::Flag => {
            let mut on = value == "true";
            named(ui.checkbox(&mut on, ""), name).changed().then(|| on.to_string())
        }
        Input::Choice(choices) => {
            let chosen = choice(ui, name, value, choices.iter().map(|&choice| choice.to_owned()));
            let adjusted = node.and_then(|node| arguments(ui, name, node, value, 0.0));
            chosen.or(adjusted)
        }
        Input::Commons => choice(ui, name, value, model?.commons_choices().map(|commons| commons.to_string())),
        Input::Model => choice(ui, name, value, Model::all().map(|model| quoted(model.name))),
    }
}

/// What is being typed stays as it is typed, even where the panel cannot take it yet.
pub fn text(ui: &mut Ui, name: &str, value: &str) -> Option<String> {
    let id = ui.scope_id().with(name);
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    let typed = if has_focus { ui.data(|data| data.get_temp::<String>(id)) } else { None };
    let mut typed = typed.unwrap_or_else(|| value.to_owned());
    if value.contains('\n') {
        let first = value.split_whitespace().take(WORDS_SHOWN).collect::<Vec<_>>().join(" ");
        ui.add(egui::Label::new(first + "…").truncate()).on_hover_text("It has several lines; Source shows them");
        return None;
    }
    let field = named(ui.add(TextEdit::singleline(&mut typed).id(id).desired_width(ui.available_width())), name);
    // Reached with Tab, it is typed over.
    if field.gained_focus() && !field.contains_pointer() {
        editor::select(ui, id, 0..typed.chars().count());
    }
    ui.data_mut(|data| data.insert_temp(id, typed.clone()));
    field.changed().then_some(typed)
}

/// A default that depends on what it is used for has no colour to show.
fn color(ui: &mut Ui, name: &str, color: Option<Color>) -> Option<Color> {
    let swatch = |color: Color, width: f32| {
        Button::new("").fill(color32(color)).stroke((1.0, Color32::GRAY)).min_size(vec2(width, 18.0))
    };
    let button = named(ui.add(color.map_or(Button::new("Default"), |color| swatch(color, 44.0))), name);
    let popup = Popup::from_toggle_button_response(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let picker = popup.align(RectAlign::BOTTOM_START).align_alternatives(&[RectAlign::TOP_START]).show(|ui| {
        let mut picked = None;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 0.0;
            for color in SWATCHES.map(Color::hex) {
                if named(ui.add(swatch(color, 16.0)), &color.to_string()).clicked() {
                    picked = Some(color);
                }
            }
        });
        let mut own = color32(color.unwrap_or(PICKER_START));
        ui.spacing_mut().slider_width = 190.0;
        if color_picker::color_picker_color32(ui, &mut own, color_picker::Alpha::Opaque) {
            picked = Some(Color([own.r(), own.g(), own.b()]));
        }
        picked
    });
    picker?.inner
}

fn drag(ui: &mut Ui, name: &str, mut value: f32, range: RangeInclusive<f32>, unit: Option<Unit>) -> Option<String> {
    let suffix = match unit {
        Some(Unit::Millimetres) => " mm",
        Some(Unit::Degrees) => "°",
        Some(Unit::Volts) => " V",
        Some(Unit::Hertz) => " Hz",
        Some(Unit::Share) | None => "",
    };
    let speed = match unit {
        Some(Unit::Hertz) => 10.0,
        Some(Unit::Degrees) => 0.5,
        Some(Unit::Share) => 0.005,
        _ => 0.05,
    };
    let field = DragValue::new(&mut value).range(range).clamp_existing_to_range(false).suffix(suffix);
    let field = field.speed(speed).custom_formatter(|value, _| number(value as f32));
    named(ui.add(field), name).changed().then(|| number(value))
}

fn choice(ui: &mut Ui, name: &str, value: &str, choices: impl Iterator<Item = String>) -> Option<String> {
    let title = |value: &str| value.split('(').next().unwrap_or_default().trim().trim_matches('"').to_owned();
    let mut chosen = None;
    let list = ComboBox::from_id_salt(name).selected_text(title(value)).width(70.0).height(400.0).show_ui(ui, |ui| {
        for choice in choices {
            let is_current = title(&choice) == title(value);
            if ui.selectable_label(is_current, title(&choice)).clicked() && !is_current {
                chosen = Some(choice);
            }
        }
    });
    named(list.response, name);
    chosen
}

/// What is in the parentheses of `value`, whose node this is.
fn arguments(ui: &mut Ui, name: &str, node: &Node, value: &str, least: f32) -> Option<String> {
    let mut changed = None;
    // A text takes the rest of the row, so it comes last.
    let mut order: Vec<(usize, &Node)> = node.values().enumerate().collect();
    order.sort_by_key(|(_, argument)| argument.form != Form::Word);
    for (index, argument) in order {
        let name = format!("{name} {}", index + 1);
        let new = match (argument.number(), argument.text()) {
            (Some(number), _) => drag(ui, &name, number, least..=MAX_MM, None),
            (_, Some(words)) => text(ui, &name, words).map(|typed| quoted(&typed)),
            _ => text(ui, &name, &value[argument.span.clone()]),
        };
        if let Some(new) = new {
            changed.get_or_insert([&value[..argument.span.start], &new, &value[argument.span.end..]].concat());
        }
    }
    changed
}
