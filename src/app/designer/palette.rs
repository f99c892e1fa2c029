//! The top of the Lay out tool: what can be added, and what can be done to the selection.

use egui::{Button, Sense, Ui};

use super::placing::place_for;
use super::selection::{ACROSS, Alignment, Command, DOWN};
use super::sheet::Sheet;
use crate::app::message::Message;
use crate::app::stage::frame::point;
use crate::app::style::icons::{self, Icon};
use crate::app::style::theme::named;
use crate::app::workbench::actions;
use crate::design::edit::{Edit, Stock};

const ALIGNMENTS: [(Alignment, Icon, [&str; 2]); 4] = [
    (Alignment::Start, icons::ALIGN_START, ["Align left", "Align top"]),
    (Alignment::Middle, icons::ALIGN_MIDDLE, ["Centre across", "Centre down"]),
    (Alignment::End, icons::ALIGN_END, ["Align right", "Align bottom"]),
    (Alignment::Spread, icons::SPREAD, ["Space evenly across", "Space evenly down"]),
];

pub fn stock(ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
        ui.spacing_mut().button_padding = egui::vec2(6.0, 2.0);
        ui.weak("Add");
        for (stock, name) in Stock::ALL {
            let button = named(ui.add(Button::new(name).sense(Sense::click_and_drag())), &format!("Add {name}"));
            button.dnd_set_drag_payload(stock);
            if button.on_hover_text("Click to add it, or drag it onto the panel").clicked() {
                messages.push(Message::Edit(Edit::Add(stock, point(place_for(sheet, stock)))));
            }
        }
    });
}

/// It reaches what is hidden under something else.
pub fn chooser(ui: &mut Ui, sheet: &Sheet, selection: &mut Vec<usize>) {
    let title = match selection.as_slice() {
        [] => "The board and its chips".to_owned(),
        [only] => sheet.entry(*only).title(),
        several => format!("{} elements", several.len()),
    };
    let list = egui::ComboBox::from_id_salt("selection")
        .selected_text(title)
        .width(ui.available_width())
        .truncate()
        .height(400.0);
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(selection, Vec::new(), "The board and its chips");
        for entry in 0..sheet.footprints.len() {
            ui.selectable_value(selection, vec![entry], sheet.entry(entry).title());
        }
    });
    named(list.response, "Selection");
}

pub fn commands(ui: &mut Ui, selected: usize, messages: &mut Vec<Message>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
        for axis in [ACROSS, DOWN] {
            for (alignment, icon, names) in ALIGNMENTS {
                let icon = if axis == DOWN { icon.transposed() } else { icon };
                let is_of_use = alignment != Alignment::Spread || selected > 2;
                if icon.button_if(ui, is_of_use, names[axis]).clicked() {
                    messages.push(Message::Design(Command::Align(axis, alignment)));
                }
            }
        }
        ui.add_space(6.0);
        for (icon, action) in [(icons::COPY, actions::DUPLICATE), (icons::BIN, actions::DELETE)] {
            if icon.button(ui, action.label).clicked() {
                messages.push((action.message)());
            }
        }
    });
}
