//! What is drawn beside and behind an editor's lines: their numbers, their problems, and the selection on the panel.

use std::ops::Range;

use egui::text_edit::TextEditOutput;
use egui::{Align2, Rect, Role, Sense, TextStyle, Ui, vec2};

use crate::app::files::Document;
use crate::app::style::theme::describe;
use crate::error::Error;
use crate::panel::Panel;

struct Problem {
    line: usize,
    cause: String,
    is_error: bool,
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
    /// Those of an error's places that are in the document, or else the findings of a panel that has its text.
    pub fn of(document: &Document, error: Option<&Error>, panel: Option<&Panel>) -> Notes {
        let (report, place) =
            (error.map(Error::to_string).unwrap_or_default(), format!("--> {}:", document.saved.name));
        let errors = report.lines().zip(report.lines().skip(1)).filter_map(|(heading, next)| {
            let line = next.trim_start().strip_prefix(&place)?.split(':').next()?.parse().ok()?;
            let cause = heading.split_once(": ").map_or(heading, |parts| parts.1).to_owned();
            Some(Problem { line, cause, is_error: !heading.starts_with("warning") })
        });
        let findings =
            panel.filter(|panel| panel.source.text == document.text).into_iter().flat_map(|panel| &panel.findings);
        let findings = findings.map(|(at, cause)| Problem {
            line: line_of(&document.text, *at),
            cause: cause.clone(),
            is_error: false,
        });
        Notes { problems: errors.chain(findings).collect(), selected: Vec::new() }
    }

    pub fn first_error(&self) -> Option<usize> {
        self.problems.iter().find(|problem| problem.is_error).map(|problem| problem.line)
    }

    /// It scrolls to the line that is `wanted`.
    pub fn paint(&self, ui: &Ui, output: &TextEditOutput, text: &str, wanted: Option<usize>) {
        let selected: Vec<_> =
            self.selected.iter().map(|span| line_of(text, span.start)..=line_of(text, span.end)).collect();
        let (font, visuals) = (TextStyle::Monospace.resolve(ui.style()), ui.visuals());
        for (row, line) in output.galley.rows.iter().zip(1..) {
            let rect = row.rect().translate(output.galley_pos.to_vec2());
            let band = Rect::from_x_y_ranges(ui.clip_rect().x_range(), rect.y_range());
            if wanted == Some(line) {
                ui.scroll_to_rect(band.expand2(vec2(0.0, 30.0)), None);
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
                ui.painter().text(
                    rect.right_top() + vec2(16.0, 0.0),
                    Align2::LEFT_TOP,
                    &problem.cause,
                    font.clone(),
                    ink,
                );
                let hover = ui.interact(band, ui.scope_id().with(line), Sense::hover());
                describe(&hover, Role::Label, false, || format!("Line {line}: {}", problem.cause));
                hover.on_hover_text_at_pointer(&problem.cause);
            }
            ui.painter().text(rect.left_top() - vec2(10.0, 0.0), Align2::RIGHT_TOP, line, font.clone(), ink);
        }
    }
}
