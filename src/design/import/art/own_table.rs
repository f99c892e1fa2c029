//! A table made from artwork alone: from the wiring that its shapes carry, or else on made-up outputs.

use std::collections::{BTreeMap, BTreeSet};

use usvg::tiny_skia_path::Rect;

use super::Stock;
use super::geometry::{self, Figure};
use crate::chips::Model;
use crate::design::import::files::cell::{Cell, Label, is_segment_letter, words};
use crate::design::import::report::Report;
use crate::design::import::table::{Naming, Table, index_of};
use crate::design::import::{Flag, Topic};
use crate::notice::phrase;
use crate::panel::artwork::Artwork;

/// The SEG and the COM of a piece: from attributes, or from a name such as `SEG4_COM2`.
pub fn carried_by(artwork: &Artwork, piece: usize) -> Option<(u32, u32)> {
    let in_name = |name: &String| {
        let labels = Label::all_in(name).filter(|labels| labels.len() == 2)?;
        let number = |stems: &[&str]| Some(labels.iter().find(|label| stems.contains(&label.stem.as_str()))?.number);
        number(&["SEG", "S", "ROW"]).zip(number(&["COM", "C", "GRID"]))
    };
    let mut items = artwork.pieces()[piece].items.iter().map(|&item| &artwork.items[item]);
    items.find_map(|item| item.carried.or_else(|| item.names.iter().find_map(in_name)))
}

/// A digit's segments, each with its name and its pieces.
type Strokes = Vec<(String, Vec<usize>)>;

/// Digits whose shapes are named as `hour_1_A`, which finds those that lack a segment too.
fn named_digits(stock: &Stock<'_>) -> Vec<Strokes> {
    let mut by_stem: BTreeMap<(Option<usize>, String), BTreeMap<String, Vec<usize>>> = BTreeMap::new();
    for &piece in &stock.free {
        let Some(item) = stock.artwork.pieces()[piece].items.first().map(|&item| &stock.artwork.items[item]) else {
            continue;
        };
        if let Some((letter, stem)) = item.given_name().map(words).as_deref().and_then(<[&str]>::split_last)
            && is_segment_letter(letter)
        {
            let digit = by_stem.entry((item.ancestors.first().copied(), stem.join(" "))).or_default();
            digit.entry(letter.to_uppercase()).or_default().push(piece);
        }
    }
    by_stem.into_values().filter(|digit| digit.len() >= 5).map(|digit| digit.into_iter().collect()).collect()
}

/// Either the names are wrong, or the figure is made of its neighbours' segments.
fn remark_on_mixed(artwork: &Artwork, figures: &[Figure], named: &[Strokes], report: &mut Report<'_>) {
    let owner = |piece: &usize| named.iter().position(|digit| digit.iter().any(|stroke| stroke.1.contains(piece)));
    let name = |piece: &usize| artwork.items[*artwork.pieces()[*piece].items.first()?].given_name();
    for figure in
        figures.iter().filter(|figure| figure.pieces.iter().filter_map(owner).collect::<BTreeSet<_>>().len() > 1)
    {
        let names = figure.pieces.iter().filter_map(name).collect::<Vec<_>>().join(", ");
        report.say(Topic::Check, format!("{names} lie as one digit and were taken for one, but are named as several"));
    }
}

fn digits(stock: &Stock<'_>, report: &mut Report<'_>) -> Vec<(Rect, Strokes)> {
    let pieces = stock.artwork.pieces();
    let mut figures = geometry::figures(pieces, &stock.free);
    if figures.iter().any(|figure| !pieces[figure.pieces[0]].is_outline) {
        figures.retain(|figure| !pieces[figure.pieces[0]].is_outline);
    }
    let drawn: BTreeSet<usize> = figures.iter().flat_map(|figure| figure.pieces.clone()).collect();
    let strokes = |figure: Figure| {
        figure
            .font
            .segments()
            .iter()
            .zip(figure.pieces)
            .map(|(name, piece)| (name.to_uppercase(), vec![piece]))
            .collect()
    };
    let named = named_digits(stock);
    remark_on_mixed(stock.artwork, &figures, &named, report);
    let named =
        named.into_iter().filter(|digit| digit.iter().flat_map(|stroke| &stroke.1).all(|piece| !drawn.contains(piece)));
    let all = figures.into_iter().map(strokes).chain(named);
    let placed = all.filter_map(|digit: Strokes| {
        Some((geometry::around(pieces, digit.iter().flat_map(|stroke| stroke.1.clone()))?, digit))
    });
    geometry::in_reading_order(placed.collect(), |digit| digit.0)
}

