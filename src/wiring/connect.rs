//! Fits a panel file's chips, and joins their pins to lines.

use super::circuit::{ChipPin, Circuit, FittedChip, Line, Selector};
use super::ids::{ChipId, LineId};
use super::registers::{self, is_register};
use crate::chips::{Clock, DriveMode, Fitting, Model};
use crate::error::{excerpt, nearest, unknown};
use crate::format::problems::Problems;
use crate::format::same_name;
use crate::format::schema::{ChipSpec, Mos, PanelFile, UNWIRED};
use crate::format::values::{Table, Text};
use crate::protocol::{Pull, Role};

pub const MAX_CHIPS: usize = 64;
pub const MAX_LINES: usize = 64;

/// Nothing if a chip is unknown, since no wire could then be checked.
pub fn build(file: &PanelFile, problems: &mut Problems<'_>) -> Option<Circuit> {
    if let Some(spec) = file.chips.get(MAX_CHIPS) {
        problems.error(&spec.model, format!("the panel is over the limit of {MAX_CHIPS} chips"));
        return None;
    }
    let chips: Vec<_> = drivers(file).map(|(index, (entry, spec))| fit(index, entry, spec, problems)).collect();
    let mut circuit = Circuit { chips: chips.into_iter().collect::<Option<_>>()?, ..Circuit::default() };
    if let Some(selector) = &file.selector {
        let data = line(&mut circuit, &selector.data, Role::Data, problems);
        let clock = line(&mut circuit, &selector.clock, Role::Clock, problems);
        circuit.selector = Some(Selector { data, clock });
    }
    for (index, spec) in specs(file) {
        if circuit.chip(&circuit.chips[index].id) != Ok(index) {
            problems.error(
                spec.id.as_ref().unwrap_or(&spec.model),
                format!("two chips are named `{}`", circuit.chips[index].id),
            );
        }
        check_pin_names(spec, circuit.chips[index].fitting.model.pins.iter().map(|pin| pin.0), problems);
        join_master(&mut circuit, index, file, problems);
        join_chain(&mut circuit, index, spec, problems);
    }
    // Role by role, so that the lines come in the order of a board's header.
    for role in [Role::Select, Role::Clock, Role::ReadClock, Role::Data, Role::DataOut, Role::ChainOut, Role::Irq] {
        for (index, spec) in specs(file) {
            connect(&mut circuit, index, spec, role, problems);
        }
    }
    for (index, spec) in specs(file) {
        check_chain(&circuit, &circuit.chips[index], spec, problems);
        check_twin(&circuit, index, spec, problems);
    }
    for (entry, spec) in file.chips.iter().enumerate().filter(|(_, spec)| is_register(spec)) {
        registers::fit(&mut circuit, entry, spec, problems);
    }
    Some(circuit)
}

/// The driver chips, each with its place in the file's `chips`.
fn drivers(file: &PanelFile) -> impl Iterator<Item = (ChipId, (usize, &ChipSpec))> {
    (0..).map(ChipId).zip(file.chips.iter().enumerate().filter(|(_, spec)| !is_register(spec)))
}

fn specs(file: &PanelFile) -> impl Iterator<Item = (ChipId, &ChipSpec)> {
    drivers(file).map(|(index, (_, spec))| (index, spec))
}

pub(super) fn id_of(entry: usize, spec: &ChipSpec) -> String {
    spec.id.as_ref().map_or_else(|| format!("u{}", entry + 1), |id| id.value.clone())
}

/// The 74HC595 is no [`Model`], so a slip in its name needs its own hint.
fn find_model(name: &str) -> Result<&'static Model, String> {
    let is_near_register = name.contains("595") || !nearest(name, &[registers::MODEL]).is_empty();
    let hint = || format!("unknown chip model `{}`; did you mean `{}`?", excerpt(name), registers::MODEL);
    Model::find(name).map_err(|unknown| if is_near_register { hint() } else { unknown })
}

