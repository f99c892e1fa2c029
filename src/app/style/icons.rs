//! The toolbar's icons: strokes on a grid of 16 by 16, in the colour of the text beside them.

use egui::{Atom, Button, Pos2, Response, Shape, Stroke, Ui, Vec2, vec2};

use super::theme::named;

const SIDE: f32 = 16.0;
const STROKE_WIDTH: f32 = 1.3;
const ARC_STEPS: u8 = 24;

enum Part {
    Line(&'static [[f32; 2]]),
    /// Convex.
    Solid(&'static [[f32; 2]]),
    /// Around a centre, with a radius, clockwise from one angle to another. Zero degrees is at the top.
    Arc([f32; 2], f32, [f32; 2]),
}

use Part::{Arc, Line, Solid};

#[derive(Clone, Copy)]
pub struct Icon {
    parts: &'static [Part],
    /// Mirrored about its diagonal, so that x and y change places.
    is_transposed: bool,
}

const fn icon(parts: &'static [Part]) -> Icon {
    Icon { parts, is_transposed: false }
}

const LENS: Part = Arc([7., 7.], 5., [0., 360.]);
const HANDLE: Part = Line(&[[10.6, 10.6], [14.5, 14.5]]);
const MINUS: Part = Line(&[[4.5, 7.], [9.5, 7.]]);

pub const RUN: Icon = icon(&[Solid(&[[4., 2.5], [13.5, 8.], [4., 13.5]])]);
pub const PAUSE: Icon = icon(&[
    Solid(&[[3.5, 3.], [6.5, 3.], [6.5, 13.], [3.5, 13.]]),
    Solid(&[[9.5, 3.], [12.5, 3.], [12.5, 13.], [9.5, 13.]]),
]);
pub const POWER: Icon = icon(&[Arc([8., 8.5], 5.5, [38., 322.]), Line(&[[8., 1.5], [8., 8.]])]);
pub const CHIP: Icon = icon(&[
    Line(&[[4.5, 1.5], [11.5, 1.5], [11.5, 14.5], [4.5, 14.5], [4.5, 1.5], [6., 1.5]]),
    Line(&[[1.5, 4.5], [4.5, 4.5]]),
    Line(&[[1.5, 8.], [4.5, 8.]]),
    Line(&[[1.5, 11.5], [4.5, 11.5]]),
    Line(&[[11.5, 4.5], [14.5, 4.5]]),
    Line(&[[11.5, 8.], [14.5, 8.]]),
    Line(&[[11.5, 11.5], [14.5, 11.5]]),
]);
pub const CODE: Icon = icon(&[
    Line(&[[4.5, 4.5], [1., 8.], [4.5, 11.5]]),
    Line(&[[11.5, 4.5], [15., 8.], [11.5, 11.5]]),
    Line(&[[9.4, 3.], [6.6, 13.]]),
]);
pub const LIST: Icon = icon(&[
    Line(&[[1.5, 3.5], [3.5, 3.5]]),
    Line(&[[1.5, 8.], [3.5, 8.]]),
    Line(&[[1.5, 12.5], [3.5, 12.5]]),
    Line(&[[6., 3.5], [14.5, 3.5]]),
    Line(&[[6., 8.], [14.5, 8.]]),
    Line(&[[6., 12.5], [14.5, 12.5]]),
]);
pub const WAVE: Icon = icon(&[Line(&[
    [0.5, 12.5],
    [3.5, 12.5],
    [3.5, 3.5],
    [8.5, 3.5],
    [8.5, 12.5],
    [12.5, 12.5],
    [12.5, 3.5],
    [15.5, 3.5],
])]);
pub const BUBBLE: Icon = icon(&[Line(&[
    [1.5, 2.5],
    [14.5, 2.5],
    [14.5, 11.5],
    [7.5, 11.5],
    [4.5, 14.5],
    [4.5, 11.5],
    [1.5, 11.5],
    [1.5, 2.5],
    [3., 2.5],
])]);
pub const CLOCK: Icon = icon(&[Arc([8., 8.], 6.3, [0., 360.]), Line(&[[8., 4.], [8., 8.3], [11., 10.]])]);
pub const CORNERS: Icon = icon(&[
    Line(&[[1.5, 6.], [1.5, 2.5], [5.5, 2.5]]),
    Line(&[[10.5, 2.5], [14.5, 2.5], [14.5, 6.]]),
    Line(&[[14.5, 10.], [14.5, 13.5], [10.5, 13.5]]),
    Line(&[[5.5, 13.5], [1.5, 13.5], [1.5, 10.]]),
]);
pub const BACK: Icon = icon(&[Line(&[[10.5, 3.], [5.5, 8.], [10.5, 13.]])]);
pub const ON: Icon = icon(&[Line(&[[5.5, 3.], [10.5, 8.], [5.5, 13.]])]);
pub const SKIP_BACK: Icon = icon(&[Solid(&[[13., 3.], [13., 13.], [5., 8.]]), Line(&[[3.5, 3.], [3.5, 13.]])]);
pub const SKIP_ON: Icon = icon(&[Solid(&[[3., 3.], [11., 8.], [3., 13.]]), Line(&[[12.5, 3.], [12.5, 13.]])]);
pub const ZOOM_IN: Icon = icon(&[LENS, HANDLE, MINUS, Line(&[[7., 4.5], [7., 9.5]])]);
pub const ZOOM_OUT: Icon = icon(&[LENS, HANDLE, MINUS]);
pub const FIND: Icon = icon(&[LENS, HANDLE]);
pub const CROSS: Icon = icon(&[Line(&[[4., 4.], [12., 12.]]), Line(&[[12., 4.], [4., 12.]])]);
pub const PENCIL: Icon = icon(&[
    Line(&[[2., 14.], [2.8, 10.4], [11.3, 1.9], [14.1, 4.7], [5.6, 13.2], [2., 14.]]),
    Line(&[[9.3, 3.9], [12.1, 6.7]]),
]);
pub const KEY: Icon = icon(&[
    Line(&[[1., 13.5], [15., 13.5]]),
    Line(&[[3., 13.5], [4., 9.], [12., 9.], [13., 13.5]]),
    Line(&[[8., 1.], [8., 6.]]),
    Line(&[[5.5, 3.8], [8., 6.3], [10.5, 3.8]]),
]);
pub const UNDO: Icon = icon(&[
    Line(&[[5.5, 2.], [2., 5.5], [5.5, 9.]]),
    Line(&[[2., 5.5], [10., 5.5]]),
    Arc([10., 9.5], 4., [0., 180.]),
    Line(&[[6., 13.5], [10., 13.5]]),
]);
pub const REDO: Icon = icon(&[
    Line(&[[10.5, 2.], [14., 5.5], [10.5, 9.]]),
    Line(&[[6., 5.5], [14., 5.5]]),
    Arc([6., 9.5], 4., [180., 360.]),
    Line(&[[6., 13.5], [10., 13.5]]),
]);
pub const COPY: Icon = icon(&[
    Line(&[[5.5, 5.5], [14.5, 5.5], [14.5, 14.5], [5.5, 14.5], [5.5, 5.5], [7., 5.5]]),
    Line(&[[1.5, 11.], [1.5, 1.5], [11., 1.5]]),
]);
pub const BIN: Icon = icon(&[
    Line(&[[2., 4.5], [14., 4.5]]),
    Line(&[[5.5, 4.5], [6., 1.5], [10., 1.5], [10.5, 4.5]]),
    Line(&[[3.5, 4.5], [4.5, 14.5], [11.5, 14.5], [12.5, 4.5]]),
]);
pub const ALIGN_START: Icon = icon(&[
    Line(&[[1.5, 1.], [1.5, 15.]]),
    Solid(&[[4., 3.], [14., 3.], [14., 7.], [4., 7.]]),
    Solid(&[[4., 9.], [10., 9.], [10., 13.], [4., 13.]]),
]);
pub const ALIGN_MIDDLE: Icon = icon(&[
    Line(&[[8., 0.5], [8., 15.5]]),
    Solid(&[[2., 3.], [14., 3.], [14., 7.], [2., 7.]]),
    Solid(&[[4.5, 9.], [11.5, 9.], [11.5, 13.], [4.5, 13.]]),
]);
pub const ALIGN_END: Icon = icon(&[
    Line(&[[14.5, 1.], [14.5, 15.]]),
    Solid(&[[2., 3.], [12., 3.], [12., 7.], [2., 7.]]),
    Solid(&[[6., 9.], [12., 9.], [12., 13.], [6., 13.]]),
]);
pub const SPREAD: Icon = icon(&[
    Line(&[[1.5, 1.], [1.5, 15.]]),
    Line(&[[14.5, 1.], [14.5, 15.]]),
    Solid(&[[6., 4.], [10., 4.], [10., 12.], [6., 12.]]),
]);

impl Icon {
    pub fn transposed(self) -> Icon {
        Icon { is_transposed: true, ..self }
    }

    fn atom(self) -> Atom<'static> {
        Atom::paint(Vec2::splat(SIDE), move |ui, place| {
            let corner = place.rect.min.round();
            let color = place.fallback_text_color;
            let place = |&[x, y]: &[f32; 2]| corner + if self.is_transposed { vec2(y, x) } else { vec2(x, y) };
            let points = |points: &[[f32; 2]]| points.iter().map(place).collect::<Vec<Pos2>>();
            ui.painter().extend(self.parts.iter().map(|part| match *part {
                Line(line) => Shape::line(points(line), Stroke::new(STROKE_WIDTH, color)),
                Solid(outline) => Shape::convex_polygon(points(outline), color, Stroke::NONE),
                Arc(centre, radius, [from, to]) => {
                    let angles = (0..=ARC_STEPS)
                        .map(|step| egui::lerp(from..=to, f32::from(step) / f32::from(ARC_STEPS)) - 90.0);
                    let arc =
                        angles.map(|degrees| corner + Vec2::from(centre) + radius * Vec2::angled(degrees.to_radians()));
                    Shape::line(arc.collect(), Stroke::new(STROKE_WIDTH, color))
                }
            }));
        })
    }

    pub fn with(self, text: impl Into<egui::WidgetText>) -> Button<'static> {
        Button::new((self.atom(), text.into())).gap(5.0)
    }

    pub fn alone(self) -> Button<'static> {
        Button::new(self.atom()).min_size(vec2(0.0, 24.0))
    }

    /// A button whose name shows when the pointer rests on it.
    pub fn button(self, ui: &mut Ui, name: &str) -> Response {
        self.button_if(ui, true, name)
    }

    pub fn button_if(self, ui: &mut Ui, enabled: bool, name: &str) -> Response {
        let padding = ui.spacing().button_padding.x;
        ui.spacing_mut().button_padding.x = 5.0;
        let response = ui.add_enabled(enabled, self.alone());
        ui.spacing_mut().button_padding.x = padding;
        named(response, name).on_hover_text(name)
    }
}
