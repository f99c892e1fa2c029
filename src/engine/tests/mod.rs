//! The chips at their pins. Patterns and limits are written out from the datasheets.

mod buttons;
mod buzzers;
mod commands;
mod diagnostics;
mod holtek;
mod key_log;
mod keypads;
mod knobs;
mod latched;
mod lcd_kin;
mod multiplexing;
mod properties;
mod start_stop;
mod strobe;
mod titan_modes;

use crate::chips::PowerOn;
use crate::engine::Start;
use crate::testing::{Wires, panel_text};

const NONE: [&str; 0] = [];

/// With RAM that starts as zeros, so that what is lit is what was written.
fn blank(panel: &str) -> Wires {
    Wires::starting(panel, Start { power_on: PowerOn::Zeros, ..Start::default() })
}

fn chipless(elements: &str) -> Wires {
    Wires::new(&panel_text("", elements))
}

fn full(panel: &str) -> Wires {
    Wires::starting(panel, Start { power_on: PowerOn::Ones, ..Start::default() })
}
