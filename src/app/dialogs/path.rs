//! A path to be typed, where the system has no file dialog.

use std::path::Path;

use egui::text::{CCursor, CCursorRange};
use egui::{Label, RichText, TextEdit, Ui};

use crate::app::files::Target;
use crate::app::message::{Message, Purpose};
use crate::app::settings::options::typed_path;
use crate::app::style::theme::named;
use crate::error::Error;
use crate::notice::Audience;

pub struct PathForm {
    pub purpose: Purpose,
    text: String,
    /// Why this path was refused.
    problem: Option<Error>,
    /// The name is selected at first, so that typing replaces it.
    selection: Option<CCursorRange>,
}

impl PathForm {
    pub fn new(purpose: Purpose, path: &Path, problem: Option<Error>) -> PathForm {
        let text = path.display().to_string();
        let name = text.rsplit(std::path::is_separator).next().unwrap_or_default();
        let end = text.chars().count();
        let start = end - name.chars().count();
        PathForm { purpose, text, problem, selection: Some(CCursorRange::two(CCursor::new(start), CCursor::new(end))) }
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Vec<Message>> {
        let mut output = TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY).show(ui);
        let field = named(output.response.response.clone(), "Path");
        if field.has_focus()
            && let Some(selection) = self.selection.take()
        {
            output.state.cursor.set_char_range(Some(selection));
            output.state.store(ui.ctx(), field.id);
        }
        if let Some(problem) = &self.problem {
            ui.add(
                Label::new(RichText::new(problem.words(Audience::Window)).color(ui.visuals().error_fg_color)).wrap(),
            );
        }
        let verb = if self.purpose.is_for_reading() { "Open" } else { "Save" };
        let is_chosen = super::default_button(ui, verb) && !self.text.trim().is_empty();
        if !is_chosen && ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        is_chosen.then(|| vec![Message::Chosen(self.purpose, Target::at(typed_path(&self.text)))])
    }
}
