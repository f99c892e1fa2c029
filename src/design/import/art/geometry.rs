//! Recognises digits, points and colons among a drawing's pieces by where they lie.

use std::collections::BTreeSet;

use usvg::tiny_skia_path::Rect;

use crate::panel::artwork::Piece;
use crate::wiring::font::SegmentFont;

/// Every pair of upright bars is tried, so a drawing with more is searched only so far.
const MOST_BARS: usize = 1500;
/// How many bars to the right a digit's other side may be: a star has three between.
const MOST_BARS_ACROSS: usize = 5;

/// A digit as it is drawn.
pub struct Figure {
    pub font: SegmentFont,
    /// The piece for each of the font's segments, without the point.
    pub pieces: Vec<usize>,
    pub bounds: Rect,
}

/// What a small piece beside a digit is.
#[derive(Clone, Copy, PartialEq)]
pub enum Dot {
    Point,
    OfColon,
}

pub fn around(pieces: &[Piece], members: impl IntoIterator<Item = usize>) -> Option<Rect> {
    members.into_iter().map(|piece| pieces[piece].bounds).reduce(|a, b| a.join(&b).unwrap_or(a))
}

pub fn is_upright(piece: &Piece) -> bool {
    piece.bounds.height() > 1.25 * piece.bounds.width()
}

fn are_alike(a: f32, b: f32) -> bool {
    a < 1.6 * b && b < 1.6 * a
}

/// Whether `lower` continues `upper` downwards, perhaps at a slant.
pub fn is_below(upper: &Piece, lower: &Piece) -> bool {
    let height = upper.bounds.height();
    let from = upper.centre();
    let to = lower.centre();
    are_alike(height, lower.bounds.height())
        && (0.75 * height..1.75 * height).contains(&(to.y - from.y))
        && (to.x - from.x).abs() < 0.4 * height
}

/// Where a segment's middle is, from 0 to 1 between the middles of the outer bars, and whether it lies flat.
fn template(name: &str) -> (f32, f32, bool) {
    let across = match name {
        "e" | "f" => 0.0,
        "a1" | "d1" | "g1" | "h" | "l" => 0.26,
        "a2" | "d2" | "g2" | "k" | "n" => 0.74,
        "b" | "c" => 1.0,
        _ => 0.5,
    };
    match &name[..1] {
        "a" => (across, 0.0, true),
        "g" => (across, 0.5, true),
        "d" => (across, 1.0, true),
        "b" | "f" | "h" | "j" | "k" => (across, 0.25, false),
        _ => (across, 0.75, false),
    }
}

/// The digits among these pieces, in the order of reading.
pub fn figures(pieces: &[Piece], free: &BTreeSet<usize>) -> Vec<Figure> {
    let mut bars: Vec<usize> =
        free.iter().copied().filter(|&piece| is_upright(&pieces[piece])).take(MOST_BARS).collect();
    bars.sort_by(|&a, &b| pieces[a].centre().x.total_cmp(&pieces[b].centre().x));
    let mut candidates: Vec<(f32, Figure)> = Vec::new();
    for (index, &f) in bars.iter().enumerate() {
        let own = pieces[f].centre();
        let height = pieces[f].bounds.height();
        let aside = |bar: &usize| (pieces[*bar].centre().x - own.x).abs();
        let lower = bars.iter().copied().filter(|&bar| is_below(&pieces[f], &pieces[bar]));
        let Some(e) = lower.min_by(|a, b| aside(a).total_cmp(&aside(b))) else { continue };
        let is_level = |bar: &&usize| {
            let is_beside = (pieces[**bar].centre().y - own.y).abs() < 0.3 * height
                && (0.4 * height..2.5 * height).contains(&aside(bar));
            is_beside && are_alike(height, pieces[**bar].bounds.height())
        };
        let is_near =
            |piece: &usize| aside(piece) < 3.5 * height && (pieces[*piece].centre().y - own.y).abs() < 3.0 * height;
        let near: Vec<usize> = free.iter().copied().filter(is_near).collect();
        for &b in bars[index + 1..].iter().filter(is_level).take(MOST_BARS_ACROSS) {
            candidates.extend(SegmentFont::ALL.into_iter().filter_map(|font| fill(pieces, &near, [f, e, b], font)));
        }
    }
    // The larger fonts first, since half of a star looks like seven segments. Then the best fit, since the bars of a
    // leading 1 look like the next digit's left side.
    candidates.sort_by(|a, b| b.1.font.point().cmp(&a.1.font.point()).then(a.0.total_cmp(&b.0)));
    let mut found = Vec::new();
    let mut taken = BTreeSet::new();
    for (_, figure) in candidates {
        if figure.pieces.iter().all(|piece| !taken.contains(piece)) {
            taken.extend(figure.pieces.iter().copied());
            found.push(figure);
        }
    }
    in_reading_order(found, |figure| figure.bounds)
}

