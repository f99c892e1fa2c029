//! Selecting, moving, resizing and turning on the stage. A drag changes no text until it ends.

use egui::{
    Align2, Color32, CursorIcon, PointerButton, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, vec2,
};

use super::layers::Layers;
use super::marks::{self, SELECTED};
use super::motion::Motion;
use super::placing::Snapping;
use super::sheet::Sheet;
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::stage::Surface;
use crate::app::stage::frame::point;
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
pub struct Context<'a> {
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

    pub fn show(&mut self, ui: &Ui, context: &mut Context<'_>) {
        let Surface { response, frame, painter } = context.surface;
        if let Some(stock) = response.dnd_release_payload::<Stock>()
            && let Some(at) = ui.pointer_latest_pos()
        {
            context.messages.push(Message::Edit(Edit::Add(*stock, point(frame.to_panel(at).round()))));
        } else if let Some((stock, at)) = response.dnd_hover_payload::<Stock>().zip(ui.pointer_latest_pos()) {
            marks::band(painter, frame.rect(Rect::from_center_size(frame.to_panel(at).round(), stock.room().into())));
        }
        if self.drag.is_some() {
            return self.continue_drag(ui, context);
        }
        let entry_at = |at: Pos2| context.sheet.entry_at(frame.to_panel(at), CLICK_REACH / frame.points_per_mm());
        let origin = ui.input(|input| input.pointer.press_origin());
        let pick = if ui.input(|input| input.modifiers.shift) { toggle } else { select_only };
        let hovered = response.hover_pos().and_then(entry_at);
        if let Some(entry) = hovered.filter(|entry| !context.selection.contains(entry)) {
            marks::outline(
                painter,
                frame.rect(context.sheet.footprints[entry].bounds).expand(2.0),
                1.0,
                Color32::from_white_alpha(170),
            );
        }
        for &entry in context.selection.iter() {
            marks::outline(painter, frame.rect(context.sheet.footprints[entry].bounds).expand(OUTSET), 1.5, SELECTED);
        }
        let mut grip = handles(ui, context);
        if response.clicked() {
            pick(context.selection, response.interact_pointer_pos().and_then(entry_at));
        } else if let Some(origin) = origin
            && response.drag_started_by(PointerButton::Primary)
        {
            let is_on = |entry: &usize| {
                frame.rect(context.sheet.footprints[*entry].bounds).expand(CLICK_REACH).contains(origin)
            };
            let grabbed = entry_at(origin).filter(|&entry| context.sheet.entry(entry).at().is_some());
            // What lies on a selected glass is dragged alone; the gaps in a row of keys belong to the row.
            let takes_selection = match grabbed {
                Some(entry) => context.selection.contains(&entry),
                None => context.sheet.movable(context.selection).iter().any(is_on),
            };
            if !takes_selection {
                pick(context.selection, grabbed);
            }
            grip = Some(if takes_selection || grabbed.is_some() { Grip::Body } else { Grip::Band });
        }
        self.drag = grip.zip(origin).map(|(grip, origin)| Drag::start(grip, frame.to_panel(origin), context));
        if self.drag.is_some() {
            ui.request_repaint();
        }
    }

    fn continue_drag(&mut self, ui: &Ui, context: &mut Context<'_>) {
        let Surface { frame, painter, .. } = context.surface;
        let is_held = ui.input(|input| input.pointer.primary_down());
        let modifiers = ui.input(|input| input.modifiers);
        let Some(mut drag) = self.drag.take() else { return };
        let sheet = context.sheet;
        let to = ui.pointer_latest_pos().map_or(drag.from, |at| frame.to_panel(at));
        // Ctrl gives the opposite of the setting.
        let snaps = self.snaps != modifiers.command;
        let mut snapping = Snapping::of(sheet, &drag.entries, snaps.then_some(SNAP_REACH / frame.points_per_mm()));
        let entries = &drag.entries;
        let by = to - drag.from;
        let bounds = if entries.is_empty() { sheet.board() } else { sheet.bounds(entries) };
        let motion = match drag.grip {
            Grip::Body => Motion::moving(sheet, entries, by, modifiers.shift, &mut snapping),
            Grip::Handle(handle) => {
                let is_box = |&entry: &usize| {
                    matches!(sheet.entry(entry).kind(), "Glass" | "Shape") && placing::stretches(sheet.entry(entry))
                };
                let evenly = is_corner(handle) && (modifiers.shift || !entries.iter().all(is_box));
                Motion::scaling(bounds, handle, by, evenly, &mut snapping)
            }
            Grip::Turn => {
                Motion::turning(sheet.middle(entries), [drag.from, to], sheet.entry(entries[0]).rotation(), snaps)
            }
            Grip::Band => {
                let band = Rect::from_two_pos(drag.from, to);
                let inside =
                    (0..sheet.footprints.len()).filter(|&entry| band.contains_rect(sheet.footprints[entry].bounds));
                let new: Vec<usize> = inside.filter(|entry| !context.selection.contains(entry)).collect();
                marks::band(painter, frame.rect(band));
                for &entry in context.selection.iter().chain(&new) {
                    marks::outline(painter, frame.rect(sheet.footprints[entry].bounds).expand(OUTSET), 1.5, SELECTED);
                }
                if is_held {
                    self.drag = Some(drag);
                } else {
                    context.selection.extend(new);
                }
                ui.request_repaint();
                return;
            }
        };
        drag.layers.paint(motion, context.surface, context.run.sight());
        guides(context.surface, &snapping, motion, bounds, sheet.middle(&drag.entries));
        if is_held {
            self.drag = Some(drag);
        } else if drag.entries.is_empty() {
            let far = motion.apply(bounds.max);
            context.messages.push(Message::Edit(Edit::Set(Path::default().key("size"), Some(pair(far.x, far.y)))));
        } else {
            context.messages.push(Message::Edit(motion.edit(drag.entries)));
        }
    }
}

