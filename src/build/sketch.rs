//! A sketch, with all the libraries that it could mean.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::family::{FAMILIES, Family, PLAIN};
use super::files::real;
use super::libraries::{self, Library, Origin};
use super::project::Project;
use super::shelf::{Preference, Shelf};
use super::shims;
use super::survey::{Spelling, Survey};
use super::text::Text;
use crate::error::Result;
use crate::source::Source;

pub struct Sketch<'a> {
    pub project: &'a Project<'a>,
    pub tabs: Vec<Source>,
    pub sources: Vec<PathBuf>,
    shims: PathBuf,
    libraries: Vec<Library>,
}

impl<'a> Sketch<'a> {
    pub fn open(project: &'a Project<'a>) -> Result<Sketch<'a>> {
        let shims = shims::unpack()?;
        let mut libraries = libraries::given(&project.options.libraries)?;
        libraries.extend(project.platformio.iter().flat_map(|ini| ini.libraries()));
        libraries.extend(libraries::around(project.folder()));
        libraries.extend(Library::all_below(&shims.join("arduino").join("libraries"), Origin::BuiltIn, 0));
        libraries.extend(libraries::in_sketchbook());
        Ok(Sketch { project, tabs: project.tabs()?, sources: project.sources(), shims, libraries })
    }

    pub fn core(&self) -> PathBuf {
        self.shims.join("arduino").join("core")
    }

    /// The include path of the native core itself.
    pub fn core_folders(&self) -> Vec<PathBuf> {
        vec![self.core(), self.shims.join("generated")]
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.tabs.iter().filter_map(|tab| tab.path.clone()).chain(self.sources.clone()).collect()
    }

    /// Follows its includes, and chooses its libraries.
    pub fn survey(&self, architecture: &'a str, preference: Preference) -> (Survey, Shelf<'_>) {
        let mut survey = Survey::new([self.core_folders(), self.project.include_folders()].concat(), &self.shims);
        let mut shelf = Shelf::new(&self.libraries, architecture, preference);
        survey.follow(&self.files(), &mut shelf);
        (survey, shelf)
    }

    /// The words of its own files, without its libraries'.
    pub fn own_words(&self, survey: &Survey) -> HashSet<String> {
        let folders: Vec<PathBuf> = self.project.include_folders().iter().map(|folder| real(folder)).collect();
        words_of(survey.files.iter().filter(|file| folders.iter().any(|folder| file.starts_with(folder))))
    }

    /// The families that its words and its libraries' suggest.
    pub fn suggested_families(&self) -> Vec<&'static Family> {
        let (survey, shims) = (self.survey(PLAIN.architecture, Preference::Own).0, real(&self.shims));
        let words = words_of(survey.files.iter().filter(|file| !file.starts_with(&shims)));
        FAMILIES.iter().filter(|family| family.is_suggested_by(&words)).collect()
    }

    /// The families whose boards come with a header that others lack.
    pub fn families_with(&self, header: &str) -> Vec<&'static Family> {
        let is_offer = |library: &&Library| {
            library.origin == Origin::BuiltIn
                && !Path::new(header).has_root()
                && library.offers(header, Spelling::Loose)
        };
        let architectures: Vec<&String> =
            self.libraries.iter().filter(is_offer).flat_map(|library| &library.architectures).collect();
        FAMILIES.iter().filter(|family| architectures.iter().any(|name| *name == family.architecture)).collect()
    }
}

fn words_of<'a>(files: impl Iterator<Item = &'a PathBuf>) -> HashSet<String> {
    files.flat_map(|file| Text::read(file).words().collect::<Vec<_>>()).collect()
}
