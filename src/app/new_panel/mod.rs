//! File > New panel: from a chip, a built-in panel or the user's own files, with a preview that follows each change.

mod recipe;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use egui::{Button, ComboBox, DragValue, Label, RichText, ScrollArea, TextEdit, TextureHandle, Ui, vec2};

use super::dialogs::default_button;
use super::message::{Message, Purpose};
use super::style::icons;
use super::style::theme::{color32, named};
use super::workbench::bars::button;
use super::workbench::gallery;
use crate::capture::Capture;
use crate::chips::{Model, Purpose as Use};
use crate::error::Result;
use crate::host::{Host, STACK_BYTES};
use crate::panel::BUILT_IN;
use crate::render::Surround;
use crate::source::extension;
use crate::time::Time;
use recipe::{GUESSES, Made, Origin, Recipe, is_artwork, reworded};

const LARGEST: egui::Vec2 = vec2(960.0, 500.0);
const FORM_WIDTH: f32 = 290.0;
const FIELD_WIDTH: f32 = 170.0;
const PREVIEW_PX: u32 = 900;
/// The test pattern then counts 0, 1, 2 along the digits, which shows their order.
const POSE_AT: Time = Time::from_ms(2100);

/// Whether a file is for a new panel. While one is `awaited`, a source file is a table and not a program.
pub fn is_material(path: &Path, awaited: bool) -> bool {
    match extension(path).as_str() {
        _ if !path.is_file() => false,
        "ron" | "rhai" | "vcd" | "sr" | "sal" | "gz" => false,
        "xlsx" | "xls" | "ods" | "md" | "h" | "hpp" => true,
        _ if awaited || is_artwork(path) => true,
        _ => !Host::is_host_file(path) && !starts_as_capture(path) && recipe::model_for(path).is_some(),
    }
}

/// A table of pins may have headings that would do for a capture, but not the rows.
fn starts_as_capture(path: &Path) -> bool {
    let first_sample = |capture: Capture| {
        let first_channel = Vec::from_iter(0..capture.channels.len().min(1));
        capture.read(&first_channel, None, |_, _| std::ops::ControlFlow::Break(()))
    };
    Capture::open(path, &Default::default()).and_then(first_sample).is_ok()
}

type Attempt = (Recipe, Result<Made>, Option<egui::ColorImage>);

#[derive(Default)]
pub struct NewPanel {
    recipe: Recipe,
    /// What the recipe was when it was last made.
    outcome: Option<(Recipe, Result<Made>)>,
    preview: Option<TextureHandle>,
    making: Option<JoinHandle<Attempt>>,
    /// It was asked for before the last change had been made.
    creates_when_made: bool,
    has_chosen_chip: bool,
}

impl NewPanel {
    /// A table or artwork.
    pub fn take(&mut self, path: &Path) {
        self.recipe.origin = Origin::Files;
        if is_artwork(path) {
            self.recipe.artwork = Some(path.to_owned());
        } else {
            self.recipe.table = Some(path.to_owned());
            self.recipe.model =
                (!self.has_chosen_chip).then(|| recipe::model_for(path)).flatten().unwrap_or(self.recipe.model);
        }
        (self.outcome, self.preview) = (None, None);
    }

    pub fn made(&self) -> Option<&Made> {
        self.outcome.as_ref()?.1.as_ref().ok()
    }

    fn file(&self) -> Option<&PathBuf> {
        self.recipe.artwork.as_ref().or(self.recipe.table.as_ref()).filter(|_| self.recipe.origin == Origin::Files)
    }

    /// To propose for its file.
    pub fn stem(&self) -> String {
        match self.recipe.origin {
            Origin::BuiltIn => format!("my-{}", BUILT_IN[self.recipe.built_in].name),
            _ => self
                .file()
                .and_then(|file| file.file_stem())
                .map_or("my-panel".to_owned(), |stem| stem.to_string_lossy().into_owned()),
        }
    }

    pub fn folder(&self) -> Option<PathBuf> {
        Some(self.file()?.parent()?.to_owned())
    }

