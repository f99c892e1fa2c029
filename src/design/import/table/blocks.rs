//! Finds each block of a grid that has its commons down the side and its pins along the top, or the reverse.

use std::collections::HashSet;

use super::view::View;
use super::{Entry, Naming, Table};
use crate::design::import::Flag;
use crate::design::import::files::Grid;
use crate::design::import::files::cell::{ADDRESS, Cell, Label, words};
use crate::error::excerpt;
use crate::notice::phrase;

const MOST_COMMONS: usize = 16;
/// Far more than any chip has, so that a table which is too large still gets its own error.
const MOST_ROWS: usize = 64;
const MOST_COLUMNS: usize = 256;
const MOST_HEADING_ROWS: usize = 4;
/// Each may reach across the whole grid, so a grid of nothing but names must not give one for each cell.
const MOST_RUNS: usize = 128;
const MOST_CELLS: usize = 20_000;
const MOST_FAULTS: usize = 32;

/// Rows that each name a common.
struct Run<'a> {
    rows: Vec<(usize, &'a Cell)>,
    /// The column of the names, unless they are on the diagonal.
    column: Option<usize>,
    naming: Naming,
}

pub fn find(grid: &Grid) -> Vec<Table> {
    let mut tables = Vec::new();
    for view in &View::both(grid) {
        let all_runs =
            || (0..view.width).flat_map(|column| runs(view, column).into_iter().map(move |rows| (rows, column)));
        let named = all_runs().filter_map(|(rows, column)| named_run(rows, column));
        let with_commons = named.chain(diagonal_runs(view)).chain(lettered_runs(view)).take(MOST_RUNS);
        let blocks = with_commons.filter_map(|run| Block::new(view, run).table());
        let others = all_runs().take(MOST_RUNS).filter_map(|(rows, column)| without_commons(view, &rows, column));
        let mut cells = 0;
        for mut table in blocks.chain(others) {
            cells += table.entries.len() + table.faults.len();
            table.faults.truncate(MOST_FAULTS);
            tables.push(table);
            if cells > MOST_CELLS {
                break;
            }
        }
    }
    tables
}

/// Stretches of a column whose labels have one stem. A single other row between two does not end one.
fn runs<'a>(view: &View<'a>, column: usize) -> Vec<Vec<(usize, &'a Cell)>> {
    let labelled = (0..view.height()).map(|row| (row, view.cell(row, column))).filter(|(_, cell)| cell.label.is_some());
    let mut runs: Vec<Vec<(usize, &Cell)>> = Vec::new();
    for (row, cell) in labelled {
        let is_next = |run: &&mut Vec<(usize, &Cell)>| {
            let &(last_row, last) = &run[run.len() - 1];
            let is_new = || run.iter().all(|known| known.1.label != cell.label);
            run.len() < MOST_ROWS
                && label(last).stem == label(cell).stem
                && (row == last_row + 1 || (row == last_row + 2 && is_new()))
        };
        match runs.last_mut().filter(is_next) {
            Some(run) => run.push((row, cell)),
            None => runs.push(vec![(row, cell)]),
        }
    }
    runs
}

/// A common that has only a letter is numbered by that.
fn label(cell: &Cell) -> Label {
    let letter = || cell.text.bytes().next().unwrap_or_default().to_ascii_uppercase().saturating_sub(b'A');
    cell.label.clone().unwrap_or_else(|| Label::new("LETTER", letter().into()))
}

/// Commons called A to D. More letters than that are a digit's segments.
fn lettered_runs<'a>(view: &View<'a>) -> Vec<Run<'a>> {
    let from = |(row, column): (usize, usize)| {
        let cells = (row..view.height()).map(|row| (row, view.cell(row, column)));
        let rows: Vec<_> = cells
            .zip(["A", "B", "C", "D", "E"])
            .take_while(|((_, cell), letter)| cell.text == *letter)
            .map(|found| found.0)
            .collect();
        (2..=4).contains(&rows.len()).then_some(Run { rows, column: Some(column), naming: Naming::Other })
    };
    (0..view.height()).flat_map(|row| (0..view.width).map(move |column| (row, column))).filter_map(from).collect()
}

