//! Changing how often an element repeats, with every list that has a value for each position.

use super::entry::Entry;
use super::outputs::Free;
use super::syntax::{Form, Ron};
use super::wiring::{set_position, set_slot};
use crate::error::{Error, Result};
use crate::wiring::Kind;

const BY_POSITION: [&str; 10] = ["id", "label", "shortcut", "text", "wire", "line", "art", "color", "shape", "analog"];

/// Sets the count, drops what belonged to the positions that are gone, and repeats the last look for the new ones.
pub fn resize(ron: &mut Ron, entry: Entry<'_>, count: usize) -> Result<()> {
    ron.set_number(&entry.path("count"), count as f32)?;
    for field in BY_POSITION {
        let path = entry.path(field);
        let is_by_segment = entry.kind() == "Digits" && field != "color";
        let Some(table) = entry.ron.get(&path) else { continue };
        for (index, item) in table.items.iter().enumerate().rev() {
            let position = match (&table.form, &item.key) {
                (Form::List, _) if !is_by_segment => Some(index),
                (Form::Map, Some(key)) => key.split('.').next().and_then(|position| position.parse().ok()),
                _ => None,
            };
            if position.is_some_and(|position| position >= count) {
                ron.remove(&path.index(index))?;
            }
        }
        if table.form == Form::List
            && !is_by_segment
            && let Some(last) = table.values().last()
        {
            for index in table.items.len()..count {
                ron.set(&path.index(index), &entry.ron.text[last.span.clone()])?;
            }
        }
    }
    Ok(())
}

/// Gives each new position its own outputs and names, where the element's formulas do not reach that far.
pub fn equip(ron: &mut Ron, entry: Entry<'_>, count: usize, free: &mut Free<'_>) -> Result<()> {
    if entry.has("art") && count > entry.count() {
        return Err(Error::new("its shapes are the artwork's; make another element of the next ones"));
    }
    for position in entry.count()..count {
        match entry.element().map(|element| (element, element.kind)) {
            Some((element, Kind::Digits(font))) => {
                for (wire, slot) in free.digit(font).into_iter().zip(position * element.parts()..) {
                    set_slot(ron, entry, element, slot, &wire)?;
                }
            }
            Some(_) if entry.has("line") => set_if_stated(ron, entry, "line", position, &free.name("LED1"))?,
            Some(_) => set_if_stated(ron, entry, "wire", position, &free.output())?,
            None if entry.kind() == "Keys" => equip_key(ron, entry, position, free)?,
            None => {}
        }
    }
    Ok(())
}

fn equip_key(ron: &mut Ron, entry: Entry<'_>, position: usize, free: &mut Free<'_>) -> Result<()> {
    let number = position + 1;
    let id = free.name(&format!("S{number}"));
    if entry.has("wire") {
        let wire = free.switch().ok_or_else(|| Error::new("the chip's key matrix is full"))?;
        set_if_stated(ron, entry, "wire", position, &wire)?;
    }
    if entry.has("analog") {
        // Halfway between the step before and the level at rest.
        let before = ron.number(&entry.path("analog").index(position - 1)).unwrap_or(0.0);
        let rest = if entry.keys().iter().any(|key| key.is_active_high) { 0.0 } else { 1.0 };
        ron.set_number(&entry.path("analog").index(position), before.midpoint(rest))?;
    } else {
        set_if_stated(ron, entry, "line", position, &format!("KEY{}", free.numbers("KEY", 1)))?;
    }
    set_if_stated(ron, entry, "id", position, &id)?;
    set_if_stated(ron, entry, "label", position, &id)?;
    let shortcut = if free.is_spare_shortcut(number) { number.to_string() } else { String::new() };
    set_if_stated(ron, entry, "shortcut", position, &shortcut)
}

/// For the position that is the last so far.
fn set_if_stated(ron: &mut Ron, entry: Entry<'_>, field: &str, position: usize, value: &str) -> Result<()> {
    if entry.has(field) { set_position(ron, &entry.path(field), position, position + 1, value) } else { Ok(()) }
}
