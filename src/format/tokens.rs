//! Just enough of RON's syntax to tell strings and names from the comments around them.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    /// With its quotes. It may be a raw one.
    String,
    /// One in single quotes, which a table takes for a string.
    Character,
    Word,
    Open,
    Close,
    Comma,
    Other,
}

/// A string or a comment that is not closed runs to the end of the text.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        let (token, length) = first_token(&text[start..])?;
        at += length;
        Some((token, start..at))
    })
}

fn first_token(text: &str) -> Option<(Token, usize)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    Some(match text.chars().next()? {
        '"' => (Token::String, quoted_length(text)),
        'r' if text[1..].trim_start_matches('#').starts_with('"') => (Token::String, raw_length(text)),
        '\'' => (Token::Character, quoted_length(text)),
        '/' if text.starts_with("//") => (Token::Other, text.find('\n').unwrap_or(text.len())),
        '/' if text.starts_with("/*") => (Token::Other, comment_length(text)),
        '(' | '[' | '{' => (Token::Open, 1),
        ')' | ']' | '}' => (Token::Close, 1),
        ',' => (Token::Comma, 1),
        first if is_word(first) => (Token::Word, text.find(|c| !is_word(c)).unwrap_or(text.len())),
        other => (Token::Other, other.len_utf8()),
    })
}

/// Up to the next quote of the kind that the text starts with, unless a backslash is before it.
fn quoted_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        if byte == bytes[0] {
            return at + 1;
        }
        at += if byte == b'\\' { 2 } else { 1 };
    }
    text.len()
}

/// Of `r##"…"##`.
fn raw_length(text: &str) -> usize {
    let Some((opening, rest)) = text.split_once('"') else { return text.len() };
    let closing = format!("\"{}", &opening[1..]);
    rest.find(&closing).map_or(text.len(), |length| opening.len() + 1 + length + closing.len())
}

/// Block comments nest.
fn comment_length(text: &str) -> usize {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match text.as_bytes().get(at..at + 2) {
            Some(b"/*") => {
                depth += 1;
                at += 2;
            }
            Some(b"*/") => {
                depth -= 1;
                at += 2;
            }
            Some(_) => at += 1,
            None => return text.len(),
        }
    }
    at
}
