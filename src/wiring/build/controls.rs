//! Keys, knobs, sliders and buzzers.

use super::{Route, Wirer, refuse_without_line, route};
use crate::chips::Model;
use crate::format::problems::Problems;
use crate::format::same_name;
use crate::format::schema::{Active, BuzzerSpec, KeysSpec, KnobSpec, SliderSpec, UNWIRED};
use crate::format::share::Share;
use crate::format::table::Place;
use crate::format::values::{Table, Text};
use crate::protocol::{Pull, Role};
use crate::time::Time;
use crate::wiring::{Bounce, Buzzer, BuzzerWire, ChipId, Circuit, Key, KeyWire, Knob, LineId, Slider};

const MAX_KEYS: usize = 2048;
const LONGEST_BOUNCE: Time = Time::from_ms(1000);
/// A quarter of a detent takes a little longer, so one contact has come to rest before the other moves.
const LONGEST_KNOB_BOUNCE: Time = Time::from_ms(12);

fn pull_of(has_resistor: bool, active: Active) -> Pull {
    if has_resistor { Pull::against(active == Active::High) } else { Pull::None }
}

/// Refuses fields that would do nothing on these keys.
fn check_key_fields(spec: &KeysSpec, route: Route<'_>, count: usize, problems: &mut Problems<'_>) -> Option<()> {
    let owner = &spec.owner();
    let is_ladder = !spec.analog.is_empty();
    if spec.bounce.0 > LONGEST_BOUNCE {
        problems.error(owner, format!("the `bounce` is over the limit of {LONGEST_BOUNCE}"));
    }
    if let Route::Wire(_) = route {
        refuse_without_line(owner, "active", spec.active.is_some(), problems);
        refuse_without_line(owner, "resistor", spec.resistor.is_some(), problems);
        refuse_without_line(owner, "analog", is_ladder, problems);
    }
    if is_ladder && spec.analog.len() != count {
        let given = spec.analog.len();
        return problems.fail(owner, format!("`analog` takes a share for each key: a list of {count}, not of {given}"));
    }
    if is_ladder && spec.resistor.is_some() {
        problems.error(owner, "a ladder has its own resistors, so its keys take no `resistor`");
    }
    let rest = Share::of_level(spec.active() == Active::Low);
    if spec.analog.contains(&rest) {
        let other = "A ladder rests at 1, or with `active: High` at 0";
        problems.error(owner, format!("a key at {rest} could not be told from no key. {other}"));
    }
    Some(())
}

impl<'a> Wirer<'a> {
    pub(super) fn add_keys(&mut self, spec: &'a KeysSpec, problems: &mut Problems<'_>) -> Option<()> {
        let owner = &spec.owner();
        let route = route(owner, &spec.wire, &spec.line, problems)?;
        let count = spec.id.count_or(spec.count);
        let first = self.wiring.keys.len();
        if first + count > MAX_KEYS {
            return problems.fail(owner, format!("the panel is over the limit of {MAX_KEYS} keys"));
        }
        check_key_fields(spec, route, count, problems)?;
        problems.check_numbered(owner, Some(&spec.id), count);
        problems.check_numbered(owner, Some(route.table()), count);
        if let Route::Line(table) = route {
            let pull = pull_of(spec.resistor(), spec.active());
            // What is wrong with one is told below, at its place.
            let claim = |circuit: &mut Circuit, name: &str| drop(circuit.claim_line(name, Role::Scan, pull));
            self.wiring.circuit.claim_first_halves(table, (0..count).map(|n| Place::in_block(n, spec.columns)), claim);
        }
        for n in 0..count {
            let place = Place::in_block(n, spec.columns);
            if spec.id.entry(&place).is_none() || route.table().entry(&place).is_none() {
                problems.error(owner, format!("the key at position {n} needs an id, and a wire or a line"));
            }
            self.add_key(spec, route, n, problems);
        }
        (self.wiring.keys.len() == first + count).then_some(())
    }

    fn add_key(&mut self, spec: &KeysSpec, route: Route<'a>, n: usize, problems: &mut Problems<'_>) -> Option<()> {
        let place = &Place::in_block(n, spec.columns);
        let (id_text, id) = problems.look_up(&spec.id, place)?;
        self.claim_key_id(id_text, &id, problems);
        let (origin, name) = problems.look_up(route.table(), place)?;
        let wire = match (route, spec.analog.get(n)) {
            (Route::Wire(_), _) => self.wiring.circuit.parse_switch(&name),
            _ if name == UNWIRED => Err("a key needs a line".to_owned()),
            (_, Some(_)) if name.contains('/') => {
                Err("the keys of a ladder are on one line, not between two".to_owned())
            }
            (_, Some(&share)) => {
                self.analog_line(&name, pull_of(true, spec.active())).map(|line| KeyWire::Ladder(line, share))
            }
            (_, None) => self.wiring.circuit.claim_key(&name, pull_of(spec.resistor(), spec.active())),
        };
        self.wiring.keys.push(Key {
            id,
            wire: problems.check(origin, wire)?,
            diode: spec.diodes,
            is_active_high: spec.active() == Active::High,
            is_latching: spec.latching,
            bounce: Bounce { span: spec.bounce.0, seed: spec.seed },
        });
        self.origins.keys.push(origin);
        Some(())
    }

