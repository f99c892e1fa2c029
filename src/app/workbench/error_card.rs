//! The error that is on show over the panel.

use egui::{Align, Layout, Rect, Ui, Vec2};

use super::bars::button;
use super::cures::Cures;
use super::layout::Pane;
use crate::app::App;
use crate::app::message::Message;
use crate::app::opening::is_panel_file;
use crate::app::style::{icons, report, theme};
use crate::app::tools::editor::Notes;
use crate::error::Error;
use crate::notice::Audience;

const MARGIN: f32 = 8.0;
const LEAST_WIDTH: f32 = 200.0;
/// A longer text scrolls.
const TEXT_HEIGHT_SHARE: f32 = 0.3;
const LEAST_TEXT_HEIGHT: f32 = 45.0;
const MOST_TEXT_HEIGHT: f32 = 150.0;

impl App {
    /// It lies over the top of `area`, so that the panel keeps its size.
    pub fn error_card(&self, area: Rect, messages: &mut Vec<Message>) {
        let Some(error) = self.failures.shown() else { return };
        let card = egui::Area::new(egui::Id::unique("error")).fixed_pos(area.min + Vec2::splat(MARGIN));
        card.constrain(false).fade_in(false).show(&self.ctx, |ui| {
            let color = ui.visuals().error_fg_color;
            let frame = theme::padded(ui).fill(ui.visuals().panel_fill.lerp_to_gamma(color, 0.12));
            frame.stroke((1.0, color.gamma_multiply(0.6))).corner_radius(6).show(ui, |ui| {
                ui.set_width((area.width() - 2.0 * MARGIN - frame.total_margin().sum().x).max(LEAST_WIDTH));
                ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                    if icons::CROSS.button(ui, "Dismiss").clicked() {
                        messages.push(Message::DismissError);
                    }
                    ui.with_layout(Layout::top_down(Align::Min), |ui| {
                        scrolling_text(ui, &self.error_text(error), area);
                        self.error_buttons(ui, error, messages);
                    });
                });
            });
        });
    }

    /// One line is enough where the Source tool marks the very place.
    fn error_text(&self, error: &Error) -> String {
        if self.workbench.dock.shows(Pane::Source)
            && let Some(line) = Notes::of(&self.files.design, Some(error), None).first_error()
        {
            return format!("line {line}: {}", error.reason().words(Audience::Window));
        }
        error.words(Audience::Window)
    }

    fn error_buttons(&self, ui: &mut Ui, error: &Error, messages: &mut Vec<Message>) {
        if let Some(path) = &self.files.awaited
            && is_panel_file(path)
        {
            button(ui, messages, "Mend it here", Message::Mend(path.clone()));
        }
        let cures = Cures { host: &self.files.host, options: &self.host_settings.options };
        cures.show(ui, error.notices(), messages);
    }
}

fn scrolling_text(ui: &mut Ui, text: &str, area: Rect) {
    let height = (area.height() * TEXT_HEIGHT_SHARE).clamp(LEAST_TEXT_HEIGHT, MOST_TEXT_HEIGHT);
    let scroll = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    scroll.auto_shrink([false, true]).show(ui, |ui| report::show(ui, text, ui.visuals().error_fg_color));
}
