//! The editor of the script, and of the panel's text.

mod cursor;
mod find;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod highlight;
mod indent;
mod notes;
mod status;
mod typing;

use egui::text_edit::TextEditOutput;
use egui::{Id, Response, TextEdit, Ui};

use crate::app::files::{Document, Subject};
use crate::app::message::{Message, Purpose};
use crate::app::run::Run;
use crate::app::style::icons;
use crate::app::style::theme::named;
use crate::app::workbench::bars::{button, button_if};
pub use cursor::select;
use find::{Finder, Found};
use highlight::highlight;
pub use notes::Notes;
pub use status::file_status;

/// For the line numbers.
const GUTTER: i8 = 38;

#[derive(Default)]
pub struct Editor {
    finder: Finder,
    /// The line of the first error, as it was last drawn.
    error_line: Option<usize>,
    /// The first line of what is selected on the panel, as it was last drawn.
    selection_line: Option<usize>,
    /// By characters, while the text has the focus.
    cursor: Option<usize>,
}

pub fn id(document: &Document) -> Id {
    Id::unique("editor").with(&document.saved.name)
}

/// A built-in panel has no file to save to.
fn is_read_only(document: &Document) -> bool {
    document.subject == Subject::Panel && document.saved.path.is_none()
}

impl Editor {
    pub fn start_finding(&mut self) {
        self.finder.open();
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        run: &Run,
        notes: &Notes,
        messages: &mut Vec<Message>,
    ) {
        let id = id(document);
        ui.horizontal_wrapped(|ui| self.toolbar(ui, document, run, messages));
        file_status(ui, document, messages);
        let found = self.search_bar(ui, id, &document.text);
        let takes_keys = !is_read_only(document) && ui.memory(|memory| memory.has_focus(id));
        let has_indented = takes_keys && typing::indent_as_typed(ui, id, &mut document.text);

        egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(4).show(ui, |ui| {
            egui::ScrollArea::both().auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
                let output = text_field(ui, id, document);
                let name = if document.subject == Subject::Panel { "Panel text" } else { "Script text" };
                let field = named(output.response.response.clone(), name);
                if field.changed() {
                    document.follow_undo();
                } else if field.lost_focus() {
                    mark_for_undo(ui, id, &document.text);
                }

                let moved_to = self.follow_cursor(&output, &field);
                if document.subject == Subject::Panel {
                    if field.changed() || has_indented {
                        messages.push(Message::SourceTyped);
                    } else if let Some(character) = moved_to {
                        messages.push(Message::SourceCursor(cursor::byte_offset(&document.text, character)));
                    }
                }
                if has_indented && let Some(range) = output.cursor_range {
                    ui.scroll_to_rect(cursor::rect(&output, range.primary).expand(4.0), None);
                }

                let new_line = self.follow_notes(notes, &document.text);
                // While a panel's text is typed in, it stays where it is.
                let stays = document.subject == Subject::Panel && field.has_focus();
                notes.paint(ui, &output, &document.text, if stays { None } else { new_line });
                found.paint(ui, &output);
            });
        });
    }

    fn toolbar(&mut self, ui: &mut Ui, document: &Document, run: &Run, messages: &mut Vec<Message>) {
        let subject = document.subject;
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 6.0;
        if subject == Subject::Script {
            button(ui, messages, "Run script", Message::RunScript);
            button_if(ui, messages, run.now.status.is_under_way(), "Stop", Message::StopHost);
        }
        if document.saved.path.is_some() {
            button(ui, messages, "Save", Message::Save(subject));
        }
        let save_as = if is_read_only(document) { "Edit a copy…" } else { "Save as…" };
        button(ui, messages, save_as, Message::Choose(Purpose::saving(subject)));
        button_if(ui, messages, document.is_unsaved(), "Revert", Message::Revert(subject));
        if icons::FIND.button(ui, "Find").clicked() {
            self.start_finding();
        }
    }

    /// When it closes, the text gets the focus, with the current match selected.
    fn search_bar(&mut self, ui: &mut Ui, id: Id, text: &str) -> Found {
        if !self.finder.is_open() {
            return Found::default();
        }
        let found = ui.horizontal(|ui| self.finder.show(ui, text)).inner;
        if found.has_closed {
            if let Some(current) = &found.current {
                select(ui, id, current.clone());
            }
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        found
    }

    /// Gives the cursor if it has moved.
    fn follow_cursor(&mut self, output: &TextEditOutput, field: &Response) -> Option<usize> {
        let cursor = if field.has_focus() { output.cursor_range.map(|range| range.primary.index.0) } else { None };
        if cursor == self.cursor {
            return None;
        }
        self.cursor = cursor;
        cursor
    }

    /// Gives the line of an error that is new, or else that of a new selection.
    fn follow_notes(&mut self, notes: &Notes, text: &str) -> Option<usize> {
        let error_line = notes.first_error();
        let selection_line = notes.selected.first().map(|span| notes::line_of(text, span.start));
        let new_error = if error_line == self.error_line { None } else { error_line };
        let new_selection = if selection_line == self.selection_line { None } else { selection_line };
        self.error_line = error_line;
        self.selection_line = selection_line;
        new_error.or(new_selection)
    }
}

fn text_field(ui: &mut Ui, id: Id, document: &mut Document) -> TextEditOutput {
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| {
        ui.fonts_mut(|fonts| fonts.layout_job(highlight(ui.style(), text.as_str())))
    };
    let frame = egui::Frame::new().inner_margin(egui::Margin { left: GUTTER, ..egui::Margin::ZERO });
    let mut read_only = document.saved.text.as_str();
    let text: &mut dyn egui::TextBuffer = if is_read_only(document) { &mut read_only } else { &mut document.text };
    let field = TextEdit::multiline(text).id(id).code_editor().layouter(&mut layouter);
    field.frame(frame).min_size(ui.available_size()).desired_width(f32::INFINITY).show(ui)
}

/// egui marks a text only once it has rested, so Revert could lose the last that was typed.
fn mark_for_undo(ui: &Ui, id: Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let mut undoer = state.undoer();
    undoer.add_undo(&(state.cursor.char_range().unwrap_or_default(), text.to_owned()));
    state.set_undoer(undoer);
    state.store(ui.ctx(), id);
}
