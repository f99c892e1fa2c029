//! What a board shows, as JSON and as text.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::diagnostic::Diagnostic;
use super::sight::Sight;
use super::{Board, STEPS_PER_DETENT};
use crate::chips::Chip;
use crate::wiring::{Element, Kind, LineId, Lit};

/// What one element shows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Reading {
    Digits {
        text: String,
        masks: Vec<u32>,
    },
    Lamps {
        lit: Vec<bool>,
    },
    Matrix {
        rows: Vec<String>,
    },
    Buzzer {
        tone_hz: u16,
    },
    /// Clockwise from where it was at power-on.
    Knob {
        detents: i64,
    },
    Slider {
        value: f64,
    },
}

impl Reading {
    pub fn of(element: &Element, lit: &Lit) -> Reading {
        let masks = element.masks(lit);
        match element.kind {
            Kind::Digits(font) => Reading::Digits { text: font.read(&masks), masks },
            Kind::Lamps => Reading::Lamps { lit: masks.iter().map(|&mask| mask != 0).collect() },
            Kind::Matrix { columns } => {
                let dot = |&mask: &u32| match mask {
                    0 => '.',
                    _ if element.parts() == 1 => '#',
                    colors => char::from(b'0' + colors as u8),
                };
                Reading::Matrix { rows: masks.chunks(columns).map(|row| row.iter().map(dot).collect()).collect() }
            }
        }
    }

    /// As text: a line for each row of a matrix, and else one.
    #[cfg(feature = "app")]
    pub fn lines(&self) -> Vec<String> {
        match self {
            Reading::Digits { text, .. } => vec![format!("\"{text}\"")],
            Reading::Lamps { lit } => vec![lit.iter().map(|&lit| if lit { '#' } else { '.' }).collect()],
            Reading::Matrix { rows } => rows.clone(),
            Reading::Buzzer { tone_hz: 0 } => vec!["silent".to_owned()],
            Reading::Buzzer { tone_hz } => vec![format!("{tone_hz} Hz")],
            Reading::Knob { detents } => vec![format!("{detents:+}")],
            Reading::Slider { value } => vec![value.to_string()],
        }
    }
}

impl Chip {
    /// One value an address; nothing where it was never written.
    pub fn ram_contents(&self) -> Vec<Option<u8>> {
        (0..self.ram_len() as u8).map(|address| self.ram.known(address)).collect()
    }
}

impl Board {
    /// Every element, buzzer, knob and slider at this instant, by id.
    pub fn readings(&self) -> Vec<(&str, Reading)> {
        let wiring = self.wiring();
        let sight = Sight::of(self, self.now());
        let lights = wiring.elements.iter().map(|element| Reading::of(element, &sight.lit));
        let buzzers = wiring
            .buzzers
            .iter_enumerated()
            .map(|(id, buzzer)| Reading::Buzzer { tone_hz: sight.tone_hz(id, buzzer.wire) });
        let nearest_detent = |steps: i64| (steps + STEPS_PER_DETENT / 2).div_euclid(STEPS_PER_DETENT);
        let knobs = sight.knob_steps.iter().map(|&steps| Reading::Knob { detents: nearest_detent(steps) });
        let sliders = sight.sliders.iter().map(|share| Reading::Slider { value: share.fraction() });
        wiring.element_ids().map(String::as_str).zip(lights.chain(buzzers).chain(knobs).chain(sliders)).collect()
    }

    /// Those that no driver chip is on.
    fn direct_lines(&self) -> Map<String, Value> {
        let lines = self.wiring().circuit.direct_lines();
        let state = |line: LineId| json!({"level": self.analog_level(line).fraction(), "reads": self.reads_of(line)});
        lines.map(|(index, line)| (line.name.clone(), state(index))).collect()
    }

    #[cfg(feature = "app")]
    pub fn reading(&self, id: &str) -> Result<Reading, String> {
        let readings = self.readings();
        let found = readings.iter().find(|reading| crate::format::same_name(reading.0, id));
        found
            .map(|reading| reading.1.clone())
            .ok_or_else(|| crate::error::unknown("element", id, readings.iter().map(|reading| reading.0)))
    }

    pub fn to_json(&self, diagnostics: &[Diagnostic]) -> Value {
        let wiring = self.wiring();
        let chips = wiring.circuit.chips.iter().zip(self.chips()).map(|(fitted, chip)| {
            let mut state =
                json!({"model": chip.fitting.model.name, "ram": chip.ram_contents(), "display_on": chip.core.is_on()});
            if let Some(duty) = chip.core.duty() {
                state["duty"] = json!(duty.share());
            }
            if let Some(hz) = chip.core.tone_hz() {
                state["tone_hz"] = json!(hz);
            }
            (fitted.id.clone(), state)
        });
        let mut elements: Map<String, Value> =
            self.readings().into_iter().map(|(id, reading)| (id.to_owned(), json!(reading))).collect();
        let sight = Sight::steady(self);
        for element in wiring.elements.iter().filter(|element| !element.leds.is_empty()) {
            elements[&element.id]["duty"] = json!(sight.duties_of(element));
        }
        let keys_down =
            wiring.keys.iter_enumerated().filter(|&(index, _)| self.key_down(index)).map(|(_, key)| &key.id);
        let mut state = json!({
            "time_ns": self.now().ns(),
            "chips": chips.collect::<Map<_, _>>(),
            "elements": elements,
            "keys_down": keys_down.collect::<Vec<_>>(),
            "diagnostics": diagnostics,
        });
        let lines = self.direct_lines();
        if !lines.is_empty() {
            state["lines"] = lines.into();
        }
        state
    }

    /// Each element's id, and beside it what it shows.
    #[cfg(feature = "app")]
    pub fn to_text(&self) -> String {
        let readings = self.readings();
        let width = readings.iter().map(|reading| reading.0.chars().count()).max().unwrap_or(0);
        let lines = readings.iter().flat_map(|(id, reading)| {
            reading
                .lines()
                .into_iter()
                .enumerate()
                .map(move |(row, line)| format!("{:width$}  {line}\n", if row == 0 { id } else { "" }))
        });
        lines.collect()
    }
}