    /// Importing and drawing may take a second, and the form must not miss a click meanwhile.
    fn refresh(&mut self, ctx: &egui::Context) {
        if let Some(Ok((recipe, made, picture))) =
            self.making.take_if(|thread| thread.is_finished()).map(JoinHandle::join)
        {
            let options = egui::TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));
            (self.outcome, self.preview) =
                (Some((recipe, made)), picture.map(|picture| ctx.load_texture("preview", picture, options)));
        }
        if self.making.is_none() && !self.is_current() {
            let recipe = self.recipe.clone();
            let make = move || {
                let made = recipe.make();
                let picture =
                    made.as_ref().ok().and_then(|made| gallery::picture(Arc::clone(&made.panel), PREVIEW_PX, POSE_AT));
                (recipe, made, picture)
            };
            self.making = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(make).ok();
        }
        if self.making.is_some() {
            ctx.request_repaint_after_secs(0.03);
        }
    }

    fn is_current(&self) -> bool {
        self.outcome.as_ref().is_some_and(|outcome| outcome.0 == self.recipe)
    }

    pub fn show(&mut self, ctx: &egui::Context, messages: &mut Vec<Message>) {
        self.refresh(ctx);
        let size = LARGEST.min(ctx.content_rect().size() - vec2(60.0, 130.0));
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(16);
        let modal = egui::Modal::new(egui::Id::unique("new panel")).frame(frame).show(ctx, |ui| {
            ui.set_width(size.x);
            ui.horizontal(|ui| {
                ui.heading("New panel from");
                for (origin, title) in [
                    (Origin::Chip, "A chip"),
                    (Origin::BuiltIn, "A built-in panel"),
                    (Origin::Files, "A table, artwork or photo"),
                ] {
                    if ui.add(Button::new(title).selected(self.recipe.origin == origin)).clicked() {
                        self.recipe.origin = origin;
                    }
                }
            });
            ui.separator();
            let (area, _) = ui.allocate_exact_size(size, egui::Sense::hover());
            let (left, right) = area.split_left_right_at_x(area.left() + FORM_WIDTH);
            let mut part =
                |name: &str, rect: egui::Rect| ui.new_child(egui::UiBuilder::new().id_salt(name).max_rect(rect));
            ScrollArea::vertical().auto_shrink(false).show(&mut part("form", left), |ui| self.form(ui, messages));
            self.result(&mut part("result", right.with_min_x(right.left() + 14.0)));
            ui.horizontal(|ui| {
                let may_create = self.made().is_some() || !self.is_current();
                self.creates_when_made |= ui.add_enabled_ui(may_create, |ui| default_button(ui, "Create…")).inner;
                button(ui, messages, "Cancel", Message::CancelNew);
                if !self.is_current() {
                    ui.weak("Working…");
                }
            });
        });
        if modal.should_close() && !modal.backdrop_response.clicked() {
            messages.push(Message::CancelNew);
        }
        if self.is_current() && std::mem::take(&mut self.creates_when_made) && self.made().is_some() {
            messages.push(Message::Choose(Purpose::NewPanel));
        }
        if self.making.is_none() && !self.is_current() {
            ctx.request_repaint();
        }
    }

    fn form(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let recipe = &mut self.recipe;
        if recipe.origin == Origin::Files {
            return drop(egui::Grid::new("files").spacing([10.0, 6.0]).show(ui, |ui| self.files(ui, messages)));
        }
        if recipe.origin == Origin::BuiltIn {
            return drop(ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
                BUILT_IN
                    .iter()
                    .zip(0..)
                    .for_each(|(panel, index)| drop(ui.selectable_value(&mut recipe.built_in, index, panel.name)));
            }));
        }
        for purpose in Use::ALL {
            ui.weak(purpose.title());
            ui.horizontal_wrapped(|ui| {
                for (index, model) in Model::all().enumerate().filter(|(_, model)| model.family.purpose == purpose) {
                    if ui
                        .add(Button::new(model.name).selected(recipe.model == index))
                        .on_hover_text(model.summary())
                        .clicked()
                    {
                        (recipe.model, self.has_chosen_chip) = (index, true);
                    }
                }
            });
            ui.add_space(8.0);
        }
    }

    fn files(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let (made, recipe) = (self.outcome.as_ref().and_then(|outcome| outcome.1.as_ref().ok()), &mut self.recipe);
        for (label, file, purpose) in
            [("Table", &mut recipe.table, Purpose::Table), ("Artwork", &mut recipe.artwork, Purpose::NewArtwork)]
        {
            ui.label(label);
            ui.horizontal(|ui| {
                ui.set_width(FIELD_WIDTH);
                if file.is_some()
                    && icons::CROSS.button(ui, &format!("Leave out the {}", label.to_lowercase())).clicked()
                {
                    *file = None;
                }
                let name = file
                    .as_ref()
                    .and_then(|file| file.file_name())
                    .map_or("Choose…".into(), |name| name.to_string_lossy());
                if named(ui.add(Button::new(name).truncate()), &format!("Choose the {}", label.to_lowercase()))
                    .clicked()
                {
                    messages.push(Message::Choose(purpose));
                }
            });
            ui.end_row();
        }
        ui.label("Chip");
        let chips = ComboBox::from_id_salt("chip").selected_text(recipe.model().name).height(400.0).show_ui(ui, |ui| {
            for (index, model) in Model::all().enumerate() {
                self.has_chosen_chip |=
                    ui.selectable_value(&mut recipe.model, index, model.name).on_hover_text(model.summary()).clicked();
            }
        });
        named(chips.response, "Chip");
        ui.end_row();
        if recipe.table.is_none() && recipe.artwork.as_deref().is_some_and(|artwork| extension(artwork) == "svg") {
            ui.label("Shapes");
            ui.checkbox(&mut recipe.leaves_shapes, "I will pick them");
            ui.end_row();
        }
        if let Some(made) = made.filter(|made| made.panel.face.artwork.is_some()) {
            let (label, mut width) = (ui.label("Width"), recipe.width_mm.unwrap_or(made.panel.face.size.width));
            let field = DragValue::new(&mut width)
                .range(5.0..=2000.0)
                .clamp_existing_to_range(false)
                .max_decimals(1)
                .suffix(" mm");
            recipe.width_mm = ui.add(field).labelled_by(label.id).changed().then_some(width).or(recipe.width_mm);
            ui.end_row();
        }
        if made.map_or(recipe.table.is_some() || recipe.artwork.is_some(), |made| made.is_imported) {
            GUESSES
                .iter()
                .zip(&mut recipe.guesses)
                .for_each(|(&(_, label, hint), value)| guess(ui, label, hint, value));
        }
    }

    fn result(&self, ui: &mut Ui) {
        let Some((_, outcome)) = &self.outcome else { return };
        if let Some(preview) = &self.preview {
            let (area, _) =
                ui.allocate_exact_size(vec2(ui.available_width(), ui.available_height() * 0.5), egui::Sense::hover());
            let size = preview.size_vec2() * (area.size() / preview.size_vec2()).min_elem();
            ui.painter().rect_filled(area, 6.0, color32(Surround::Dark.color()));
            egui::Image::new(preview).paint_at(ui, egui::Rect::from_center_size(area.center(), size));
        }
        let text = match outcome {
            Ok(made) if made.is_imported => {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| summary(ui, &made.summary));
                return;
            }
            Ok(made) => RichText::new(reworded(&made.summary)),
            Err(_) if self.file().is_none() => RichText::new(
                "Choose a maker's table of pins, artwork or a photo, or drop them here.\n\nA table may be CSV, a spreadsheet, Markdown, text or a comment in source code. Artwork is an SVG, a PNG or a JPEG.",
            ),
            Err(error) => RichText::new(reworded(&error.to_string())).monospace().color(ui.visuals().error_fg_color),
        };
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| ui.add(Label::new(text).selectable(true).wrap()));
    }
}

