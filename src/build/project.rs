//! The files that make up a program, given one of them or their folder.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::files::{DEEPEST_FOLDER, entries, files_in, folder_of, is_assembly, is_source, is_tab, name_of, real};
use super::platformio::{self, PlatformIo};
use super::text::Text;
use crate::error::{Error, Result, listed};
use crate::host::program::options::ProgramOptions;
use crate::source::legacy::unicode_form;
use crate::source::{Source, extension, read_bytes};

const MOST_LISTED: usize = 6;

pub fn is_project(path: &Path) -> bool {
    path.is_dir() || name_of(path) == platformio::FILE
}

fn starts_program(path: &Path) -> bool {
    let text = (is_tab(path) || is_source(path)).then(|| Text::read(path));
    text.is_some_and(|text| text.defines_function("setup") || text.defines_function("main"))
}

/// The file in which a project's program starts.
pub fn entry_of(project: &Path) -> Result<PathBuf> {
    let folder = if project.is_dir() { project } else { folder_of(project) };
    let candidates: Vec<PathBuf> = if folder.join(platformio::FILE).is_file() {
        PlatformIo::open(folder)?.sources().into_iter().filter(|file| starts_program(file)).collect()
    } else {
        let name = name_of(&real(folder));
        let usual = [format!("{name}.ino"), format!("{name}.pde"), "code.py".to_owned(), "main.py".to_owned()];
        if let Some(entry) = usual.iter().map(|name| folder.join(name)).find(|file| file.is_file()) {
            return Ok(entry);
        }
        let starting =
            |depth| files_in(folder, depth, |_| true).into_iter().filter(|file| starts_program(file)).collect();
        let found = [0, DEEPEST_FOLDER].into_iter().map(starting).find(|found: &Vec<PathBuf>| !found.is_empty());
        found.unwrap_or_else(|| entries(folder).into_iter().filter(|file| extension(file) == "py").collect())
    };
    match candidates.as_slice() {
        [entry] => Ok(entry.clone()),
        [] => Err(Error::in_file(folder, "it holds no sketch, no file with setup() or main(), and no Python file")),
        several => {
            let names: Vec<String> = several.iter().take(MOST_LISTED).map(|file| file.display().to_string()).collect();
            Err(Error::in_file(
                folder,
                format_args!("it holds several programs; name one, such as {}", listed(&names, "or")),
            ))
        }
    }
}

pub struct Project<'a> {
    pub entry: &'a Path,
    pub text: Text,
    pub platformio: Option<PlatformIo>,
    pub options: &'a ProgramOptions,
}

impl<'a> Project<'a> {
    pub fn open(entry: &'a Path, options: &'a ProgramOptions) -> Result<Project<'a>> {
        let bytes = read_bytes(entry)?;
        let has_old_line_ends = bytes.contains(&b'\r') && !bytes.contains(&b'\n');
        if !is_tab(entry) && (has_old_line_ends || unicode_form(&bytes).is_some_and(|form| form != encoding_rs::UTF_8))
        {
            return Err(Error::in_file(entry, "save the file as UTF-8, with lines that end in LF or CRLF"));
        }
        Ok(Project { entry, text: Text::new(&bytes), platformio: PlatformIo::around(entry)?, options })
    }

    pub fn folder(&self) -> &'a Path {
        folder_of(self.entry)
    }

    pub fn is_sketch(&self) -> bool {
        let includes_core = self.text.includes().any(|include| include.name.eq_ignore_ascii_case("Arduino.h"));
        is_tab(self.entry)
            || includes_core
            || self.platformio.as_ref().is_some_and(PlatformIo::is_arduino)
            || (self.text.defines_function("setup") && !self.text.defines_function("main"))
    }

    /// Those of PlatformIO, and then `--define`, which so has the last word.
    pub fn flags(&self) -> Vec<OsString> {
        let stated = self.options.defines.iter().map(|define| define.flag());
        self.platformio.iter().flat_map(PlatformIo::portable_flags).chain(stated).map(OsString::from).collect()
    }

    pub fn include_folders(&self) -> Vec<PathBuf> {
        [self.folder().to_owned()]
            .into_iter()
            .chain(self.platformio.iter().flat_map(PlatformIo::include_folders))
            .collect()
    }

    /// Whether a file beside the entry is a program of its own.
    fn is_rival(&self, text: &Text) -> bool {
        ["setup", "loop"].into_iter().any(|name| self.text.defines_function(name) && text.defines_function(name))
    }

    /// A sketch's `.ino` files, the entry first.
    pub fn tabs(&self) -> Result<Vec<Source>> {
        let mut others = entries(self.folder());
        others.retain(|path| is_tab(path) && path.file_name() != self.entry.file_name());
        let others = others.iter().filter_map(|path| Source::read_leniently(path).ok());
        let others = others.filter(|tab| !self.is_rival(&Text::new(tab.text.as_bytes())));
        let entry = is_tab(self.entry).then(|| Source::read_leniently(self.entry)).transpose()?;
        Ok(entry.into_iter().chain(others).collect())
    }

    /// A sketch's sources that are not tabs, the entry first if it is one.
    pub fn sources(&self) -> Vec<PathBuf> {
        let mut files = match &self.platformio {
            Some(project) => project.sources(),
            None => files_in(self.folder(), DEEPEST_FOLDER, |inner| inner.starts_with(self.folder().join("src"))),
        };
        let is_program = |text: Text| text.defines_function("main") || self.is_rival(&text);
        files.retain(|file| {
            is_assembly(file) || (is_source(file) && real(file) != real(self.entry) && !is_program(Text::read(file)))
        });
        is_source(self.entry).then(|| self.entry.to_owned()).into_iter().chain(files).collect()
    }
}
