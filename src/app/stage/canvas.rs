//! Paints a scene: its face as one texture, and each mark as a textured rectangle.
//!
//! The textures are drawn for the exact scale on screen. While that changes, the old ones are
//! stretched, and new ones are drawn once it rests.

use egui::{Color32, ColorImage, Mesh, Painter, Pos2, Rect, TextureHandle, TextureOptions, pos2, vec2};
use resvg::tiny_skia::Pixmap;

use super::frame::Frame;
use crate::engine::sight::Sight;
use crate::panel::Look;
use crate::render::raster::{Sprites, View};
use crate::render::{Glow, Scene};

const SETTLE_SECONDS: f64 = 0.12;
/// Liquid crystal turns faster than it relaxes. These are time constants.
const FADE_IN_SECONDS: f32 = 0.035;
const FADE_OUT_SECONDS: f32 = 0.07;
/// The texture coordinates of a whole texture.
pub const WHOLE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));

struct Textures {
    face: TextureHandle,
    sprites: Sprites,
    of_sprites: Vec<TextureHandle>,
}

#[derive(Default)]
pub struct Canvas {
    textures: Option<Textures>,
    /// The view that is wanted, and since when.
    wanted: Option<(View, f64)>,
    glows: Vec<Glow>,
}

pub fn image(pixmap: &Pixmap) -> ColorImage {
    ColorImage::from_rgba_premultiplied([pixmap.width() as usize, pixmap.height() as usize], pixmap.data())
}

fn upload(ctx: &egui::Context, pixmap: &Pixmap) -> TextureHandle {
    ctx.load_texture("panel", image(pixmap), TextureOptions::LINEAR)
}

impl Canvas {
    /// Without `fade`, an LCD changes at once.
    pub fn paint(&mut self, painter: &Painter, frame: Frame, scene: &Scene, sight: &Sight, fade: bool) {
        painter.extend(self.meshes(painter.ctx(), frame, scene, sight, fade).into_iter().map(Into::into));
    }

    /// In the order of painting.
    pub fn meshes(&mut self, ctx: &egui::Context, frame: Frame, scene: &Scene, sight: &Sight, fade: bool) -> Vec<Mesh> {
        let Frame { area, view } = frame;
        self.refresh(ctx, view, scene);
        self.follow(ctx, scene, sight, fade);
        let Some(Textures { face, sprites, of_sprites }) = &mut self.textures else { return Vec::new() };

        // From the pixels of the view that the textures were drawn for, to points.
        let drawn = sprites.view;
        let points_per_px = area.width() / view.width_px as f32;
        let scale = points_per_px * view.px_per_mm / drawn.px_per_mm;
        let corner =
            area.min + egui::Vec2::from(view.origin_px) * points_per_px - egui::Vec2::from(drawn.origin_px) * scale;
        let on_screen = |[x, y]: [i32; 2], size: egui::Vec2| {
            Rect::from_min_size(corner + vec2(x as f32, y as f32) * scale, size * scale)
        };
        let mut all = vec![Mesh::with_texture(face.id())];
        all[0].add_rect_with_uv(on_screen([0, 0], face.size_vec2()), WHOLE, Color32::WHITE);

        for layer in scene.marks(sight, &self.glows) {
            let mut meshes: Vec<Mesh> = Vec::new();
            for mark in &layer {
                let Some(placed) = sprites.place(scene, mark) else { continue };
                let pixmap = &sprites.all[placed.sprite].pixmap;
                if meshes.len() <= placed.sprite {
                    meshes.resize_with(sprites.all.len(), Mesh::default);
                }
                let rect = on_screen(placed.at_px, vec2(pixmap.width() as f32, pixmap.height() as f32));
                let tint = (mark.opacity * 255.0 + 0.5) as u8;
                meshes[placed.sprite].add_rect_with_uv(
                    rect,
                    WHOLE,
                    Color32::from_rgba_premultiplied(tint, tint, tint, tint),
                );
            }
            of_sprites.extend(sprites.all[of_sprites.len()..].iter().map(|sprite| upload(ctx, &sprite.pixmap)));
            let used = meshes.into_iter().zip(of_sprites.iter()).filter(|(mesh, _)| !mesh.is_empty());
            all.extend(used.map(|(mesh, texture)| Mesh { texture_id: texture.id(), ..mesh }));
        }
        all
    }

    fn refresh(&mut self, ctx: &egui::Context, view: View, scene: &Scene) {
        let now = ctx.input(|input| input.time);
        let since = match self.wanted {
            Some((wanted, since)) if wanted == view => since,
            _ => now,
        };
        self.wanted = Some((view, since));
        match &self.textures {
            Some(textures) if textures.sprites.view == view => {}
            Some(_) if now - since < SETTLE_SECONDS => ctx.request_repaint_after_secs(SETTLE_SECONDS as f32),
            _ => {
                self.textures = Pixmap::new(view.width_px, view.height_px).map(|mut face| {
                    scene.draw_face(view, &mut face);
                    Textures { face: upload(ctx, &face), sprites: Sprites::new(scene, view), of_sprites: Vec::new() }
                });
            }
        }
    }

    /// Moves each segment towards how it should show: an LED at once, an LCD gradually.
    fn follow(&mut self, ctx: &egui::Context, scene: &Scene, sight: &Sight, fade: bool) {
        const CLOSE_ENOUGH: f32 = 0.02;
        const LONGEST_STEP_SECONDS: f32 = 0.05;
        let before = std::mem::replace(&mut self.glows, scene.glows(sight));
        if !fade || before.len() != self.glows.len() {
            return;
        }
        // After a still spell, the time since the last frame says nothing.
        let seconds = ctx.input(|input| input.stable_dt).min(LONGEST_STEP_SECONDS);
        let mut fading = false;
        for ((glow, before), segment) in self.glows.iter_mut().zip(before).zip(&scene.panel.segments) {
            let is_lcd = scene.panel.elements[segment.element].look != Look::Led;
            if is_lcd && (glow.level - before.level).abs() > CLOSE_ENOUGH {
                let constant = if glow.level > before.level { FADE_IN_SECONDS } else { FADE_OUT_SECONDS };
                glow.level += (before.level - glow.level) * (-seconds / constant).exp();
                glow.colors = glow.colors.max(before.colors);
                fading = true;
            }
        }
        if fading {
            ctx.request_repaint();
        }
    }
}
