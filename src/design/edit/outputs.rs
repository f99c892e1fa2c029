//! Finds free outputs for an element, and writes them as a formula where one fits.

use std::collections::HashSet;

use super::entry::Entry;
use super::syntax::quoted;
use crate::chips::{Cell, Purpose};
use crate::format::same_name;
use crate::format::schema::UNWIRED;
use crate::panel::Panel;
use crate::wiring::font::SegmentFont;
use crate::wiring::{ChipId, KeyWire, Output};

/// No chip has more rows, or more commons.
pub const MOST_PINS: u8 = 32;
const MAP_ENTRIES_PER_LINE: usize = 4;

/// A pin's number, less that of the first: as a formula's text, and worked out for each slot.
struct Term {
    text: String,
    values: Vec<usize>,
}

/// A way to lay an element's slots on a chip's pins.
struct Pattern {
    rows: Term,
    commons: Term,
}

/// A pattern at the place where it fits.
struct Fit {
    formula: String,
    outputs: Vec<Output>,
}

/// The slots of an element, each with its variables, the slowest first.
struct Slots(Vec<[usize; 3]>);

impl Slots {
    fn of([first, second, third]: [usize; 3]) -> Slots {
        let variables = |slot: usize| [slot / third / second, slot / third % second, slot % third];
        Slots((0..first * second * third).map(variables).collect())
    }

    fn term(&self, text: impl Into<String>, value: impl Fn([usize; 3]) -> usize) -> Term {
        Term { text: text.into(), values: self.0.iter().map(|&slot| value(slot)).collect() }
    }
}

/// `SEG4` or `SEG{2*n + 4}`.
pub fn pin(word: &str, formula: &str, first: i64) -> String {
    if formula.is_empty() {
        return format!("{word}{first}");
    }
    match first {
        0 => format!("{word}{{{formula}}}"),
        1.. => format!("{word}{{{formula} + {first}}}"),
        ..0 => format!("{word}{{{formula} - {}}}", first.abs()),
    }
}

/// `S3` for one, and `S{n + 3}` for a row.
pub fn numbered(word: &str, count: usize, first: usize) -> String {
    pin(word, if count > 1 { "n" } else { "" }, first as i64)
}

/// A wire of two pins, in the order in which the chip's outputs are named.
pub fn wire(panel: &Panel, chip: ChipId, row: String, common: String) -> String {
    on_chip(panel, chip, &panel.circuit.chips[chip].fitting.model.crossing(&row, &common))
}

pub fn on_chip(panel: &Panel, chip: ChipId, pins: &str) -> String {
    if panel.circuit.chips.len() > 1 { format!("{}/{pins}", panel.circuit.chips[chip].id) } else { pins.to_owned() }
}

#[derive(Clone, Copy)]
pub struct RamBit {
    pub address: u8,
    pub bit: u8,
    pub output: Output,
}

/// Every output, chip by chip and in the order of the RAM.
pub fn ram_bits(panel: &Panel) -> Vec<RamBit> {
    let mut bits = Vec::new();
    for (chip, fitted) in panel.circuit.chips.iter_enumerated() {
        let first = bits.len();
        bits.extend(fitted.fitting.cells().map(|(cell, address, bit)| RamBit {
            address,
            bit,
            output: Output { chip, cell },
        }));
        bits[first..].sort_by_key(|bit| (bit.address, bit.bit));
    }
    bits
}

pub fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().map(|item| quoted(&item)).collect::<Vec<_>>().join(", "))
}

/// A long one has a few entries to a line.
pub fn map(entries: impl IntoIterator<Item = (String, String)>) -> String {
    let entries: Vec<String> =
        entries.into_iter().map(|(key, value)| format!("{}: {}", quoted(&key), quoted(&value))).collect();
    let lines: Vec<String> = entries.chunks(MAP_ENTRIES_PER_LINE).map(|line| line.join(", ")).collect();
    format!("{{{}}}", lines.join(",\n                "))
}

/// Hands out outputs, key lines and names, each only once.
pub struct Free<'a> {
    pub panel: &'a Panel,
    outputs: HashSet<Output>,
    switches: HashSet<KeyWire>,
    names: Vec<String>,
    /// Some segments got no output.
    pub ran_out: bool,
}

