//! Builds a sketch for this computer, against the core in `assets/hosts/arduino`.

use std::ffi::OsString;

use super::Attempt;
use super::compiler::{Unit, include_flags};
use super::desktop::Desktop;
use super::family::Family;
use super::files::{is_source, real};
use super::libraries::Library;
use super::parts::Parts;
use super::prototypes;
use super::shelf::Preference;
use super::sketch::Sketch;
use crate::engine::session::Session;
use crate::error::Result;
use crate::host::Failure;
use crate::host::program::Launch;

/// The last three are macros to gcc, and names like any other on a board.
const FLAGS: [&str; 4] = ["-DARDUINO=10819", "-Ulinux", "-Uunix", "-Ui386"];

const CRASH_ADVICE: &str = ". An AVR lets a stray pointer or index pass; to see what it would do, add --board uno";

pub fn attempt(
    sketch: &Sketch<'_>,
    desktop: &Desktop,
    family: &'static Family,
    preference: Preference,
    session: &mut Session,
) -> Result<Attempt, Failure> {
    let (survey, shelf) = sketch.survey(family.architecture, preference);
    session.console.depends_on(&survey.files);
    let macros = family.macros.iter().map(|name| OsString::from(format!("-D{name}")));
    let mut board_flags: Vec<OsString> =
        desktop.flags().iter().cloned().chain(FLAGS.map(OsString::from)).chain(macros).collect();
    // An older standard than the core's own would not build it.
    board_flags.extend(sketch.project.flags().into_iter().filter(|flag| !is_old_standard(flag)));
    let core_flags = [board_flags.as_slice(), &include_flags(&sketch.core_folders())].concat();
    let mut unused = shelf.at_hand();
    let spare_folders = unused.iter().skip(shelf.chosen.len()).flat_map(|library| library.include_folders());
    let folders: Vec<_> = survey
        .folders
        .iter()
        .cloned()
        .chain(spare_folders)
        .chain([survey.store_aliases(&desktop.compiler.builds)?])
        .collect();
    let flags = [board_flags, include_flags(&folders)].concat();

    // The entry goes first and alone, since it is what shows a wrong board.
    let mut sources: Vec<_> = sketch.sources.iter().filter(|source| is_source(source)).cloned().collect();
    let mut entries: Vec<Unit> = Vec::new();
    if is_source(sketch.project.entry) {
        entries.push(desktop.unit(&sources.remove(0), &flags)?);
    }
    if !sketch.tabs.is_empty() {
        entries.push(desktop.generated_unit(
            prototypes::translate(&sketch.tabs).as_bytes(),
            "cpp",
            sketch.project.folder(),
            &flags,
        )?);
    }
    let mut parts = Parts::default();
    match desktop.compile_all(&entries, session)?.into_iter().collect() {
        Ok(objects) => parts.objects = objects,
        Err(complaint) => return Ok(Err(complaint)),
    }

    let mut built: Vec<_> = sketch.sources.iter().map(|source| real(source)).collect();
    loop {
        let units = sources.iter().map(|source| desktop.unit(source, &flags)).collect::<Result<Vec<Unit>>>()?;
        parts.add(std::mem::take(&mut sources), desktop.compile_all(&units, session)?);
        // Only the compiler knows which includes are under an `#if` that holds.
        let headers: Vec<_> = parts.objects.iter().flat_map(|object| &object.inputs).map(|input| real(input)).collect();
        let is_used = |library: &mut &Library| headers.iter().any(|header| library.has_header(header));
        sources.extend(unused.extract_if(.., is_used).flat_map(Library::sources));
        sources.retain(|source| is_source(source) && !built.contains(&real(source)));
        built.extend(sources.iter().map(|source| real(source)));
        if sources.is_empty() {
            break;
        }
    }

    let objects = [parts.objects.clone(), desktop.shim_objects(Some(&sketch.core()), &core_flags, session)?].concat();
    let program = match desktop.link(&objects) {
        Ok(program) => program,
        Err(complaint) => return Ok(Err(parts.blame(complaint))),
    };
    parts.remark_on_failures(session);
    let contests = shelf.contests.iter().filter(|contest| unused.iter().all(|library| library.root != contest.0.root));
    contests.for_each(|contest| session.remark(&contest.1));
    let advice = if family.is_avr() { CRASH_ADVICE } else { "" };
    Ok(Ok(Launch {
        advice,
        words: sketch.own_words(&survey),
        ..Launch::new(desktop.compiler.start(&program), family.naming)
    }))
}

fn is_old_standard(flag: &OsString) -> bool {
    let flag = flag.to_string_lossy();
    flag.starts_with("-std=") && ["++98", "++03", "++0x", "++11", "++14"].iter().any(|year| flag.ends_with(year))
}
