//! The panel during a drag, as two pictures: of what stays, and of what moves, which is only stretched.

use std::sync::Arc;
use std::thread::JoinHandle;

use super::motion::Motion;
use super::sheet::Sheet;
use crate::app::stage::Surface;
use crate::app::stage::canvas::Canvas;
use crate::engine::sight::Sight;
use crate::render::Scene;

/// Drawing them takes several frames, so another thread does it. Until then only an outline moves.
#[derive(Default)]
pub struct Layers {
    drawing: Option<JoinHandle<[(Scene, Canvas); 2]>>,
    drawn: Option<[(Scene, Canvas); 2]>,
    /// Glass would hide what it is being put under.
    is_faint: bool,
}

impl Layers {
    pub fn of(sheet: &Sheet, entries: &[usize], surface: &Surface, sight: &Sight) -> Layers {
        let (panel, moved, sight) = (Arc::clone(&sheet.panel), entries.to_vec(), sight.clone());
        let (ctx, frame) = (surface.painter.ctx().clone(), surface.frame);
        let draw = move || {
            let part = |moves: bool| Arc::new(panel.showing(|entry| moved.contains(&entry) == moves));
            [Scene::new(part(false)), Scene::without_board(part(true))].map(|scene| {
                let mut canvas = Canvas::default();
                canvas.meshes(&ctx, frame, &scene, &sight, false);
                (scene, canvas)
            })
        };
        let drawing = std::thread::Builder::new().stack_size(crate::host::STACK_BYTES).spawn(draw).ok();
        Layers { drawing, drawn: None, is_faint: entries.iter().all(|&entry| sheet.entry(entry).kind() == "Glass") }
    }

    pub fn are_drawn(&self) -> bool {
        self.drawn.is_some()
    }

    pub fn paint(&mut self, motion: Motion, Surface { frame, painter, .. }: &Surface, sight: &Sight) {
        for ((scene, canvas), moves) in self.drawn.iter_mut().flatten().zip([false, true]) {
            let mut meshes = canvas.meshes(painter.ctx(), *frame, scene, sight, false);
            for vertex in meshes.iter_mut().filter(|_| moves).flat_map(|mesh| &mut mesh.vertices) {
                vertex.pos = frame.to_screen(motion.apply(frame.to_panel(vertex.pos)));
                vertex.color = vertex.color.gamma_multiply(if self.is_faint { 0.6 } else { 1.0 });
            }
            painter.extend(meshes.into_iter().map(Into::into));
        }
        if self.drawing.is_some() {
            self.drawn = self.drawing.take_if(|thread| thread.is_finished()).and_then(|thread| thread.join().ok());
            painter.ctx().request_repaint();
        }
    }
}
