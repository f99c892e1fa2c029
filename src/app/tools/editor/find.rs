//! The editor's search bar.

use std::ops::Range;

use egui::text::CCursor;
use egui::text_edit::TextEditOutput;
use egui::{Key, Response, TextEdit, Ui};

use super::cursor;
use crate::app::style::icons;
use crate::app::style::theme::{ACCENT, named};

const MOST_MATCHES: usize = 5000;

#[derive(Default, PartialEq)]
enum State {
    #[default]
    Closed,
    /// Its field takes the focus when it is next drawn.
    Opening,
    Open,
}

#[derive(Default)]
pub struct Finder {
    state: State,
    sought: String,
    current: usize,
}

/// Places are counted in characters, as the editor's cursor is.
#[derive(Default)]
pub struct Found {
    matches: Vec<Range<usize>>,
    pub current: Option<Range<usize>>,
    /// The user has gone to the current match.
    has_moved: bool,
    pub has_closed: bool,
}

/// Letter case counts only if what is sought has a capital.
fn matches(text: &str, sought: &str) -> Vec<Range<usize>> {
    if sought.is_empty() {
        return Vec::new();
    }
    let text = if sought.chars().any(char::is_uppercase) { text.to_owned() } else { text.to_ascii_lowercase() };
    let length = sought.chars().count();
    let mut matches = Vec::new();
    let mut counted_bytes = 0;
    let mut start = 0;
    for (byte, _) in text.match_indices(sought).take(MOST_MATCHES) {
        start += text[counted_bytes..byte].chars().count();
        counted_bytes = byte;
        matches.push(start..start + length);
    }
    matches
}

impl Finder {
    pub fn open(&mut self) {
        self.state = State::Opening;
    }

    pub fn is_open(&self) -> bool {
        self.state != State::Closed
    }

    pub fn show(&mut self, ui: &mut Ui, text: &str) -> Found {
        ui.spacing_mut().item_spacing.x = 3.0;
        let field = self.field(ui);
        let has_keys = field.has_focus() || field.lost_focus();
        let has_entered = has_keys && ui.input(|input| input.key_pressed(Key::Enter));
        let has_escaped = has_keys && ui.input(|input| input.key_pressed(Key::Escape));
        let has_shift = ui.input(|input| input.modifiers.shift);
        let goes_back = icons::BACK.button(ui, "Previous match").clicked() || (has_entered && has_shift);
        let goes_on = icons::ON.button(ui, "Next match").clicked() || (has_entered && !has_shift);
        let has_closed = icons::CROSS.button(ui, "Stop finding").clicked() || has_escaped;
        self.state = if has_closed { State::Closed } else { State::Open };

        let matches = matches(text, &self.sought);
        let count = matches.len();
        if field.changed() || count == 0 {
            self.current = 0;
        } else {
            self.current = (self.current + count + usize::from(goes_on) - usize::from(goes_back)) % count;
        }
        if count > 0 {
            ui.weak(format!("{} of {count}", self.current + 1));
        } else if !self.sought.is_empty() {
            ui.colored_label(ui.visuals().warn_fg_color, "Not found");
        }
        let current = matches.get(self.current).cloned();
        Found { matches, current, has_moved: goes_back || goes_on || field.changed(), has_closed }
    }

    fn field(&mut self, ui: &mut Ui) -> Response {
        const BUTTONS_WIDTH: f32 = 170.0;
        let width = (ui.available_width() - BUTTONS_WIDTH).clamp(60.0, 220.0);
        let mut field =
            TextEdit::singleline(&mut self.sought).hint_text("Find").desired_width(width).return_key(None).show(ui);
        let response = named(field.response.response.clone(), "Text to find");
        if self.state == State::Opening {
            response.request_focus();
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all_str(&self.sought)));
            field.state.store(ui.ctx(), response.id);
        }
        response
    }
}

impl Found {
    /// Tints the matches, and scrolls to the current one if the user has just gone to it.
    pub fn paint(&self, ui: &Ui, output: &TextEditOutput) {
        for range in &self.matches {
            let rect =
                cursor::rect(output, CCursor::new(range.start)).union(cursor::rect(output, CCursor::new(range.end)));
            let is_current = self.current.as_ref() == Some(range);
            ui.painter().rect_filled(rect, 2.0, ACCENT.gamma_multiply(if is_current { 0.45 } else { 0.18 }));
            if is_current && self.has_moved {
                ui.scroll_to_rect(rect.expand(40.0), None);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_are_counted_in_characters_and_a_capital_makes_case_count() {
        assert_eq!(matches("é Ab é ab", "ab"), [2..4, 7..9]);
        assert_eq!(matches("Ab é ab Ab", "Ab"), [0..2, 8..10]);
        assert!(matches("ab", "").is_empty());
    }
}
