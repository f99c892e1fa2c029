//! A table as a spreadsheet saves it, read into glass pins and what each lights.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::error::{Error, Result};
use crate::source::{Source, read_bytes, unicode_form};

const MAX_CELLS: usize = 1 << 20;
const MAX_SIDE: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    /// As a spreadsheet calls it, such as `C3`.
    pub name: String,
    offset: usize,
}

/// One pin of the glass that is not a common's own.
pub struct GlassPin {
    pub heading: Cell,
    /// By the common's number in the table.
    pub cells: BTreeMap<u32, Cell>,
}

pub struct Sheet {
    source: Source,
    /// What the user should know about how it was read.
    pub remark: Option<String>,
    /// By the table's own numbers, each with the cell that names it.
    pub commons: BTreeMap<u32, Cell>,
    /// From the lowest pin number, or else in the table's order.
    pub pins: Vec<GlassPin>,
}

impl Cell {
    fn is_blank(&self) -> bool {
        self.text.chars().all(|c| matches!(c, '/' | '\\' | '-' | '–' | '—' | '／'))
    }

    /// The number after one of these words, as in `COM 2`.
    fn number_after(&self, words: &[&str]) -> Option<u32> {
        let text = self.text.to_uppercase();
        words.iter().find_map(|word| {
            text.strip_prefix(word)?.trim_start_matches([' ', '_', '-', '.']).trim_end_matches(".0").parse().ok()
        })
    }

    fn common(&self) -> Option<u32> {
        self.number_after(&["COM", "COMMON", "GRID", "BP"])
    }
}

type Grid = Vec<Vec<Cell>>;

impl Sheet {
    pub fn error(&self, cell: &Cell, message: &str) -> Error {
        self.source.error(cell.offset..cell.offset + cell.text.len(), &format!("cell {}: {message}", cell.name))
    }

    pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<Sheet> {
        let bytes = read_bytes(path)?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Error::in_file(path, "this is a spreadsheet's own format; save the table as CSV"));
        }
        let guessed = (encoding.is_none() && unicode_form(&bytes).is_none() && std::str::from_utf8(&bytes).is_err())
            .then(|| guess_encoding(&bytes));
        let source = Source::decode(path, &bytes, encoding.or(guessed).unwrap_or(UTF_8))?;
        let remark = guessed.map(|guess| {
            format!("note: {} was read as {}; if names look wrong, add --encoding", source.name, guess.name())
        });
        Sheet::parse(source).map(|sheet| Sheet { remark, ..sheet })
    }

    pub fn parse(source: Source) -> Result<Sheet> {
        let mut layouts = Vec::new();
        for separator in [b',', b';', b'\t', b'|'] {
            let grid = split(&source, separator)?;
            let transposed = (0..grid.first().map_or(0, Vec::len))
                .map(|column| grid.iter().map(|row| row[column].clone()).collect())
                .collect();
            layouts.extend([grid, transposed].into_iter().filter_map(|grid: Grid| Some((label_column(&grid)?, grid))));
        }
        // The first of equals wins, and that is a row for each common.
        let Some(((_, column), grid)) = layouts.into_iter().rev().max_by_key(|layout| layout.0.0) else {
            return Err(source.error(
                0..0,
                "no row or column lists the commons; expected cells such as COM1, COM2 down the side or along the top",
            ));
        };
        let mut sheet = Sheet { source, remark: None, commons: BTreeMap::new(), pins: Vec::new() };
        // A long table is often folded into blocks, each under its own headings.
        let rows: Vec<&[Cell]> =
            grid.iter().map(|row| &row[column..]).filter(|row| row.iter().any(|cell| !cell.text.is_empty())).collect();
        let mut headings = None;
        for block in rows.chunk_by(|a, b| a[0].common().is_some() == b[0].common().is_some()) {
            let is_wide = |row: &&&[Cell]| row[1..].iter().any(|cell| !cell.text.is_empty());
            if block[0][0].common().is_some() {
                sheet.add_block(headings.take(), block)?;
            } else if let Some(stray) =
                block.iter().filter(is_wide).find(|row| !sheet.commons.is_empty() && !looks_like_headings(row))
            {
                return Err(sheet
                    .error(&stray[0], "expected a common's name here, such as COM1, or headings such as PIN, 1, 2"));
            } else {
                headings = block.iter().rfind(|row| looks_like_headings(row)).or(block.iter().rfind(is_wide)).copied();
            }
        }
        sheet.sort_pins()?;
        Ok(sheet)
    }

    fn add_block(&mut self, headings: Option<&[Cell]>, rows: &[&[Cell]]) -> Result<()> {
        let mut commons = BTreeMap::new();
        for (common, row) in rows.iter().filter_map(|row| Some((row[0].common()?, row))) {
            if let Some(first) = commons.insert(common, row) {
                return Err(self
                    .error(&row[0], &format!("{} is listed twice, here and in cell {}", row[0].text, first[0].name)));
            }
            self.commons.entry(common).or_insert_with(|| row[0].clone());
        }
        for column in 1..rows[0].len() {
            let heading = headings.map_or_else(
                || Cell { text: String::new(), ..rows[0][column].clone() },
                |headings| headings[column].clone(),
            );
            let filled =
                commons.iter().map(|(&common, row)| (common, row[column].clone())).filter(|(_, cell)| !cell.is_blank());
            let cells: BTreeMap<u32, Cell> = filled.collect();
            let segment = cells.values().find(|cell| cell.common().is_none());
            let is_common = heading.common().is_some() || cells.values().any(|cell| cell.common().is_some());
            match segment {
                Some(cell) if is_common => {
                    return Err(self.error(cell, &format!("`{}` is on a pin that is also a common's own", cell.text)));
                }
                Some(cell) if headings.is_some() && heading.text.is_empty() => {
                    return Err(
                        self.error(cell, &format!("`{}` is on no pin: cell {} is empty", cell.text, heading.name))
                    );
                }
                None if is_common || heading.text.is_empty() => {}
                _ => self.pins.push(GlassPin { heading, cells }),
            }
        }
        Ok(())
    }

    fn sort_pins(&mut self) -> Result<()> {
        if self.pins.iter().all(|pin| pin_number(&pin.heading).is_some()) {
            self.pins.sort_by_key(|pin| pin_number(&pin.heading));
            if let Some([first, second]) =
                self.pins.array_windows().find(|[a, b]| pin_number(&a.heading) == pin_number(&b.heading))
            {
                return Err(self.error(
                    &second.heading,
                    &format!("this pin is listed twice, here and in cell {}", first.heading.name),
                ));
            }
        }
        Ok(())
    }
}

