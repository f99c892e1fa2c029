//! A chip's outputs and its key matrix as grids, with what is wired to each.

use egui::{Align2, Color32, FontId, Rect, Role, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::marks::{CONFLICT, SELECTED};
use super::sheet::{Sheet, Target, Terminal};
use crate::app::style::theme::describe;
use crate::chips::{Cell, Switch};
use crate::wiring::{KeyWire, Kind, Output};

const HEADING_WIDTH: f32 = 44.0;
const ROW_HEIGHT: f32 = 19.0;
const WIDEST_CELL: f32 = 70.0;

#[derive(Default)]
pub struct Highlights {
    pub hovered: Option<Terminal>,
    pub clicked: Option<Terminal>,
}

pub fn show(ui: &mut Ui, sheet: &Sheet, chip: usize, picked: Option<Terminal>) -> Highlights {
    let fitting = sheet.panel.circuit.chips[chip].fitting;
    let (model, mut grid) = (fitting.model, Grid { sheet, picked, highlights: Highlights::default() });
    let rows: Vec<_> = model.usable_rows(fitting.mode.commons).map(|row| (row, model.row_name(row))).collect();
    let commons: Vec<_> = (0..fitting.mode.commons).map(|common| (common, model.common_name(common))).collect();
    grid.show(ui, &rows, &commons, |row, common| {
        let cell = Cell { row, common };
        fitting.locate(cell).map(|_| Terminal::Output(Output { chip, cell }))
    });
    if model.key_scans > 0 {
        let inputs: Vec<_> = (0..4)
            .filter(|input| model.key_inputs >> input & 1 == 1)
            .map(|input| (input, format!("K{input}")))
            .collect();
        let scans: Vec<_> = (0..model.key_scans).map(|scan| (scan, format!("KS{}", scan + 1))).collect();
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
    fn show(
        &mut self,
        ui: &mut Ui,
        rows: &[(u8, String)],
        columns: &[(u8, String)],
        at: impl Fn(u8, u8) -> Option<Terminal>,
    ) {
        let width = ((ui.available_width() - HEADING_WIDTH) / columns.len() as f32).clamp(8.0, WIDEST_CELL).floor();
        let (area, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT * (rows.len() + 1) as f32), Sense::hover());
        let (font, ink) = (FontId::proportional(11.0), ui.visuals().weak_text_color());
        let cell = |row: usize, column: usize| {
            let corner = area.min + vec2(HEADING_WIDTH + width * column as f32, ROW_HEIGHT * row as f32);
            Rect::from_min_size(corner, vec2(width, ROW_HEIGHT))
        };
        let word = columns[0].1.trim_end_matches(|c: char| c.is_ascii_digit());
        ui.painter().text(pos2(area.left(), cell(0, 0).center().y), Align2::LEFT_CENTER, word, font.clone(), ink);
        for (column, (_, name)) in columns.iter().enumerate() {
            ui.painter().text(cell(0, column).center(), Align2::CENTER_CENTER, &name[word.len()..], font.clone(), ink);
        }
        for ((row, name), line) in rows.iter().zip(1..) {
            ui.painter().text(
                pos2(area.left(), cell(line, 0).center().y),
                Align2::LEFT_CENTER,
                name,
                font.clone(),
                ink,
            );
            for (place, column) in columns.iter().enumerate() {
                at(*row, column.0).into_iter().for_each(|terminal| self.cell(ui, cell(line, place), terminal));
            }
        }
    }

    fn cell(&mut self, ui: &Ui, rect: Rect, terminal: Terminal) {
        let (sheet, users, is_picked) = (self.sheet, self.sheet.users(terminal), self.picked == Some(terminal));
        let response = ui.interact(rect, ui.scope_id().with(terminal), Sense::CLICK);
        describe(&response, Role::Button, is_picked, || sheet.terminal_name(terminal));
        let (visuals, inside) = (ui.visuals(), rect.shrink(1.0));
        let (fill, ink) = match users.len() {
            0 => (Color32::TRANSPARENT, visuals.text_color()),
            _ if sheet.is_conflict(terminal) => (CONFLICT, Color32::BLACK),
            _ => (visuals.selection.bg_fill, visuals.selection.stroke.color),
        };
        let edge = match (is_picked, response.hovered()) {
            (true, _) => Stroke::new(2.5, SELECTED),
            (_, true) => Stroke::new(1.5, visuals.strong_text_color()),
            _ => Stroke::new(1.0, visuals.widgets.inactive.bg_fill),
        };
        ui.painter().rect(inside, 3.0, fill, edge, StrokeKind::Inside);
        // A dot's name would not fit.
        let is_dot = |user: &Target| matches!(user, Target::Slot(slot) if matches!(sheet.panel.elements[slot.element].kind, Kind::Matrix { .. }));
        if users.first().is_some_and(|user| !is_dot(user)) {
            let captions: Vec<String> = users.iter().take(3).map(|&user| sheet.caption(user)).collect();
            let text = ui.painter().layout_no_wrap(captions.join("/"), FontId::proportional(11.0), ink);
            let corner = (inside.center() - text.size() / 2.0).max(inside.min + vec2(2.0, 0.0));
            ui.painter_at(inside.shrink(1.0)).galley(corner, text, ink);
        }
        let was_shown = || {
            ui.data_mut(|data| data.get_temp_mut_or_default::<Option<Terminal>>(ui.scope_id()).replace(terminal))
                == Some(terminal)
        };
        if is_picked && !was_shown() {
            ui.scroll_to_rect(rect, None);
        }
        self.highlights.hovered = self.highlights.hovered.or(response.hovered().then_some(terminal));
        self.highlights.clicked = self.highlights.clicked.or(response.clicked().then_some(terminal));
        response.on_hover_ui(|ui| {
            let names: Vec<String> = users.iter().map(|&user| sheet.full_name(user)).collect();
            ui.label(format!(
                "{}: {}",
                sheet.terminal_name(terminal),
                if names.is_empty() { "free".to_owned() } else { names.join(", ") }
            ));
        });
    }
}
