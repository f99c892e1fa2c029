//! A chip's RAM. Each word is its address, its bits from the highest, and their value.

use egui::{Align2, Color32, FontId, Pos2, Rect, Role, Sense, StrokeKind, Ui, vec2};

use crate::app::engine::RamBit;
use crate::app::message::Message;
use crate::app::style::theme::{self, GRID_INK};
use crate::engine::Board;
use crate::wiring::{ChipId, Output, Wiring};

const BIT_SIZE: f32 = 14.0;
const ROW_HEIGHT: f32 = BIT_SIZE + 1.0;
const ADDRESS_WIDTH: f32 = 18.0;
const VALUE_GAP: f32 = 4.0;
const DIGIT_WIDTH: f32 = 7.5;
const COLUMN_GAP: f32 = 9.0;

pub struct RamGrid<'a> {
    pub board: &'a Board,
    /// What differs from this board is marked.
    pub before: &'a Board,
    pub chip: ChipId,
    /// The bit to outline until the grid finds one that is hovered.
    pub highlight: Option<RamBit>,
    pub hovered: Option<RamBit>,
}

impl RamGrid<'_> {
    /// Gives the bit that the pointer, or the keyboard's focus, is on.
    pub fn show(mut self, ui: &mut Ui, messages: &mut Vec<Message>) -> Option<RamBit> {
        let chip = self.board.chip(self.chip);
        let addresses = chip.fitting.model.family.ram.first_address..chip.ram_len() as u8;
        let bits = chip.fitting.model.bus().word_bits();
        let digits = usize::from(bits / 4);
        let value_offset = ADDRESS_WIDTH + f32::from(bits) * BIT_SIZE + VALUE_GAP;
        let column_width = value_offset + DIGIT_WIDTH * digits as f32 + 1.0 + COLUMN_GAP;
        let width_of = |columns: usize| columns as f32 * column_width - COLUMN_GAP;
        let columns = [4, 2].into_iter().find(|&columns| width_of(columns) <= ui.available_width()).unwrap_or(1);
        let height = addresses.len().div_ceil(columns) as f32 * ROW_HEIGHT;
        let (area, _) = ui.allocate_exact_size(vec2(width_of(columns), height), Sense::hover());

        for (place, address) in addresses.enumerate() {
            let corner =
                area.min + vec2((place % columns) as f32 * column_width, (place / columns) as f32 * ROW_HEIGHT);
            let left_center = corner + vec2(0.0, BIT_SIZE / 2.0);
            let weak = ui.visuals().weak_text_color();
            ui.painter().text(
                left_center,
                Align2::LEFT_CENTER,
                format!("{address:02X}"),
                FontId::monospace(11.0),
                weak,
            );
            self.show_value(ui, left_center + vec2(value_offset, 0.0), address, digits);
            for bit in 0..bits {
                let offset = ADDRESS_WIDTH + f32::from(bits - 1 - bit) * BIT_SIZE;
                let rect = Rect::from_min_size(corner + vec2(offset, 0.0), vec2(BIT_SIZE, BIT_SIZE));
                self.show_bit(ui, rect, RamBit { chip: self.chip, address, bit }, messages);
            }
        }
        self.hovered
    }

    fn has_changed(&self, address: u8) -> bool {
        self.board.chip(self.chip).ram.known(address) != self.before.chip(self.chip).ram.known(address)
    }

    fn show_value(&self, ui: &Ui, at: Pos2, address: u8, digits: usize) {
        let value = match self.board.chip(self.chip).ram.known(address) {
            Some(word) => format!("{word:0digits$X}"),
            None => "–".repeat(digits),
        };
        let has_changed = self.has_changed(address);
        let color = if has_changed { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
        let rect = ui.painter().text(at, Align2::LEFT_CENTER, &value, FontId::monospace(12.0), color);
        let response = ui.interact(rect, ui.scope_id().with(address), Sense::hover());
        let change = if has_changed { ", just changed" } else { "" };
        theme::describe(&response, Role::Label, false, || format!("Address {address:#04X} holds {value}{change}"));
    }

    fn show_bit(&mut self, ui: &Ui, rect: Rect, ram_bit: RamBit, messages: &mut Vec<Message>) {
        let RamBit { address, bit, .. } = ram_bit;
        let ram = &self.board.chip(self.chip).ram;
        let is_set = ram.get(address) >> bit & 1 == 1;
        let is_written = ram.known(address).is_some();
        let is_wired = output_of(self.board, ram_bit).is_set(&self.board.wiring().wired);
        let has_flipped = self.has_changed(address) && ram_bit.known(self.before).unwrap_or(false) != is_set;
        let response = ui.interact(rect, ui.scope_id().with((address, bit)), Sense::click());
        theme::describe(&response, Role::CheckBox, is_set, || format!("Address {address:#04X} bit {bit}"));

        let visuals = ui.visuals();
        let color = if is_set { GRID_INK } else { visuals.widgets.inactive.bg_fill };
        let square = rect.shrink(if is_wired { 1.0 } else { 4.0 });
        let fill = if is_written { color } else { Color32::TRANSPARENT };
        let outline = if has_flipped { visuals.warn_fg_color } else { color };
        ui.painter().rect(square, 2.0, fill, (1.5, outline), StrokeKind::Inside);
        if response.hovered() || response.has_focus() {
            self.hovered = Some(ram_bit);
        }
        if self.hovered.or(self.highlight) == Some(ram_bit) {
            ui.painter().rect_stroke(rect, 3.0, (2.0, visuals.strong_text_color()), StrokeKind::Middle);
        }

        if response.secondary_clicked() || (response.clicked() && ui.input(|input| input.modifiers.shift)) {
            messages.push(Message::FindChange(ram_bit));
        } else if response.clicked() {
            messages.push(Message::Toggle(ram_bit));
        }
    }
}

/// Which output a bit drives, and what that lights.
pub fn describe(board: &Board, bit: RamBit) -> String {
    let wiring = board.wiring();
    let output = output_of(board, bit);
    let lights = lit_by(wiring, output).unwrap_or_else(|| "nothing".to_owned());
    format!("{:#04X} bit {} is {}, and lights {lights}", bit.address, bit.bit, wiring.circuit.output_name(output))
}

fn output_of(board: &Board, bit: RamBit) -> Output {
    let chip = board.chip(bit.chip);
    Output { chip: bit.chip, cell: chip.fitting.model.cell_at(bit.address, bit.bit, chip.core.mode().commons) }
}

fn lit_by(wiring: &Wiring, output: Output) -> Option<String> {
    wiring.elements.iter().find_map(|element| {
        let slot = element.wires.iter().position(|&wire| wire == Some(output))?;
        Some(element.slot_name(slot))
    })
}