impl<'a> Free<'a> {
    pub fn of(panel: &'a Panel) -> Free<'a> {
        Free::apart_from(panel, None)
    }

    /// The entry's own wires are free too.
    pub fn for_rewiring(entry: Entry<'a>) -> Free<'a> {
        Free::apart_from(entry.panel, Some(entry.index))
    }

    fn apart_from(panel: &'a Panel, rewired: Option<usize>) -> Free<'a> {
        let kept =
            || panel.entries.iter().enumerate().filter(|(index, _)| Some(*index) != rewired).map(|(_, entry)| entry);
        let elements = kept().flat_map(|entry| &panel.elements[entry.elements.clone()]);
        let ids = panel.element_ids();
        let names =
            ids.chain(panel.keys.iter().map(|key| &key.id)).chain(panel.circuit.lines.iter().map(|line| &line.name));
        Free {
            panel,
            outputs: elements.flat_map(|element| element.wires.iter().flatten().copied()).collect(),
            switches: kept().flat_map(|entry| &panel.keys[entry.keys.clone()]).map(|key| key.wire).collect(),
            names: names.cloned().collect(),
            ran_out: false,
        }
    }

    pub fn reserve_lines_of(&mut self, other: &Panel) {
        self.names.extend(other.circuit.lines.iter().map(|line| line.name.clone()));
    }

    fn is_taken(&self, name: &str) -> bool {
        self.names.iter().any(|other| same_name(other, name))
    }

    /// The name itself, or with a number.
    pub fn name(&mut self, wanted: &str) -> String {
        let stem = wanted.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut names = [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
        let name = names.find(|name| !self.is_taken(name)).unwrap_or_default();
        self.names.push(name.clone());
        name
    }

    /// The first of `count` numbers in a row that no name with this stem has.
    pub fn numbers(&mut self, stem: &str, count: usize) -> usize {
        let names = |first: usize| (first..first + count).map(|number| format!("{stem}{number}"));
        let first = (1..).find(|&first| !names(first).any(|name| self.is_taken(&name))).unwrap_or(1);
        self.names.extend(names(first));
        first
    }

    /// Whether a number is a digit that no key has as its shortcut.
    pub fn is_spare_shortcut(&self, number: usize) -> bool {
        number <= 9 && self.panel.keys.iter().all(|key| key.shortcut != Some(number.to_string()))
    }

    pub fn output(&mut self) -> String {
        for RamBit { output, .. } in ram_bits(self.panel) {
            if self.outputs.insert(output) {
                return self.panel.circuit.output_name(output);
            }
        }
        self.ran_out = true;
        UNWIRED.to_owned()
    }

    /// Takes the first pattern that fits somewhere. `patterns` is given a chip's number of commons, and its purpose.
    fn fit(&mut self, patterns: impl Fn(usize, Purpose) -> Vec<Pattern>) -> Option<Fit> {
        for (chip, fitted) in self.panel.circuit.chips.iter_enumerated() {
            let model = fitted.fitting.model;
            let commons = fitted.fitting.mode.commons;
            for pattern in patterns(usize::from(commons), model.family.purpose) {
                for corner in (0..MOST_PINS).flat_map(|row| (0..commons).map(move |common| Cell { row, common })) {
                    let Some(outputs) = self.free_under(chip, &pattern, corner) else { continue };
                    self.outputs.extend(&outputs);
                    let (row_word, common_word, first) = model.output_naming();
                    let row = pin(row_word, &pattern.rows.text, i64::from(corner.row + first));
                    let common = pin(common_word, &pattern.commons.text, i64::from(corner.common + first));
                    return Some(Fit { formula: wire(self.panel, chip, row, common), outputs });
                }
            }
        }
        None
    }

    /// The outputs of a pattern that starts at `corner`, if the chip has them all and they are free.
    fn free_under(&self, chip: ChipId, pattern: &Pattern, corner: Cell) -> Option<Vec<Output>> {
        let fitting = self.panel.circuit.chips[chip].fitting;
        let free_output = |(&down, &across): (&usize, &usize)| {
            let row = u8::try_from(usize::from(corner.row) + down).ok().filter(|&row| row < MOST_PINS)?;
            let common = u8::try_from(usize::from(corner.common) + across).ok()?;
            let output = Output { chip, cell: Cell { row, common } };
            (fitting.locate(output.cell).is_some() && !self.outputs.contains(&output)).then_some(output)
        };
        pattern.rows.values.iter().zip(&pattern.commons.values).map(free_output).collect()
    }

    fn fit_digits(&mut self, count: usize, font: SegmentFont) -> Option<Fit> {
        let parts = font.segments().len();
        let slots = Slots::of([1, count, parts]);
        let digit = || slots.term("n", |[_, n, _]| n);
        let segment = || slots.term("s", |[.., s]| s);
        self.fit(|commons, purpose| {
            let mut patterns = Vec::new();
            // LEDs have a common for each digit. Some packages lack four pins in eight.
            if purpose != Purpose::SegmentLcd {
                patterns.push(Pattern { rows: segment(), commons: digit() });
                patterns.push(Pattern { rows: slots.term("s + s/4*4", |[.., s]| s + s / 4 * 4), commons: digit() });
                patterns.push(Pattern { rows: digit(), commons: segment() });
            }
            // Glass has a few pins for each digit. Some packages lack every other pin.
            let pins = parts.div_ceil(commons);
            for (gap, times_gap) in [(1, ""), (2, "*2")] {
                let text = format!("{}*n + s/{commons}{times_gap}", pins * gap);
                patterns.push(Pattern {
                    rows: slots.term(text, |[_, n, s]| (pins * n + s / commons) * gap),
                    commons: slots.term(format!("s%{commons}"), |[.., s]| s % commons),
                });
            }
            patterns
        })
    }

    /// A wire for each segment of one digit.
    pub fn digit(&mut self, font: SegmentFont) -> Vec<String> {
        match self.fit_digits(1, font) {
            Some(fit) => fit.outputs.into_iter().map(|output| self.panel.circuit.output_name(output)).collect(),
            None => font.segments().iter().map(|_| self.output()).collect(),
        }
    }

    /// The value of a `wire`.
    pub fn digits(&mut self, count: usize, font: SegmentFont) -> String {
        if let Some(fit) = self.fit_digits(count, font) {
            return quoted(&fit.formula);
        }
        let mut wires = Vec::new();
        for n in 0..count {
            wires.extend(font.segments().iter().map(|name| format!("{n}.{name}")).zip(self.digit(font)));
        }
        map(wires)
    }

    /// A field and its value: outputs, or lines of the host if the panel has no chip.
    pub fn lamps(&mut self, count: usize) -> (&'static str, String) {
        if self.panel.circuit.chips.is_empty() {
            ("line", self.names_in_a_row("LED", count))
        } else {
            ("wire", self.lamp_outputs(count))
        }
    }

    fn lamp_outputs(&mut self, count: usize) -> String {
        if count == 1 {
            return quoted(&self.output());
        }
        let slots = Slots::of([1, 1, count]);
        let same = || slots.term("", |_| 0);
        let each = || slots.term("n", |[.., n]| n);
        let packed = |commons: usize| Pattern {
            rows: slots.term(format!("n/{commons}"), |[.., n]| n / commons),
            commons: slots.term(format!("n%{commons}"), |[.., n]| n % commons),
        };
        let patterns = |commons: usize, _| {
            vec![Pattern { rows: same(), commons: each() }, packed(commons), Pattern { rows: each(), commons: same() }]
        };
        match self.fit(patterns) {
            Some(fit) => quoted(&fit.formula),
            None => list((0..count).map(|_| self.output())),
        }
    }

    /// The value of a `wire`.
    pub fn matrix(&mut self, columns: usize, rows: usize, colors: usize) -> String {
        let slots = Slots::of([rows, columns, colors]);
        // Drivers put a byte's top bit on the left, and on some chips that is the point's row.
        let has_point_first = self.panel.circuit.chips.first().is_some_and(|chip| {
            let model = chip.fitting.model;
            (columns, colors) == (8, 1) && Some(model.cell_at(1, 7, 8).row) == model.lettered_row("SEGDP")
        });
        let with_colors =
            |name: &str, length: usize| if colors > 1 { format!("{name} + {length}*c") } else { name.to_owned() };
        let column = || slots.term("x", |[_, x, _]| x);
        let row = || slots.term("y", |[y, ..]| y);
        let fit = self.fit(|_, _| {
            let mut patterns = Vec::new();
            if has_point_first {
                patterns.push(Pattern { rows: slots.term("(x + 7)%8", |[_, x, _]| (x + 7) % 8), commons: row() });
            }
            let across = slots.term(with_colors("x", columns), |[_, x, c]| x + columns * c);
            let down = slots.term(with_colors("y", rows), |[y, _, c]| y + rows * c);
            patterns.push(Pattern { rows: across, commons: row() });
            patterns.push(Pattern { rows: down, commons: column() });
            patterns
        });
        if let Some(fit) = fit {
            return quoted(&fit.formula);
        }
        let mut wires = vec![("*".to_owned(), UNWIRED.to_owned())];
        for [y, x, c] in &slots.0 {
            let wire = self.output();
            if wire == UNWIRED {
                break;
            }
            wires.push((format!("{x},{y}.c{c}"), wire));
        }
        map(wires)
    }

    fn free_switches(&self) -> Vec<KeyWire> {
        let chips = self.panel.circuit.chips.iter_enumerated();
        let all = chips
            .flat_map(|(index, chip)| chip.fitting.model.switches().map(move |switch| KeyWire::Matrix(index, switch)));
        all.filter(|wire| !self.switches.contains(wire)).collect()
    }

    pub fn switch(&mut self) -> Option<String> {
        let wire = *self.free_switches().first()?;
        self.switches.insert(wire);
        Some(key_wire(self.panel, wire))
    }

    /// The value of a `wire` for keys, if the key matrices have room for them.
    pub fn switches(&mut self, count: usize) -> Option<String> {
        let free = self.free_switches();
        let are_neighbours = |pair: &[KeyWire]| match pair {
            [KeyWire::Matrix(one, a), KeyWire::Matrix(other, b)] => {
                one == other && a.input == b.input && a.scan + 1 == b.scan
            }
            _ => false,
        };
        match free.windows(count).find(|run| run.windows(2).all(are_neighbours)) {
            Some(run @ [KeyWire::Matrix(chip, first), ..]) => {
                self.switches.extend(run);
                let pins = format!("K{}/{}", first.input, numbered("KS", count, usize::from(first.scan) + 1));
                Some(quoted(&on_chip(self.panel, *chip, &pins)))
            }
            _ if free.len() >= count => Some(list((0..count).filter_map(|_| self.switch()))),
            _ => None,
        }
    }

    /// A field and its value: places in a key matrix while there are any, and else lines of the host.
    pub fn keys(&mut self, count: usize) -> (&'static str, String) {
        match self.switches(count) {
            Some(wires) => ("wire", wires),
            None => ("line", self.names_in_a_row("KEY", count)),
        }
    }

    /// A formula for so many new lines, such as `R{y+1}`.
    pub fn lines_by(&mut self, stem: &str, count: usize, variable: &str) -> String {
        format!("{stem}{{{variable}+{}}}", self.numbers(stem, count))
    }

    /// The value of a `line` for digits with common cathodes.
    pub fn multiplexed_digits(&mut self, count: usize, segments: usize) -> String {
        quoted(&format!("{}/{}", self.lines_by("SEG", segments, "s"), self.lines_by("DIG", count, "n")))
    }

    /// The value of a `line` for a matrix whose rows are the cathodes.
    pub fn multiplexed_matrix(&mut self, columns: usize, rows: usize, colors: usize) -> String {
        let column = if colors == 1 { "x".to_owned() } else { format!("x*{colors}+c") };
        quoted(&format!("{}/{}", self.lines_by("COL", columns * colors, &column), self.lines_by("ROW", rows, "y")))
    }

    /// The value of a field that gives `count` positions a new name each.
    pub fn names_in_a_row(&mut self, stem: &str, count: usize) -> String {
        quoted(&numbered(stem, count, self.numbers(stem, count)))
    }
}

/// As a panel file would write it.
pub fn key_wire(panel: &Panel, wire: KeyWire) -> String {
    match wire {
        KeyWire::Matrix(chip, switch) => on_chip(panel, chip, &switch.to_string()),
        _ => panel.circuit.key_wire_name(wire),
    }
}
