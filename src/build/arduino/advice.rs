//! What a compiler's error says about a sketch, and what its user can do.

use super::sketch::Sketch;
use crate::build::files::is_avr_header;
use crate::build::project::includes::Spelling;
use crate::build::report::give_as_host;
use crate::build::syntax::Text;
use crate::build::toolchain::compile_error::CompileError;
use crate::notice::{Cure, Phrase, Setting, phrase};

/// How the headers of the larger chips' development kits start.
const KIT_STARTS: [&str; 10] =
    ["esp_", "driver/", "freertos/", "lwip/", "soc/", "rom/", "hardware/", "pico/", "nrf", "stm32"];

pub fn any_avr_board() -> Cure {
    Setting::Board.example("uno, nano or mega")
}

pub fn may_be_for_avr(error: &CompileError) -> bool {
    error.missing_header().is_none_or(is_avr_header) && error.error_count() > 0
}

fn belongs_to_another_board(sketch: &Sketch<'_>, header: &str) -> bool {
    is_avr_header(header)
        || Spelling::Exact.find(&sketch.core(), header).is_some()
        || !sketch.families_with(header).is_empty()
}

/// How far a build is from working. One that is plainly for the wrong board is the farthest.
pub fn distance_from_working(sketch: &Sketch<'_>, error: &CompileError) -> usize {
    let lacks_header = error.missing_header().is_some_and(|header| belongs_to_another_board(sketch, header));
    if lacks_header || error.has_error_directive() { usize::MAX } else { error.error_count() }
}

pub fn on_error(sketch: &Sketch<'_>, error: &CompileError) -> Option<Phrase> {
    if let Some(header) = error.missing_header() {
        return Some(on_missing_header(sketch, header));
    }
    let is_from_linker = error.error_count() == 0;
    let has_setup = sketch.files().iter().any(|file| Text::read(file).defines_function("setup"));
    if is_from_linker && !has_setup {
        return Some(phrase!("A sketch starts in the file that has setup() and loop(); {} that one.", give_as_host()));
    }
    None
}

fn on_missing_header(sketch: &Sketch<'_>, header: &str) -> Phrase {
    let lists_libraries = sketch.project.platformio.as_ref().is_some_and(|ini| !ini.setting("lib_deps").is_empty());
    let folder = Setting::Libraries.placeholder("DIR");
    if is_avr_header(header) {
        phrase!("{header} is an AVR's own, and needs {}.", any_avr_board())
    } else if let Some(family) = sketch.families_with(header).first() {
        // The macro is no cure by itself, since a stated board or another family's macro has to go too.
        let define = Setting::Macros.example(family.macros[0]);
        let board = Phrase::either(Setting::Board, Setting::Board.label());
        phrase!("{header} comes with {}; choose that with {} and no {}.", family.title, define, board)
    } else if KIT_STARTS.iter().any(|start| header.starts_with(start)) {
        phrase!("{header} is part of the chip's own development kit, which vpanel does not have.")
    } else if lists_libraries {
        phrase!(
            "No library here has {header}. Fetch the project's with `pio pkg install`, or add a folder with {}.",
            folder
        )
    } else {
        phrase!("No library here has {header}. Install it in your sketchbook, or add its folder with {}.", folder)
    }
}
