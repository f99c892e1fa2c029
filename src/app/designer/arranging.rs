//! Selecting, moving, resizing and turning on the stage. A drag changes no text until it ends.

use egui::{
    Align2, Color32, CursorIcon, PointerButton, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, vec2,
};

use super::layers::Layers;
use super::marks::{self, SELECTED};
use super::motion::Motion;
use super::placing::Magnets;
use super::sheet::Sheet;
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::stage::Surface;
use crate::app::stage::frame::{Frame, point};
use crate::app::style::theme::describe;
use crate::design::edit::syntax::{Path, pair};
use crate::design::edit::{Edit, Stock, placing};

/// These are points on screen.
const SNAP_REACH: f32 = 5.0;
const CLICK_REACH: f32 = 3.0;
const OUTSET: f32 = 5.0;
const TURN_STALK: f32 = 20.0;
const HANDLES: [(&str, Vec2, CursorIcon); 8] = [
    ("top left", vec2(-1.0, -1.0), CursorIcon::ResizeNwSe),
    ("top right", vec2(1.0, -1.0), CursorIcon::ResizeNeSw),
    ("bottom left", vec2(-1.0, 1.0), CursorIcon::ResizeNeSw),
    ("bottom right", vec2(1.0, 1.0), CursorIcon::ResizeNwSe),
    ("left", vec2(-1.0, 0.0), CursorIcon::ResizeHorizontal),
    ("right", vec2(1.0, 0.0), CursorIcon::ResizeHorizontal),
    ("top", vec2(0.0, -1.0), CursorIcon::ResizeVertical),
    ("bottom", vec2(0.0, 1.0), CursorIcon::ResizeVertical),
];

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    Body,
    /// From the middle to a side or a corner.
    Handle(Vec2),
    Turn,
    Band,
}

struct Drag {
    grip: Grip,
    from: Pos2,
    /// With none, a handle is the board's.
    entries: Vec<usize>,
    layers: Layers,
}

pub struct Arranging {
    pub snaps: bool,
    drag: Option<Drag>,
}

impl Default for Arranging {
    fn default() -> Arranging {
        Arranging { snaps: true, drag: None }
    }
}

/// What the tool works on.
pub struct Bench<'a> {
    pub surface: &'a Surface,
    pub sheet: &'a Sheet,
    pub run: &'a Run,
    pub selection: &'a mut Vec<usize>,
    pub messages: &'a mut Vec<Message>,
}

impl Arranging {
    /// Says whether there was one.
    pub fn cancel_drag(&mut self) -> bool {
        self.drag.take().is_some()
    }

    /// While it is, [`Arranging::show`] paints the panel.
    pub fn is_lifting(&self) -> bool {
        self.drag.as_ref().is_some_and(|drag| drag.layers.are_drawn())
    }

