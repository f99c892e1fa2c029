//! What a new panel is made from, and the making of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::chips::Model;
use crate::design::edit::syntax::{self, pair};
use crate::design::edit::{self, Edit};
use crate::design::import::{self, Flag, Imported, Options};
use crate::design::starter;
use crate::error::{Error, Result};
use crate::notice::Audience;
use crate::panel::{BUILT_IN, Panel};
use crate::source::{Source, extension};

const NAME: &str = "new.ron";
const PICK_SHAPES: &str = "Pick its shapes with the Artwork tool, and say what they are.";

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
    /// For an empty board, in place of the model.
    pub is_chipless: bool,
    pub table: Option<PathBuf>,
    pub artwork: Option<PathBuf>,
    /// For artwork without a table: the user will say what its shapes are.
    pub leaves_shapes: bool,
    pub width_mm: Option<f32>,
    /// What is typed for each of [`Flag::GUESSES`]. An empty one is not given.
    pub guesses: [String; Flag::GUESSES.len()],
}

pub struct Made {
    pub panel: Arc<Panel>,
    pub script: Option<&'static str>,
    /// To be printed when it has been created.
    pub summary: String,
    /// Set where the guesses have an effect.
    pub imported: Option<Imported>,
}

impl Made {
    fn plain(text: &str, summary: String) -> Result<Made> {
        Ok(Made { panel: Arc::new(Panel::parse(Source::new(NAME, text))?), script: None, summary, imported: None })
    }

    /// Whether its outputs were made up, since the artwork carried no wiring.
    pub fn has_made_up_wiring(&self) -> bool {
        self.imported.as_ref().is_some_and(|imported| imported.is_made_up)
    }
}

impl Recipe {
    pub fn model(&self) -> &'static Model {
        Model::all().nth(self.model).unwrap_or(Model::any())
    }

    pub fn make(&self) -> Result<Made> {
        match (self.origin, &self.table, &self.artwork) {
            (Origin::Chip, ..) if self.is_chipless => {
                let summary = "An empty board whose parts go on the host's own pins, or on 74HC595s.";
                Made::plain(&starter::blank(None), summary.to_owned())
            }
            (Origin::Chip, ..) => {
                let model = self.model();
                let aliases: String = model.aliases.iter().map(|alias| format!(", or {alias}")).collect();
                let summary = format!("An empty board with {}{aliases}.\n{}", model.with_article(), model.summary());
                Made::plain(&starter::blank(Some(model)), summary)
            }
            (Origin::BuiltIn, ..) => {
                let built_in = &BUILT_IN[self.built_in];
                let panel = Panel::open(built_in.name.as_ref())?;
                let summary = panel.about.clone();
                Ok(Made { panel: Arc::new(panel), script: Some(built_in.script), summary, imported: None })
            }
            (Origin::Files, Some(table), artwork) => self.import(table, artwork.clone()),
            (Origin::Files, None, Some(artwork)) => self.make_on_artwork(artwork),
            (Origin::Files, None, None) => Err(Error::new("choose a table, artwork or both, or drop them here")),
        }
    }

    /// Without a table. Artwork that cannot be imported as it is becomes the face of an empty panel.
    fn make_on_artwork(&self, artwork: &Path) -> Result<Made> {
        let summary = if extension(artwork) != "svg" {
            "The photo is the face. Put digits, lamps and keys over it with Lay out.".to_owned()
        } else if self.leaves_shapes {
            PICK_SHAPES.to_owned()
        } else {
            match self.import(artwork, None) {
                Err(error) if self.guesses.iter().all(String::is_empty) => {
                    format!("Nothing is bound: {}\n{PICK_SHAPES}", error.reason().words(Audience::Window))
                }
                made => return made,
            }
        };
        Made::plain(&starter::on_artwork(self.model(), artwork, self.width_mm)?, summary)
    }

    fn import(&self, path: &Path, artwork: Option<PathBuf>) -> Result<Made> {
        let mut options = Options { artwork, ..Options::default() };
        for (flag, typed) in Flag::GUESSES.into_iter().zip(&self.guesses) {
            if !typed.trim().is_empty() {
                options.set(flag, typed).map_err(Error::new)?;
            }
        }
        let imported = import::panel(path, self.model(), &options)?;
        let mut panel = Panel::parse(Source::new(NAME, &imported.text))?;
        if let Some(width) = self.width_mm
            && panel.face.artwork.is_some()
        {
            let size = pair(width, width * panel.face.size.height / panel.face.size.width);
            panel = edit::apply(&panel, &Edit::Set(syntax::Path::default().key("size"), Some(size)))?.panel;
        }
        // The form is closed by the time this is printed, so it names flags and not controls.
        let mut lines = vec![imported.summary.as_table().words(Audience::Terminal)];
        lines.extend(imported.warnings.iter().map(|warning| warning.words(Audience::Terminal)));
        Ok(Made { panel: Arc::new(panel), script: None, summary: lines.join("\n"), imported: Some(imported) })
    }
}
