//! One chip's settings, RAM and key matrix.

use egui::{Align2, FontId, Rect, RichText, Role, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::app::engine::RamBit;
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::theme::{self, ACCENT};
use crate::app::workbench::bars::{button, button_if};
use crate::engine::Board;
use crate::time::Time;
use crate::wiring::{Output, Wiring};

const CELL: f32 = 14.0;
const RAM_HELP: &str = "Click a bit to toggle it, and right-click for the write that changed it.\n\
    A hollow bit was never written, and a small one lights nothing.";

#[derive(Default)]
pub struct Inspector {
    pub chip: usize,
    /// The bit under the pointer, on the panel or in the RAM grid.
    pub hovered: Option<RamBit>,
    /// The board just before the latest refresh, which began at this time.
    before: Option<(Time, Board)>,
}

impl Inspector {
    /// Gives the bit that the pointer, or the keyboard's focus, is on.
    pub fn show(&mut self, ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) -> Option<RamBit> {
        let board = run.board();
        self.look_back(run);
        let shown = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                for (index, chip) in board.wiring().circuit.chips.iter().enumerate() {
                    ui.selectable_value(&mut self.chip, index, &chip.id);
                }
                ui.strong(board.chip(self.chip).fitting.model.name);
            });
            let chip = self.chip;
            if let Some(reason) = board.why_dark(chip) {
                ui.colored_label(ui.visuals().warn_fg_color, crate::app::wording::for_window(&reason));
            }
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = vec2(14.0, 1.0);
                board.settings(chip).into_iter().for_each(|(name, value)| setting(ui, name, &value));
            });

            ui.separator();
            self.ram_heading(ui);
            let before = self.before.as_ref().map_or(board, |before| &before.1);
            let hovered = ram_grid(ui, [before, board], chip, self.hovered, messages);
            let described = hovered.or(self.hovered).map_or_else(|| " ".to_owned(), |bit| describe(board, bit));
            ui.add(egui::Label::new(described).truncate());
            ui.horizontal_wrapped(|ui| {
                button(ui, messages, "Previous output", Message::StepOutput(-1));
                button(ui, messages, "Next output", Message::StepOutput(1));
                button_if(ui, messages, run.now.status.is_under_way(), "Stop the host", Message::StopHost);
            });
            if board.chip(chip).fitting.model.key_scans > 0 {
                ui.separator();
                key_matrix(ui, board, chip);
            }
            hovered
        });
        shown.inner
    }

    fn look_back(&mut self, run: &Run) {
        let history = run.link.history.lock();
        let began = history.marks.last_written(self.chip, run.board().now());
        if began != self.before.as_ref().map(|before| before.0) {
            self.before = began.and_then(|began| Some((began, history.tape.board_at(began - Time::from_ns(1))?)));
        }
    }

    fn ram_heading(&self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.strong("RAM").on_hover_text(RAM_HELP);
            let note = match &self.before {
                Some((began, _)) => {
                    RichText::new(format!("Marked: what changed at {began}")).color(ui.visuals().warn_fg_color)
                }
                None => RichText::new("Click a bit to toggle it.").weak(),
            };
            ui.add(egui::Label::new(note.small()).truncate());
        });
    }
}

/// The two stay on one line.
fn setting(ui: &mut Ui, name: &str, value: &str) {
    let mut job = egui::text::LayoutJob::default();
    for text in [RichText::new(format!("{name} ")).color(ui.visuals().weak_text_color()), RichText::new(value)] {
        text.append_to(&mut job, ui.style(), egui::FontSelection::Default, egui::Align::Center);
    }
    ui.add(egui::Label::new(job).extend());
}

fn output_of(board: &Board, RamBit { chip, address, bit }: RamBit) -> Output {
    Output { chip, cell: board.chip(chip).fitting.model.cell_at(address, bit, board.chip(chip).core.mode().commons) }
}

fn lit_by(wiring: &Wiring, output: Output) -> Option<String> {
    wiring
        .elements
        .iter()
        .find_map(|element| Some(element.slot_name(element.wires.iter().position(|wire| *wire == Some(output))?)))
}

fn describe(board: &Board, bit: RamBit) -> String {
    let (wiring, output) = (board.wiring(), output_of(board, bit));
    let lights = lit_by(wiring, output).unwrap_or_else(|| "nothing".to_owned());
    format!("{:#04X} bit {} is {}, and lights {lights}", bit.address, bit.bit, wiring.circuit.output_name(output))
}

