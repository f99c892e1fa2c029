//! Tables the other way round: they go by segment, and give each one's pin and common.

use super::view::View;
use super::{Naming, Table};
use crate::design::import::files::Grid;
use crate::design::import::files::cell::{Cell, Label, is_segment_letter};

/// Fewer rows are more likely prose.
const FEWEST_ENTRIES: usize = 5;

pub fn find(grid: &Grid) -> impl Iterator<Item = Table> {
    let by_digit = View::both(grid).map(|view| by_digit(&view));
    [by_row(grid)].into_iter().chain(by_digit).filter(|table| table.entries.len() >= FEWEST_ENTRIES)
}

/// The one pin and the one common that some cells name, in one cell or in two.
fn crossing<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<[Cell; 2]> {
    let labels: Vec<Label> = cells.filter_map(|cell| Label::all_in(&cell.text)).flatten().collect();
    let only = |stems: &[&str]| {
        let mut found = labels.iter().filter(|label| stems.contains(&label.stem.as_str()));
        let label = found.next()?;
        found.next().is_none().then(|| Cell::made_up(&label.to_string()))
    };
    let in_full = only(&["SEG", "ROW"]).zip(only(&["COM", "GRID", "DIG"]));
    // `S4C2`, where no third name could be mistaken for either.
    let in_short = || if labels.len() == 2 { only(&["S"]).zip(only(&["C"])) } else { None };
    in_full.or_else(in_short).map(Into::into)
}

/// A row for each segment: its name, its pin and its common.
fn by_row(grid: &Grid) -> Table {
    let mut table = Table { naming: Naming::Common, ..Table::default() };
    let mut pin_above: Option<Cell> = None;
    for row in &grid.rows {
        let is_wiring = |cell: &&Cell| {
            let is_wire = |label: &Label| ["SEG", "ROW", "COM", "GRID", "DIG"].contains(&label.stem.as_str());
            Label::all_in(&cell.text).is_some_and(|labels| labels.iter().any(is_wire))
        };
        let is_name = |cell: &&Cell| !cell.is_blank() && !is_wiring(cell) && cell.text.parse::<f32>().is_err();
        let names: Vec<&Cell> = row.iter().filter(is_name).collect();
        let name =
            if names.len() <= 2 { names.iter().find(|cell| cell.looks_like_segment()).or(names.first()) } else { None };
        // A pin that is merged down its rows is only in the first of them.
        let wiring = || row.iter().filter(is_wiring);
        let with_pin_above = || if row.len() > 2 { crossing(wiring().chain(&pin_above)) } else { None };
        let found = name.zip(crossing(wiring()).or_else(with_pin_above));
        pin_above = found.as_ref().map(|found| found.1[0].clone());
        if let Some((name, [pin, common])) = found {
            table.add((*name).clone(), &pin, &common, None);
        }
    }
    table
}

/// A row for each digit and a column for each letter, where a cell gives the pin, or the pin and the common.
fn by_digit(view: &View<'_>) -> Table {
    let mut table = Table { naming: Naming::Common, ..Table::default() };
    let letter_count =
        |row: usize| (0..view.width).filter(|&column| is_segment_letter(&view.cell(row, column).text)).count();
    let Some(top) = (0..view.height()).find(|&row| letter_count(row) == 7) else { return table };
    for row in top + 1..view.height() {
        let Some(first) = (0..view.width).find(|&column| !view.cell(row, column).text.is_empty()) else { continue };
        let Some(digit) = view.cell(row, first).label.as_ref().filter(|label| !label.is_chips_pin()) else { break };
        for column in (first + 1..view.width).filter(|&column| !view.cell(top, column).text.is_empty()) {
            let cell = view.cell(row, column);
            if let Some([pin, common]) =
                crossing([cell].into_iter()).or_else(|| crossing([cell, view.cell(row, first)].into_iter()))
            {
                let text = format!("{}{}", digit.number, view.cell(top, column).text);
                table.add(Cell { text, label: None, ..cell.clone() }, &pin, &common, None);
            }
        }
    }
    table
}
