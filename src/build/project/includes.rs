//! Follows a program's includes before it is compiled, to learn which folders it needs and which names it misspells.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use crate::build::files::{folder_of, include_spelling, normalised_include, real_path, respell};
use crate::build::syntax::{Include, Text};
use crate::build::toolchain::cache;
use crate::error::Result;

/// How far an include may climb with `..` and still be given a stand-in.
const MOST_CLIMBS: usize = 4;
const STANDARD_HEADERS: [&str; 24] = [
    "assert.h",
    "ctype.h",
    "errno.h",
    "fcntl.h",
    "float.h",
    "inttypes.h",
    "limits.h",
    "locale.h",
    "math.h",
    "pthread.h",
    "sched.h",
    "setjmp.h",
    "signal.h",
    "stdarg.h",
    "stdbool.h",
    "stddef.h",
    "stdint.h",
    "stdio.h",
    "stdlib.h",
    "string.h",
    "strings.h",
    "time.h",
    "unistd.h",
    "wchar.h",
];
/// A project's tests often have mocks of these, which must not take the toolchain's place.
const TOOLCHAIN_STARTS: [&str; 8] =
    ["avr/", "compat/", "sys/", "util/atomic.h", "util/crc16.h", "util/delay", "util/setbaud.h", "util/twi.h"];
const STANDARD_FOLDERS: [&str; 4] = ["avr/", "compat/", "sys/", "util/"];

#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Exact,
    /// As Windows and macOS allow.
    Loose,
}

impl Spelling {
    /// The right spelling of a file in a folder.
    pub fn find(self, folder: &Path, name: &str) -> Option<String> {
        match self {
            Spelling::Exact => folder.join(name).is_file().then(|| name.to_owned()),
            Spelling::Loose => respell(folder, name),
        }
    }
}

/// Knows where to look for a header that is not on the include path yet.
pub trait HeaderFinder {
    fn find(&mut self, name: &str, spelling: Spelling, from: &Path) -> Option<FoundHeader>;
}

/// What a header brings with it.
pub struct FoundHeader {
    /// For the include path. One of them has the header.
    pub folders: Vec<PathBuf>,
    /// The sources that go with it, whose includes matter too.
    pub sources: Vec<PathBuf>,
}

/// What following the includes has found so far.
pub struct IncludeScan {
    /// The include path.
    pub folders: Vec<PathBuf>,
    /// Every file that was read, in order, by its real name.
    pub files: Vec<PathBuf>,
    /// Includes that were found nowhere. They may be the compiler's own, or under an `#if`.
    pub unknown: Vec<String>,
    /// For each misspelt include, the right one with its quotes or brackets.
    aliases: BTreeMap<String, String>,
    seen: HashSet<PathBuf>,
    /// vpanel's Arduino core, which need not be read.
    native_core: PathBuf,
}

impl IncludeScan {
    pub fn new(folders: Vec<PathBuf>, shims: &Path) -> IncludeScan {
        IncludeScan {
            folders,
            files: Vec::new(),
            unknown: Vec::new(),
            aliases: BTreeMap::new(),
            seen: HashSet::new(),
            native_core: real_path(shims).join("arduino").join("core"),
        }
    }

    /// Reads these files and all that they include, each header as soon as it is met, as a compiler does.
    pub fn follow(&mut self, files: &[PathBuf], finder: &mut impl HeaderFinder) {
        let mut sources = files.to_vec();
        let mut next = 0;
        while let Some(source) = sources.get(next) {
            let mut pending = self.open(source);
            while let Some((include, from)) = pending.pop() {
                match self.resolve(&include, &from, finder, &mut sources) {
                    Some(header) => pending.extend(self.open(&header)),
                    None => self.unknown.push(include.name),
                }
            }
            next += 1;
        }
    }

    /// Reads a file, unless it has been read. Gives its includes in reverse, for a stack.
    fn open(&mut self, path: &Path) -> Vec<(Include, PathBuf)> {
        let name = real_path(path);
        if name.starts_with(&self.native_core) || !self.seen.insert(name.clone()) {
            return Vec::new();
        }
        self.files.push(name);
        let mut includes: Vec<_> = Text::read(path).includes().map(|include| (include, path.to_owned())).collect();
        includes.reverse();
        includes
    }

    fn resolve(
        &mut self,
        include: &Include,
        from: &Path,
        finder: &mut impl HeaderFinder,
        sources: &mut Vec<PathBuf>,
    ) -> Option<PathBuf> {
        let name = include.name.as_str();
        let normalised = normalised_include(name);
        let is_toolchains = TOOLCHAIN_STARTS.iter().any(|start| normalised.starts_with(start));
        // A project's `Time.h` is not the `time.h` that the compiler has.
        let spellings: &[Spelling] =
            if STANDARD_HEADERS.contains(&name) { &[] } else { &[Spelling::Exact, Spelling::Loose] };
        for &spelling in spellings {
            if include.is_quoted
                && let Some(right) = spelling.find(folder_of(from), name)
            {
                let header = folder_of(from).join(&right);
                if right != name {
                    self.alias(name, format!("\"{}\"", include_spelling(&header)));
                }
                return Some(header);
            }
            if self.on_path(name, spelling).is_none()
                && !is_toolchains
                && let Some(found) = finder.find(name, spelling, from)
            {
                self.folders.extend(found.folders);
                sources.extend(found.sources);
            }
            if let Some((header, right)) = self.on_path(name, spelling) {
                if right != name {
                    self.alias(name, format!("<{right}>"));
                }
                return Some(header);
            }
        }
        let plain = normalised.replace("//", "/");
        let is_standard = STANDARD_HEADERS.contains(&plain.as_str())
            || STANDARD_FOLDERS.iter().any(|folder| plain.starts_with(folder));
        if is_standard && plain != name {
            self.alias(name, format!("<{plain}>"));
        }
        None
    }

    /// A header on the include path, with its right spelling.
    fn on_path(&self, name: &str, spelling: Spelling) -> Option<(PathBuf, String)> {
        self.folders.iter().find_map(|folder| spelling.find(folder, name).map(|right| (folder.join(&right), right)))
    }

    /// Makes one include stand for another, which has its quotes or brackets.
    pub fn alias(&mut self, name: &str, right: String) {
        let stays_inside =
            Path::new(name).is_relative() && name.split('/').filter(|part| *part == "..").count() <= MOST_CLIMBS;
        if stays_inside {
            self.aliases.entry(name.to_owned()).or_insert(right);
        }
    }

    /// A folder for the end of the include path, with a header for each misspelling.
    pub fn store_aliases(&self, builds: &Path) -> Result<PathBuf> {
        // It is nested, so that a name which climbs with `..` stays inside the cache.
        let inner: PathBuf = ["include"; MOST_CLIMBS].iter().collect();
        let headers = self.aliases.iter().map(|(name, right)| (inner.join(name), format!("#include {right}\n")));
        let files: Vec<(PathBuf, String)> = [(inner.join(".keep"), String::new())].into_iter().chain(headers).collect();
        Ok(cache::store_tree(builds, &files)?.join(inner))
    }
}
