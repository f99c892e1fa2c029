//! A table of K lines against KS lines.

use super::report::{self, Report};
use super::table::Table;
use crate::chips::{Model, Switch};
use crate::design::import::Topic;
use crate::format::same_name;

pub struct Key {
    pub id: String,
    pub switch: Switch,
    /// Where the table has it.
    pub column: usize,
    pub row: usize,
}

/// The lines keep their numbers, except that KS lines may be counted from 0.
pub fn read(table: &Table, model: &Model, report: &mut Report<'_>) -> Vec<Key> {
    let Some(ranges) = model.key_ranges() else {
        report.refuse(format!(
            "this is a table of keys, and the {} scans none; give its buttons a `line` in the panel",
            model.name
        ));
        return Vec::new();
    };
    let number = |heading: &super::files::cell::Cell| heading.label.as_ref().map_or(0, |label| label.number);
    let first_scan = table.pins.first().map_or(1, number).min(1);
    let mut keys: Vec<Key> = Vec::new();
    for entry in &table.entries {
        let (input, scan) = (number(&table.commons[entry.common]), number(&table.pins[entry.pin]) - first_scan);
        let switch = model.switches().find(|switch| (u32::from(switch.input), u32::from(switch.scan)) == (input, scan));
        match switch {
            _ if keys.iter().any(|key| same_name(&key.id, &entry.cell.text)) => {
                report.fault(&entry.cell, format!("two keys are named `{}`", entry.cell.text));
            }
            Some(switch) => {
                keys.push(Key { id: entry.cell.text.clone(), switch, column: entry.pin, row: entry.common })
            }
            None => {
                report.fault(&entry.cell, format!("the {} has no K{input}/KS{}; it has {ranges}", model.name, scan + 1))
            }
        }
    }
    keys.sort_by_key(|key| (key.row, key.column));
    let shift = if first_scan == 0 { "; the table's KS0 is the chip's KS1" } else { "" };
    let names: Vec<String> = keys.iter().map(|key| format!("{} on {}", key.id, key.switch)).collect();
    report.say(Topic::Keys, format!("{}{shift}", report::first_few(&names)));
    keys
}
