//! Colours Rhai, and RON, whose words are made the same way.

use egui::text::{LayoutJob, TextFormat};
use egui::{Style, TextStyle};

use crate::app::style::theme::color32;
use crate::panel::Color;

const KEYWORDS: [&str; 20] = [
    "let", "const", "fn", "if", "else", "switch", "loop", "while", "do", "until", "for", "in", "break", "continue",
    "return", "throw", "try", "catch", "true", "false",
];

/// On a dark ground, and on a light one.
type Ink = (u32, u32);
const PLAIN: Ink = (0xd5d8dd, 0x23262b);
const COMMENT: Ink = (0x7f8894, 0x6a737d);
const STRING: Ink = (0xa5d08a, 0x2a7034);
const NUMBER: Ink = (0xf0b070, 0xa04e00);
const KEYWORD: Ink = (0xd49bea, 0x8232b0);
const CALL: Ink = (0x7fb8f5, 0x1558b0);

/// The length and the ink of the token that the text starts with.
fn token(text: &str, first: char) -> (usize, Ink) {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    match first {
        '/' if text.starts_with("//") => (text.find('\n').unwrap_or(text.len()), COMMENT),
        '/' if text.starts_with("/*") => (text[2..].find("*/").map_or(text.len(), |end| end + 4), COMMENT),
        '"' | '`' | '\'' => {
            let mut escaped = false;
            let end = text[1..].find(|c: char| {
                let closes = (c == first && !escaped) || (c == '\n' && first != '`');
                escaped = c == '\\' && !escaped;
                closes
            });
            (end.map_or(text.len(), |end| end + 2), STRING)
        }
        _ if is_word(first) => {
            let (word, rest) = text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()));
            let ink = match word {
                _ if first.is_ascii_digit() => NUMBER,
                _ if KEYWORDS.contains(&word) => KEYWORD,
                _ if rest.starts_with('(') => CALL,
                _ => PLAIN,
            };
            (word.len(), ink)
        }
        _ => (first.len_utf8(), PLAIN),
    }
}

pub fn highlight(style: &Style, mut text: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    let font = TextStyle::Monospace.resolve(style);
    job.append("", 0.0, TextFormat::simple(font.clone(), style.visuals.text_color()));
    while let Some(first) = text.chars().next() {
        let (length, (on_dark, on_light)) = token(text, first);
        job.append(
            &text[..length],
            0.0,
            TextFormat::simple(
                font.clone(),
                color32(Color::hex(if style.visuals.dark_mode { on_dark } else { on_light })),
            ),
        );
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
