//! Finds the table in a file: which segment is on which pin and which common.

mod blocks;
mod lists;
mod view;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::files::cell::{Cell, CellPlace, Label, is_segment_letter};
use super::files::{self, Document, Grid};
use super::report::{self, Report};
use super::{Flag, Topic};
use crate::error::{Error, Result};
use crate::notice::{Notice, Phrase, phrase};

/// More than this, and a file is not a few tables.
const MOST_BLOCKS: usize = 256;

/// How surely the commons are what they were taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    /// Only by their order.
    #[default]
    Absent,
    /// As `D0` or `VBuf[0]`.
    Other,
    Common,
}

#[derive(Clone)]
pub struct Entry {
    pub cell: Cell,
    pub pin: usize,
    pub common: usize,
    /// Its shape, if the table was made from artwork.
    pub art: Option<String>,
}

#[derive(Clone, Default)]
pub struct Table {
    /// The headings of the pins that are not a common's own: from the lowest number, or else in the table's order.
    pub pins: Vec<Cell>,
    /// From the lowest number.
    pub commons: Vec<Cell>,
    pub entries: Vec<Entry>,
    pub naming: Naming,
    /// It is from artwork that carries no wiring.
    pub is_made_up: bool,
    pub sheet: Option<String>,
    pub short_rows: usize,
    /// How many segments are under a heading that is missing or wrong.
    pub without_pin: usize,
    pub passed_over: Vec<String>,
    /// What may be a slip in the table.
    pub doubts: Vec<Phrase>,
    pub faults: Vec<(Cell, String)>,
}

/// The index of a heading that has this label, which is added if there is none.
pub fn index_of(headings: &mut Vec<Cell>, heading: &Cell) -> usize {
    headings.iter().position(|known| known.label.is_some() && known.label == heading.label).unwrap_or_else(|| {
        headings.push(heading.clone());
        headings.len() - 1
    })
}

fn stem(headings: &[Cell]) -> Option<&str> {
    Some(&headings.first()?.label.as_ref()?.stem)
}

impl Table {
    pub fn add(&mut self, cell: Cell, pin: &Cell, common: &Cell, art: Option<String>) {
        let (pin, common) = (index_of(&mut self.pins, pin), index_of(&mut self.commons, common));
        self.entries.push(Entry { cell, pin, common, art });
    }

    pub fn is_for_keys(&self) -> bool {
        stem(&self.commons) == Some("K")
    }

    fn has_numbered_pins(&self) -> bool {
        self.pins.iter().all(|pin| pin.label.is_some())
    }

    fn segment_count(&self) -> usize {
        self.entries.iter().filter(|entry| entry.cell.looks_like_segment()).count()
    }

    fn has_digits(&self) -> bool {
        let letters = self.entries.iter().filter(|entry| is_segment_letter(&entry.cell.text)).count();
        self.segment_count() >= 2 || (letters >= 7 && self.pins.iter().all(|pin| !pin.text.is_empty()))
    }

    /// A list of which glass pin is which SEG can look like a table too.
    fn only_numbers_pins(&self) -> bool {
        let is_pin = |entry: &&Entry| {
            entry.cell.label.as_ref().is_some_and(|label| ["", "SEG", "PIN"].contains(&label.stem.as_str()))
        };
        !self.is_for_keys()
            && self.faults.is_empty()
            && self.entries.iter().filter(is_pin).count() == self.entries.len()
    }

    fn lines(&self) -> (usize, usize) {
        let cells = self.entries.iter().map(|entry| &entry.cell).chain(&self.pins).chain(&self.commons);
        cells
            .filter(|cell| cell.line > 0)
            .fold((usize::MAX, 0), |(first, last), cell| (first.min(cell.line), last.max(cell.line)))
    }

    fn overlaps(&self, other: &Table) -> bool {
        self.sheet == other.sheet && self.lines().0 <= other.lines().1 && self.lines().1 >= other.lines().0
    }