fn named_run(rows: Vec<(usize, &Cell)>, column: usize) -> Option<Run<'_>> {
    let first = label(rows[0].1);
    let mut numbers: Vec<u32> = rows.iter().map(|row| label(row.1).number).collect();
    numbers.sort_unstable();
    let is_series = (2..=MOST_COMMONS).contains(&rows.len()) && numbers.windows(2).all(|pair| pair[1] - pair[0] == 1);
    let naming = if first.is_common() || first.stem == "K" { Naming::Common } else { Naming::Other };
    let may_be_common = is_series && (first.stem.is_empty() || !first.is_pin());
    (naming == Naming::Common || may_be_common).then_some(Run { rows, column: Some(column), naming })
}

/// Rows whose only sign of their common is its name, on its own pin.
fn diagonal_runs<'a>(view: &View<'a>) -> Vec<Run<'a>> {
    let own_name = |row: usize| {
        let mut names = (0..view.width).filter(|&column| view.cell(row, column).names_common());
        let column = names.next()?;
        names.next().is_none().then_some((row, column))
    };
    let named: Vec<(usize, usize)> = (0..view.height()).filter_map(own_name).collect();
    let runs = named.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 != b.1).filter(|run| run.len() > 1);
    let rows = |run: &[(usize, usize)]| run.iter().map(|&(row, column)| (row, view.cell(row, column))).collect();
    runs.map(|run| Run { rows: rows(run), column: None, naming: Naming::Common }).collect()
}

/// Pins down the side, and beside each its segments in the order of the commons.
fn without_commons(view: &View<'_>, rows: &[(usize, &Cell)], column: usize) -> Option<Table> {
    if rows.len() < 2 || !label(rows[0].1).is_chips_pin() {
        return None;
    }
    let mut table = Table::default();
    let columns = (column + 1..view.width).filter(|&at| rows.iter().any(|row| !view.cell(row.0, at).text.is_empty()));
    for (at, number) in columns.take(MOST_COMMONS).zip(1..) {
        let common = Cell::made_up(&format!("COM{number}"));
        super::index_of(&mut table.commons, &common);
        for &(row, pin) in rows.iter().filter(|row| !view.cell(row.0, at).is_blank()) {
            table.add(view.cell(row, at).clone(), pin, &common, None);
        }
    }
    Some(table).filter(Table::has_digits)
}

/// `D0` to `D3` beside the commons look like the `d` segments of four digits.
fn are_bit_names(cells: &[(usize, &Cell)]) -> bool {
    let is_bit = |label: &&Label| ["D", "B"].contains(&label.stem.as_str()) && label.number < 8;
    let bits: Option<Vec<&Label>> = cells.iter().map(|found| found.1.label.as_ref().filter(is_bit)).collect();
    bits.is_some_and(|bits| bits.len() > 1 && bits.iter().any(|bit| bit.number == 0))
}

struct Block<'a, 'grid> {
    view: &'a View<'grid>,
    run: Run<'grid>,
    /// As far as the next block.
    columns: Vec<usize>,
    /// One `-` beside a `+` is a name, and not a blank.
    has_minus: bool,
    table: Table,
}

/// A row of headings.
#[derive(Clone, Copy)]
struct Headings {
    row: usize,
    /// They number the pins, and do not merely name them.
    are_numbers: bool,
}

impl<'a, 'grid> Block<'a, 'grid> {
    fn new(view: &'a View<'grid>, run: Run<'grid>) -> Self {
        let repeats_names = |column: &usize| {
            run.column.is_some()
                && run.rows.len() > 1
                && run.rows.iter().take(2).all(|&(row, name)| view.cell(row, *column).text == name.text)
        };
        let columns: Vec<usize> = (run.column.map_or(0, |column| column + 1)..view.width)
            .take_while(|column| !repeats_names(column))
            .take(MOST_COLUMNS)
            .collect();
        let table = Table { naming: run.naming, ..Table::default() };
        let count = |text: &str| {
            let cells = run.rows.iter().flat_map(|row| columns.iter().map(|&column| view.cell(row.0, column)));
            cells.filter(|cell| cell.text == text).count()
        };
        Block { has_minus: count("+") == 1 && count("-") == 1, view, run, columns, table }
    }

