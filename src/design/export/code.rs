//! The map as C or as Rust. Both have the same constants, so one walk writes either.

use std::fmt::Write;

use super::{Identifiers, comment, fonts, locate};
use crate::chips::KeyPlace;
use crate::panel::{Element, Panel};
use crate::wiring::{KeyWire, Kind, Led, Node, Output, Terminal};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    C,
    Rust,
}

/// What a constant is made of.
#[derive(Clone, Copy)]
enum Type {
    Unsigned(u32),
    Segment,
    Key,
}

struct Writer {
    language: Language,
    /// C has no modules, so each name starts with the panel's.
    prefix: String,
    names: Identifiers,
    text: String,
}

pub fn write(panel: &Panel, language: Language) -> String {
    let prefix = Identifiers::default().make(&panel.address().file_stem().unwrap_or_default().to_string_lossy());
    let mut writer = Writer { language, prefix, names: Identifiers::default(), text: String::new() };
    writer.preamble(panel);
    for (index, chip) in panel.circuit.chips.iter_enumerated() {
        let (fitting, id) = (chip.fitting, &chip.id);
        let (commands, bus) = (fitting.setup_commands(), fitting.model.bus());
        let command_bits = bus.last_command().count_ones();
        let feeder = chip.chained_to.map_or(String::new(), |source| format!(", on the DOUT of chip {source}"));
        let meanings: Vec<String> = commands.iter().map(|&code| fitting.model.specimen().command_name(code)).collect();
        writer.remark(&format!(
            "Chip {index}, {}, is {}{feeder}. Send it these, fill its RAM, then switch it on: {}.",
            comment(id),
            fitting.model.with_article(),
            meanings.join("; ")
        ));
        writer.constant(
            &format!("{id} setup"),
            Type::Unsigned(command_bits),
            &[commands.len()],
            commands.iter().map(|&code| bus.hex(code)).collect(),
        );
        writer.number(
            &format!("{id} on"),
            "The command that switches it on.",
            &format!("u{command_bits}"),
            bus.hex(fitting.on_command()),
        );
        let mut about_ram = format!("Its RAM has this many addresses, of {} bits each.", bus.word_bits());
        if fitting.addresses().start > 0 {
            about_ram += " An address is a register's number, so address 0 does nothing.";
        }
        writer.number(&format!("{id} ram size"), &about_ram, "usize", fitting.ram_len().to_string());
    }
    for font in fonts(panel) {
        let per_glyph = font.glyphs[0].len();
        let layout = if per_glyph == 1 {
            "a bit for each segment, in the order of a digit's"
        } else {
            "five columns, with the top dot in bit 0"
        };
        writer.remark(&format!("For ASCII 32 to 126, then the degree sign: {layout}."));
        let shape: Vec<usize> = [font.glyphs.len()].into_iter().chain((per_glyph > 1).then_some(per_glyph)).collect();
        let width = 2 + font.bits as usize / 4;
        writer.constant(
            font.name,
            Type::Unsigned(font.bits),
            &shape,
            font.glyphs.concat().iter().map(|mask| format!("{mask:#0width$X}")).collect(),
        );
    }
    for element in panel.elements.iter().filter(|element| element.leds.is_empty()) {
        let (shape, layout) = shape(element);
        writer.remark(&format!("The element {}{layout}.", comment(&element.id)));
        writer.constant(
            &element.id,
            Type::Segment,
            &shape,
            element.wires.iter().map(|&wire| writer.segment(panel, wire)).collect(),
        );
    }
    for key in &panel.keys {
        let KeyWire::Matrix(chip, switch) = key.wire else { continue };
        let (name, about) = (format!("key {}", key.id), format!("key {}, on {switch}", comment(&key.id)));
        match panel.circuit.chips[chip].fitting.model.key_place(switch) {
            Some(KeyPlace::Bit { byte, bit }) => {
                writer.remark(&format!("The {about}."));
                let fields = [("chip", chip.to_string()), ("byte", byte.to_string()), ("bit", bit.to_string())];
                writer.constant(&name, Type::Key, &[], vec![writer.record("Key", fields)]);
            }
            Some(KeyPlace::Code(code)) => {
                writer.number(
                    &name,
                    &format!("The code that chip {chip} sends for the {about}."),
                    "u8",
                    format!("{code:#04X}"),
                );
            }
            None => {}
        }
    }
    writer.direct_parts(panel);
    writer.text + if language == Language::C { "\n#endif\n" } else { "" }
}

