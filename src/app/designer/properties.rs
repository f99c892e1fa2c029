//! Every field of the selection, or else of the board and the chips.

use egui::{Align, Label, Layout, RichText, Ui, vec2};

use super::sheet::Sheet;
use super::{fields, inputs};
use crate::app::message::{Message, Purpose};
use crate::app::style::theme::named;
use crate::app::workbench::bars::button;
use crate::chips::Model;
use crate::design::edit::syntax::{Form, Path, Ron, quoted};
use crate::design::edit::{Edit, Entry};
use crate::format::field::{Field, Input};
use crate::wiring::ChipId;

const LABEL_WIDTH: f32 = 68.0;
const RESET_WIDTH: f32 = 22.0;
const ROW_HEIGHT: f32 = 22.0;
const TEXT_SIZE: f32 = 13.0;
/// More than this, and they are named by their formulas alone.
const MOST_LISTED: usize = 32;
/// The fields of which each key has a text of its own, with their headings.
const KEY_TEXTS: [(&str, &str); 3] = [("id", "Name"), ("label", "Label"), ("shortcut", "Shortcut")];
/// What a dot's first, second and third colours start as.
const DOT_COLORS: [&str; 3] = ["\"#ff2a18\"", "\"#30e020\"", "\"#2060ff\""];

struct Rows<'a> {
    sheet: &'a Sheet,
    messages: &'a mut Vec<Message>,
}

/// Whose fields are shown.
struct Owners {
    /// Never empty. The first one's values are shown, and a change goes to all.
    paths: Vec<Path>,
    /// Of a chip.
    model: Option<&'static Model>,
}

pub fn show(ui: &mut Ui, sheet: &Sheet, selection: &[usize], messages: &mut Vec<Message>) {
    ui.spacing_mut().item_spacing = vec2(4.0, 2.0);
    ui.spacing_mut().button_padding = vec2(5.0, 2.0);
    let mut rows = Rows { sheet, messages };
    ui.push_id(selection, |ui| if selection.is_empty() { rows.board(ui) } else { rows.entries(ui, selection) });
    // They come and go as a value is dragged, so nothing may lie below them.
    let warnings: Vec<&String> = if selection.is_empty() {
        sheet.warnings.iter().collect()
    } else {
        selection.iter().flat_map(|&entry| &sheet.footprints[entry].warnings).collect()
    };
    for warning in warnings {
        ui.add(Label::new(RichText::new(warning).color(ui.visuals().warn_fg_color).size(TEXT_SIZE)).wrap());
    }
}

/// A label, then the controls, then perhaps a button that resets them.
#[derive(Default)]
struct Row<'a> {
    label: &'a str,
    meaning: &'a str,
    has_reset: bool,
}

impl Row<'_> {
    /// Says whether the reset was clicked.
    fn show(self, ui: &mut Ui, controls: impl FnOnce(&mut Ui)) -> bool {
        let Row { label, meaning, has_reset } = self;
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
        let mut part = |from: f32, to: f32| {
            let area = egui::Rect::from_x_y_ranges(from..=to.max(from), rect.y_range());
            let builder = egui::UiBuilder::new().id_salt((label, from == rect.left()));
            ui.new_child(builder.max_rect(area).layout(Layout::left_to_right(Align::Center)))
        };
        let controls_start = rect.left() + LABEL_WIDTH;
        let controls_end = rect.right() - RESET_WIDTH;
        let name = part(rect.left(), controls_start).add(Label::new(RichText::new(label).size(TEXT_SIZE)).truncate());
        if !meaning.is_empty() {
            name.on_hover_text(meaning);
        }
        controls(&mut part(controls_start, controls_end));
        if !has_reset {
            return false;
        }
        let reset = part(controls_end + 3.0, rect.right()).add(egui::Button::new("×").frame_when_inactive(false));
        named(reset, &format!("Reset {label}")).on_hover_text("Back to the default").clicked()
    }
}

