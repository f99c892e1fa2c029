//! What a compiler's complaint says about a sketch, and what its user can do.

use super::complaint::Complaint;
use super::sketch::Sketch;
use super::survey::Spelling;
use super::text::Text;

/// Where an AVR's own headers are, and where those of the larger chips' development kits.
const AVR_FOLDERS: [&str; 3] = ["avr/", "util/", "compat/"];
const KIT_STARTS: [&str; 10] =
    ["esp_", "driver/", "freertos/", "lwip/", "soc/", "rom/", "hardware/", "pico/", "nrf", "stm32"];

pub fn is_avr_header(name: &str) -> bool {
    AVR_FOLDERS.iter().any(|folder| name.to_lowercase().replace('\\', "/").starts_with(folder))
}

pub fn may_be_for_avr(complaint: &Complaint) -> bool {
    complaint.missing_header().is_none_or(is_avr_header) && complaint.error_count() > 0
}

fn is_another_boards(sketch: &Sketch<'_>, header: &str) -> bool {
    is_avr_header(header)
        || Spelling::Exact.find(&sketch.core(), header).is_some()
        || !sketch.families_with(header).is_empty()
}

/// How far a build is from working. One that is plainly for the wrong board is the farthest.
pub fn distance(sketch: &Sketch<'_>, complaint: &Complaint) -> usize {
    let lacks_header = complaint.missing_header().is_some_and(|header| is_another_boards(sketch, header));
    if lacks_header || complaint.is_refusal() { usize::MAX } else { complaint.error_count() }
}

pub fn advice(sketch: &Sketch<'_>, complaint: &Complaint) -> Option<String> {
    let Some(header) = complaint.missing_header() else {
        let has_setup = sketch.files().iter().any(|file| Text::read(file).defines_function("setup"));
        let advice = "A sketch starts in the file that has setup() and loop(); give --host that one.";
        return (complaint.error_count() == 0 && !has_setup).then(|| advice.to_owned());
    };
    let lists_libraries = sketch.project.platformio.as_ref().is_some_and(|ini| !ini.setting("lib_deps").is_empty());
    Some(if is_avr_header(header) {
        format!("{header} is an AVR's own, and needs --board uno, nano or mega.")
    } else if let Some(family) = sketch.families_with(header).first() {
        format!("{header} comes with {}; choose that with --define {} and no --board.", family.title, family.macros[0])
    } else if KIT_STARTS.iter().any(|start| header.starts_with(start)) {
        format!("{header} is part of the chip's own development kit, which vpanel does not have.")
    } else if lists_libraries {
        format!(
            "No library here has {header}. Fetch the project's with `pio pkg install`, or add a folder with --lib DIR."
        )
    } else {
        format!("No library here has {header}. Install it in your sketchbook, or add its folder with --lib DIR.")
    })
}
