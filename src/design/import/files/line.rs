//! A line of a text file, and where its parts lie.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::cell::{Cell, CellPlace};

pub const BARS: [char; 5] = ['|', '│', '┃', '║', '｜'];

/// A line of the file, with spaces in place of its comment marks.
pub struct Line {
    pub text: String,
    pub number: usize,
    /// Its first byte in the file.
    pub start: usize,
}

impl Line {
    /// The cell that a part of `text` is.
    pub fn cell(&self, from: usize, to: usize) -> Cell {
        Cell::new(&self.text[from..to], CellPlace::Line(self.number), self.number, Some(self.start + from))
    }

    /// Where parts of `text`, in order, are on the screen.
    pub fn spans(&self, parts: &[Range<usize>], tab: usize) -> Vec<Range<usize>> {
        let mut done = 0;
        let mut column = 0;
        let mut column_at = |byte: usize| {
            for character in self.text[std::mem::replace(&mut done, byte)..byte].chars() {
                column += if character == '\t' { tab - column % tab } else { character.width().unwrap_or(0) };
            }
            column
        };
        parts.iter().map(|part| column_at(part.start)..column_at(part.end)).collect()
    }

    /// Such as `|---|:-:|` or `+====+`.
    pub fn is_rule(&self) -> bool {
        let is_stroke = |c: char| "-=_~*".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c) && !BARS.contains(&c);
        self.text.chars().all(|c| is_stroke(c) || BARS.contains(&c) || "+:/".contains(c) || c.is_whitespace())
            && self.text.contains(is_stroke)
    }

    /// A table may stand beside a drawing of the glass.
    pub fn right_of_bars(&self) -> Line {
        let end = self.text.rmatch_indices(BARS).next().map_or(self.text.len(), |(at, bar)| at + bar.len());
        Line { text: " ".repeat(end) + &self.text[end..], ..*self }
    }

    pub fn cut_at(&self, separators: &[char]) -> Vec<Cell> {
        let mut from = 0;
        let cell = |part: &str| {
            let start = from;
            from += part.len();
            self.cell(start, start + part.strip_suffix(separators).unwrap_or(part).len())
        };
        self.text.split_inclusive(separators).map(cell).collect()
    }
}