/// What is left, as icons: by their wiring if there is any, and else those that have a name and the digits' colour.
fn icons(stock: &Stock<'_>, is_wired: bool, inks: &[crate::panel::Color]) -> Strokes {
    let artwork = stock.artwork;
    let pieces = stock.artwork.pieces();
    let is_small = |piece: usize| {
        pieces[piece].bounds.width() < artwork.size.width / 2.0
            || pieces[piece].bounds.height() < artwork.size.height / 2.0
    };
    let mut held: Vec<Vec<usize>> = vec![Vec::new(); artwork.items.len()];
    for (index, piece) in pieces.iter().enumerate() {
        for &item in piece.items.iter() {
            held[item].push(index);
        }
    }
    let holds_only = |item: usize, counts: &dyn Fn(usize) -> bool| held[item].iter().all(|&piece| counts(piece));
    let mut groups: BTreeMap<(u32, u32), Vec<usize>> = BTreeMap::new();
    for &piece in &stock.free {
        let is_icon = |item: &&usize| {
            artwork.items[**item].given_name().is_some()
                && holds_only(**item, &|piece| stock.free.contains(&piece) && is_small(piece))
        };
        let is_ink = inks.is_empty() || (inks.contains(&pieces[piece].color) && !pieces[piece].is_outline);
        let by_name = || pieces[piece].items.iter().find(is_icon).map(|&item| (item as u32, 0));
        let key = if is_wired {
            carried_by(artwork, piece)
        } else if is_ink {
            by_name()
        } else {
            None
        };
        if let Some(key) = key {
            groups.entry(key).or_default().push(piece);
        }
    }
    let name = |(seg, com): (u32, u32), members: &[usize]| {
        let holders = pieces[members[0]]
            .items
            .iter()
            .filter(|&&item| members.iter().all(|&piece| pieces[piece].items.contains(&item)));
        let own = holders.filter(|&&item| {
            holds_only(item, &|piece| members.contains(&piece) || !stock.free.contains(&piece) && members.len() > 1)
        });
        let nearest = pieces[members[0]].items.iter();
        own.chain(nearest)
            .find_map(|&item| artwork.items[item].given_name())
            .map_or(format!("seg{seg}com{com}"), str::to_owned)
    };
    groups.into_iter().map(|(key, members)| (name(key, &members), members)).collect()
}

pub fn table(artwork: &Artwork, model: &Model, report: &mut Report<'_>) -> Table {
    let mut stock = Stock::new(artwork);
    let is_wired = stock.free.iter().any(|&piece| carried_by(artwork, piece).is_some());
    stock.free.retain(|&piece| !is_wired || carried_by(artwork, piece).is_some());
    let digits = digits(&stock, report);
    let bounds: Vec<Option<Rect>> = digits.iter().map(|digit| Some(digit.0)).collect();
    let mut groups: Vec<Strokes> = Vec::new();
    for ((_, strokes), number) in digits.into_iter().zip(1..) {
        stock.free.retain(|piece| strokes.iter().all(|stroke| !stroke.1.contains(piece)));
        groups.push(strokes.into_iter().map(|(letter, pieces)| (format!("{number}{letter}"), pieces)).collect());
    }
    let inks: Vec<_> = groups.iter().flatten().map(|stroke| artwork.pieces()[stroke.1[0]].color).collect();
    let mut lamps: Strokes = Vec::new();
    for (digit, strokes) in groups.iter_mut().enumerate() {
        let (point, colon) = geometry::marks_after(artwork.pieces(), &stock.free, &bounds, digit);
        stock.free.retain(|&piece| point != Some(piece) && !colon.contains(&piece));
        strokes.extend(point.map(|point| (format!("{}DP", digit + 1), vec![point])));
        lamps.extend((!colon.is_empty()).then(|| (format!("{}COL", digit + 1), colon)));
    }
    lamps.extend(icons(&stock, is_wired, &inks));
    groups.push(lamps);

    let mut table = Table { naming: Naming::Common, is_made_up: !is_wired, ..Table::default() };
    let (row_word, common_word, _) = model.output_naming();
    let (pins, commons) = (model.usable_rows(8).count() as u32, u32::from(model.commons.min(8)));
    let mut next = 0;
    let mut left_out = 0;
    for group in groups {
        for (name, pieces) in group {
            // An LCD's digit takes two pins, and an LED's one common.
            let in_order =
                if commons <= 4 { (next / commons, next % commons) } else { (next % 8 + next / 64 * 8, next / 8 % 8) };
            let Some((pin, common)) = carried_by(artwork, pieces[0]).or((in_order.0 < pins).then_some(in_order)) else {
                left_out += 1;
                continue;
            };
            let [pin, common] =
                [format!("{row_word}{pin}"), format!("{common_word}{common}")].map(|name| Cell::made_up(&name));
            table.add(Cell::made_up(&name), &pin, &common, Some(stock.claim(&pieces)));
            next += 1;
        }
        next = next.next_multiple_of(8);
    }
    if !is_wired {
        // No gap, so that the outputs go to the chip's in order.
        for (headings, word) in [(&mut table.pins, row_word), (&mut table.commons, common_word)] {
            let last = headings.iter().filter_map(|heading| Some(heading.label.as_ref()?.number)).max().unwrap_or(0);
            for number in 0..last {
                index_of(headings, &Cell::made_up(&format!("{word}{number}")));
            }
        }
    }
    table.sort();
    if left_out > 0 {
        report.say(
            Topic::TooMany,
            format!("the {} has no outputs left for {left_out} more shapes, which stay as drawn", model.name),
        );
    }
    if is_wired {
        report.say(Topic::Wiring, "as its shapes carry it");
    } else {
        let advice =
            phrase!("MADE UP, since its shapes carry none: give the maker's table, and this file as {}", Flag::Artwork);
        report.say(Topic::MadeUpWiring, advice);
    }
    table
}
