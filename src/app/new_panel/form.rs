//! The left of the dialog: the controls that set the recipe.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use egui::{Button, ComboBox, DragValue, TextEdit, Ui, vec2};

use super::recipe::{Made, Origin, Recipe};
use crate::app::message::{Message, Purpose};
use crate::app::style::icons;
use crate::app::style::theme::named;
use crate::chips::{self, Model};
use crate::design::import::Flag;
use crate::panel::BUILT_IN;
use crate::source::extension;

const FIELD_WIDTH: f32 = 170.0;
const WIDTHS_MM: RangeInclusive<f32> = 5.0..=2000.0;

pub struct Form<'a> {
    pub recipe: &'a mut Recipe,
    pub has_chosen_chip: &'a mut bool,
    /// What the recipe last gave.
    pub made: Option<&'a Made>,
    pub messages: &'a mut Vec<Message>,
}

impl Form<'_> {
    pub fn show(&mut self, ui: &mut Ui) {
        match self.recipe.origin {
            Origin::Chip => self.chips(ui),
            Origin::BuiltIn => {
                ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| self.built_ins(ui));
            }
            Origin::Files => {
                egui::Grid::new("files").spacing([10.0, 6.0]).show(ui, |ui| self.files(ui));
            }
        }
    }

    fn chips(&mut self, ui: &mut Ui) {
        for purpose in chips::Purpose::ALL {
            ui.weak(purpose.title());
            ui.horizontal_wrapped(|ui| {
                for (index, model) in Model::all().enumerate().filter(|(_, model)| model.family.purpose == purpose) {
                    let is_chosen = self.recipe.model == index && !self.recipe.is_chipless;
                    let button = ui.add(Button::new(model.name).selected(is_chosen));
                    if button.on_hover_text(model.summary()).clicked() {
                        self.recipe.model = index;
                        self.recipe.is_chipless = false;
                        *self.has_chosen_chip = true;
                    }
                }
            });
            ui.add_space(8.0);
        }
        ui.weak("Parts on the host's own pins");
        if ui.add(Button::new("No driver chip").selected(self.recipe.is_chipless)).clicked() {
            self.recipe.is_chipless = true;
        }
    }

    fn built_ins(&mut self, ui: &mut Ui) {
        for (index, panel) in BUILT_IN.iter().enumerate() {
            ui.selectable_value(&mut self.recipe.built_in, index, panel.name);
        }
    }

    fn files(&mut self, ui: &mut Ui) {
        if file_row(ui, "Table", &mut self.recipe.table) {
            self.messages.push(Message::Choose(Purpose::Table));
        }
        if file_row(ui, Flag::Artwork.names().label, &mut self.recipe.artwork) {
            self.messages.push(Message::Choose(Purpose::NewArtwork));
        }
        self.chip_row(ui);
        let recipe = &mut *self.recipe;
        if recipe.table.is_none() && recipe.artwork.as_deref().is_some_and(|artwork| extension(artwork) == "svg") {
            ui.label("Shapes");
            ui.checkbox(&mut recipe.leaves_shapes, "I will pick them");
            ui.end_row();
        }
        if let Some(made) = self.made.filter(|made| made.panel.face.artwork.is_some()) {
            let label = ui.label("Width");
            let mut width = recipe.width_mm.unwrap_or(made.panel.face.size.width);
            let field = DragValue::new(&mut width).range(WIDTHS_MM).clamp_existing_to_range(false);
            if ui.add(field.max_decimals(1).suffix(" mm")).labelled_by(label.id).changed() {
                recipe.width_mm = Some(width);
            }
            ui.end_row();
        }
        let has_guesses = match self.made {
            Some(made) => made.imported.is_some(),
            None => recipe.table.is_some() || recipe.artwork.is_some(),
        };
        if has_guesses {
            for (flag, typed) in Flag::GUESSES.into_iter().zip(&mut recipe.guesses) {
                guess_row(ui, flag, typed);
            }
        }
    }

    fn chip_row(&mut self, ui: &mut Ui) {
        ui.label("Chip");
        let list = ComboBox::from_id_salt("chip").selected_text(self.recipe.model().name).height(400.0);
        let list = list.show_ui(ui, |ui| {
            for (index, model) in Model::all().enumerate() {
                let item = ui.selectable_value(&mut self.recipe.model, index, model.name);
                if item.on_hover_text(model.summary()).clicked() {
                    *self.has_chosen_chip = true;
                }
            }
        });
        named(list.response, "Chip");
        ui.end_row();
    }
}

/// Says whether the user asked to choose the file.
fn file_row(ui: &mut Ui, label: &str, file: &mut Option<PathBuf>) -> bool {
    let noun = label.to_lowercase();
    ui.label(label);
    let row = ui.horizontal(|ui| {
        ui.set_width(FIELD_WIDTH);
        if file.is_some() && icons::CROSS.button(ui, &format!("Leave out the {noun}")).clicked() {
            *file = None;
        }
        let name = file.as_ref().and_then(|file| file.file_name());
        let name = name.map_or("Choose…".into(), |name| name.to_string_lossy());
        named(ui.add(Button::new(name).truncate()), &format!("Choose the {noun}")).clicked()
    });
    ui.end_row();
    row.inner
}

fn guess_row(ui: &mut Ui, flag: Flag, typed: &mut String) {
    let label = flag.names().label;
    if let Some(hint) = flag.names().hint {
        ui.label(label);
        named(ui.add(TextEdit::singleline(typed).hint_text(hint).min_size(vec2(FIELD_WIDTH, 0.0))), label);
    } else {
        let mut on = !typed.is_empty();
        ui.label("");
        ui.checkbox(&mut on, label);
        *typed = if on { "on" } else { "" }.to_owned();
    }
    ui.end_row();
}
