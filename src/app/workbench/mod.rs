//! One frame of the window: the bars, the gallery, and the panel docked among its tools.

pub mod actions;
pub mod bars;
pub mod dock;
pub mod gallery;
pub mod layout;
mod menus;

use egui::{Rect, Ui};

use super::engine::RamBit;
use super::message::Message;
use super::style::theme;
use super::tools::editor::Notes;
use super::{App, stage, tools};
use crate::host::Host;
use dock::Dock;
use layout::Pane;

const GALLERY_WIDTH: f32 = 200.0;
const LESSON_WIDTH: f32 = 310.0;
/// The gallery gives way rather than leave less than this for the panel, or for the tools.
const LEAST_PANEL_WIDTH: f32 = 360.0;
const LEAST_TOOLS_WIDTH: f32 = 820.0;

/// What the panes need to know of each other, and what drawing them found out.
#[derive(Default)]
struct Drawn {
    is_designing: bool,
    shows_source: bool,
    on_stage: Option<RamBit>,
    in_grid: Option<RamBit>,
    stage_area: Option<Rect>,
}

impl App {
    pub(super) fn draw(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let mut drawn = Drawn {
            is_designing: self.is_designing(),
            shows_source: self.dock.shows(Pane::Source),
            ..Drawn::default()
        };
        self.inspecting = !self.presenting && self.dock.shows(Pane::Inspector);
        if !self.presenting {
            self.surroundings(ui, messages);
        }
        let room = ui.available_rect_before_wrap();
        egui::CentralPanel::default().frame(egui::Frame::NONE).show(ui, |ui| {
            if self.presenting {
                return self.pane(ui, Pane::Panel, &mut drawn, messages);
            }
            let mut dock = std::mem::replace(&mut self.dock, Dock::empty());
            let closed = dock.show(ui, |ui, pane| self.pane(ui, pane, &mut drawn, messages));
            // A tab that is behind another can be closed too.
            closed.into_iter().for_each(|tool| dock.close(tool));
            self.tools.waveform_declined |= closed == Some(Pane::Waveform);
            self.dock = dock;
        });
        if !self.presenting {
            self.error_card(drawn.stage_area.unwrap_or(room), messages);
            let (area, is_troubled) = (drawn.stage_area.unwrap_or(room), self.is_capture_troubled());
            if let Some(study) = &mut self.study {
                study.show(&self.ctx, area, &self.scene.panel, is_troubled, messages);
            }
        }
        if let Some(dialog) = &mut self.dialog {
            dialog.show(&self.ctx, &self.files, &mut self.settings, messages);
        } else if let Some(form) = &mut self.new_panel {
            form.show(&self.ctx, messages);
        }

        let walked = self.walked.and_then(|output| stage::ram_bit(self.run.board(), output));
        let hovered = drawn.on_stage.or(drawn.in_grid).or(walked).filter(|_| self.inspecting);
        if std::mem::replace(&mut self.tools.inspector.hovered, hovered) != hovered {
            self.tools.inspector.chip = drawn.on_stage.map_or(self.tools.inspector.chip, |bit| bit.chip);
            self.ctx.request_repaint();
        }
    }

    fn surroundings(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let frame = theme::padded(ui);
        egui::Panel::top("toolbar").frame(frame).show(ui, |ui| self.toolbar(ui, messages));
        if self.settings.timeline {
            let slim = frame.inner_margin(egui::Margin::symmetric(10, 3));
            egui::Panel::bottom("timeline").frame(slim).show(ui, |ui| tools::timeline::show(ui, &self.run, messages));
        }
        if let Some(lesson) = self.study.as_mut().and_then(|study| study.lesson.as_mut()) {
            let panel =
                egui::Panel::right("lesson").frame(frame.inner_margin(10)).resizable(false).exact_size(LESSON_WIDTH);
            panel.show(ui, |ui| lesson.show(ui, self.run.moment(), messages));
        }
        let rest = ui.available_width() - GALLERY_WIDTH;
        let has_room = !self.is_designing()
            && rest * self.dock.panel_share() >= LEAST_PANEL_WIDTH
            && (rest >= LEAST_TOOLS_WIDTH || self.dock.open_tools().is_empty());
        self.gallery.is_shown = self.settings.gallery && (has_room || self.gallery.is_insisted_on);
        if self.gallery.is_shown {
            let panel =
                egui::Panel::left("gallery").frame(frame.inner_margin(6)).resizable(false).exact_size(GALLERY_WIDTH);
            panel.show(ui, |ui| self.gallery.show(ui, &self.scene.panel, &self.settings.panels, messages));
        }
        egui::Panel::bottom("strip").frame(frame).show(ui, |ui| self.strip(ui, messages));
    }

    fn pane(&mut self, ui: &mut Ui, pane: Pane, drawn: &mut Drawn, messages: &mut Vec<Message>) {
        let (tools, run) = (&mut self.tools, &self.run);
        let margin = if pane == Pane::Panel { egui::Vec2::ZERO } else { egui::vec2(8.0, 5.0) };
        let ui =
            &mut ui.new_child(egui::UiBuilder::new().id_salt(pane.title()).max_rect(ui.max_rect().shrink2(margin)));
        if ui.max_rect().size().min_elem() < 30.0 {
            return;
        }
        match pane {
            Pane::Panel => {
                let mode = stage::Mode {
                    inspecting: self.inspecting,
                    presenting: self.presenting,
                    grid: self.settings.grid,
                    highlight: tools.inspector.hovered,
                };
                drawn.stage_area = Some(ui.max_rect());
                ui.painter().rect_filled(ui.max_rect(), 0.0, theme::color32(self.settings.surround.color()));
                if drawn.is_designing {
                    self.designer.on_stage(ui, &mut self.stage, (&self.scene, run), self.settings.grid, messages);
                } else {
                    drawn.on_stage = self.stage.show(ui, &self.scene, run, &mode, messages);
                }
            }
            Pane::Inspector => drawn.in_grid = tools.inspector.show(ui, run, messages),
            Pane::Design => self.designer.pane(ui, &self.scene, &self.files, drawn.shows_source, messages),
            Pane::Script => {
                let notes = Notes::of(&self.files.script, self.error.as_ref(), None);
                tools.editor.show(ui, &mut self.files.script, run, &notes, messages);
            }
            Pane::Source => {
                let mut notes = Notes::of(&self.files.design, self.file_error.as_ref(), Some(&self.scene.panel));
                if self.files.design.text == self.scene.panel.source.text {
                    notes.selected = self.designer.spans(&self.scene);
                }
                tools.source.show(ui, &mut self.files.design, run, &notes, messages);
            }
            Pane::BusLog => tools.bus_log.show(ui, run, self.settings.fold_repeats, messages),
            Pane::Waveform => tools.waveform.show(ui, run, messages),
            Pane::Messages => {
                let serial_line = matches!(self.files.host, Host::Program(_)).then_some(&mut tools.serial_line);
                let errors = [self.file_error.as_ref(), self.error.as_ref().filter(|_| self.files.awaited.is_some())];
                tools::messages::show(ui, run, errors.into_iter().flatten().collect(), serial_line, messages);
            }
        }
    }
}
