//! The right of the dialog: a picture of the panel, and what there is to say about it.

use egui::{Label, RichText, ScrollArea, TextureHandle, Ui, vec2};

use super::recipe::Made;
use crate::app::style::report;
use crate::app::style::theme::color32;
use crate::design::import::Imported;
use crate::error::Error;
use crate::notice::Audience;
use crate::render::Surround;

const TOPIC_WIDTH: f32 = 76.0;
const TEXT_SIZE: f32 = 13.0;
const INVITATION: &str = "Choose a maker's table of pins, artwork or a photo, or drop them here.\n\n\
    A table may be CSV, a spreadsheet, Markdown, text or a comment in source code. Artwork is an SVG, a PNG or a JPEG.";

pub fn picture(ui: &mut Ui, texture: &TextureHandle) {
    let (area, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), ui.available_height() * 0.5), egui::Sense::hover());
    let size = texture.size_vec2() * (area.size() / texture.size_vec2()).min_elem();
    ui.painter().rect_filled(area, 6.0, color32(Surround::Dark.color()));
    egui::Image::new(texture).paint_at(ui, egui::Rect::from_center_size(area.center(), size));
}

pub fn summary(ui: &mut Ui, made: &Made) {
    match &made.imported {
        Some(imported) => {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| import_summary(ui, imported));
        }
        None => scrolled(ui, RichText::new(&made.summary)),
    }
}

pub fn invitation(ui: &mut Ui) {
    scrolled(ui, RichText::new(INVITATION));
}

pub fn error(ui: &mut Ui, error: &Error) {
    let color = ui.visuals().error_fg_color;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| report::show(ui, &error.words(Audience::Window), color));
}

fn scrolled(ui: &mut Ui, text: RichText) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| paragraph(ui, text));
}

fn paragraph(ui: &mut Ui, text: RichText) {
    ui.add(Label::new(text).selectable(true).wrap());
}

fn import_summary(ui: &mut Ui, imported: &Imported) {
    let warning_color = ui.visuals().warn_fg_color;
    ui.spacing_mut().item_spacing.y = 2.0;
    for (heading, line) in imported.summary.rows() {
        let color = if line.topic.is_urgent() { warning_color } else { ui.visuals().text_color() };
        ui.horizontal_top(|ui| {
            let taken = ui.label(RichText::new(heading).weak().size(TEXT_SIZE)).rect.width();
            ui.add_space((TOPIC_WIDTH - taken).max(0.0));
            paragraph(ui, RichText::new(line.text.words(Audience::Window)).color(color).size(TEXT_SIZE));
        });
    }
    let warnings: Vec<String> = imported.warnings.iter().map(|warning| warning.words(Audience::Window)).collect();
    paragraph(ui, RichText::new(warnings.join("\n")).monospace().color(warning_color));
}
