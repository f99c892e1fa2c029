//! New elements, and new parts of elements, out of the artwork's shapes.

use std::collections::BTreeSet;

use super::adding::KeyFields;
use super::entry::Entry;
use super::outputs::{self, Free};
use super::syntax::{Path, Ron, quoted};
use super::wiring::{self, Slot};
use crate::chips::Purpose;
use crate::design::import::geometry::{self, Dot};
use crate::error::{Error, Result};
use crate::format::schema::UNWIRED;
use crate::panel::artwork::Artwork;
use crate::panel::{Look, Panel};
use crate::wiring::Kind;
use crate::wiring::font::SegmentFont;

/// A shape whose colour is nearer to a grey is not drawn in the colour of its LED.
const LEAST_LED_CHROMA: u8 = 90;

/// What shapes of the artwork are made into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// All of them light together.
    Lamp,
    /// Each lights alone.
    Bar,
    Key,
    /// Those that are recognised among them.
    Digits,
    /// One digit, whose segments they are in the order of picking.
    Digit,
}

/// The name that means just these pieces, if the designer gave one.
fn name_for<'a>(artwork: &'a Artwork, pieces: &[usize]) -> Option<&'a str> {
    let wanted: BTreeSet<usize> = pieces.iter().copied().collect();
    let names = artwork.pieces()[*pieces.first()?].items.iter().filter_map(|&item| artwork.items[item].given_name());
    names.into_iter().find(|name| !name.contains(['{', '}']) && artwork.pieces_of(name) == wanted)
}

fn art_for(artwork: &Artwork, pieces: &[usize]) -> String {
    let term = |&piece: &usize| name_for(artwork, &[piece]).map_or_else(|| artwork.place_of(piece), str::to_owned);
    name_for(artwork, pieces).map_or_else(|| pieces.iter().map(term).collect::<Vec<_>>().join(" + "), str::to_owned)
}

/// The font of a digit that has this many shapes, with or without its point.
pub fn font_for(shapes: usize) -> Option<SegmentFont> {
    SegmentFont::ALL.into_iter().find(|font| [font.point(), font.point() + 1].contains(&shapes))
}

/// For each digit, the piece of each segment.
fn digits_among(artwork: &Artwork, picked: &[usize], role: Role) -> Result<(SegmentFont, Vec<Vec<Option<usize>>>)> {
    if role == Role::Digit {
        let font = font_for(picked.len())
            .ok_or_else(|| Error::new("a digit has 7, 14 or 16 segments, and perhaps a point"))?;
        return Ok((font, vec![(0..=font.point()).map(|segment| picked.get(segment).copied()).collect()]));
    }
    let pieces = artwork.pieces();
    let mut rest: BTreeSet<usize> = picked.iter().copied().collect();
    let figures = geometry::figures(pieces, &rest);
    let font = figures.first().map(|figure| figure.font).ok_or_else(|| {
        Error::new(
            "no digit was recognised. Clear, click one digit's segments from a on, and make a digit in that order",
        )
    })?;
    if figures.iter().any(|figure| figure.font != font) {
        return Err(Error::new("these digits have different numbers of segments; make an element of each kind"));
    }
    for piece in figures.iter().flat_map(|figure| &figure.pieces) {
        rest.remove(piece);
    }
    let bounds: Vec<_> = figures.iter().map(|figure| Some(figure.bounds)).collect();
    let point_of = |digit: usize| {
        rest.iter()
            .copied()
            .find(|&piece| geometry::place_mark(pieces[piece].bounds, &bounds) == Some((digit, Dot::Point)))
    };
    let digits = figures
        .iter()
        .enumerate()
        .map(|(digit, figure)| figure.pieces.iter().copied().map(Some).chain([point_of(digit)]).collect());
    Ok((font, digits.collect()))
}

fn artwork_with(panel: &Panel, picked: &[usize]) -> Result<Artwork> {
    let has_them = |artwork: &Artwork| !picked.is_empty() && picked.iter().all(|&piece| piece < artwork.pieces().len());
    panel.artwork()?.filter(has_them).ok_or_else(|| Error::new("pick some shapes of the artwork first"))
}

/// Makes pieces the shape of a segment that has none.
pub fn give_shape(ron: &mut Ron, entry: Entry<'_>, slot: Slot, picked: &[usize]) -> Result<()> {
    let art = art_for(&artwork_with(entry.panel, picked)?, picked);
    wiring::set_in_table(ron, &entry.path("art"), &entry.panel.elements[slot.element], slot.slot, &art)
}

