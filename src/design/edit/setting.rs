//! Setting one field. Some decide how many outputs are needed, or which there are, so wiring that no longer fits is mended.

use std::collections::HashSet;

use super::outputs::Free;
use super::syntax::{Path, Ron, Step};
use super::{Edited, Entry, chips, remark_on_running_out, repeating, wires, wiring};
use crate::error::Result;
use crate::format::problems::INCOMPLETE_DIGIT;
use crate::format::values::MAX_COUNT;
use crate::panel::Panel;
use crate::wiring::{ChipId, KeyWire};

const REWIRED: &str = "The wiring no longer fitted, so free outputs were taken. Undo brings it back.";
const KEYS_MOVED: &str = "Free outputs were taken, and keys that this chip cannot scan went to pins of the host. Undo brings the wiring back.";
const ALL_MOVED: &str = "The keys and lamps went to pins of the host. Undo brings the chip back.";

/// What a change may do to the wiring.
#[derive(Clone, Copy)]
enum Effect<'a> {
    None,
    /// The entry now has this many positions.
    Count(Entry<'a>, usize),
    /// The entry's positions have other parts, or lie in other rows.
    Reshape(Entry<'a>),
    /// The chip with this index is another.
    Model(ChipId),
    Commons,
    /// The only chip is gone.
    NoChip,
}

/// With no `value`, the field is removed.
pub fn set(panel: &Panel, before: &Ron, path: &Path, value: Option<&str>) -> Result<Edited> {
    let entry_field = field_in("elements", path).filter(|&(index, _)| index < panel.entries.len());
    let entry_field = entry_field.map(|(index, field)| (Entry { panel, ron: before, index }, field));
    let effect = match (entry_field, field_in("chips", path)) {
        (Some((entry, field)), _) => effect_on_entry(entry, field, value),
        (_, Some((entry, "model"))) => {
            panel.circuit.chips.position(|chip| chip.entry == entry).map_or(Effect::None, Effect::Model)
        }
        (_, Some((_, "commons"))) => Effect::Commons,
        _ if value.is_none() && is_only_chip(panel, path) => Effect::NoChip,
        _ => Effect::None,
    };
    let mut ron = before.clone();
    match (effect, value) {
        (Effect::Count(entry, count), _) => repeating::resize(&mut ron, entry, count)?,
        (_, Some(value)) => ron.merge(path, value)?,
        (_, None) => ron.remove(path)?,
    }
    if value.is_some()
        && let Some((entry, field)) = entry_field
    {
        for alternative in alternatives_to(field) {
            ron.remove(&entry.path(alternative))?;
        }
    }

    let unmended = panel.with_text(ron.text.clone());
    let fits = |new: &Panel| conflicts(new) <= conflicts(panel) && incomplete_digits(new) <= incomplete_digits(panel);
    if unmended.as_ref().is_ok_and(fits) {
        return unmended.map(Edited::plainly);
    }
    let ran_out = match effect {
        Effect::None => return unmended.map(Edited::plainly),
        Effect::Count(entry, count) => {
            let mut free = Free::of(panel);
            repeating::equip(&mut ron, entry, count, &mut free)?;
            free.ran_out
        }
        Effect::Reshape(entry) => {
            let mut free = Free::for_rewiring(entry);
            wiring::rewire(&mut ron, entry, &mut free)?;
            free.ran_out
        }
        Effect::Model(chip) => {
            chips::drop_settings_of_model(&mut ron, panel, chip)?;
            chips::rewire_all(&mut ron, panel, before)?
        }
        Effect::Commons | Effect::NoChip => chips::rewire_all(&mut ron, panel, before)?,
    };
    let mended = panel.with_text(ron.text)?;
    let remark = if ran_out {
        Some(remark_on_running_out(&mended))
    } else if matches!(effect, Effect::Count(..)) {
        None
    } else if matches!(effect, Effect::NoChip) {
        Some(ALL_MOVED)
    } else if keys_on_lines(&mended) > keys_on_lines(panel) {
        Some(KEYS_MOVED)
    } else {
        Some(REWIRED)
    };
    Ok(Edited { panel: mended, selection: None, remark })
}

fn is_only_chip(panel: &Panel, path: &Path) -> bool {
    matches!(panel.circuit.chips.raw.as_slice(), [only] if *path == Path::chip(only))
}

/// The index and the field, if the path leads into an item of this list.
fn field_in<'p>(list: &str, path: &'p Path) -> Option<(usize, &'p str)> {
    match path.0.as_slice() {
        [Step::Key(key), Step::Index(index), Step::Key(field), ..] if key == list => Some((*index, field.as_str())),
        _ => None,
    }
}

fn effect_on_entry<'a>(entry: Entry<'a>, field: &str, value: Option<&str>) -> Effect<'a> {
    match field {
        "count" => match value.map_or(Ok(1), str::parse::<usize>) {
            Ok(count @ 1..=MAX_COUNT) => Effect::Count(entry, count),
            _ => Effect::None,
        },
        "segments" => Effect::Reshape(entry),
        "columns" | "rows" | "colors" if entry.kind() == "Matrix" => Effect::Reshape(entry),
        _ => Effect::None,
    }
}

/// The fields that an element cannot have beside this one.
fn alternatives_to(field: &str) -> &'static [&'static str] {
    match field {
        "wire" => wiring::OF_LINES,
        "chip" => &["line", "active", "tone"],
        "line" => &["wire", "chip"],
        "analog" => &["resistor"],
        "art" => &["at"],
        "at" => &["art"],
        _ => &[],
    }
}

/// How many segments and keys share their wire with an earlier one.
pub fn conflicts(panel: &Panel) -> usize {
    let (outputs, keys) = wires(panel);
    let mut seen_outputs = HashSet::new();
    let mut seen_keys = HashSet::new();
    outputs.into_iter().flatten().filter(|&output| !seen_outputs.insert(output)).count()
        + keys.into_iter().filter(|&key| !seen_keys.insert(key)).count()
}

fn incomplete_digits(panel: &Panel) -> usize {
    panel.warnings.iter().filter(|warning| warning.has_code(INCOMPLETE_DIGIT)).count()
}

fn keys_on_lines(panel: &Panel) -> usize {
    panel.keys.iter().filter(|key| !matches!(key.wire, KeyWire::Matrix(..))).count()
}
