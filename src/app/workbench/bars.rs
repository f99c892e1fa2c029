//! The bars that are always there: the toolbar, the strip at the bottom, and an error over the panel.

use egui::{Align, Button, Label, Layout, Rect, RichText, TextEdit, Ui, vec2};

use super::actions::{self, Action};
use super::layout::Pane;
use crate::app::App;
use crate::app::engine::Status;
use crate::app::message::{DialogKind, Message};
use crate::app::style::icons::{self, Icon};
use crate::app::style::theme::named;
use crate::app::tools::editor::Notes;
use crate::notice::{Audience, Level};
use crate::wiring::Kind;

/// In a narrower window, the toolbar has icons alone.
const LABELLED_WIDTH: f32 = 1240.0;
/// The source has its button in the Design pane.
const TOOL_ICONS: [Icon; 6] = [icons::PENCIL, icons::CHIP, icons::CODE, icons::LIST, icons::WAVE, icons::BUBBLE];

/// A button that stands for one message.
pub fn button(ui: &mut Ui, messages: &mut Vec<Message>, label: &str, message: Message) {
    button_if(ui, messages, true, label, message);
}

pub fn button_if(ui: &mut Ui, messages: &mut Vec<Message>, enabled: bool, label: &str, message: Message) {
    if ui.add_enabled(enabled, Button::new(label)).clicked() {
        messages.push(message);
    }
}

struct Toolbar<'a> {
    messages: &'a mut Vec<Message>,
    has_labels: bool,
}

impl Toolbar<'_> {
    /// A `badge` shows even where there is no room for the label.
    fn add(&mut self, ui: &mut Ui, icon: Icon, action: &Action, [label, badge]: [&str; 2], on: bool) {
        let name = format!("{label} {badge}");
        let text = RichText::new(if self.has_labels { name.trim_end() } else { badge.trim_matches(['(', ')']) });
        let text = if badge.starts_with('(') { text.color(ui.visuals().warn_fg_color) } else { text };
        let button = if text.is_empty() { icon.alone() } else { icon.with(text) };
        // Run and Pause take turns, and the rest must not move.
        let least_width = if self.has_labels { 74.0 } else { 0.0 };
        let response = ui.add(button.selected(on).frame_when_inactive(on).min_size(vec2(least_width, 24.0)));
        if named(response, name.trim_end()).on_hover_text(action.hint(ui)).clicked() {
            self.messages.push((action.message)());
        }
    }
}