fn fit(index: ChipId, entry: usize, spec: &ChipSpec, problems: &mut Problems<'_>) -> Option<FittedChip> {
    let model = problems.check(&spec.model, find_model(&spec.model.value))?;
    let modes = &model.family.modes;
    let choices: Vec<u8> = model.commons_choices().collect();
    let usual = model.usual_commons();
    let commons = spec.commons.unwrap_or(usual);
    let mut faults = Vec::new();
    if !choices.contains(&commons) {
        let choices: Vec<String> = choices.iter().map(u8::to_string).collect();
        faults.push(format!("cannot drive {commons} commons; expected {}", choices.join(" or ")));
    }
    for (given, has, field) in [
        (spec.bias.is_some(), modes.has_bias, "bias"),
        (spec.mos.is_some(), modes.has_mos, "mos"),
        (spec.slave_of.is_some(), model.family.shares_clock, "slave_of"),
        (spec.chained_to.is_some(), model.bus().can_chain(), "chained_to"),
    ] {
        if given && !has {
            faults.push(format!("has no `{field}` setting"));
        }
    }
    if spec.clock != Clock::Rc && !model.clocks.contains(&spec.clock) {
        faults.push(format!("has no pins for `clock: {:?}`", spec.clock));
    }
    if !faults.is_empty() {
        problems.error(&spec.model, format!("the {} {}", model.name, faults.join(", and ")));
    }
    let bias = spec.bias();
    if !["1/2", "1/3"].contains(&bias.value.as_str()) {
        problems.error(&bias, "expected a bias of \"1/2\" or \"1/3\"");
    }
    let mode = DriveMode {
        commons: if choices.contains(&commons) { commons } else { usual },
        third_bias: modes.has_bias && bias.value != "1/2",
        p_mos: spec.mos() == Mos::P,
    };
    if let Some(id) = &spec.id {
        problems.check(id, plain_name(&id.value, "a chip's id"));
    }
    Some(FittedChip {
        id: id_of(entry, spec),
        entry,
        fitting: Fitting { model, mode, clock: spec.clock, any_mode: spec.any_mode },
        supply_volts: spec.supply().0,
        clock_master: index,
        chained_to: None,
        lines: [None; Role::COUNT],
        selector_output: None,
    })
}

/// Such names stand in wires, on the command line, in the pin protocol and in VCD files.
pub(super) fn plain_name(name: &str, what: &str) -> Result<(), String> {
    let plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
    plain.then_some(()).ok_or_else(|| format!("{what} may hold only letters, digits, `_` and `-`"))
}

pub(super) fn renamed_pins(spec: &ChipSpec) -> &[(Text, Text)] {
    if let Some(Table::Map(pins)) = &spec.pins { pins } else { &[] }
}

pub(super) fn check_pin_names<'a>(
    spec: &ChipSpec,
    known: impl Iterator<Item = &'a str> + Clone,
    problems: &mut Problems<'_>,
) {
    if matches!(spec.pins, Some(Table::One(_) | Table::List(_))) {
        problems
            .error(&spec.model, "expected `pins` to be a map from the chip's pins to lines, such as {\"CS\": \"CS1\"}");
    }
    for (pin, _) in renamed_pins(spec) {
        if !known.clone().any(|name| same_name(name, &pin.value)) {
            problems.error(pin, unknown("pin", &pin.value, known.clone()));
        }
    }
}

fn join_master(circuit: &mut Circuit, index: ChipId, file: &PanelFile, problems: &mut Problems<'_>) {
    let Some(name) = &file.chips[circuit.chips[index].entry].slave_of else { return };
    let Some(master) = problems.check(name, circuit.chip(&name.value)) else { return };
    if file.chips[circuit.chips[master].entry].slave_of.is_some()
        || !circuit.chips[master].fitting.model.family.shares_clock
    {
        let masters = Model::first_that(|model| model.family.shares_clock);
        return problems.error(name, format!("a master must be an {masters} that is not itself a slave"));
    }
    circuit.chips[index].clock_master = master;
    circuit.chips[index].fitting.clock = Clock::Slave;
}

fn join_chain(circuit: &mut Circuit, index: ChipId, spec: &ChipSpec, problems: &mut Problems<'_>) {
    let Some(name) = &spec.chained_to else { return };
    let Some(source) = problems.check(name, circuit.chip(&name.value)) else { return };
    let model = circuit.chips[source].fitting.model;
    match circuit.chips.iter().find(|other| other.chained_to == Some(source)) {
        _ if source >= index => {
            problems.error(name, "a chain's chips are listed from the host outwards, so name an earlier one")
        }
        _ if !model.bus().can_chain() => problems.error(
            name,
            format!(
                "the {} passes no data on, so no chip can be chained to it; clear this chip's `chained_to`",
                model.name
            ),
        ),
        Some(other) => problems.error(name, format!("`{}` is already chained to it; chain this one to that", other.id)),
        None => circuit.chips[index].chained_to = Some(source),
    }
}

