//! What a `platformio.ini` says about building its project.

use std::path::{Path, PathBuf};

use configparser::ini::Ini;
use glob::{MatchOptions, Pattern};

use super::files::{DEEPEST_FOLDER, files_in, folder_of, real};
use super::libraries::{Library, Origin};
use crate::error::{Error, Result, listed};
use crate::host::program::options::AvrBoard;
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
        let (path, mut ini) = (root.join(FILE), Ini::new_cs());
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
        let folder = real(folder_of(file));
        let Some(root) = folder.ancestors().take(MOST_CLIMBS).find(|root| root.join(FILE).is_file()) else {
            return Ok(None);
        };
        Ok(Some(PlatformIo::open(root)?)
            .filter(|project| project.sources().iter().any(|source| real(source) == real(file))))
    }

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
            expanded += &(value.unwrap_or_default() + rest);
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
        match board.as_str() {
            "uno" => Some(AvrBoard::Uno),
            _ if board.ends_with("atmega2560") || board == "megaadk" => Some(AvrBoard::Mega),
            _ if board.contains("atmega328") => Some(AvrBoard::Nano),
            _ => None,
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
        let rules: Vec<(&str, &str)> = filter.split('>').filter_map(|rule| rule.trim().split_once('<')).collect();
        let is_built = |file: &PathBuf| {
            let relative = file.strip_prefix(&folder).unwrap_or(file);
            let fits = |pattern: &str| {
                let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
                let pattern = Pattern::new(pattern.trim_start_matches("./").trim_end_matches('/'));
                pattern.is_ok_and(|pattern| relative.ancestors().any(|part| pattern.matches_path_with(part, options)))
            };
            rules.is_empty() || rules.iter().rev().find(|rule| fits(rule.1)).is_some_and(|rule| rule.0 == "+")
        };
        files_in(&folder, DEEPEST_FOLDER, |_| true).into_iter().filter(is_built).collect()
    }

    /// Its flags, each with its argument joined on.
    fn flags(&self) -> Vec<String> {
        let text = ["build_flags", "build_src_flags", "src_build_flags"].map(|key| self.setting(key)).join("\n");
        let mut words = text.lines().filter_map(shlex::split).flatten();
        std::iter::from_fn(|| {
            let word = words.next()?;
            Some(if ["-D", "-U", "-I"].contains(&word.as_str()) {
                word + &*words.next().unwrap_or_default()
            } else {
                word
            })
        })
        .collect()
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
        let (extra, dependencies) = (self.setting("lib_extra_dirs"), self.setting("lib_deps"));
        let installed = self.folder("libdeps_dir", ".pio/libdeps").join(&self.environment);
        let shelves =
            [self.folder("lib_dir", "lib"), installed].into_iter().chain(list(&extra).map(|name| self.root.join(name)));
        let local =
            list(&dependencies).filter_map(|entry| entry.split_once("symlink://").or(entry.split_once("file://")));
        let linked = local.flat_map(|(_, path)| Library::all_in(&self.root.join(path), Origin::Project, 0));
        let ignored = self.setting("lib_ignore");
        let found = shelves.flat_map(|shelf| Library::all_below(&shelf, Origin::Project, 0)).chain(linked);
        found.filter(|library| list(&ignored).all(|name| name != library.name())).collect()
    }

    /// What was taken from the file, and what was not.
    pub fn remark(&self) -> String {
        let is_used =
            |flag: &String| ["-D", "-U", "-I", "-std=", "-W", "-O", "-g"].iter().any(|start| flag.starts_with(start));
        let mut ignored: Vec<String> = self.flags().into_iter().filter(|flag| !is_used(flag)).collect();
        ignored.extend((!self.setting("extra_scripts").is_empty()).then(|| "extra_scripts".to_owned()));
        let ignored = if ignored.is_empty() { String::new() } else { format!(", without {}", listed(&ignored, "or")) };
        format!("note: following [{}] of {FILE}, for the board `{}`{ignored}", self.section(), self.setting("board"))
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