    fn claim_key_id(&self, origin: &Text, id: &str, problems: &mut Problems<'_>) {
        if id.trim() != id || id.is_empty() || id.contains(char::is_control) {
            problems.error(origin, "a key's id cannot be empty, start or end with a space, or hold control characters");
        } else if self.wiring.keys.iter().any(|key| same_name(&key.id, id)) {
            problems.error(origin, format!("two keys are named `{id}`"));
        }
    }

    /// One that no slider is on.
    fn analog_line(&mut self, name: &str, pull: Pull) -> Result<LineId, String> {
        let line = self.wiring.circuit.claim_line(name, Role::Analog, pull)?;
        match self.wiring.sliders.iter().find(|slider| slider.line == line) {
            Some(slider) => Err(format!("the slider `{}` is already on the line `{name}`", slider.id)),
            None => Ok(line),
        }
    }

    pub(super) fn add_knob(&mut self, spec: &'a KnobSpec, problems: &mut Problems<'_>) -> Option<()> {
        self.claim_id(&spec.id, problems);
        self.budget.reserve(&spec.id, 1, problems)?;
        if spec.bounce.0 > LONGEST_KNOB_BOUNCE {
            problems.error(&spec.id, format!("a knob's `bounce` is over the limit of {LONGEST_KNOB_BOUNCE}"));
        }
        let names = if let Table::List(names) = &spec.line { names.as_slice() } else { &[] };
        let [first, second] = names else {
            let origin = spec.line.first().unwrap_or(&spec.id);
            return problems.fail(origin, "a knob's `line` is a list of two, such as [\"A\", \"B\"]");
        };
        let pull = pull_of(spec.resistor(), Active::Low);
        let bounce = Bounce { span: spec.bounce.0, seed: spec.seed };
        let lines = [self.knob_line(first, pull, problems)?, self.knob_line(second, pull, problems)?];
        if let Some(push) = &spec.push {
            self.claim_key_id(&spec.id, &spec.id.value, problems);
            let wire = KeyWire::Line(self.knob_line(push, pull, problems)?);
            let id = spec.id.value.clone();
            self.wiring.keys.push(Key { id, wire, diode: false, is_active_high: false, is_latching: false, bounce });
            self.origins.keys.push(push);
        }
        self.wiring.knobs.push(Knob { id: spec.id.value.clone(), lines, bounce });
        Some(())
    }

    fn knob_line(&mut self, name: &Text, pull: Pull, problems: &mut Problems<'_>) -> Option<LineId> {
        if name.value == UNWIRED || self.wiring.line(&name.value).is_ok() {
            return problems.fail(name, "each of a knob's contacts needs a line of its own");
        }
        problems.check(name, self.wiring.circuit.claim_line(&name.value, Role::Button, pull))
    }

    pub(super) fn add_slider(&mut self, spec: &SliderSpec, problems: &mut Problems<'_>) -> Option<()> {
        self.claim_id(&spec.id, problems);
        self.budget.reserve(&spec.id, 1, problems)?;
        if spec.line.value == UNWIRED || self.wiring.line(&spec.line.value).is_ok() {
            return problems.fail(&spec.line, "a slider needs a line of its own");
        }
        let line = problems.check(&spec.line, self.analog_line(&spec.line.value, Pull::Up))?;
        self.wiring.sliders.push(Slider { id: spec.id.value.clone(), line, start: spec.value() });
        Some(())
    }

    pub(super) fn add_buzzer(&mut self, spec: &BuzzerSpec, problems: &mut Problems<'_>) -> Option<()> {
        self.claim_id(&spec.id, problems);
        self.budget.reserve(&spec.id, 1, problems)?;
        let wire = match (&spec.line, &spec.chip) {
            (Some(_), Some(chip)) => return problems.fail(chip, "a buzzer has either a `chip` or a `line`, not both"),
            (Some(line), None) if line.value == UNWIRED => return problems.fail(line, "a buzzer needs a line"),
            (Some(line), None) => {
                let terminal = self.wiring.circuit.claim_terminal(&line.value, spec.active() == Active::High);
                let own_hz = spec.tone.map(|tone| tone.0.round() as u16);
                BuzzerWire::Line { terminal: problems.check(line, terminal)?, own_hz }
            }
            (None, _) => BuzzerWire::Chip(self.sounding_chip(spec, problems)?),
        };
        self.wiring.buzzers.push(Buzzer { id: spec.id.value.clone(), wire });
        Some(())
    }

    fn sounding_chip(&self, spec: &BuzzerSpec, problems: &mut Problems<'_>) -> Option<ChipId> {
        refuse_without_line(&spec.id, "active", spec.active.is_some(), problems);
        refuse_without_line(&spec.id, "tone", spec.tone.is_some(), problems);
        let circuit = &self.wiring.circuit;
        let has_tone = |chip: &ChipId| circuit.chips[*chip].fitting.model.has_tone();
        let chip = match &spec.chip {
            Some(id) => Some(problems.check(id, circuit.chip(&id.value))?).filter(has_tone),
            None => circuit.chips.keys().find(has_tone),
        };
        chip.or_else(|| {
            let example = Model::first_that(Model::has_tone);
            let needs =
                format!("a buzzer needs an {example} or another chip with a tone output, or a `line` of the host");
            problems.fail(&spec.id, needs)
        })
    }
}
