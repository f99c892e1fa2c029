//! The Artwork tool: picking shapes of the drawing, named or not, to make elements of them.

use std::collections::HashSet;

use egui::{Align2, Color32, CursorIcon, Label, PointerButton, Pos2, Rect, Ui};

use super::marks::{self, SELECTED};
use super::pieces::Piece;
use super::sheet::{Sheet, Target};
use crate::app::message::{Message, Purpose};
use crate::app::stage::Surface;
use crate::app::style::theme::KEY_INK;
use crate::app::workbench::bars::{button, button_if};
use crate::design::edit::{Edit, Role, Slot, font_for};
use crate::error::counted;
use crate::wiring::Kind;

/// These are points on screen.
const CLICK_REACH: f32 = 4.0;
const LEAST_NUMBERED: f32 = 22.0;
const ROLES: [(Role, &str, &str); 5] = [
    (Role::Digits, "Make digits", "Their segments are recognised by where they lie"),
    (
        Role::Digit,
        "Make a digit in this order",
        "For one that is not recognised: click its segments from a on, and then its point",
    ),
    (Role::Lamp, "Make a lamp", "The shapes light together, from one output"),
    (Role::Bar, "Make a bar graph", "Each shape has an output, in the order in which you picked them"),
    (Role::Key, "Make a key", "The shapes stay as drawn, and can be pressed"),
];

#[derive(Default)]
pub struct Shapes {
    /// Made when they are first needed.
    pieces: Option<Vec<Piece>>,
    /// Among the artwork's pieces, in the order of picking.
    picked: Vec<usize>,
    /// Then the order is not the user's own.
    has_boxed: bool,
    band_from: Option<Pos2>,
}

impl Shapes {
    pub fn let_go(&mut self) {
        self.picked.clear();
        self.has_boxed = false;
        self.band_from = None;
    }

    pub fn on_stage(&mut self, ui: &Ui, surface: &Surface, sheet: &Sheet, selection: &mut Vec<usize>) {
        let Surface { response, frame, painter } = surface;
        let pieces: &[Piece] = self.pieces.get_or_insert_with(|| Piece::all_of(&sheet.panel));
        let piece_at = |at: Pos2| free_piece_at(pieces, sheet, frame.to_panel(at), CLICK_REACH / frame.points_per_mm());
        if response.drag_started_by(PointerButton::Primary) {
            self.band_from = ui.input(|input| input.pointer.press_origin()).map(|at| frame.to_panel(at));
        }
        for piece in pieces.iter().filter(|piece| piece.is_taken) {
            piece.paint(surface, 1.0, KEY_INK);
        }
        let band =
            self.band_from.zip(ui.pointer_latest_pos()).map(|(from, to)| Rect::from_two_pos(from, frame.to_panel(to)));
        let mut banded: Vec<&Piece> = Vec::new();
        if let Some(band) = band {
            let is_new = |piece: &Piece| !piece.is_taken && !self.picked.contains(&piece.index);
            banded.extend(pieces.iter().filter(|piece| is_new(piece) && band.contains_rect(piece.bounds)));
            for piece in &banded {
                piece.paint(surface, 2.0, SELECTED);
            }
            marks::band(painter, frame.rect(band));
        } else if let Some(piece) = response.hover_pos().and_then(piece_at) {
            piece.paint(surface, 2.0, SELECTED.gamma_multiply(0.7));
            ui.set_cursor_icon(CursorIcon::PointingHand);
        }
        paint_picked(surface, pieces, &self.picked);

        if let Some(band) = band
            && !ui.input(|input| input.pointer.primary_down())
        {
            // As a bar graph fills: to the right, or upwards.
            let along = |piece: &Piece| {
                if band.width() >= band.height() { piece.bounds.center().x } else { -piece.bounds.center().y }
            };
            banded.sort_by(|a, b| along(a).total_cmp(&along(b)));
            self.picked.extend(banded.iter().map(|piece| piece.index));
            self.has_boxed |= !banded.is_empty();
            self.band_from = None;
            ui.request_repaint();
        } else if response.clicked()
            && let Some(at) = response.interact_pointer_pos()
        {
            match piece_at(at) {
                Some(piece) if self.picked.contains(&piece.index) => self.picked.retain(|&index| index != piece.index),
                Some(piece) => self.picked.push(piece.index),
                None => *selection = Vec::from_iter(sheet.entry_at(frame.to_panel(at), 0.0)),
            }
            ui.request_repaint();
        }
        for &entry in selection.iter() {
            marks::outline(painter, frame.rect(sheet.footprints[entry].bounds).expand(5.0), 1.5, SELECTED);
        }
    }

