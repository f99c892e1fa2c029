//! Warns of outputs and key lines that are used twice.

use std::collections::{HashMap, HashSet};

use super::{Key, KeyWire, Wiring};
use crate::error::counted;
use crate::format::problems::Problems;
use crate::format::same_name;
use crate::format::schema::PanelFile;
use crate::format::values::Text;

const USED_TWICE: &str = "used-twice";

/// Where the file wires each slot of each element, and each key.
#[derive(Default)]
pub struct Origins<'a> {
    pub slots: Vec<Vec<Option<&'a Text>>>,
    pub keys: Vec<&'a Text>,
}

pub fn shared_wires(file: &PanelFile, wiring: &Wiring, origins: &Origins<'_>, problems: &mut Problems<'_>) {
    let circuit = &wiring.circuit;
    let (mut meant_outputs, mut meant_switches) = (HashSet::new(), HashSet::new());
    for wire in &file.shared {
        let is_named = |key: &&Key| same_name(&circuit.key_wire_name(key.wire), &wire.value);
        if let Some(key) = wiring.keys.iter().filter(|key| !matches!(key.wire, KeyWire::Matrix(..))).find(is_named) {
            meant_switches.insert(key.wire);
            continue;
        }
        let line = circuit.lines.position(|line| same_name(&line.name, &wire.value));
        match line.map_or_else(|| circuit.parse_switch(&wire.value), |line| Ok(KeyWire::Line(line))) {
            Ok(switch) => meant_switches.extend([switch]),
            Err(_) => meant_outputs.extend(problems.check(wire, circuit.parse_output(&wire.value))),
        }
    }
    let twice = |wire: &str, first: &str, second: &str| {
        format!("{wire} is used twice, by `{first}` and `{second}`. List it in `shared` if that is meant")
    };

    // One formula may clash on many outputs, and gets one warning.
    let (mut first_users, mut clashes) = (HashMap::new(), Vec::<(&Text, String, usize)>::new());
    for (element, origins) in wiring.elements.iter().zip(&origins.slots) {
        for (slot, (output, origin)) in element.wires.iter().zip(origins).enumerate() {
            let (Some(output), Some(origin)) = (output, origin) else { continue };
            let (first, first_slot) = *first_users.entry(output).or_insert((element, slot));
            let is_first = std::ptr::eq(first, element) && first_slot == slot;
            if !is_first && !meant_outputs.contains(output) {
                match clashes.iter_mut().find(|clash| std::ptr::eq(clash.0, *origin)) {
                    Some(clash) => clash.2 += 1,
                    None => clashes.push((
                        origin,
                        twice(&circuit.output_name(*output), &first.slot_name(first_slot), &element.slot_name(slot)),
                        0,
                    )),
                }
            }
        }
    }
    for (origin, message, more) in clashes {
        let rest =
            if more > 0 { format!(". The same goes for {} here", counted(more, "more output")) } else { String::new() };
        problems.warn_once(origin, USED_TWICE, message + rest.as_str());
    }

    let mut first_keys = HashMap::new();
    for (key, origin) in wiring.keys.iter().zip(&origins.keys) {
        let first = *first_keys.entry(key.wire).or_insert(key);
        if !std::ptr::eq(first, key) && !meant_switches.contains(&key.wire) {
            problems.warn_once(origin, USED_TWICE, twice(&circuit.key_wire_name(key.wire), &first.id, &key.id));
        }
    }
}
