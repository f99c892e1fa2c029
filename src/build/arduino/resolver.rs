//! Chooses the library that an include means, as Arduino does.

use std::path::Path;

use crate::build::built::Architecture;
use crate::build::files::real_path;
use crate::build::project::includes::{FoundHeader, HeaderFinder, Spelling};
use crate::build::project::libraries::{Library, Origin};
use crate::notice::{Notice, Setting, phrase};

/// Which wins where one of the user's libraries has a header that a shim has too.
#[derive(Clone, Copy, PartialEq)]
pub enum Preference {
    /// The user's, unless it is in the sketchbook, which a board's own libraries beat.
    Own,
    Shims,
}

/// A header that more than one library has.
pub struct Conflict<'a> {
    pub chosen: &'a Library,
    pub note: Notice,
}

/// The libraries at hand, and those chosen so far.
pub struct LibraryResolver<'a> {
    libraries: &'a [Library],
    architecture: Architecture,
    preference: Preference,
    pub chosen: Vec<&'a Library>,
    pub conflicts: Vec<Conflict<'a>>,
    pub has_passed_over_shim: bool,
}

impl<'a> LibraryResolver<'a> {
    pub fn new(libraries: &'a [Library], architecture: Architecture, preference: Preference) -> LibraryResolver<'a> {
        LibraryResolver {
            libraries,
            architecture,
            preference,
            chosen: Vec::new(),
            conflicts: Vec::new(),
            has_passed_over_shim: false,
        }
    }

    /// The rest of the libraries that the user gave. An include may be a macro, which only the compiler sees.
    pub fn spare(&self) -> Vec<&'a Library> {
        let is_name_taken = |library: &Library| self.chosen.iter().any(|chosen| chosen.name() == library.name());
        self.libraries.iter().filter(|library| library.origin == Origin::Given && !is_name_taken(library)).collect()
    }

    pub fn chosen_and_spare(&self) -> Vec<&'a Library> {
        self.chosen.iter().copied().chain(self.spare()).collect()
    }

    /// The libraries that have a header, the best first.
    fn candidates(&self, header: &str, spelling: Spelling) -> Vec<&'a Library> {
        let suits = |library: &Library| library.suits(self.architecture);
        let mut candidates: Vec<&Library> =
            self.libraries.iter().filter(|library| library.offers(header, spelling)).collect();
        candidates.retain(|library| !library.is_shim() || suits(library));
        candidates.sort_by_key(|library| {
            (!library.is_singled_out, !suits(library), library.name_rank(header), library.origin)
        });
        candidates
    }

    fn conflict_note(&self, header: &str, chosen: &Library, other: &Library) -> Option<Notice> {
        let other = other.root.display();
        if !chosen.is_shim() {
            let chosen = chosen.root.display();
            let cure = Setting::Libraries.placeholder("DIR");
            Some(Notice::note(phrase!("{header} is taken from {chosen}, not {other}; {} chooses", cure)))
        } else if self.preference == Preference::Shims {
            Some(Notice::note(format!("{header} is vpanel's stand-in, since {other} does not build here")))
        } else {
            None
        }
    }
}

impl HeaderFinder for LibraryResolver<'_> {
    fn find(&mut self, header: &str, spelling: Spelling, _: &Path) -> Option<FoundHeader> {
        let candidates = self.candidates(header, spelling);
        let shim = candidates.iter().copied().find(|library| library.is_shim());
        let own = candidates.iter().copied().find(|library| library.origin < Origin::BuiltIn);
        let best = match (shim, own) {
            (None, _) => *candidates.first()?,
            (Some(_), Some(own)) if self.preference == Preference::Own => {
                self.has_passed_over_shim = true;
                own
            }
            (Some(shim), _) => shim,
        };
        let other = candidates.iter().find(|other| !other.is_shim() && real_path(&other.root) != real_path(&best.root));
        if let Some(note) = other.and_then(|other| self.conflict_note(header, best, other)) {
            self.conflicts.push(Conflict { chosen: best, note });
        }
        self.chosen.push(best);
        Some(FoundHeader { folders: best.include_folders(), sources: best.sources() })
    }
}
