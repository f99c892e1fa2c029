//! What the designer's tools draw over the panel.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, Vec2};

use super::sheet::{Sheet, State, Target, Terminal};
use crate::app::stage::Surface;
use crate::app::stage::frame::position;
use crate::app::style::theme::{ACCENT, describe};
use crate::panel::{Panel, Point};
use crate::wiring::{KeyWire, LineId};

/// These lie on the panel, so they are the same in both themes.
pub const SELECTED: Color32 = Color32::from_rgb(0x4d, 0xb2, 0xff);
pub const CONFLICT: Color32 = Color32::from_rgb(0xff, 0x4d, 0xd2);
/// In points on screen.
const LEAST_LABELLED: f32 = 30.0;
const BACKING: Color32 = Color32::from_rgba_premultiplied(8, 10, 14, 215);

/// A dark line under it lets it show on any colour.
pub fn outline(painter: &Painter, rect: Rect, width: f32, color: Color32) {
    painter.rect_stroke(rect, 2.0, Stroke::new(width + 1.5, Color32::from_black_alpha(110)), StrokeKind::Middle);
    painter.rect_stroke(rect, 2.0, Stroke::new(width, color), StrokeKind::Middle);
}

pub fn band(painter: &Painter, rect: Rect) {
    painter.rect(rect, 0.0, SELECTED.gamma_multiply(0.15), Stroke::new(1.0, SELECTED), StrokeKind::Middle);
}

/// A few letters on a dark ground.
pub fn tag(painter: &Painter, at: Pos2, anchor: Align2, text: String, size: f32, color: Color32) {
    let text = painter.layout_no_wrap(text, FontId::proportional(size), color);
    let rect = anchor.anchor_size(at, text.size());
    painter.rect_filled(rect.expand2(Vec2::new(size / 5.0, 0.0)), 3.0, BACKING);
    painter.galley(rect.min, text, color);
}

/// Segments that are not wired, which nothing else would show, and those in conflict.
pub fn faults(Surface { painter, frame, .. }: &Surface, sheet: &Sheet) {
    for spot in sheet.spots.iter().filter(|spot| spot.state != State::Wired && spot.bounds.is_finite()) {
        let rect = frame.rect(spot.bounds);
        if spot.state == State::Conflict {
            outline(painter, rect.expand(1.0), 1.5, CONFLICT);
        } else if painter.clip_rect().expand(rect.size().max_elem()).contains_rect(rect) {
            let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
            painter.rect_filled(rect, 0.0, Color32::from_black_alpha(50));
            painter.extend(Shape::dashed_line(&corners, Stroke::new(1.0, ACCENT), 3.0, 2.0));
        }
    }
}

/// What `check` finds, on the entry itself. Gives the entry whose badge was clicked.
pub fn warnings(ui: &Ui, surface: &Surface, sheet: &Sheet) -> Option<usize> {
    let mut clicked = None;
    for (entry, footprint) in sheet.footprints.iter().enumerate() {
        if badge(ui, surface, Some(entry), footprint.bounds, &footprint.warnings) {
            clicked.get_or_insert(entry);
        }
    }
    badge(ui, surface, None, sheet.board(), &sheet.warnings);
    clicked
}

/// Of an entry, or else of the board, if it has warnings. Says whether it was clicked.
fn badge(ui: &Ui, surface: &Surface, entry: Option<usize>, bounds: Rect, warnings: &[String]) -> bool {
    if warnings.is_empty() {
        return false;
    }
    let Surface { painter, frame, .. } = surface;
    let centre = frame.area.shrink(10.0).clamp(frame.rect(bounds).right_top() + Vec2::new(-12.0, -15.0));
    let area = Rect::from_center_size(centre, Vec2::splat(18.0));
    let response = ui.interact(area, ui.scope_id().with(("warning", entry)), Sense::CLICK);
    describe(&response, Role::Button, false, || format!("Warning: {}", warnings.join("\n")));
    painter.circle(centre, 8.0, ACCENT, Stroke::new(1.5, Color32::BLACK));
    painter.text(centre, Align2::CENTER_CENTER, "!", FontId::monospace(13.0), Color32::BLACK);
    response.on_hover_text(warnings.join("\n\n")).clicked()
}

