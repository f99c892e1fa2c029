//! What a `platformio.ini` says about building its project.

use std::path::{Path, PathBuf};

use configparser::ini::Ini;
use glob::{MatchOptions, Pattern};

use super::libraries::{Library, Origin};
use crate::build::files::{DEEPEST_FOLDER, files_in, folder_of, real_path};
use crate::build::options::AvrBoard;
use crate::error::{Error, Result, listed};
use crate::source::Source;

pub const FILE: &str = "platformio.ini";
/// How deep `extends` and `${…}` may nest, which also ends a circle.
const DEEPEST_REFERENCE: usize = 8;
const MOST_CLIMBS: usize = 4;
const LONGEST_VALUE: usize = 1 << 16;

/// One environment of a project.
pub struct PlatformIo {
    pub root: PathBuf,
    pub environment: String,
    ini: Ini,
}

impl PlatformIo {
    pub fn open(root: &Path) -> Result<PlatformIo> {
        let path = root.join(FILE);
        let mut ini = Ini::new_cs();
        ini.set_multiline(true);
        ini.set_comment_symbols(&[]);
        let text = Source::read_leniently(&path)?.text;
        let lines = text.lines().map(without_comment).filter(|line| !line.trim().is_empty());
        let text = lines.collect::<Vec<_>>().join("\n");
        let first =
            text.lines().find_map(|line| line.trim().strip_prefix("[env:")?.strip_suffix(']')).map(str::to_owned);
        ini.read(text).map_err(|cause| Error::in_file(&path, cause))?;
        let mut project = PlatformIo { root: root.to_owned(), environment: String::new(), ini };
        let default = ["default_envs", "env_default"].iter().find_map(|key| project.value("platformio", key, 0));
        let default = default.and_then(|names| Some(list(&names).next()?.to_owned()));
        project.environment = default.or(first).ok_or_else(|| Error::in_file(&path, "it has no [env:NAME] section"))?;
        Ok(project)
    }

    /// The project that a file is a source of.
    pub fn around(file: &Path) -> Result<Option<PlatformIo>> {
        let folder = real_path(folder_of(file));
        let Some(root) = folder.ancestors().take(MOST_CLIMBS).find(|root| root.join(FILE).is_file()) else {
            return Ok(None);
        };
        let project = PlatformIo::open(root)?;
        let is_its_source = project.sources().iter().any(|source| real_path(source) == real_path(file));
        Ok(is_its_source.then_some(project))
    }

