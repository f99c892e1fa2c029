//! A panel without its looks: chips on lines, segments on outputs, keys in a matrix. It is all that the engine needs.

pub mod build;
mod circuit;
mod connect;
#[cfg(feature = "app")]
pub mod dots;
pub mod font;
mod ids;
mod lint;
mod parts;
mod wire;

use std::path::Path;

#[cfg(feature = "app")]
pub use circuit::ChipPin;
pub use circuit::{Circuit, FittedChip};
#[cfg(feature = "app")]
pub use ids::ByLine;
pub use ids::{ByChip, ByKey, ChipId, KeyId, LineId};
#[cfg(feature = "app")]
pub use parts::Output;
pub use parts::{Buzzer, Element, Key, KeyWire, Kind, Lit};

use crate::chips::{Outputs, Switches};
use crate::error::Result;
use crate::format::problems::Problems;
use crate::format::{self, builtin};
use circuit::find;

#[derive(Clone, Debug, Default)]
pub struct Wiring {
    pub circuit: Circuit,
    pub elements: Vec<Element>,
    pub keys: ByKey<Key>,
    pub buzzers: Vec<Buzzer>,
    /// For each chip, the outputs that light something.
    pub wired: ByChip<Outputs>,
}

impl Wiring {
    /// Opens a `.ron` file, a built-in panel or a bare chip. Artwork is not read.
    pub fn open(name: &Path) -> Result<Wiring> {
        let (source, _) = builtin::find(name)?;
        let (file, mut problems) = (format::parse(&source)?, Problems::of(&source));
        let Some(mut wirer) = build::Wirer::new(&file, &mut problems) else {
            return Err(problems.into_error(build::UNFIT_CHIPS));
        };
        for spec in &file.elements {
            wirer.add(spec, &mut problems);
        }
        let wiring = wirer.finish(&file, &mut problems);
        problems.finish().map(|_| wiring)
    }

    pub fn line(&self, name: &str) -> Result<LineId, String> {
        self.circuit.line(name)
    }

    #[cfg(feature = "app")]
    pub fn chip(&self, id: &str) -> Result<ChipId, String> {
        self.circuit.chip(id)
    }

    #[cfg(feature = "app")]
    pub fn element(&self, id: &str) -> Result<usize, String> {
        find("element", id, self.elements.iter().map(|element| element.id.as_str()))
    }

    pub fn key(&self, id: &str) -> Result<KeyId, String> {
        find("key", id, self.keys.iter().map(|key| key.id.as_str()))
    }

    /// A chip's keys at these places.
    pub fn keys_in(&self, chip: ChipId, switches: Switches) -> impl Iterator<Item = &Key> {
        self.keys.iter().filter(move |key| key.switch_on(chip).is_some_and(|switch| switches.contains(switch)))
    }
}
