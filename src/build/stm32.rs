//! Stands in for ST's headers, of which each chip has its own.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::cache;
use super::files::{entries, is_header as is_header_file, name_of};
use super::survey::Survey;
use super::text::{Text, is_word};
use super::tree::Tree;
use crate::error::Result;

pub fn is_header(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with("stm32") && !name.contains(['/', '\\']) && !name.ends_with("_it.h")
}

/// A folder with each of ST's headers that the program includes, and the set-up names that it uses.
pub fn stand_ins(survey: &Survey, tree: &Tree, layer: &Path, builds: &Path) -> Result<PathBuf> {
    let header = format!("{}#include <stm32_hal.h>\n{}", chip_macros(survey, tree), ignored_names(survey, layer));
    let names: BTreeSet<&String> = survey.unknown.iter().filter(|name| is_header(name)).collect();
    let files: Vec<(PathBuf, &str)> = names.into_iter().map(|name| (name.into(), header.as_str())).collect();
    cache::store_tree(builds, &files)
}

/// The family, such as `STM32F1`, and the crystal, as the project's configuration has them.
fn chip_macros(survey: &Survey, tree: &Tree) -> String {
    let configuration = tree.files().find(|file| is_header(&name_of(file)) && name_of(file).ends_with("_hal_conf.h"));
    let telling_name =
        configuration.map(name_of).or_else(|| survey.unknown.iter().find(|name| is_header(name)).cloned());
    let family =
        telling_name.and_then(|name| Some(name.get(5..7)?.to_uppercase())).filter(|family| family.bytes().all(is_word));
    let mut macros = family
        .map_or_else(String::new, |family| format!("#define STM32{family}\n#define VPANEL_FAMILY \"{family}\"\n"));
    let text = configuration.map(Text::read);
    if let Some((_, hertz)) = text.iter().flat_map(Text::macros).find(|(name, _)| *name == "HSE_VALUE") {
        macros += &format!("#ifndef HSE_VALUE\n#define HSE_VALUE {hertz}\n#endif\n");
    }
    macros
}

/// Defines those of the program's words that `ignored.txt` lists, and that mean nothing yet.
fn ignored_names(survey: &Survey, layer: &Path) -> String {
    let list = std::fs::read_to_string(layer.join("ignored.txt")).unwrap_or_default();
    let patterns: Vec<&str> =
        list.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let is_listed = |word: &String| {
        patterns
            .iter()
            .any(|pattern| pattern.strip_prefix('*').map_or(word.starts_with(pattern), |end| word.ends_with(end)))
    };
    let texts: Vec<Text> = survey.files.iter().map(|file| Text::read(file)).collect();
    let headers = entries(layer).into_iter().filter(|file| is_header_file(file));
    let mut taken: HashSet<String> = headers.flat_map(|file| Text::read(&file).words().collect::<Vec<_>>()).collect();
    taken.extend(texts.iter().flat_map(Text::macros).map(|(name, _)| name.to_owned()));
    let mut names: BTreeSet<String> = texts.iter().flat_map(Text::words).filter(is_listed).collect();
    names.retain(|name| !taken.contains(name) && !texts.iter().any(|text| text.defines_function(name)));
    let definition = |name: &String| {
        let parameters = if texts.iter().any(|text| calls(&text.bytes, name.as_bytes())) { "(...)" } else { "" };
        format!("#define {name}{parameters} 0\n")
    };
    names.iter().map(definition).collect()
}

fn calls(text: &[u8], name: &[u8]) -> bool {
    let starts = (0..text.len()).filter(|&at| text[at..].starts_with(name) && (at == 0 || !is_word(text[at - 1])));
    starts.into_iter().any(|at| text[at + name.len()..].trim_ascii_start().starts_with(b"("))
}
