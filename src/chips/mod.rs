//! The chips as plain state: words in, lit outputs out. They know no files, threads or wall clock.
//!
//! Each family describes itself in one file, and no code outside this folder names one.

mod chip;
mod family;
#[cfg(feature = "app")]
mod guide;
mod holtek;
mod keypad;
mod lcd;
mod model;
mod ram;
mod terms;
mod timer;
mod titan;

mod ht1621;
mod ht1622;
mod ht1632;
mod htm;
mod max7219;
mod tm1628;
mod tm1637;

pub use chip::{Chip, Fault};
pub use family::{ClockNet, Complaint, Purpose, Weight};
pub use keypad::{Switch, Switches};
pub use model::{Fitting, Model};
pub use ram::{MOST_ADDRESSES, PowerOn, scramble};
pub use terms::{Cell, Clock, CommandFault, DriveMode, Duty, NO_OUTPUTS, Outputs};
#[cfg(feature = "app")]
pub(crate) use {family::Core, guide::Wish, keypad::KeyPlace};

use crate::error::unknown;

/// A row for each family.
static FAMILIES: &[&[Model]] =
    &[ht1621::MODELS, ht1622::MODELS, ht1632::MODELS, htm::MODELS, tm1628::MODELS, tm1637::MODELS, max7219::MODELS];

/// A chip for each bus, by the name that most people know.
#[cfg(feature = "app")]
pub const BEST_KNOWN: &[&str] = &["TM1638", "HT1621", "HT1632C", "TM1637", "TM1640", "MAX7219"];

impl Model {
    pub fn all() -> impl Iterator<Item = &'static Model> {
        FAMILIES.iter().copied().flatten()
    }

    /// For a panel that needs a chip, whichever it is.
    #[cfg(feature = "app")]
    pub fn any() -> &'static Model {
        &FAMILIES[0][0]
    }

    /// The name of a chip that has a feature, as an example.
    pub fn first_that(has_feature: impl Fn(&Model) -> bool) -> &'static str {
        Model::all().find(|model| has_feature(model)).map_or("", |model| model.name)
    }

    pub fn find(name: &str) -> Result<&'static Model, String> {
        Model::all()
            .find(|model| model.names().any(|known| known.eq_ignore_ascii_case(name)))
            .ok_or_else(|| unknown("chip model", name, Model::all().flat_map(Model::names)))
    }
}
