//! The folders of a C project, in which its headers and sources are looked for. No makefile is run.

use std::path::{Path, PathBuf};

use super::cache;
use super::files::{DEEPEST_FOLDER, entries, files_in, folder_of, is_assembly, is_header, is_source, name_of, real};
use super::project::Project;
use super::survey::{Addition, Finder, Spelling};
use super::text::Text;
use crate::source::extension;

const MOST_CLIMBS: usize = 4;
/// Files that mark the top of a project, by their name or extension.
const TOP_MARKS: [&str; 10] = [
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
/// Folders that are part of a project, and so never its top.
const INNER_FOLDERS: [&str; 8] = ["src", "source", "core", "user", "app", "example", "examples", "demo"];
/// A chip maker's own code, what a build leaves, and stand-ins for tests.
const FOREIGN_FOLDERS: [&str; 9] =
    ["cmsis", "hal_driver", "stdperiph", "wiringpi", "debug", "release", "mock", "mocks", "stubs"];
const FOREIGN_FILES: [&str; 4] = ["system_stm32", "startup_", "syscalls.c", "sysmem.c"];

pub struct Tree {
    /// The nearest to the entry first.
    files: Vec<PathBuf>,
    /// The tops of the project: its own, and that of a repository around it.
    pub tops: Vec<PathBuf>,
}

fn is_top(folder: &Path) -> bool {
    let is_mark = |path: &PathBuf| {
        [name_of(path).to_lowercase(), extension(path)].iter().any(|name| TOP_MARKS.contains(&name.as_str()))
    };
    TOP_MARKS.iter().any(|name| folder.join(name).exists()) || entries(folder).iter().any(is_mark)
}

fn is_inner(folder: &Path) -> bool {
    INNER_FOLDERS.contains(&name_of(folder).to_lowercase().as_str())
}

/// How many steps apart two paths are.
fn distance(a: &Path, b: &Path) -> usize {
    let shared = a.components().zip(b.components()).take_while(|(a, b)| a == b).count();
    a.components().count() + b.components().count() - 2 * shared
}

impl Tree {
    pub fn around(project: &Project<'_>) -> Tree {
        let folder = real(project.folder());
        let above: Vec<&Path> = folder.ancestors().take(MOST_CLIMBS + 1).collect();
        let is_worth_searching = |climbs: &usize| *climbs == 0 || is_top(above[*climbs]) || is_inner(above[climbs - 1]);
        let is_home = |folder: &Path| dirs::home_dir().as_deref() == Some(folder) || folder.parent().is_none();
        let tops: Vec<PathBuf> = (0..above.len())
            .take_while(|&climbs| climbs == 0 || !(above[climbs - 1].join(".git").exists() || is_home(above[climbs])))
            .filter(is_worth_searching)
            .map(|climbs| above[climbs].to_owned())
            .collect();
        let cache = cache::folder("shims").ok().and_then(|shims| Some(real(shims.parent()?)));
        let enters = |inner: &Path| {
            let name = name_of(inner).to_lowercase();
            cache.as_deref() != Some(inner) && !FOREIGN_FOLDERS.iter().any(|part| name.ends_with(part))
        };
        let given = project.options.libraries.iter().map(|library| real(library));
        let mut files: Vec<PathBuf> = Vec::new();
        for top in tops.first().cloned().into_iter().chain(given).chain(tops.iter().skip(1).cloned()) {
            let found = files_in(&top, DEEPEST_FOLDER, |inner| enters(inner) && !tops.iter().any(|top| top == inner));
            files.extend(found.into_iter().filter(|file| is_source(file) || is_header(file) || is_assembly(file)));
        }
        files.retain(|file| !FOREIGN_FILES.iter().any(|start| name_of(file).starts_with(start)));
        Tree { files, tops }
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// Its sources that are not programs of their own, the nearest to a file first.
    fn parts_near(&self, file: &Path, fits: impl Fn(&Path) -> bool) -> impl Iterator<Item = (PathBuf, Text)> {
        let mut found: Vec<&PathBuf> = self.files.iter().filter(|other| !is_header(other) && fits(other)).collect();
        found.sort_by_key(|other| distance(other, file));
        found
            .into_iter()
            .map(|source| (source.clone(), Text::read(source)))
            .filter(|(_, text)| !text.defines_function("main"))
    }

    /// The source that has a header's name, and includes it.
    pub fn source_of(&self, header: &Path) -> Option<PathBuf> {
        let stem = header.file_stem().filter(|_| is_header(header))?;
        let mut alike =
            self.parts_near(header, |other| other.file_stem().is_some_and(|other| other.eq_ignore_ascii_case(stem)));
        alike
            .next()
            .map(|found| found.0)
            .filter(|source| distance(source, header) <= 4 || !self.tops.contains(&folder_of(header).to_owned()))
    }

    /// The sources that define these names, each the nearest that does.
    pub fn sources_defining(&self, names: &[String], entry: &Path) -> Vec<PathBuf> {
        let mut wanted: Vec<&String> = names.iter().collect();
        let mut defines_any = |text: &Text| wanted.extract_if(.., |name| text.defines(name)).count() > 0;
        self.parts_near(entry, |_| true).filter(|(_, text)| defines_any(text)).map(|found| found.0).collect()
    }

    /// The sources beside the entry that only the hardware calls, so that nothing else would bring them in.
    pub fn handlers_beside(&self, entry: &Path) -> Vec<PathBuf> {
        let is_handler = |word: String| {
            word == "ISR"
                || (word.starts_with("HAL_") && (word.ends_with("Callback") || word.ends_with("MspInit")))
                || word.ends_with("_IRQHandler")
                || word == "SysTick_Handler"
        };
        let beside = self.parts_near(entry, |other| other.parent() == entry.parent());
        beside.filter(|(_, text)| text.words().any(is_handler)).map(|found| found.0).collect()
    }
}

impl Finder for &Tree {
    fn find(&mut self, name: &str, spelling: Spelling, from: &Path) -> Option<Addition> {
        let parts: Vec<&str> = name.split(['/', '\\']).collect();
        let alike =
            self.files.iter().filter(|file| parts.last().is_some_and(|last| name_of(file).eq_ignore_ascii_case(last)));
        let folders = alike
            .filter_map(|file| file.ancestors().nth(parts.len()))
            .filter(|folder| spelling.find(folder, name).is_some());
        let nearest = folders.min_by_key(|folder| distance(folder, &real(from)))?;
        Some(Addition { folders: vec![nearest.to_owned()], sources: Vec::new() })
    }
}
