//! A text field's cursor, which counts characters where our texts count bytes.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditOutput;
use egui::{Id, Rect, TextEdit, Ui};

pub fn byte_offset(text: &str, character: usize) -> usize {
    text.char_indices().nth(character).map_or(text.len(), |(byte, _)| byte)
}

/// Where it is on the screen.
pub fn rect(output: &TextEditOutput, cursor: CCursor) -> Rect {
    output.galley.pos_from_cursor(cursor).translate(output.galley_pos.to_vec2())
}

/// By characters.
pub fn select(ui: &Ui, id: Id, range: Range<usize>) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(range.start), CCursor::new(range.end))));
    state.store(ui.ctx(), id);
}

pub fn select_bytes(ui: &Ui, id: Id, text: &str, range: Range<usize>) {
    select(ui, id, text[..range.start].chars().count()..text[..range.end].chars().count());
}

pub fn selected_bytes(ui: &Ui, id: Id, text: &str) -> Option<Range<usize>> {
    let [start, end] = TextEdit::load_state(ui.ctx(), id)?.cursor.char_range()?.sorted_cursors();
    Some(byte_offset(text, start.index.0)..byte_offset(text, end.index.0))
}
