//! The panel file for what was imported.

use std::collections::BTreeMap;

use super::art::looks::Looks;
use super::glass::{DIGITS_ID, Digit, Glass, LampKind, Lamps, OTHER_DIGITS_IDS, Part};
use super::keys::Key;
use crate::panel::{Color, Size};
use crate::wiring::font::SegmentFont;

const DIGIT_STEP_MM: f32 = 11.0;
const DIGIT_HEIGHT_MM: f32 = 13.0;
const DIGIT_ROW_MM: f32 = 19.0;
const LEGEND_ROW_MM: f32 = 6.0;
const KEY_STEP_MM: Size = Size { width: 14.0, height: 10.0 };
const MARGIN_MM: f32 = 8.0;

/// A text as a formula that gives it.
fn quoted(text: &str) -> String {
    format!("{:?}", text.replace('{', "{{").replace('}', "}}"))
}

/// One value if all are the same, and else a list.
fn one_or_list(values: Vec<String>, may_merge: bool) -> String {
    match values.as_slice() {
        [first, rest @ ..] if rest.is_empty() || (may_merge && rest.iter().all(|other| other == first)) => {
            first.clone()
        }
        _ => format!("[{}]", values.join(", ")),
    }
}

fn colors(colors: impl Iterator<Item = Color>) -> String {
    one_or_list(colors.map(|color| format!("\"{color}\"")).collect(), true)
}

fn art(part: &Part) -> String {
    quoted(part.art.as_deref().unwrap_or("-"))
}

/// Digits of one font are an element. The commonest are `digits`.
fn rows(glass: &Glass) -> Vec<(&'static str, Vec<&Digit>)> {
    let of_font = |(font, id): (SegmentFont, &'static str)| {
        (id, glass.digits.iter().filter(|digit| digit.font == font).collect::<Vec<_>>())
    };
    let mut rows: Vec<_> =
        SegmentFont::ALL.into_iter().zip(OTHER_DIGITS_IDS).map(of_font).filter(|row| !row.1.is_empty()).collect();
    rows.sort_by_key(|row| std::cmp::Reverse(row.1.len()));
    if let Some((id, ..)) = rows.first_mut() {
        *id = DIGITS_ID;
    }
    rows
}

/// A map with a few lines for each digit.
fn digit_map(digits: &[&Digit], is_wiring: bool) -> String {
    let mut lines = Vec::new();
    for (position, digit) in digits.iter().enumerate() {
        lines.push(format!("// Digit {} of the table", digit.number));
        let entry = |(segment, (_, part)): (&usize, &(String, Part))| {
            format!(
                "\"{position}.{}\": {},",
                digit.font.segments()[*segment],
                if is_wiring { quoted(&part.wire) } else { art(part) }
            )
        };
        let mut entries: Vec<String> = digit.segments.iter().map(entry).collect();
        // Any other digit that lacks a segment keeps its warning, since that may be a slip in the table.
        let is_as_drawn = digit.strokes().all(|stroke| stroke.1.art.is_some());
        if is_wiring && digit.strokes().count() < digit.font.point() && (digit.is_leading_one() || is_as_drawn) {
            entries.push(format!("\"{position}\": \"-\","));
        }
        lines.extend(entries.chunks(4).map(|line| line.join(" ")));
    }
    format!("{{\n                {}\n            }}", lines.join("\n                "))
}

fn digits_element(id: &str, digits: &[&Digit], placing: &str) -> String {
    let segments = if digits[0].font == SegmentFont::Seven {
        String::new()
    } else {
        format!(" segments: {},", digits[0].font.point())
    };
    let wires = digit_map(digits, true);
    format!(
        "Digits(\n            id: \"{id}\", count: {},{segments} {placing}\n            wire: {wires},\n        )",
        digits.len()
    )
}

fn lamps_element(lamps: &Lamps, placing: &str) -> String {
    let wires = one_or_list(lamps.parts.iter().map(|part| quoted(&part.wire)).collect(), false);
    format!("Lamps(id: {:?}, {placing}, wire: {wires})", lamps.id)
}

/// The elements on their shapes in the artwork.
pub fn on_artwork(glass: &Glass, looks: &Looks<'_>) -> Vec<String> {
    let filled = |is_filled: bool| if is_filled { " filled: true," } else { "" };
    let digits = rows(glass).into_iter().map(|(id, digits)| {
        let color = colors(digits.iter().map(|digit| looks.color(digit.strokes().map(|stroke| stroke.1))));
        let is_filled = looks.are_outlines(digits.iter().flat_map(|digit| digit.strokes().map(|stroke| stroke.1)));
        digits_element(
            id,
            &digits,
            &format!("color: {color},{}\n            art: {},", filled(is_filled), digit_map(&digits, false)),
        )
    });
    let lamps = glass.lamps.iter().map(|lamps| {
        let color = colors(lamps.parts.iter().map(|part| looks.color([part].into_iter())));
        let shapes = one_or_list(lamps.parts.iter().map(art).collect(), false);
        lamps_element(
            lamps,
            &format!("art: {shapes},{} color: {color}", filled(looks.are_outlines(lamps.parts.iter()))),
        )
    });
    digits.chain(lamps).collect()
}

/// Plain digits, and below them the icons as their names.
pub struct Plain {
    pub size: Size,
    pub elements: Vec<String>,
}

