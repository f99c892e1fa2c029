//! The rows of the log that are in view, and the clicks and keys on them.

use egui::{Key, Rect, Response, Role, Sense, StrokeKind, Ui, Visuals, vec2};

use super::BusLog;
use super::columns::{Columns, Inks};
use super::scroll::{BAR_WIDTH, ROW_HEIGHT};
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::theme;
use crate::engine::frame::Frame;
use crate::engine::history::History;

const MOST_SIDEWAYS: f32 = 2000.0;
/// How many rows each key moves by.
const KEY_STEPS: [(Key, i64); 6] = [
    (Key::ArrowUp, -1),
    (Key::ArrowDown, 1),
    (Key::PageUp, -10),
    (Key::PageDown, 10),
    (Key::Home, i64::MIN),
    (Key::End, i64::MAX),
];

/// The list, as it is laid out in this frame of the window.
struct List {
    response: Response,
    /// Without the scroll bar.
    area: Rect,
    columns: Columns,
    /// The row at the top, with the share of it that is scrolled out of view.
    top: f64,
    current_row: Option<u64>,
}

impl BusLog {
    pub(super) fn show_list(&mut self, ui: &mut Ui, run: &Run, history: &History, messages: &mut Vec<Message>) {
        let Some(list) = self.lay_out(ui, run, history) else { return };
        if list.response.has_focus() {
            self.follow_keys(ui, &list, messages);
            let selected_rows = self.marked.clone().or(list.current_row.map(|row| row..row + 1));
            if let Some(rows) = selected_rows
                && ui.input(|input| input.events.contains(&egui::Event::Copy))
            {
                messages.push(self.copy(ui, rows, history, run));
            }
            let focus_ring = ui.visuals().widgets.noninteractive.bg_stroke;
            ui.painter().rect_stroke(list.response.rect, 2.0, focus_ring, StrokeKind::Outside);
        }
        let bottom = list.top + f64::from(list.area.height() / ROW_HEIGHT);
        for number in list.top as u64..bottom.ceil() as u64 {
            self.show_row(ui, &list, number, run, history, messages);
        }
    }

    /// Draws the headings and the scroll bar. Gives nothing if no room is left for rows.
    fn lay_out(&mut self, ui: &mut Ui, run: &Run, history: &History) -> Option<List> {
        let (headings, area) = ui.available_rect_before_wrap().split_top_bottom_at_y(ui.cursor().top() + ROW_HEIGHT);
        if ui.rect_contains_pointer(area) {
            let wheel = ui.input(|input| input.smooth_scroll_delta.x);
            self.sideways = (self.sideways - wheel).clamp(0.0, MOST_SIDEWAYS);
        }
        if area.height() != self.list_height {
            self.list_height = area.height();
            self.needs_reveal = true;
        }
        let rows_area = area.with_max_x(area.right() - BAR_WIDTH);
        let mut columns =
            Columns::new(ui, rows_area.width(), run.board().wiring(), history.end, self.index.query.folds);
        columns.sideways = self.sideways;
        columns.headings(ui, headings);
        if area.height() < 1.0 {
            return None;
        }

        let response = ui.allocate_rect(area, Sense::focusable_noninteractive());
        theme::describe(&response, Role::List, false, || "Frames".to_owned());
        let current_row = self.current.and_then(|frame| self.index.row_near(frame));
        let row_to_reveal = if self.needs_reveal { current_row } else { None };
        let top = self.scroll.show(ui, area, self.index.rows(), row_to_reveal);
        // Until the index is whole, the current frame's row may still move.
        if !self.index.is_behind(history) {
            self.needs_reveal = false;
        }
        Some(List { response, area: rows_area, columns, top, current_row })
    }

    fn show_row(
        &mut self,
        ui: &Ui,
        list: &List,
        number: u64,
        run: &Run,
        history: &History,
        messages: &mut Vec<Message>,
    ) {
        let Some(row) = self.index.row(number) else { return };
        let Some(frame_number) = self.index.frame_of(row) else { return };
        let Some(frame) = history.frame(frame_number) else { return };
        let wiring = run.board().wiring();
        let offset = (number as f64 - list.top) as f32 * ROW_HEIGHT;
        let rect = Rect::from_min_size(list.area.min + vec2(0.0, offset), vec2(list.area.width(), ROW_HEIGHT));
        let place_in_view = number - list.top as u64;
        let response = ui.interact(rect.intersect(list.area), ui.scope_id().with(place_in_view), Sense::CLICK);
        let is_marked = self.marked.as_ref().is_some_and(|marked| marked.contains(&number));
        let is_selected = is_marked || list.current_row == Some(number);
        theme::describe(&response, Role::ListItem, is_selected, || frame.lines(wiring).join("; "));

        let painter = ui.painter_at(list.area);
        if is_selected {
            painter.rect_filled(rect, 2.0, ui.visuals().selection.bg_fill);
        } else if response.hovered() {
            painter.rect_filled(rect, 2.0, ui.visuals().widgets.inactive.weak_bg_fill);
        }
        list.columns.row(&painter, rect, row, &frame, wiring, inks(ui.visuals(), &frame, run));

        let response = response.on_hover_ui(|ui| {
            ui.monospace(frame.lines(wiring).join("\n"));
        });
        if response.clicked() {
            list.response.request_focus();
            if let Some(anchor) = list.current_row
                && ui.input(|input| input.modifiers.shift)
            {
                self.marked = Some(anchor.min(number)..anchor.max(number) + 1);
            } else {
                messages.push(Message::SelectFrame(frame_number));
            }
        }
    }

    fn follow_keys(&self, ui: &Ui, list: &List, messages: &mut Vec<Message>) {
        let filter = egui::EventFilter { vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(list.response.id, filter));
        let rows = self.index.rows();
        for (key, step) in KEY_STEPS {
            if ui.input(|input| input.key_pressed(key)) {
                let wanted = list.current_row.unwrap_or(rows.end).saturating_add_signed(step);
                let number = wanted.min(rows.end.saturating_sub(1)).max(rows.start);
                let frame = self.index.row(number).and_then(|row| self.index.frame_of(row));
                messages.extend(frame.map(Message::SelectFrame));
            }
        }
    }
}

/// What lies ahead of the moment on show is dimmed.
fn inks(visuals: &Visuals, frame: &Frame, run: &Run) -> Inks {
    let is_ahead = run.in_past() && frame.start > run.board().now();
    let strength = if is_ahead { 0.68 } else { 1.0 };
    let text = if frame.faulty { visuals.error_fg_color } else { visuals.text_color() };
    Inks { times: visuals.weak_text_color().gamma_multiply(strength), text: text.gamma_multiply(strength) }
}