    fn corner(&self, row: usize) -> &'grid Cell {
        let named = (0..=self.run.column.unwrap_or(0)).rev().map(|column| self.view.cell(row, column));
        named.clone().find(|cell| !cell.text.is_empty()).unwrap_or(self.view.cell(row, 0))
    }

    /// The cells of a column that name something, each with its common.
    fn segments_in(&self, column: usize) -> impl Iterator<Item = (usize, &'grid Cell)> {
        let cells = self
            .run
            .rows
            .iter()
            .enumerate()
            .map(move |(common, &(row, name))| (common, self.view.cell(row, column), name));
        cells
            .filter(move |(_, cell, name)| {
                (!cell.is_blank() || (self.has_minus && cell.text == "-"))
                    && !cell.names_common()
                    && cell.text != name.text
            })
            .map(|(common, cell, _)| (common, cell))
    }

    /// A heading, with the stem that its row's corner gives to a bare number.
    fn heading(&self, row: usize, column: usize) -> Cell {
        let mut cell = self.view.cell(row, column).clone();
        let corner = self.corner(row).text.to_uppercase();
        let stem = match words(&corner) {
            words if words.contains(&"SEG") && !words.contains(&"PIN") => "SEG",
            words if words.iter().any(|word| word.starts_with("ADDR") || word.starts_with("地址")) => ADDRESS,
            _ => "",
        };
        for label in cell.label.iter_mut().filter(|label| label.stem.is_empty()) {
            label.stem = stem.to_owned();
        }
        cell
    }

    /// The rows that may be headings, the nearest first.
    fn rows_above(&self) -> Vec<usize> {
        let first = self.run.rows[0];
        let is_commons = |row: &usize| {
            self.run.column.is_some_and(|at| {
                self.view.cell(*row, at).label.as_ref().is_some_and(|name| name.stem == label(first.1).stem)
            })
        };
        (0..first.0).rev().take(MOST_HEADING_ROWS).take_while(|row| !is_commons(row)).collect()
    }

    fn row_below(&self) -> usize {
        self.run.rows[self.run.rows.len() - 1].0 + 1
    }

    /// The chip's own pins decide, then the glass's, and addresses only if there is nothing else.
    fn headings(&self) -> Option<Headings> {
        let used: Vec<usize> =
            self.columns.iter().copied().filter(|&column| self.segments_in(column).next().is_some()).collect();
        let with_segments: Vec<usize> = used
            .iter()
            .copied()
            .filter(|&column| self.segments_in(column).any(|found| found.1.looks_like_segment()))
            .collect();
        let used = if with_segments.len() > 1 { with_segments } else { used };
        let merit = |row: usize| {
            let pins: HashSet<Label> =
                used.iter().filter_map(|&column| self.heading(row, column).label).filter(Label::is_pin).collect();
            let is_chips = pins.iter().any(Label::is_chips_pin);
            let is_address = pins.iter().any(|pin| pin.stem == ADDRESS);
            let is_remark = self.corner(row).heads_remarks() && !is_address && !is_chips;
            (!pins.is_empty() && 2 * pins.len() >= used.len() && !is_remark).then_some((is_chips, !is_address))
        };
        let above = self.rows_above();
        let numbered = above
            .iter()
            .rev()
            .filter_map(|&row| Some((merit(row)?, row)))
            .max_by_key(|found| found.0)
            .map(|found| found.1);
        let below = || {
            Some(self.row_below()).filter(|&row| {
                merit(row).is_some() && !self.view.cell(row + 1, self.run.column.unwrap_or(0)).names_common()
            })
        };
        if let Some(row) = numbered.or_else(below) {
            return Some(Headings { row, are_numbers: true });
        }
        let is_names = |row: &usize| {
            let named = used.iter().filter(|&&column| !self.view.cell(*row, column).text.is_empty());
            2 * named.count() > used.len() && !self.holds_segments(*row)
        };
        above.into_iter().find(is_names).map(|row| Headings { row, are_numbers: false })
    }

    /// Any that the block lacks, also where a line could not be cut into cells.
    fn holds_segments(&self, row: usize) -> bool {
        let cells = self.run.column.iter().chain(&self.columns).map(|&column| self.view.cell(row, column));
        let parts =
            cells.flat_map(|cell| cell.text.split([' ', ','])).filter(|part| Cell::made_up(part).looks_like_segment());
        let known: HashSet<&str> = self.table.entries.iter().map(|entry| entry.cell.text.as_str()).collect();
        let parts = parts.filter(|part| !known.contains(part));
        !self.corner(row).heads_remarks() && parts.count() >= 2
    }

    fn table(mut self) -> Option<Table> {
        let headings = self.headings();
        if self.run.naming == Naming::Other || label(self.run.rows[0].1).stem == "K" {
            self.check_other_names(headings?)?;
        }
        for &(_, name) in &self.run.rows {
            let name = Cell { label: Some(label(name)), ..name.clone() };
            if let Some(first) = self.table.commons.iter().find(|known| known.label == name.label) {
                self.table
                    .faults
                    .push((name.clone(), format!("{} is listed twice, here and in {}", name.text, first.place)));
            }
            self.table.commons.push(name);
        }
        let mut after_gap = false;
        for (index, column) in self.columns.clone().into_iter().enumerate() {
            let heading = headings.map_or_else(Cell::default, |headings| self.heading(headings.row, column));
            let is_empty = heading.text.is_empty()
                && self.run.rows.iter().all(|row| self.view.cell(row.0, column).text.is_empty());
            let is_pin = heading.label.as_ref().is_some_and(|label| label.is_pin() || label.is_common());
            if after_gap
                && !is_empty
                && !is_pin
                && headings.is_some_and(|headings| headings.are_numbers)
                && !self.table.pins.is_empty()
            {
                self.columns.truncate(index);
                break;
            }
            after_gap = is_empty;
            self.add_column(column, heading, headings);
        }
        self.look_at_other_rows(headings);
        self.compare_diagonal();
        Some(self.table)
    }

    /// Names such as `D0`, `K1` or just `0` are commons only against pins, and bare numbers only if something says so.
    fn check_other_names(&self, headings: Headings) -> Option<()> {
        let corner = self.corner(headings.row).text.to_uppercase();
        let has_chips_pins = self
            .columns
            .iter()
            .any(|&column| self.view.cell(headings.row, column).label.as_ref().is_some_and(Label::is_chips_pin));
        let is_plain = match label(self.run.rows[0].1).stem.as_str() {
            "" => has_chips_pins || corner.contains("COM") || corner.contains("GRID"),
            "K" => has_chips_pins,
            _ => true,
        };
        (headings.are_numbers && is_plain).then_some(())
    }

    fn add_column(&mut self, column: usize, mut heading: Cell, headings: Option<Headings>) {
        let cells: Vec<(usize, &Cell)> = self.segments_in(column).collect();
        let is_bits = self.table.pins.is_empty() && are_bit_names(&cells);
        let segment = cells.iter().map(|found| found.1).find(|cell| cell.looks_like_segment() && !is_bits);
        let is_commons_own = heading.names_common()
            || self.run.rows.iter().any(|&(row, name)| {
                let cell = self.view.cell(row, column);
                cell.names_common() || (cell.text == name.text && segment.is_none())
            });
        let is_pin = match headings {
            Some(Headings { are_numbers: true, .. }) => heading.label.as_ref().is_some_and(Label::is_pin),
            _ if is_bits => false,
            Some(_) => !heading.text.is_empty() && !heading.heads_remarks(),
            None => !cells.is_empty(),
        };
        if segment.is_some() && !is_pin && !is_commons_own && !heading.heads_remarks() {
            self.table.without_pin += cells.iter().filter(|found| found.1.looks_like_segment()).count();
        }
        let mut fault = |cell: &Cell, message: String| self.table.faults.push((cell.clone(), message));
        match (cells.first().map(|found| found.1), segment) {
            (Some(cell), _) if is_commons_own && cell.text != "." && (is_pin || heading.names_common()) => {
                fault(cell, format!("`{}` is on a pin that is also a common's own", cell.text));
            }
            _ if is_commons_own => {}
            _ if is_pin => {
                heading.label.take_if(|_| headings.is_none_or(|headings| !headings.are_numbers));
                if let Some(first) =
                    self.table.pins.iter().find(|pin| pin.label.is_some() && pin.label == heading.label)
                {
                    fault(&heading, format!("this pin is listed twice, here and in {}", first.place));
                }
                let namesakes = self.table.pins.iter().filter(|pin| pin.text == heading.text).count();
                if namesakes == 1 && heading.text.parse::<u32>().is_ok() {
                    let doubt = phrase!("several pins are headed `{}`, so the table's order was taken", &heading.text);
                    self.table.doubts.push(doubt);
                }
                let pin = self.table.pins.len();
                self.table.entries.extend(cells.iter().map(|&(common, cell)| Entry {
                    cell: cell.clone(),
                    pin,
                    common,
                    art: None,
                }));
                self.table.pins.push(heading);
            }
            (_, Some(cell)) if heading.text.is_empty() => {
                fault(cell, format!("`{}` is on no pin: it has no heading", cell.text))
            }
            (_, Some(cell)) if !heading.heads_remarks() => {
                fault(
                    &heading,
                    format!("expected a pin here, such as 5 or SEG4, since it has the segment `{}`", cell.text),
                );
            }
            (Some(cell), _) => {
                let name = if heading.text.is_empty() { cell } else { &heading };
                self.table.passed_over.push(format!("the {} `{}`", self.view.words().1, excerpt(&name.text)));
            }
            (None, _) => {}
        }
    }

    /// The diagonal may count from another number than the side does, but in the same order.
    fn compare_diagonal(&mut self) {
        let shift = |&(row, name): &(usize, &Cell)| {
            let own =
                self.columns.iter().map(|&column| self.view.cell(row, column)).find(|cell| cell.names_common())?;
            Some(i64::from(label(own).number) - i64::from(label(name).number))
        };
        if self.run.rows.iter().filter_map(shift).collect::<HashSet<i64>>().len() > 1 {
            let doubt =
                phrase!("the diagonal has the commons in another order than the side, which was taken ({})", Flag::Map);
            self.table.doubts.push(doubt);
        }
    }

    /// The rows that touch the block must not hold segments, which would be lost.
    fn look_at_other_rows(&mut self, headings: Option<Headings>) {
        let first = self.run.rows[0].0;
        let below = self.row_below();
        let above = self
            .rows_above()
            .into_iter()
            .rev()
            .filter(|&row| row + 1 == first || headings.is_some_and(|headings| row + 1 >= headings.row));
        let others = above.chain(first..=below).filter(|row| self.run.rows.iter().all(|own| own.0 != *row));
        for row in others.filter(|&row| headings.is_none_or(|headings| headings.row != row)).collect::<Vec<_>>() {
            let cells = || {
                self.run
                    .column
                    .iter()
                    .chain(&self.columns)
                    .map(|&column| self.view.cell(row, column))
                    .filter(|cell| !cell.is_blank())
            };
            let Some(name) = cells().next() else { continue };
            let heads_next_block =
                row == below && self.view.cell(row + 1, self.run.column.unwrap_or(0)).label.is_some();
            if name.label.as_ref().is_some_and(|label| label.is_common() || label.stem == "K") {
                continue;
            }
            let uncut_pins =
                name.text.split(' ').filter(|word| Cell::made_up(word).label.is_some_and(|label| label.is_chips_pin()));
            if row < first && uncut_pins.count() > 2 {
                let message = "these headings do not line up with the cells below them; align them, or remove the line";
                self.table.faults.push((name.clone(), message.to_owned()));
            } else if self.holds_segments(row) {
                let message = "expected a common's name here, such as COM1, and then a cell for each pin";
                self.table.faults.push((name.clone(), message.to_owned()));
            } else if 2 * cells().count() > self.table.pins.len().max(2) && !heads_next_block {
                self.table.passed_over.push(format!("the {} `{}`", self.view.words().0, excerpt(&name.text)));
            }
        }
    }
}
