//! The decoded frames, filtered and folded. The row of the moment on show is marked.

mod columns;
mod folding;
mod index;
mod list;
mod scroll;
mod sheet;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use egui::{Button, Label, RichText, TextEdit, Ui};

use crate::app::message::{Message, Purpose};
use crate::app::run::Run;
use crate::app::style::theme::named;
use crate::app::workbench::bars::button;
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::error::counted;
use crate::time::Time;
use crate::wiring::Wiring;
use index::{Filter, Index, Query};
use scroll::Scroll;
use sheet::{Entry, Sheet};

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
    needs_reveal: bool,
    /// The moment that `current` last followed.
    moment: Time,
    index: Index,
    scroll: Scroll,
    /// How far the frames and their data are scrolled to the left.
    sideways: f32,
    /// As it was last drawn.
    list_height: f32,
}

impl BusLog {
    pub fn select(&mut self, number: u64, frame: &Frame, wiring: &Wiring) {
        if !Filter::new(&self.filter).passes(frame, wiring) {
            self.filter.clear();
        }
        self.current = Some(number);
        self.moment = frame.end;
        self.marked = None;
        self.needs_reveal = true;
    }

    /// Starts the index again if the rows would be others.
    fn update_query(&mut self, run: &Run, folds: bool) {
        let query = Query { filter: Filter::new(&self.filter), folds, reading: run.rereads };
        if query != self.index.query {
            self.index = Index::new(query);
            self.scroll = Scroll::default();
            self.marked = None;
            self.needs_reveal = true;
        }
    }

    /// Every row, as filtered and folded.
    pub fn sheet(&mut self, run: &Run, folds: bool) -> Sheet {
        self.update_query(run, folds);
        let history = run.link.history.lock();
        self.index.extend(&history, run.board().wiring(), Duration::MAX);
        self.sheet_of(self.index.rows(), &history, run.board().wiring())
    }

    fn sheet_of(&self, rows: Range<u64>, history: &History, wiring: &Arc<Wiring>) -> Sheet {
        let entry = |number: u64| {
            let row = self.index.row(number)?;
            let frame = history.frame(self.index.frame_of(row)?)?;
            Some(Entry { frame, repeats: row.repeats })
        };
        Sheet { wiring: Arc::clone(wiring), rows: rows.filter_map(entry).collect() }
    }

    /// Puts rows on the clipboard, and gives the message that says so.
    fn copy(&self, ui: &Ui, rows: Range<u64>, history: &History, run: &Run) -> Message {
        let first = rows.start.max(rows.end.saturating_sub(MOST_COPIED));
        let sheet = self.sheet_of(first..rows.end, history, run.board().wiring());
        ui.copy_text(sheet.to_text());
        let rest = if first == rows.start { "" } else { ", the latest; Save writes them all" };
        Message::Say(format!("Copied {} of the bus log{rest}", counted(sheet.rows.len(), "row")))
    }

    pub fn show(&mut self, ui: &mut Ui, run: &Run, folds: bool, messages: &mut Vec<Message>) {
        self.update_query(run, folds);
        let history = run.link.history.lock();
        self.index.extend(&history, run.board().wiring(), BUDGET);
        if self.index.is_behind(&history) {
            ui.request_repaint();
        }
        self.follow_moment(run, &history);
        super::controls_row(ui, |ui| self.controls(ui, run, &history, messages));
        self.show_list(ui, run, &history, messages);
    }

    fn follow_moment(&mut self, run: &Run, history: &History) {
        let now = run.board().now();
        let has_moved = now != self.moment;
        self.moment = now;
        let is_live = run.is_moving() && !run.in_past();
        if is_live {
            if self.current.is_some() {
                self.current = None;
                self.scroll = Scroll::default();
            }
        } else if has_moved || self.current.is_none() {
            let on_show = history.frame_on_show(now);
            self.needs_reveal |= on_show != self.current;
            self.current = on_show;
        }
    }

    fn controls(&mut self, ui: &mut Ui, run: &Run, history: &History, messages: &mut Vec<Message>) {
        const BUTTONS_WIDTH: f32 = 170.0;
        let width = (ui.available_width() - BUTTONS_WIDTH).clamp(50.0, 170.0);
        let field =
            TextEdit::singleline(&mut self.filter).hint_text("Filter: write, -keys, fault").desired_width(width);
        if named(ui.add(field), "Filter the bus log").changed() {
            ui.request_repaint();
        }
        let fold_button = ui.add(Button::new("Fold").selected(self.index.query.folds));
        if fold_button.on_hover_text("Show frames that repeat only once").clicked() {
            messages.push(Message::ToggleFolding);
        }
        if ui.button("Copy").on_hover_text("Copy every row, or those marked with Shift").clicked() {
            let rows = self.marked.clone().unwrap_or(self.index.rows());
            messages.push(self.copy(ui, rows, history, run));
        }
        button(ui, messages, "Save…", Message::Choose(Purpose::Log));
        ui.add(Label::new(RichText::new(self.summary(history)).weak()).truncate());
    }

    /// Such as "10 of 300 frames", with an ellipsis while the search goes on.
    fn summary(&self, history: &History) -> String {
        let mut summary = counted(history.frame_numbers().count(), "frame");
        if self.index.query.filters() {
            summary = format!("{} of {summary}", self.index.match_count());
        }
        if self.index.is_behind(history) {
            summary.push('…');
        }
        summary
    }
}
