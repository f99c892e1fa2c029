//! `@FILE` on the command line, which stands for the words in that file.

use std::ffi::OsString;
use std::path::Path;

use crate::error::Result;
use crate::notice::split_words;
use crate::source::{Source, extension};

/// What follows `--` is the program's own, and stays as it is.
pub fn expand(given: impl IntoIterator<Item = OsString>) -> Result<Vec<OsString>> {
    let mut words: Vec<OsString> = Vec::new();
    let mut is_programs = false;
    for word in given {
        is_programs |= word == "--";
        let follows_flag = words.last().is_some_and(|last| last.to_string_lossy().starts_with('-'));
        match file_named_by(&word, follows_flag).filter(|_| !is_programs) {
            Some(file) => words.extend(read(file)?),
            None => words.push(word),
        }
    }
    Ok(words)
}

/// A file's own name may start with `@` too, and so may a flag's value.
fn file_named_by(word: &OsString, follows_flag: bool) -> Option<&Path> {
    let file = Path::new(word.to_str()?.strip_prefix('@')?);
    (!Path::new(word).exists() && (!follows_flag || file.is_file() || extension(file) == "args")).then_some(file)
}

/// Each line is split as a shell would. It may be a comment, or end in a backslash as if it had been typed.
fn read(file: &Path) -> Result<Vec<OsString>> {
    let source = Source::read(file)?;
    let mut words = Vec::new();
    for (index, line) in source.text.lines().enumerate().filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let start = source.offset(index + 1, 1);
        let own = split_words(line.trim_end().strip_suffix(" \\").unwrap_or(line));
        let own =
            own.ok_or_else(|| source.error(start..start + line.len(), "a quotation is not closed on its line"))?;
        words.extend(own.into_iter().map(OsString::from));
    }
    Ok(words)
}
