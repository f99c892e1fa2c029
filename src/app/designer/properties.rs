//! Every field of the selection, or else of the board and the chips.

use egui::{Align, Label, Layout, RichText, Ui, vec2};

use super::fields::{self, Input};
use super::inputs;
use super::sheet::Sheet;
use crate::app::message::{Message, Purpose};
use crate::app::style::theme::named;
use crate::app::workbench::bars::button;
use crate::design::edit::syntax::{Form, Path, Ron};
use crate::design::edit::{Edit, Entry};

const LABEL_WIDTH: f32 = 68.0;
const ROW_HEIGHT: f32 = 22.0;
/// More than this, and they are named by their formulas alone.
const MOST_LISTED: usize = 32;

struct Rows<'a> {
    sheet: &'a Sheet,
    messages: &'a mut Vec<Message>,
}

pub fn show(ui: &mut Ui, sheet: &Sheet, selection: &[usize], messages: &mut Vec<Message>) {
    ui.spacing_mut().item_spacing = vec2(4.0, 2.0);
    ui.spacing_mut().button_padding = vec2(5.0, 2.0);
    let mut rows = Rows { sheet, messages };
    ui.push_id(selection, |ui| if selection.is_empty() { rows.board(ui) } else { rows.entries(ui, selection) });
    // They come and go as a value is dragged, so nothing may lie below them.
    let findings = selection.iter().flat_map(|&entry| &sheet.things[entry].findings);
    for finding in findings.chain(sheet.findings.iter().filter(|_| selection.is_empty())) {
        ui.add(Label::new(RichText::new(finding).color(ui.visuals().warn_fg_color).size(13.0)).wrap());
    }
}

/// A label, and then the controls. With `resets`, a button at the end, of which it says whether it was clicked.
fn row(ui: &mut Ui, label: &str, meaning: &str, resets: bool, controls: impl FnOnce(&mut Ui)) -> bool {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
    let mut part = |from: f32, to: f32| {
        let area = egui::Rect::from_x_y_ranges(from..=to.max(from), rect.y_range());
        ui.new_child(
            egui::UiBuilder::new()
                .id_salt((label, from == rect.left()))
                .max_rect(area)
                .layout(Layout::left_to_right(Align::Center)),
        )
    };
    let end = rect.right() - 22.0;
    let name = part(rect.left(), rect.left() + LABEL_WIDTH).add(Label::new(RichText::new(label).size(13.0)).truncate());
    if !meaning.is_empty() {
        name.on_hover_text(meaning);
    }
    controls(&mut part(rect.left() + LABEL_WIDTH, end));
    let reset = egui::Button::new("×").frame_when_inactive(false);
    resets
        && named(part(end + 3.0, rect.right()).add(reset), &format!("Reset {label}"))
            .on_hover_text("Back to the default")
            .clicked()
}

