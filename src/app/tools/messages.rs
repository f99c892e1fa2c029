//! The diagnostics, and what the host printed.

use egui::{Label, RichText, ScrollArea, Ui};

use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::theme::named;
use crate::engine::diagnostic::{Diagnostic, Severity};
use crate::time::Time;

pub fn show(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    ui.columns_const(|[left, right]| {
        left.strong("Diagnostics");
        ScrollArea::vertical().id_salt("diagnostics").auto_shrink(false).show(left, |ui| {
            let panel = run.board().panel();
            for diagnostic in &run.now.diagnostics {
                let chip = diagnostic.chip.as_deref().and_then(|id| panel.chip(id).ok());
                if entry(ui, diagnostic) {
                    messages
                        .push(Message::FindFrame { chip: chip.unwrap_or(0), time: Time::from_ns(diagnostic.first_ns) });
                }
            }
            for warning in &panel.warnings {
                ui.add(
                    Label::new(RichText::new(warning).monospace().color(ui.visuals().warn_fg_color))
                        .selectable(true)
                        .wrap(),
                );
            }
            if run.now.diagnostics.is_empty() && panel.warnings.is_empty() {
                ui.weak("Nothing is wrong so far.");
            }
        });

        right.strong("Output");
        right.spacing_mut().item_spacing.y = 1.0;
        let row_height = right.text_style_height(&egui::TextStyle::Monospace);
        ScrollArea::both().id_salt("output").auto_shrink(false).stick_to_bottom(true).show_rows(
            right,
            row_height,
            run.printed.len(),
            |ui, rows| {
                for line in run.printed.range(rows) {
                    ui.add(Label::new(RichText::new(line).monospace()).selectable(true).extend());
                }
            },
        );
    });
}

/// Says whether its first frame was asked for.
fn entry(ui: &mut Ui, diagnostic: &Diagnostic) -> bool {
    let color = if diagnostic.severity == Severity::Warning {
        ui.visuals().warn_fg_color
    } else {
        ui.visuals().hyperlink_color
    };
    let heading = ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(&diagnostic.code).color(color));
        ui.weak(format!("{}, {}", diagnostic.chip.as_deref().unwrap_or("the capture"), diagnostic.tally()));
        named(ui.small_button("First frame"), &format!("First frame of {}", diagnostic.code)).clicked()
    });
    ui.add(Label::new(&diagnostic.message).selectable(true).wrap());
    ui.add_space(4.0);
    heading.inner
}
