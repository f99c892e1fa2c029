//! Chooses the library that an include means, as Arduino does.

use std::path::Path;

use super::files::real;
use super::libraries::{Library, Origin};
use super::survey::{Addition, Finder, Spelling};

/// Which wins where one of the user's libraries has a header that a shim has too.
#[derive(Clone, Copy, PartialEq)]
pub enum Preference {
    /// Unless it is in the sketchbook, which a board's own libraries beat.
    Own,
    Shims,
}

/// The libraries at hand, and those chosen so far.
pub struct Shelf<'a> {
    libraries: &'a [Library],
    architecture: &'a str,
    preference: Preference,
    pub chosen: Vec<&'a Library>,
    /// For each chosen library that had a rival, a remark.
    pub contests: Vec<(&'a Library, String)>,
    pub has_passed_over_shim: bool,
}

impl<'a> Shelf<'a> {
    pub fn new(libraries: &'a [Library], architecture: &'a str, preference: Preference) -> Shelf<'a> {
        let (chosen, contests) = Default::default();
        Shelf { libraries, architecture, preference, chosen, contests, has_passed_over_shim: false }
    }

    /// The chosen ones and then the rest of `--lib`, since an include may be a macro that only the compiler sees.
    pub fn at_hand(&self) -> Vec<&'a Library> {
        let is_rival = |library: &Library| self.chosen.iter().any(|chosen| chosen.name() == library.name());
        let spare = self.libraries.iter().filter(|library| library.origin == Origin::Given && !is_rival(library));
        self.chosen.iter().copied().chain(spare).collect()
    }
}

impl Finder for Shelf<'_> {
    fn find(&mut self, name: &str, spelling: Spelling, _: &Path) -> Option<Addition> {
        let is_shim = |library: &Library| library.origin == Origin::BuiltIn;
        let mut offers: Vec<&Library> =
            self.libraries.iter().filter(|library| library.offers(name, spelling)).collect();
        offers.retain(|library| !is_shim(library) || library.suits(self.architecture));
        offers.sort_by_key(|library| {
            (!library.is_singled_out, !library.suits(self.architecture), library.name_rank(name), library.origin)
        });
        let may_beat_shim =
            |library: &&&Library| self.preference == Preference::Own && library.origin < Origin::BuiltIn;
        let shim = offers.iter().find(|library| is_shim(library));
        let best = *if shim.is_some() { offers.iter().find(may_beat_shim).or(shim) } else { offers.first() }?;
        self.has_passed_over_shim |= shim.is_some() && !is_shim(best);

        let is_rival = |other: &&&Library| !is_shim(other) && real(&other.root) != real(&best.root);
        if let Some(rival) = offers.iter().find(is_rival).map(|rival| rival.root.display()) {
            let remark = match self.preference {
                _ if !is_shim(best) => {
                    Some(format!("{name} is taken from {}, not {rival}; --lib DIR chooses", best.root.display()))
                }
                Preference::Shims => Some(format!("{name} is vpanel's stand-in, since {rival} does not build here")),
                Preference::Own => None,
            };
            self.contests.extend(remark.map(|remark| (best, format!("note: {remark}"))));
        }
        self.chosen.push(best);
        Some(Addition { folders: best.include_folders(), sources: best.sources() })
    }
}
