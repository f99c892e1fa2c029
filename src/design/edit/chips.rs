//! Adding a chip, and changing one so far that its wires no longer hold.

use super::entry::Entry;
use super::outputs::{Free, map};
use super::syntax::{Change, Path, Ron, quoted};
use super::wiring::rewire;
use crate::chips::Model;
use crate::error::Result;
use crate::format::schema::UNWIRED;
use crate::panel::Panel;
use crate::protocol::Role;
use crate::wiring::{ChipId, FittedChip, registers};

/// Settings that only some models have.
const OF_MODEL: [&str; 6] = ["commons", "bias", "mos", "clock", "slave_of", "chained_to"];

/// Another like the last: next in its chain, or with a select line of its own, or else a data line.
pub fn add(ron: &mut Ron, panel: &Panel) -> Result<()> {
    let chips = &panel.circuit.chips;
    if let [only] = chips.raw.as_slice() {
        name_chip_in_wires(ron, panel, &only.id)?;
    }
    let chip = match chips.last() {
        None => format!("(model: {})", quoted(Model::any().name)),
        Some(last) if last.fitting.model.bus().can_chain() => next_in_chain(panel, last),
        Some(last) => on_own_line(panel, last.fitting.model),
    };
    append(ron, &chip)
}

/// A 74HC595, chained to the last if there is one.
pub fn add_register(ron: &mut Ron, panel: &Panel) -> Result<()> {
    let source =
        panel.circuit.register_ids().last().map_or(String::new(), |id| format!(", chained_to: {}", quoted(id)));
    append(ron, &format!("(model: {}{source})", quoted(registers::MODEL)))
}

fn append(ron: &mut Ron, chip: &str) -> Result<()> {
    ron.set(&Path::chips().index(ron.length(&Path::chips())), chip)
}

/// With more than one chip, a wire has to name its own.
fn name_chip_in_wires(ron: &mut Ron, panel: &Panel, id: &str) -> Result<()> {
    let lacks_chip = |wire: &str| {
        wire != UNWIRED
            && panel.line(wire).is_err()
            && wire.split_once(['/', ':']).is_none_or(|(id, _)| panel.chip(id.trim()).is_err())
    };
    let of_entries = (0..panel.entries.len()).map(|entry| Path::entry(entry).key("wire"));
    let mut changes = Vec::new();
    for table in of_entries.chain([Path::default().key("shared")]).filter_map(|path| ron.get(&path)) {
        for node in [table].into_iter().chain(table.values()) {
            if let Some(wire) = node.text().filter(|wire| lacks_chip(wire)) {
                changes.push(Change::replace(node.span.clone(), quoted(&format!("{id}/{wire}"))));
            }
        }
    }
    changes.sort_by_key(|change| change.span.start);
    ron.splice(changes)
}

fn next_in_chain(panel: &Panel, last: &FittedChip) -> String {
    let model = last.fitting.model;
    let renamed = |role: Role| {
        let pin = model.pin_name(role);
        let line = &panel.circuit.lines[last.line(role)?].name;
        (pin != line).then(|| (pin.to_owned(), line.clone()))
    };
    let pins: Vec<(String, String)> = [Role::Select, Role::Clock].into_iter().filter_map(renamed).collect();
    let pins = if pins.is_empty() { String::new() } else { format!(", pins: {}", map(pins)) };
    format!("(model: {}, chained_to: {}{pins})", quoted(model.name), quoted(&last.id))
}

fn on_own_line(panel: &Panel, model: &Model) -> String {
    let pin = model.pin_name(model.bus().selecting_role());
    let line = Free::of(panel).name(&format!("{pin}{}", panel.circuit.chips.len() + 1));
    format!("(model: {}, pins: {{{}: {}}})", quoted(model.name), quoted(pin), quoted(&line))
}

/// For a chip that has become another model.
pub fn drop_settings_of_model(ron: &mut Ron, panel: &Panel, chip: ChipId) -> Result<()> {
    let path = Path::chip(&panel.circuit.chips[chip]);
    for field in OF_MODEL {
        ron.remove(&path.key(field))?;
    }
    // Among several chips, its pins keep it apart from the others.
    if panel.circuit.chips.len() <= 1 {
        ron.remove(&path.key("pins"))?;
    }
    Ok(())
}

/// Wires everything afresh, to the chips as `ron` now has them. Says whether the outputs ran out.
pub fn rewire_all(ron: &mut Ron, old_panel: &Panel, old_ron: &Ron) -> Result<bool> {
    ron.remove(&Path::default().key("shared"))?;
    let mut bare = ron.clone();
    bare.set(&Path::elements(), "[]")?;
    let bare = old_panel.with_text(bare.text)?;
    let mut free = Free::of(&bare);
    free.reserve_lines_of(old_panel);
    for index in 0..old_panel.entries.len() {
        rewire(ron, Entry { panel: old_panel, ron: old_ron, index }, &mut free)?;
    }
    Ok(free.ran_out)
}
