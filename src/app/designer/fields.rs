//! Which fields the properties show, in what order, and what each is if it is left out.

use crate::chips::Model;
use crate::design::edit::Entry;
use crate::design::edit::syntax::{number, pair, quoted};
use crate::format::field::{Field, Input, Value};
use crate::format::schema::{ChipSpec, ElementSpec, PanelFile};
use crate::panel::{Color, Panel};
use crate::wiring::FittedChip;

/// The rows that come first, for a chip or a kind of element. Any others follow as the schema has them.
fn first_rows(kind: &str) -> &'static str {
    match kind {
        "Chip" => "model id commons bias mos any_mode supply clock slave_of chained_to",
        "Digits" => "id count segments color look at height width step stroke slant rotation filled",
        "Matrix" => "id columns rows pitch shape colors look",
        "Lamps" => "id shape color look count at step rotation filled",
        "Keys" => "count style color size at step columns rotation diodes bounce seed id label shortcut",
        "Knob" => "id diameter color at line push",
        "Slider" => "id style length color value at rotation line",
        "Buzzer" => "id diameter color",
        "Glass" => "size look color",
        "Label" => "text height align color",
        "Shape" => "shape color stroke",
        "Part" => "kind size",
        _ => "",
    }
}

fn as_rows(kind: &str, mut fields: Vec<Field>) -> Vec<Field> {
    fields.retain(|field| field.input != Input::Hidden);
    fields.sort_by_key(|field| first_rows(kind).split(' ').position(|name| name == field.name).unwrap_or(usize::MAX));
    fields
}

pub fn of_board() -> Vec<Field> {
    as_rows("Panel", PanelFile::fields())
}

/// Those that the model has.
pub fn of_chip(model: &Model) -> Vec<Field> {
    let mut fields = as_rows("Chip", ChipSpec::fields());
    fields.retain(|field| match field.name {
        "commons" | "any_mode" => model.family.modes.commons.len() > 1,
        "clock" => !model.clocks.is_empty(),
        "bias" => model.family.modes.has_bias,
        "mos" => model.family.modes.has_mos,
        "chained_to" => model.bus().can_chain(),
        "slave_of" => model.family.shares_clock,
        _ => true,
    });
    fields
}

pub fn of_register() -> Vec<Field> {
    let mut fields = as_rows("Chip", ChipSpec::fields());
    fields.retain(|field| ["id", "chained_to", "pins"].contains(&field.name));
    fields
}

/// Those that it states, or that would have an effect.
pub fn of_entry(entry: Entry<'_>) -> Vec<Field> {
    let would_matter = |field: &Field| match field.name {
        "art" => entry.panel.face.artwork.is_some(),
        "active" | "resistor" | "analog" | "tone" => entry.has("line"),
        "filled" => entry.has("art"),
        "step" | "columns" if entry.count() == 1 => false,
        _ => !(entry.has("art") && field.about.is_set_by_artwork),
    };
    let mut fields = as_rows(entry.kind(), ElementSpec::fields_of(entry.kind()));
    fields.retain(|field| entry.has(field.name) || would_matter(field));
    fields
}

// A default that depends on other fields is read from the compiled panel. Each is given as RON writes it.

pub fn default_of_board(panel: &Panel, field: &Field) -> String {
    match field.name {
        "name" => quoted(&panel.name),
        "size" => pair(panel.face.size.width, panel.face.size.height),
        "color" => panel.face.color.map(written_color).unwrap_or_default(),
        "look" => panel.face.look.written(),
        _ => field.default.clone(),
    }
}

pub fn default_of_chip(chip: &FittedChip, field: &Field) -> String {
    match field.name {
        "id" => quoted(&chip.id),
        "commons" => chip.fitting.mode.commons.to_string(),
        _ => field.default.clone(),
    }
}

pub fn default_of_entry(entry: Entry<'_>, field: &Field) -> String {
    let look = entry.element().map_or(entry.panel.face.look, |element| element.look);
    let compiled = match field.name {
        "count" | "columns" => Some(entry.count().to_string()),
        "step" => entry.step().map(|[x, y]| pair(x, y)),
        "size" => entry.size().map(|size| pair(size.width, size.height)),
        "width" => Some(number(entry.digit_style().map_or(0.0, |style| style.size.width))),
        "stroke" => Some(number(entry.digit_style().map_or(0.0, |style| style.stroke_mm))),
        "length" => entry.slider_length_mm().map(number),
        "look" => Some(look.written()),
        "color" if entry.element().is_some() => Some(written_color(look.usual_color())),
        "colors" => Some(format!("[{}]", written_color(look.usual_color()))),
        "shape" => entry.round_shape(),
        _ => None,
    };
    compiled.unwrap_or_else(|| field.default.clone())
}

fn written_color(color: Color) -> String {
    quoted(&color.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(fields: Vec<Field>) -> String {
        fields.iter().map(|field| field.name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn every_field_of_the_file_is_among_the_properties() {
        let of_kind = |kind: &str| names(as_rows(kind, ElementSpec::fields_of(kind)));
        assert_eq!(names(of_board()), "name about size color radius look artwork fixed shared selector pins");
        assert_eq!(of_kind("Matrix"), "id columns rows pitch shape colors look at rotation wire line");
        assert_eq!(of_kind("Label"), "text height align color at rotation count columns step");
        let elements = ElementSpec::KINDS.iter().map(|&kind| (kind, ElementSpec::fields_of(kind)));
        for (kind, fields) in elements.chain([("Chip", ChipSpec::fields())]) {
            let rows = as_rows(kind, fields.clone());
            assert_eq!(rows.len(), fields.len(), "{kind}");
            assert!(names(rows).starts_with(first_rows(kind)), "{kind}");
        }
    }
}
