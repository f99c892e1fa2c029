//! The text of a message, with the settings that it names kept as data.

use std::cell::RefCell;
use std::fmt::{self, Display, Write};

use super::setting::{Cure, Setting, Value};

/// Who reads a message, which decides what a setting is called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Audience {
    Terminal,
    Window,
}

/// It has no `Display`, so that `format!` cannot flatten it by mistake. Build one with [`phrase!`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Phrase(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Piece {
    Text(String),
    Cure(Cure),
    Either { terminal: Phrase, window: Phrase },
}

/// As `format!`, but each `{}` takes a setting, a cure or another phrase, and keeps it as data.
///
/// `phrase!("no library has {header}; add its folder with {}", Setting::Libraries.placeholder("DIR"))`
macro_rules! phrase {
    ($text:literal $(, $piece:expr)* $(,)?) => {{
        let draft = $crate::notice::Phrase::draft();
        draft.write(format_args!($text $(, draft.slot($piece))*));
        draft.take()
    }};
}
pub(crate) use phrase;

impl Phrase {
    /// For what the terminal and the window must say in different words.
    pub fn either(terminal: impl Into<Phrase>, window: impl Into<Phrase>) -> Phrase {
        Phrase(vec![Piece::Either { terminal: terminal.into(), window: window.into() }])
    }

    pub fn push(&mut self, more: impl Into<Phrase>) {
        for piece in more.into().0 {
            match (self.0.last_mut(), piece) {
                (Some(Piece::Text(text)), Piece::Text(next)) => text.push_str(&next),
                (_, piece) => self.0.push(piece),
            }
        }
    }

    /// The settings that it names, in either wording.
    pub fn cures(&self) -> impl Iterator<Item = &Cure> {
        let mut cures: Vec<&Cure> = Vec::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(_) => {}
                Piece::Cure(cure) => cures.push(cure),
                Piece::Either { terminal, window } => cures.extend(terminal.cures().chain(window.cures())),
            }
        }
        cures.into_iter()
    }

    pub fn words(&self, audience: Audience) -> String {
        let mut words = String::new();
        self.append_to(&mut words, audience);
        words
    }

    fn append_to(&self, words: &mut String, audience: Audience) {
        for piece in &self.0 {
            match (piece, audience) {
                (Piece::Text(text), _) => words.push_str(text),
                (Piece::Cure(cure), Audience::Terminal) => words.push_str(&cure.as_flag()),
                (Piece::Cure(cure), Audience::Window) => {
                    let starts_sentence = words.ends_with(". ");
                    words.push_str(if starts_sentence { "The " } else { "the " });
                    words.push_str(&cure.as_field());
                }
                (Piece::Either { terminal, .. }, Audience::Terminal) => terminal.append_to(words, audience),
                (Piece::Either { window, .. }, Audience::Window) => window.append_to(words, audience),
            }
        }
    }

    /// For [`phrase!`] alone.
    pub fn draft() -> Draft {
        Draft::default()
    }
}

impl<T: Display> From<T> for Phrase {
    fn from(text: T) -> Phrase {
        let text = text.to_string();
        if text.is_empty() { Phrase::default() } else { Phrase(vec![Piece::Text(text)]) }
    }
}

impl From<&Phrase> for Phrase {
    fn from(phrase: &Phrase) -> Phrase {
        phrase.clone()
    }
}

impl From<Cure> for Phrase {
    fn from(cure: Cure) -> Phrase {
        Phrase(vec![Piece::Cure(cure)])
    }
}

impl From<Setting> for Phrase {
    fn from(setting: Setting) -> Phrase {
        Cure { setting, value: Value::Unsaid }.into()
    }
}

/// A phrase that is being formatted. Text and slots both add to it, in the order in which the formatter meets them.
#[derive(Default)]
pub struct Draft(RefCell<Phrase>);

impl Draft {
    pub fn slot(&self, piece: impl Into<Phrase>) -> impl Display {
        let piece = piece.into();
        fmt::from_fn(move |_| {
            self.0.borrow_mut().push(&piece);
            Ok(())
        })
    }

    pub fn write(mut self: &Self, text: fmt::Arguments<'_>) {
        // Neither the text nor a slot can fail.
        let _ = self.write_fmt(text);
    }

    pub fn take(&self) -> Phrase {
        self.0.take()
    }
}

impl Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().push(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_is_a_flag_in_the_terminal_and_a_field_in_the_window() {
        let channels = Setting::Channels.each(["STB=Channel 2", "CLK=D1"]);
        let quote = if cfg!(windows) { '"' } else { '\'' };
        for (phrase, terminal, window) in [
            (
                phrase!("Use {}.", Setting::Pins.to("STB=4,CLK=6")),
                "Use --pins STB=4,CLK=6.",
                "Use the host setting Pins: STB=4,CLK=6.",
            ),
            (
                phrase!("add its folder with {}.", Setting::Libraries.placeholder("DIR")),
                "add its folder with --lib DIR.",
                "add its folder with the host setting Libraries.",
            ),
            (
                phrase!("  {}", channels),
                &format!("  --map {quote}STB=Channel 2{quote} --map CLK=D1"),
                "  the host setting Channels: STB=Channel 2, CLK=D1",
            ),
            (phrase!("found: {}", Setting::Pins.to("STB=4").without_label()), "found: --pins STB=4", "found: STB=4"),
            (
                phrase!("It ran. {} chooses another", Setting::Clock),
                "It ran. --mcu-hz chooses another",
                "It ran. The host setting Clock chooses another",
            ),
        ] {
            assert_eq!(phrase.words(Audience::Terminal), terminal);
            assert_eq!(phrase.words(Audience::Window), window);
            assert_eq!(phrase.cures().count(), 1);
        }
    }

    #[test]
    fn the_users_own_text_is_never_taken_for_a_setting() {
        for text in ["   12 | x = --map; --pins", "my--lib/--board.h --mapped", "the host setting Pins {}"] {
            let phrase = phrase!("{text}");
            assert_eq!(phrase.words(Audience::Window), text);
            assert_eq!(phrase.cures().count(), 0);
        }
    }
}
