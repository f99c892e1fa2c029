//! Colours Rhai, and RON, whose words are made the same way.

use egui::text::{LayoutJob, TextFormat};
use egui::{Style, TextStyle};

use crate::app::style::theme::color32;
use crate::panel::Color;

const KEYWORDS: [&str; 20] = [
    "let", "const", "fn", "if", "else", "switch", "loop", "while", "do", "until", "for", "in", "break", "continue",
    "return", "throw", "try", "catch", "true", "false",
];

#[derive(Clone, Copy)]
struct Ink {
    on_dark: u32,
    on_light: u32,
}

const PLAIN: Ink = Ink { on_dark: 0xd5d8dd, on_light: 0x23262b };
const COMMENT: Ink = Ink { on_dark: 0x7f8894, on_light: 0x6a737d };
const STRING: Ink = Ink { on_dark: 0xa5d08a, on_light: 0x2a7034 };
const NUMBER: Ink = Ink { on_dark: 0xf0b070, on_light: 0xa04e00 };
const KEYWORD: Ink = Ink { on_dark: 0xd49bea, on_light: 0x8232b0 };
const CALL: Ink = Ink { on_dark: 0x7fb8f5, on_light: 0x1558b0 };

struct Token {
    /// In bytes.
    length: usize,
    ink: Ink,
}

/// The token that the text starts with. One that is never closed runs to the end.
fn first_token(text: &str) -> Option<Token> {
    let first = text.chars().next()?;
    Some(if text.starts_with("//") {
        Token { length: text.find('\n').unwrap_or(text.len()), ink: COMMENT }
    } else if let Some(comment) = text.strip_prefix("/*") {
        Token { length: comment.find("*/").map_or(text.len(), |inner| inner + "/**/".len()), ink: COMMENT }
    } else if matches!(first, '"' | '`' | '\'') {
        Token { length: string_length(text, first), ink: STRING }
    } else if is_in_word(first) {
        word_token(text)
    } else {
        Token { length: first.len_utf8(), ink: PLAIN }
    })
}

/// With both quotes. Only a string in backticks goes on past the end of its line.
fn string_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (at, character) in text.char_indices().skip(1) {
        if (character == quote && !is_escaped) || (character == '\n' && quote != '`') {
            return at + 1;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    text.len()
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word_token(text: &str) -> Token {
    let length = text.find(|character| !is_in_word(character)).unwrap_or(text.len());
    let (word, rest) = text.split_at(length);
    let ink = if word.starts_with(|first: char| first.is_ascii_digit()) {
        NUMBER
    } else if KEYWORDS.contains(&word) {
        KEYWORD
    } else if rest.starts_with('(') {
        CALL
    } else {
        PLAIN
    };
    Token { length, ink }
}

pub fn highlight(style: &Style, mut text: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    let font = TextStyle::Monospace.resolve(style);
    // Gives an empty text its font too.
    job.append("", 0.0, TextFormat::simple(font.clone(), style.visuals.text_color()));
    while let Some(Token { length, ink }) = first_token(text) {
        let color = Color::hex(if style.visuals.dark_mode { ink.on_dark } else { ink.on_light });
        job.append(&text[..length], 0.0, TextFormat::simple(font.clone(), color32(color)));
        text = &text[length..];
    }
    job
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(500))]
        #[test]
        fn keeps_every_character(text in "[a-c0é/*\"`'\\\\\n( ]{0,30}") {
            proptest::prop_assert_eq!(super::highlight(&egui::Style::default(), &text).text, text);
        }
    }
}
