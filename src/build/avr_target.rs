//! Which AVR a C project is for, and how fast it runs.

use std::path::{Path, PathBuf};

use super::files::{entries, name_of};
use super::project::Project;
use super::text::{Text, words};
use crate::host::program::firmware::{Target, USUAL_MCU, in_megahertz};
use crate::host::program::options::AvrBoard;
use crate::source::{extension, read_bytes};

const SLOWEST_HZ: u32 = 1_000;

/// A value, and the file or flag that it is from.
type Sourced<T> = Option<(T, String)>;

fn is_build_file(path: &Path) -> bool {
    let name = name_of(path).to_lowercase();
    name.starts_with("makefile")
        || ["cmakelists.txt", "platformio.ini"].contains(&name.as_str())
        || ["mk", "cproj", "cppproj", "aps"].contains(&extension(path).as_str())
}

/// The words of a build file, a line at a time and without its comments.
fn lines_of(file: &Path) -> Vec<Vec<String>> {
    let text = String::from_utf8_lossy(&read_bytes(file).unwrap_or_default()).to_lowercase();
    let lines = text.lines().filter_map(|line| line.split('#').next());
    lines.map(|line| words(line.as_bytes()).map(|word| String::from_utf8_lossy(word).into_owned()).collect()).collect()
}

fn as_mcu(word: &str) -> Option<String> {
    let number = ["atmega", "attiny", "at90usb"].iter().find_map(|start| word.strip_prefix(start))?;
    (number.starts_with(|c: char| c.is_ascii_digit()) && !number.contains('_')).then(|| word.to_owned())
}

fn as_hertz(text: &str) -> Option<u32> {
    text.trim_matches(|c: char| "() \tuUlL".contains(c))
        .parse::<f64>()
        .ok()
        .map(|hertz| hertz as u32)
        .filter(|&hertz| hertz >= SLOWEST_HZ)
}

/// The target, and a remark on where it came from.
pub fn find(project: &Project<'_>, tops: &[PathBuf], sources: &[PathBuf]) -> (Target, String) {
    let options = project.options;
    let build_files: Vec<PathBuf> =
        tops.iter().flat_map(|top| entries(top)).filter(|file| is_build_file(file)).collect();
    let in_build_files = |pick: &dyn Fn(&[String]) -> Option<String>| {
        build_files.iter().find_map(|file| Some((lines_of(file).iter().find_map(|line| pick(line))?, name_of(file))))
    };
    let board = options.board.or_else(|| project.platformio.as_ref()?.avr_board());

    let stated_mcu = options.mcu.as_ref().map(|mcu| (mcu.to_lowercase(), "--mcu".to_owned()));
    let mcu: Sourced<String> = stated_mcu
        .or_else(|| Some((board?.mcu().to_owned(), "the board".to_owned())))
        .or_else(|| in_build_files(&|line| line.iter().find_map(|word| as_mcu(word))));

    let in_source = |file: &PathBuf| {
        let hertz =
            Text::read(file).macros().filter(|(name, _)| *name == "F_CPU").find_map(|(_, value)| as_hertz(value))?;
        Some((hertz, name_of(file)))
    };
    let after_name = |line: &[String]| {
        let mut rest = line
            .iter()
            .skip_while(|word| !word.ends_with("f_cpu") && !["clock", "clk", "freq"].contains(&word.as_str()));
        rest.nth(1).filter(|word| as_hertz(word).is_some()).cloned()
    };
    let defined = || {
        options
            .defines
            .iter()
            .find_map(|define| Some((as_hertz(define.text().strip_prefix("F_CPU=")?)?, "--define".to_owned())))
    };
    let clock: Sourced<u32> = (options.clock_hz.map(|hertz| (hertz, "--mcu-hz".to_owned())))
        .or_else(defined)
        .or_else(|| in_build_files(&after_name).and_then(|(word, file)| Some((as_hertz(&word)?, file))))
        .or_else(|| sources.iter().find_map(in_source))
        .or_else(|| board.map(|_| (AvrBoard::CLOCK_HZ, "the board".to_owned())));

    let origin = |from: Option<&String>| from.map_or("a guess".to_owned(), |from| format!("from {from}"));
    let (mcu_origin, clock_origin) =
        (origin(mcu.as_ref().map(|mcu| &mcu.1)), origin(clock.as_ref().map(|clock| &clock.1)));
    let target = Target {
        mcu: mcu.map_or(USUAL_MCU.to_owned(), |mcu| mcu.0),
        clock_hz: clock.map_or(AvrBoard::CLOCK_HZ, |clock| clock.0),
        board,
    };
    let speed = in_megahertz(target.clock_hz);
    let remark = format!(
        "note: building for an {} ({mcu_origin}) at {speed} ({clock_origin}); --mcu and --mcu-hz choose another",
        target.mcu
    );
    (target, remark)
}
