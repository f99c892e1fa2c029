//! The editor of the script, and of the panel's text.

mod find;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod highlight;
mod indent;
mod notes;

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditOutput;
use egui::{Event, Id, Key, Label, Rect, RichText, TextEdit, Ui};

use crate::app::files::{Document, Subject};
use crate::app::message::{Message, Purpose};
use crate::app::run::Run;
use crate::app::style::icons;
use crate::app::style::theme::{ACCENT, named};
use crate::app::workbench::bars::{button, button_if};
use crate::error::counted;
use find::{Finder, Found};
use highlight::highlight;
use indent::Edit;
pub use notes::Notes;

const GUTTER: i8 = 38;

#[derive(Default)]
pub struct Editor {
    finder: Finder,
    /// Where the first error was, and the selection, when they were last scrolled to.
    shown: (Option<usize>, Option<usize>),
    cursor: Option<usize>,
}

pub fn id(document: &Document) -> Id {
    Id::unique("editor").with(&document.saved.name)
}

impl Editor {
    pub fn start_finding(&mut self) {
        (self.finder.is_open, self.finder.wants_focus) = (true, true);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        run: &Run,
        notes: &Notes,
        messages: &mut Vec<Message>,
    ) {
        let (subject, id) = (document.subject, id(document));
        let is_fixed = subject == Subject::Panel && document.saved.path.is_none();
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 6.0;
            if subject == Subject::Script {
                button(ui, messages, "Run script", Message::RunScript);
                button_if(ui, messages, run.now.status.is_under_way(), "Stop", Message::StopHost);
            }
            if document.saved.path.is_some() {
                button(ui, messages, "Save", Message::Save(subject));
            }
            button(
                ui,
                messages,
                if is_fixed { "Edit a copy…" } else { "Save as…" },
                Message::Choose(Purpose::saving(subject)),
            );
            button_if(ui, messages, document.is_unsaved(), "Revert", Message::Revert(subject));
            if icons::FIND.button(ui, "Find").clicked() {
                self.start_finding();
            }
        });
        notices(ui, document, messages);
        let found = match self.finder.is_open {
            true => ui.horizontal(|ui| self.finder.show(ui, &document.text)).inner,
            false => Found::default(),
        };
        if found.has_closed {
            found.current.iter().for_each(|current| select(ui, id, current.clone()));
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let has_indented =
            !is_fixed && ui.memory(|memory| memory.has_focus(id)) && indent_as_typed(ui, id, &mut document.text);

        egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(4).show(ui, |ui| {
            egui::ScrollArea::both().auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
                let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| {
                    ui.fonts_mut(|fonts| fonts.layout_job(highlight(ui.style(), text.as_str())))
                };
                let frame = egui::Frame::new().inner_margin(egui::Margin { left: GUTTER, ..egui::Margin::ZERO });
                let mut fixed = document.saved.text.as_str();
                let text: &mut dyn egui::TextBuffer = if is_fixed { &mut fixed } else { &mut document.text };
                let field = TextEdit::multiline(text).id(id).code_editor().layouter(&mut layouter);
                let output = field.frame(frame).min_size(ui.available_size()).desired_width(f32::INFINITY).show(ui);
                let field = named(
                    output.response.response.clone(),
                    if subject == Subject::Panel { "Panel text" } else { "Script text" },
                );
                if field.changed() {
                    document.follow_undo();
                } else if field.lost_focus() {
                    mark_for_undo(ui, id, &document.text);
                }
                let cursor = output.cursor_range.filter(|_| field.has_focus()).map(|cursor| cursor.primary.index.0);
                let has_moved = std::mem::replace(&mut self.cursor, cursor) != cursor;
                if subject == Subject::Panel && (field.changed() || has_indented) {
                    messages.push(Message::SourceTyped);
                } else if let Some(cursor) = cursor.filter(|_| has_moved && subject == Subject::Panel) {
                    messages.push(Message::SourceCursor(
                        document.text.char_indices().nth(cursor).map_or(document.text.len(), |at| at.0),
                    ));
                }
                if let Some(cursor) = output.cursor_range.filter(|_| has_indented) {
                    ui.scroll_to_rect(place(&output, cursor.primary).expand(4.0), None);
                }
                // While it is typed in, the text stays where it is.
                let wanted = (
                    notes.first_error(),
                    notes.selected.first().map(|span| notes::line_of(&document.text, span.start)),
                );
                let before = std::mem::replace(&mut self.shown, wanted);
                let new = wanted.0.filter(|_| wanted.0 != before.0).or(wanted.1.filter(|_| wanted.1 != before.1));
                notes.paint(
                    ui,
                    &output,
                    &document.text,
                    new.filter(|_| subject == Subject::Script || !field.has_focus()),
                );
                mark_matches(ui, &output, &found);
            });
        });
    }
}

