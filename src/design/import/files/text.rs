//! Cuts text into cells: as CSV, at bars as in Markdown, or by its spaces, also inside a source file's comments.

use std::collections::BTreeMap;

use super::aligned::{self, Gaps};
use super::cell::{Cell, CellPlace, column_letters};
use super::line::{BARS, Line};
use super::{Grid, fits, gutters};

/// Only CSV has longer ones.
const LONGEST_LINE: usize = 800;

/// The grids of each way of cutting, with nothing for one that is over the limit.
pub fn readings(text: &str) -> Vec<Vec<Option<Grid>>> {
    let mut lines = without_comment_marks(text);
    lines.retain(|line| line.text.len() <= LONGEST_LINE);
    let at_bars = blocks(&lines, |line| line.text.contains(BARS)).map(|block| {
        let width = |line: &Line| line.text.matches(BARS).count() + 1;
        let rows = block.iter().map(|line| line.cut_at(&BARS));
        let widths = block.iter().map(|line| (line.number, width(line)));
        within_limit(&block, width).then(|| Grid { rows: rows.collect(), widths: widths.collect(), ..Grid::default() })
    });
    let by_spaces = |lines: &[Line], gaps: Gaps| {
        let blocks = blocks(lines, |line| {
            !line.text.trim().is_empty() && (gaps == Gaps::Punctuation || !line.text.contains(BARS))
        });
        blocks
            .map(|block| within_limit(&block, |line| gaps.words(line).len()).then(|| aligned::grid(&block, gaps)))
            .collect()
    };
    let separated = [b',', b';', b'\t'].into_iter().filter(|separator| text.as_bytes().contains(separator));
    let mut readings: Vec<Vec<Option<Grid>>> = separated.map(|separator| vec![csv_grid(text, separator)]).collect();
    readings.push(at_bars.collect());
    readings.extend([Gaps::Wide, Gaps::Any, Gaps::Punctuation].map(|gaps| by_spaces(&lines, gaps)));
    readings.push(by_spaces(&lines.iter().map(Line::right_of_bars).collect::<Vec<_>>(), Gaps::Any));
    readings.push(gutters::grids(&lines));
    readings
}

fn within_limit(block: &[&Line], width: impl Fn(&Line) -> usize) -> bool {
    fits(block.len(), block.iter().map(|line| width(line)).max().unwrap_or(0))
}

/// Runs of lines that may be a table's. Rules are dropped, and do not end one.
fn blocks(lines: &[Line], belongs: impl Fn(&Line) -> bool) -> impl Iterator<Item = Vec<&Line>> {
    let mut blocks = vec![Vec::new()];
    for line in lines.iter().filter(|line| !line.is_rule()) {
        match blocks.last_mut() {
            Some(block) if belongs(line) => block.push(line),
            Some(block) if block.is_empty() => {}
            _ => blocks.push(Vec::new()),
        }
    }
    blocks.into_iter().filter(|block| block.len() > 1)
}

fn without_comment_marks(text: &str) -> Vec<Line> {
    let mut start = 0;
    let line = |(index, whole): (usize, &str)| {
        let mut text = whole.trim_end_matches('\n').replace("/*", "  ").replace("*/", "  ");
        let indent = text.len() - text.trim_start().len();
        let marks = match &text[indent..] {
            rest if rest.starts_with("//") => rest.len() - rest.trim_start_matches(['/', '!', '<']).len(),
            rest if rest.starts_with("**") && rest[2..].starts_with(char::is_alphanumeric) => 0,
            rest if rest.starts_with("-- ") => 2,
            rest => rest.len() - rest.trim_start_matches(['*', '#', ';', '>']).len(),
        };
        text.replace_range(indent..indent + marks, &" ".repeat(marks));
        start += whole.len();
        Line { text, number: index + 1, start: start - whole.len() }
    };
    text.split_inclusive('\n').enumerate().map(line).collect()
}

fn csv_grid(text: &str, separator: u8) -> Option<Grid> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut rows = Vec::new();
    let mut width = 0;
    let mut widths = BTreeMap::new();
    for record in reader.into_records().flatten() {
        // A record starts where the one before it ended, ahead of any empty lines.
        let (start, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        let skipped = text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let length =
            record.iter().collect::<Vec<_>>().iter().rposition(|raw| !raw.trim().is_empty()).map_or(0, |last| last + 1);
        if (skipped > 0 || length == 0) && rows.last().is_some_and(|row: &Vec<Cell>| !row.is_empty()) {
            rows.push(Vec::new());
        }
        width = width.max(length);
        if !fits(rows.len() + 1, width) {
            return None;
        }
        let mut offset = start + skipped;
        let line = line + skipped;
        widths.insert(line, record.len());
        let cell = |(column, raw): (usize, &str)| {
            let found = text.get(offset..).and_then(|rest| rest.get(..raw.len() + 1).unwrap_or(rest).find(raw));
            let from = offset + found.unwrap_or(0);
            offset = from + raw.len() + 1 + found.unwrap_or(0);
            Cell::new(raw, CellPlace::InGrid(format!("cell {}{line}", column_letters(column))), line, Some(from))
        };
        rows.extend((length > 0).then(|| record.iter().take(length).enumerate().map(cell).collect()));
    }
    Some(Grid { rows, widths, ..Grid::default() })
}
