//! The Artwork tool: picking shapes of the drawing, named or not, to make elements of them.

use std::collections::HashSet;

use egui::{Align2, Color32, CursorIcon, Label, PointerButton, Pos2, Rect, Shape, Stroke, Ui, pos2};
use usvg::tiny_skia_path::{self, PathSegment};

use super::marks::{self, SELECTED};
use super::sheet::{Sheet, Target};
use crate::app::message::{Message, Purpose};
use crate::app::stage::Surface;
use crate::app::stage::frame::extent;
use crate::app::style::theme::KEY_INK;
use crate::app::workbench::bars::{button, button_if};
use crate::design::edit::{Edit, Role, Slot, font_for};
use crate::error::counted;
use crate::panel::{Figure, Panel};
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

/// A piece of the artwork, in millimetres.
struct Piece {
    index: usize,
    bounds: Rect,
    outlines: Vec<Vec<Pos2>>,
    /// It is part of an element already.
    is_taken: bool,
}

impl Piece {
    /// Holes count as inside, since a frame is picked by its middle too.
    fn surrounds(&self, at: Pos2) -> bool {
        let crossings = |outline: &Vec<Pos2>| {
            let sides = outline.iter().zip(outline.iter().cycle().skip(1));
            sides
                .filter(|(a, b)| (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x))
                .count()
        };
        self.outlines.iter().any(|outline| crossings(outline) % 2 == 1)
    }

    fn paint(&self, Surface { frame, painter, .. }: &Surface, width: f32, color: Color32) {
        for outline in &self.outlines {
            let points = outline.iter().map(|&point| frame.to_screen(point)).collect();
            painter.add(Shape::closed_line(points, Stroke::new(width, color)));
        }
    }
}

fn flattened(path: &tiny_skia_path::Path) -> Vec<Vec<Pos2>> {
    let mut outlines: Vec<Vec<Pos2>> = Vec::new();
    for segment in path.segments() {
        let controls = match segment {
            PathSegment::MoveTo(to) => {
                outlines.push(vec![pos2(to.x, to.y)]);
                continue;
            }
            PathSegment::LineTo(to) => vec![to],
            PathSegment::QuadTo(by, to) => vec![by, to],
            PathSegment::CubicTo(first, second, to) => vec![first, second, to],
            PathSegment::Close => continue,
        };
        let Some(outline) = outlines.last_mut() else { continue };
        let controls: Vec<Pos2> =
            outline.last().copied().into_iter().chain(controls.iter().map(|at| pos2(at.x, at.y))).collect();
        let steps: u8 = if controls.len() > 2 { 5 } else { 1 };
        outline.extend((1..=steps).map(|step| {
            let between = |points: Vec<Pos2>, _| {
                points.windows(2).map(|pair| pair[0].lerp(pair[1], f32::from(step) / f32::from(steps))).collect()
            };
            (1..controls.len()).fold(controls.clone(), between)[0]
        }));
    }
    for outline in &mut outlines {
        outline.dedup_by(|a, b| a.distance(*b) < 0.005);
        _ = outline.first().copied().and_then(|first| outline.pop_if(|last| last.distance(first) < 0.005));
    }
    outlines
}