    pub fn controls(&mut self, ui: &mut Ui, sheet: &Sheet, selection: &[usize], messages: &mut Vec<Message>) {
        let has_pieces = !self.pieces.get_or_insert_with(|| Piece::all_of(&sheet.panel)).is_empty();
        let advice = if sheet.panel.face.artwork.is_none() {
            "This panel has no artwork. An SVG gives shapes that can light, and a photo a face to lay out on."
        } else if has_pieces {
            "Click shapes of the artwork, or drag a box around them. Then say what they are. Green ones are in use."
        } else {
            "This artwork has no shapes to pick, as a photo has none. Put elements over it with Lay out."
        };
        ui.add(Label::new(advice).wrap());
        if !has_pieces {
            return button(ui, messages, "Choose artwork…", Message::Choose(Purpose::Artwork));
        }
        ui.horizontal(|ui| {
            ui.strong(format!("{} picked", counted(self.picked.len(), "shape")));
            button_if(ui, messages, !self.picked.is_empty(), "Clear", Message::Design(super::Command::LetGo));
        });
        let font = if self.has_boxed { None } else { font_for(self.picked.len()) };
        ui.horizontal_wrapped(|ui| {
            for (role, label, meaning) in ROLES {
                let is_enough = match role {
                    Role::Lamp | Role::Key => !self.picked.is_empty(),
                    Role::Bar | Role::Digits => self.picked.len() > 1,
                    Role::Digit => font.is_some(),
                };
                let button = ui.add_enabled(is_enough, egui::Button::new(label));
                if button.on_hover_text(meaning).on_disabled_hover_text(meaning).clicked() {
                    messages.push(Message::Edit(Edit::Make(role, self.picked.clone())));
                }
            }
            if let Some(font) = font
                && let Some(entry) = selection.first().map(|&entry| sheet.entry(entry))
                && entry.has("art")
                && entry.element().is_some_and(|element| element.kind == Kind::Digits(font))
            {
                let edit = Edit::Extend(entry.index, self.picked.clone());
                button(ui, messages, &format!("Add it to {}", entry.title()), Message::Edit(edit));
            }
        });
        let shapeless = shapeless(sheet);
        if !shapeless.is_empty() {
            ui.add(Label::new("These are wired, but have no shape. Pick one, and click the name:").wrap());
            ui.horizontal_wrapped(|ui| {
                for slot in shapeless {
                    let edit = Message::Edit(Edit::GiveShape(slot, self.picked.clone()));
                    button_if(ui, messages, !self.picked.is_empty(), &sheet.caption(Target::Slot(slot)), edit);
                }
            });
        }
    }
}

/// The smallest within reach, unless that is in use or is the ground.
fn free_piece_at<'a>(pieces: &'a [Piece], sheet: &Sheet, at: Pos2, reach: f32) -> Option<&'a Piece> {
    // Beside a small shape, it is that which is meant, and not the ground under it.
    const MISS_PENALTY: f32 = 8.0;
    let size = |piece: &Piece| piece.bounds.area() * if piece.surrounds(at) { 1.0 } else { MISS_PENALTY };
    let near = pieces.iter().filter(|piece| piece.bounds.expand(reach).contains(at));
    let smallest = near.min_by(|a, b| size(a).total_cmp(&size(b)))?;
    let is_ground = smallest.bounds.area() >= sheet.board().area() / 3.0;
    (!smallest.is_taken && !is_ground).then_some(smallest)
}

/// Each with its number, where there is room for that.
fn paint_picked(surface: &Surface, pieces: &[Piece], picked: &[usize]) {
    let picked = picked.iter().filter_map(|&index| pieces.iter().find(|piece| piece.index == index));
    for (order, piece) in picked.enumerate() {
        piece.paint(surface, 2.5, SELECTED);
        if surface.frame.rect(piece.bounds).size().max_elem() >= LEAST_NUMBERED {
            let at = surface.frame.to_screen(piece.bounds.center());
            marks::tag(&surface.painter, at, Align2::CENTER_CENTER, (order + 1).to_string(), 10.0, Color32::WHITE);
        }
    }
}

/// The slots that are wired but have no shape in the artwork, as an import may leave them.
fn shapeless(sheet: &Sheet) -> Vec<Slot> {
    let shown: HashSet<(usize, usize)> =
        sheet.panel.segments.iter().map(|segment| (segment.element, segment.slots.start)).collect();
    let drawn = (0..sheet.footprints.len()).filter(|&entry| sheet.entry(entry).has("art"));
    let elements = drawn.flat_map(|entry| sheet.panel.entries[entry].elements.clone());
    let slots = elements
        .flat_map(|element| (0..sheet.panel.elements[element].wires.len()).map(move |slot| Slot { element, slot }));
    slots
        .filter(|slot| sheet.terminal(Target::Slot(*slot)).is_some() && !shown.contains(&(slot.element, slot.slot)))
        .collect()
}