    /// One bad heading must be an error, and no reason to read the table as if it had none.
    fn ignores_headings_of(&self, other: &Table) -> bool {
        other.without_pin > 0
            && !self.has_numbered_pins()
            && other.has_numbered_pins()
            && other.naming >= self.naming
            && other.segment_count() + other.without_pin >= self.segment_count()
            && self.overlaps(other)
    }

    /// Such as "lines 3–7".
    fn place(&self) -> String {
        let (first, last) = self.lines();
        self.sheet.as_ref().map_or(format!("lines {first}–{last}"), |sheet| format!("rows {first}–{last} of {sheet}"))
    }

    /// A long table is often folded into blocks, each under its own headings.
    fn is_continued_by(&self, block: &Table) -> bool {
        let labels =
            |headings: &[Cell]| headings.iter().filter_map(|cell| cell.label.clone()).collect::<HashSet<Label>>();
        let are_apart = |ours: &[Cell], theirs: &[Cell]| labels(ours).is_disjoint(&labels(theirs));
        let are_numbered = self.has_numbered_pins() && block.has_numbered_pins();
        (&self.sheet, stem(&self.commons), self.naming) == (&block.sheet, stem(&block.commons), block.naming)
            && stem(&self.pins) == stem(&block.pins)
            && (are_numbered || (self.has_digits() && block.has_digits()))
            && (are_apart(&self.pins, &block.pins) || are_apart(&self.commons, &block.commons))
    }

    fn append(&mut self, block: Table) {
        let pins: Vec<usize> = block.pins.iter().map(|pin| index_of(&mut self.pins, pin)).collect();
        let commons: Vec<usize> = block.commons.iter().map(|common| index_of(&mut self.commons, common)).collect();
        let moved = |entry: Entry| Entry { pin: pins[entry.pin], common: commons[entry.common], ..entry };
        self.entries.extend(block.entries.into_iter().map(moved));
        self.without_pin += block.without_pin;
        self.passed_over.extend(block.passed_over);
        self.doubts.extend(block.doubts);
        self.faults.extend(block.faults);
        // A row that one block took for stray may be the other's.
        let is_taken = |cell: &Cell| {
            self.entries.iter().any(|entry| (&entry.cell.place, entry.cell.offset) == (&cell.place, cell.offset))
        };
        self.faults.retain(|fault| !is_taken(&fault.0));
    }

    /// Puts the headings in the order of their numbers, and the entries pin by pin.
    pub fn sort(&mut self) {
        let sorted = |headings: &mut Vec<Cell>| {
            let mut order: Vec<usize> = (0..headings.len()).collect();
            if headings.iter().all(|heading| heading.label.is_some()) {
                order.sort_by_key(|&index| headings[index].label.as_ref().map(|label| label.number));
            }
            *headings = order.iter().map(|&index| headings[index].clone()).collect();
            let mut places = vec![0; order.len()];
            for (place, index) in order.into_iter().enumerate() {
                places[index] = place;
            }
            places
        };
        let (pins, commons) = (sorted(&mut self.pins), sorted(&mut self.commons));
        for entry in &mut self.entries {
            (entry.pin, entry.common) = (pins[entry.pin], commons[entry.common]);
        }
        self.entries.sort_by_key(|entry| (entry.pin, entry.common));
    }
}