fn guess(ui: &mut Ui, label: &str, hint: &str, value: &mut String) {
    if hint.is_empty() {
        let mut on = !value.is_empty();
        ui.label("");
        ui.checkbox(&mut on, label);
        *value = if on { "on" } else { "" }.to_owned();
    } else {
        ui.label(label);
        named(ui.add(TextEdit::singleline(value).hint_text(hint).min_size(vec2(FIELD_WIDTH, 0.0))), label);
    }
    ui.end_row();
}

/// Each of its lines is a topic and a text, and the panel's warnings follow.
fn summary(ui: &mut Ui, text: &str) {
    const TOPIC_END: usize = 15;
    ui.spacing_mut().item_spacing.y = 2.0;
    let (topics, warnings) = text.split_at(text.find("\nwarning").unwrap_or(text.len()));
    for (topic, words) in topics.lines().skip(1).filter_map(|line| line.split_at_checked(TOPIC_END)) {
        let is_urgent = topic.contains("CHECK") || words.contains("MADE UP");
        let color = if is_urgent { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
        ui.horizontal_top(|ui| {
            let taken = ui.label(RichText::new(topic.trim()).weak().size(13.0)).rect.width();
            ui.add_space((76.0 - taken).max(0.0));
            ui.add(Label::new(RichText::new(reworded(words)).color(color).size(13.0)).selectable(true).wrap());
        });
    }
    ui.add(
        Label::new(RichText::new(warnings.trim()).monospace().color(ui.visuals().warn_fg_color))
            .selectable(true)
            .wrap(),
    );
}