/// The digit that has these as its segments f, e and b, if each other segment has its piece, and how far off they are.
fn fill(pieces: &[Piece], free: &[usize], sides: [usize; 3], font: SegmentFont) -> Option<(f32, Figure)> {
    let [f, e, b] = sides.map(|side| pieces[side].centre());
    let width = b.x - f.x;
    let height = 2.0 * (e.y - f.y);
    let slant = (e.x - f.x) / (e.y - f.y);
    let top = (f.y + b.y) / 2.0 - height / 4.0;
    let mut chosen = Vec::new();
    let mut misfit = 0.0;
    for name in &font.segments()[..font.point()] {
        let (across, down, is_flat) = template(name);
        let is_half = name.len() > 1 || "hjklmn".contains(name);
        let offset = |piece: &usize| {
            let centre = pieces[*piece].centre();
            let bounds = pieces[*piece].bounds;
            let (own_width, own_height) = (bounds.width() / width, bounds.height() / height);
            let flat_widths = if is_half { 0.15..0.7 } else { 0.35..1.5 };
            let fits = if is_flat {
                own_height < 0.3 && flat_widths.contains(&own_width)
            } else {
                (0.15..0.7).contains(&own_height) && own_width < 0.75
            };
            let aside = ((centre.x - f.x - slant * (centre.y - f.y)) / width - across).abs();
            let below = ((centre.y - top) / height - down).abs();
            // The sides of a digit's two neighbours frame its flat bars too, but those do not reach them.
            let shortfall = if is_flat && !is_half { (0.75 - own_width).max(0.0) } else { 0.0 };
            (fits && aside < if is_half { 0.16 } else { 0.22 } && below < 0.14).then_some(aside + below + shortfall)
        };
        let near =
            free.iter().filter(|piece| !chosen.contains(*piece)).filter_map(|piece| Some((offset(piece)?, *piece)));
        let (offset, piece) = near.min_by(|a, b| a.0.total_cmp(&b.0))?;
        chosen.push(piece);
        misfit += offset;
    }
    Some((misfit, Figure { font, bounds: around(pieces, chosen.iter().copied())?, pieces: chosen }))
}

/// Row by row from the top, and each from the left.
pub fn in_reading_order<T>(mut things: Vec<T>, bounds: impl Fn(&T) -> Rect) -> Vec<T> {
    things.sort_by(|a, b| bounds(b).height().total_cmp(&bounds(a).height()));
    let mut rows: Vec<Vec<T>> = Vec::new();
    for thing in things {
        let middle = bounds(&thing).y() + bounds(&thing).height() / 2.0;
        match rows.iter_mut().find(|row| (bounds(&row[0]).top()..bounds(&row[0]).bottom()).contains(&middle)) {
            Some(row) => row.push(thing),
            None => rows.push(vec![thing]),
        }
    }
    rows.sort_by(|a, b| bounds(&a[0]).top().total_cmp(&bounds(&b[0]).top()));
    for row in &mut rows {
        row.sort_by(|a, b| bounds(a).left().total_cmp(&bounds(b).left()));
    }
    rows.into_iter().flatten().collect()
}

/// The digit that a mark follows closely, and what that makes it.
pub fn place_mark(mark: Rect, digits: &[Option<Rect>]) -> Option<(usize, Dot)> {
    let (x, y) = (mark.x() + mark.width() / 2.0, mark.y() + mark.height() / 2.0);
    let follows = |digit: &Rect| {
        let height = digit.height();
        let down = (y - digit.top()) / digit.height();
        let is_small = mark.width() < 0.3 * height && mark.height() < 0.85 * height;
        is_small && (0.1..1.2).contains(&down) && (-0.15 * height..0.55 * height).contains(&(x - digit.right()))
    };
    let before = digits.iter().enumerate().filter_map(|(index, digit)| Some((index, digit.filter(follows)?)));
    let (index, digit) = before.max_by(|a, b| a.1.right().total_cmp(&b.1.right()))?;
    Some((index, if y > digit.top() + 0.82 * digit.height() { Dot::Point } else { Dot::OfColon }))
}

/// The pieces that follow a digit as its point, and those that are its colon from the top.
pub fn marks_after(
    pieces: &[Piece],
    free: &BTreeSet<usize>,
    digits: &[Option<Rect>],
    digit: usize,
) -> (Option<usize>, Vec<usize>) {
    let Some(own) = digits[digit] else { return (None, Vec::new()) };
    let dots = |wanted: Dot| {
        let is_dot = |bounds: Rect| {
            let sides = 0.04 * own.height()..0.3 * own.height();
            sides.contains(&bounds.width())
                && sides.contains(&bounds.height())
                && place_mark(bounds, digits) == Some((digit, wanted))
        };
        let mut dots: Vec<usize> =
            free.iter().copied().filter(|&piece| is_dot(pieces[piece].bounds) && !pieces[piece].has_holes()).collect();
        dots.sort_by(|&a, &b| pieces[a].bounds.left().total_cmp(&pieces[b].bounds.left()));
        dots
    };
    let mut colon = dots(Dot::OfColon);
    colon.sort_by(|&a, &b| pieces[a].bounds.top().total_cmp(&pieces[b].bounds.top()));
    let are_stacked = |a: Rect, b: Rect| {
        (a.x() - b.x()).abs() < 0.15 * own.height() && a.bottom() < b.top() && are_alike(a.width(), b.width())
    };
    let is_colon =
        matches!(colon.as_slice(), [upper, lower] if are_stacked(pieces[*upper].bounds, pieces[*lower].bounds));
    (dots(Dot::Point).first().copied(), if is_colon { colon } else { Vec::new() })
}