/// The same cells can be read in several ways, as from each common's name on the diagonal. The fullest wins.
fn blocks_in(grid: &Grid) -> Vec<Table> {
    let mut blocks: Vec<Table> = blocks::find(grid).into_iter().chain(lists::find(grid)).collect();
    blocks.retain(|block| !block.only_numbers_pins() && (!block.is_for_keys() || !block.entries.is_empty()));
    blocks.sort_by_cached_key(|block| {
        Reverse((block.naming, block.segment_count(), block.commons.len(), block.has_numbered_pins()))
    });
    let mut taken: HashSet<(CellPlace, Option<usize>)> = HashSet::new();
    blocks.retain(|block| {
        let cells = || block.entries.iter().map(|entry| (entry.cell.place.clone(), entry.cell.offset));
        let is_new = cells().all(|cell| !taken.contains(&cell));
        if is_new {
            taken.extend(cells());
        }
        is_new
    });
    blocks.sort_by_cached_key(|block| block.entries.first().map(|entry| (entry.cell.line, entry.cell.offset)));
    for block in &mut blocks {
        block.sheet = grid.sheet.clone();
        block.short_rows = grid.short_rows;
        let (first, last) = block.lines();
        let widths = || {
            grid.widths.iter().filter(|width| {
                (first..=last).contains(width.0) && block.entries.iter().any(|entry| entry.cell.line == *width.0)
            })
        };
        let widest = widths().map(|width| width.1).max();
        if let Some((line, _)) = widths().find(|width| Some(width.1) < widest) {
            block
                .doubts
                .push(phrase!("line {line} has fewer cells than the others; check that its cells have not slid left"));
        }
    }
    blocks
}

/// The tables of one reading of a file, in the file's order.
fn tables_in(grids: &[Grid]) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    for block in grids.iter().flat_map(blocks_in).take(MOST_BLOCKS) {
        match tables.iter_mut().rfind(|table| table.is_continued_by(&block)) {
            Some(table) => table.append(block),
            None => tables.push(block),
        }
    }
    tables.iter_mut().for_each(Table::sort);
    tables
}

/// The likeliest table, and its rivals with it in the file's order.
fn likeliest(readings: &[Vec<Table>], is_wanted: impl Fn(&Table) -> bool) -> Option<(&Table, Vec<&Table>)> {
    let class = |table: &Table| {
        let is_plain = table.has_digits() || table.has_numbered_pins();
        (table.segment_count() >= 7, table.has_digits(), is_plain, table.naming)
    };
    let rank = |&(reading, table): &(usize, &Table)| {
        let size = (table.entries.len(), Reverse(table.commons.len()), Reverse(table.lines().0));
        (
            class(table),
            table.segment_count(),
            table.has_numbered_pins(),
            Reverse((table.short_rows, table.faults.len(), reading)),
            size,
        )
    };
    let all =
        readings.iter().enumerate().flat_map(|(reading, tables)| tables.iter().map(move |table| (reading, table)));
    let wanted = all.filter(|found| is_wanted(found.1));
    let first = wanted.clone().min_by_key(|found| Reverse(rank(found)))?;
    let with_headings = wanted.filter(|found| first.1.ignores_headings_of(found.1));
    let (reading, best) = with_headings.min_by_key(|found| Reverse(rank(found))).unwrap_or(first);
    let is_rival = |table: &&Table| {
        std::ptr::eq(*table, best) || (is_wanted(table) && class(table) == class(best) && !table.overlaps(best))
    };
    Some((best, readings[reading].iter().filter(is_rival).collect()))
}

/// A block that was not understood must not go missing in silence.
fn remark_on_strays(document: &Document, tables: &[&Table], report: &mut Report<'_>) {
    let known: HashSet<String> =
        tables.iter().flat_map(|table| &table.entries).map(|entry| entry.cell.text.to_uppercase()).collect();
    // Beside `1A`, a `D1` is more likely a bit or a digit.
    let is_number_first = |name: &str| name.starts_with(|c: char| c.is_ascii_digit());
    let spells_number_first = 2 * known.iter().filter(|name| is_number_first(name)).count() > known.len();
    let mut strays: BTreeMap<usize, BTreeSet<&str>> = BTreeMap::new();
    for cell in document.readings.iter().flatten().flat_map(|grid| &grid.rows).flatten() {
        if cell.looks_like_segment()
            && (is_number_first(&cell.text) || !spells_number_first)
            && !known.contains(&cell.text.to_uppercase())
        {
            strays.entry(cell.line).or_default().insert(&cell.text);
        }
    }
    strays.retain(|_, names| names.len() >= 3);
    if let Some(names) = strays.values().next() {
        let lines: Vec<String> = strays.keys().map(usize::to_string).collect();
        let names: Vec<&str> = names.iter().copied().take(3).collect();
        let lines = report::first_few(&lines);
        let names = names.join(", ");
        report.say(Topic::Check, format!("lines {lines} are in no table, but have names such as {names}"));
    }
}

