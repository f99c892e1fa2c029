//! One frame of the window.

use egui::{Rect, Ui, Vec2, vec2};

use super::cures::Cures;
use super::dock::Dock;
use super::layout::Pane;
use crate::app::engine::RamBit;
use crate::app::message::Message;
use crate::app::style::theme;
use crate::app::tools::editor::Notes;
use crate::app::{App, stage, tools};
use crate::host::Host;

const GALLERY_WIDTH: f32 = 200.0;
const LEARNER_WIDTH: f32 = 310.0;
/// The gallery gives way rather than leave less than this for the panel, or for the tools.
const LEAST_PANEL_WIDTH: f32 = 360.0;
const LEAST_TOOLS_WIDTH: f32 = 820.0;
const TOOL_MARGIN: Vec2 = vec2(8.0, 5.0);
/// A pane that is narrower or lower stays empty.
const LEAST_PANE_SIDE: f32 = 30.0;

/// What the panes pass to each other within a frame.
#[derive(Default)]
struct Panes {
    // The dock cannot be asked these while it is being drawn.
    is_designing: bool,
    is_inspecting: bool,
    shows_source: bool,

    hovered_on_stage: Option<RamBit>,
    hovered_in_inspector: Option<RamBit>,
    stage_area: Option<Rect>,
}

impl App {
    pub fn draw(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let mut panes = Panes {
            is_designing: self.is_designing(),
            is_inspecting: self.workbench.shows(Pane::Inspector),
            shows_source: self.workbench.dock.shows(Pane::Source),
            ..Panes::default()
        };
        let centre = egui::CentralPanel::default().frame(egui::Frame::NONE);
        if self.workbench.is_presenting {
            centre.show(ui, |ui| self.pane(ui, Pane::Panel, &mut panes, messages));
        } else {
            self.bars_and_sides(ui, messages);
            let room = ui.available_rect_before_wrap();
            centre.show(ui, |ui| self.docked_panes(ui, &mut panes, messages));
            let area = panes.stage_area.unwrap_or(room);
            self.error_card(area, messages);
            if let Some(analysis) = &mut self.analysis {
                analysis.show(&self.ctx, area, &self.run, messages);
            }
        }
        if let Some(dialog) = &mut self.workbench.dialog {
            dialog.show(&self.ctx, &self.files, &mut self.settings, messages);
        } else if let Some(form) = &mut self.workbench.new_panel {
            form.show(&self.ctx, messages);
        }
        self.follow_hovered_bit(&panes);
    }

    /// The stage and the inspector mark the same bit, whichever of them the pointer is on.
    fn follow_hovered_bit(&mut self, panes: &Panes) {
        let hovered = if panes.is_inspecting {
            let lit_alone = self.run.lone_output.and_then(|output| stage::ram_bit(self.run.board(), output));
            panes.hovered_on_stage.or(panes.hovered_in_inspector).or(lit_alone)
        } else {
            None
        };
        let inspector = &mut self.tools.inspector;
        if inspector.hovered != hovered {
            inspector.hovered = hovered;
            if let Some(bit) = panes.hovered_on_stage {
                inspector.chip = bit.chip;
            }
            self.ctx.request_repaint();
        }
    }

    fn bars_and_sides(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let frame = theme::padded(ui);
        egui::Panel::top("toolbar").frame(frame).show(ui, |ui| self.toolbar(ui, messages));
        if self.settings.timeline {
            let slim = frame.inner_margin(egui::Margin::symmetric(10, 3));
            egui::Panel::bottom("timeline").frame(slim).show(ui, |ui| tools::timeline::show(ui, &self.run, messages));
        }
        if let Some(learner) = self.analysis.as_mut().and_then(|analysis| analysis.learner.as_mut()) {
            let side =
                egui::Panel::right("learner").frame(frame.inner_margin(10)).resizable(false).exact_size(LEARNER_WIDTH);
            side.show(ui, |ui| learner.show(ui, self.run.moment(), messages));
        }
        let has_room = self.has_room_for_gallery(ui.available_width());
        let gallery = &mut self.workbench.gallery;
        gallery.is_shown = self.settings.gallery && (has_room || gallery.is_forced);
        if gallery.is_shown {
            let side =
                egui::Panel::left("gallery").frame(frame.inner_margin(6)).resizable(false).exact_size(GALLERY_WIDTH);
            side.show(ui, |ui| gallery.show(ui, &self.scene.panel, &self.settings.panels, messages));
        }
        egui::Panel::bottom("strip").frame(frame).show(ui, |ui| self.strip(ui, messages));
    }