/// The file's name, and how safe its edits are.
pub fn notices(ui: &mut Ui, document: &Document, messages: &mut Vec<Message>) {
    let name = document.saved.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let line = |state: &str| RichText::new(format!("{name}{state}")).small();
    let state = match &document.trouble {
        _ if !document.is_unsaved() => line("").weak(),
        Some(_) => line(": not saved, and it cannot be kept for next time").color(ui.visuals().error_fg_color),
        None if document.saved.text.is_empty() && !document.is_on_disk && document.saved.path.is_some() => {
            line(": the file is gone; Save brings it back").color(ui.visuals().warn_fg_color)
        }
        None if document.needs_keeping() => line(": not saved").weak(),
        None => line(": not saved, but kept for next time").weak(),
    };
    let state = ui.add(Label::new(state).truncate());
    document.trouble.iter().for_each(|cause| drop(state.clone().on_hover_text(cause.to_string())));
    if document.is_outdated() {
        ui.colored_label(ui.visuals().warn_fg_color, "The file has changed elsewhere. Revert takes its text.");
    }
    if document.other_versions > 0 {
        ui.horizontal_wrapped(|ui| {
            let versions = counted(document.other_versions, "more unsaved version");
            ui.colored_label(ui.visuals().warn_fg_color, format!("It has {versions} from earlier."));
            button(ui, messages, "Switch", Message::TakeOtherVersion(document.subject));
        });
    }
}

/// egui marks a text only once it has rested, so Revert could lose the last that was typed.
fn mark_for_undo(ui: &Ui, id: Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let mut undoer = state.undoer();
    undoer.add_undo(&(state.cursor.char_range().unwrap_or_default(), text.to_owned()));
    state.set_undoer(undoer);
    state.store(ui.ctx(), id);
}

fn place(output: &TextEditOutput, cursor: CCursor) -> Rect {
    output.galley.pos_from_cursor(cursor).translate(output.galley_pos.to_vec2())
}

fn mark_matches(ui: &Ui, output: &TextEditOutput, found: &Found) {
    for range in &found.matches {
        let (rect, is_current) = (
            place(output, CCursor::new(range.start)).union(place(output, CCursor::new(range.end))),
            found.current.as_ref() == Some(range),
        );
        ui.painter().rect_filled(rect, 2.0, ACCENT.gamma_multiply(if is_current { 0.45 } else { 0.18 }));
        if is_current && found.has_moved {
            ui.scroll_to_rect(rect.expand(40.0), None);
        }
    }
}

/// By characters.
pub fn select(ui: &Ui, id: Id, range: Range<usize>) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(range.start), CCursor::new(range.end))));
    state.store(ui.ctx(), id);
}

/// Does what was typed in this frame, up to the last key that indents, and leaves the rest to the text field.
fn indent_as_typed(ui: &Ui, id: Id, text: &mut String) -> bool {
    let edit_of = |event: &Event| match event {
        Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if !modifiers.command => Some(Edit::NewLine),
        Event::Key { key: Key::Tab, pressed: true, modifiers, .. } if !modifiers.command => {
            Some(if modifiers.shift { Edit::Shallower } else { Edit::Deeper })
        }
        Event::Text(typed) if ["}", "]", ")"].contains(&typed.as_str()) => Some(Edit::Closing),
        _ => None,
    };
    let events = ui.input(|input| input.events.clone());
    // Past a key that moves the cursor or deletes, only the field knows where the cursor is.
    let known = events.iter().position(moves_cursor).unwrap_or(events.len());
    let Some(last) = events[..known].iter().rposition(|event| edit_of(event).is_some()) else { return false };
    let Some(cursors) = TextEdit::load_state(ui.ctx(), id).and_then(|state| state.cursor.char_range()) else {
        return false;
    };
    let [start, end] =
        cursors.sorted_cursors().map(|cursor| text.char_indices().nth(cursor.index.0).map_or(text.len(), |at| at.0));
    let mut selected = start..end;
    for event in &events[..=last] {
        selected = edit_of(event).map_or(selected.clone(), |edit| indent::apply(edit, text, selected));
        if let Event::Text(typed) = event {
            selected = indent::replace(text, selected, typed);
        }
    }
    ui.input_mut(|input| drop(input.events.drain(..=last)));
    select(ui, id, text[..selected.start].chars().count()..text[..selected.end].chars().count());
    true
}

fn moves_cursor(event: &Event) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Backspace, Delete, End, Escape, Home};
    match event {
        Event::Key { key, pressed: true, modifiers, .. } => {
            modifiers.command
                || [ArrowLeft, ArrowRight, ArrowUp, ArrowDown, Home, End, Backspace, Delete, Escape].contains(key)
        }
        _ => matches!(event, Event::Paste(_) | Event::Cut | Event::Ime(_) | Event::PointerButton { .. }),
    }
}
