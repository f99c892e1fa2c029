//! The scan, and a row for each press.

use egui::{Grid, Label, RichText, ScrollArea, Ui};

use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::theme::named;
use crate::engine::key_log::{HEADINGS, Verdict};
use crate::notice::Audience;

/// The latest.
const MOST_ROWS: usize = 200;

pub fn show(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    let history = run.link.history.lock();
    let log = &history.keys;
    let mut board = run.now.board.clone();
    board.advance_to(history.end);
    ui.add(Label::new(log.summary(board.now())).wrap());
    // Just after an edit, the log may still be that of the panel before.
    if log.presses().iter().all(|press| board.wiring().keys.get(press.key).is_none()) {
        ui.weak("Click a key to see what the host makes of it.");
        return;
    }

    let presses =
        log.presses().iter().rev().take(MOST_ROWS).filter(|press| board.wiring().keys.get(press.key).is_some());
    ScrollArea::vertical().id_salt("presses").auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
        Grid::new("presses").num_columns(HEADINGS.len()).striped(true).spacing([10.0, 3.0]).min_col_width(20.0).show(
            ui,
            |ui| {
                for heading in HEADINGS {
                    ui.weak(heading);
                }
                ui.end_row();
                for press in presses {
                    let [key, down, held, reads, closed, verdict] = log.row(press, &board, false, Audience::Window);
                    ui.strong(&key);
                    if named(ui.link(&down), &format!("Press of {key} at {down}"))
                        .on_hover_text("Go back to this moment")
                        .clicked()
                    {
                        messages.push(Message::Scrub(press.down));
                    }
                    for cell in [held, reads, closed] {
                        ui.label(cell);
                    }
                    let mut verdict = RichText::new(verdict);
                    if matches!(log.verdict(press, &board, false), Verdict::Missed(_)) {
                        verdict = verdict.color(ui.visuals().warn_fg_color);
                    }
                    ui.add(Label::new(verdict).wrap());
                    ui.end_row();
                }
            },
        );
    });
}
