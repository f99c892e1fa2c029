//! A chip's key matrix, and the bytes that a read of it would give.

use egui::{Color32, Label, RichText, Ui};

use crate::app::style::theme::ACCENT;
use crate::engine::Board;
use crate::wiring::ChipId;

const COLUMN_GAP: f32 = 2.0;
const MARGIN: f32 = 4.0;

pub fn show(ui: &mut Ui, board: &Board, chip: ChipId) {
    let model = board.chip(chip).fitting.model;
    let Some(keypad) = &model.family.keypad else { return };
    let held = board.keys_held(chip);
    ui.horizontal(|ui| {
        ui.strong("Keys");
        let bytes = keypad.send(held).to_le_bytes().map(|byte| format!("{byte:02X}"));
        ui.monospace(bytes[..keypad.bytes.into()].join(" "));
    });
    // The first column has the inputs' names.
    let columns = f32::from(model.key_scans) + 1.0;
    let width = (ui.available_width() - MARGIN) / columns - COLUMN_GAP;
    egui::Grid::new("keys").min_col_width(width).max_col_width(width).spacing([COLUMN_GAP, 1.0]).show(ui, |ui| {
        ui.label("");
        for scan in 1..=model.key_scans {
            ui.label(RichText::new(format!("KS{scan}")).small().weak());
        }
        for switch in model.switches() {
            if switch.scan == 0 {
                ui.end_row();
                ui.label(RichText::new(format!("K{}", switch.input)).small().weak());
            }
            let name = match board.wiring().keys_in(chip, switch.into()).next() {
                // The headings already say where it is.
                Some(key) if key.id == switch.to_string() => "key",
                Some(key) => key.id.as_str(),
                None => "·",
            };
            let mut text = RichText::new(name).small();
            if held.contains(switch) {
                text = text.color(Color32::BLACK).background_color(ACCENT);
            }
            ui.add(Label::new(text).truncate());
        }
    });
}
