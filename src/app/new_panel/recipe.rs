//! What a new panel is made from, and the making of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Parser;

use crate::chips::Model;
use crate::design::edit::syntax::{self, pair};
use crate::design::edit::{self, Edit};
use crate::design::{import, starter};
use crate::error::{Error, Result};
use crate::panel::{BUILT_IN, Panel};
use crate::source::{Source, extension};

/// The flags of `import`, each with its control's label and its hint. One that has no hint takes no value.
pub const GUESSES: [(&str, &str, &str); 10] = [
    ("--first-seg", "First SEG", "The chip's lowest"),
    ("--first-com", "First common", "The chip's lowest"),
    ("--reverse-pins", "Reverse the pins", ""),
    ("--reverse-commons", "Reverse the commons", ""),
    ("--reverse-digits", "Reverse the digits", ""),
    ("--map", "Pin map", "5=SEG9, COM1=COM3"),
    ("--rename", "Rename", "P1=2DP, NC="),
    ("--lettering", "Lettering", "A,B,C,…"),
    ("--table", "Which table", "The largest; or 1, 2, …"),
    ("--encoding", "Encoding", "Detected; or gbk, …"),
];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Origin {
    #[default]
    Chip,
    BuiltIn,
    Files,
}

#[derive(Clone, Default, PartialEq)]
pub struct Recipe {
    pub origin: Origin,
    /// Among [`Model::all`] and [`BUILT_IN`].
    pub model: usize,
    pub built_in: usize,
    pub table: Option<PathBuf>,
    pub artwork: Option<PathBuf>,
    /// For artwork without a table: the user will say what its shapes are.
    pub leaves_shapes: bool,
    pub width_mm: Option<f32>,
    /// As [`GUESSES`] has them. An empty one is not given.
    pub guesses: [String; GUESSES.len()],
}

pub struct Made {
    pub panel: Arc<Panel>,
    pub script: Option<&'static str>,
    pub summary: String,
    /// So the guesses have an effect.
    pub is_imported: bool,
}

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Words {
    #[command(flatten)]
    options: import::Options,
}

pub fn is_artwork(path: &Path) -> bool {
    ["svg", "png", "jpg", "jpeg"].contains(&extension(path).as_str())
}

/// Whether `import` finds a table in it, for some chip.
pub fn model_for(table: &Path) -> Option<usize> {
    Model::all().position(|model| import::panel(table, model, &Default::default()).is_ok())
}

/// Where a text names a flag, it names its control.
pub fn reworded(text: &str) -> String {
    let labels =
        GUESSES.into_iter().map(|(flag, label, _)| (flag, label)).chain([("--artwork", "Artwork"), ("--chip", "Chip")]);
    let reword = |line: &str| {
        labels.clone().fold(line.to_owned(), |line, (flag, label)| line.replace(flag, &format!("“{label}”")))
    };
    text.lines()
        .map(|line| if line.contains(" | ") { line.to_owned() } else { reword(line) })
        .collect::<Vec<_>>()
        .join("\n")
}

impl Recipe {
    pub fn model(&self) -> &'static Model {
        Model::all().nth(self.model).unwrap_or(Model::any())
    }

    pub fn make(&self) -> Result<Made> {
        let model = self.model();
        let plain = |text: String, summary: String| {
            Ok(Made {
                panel: Arc::new(Panel::parse(Source::new("new.ron", &text))?),
                script: None,
                summary,
                is_imported: false,
            })
        };
        match (self.origin, &self.table, &self.artwork) {
            (Origin::Chip, ..) => {
                let aliases: String = model.aliases.iter().map(|alias| format!(", or {alias}")).collect();
                plain(
                    starter::blank(model),
                    format!("An empty board with {}{aliases}.\n{}", model.with_article(), model.summary()),
                )
            }
            (Origin::BuiltIn, ..) => {
                let panel = Panel::open(BUILT_IN[self.built_in].name.as_ref())?;
                let (summary, script) = (panel.about.clone(), Some(BUILT_IN[self.built_in].script));
                Ok(Made { panel: Arc::new(panel), script, summary, is_imported: false })
            }
            (_, Some(table), artwork) => self.import(table, artwork.clone(), model),
            (_, None, Some(artwork)) => {
                let next = "Pick its shapes with the Artwork tool, and say what they are.";
                let summary = match extension(artwork) == "svg" {
                    true if self.leaves_shapes => next.to_owned(),
                    true => match self.import(artwork, None, model) {
                        Err(error) if self.guesses.iter().all(String::is_empty) => {
                            format!("Nothing is bound: {}\n{next}", error.to_string().trim_start_matches("error: "))
                        }
                        made => return made,
                    },
                    false => "The photo is the face. Put digits, lamps and keys over it with Lay out.".to_owned(),
                };
                plain(starter::on_artwork(model, artwork, self.width_mm)?, summary)
            }
            (_, None, None) => Err(Error::new("choose a table, artwork or both, or drop them here")),
        }
    }

    fn import(&self, path: &Path, artwork: Option<PathBuf>, model: &'static Model) -> Result<Made> {
        let words = GUESSES.iter().zip(&self.guesses).filter(|(_, value)| !value.trim().is_empty());
        let words = words.flat_map(|((flag, _, hint), value)| match *flag {
            _ if hint.is_empty() => vec![(*flag).to_owned()],
            "--rename" => value.split(',').map(|pair| format!("{flag}={pair}")).collect(),
            _ => vec![format!("{flag}={}", value.trim())],
        });
        let first_line = |error: clap::Error| {
            Error::new(error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
        };
        let options = import::Options { artwork, ..Words::try_parse_from(words).map_err(first_line)?.options };
        let imported = import::panel(path, model, &options)?;
        let mut panel = Panel::parse(Source::new("new.ron", &imported.text))?;
        if let Some(width) = self.width_mm.filter(|_| panel.face.artwork.is_some()) {
            let size = pair(width, width * panel.face.size.height / panel.face.size.width);
            panel = edit::apply(&panel, &Edit::Set(syntax::Path::default().key("size"), Some(size)))?.panel;
        }
        Ok(Made { panel: Arc::new(panel), script: None, summary: imported.remarks.join("\n"), is_imported: true })
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_flag_of_import_has_a_control() {
        for flag in super::Words::command().get_arguments().filter_map(clap::Arg::get_long) {
            assert!(!super::reworded(&format!("--{flag}")).contains("--"), "{flag}");
        }
    }
}
