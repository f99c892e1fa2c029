//! File > New panel: from a chip, a built-in panel or the user's own files, with a preview that follows each change.

mod form;
mod material;
mod preview;
mod recipe;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use egui::{Button, ScrollArea, TextureHandle, Ui, vec2};

use super::dialogs::default_button;
use super::message::{Message, Purpose};
use super::workbench::bars::button;
use super::workbench::gallery;
use crate::error::Result;
use crate::host::STACK_BYTES;
use crate::panel::BUILT_IN;
use crate::time::Time;
use form::Form;
pub use material::is_material;
use recipe::{Made, Origin, Recipe};

const LARGEST: egui::Vec2 = vec2(960.0, 500.0);
const FORM_WIDTH: f32 = 290.0;
const PREVIEW_PX: u32 = 900;
/// The test pattern then counts 0, 1, 2 along the digits, which shows their order.
const POSE_AT: Time = Time::from_ms(2100);
const POLL_SECONDS: f32 = 0.03;
const ORIGINS: [(Origin, &str); 3] =
    [(Origin::Chip, "A chip"), (Origin::BuiltIn, "A built-in panel"), (Origin::Files, "A table, artwork or photo")];

/// A recipe as it was when it was made, and what came of it.
struct Attempt {
    recipe: Recipe,
    made: Result<Made>,
    /// Until it has become a texture.
    picture: Option<egui::ColorImage>,
}

impl Attempt {
    fn of(recipe: Recipe) -> Attempt {
        let made = recipe.make();
        let picture =
            made.as_ref().ok().and_then(|made| gallery::picture(Arc::clone(&made.panel), PREVIEW_PX, POSE_AT));
        Attempt { recipe, made, picture }
    }
}

#[derive(Default)]
pub struct NewPanel {
    recipe: Recipe,
    latest: Option<Attempt>,
    picture: Option<TextureHandle>,
    making: Option<JoinHandle<Attempt>>,
    /// It was asked for before the last change had been made.
    creates_when_made: bool,
    has_chosen_chip: bool,
}

impl NewPanel {
    /// A table or artwork.
    pub fn take(&mut self, path: &Path) {
        self.recipe.origin = Origin::Files;
        if material::is_artwork(path) {
            self.recipe.artwork = Some(path.to_owned());
        } else {
            self.recipe.table = Some(path.to_owned());
            if !self.has_chosen_chip
                && let Some(model) = material::model_for(path)
            {
                self.recipe.model = model;
            }
        }
        self.latest = None;
        self.picture = None;
    }

    pub fn made(&self) -> Option<&Made> {
        self.latest.as_ref()?.made.as_ref().ok()
    }

    fn file(&self) -> Option<&PathBuf> {
        match self.recipe.origin {
            Origin::Files => self.recipe.artwork.as_ref().or(self.recipe.table.as_ref()),
            Origin::Chip | Origin::BuiltIn => None,
        }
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
        let finished = self.making.take_if(|thread| thread.is_finished());
        if let Some(Ok(mut attempt)) = finished.map(JoinHandle::join) {
            let options = egui::TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));
            self.picture = attempt.picture.take().map(|picture| ctx.load_texture("preview", picture, options));
            self.latest = Some(attempt);
        }
        if self.making.is_none() && !self.is_current() {
            let recipe = self.recipe.clone();
            self.making = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| Attempt::of(recipe)).ok();
        }
        if self.making.is_some() {
            ctx.request_repaint_after_secs(POLL_SECONDS);
        }
    }

    fn is_current(&self) -> bool {
        self.latest.as_ref().is_some_and(|attempt| attempt.recipe == self.recipe)
    }

    pub fn show(&mut self, ctx: &egui::Context, messages: &mut Vec<Message>) {
        self.refresh(ctx);
        let size = LARGEST.min(ctx.content_rect().size() - vec2(60.0, 130.0));
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(16);
        let modal = egui::Modal::new(egui::Id::unique("new panel")).frame(frame).show(ctx, |ui| {
            ui.set_width(size.x);
            ui.horizontal(|ui| {
                ui.heading("New panel from");
                for (origin, title) in ORIGINS {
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
        if self.creates_when_made && self.is_current() {
            self.creates_when_made = false;
            if self.made().is_some() {
                messages.push(Message::Choose(Purpose::NewPanel));
            }
        }
        if self.making.is_none() && !self.is_current() {
            ctx.request_repaint();
        }
    }

    fn form(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let made = self.latest.as_ref().and_then(|attempt| attempt.made.as_ref().ok());
        Form { recipe: &mut self.recipe, has_chosen_chip: &mut self.has_chosen_chip, made, messages }.show(ui);
    }

    fn result(&self, ui: &mut Ui) {
        let Some(attempt) = &self.latest else { return };
        if let Some(picture) = &self.picture {
            preview::picture(ui, picture);
        }
        match &attempt.made {
            Ok(made) => preview::summary(ui, made),
            Err(_) if self.file().is_none() => preview::invitation(ui),
            Err(error) => preview::error(ui, error),
        }
    }
}