impl App {
    pub fn toolbar(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let has_labels = ui.available_width() >= LABELLED_WIDTH;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 7.0;
            self.menus(ui, messages);
            let mut bar = Toolbar { messages, has_labels };
            ui.add(egui::Separator::default().spacing(12.0));
            let (icon, label) = if self.run.is_moving() { (icons::PAUSE, "Pause") } else { (icons::RUN, "Run") };
            bar.add(ui, icon, &actions::RUN_OR_PAUSE, [label, ""], !self.run.is_moving());
            bar.add(ui, icons::POWER, &actions::POWER_CYCLE, ["Power cycle", ""], false);
            ui.add(egui::Separator::default().spacing(12.0));
            for ((tool, icon), action) in Pane::TOOLS.into_iter().zip(TOOL_ICONS).zip(&actions::TOOLS) {
                bar.add(ui, icon, action, [tool.title(), &self.badge(tool)], self.dock.shows(tool));
            }
            bar.add(ui, icons::CLOCK, &actions::TIMELINE, ["Timeline", ""], self.settings.timeline);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.allocate_ui_with_layout(
                    vec2(if has_labels { 84.0 } else { 30.0 }, 24.0),
                    Layout::left_to_right(Align::Center),
                    |ui| {
                        bar.add(ui, icons::CORNERS, &actions::PRESENT, ["Present", ""], false);
                    },
                );
            });
        });
    }

    fn badge(&self, tool: Pane) -> String {
        let warnings = self.run.now.diagnostics.iter().filter(|diagnostic| diagnostic.level == Level::Warning);
        let has_failed = matches!(self.run.now.status, Status::Failed(_));
        match (tool, warnings.count() + self.scene.panel.warnings.len() + usize::from(has_failed)) {
            (Pane::Script, _) if self.files.script.is_unsaved() => "•".to_owned(),
            (Pane::Design, _) if self.files.design.is_unsaved() => "•".to_owned(),
            (Pane::Messages, count @ 1..) => format!("({count})"),
            _ => String::new(),
        }
    }

    pub fn status_line(&self) -> String {
        let state = match &self.run.now.status {
            Status::Failed(_) => "failed".to_owned(),
            Status::Building => "building…".to_owned(),
            status if *status == Status::Reading || self.run.is_seeking() => "reading…".to_owned(),
            _ if self.run.in_past() && self.run.is_moving() => "playing".to_owned(),
            _ if self.run.in_past() => format!("looking back at {}", self.run.board().now()),
            Status::Ended => "ended".to_owned(),
            Status::Stopped => "stopped; Power cycle starts it again".to_owned(),
            _ if self.run.now.paused => "paused".to_owned(),
            _ => "running".to_owned(),
        };
        let text = self.files.running_text().map_or(String::new(), |which| format!(" ({which})"));
        format!("{}{text}: {state}", self.files.host.name())
    }

    /// The text box, the host's latest line and its state, and what is being saved.
    pub fn strip(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        ui.horizontal(|ui| {
            if self.scene.panel.elements.iter().any(|element| element.kind != Kind::Lamps) {
                let field =
                    TextEdit::singleline(&mut self.tools.typed).hint_text("Type to show on the panel").char_limit(400);
                if named(
                    ui.add(field.desired_width((ui.available_width() / 4.0).clamp(170.0, 230.0))),
                    "Text to show on the panel",
                )
                .changed()
                {
                    messages.push(Message::ShowText(self.tools.typed.clone()));
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().button_padding.y = 1.0;
                for task in &self.tasks {
                    if named(ui.button("Cancel"), &format!("Cancel {}", task.name())).clicked() {
                        messages.push(Message::CancelTask(task.path.clone()));
                    }
                    let bar =
                        egui::ProgressBar::new(f32::from(task.percent()) / 100.0).desired_width(90.0).corner_radius(4);
                    named(ui.add(bar.text(format!("{}%", task.percent()))), &format!("Progress of {}", task.name()));
                    let then = if self.quits_when_done { ", then quitting" } else { "" };
                    ui.add(Label::new(format!("Saving {}{then}", task.name())).truncate());
                }
                if self.tasks.is_empty() {
                    ui.add(Label::new(self.status_line()).truncate());
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let line =
                        self.run.transcript.entries().back().map_or(&self.scene.panel.about, |entry| &entry.text);
                    ui.add(Label::new(RichText::new(line).weak()).truncate());
                });
            });
        });
    }

    /// It lies over the top of `area`, so that the panel keeps its size.
    pub fn error_card(&self, area: Rect, messages: &mut Vec<Message>) {
        const MARGIN: f32 = 8.0;
        let Some(error) = &self.error else { return };
        let mut text = error.words(Audience::Window);
        // Source has the rest, on the very line.
        if self.dock.shows(Pane::Source)
            && let Some(line) = Notes::of(&self.files.design, Some(error), None).first_error()
        {
            text = format!("line {line}: {}", error.reason().words(Audience::Window));
        }
        let card =
            egui::Area::new(egui::Id::unique("error")).fixed_pos(area.min + vec2(MARGIN, MARGIN)).constrain(false);
        card.fade_in(false).show(&self.ctx, |ui| {
            let color = ui.visuals().error_fg_color;
            let frame = crate::app::style::theme::padded(ui).fill(ui.visuals().panel_fill.lerp_to_gamma(color, 0.12));
            frame.stroke((1.0, color.gamma_multiply(0.6))).corner_radius(6).show(ui, |ui| {
                ui.set_width((area.width() - 2.0 * MARGIN - frame.total_margin().sum().x).max(200.0));
                ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                    if icons::CROSS.button(ui, "Dismiss").clicked() {
                        messages.push(Message::DismissError);
                    }
                    ui.with_layout(Layout::top_down(Align::Min), |ui| {
                        let height = (area.height() * 0.3).clamp(45.0, 150.0);
                        let scroll = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
                        scroll.auto_shrink([false, true]).show(ui, |ui| {
                            ui.add(Label::new(RichText::new(&text).monospace().color(color)).selectable(true).wrap());
                        });
                        if let Some(path) =
                            self.files.awaited.as_ref().filter(|path| crate::source::extension(path) == "ron")
                        {
                            button(ui, messages, "Mend it here", Message::Mend(path.clone()));
                        }
                        if error.notices().iter().any(|notice| notice.cures().next().is_some()) {
                            button(ui, messages, "Open Host settings", Message::Dialog(Some(DialogKind::HostSettings)));
                        }
                    });
                });
            });
        });
    }
}
