//! The editor's search bar.

use std::ops::Range;

use egui::{Key, TextEdit, Ui};

use crate::app::style::icons;
use crate::app::style::theme::named;

const MOST_MATCHES: usize = 5000;

#[derive(Default)]
pub struct Finder {
    pub is_open: bool,
    pub wants_focus: bool,
    sought: String,
    current: usize,
}

/// Places are counted in characters, as the editor's cursor is.
#[derive(Default)]
pub struct Found {
    pub matches: Vec<Range<usize>>,
    pub current: Option<Range<usize>>,
    /// The user has gone to the current match.
    pub has_moved: bool,
    pub has_closed: bool,
}

/// Letter case counts only if what is sought has a capital.
fn matches(text: &str, sought: &str) -> Vec<Range<usize>> {
    let text = if sought.chars().any(char::is_uppercase) { text.to_owned() } else { text.to_ascii_lowercase() };
    let (mut counted_bytes, mut characters) = (0, 0);
    let in_characters = |(at, _): (usize, &str)| {
        characters += text[std::mem::replace(&mut counted_bytes, at)..at].chars().count();
        characters..characters + sought.chars().count()
    };
    text.match_indices(sought).take(if sought.is_empty() { 0 } else { MOST_MATCHES }).map(in_characters).collect()
}

impl Finder {
    pub fn show(&mut self, ui: &mut Ui, text: &str) -> Found {
        ui.spacing_mut().item_spacing.x = 3.0;
        let width = (ui.available_width() - 170.0).clamp(60.0, 220.0);
        let mut field =
            TextEdit::singleline(&mut self.sought).hint_text("Find").desired_width(width).return_key(None).show(ui);
        let response = named(field.response.response.clone(), "Text to find");
        if std::mem::take(&mut self.wants_focus) {
            response.request_focus();
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all_str(&self.sought)));
            field.state.store(ui.ctx(), response.id);
        }
        let has_keys = response.has_focus() || response.lost_focus();
        let [entered, escaped] =
            [Key::Enter, Key::Escape].map(|key| has_keys && ui.input(|input| input.key_pressed(key)));
        let shift = ui.input(|input| input.modifiers.shift);
        let back = icons::BACK.button(ui, "Previous match").clicked() || (entered && shift);
        let on = icons::ON.button(ui, "Next match").clicked() || (entered && !shift);
        self.is_open = !(icons::CROSS.button(ui, "Stop finding").clicked() || escaped);

        let matches = matches(text, &self.sought);
        let count = matches.len().max(1);
        self.current =
            if response.changed() { 0 } else { (self.current + count + usize::from(on) - usize::from(back)) % count };
        match matches.len() {
            _ if self.sought.is_empty() => {}
            0 => _ = ui.colored_label(ui.visuals().warn_fg_color, "Not found"),
            _ => _ = ui.weak(format!("{} of {count}", self.current + 1)),
        }
        Found {
            current: matches.get(self.current).cloned(),
            matches,
            has_moved: back || on || response.changed(),
            has_closed: !self.is_open,
        }
    }
}