impl Rows<'_> {
    fn board(&mut self, ui: &mut Ui) {
        let panel = &self.sheet.panel;
        let (usual, rare) = fields::BOARD.split_at(fields::BOARD.len() - 3);
        for name in usual {
            self.field(ui, &[Path::default()], "", name, fields::usual_of_board(panel, name));
            if *name == "artwork" {
                row(ui, "", "", false, |ui| {
                    button(ui, self.messages, "Choose artwork…", Message::Choose(Purpose::Artwork))
                });
            }
        }
        ui.collapsing("More", |ui| {
            rare.iter().for_each(|name| self.field(ui, &[Path::default()], "", name, String::new()))
        });
        for (index, chip) in panel.circuit.chips.iter().enumerate() {
            let (model, (free, all)) = (chip.fitting.model, panel.free_outputs(index));
            let is_its = |name: &&&str| match **name {
                "commons" | "any_mode" => model.family.modes.commons.len() > 1,
                "clock" => !model.clocks.is_empty(),
                "bias" => model.family.modes.has_bias,
                "mos" => model.family.modes.has_mos,
                "chained_to" => model.bus().is_latched(),
                "slave_of" => model.family.shares_clock,
                _ => true,
            };
            ui.separator();
            ui.horizontal(|ui| {
                ui.strong(format!("Chip {}", chip.id));
                ui.weak(format!("{free} of {all} outputs free"));
                if panel.circuit.chips.len() > 1 && named(ui.button("Remove"), &format!("Remove {}", chip.id)).clicked()
                {
                    self.messages.push(Message::Edit(Edit::Set(Path::chip(index), None)));
                }
            });
            ui.push_id(index, |ui| {
                for name in fields::CHIP.iter().filter(is_its) {
                    self.field(ui, &[Path::chip(index)], model.name, name, fields::usual_of_chip(chip, name));
                }
            });
        }
        button(ui, self.messages, "Add a chip", Message::Edit(Edit::AddChip));
    }

    /// Of several, the fields that they all have, with the first one's values.
    fn entries(&mut self, ui: &mut Ui, selection: &[usize]) {
        let (sheet, paths) = (self.sheet, selection.iter().map(|&entry| Path::entry(entry)).collect::<Vec<_>>());
        let first = sheet.entry(selection[0]);
        let all_have =
            |name: &&str| selection.iter().all(|&entry| fields::of_entry(sheet.entry(entry)).any(|own| own == *name));
        let is_shown = |name: &&str| match selection.len() {
            1 => !(first.keys().len() == 1 && ["id", "label", "shortcut"].contains(name)),
            _ => !fields::UNIQUE.contains(name),
        };
        let is_rare =
            |name: &&str| *name == "seed" || (first.kind() == "Keys" && ["id", "label", "shortcut"].contains(name));
        let (rare, names): (Vec<&str>, Vec<&str>) =
            fields::of_entry(first).filter(all_have).filter(is_shown).partition(is_rare);
        for name in names {
            let usual = fields::usual_of_entry(first, name);
            self.field(ui, &paths, first.kind(), name, usual.clone());
            if name == "count" && selection.len() == 1 && (1..=MOST_LISTED).contains(&first.keys().len()) {
                self.keys(ui, first);
            }
            let may_be_listed = matches!((first.kind(), name), ("Digits" | "Lamps", "color") | ("Lamps", "shape"));
            let is_listed = sheet.ron.get(&first.path(name)).is_some_and(|node| node.form == Form::List);
            if may_be_listed && !is_listed && selection.len() == 1 && (2..=MOST_LISTED).contains(&first.count()) {
                let list =
                    format!("[{}]", vec![sheet.ron.raw(&first.path(name)).unwrap_or(&usual); first.count()].join(", "));
                let label = format!("A {} for each", fields::wording(name).0.to_lowercase());
                ui.push_id(name, |ui| {
                    row(ui, "", "", false, |ui| {
                        button(ui, self.messages, &label, Message::Edit(Edit::Set(first.path(name), Some(list))))
                    })
                });
            }
        }
        if !rare.is_empty() {
            ui.collapsing("More", |ui| {
                rare.iter()
                    .for_each(|name| self.field(ui, &paths, first.kind(), name, fields::usual_of_entry(first, name)))
            });
        }
    }

    /// Each key's own texts, whatever formula they come from.
    fn keys(&mut self, ui: &mut Ui, entry: Entry<'_>) {
        ui.columns_const(|headings: &mut [Ui; 3]| {
            headings
                .iter_mut()
                .zip(["Name", "Label", "Shortcut"])
                .for_each(|(ui, heading)| drop(ui.label(RichText::new(heading).size(13.0))));
        });
        for (position, key) in entry.keys().iter().enumerate() {
            let texts = [
                ("id", key.id.as_str()),
                ("label", &key.label),
                ("shortcut", key.shortcut.as_deref().unwrap_or_default()),
            ];
            ui.columns_const(|columns: &mut [Ui; 3]| {
                for (ui, (field, text)) in columns.iter_mut().zip(texts) {
                    let name = format!("{} of key {}", fields::wording(field).0, position + 1);
                    if let Some(text) = inputs::text(ui, &name, text) {
                        let edit = Edit::SetText { entry: entry.index, field, position, text: text.replace('{', "{{") };
                        self.messages.push(Message::Adjust(edit, egui::Id::unique((entry.index, name)).value()));
                    }
                }
            });
        }
        ui.separator();
    }

    /// One field of all that `owners` lead to.
    fn field(&mut self, ui: &mut Ui, owners: &[Path], kind: &str, name: &str, usual: String) {
        let (input, (label, meaning)) = (fields::input(kind, name), fields::wording(name));
        let is_of_keys = kind == "Keys" && ["id", "label", "shortcut"].contains(&name);
        let label = if is_of_keys { label + "s" } else { label };
        let stated = self.sheet.ron.raw(&owners[0].key(name));
        let value = stated.unwrap_or(&usual);
        let is_mixed = owners.iter().any(|owner| self.sheet.ron.raw(&owner.key(name)) != stated);
        let resets = stated.is_some() && !fields::is_needed(kind, name) && !matches!(input, Input::Flag);
        let list = Ron::parse(value.to_owned())
            .ok()
            .filter(|_| value.starts_with('[') && matches!(input, Input::Color | Input::Choice(_)));
        let mut new = None;
        match list {
            Some(list) => new = items(ui, &label, &input, list, name == "colors"),
            None if row(ui, &label, meaning, resets, |ui| {
                ui.push_id("note", |ui| {
                    is_mixed.then(|| ui.weak("mixed").on_hover_text("This is the first one's. A change goes to all."))
                });
                new = inputs::show(ui, &label, &input, value);
            }) =>
            {
                new = Some(String::new())
            }
            None => {}
        }
        if let Some(new) = new {
            let edits =
                owners.iter().map(|owner| Edit::Set(owner.key(name), Some(new.clone()).filter(|new| !new.is_empty())));
            let adjusting = egui::Id::unique(format!("{owners:?}{name}")).value();
            self.messages.push(Message::Adjust(Edit::All(edits.collect()), adjusting));
        }
    }
}

/// A row for each item of a list. One that `grows` has up to three; any other can go back to one value for all.
fn items(ui: &mut Ui, label: &str, input: &Input, mut list: Ron, grows: bool) -> Option<String> {
    let (before, item) = (list.clone(), |index: usize| Path::default().index(index));
    let count = before.length(&Path::default());
    for index in 0..count.min(MOST_LISTED) {
        let (label, value, mut new) =
            (format!("{label} {}", index + 1), before.raw(&item(index)).unwrap_or_default(), None);
        if row(ui, &label, "", count > 1 || !grows, |ui| new = inputs::show(ui, &label, input, value)) {
            if !grows {
                return before.raw(&item(0)).map(str::to_owned);
            }
            list.remove(&item(index)).ok()?;
        }
        new.into_iter().for_each(|new| drop(list.set(&item(index), &new)));
    }
    if grows && count < 3 {
        let next = ["\"#ff2a18\"", "\"#30e020\"", "\"#2060ff\""][count];
        ui.push_id(label, |ui| {
            row(ui, "", "", false, |ui| _ = ui.button("Add a colour").clicked().then(|| list.set(&item(count), next)))
        });
    }
    (list.text != before.text).then_some(list.text)
}
