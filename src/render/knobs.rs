//! How knobs and sliders look, around their centres. Each has a body that is part of the face, and a handle that moves.

use super::figure::{rect, shadow};
use super::keys::{PRESSED, gradient};
use super::turned;
use crate::engine::STEPS_PER_DETENT;
use crate::panel::{Color, Knob, Point, Size, Slider, SliderStyle};

const METAL: Color = Color::hex(0xb9bec6);
const TRIMMER: Color = Color::hex(0x1f5fc4);
const THUMB: Color = Color::hex(0x3a3e46);

/// Lines that point at the centre, as path data.
fn spokes(degrees: impl Iterator<Item = f32>, inner: f32, outer: f32) -> String {
    let spoke = |degrees: f32| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        format!("M{} {}L{} {}", inner * sine, -inner * cosine, outer * sine, -outer * cosine)
    };
    degrees.map(spoke).collect()
}

fn all_round(count: i64) -> impl Iterator<Item = f32> {
    (0..count).map(move |step| 360.0 * step as f32 / count as f32)
}

/// `index` keeps its definitions apart, and `ink` is the colour of print on the board.
pub fn knob(knob: &Knob, index: usize, ink: Color) -> String {
    let color = knob.color.unwrap_or(METAL);
    let id = format!("knob{index}");
    let scale = spokes(all_round(Knob::DETENTS_PER_TURN), 1.13, 1.2);
    let knurl = spokes(all_round(48), 0.87, 1.0);
    let rings: String = [0.2, 0.33, 0.46, 0.59, 0.72].map(|radius| format!(r#"<circle r="{radius}"/>"#)).concat();
    let layers = [
        gradient(&format!("{id}-side"), color.mix(Color::BLACK, 0.1), color.mix(Color::BLACK, 0.62)),
        gradient(&format!("{id}-rim"), color.mix(Color::WHITE, 0.6), color.mix(Color::BLACK, 0.3)),
        gradient(&id, color.mix(Color::WHITE, 0.22), color.mix(Color::BLACK, 0.14)),
        format!(r#"<path d="{scale}" stroke="{ink}" stroke-opacity=".5" stroke-width=".025" stroke-linecap="round"/>"#),
        r#"<g fill-opacity=".14"><circle cx=".05" cy=".14" r="1.08"/><circle cx=".04" cy=".11" r="1.04"/><circle cx=".03" cy=".08" r="1.01"/></g>"#.to_owned(),
        format!(r#"<circle r="1" fill="url(#{id}-side)"/>"#),
        format!(r##"<path d="{knurl}" stroke="#000" stroke-opacity=".4" stroke-width=".04"/>"##),
        format!(r#"<circle r=".88" fill="url(#{id}-rim)"/><circle r=".82" fill="url(#{id})"/>"#),
        format!(r##"<g fill="none" stroke="#fff" stroke-opacity=".09" stroke-width=".02">{rings}</g>"##),
    ];
    format!(r#"<g transform="scale({})">{}</g>"#, knob.diameter_mm / 2.0, layers.concat())
}

/// A round mark looks the same at any angle, so one drawing serves them all.
fn pointer(radius_mm: f32, ground: Color) -> String {
    let color = if ground.is_light() { Color::hex(0x22252b) } else { Color::hex(0xf2f4f7) };
    format!(
        r##"<g transform="scale({radius_mm})"><circle cy=".14" r="1.06" fill="#fff" fill-opacity=".45"/><circle r="1" fill="{color}"/></g>"##
    )
}

pub fn knob_pointer(knob: &Knob) -> String {
    pointer(knob.diameter_mm * 0.05, knob.color.unwrap_or(METAL))
}

/// Where that is, after so many steps.
pub fn knob_pointer_at(knob: &Knob, steps: i64) -> Point {
    let per_turn = Knob::DETENTS_PER_TURN * STEPS_PER_DETENT;
    let top = Point { x: knob.at.x, y: knob.at.y - 0.31 * knob.diameter_mm };
    top.turned(knob.at, 360.0 * steps.rem_euclid(per_turn) as f32 / per_turn as f32)
}

/// Over the middle of a knob, while it is pushed.
pub fn knob_push(size: Size) -> String {
    let radius = size.width / 2.0;
    format!(r#"<circle r="{radius}" fill-opacity=".28" stroke="{PRESSED}" stroke-width="{}"/>"#, radius * 0.14)
}

pub fn slider(slider: &Slider, index: usize, ink: Color) -> String {
    let id = format!("slider{index}");
    let body = if slider.style == SliderStyle::Linear { track(slider, &id, ink) } else { trimmer(slider, &id) };
    turned(slider.rotation_degrees, body)
}

fn track(slider: &Slider, id: &str, ink: Color) -> String {
    let Size { width, height } = slider.size();
    let case = Size { width, height: height * 0.72 };
    let tick = |tenth: u8| {
        let x = (f32::from(tenth) / 10.0 - 0.5) * slider.length_mm;
        format!("M{x} {}v{}", height * 0.47, if tenth.is_multiple_of(5) { 1.3 } else { 0.7 })
    };
    let ticks: String = (0..=10).map(tick).collect();
    let screw = |side: f32| format!(r##"<circle cx="{}" r=".75" fill="#6d737c"/>"##, side * (width / 2.0 - 1.5));
    [
        gradient(id, Color::hex(0xe4e7ea), Color::hex(0x9aa0a8)),
        format!(r#"<path d="{ticks}" stroke="{ink}" stroke-opacity=".55" stroke-width=".18" stroke-linecap="round"/>"#),
        shadow(case, 0.6, 0.8),
        rect(case.width, case.height, 0.6, &format!(r##"fill="url(#{id})" stroke="#141416" stroke-width=".2""##)),
        rect(slider.length_mm + 3.0, 1.5, 0.75, r##"fill="#0b0b0c""##),
        screw(-1.0),
        screw(1.0),
    ]
    .concat()
}

fn trimmer(slider: &Slider, id: &str) -> String {
    let color = slider.color.unwrap_or(TRIMMER);
    let scale = spokes((0..=10).map(|tenth| (tenth as f32 / 10.0 - 0.5) * Slider::SWEEP_DEGREES), 0.8, 0.9);
    let layers = [
        gradient(&format!("{id}-case"), color.mix(Color::WHITE, 0.12), color.mix(Color::BLACK, 0.25)),
        gradient(id, Color::hex(0xfbfaf5), Color::hex(0xc4c2b8)),
        rect(2.0, 2.0, 0.16, &format!(r#"fill="url(#{id}-case)""#)),
        format!(r##"<path d="{scale}" stroke="#fff" stroke-opacity=".6" stroke-width=".035"/>"##),
        format!(r#"<circle cx=".03" cy=".07" r=".74" fill-opacity=".35"/><circle r=".7" fill="url(#{id})"/>"#),
        r##"<circle r=".24" fill="none" stroke="#000" stroke-opacity=".16" stroke-width=".04"/>"##.to_owned(),
    ];
    let half = slider.length_mm / 2.0;
    shadow(slider.size(), half * 0.16, half * 0.18)
        + &*format!(r#"<g transform="scale({half})">{}</g>"#, layers.concat())
}

pub fn slider_handle(slider: &Slider, index: usize) -> String {
    if slider.style == SliderStyle::Rotary {
        return pointer(slider.length_mm * 0.06, Color::WHITE);
    }
    let color = slider.color.unwrap_or(THUMB);
    let id = format!("thumb{index}");
    let size = Size { width: Slider::BODY_MM / 2.0, height: Slider::BODY_MM };
    let print = if color.is_light() { Color::hex(0x2a2d33) } else { Color::hex(0xeef0f3) };
    let layers = [
        gradient(&id, color.mix(Color::WHITE, 0.2), color.mix(Color::BLACK, 0.1)),
        shadow(size, 0.9, 1.0),
        rect(size.width, size.height, 0.9, &format!(r#"fill="{}""#, color.mix(Color::BLACK, 0.55))),
        rect(size.width - 0.5, size.height - 0.6, 0.7, &format!(r#"fill="url(#{id})""#)),
        r##"<path d="M-1.2 -3.3v6.6M1.2 -3.3v6.6" stroke="#000" stroke-opacity=".3" stroke-width=".22"/>"##.to_owned(),
        rect(0.45, size.height - 1.6, 0.22, &format!(r#"fill="{print}""#)),
    ];
    turned(slider.rotation_degrees, layers.concat())
}