/// `GRID1/SEG3` is `G1 S3`, and `DIG0/SEGA` is `D0 A`.
fn abbreviated(wire: &str) -> String {
    let short = |pin: &str| match pin.trim_end_matches(|c: char| c.is_ascii_digit()) {
        word if word.len() > 3 && word.starts_with("SEG") => pin[3..].to_owned(),
        word @ ("GRID" | "SEG" | "COM" | "ROW" | "DIG") => format!("{}{}", &word[..1], &pin[word.len()..]),
        _ => pin.to_owned(),
    };
    wire.split('/').map(short).collect::<Vec<_>>().join(" ")
}

/// Where each knob, slider and buzzer is, with the names of its lines.
fn lines_of_controls(panel: &Panel) -> Vec<(Point, String)> {
    let name = |line: LineId| panel.circuit.lines[line].name.clone();
    let knobs = panel.knobs.iter().map(|knob| (knob.at, knob.lines.map(name).join(" ")));
    let sliders = panel.sliders.iter().map(|slider| (slider.at, name(slider.line)));
    let buzzers = panel
        .buzzers
        .iter()
        .filter_map(|buzzer| Some((buzzer.at, panel.circuit.node_name(buzzer.wire.terminal()?.node))));
    knobs.chain(sliders).chain(buzzers).collect()
}

/// The wiring, on all that is large enough on screen for its label not to cover the next.
pub fn labels(Surface { frame, painter, .. }: &Surface, sheet: &Sheet) {
    let ink = Color32::WHITE.lerp_to_gamma(ACCENT, 0.15);
    for (at, lines) in lines_of_controls(&sheet.panel) {
        tag(painter, frame.to_screen(position(at)) + Vec2::new(0.0, 8.0), Align2::CENTER_CENTER, lines, 12.0, ink);
    }
    let mut largest = vec![0.0f32; sheet.panel.elements.len()];
    for spot in &sheet.spots {
        if let Target::Slot(slot) = spot.targets[0] {
            largest[slot.element] = largest[slot.element].max(frame.rect(spot.bounds).size().max_elem());
        }
    }
    for spot in sheet.spots.iter().filter(|spot| frame.rect(spot.bounds).intersects(frame.area)) {
        let rect = frame.rect(spot.bounds);
        let (room, is_alone) = match spot.targets[0] {
            Target::Slot(slot) => (largest[slot.element], sheet.panel.elements[slot.element].wires.len() == 1),
            Target::Key(_) => (rect.width(), true),
        };
        if !is_alone && room < LEAST_LABELLED {
            continue;
        }
        let Some(wire) = sheet.wire_name(spot.targets[0]) else { continue };
        // A key has a label of its own in the middle.
        let is_key = matches!(spot.targets[0], Target::Key(_));
        let is_wide = is_key || (rect.width() > 1.5 * rect.height() && room >= 1.4 * LEAST_LABELLED);
        let is_on_chip = matches!(
            sheet.terminal(spot.targets[0]),
            Some(Terminal::Output(_) | Terminal::Switch(KeyWire::Matrix(..)))
        );
        let short = if is_on_chip { abbreviated(&wire) } else { wire.replace('/', " ") };
        let text = short.replace(' ', if is_wide { " " } else { "\n" });
        let color = if spot.state == State::Conflict { CONFLICT } else { ink };
        let at = if is_key { rect.center_top() } else { rect.center() };
        let size = (room / 4.0).clamp(9.0, 12.0).round();
        tag(painter, at, Align2::CENTER_CENTER, text, size, color);
    }
}
