//! The panel in the middle of the window: its keys, its segments, zoom and pan.

pub mod canvas;
pub mod frame;

use egui::emath::GuiRounding;
use egui::{
    Color32, CursorIcon, PointerButton, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use super::engine::RamBit;
use super::message::Message;
use super::run::Run;
use super::style::theme::ACCENT;
use crate::chips::KeyPlace;
use crate::engine::Board;
use crate::panel::{Panel, Size};
use crate::render::Scene;
use crate::render::raster::View;
use crate::wiring::{KeyWire, Output};
use canvas::Canvas;
use frame::{Frame, around, extent, grid, point};

const ZOOM: std::ops::RangeInclusive<f32> = 0.5..=24.0;

pub struct Stage {
    pub canvas: Canvas,
    zoom: f32,
    /// How far the panel's centre is from the middle, as a share of the panel's size.
    pan: Vec2,
    pub held: Vec<bool>,
    pub latched: Vec<bool>,
    /// How the last frame lay on screen.
    pub frame: Option<Frame>,
}

/// What the rest of the window wants of the stage.
pub struct Mode {
    /// Clicks on segments toggle them.
    pub inspecting: bool,
    pub presenting: bool,
    pub grid: bool,
    pub highlight: Option<RamBit>,
}

/// The stage in one frame, with nothing painted on it yet.
pub struct Surface {
    pub response: Response,
    pub frame: Frame,
    pub painter: egui::Painter,
}

/// The RAM bit behind an output, in the mode that its chip is in or else the panel's.
pub fn ram_bit(board: &Board, output: Output) -> Option<RamBit> {
    let chip = board.chip(output.chip);
    let (address, bit) = chip
        .fitting
        .model
        .locate(output.cell, chip.core.mode().commons)
        .or_else(|| chip.fitting.locate(output.cell))?;
    Some(RamBit { chip: output.chip, address, bit })
}

impl Stage {
    pub fn new(keys: usize) -> Stage {
        Stage {
            canvas: Canvas::default(),
            zoom: 1.0,
            pan: Vec2::ZERO,
            held: vec![false; keys],
            latched: vec![false; keys],
            frame: None,
        }
    }

    /// For an edited panel: the same view of it, with nothing held.
    pub fn refitted(&self, keys: usize) -> Stage {
        Stage { zoom: self.zoom, pan: self.pan, ..Stage::new(keys) }
    }

    pub fn zoom_by(&mut self, factor: f32) {
        self.zoom = (self.zoom * factor).clamp(*ZOOM.start(), *ZOOM.end());
    }

    /// By a share of what is in view.
    pub fn pan_by(&mut self, share: Vec2) {
        self.pan = (self.pan + share / self.zoom).clamp(Vec2::splat(-0.5), Vec2::splat(0.5));
    }

    pub fn fit(&mut self) {
        (self.zoom, self.pan) = (1.0, Vec2::ZERO);
    }

    /// Where a segment is on screen.
    pub fn segment_rect(&self, scene: &Scene, segment: usize) -> Option<Rect> {
        Some(self.frame?.rect(extent(scene.segment_bounds(segment)?)))
    }

    fn frame(&self, ui: &Ui, area: Rect, size: Size) -> Frame {
        let longest_px = ui.input(|input| input.max_texture_side) as f32;
        let pixels = area.size() * ui.pixels_per_point().min(longest_px / area.size().max_elem());
        let px_per_mm = View::fit(size, pixels.x as u32, pixels.y as u32).px_per_mm * self.zoom;
        let origin = pixels / 2.0 + (self.pan - Vec2::splat(0.5)) * vec2(size.width, size.height) * px_per_mm;
        Frame {
            area,
            view: View {
                width_px: pixels.x.round() as u32,
                height_px: pixels.y.round() as u32,
                px_per_mm,
                origin_px: origin.into(),
            },
        }
    }

    /// Takes its room, and zooms and pans. Where the primary button has other work, only the others pan.
    pub fn surface(&mut self, ui: &mut Ui, scene: &Scene, run: &Run, primary_pans: bool) -> Option<Surface> {
        let area = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        if area.size().min_elem() < 8.0 {
            return None;
        }
        let response = ui.allocate_rect(area, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Image, true, format!("Panel {}: {}", scene.panel.name, run.board().to_text()))
        });
        self.navigate(
            ui,
            &response,
            scene.panel.face.size,
            primary_pans || !response.dragged_by(PointerButton::Primary),
        );
        let frame = *self.frame.insert(self.frame(ui, area, scene.panel.face.size));
        Some(Surface { response, frame, painter: ui.painter_at(area) })
    }

    /// Gives the RAM bit behind the segment under the pointer.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        run: &Run,
        mode: &Mode,
        messages: &mut Vec<Message>,
    ) -> Option<RamBit> {
        let Surface { response, frame, painter } = self.surface(ui, scene, run, true)?;
        self.canvas.paint(&painter, frame, scene, run.sight(), run.is_moving());
        if mode.grid && !mode.presenting {
            grid(
                &painter,
                frame,
                scene.panel.face.size,
                response.contains_pointer().then(|| ui.pointer_latest_pos()).flatten(),
            );
        }
        for (index, key) in scene.panel.keys.iter().enumerate() {
            self.key(
                ui,
                &painter,
                frame.rect(around(key.at, key.size.turned(key.rotation_degrees))),
                (&scene.panel, index),
                mode,
                messages,
            );
        }
        if mode.presenting {
            return None;
        }

        let segment = response
            .hover_pos()
            .filter(|_| !response.dragged())
            .and_then(|position| scene.segment_at(point(frame.to_panel(position))));
        let bits = |segment: usize| {
            scene.panel.outputs_of(&scene.panel.segments[segment]).filter_map(|output| ram_bit(run.board(), output))
        };
        // Shift reaches a dot's second colour.
        let hovered = segment.and_then(|segment| {
            if ui.input(|input| input.modifiers.shift) { bits(segment).last() } else { bits(segment).next() }
        });
        if let Some(wanted) = hovered.or(mode.highlight).filter(|_| mode.inspecting) {
            let lit_by_it = (0..scene.panel.segments.len()).filter(|&segment| bits(segment).any(|bit| bit == wanted));
            for rect in lit_by_it.filter_map(|segment| self.segment_rect(scene, segment)) {
                painter.rect_stroke(rect.expand(2.0), 3.0, Stroke::new(2.0, ACCENT), StrokeKind::Outside);
            }
        }
        if let Some((segment, bit)) = segment.zip(hovered) {
            if response.clicked() && mode.inspecting {
                messages.push(Message::Toggle(bit));
            } else if response.secondary_clicked() {
                messages.push(Message::FindChange(bit));
            }
            response.on_hover_ui_at_pointer(|ui| describe_segment(ui, scene, run.board(), segment, mode.inspecting));
        } else if let Some(text) = segment.and_then(|segment| describe_lamp(&scene.panel, segment)) {
            response.on_hover_text_at_pointer(text);
        } else if response.double_clicked() {
            messages.push(Message::Fit);
        }
        hovered
    }

    fn navigate(&mut self, ui: &Ui, response: &Response, size: Size, pans: bool) {
        let Some(frame) = self.frame else { return };
        let extent = vec2(size.width, size.height) * frame.points_per_mm();
        if pans {
            self.pan_by(response.drag_delta() / extent * self.zoom);
        }
        let (pinch, scroll) = ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta.y));
        if let Some(pointer) = ui.pointer_latest_pos().filter(|_| response.contains_pointer()) {
            // The point under the pointer stays there.
            let before = self.zoom;
            self.zoom_by(pinch * (scroll / 300.0).exp());
            self.pan_by((pointer - frame.area.center()) / extent * (before / self.zoom - 1.0) * self.zoom);
        }
    }

    fn key(
        &self,
        ui: &Ui,
        painter: &egui::Painter,
        rect: Rect,
        (panel, index): (&Panel, usize),
        mode: &Mode,
        messages: &mut Vec<Message>,
    ) {
        let key = &panel.keys[index];
        let response = ui.interact(
            rect.intersect(painter.clip_rect()),
            ui.scope_id().with(("key", index)),
            Sense::click_and_drag(),
        );
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, true, self.latched[index], format!("Key {}", key.id)));
        let shortcut = key.shortcut.as_deref().and_then(egui::Key::from_name).filter(|_| !ui.text_edit_focused());
        let keyboard = [
            shortcut,
            response.has_focus().then_some(egui::Key::Space),
            response.has_focus().then_some(egui::Key::Enter),
        ];
        let (modifiers, primary) =
            ui.input(|input| (input.modifiers, input.pointer.button_down(PointerButton::Primary)));
        let (typed, kept) = ui.input(|input| {
            let is_its = |pressed: &egui::Key| keyboard.contains(&Some(*pressed)) && !modifiers.command && !modifiers.alt;
            // With Shift, a digit's key arrives as another character, so its place on the keyboard counts too.
            let typed = input.events.iter().filter(|event| {
                matches!(event, egui::Event::Key { key, physical_key, pressed: true, repeat: false, modifiers } if is_its(key) || (modifiers.shift && physical_key.as_ref().is_some_and(is_its)))
            });
            (typed.count(), input.keys_down.iter().any(is_its))
        });
        let is_on_it = |event: &&egui::Event| matches!(event, egui::Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. } if rect.contains(*pos));
        let is_reached = response.clicked() || response.is_pointer_button_down_on();
        let presses = typed + ui.input(|input| input.events.iter().filter(is_on_it).count()) * usize::from(is_reached);
        let tapped = typed > 0 || (response.clicked() && !kept);
        let held = !modifiers.shift && (kept || (primary && response.is_pointer_button_down_on()));
        if response.secondary_clicked() || (tapped && (modifiers.shift || self.latched[index])) {
            messages.push(Message::Latch(index));
        } else if !modifiers.shift || self.held[index] {
            // A slow frame of the window may hold several presses.
            let presses = presses.max(usize::from(tapped && !held && !self.held[index]));
            messages.extend((0..presses).flat_map(|_| [Message::Key(index, false), Message::Key(index, true)]));
            messages.extend((presses > 0 || held != self.held[index]).then_some(Message::Key(index, held)));
        }

        if response.has_focus() {
            painter.rect_stroke(
                rect.expand(3.0),
                5.0,
                Stroke::new(2.0, ui.visuals().strong_text_color()),
                StrokeKind::Outside,
            );
        }
        if self.latched[index] {
            painter.circle(rect.right_top(), 5.0, ACCENT, Stroke::new(1.5, Color32::BLACK));
        }
        let response = response.on_hover_cursor(CursorIcon::PointingHand);
        if !mode.presenting {
            response.on_hover_ui(|ui| {
                ui.strong(&key.id);
                ui.label(match key.wire {
                    KeyWire::Matrix(chip, switch) => match panel.circuit.chips[chip].fitting.model.key_place(switch) {
                        Some(KeyPlace::Bit { byte, bit }) => {
                            format!("{switch}: key byte {byte}, bit {bit}, both counted from 0")
                        }
                        Some(KeyPlace::Code(code)) => format!("{switch}: key code {code:#04X}"),
                        None => switch.to_string(),
                    },
                    KeyWire::Line(line) => format!("Pulls the line {} low", panel.circuit.lines[line].name),
                });
                let shortcut =
                    key.shortcut.as_ref().map_or(String::new(), |shortcut| format!("Shortcut: {shortcut}. "));
                ui.weak(format!("{shortcut}Right-click or Shift-click to latch."));
            });
        }
    }
}

/// For a lamp on one of the host's own lines.
fn describe_lamp(panel: &Panel, segment: usize) -> Option<String> {
    let (element, slot) = (&panel.elements[panel.segments[segment].element], panel.segments[segment].slots.start);
    let line = &panel.circuit.lines[element.line(slot)?];
    Some(format!("{}: lit while the line {} is driven high", element.slot_name(slot), line.name))
}

fn describe_segment(ui: &mut Ui, scene: &Scene, board: &Board, segment: usize, inspecting: bool) {
    let (panel, segment) = (&scene.panel, &scene.panel.segments[segment]);
    let element = &panel.elements[segment.element];
    for (slot, output) in segment.slots.clone().filter_map(|slot| Some((slot, element.wires[slot]?))) {
        ui.strong(element.slot_name(slot));
        let place = ram_bit(board, output)
            .map_or(String::new(), |bit| format!(": address {:#04X}, bit {}", bit.address, bit.bit));
        ui.label(format!("{}{place}", panel.circuit.output_name(output)));
    }
    ui.weak(if inspecting {
        "Click to toggle. Right-click for the write that changed it."
    } else {
        "Right-click for the write that changed it."
    });
}
