//! Gives a table's segments their shapes in the artwork. Where a name and the drawing disagree, the drawing wins.

pub mod geometry;
pub mod looks;
mod named;
pub mod own_table;

use std::collections::BTreeSet;

use usvg::tiny_skia_path::Rect;

use super::glass::{Digit, Glass, LampKind, Part};
use super::report::{self, Report};
use crate::design::import::Topic;
use crate::error::counted;
use crate::panel::artwork::Artwork;
use crate::wiring::font::SegmentFont;
use geometry::Dot;

/// Each is compared with every other.
const MOST_PIECES: usize = 5000;

/// The pieces of a drawing, of which twins count once.
struct Stock<'a> {
    artwork: &'a Artwork,
    free: BTreeSet<usize>,
}

impl<'a> Stock<'a> {
    fn new(artwork: &'a Artwork) -> Stock<'a> {
        let pieces = &artwork.pieces()[..artwork.pieces().len().min(MOST_PIECES)];
        let is_covered = |index: &usize| pieces[index + 1..].iter().any(|later| later.is_twin_of(&pieces[*index]));
        Stock { artwork, free: (0..pieces.len()).filter(|index| !is_covered(index)).collect() }
    }

    fn take(&mut self, art: &str) {
        let pieces = self.artwork.pieces();
        for taken in self.artwork.pieces_of(art) {
            self.free.retain(|&piece| !pieces[piece].is_twin_of(&pieces[taken]) && piece != taken);
        }
    }

    /// Takes pieces, and gives the `art` text for them: a name if they have one to themselves, else their places.
    fn claim(&mut self, pieces: &[usize]) -> String {
        let artwork = self.artwork;
        let places: Vec<String> = pieces.iter().map(|&piece| artwork.place_of(piece)).collect();
        let places = places.join(" + ");
        let holders = pieces.iter().take(1).flat_map(|&piece| &artwork.pieces()[piece].items);
        let mut names = holders.filter_map(|&item| artwork.items[item].given_name());
        let art =
            names.find(|name| artwork.pieces_of(name) == artwork.pieces_of(&places)).map_or(places, str::to_owned);
        self.take(&art);
        art
    }

    fn bounds<'p>(&self, parts: impl IntoIterator<Item = &'p Part>) -> Option<Rect> {
        let pieces = parts.into_iter().flat_map(|part| self.artwork.pieces_of(part.art.as_deref().unwrap_or_default()));
        geometry::around(self.artwork.pieces(), pieces)
    }

    fn digit_bounds(&self, digit: &Digit) -> Option<Rect> {
        self.bounds(digit.strokes().map(|stroke| stroke.1))
    }
}

/// `carried` gives the wire for the SEG and the COM that a shape carries. Says whether the artwork ordered the digits.
pub fn bind(
    glass: &mut Glass,
    artwork: &Artwork,
    carried: impl Fn((u32, u32)) -> Option<String>,
    report: &mut Report<'_>,
) -> bool {
    named::bind(glass, artwork);
    let mut stock = Stock::new(artwork);
    for art in glass.parts().filter_map(|part| part.art.as_deref()) {
        stock.take(art);
    }
    for part in glass.parts_mut().filter(|part| part.art.is_none()) {
        let is_wired_so =
            |piece: &usize| own_table::carried_by(artwork, *piece).and_then(&carried).as_ref() == Some(&part.wire);
        let pieces: Vec<usize> = stock.free.iter().copied().filter(is_wired_so).collect();
        // Joined segments share a wire, and only their places tell them apart.
        part.art = (!pieces.is_empty() && !part.name.starts_with(char::is_numeric)).then(|| stock.claim(&pieces));
    }
    for digit in &mut glass.digits {
        follow_drawing(digit, artwork, report);
    }
    if artwork.pieces().len() > MOST_PIECES {
        report.say(Topic::Check, format!("only the first {MOST_PIECES} of its shapes were looked at"));
    }
    let guessed = bind_figures(glass, &mut stock, report);
    let is_ordered = !guessed && glass.digits.iter().all(|digit| stock.digit_bounds(digit).is_some());
    if is_ordered {
        let placed = std::mem::take(&mut glass.digits)
            .into_iter()
            .filter_map(|digit| Some((stock.digit_bounds(&digit)?, digit)));
        glass.digits = geometry::in_reading_order(placed.collect(), |placed| placed.0)
            .into_iter()
            .map(|placed| placed.1)
            .collect();
    }
    let digits: Vec<Option<Rect>> = glass.digits.iter().map(|digit| stock.digit_bounds(digit)).collect();
    move_named_marks(glass, &stock, &digits);
    bind_unnamed_marks(glass, &mut stock, &digits);
    list_unmatched(glass, &stock, report);
    is_ordered
}

