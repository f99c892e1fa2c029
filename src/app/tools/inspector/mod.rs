//! One chip's settings, RAM and key matrix, or the host's own lines.

mod key_matrix;
mod lines;
mod ram_grid;

use egui::{Label, RichText, Ui, vec2};

use crate::app::engine::RamBit;
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::workbench::bars::{button, button_if};
use crate::engine::Board;
use crate::time::Time;
use crate::wiring::ChipId;
use ram_grid::RamGrid;

const RAM_HELP: &str = "Click a bit to toggle it, and right-click for the write that changed it.\n\
    A hollow bit was never written, and a small one lights nothing.";

/// The latest refresh of the chip's RAM.
struct Refresh {
    began: Time,
    board_before: Board,
}

#[derive(Default)]
pub struct Inspector {
    pub chip: ChipId,
    /// The host's own lines are chosen, in place of that chip.
    shows_lines: bool,
    /// The bit under the pointer, on the panel or in the RAM grid.
    pub hovered: Option<RamBit>,
    refresh: Option<Refresh>,
}

impl Inspector {
    /// Gives the bit that the pointer, or the keyboard's focus, is on.
    pub fn show(&mut self, ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) -> Option<RamBit> {
        let board = run.board();
        let circuit = &board.wiring().circuit;
        let has_lines = circuit.lines.iter().any(|line| line.role.is_direct());
        if circuit.chips.is_empty() && !has_lines {
            ui.weak("This panel has no chip and no line.");
            return None;
        }
        self.shows_lines = has_lines && (self.shows_lines || circuit.chips.is_empty());
        let scrolled = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
            self.choice(ui, board, has_lines);
            if self.shows_lines {
                lines::show(ui, board);
                return None;
            }
            self.find_refresh(run);
            settings(ui, board, self.chip);
            ui.separator();
            let hovered = self.ram(ui, board, messages);
            ui.horizontal_wrapped(|ui| {
                button(ui, messages, "Previous output", Message::StepOutput(-1));
                button(ui, messages, "Next output", Message::StepOutput(1));
                button_if(ui, messages, run.now.status.is_under_way(), "Stop the host", Message::StopHost);
            });
            if board.chip(self.chip).fitting.model.key_scans > 0 {
                ui.separator();
                key_matrix::show(ui, board, self.chip);
            }
            hovered
        });
        scrolled.inner
    }

    fn find_refresh(&mut self, run: &Run) {
        let history = run.link.history.lock();
        let began = history.marks.last_written(self.chip, run.board().now());
        if began != self.refresh.as_ref().map(|refresh| refresh.began) {
            self.refresh = began.and_then(|began| {
                let board_before = history.tape.board_at(began - Time::from_ns(1))?;
                Some(Refresh { began, board_before })
            });
        }
    }

    fn choice(&mut self, ui: &mut Ui, board: &Board, has_lines: bool) {
        ui.horizontal_wrapped(|ui| {
            for (index, chip) in board.wiring().circuit.chips.iter_enumerated() {
                if ui.selectable_label(!self.shows_lines && self.chip == index, &chip.id).clicked() {
                    self.chip = index;
                    self.shows_lines = false;
                }
            }
            if has_lines {
                ui.selectable_value(&mut self.shows_lines, true, "Host lines");
            }
            if !self.shows_lines {
                ui.strong(board.chip(self.chip).fitting.model.name);
            }
        });
    }

    /// Gives the bit that the pointer, or the keyboard's focus, is on.
    fn ram(&self, ui: &mut Ui, board: &Board, messages: &mut Vec<Message>) -> Option<RamBit> {
        ui.horizontal(|ui| {
            ui.strong("RAM").on_hover_text(RAM_HELP);
            let note = match &self.refresh {
                Some(Refresh { began, .. }) => {
                    RichText::new(format!("Marked: what changed at {began}")).color(ui.visuals().warn_fg_color)
                }
                None => RichText::new("Click a bit to toggle it.").weak(),
            };
            ui.add(Label::new(note.small()).truncate());
        });
        let before = self.refresh.as_ref().map_or(board, |refresh| &refresh.board_before);
        let grid = RamGrid { board, before, chip: self.chip, highlight: self.hovered, hovered: None };
        let hovered = grid.show(ui, messages);
        let description = match hovered.or(self.hovered) {
            Some(bit) => ram_grid::describe(board, bit),
            // A space keeps the line's height.
            None => " ".to_owned(),
        };
        ui.add(Label::new(description).truncate());
        hovered
    }
}

fn settings(ui: &mut Ui, board: &Board, chip: ChipId) {
    if let Some(reason) = board.why_dark(chip) {
        ui.colored_label(ui.visuals().warn_fg_color, reason);
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(14.0, 1.0);
        for (name, value) in board.settings(chip) {
            setting(ui, name, &value);
        }
    });
}

/// The name and the value are one label, so that they stay on one line.
fn setting(ui: &mut Ui, name: &str, value: &str) {
    let mut job = egui::text::LayoutJob::default();
    for text in [RichText::new(format!("{name} ")).color(ui.visuals().weak_text_color()), RichText::new(value)] {
        text.append_to(&mut job, ui.style(), egui::FontSelection::Default, egui::Align::Center);
    }
    ui.add(Label::new(job).extend());
}
