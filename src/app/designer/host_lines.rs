//! The Wire tool for what is on the host's own lines. Those have no grid to click, since their names are free.

use egui::{Grid, Label, Ui};

use super::inputs;
use super::sheet::{Sheet, Target};
use crate::app::message::Message;
use crate::design::edit::Edit;
use crate::design::edit::syntax::quoted;
use crate::format::schema::UNWIRED;
use crate::wiring::KeyWire;

/// What a segment's or a key's `line` comes to, if it has one.
fn line_of(sheet: &Sheet, target: Target) -> Option<String> {
    let panel = &sheet.panel;
    match target {
        Target::Slot(slot) if panel.elements[slot.element].leds.is_empty() => None,
        Target::Slot(_) => Some(sheet.wire_name(target).unwrap_or_default()),
        Target::Key(key) => match panel.keys[key].wire {
            KeyWire::Matrix(..) => None,
            KeyWire::Ladder(line, _) => Some(panel.circuit.lines[line].name.clone()),
            wire => Some(panel.circuit.key_wire_name(wire)),
        },
    }
}

fn rewiring(sheet: &Sheet, target: Target, line: String) -> Option<Edit> {
    let entry = sheet.entry(sheet.owner(target)?);
    Some(match target {
        Target::Slot(slot) if line.is_empty() => Edit::WireLed(slot, UNWIRED.to_owned()),
        Target::Slot(slot) => Edit::WireLed(slot, line),
        Target::Key(key) if sheet.panel.keys[key].is_knobs_push => Edit::Set(entry.path("push"), Some(quoted(&line))),
        Target::Key(key) => {
            let position = key.0 - sheet.panel.entries[entry.index].keys.start.0;
            Edit::SetText { entry: entry.index, field: "line", position, text: line }
        }
    })
}

/// A field for one segment's or key's line. Says whether it has one.
pub fn field(ui: &mut Ui, sheet: &Sheet, target: Target, messages: &mut Vec<Message>) -> bool {
    let Some(mut line) = line_of(sheet, target) else { return false };
    let is_low_lamp = matches!(target, Target::Slot(_))
        && sheet.owner(target).is_some_and(|entry| sheet.ron.raw(&sheet.entry(entry).path("active")) == Some("Low"));
    if is_low_lamp && !line.is_empty() {
        // Its `active` has turned each end round, and the file does not say so again.
        let as_written = |end: &str| end.strip_prefix('!').map_or(format!("!{end}"), str::to_owned);
        line = line.split('/').map(as_written).collect::<Vec<_>>().join("/");
    }
    let name = format!("Host line of {}", sheet.target_name(target));
    ui.label(&name);
    if let Some(edit) = inputs::text(ui, &name, &line).and_then(|typed| rewiring(sheet, target, typed)) {
        messages.push(Message::Adjust(edit, egui::Id::unique(name).value()));
    }
    true
}

/// Each line, with what is on it.
pub fn list(ui: &mut Ui, sheet: &Sheet) {
    let panel = &sheet.panel;
    Grid::new("host lines").striped(true).num_columns(2).show(ui, |ui| {
        for (index, line) in panel.circuit.direct_lines() {
            ui.strong(&line.name);
            ui.add(Label::new(panel.users_of(index)).wrap());
            ui.end_row();
        }
    });
}
