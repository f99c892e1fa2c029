//! The decoded frames, filtered and folded. The row of the moment on show is marked.

mod columns;
mod folding;
mod index;
mod scroll;
mod sheet;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use egui::{Key, Label, Rect, Response, RichText, Role, Sense, TextEdit, Ui, vec2};

use crate::app::message::{Message, Purpose};
use crate::app::run::Run;
use crate::app::style::theme::{self, named};
use crate::app::workbench::bars::button;
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::error::counted;
use crate::time::Time;
use crate::wiring::Wiring;
use columns::Columns;
use index::{Index, Query};
use scroll::{BAR, ROW, Scroll};
use sheet::Sheet;

/// Of each of the window's frames, for working through the log.
const BUDGET: Duration = Duration::from_millis(4);
const MOST_COPIED: u64 = 20_000;

#[derive(Default)]
pub struct BusLog {
    pub filter: String,
    /// The frame on show, unless the clock is running in the present.
    pub current: Option<u64>,
    /// The rows that Shift has marked, to be copied.
    marked: Option<Range<u64>>,
    /// The current frame's row is yet to be scrolled to.
    reveal: bool,
    moment: Time,
    index: Index,
    scroll: Scroll,
    /// How far the frames and their data are scrolled to the left.
    sideways: f32,
    height: f32,
}

impl BusLog {
    pub fn select(&mut self, number: u64, frame: &Frame, wiring: &Wiring) {
        if !Query::new(&self.filter, false, 0).passes(frame, wiring) {
            self.filter.clear();
        }
        (self.current, self.moment, self.reveal, self.marked) = (Some(number), frame.end, true, None);
    }

    fn ask(&mut self, run: &Run, folds: bool) {
        let query = Query::new(&self.filter, folds, run.rereads);
        if query != self.index.query {
            (self.index, self.scroll, self.marked, self.reveal) = (Index::new(query), Scroll::default(), None, true);
        }
    }

    /// Every row, as filtered and folded.
    pub fn sheet(&mut self, run: &Run, folds: bool) -> Sheet {
        self.ask(run, folds);
        let history = run.link.history.lock();
        self.index.extend(&history, run.board().wiring(), Duration::MAX);
        self.sheet_of(self.index.folding.rows(), &history, run.board().wiring())
    }

    fn sheet_of(&self, rows: Range<u64>, history: &History, wiring: &Arc<Wiring>) -> Sheet {
        let row = |row: u64| {
            self.index
                .folding
                .row(row)
                .and_then(|row| Some((history.frame(self.index.frame_of(row.item)?)?, row.repeats)))
        };
        Sheet { wiring: Arc::clone(wiring), rows: rows.filter_map(row).collect() }
    }

    fn copy(&self, ui: &Ui, rows: Range<u64>, history: &History, run: &Run) -> Message {
        let latest = rows.start.max(rows.end.saturating_sub(MOST_COPIED))..rows.end;
        let sheet = self.sheet_of(latest.clone(), history, run.board().wiring());
        ui.copy_text(sheet.to_text());
        let rest = if latest == rows { "" } else { ", the latest; Save writes them all" };
        Message::Say(format!("Copied {} of the bus log{rest}", counted(sheet.rows.len(), "row")))
    }

