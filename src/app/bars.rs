//! The bars that are always there: the toolbar, the strip under the panel, and the error on top.

use egui::{Align, Button, Layout, RichText, TextEdit, Ui};

use super::App;
use super::engine::Status;
use super::message::{DialogKind, Message, Purpose};
use super::settings::{Bottom, Side};
use super::theme::named;
use crate::engine::diagnostic::Severity;
use crate::host::Host;
use crate::panel::Kind;
use crate::render::Surround;

/// A button that stands for one message.
pub fn button(ui: &mut Ui, messages: &mut Vec<Message>, label: &str, message: Message) {
    button_if(ui, messages, true, label, message);
}

pub fn button_if(ui: &mut Ui, messages: &mut Vec<Message>, enabled: bool, label: &str, message: Message) {
    if ui.add_enabled(enabled, Button::new(label)).clicked() {
        messages.push(message);
    }
}

fn toggle(ui: &mut Ui, messages: &mut Vec<Message>, on: bool, label: impl Into<RichText>, message: Message) {
    if ui.selectable_label(on, label.into()).clicked() {
        messages.push(message);
    }
}

impl App {
    pub(super) fn toolbar(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        ui.horizontal_wrapped(|ui| {
            ui.menu_button("File", |ui| self.file_menu(ui, messages));
            ui.menu_button("View", |ui| self.view_menu(ui, messages));
            ui.add_space(10.0);
            let run = Button::selectable(true, if self.run.is_moving() { "Pause" } else { "Run" })
                .min_size([64.0, 0.0].into());
            if ui.add(run).clicked() {
                messages.push(Message::RunOrPause);
            }
            button(ui, messages, "Power cycle", Message::PowerCycle);
            ui.add_space(10.0);

            let settings = &self.settings;
            toggle(
                ui,
                messages,
                settings.side == Some(Side::Inspector),
                "Inspector",
                Message::ToggleSide(Side::Inspector),
            );
            let script = if self.draft.is_unsaved() { "Script •" } else { "Script" };
            toggle(ui, messages, settings.side == Some(Side::Script), script, Message::ToggleSide(Side::Script));
            toggle(
                ui,
                messages,
                settings.bottom == Some(Bottom::BusLog),
                "Bus log",
                Message::ToggleBottom(Bottom::BusLog),
            );
            let warnings =
                self.run.now.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning).count();
            let label = match warnings + self.scene.panel.warnings.len() {
                0 => RichText::new("Messages"),
                count => RichText::new(format!("Messages ({count})")).color(ui.visuals().warn_fg_color),
            };
            toggle(
                ui,
                messages,
                settings.bottom == Some(Bottom::Messages),
                label,
                Message::ToggleBottom(Bottom::Messages),
            );
            toggle(ui, messages, settings.timeline, "Timeline", Message::ToggleTimeline);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                button(ui, messages, "Present", Message::Present(true));
                ui.add(egui::Label::new(RichText::new(self.status_line()).weak()).truncate());
            });
        });
    }

    fn status_line(&self) -> String {
        let state = match &self.run.now.status {
            _ if self.run.in_past() => format!("looking back at {}", self.run.board().now()),
            Status::Running if self.run.now.paused => "paused".to_owned(),
            Status::Running => "running".to_owned(),
            Status::Ended => "ended".to_owned(),
            Status::Stopped => "stopped; Power cycle starts it again".to_owned(),
            Status::Failed(_) => "failed".to_owned(),
        };
        format!("{}: {state}", self.host.name())
    }

    fn file_menu(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        button(ui, messages, "Open…", Message::Choose(Purpose::Open));
        ui.add_enabled_ui(!self.settings.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in &self.settings.recent {
                    if ui
                        .button(path.file_name().unwrap_or_default().to_string_lossy())
                        .on_hover_text(path.to_string_lossy())
                        .clicked()
                    {
                        messages.push(Message::Open(path.clone()));
                    }
                }
            });
        });
        let has_settings = matches!(self.host, Host::Program(_) | Host::Capture(_));
        button_if(ui, messages, has_settings, "Host settings…", Message::Dialog(Some(DialogKind::HostSettings)));
        button(ui, messages, "Use the panel's own script", Message::UseOwnScript);
        ui.separator();
        button(ui, messages, "Save a copy…", Message::Choose(Purpose::PanelCopy));
        button(ui, messages, "Export a picture…", Message::Dialog(Some(DialogKind::Export)));
        ui.separator();
        let recorded = !self.run.presses.is_empty();
        button_if(ui, messages, recorded, "Copy the keys as --press flags", Message::CopyPresses);
        button_if(
            ui,
            messages,
            recorded && matches!(self.host, Host::Script(_)),
            "Save the keys as a script…",
            Message::Choose(Purpose::Recording),
        );
    }

    fn view_menu(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        toggle(ui, messages, self.settings.gallery, "Gallery", Message::ToggleGallery);
        toggle(ui, messages, self.settings.grid, "Millimetre grid", Message::ToggleGrid);
        ui.separator();
        for (surround, label) in [(Surround::Dark, "Dark surround"), (Surround::Light, "Light surround")] {
            toggle(ui, messages, self.settings.surround == surround, label, Message::Surround(surround));
        }
        ui.separator();
        button(ui, messages, "Zoom in", Message::ZoomIn);
        button(ui, messages, "Zoom out", Message::ZoomOut);
        button(ui, messages, "Fit", Message::Fit);
        ui.separator();
        button(ui, messages, "Shortcuts", Message::Dialog(Some(DialogKind::Shortcuts)));
    }

    /// The text box, and the host's latest line.
    pub(super) fn strip(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        ui.horizontal(|ui| {
            if self.scene.panel.elements.iter().any(|element| element.kind != Kind::Lamps) {
                let field = TextEdit::singleline(&mut self.typed)
                    .hint_text("Type to show on the panel")
                    .char_limit(400)
                    .desired_width(230.0);
                if named(ui.add(field), "Text to show on the panel").changed() {
                    messages.push(Message::ShowText(self.typed.clone()));
                }
            }
            let line = self.run.printed.back().unwrap_or(&self.scene.panel.about);
            ui.add(egui::Label::new(RichText::new(line).weak()).truncate());
        });
    }

    pub(super) fn error_banner(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let Some(error) = &self.error else { return };
        let color = ui.visuals().error_fg_color;
        let frame = super::theme::padded(ui).fill(ui.visuals().panel_fill.lerp_to_gamma(color, 0.14));
        egui::Panel::top("error").frame(frame).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                button(ui, messages, "Dismiss", Message::DismissError);
                ui.with_layout(Layout::top_down(Align::Min), |ui| {
                    egui::ScrollArea::vertical()
                        .max_height(150.0)
                        .min_scrolled_height(150.0)
                        .auto_shrink([false, true])
                        .show(ui, |ui| {
                            ui.add(
                                egui::Label::new(RichText::new(error.to_string()).monospace().color(color))
                                    .selectable(true)
                                    .wrap(),
                            );
                        });
                });
            });
        });
    }
}
