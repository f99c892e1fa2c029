//! Edits of a panel, as changes to its text. The text is the only truth: an edit changes the values that it must,
//! the result is compiled, and one that would not open is refused.
//!
//! Nothing here knows the window.

mod adding;
mod chips;
mod entry;
mod from_artwork;
pub mod outputs;
pub mod placing;
mod repeating;
mod setting;
pub mod syntax;
#[cfg(test)]
mod tests;
mod wiring;

pub use adding::Stock;
pub use entry::Entry;
pub use from_artwork::{Role, font_for};
pub use wiring::Slot;

use crate::error::Result;
use crate::format::schema::UNWIRED;
use crate::panel::{Panel, Point};
use crate::wiring::{KeyId, KeyWire, Output};
use outputs::Free;
use syntax::{Path, Ron};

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
    WireKey(KeyId, KeyWire),
    /// For one that is on the host's own lines, as its `line` would name them.
    WireLed(Slot, String),
    /// The other digits of an entry take this one's pattern.
    Follow {
        entry: usize,
        digit: usize,
        downwards: bool,
    },
    AddChip,
    AddRegister,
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

impl Edited {
    fn plainly(panel: Panel) -> Edited {
        Edited { panel, selection: None, remark: None }
    }
}

const RAN_OUT: &str = "The chip has too few free outputs, so some segments are not wired.";
const NO_CHIP: &str = "Digits and matrices are not wired. Add a chip, or give each a Host line.";
const COPY_OFFSET: Point = Point { x: 3.0, y: 3.0 };

/// Why some segments got no output.
fn remark_on_running_out(panel: &Panel) -> &'static str {
    if panel.circuit.chips.is_empty() { NO_CHIP } else { RAN_OUT }
}

pub fn apply(panel: &Panel, edit: &Edit) -> Result<Edited> {
    let before = Ron::parse(panel.source.text.clone())?;
    let mut ron = before.clone();
    let mut free = Free::of(panel);
    let mut selection = None;
    let entry = |index: usize| Entry::at_index(panel, &before, index);
    match edit {
        Edit::Set(path, value) => return setting::set(panel, &before, path, value.as_deref()),
        Edit::SetText { entry: index, field, position, text } => {
            set_text(&mut ron, entry(*index)?, field, *position, text)?
        }
        Edit::Add(kind, centre) => {
            // Glass goes under what is printed on it.
            let index = if *kind == Stock::Glass { 0 } else { panel.entries.len() };
            ron.insert(&Path::elements(), index, &adding::stock(*kind, *centre, &mut free))?;
            selection = Some(vec![index]);
        }
        Edit::Make(role, pieces) => {
            let element = from_artwork::element(panel, pieces, *role, &mut free)?;
            selection = Some(vec![adding::append(&mut ron, &element)?]);
        }
        Edit::GiveShape(slot, pieces) => {
            from_artwork::give_shape(&mut ron, Entry::with_slot(panel, &before, *slot)?, *slot, pieces)?;
        }
        Edit::Extend(index, pieces) => from_artwork::extend(&mut ron, entry(*index)?, pieces, &mut free)?,
        Edit::Duplicate(entries) => {
            let mut copies = Vec::new();
            for &index in entries {
                copies.push(adding::duplicate(&mut ron, entry(index)?, COPY_OFFSET, &mut free)?);
            }
            selection = Some(copies);
        }
        Edit::Delete(entries) => {
            for index in (0..panel.entries.len()).rev().filter(|index| entries.contains(index)) {
                ron.remove(&Path::entry(index))?;
            }
            selection = Some(Vec::new());
        }
        Edit::Restack { entry: index, to_front } => {
            let path = Path::entry(entry(*index)?.index);
            let new_index = if *to_front { panel.entries.len() - 1 } else { 0 };
            ron.remove(&path)?;
            ron.insert(&Path::elements(), new_index, before.raw(&path).unwrap_or_default())?;
            selection = Some(vec![new_index]);
        }
        Edit::Move(moves) => {
            for &(index, by) in moves {
                placing::shift(&mut ron, entry(index)?, by)?;
            }
        }
        Edit::Turn { entries, centre, degrees } => {
            for &index in entries {
                placing::turn(&mut ron, entry(index)?, *centre, *degrees)?;
            }
        }
        Edit::Scale { entries, anchor, factors } => {
            for &index in entries {
                placing::scale(&mut ron, entry(index)?, *anchor, *factors)?;
            }
        }
        Edit::Wire(slot, output) => {
            let owner = Entry::with_slot(panel, &before, *slot)?;
            let wire = output.map_or(UNWIRED.to_owned(), |output| panel.circuit.output_name(output));
            wiring::set_slot(&mut ron, owner, &panel.elements[slot.element], slot.slot, &wire)?;
            return without_needless_exception(ron, owner, &wiring::slot_key(panel, *slot));
        }
        Edit::WireKey(key, wire) => {
            let owner = Entry::with_key(panel, &before, *key)?;
            let position = key.0 - panel.entries[owner.index].keys.start.0;
            wiring::set_key(&mut ron, owner, position, *wire, &mut free)?;
            return without_needless_exception(ron, owner, &position.to_string());
        }
        Edit::Follow { entry: index, digit, downwards } => {
            wiring::follow(&mut ron, entry(*index)?, *digit, *downwards)?
        }
        Edit::WireLed(slot, line) => {
            let owner = Entry::with_slot(panel, &before, *slot)?;
            wiring::set_in_table(&mut ron, &owner.path("line"), &panel.elements[slot.element], slot.slot, line)?;
        }
        Edit::AddRegister => chips::add_register(&mut ron, panel)?,
        Edit::AddChip => chips::add(&mut ron, panel)?,
        Edit::All(edits) => {
            return edits.iter().try_fold(Edited::plainly(panel.clone()), |so_far, edit| apply(&so_far.panel, edit));
        }
    }
    Ok(Edited {
        panel: panel.with_text(ron.text)?,
        selection,
        remark: free.ran_out.then(|| remark_on_running_out(panel)),
    })
}

fn set_text(ron: &mut Ron, entry: Entry<'_>, field: &str, position: usize, text: &str) -> Result<()> {
    let path = entry.path(field);
    let count = entry.count();
    if !entry.has(field) {
        ron.set(&path, "\"\"")?;
    }
    wiring::set_position(ron, &path, position, count, text)?;
    // Only a list says by itself how many there are.
    let gave_the_count = !entry.has("count") && ["id", "text"].contains(&field);
    if count > 1 && gave_the_count && ron.length(&path) != count {
        ron.set_number(&entry.path("count"), count as f32)?;
    }
    Ok(())
}

/// Everything that is wired, in the order of the file.
pub fn wires(panel: &Panel) -> (Vec<Option<Output>>, Vec<KeyWire>) {
    (
        panel.elements.iter().flat_map(|element| element.wires.clone()).collect(),
        panel.keys.iter().map(|key| key.wire).collect(),
    )
}

/// Compiles the text, but drops the exception at `key` if it equals the formula's value.
fn without_needless_exception(ron: Ron, entry: Entry<'_>, key: &str) -> Result<Edited> {
    let plain = wiring::without_exception(&ron, &entry.path("wire"), key)
        .and_then(|plain| entry.panel.with_text(plain.text).ok());
    let panel = entry.panel.with_text(ron.text)?;
    let is_same = |plain: &Panel| wires(plain) == wires(&panel) && plain.warnings.len() <= panel.warnings.len();
    Ok(Edited::plainly(plain.filter(is_same).unwrap_or(panel)))
}
