//! Edits of a panel, as changes to its text. The text is the only truth: an edit changes the values that it must,
//! the result is compiled, and one that would not open is refused.
//!
//! Nothing here knows the window.

mod adding;
mod chips;
mod entry;
pub mod outputs;
pub mod placing;
mod repeating;
pub mod syntax;
#[cfg(test)]
mod tests;
mod wiring;

use std::collections::HashSet;

pub use adding::{Role, Stock, font_for};
pub use entry::Entry;
pub use wiring::Slot;

use crate::error::{Error, Result};
use crate::format::problems::INCOMPLETE_DIGIT;
use crate::panel::{Panel, Point};
use crate::wiring::{KeyWire, Output};
use outputs::{Free, UNWIRED};
use syntax::{Path, Ron, Step};

/// Entries are known by their index in the file's `elements`.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Gives a field a value, as RON writes it, or removes it.
    Set(Path, Option<String>),
    /// Gives one position of keys or labels a text of its own.
    SetText {
        entry: usize,
        field: &'static str,
        position: usize,
        text: String,
    },
    Add(Stock, Point),
    /// With pieces of the artwork.
    Make(Role, Vec<usize>),
    /// They become the shape of a segment that has none.
    GiveShape(Slot, Vec<usize>),
    /// They become one more of an entry's digits.
    Extend(usize, Vec<usize>),
    Duplicate(Vec<usize>),
    Delete(Vec<usize>),
    /// Moves an entry to the end of the file, where it is drawn last, or else to the start.
    Restack {
        entry: usize,
        to_front: bool,
    },
    Move(Vec<(usize, Point)>),
    Turn {
        entries: Vec<usize>,
        centre: Point,
        degrees: f32,
    },
    Scale {
        entries: Vec<usize>,
        anchor: Point,
        factors: [f32; 2],
    },
    Wire(Slot, Option<Output>),
    WireKey(usize, KeyWire),
    /// The other digits of an entry take this one's pattern.
    Follow {
        entry: usize,
        digit: usize,
        downwards: bool,
    },
    AddChip,
    /// Several, as one step.
    All(Vec<Edit>),
}

pub struct Edited {
    pub panel: Panel,
    /// The entries that it made, or that now have other indices.
    pub selection: Option<Vec<usize>>,
    /// What it did beyond what was asked.
    pub remark: Option<&'static str>,
}

const RAN_OUT: &str = "The chip has too few free outputs, so some segments are not wired.";
const REWIRED: &str = "The wiring no longer fitted, so free outputs were taken. Undo brings it back.";
const KEYS_MOVED: &str = "Free outputs were taken, and keys that this chip cannot scan went to pins of the host. Undo brings the wiring back.";
const COPY_OFFSET: Point = Point { x: 3.0, y: 3.0 };