    /// A key's value in a section or in those that it extends, with its `${…}` expanded.
    fn value(&self, section: &str, key: &str, depth: usize) -> Option<String> {
        if depth > DEEPEST_REFERENCE {
            return None;
        }
        let Some(raw) = self.ini.get(section, key) else {
            let parents = self.ini.get(section, "extends").unwrap_or_default();
            let common = section.starts_with("env:").then_some("env");
            return list(&parents).rev().chain(common).find_map(|parent| self.value(parent, key, depth + 1));
        };
        let mut pieces = raw.split("${");
        let mut expanded = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (reference, rest) = piece.split_once('}').unwrap_or(("", piece));
            let value = match reference.split_once('.') {
                Some(("sysenv", variable)) => std::env::var(variable).ok(),
                Some(("this", key)) => self.value(&self.section(), key, depth + 1),
                Some((section, key)) => self.value(section, key, depth + 1),
                None => (reference == "PROJECT_DIR").then(|| self.root.display().to_string()),
            };
            expanded.push_str(&value.unwrap_or_default());
            expanded.push_str(rest);
            if expanded.len() > LONGEST_VALUE {
                return None;
            }
        }
        Some(expanded)
    }

    fn section(&self) -> String {
        format!("env:{}", self.environment)
    }

    /// A setting of the environment, or nothing.
    pub fn setting(&self, key: &str) -> String {
        self.value(&self.section(), key, 0).unwrap_or_default().trim().to_owned()
    }

    fn folder(&self, key: &str, usual: &str) -> PathBuf {
        self.root.join(self.value("platformio", key, 0).unwrap_or(usual.to_owned()).trim().replace('\\', "/"))
    }

    pub fn is_arduino(&self) -> bool {
        self.setting("framework").contains("arduino")
    }

    /// The Arduino that has the same processor and pins as its board.
    pub fn avr_board(&self) -> Option<AvrBoard> {
        let board = self.setting("board").to_lowercase();
        if board == "uno" {
            Some(AvrBoard::Uno)
        } else if board.ends_with("atmega2560") || board == "megaadk" {
            Some(AvrBoard::Mega)
        } else if board.contains("atmega328") {
            Some(AvrBoard::Nano)
        } else {
            None
        }
    }

    pub fn clock_hz(&self) -> Option<u32> {
        let stated = self.setting("board_build.f_cpu").trim_end_matches(['U', 'L']).parse().ok();
        stated.or(self.setting("board").contains("8MHz").then_some(8_000_000))
    }

    /// The files of its source folder that its filter lets through.
    pub fn sources(&self) -> Vec<PathBuf> {
        let folder = self.folder("src_dir", "src");
        let filter = [self.setting("build_src_filter"), self.setting("src_filter")].concat();
        let mut files = files_in(&folder, DEEPEST_FOLDER, |_| true);
        files.retain(|file| passes_filter(file.strip_prefix(&folder).unwrap_or(file), &filter));
        files
    }

    /// Its flags, each with its argument joined on.
    fn flags(&self) -> Vec<String> {
        let text = ["build_flags", "build_src_flags", "src_build_flags"].map(|key| self.setting(key)).join("\n");
        let mut words = text.lines().filter_map(shlex::split).flatten();
        let mut flags = Vec::new();
        while let Some(mut flag) = words.next() {
            if ["-D", "-U", "-I"].contains(&flag.as_str()) {
                flag.push_str(&words.next().unwrap_or_default());
            }
            flags.push(flag);
        }
        flags
    }

    /// The flags that mean the same to any compiler.
    pub fn portable_flags(&self) -> Vec<String> {
        self.flags()
            .into_iter()
            .filter(|flag| ["-D", "-U", "-std="].iter().any(|start| flag.starts_with(start)))
            .collect()
    }

    pub fn include_folders(&self) -> Vec<PathBuf> {
        let flagged = self.flags().into_iter().filter_map(|flag| Some(self.root.join(flag.strip_prefix("-I")?)));
        [self.folder("include_dir", "include"), self.folder("src_dir", "src")].into_iter().chain(flagged).collect()
    }

    pub fn libraries(&self) -> Vec<Library> {
        let installed = self.folder("libdeps_dir", ".pio/libdeps").join(&self.environment);
        let mut folders = vec![self.folder("lib_dir", "lib"), installed];
        folders.extend(list(&self.setting("lib_extra_dirs")).map(|name| self.root.join(name)));
        let mut libraries: Vec<Library> =
            folders.iter().flat_map(|folder| Library::all_below(folder, Origin::Project, 0)).collect();
        for dependency in list(&self.setting("lib_deps")) {
            if let Some((_, path)) = dependency.split_once("symlink://").or(dependency.split_once("file://")) {
                libraries.extend(Library::all_in(&self.root.join(path), Origin::Project, 0));
            }
        }
        let ignored = self.setting("lib_ignore");
        libraries.retain(|library| list(&ignored).all(|name| name != library.name()));
        libraries
    }

    /// What was taken from the file, and what was not.
    pub fn summary(&self) -> String {
        let is_used =
            |flag: &String| ["-D", "-U", "-I", "-std=", "-W", "-O", "-g"].iter().any(|start| flag.starts_with(start));
        let mut ignored: Vec<String> = self.flags().into_iter().filter(|flag| !is_used(flag)).collect();
        if !self.setting("extra_scripts").is_empty() {
            ignored.push("extra_scripts".to_owned());
        }
        let ignored = if ignored.is_empty() { String::new() } else { format!(", without {}", listed(&ignored, "or")) };
        format!("following [{}] of {FILE}, for the board `{}`{ignored}", self.section(), self.setting("board"))
    }
}

/// A filter has rules such as `+<*> -<test/>`, of which the last that matches decides. Without any, all files pass.
fn passes_filter(file: &Path, filter: &str) -> bool {
    let rules: Vec<(&str, &str)> = filter.split('>').filter_map(|rule| rule.trim().split_once('<')).collect();
    let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
    let matches = |pattern: &str| {
        let pattern = Pattern::new(pattern.trim_start_matches("./").trim_end_matches('/'));
        pattern.is_ok_and(|pattern| file.ancestors().any(|part| pattern.matches_path_with(part, options)))
    };
    match rules.iter().rfind(|(_, pattern)| matches(pattern)) {
        Some((sign, _)) => *sign == "+",
        None => rules.is_empty(),
    }
}

/// A comment starts a line, or follows a space.
fn without_comment(line: &str) -> &str {
    let inline = [" ;", "\t;", " #", "\t#"].iter().filter_map(|mark| line.find(mark)).min();
    if line.trim_start().starts_with([';', '#']) { "" } else { &line[..inline.unwrap_or(line.len())] }
}

fn list(value: &str) -> impl DoubleEndedIterator<Item = &str> {
    value.split(['\n', ',']).map(str::trim).filter(|entry| !entry.is_empty())
}
