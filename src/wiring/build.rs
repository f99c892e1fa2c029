//! Wires the elements of a panel file, position by position.

use super::font::SegmentFont;
use super::ids::{ChipId, LineId};
use super::lint::{self, Origins};
use super::parts::{Buzzer, Element, Key, KeyWire, Kind};
use super::{Wiring, connect};
use crate::chips::{Model, NO_OUTPUTS};
use crate::format::problems::{INCOMPLETE_DIGIT, Problems};
use crate::format::same_name;
use crate::format::schema::{BuzzerSpec, DigitsSpec, ElementSpec, KeysSpec, LampsSpec, MatrixSpec, PanelFile, UNWIRED};
use crate::format::table::{Budget, Place, digit_places};
use crate::format::values::{Table, Text};
use crate::protocol::Role;
use crate::time::Time;

pub const UNFIT_CHIPS: &str = "the `chips` cannot be used";
const MOST_COLORS: usize = 3;
const MAX_KEYS: usize = 2048;
const LONGEST_BOUNCE: Time = Time::from_ms(1000);

pub struct Wirer<'a> {
    /// As far as it has got.
    pub wiring: Wiring,
    pub origins: Origins<'a>,
    budget: Budget,
}

impl<'a> Wirer<'a> {
    /// Nothing if a chip is unknown.
    pub fn new(file: &PanelFile, problems: &mut Problems<'_>) -> Option<Wirer<'a>> {
        let wiring = Wiring { circuit: connect::build(file, problems)?, ..Wiring::default() };
        Some(Wirer { wiring, origins: Origins::default(), budget: Budget::default() })
    }

    /// Nothing if it could not be wired in full, which leaves an error.
    pub fn add(&mut self, spec: &'a ElementSpec, problems: &mut Problems<'_>) -> Option<()> {
        match spec {
            ElementSpec::Digits(spec) => self.add_digits(spec, problems),
            ElementSpec::Matrix(spec) => self.add_matrix(spec, problems),
            ElementSpec::Lamps(spec) => self.add_lamps(spec, problems),
            ElementSpec::Keys(spec) => self.add_keys(spec, problems),
            ElementSpec::Buzzer(spec) => self.add_buzzer(spec, problems),
            ElementSpec::Glass(_) | ElementSpec::Label(_) | ElementSpec::Shape(_) | ElementSpec::Part(_) => Some(()),
        }
    }

    pub fn finish(self, file: &PanelFile, problems: &mut Problems<'_>) -> Wiring {
        let Wirer { mut wiring, origins, .. } = self;
        lint::shared_wires(file, &wiring, &origins, problems);
        wiring.wired = vec![NO_OUTPUTS; wiring.circuit.chips.len()].into();
        for output in wiring.elements.iter().flat_map(|element| element.wires.iter().flatten()) {
            wiring.wired[output.chip][usize::from(output.cell.row)] |= 1 << output.cell.common;
        }
        wiring
    }

    fn claim_id(&self, id: &Text, problems: &mut Problems<'_>) {
        let Wiring { elements, buzzers, .. } = &self.wiring;
        let mut taken = elements.iter().map(|element| &element.id).chain(buzzers.iter().map(|buzzer| &buzzer.id));
        if id.value.is_empty() {
            problems.error(id, "an id cannot be empty");
        } else if taken.any(|other| same_name(other, &id.value)) {
            problems.error(id, format!("two elements are named `{}`", id.value));
        }
    }

    /// Adds an element that has a slot for each place.
    fn add_element(
        &mut self,
        id: &Text,
        (kind, inks): (Kind, usize),
        wire: Option<&'a Table>,
        places: impl Iterator<Item = Place>,
        problems: &mut Problems<'_>,
    ) {
        self.claim_id(id, problems);
        let mut output = |place: &Place| {
            let (text, wire) = problems.look_up(wire?, place).filter(|(_, wire)| wire != UNWIRED)?;
            problems.check(text, self.wiring.circuit.parse_output(&wire))
        };
        let (wires, origins) = places.map(|place| (output(&place), wire.and_then(|wire| wire.entry(&place)))).unzip();
        self.wiring.elements.push(Element { id: id.value.clone(), kind, inks, wires, lines: Vec::new() });
        self.origins.slots.push(origins);
    }

    fn add_digits(&mut self, spec: &'a DigitsSpec, problems: &mut Problems<'_>) -> Option<()> {
        let segments = spec.segments();
        let font = SegmentFont::with(segments.into())
            .or_else(|| problems.fail(&spec.id, format!("expected `segments` to be 7, 14 or 16, not {segments}")))?;
        let (count, names) = (spec.count.0, font.segments());
        self.budget.reserve(&spec.id, count * names.len(), problems)?;
        problems.check_table(&spec.id, Some(&spec.wire), names.len(), digit_places(count, names));
        self.add_element(&spec.id, (Kind::Digits(font), 1), Some(&spec.wire), digit_places(count, names), problems);
        for n in 0..count {
            let is_missing = |&s: &usize| spec.wire.entry(&Place::in_digit(n, s, names[s])).is_none();
            let missing: Vec<&str> = (0..font.point()).filter(is_missing).map(|s| names[s]).collect();
            if !missing.is_empty() {
                let message = format!(
                    "the digit at position {n} is incomplete: it lacks {}. Wire a segment to \"-\" if the glass has none",
                    missing.join(", ")
                );
                problems.warn_each(&spec.id, INCOMPLETE_DIGIT, message);
            }
        }
        Some(())
    }

    fn add_matrix(&mut self, spec: &'a MatrixSpec, problems: &mut Problems<'_>) -> Option<()> {
        let (columns, rows, colors) = (spec.columns.0, spec.rows.0, spec.colors.len().max(1));
        if colors > MOST_COLORS {
            return problems.fail(&spec.id, format!("a dot has at most {MOST_COLORS} colours"));
        }
        self.budget.reserve(&spec.id, columns * rows, problems)?;
        let place =
            |slot: usize| Place::in_matrix(slot / colors % columns, slot / colors / columns, slot % colors, &spec.wire);
        let places = || (0..columns * rows * colors).map(place);
        problems.check_table(&spec.id, Some(&spec.wire), colors, places());
        self.add_element(&spec.id, (Kind::Matrix { columns }, colors), Some(&spec.wire), places(), problems);
        Some(())
    }

    fn add_lamps(&mut self, spec: &'a LampsSpec, problems: &mut Problems<'_>) -> Option<()> {
        let wires = wire_or_line(&spec.id, spec.wire.as_ref(), spec.line.as_ref(), problems)?;
        let count = wires.count_or(spec.count);
        self.budget.reserve(&spec.id, count, problems)?;
        problems.check_numbered(&spec.id, Some(wires), count);
        self.add_element(&spec.id, (Kind::Lamps, 1), spec.wire.as_ref(), (0..count).map(Place::in_row), problems);
        if spec.line.is_some() {
            let lines = (0..count).map(|n| self.direct_line(wires, &Place::in_row(n), Role::Lamp, problems)).collect();
            self.wiring.elements.last_mut()?.lines = lines;
        }
        Some(())
    }

    fn direct_line(&mut self, table: &Table, place: &Place, role: Role, problems: &mut Problems<'_>) -> Option<LineId> {
        match problems.look_up(table, place)? {
            (text, name) if name != UNWIRED => {
                connect::direct_line(&mut self.wiring.circuit, text, &name, role, problems)
            }
            (text, _) if role == Role::Button => problems.fail(text, "a key needs a line"),
            _ => None,
        }
    }

    fn add_keys(&mut self, spec: &'a KeysSpec, problems: &mut Problems<'_>) -> Option<()> {
        let owner = &spec.owner();
        let wires = wire_or_line(owner, spec.wire.as_ref(), spec.line.as_ref(), problems)?;
        let (count, first) = (spec.id.count_or(spec.count), self.wiring.keys.len());
        if first + count > MAX_KEYS {
            return problems.fail(owner, format!("the panel is over the limit of {MAX_KEYS} keys"));
        }
        if spec.bounce.0 > LONGEST_BOUNCE {
            problems.error(owner, format!("the `bounce` is over the limit of {LONGEST_BOUNCE}"));
        }
        problems.check_numbered(owner, Some(&spec.id), count);
        problems.check_numbered(owner, Some(wires), count);
        for n in 0..count {
            let place = Place::in_block(n, spec.columns);
            if spec.id.entry(&place).is_none() || wires.entry(&place).is_none() {
                problems.error(owner, format!("the key at position {n} needs an id, and a wire or a line"));
            }
            self.add_key(spec, wires, &place, problems);
        }
        (self.wiring.keys.len() == first + count).then_some(())
    }

    fn add_key(&mut self, spec: &KeysSpec, wires: &'a Table, place: &Place, problems: &mut Problems<'_>) -> Option<()> {
        let (id_text, id) = problems.look_up(&spec.id, place)?;
        if id.trim() != id || id.is_empty() || id.contains(char::is_control) {
            problems
                .error(id_text, "a key's id cannot be empty, start or end with a space, or hold control characters");
        } else if self.wiring.keys.iter().any(|key| same_name(&key.id, &id)) {
            problems.error(id_text, format!("two keys are named `{id}`"));
        }
        let (wire_text, wire) = problems.look_up(wires, place)?;
        let wire = match spec.line {
            Some(_) => KeyWire::Line(self.direct_line(wires, place, Role::Button, problems)?),
            None => problems.check(wire_text, self.wiring.circuit.parse_switch(&wire))?,
        };
        self.wiring.keys.push(Key { id, wire, diode: spec.diodes, bounce: spec.bounce.0, seed: spec.seed });
        self.origins.keys.push(wire_text);
        Some(())
    }

    fn add_buzzer(&mut self, spec: &BuzzerSpec, problems: &mut Problems<'_>) -> Option<()> {
        self.claim_id(&spec.id, problems);
        self.budget.reserve(&spec.id, 1, problems)?;
        let circuit = &self.wiring.circuit;
        let has_tone = |chip: &ChipId| circuit.chips[*chip].fitting.model.has_tone();
        let chip = match &spec.chip {
            Some(id) => Some(problems.check(id, circuit.chip(&id.value))?).filter(has_tone),
            None => circuit.chips.keys().find(has_tone),
        };
        let Some(chip) = chip else {
            let example = Model::first_that(Model::has_tone);
            return problems.fail(&spec.id, format!("a buzzer needs an {example}, or another chip with a tone output"));
        };
        self.wiring.buzzers.push(Buzzer { id: spec.id.value.clone(), chip });
        Some(())
    }
}

/// Whichever of `wire` and `line` an element has.
fn wire_or_line<'t>(
    id: &Text,
    wire: Option<&'t Table>,
    line: Option<&'t Table>,
    problems: &mut Problems<'_>,
) -> Option<&'t Table> {
    let both = if wire.is_some() { ", not both" } else { "" };
    let needs =
        || format!("this element needs either `wire`, for a chip's pins, or `line`, for a pin of the host{both}");
    wire.xor(line).or_else(|| problems.fail(id, needs()))
}