/// An address is its number, its bits from the highest, and their value. What differs from `before` is marked.
fn ram_grid(
    ui: &mut Ui,
    [before, board]: [&Board; 2],
    index: usize,
    highlight: Option<RamBit>,
    messages: &mut Vec<Message>,
) -> Option<RamBit> {
    const LABEL: f32 = 18.0;
    const GAP: f32 = 9.0;
    let chip = board.chip(index);
    let bits = chip.fitting.model.bus().word_bits();
    let addresses = chip.fitting.model.family.ram.first_address..chip.ram_len() as u8;
    let digits = usize::from(bits / 4);
    let word_width = LABEL + f32::from(bits) * CELL + 5.0 + 7.5 * digits as f32 + GAP;
    let columns =
        [4, 2, 1].into_iter().find(|&columns| columns as f32 * word_width - GAP <= ui.available_width()).unwrap_or(1);
    let (area, _) = ui.allocate_exact_size(
        vec2(columns as f32 * word_width - GAP, addresses.len().div_ceil(columns) as f32 * (CELL + 1.0)),
        Sense::hover(),
    );
    let (visuals, painter, mut hovered) = (ui.visuals(), ui.painter(), None);
    for (place, address) in addresses.enumerate() {
        let corner = area.min + vec2((place % columns) as f32 * word_width, (place / columns) as f32 * (CELL + 1.0));
        painter.text(
            corner + vec2(0.0, CELL / 2.0),
            Align2::LEFT_CENTER,
            format!("{address:02X}"),
            FontId::monospace(11.0),
            visuals.weak_text_color(),
        );
        let known = chip.ram.known(address);
        let value = known.map_or("–".repeat(digits), |word| format!("{word:0digits$X}"));
        let has_changed = known != before.chip(index).ram.known(address);
        let color = if has_changed { visuals.warn_fg_color } else { visuals.text_color() };
        let at = corner + vec2(LABEL + f32::from(bits) * CELL + 4.0, CELL / 2.0);
        let drawn = painter.text(at, Align2::LEFT_CENTER, &value, FontId::monospace(12.0), color);
        theme::describe(&ui.interact(drawn, ui.scope_id().with(address), Sense::hover()), Role::Label, false, || {
            format!("Address {address:#04X} holds {value}{}", if has_changed { ", just changed" } else { "" })
        });
        for bit in 0..bits {
            let (this, set) = (RamBit { chip: index, address, bit }, chip.ram.get(address) >> bit & 1 == 1);
            let rect =
                Rect::from_min_size(corner + vec2(LABEL + f32::from(bits - 1 - bit) * CELL, 0.0), vec2(CELL, CELL));
            let response = ui.interact(rect, ui.scope_id().with((address, bit)), Sense::click());
            theme::describe(&response, Role::CheckBox, set, || format!("Address {address:#04X} bit {bit}"));
            let color = if set { theme::GRID_INK } else { visuals.widgets.inactive.bg_fill };
            // A bit that lights nothing on this panel is drawn small.
            let square = rect.shrink(if output_of(board, this).is_set(&board.wiring().wired) { 1.0 } else { 4.0 });
            let fill = if chip.ram.known(address).is_some() { color } else { egui::Color32::TRANSPARENT };
            let has_flipped = has_changed && this.known(before).unwrap_or(false) != set;
            let outline = if has_flipped { visuals.warn_fg_color } else { color };
            painter.rect(square, 2.0, fill, Stroke::new(1.5, outline), StrokeKind::Inside);
            if response.hovered() || response.has_focus() {
                hovered = Some(this);
            }
            if hovered.or(highlight) == Some(this) {
                painter.rect_stroke(rect, 3.0, Stroke::new(2.0, visuals.strong_text_color()), StrokeKind::Middle);
            }
            if response.secondary_clicked() || (response.clicked() && ui.input(|input| input.modifiers.shift)) {
                messages.push(Message::FindChange(this));
            } else if response.clicked() {
                messages.push(Message::Toggle(this));
            }
        }
    }
    hovered
}

fn key_matrix(ui: &mut Ui, board: &Board, chip: usize) {
    let (model, held) = (board.chip(chip).fitting.model, board.keys_held(chip));
    let Some(keypad) = &model.family.keypad else { return };
    ui.horizontal(|ui| {
        ui.strong("Keys");
        let bytes = keypad.send(held).to_le_bytes().map(|byte| format!("{byte:02X}"));
        ui.monospace(bytes[..keypad.bytes.into()].join(" "));
    });
    let width = (ui.available_width() - 4.0) / (f32::from(model.key_scans) + 1.0) - 2.0;
    egui::Grid::new("keys").min_col_width(width).max_col_width(width).spacing([2.0, 1.0]).show(ui, |ui| {
        ui.label("");
        (1..=model.key_scans).for_each(|scan| drop(ui.label(RichText::new(format!("KS{scan}")).small().weak())));
        for switch in model.switches() {
            if switch.scan == 0 {
                ui.end_row();
                ui.label(RichText::new(format!("K{}", switch.input)).small().weak());
            }
            let id = board.wiring().keys_in(chip, switch.into()).next().map_or("·", |key| key.id.as_str());
            let text = RichText::new(if id == switch.to_string() { "key" } else { id }).small();
            let text =
                if held.contains(switch) { text.color(egui::Color32::BLACK).background_color(ACCENT) } else { text };
            ui.add(egui::Label::new(text).truncate());
        }
    });
}