impl Plain {
    pub fn of(glass: &Glass) -> Plain {
        let rows = rows(glass);
        let (colons, legends): (Vec<&Lamps>, Vec<&Lamps>) = glass.lamps.iter().partition(|lamps| {
            matches!(lamps.kind, LampKind::Colon(_)) && lamps.parts.len() == 1 && glass.digits.len() > 1
        });
        let width_of = |lamps: &&Lamps| {
            if lamps.parts.len() > 1 { 2.6 * lamps.parts.len() as f32 } else { 2.0 * lamps.id.chars().count() as f32 }
        };
        let legend_mm = (legends.iter().map(width_of).fold(0.0, f32::max) + 3.0).min(100.0).ceil();
        let per_row = (legends.len() as f32).sqrt().ceil().max(4.0).min(legends.len() as f32);
        let inner = (rows.first().map_or(0, |row| row.1.len()) as f32 * DIGIT_STEP_MM).max(legend_mm * per_row);
        let per_row = ((inner / legend_mm) as usize).max(1);
        let top = 6.0 + rows.len() as f32 * DIGIT_ROW_MM;
        let size = Size {
            width: inner + 2.0 * MARGIN_MM,
            height: top + legends.len().div_ceil(per_row) as f32 * LEGEND_ROW_MM + 6.0,
        };

        let mut elements = Vec::new();
        let mut digit_places = BTreeMap::new();
        for ((id, digits), row) in rows.iter().zip(0u8..) {
            let left = (size.width - (digits.len() - 1) as f32 * DIGIT_STEP_MM) / 2.0;
            let y = 15.0 + f32::from(row) * DIGIT_ROW_MM;
            digit_places.extend(
                digits.iter().zip(0u16..).map(|(digit, n)| (digit.number, (left + f32::from(n) * DIGIT_STEP_MM, y))),
            );
            let width = if digits[0].font == SegmentFont::Seven { "" } else { " width: 7.6," };
            elements.push(digits_element(
                id,
                digits,
                &format!("at: ({left}, {y}), step: ({DIGIT_STEP_MM}, 0), height: {DIGIT_HEIGHT_MM},{width}"),
            ));
        }
        let mut gaps = glass
            .digits
            .iter()
            .skip(glass.digits.len().saturating_sub(1) / 2)
            .chain(&glass.digits)
            .map(|digit| digit.number);
        let mut taken: Vec<u32> = colons
            .iter()
            .filter_map(|lamps| if let LampKind::Colon(after) = lamps.kind { after } else { None })
            .collect();
        for lamps in colons {
            let known = if let LampKind::Colon(after) = lamps.kind { after } else { None };
            let after = known.or_else(|| gaps.find(|gap| !taken.contains(gap))).unwrap_or(glass.digits[0].number);
            taken.push(after);
            let (x, y) = digit_places[&after];
            elements.push(lamps_element(
                lamps,
                &format!("at: ({}, {y}), shape: Colon({DIGIT_HEIGHT_MM})", x + DIGIT_STEP_MM / 2.0),
            ));
        }
        for (index, lamps) in legends.into_iter().enumerate() {
            let x =
                (MARGIN_MM + (index % per_row) as f32 * inner / per_row as f32 + inner / per_row as f32 / 2.0).round();
            let y = top + 2.0 + (index / per_row) as f32 * LEGEND_ROW_MM;
            let placing = match lamps.parts.len() {
                1 => format!("at: ({x}, {y}), shape: Text({:?}, 2.2)", lamps.id),
                count => format!("at: ({:.1}, {y}), step: (2.6, 0), shape: Rect(1.8, 3)", x - 1.3 * (count - 1) as f32),
            };
            elements.push(lamps_element(lamps, &placing));
        }
        Plain { size, elements }
    }

    pub fn glass(&self) -> String {
        let Size { width, height } = self.size;
        format!("Glass(at: ({}, {}), size: ({}, {}))", width / 2.0, height / 2.0, width - MARGIN_MM, height - MARGIN_MM)
    }
}

/// The keys as the table has them, below a face of this size, which grows to hold them.
pub fn keys(keys: &[Key], size: &mut Size) -> Vec<String> {
    let top = size.height + if size.height > 0.0 { 2.0 } else { 4.0 };
    let element = |key: &Key| {
        let (x, y) =
            (4.0 + (key.column as f32 + 0.5) * KEY_STEP_MM.width, top + (key.row as f32 + 0.5) * KEY_STEP_MM.height);
        *size = Size {
            width: size.width.max(x + KEY_STEP_MM.width / 2.0 + 4.0),
            height: size.height.max(y + KEY_STEP_MM.height / 2.0 + 4.0),
        };
        format!(
            "Keys(id: {0}, label: {0}, at: ({x}, {y}), size: (12, 8), style: Cap, wire: \"{1}\")",
            quoted(&key.id),
            key.switch
        )
    };
    keys.iter().map(element).collect()
}

/// The `shared` field, if joined segments need one.
pub fn shared(glass: &Glass) -> Option<String> {
    let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
    for part in glass.parts() {
        *uses.entry(&part.wire).or_default() += 1;
    }
    let wires: Vec<String> = uses.into_iter().filter(|wire| wire.1 > 1).map(|wire| quoted(wire.0)).collect();
    (!wires.is_empty()).then(|| format!("shared: [{}]", wires.join(", ")))
}

pub fn file(fields: &[String], elements: &[String]) -> String {
    let fields: String = fields.iter().map(|field| format!("    {field},\n")).collect();
    let elements: String = elements.iter().map(|element| format!("        {element},\n")).collect();
    format!("(\n    version: 1,\n{fields}    elements: [\n{elements}    ],\n)\n")
}
