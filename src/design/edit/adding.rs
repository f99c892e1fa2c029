//! New elements: from the palette, and as copies.

use super::entry::Entry;
use super::outputs::{Free, numbered};
use super::syntax::{Path, Ron, pair, quoted};
use super::wiring;
use crate::error::{Error, Result};
use crate::panel::Point;
use crate::wiring::KeyWire;
use crate::wiring::font::SegmentFont;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stock {
    Digits,
    Matrix,
    Lamp,
    Bar,
    Colon,
    Legend,
    Key,
    Keys,
    Keypad,
    Switch,
    Knob,
    Slider,
    Buzzer,
    Glass,
    Label,
    Shape,
    Chip,
    Hole,
    Pins,
}

impl Stock {
    pub const ALL: [(Stock, &str); 19] = [
        (Stock::Digits, "Digits"),
        (Stock::Colon, "Colon"),
        (Stock::Lamp, "Lamp"),
        (Stock::Bar, "Bar graph"),
        (Stock::Legend, "Lit legend"),
        (Stock::Matrix, "Matrix"),
        (Stock::Key, "Key"),
        (Stock::Keys, "Four keys"),
        (Stock::Keypad, "Keypad"),
        (Stock::Switch, "Switch"),
        (Stock::Knob, "Knob"),
        (Stock::Slider, "Slider"),
        (Stock::Buzzer, "Buzzer"),
        (Stock::Glass, "Glass"),
        (Stock::Label, "Label"),
        (Stock::Shape, "Shape"),
        (Stock::Chip, "Chip"),
        (Stock::Hole, "Hole"),
        (Stock::Pins, "Pins"),
    ];

    /// About the room that it takes, in millimetres.
    pub fn room(self) -> [f32; 2] {
        match self {
            Stock::Digits => [56.0, 16.0],
            Stock::Glass => [60.0, 20.0],
            Stock::Matrix => [24.0, 24.0],
            Stock::Keys => [48.0, 12.0],
            Stock::Keypad => [44.0, 44.0],
            Stock::Switch => [10.0, 5.0],
            Stock::Knob => [20.0, 20.0],
            Stock::Slider => [40.0, 12.0],
            Stock::Key => [6.0, 12.0],
            Stock::Shape | Stock::Chip => [20.0, 10.0],
            Stock::Buzzer | Stock::Colon => [9.0, 9.0],
            Stock::Bar | Stock::Pins | Stock::Label => [15.0, 3.0],
            Stock::Lamp | Stock::Legend | Stock::Hole => [5.0, 5.0],
        }
    }
}

/// What names and wires new keys.
pub struct KeyFields {
    /// The value alone.
    pub id: String,
    /// Whole fields, each after a comma.
    pub rest: String,
}

impl KeyFields {
    /// Digits that no key has yet become their shortcuts.
    pub fn new(count: usize, free: &mut Free<'_>) -> KeyFields {
        let first = free.numbers("S", count);
        let mut rest = String::new();
        if (first..first + count).all(|number| free.is_spare_shortcut(number)) {
            rest += &format!(", shortcut: {}", quoted(&numbered("", count, first)));
        }
        let (field, wires) = free.keys(count);
        rest += &format!(", {field}: {wires}");
        if field == "wire" {
            rest += ", diodes: true";
        }
        KeyFields { id: quoted(&numbered("S", count, first)), rest }
    }
}

/// The text of a new element, with its middle at `centre`.
pub fn stock(kind: Stock, centre: Point, free: &mut Free<'_>) -> String {
    // A row is placed by its first position, which is left of its middle.
    let at = |left_mm: f32| format!("at: {}", pair(centre.x - left_mm, centre.y));
    let mut lamps = |name: &str, count: usize, fields: String| {
        let id = quoted(&free.name(name));
        let (field, wires) = free.lamps(count);
        format!("Lamps(id: {id}, {fields}, {field}: {wires})")
    };
    match kind {
        Stock::Lamp => lamps("lamp", 1, at(0.0)),
        Stock::Bar => lamps("bar", 4, format!("{}, count: 4, step: (4, 0), shape: Rect(3, 2)", at(6.0))),
        Stock::Colon => lamps("colon", 1, format!("{}, shape: Colon(14)", at(0.0))),
        Stock::Legend => lamps("legend", 1, format!("{}, shape: Text(\"ON\", 2.5)", at(0.0))),
        Stock::Digits => {
            let id = quoted(&free.name("digits"));
            let (field, wire) = match free.panel.circuit.chips.is_empty() {
                true => ("line", free.multiplexed_digits(4, SegmentFont::Seven.segments().len())),
                false => ("wire", free.digits(4, SegmentFont::Seven)),
            };
            format!("Digits(id: {id}, {}, count: 4, step: (14, 0), height: 14, {field}: {wire})", at(21.0))
        }
        Stock::Matrix => {
            let id = quoted(&free.name("matrix"));
            let at = pair(centre.x - 10.5, centre.y - 10.5);
            let (field, wire) = match free.panel.circuit.chips.is_empty() {
                true => ("line", free.multiplexed_matrix(8, 8, 1)),
                false => ("wire", free.matrix(8, 8, 1)),
            };
            format!("Matrix(id: {id}, at: {at}, columns: 8, rows: 8, pitch: 3, {field}: {wire})")
        }
        Stock::Key | Stock::Keys => {
            let (count, place) =
                if kind == Stock::Key { (1, at(0.0)) } else { (4, format!("{}, count: 4, step: (14, 0)", at(21.0))) };
            let KeyFields { id, rest } = KeyFields::new(count, free);
            format!("Keys(id: {id}, {place}, label: {id}{rest})")
        }
        Stock::Keypad => {
            let id = quoted(&numbered("S", 16, free.numbers("S", 16)));
            let line = format!("{}/{}", free.lines_by("R", 4, "y"), free.lines_by("C", 4, "x"));
            let block =
                format!("at: {}, count: 16, columns: 4, step: (11, 11)", pair(centre.x - 16.5, centre.y - 16.5));
            format!(
                "Keys(id: {id}, {block}, size: (9, 9), style: Membrane, label: {id}, line: {}, resistor: false)",
                quoted(&line)
            )
        }
        Stock::Switch => {
            let id = quoted(&free.name("switch"));
            format!(
                "Keys(id: {id}, {}, size: (9, 4), style: Slide, latching: true, line: {})",
                at(0.0),
                free.names_in_a_row("SW", 1)
            )
        }
        Stock::Knob => {
            let id = quoted(&free.name("knob"));
            let [lines, push] = knob_lines(free);
            format!("Knob(id: {id}, {}, line: {lines}, push: {push})", at(0.0))
        }
        Stock::Slider => {
            format!(
                "Slider(id: {}, {}, line: {})",
                quoted(&free.name("slider")),
                at(0.0),
                free.names_in_a_row("AIN", 1)
            )
        }
        Stock::Buzzer => {
            let has_tone = free.panel.circuit.chips.iter().any(|chip| chip.fitting.model.has_tone());
            let line = if has_tone { String::new() } else { format!(", line: {}", quoted(&free.name("BEEP"))) };
            format!("Buzzer(id: {}, {}{line})", quoted(&free.name("buzzer")), at(0.0))
        }
        Stock::Glass => format!("Glass({}, size: (60, 20))", at(0.0)),
        Stock::Label => format!("Label(text: \"Label\", {}, height: 2.5)", at(0.0)),
        Stock::Shape => format!("Shape(shape: Rounded(20, 10, 1), {}, stroke: 0.3)", at(0.0)),
        Stock::Chip => {
            let marking = free.panel.circuit.chips.first().map_or("IC", |chip| chip.fitting.model.name);
            format!("Part(kind: Chip({}), {})", quoted(marking), at(0.0))
        }
        Stock::Hole => format!("Part(kind: Hole, {})", at(0.0)),
        Stock::Pins => format!("Part(kind: Pin, {}, count: 5)", at(5.08)),
    }
}

