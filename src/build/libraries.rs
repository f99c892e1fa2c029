//! Arduino libraries: what they hold, and where they are.

use std::fs;
use std::path::{Path, PathBuf};

use super::files::{DEEPEST_FOLDER, entries, files_in, is_assembly, is_header, is_source, name_of, real};
use super::survey::Spelling;
use crate::error::{Error, Result};

/// How far above a sketch its library or its sketchbook may be.
const MOST_CLIMBS: usize = 5;

/// Among libraries that fit an include equally well, the first of these wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// By `--lib`.
    Given,
    /// It holds the sketch, as an example.
    Enclosing,
    Project,
    /// One of the shims.
    BuiltIn,
    Sketchbook,
}

#[derive(Clone, Debug)]
pub struct Library {
    pub root: PathBuf,
    /// The root, or its `src`.
    pub headers: PathBuf,
    pub origin: Origin,
    /// It was singled out, and not just found in a folder of libraries.
    pub is_singled_out: bool,
    /// Empty if it suits all.
    pub architectures: Vec<String>,
}

impl Library {
    fn at(root: &Path, origin: Origin) -> Option<Library> {
        let has_headers = |folder: &PathBuf| entries(folder).iter().any(|path| is_header(path));
        let has_source_folder =
            ["library.properties", "library.json", "include"].iter().any(|name| root.join(name).exists());
        let source = Some(root.join("src")).filter(|src| has_headers(src) || (has_source_folder && src.is_dir()));
        let headers = source.or_else(|| Some(root.to_owned()).filter(has_headers))?;
        let properties =
            String::from_utf8_lossy(&fs::read(root.join("library.properties")).unwrap_or_default()).into_owned();
        let listed = properties.lines().find_map(|line| line.strip_prefix("architectures")?.trim().strip_prefix('='));
        let architectures = listed.filter(|list| !list.contains('*')).into_iter().flat_map(|list| list.split(','));
        let architectures = architectures.map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect();
        Some(Library { root: root.to_owned(), headers, origin, is_singled_out: false, architectures })
    }

    /// The library in a folder, or else those below it.
    pub fn all_in(folder: &Path, origin: Origin, depth: usize) -> Vec<Library> {
        match Library::at(folder, origin) {
            Some(library) => vec![library],
            None if depth == 0 => Vec::new(),
            None => Library::all_below(folder, origin, depth - 1),
        }
    }

    pub fn all_below(folder: &Path, origin: Origin, depth: usize) -> Vec<Library> {
        let below = entries(folder).into_iter().filter(|path| path.is_dir() && !is_examples(path));
        below.flat_map(|path| Library::all_in(&path, origin, depth)).collect()
    }

    pub fn name(&self) -> String {
        name_of(&real(&self.root))
    }

    pub fn is_nested(&self) -> bool {
        self.headers != self.root
    }

    pub fn include_folders(&self) -> Vec<PathBuf> {
        let folders = [self.headers.clone(), self.headers.join("utility"), self.root.join("include")];
        folders.into_iter().filter(|folder| folder.is_dir()).collect()
    }

    /// With those in assembly language.
    pub fn sources(&self) -> Vec<PathBuf> {
        let depth = if self.is_nested() { DEEPEST_FOLDER } else { 1 };
        let files = files_in(&self.headers, depth, |folder| self.is_nested() || folder.ends_with("utility"));
        files.into_iter().filter(|file| is_source(file) || is_assembly(file)).collect()
    }

    /// Whether a file, by its real name, is one of its headers.
    pub fn has_header(&self, file: &Path) -> bool {
        let is_inside = |folder: &PathBuf| {
            file.strip_prefix(real(folder)).is_ok_and(|rest| !rest.iter().any(|part| is_examples(part.as_ref())))
        };
        is_header(file) && self.include_folders().iter().any(is_inside)
    }

    pub fn offers(&self, name: &str, spelling: Spelling) -> bool {
        [self.headers.clone(), self.root.join("include")].iter().any(|folder| spelling.find(folder, name).is_some())
    }

    pub fn suits(&self, architecture: &str) -> bool {
        self.architectures.is_empty() || self.architectures.iter().any(|listed| listed == architecture)
    }