impl Rows<'_> {
    fn board(&mut self, ui: &mut Ui) {
        let panel = &self.sheet.panel;
        let owners = Owners { paths: vec![Path::default()], model: None };
        let (rare, usual): (Vec<Field>, Vec<Field>) =
            fields::of_board().into_iter().partition(|field| field.about.is_rare);
        for field in &usual {
            self.field(ui, &owners, field, &fields::default_of_board(panel, field));
            if field.name == "artwork" {
                self.button_row(ui, "Choose artwork…", Message::Choose(Purpose::Artwork));
            }
        }
        ui.collapsing("More", |ui| {
            for field in &rare {
                self.field(ui, &owners, field, &fields::default_of_board(panel, field));
            }
        });
        for index in panel.circuit.chips.keys() {
            self.chip(ui, index);
        }
        for chain in &panel.circuit.register_chains {
            for (id, &entry) in chain.ids.iter().zip(&chain.entries) {
                self.register(ui, id, entry);
            }
        }
        ui.horizontal_wrapped(|ui| {
            button(ui, self.messages, "Add a chip", Message::Edit(Edit::AddChip));
            button(ui, self.messages, "Add a 74HC595", Message::Edit(Edit::AddRegister));
        });
    }

    fn chip_heading(&mut self, ui: &mut Ui, id: &str, about: String, path: Path) {
        ui.separator();
        ui.horizontal(|ui| {
            ui.strong(format!("Chip {id}"));
            ui.weak(about);
            if named(ui.button("Remove"), &format!("Remove {id}")).clicked() {
                self.messages.push(Message::Edit(Edit::Set(path, None)));
            }
        });
    }

    fn register(&mut self, ui: &mut Ui, id: &str, entry: usize) {
        let path = Path::chips().index(entry);
        self.chip_heading(ui, id, format!("{id}.Q0 to Q7"), path.clone());
        let owners = Owners { paths: vec![path], model: None };
        ui.push_id(("register", entry), |ui| {
            for field in &fields::of_register() {
                self.field(ui, &owners, field, &if field.name == "id" { quoted(id) } else { String::new() });
            }
        });
    }

    fn chip(&mut self, ui: &mut Ui, index: ChipId) {
        let panel = &self.sheet.panel;
        let chip = &panel.circuit.chips[index];
        let (free, all) = panel.free_outputs(index);
        self.chip_heading(ui, &chip.id, format!("{free} of {all} outputs free"), Path::chip(chip));
        let owners = Owners { paths: vec![Path::chip(chip)], model: Some(chip.fitting.model) };
        ui.push_id(index, |ui| {
            for field in &fields::of_chip(chip.fitting.model) {
                self.field(ui, &owners, field, &fields::default_of_chip(chip, field));
            }
        });
    }

    /// Of several, the fields that they all have, with the first one's values.
    fn entries(&mut self, ui: &mut Ui, selection: &[usize]) {
        let first = self.sheet.entry(selection[0]);
        let is_alone = selection.len() == 1;
        let mut shown = fields::of_entry(first);
        for &other in &selection[1..] {
            let of_other = fields::of_entry(self.sheet.entry(other));
            shown.retain(|field| !field.about.is_unique && of_other.iter().any(|own| own.name == field.name));
        }
        if is_alone && first.keys().len() == 1 {
            shown.retain(|field| !KEY_TEXTS.iter().any(|&(name, _)| name == field.name));
        }
        let owners = Owners { paths: selection.iter().map(|&entry| Path::entry(entry)).collect(), model: None };
        let (rare, usual): (Vec<Field>, Vec<Field>) = shown.into_iter().partition(|field| field.about.is_rare);
        for field in &usual {
            let default = fields::default_of_entry(first, field);
            self.field(ui, &owners, field, &default);
            if is_alone && field.name == "count" && (1..=MOST_LISTED).contains(&first.keys().len()) {
                self.keys(ui, first);
            }
            if is_alone && field.may_be_listed {
                self.offer_list(ui, first, field, &default);
            }
        }
        if !rare.is_empty() {
            ui.collapsing("More", |ui| {
                for field in &rare {
                    self.field(ui, &owners, field, &fields::default_of_entry(first, field));
                }
            });
        }
    }

    /// A button that turns one value for all positions into one for each.
    fn offer_list(&mut self, ui: &mut Ui, entry: Entry<'_>, field: &Field, default: &str) {
        let path = entry.path(field.name);
        let is_listed = entry.ron.get(&path).is_some_and(|node| node.form == Form::List);
        if is_listed || !(2..=MOST_LISTED).contains(&entry.count()) {
            return;
        }
        let value = entry.ron.raw(&path).unwrap_or(default);
        let list = format!("[{}]", vec![value; entry.count()].join(", "));
        let label = format!("A {} for each", field.label().to_lowercase());
        ui.push_id(field.name, |ui| self.button_row(ui, &label, Message::Edit(Edit::Set(path, Some(list)))));
    }

    fn button_row(&mut self, ui: &mut Ui, label: &str, message: Message) {
        Row::default().show(ui, |ui| button(ui, self.messages, label, message));
    }

    /// Each key's own texts, whatever formula they come from.
    fn keys(&mut self, ui: &mut Ui, entry: Entry<'_>) {
        ui.columns_const(|columns: &mut [Ui; 3]| {
            for (ui, (_, heading)) in columns.iter_mut().zip(KEY_TEXTS) {
                ui.label(RichText::new(heading).size(TEXT_SIZE));
            }
        });
        for (position, key) in entry.keys().iter().enumerate() {
            let texts = [key.id.as_str(), &key.label, key.shortcut.as_deref().unwrap_or_default()];
            ui.columns_const(|columns: &mut [Ui; 3]| {
                for (index, (field, heading)) in KEY_TEXTS.into_iter().enumerate() {
                    let name = format!("{heading} of key {}", position + 1);
                    if let Some(text) = inputs::text(&mut columns[index], &name, texts[index]) {
                        let edit = Edit::SetText { entry: entry.index, field, position, text: text.replace('{', "{{") };
                        self.messages.push(Message::Adjust(edit, egui::Id::unique((entry.index, name)).value()));
                    }
                }
            });
        }
        ui.separator();
    }

    fn field(&mut self, ui: &mut Ui, owners: &Owners, field: &Field, default: &str) {
        let Some(new) = self.changed_value(ui, owners, field, default) else { return };
        let is_usual_flag = field.input == Input::Flag && (new == "true") == (default == "true");
        let new = if new.is_empty() || is_usual_flag { None } else { Some(new) };
        let edits = owners.paths.iter().map(|owner| Edit::Set(owner.key(field.name), new.clone()));
        let series = egui::Id::unique(format!("{:?}{}", owners.paths, field.name)).value();
        self.messages.push(Message::Adjust(Edit::All(edits.collect()), series));
    }

    /// Shows a field, and gives its new value if the user changed it. An empty one is to be left out.
    fn changed_value(&self, ui: &mut Ui, owners: &Owners, field: &Field, default: &str) -> Option<String> {
        let stated_by = |owner: &Path| self.sheet.ron.raw(&owner.key(field.name));
        let stated = stated_by(&owners.paths[0]);
        let value = stated.unwrap_or(default);
        if value.starts_with('[')
            && matches!(field.input, Input::Color | Input::Colors | Input::Choice(_))
            && let Ok(list) = Ron::parse(value.to_owned())
        {
            return changed_list(ui, field, &list);
        }
        let label = field.label();
        let is_mixed = owners.paths.iter().any(|owner| stated_by(owner) != stated);
        let has_reset = stated.is_some() && !field.is_needed && field.input != Input::Flag;
        let mut new = None;
        let is_reset = Row { label: &label, meaning: field.about.meaning, has_reset }.show(ui, |ui| {
            ui.push_id("note", |ui| {
                if is_mixed {
                    ui.weak("mixed").on_hover_text("This is the first one's. A change goes to all.");
                }
            });
            new = inputs::show(ui, &label, &field.input, value, owners.model);
        });
        if is_reset { Some(String::new()) } else { new }
    }
}