    pub fn show(&mut self, ui: &Ui, bench: &mut Bench<'_>) {
        let Surface { response, frame, painter } = bench.surface;
        if let Some(stock) = response.dnd_release_payload::<Stock>()
            && let Some(at) = ui.pointer_latest_pos()
        {
            bench.messages.push(Message::Edit(Edit::Add(*stock, point(frame.to_panel(at).round()))));
        } else if let Some((stock, at)) = response.dnd_hover_payload::<Stock>().zip(ui.pointer_latest_pos()) {
            marks::band(painter, frame.rect(Rect::from_center_size(frame.to_panel(at).round(), stock.room().into())));
        }
        if self.drag.is_some() {
            return self.go_on(ui, bench);
        }
        let thing_at = |at: Pos2| bench.sheet.thing_at(frame.to_panel(at), CLICK_REACH / frame.points_per_mm());
        let (origin, adds) = ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let hovered = response.hover_pos().and_then(thing_at);
        if let Some(thing) = hovered.filter(|thing| !bench.selection.contains(thing)) {
            marks::outline(
                painter,
                frame.rect(bench.sheet.things[thing].bounds).expand(2.0),
                1.0,
                Color32::from_white_alpha(170),
            );
        }
        for &entry in bench.selection.iter() {
            marks::outline(painter, frame.rect(bench.sheet.things[entry].bounds).expand(OUTSET), 1.5, SELECTED);
        }
        let mut grip = handles(ui, bench);
        if response.clicked() {
            select(bench.selection, response.interact_pointer_pos().and_then(thing_at), adds);
        } else if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary)) {
            let is_on =
                |entry: &usize| frame.rect(bench.sheet.things[*entry].bounds).expand(CLICK_REACH).contains(origin);
            let grabbed = thing_at(origin).filter(|&entry| bench.sheet.entry(entry).at().is_some());
            // What lies on a selected glass is dragged alone; the gaps in a row of keys belong to the row.
            let takes_selection = grabbed.map_or(bench.sheet.movable(bench.selection).iter().any(is_on), |entry| {
                bench.selection.contains(&entry)
            });
            if !takes_selection {
                select(bench.selection, grabbed, adds);
            }
            grip = Some(if takes_selection || grabbed.is_some() { Grip::Body } else { Grip::Band });
        }
        self.drag = grip.zip(origin).map(|(grip, origin)| Drag::start(grip, frame.to_panel(origin), bench));
        if self.drag.is_some() {
            ui.request_repaint();
        }
    }

    fn go_on(&mut self, ui: &Ui, bench: &mut Bench<'_>) {
        let Surface { frame, painter, .. } = bench.surface;
        let (is_held, modifiers) = ui.input(|input| (input.pointer.primary_down(), input.modifiers));
        let Some(mut drag) = self.drag.take() else { return };
        let (sheet, to) = (bench.sheet, ui.pointer_latest_pos().map_or(drag.from, |at| frame.to_panel(at)));
        let snaps = self.snaps != modifiers.command;
        let mut magnets = Magnets::of(sheet, &drag.entries, snaps.then_some(SNAP_REACH / frame.points_per_mm()));
        let (entries, by) = (&drag.entries, to - drag.from);
        let bounds = if entries.is_empty() { sheet.board() } else { sheet.bounds(entries) };
        let motion = match drag.grip {
            Grip::Body => Motion::moving(sheet, entries, by, modifiers.shift, &mut magnets),
            Grip::Handle(handle) => {
                let is_box = |&entry: &usize| {
                    matches!(sheet.entry(entry).kind(), "Glass" | "Shape") && placing::stretches(sheet.entry(entry))
                };
                let evenly = handle.x * handle.y != 0.0 && (modifiers.shift || !entries.iter().all(is_box));
                Motion::scaling(bounds, handle, by, evenly, &mut magnets)
            }
            Grip::Turn => {
                Motion::turning(sheet.middle(entries), [drag.from, to], sheet.entry(entries[0]).rotation(), snaps)
            }
            Grip::Band => {
                let band = Rect::from_two_pos(drag.from, to);
                let inside = (0..sheet.things.len()).filter(|&entry| band.contains_rect(sheet.things[entry].bounds));
                let new: Vec<usize> = inside.filter(|entry| !bench.selection.contains(entry)).collect();
                marks::band(painter, frame.rect(band));
                for &entry in bench.selection.iter().chain(&new) {
                    marks::outline(painter, frame.rect(sheet.things[entry].bounds).expand(OUTSET), 1.5, SELECTED);
                }
                bench.selection.extend(new.into_iter().filter(|_| !is_held));
                self.drag = Some(drag).filter(|_| is_held);
                return ui.request_repaint();
            }
        };
        drag.layers.paint(motion, bench.surface, bench.run.sight());
        guides(bench.surface, &magnets, motion, bounds, sheet.middle(&drag.entries));
        if is_held {
            self.drag = Some(drag);
        } else if drag.entries.is_empty() {
            let far = motion.apply(bounds.max);
            bench.messages.push(Message::Edit(Edit::Set(Path::default().key("size"), Some(pair(far.x, far.y)))));
        } else {
            bench.messages.push(Message::Edit(motion.edit(drag.entries)));
        }
    }
}

fn select(selection: &mut Vec<usize>, entry: Option<usize>, adds: bool) {
    let was_selected = entry.is_some_and(|entry| selection.contains(&entry));
    selection.retain(|&other| adds && Some(other) != entry);
    selection.extend(entry.filter(|_| !(adds && was_selected)));
}