    /// As Arduino ranks a folder's name against a header's. The lowest is best.
    pub fn name_rank(&self, header: &str) -> usize {
        let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "_");
        let (folder, stem) =
            (plain(&self.name()), plain(&Path::new(header).file_stem().unwrap_or_default().to_string_lossy()));
        let is_download = ["_master", "_main"].iter().any(|branch| folder.strip_suffix(branch) == Some(&stem));
        let fits =
            [folder == stem, is_download, folder.starts_with(&stem), folder.ends_with(&stem), folder.contains(&stem)];
        fits.iter().position(|&fits| fits).unwrap_or(fits.len())
    }
}

fn is_examples(folder: &Path) -> bool {
    name_of(folder).to_lowercase().starts_with("example")
}

/// What `--lib` names.
pub fn given(folders: &[PathBuf]) -> Result<Vec<Library>> {
    let mut libraries = Vec::new();
    for folder in folders {
        if !folder.exists() {
            return Err(Error::in_file(folder, "--lib: there is no such folder"));
        }
        let found = Library::all_in(folder, Origin::Given, 2);
        if found.is_empty() {
            let cause = "--lib expects an Arduino library: a folder with headers in it or in its `src`";
            return Err(Error::in_file(folder, cause));
        }
        libraries
            .extend(found.into_iter().map(|library| Library { is_singled_out: library.root == *folder, ..library }));
    }
    Ok(libraries)
}

/// The library that a sketch is an example of, and the folders of libraries around it.
pub fn around(sketch_folder: &Path) -> Vec<Library> {
    let mut libraries = Vec::new();
    let sketch_folder = real(sketch_folder);
    let folders: Vec<&Path> = sketch_folder.ancestors().take(MOST_CLIMBS + 1).collect();
    for (climbs, folder) in folders.iter().enumerate() {
        let holds_examples = climbs > 0 && is_examples(folders[climbs - 1]);
        if holds_examples || (climbs > 0 && folder.join("library.properties").is_file()) {
            let own = Library::all_in(folder, Origin::Enclosing, 1).into_iter();
            libraries.extend(own.map(|library| Library { is_singled_out: library.root == *folder, ..library }));
        }
        // Higher up, a `lib` is more likely the system's.
        let names: &[&str] =
            if climbs <= 1 && folder.parent().is_some() { &["libraries", "lib", "libs"] } else { &["libraries"] };
        let shelves = entries(folder).into_iter().filter(|path| names.contains(&name_of(path).to_lowercase().as_str()));
        libraries.extend(shelves.flat_map(|shelf| Library::all_below(&shelf, Origin::Project, 0)));
    }
    libraries
}

/// The user's sketchbook: where the environment or Arduino's own settings say, or else in its usual places.
pub fn in_sketchbook() -> Vec<Library> {
    let home = dirs::home_dir().unwrap_or_default();
    let setting = |file: PathBuf, key: &str| {
        let text = fs::read_to_string(file).ok()?;
        let value = text.lines().find_map(|line| line.trim().strip_prefix(key))?;
        Some(PathBuf::from(value.trim().trim_matches(['"', '\''])))
    };
    let data = [home.join(".arduino15"), home.join("Library/Arduino15"), home.join("AppData/Local/Arduino15")];
    let settings = [home.join(".arduinoIDE")].into_iter().chain(data).flat_map(|folder| {
        [setting(folder.join("arduino-cli.yaml"), "user:"), setting(folder.join("preferences.txt"), "sketchbook.path=")]
    });
    let usual = [home.join("Arduino"), home.join("Documents/Arduino"), home.join("sketchbook")];
    // Windows may have moved the documents, as into OneDrive.
    let usual = usual.into_iter().chain(dirs::document_dir().map(|documents| documents.join("Arduino")));
    let mut known = settings.flatten().chain(usual).filter(|sketchbook| sketchbook.join("libraries").is_dir());
    let sketchbook = std::env::var_os("ARDUINO_DIRECTORIES_USER").map(PathBuf::from).or_else(|| known.next());
    sketchbook.map_or_else(Vec::new, |folder| Library::all_below(&folder.join("libraries"), Origin::Sketchbook, 0))
}