/// An element's array dimensions, and what they mean.
fn shape(element: &Element) -> (Vec<usize>, String) {
    match (element.kind, element.positions(), element.parts()) {
        (Kind::Digits(font), digits, parts) => {
            (vec![digits, parts], format!(", by digit from the left, then by segment: {}", font.segments().join(", ")))
        }
        (Kind::Matrix { columns }, dots, 1) => {
            (vec![dots / columns, columns], ", by row from the top, then by column".to_owned())
        }
        (Kind::Matrix { columns }, dots, colors) => {
            (vec![dots / columns, columns, colors], ", by row from the top, by column, then by colour".to_owned())
        }
        (Kind::Lamps, 1, _) => (vec![], String::new()),
        (Kind::Lamps, lamps, _) => (vec![lamps], ", in the panel's order".to_owned()),
    }
}

/// An aside is no documentation, so it may have the signs that name lines and keys, as long as they cannot end it.
fn in_aside(text: &str) -> String {
    let kept = |c: char| if "/![]*".contains(c) { c.to_string() } else { comment(&c.to_string()) };
    text.chars().map(kept).collect::<String>().replace("*/", "* /").replace("/*", "/ *")
}

impl Writer {
    fn preamble(&mut self, panel: &Panel) {
        let (name, prefix, upper) = (comment(&panel.name), &self.prefix, self.prefix.to_uppercase());
        self.text = match self.language {
            Language::C => format!(
                "/* The segment map of the panel {name}, from `vpanel export`. */
#ifndef {upper}_MAP_H
#define {upper}_MAP_H

#include <stdint.h>

/* A bit of display RAM. Where the glass has no such segment, `chip` is {upper}_UNWIRED. */
typedef struct {{ uint8_t chip, address, bit; }} {prefix}_segment;
#define {upper}_UNWIRED 0xFF

/* A bit of the key bytes, which count from 0. */
typedef struct {{ uint8_t chip, byte, bit; }} {prefix}_key;
"
            ),
            Language::Rust => format!(
                "// The segment map of the panel {name}, from `vpanel export`. It needs no `std`.

/// A bit of display RAM. Where the glass has no such segment, there is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {{
    pub chip: u8,
    pub address: u8,
    pub bit: u8,
}}

/// A bit of the key bytes, which count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {{
    pub chip: u8,
    pub byte: u8,
    pub bit: u8,
}}

