//! What is drawn beside and behind an editor's lines: their numbers, their problems, and the selection on the panel.

use std::ops::Range;

use egui::text_edit::TextEditOutput;
use egui::{Align2, Rect, Role, Sense, TextStyle, Ui, vec2};

use crate::app::files::Document;
use crate::app::style::theme::describe;
use crate::error::Error;
use crate::notice::{Audience, Level, Notice};
use crate::panel::Panel;

/// The space between the end of a line and its problem, and between its number and its start.
const PROBLEM_GAP: f32 = 16.0;
const NUMBER_GAP: f32 = 10.0;
/// How much is kept in view above and below a line that is scrolled to.
const SCROLL_MARGIN: f32 = 30.0;

struct Problem {
    line: usize,
    cause: String,
    is_error: bool,
}

impl Problem {
    /// Nothing unless the notice quotes this document.
    fn of(notice: &Notice, document: &Document) -> Option<Problem> {
        let quote = notice.place.quote().filter(|quote| quote.file == document.saved.name)?;
        let cause = notice.message.words(Audience::Window);
        Some(Problem { line: quote.line, cause, is_error: notice.level == Level::Error })
    }
}

#[derive(Default)]
pub struct Notes {
    problems: Vec<Problem>,
    /// By bytes.
    pub selected: Vec<Range<usize>>,
}

/// From 1.
pub fn line_of(text: &str, byte: usize) -> usize {
    text.bytes().take(byte).filter(|&byte| byte == b'\n').count() + 1
}

impl Notes {
    /// Marks the places that an error has in the document, and the warnings of a panel that was made from its text.
    pub fn of(document: &Document, error: Option<&Error>, panel: Option<&Panel>) -> Notes {
        let errors = error.map(Error::notices).unwrap_or_default();
        let warnings: &[Notice] = match panel {
            Some(panel) if panel.source.text == document.text => &panel.warnings,
            _ => &[],
        };
        let problems = errors.iter().chain(warnings).filter_map(|notice| Problem::of(notice, document));
        Notes { problems: problems.collect(), selected: Vec::new() }
    }

    pub fn first_error(&self) -> Option<usize> {
        self.problems.iter().find(|problem| problem.is_error).map(|problem| problem.line)
    }

    /// It scrolls to the line that is `wanted`.
    pub fn paint(&self, ui: &Ui, output: &TextEditOutput, text: &str, wanted: Option<usize>) {
        let selected: Vec<_> =
            self.selected.iter().map(|span| line_of(text, span.start)..=line_of(text, span.end)).collect();
        let font = TextStyle::Monospace.resolve(ui.style());
        let visuals = ui.visuals();
        for (row, line) in output.galley.rows.iter().zip(1..) {
            let rect = row.rect().translate(output.galley_pos.to_vec2());
            let band = Rect::from_x_y_ranges(ui.clip_rect().x_range(), rect.y_range());
            if wanted == Some(line) {
                ui.scroll_to_rect(band.expand2(vec2(0.0, SCROLL_MARGIN)), None);
            }
            if !ui.is_rect_visible(band) {
                continue;
            }
            if selected.iter().any(|lines| lines.contains(&line)) {
                ui.painter().rect_filled(band, 0.0, visuals.hyperlink_color.gamma_multiply(0.16));
            }
            let mut ink = visuals.weak_text_color();
            if let Some(problem) = self.problems.iter().find(|problem| problem.line == line) {
                ink = if problem.is_error { visuals.error_fg_color } else { visuals.warn_fg_color };
                ui.painter().rect_filled(band, 0.0, ink.gamma_multiply(0.2));
                // There is room for one row here. The tooltip has them all.
                let first_row = problem.cause.lines().next().unwrap_or_default();
                let after_line = rect.right_top() + vec2(PROBLEM_GAP, 0.0);
                ui.painter().text(after_line, Align2::LEFT_TOP, first_row, font.clone(), ink);
                let hover = ui.interact(band, ui.scope_id().with(line), Sense::hover());
                describe(&hover, Role::Label, false, || format!("Line {line}: {}", problem.cause));
                hover.on_hover_text_at_pointer(&problem.cause);
            }
            ui.painter().text(rect.left_top() - vec2(NUMBER_GAP, 0.0), Align2::RIGHT_TOP, line, font.clone(), ink);
        }
    }
}