pub fn apply(panel: &Panel, edit: &Edit) -> Result<Edited> {
    let before = Ron::parse(panel.source.text.clone())?;
    let (mut ron, mut free, mut selection) = (before.clone(), Free::of(panel, |_| false), None);
    let entry = |index: usize| {
        let known = (index < panel.entries.len()).then_some(Entry { panel, ron: &before, index });
        known.ok_or_else(|| Error::new("that is no longer in the file"))
    };
    let owner_of = |slot: Slot| {
        let index = panel.entries.iter().position(|entry| entry.elements.contains(&slot.element));
        entry(index.filter(|_| slot.slot < panel.elements[slot.element].wires.len()).unwrap_or(usize::MAX))
    };
    match edit {
        Edit::Set(path, value) => return set(panel, &before, path, value.as_deref()),
        Edit::SetText { entry: index, field, position, text } => {
            let (owner, path) = (entry(*index)?, Path::entry(*index).key(field));
            if !owner.has(field) {
                ron.set(&path, "\"\"")?;
            }
            wiring::set_position(&mut ron, &path, *position, owner.count(), text)?;
            // Only a list says by itself how many there are.
            if owner.count() > 1
                && !owner.has("count")
                && ["id", "text"].contains(field)
                && ron.length(&path) != owner.count()
            {
                ron.set_number(&owner.path("count"), owner.count() as f32)?;
            }
        }
        Edit::Add(kind, centre) => {
            // Glass goes under what is printed on it.
            let index = if *kind == Stock::Glass { 0 } else { panel.entries.len() };
            ron.insert(&Path::default().key("elements"), index, &adding::stock(*kind, *centre, &mut free))?;
            selection = Some(vec![index]);
        }
        Edit::Make(role, pieces) => {
            selection = Some(vec![adding::append(&mut ron, &adding::from_artwork(panel, pieces, *role, &mut free)?)?]);
        }
        Edit::GiveShape(slot, pieces) => adding::give_shape(&mut ron, owner_of(*slot)?, *slot, pieces)?,
        Edit::Extend(index, pieces) => adding::extend(&mut ron, entry(*index)?, pieces, &mut free)?,
        Edit::Duplicate(entries) => {
            let copies =
                entries.iter().map(|&index| adding::duplicate(&mut ron, entry(index)?, COPY_OFFSET, &mut free));
            selection = Some(copies.collect::<Result<_>>()?);
        }
        Edit::Delete(entries) => {
            (0..panel.entries.len())
                .rev()
                .filter(|index| entries.contains(index))
                .try_for_each(|index| ron.remove(&Path::entry(index)))?;
            selection = Some(Vec::new());
        }
        Edit::Restack { entry: index, to_front } => {
            let (path, place) =
                (Path::entry(entry(*index)?.index), if *to_front { panel.entries.len() - 1 } else { 0 });
            ron.remove(&path)?;
            ron.insert(&Path::default().key("elements"), place, before.raw(&path).unwrap_or_default())?;
            selection = Some(vec![place]);
        }
        Edit::Move(moves) => moves.iter().try_for_each(|&(index, by)| placing::shift(&mut ron, entry(index)?, by))?,
        Edit::Turn { entries, centre, degrees } => {
            entries.iter().try_for_each(|&index| placing::turn(&mut ron, entry(index)?, *centre, *degrees))?;
        }
        Edit::Scale { entries, anchor, factors } => {
            entries.iter().try_for_each(|&index| placing::scale(&mut ron, entry(index)?, *anchor, *factors))?;
        }
        Edit::Wire(slot, output) => {
            let owner = owner_of(*slot)?;
            let wire = output.map_or(UNWIRED.to_owned(), |output| panel.circuit.output_name(output));
            wiring::set_slot(&mut ron, owner, &panel.elements[slot.element], slot.slot, &wire)?;
            return tidied(ron, owner, &wiring::slot_key(panel, *slot));
        }
        Edit::WireKey(key, wire) => {
            let owner = entry(panel.entries.iter().position(|entry| entry.keys.contains(key)).unwrap_or(usize::MAX))?;
            // The keys of one element are all in a matrix, or all on pins of the host.
            if owner.has("line") {
                let (field, wires) = free.keys(owner.count());
                if field != "wire" {
                    return Err(Error::new(format_args!("the key matrix has no room for {}", owner.title())));
                }
                ron.remove(&owner.path("line")).and_then(|()| ron.set(&owner.path("wire"), &wires))?;
            }
            let position = key - panel.entries[owner.index].keys.start;
            wiring::set_position(
                &mut ron,
                &owner.path("wire"),
                position,
                owner.count(),
                &outputs::key_wire(panel, *wire),
            )?;
            return tidied(ron, owner, &position.to_string());
        }
        Edit::Follow { entry: index, digit, downwards } => {
            wiring::follow(&mut ron, entry(*index)?, *digit, *downwards)?
        }
        Edit::AddChip => chips::add(&mut ron, panel)?,
        Edit::All(edits) => {
            let unchanged = Edited { panel: panel.clone(), selection: None, remark: None };
            return edits.iter().try_fold(unchanged, |so_far, edit| apply(&so_far.panel, edit));
        }
    }
    Ok(Edited { panel: panel.with_text(ron.text)?, selection, remark: free.ran_out.then_some(RAN_OUT) })
}

