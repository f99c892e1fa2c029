//! Runs AVR firmware on simavr, by way of the runner in `assets/hosts/avr`.

pub mod image;

use std::path::Path;
use std::process::Command;

use super::Launch;
use super::options::{AvrBoard, ProgramOptions};
use super::pins::Naming;
use crate::build::compiler::{Compiler, LINK_LIBRARIES, Unit};
use crate::build::files::sources_in;
use crate::build::shims;
use crate::build::tool::Package;
use crate::engine::session::Session;
use crate::error::Error;
use crate::host::Failure;
use image::Image;

pub const USUAL_MCU: &str = "atmega328p";

/// The processor that firmware runs on.
pub struct Target {
    pub mcu: String,
    pub clock_hz: u32,
    /// An Arduino numbers its pins, and has a bootloader.
    pub board: Option<AvrBoard>,
}

/// Such as "16 MHz".
pub fn in_megahertz(hertz: u32) -> String {
    format!("{} MHz", f64::from(hertz) / 1e6)
}

/// A file that was built elsewhere.
pub fn launch_file(path: &Path, options: &ProgramOptions, session: &mut Session) -> Result<Launch, Failure> {
    let image = Image::read(path)?;
    let stated =
        options.mcu.as_ref().map(|mcu| mcu.to_lowercase()).or(options.board.map(|board| board.mcu().to_owned()));
    let clock_hz = options.clock_hz.unwrap_or(AvrBoard::CLOCK_HZ);
    let mcu = stated.clone().or(image.mcu.clone()).unwrap_or(USUAL_MCU.to_owned());
    let speed = in_megahertz(clock_hz);
    match &image.mcu {
        Some(built_for) if *built_for != mcu => {
            session.remark(&format!("note: the file was built for an {built_for}, and runs on an {mcu} as you asked"));
        }
        None if stated.is_none() => {
            session.remark(&format!("note: running it on an {mcu} at {speed}; --mcu and --mcu-hz choose another"));
        }
        _ if options.clock_hz.is_none() && options.board.is_none() => {
            session.remark(&format!("note: running the {mcu} at {speed}; --mcu-hz chooses another clock"));
        }
        _ => {}
    }
    launch_image(&image, &Target { mcu, clock_hz, board: options.board }, options, session)
}

/// A file that was just built for this target.
pub fn launch(
    path: &Path,
    target: &Target,
    options: &ProgramOptions,
    session: &mut Session,
) -> Result<Launch, Failure> {
    launch_image(&Image::read(path)?, target, options, session)
}

fn launch_image(
    image: &Image,
    target: &Target,
    options: &ProgramOptions,
    session: &mut Session,
) -> Result<Launch, Failure> {
    let naming = Naming::Avr { board: target.board.unwrap_or(AvrBoard::Uno), prefers_numbers: target.board.is_some() };
    let folder = tempfile::tempdir().and_then(|folder| {
        std::fs::write(folder.path().join("flash"), &image.flash)?;
        std::fs::write(folder.path().join("eeprom"), &image.eeprom)?;
        Ok(folder)
    });
    let folder = folder.map_err(|cause| Error::new(format_args!("a temporary file cannot be written: {cause}")))?;
    let mut command = runner(session)?;
    command.arg(&target.mcu).arg(target.clock_hz.to_string());
    command.args(["flash", "eeprom"].map(|name| folder.path().join(name)));
    command.arg(if target.board.is_some() { "arduino" } else { "bare" });
    command.args(options.pins.iter().filter_map(|(_, written)| naming.canonical(written).ok()));
    Ok(Launch { scratch: Some(folder), ..Launch::new(command, naming) })
}

/// Builds the runner, unless it is in the cache.
pub fn runner(session: &mut Session) -> Result<Command, Failure> {
    let shims = shims::unpack()?;
    let compiler = Compiler::find("CC", "cc", Package::SIMAVR)?;
    let flags = ["-O2".into(), "-I".into(), shims.join("link").into()];
    let sources = sources_in(&shims.join("avr"), 0).into_iter().chain([shims.join("link").join("link.c")]);
    let units: Vec<Unit> = sources.map(|source| Unit::new(source, &flags)).collect();
    let objects: Result<Vec<_>, _> = compiler.compile_all(&units, session)?.into_iter().collect();
    let libraries: Vec<_> = ["-lsimavr"].iter().chain(LINK_LIBRARIES).map(Into::into).collect();
    let runner = objects.and_then(|objects| compiler.link(&objects, &libraries)).map_err(|complaint| {
        let advice = format!("running AVR code needs the simavr library. {}", Package::SIMAVR.advice());
        let is_missing = complaint.missing_header().is_some_and(|header| header.starts_with("simavr/"));
        Error::new(if is_missing { advice } else { format!("{advice}\n{complaint}") })
    })?;
    Ok(compiler.start(&runner))
}
