//! The panel as a drawing for review, with each segment's and each key's name and pins on it.

use std::fmt::Write;
use std::sync::Arc;

use crate::panel::{Decor, Figure, Panel, Point, Segment, Size, svg};
use crate::render::{self, Scene};
use crate::wiring::{Kind, Led, LineId};

const MARGIN_MM: f32 = 4.0;
/// A letter's width, as a share of the font's size.
const LETTER_WIDTH: f32 = 0.58;
const CONTROL: &str = "#f6ecd2";
const INK: &str = "#12305c";

/// Lines of text that fit a box, turned if the box is tall.
fn label(lines: &[String], at: Point, room: Size, largest_mm: f32) -> String {
    let is_tall = room.height > 1.3 * room.width;
    let (along, across) = if is_tall { (room.height, room.width) } else { (room.width, room.height) };
    let letters = lines.iter().map(|line| line.chars().count()).max().unwrap_or(1) as f32;
    // A point is smaller than any text that could be read, so its label runs over.
    let size = (0.9 * along / (letters * LETTER_WIDTH))
        .min(0.85 * across / lines.len() as f32)
        .clamp(0.3 * largest_mm, largest_mm);
    // Set large and scaled down, because glyphs are placed coarsely at tiny sizes.
    let mut text = format!(
        r#"<g transform="translate({} {}) rotate({}) scale({})">"#,
        at.x,
        at.y,
        if is_tall { -90 } else { 0 },
        size / 100.0
    );
    for (index, line) in lines.iter().enumerate() {
        let (y, weight) =
            (100.0 * index as f32 - 50.0 * lines.len() as f32 + 85.0, if index == 0 { "bold" } else { "normal" });
        let _ = write!(text, r#"<text y="{y}" font-weight="{weight}">{}</text>"#, svg::escape(line));
    }
    text + "</g>\n"
}

fn describe(panel: &Panel, segment: &Segment) -> Vec<String> {
    let (element, slot) = (&panel.elements[segment.element], segment.slots.start);
    let name = match element.kind {
        Kind::Matrix { columns } => {
            format!("{},{}", slot / element.parts() % columns, slot / element.parts() / columns)
        }
        _ => element.slot_name(slot),
    };
    let line = element.led(slot).map(|led| format!("line {}", panel.leds[led].name(&panel.circuit)));
    [name]
        .into_iter()
        .chain(panel.outputs_of(segment).map(|output| panel.circuit.output_name(output)))
        .chain(line)
        .collect()
}

pub fn write(panel: &Arc<Panel>) -> String {
    let (scene, shapes) = (Scene::new(Arc::clone(panel)), render::shapes(panel));
    let Size { width, height } = panel.face.size;
    let largest_mm = (width.max(height) / 75.0).min(2.0);
    let outline = |at: Point, size: Size, degrees: f32, fill: &str| {
        let (x, y, stroke) = (-size.width / 2.0, -size.height / 2.0, largest_mm / 12.0);
        let placing = format!(r#"transform="translate({} {}) rotate({degrees})" x="{x}" y="{y}""#, at.x, at.y);
        format!(
            r##"<rect {placing} width="{}" height="{}" fill="{fill}" stroke="#8892a0" stroke-width="{stroke}"/>"##,
            size.width, size.height
        ) + "\n"
    };
    let circle = |Point { x, y }: Point, diameter_mm: f32| {
        let paint = format!(r##"fill="{CONTROL}" stroke="#8892a0" stroke-width="{}""##, largest_mm / 12.0);
        format!(r#"<circle cx="{x}" cy="{y}" r="{}" {paint}/>"#, diameter_mm / 2.0) + "\n"
    };
    let mut body = outline(Point { x: width / 2.0, y: height / 2.0 }, panel.face.size, 0.0, "none");
    if let Some(artwork) = &panel.face.artwork {
        let _ = writeln!(body, r#"<g opacity=".12">{artwork}</g>"#);
    }
    for (at, degrees, decor) in &panel.face.decor {
        if let Decor::Glass { size, .. } = decor {
            body += &outline(*at, *size, *degrees, "none");
        }
    }
    let mut labels = String::new();
    for (index, segment) in panel.segments.iter().enumerate() {
        let Point { x, y } = segment.at;
        let _ = writeln!(
            body,
            r##"<g transform="translate({x} {y})" fill="#cfe0f5" color="#cfe0f5">{}</g>"##,
            shapes[segment.figure]
        );
        let Some(bounds) = scene.segment_bounds(index) else { continue };
        let at = Point { x: bounds.x() + bounds.width() / 2.0, y: bounds.y() + bounds.height() / 2.0 };
        let room = match panel.figures[segment.figure] {
            Figure::Stroke { digit, .. } if bounds.height() > 1.3 * bounds.width() => {
                Size { width: digit.stroke_mm * 1.2, height: bounds.height() }
            }
            _ => Size { width: bounds.width(), height: bounds.height() },
        };
        labels += &label(&describe(panel, segment), at, room, largest_mm);
    }
    let line_name = |line: LineId| panel.circuit.lines[line].name.clone();
    for knob in &panel.knobs {
        let push = panel.key(&knob.id).ok().map(|key| &panel.keys[key]).filter(|key| key.is_knobs_push);
        let mut lines = vec![knob.id.clone(), knob.lines.map(line_name).join(", ")];
        lines.extend(push.map(|key| format!("push {}", panel.circuit.key_wire_name(key.wire))));
        body += &circle(knob.at, knob.diameter_mm);
        labels += &label(&lines, knob.at, knob.size(), largest_mm);
    }
    for slider in &panel.sliders {
        body += &outline(slider.at, slider.size(), slider.rotation_degrees, CONTROL);
        let room = slider.size().turned(slider.rotation_degrees);
        labels += &label(&[slider.id.clone(), line_name(slider.line)], slider.at, room, largest_mm);
    }
    for buzzer in &panel.buzzers {
        let Some(terminal) = buzzer.wire.terminal() else { continue };
        body += &circle(buzzer.at, buzzer.diameter_mm);
        let room = Size { width: buzzer.diameter_mm, height: buzzer.diameter_mm };
        labels += &label(&[buzzer.id.clone(), Led::Single(terminal).name(&panel.circuit)], buzzer.at, room, largest_mm);
    }
    for key in panel.keys.iter().filter(|key| !key.is_knobs_push) {
        body += &outline(key.at, key.size, key.rotation_degrees, CONTROL);
        labels += &label(
            &[key.id.clone(), panel.circuit.key_wire_name(key.wire)],
            key.at,
            key.size.turned(key.rotation_degrees),
            largest_mm,
        );
    }
    let (whole_width, whole_height, title) =
        (width + 2.0 * MARGIN_MM, height + 2.0 * MARGIN_MM, svg::escape(&panel.name));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{whole_width}mm" height="{whole_height}mm" viewBox="-{MARGIN_MM} -{MARGIN_MM} {whole_width} {whole_height}">
<title>{title}</title>
<rect x="-{MARGIN_MM}" y="-{MARGIN_MM}" width="{whole_width}" height="{whole_height}" fill="#fff"/>
{body}<g font-family="sans-serif" font-size="100" text-anchor="middle" fill="{INK}">
{labels}</g>
</svg>
"##
    )
}
