//! Takes the keys that indent before the text field sees them.

use egui::{Event, Id, Key, Ui};

use super::cursor;
use super::indent::{self, Edit};

/// Does what was typed in this frame, up to the last key that indents, and leaves the rest to the text field.
/// Says whether there was such a key.
pub fn indent_as_typed(ui: &Ui, id: Id, text: &mut String) -> bool {
    let events = ui.input(|input| input.events.clone());
    // Past a key that moves the cursor or deletes, only the field knows where the cursor is.
    let first_move = events.iter().position(moves_cursor).unwrap_or(events.len());
    let Some(last) = events[..first_move].iter().rposition(|event| edit_of(event).is_some()) else { return false };
    let Some(mut selected) = cursor::selected_bytes(ui, id, text) else { return false };
    for event in &events[..=last] {
        if let Some(edit) = edit_of(event) {
            selected = indent::apply(edit, text, selected);
        }
        if let Event::Text(typed) = event {
            selected = indent::replace(text, selected, typed);
        }
    }
    ui.input_mut(|input| {
        input.events.drain(..=last);
    });
    cursor::select_bytes(ui, id, text, selected);
    true
}

fn edit_of(event: &Event) -> Option<Edit> {
    match event {
        Event::Key { key, pressed: true, modifiers, .. } if !modifiers.command => match key {
            Key::Enter => Some(Edit::NewLine),
            Key::Tab if modifiers.shift => Some(Edit::Shallower),
            Key::Tab => Some(Edit::Deeper),
            _ => None,
        },
        Event::Text(typed) if ["}", "]", ")"].contains(&typed.as_str()) => Some(Edit::Closing),
        _ => None,
    }
}

fn moves_cursor(event: &Event) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Backspace, Delete, End, Escape, Home};
    match event {
        Event::Key { key, pressed: true, modifiers, .. } => {
            modifiers.command
                || [ArrowLeft, ArrowRight, ArrowUp, ArrowDown, Home, End, Backspace, Delete, Escape].contains(key)
        }
        Event::Paste(_) | Event::Cut | Event::Ime(_) | Event::PointerButton { .. } => true,
        _ => false,
    }
}
