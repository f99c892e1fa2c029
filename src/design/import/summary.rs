//! What an import assumed, topic by topic.

use std::path::PathBuf;

use crate::notice::{Phrase, phrase};

const TOPIC_WIDTH: usize = 13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    /// Something that may be a slip.
    Check,
    Table,
    KeyTable,
    Encoding,
    Pins,
    Commons,
    Wiring,
    MadeUpWiring,
    TooMany,
    Letters,
    Lettering,
    Digits,
    Points,
    PointNames,
    Colons,
    BarGraphs,
    Icons,
    Keys,
    Artwork,
    Unmatched,
    Look,
    PassedOver,
}

impl Topic {
    pub fn word(self) -> &'static str {
        match self {
            Topic::Check => "CHECK",
            Topic::Table => "table",
            Topic::KeyTable => "key table",
            Topic::Encoding => "encoding",
            Topic::Pins => "pins",
            Topic::Commons => "commons",
            Topic::Wiring | Topic::MadeUpWiring => "wiring",
            Topic::TooMany => "too many",
            Topic::Letters => "letters",
            Topic::Lettering => "lettering",
            Topic::Digits => "digits",
            Topic::Points => "points",
            Topic::PointNames => "point names",
            Topic::Colons => "colons",
            Topic::BarGraphs => "bar graphs",
            Topic::Icons => "icons",
            Topic::Keys => "keys",
            Topic::Artwork => "artwork",
            Topic::Unmatched => "unmatched",
            Topic::Look => "look",
            Topic::PassedOver => "passed over",
        }
    }

    /// Whether the panel may be wrong unless the user looks into it.
    pub fn is_urgent(self) -> bool {
        matches!(self, Topic::Check | Topic::MadeUpWiring)
    }
}

pub struct Line {
    pub topic: Topic,
    pub text: Phrase,
}

pub struct Summary {
    pub(super) path: PathBuf,
    pub(super) lines: Vec<Line>,
}

impl Summary {
    /// Each line with its heading, which is empty where the topic goes on.
    pub fn rows(&self) -> impl Iterator<Item = (&'static str, &Line)> {
        self.lines.iter().enumerate().map(|(index, line)| {
            let goes_on = index > 0 && self.lines[index - 1].topic == line.topic;
            (if goes_on { "" } else { line.topic.word() }, line)
        })
    }

    /// In two columns, under the file's name.
    pub fn as_table(&self) -> Phrase {
        let mut table = phrase!("{} was read so:", self.path.display());
        for (heading, line) in self.rows() {
            table.push(phrase!("\n  {heading:TOPIC_WIDTH$}{}", &line.text));
        }
        table
    }
}
