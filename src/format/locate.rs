//! Finds where the file has each [`Text`].
//!
//! The parser tells no places, but it lends a string that has no escapes, and a lent string's address is its place.
//! So it is given a copy of the file in which every string with escapes is a raw string.

use std::collections::HashMap;
use std::ops::Range;

use super::tokens::{Token, tokens};
use super::values::{Origin, Text};

#[derive(Default)]
pub struct Unescaped {
    pub text: String,
    /// In the order of the text.
    strings: Vec<Literal>,
    /// The parser lends none of these, so the first that has a value stands for all that have it.
    characters: HashMap<String, Range<usize>>,
}

/// What is between a string's quotes.
struct Literal {
    start_in_copy: usize,
    in_file: Range<usize>,
}

impl Unescaped {
    pub fn of(file: &str) -> Unescaped {
        let mut copy = Unescaped { text: String::with_capacity(file.len()), ..Unescaped::default() };
        for (token, span) in tokens(file) {
            let written = &file[span.clone()];
            if token == Token::String {
                copy.push_string(written, span.start);
            } else {
                copy.text.push_str(written);
            }
            if token == Token::Character
                && let Ok(value) = ron::from_str::<char>(written)
            {
                copy.characters.entry(value.to_string()).or_insert(span.start + 1..span.end - 1);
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
        let place = match text.origin {
            Origin::Lent { address } => self.string_at(address),
            Origin::Unknown => self.characters.get(&text.value),
            Origin::File(_) => None,
        };
        if let Some(place) = place {
            text.origin = Origin::File(place.clone());
        }
    }

    fn string_at(&self, address: usize) -> Option<&Range<usize>> {
        let start = address.wrapping_sub(self.text.as_ptr().addr());
        let index = self.strings.binary_search_by_key(&start, |literal| literal.start_in_copy).ok()?;
        Some(&self.strings[index].in_file)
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
