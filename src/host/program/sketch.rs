//! Builds an Arduino sketch against the core in `assets/hosts/arduino`.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::compiler::{Compiler, does_not_compile};
use super::{Program, as_argument, prototypes, shims};
use crate::engine::session::Session;
use crate::error::{Error, Result};
use crate::host::Failure;
use crate::source::{Source, extension, read_bytes};

const DEEPEST_FOLDER: usize = 6;
/// As lenient as the Arduino IDE. Unoptimised, because programs for small chips often lean on
/// undefined behaviour that their own compiler lets pass.
const FLAGS: [&str; 9] = [
    "-std=gnu++17",
    "-O0",
    "-w",
    "-fpermissive",
    "-Wno-narrowing",
    "-fno-strict-aliasing",
    "-ffunction-sections",
    "-fdata-sections",
    "-DARDUINO=10819",
];
/// These keep a function that forgets its `return` from trapping. Each compiler knows one at most.
const OPTIONAL_FLAGS: [&str; 2] = ["-fno-unreachable-traps", "-fno-strict-return"];

pub fn build(program: &Program, session: &mut Session) -> Result<PathBuf, Failure> {
    let (compiler, sources) = prepare(program).map_err(Failure::Unusable)?;
    let built = compiler.compile_all(&sources, session)?;
    if let Some(Err(messages)) = built[..2].iter().find(|built| built.is_err()) {
        let advice = if messages.contains("No such file") || messages.contains("file not found") {
            "\nAdd a library's folder with --lib DIR."
        } else {
            ""
        };
        return Err(does_not_compile(&program.path, &format!("{messages}{advice}")));
    }
    // A library often has parts for other hardware, which matter only if the sketch uses them.
    let objects: Vec<&PathBuf> = built.iter().flatten().collect();
    let failures = || sources.iter().zip(&built).filter_map(|(source, built)| Some((source, built.as_ref().err()?)));
    let drop_unused = if cfg!(target_os = "macos") { "-Wl,-dead_strip" } else { "-Wl,--gc-sections" };
    let linked = compiler.link(&objects, &["-pthread".into(), drop_unused.into()]).map_err(|link_messages| {
        let messages: Vec<&str> =
            failures().map(|failure| failure.1.as_str()).chain([link_messages.as_str()]).collect();
        does_not_compile(&program.path, &messages.join("\n"))
    })?;
    for (source, _) in failures() {
        session.remark(&format!(
            "note: {} does not compile here, and was left out; the sketch calls nothing in it",
            source.display()
        ));
    }
    Ok(linked)
}

/// The compiler, and the sources: the sketch, the core, then the rest.
fn prepare(program: &Program) -> Result<(Compiler, Vec<PathBuf>)> {
    let mut compiler = Compiler::find("CXX", "c++", "g++")?;
    let core = shims::unpack()?.join("arduino");
    let folder = program.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut sources =
        vec![compiler.store(&prototypes::translate(&tabs(&program.path, folder)?), "cpp")?, core.join("core.cpp")];
    let is_program = |source: &PathBuf| {
        read_bytes(source).is_ok_and(|bytes| prototypes::defines(&String::from_utf8_lossy(&bytes), &["main"]))
    };
    sources.extend(sources_in(folder, 0).into_iter().filter(|source| !is_program(source)));
    sources.extend(sources_in(&folder.join("src"), DEEPEST_FOLDER));

    let mut includes = vec![core, folder.to_owned()];
    for given in &program.options.libraries {
        let roots = library_roots(given, 2);
        if roots.is_empty() {
            return Err(Error::in_file(
                given,
                "--lib expects an Arduino library: a folder with headers in it or in its `src`",
            ));
        }
        for root in roots {
            let nested = root.ends_with("src");
            sources.extend(sources_in(&root, if nested { DEEPEST_FOLDER } else { 0 }));
            sources.extend(sources_in(&root.join("utility"), 0));
            includes.extend([root.clone(), root.join("utility")].into_iter().filter(|folder| folder.is_dir()));
        }
    }
    let mut seen = std::collections::HashSet::new();
    sources.retain(|source| seen.insert(fs::canonicalize(source).unwrap_or_else(|_| source.clone())));

    let flags: Vec<&str> =
        FLAGS.into_iter().chain(OPTIONAL_FLAGS.into_iter().filter(|flag| compiler.accepts(flag))).collect();
    compiler.flags = flags
        .into_iter()
        .map(OsString::from)
        .chain(includes.iter().flat_map(|folder| ["-I".into(), as_argument(folder)]))
        .collect();
    Ok((compiler, sources))
}

/// The sketch and its other tabs. A file beside it with its own `setup` or `loop` is another sketch.
fn tabs(sketch: &Path, folder: &Path) -> Result<Vec<Source>> {
    // Comments in old sketches are often in a legacy encoding, which does no harm.
    let read = |path: &Path| {
        let bytes = read_bytes(path)?;
        Source::decode(
            path,
            &bytes,
            if std::str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 },
        )
    };
    let main = read(sketch)?;
    let entry_points: Vec<&str> =
        ["setup", "loop"].into_iter().filter(|name| prototypes::defines(&main.text, &[name])).collect();
    let others = entries(folder)
        .into_iter()
        .filter(|path| ["ino", "pde"].contains(&extension(path).as_str()) && path.file_name() != sketch.file_name());
    let others =
        others.filter_map(|path| read(&path).ok()).filter(|tab| !prototypes::defines(&tab.text, &entry_points));
    Ok([main.clone()].into_iter().chain(others).collect())
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let visible = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn sources_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let expand = |path: PathBuf| match extension(&path).as_str() {
        _ if path.is_dir() && depth > 0 => sources_in(&path, depth - 1),
        "c" | "cpp" | "cc" | "cxx" if path.is_file() => vec![path],
        _ => Vec::new(),
    };
    entries(folder).into_iter().flat_map(expand).collect()
}

/// The folders that hold a library's headers: `src`, the folder itself, or those of the libraries below it.
fn library_roots(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let has_headers =
        |folder: &PathBuf| entries(folder).iter().any(|path| ["h", "hpp"].contains(&extension(path).as_str()));
    match [folder.join("src"), folder.to_owned()].into_iter().find(has_headers) {
        Some(root) => vec![root],
        None if depth == 0 => Vec::new(),
        None => {
            let below = entries(folder).into_iter().filter(|path| path.is_dir() && !path.ends_with("examples"));
            below.flat_map(|path| library_roots(&path, depth - 1)).collect()
        }
    }
}
