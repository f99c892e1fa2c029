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
    let points_per_mm = frame.points_per_mm();
    let step = [1, 5, 10, 50, 100, 1000].into_iter().find(|&mm| mm as f32 * points_per_mm >= 6.0).unwrap_or(1000);
    let (corner, far) = (frame.to_screen(Pos2::ZERO), frame.to_screen(pos2(size.width, size.height)));
    for (length, vertical) in [(size.width, true), (size.height, false)] {
        for mm in (0..=length as usize).step_by(step) {
            let major = mm % (step * 10) == 0;
            let stroke = Stroke::new(1.0, Color32::from_rgba_unmultiplied(120, 200, 255, if major { 130 } else { 40 }));
            let offset = mm as f32 * points_per_mm;
            let (from, to, anchor) = match vertical {
                true => (corner + vec2(offset, 0.0), Pos2::new(corner.x + offset, far.y), Align2::CENTER_BOTTOM),
                false => (corner + vec2(0.0, offset), Pos2::new(far.x, corner.y + offset), Align2::RIGHT_CENTER),
            };
            painter.line_segment([from, to], stroke);
            if major {
                painter.text(
                    from - if vertical { vec2(0.0, 2.0) } else { vec2(3.0, 0.0) },
                    anchor,
                    mm,
                    FontId::monospace(10.0),
                    theme::GRID_INK,
                );
            }
        }
    }
    if let Some(Pos2 { x, y }) = pointer.map(|position| frame.to_panel(position)) {
        let text = format!("({x:.1}, {y:.1}) mm");
        painter.text(
            frame.area.right_bottom() - vec2(8.0, 6.0),
            Align2::RIGHT_BOTTOM,
            text,
            FontId::monospace(13.0),
            theme::GRID_INK,
        );
    }
}
