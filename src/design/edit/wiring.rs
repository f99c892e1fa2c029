//! Changing what a segment or a key is wired to. A formula stays, and gains an exception.

use std::collections::HashSet;
use std::ops::Range;

use super::entry::Entry;
use super::outputs::{self, Free, MOST_PINS};
use super::syntax::{Change, Form, Path, Ron, quoted};
use crate::chips::Cell;
use crate::error::{Error, Result};
use crate::format::schema::UNWIRED;
use crate::panel::{Element, Panel};
use crate::wiring::font::SegmentFont;
use crate::wiring::{KeyWire, Kind, Output};

/// What an element loses when it moves from the host's pins to a chip's.
pub const OF_LINES: &[&str] = &["line", "active", "resistor", "analog"];

/// One part of one position of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub element: usize,
    pub slot: usize,
}

/// What selects a slot in a map.
fn key_of(element: &Element, slot: usize) -> String {
    let (position, part) = (slot / element.parts(), slot % element.parts());
    match element.kind {
        Kind::Digits(font) => format!("{position}.{}", font.segments()[part]),
        Kind::Matrix { columns } if element.parts() > 1 => {
            format!("{},{}.c{part}", position % columns, position / columns)
        }
        Kind::Matrix { columns } => format!("{},{}", position % columns, position / columns),
        Kind::Lamps => position.to_string(),
    }
}

/// Turns a table into a map that means the same. `item_key` gives the key for each item of a list.
fn make_map(ron: &mut Ron, path: &Path, item_key: impl Fn(usize) -> String) -> Result<()> {
    let Some(table) = ron.get(path) else { return ron.set(path, "{}") };
    let Range { start, end } = table.span.clone();
    let changes = match table.form {
        Form::Map => return Ok(()),
        Form::List => {
            let mut changes = vec![Change::replace(start..start + 1, "{")];
            for (index, item) in table.items.iter().enumerate() {
                changes.push(Change::insert(item.span.start, format!("{}: ", quoted(&item_key(index)))));
            }
            changes.push(Change::replace(end - 1..end, "}"));
            changes
        }
        _ => vec![Change::insert(start, "{\"*\": "), Change::insert(end, "}")],
    };
    ron.splice(changes)
}

/// For a table that is a formula or a map.
pub fn set_exception(ron: &mut Ron, path: &Path, key: &str, value: &str) -> Result<()> {
    make_map(ron, path, |index| index.to_string())?;
    ron.set(&path.key(key), &quoted(value))
}

/// Gives one position of keys, lamps or labels its own value in a table.
pub fn set_position(ron: &mut Ron, path: &Path, position: usize, count: usize, value: &str) -> Result<()> {
    match ron.get(path).map(|table| table.form.clone()) {
        Some(Form::List) => ron.set(&path.index(position), &quoted(value)),
        Some(Form::Text(_)) if count == 1 => ron.set(path, &quoted(value)),
        Some(Form::Text(first)) if position == 1 && !first.contains('{') && count == 2 => {
            ron.set(path, &outputs::list([first, value.to_owned()]))
        }
        _ => set_exception(ron, path, &position.to_string(), value),
    }
}

/// `element` may have fewer positions than the text now has.
pub fn set_slot(ron: &mut Ron, entry: Entry<'_>, element: &Element, slot: usize, wire: &str) -> Result<()> {
    if entry.has("line") {
        return Err(Error::new(format_args!(
            "{} is on a pin of the host; its `line` is among its properties",
            entry.title()
        )));
    }
    set_in_table(ron, &entry.path("wire"), element, slot, wire)
}

/// In an element's `wire` or `art`.
pub fn set_in_table(ron: &mut Ron, path: &Path, element: &Element, slot: usize, value: &str) -> Result<()> {
    match element.kind {
        Kind::Lamps => return set_position(ron, path, slot, element.positions().max(slot + 1), value),
        Kind::Digits(font) => make_map(ron, path, |index| font.segments()[index].to_owned())?,
        Kind::Matrix { .. } => make_map(ron, path, |index| format!("c{index}"))?,
    }
    // Of two keys for one dot, the one with the colour wins.
    let key = key_of(element, slot);
    let with_color = path.key(&format!("{key}.c0"));
    ron.set(&if ron.get(&with_color).is_some() { with_color } else { path.key(&key) }, &quoted(value))
}

/// The text without one exception, and without its map if only the formula is left.
pub fn without_exception(ron: &Ron, path: &Path, key: &str) -> Option<Ron> {
    let exception = path.key(key);
    ron.get(&exception)?;
    let mut ron = ron.clone();
    ron.remove(&exception).ok()?;
    let has_comment = ron.raw(path).is_some_and(|table| table.contains("//") || table.contains("/*"));
    if ron.length(path) == 1
        && !has_comment
        && let Some(formula) = ron.raw(&path.key("*")).map(str::to_owned)
    {
        ron.set(path, &formula).ok()?;
    }
    Some(ron)
}

