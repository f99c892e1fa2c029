//! Finds the columns of a table that is laid out with spaces and tabs, where a blank cell is just more space.

use std::ops::Range;

use super::Grid;
use super::cell::Cell;
use super::line::Line;

/// What parts two cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Gaps {
    /// Two spaces or a tab, so that a cell may hold one space.
    Wide,
    Any,
    /// Also the commas and braces of source code.
    Punctuation,
}

impl Gaps {
    /// The bytes of each cell.
    pub fn words(self, line: &Line) -> Vec<Range<usize>> {
        let is_gap = |c: char| c.is_whitespace() || (self == Gaps::Punctuation && ",{}|".contains(c));
        let mut words: Vec<Range<usize>> = Vec::new();
        for (at, character) in line.text.char_indices().filter(|(_, character)| !is_gap(*character)) {
            let end = at + character.len_utf8();
            match words.last_mut() {
                Some(last) if last.end == at || (self == Gaps::Wide && &line.text[last.end..at] == " ") => {
                    last.end = end
                }
                _ => words.push(at..end),
            }
        }
        words.retain(|word| !line.text[word.clone()].chars().all(|c| "{},;".contains(c)));
        words
    }
}

struct Row<'a> {
    line: &'a Line,
    words: Vec<Range<usize>>,
    cells: Vec<Cell>,
}

impl Row<'_> {
    /// The middle of each cell on the screen, doubled.
    fn middles(&self, tab: usize) -> Vec<usize> {
        self.line.spans(&self.words, tab).into_iter().map(|span| span.start + span.end).collect()
    }

    fn label_count(&self) -> usize {
        self.cells.iter().filter(|cell| cell.label.is_some()).count()
    }

    /// Prose has more words than the table has columns, so it must not set them.
    fn may_set_columns(&self) -> bool {
        self.cells.first().is_some_and(|cell| cell.label.is_some()) || 2 * self.label_count() > self.cells.len()
    }

    /// The column of each cell and how far off they are in all, unless two fall in one.
    fn columns(&self, fullest: &Row<'_>, tab: usize) -> Option<(usize, Vec<usize>)> {
        let known = fullest.middles(tab);
        let nearest = |middle: usize| {
            let after = known.partition_point(|&column| column < middle).min(known.len() - 1);
            [after.saturating_sub(1), after].map(|column| (known[column].abs_diff(middle), column)).into_iter().min()
        };
        let (distances, columns): (Vec<usize>, Vec<usize>) = self.middles(tab).into_iter().filter_map(nearest).unzip();
        columns.is_sorted_by(|a, b| a < b).then(|| (distances.iter().sum(), columns))
    }

    fn placed(&self, fullest: &Row<'_>) -> Vec<Cell> {
        let count = self.cells.len();
        let width = fullest.cells.len();
        let starts_late = self.middles(8).first() > fullest.middles(8).first();
        let is_headings =
            self.label_count() == count && self.cells.windows(2).all(|pair| stem(&pair[0]) == stem(&pair[1]));
        let columns = match width.checked_sub(count) {
            Some(0) => return self.cells.clone(),
            Some(1) if is_headings && starts_late => Some((1..width).collect()),
            _ => [8, 4].into_iter().filter_map(|tab| self.columns(fullest, tab)).min().map(|best| best.1),
        };
        let Some(columns) = columns else { return vec![self.line.cell(0, self.line.text.len())] };
        let mut cells = vec![Cell::default(); width];
        for (column, cell) in columns.into_iter().zip(&self.cells) {
            cells[column] = cell.clone();
        }
        cells
    }
}

fn stem(cell: &Cell) -> Option<&str> {
    cell.label.as_ref().map(|label| label.stem.as_str())
}

pub fn grid<'a>(lines: &[&'a Line], gaps: Gaps) -> Grid {
    let row = |line: &'a Line| {
        let mut words = gaps.words(line);
        // A row of headings may have a name of several words, such as `LCD pin name`.
        let is_label = |word: &Range<usize>| line.cell(word.start, word.end).label.is_some();
        if let Some(first @ 2..) = words.iter().position(is_label)
            && words.len() >= 2 * first
            && words[first..].iter().filter(|word| is_label(word)).count() * 3 > 2 * (words.len() - first)
        {
            words[0].end = words[first - 1].end;
            words.drain(1..first);
        }
        Row { line, cells: words.iter().map(|word| line.cell(word.start, word.end)).collect(), words }
    };
    let mut rows: Vec<Row<'_>> = lines.iter().copied().map(row).collect();
    let Some(fullest) =
        (0..rows.len()).rev().filter(|&row| rows[row].may_set_columns()).max_by_key(|&row| rows[row].cells.len())
    else {
        return Grid::default();
    };
    // Headings that have nothing above the rows' names may still be the fullest row.
    let margin = rows[fullest].words[0].start;
    let is_in_margin = |row: &Row<'_>| row.may_set_columns() && row.words[0].end <= margin;
    if rows[fullest].label_count() == rows[fullest].cells.len()
        && let Some(name) = rows.iter().find(|row| is_in_margin(row)).map(|row| row.words[0].clone())
        && rows[fullest].line.text.get(name.clone()).is_some()
    {
        rows[fullest].words.insert(0, name);
        rows[fullest].cells.insert(0, Cell::default());
    }
    let is_short = |row: &&Row<'_>| {
        row.may_set_columns() && row.label_count() < row.cells.len() && row.cells.len() < rows[fullest].cells.len()
    };
    let short_rows = rows.iter().filter(is_short).count();
    Grid { rows: rows.iter().map(|row| row.placed(&rows[fullest])).collect(), short_rows, ..Grid::default() }
}
