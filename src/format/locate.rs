//! Finds where the file has each [`Text`].
//!
//! The parser tells no places, but it lends a string that has no escapes, and a lent string's address is its place.
//! So it is given a copy of the file in which every string with escapes is a raw string.

use std::ops::Range;

use super::tokens::{Token, tokens};
use super::values::{Origin, Text};

pub struct Unescaped {
    pub text: String,
    /// In the order of the text.
    strings: Vec<Literal>,
}

/// What is between a string's quotes.
struct Literal {
    start_in_copy: usize,
    in_file: Range<usize>,
}

impl Unescaped {
    pub fn of(file: &str) -> Unescaped {
        let mut copy = Unescaped { text: String::with_capacity(file.len()), strings: Vec::new() };
        for (token, span) in tokens(file) {
            let written = &file[span.clone()];
            if token == Token::String {
                copy.push_string(written, span.start);
            } else {
                copy.text.push_str(written);
            }
        }
        copy
    }

    fn push_string(&mut self, written: &str, start_in_file: usize) {
        let raw = as_raw_string(written);
        let copied = raw.as_deref().unwrap_or(written);
        let inside = between_quotes(written);
        self.strings.push(Literal {
            start_in_copy: self.text.len() + between_quotes(copied).start,
            in_file: start_in_file + inside.start..start_in_file + inside.end,
        });
        self.text.push_str(copied);
    }

    /// Tells a text that was parsed from the copy its place in the file.
    pub fn locate(&self, text: &mut Text) {
        let Origin::Lent { address } = text.origin else { return };
        let start = address.wrapping_sub(self.text.as_ptr().addr());
        if let Ok(index) = self.strings.binary_search_by_key(&start, |literal| literal.start_in_copy) {
            text.origin = Origin::File(self.strings[index].in_file.clone());
        }
    }
}

fn between_quotes(string: &str) -> Range<usize> {
    string.find('"').map_or(0, |quote| quote + 1)..string.rfind('"').unwrap_or(0)
}

/// Nothing if it has no escapes, or has one that is wrong.
fn as_raw_string(written: &str) -> Option<String> {
    if !written.starts_with('"') || !written.contains('\\') {
        return None;
    }
    let value: String = ron::from_str(written).ok()?;
    let most_hashes = value.split(|c| c != '#').map(str::len).max().unwrap_or(0);
    let fence = "#".repeat(most_hashes + 1);
    Some(format!("r{fence}\"{value}\"{fence}"))
}
