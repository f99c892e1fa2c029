//! The shapes of the artwork as outlines that can be pointed at. Lengths are millimetres.

use std::collections::HashSet;

use egui::{Color32, Pos2, Rect, Shape, Stroke, pos2};
use usvg::tiny_skia_path::{self, PathSegment};

use crate::app::stage::Surface;
use crate::app::stage::frame::extent;
use crate::panel::{Figure, Panel};

/// The straight lines that stand for one curve.
const CURVE_STEPS: u8 = 5;
/// Points that are nearer than this are one.
const SAME_POINT_MM: f32 = 0.005;

pub struct Piece {
    /// Among the artwork's pieces.
    pub index: usize,
    pub bounds: Rect,
    outlines: Vec<Vec<Pos2>>,
    /// It is part of an element already.
    pub is_taken: bool,
}

impl Piece {
    pub fn all_of(panel: &Panel) -> Vec<Piece> {
        let Ok(Some(artwork)) = panel.artwork() else { return Vec::new() };
        let taken = points_in_use(panel);
        let drawn = artwork.pieces();
        let mut pieces = Vec::new();
        for (index, areas) in artwork.areas_of_pieces().into_iter().enumerate() {
            // Of copies that lie on each other, the top one stands for all.
            if drawn[index + 1..].iter().any(|later| later.is_twin_of(&drawn[index])) {
                continue;
            }
            pieces.push(Piece {
                index,
                bounds: extent(drawn[index].bounds),
                outlines: areas.last().map(|(path, _)| flattened(path)).unwrap_or_default(),
                is_taken: areas.iter().flat_map(|(path, _)| path.points()).all(|point| taken.contains(&bits_of(point))),
            });
        }
        pieces
    }

    /// Holes count as inside, since a frame is picked by its middle too.
    pub fn surrounds(&self, at: Pos2) -> bool {
        // A point is inside if a ray from it to the right crosses an odd number of sides.
        let crosses_ray =
            |a: Pos2, b: Pos2| (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x);
        self.outlines.iter().any(|outline| {
            let sides = outline.iter().zip(outline.iter().cycle().skip(1));
            sides.filter(|&(&a, &b)| crosses_ray(a, b)).count() % 2 == 1
        })
    }

    pub fn paint(&self, Surface { frame, painter, .. }: &Surface, width: f32, color: Color32) {
        for outline in &self.outlines {
            let points = outline.iter().map(|&point| frame.to_screen(point)).collect();
            painter.add(Shape::closed_line(points, Stroke::new(width, color)));
        }
    }
}

/// The points of every shape that lights or is a key.
fn points_in_use(panel: &Panel) -> HashSet<[u32; 2]> {
    let lit = panel.figures.iter().filter_map(|figure| match figure {
        Figure::Art(shape) => Some(shape),
        _ => None,
    });
    let pressed = panel.keys.iter().filter_map(|key| key.art.as_ref());
    let paths = lit.chain(pressed).flat_map(|shape| &shape.paths);
    paths.flat_map(|(path, _)| path.points()).map(bits_of).collect()
}

fn bits_of(point: &tiny_skia_path::Point) -> [u32; 2] {
    [point.x.to_bits(), point.y.to_bits()]
}

fn flattened(path: &tiny_skia_path::Path) -> Vec<Vec<Pos2>> {
    let mut outlines: Vec<Vec<Pos2>> = Vec::new();
    for segment in path.segments() {
        let controls = match segment {
            PathSegment::MoveTo(to) => {
                outlines.push(vec![pos2(to.x, to.y)]);
                continue;
            }
            PathSegment::LineTo(to) => vec![to],
            PathSegment::QuadTo(by, to) => vec![by, to],
            PathSegment::CubicTo(first, second, to) => vec![first, second, to],
            PathSegment::Close => continue,
        };
        let Some(outline) = outlines.last_mut() else { continue };
        let steps = if controls.len() > 1 { CURVE_STEPS } else { 1 };
        let from = outline.last().copied();
        let curve: Vec<Pos2> = from.into_iter().chain(controls.iter().map(|at| pos2(at.x, at.y))).collect();
        outline.extend((1..=steps).map(|step| point_on_curve(&curve, f32::from(step) / f32::from(steps))));
    }
    for outline in &mut outlines {
        outline.dedup_by(|a, b| a.distance(*b) < SAME_POINT_MM);
        // It is drawn as a closed line, so it need not come back to its start.
        if let (Some(first), Some(last)) = (outline.first(), outline.last())
            && last.distance(*first) < SAME_POINT_MM
        {
            outline.pop();
        }
    }
    outlines
}

/// On a Bézier curve, by De Casteljau's method.
fn point_on_curve(controls: &[Pos2], share: f32) -> Pos2 {
    let mut points = controls.to_vec();
    while points.len() > 1 {
        points = points.windows(2).map(|pair| pair[0].lerp(pair[1], share)).collect();
    }
    points[0]
}