/// A named shape is the segment that it is drawn as. A star's letters may mean any of its arms, so their wires follow
/// them. A to g mean the same in every table, so there it is the shapes that were misnamed.
fn follow_drawing(digit: &mut Digit, artwork: &Artwork, report: &mut Report<'_>) {
    let pieces_of = |part: &Part| artwork.pieces_of(part.art.as_deref().unwrap_or_default());
    let own: BTreeSet<usize> = digit.strokes().flat_map(|stroke| pieces_of(stroke.1)).collect();
    let Some(figure) = geometry::figures(artwork.pieces(), &own).into_iter().find(|figure| figure.font == digit.font)
    else {
        return;
    };
    let drawn_at =
        |piece: &usize| digit.segments.values().find(|segment| pieces_of(&segment.1).contains(piece)).cloned();
    let moved: Vec<_> = figure.pieces.iter().filter_map(drawn_at).collect();
    if digit.font != SegmentFont::Seven {
        digit.segments.extend(moved.into_iter().enumerate());
        return report.unsay(Topic::Lettering);
    }
    let mut misnamed = Vec::new();
    for ((_, part), (_, drawn)) in
        digit.segments.values_mut().zip(moved).filter(|(own, drawn)| own.1.art != drawn.1.art)
    {
        misnamed.push(drawn.name);
        part.art = drawn.art;
    }
    if !misnamed.is_empty() {
        report.say(
            Topic::Check,
            format!("the shapes {} are drawn as other segments, and were taken for those", misnamed.join(", ")),
        );
    }
}

/// Gives the digits that have no named shapes the figures that are left, in order. Says whether there were any.
fn bind_figures(glass: &mut Glass, stock: &mut Stock<'_>, report: &mut Report<'_>) -> bool {
    let pieces = stock.artwork.pieces();
    let mut figures = geometry::figures(pieces, &stock.free);
    let is_bare = |digit: &Digit| digit.strokes().all(|stroke| stroke.1.art.is_none());
    let is_half = |digit: &Digit| digit.strokes().count() <= 3;
    let wanted = glass.digits.iter().filter(|digit| is_bare(digit) && !is_half(digit)).count();
    // A drawing for the glass maker often has the face twice, filled and in outline.
    if figures.iter().filter(|figure| !pieces[figure.pieces[0]].is_outline).count() >= wanted {
        figures.sort_by_key(|figure| pieces[figure.pieces[0]].is_outline);
    }
    let mut numbers = Vec::new();
    for digit in glass.digits.iter_mut().filter(|digit| is_bare(digit) && !is_half(digit)) {
        let Some(index) = figures.iter().position(|figure| figure.font == digit.font) else { continue };
        for (segment, piece) in figures.remove(index).pieces.into_iter().enumerate() {
            digit.segments.entry(segment).and_modify(|(_, part)| part.art = Some(stock.claim(&[piece])));
        }
        numbers.push(digit.number.to_string());
    }
    for index in 1..glass.digits.len() {
        if is_bare(&glass.digits[index - 1])
            && let Some(next) = stock.digit_bounds(&glass.digits[index])
        {
            bind_half_digit(&mut glass.digits[index - 1], next, stock);
        }
    }
    if !numbers.is_empty() {
        report.say(
            Topic::Artwork,
            format!(
                "no names fit digits {}, so they were found by their shapes, in the order of reading",
                numbers.join(" ")
            ),
        );
    }
    if !figures.is_empty() {
        report.say(
            Topic::Artwork,
            format!("the table has no cells for {} of it, left as drawn", counted(figures.len(), "digit")),
        );
    }
    !numbers.is_empty()
}

