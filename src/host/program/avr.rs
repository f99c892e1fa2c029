//! Runs AVR firmware on simavr, by way of the runner in `assets/hosts/avr`.

use std::ffi::OsString;
use std::process::Command;

use tempfile::TempDir;

use super::compiler::Compiler;
use super::image::Image;
use super::{Program, shims};
use crate::engine::session::Session;
use crate::error::Error;
use crate::host::Failure;

/// A port and a bit, such as `D4`, from an Uno's pin number or from a name such as `PD4`.
pub fn pin(uno_number: Option<u8>, name: &str) -> Result<String, String> {
    match (uno_number, name.as_bytes()) {
        (Some(number @ 0..8), _) => Ok(format!("D{number}")),
        (Some(number @ 8..14), _) => Ok(format!("B{}", number - 8)),
        (Some(number @ 14..20), _) => Ok(format!("C{}", number - 14)),
        (_, [b'P', b'A'..=b'L', b'0'..=b'7']) => Ok(name[1..].to_owned()),
        _ => Err("expected an Arduino Uno pin (0 to 19, or A0 to A5), or a port pin such as PB3".to_owned()),
    }
}

/// The command, and the folder that holds its input.
pub fn command(program: &Program, session: &mut Session) -> Result<(Command, TempDir), Failure> {
    let image = Image::read(&program.path).map_err(Failure::Unusable)?;
    let source = shims::unpack().map_err(Failure::Unusable)?.join("avr").join("runner.c");
    let mut compiler = Compiler::find("CC", "cc", "gcc libsimavr-dev").map_err(Failure::Unusable)?;
    compiler.flags = vec!["-O2".into()];
    let object = compiler.compile_all(&[source], session)?.remove(0);
    let runner = object.and_then(|object| compiler.link(&[&object], &["-lsimavr", "-pthread"].map(OsString::from))).map_err(|messages| {
        let advice = "running firmware needs the simavr library. On Debian or Ubuntu, install it with: sudo apt install libsimavr-dev";
        Failure::Unusable(Error::new(format_args!("{advice}\n{messages}")))
    })?;

    let folder = tempfile::tempdir().and_then(|folder| {
        std::fs::write(folder.path().join("flash"), &image.flash)?;
        std::fs::write(folder.path().join("eeprom"), &image.eeprom)?;
        Ok(folder)
    });
    let folder = folder
        .map_err(|cause| Failure::Unusable(Error::new(format_args!("a temporary file cannot be written: {cause}"))))?;
    let mut command = Command::new(runner);
    command.arg(program.options.mcu.to_lowercase()).arg(program.options.clock_hz.to_string());
    command.args(["flash", "eeprom"].map(|name| folder.path().join(name)));
    Ok((command, folder))
}
