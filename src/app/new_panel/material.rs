//! Which of the files that are opened or dropped are for a new panel.

use std::ops::ControlFlow;
use std::path::Path;

use crate::capture::Capture;
use crate::chips::Model;
use crate::design::import;
use crate::host::Host;
use crate::source::extension;

/// While a file is `awaited`, a source file is a table and not a program.
pub fn is_material(path: &Path, awaited: bool) -> bool {
    if !path.is_file() {
        return false;
    }
    match extension(path).as_str() {
        "ron" | "rhai" | "vcd" | "sr" | "sal" | "gz" => false,
        "xlsx" | "xls" | "ods" | "md" | "h" | "hpp" => true,
        _ if awaited || is_artwork(path) => true,
        _ => !Host::is_host_file(path) && !starts_as_capture(path) && model_for(path).is_some(),
    }
}

pub fn is_artwork(path: &Path) -> bool {
    ["svg", "png", "jpg", "jpeg"].contains(&extension(path).as_str())
}

/// The first of [`Model::all`] for which `import` finds a table in it.
pub fn model_for(table: &Path) -> Option<usize> {
    Model::all().position(|model| import::panel(table, model, &Default::default()).is_ok())
}

/// A table of pins may have headings that would do for a capture, but not the rows.
fn starts_as_capture(path: &Path) -> bool {
    let first_sample = |capture: Capture| {
        let first_channel = Vec::from_iter(0..capture.channels.len().min(1));
        capture.read(&first_channel, None, |_, _| ControlFlow::Break(()))
    };
    Capture::open(path, &Default::default()).and_then(first_sample).is_ok()
}