/// The two bars of a leading 1.
fn bind_half_digit(digit: &mut Digit, next: Rect, stock: &mut Stock<'_>) {
    let pieces = stock.artwork.pieces();
    let is_near = |piece: &usize| {
        let centre = pieces[*piece].centre();
        let height = next.height();
        geometry::is_upright(&pieces[*piece])
            && (next.left() - height..next.left() + 0.1 * height).contains(&centre.x)
            && (next.top()..next.bottom()).contains(&centre.y)
    };
    let bars: Vec<usize> = stock.free.iter().copied().filter(is_near).collect();
    let pairs = bars.iter().flat_map(|&upper| bars.iter().map(move |&lower| [upper, lower]));
    let pairs = pairs.filter(|&[upper, lower]| geometry::is_below(&pieces[upper], &pieces[lower]));
    let nearest = pairs.max_by(|a, b| pieces[a[0]].centre().x.total_cmp(&pieces[b[0]].centre().x));
    for (name, piece) in ["b", "c"].into_iter().zip(nearest.into_iter().flatten()) {
        let segment = digit.font.segments().iter().position(|known| *known == name).unwrap_or_default();
        digit.segments.entry(segment).and_modify(|(_, part)| part.art = Some(stock.claim(&[piece])));
    }
}

/// A point or a colon that has a shape is whatever it is drawn as.
fn move_named_marks(glass: &mut Glass, stock: &Stock<'_>, digits: &[Option<Rect>]) {
    let mut marks: Vec<(Part, LampKind)> = Vec::new();
    for (digit, bounds) in glass.digits.iter_mut().zip(digits) {
        if digit.point().is_some_and(|point| point.art.is_some()) && bounds.is_some() {
            marks.extend(digit.segments.remove(&digit.font.point()).map(|point| (point.1, LampKind::Icon)));
        }
    }
    let is_mark = |lamps: &mut super::glass::Lamps| match (lamps.kind, lamps.parts.as_slice()) {
        (LampKind::Colon(_), [part]) => part.art.is_some(),
        (LampKind::Icon, [part]) => part.art.is_some() && super::glass::is_named_like_point(&part.name),
        _ => false,
    };
    marks.extend(
        glass
            .lamps
            .extract_if(.., is_mark)
            .map(|mut lamps| (Part { name: lamps.id, ..lamps.parts.remove(0) }, lamps.kind)),
    );
    for (part, otherwise) in marks {
        match stock.bounds([&part]).and_then(|bounds| geometry::place_mark(bounds, digits)) {
            Some((digit, Dot::Point)) if glass.digits[digit].point().is_none() => glass.digits[digit].set_point(part),
            Some((digit, Dot::OfColon)) => {
                glass.add_lamp(&part.name.clone(), LampKind::Colon(Some(glass.digits[digit].number)), part)
            }
            _ => glass.add_lamp(&part.name.clone(), otherwise, part),
        }
    }
}