#[allow(dead_code)]
const fn at(chip: u8, address: u8, bit: u8) -> Option<Segment> {{
    Some(Segment {{ chip, address, bit }})
}}
"
            ),
        };
        for taken in ["segment", "key", "unwired", "map h"] {
            self.names.make(taken);
        }
    }

    fn remark(&mut self, text: &str) {
        let _ = if self.language == Language::C {
            writeln!(self.text, "\n/* {text} */")
        } else {
            writeln!(self.text, "\n/// {text}")
        };
    }

    /// What no driver chip looks after has no address, so this says in words where each thing is.
    fn direct_parts(&mut self, panel: &Panel) {
        let circuit = &panel.circuit;
        for (index, line) in circuit.direct_lines() {
            let pin = line.fixed_pin.as_ref().map_or("a pin of its own".to_owned(), |pin| format!("its pin {pin}"));
            let users = panel.users_of(index);
            self.aside(&format!(
                "The host needs {} for {}: {}.",
                in_aside(&pin),
                in_aside(&line.name),
                in_aside(&users)
            ));
        }
        for key in &panel.keys {
            if let KeyWire::Pair(..) = key.wire {
                self.aside(&format!(
                    "The key {} is on {}.",
                    in_aside(&key.id),
                    in_aside(&circuit.key_wire_name(key.wire))
                ));
            }
        }
        for element in &panel.elements {
            let mut places = String::new();
            for (slot, led) in
                element.leds.iter().enumerate().filter_map(|(slot, led)| Some((slot, panel.leds[(*led)?])))
            {
                if !matches!(led, Led::Single(Terminal { node: Node::Line(_), .. })) {
                    let _ =
                        write!(places, "\n   {}: {}", in_aside(&element.slot_name(slot)), in_aside(&led.name(circuit)));
                }
            }
            if !places.is_empty() {
                self.aside(&format!("The LEDs of {}, each with its anode first:{places}", in_aside(&element.id)));
            }
        }
    }

    /// A comment that is about no constant.
    fn aside(&mut self, text: &str) {
        let _ = writeln!(self.text, "\n/* {text} */");
    }

    fn record(&self, name: &str, fields: [(&str, String); 3]) -> String {
        match self.language {
            Language::C => format!("{{{}}}", fields.map(|field| field.1).join(", ")),
            Language::Rust => {
                format!("{name} {{ {} }}", fields.map(|(name, value)| format!("{name}: {value}")).join(", "))
            }
        }
    }

    fn segment(&self, panel: &Panel, wire: Option<Output>) -> String {
        let place = wire.and_then(|output| {
            locate(panel, output).map(|(address, bit)| format!("{}, {address:#04X}, {bit}", output.chip))
        });
        match (self.language, place) {
            (Language::C, Some(place)) => format!("{{{place}}}"),
            (Language::C, None) => format!("{{{}_UNWIRED, 0, 0}}", self.prefix.to_uppercase()),
            (Language::Rust, Some(place)) => format!("at({place})"),
            (Language::Rust, None) => "None".to_owned(),
        }
    }

    fn number(&mut self, name: &str, about: &str, rust_type: &str, value: String) {
        self.remark(about);
        let name = self.names.make(name).to_uppercase();
        let _ = match self.language {
            Language::C => writeln!(self.text, "#define {}_{name} {value}", self.prefix.to_uppercase()),
            Language::Rust => writeln!(self.text, "pub const {name}: {rust_type} = {value};"),
        };
    }

    fn constant(&mut self, name: &str, kind: Type, shape: &[usize], values: Vec<String>) {
        let (name, prefix) = (self.names.make(name), &self.prefix);
        let value = self.nested(shape, &values, 0);
        let _ = match self.language {
            Language::C => {
                let kind = match kind {
                    Type::Unsigned(bits) => format!("uint{bits}_t"),
                    Type::Segment => format!("{prefix}_segment"),
                    Type::Key => format!("{prefix}_key"),
                };
                let sizes: String = shape.iter().map(|size| format!("[{size}]")).collect();
                writeln!(self.text, "static const {kind} {prefix}_{name}{sizes} = {value};")
            }
            Language::Rust => {
                let kind = match kind {
                    Type::Unsigned(bits) => format!("u{bits}"),
                    Type::Segment => "Option<Segment>".to_owned(),
                    Type::Key => "Key".to_owned(),
                };
                let kind = shape.iter().rev().fold(kind, |inner, size| format!("[{inner}; {size}]"));
                writeln!(self.text, "pub static {}: {kind} = {value};", name.to_uppercase())
            }
        };
    }

    /// An array's initialiser, with a few values to a line.
    fn nested(&self, shape: &[usize], values: &[String], depth: usize) -> String {
        const PER_LINE: usize = 8;
        let (open, close) = if self.language == Language::C { ('{', '}') } else { ('[', ']') };
        let lines: Vec<String> = match shape {
            [] => return values.concat(),
            [length] if *length <= PER_LINE => return format!("{open}{}{close}", values.join(", ")),
            [_] => values.chunks(PER_LINE).map(|line| line.join(", ")).collect(),
            [length, inner @ ..] => {
                values.chunks(values.len() / length).map(|item| self.nested(inner, item, depth + 1)).collect()
            }
        };
        let indent = "    ".repeat(depth);
        format!(
            "{open}\n{}{indent}{close}",
            lines.iter().map(|line| format!("{indent}    {line},\n")).collect::<String>()
        )
    }
}
