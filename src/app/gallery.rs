//! The list of panels beside the stage.

use std::path::Path;
use std::sync::Arc;

use crossbeam_channel::Sender;
use egui::{Color32, Rect, RichText, Role, Sense, TextureHandle, Ui, pos2, vec2};

use super::message::Message;
use super::{canvas, theme};
use crate::chips::MODELS;
use crate::engine::session::{Port, Rig, Session, Until};
use crate::engine::{Board, Start};
use crate::host::{Host, STACK_BYTES};
use crate::panel::{BUILT_IN, Panel};
use crate::render::picture::Camera;
use crate::render::{Scene, Sight, Surround};
use crate::time::Time;

const THUMBNAIL: egui::Vec2 = vec2(60.0, 38.0);
const THUMBNAIL_PX: u32 = 160;
/// Every demo has something to show by then.
const POSE_AT: Time = Time::from_ms(1200);

struct Entry {
    name: String,
    about: String,
    thumbnail: Option<TextureHandle>,
}

pub struct Gallery {
    entries: Vec<Entry>,
}

impl Gallery {
    /// The thumbnails come later, as messages.
    pub fn new(ctx: &egui::Context, mail: Sender<Message>) -> Gallery {
        let panels: Vec<Arc<Panel>> =
            BUILT_IN.iter().filter_map(|built_in| Panel::open(Path::new(built_in.name)).ok()).map(Arc::new).collect();
        let entries = panels
            .iter()
            .map(|panel| Entry { name: panel.name.clone(), about: panel.about.clone(), thumbnail: None })
            .collect();
        let ctx = ctx.clone();
        let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let thumbnails = panels
                .into_iter()
                .enumerate()
                .filter_map(|(index, panel)| Some(Message::Thumbnail(index, thumbnail(panel)?)));
            thumbnails.map_while(|message| mail.send(message).ok()).for_each(|()| ctx.request_repaint());
        });
        Gallery { entries }
    }

    pub fn set_thumbnail(&mut self, ctx: &egui::Context, index: usize, image: egui::ColorImage) {
        let options = egui::TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));
        self.entries[index].thumbnail = Some(ctx.load_texture("thumbnail", image, options));
    }

    pub fn show(&self, ui: &mut Ui, open: &Panel, messages: &mut Vec<Message>) {
        let address = open.address();
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (entry, built_in) in self.entries.iter().zip(&BUILT_IN) {
                if row(ui, entry, address == Path::new(built_in.name)).on_hover_text(&entry.about).clicked() {
                    messages.push(Message::Open(built_in.name.into()));
                }
            }
            ui.add_space(6.0);
            ui.collapsing(RichText::new("Bare chips").weak(), |ui| {
                for model in &MODELS {
                    if ui
                        .selectable_label(address == Path::new(model.name), model.name)
                        .on_hover_text(model.summary())
                        .clicked()
                    {
                        messages.push(Message::Open(model.name.into()));
                    }
                }
            });
        });
    }
}

fn row(ui: &mut Ui, entry: &Entry, selected: bool) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), THUMBNAIL.y + 8.0), Sense::click());
    theme::describe(&response, Role::Button, selected, || entry.name.clone());
    let visuals = ui.style().interact_selectable(&response, selected);
    if selected || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 6.0, visuals.weak_bg_fill);
    }
    let tile = Rect::from_min_size(rect.min + vec2(4.0, 4.0), THUMBNAIL);
    ui.painter().rect_filled(tile, 4.0, theme::color32(Surround::Dark.color()));
    if let Some(thumbnail) = &entry.thumbnail {
        let size = thumbnail.size_vec2() * ((THUMBNAIL - vec2(3.0, 3.0)) / thumbnail.size_vec2()).min_elem();
        ui.painter().image(thumbnail.id(), Rect::from_center_size(tile.center(), size), canvas::WHOLE, Color32::WHITE);
    }
    let name = ui.painter().layout(
        entry.name.clone(),
        egui::TextStyle::Body.resolve(ui.style()),
        visuals.text_color(),
        rect.right() - tile.right() - 10.0,
    );
    ui.painter().galley(pos2(tile.right() + 8.0, rect.center().y - name.size().y / 2.0), name, visuals.text_color());
    response
}

fn thumbnail(panel: Arc<Panel>) -> Option<egui::ColorImage> {
    let session =
        Session::shared(Rig::new(Board::new(Arc::clone(&panel), Start::default()), Vec::new()), Until(POSE_AT));
    // Whatever the demo came to is what is shown.
    let _ = Host::default_for(&panel).ok()?.run(&session, &|_, _| {}, &mut Vec::new());
    let sight = Sight::of(session.borrow().board(), POSE_AT);
    Some(canvas::image(&Camera::new(&Scene::new(panel), THUMBNAIL_PX, Surround::Dark).ok()?.shoot(&sight)))
}
