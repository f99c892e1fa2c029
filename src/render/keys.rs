//! How keys and buzzers look, around their centres. A pressed key is drawn over the key at rest.

use super::figure::{self, rect, shadow};
use super::light::painted;
use super::{knobs, turned};
use crate::panel::{Align, Buzzer, Color, Key, KeyStyle, Size};
use crate::wiring::KeyId;

/// Marks what is held down.
pub const PRESSED: Color = Color::hex(0xffb020);

pub fn gradient(id: &str, top: Color, bottom: Color) -> String {
    format!(
        r#"<linearGradient id="{id}" x2=".25" y2="1"><stop stop-color="{top}"/><stop offset="1" stop-color="{bottom}"/></linearGradient>"#
    )
}

/// `index` keeps its definitions apart, and `ink` is the colour of print on the board.
pub fn key(key: &Key, index: KeyId, down: bool, ink: Color) -> String {
    let id = format!("key{index}{}", if down { "down" } else { "up" });
    let upright = match (&key.art, key.style) {
        _ if key.is_knobs_push && down => knobs::knob_push(key.size),
        _ if key.is_knobs_push => String::new(),
        (Some(art), _) if down => {
            let back = format!(r#"opacity=".4" transform="translate({} {})""#, -key.at.x, -key.at.y);
            painted(key.color.unwrap_or(Color::hex(0x808080)), &back, &figure::art(art))
        }
        (Some(_), _) => String::new(),
        (None, KeyStyle::Tactile) => tactile(key, &id, down, ink),
        (None, KeyStyle::Cap) => cap(key, &id, down),
        (None, KeyStyle::Touch) => touch(key, down, key.color.unwrap_or(ink)),
        (None, KeyStyle::Membrane) => membrane(key, &id, down),
        (None, KeyStyle::Slide) => slide(key, &id, down, ink),
    };
    turned(key.rotation_degrees, upright)
}

/// The label, as large as fits on the key.
fn legend(key: &Key, color: Color) -> String {
    let letters = key.label.chars().count() as f32;
    let height =
        (key.size.height * if letters > 1.0 { 0.22 } else { 0.36 }).min(key.size.width * 0.78 / letters.max(1.0));
    painted(color, "", &figure::text(&key.label, height, Align::Center))
}

fn tactile(key: &Key, id: &str, down: bool, ink: Color) -> String {
    let color = key.color.unwrap_or(Color::hex(0x26262a));
    // Drawn as the usual 6 mm switch, and scaled.
    let scale = key.size.width.min(key.size.height) / 6.0;
    let mut body = gradient(&format!("{id}-plate"), Color::hex(0xe4e7ea), Color::hex(0x9aa0a8));
    if !down {
        body += &[-2.25, 2.25]
            .map(|x| rect(0.7, 8.0, 0.2, &format!(r#"transform="translate({x})" fill="url(#tin)""#)))
            .concat();
        body += &shadow(Size { width: 6.0, height: 6.0 }, 0.4, 0.7);
        body += &rect(6.1, 6.1, 0.45, r##"fill="#141416""##);
    }
    body += &rect(5.7, 5.7, 0.35, &format!(r#"fill="url(#{id}-plate)""#));
    body += &[(-1, -1), (1, -1), (-1, 1), (1, 1)]
        .map(|(x, y)| format!(r##"<circle cx="{}" cy="{}" r=".45" fill="#1c1c1f"/>"##, x as f32 * 2.1, y as f32 * 2.1))
        .concat();
    body += r##"<circle r="1.95" fill="#0b0b0c"/>"##;
    body += &if down {
        gradient(id, color.mix(Color::BLACK, 0.75), color.mix(Color::BLACK, 0.15))
            + &*format!(
                r##"<circle r="1.55" fill="url(#{id})"/><circle r="2.2" fill="none" stroke="{PRESSED}" stroke-width=".34"/>"##
            )
    } else {
        gradient(id, color.mix(Color::WHITE, 0.24), color)
            + &*format!(
                r##"<circle cx=".25" cy=".5" r="1.85" fill-opacity=".4"/><circle cy="-.08" r="1.78" fill="url(#{id})" stroke="#fff" stroke-opacity=".16" stroke-width=".1"/>"##
            )
    };
    let label = painted(
        ink,
        r#"transform="translate(0 5.4)""#,
        &figure::text(if down { "" } else { &key.label }, 1.35, Align::Center),
    );
    format!(r#"<g transform="scale({scale})">{body}{label}</g>"#)
}

fn cap(key: &Key, id: &str, down: bool) -> String {
    let color = key.color.unwrap_or(Color::hex(0x3a3e46));
    let Size { width, height } = key.size;
    let (radius, travel) = (width.min(height) * 0.2, width.min(height) * 0.06);
    let (top, bottom) = if down {
        (color.mix(Color::BLACK, 0.4), color.mix(Color::BLACK, 0.15))
    } else {
        (color.mix(Color::WHITE, 0.14), color)
    };
    let print = if color.is_light() { Color::hex(0x2a2d33) } else { Color::hex(0xeef0f3) };
    let top_face = rect(width - travel, height - 2.0 * travel, radius * 0.9, &format!(r#"fill="url(#{id})""#))
        + &*legend(key, print);
    [
        gradient(id, top, bottom),
        if down { String::new() } else { shadow(key.size, radius, 2.0 * travel) },
        rect(width, height, radius, &format!(r#"fill="{}""#, color.mix(Color::BLACK, 0.6))),
        format!(r#"<g transform="translate(0 {})">{top_face}</g>"#, if down { travel * 0.6 } else { -travel * 0.6 }),
    ]
    .concat()
}

fn touch(key: &Key, down: bool, color: Color) -> String {
    let Size { width, height } = key.size;
    let (line, opacity) = (width.min(height) * 0.028, if down { 1.0 } else { 0.55 });
    let paint = format!(
        r#"fill="{color}" fill-opacity="{}" stroke="{color}" stroke-opacity="{opacity}" stroke-width="{line}""#,
        if down { 0.3 } else { 0.03 }
    );
    rect(width, height, width.min(height) / 2.0, &paint) + &*legend(key, color)
}

fn membrane(key: &Key, id: &str, down: bool) -> String {
    let color = key.color.unwrap_or(Color::hex(0x2f7fd6));
    let Size { width, height } = key.size;
    let radius = width.min(height) * 0.16;
    let rim = if down { PRESSED } else { Color::hex(0xf2f4f7) };
    let (top, bottom) = if down {
        (color.mix(Color::BLACK, 0.4), color.mix(Color::BLACK, 0.1))
    } else {
        (color.mix(Color::WHITE, 0.14), color.mix(Color::BLACK, 0.12))
    };
    let print = if color.is_light() { Color::hex(0x2a2d33) } else { Color::WHITE };
    let paint = format!(r#"fill="url(#{id})" stroke="{rim}" stroke-width="{}""#, radius * 0.25);
    gradient(id, top, bottom) + &*rect(width, height, radius, &paint) + &*legend(key, print)
}

fn slide(key: &Key, id: &str, down: bool, ink: Color) -> String {
    let color = key.color.unwrap_or(Color::hex(0x34363c));
    let Size { width, height } = key.size;
    let (slot_width, slot_height) = (width * 0.76, height * 0.52);
    let lever_x = slot_width * if down { 0.24 } else { -0.24 };
    let slot_color = if down { PRESSED.mix(Color::BLACK, 0.15) } else { Color::hex(0x0b0b0c) };
    let grip = format!(
        r##"<path d="M-{0} -{1}V{1}M0 -{1}V{1}M{0} -{1}V{1}" stroke="#000" stroke-opacity=".5" stroke-width="{2}"/>"##,
        slot_width * 0.12,
        slot_height * 0.36,
        slot_width * 0.04
    );
    let lever = rect(slot_width * 0.52, slot_height, 0.2, &format!(r#"fill="url(#{id})""#)) + &*grip;
    let label = figure::text(if down { "" } else { &key.label }, 1.35, Align::Center);
    [
        gradient(&format!("{id}-plate"), Color::hex(0xe4e7ea), Color::hex(0x9aa0a8)),
        gradient(id, color.mix(Color::WHITE, 0.24), color),
        if down { String::new() } else { shadow(key.size, 0.4, 0.7) },
        rect(width, height, 0.4, &format!(r#"fill="url(#{id}-plate)""#)),
        rect(slot_width, slot_height, 0.2, &format!(r#"fill="{slot_color}""#)),
        format!(r#"<g transform="translate({lever_x})">{lever}</g>"#),
        painted(ink, &format!(r#"transform="translate(0 {})""#, height / 2.0 + 2.2), &label),
    ]
    .concat()
}

pub fn buzzer(buzzer: &Buzzer) -> String {
    let color = buzzer.color.unwrap_or(Color::hex(0x19191c));
    format!(
        r##"<g transform="scale({})"><circle cx=".03" cy=".08" r="1.03" fill-opacity=".22"/><circle r="1" fill="{color}"/><circle r="1" fill="url(#sheen)"/><circle r=".84" fill="none" stroke="#888" stroke-opacity=".3" stroke-width=".04"/><circle r=".19" fill="#050506" stroke="#888" stroke-opacity=".4" stroke-width=".04"/></g>"##,
        buzzer.diameter_mm / 2.0
    )
}

pub fn sound_waves(buzzer: &Buzzer) -> String {
    let arcs = [0.5, 1.25, 1.6].map(|radius: f32| {
        let (x, y) = (radius * 0.8, radius * 0.6);
        format!("M{x} -{y}A{radius} {radius} 0 0 1 {x} {y}M-{x} -{y}A{radius} {radius} 0 0 0 -{x} {y}")
    });
    format!(
        r##"<path transform="scale({})" d="{}" fill="none" stroke="#ffa51e" stroke-width=".13" stroke-linecap="round"/>"##,
        buzzer.diameter_mm / 2.0,
        arcs.concat()
    )
}