/// The keys of one element are all in a matrix, or all on pins of the host, so the others may have to move too.
pub fn set_key(ron: &mut Ron, entry: Entry<'_>, position: usize, wire: KeyWire, free: &mut Free<'_>) -> Result<()> {
    if entry.kind() == "Knob" {
        return Err(Error::new(format_args!(
            "{} is on pins of the host; its `push` is among its properties",
            entry.title()
        )));
    }
    if entry.has("line") {
        let Some(wires) = free.switches(entry.count()) else {
            return Err(Error::new(format_args!("the key matrix has no room for {}", entry.title())));
        };
        for field in OF_LINES {
            ron.remove(&entry.path(field))?;
        }
        ron.set(&entry.path("wire"), &wires)?;
    }
    set_position(ron, &entry.path("wire"), position, entry.count(), &outputs::key_wire(entry.panel, wire))
}

pub fn slot_key(panel: &Panel, Slot { element, slot }: Slot) -> String {
    key_of(&panel.elements[element], slot)
}

/// Wires an entry from scratch, to outputs that are free. Its own fields say how large it is.
pub fn rewire(ron: &mut Ron, entry: Entry<'_>, free: &mut Free<'_>) -> Result<()> {
    if entry.has("line") {
        return Ok(());
    }
    let stated = |field: &str| ron.number(&entry.path(field)).map(|number| number as usize);
    let count = stated("count").unwrap_or(entry.count());
    let (field, value) = match entry.kind() {
        "Digits" => {
            let default = || entry.field("segments")?.default.parse().ok();
            let font = stated("segments").or_else(default).and_then(SegmentFont::with);
            ("wire", free.digits(count, font.ok_or_else(|| Error::new("a digit has 7, 14 or 16 segments"))?))
        }
        "Matrix" => {
            let colors = ron.length(&entry.path("colors")).max(1);
            ("wire", free.matrix(stated("columns").unwrap_or(1), stated("rows").unwrap_or(1), colors))
        }
        "Lamps" => free.lamps(count),
        "Keys" => free.keys(count),
        _ => return Ok(()),
    };
    ron.set(&entry.path(field), &value)?;
    if entry.kind() == "Lamps" && count > 1 {
        ron.set_number(&entry.path("count"), count as f32)?;
    }
    if field == "line" { ron.remove(&entry.path("wire")) } else { Ok(()) }
}

/// How far along a chip's pins each digit is from the one before.
#[derive(Clone, Copy)]
struct Stride {
    rows: i64,
    commons: i64,
}

impl Stride {
    /// Nothing if the chip has no such output.
    fn moved(self, panel: &Panel, output: Output, times: i64) -> Option<Output> {
        let pin =
            |from: u8, step: i64| u8::try_from(i64::from(from) + step * times).ok().filter(|&pin| pin < MOST_PINS);
        let cell = Cell { row: pin(output.cell.row, self.rows)?, common: pin(output.cell.common, self.commons)? };
        panel.circuit.chips[output.chip].fitting.locate(cell)?;
        Some(Output { cell, ..output })
    }

    /// The wire of a segment in every digit, given that `digit` has it on `output`.
    fn formula(self, panel: &Panel, output: Output, digit: usize) -> String {
        let (row_word, common_word, first) = panel.circuit.chips[output.chip].fitting.model.output_naming();
        let pin = |word: &str, number: u8, step: i64| {
            let start = i64::from(number + first) - step * digit as i64;
            let times = match step.abs() {
                0 => String::new(),
                1 => "n".to_owned(),
                factor => format!("{factor}*n"),
            };
            if step < 0 { format!("{word}{{{start} - {times}}}") } else { outputs::pin(word, &times, start) }
        };
        let row = pin(row_word, output.cell.row, self.rows);
        let common = pin(common_word, output.cell.common, self.commons);
        outputs::wire(panel, output.chip, row, common)
    }
}

/// Wires every digit as this one is, each a step further along the pins: up them, or else down.
pub fn follow(ron: &mut Ron, entry: Entry<'_>, digit: usize, downwards: bool) -> Result<()> {
    let (element, font) = match entry.element().map(|element| (element, element.kind)) {
        Some((element, Kind::Digits(font))) if digit < element.positions() => (element, font),
        _ => return Err(Error::new("only digits can follow a digit")),
    };
    let pattern = &element.wires[digit * element.parts()..][..element.parts()];
    let wired: Vec<Output> = pattern.iter().flatten().copied().collect();
    let fits = |stride: &Stride| {
        let mut seen = HashSet::new();
        (0..element.positions()).all(|position| {
            let mut moved =
                wired.iter().map(|&output| stride.moved(entry.panel, output, position as i64 - digit as i64));
            moved.all(|output| output.is_some_and(|output| seen.insert(output)))
        })
    };
    let has_own_common = wired.iter().all(|output| output.cell.common == wired[0].cell.common);
    let mut strides = (1..i64::from(MOST_PINS)).map(|pins| {
        let step = if downwards { -pins } else { pins };
        if has_own_common { Stride { rows: 0, commons: step } } else { Stride { rows: step, commons: 0 } }
    });
    let stride = if wired.is_empty() { None } else { strides.find(fits) };
    let Some(stride) = stride else {
        let way = if downwards { "down" } else { "up" };
        return Err(Error::new(format_args!("the chip has no room for the other digits {way} its pins from this one")));
    };
    let formula = |output: Output| stride.formula(entry.panel, output, digit);
    let wires = pattern.iter().map(|output| output.map_or(UNWIRED.to_owned(), formula));
    ron.set(&entry.path("wire"), &outputs::map(font.segments().iter().map(|&name| name.to_owned()).zip(wires)))
}