    fn has_room_for_gallery(&self, width: f32) -> bool {
        let dock = &self.workbench.dock;
        let rest = width - GALLERY_WIDTH;
        let panel_fits = rest * dock.panel_share() >= LEAST_PANEL_WIDTH;
        let tools_fit = rest >= LEAST_TOOLS_WIDTH || dock.open_tools().is_empty();
        !self.is_designing() && panel_fits && tools_fit
    }

    fn docked_panes(&mut self, ui: &mut Ui, panes: &mut Panes, messages: &mut Vec<Message>) {
        let mut dock = std::mem::replace(&mut self.workbench.dock, Dock::empty());
        let closed = dock.show(ui, |ui, pane| self.pane(ui, pane, panes, messages));
        self.workbench.dock = dock;
        if let Some(tool) = closed {
            self.close_tool(tool);
        }
    }

    fn pane(&mut self, ui: &mut Ui, pane: Pane, panes: &mut Panes, messages: &mut Vec<Message>) {
        let margin = if pane == Pane::Panel { Vec2::ZERO } else { TOOL_MARGIN };
        let ui =
            &mut ui.new_child(egui::UiBuilder::new().id_salt(pane.title()).max_rect(ui.max_rect().shrink2(margin)));
        if ui.max_rect().size().min_elem() < LEAST_PANE_SIDE {
            return;
        }
        match pane {
            Pane::Panel => self.panel_pane(ui, panes, messages),
            Pane::Inspector => panes.hovered_in_inspector = self.tools.inspector.show(ui, &self.run, messages),
            Pane::Design => self.designer.pane(ui, &self.scene, &self.files, panes.shows_source, messages),
            Pane::Script => {
                let notes = Notes::of(&self.files.script, self.failures.shown(), None);
                self.tools.editor.show(ui, &mut self.files.script, &self.run, &notes, messages);
            }
            Pane::Source => {
                let mut notes = Notes::of(&self.files.design, self.failures.of_files(), Some(&self.scene.panel));
                if self.files.design.text == self.scene.panel.source.text {
                    notes.selected = self.designer.spans(&self.scene);
                }
                self.tools.source.show(ui, &mut self.files.design, &self.run, &notes, messages);
            }
            Pane::BusLog => self.tools.bus_log.show(ui, &self.run, self.settings.fold_repeats, messages),
            Pane::Waveform => self.tools.waveform.show(ui, &self.run, messages),
            Pane::Keys => {
                let options = &self.host_settings.options;
                let view =
                    tools::keys::View { run: &self.run, tester: &self.tester, options, clicks: self.settings.clicks };
                view.show(ui, messages);
            }
            Pane::Messages => self.messages_pane(ui, messages),
        }
    }

    fn panel_pane(&mut self, ui: &mut Ui, panes: &mut Panes, messages: &mut Vec<Message>) {
        panes.stage_area = Some(ui.max_rect());
        ui.painter().rect_filled(ui.max_rect(), 0.0, theme::color32(self.settings.surround.color()));
        if panes.is_designing {
            self.designer.on_stage(ui, &mut self.stage, (&self.scene, &self.run), self.settings.grid, messages);
        } else {
            let mode = stage::Mode {
                inspecting: panes.is_inspecting,
                presenting: self.workbench.is_presenting,
                grid: self.settings.grid,
                highlight: self.tools.inspector.hovered,
                clock: &self.input_clock,
            };
            panes.hovered_on_stage = self.stage.show(ui, &self.scene, &self.run, &mode, messages);
        }
    }

    fn messages_pane(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let mut file_errors = Vec::from_iter(self.failures.of_files());
        if self.files.awaited.is_some() {
            file_errors.extend(self.failures.shown());
        }
        let serial_line = matches!(self.files.host, Host::Program(_)).then_some(&mut self.tools.serial_line);
        let cures = Cures { host: &self.files.host, options: &self.host_settings.options };
        tools::messages::View { run: &self.run, file_errors, cures }.show(ui, serial_line, messages);
    }
}
