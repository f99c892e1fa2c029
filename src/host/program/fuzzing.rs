//! The parsers of this module, for `crate::fuzzing`.

use std::path::PathBuf;

use super::firmware::image::Image;
use super::request::Request;
use crate::build::compiler::prerequisites;
use crate::build::complaint::Complaint;
use crate::build::platformio::PlatformIo;
use crate::build::text::Text;
use crate::build::{loops, prototypes};
use crate::source::Source;

/// As a sketch, as C, and as what a compiler writes.
pub fn read_source(bytes: &[u8]) {
    let (text, lossy) = (Text::new(bytes), String::from_utf8_lossy(bytes));
    let _ = (text.includes().count(), text.macros().count(), text.defines_function("main"), text.defines("x"));
    let _ = (loops::fill(&text), prototypes::translate(&[Source::new("a.ino", &lossy)]), prerequisites(&lossy));
    let complaint = Complaint(lossy.into_owned());
    let _ = (complaint.gist(), complaint.clashing_names(), complaint.to_string());
}

pub fn read_project(path: PathBuf) {
    if let Some(project) = path.parent().and_then(|folder| PlatformIo::open(folder).ok()) {
        let _ = (project.remark(), project.portable_flags(), project.include_folders(), project.clock_hz());
    }
}

pub fn read_firmware(path: PathBuf) {
    let _ = Image::read(&path);
}

pub fn read_request(line: &str) {
    Request::parse(line);
}