impl Drag {
    fn start(grip: Grip, from: Pos2, bench: &Bench<'_>) -> Drag {
        let entries = if grip == Grip::Band { Vec::new() } else { bench.sheet.movable(bench.selection) };
        let layers = (!entries.is_empty()).then(|| Layers::of(bench.sheet, &entries, bench.surface, bench.run.sight()));
        Drag { grip, from, entries, layers: layers.unwrap_or_default() }
    }
}

fn guides(Surface { frame, painter, .. }: &Surface, magnets: &Magnets, motion: Motion, bounds: Rect, middle: Pos2) {
    let corners = [bounds.left_top(), bounds.right_top(), bounds.right_bottom(), bounds.left_bottom()];
    let corners = corners.map(|corner| frame.to_screen(motion.apply(corner)));
    painter.add(Shape::closed_line(corners.to_vec(), Stroke::new(1.0, SELECTED)));
    let stroke = Stroke::new(1.0, marks::CONFLICT);
    let [across, down] = magnets.guides.map(|guide| guide.map(|mm| frame.to_screen(Pos2::new(mm, mm))));
    across.into_iter().for_each(|at| _ = painter.vline(at.x, frame.area.y_range(), stroke));
    down.into_iter().for_each(|at| _ = painter.hline(frame.area.x_range(), at.y, stroke));
    let below =
        frame.area.shrink2(vec2(60.0, 24.0)).clamp(Rect::from_points(&corners).center_bottom() + vec2(0.0, 8.0));
    marks::tag(painter, below, Align2::CENTER_TOP, motion.reading(bounds, middle), 13.0, Color32::WHITE);
}

/// Draws the selection's handles, or else the board's. Gives the one that is taken hold of.
fn handles(ui: &Ui, Bench { surface, sheet, selection, .. }: &Bench<'_>) -> Option<Grip> {
    let (entries, frame): (Vec<usize>, Frame) = (sheet.movable(selection), surface.frame);
    let is_board = selection.is_empty() && sheet.panel.face.artwork.is_none();
    if entries.is_empty() && !is_board {
        return None;
    }
    let rect = frame.rect(if is_board { sheet.board() } else { sheet.bounds(&entries) }).expand(OUTSET);
    let stretches = entries.iter().all(|&entry| placing::stretches(sheet.entry(entry)));
    let grab = |name: String, at: Pos2, cursor: CursorIcon| {
        let area = Rect::from_center_size(at, Vec2::splat(12.0)).intersect(frame.area);
        let response = ui.interact(area, ui.scope_id().with(&name), Sense::DRAG).on_hover_cursor(cursor);
        describe(&response, Role::Button, false, || name.clone());
        response.drag_started_by(PointerButton::Primary)
    };
    let (mut grip, edge) = (None, Stroke::new(1.5, SELECTED));
    for (name, handle, cursor) in HANDLES {
        let (at, is_corner) = (rect.center() + handle * rect.size() / 2.0, handle.x * handle.y != 0.0);
        if (is_corner || stretches) && !(is_board && handle.min_elem() < 0.0) {
            surface.painter.rect(
                Rect::from_center_size(at, Vec2::splat(7.0)),
                1.0,
                Color32::WHITE,
                edge,
                StrokeKind::Middle,
            );
            grip = grip.or(grab(format!("Resize {name}"), at, cursor).then_some(Grip::Handle(handle)));
        }
    }
    if !is_board {
        let (root, way) = match rect.top() - TURN_STALK > frame.area.top() + OUTSET {
            true => (rect.center_top(), Vec2::UP),
            false => (rect.center_bottom(), Vec2::DOWN),
        };
        let at = root + way * TURN_STALK;
        surface.painter.line_segment([root + way * 4.0, at], edge);
        surface.painter.circle(at, 4.5, Color32::WHITE, edge);
        grip = grip.or(grab("Turn".to_owned(), at, CursorIcon::Grab).then_some(Grip::Turn));
    }
    grip
}