/// Adds a digit at the end of some, from pieces in the order of its segments.
pub fn extend(ron: &mut Ron, entry: Entry<'_>, picked: &[usize], free: &mut Free<'_>) -> Result<()> {
    let artwork = artwork_with(entry.panel, picked)?;
    let suits = |font: &SegmentFont| {
        entry.has("art") && entry.element().is_some_and(|element| element.kind == Kind::Digits(*font))
    };
    let (font, element) = font_for(picked.len())
        .filter(suits)
        .zip(entry.element())
        .ok_or_else(|| Error::new("these are not one more such digit"))?;
    ron.set_number(&entry.path("count"), (entry.count() + 1) as f32)?;
    for ((segment, wire), slot) in free.digit(font).into_iter().enumerate().zip(element.wires.len()..) {
        let (art, wire) = match picked.get(segment) {
            Some(&piece) => (art_for(&artwork, &[piece]), wire),
            None => (UNWIRED.to_owned(), UNWIRED.to_owned()),
        };
        wiring::set_in_table(ron, &entry.path("art"), element, slot, &art)?;
        wiring::set_slot(ron, entry, element, slot, &wire)?;
    }
    Ok(())
}

/// The text of an element made of some of the artwork's pieces, in the order in which they were picked.
pub fn element(panel: &Panel, picked: &[usize], role: Role, free: &mut Free<'_>) -> Result<String> {
    let artwork = artwork_with(panel, picked)?;
    let looks = look_fields(panel, &artwork, picked);
    let art = quoted(&art_for(&artwork, picked));
    Ok(match role {
        Role::Lamp => {
            let id = quoted(&free.name(name_for(&artwork, picked).unwrap_or("lamp")));
            let (field, wire) = free.lamps(1);
            format!("Lamps(id: {id}, art: {art}{looks}, {field}: {wire})")
        }
        Role::Bar => {
            let id = quoted(&free.name("bar"));
            let count = picked.len();
            let art = outputs::list(picked.iter().map(|&piece| art_for(&artwork, &[piece])));
            let (field, wires) = free.lamps(count);
            format!("Lamps(id: {id}, count: {count}, art: {art}{looks}, {field}: {wires})")
        }
        Role::Key => {
            let KeyFields { id, rest } = KeyFields::new(1, free);
            let id = name_for(&artwork, picked).map_or(id, |name| quoted(&free.name(name)));
            format!("Keys(id: {id}, art: {art}{rest})")
        }
        Role::Digits | Role::Digit => {
            let (font, digits) = digits_among(&artwork, picked, role)?;
            digits_element(&artwork, font, &digits, &looks, free)?
        }
    })
}

/// `filled` and `color` where they are needed, each after a comma.
fn look_fields(panel: &Panel, artwork: &Artwork, picked: &[usize]) -> String {
    let pieces = artwork.pieces();
    let mut fields = String::new();
    // A ring among other shapes, as in °C, is meant to be one.
    let outlines = picked.iter().filter(|&&piece| pieces[piece].is_outline).count();
    if 2 * outlines > picked.len() {
        fields += ", filled: true";
    }
    let is_led = match panel.elements.first() {
        Some(element) => element.look == Look::Led,
        None => panel.circuit.chips.first().is_none_or(|chip| chip.fitting.model.family.purpose != Purpose::SegmentLcd),
    };
    let color = pieces[picked[0]].color;
    if is_led && color.chroma() > LEAST_LED_CHROMA {
        fields += &format!(", color: \"{color}\"");
    }
    fields
}

/// `digits` has the piece of each segment of each digit.
fn digits_element(
    artwork: &Artwork,
    font: SegmentFont,
    digits: &[Vec<Option<usize>>],
    looks: &str,
    free: &mut Free<'_>,
) -> Result<String> {
    let mut shapes = Vec::new();
    let mut undrawn = Vec::new();
    for (n, digit) in digits.iter().enumerate() {
        for (name, piece) in font.segments().iter().zip(digit) {
            let key = format!("{n}.{name}");
            if piece.is_none() {
                undrawn.push(key.clone());
            }
            shapes.push((key, piece.map_or(UNWIRED.to_owned(), |piece| art_for(artwork, &[piece]))));
        }
    }
    let id = quoted(&free.name("digits"));
    let count = digits.len();
    let segments = if font == SegmentFont::Seven { String::new() } else { format!(", segments: {}", font.point()) };
    let wire = free.digits(count, font);
    let art = outputs::map(shapes);
    let mut ron = Ron::parse(format!(
        "Digits(id: {id}, count: {count}{segments}{looks}, wire: {wire},\n            art: {art})"
    ))?;
    // A point that is not drawn takes no output.
    for key in undrawn {
        wiring::set_exception(&mut ron, &Path::default().key("wire"), &key, UNWIRED)?;
    }
    Ok(ron.text)
}
