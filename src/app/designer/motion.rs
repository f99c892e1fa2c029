//! What a drag does to the selection. Lengths are millimetres.

use egui::{Pos2, Rect, Vec2};

use super::placing::Snapping;
use super::selection::{ACROSS, DOWN};
use super::sheet::Sheet;
use crate::app::stage::frame::{point, position};
use crate::design::edit::Edit;
use crate::design::edit::syntax::number;

const LEAST_FACTOR: f32 = 0.05;
const TURN_STEP_DEGREES: f32 = 15.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Move(Vec2),
    Scale { anchor: Pos2, factors: Vec2 },
    Turn { centre: Pos2, degrees: f32 },
}

impl Motion {
    /// With `straight`, only across or only down.
    pub fn moving(sheet: &Sheet, entries: &[usize], mut by: Vec2, straight: bool, snapping: &mut Snapping) -> Motion {
        let bounds = sheet.bounds(entries).translate(by);
        let middle = sheet.middle(entries) + by;
        let origin = position(sheet.entry(entries[0]).at().unwrap_or_default()) + by;
        let lesser = if by.x.abs() >= by.y.abs() { DOWN } else { ACROSS };
        for axis in [ACROSS, DOWN] {
            if straight && axis == lesser {
                by[axis] = 0.0;
            } else {
                by[axis] +=
                    snapping.pull(axis, Some(middle[axis]), &[bounds.min[axis], bounds.max[axis]], origin[axis]);
            }
        }
        Motion::Move(by)
    }

    /// `handle` points from the middle of `bounds` to a side or a corner. With `evenly`, the proportions stay.
    pub fn scaling(bounds: Rect, handle: Vec2, by: Vec2, evenly: bool, snapping: &mut Snapping) -> Motion {
        let reach = handle * bounds.size();
        let anchor = bounds.center() - reach / 2.0;
        let mut factors = Vec2::splat(1.0);
        let by = if evenly { reach * by.dot(reach) / reach.length_sq() } else { by };
        let longer = if bounds.height() > bounds.width() { DOWN } else { ACROSS };
        for axis in [ACROSS, DOWN].into_iter().filter(|&axis| reach[axis] != 0.0 && (!evenly || axis == longer)) {
            let edge = anchor[axis] + reach[axis] + by[axis];
            let length = reach[axis] + by[axis];
            factors[axis] = ((length + snapping.pull(axis, None, &[edge], length)) / reach[axis]).max(LEAST_FACTOR);
        }
        Motion::Scale { anchor, factors: if evenly { Vec2::splat(factors[longer]) } else { factors } }
    }

    /// `rotation` is how far it is turned already.
    pub fn turning(centre: Pos2, [from, to]: [Pos2; 2], rotation: f32, snaps: bool) -> Motion {
        let degrees = ((to - centre).angle() - (from - centre).angle()).to_degrees();
        let step = if snaps { TURN_STEP_DEGREES } else { 1.0 };
        let degrees = ((rotation + degrees) / step).round() * step - rotation;
        Motion::Turn { centre, degrees: 180.0 - (180.0 - degrees).rem_euclid(360.0) }
    }

    pub fn apply(self, at: Pos2) -> Pos2 {
        match self {
            Motion::Move(by) => at + by,
            Motion::Scale { anchor, factors } => anchor + (at - anchor) * factors,
            Motion::Turn { centre, degrees } => position(point(at).turned(point(centre), degrees)),
        }
    }

    pub fn edit(self, entries: Vec<usize>) -> Edit {
        match self {
            Motion::Move(by) => Edit::Move(entries.into_iter().map(|entry| (entry, point(by.to_pos2()))).collect()),
            Motion::Scale { anchor, factors } => {
                Edit::Scale { entries, anchor: point(anchor), factors: factors.into() }
            }
            Motion::Turn { centre, degrees } => Edit::Turn { entries, centre: point(centre), degrees },
        }
    }

    /// The figures that matter, for something with these bounds and this middle.
    pub fn reading(self, bounds: Rect, middle: Pos2) -> String {
        match self {
            Motion::Move(by) => format!("{}, {} mm", number(middle.x + by.x), number(middle.y + by.y)),
            Motion::Scale { factors, .. } => {
                format!("{:.1} × {:.1} mm", bounds.width() * factors.x, bounds.height() * factors.y)
            }
            Motion::Turn { degrees, .. } => format!("{}°", number(degrees)),
        }
    }
}
