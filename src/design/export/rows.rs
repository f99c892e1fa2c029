//! The map as CSV: a row for each segment, key, set-up command and glyph.

use super::{as_csv, fonts, inert, locate};
use crate::chips::KeyPlace;
use crate::error::Result;
use crate::panel::Panel;
use crate::wiring::{ChipId, KeyWire, Kind, Led, LineId, dots};

pub fn write(panel: &Panel) -> Result<String> {
    let chip_id = |chip: ChipId| inert(&panel.circuit.chips[chip].id);
    let line_name = |line: LineId| inert(&panel.circuit.lines[line].name);
    let mut rows = vec![["kind", "name", "chip", "pins", "address", "bit", "value"].map(str::to_owned)];
    let mut add = |kind: &str, name: &str, chip: String, pins: String, place: Option<(u8, u8)>, value: String| {
        let (address, bit) =
            place.map_or_else(Default::default, |(address, bit)| (address.to_string(), bit.to_string()));
        rows.push([kind.to_owned(), inert(name), chip, pins, address, bit, value]);
    };
    for element in &panel.elements {
        for (slot, output) in element.wires.iter().enumerate().filter_map(|(slot, wire)| Some((slot, (*wire)?))) {
            let pins = panel.circuit.chips[output.chip].fitting.model.cell_name(output.cell);
            add("segment", &element.slot_name(slot), chip_id(output.chip), pins, locate(panel, output), String::new());
        }
    }
    for element in &panel.elements {
        let kind = if element.kind == Kind::Lamps { "lamp" } else { "segment" };
        for (slot, led) in element.leds.iter().enumerate().filter_map(|(slot, led)| Some((slot, (*led)?))) {
            let pins = inert(&panel.leds[led].name(&panel.circuit));
            add(kind, &element.slot_name(slot), String::new(), pins, None, String::new());
        }
    }
    for key in &panel.keys {
        let pins = inert(&panel.circuit.key_wire_name(key.wire));
        match key.wire {
            KeyWire::Matrix(chip, switch) => match panel.circuit.chips[chip].fitting.model.key_place(switch) {
                Some(KeyPlace::Bit { byte, bit }) => {
                    add("key", &key.id, chip_id(chip), pins, Some((byte, bit)), String::new())
                }
                Some(KeyPlace::Code(code)) => add("key", &key.id, chip_id(chip), pins, None, format!("{code:#04X}")),
                None => {}
            },
            KeyWire::Line(_) => {
                let level = if key.is_active_high { "high" } else { "" };
                add("button", &key.id, String::new(), pins, None, level.to_owned());
            }
            KeyWire::Pair(..) => add("key", &key.id, String::new(), pins, None, String::new()),
            KeyWire::Ladder(line, share) => {
                add("button", &key.id, String::new(), line_name(line), None, share.to_string())
            }
        }
    }
    for knob in &panel.knobs {
        add("knob", &knob.id, String::new(), knob.lines.map(line_name).join("/"), None, String::new());
    }
    for slider in &panel.sliders {
        add("slider", &slider.id, String::new(), line_name(slider.line), None, String::new());
    }
    for buzzer in &panel.buzzers {
        if let Some(terminal) = buzzer.wire.terminal() {
            let pin = inert(&Led::Single(terminal).name(&panel.circuit));
            add("buzzer", &buzzer.id, String::new(), pin, None, String::new());
        }
    }
    for (index, chip) in panel.circuit.chips.iter_enumerated() {
        for code in chip.fitting.setup_commands().into_iter().chain([chip.fitting.on_command()]) {
            add(
                "command",
                &chip.fitting.model.specimen().command_name(code),
                chip_id(index),
                String::new(),
                None,
                chip.fitting.model.bus().hex(code),
            );
        }
    }
    for font in fonts(panel) {
        for (character, glyph) in dots::repertoire().zip(&font.glyphs) {
            let value: Vec<String> = glyph.iter().map(|mask| format!("{mask:#04X}")).collect();
            add(
                font.name,
                &format!("U+{:04X} {character}", u32::from(character)),
                String::new(),
                String::new(),
                None,
                value.join(" "),
            );
        }
    }
    as_csv(&rows.iter().map(|row| row.to_vec()).collect::<Vec<_>>())
}