fn bind_unnamed_marks(glass: &mut Glass, stock: &mut Stock<'_>, digits: &[Option<Rect>]) {
    let drawn =
        (0..digits.len()).map(|digit| geometry::marks_after(stock.artwork.pieces(), &stock.free, digits, digit));
    let (points, colons): (Vec<Option<usize>>, Vec<Vec<usize>>) = drawn.unzip();
    let mut colons: Vec<(u32, Vec<usize>)> =
        glass.digits.iter().map(|digit| digit.number).zip(colons).filter(|colon| !colon.1.is_empty()).collect();
    for is_strict in [true, false] {
        for lamps in glass
            .lamps
            .iter_mut()
            .filter(|lamps| matches!(lamps.kind, LampKind::Colon(_)) && lamps.parts[0].art.is_none())
        {
            let Some(index) =
                colons.iter().position(|colon| !is_strict || lamps.kind == LampKind::Colon(Some(colon.0)))
            else {
                continue;
            };
            let (after, dots) = colons.remove(index);
            lamps.kind = LampKind::Colon(Some(after));
            lamps.parts[0].art = Some(stock.claim(&dots));
        }
    }
    let is_bare = |digit: &Digit| digit.point().is_some_and(|point| point.art.is_none());
    let owners: Vec<usize> =
        (0..digits.len()).filter(|&digit| is_bare(&glass.digits[digit]) && digits[digit].is_some()).collect();
    let is_open =
        |digit: &usize| points[*digit].is_some() && (owners.contains(digit) || glass.digits[*digit].point().is_none());
    let followed: Vec<usize> = (0..digits.len()).filter(is_open).collect();
    // As many points as are drawn go to those in order, whichever digits their names suggest.
    let targets: Vec<Option<usize>> = if followed.len() == owners.len() {
        followed.iter().copied().map(Some).collect()
    } else {
        owners.iter().map(|owner| followed.contains(owner).then_some(*owner)).collect()
    };
    let take_point = |digit: &mut Digit| digit.segments.remove(&digit.font.point()).map(|point| point.1);
    let parts: Vec<Part> = owners.iter().filter_map(|&owner| take_point(&mut glass.digits[owner])).collect();
    let homeless = targets.iter().filter(|target| target.is_none()).count();
    let dots_each = if homeless == 2 * colons.len() { 1 } else { 2 };
    let mut colon_parts =
        colons.iter().flat_map(|(after, dots)| dots.chunks(dots_each).map(move |dots| (*after, dots)));
    for ((part, owner), target) in parts.into_iter().zip(owners).zip(targets) {
        if let Some(digit) = target {
            glass.digits[digit].set_point(Part { art: Some(stock.claim(points[digit].as_slice())), ..part });
        } else if let Some((after, dots)) = colon_parts.next() {
            glass.add_lamp(
                &part.name.clone(),
                LampKind::Colon(Some(after)),
                Part { art: Some(stock.claim(dots)), ..part },
            );
        } else {
            glass.digits[owner].set_point(part);
        }
    }
}

fn list_unmatched(glass: &Glass, stock: &Stock<'_>, report: &mut Report<'_>) {
    let mut cells: Vec<&str> = glass.parts().filter(|part| part.art.is_none()).map(|part| part.name.as_str()).collect();
    cells.dedup();
    let artwork = stock.artwork;
    let pieces = stock.artwork.pieces();
    let lit = glass.parts().filter_map(|part| part.art.as_deref()).flat_map(|art| artwork.pieces_of(art));
    let inks: Vec<_> = lit.map(|piece| pieces[piece].color).collect();
    if inks.is_empty() {
        return;
    }
    if !cells.is_empty() {
        report.say(
            Topic::Unmatched,
            format!("no shape for {}: wired, but not shown. Give each one's shape its name", report::all(&cells)),
        );
    }
    let digits: Vec<Rect> = glass.digits.iter().filter_map(|digit| stock.digit_bounds(digit)).collect();
    let lies_on_digit = |piece: usize| {
        let is_small = |digit: &&Rect| pieces[piece].bounds.height() < digit.height();
        digits.iter().filter(is_small).any(|digit| digit.intersect(&pieces[piece].bounds).is_some())
    };
    let spare = stock.free.iter().copied().filter(|&piece| inks.contains(&pieces[piece].color) || lies_on_digit(piece));
    let name = |piece: usize| {
        let own = pieces[piece]
            .items
            .first()
            .filter(|&&item| artwork.pieces().iter().filter(|other| other.items.contains(&item)).count() < 10);
        own.and_then(|&item| artwork.items[item].given_name()).map_or_else(|| artwork.place_of(piece), str::to_owned)
    };
    // Naming a shape is slow, and the rest are only counted.
    let mut shapes: Vec<String> =
        spare.enumerate().map(|(rank, piece)| if rank < 100 { name(piece) } else { format!("@{rank}") }).collect();
    shapes.dedup();
    shapes.sort_by_key(|name| name.starts_with('@'));
    if !shapes.is_empty() {
        report.say(
            Topic::Unmatched,
            format!("no cell for these shapes, which stay as drawn: {}", report::first_few(&shapes)),
        );
    }
}