fn check_chain(circuit: &Circuit, chip: &FittedChip, spec: &ChipSpec, problems: &mut Problems<'_>) {
    let Some((name, source)) = spec.chained_to.as_ref().zip(chip.chained_to) else { return };
    let shared = |chip: &FittedChip| (chip.line(Role::Clock), chip.line(Role::Select), chip.selector_output);
    if shared(chip) != shared(&circuit.chips[source]) {
        let [clock, select] = [Role::Clock, Role::Select].map(|role| chip.fitting.model.pin_name(role));
        problems.error(
            name,
            format!("the chips of a chain must have their {clock} on one line, and their {select} on another"),
        );
    }
}

/// Chips with no select line can be told apart only by their other lines.
fn check_twin(circuit: &Circuit, index: ChipId, spec: &ChipSpec, problems: &mut Problems<'_>) {
    let (chip, model) = (&circuit.chips[index], circuit.chips[index].fitting.model);
    let twin = circuit.chips[..index].iter().find(|other| other.lines == chip.lines);
    if let Some(twin) = twin
        && model.bus().selecting_role() == Role::Data
    {
        let (data, id, other) = (model.pin_name(Role::Data), &chip.id, &twin.id);
        let cure = format!("Give it a line of its own, as in `pins: {{\"{data}\": \"{data}{}\"}}`", index.0 + 1);
        problems.warn_once(
            &spec.model,
            "twin-chips",
            format!("`{id}` is on the same lines as `{other}`, so both show the same. {cure}"),
        );
    }
}

fn connect(circuit: &mut Circuit, chip: ChipId, spec: &ChipSpec, role: Role, problems: &mut Problems<'_>) {
    let pin = circuit.chips[chip].fitting.model.pin_name(role);
    if pin.is_empty() {
        return;
    }
    let stated = renamed_pins(spec).iter().find(|(known, _)| same_name(&known.value, pin)).map(|(_, line)| line);
    match (role, stated) {
        (Role::Data, Some(line)) if spec.chained_to.is_some() => {
            return problems.error(line, format!("this chip has `chained_to`, so its {pin} can be on no line"));
        }
        (Role::Data, None) if spec.chained_to.is_some() => return,
        // Unless the file says otherwise, only the last chip passes data back to the host.
        (Role::ChainOut, None) if chip.0 + 1 < circuit.chips.len() => return,
        _ => {}
    }
    let own_name = Text::new(pin);
    let name = stated.unwrap_or(&own_name);
    if name.value == UNWIRED {
        if matches!(role, Role::Select | Role::Clock | Role::Data) {
            problems.error(name, format!("a chip cannot work without its {pin} pin"));
        }
        return;
    }
    let selector_output = name.value.strip_prefix(['Q', 'q']).and_then(|number| number.parse::<u8>().ok());
    if let (Some(output), Role::Select, Some(_)) = (selector_output, role, circuit.selector) {
        if usize::from(output) >= MAX_CHIPS {
            problems.error(name, format!("a selector has the outputs Q0 to Q{}", MAX_CHIPS - 1));
        }
        circuit.chips[chip].selector_output = Some(output);
        return;
    }
    let line = line(circuit, name, role, problems);
    circuit.lines[line].chip_pins.push(ChipPin { chip, role });
    circuit.chips[chip].lines[role as usize] = Some(line);
}

/// The line of this name, made if it is new.
fn line(circuit: &mut Circuit, name: &Text, role: Role, problems: &mut Problems<'_>) -> LineId {
    circuit.lines.position(|line| same_name(&line.name, &name.value)).unwrap_or_else(|| {
        problems.check(name, plain_name(&name.value, "a line's name"));
        if circuit.lines.len() == MAX_LINES {
            problems.error(name, format!("the panel is over the limit of {MAX_LINES} lines"));
        }
        circuit.lines.push_and_get_key(Line::new(&name.value, role, Pull::Up))
    })
}