fn pieces_of(panel: &Panel) -> Vec<Piece> {
    let Ok(Some(artwork)) = panel.artwork() else { return Vec::new() };
    let exactly = |point: &tiny_skia_path::Point| [point.x, point.y].map(f32::to_bits);
    let lit =
        panel.figures.iter().filter_map(|figure| if let Figure::Art(shape) = figure { Some(shape) } else { None });
    let bound = lit.chain(panel.keys.iter().filter_map(|key| key.art.as_ref())).flat_map(|shape| &shape.paths);
    let taken: HashSet<[u32; 2]> = bound.flat_map(|area| area.0.points()).map(exactly).collect();
    let pieces = artwork.pieces();
    // Of copies that lie on each other, the top one stands for all.
    let on_top = artwork.areas_of_pieces().into_iter().enumerate();
    let on_top = on_top.filter(|(index, _)| !pieces[index + 1..].iter().any(|later| later.is_twin_of(&pieces[*index])));
    let piece = |(index, areas): (usize, Vec<(tiny_skia_path::Path, bool)>)| Piece {
        index,
        bounds: extent(pieces[index].bounds),
        outlines: areas.last().map(|area| flattened(&area.0)).unwrap_or_default(),
        is_taken: areas.iter().flat_map(|area| area.0.points()).all(|point| taken.contains(&exactly(point))),
    };
    on_top.map(piece).collect()
}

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
        (self.picked, self.has_boxed, self.band_from) = Default::default();
    }

    pub fn on_stage(&mut self, ui: &Ui, surface: &Surface, sheet: &Sheet, selection: &mut Vec<usize>) {
        let Surface { response, frame, painter } = surface;
        let pieces = self.pieces.get_or_insert_with(|| pieces_of(&sheet.panel));
        let piece_at = |at: Pos2| {
            let (at, reach) = (frame.to_panel(at), CLICK_REACH / frame.points_per_mm());
            let near = pieces.iter().filter(|piece| piece.bounds.expand(reach).contains(at));
            // Beside a small shape, it is that which is meant, and not the ground under it.
            let size = |piece: &Piece| piece.bounds.area() * if piece.surrounds(at) { 1.0 } else { 8.0 };
            near.min_by(|a, b| size(a).total_cmp(&size(b)))
                .filter(|piece| !piece.is_taken && piece.bounds.area() < sheet.board().area() / 3.0)
        };
        if response.drag_started_by(PointerButton::Primary) {
            self.band_from = ui.input(|input| input.pointer.press_origin()).map(|at| frame.to_panel(at));
        }
        let band =
            self.band_from.zip(ui.pointer_latest_pos()).map(|(from, to)| Rect::from_two_pos(from, frame.to_panel(to)));
        let is_new = |piece: &&Piece| !piece.is_taken && !self.picked.contains(&piece.index);
        let mut banded: Vec<&Piece> = pieces
            .iter()
            .filter(is_new)
            .filter(|piece| band.is_some_and(|band| band.contains_rect(piece.bounds)))
            .collect();
        pieces.iter().filter(|piece| piece.is_taken).for_each(|piece| piece.paint(surface, 1.0, KEY_INK));
        banded.iter().for_each(|piece| piece.paint(surface, 2.0, SELECTED));
        band.into_iter().for_each(|band| marks::band(painter, frame.rect(band)));
        if let Some(piece) = response.hover_pos().and_then(piece_at).filter(|_| band.is_none()) {
            piece.paint(surface, 2.0, SELECTED.gamma_multiply(0.7));
            ui.set_cursor_icon(CursorIcon::PointingHand);
        }
        for (piece, order) in
            self.picked.iter().filter_map(|&index| pieces.iter().find(|piece| piece.index == index)).zip(1..)
        {
            piece.paint(surface, 2.5, SELECTED);
            if frame.rect(piece.bounds).size().max_elem() < LEAST_NUMBERED {
                continue;
            }
            marks::tag(
                painter,
                frame.to_screen(piece.bounds.center()),
                Align2::CENTER_CENTER,
                format!("{order}"),
                10.0,
                Color32::WHITE,
            );
        }

        let before = self.picked.len();
        if let Some(band) = band.filter(|_| !ui.input(|input| input.pointer.primary_down())) {
            // As a bar graph fills: to the right, or upwards.
            let along = |piece: &Piece| {
                if band.width() >= band.height() { piece.bounds.center().x } else { -piece.bounds.center().y }
            };
            banded.sort_by(|a, b| along(a).total_cmp(&along(b)));
            self.picked.extend(banded.iter().map(|piece| piece.index));
            (self.band_from, self.has_boxed) = (None, self.has_boxed || !banded.is_empty());
            ui.request_repaint();
        } else if let Some(piece) = response.interact_pointer_pos().filter(|_| response.clicked()).and_then(piece_at) {
            self.picked.retain(|&index| index != piece.index);
            self.picked.extend((self.picked.len() == before).then_some(piece.index));
            ui.request_repaint();
        } else if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            *selection = Vec::from_iter(sheet.thing_at(frame.to_panel(at), 0.0));
        }
        selection.iter().for_each(|&entry| {
            marks::outline(painter, frame.rect(sheet.things[entry].bounds).expand(5.0), 1.5, SELECTED)
        });
    }

    pub fn controls(&mut self, ui: &mut Ui, sheet: &Sheet, selection: &[usize], messages: &mut Vec<Message>) {
        let advice = match self.pieces.get_or_insert_with(|| pieces_of(&sheet.panel)).len() {
            _ if sheet.panel.face.artwork.is_none() => {
                "This panel has no artwork. An SVG gives shapes that can light, and a photo a face to lay out on."
            }
            0 => "This artwork has no shapes to pick, as a photo has none. Put elements over it with Lay out.",
            _ => {
                "Click shapes of the artwork, or drag a box around them. Then say what they are. Green ones are in use."
            }
        };
        ui.add(Label::new(advice).wrap());
        if self.pieces.as_ref().is_none_or(Vec::is_empty) {
            return button(ui, messages, "Choose artwork…", Message::Choose(Purpose::Artwork));
        }
        ui.horizontal(|ui| {
            ui.strong(format!("{} picked", counted(self.picked.len(), "shape")));
            button_if(ui, messages, !self.picked.is_empty(), "Clear", Message::Design(super::Command::LetGo));
        });
        let font = font_for(self.picked.len()).filter(|_| !self.has_boxed);
        ui.horizontal_wrapped(|ui| {
            for (role, label, meaning) in ROLES {
                let is_enough = match role {
                    Role::Lamp | Role::Key => !self.picked.is_empty(),
                    Role::Bar | Role::Digits => self.picked.len() > 1,
                    Role::Digit => font.is_some(),
                };
                if ui
                    .add_enabled(is_enough, egui::Button::new(label))
                    .on_hover_text(meaning)
                    .on_disabled_hover_text(meaning)
                    .clicked()
                {
                    messages.push(Message::Edit(Edit::Make(role, self.picked.clone())));
                }
            }
            let drawn = selection.first().map(|&entry| sheet.entry(entry)).filter(|entry| entry.has("art"));
            if let Some(entry) = drawn
                .filter(|entry| font.is_some() && entry.element().map(|element| element.kind) == font.map(Kind::Digits))
            {
                button(
                    ui,
                    messages,
                    &format!("Add it to {}", entry.title()),
                    Message::Edit(Edit::Extend(entry.index, self.picked.clone())),
                );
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

/// As a table's cells are that no shape was found for.
fn shapeless(sheet: &Sheet) -> Vec<Slot> {
    let shown: HashSet<(usize, usize)> =
        sheet.panel.segments.iter().map(|segment| (segment.element, segment.slots.start)).collect();
    let drawn = (0..sheet.things.len()).filter(|&entry| sheet.entry(entry).has("art"));
    let elements = drawn.flat_map(|entry| sheet.panel.entries[entry].elements.clone());
    let slots = elements
        .flat_map(|element| (0..sheet.panel.elements[element].wires.len()).map(move |slot| Slot { element, slot }));
    slots
        .filter(|slot| sheet.terminal(Target::Slot(*slot)).is_some() && !shown.contains(&(slot.element, slot.slot)))
        .collect()
}