/// A row for each item. A dot's colours can be added and removed; any other list can go back to one value for all.
fn changed_list(ui: &mut Ui, field: &Field, before: &Ron) -> Option<String> {
    let item = |index: usize| Path::default().index(index);
    let count = before.length(&Path::default());
    let can_grow = field.input == Input::Colors;
    let mut list = before.clone();
    for index in 0..count.min(MOST_LISTED) {
        let label = format!("{} {}", field.label(), index + 1);
        let value = before.raw(&item(index)).unwrap_or_default();
        let mut new = None;
        let row = Row { label: &label, meaning: "", has_reset: count > 1 || !can_grow };
        if row.show(ui, |ui| new = inputs::show(ui, &label, &field.input, value, None)) {
            if !can_grow {
                return before.raw(&item(0)).map(str::to_owned);
            }
            list.remove(&item(index)).ok()?;
        }
        if let Some(new) = new {
            // What is not RON yet leaves the list as it was.
            let _ = list.set(&item(index), &new);
        }
    }
    if can_grow && let Some(next) = DOT_COLORS.get(count) {
        let mut is_added = false;
        ui.push_id(field.label(), |ui| Row::default().show(ui, |ui| is_added = ui.button("Add a colour").clicked()));
        if is_added {
            list.set(&item(count), next).ok()?;
        }
    }
    (list.text != before.text).then_some(list.text)
}