/// The values of a knob's `line` and `push`.
fn knob_lines(free: &mut Free<'_>) -> [String; 2] {
    let [first, second, push] = ["ENC_A", "ENC_B", "ENC_SW"].map(|name| quoted(&free.name(name)));
    [format!("[{first}, {second}]"), push]
}

/// Gives the copy of an entry lines of its own.
fn renew_lines(copy: &mut Ron, entry: Entry<'_>, free: &mut Free<'_>) -> Result<()> {
    let count = entry.count();
    let columns = entry.ron.number(&entry.path("columns")).map_or(count, |columns| columns as usize);
    let line = match (entry.kind(), entry.keys().first().map(|key| key.wire)) {
        ("Knob", _) => {
            let [lines, push] = knob_lines(free);
            if entry.has("push") {
                copy.set(&entry.path("push"), &push)?;
            }
            lines
        }
        ("Slider", _) | (_, Some(KeyWire::Ladder(..))) => free.names_in_a_row("AIN", 1),
        (_, Some(KeyWire::Pair(..))) => quoted(&format!(
            "{}/{}",
            free.lines_by("R", count.div_ceil(columns), "y"),
            free.lines_by("C", columns, "x")
        )),
        ("Keys", _) => free.names_in_a_row("KEY", count),
        ("Buzzer", _) => quoted(&free.name("BEEP")),
        ("Digits", _) => free.multiplexed_digits(count, entry.element().map_or(0, |element| element.parts())),
        ("Matrix", _) => {
            free.multiplexed_matrix(columns, count / columns, entry.element().map_or(1, |element| element.inks))
        }
        _ => free.names_in_a_row("LED", count),
    };
    copy.set(&entry.path("line"), &line)
}

pub fn append(ron: &mut Ron, element: &str) -> Result<usize> {
    let index = ron.length(&Path::elements());
    ron.set(&Path::entry(index), element)?;
    Ok(index)
}

/// Adds a copy that has names and outputs of its own, and gives its index.
pub fn duplicate(ron: &mut Ron, entry: Entry<'_>, by: Point, free: &mut Free<'_>) -> Result<usize> {
    let at = entry.at().ok_or_else(|| {
        Error::new(format_args!("{} is made of the artwork's shapes, so it cannot be copied", entry.title()))
    })?;
    // The copy is made in place, in a text of its own.
    let mut copy = entry.ron.clone();
    let count = entry.count();
    copy.set_pair(&entry.path("at"), [at.x + by.x, at.y + by.y])?;
    if entry.has("line") {
        renew_lines(&mut copy, entry, free)?;
    }
    if entry.kind() == "Keys" {
        let id = free.names_in_a_row("S", count);
        if entry.keys().iter().all(|key| key.label == key.id) {
            copy.set(&entry.path("label"), &id)?;
        }
        copy.set(&entry.path("id"), &id)?;
        copy.remove(&entry.path("shortcut"))?;
    } else if let Some(id) = entry.ron.get(&entry.path("id")).and_then(|id| id.text()) {
        copy.set(&entry.path("id"), &quoted(&free.name(id)))?;
    }
    if count > 1 && entry.kind() != "Matrix" {
        copy.set_number(&entry.path("count"), count as f32)?;
    }
    wiring::rewire(&mut copy, entry, free)?;
    append(ron, copy.raw(&Path::entry(entry.index)).unwrap_or_default())
}