/// Everything that is wired, in the order of the file.
pub fn wires(panel: &Panel) -> (Vec<Option<Output>>, Vec<KeyWire>) {
    (
        panel.elements.iter().flat_map(|element| element.wires.clone()).collect(),
        panel.keys.iter().map(|key| key.wire).collect(),
    )
}

/// How many segments and keys share their wire with an earlier one.
fn conflicts(panel: &Panel) -> usize {
    let (outputs, keys) = wires(panel);
    let outputs: Vec<Output> = outputs.into_iter().flatten().collect();
    outputs.len() + keys.len()
        - outputs.iter().collect::<HashSet<_>>().len()
        - keys.iter().collect::<HashSet<_>>().len()
}

fn incomplete(panel: &Panel) -> usize {
    panel.warnings.iter().filter(|warning| warning.has_code(INCOMPLETE_DIGIT)).count()
}

/// An exception that says what the formula says is none.
fn tidied(ron: Ron, entry: Entry<'_>, key: &str) -> Result<Edited> {
    let plain = wiring::without_exception(&ron, &entry.path("wire"), key)
        .and_then(|plain| entry.panel.with_text(plain.text).ok());
    let panel = entry.panel.with_text(ron.text)?;
    let is_same = |plain: &Panel| wires(plain) == wires(&panel) && plain.warnings.len() <= panel.warnings.len();
    Ok(Edited { panel: plain.filter(is_same).unwrap_or(panel), selection: None, remark: None })
}

/// Some fields decide how many outputs are needed, or which there are. Wiring that no longer fits is mended.
fn set(panel: &Panel, before: &Ron, path: &Path, value: Option<&str>) -> Result<Edited> {
    let mut ron = before.clone();
    let (list, index, field) = match path.0.as_slice() {
        [Step::Key(list), Step::Index(index), Step::Key(field), ..] => (list.as_str(), *index, field.as_str()),
        _ => ("", 0, ""),
    };
    let entry = Entry { panel, ron: before, index };
    let is_entry = list == "elements" && index < panel.entries.len();
    let count = value
        .map_or(Some(1), |value| value.parse().ok())
        .filter(|count| is_entry && field == "count" && (1..=1024).contains(count));
    match (count, value) {
        (Some(count), _) => repeating::resize(&mut ron, entry, count)?,
        (_, Some(value)) => ron.merge(path, value)?,
        (_, None) => ron.remove(path)?,
    }
    // An element has one of each of these pairs.
    let rival =
        [("wire", "line"), ("line", "wire"), ("art", "at"), ("at", "art")].into_iter().find(|pair| pair.0 == field);
    rival.filter(|_| is_entry && value.is_some()).map_or(Ok(()), |(_, rival)| ron.remove(&entry.path(rival)))?;

    let as_it_is = panel.with_text(ron.text.clone()).map(|panel| Edited { panel, selection: None, remark: None });
    let is_reshaped = is_entry
        && (field == "segments" || (entry.kind() == "Matrix" && ["columns", "rows", "colors"].contains(&field)));
    let is_other_chip = list == "chips" && ["model", "commons"].contains(&field);
    let fits = |edited: &Edited| {
        conflicts(&edited.panel) <= conflicts(panel) && incomplete(&edited.panel) <= incomplete(panel)
    };
    if as_it_is.as_ref().is_ok_and(fits) || !(count.is_some() || is_reshaped || is_other_chip) {
        return as_it_is;
    }
    let mut free = Free::of(panel, |other| other == index && is_reshaped);
    match count {
        Some(count) => repeating::equip(&mut ron, entry, count, &mut free)?,
        None if is_reshaped => wiring::rewire(&mut ron, entry, &mut free)?,
        None => free.ran_out = chips::rewire_all(&mut ron, entry, index, field == "model")?,
    }
    let edited = panel.with_text(ron.text)?;
    let on_lines = |panel: &Panel| panel.keys.iter().filter(|key| matches!(key.wire, KeyWire::Line(_))).count();
    let remark = match count {
        _ if free.ran_out => Some(RAN_OUT),
        None if on_lines(&edited) > on_lines(panel) => Some(KEYS_MOVED),
        None => Some(REWIRED),
        Some(_) => None,
    };
    Ok(Edited { panel: edited, selection: None, remark })
}
