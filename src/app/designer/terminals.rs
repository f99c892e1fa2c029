//! A chip's outputs and its key matrix as grids, with what is wired to each.

use egui::{Align2, Color32, FontId, Pos2, Rect, Role, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::marks::{CONFLICT, SELECTED};
use super::sheet::{Sheet, Terminal};
use crate::app::style::theme::describe;
use crate::chips::{Cell, Switch};
use crate::design::edit::Slot;
use crate::wiring::{ChipId, KeyWire, Kind, Output};

const HEADING_WIDTH: f32 = 44.0;
const ROW_HEIGHT: f32 = 19.0;
const WIDEST_CELL: f32 = 70.0;
const TEXT_SIZE: f32 = 11.0;
const MOST_CAPTIONS: usize = 3;
const MOST_KEY_INPUTS: u8 = 4;

/// What heads a row or a column.
struct Pin {
    index: u8,
    name: String,
}

#[derive(Default)]
pub struct Highlights {
    pub hovered: Option<Terminal>,
    pub clicked: Option<Terminal>,
}

pub fn show(ui: &mut Ui, sheet: &Sheet, chip: ChipId, picked: Option<Terminal>) -> Highlights {
    let fitting = sheet.panel.circuit.chips[chip].fitting;
    let model = fitting.model;
    let mut grid = Grid { sheet, picked, highlights: Highlights::default() };
    let rows: Vec<Pin> =
        model.usable_rows(fitting.mode.commons).map(|index| Pin { index, name: model.row_name(index) }).collect();
    let commons: Vec<Pin> =
        (0..fitting.mode.commons).map(|index| Pin { index, name: model.common_name(index) }).collect();
    grid.show(ui, &rows, &commons, |row, common| {
        let cell = Cell { row, common };
        fitting.locate(cell).map(|_| Terminal::Output(Output { chip, cell }))
    });
    if model.key_scans > 0 {
        let inputs = (0..MOST_KEY_INPUTS).filter(|input| model.key_inputs >> input & 1 == 1);
        let inputs: Vec<Pin> = inputs.map(|index| Pin { index, name: format!("K{index}") }).collect();
        let scans: Vec<Pin> =
            (0..model.key_scans).map(|index| Pin { index, name: format!("KS{}", index + 1) }).collect();
        grid.show(ui, &inputs, &scans, |input, scan| {
            Some(Terminal::Switch(KeyWire::Matrix(chip, Switch { input, scan })))
        });
    }
    grid.highlights
}

struct Grid<'a> {
    sheet: &'a Sheet,
    picked: Option<Terminal>,
    highlights: Highlights,
}

impl Grid<'_> {
    fn show(&mut self, ui: &mut Ui, rows: &[Pin], columns: &[Pin], at: impl Fn(u8, u8) -> Option<Terminal>) {
        let width = ((ui.available_width() - HEADING_WIDTH) / columns.len() as f32).clamp(8.0, WIDEST_CELL).floor();
        let (area, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT * (rows.len() + 1) as f32), Sense::hover());
        let ink = ui.visuals().weak_text_color();
        let cell = |row: usize, column: usize| {
            let corner = area.min + vec2(HEADING_WIDTH + width * column as f32, ROW_HEIGHT * row as f32);
            Rect::from_min_size(corner, vec2(width, ROW_HEIGHT))
        };
        let heading = |at: Pos2, anchor: Align2, text: &str| {
            ui.painter().text(at, anchor, text, FontId::proportional(TEXT_SIZE), ink);
        };
        // The word that the columns have in common stands in the corner, and each has only its number.
        let word = columns[0].name.trim_end_matches(|c: char| c.is_ascii_digit());
        heading(pos2(area.left(), cell(0, 0).center().y), Align2::LEFT_CENTER, word);
        for (place, column) in columns.iter().enumerate() {
            heading(cell(0, place).center(), Align2::CENTER_CENTER, &column.name[word.len()..]);
        }
        for (row, line) in rows.iter().zip(1..) {
            heading(pos2(area.left(), cell(line, 0).center().y), Align2::LEFT_CENTER, &row.name);
            for (place, column) in columns.iter().enumerate() {
                if let Some(terminal) = at(row.index, column.index) {
                    self.cell(ui, cell(line, place), terminal);
                }
            }
        }
    }

    fn cell(&mut self, ui: &Ui, rect: Rect, terminal: Terminal) {
        let sheet = self.sheet;
        let users = sheet.users(terminal);
        let is_picked = self.picked == Some(terminal);
        let response = ui.interact(rect, ui.scope_id().with(terminal), Sense::CLICK);
        describe(&response, Role::Button, is_picked, || sheet.terminal_name(terminal));
        let visuals = ui.visuals();
        let inside = rect.shrink(1.0);
        let (fill, ink) = if users.is_empty() {
            (Color32::TRANSPARENT, visuals.text_color())
        } else if sheet.is_conflict(terminal) {
            (CONFLICT, Color32::BLACK)
        } else {
            (visuals.selection.bg_fill, visuals.selection.stroke.color)
        };
        let edge = if is_picked {
            Stroke::new(2.5, SELECTED)
        } else if response.hovered() {
            Stroke::new(1.5, visuals.strong_text_color())
        } else {
            Stroke::new(1.0, visuals.widgets.inactive.bg_fill)
        };
        ui.painter().rect(inside, 3.0, fill, edge, StrokeKind::Inside);
        // A dot's name would not fit.
        let is_dot = |slot: Slot| matches!(sheet.panel.elements[slot.element].kind, Kind::Matrix { .. });
        if users.first().is_some_and(|user| !user.slot().is_some_and(is_dot)) {
            let captions: Vec<String> = users.iter().take(MOST_CAPTIONS).map(|&user| sheet.caption(user)).collect();
            let text = ui.painter().layout_no_wrap(captions.join("/"), FontId::proportional(TEXT_SIZE), ink);
            let corner = (inside.center() - text.size() / 2.0).max(inside.min + vec2(2.0, 0.0));
            ui.painter_at(inside.shrink(1.0)).galley(corner, text, ink);
        }
        if is_picked {
            scroll_to_once(ui, rect, terminal);
        }
        if response.hovered() {
            self.highlights.hovered.get_or_insert(terminal);
        }
        if response.clicked() {
            self.highlights.clicked.get_or_insert(terminal);
        }
        response.on_hover_ui(|ui| {
            let names: Vec<String> = users.iter().map(|&user| sheet.full_name(user)).collect();
            let names = if names.is_empty() { "free".to_owned() } else { names.join(", ") };
            ui.label(format!("{}: {names}", sheet.terminal_name(terminal)));
        });
    }
}

/// Only when it has just been picked, so that the user can scroll away again.
fn scroll_to_once(ui: &Ui, rect: Rect, picked: Terminal) {
    let id = ui.scope_id();
    if ui.data(|data| data.get_temp::<Terminal>(id)) != Some(picked) {
        ui.data_mut(|data| data.insert_temp(id, picked));
        ui.scroll_to_rect(rect, None);
    }
}
