//! What a notice is about.

use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Nowhere,
    /// A file as a whole, by the name that messages give it.
    File(String),
    Text(Box<Quote>),
    /// A chip, by its id.
    Chip(String),
}

/// A stretch of one line of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quote {
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In bytes.
    pub span: Range<usize>,
    /// The line with the stretch underlined. It is kept in place of the text, which may have megabytes.
    excerpt: String,
}

impl Place {
    pub fn file(path: &Path) -> Place {
        Place::File(path.display().to_string())
    }

    /// The span is cut at the end of its first line.
    pub fn in_text(file: &str, text: &str, span: Range<usize>) -> Place {
        let start = text.floor_char_boundary(span.start);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end));
        let snippet = Snippet::source(text).path(file).annotation(AnnotationKind::Primary.span(start..end));
        let titled = Renderer::plain().render(&[Level::ERROR.primary_title("").element(snippet)]);
        let excerpt = titled.split_once('\n').map_or("", |(_title, excerpt)| excerpt).to_owned();
        // The end of a text counts as its last line, as the excerpt shows it.
        let before = if start == text.len() { text.strip_suffix('\n').unwrap_or(text) } else { &text[..start] };
        let line = before.matches('\n').count() + 1;
        Place::Text(Box::new(Quote { file: file.to_owned(), line, span: start..end, excerpt }))
    }

    pub fn chip(&self) -> Option<&str> {
        match self {
            Place::Chip(id) => Some(id),
            _ => None,
        }
    }

    pub fn quote(&self) -> Option<&Quote> {
        match self {
            Place::Text(quote) => Some(quote),
            _ => None,
        }
    }
}

impl Quote {
    /// The excerpt under a heading such as `error: no such chip`.
    pub(super) fn under(&self, level: &str, message: &str) -> String {
        let title = Level::ERROR.with_name(level).primary_title(message);
        format!("{}\n{}", Renderer::plain().render(&[Group::with_title(title)]), self.excerpt)
    }
}