    pub fn show(&mut self, ui: &mut Ui, run: &Run, folds: bool, messages: &mut Vec<Message>) {
        self.ask(run, folds);
        let history = run.link.history.lock();
        let is_searching = self.index.extend(&history, run.board().wiring(), BUDGET);
        if is_searching {
            ui.request_repaint();
        }
        self.follow_moment(run, &history);
        super::controls_row(ui, |ui| self.controls(ui, run, &history, [folds, is_searching], messages));

        let (headings, area) = ui.available_rect_before_wrap().split_top_bottom_at_y(ui.cursor().top() + ROW);
        if ui.rect_contains_pointer(area) {
            self.sideways = (self.sideways - ui.input(|input| input.smooth_scroll_delta.x)).clamp(0.0, 2000.0);
        }
        self.reveal |= std::mem::replace(&mut self.height, area.height()) != area.height();
        let mut columns = Columns::new(ui, area.width() - BAR, run.board().wiring(), history.end, folds);
        columns.sideways = self.sideways;
        columns.headings(ui, headings);
        if area.height() < 1.0 {
            return;
        }
        let list = ui.allocate_rect(area, Sense::focusable_noninteractive());
        theme::describe(&list, Role::List, false, || "Frames".to_owned());
        let current_row = self.current.and_then(|frame| self.index.row_near(frame));
        let top = self.scroll.show(ui, area, self.index.folding.rows(), current_row.filter(|_| self.reveal));
        self.reveal &= is_searching;
        if list.has_focus() {
            self.follow_keys(ui, &list, current_row, messages);
            if ui.input(|input| input.events.contains(&egui::Event::Copy)) {
                let rows = self.marked.clone().or(current_row.map(|row| row..row + 1));
                messages.extend(rows.map(|rows| self.copy(ui, rows, &history, run)));
            }
        }
        let (rows, wiring) = (area.with_max_x(area.right() - BAR), run.board().wiring());
        let (painter, visuals) = (ui.painter_at(rows), ui.visuals());
        for number in top as u64..(top + f64::from(area.height() / ROW)).ceil() as u64 {
            let Some(row) = self.index.folding.row(number) else { break };
            let Some((first, frame)) =
                self.index.frame_of(row.item).and_then(|first| Some((first, history.frame(first)?)))
            else {
                continue;
            };
            let rect =
                Rect::from_min_size(rows.min + vec2(0.0, (number as f64 - top) as f32 * ROW), vec2(rows.width(), ROW));
            let response = ui.interact(rect.intersect(rows), ui.scope_id().with(number - top as u64), Sense::CLICK);
            let is_selected =
                current_row == Some(number) || self.marked.as_ref().is_some_and(|marked| marked.contains(&number));
            theme::describe(&response, Role::ListItem, is_selected, || frame.lines(wiring).join("; "));
            if is_selected || response.hovered() {
                painter.rect_filled(
                    rect,
                    2.0,
                    if is_selected { visuals.selection.bg_fill } else { visuals.widgets.inactive.weak_bg_fill },
                );
            }
            // What lies ahead of the moment on show is dimmed.
            let strength = if run.in_past() && frame.start > run.board().now() { 0.68 } else { 1.0 };
            let colors =
                [visuals.weak_text_color(), if frame.faulty { visuals.error_fg_color } else { visuals.text_color() }];
            columns.row(&painter, rect, row, &frame, wiring, colors.map(|color| color.gamma_multiply(strength)));
            if response.on_hover_ui(|ui| _ = ui.monospace(frame.lines(wiring).join("\n"))).clicked() {
                list.request_focus();
                match current_row.filter(|_| ui.input(|input| input.modifiers.shift)) {
                    Some(anchor) => self.marked = Some(anchor.min(number)..anchor.max(number) + 1),
                    None => messages.push(Message::SelectFrame(first)),
                }
            }
        }
    }

    fn follow_moment(&mut self, run: &Run, history: &History) {
        let (now, is_live) = (run.board().now(), run.is_moving() && !run.in_past());
        let has_moved = std::mem::replace(&mut self.moment, now) != now;
        if is_live && self.current.take().is_some() {
            self.scroll = Scroll::default();
        } else if !is_live && (has_moved || self.current.is_none()) {
            let before = std::mem::replace(&mut self.current, history.frame_on_show(now));
            self.reveal |= before != self.current;
        }
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        run: &Run,
        history: &History,
        [folds, is_searching]: [bool; 2],
        messages: &mut Vec<Message>,
    ) {
        let width = (ui.available_width() - 170.0).clamp(50.0, 170.0);
        let field =
            TextEdit::singleline(&mut self.filter).hint_text("Filter: write, -keys, fault").desired_width(width);
        if named(ui.add(field), "Filter the bus log").changed() {
            ui.request_repaint();
        }
        if ui
            .add(egui::Button::new("Fold").selected(folds))
            .on_hover_text("Show frames that repeat only once")
            .clicked()
        {
            messages.push(Message::ToggleFolding);
        }
        if ui.button("Copy").on_hover_text("Copy every row, or those marked with Shift").clicked() {
            messages.push(self.copy(ui, self.marked.clone().unwrap_or(self.index.folding.rows()), history, run));
        }
        button(ui, messages, "Save…", Message::Choose(Purpose::Log));
        let matches =
            if self.index.query.filters() { format!("{} of ", self.index.match_count()) } else { String::new() };
        let frames = counted(history.frame_numbers().count(), "frame");
        ui.add(
            Label::new(RichText::new(format!("{matches}{frames}{}", if is_searching { "…" } else { "" })).weak())
                .truncate(),
        );
    }

    fn follow_keys(&self, ui: &Ui, list: &Response, current_row: Option<u64>, messages: &mut Vec<Message>) {
        let filter = egui::EventFilter { vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(list.id, filter));
        let rows = self.index.folding.rows();
        let steps = [
            (Key::ArrowUp, -1),
            (Key::ArrowDown, 1),
            (Key::PageUp, -10),
            (Key::PageDown, 10),
            (Key::Home, i64::MIN),
            (Key::End, i64::MAX),
        ];
        for (_, step) in steps.into_iter().filter(|(key, _)| ui.input(|input| input.key_pressed(*key))) {
            let row = current_row
                .unwrap_or(rows.end)
                .saturating_add_signed(step)
                .min(rows.end.saturating_sub(1))
                .max(rows.start);
            messages.extend(
                self.index.folding.row(row).and_then(|row| self.index.frame_of(row.item)).map(Message::SelectFrame),
            );
        }
        ui.painter().rect_stroke(
            list.rect,
            2.0,
            ui.visuals().widgets.noninteractive.bg_stroke,
            egui::StrokeKind::Outside,
        );
    }
}