/// A file's table of segments and its table of keys. It has at least one. `wanted` counts from 1.
pub fn find(document: &Document, wanted: Option<usize>, report: &mut Report<'_>) -> Result<[Option<Table>; 2]> {
    let readings: Vec<Vec<Table>> = document.readings.iter().map(|grids| tables_in(grids)).collect();
    let keys = likeliest(&readings, Table::is_for_keys).map(|found| found.0);
    // Beside a table of keys, only what is plainly a table of segments counts as one.
    let is_display = |table: &Table| {
        let is_plain = table.has_digits() || (table.naming == Naming::Common && table.has_numbered_pins());
        !table.is_for_keys() && (is_plain || (keys.is_none() && table.naming > Naming::Absent))
    };
    let (mut display, rivals) =
        likeliest(&readings, is_display).map_or((None, Vec::new()), |(best, rivals)| (Some(best), rivals));
    if let Some(number) = wanted {
        let count = rivals.len();
        let absent = || Error::new(phrase!("{} {number}: the file has {count} of them, counted from 1", Flag::Table));
        display = Some(*rivals.get(number.wrapping_sub(1)).ok_or_else(absent)?);
    }
    let grids = || document.readings.iter().flatten();
    if display.is_none() && keys.is_none() {
        let cause = "no table of pins against commons was found. It needs a row or a column that names the commons, \
            as COM1, COM2 or GRID1, GRID2, and a name such as 1A where each meets a pin. Keys need K1, K2 against \
            KS1, KS2";
        if document.is_cut {
            return Err(report.about_file(files::over_the_limit()));
        }
        let mut message = Phrase::from(cause);
        for doubt in grids().flat_map(|grid| &grid.doubts) {
            message.push(Notice::note(doubt).as_next_line());
        }
        return Err(report.about_file(message));
    }
    for (table, topic) in [(display, Topic::Table), (keys, Topic::KeyTable)] {
        let Some(table) = table else { continue };
        let mut line = Phrase::from(table.place());
        for (index, &other) in rivals.iter().enumerate() {
            if topic == Topic::Table && !std::ptr::eq(other, table) {
                line.push(phrase!("; {} {} takes that in {}", Flag::Table, index + 1, other.place()));
            }
        }
        report.say(topic, line);
        if table.short_rows > 0 && table.naming > Naming::Absent {
            report.say(topic, "in rows with blanks, each cell was taken for the column that it lines up with");
        }
        for doubt in &table.doubts {
            report.say(Topic::Check, doubt);
        }
        if table.naming < Naming::Common && !table.faults.is_empty() {
            report.refuse(format!(
                "the commons in {} have no clear names; head them COM0, COM1 and so on",
                table.place()
            ));
            continue;
        }
        for (cell, fault) in &table.faults {
            report.fault(cell, fault);
        }
        for what in &table.passed_over {
            report.pass_over(what.clone());
        }
    }
    let is_used = |grid: &&Grid| [display, keys].iter().flatten().any(|table| table.sheet == grid.sheet);
    for doubt in grids().filter(is_used).flat_map(|grid| &grid.doubts) {
        report.suspect(doubt);
    }
    if display.is_some_and(|table| table.naming < Naming::Common) {
        report.check()?;
    }
    remark_on_strays(document, &[rivals, keys.into_iter().collect()].concat(), report);
    Ok([display.cloned(), keys.cloned()])
}