fn pin_number(heading: &Cell) -> Option<u32> {
    heading.number_after(&["", "PIN", "SEG", "S", "P"])
}

fn looks_like_headings(row: &[Cell]) -> bool {
    let filled = || row[1..].iter().filter(|cell| !cell.text.is_empty());
    filled().next().is_some() && filled().all(|cell| pin_number(cell).or(cell.common()).is_some())
}

/// How well a column lists the commons, and the best such column.
fn label_column(grid: &Grid) -> Option<((usize, usize), usize)> {
    let scores = (0..grid.first()?.len()).map(|column| {
        let commons: BTreeSet<u32> = grid.iter().filter_map(|row| row[column].common()).collect();
        // Headings may name the commons' own pins too, but then pin numbers stand among them.
        let others = grid.iter().filter(|row| pin_number(&row[column]).is_some()).count();
        ((commons.len(), MAX_SIDE - others), column)
    });
    scores.rev().max_by_key(|score| score.0).filter(|((commons, _), _)| *commons > 0)
}

/// The cells, with every row as long as the longest.
fn split(source: &Source, separator: u8) -> Result<Grid> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(source.text.as_bytes());
    let mut records = Vec::new();
    let mut width = 0;
    for record in reader.into_records() {
        let record = record.map_err(|cause| Error::new(format_args!("{}: {cause}", source.name)))?;
        if let Some(last) = record.iter().collect::<Vec<_>>().iter().rposition(|text| !text.trim().is_empty()) {
            width = width.max(last + 1);
            records.push(record);
        }
        if width.max(records.len()) > MAX_SIDE || width * records.len() > MAX_CELLS {
            return Err(Error::new(format_args!(
                "{}: the table is over the limit of {MAX_SIDE} rows or columns, or {MAX_CELLS} cells",
                source.name
            )));
        }
    }
    let rows = records.iter().map(|record| {
        // A record starts where the one before it ended, ahead of any empty lines.
        let (start, line) =
            record.position().map_or((0, 1), |position| (position.byte() as usize, position.line() as usize));
        let skipped = source.text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let mut offset = start + skipped;
        let cell = |column: usize| {
            let raw = record.get(column).unwrap_or("");
            let text = raw
                .trim()
                .trim_matches('"')
                .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
            let found = source.text.get(offset..).and_then(|rest| rest.find(text)).map_or(offset, |at| offset + at);
            offset = found
                + text.len()
                + usize::from(raw.is_empty() || source.text.as_bytes().get(found + text.len()) == Some(&separator));
            Cell {
                text: text.split_whitespace().collect::<Vec<_>>().join(" "),
                name: format!("{}{}", column_letters(column), line + skipped),
                offset: found,
            }
        };
        (0..width).map(cell).collect()
    });
    Ok(rows.collect())
}

fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // A lone byte among ASCII, as in "°C", is Western; a detector would pair it with its neighbour.
    if !bytes.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii()) {
        return encoding_rs::WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}
