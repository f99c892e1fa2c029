//! How the panel's millimetres lie on screen, and the grid that shows them.

use egui::{Align2, Color32, FontId, Pos2, Rect, Stroke, Vec2, pos2, vec2};

use crate::app::style::theme;
use crate::panel::{Point, Size};
use crate::render::raster::View;

#[derive(Clone, Copy)]
pub struct Frame {
    pub area: Rect,
    pub view: View,
}

pub fn point(mm: Pos2) -> Point {
    Point { x: mm.x, y: mm.y }
}

pub fn position(point: Point) -> Pos2 {
    pos2(point.x, point.y)
}

pub fn extent(bounds: usvg::Rect) -> Rect {
    Rect::from_x_y_ranges(bounds.left()..=bounds.right(), bounds.top()..=bounds.bottom())
}

pub fn around(centre: Point, size: Size) -> Rect {
    Rect::from_center_size(position(centre), vec2(size.width, size.height))
}

impl Frame {
    fn points_per_px(self) -> f32 {
        self.area.width() / self.view.width_px as f32
    }

    pub fn points_per_mm(self) -> f32 {
        self.view.px_per_mm * self.points_per_px()
    }

    pub fn to_screen(self, mm: Pos2) -> Pos2 {
        self.area.min + Vec2::from(self.view.to_px(point(mm))) * self.points_per_px()
    }

    pub fn to_panel(self, on_screen: Pos2) -> Pos2 {
        position(self.view.to_mm(((on_screen - self.area.min) / self.points_per_px()).into()))
    }

    pub fn rect(self, mm: Rect) -> Rect {
        Rect::from_two_pos(self.to_screen(mm.min), self.to_screen(mm.max))
    }
}

/// Millimetres from the panel's top left corner, and where the pointer is.
pub fn grid(painter: &egui::Painter, frame: Frame, size: Size, pointer: Option<Pos2>) {
    const STEPS_MM: [usize; 5] = [1, 5, 10, 50, 100];
    const WIDEST_STEP_MM: usize = 1000;
    const LEAST_SPACING: f32 = 6.0;
    const STEPS_PER_LABEL: usize = 10;

    let points_per_mm = frame.points_per_mm();
    let step = STEPS_MM.into_iter().find(|&mm| mm as f32 * points_per_mm >= LEAST_SPACING).unwrap_or(WIDEST_STEP_MM);
    let board = Rect::from_min_max(frame.to_screen(Pos2::ZERO), frame.to_screen(pos2(size.width, size.height)));
    let line = |mm: usize, ends: [Pos2; 2], label_at: Pos2, anchor: Align2| {
        let has_label = mm.is_multiple_of(step * STEPS_PER_LABEL);
        let opacity = if has_label { 130 } else { 40 };
        painter.line_segment(ends, Stroke::new(1.0, Color32::from_rgba_unmultiplied(120, 200, 255, opacity)));
        if has_label {
            painter.text(label_at, anchor, mm, FontId::monospace(10.0), theme::GRID_INK);
        }
    };
    for mm in (0..=size.width as usize).step_by(step) {
        let top = board.min + vec2(mm as f32 * points_per_mm, 0.0);
        line(mm, [top, pos2(top.x, board.bottom())], top - vec2(0.0, 2.0), Align2::CENTER_BOTTOM);
    }
    for mm in (0..=size.height as usize).step_by(step) {
        let left = board.min + vec2(0.0, mm as f32 * points_per_mm);
        line(mm, [left, pos2(board.right(), left.y)], left - vec2(3.0, 0.0), Align2::RIGHT_CENTER);
    }
    if let Some(Pos2 { x, y }) = pointer.map(|position| frame.to_panel(position)) {
        let text = format!("({x:.1}, {y:.1}) mm");
        let corner = frame.area.right_bottom() - vec2(8.0, 6.0);
        painter.text(corner, Align2::RIGHT_BOTTOM, text, FontId::monospace(13.0), theme::GRID_INK);
    }
}
