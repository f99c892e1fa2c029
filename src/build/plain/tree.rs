//! The folders of a C project, in which its headers and sources are looked for. No makefile is run.

use std::path::{Path, PathBuf};

use crate::build::files::{
    DEEPEST_FOLDER, entries, files_in, folder_of, is_assembly, is_header, is_source, name_of, real_path,
};
use crate::build::project::Project;
use crate::build::project::includes::{FoundHeader, HeaderFinder, Spelling};
use crate::build::syntax::Text;
use crate::build::toolchain::cache;
use crate::source::extension;

const MOST_CLIMBS: usize = 4;
/// The [`distance`] between `Inc/a.h` and `Src/a.c`.
const SIBLING_DISTANCE: usize = 4;
/// Files that mark the root of a project, by their name or extension.
const ROOT_MARKS: [&str; 10] = [
    ".git",
    ".cproject",
    "makefile",
    "cmakelists.txt",
    "platformio.ini",
    "ioc",
    "cproj",
    "cppproj",
    "atsln",
    "uvprojx",
];
/// Folders that are part of a project, and so never its root.
const INNER_FOLDERS: [&str; 8] = ["src", "source", "core", "user", "app", "example", "examples", "demo"];
/// A chip maker's own code, what a build leaves, and stand-ins for tests.
const FOREIGN_FOLDERS: [&str; 9] =
    ["cmsis", "hal_driver", "stdperiph", "wiringpi", "debug", "release", "mock", "mocks", "stubs"];
const FOREIGN_FILES: [&str; 4] = ["system_stm32", "startup_", "syscalls.c", "sysmem.c"];

pub struct SourceTree {
    /// The nearest to the entry first.
    files: Vec<PathBuf>,
    /// The roots of the project: its own, and that of a repository around it.
    pub roots: Vec<PathBuf>,
}

fn is_root(folder: &Path) -> bool {
    let is_mark = |path: &PathBuf| {
        [name_of(path).to_lowercase(), extension(path)].iter().any(|name| ROOT_MARKS.contains(&name.as_str()))
    };
    ROOT_MARKS.iter().any(|name| folder.join(name).exists()) || entries(folder).iter().any(is_mark)
}

fn is_inner(folder: &Path) -> bool {
    INNER_FOLDERS.contains(&name_of(folder).to_lowercase().as_str())
}

/// How many steps apart two paths are.
fn distance(a: &Path, b: &Path) -> usize {
    let shared = a.components().zip(b.components()).take_while(|(a, b)| a == b).count();
    a.components().count() + b.components().count() - 2 * shared
}

/// A folder, and those above it that seem to be of the same project. The search ends at the root of a repository.
fn roots_around(start: &Path) -> Vec<PathBuf> {
    let home = dirs::home_dir();
    let mut roots = vec![start.to_owned()];
    let mut below = start;
    for folder in start.ancestors().skip(1).take(MOST_CLIMBS) {
        let is_too_wide = home.as_deref() == Some(folder) || folder.parent().is_none();
        if is_too_wide || below.join(".git").exists() {
            break;
        }
        if is_root(folder) || is_inner(below) {
            roots.push(folder.to_owned());
        }
        below = folder;
    }
    roots
}

/// Whether a word shows that its file has code that only the hardware calls.
fn is_handler(word: &str) -> bool {
    let is_hal_callback = word.starts_with("HAL_") && (word.ends_with("Callback") || word.ends_with("MspInit"));
    is_hal_callback || word.ends_with("_IRQHandler") || word == "ISR" || word == "SysTick_Handler"
}

impl SourceTree {
    pub fn around(project: &Project<'_>) -> SourceTree {
        let roots = roots_around(&real_path(project.folder()));
        let cache = cache::folder("shims").ok().and_then(|shims| Some(real_path(shims.parent()?)));
        let enters = |inner: &Path| {
            let name = name_of(inner).to_lowercase();
            let is_foreign = FOREIGN_FOLDERS.iter().any(|part| name.ends_with(part));
            let has_own_search = roots.iter().any(|root| root == inner);
            !is_foreign && !has_own_search && cache.as_deref() != Some(inner)
        };
        // The folders that the user gave come after the entry's own, and before those above it.
        let (own, above) = roots.split_at(1);
        let given: Vec<PathBuf> = project.options.libraries.iter().map(|library| real_path(library)).collect();
        let mut files: Vec<PathBuf> = Vec::new();
        for folder in own.iter().chain(&given).chain(above) {
            let found = files_in(folder, DEEPEST_FOLDER, enters);
            files.extend(found.into_iter().filter(|file| is_source(file) || is_header(file) || is_assembly(file)));
        }
        files.retain(|file| !FOREIGN_FILES.iter().any(|start| name_of(file).starts_with(start)));
        SourceTree { files, roots }
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// Its sources that are not programs of their own, the nearest to a file first.
    fn sources_near(&self, file: &Path, fits: impl Fn(&Path) -> bool) -> impl Iterator<Item = (PathBuf, Text)> {
        let mut found: Vec<&PathBuf> = self.files.iter().filter(|other| !is_header(other) && fits(other)).collect();
        found.sort_by_key(|other| distance(other, file));
        found
            .into_iter()
            .map(|source| (source.clone(), Text::read(source)))
            .filter(|(_, text)| !text.defines_function("main"))
    }

    /// The nearest source that has a header's name. For a header in a root, one that is far away is not its own.
    pub fn source_of(&self, header: &Path) -> Option<PathBuf> {
        if !is_header(header) {
            return None;
        }
        let stem = header.file_stem()?;
        let has_same_stem = |other: &Path| other.file_stem().is_some_and(|other| other.eq_ignore_ascii_case(stem));
        let (source, _) = self.sources_near(header, has_same_stem).next()?;
        let is_in_root = self.roots.iter().any(|root| root == folder_of(header));
        if is_in_root && distance(&source, header) > SIBLING_DISTANCE { None } else { Some(source) }
    }

    /// The sources that define these names, each the nearest that does.
    pub fn sources_defining(&self, names: &[String], entry: &Path) -> Vec<PathBuf> {
        let mut missing: Vec<&String> = names.iter().collect();
        let mut sources = Vec::new();
        for (source, text) in self.sources_near(entry, |_| true) {
            let missing_before = missing.len();
            missing.retain(|name| !text.defines(name));
            if missing.len() < missing_before {
                sources.push(source);
            }
        }
        sources
    }

    /// The sources beside the entry that only the hardware calls, so that nothing else would bring them in.
    pub fn handlers_beside(&self, entry: &Path) -> Vec<PathBuf> {
        let beside = self.sources_near(entry, |other| other.parent() == entry.parent());
        beside.filter(|(_, text)| text.words().any(|word| is_handler(&word))).map(|(source, _)| source).collect()
    }
}

impl HeaderFinder for &SourceTree {
    fn find(&mut self, name: &str, spelling: Spelling, from: &Path) -> Option<FoundHeader> {
        let parts: Vec<&str> = name.split(['/', '\\']).collect();
        let alike =
            self.files.iter().filter(|file| parts.last().is_some_and(|last| name_of(file).eq_ignore_ascii_case(last)));
        let folders = alike
            .filter_map(|file| file.ancestors().nth(parts.len()))
            .filter(|folder| spelling.find(folder, name).is_some());
        let nearest = folders.min_by_key(|folder| distance(folder, &real_path(from)))?;
        Some(FoundHeader { folders: vec![nearest.to_owned()], sources: Vec::new() })
    }
}
