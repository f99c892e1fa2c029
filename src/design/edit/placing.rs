//! Moving, turning and resizing.

use svgtypes::{SimplePathSegment, SimplifyingPathParser};

use super::entry::Entry;
use super::syntax::{Form, Path, Ron, number, quoted};
use crate::error::{Error, Result};
use crate::panel::Point;

/// A smaller rotation would be written as 0.
const LEAST_DEGREES: f32 = 0.005;

fn place_of(entry: Entry<'_>) -> Result<Point> {
    entry.at().ok_or_else(|| Error::new(format_args!("{} lies where the artwork has it", entry.title())))
}

pub fn shift(ron: &mut Ron, entry: Entry<'_>, by: Point) -> Result<()> {
    let at = place_of(entry)?;
    ron.set_pair(&entry.path("at"), [at.x + by.x, at.y + by.y])
}

pub fn turn(ron: &mut Ron, entry: Entry<'_>, centre: Point, degrees: f32) -> Result<()> {
    let at = place_of(entry)?.turned(centre, degrees);
    ron.set_pair(&entry.path("at"), [at.x, at.y])?;
    // From -180° to 180°.
    let rotation = 180.0 - (180.0 - entry.rotation() - degrees).rem_euclid(360.0);
    if entry.field("rotation").is_none() || rotation.abs() < LEAST_DEGREES {
        ron.remove(&entry.path("rotation"))
    } else {
        ron.set_number(&entry.path("rotation"), rotation)
    }
}

/// Whether it can be made wider without being made taller.
pub fn stretches(entry: Entry<'_>) -> bool {
    let is_boxy = entry
        .ron
        .get(&entry.path("shape"))
        .is_some_and(|shape| ["Rect", "Rounded", "Polygon", "Path"].contains(&shape.name.as_str()));
    let has_sides = entry.size().is_some() || is_boxy || entry.kind() == "Digits";
    entry.rotation() % 90.0 == 0.0 && entry.kind() != "Matrix" && (has_sides || entry.count() > 1)
}

/// How much an entry grows along its own sides.
#[derive(Clone, Copy)]
struct Growth {
    across: f32,
    down: f32,
}

impl Growth {
    fn is_even(self) -> bool {
        self.across == self.down
    }

    fn least(self) -> f32 {
        self.across.min(self.down)
    }

    /// What is round or lettered keeps its size when only its row is stretched.
    fn of_round(self) -> f32 {
        if self.is_even() { self.down } else { 1.0 }
    }
}

/// The factors are along the panel's own sides, about a point that stays.
pub fn scale(ron: &mut Ron, entry: Entry<'_>, anchor: Point, [by_x, by_y]: [f32; 2]) -> Result<()> {
    let at = place_of(entry)?;
    ron.set_pair(&entry.path("at"), [anchor.x + (at.x - anchor.x) * by_x, anchor.y + (at.y - anchor.y) * by_y])?;
    let is_on_its_side = entry.rotation().abs() % 180.0 == 90.0;
    let growth = if is_on_its_side { Growth { across: by_y, down: by_x } } else { Growth { across: by_x, down: by_y } };
    if let Some([x, y]) = entry.step() {
        ron.set_pair(&entry.path("step"), [x * growth.across, y * growth.down])?;
    }
    if let Some(size) = entry.size() {
        ron.set_pair(&entry.path("size"), [size.width * growth.across, size.height * growth.down])?;
    }
    scale_lengths(ron, entry, growth)?;
    let shape = entry.path("shape");
    if entry.kind() == "Lamps"
        && !entry.has("shape")
        && let Some(default) = entry.round_shape()
    {
        ron.set(&shape, &default)?;
    }
    if ron.get(&shape).is_some_and(|node| node.form == Form::List) {
        (0..ron.length(&shape)).try_for_each(|index| scale_shape(ron, &shape.index(index), growth))
    } else {
        scale_shape(ron, &shape, growth)
    }
}

fn scale_lengths(ron: &mut Ron, entry: Entry<'_>, growth: Growth) -> Result<()> {
    let default = |name: &str| entry.field(name)?.default.parse::<f32>().ok();
    let style = entry.digit_style();
    // A digit's width and stroke follow its height, so they are written only where they must not.
    let own_width = if growth.is_even() { None } else { style.map(|style| style.size.width) };
    let own_stroke = if growth.across < growth.down { style.map(|style| style.stroke_mm) } else { None };
    for (field, factor, unstated) in [
        ("height", if style.is_some() { growth.down } else { growth.of_round() }, default("height")),
        ("width", growth.across, own_width),
        ("stroke", growth.least(), own_stroke),
        ("pitch", growth.of_round(), None),
        ("diameter", growth.of_round(), default("diameter")),
        ("length", growth.of_round(), entry.slider_length_mm()),
    ] {
        if let Some(old) = entry.ron.number(&entry.path(field)).or(unstated) {
            ron.set_number(&entry.path(field), old * factor)?;
        }
    }
    Ok(())
}

fn scale_shape(ron: &mut Ron, path: &Path, growth: Growth) -> Result<()> {
    let Some(shape) = ron.get(path).cloned() else { return Ok(()) };
    match (shape.name.as_str(), shape.values().next()) {
        ("Rect" | "Rounded", _) => scale_numbers(ron, path, &[growth.across, growth.down, growth.least()]),
        ("Polygon", Some(corners)) => (0..corners.items.len())
            .try_for_each(|corner| scale_numbers(ron, &path.index(0).index(corner), &[growth.across, growth.down])),
        ("Path", Some(data)) => {
            let scaled = scaled_path(data.text().unwrap_or_default(), growth.across, growth.down);
            ron.set(&path.index(0), &quoted(&scaled))
        }
        _ => scale_numbers(ron, path, &[growth.of_round(); 2]),
    }
}

/// Multiplies each number in the parentheses at `path` by the factor at its index.
fn scale_numbers(ron: &mut Ron, path: &Path, factors: &[f32]) -> Result<()> {
    for (index, factor) in factors.iter().enumerate() {
        if let Some(old) = ron.number(&path.index(index)) {
            ron.set_number(&path.index(index), old * factor)?;
        }
    }
    Ok(())
}

fn scaled_path(data: &str, across: f32, down: f32) -> String {
    let point = |x: f64, y: f64| format!("{} {}", number(x as f32 * across), number(y as f32 * down));
    let steps = SimplifyingPathParser::from(data).flatten().map(|step| match step {
        SimplePathSegment::MoveTo { x, y } => format!("M{}", point(x, y)),
        SimplePathSegment::LineTo { x, y } => format!("L{}", point(x, y)),
        SimplePathSegment::Quadratic { x1, y1, x, y } => format!("Q{} {}", point(x1, y1), point(x, y)),
        SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
            format!("C{} {} {}", point(x1, y1), point(x2, y2), point(x, y))
        }
        SimplePathSegment::ClosePath => "Z".to_owned(),
    });
    steps.collect::<Vec<_>>().join(" ")
}