fn select_only(selection: &mut Vec<usize>, entry: Option<usize>) {
    *selection = Vec::from_iter(entry);
}

fn toggle(selection: &mut Vec<usize>, entry: Option<usize>) {
    let Some(entry) = entry else { return };
    if selection.contains(&entry) {
        selection.retain(|&other| other != entry);
    } else {
        selection.push(entry);
    }
}

fn is_corner(handle: Vec2) -> bool {
    handle.x != 0.0 && handle.y != 0.0
}

impl Drag {
    fn start(grip: Grip, from: Pos2, context: &Context<'_>) -> Drag {
        let entries = if grip == Grip::Band { Vec::new() } else { context.sheet.movable(context.selection) };
        let layers = if entries.is_empty() {
            Layers::default()
        } else {
            Layers::of(context.sheet, &entries, context.surface, context.run.sight())
        };
        Drag { grip, from, entries, layers }
    }
}

fn guides(Surface { frame, painter, .. }: &Surface, snapping: &Snapping, motion: Motion, bounds: Rect, middle: Pos2) {
    let corners = [bounds.left_top(), bounds.right_top(), bounds.right_bottom(), bounds.left_bottom()];
    let corners = corners.map(|corner| frame.to_screen(motion.apply(corner)));
    painter.add(Shape::closed_line(corners.to_vec(), Stroke::new(1.0, SELECTED)));
    let stroke = Stroke::new(1.0, marks::CONFLICT);
    let [across, down] = snapping.guides.map(|guide| guide.map(|mm| frame.to_screen(Pos2::new(mm, mm))));
    if let Some(at) = across {
        painter.vline(at.x, frame.area.y_range(), stroke);
    }
    if let Some(at) = down {
        painter.hline(frame.area.x_range(), at.y, stroke);
    }
    let below =
        frame.area.shrink2(vec2(60.0, 24.0)).clamp(Rect::from_points(&corners).center_bottom() + vec2(0.0, 8.0));
    marks::tag(painter, below, Align2::CENTER_TOP, motion.reading(bounds, middle), 13.0, Color32::WHITE);
}

/// Draws the selection's handles, or else the board's. Gives the one that is taken hold of.
fn handles(ui: &Ui, Context { surface, sheet, selection, .. }: &Context<'_>) -> Option<Grip> {
    let entries = sheet.movable(selection);
    let frame = surface.frame;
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
    let edge = Stroke::new(1.5, SELECTED);
    let mut grip = None;
    for (name, handle, cursor) in HANDLES {
        // The board's top left corner stays where it is.
        let is_fixed = is_board && handle.min_elem() < 0.0;
        if is_fixed || !(is_corner(handle) || stretches) {
            continue;
        }
        let at = rect.center() + handle * rect.size() / 2.0;
        let square = Rect::from_center_size(at, Vec2::splat(7.0));
        surface.painter.rect(square, 1.0, Color32::WHITE, edge, StrokeKind::Middle);
        if grab(format!("Resize {name}"), at, cursor) {
            grip.get_or_insert(Grip::Handle(handle));
        }
    }
    let is_round = matches!(entries[..], [entry] if sheet.entry(entry).field("rotation").is_none());
    if !is_board && !is_round {
        let has_room_above = rect.top() - TURN_STALK > frame.area.top() + OUTSET;
        let (root, way) =
            if has_room_above { (rect.center_top(), Vec2::UP) } else { (rect.center_bottom(), Vec2::DOWN) };
        let at = root + way * TURN_STALK;
        surface.painter.line_segment([root + way * 4.0, at], edge);
        surface.painter.circle(at, 4.5, Color32::WHITE, edge);
        if grab("Turn".to_owned(), at, CursorIcon::Grab) {
            grip.get_or_insert(Grip::Turn);
        }
    }
    grip
}
