//! An emulator of display and keypad panels, exact at their pins: the HT1621, HT1632C, TM1637,
//! TM1638, MAX7219 and their kin.
//!
//! As a library it gives a driver crate embedded-hal 1.0 pins to test itself on. For that, depend
//! on it with `default-features = false`, which leaves out the window and the command line.
//!
//! ```
//! use embedded_hal::{delay::DelayNs, digital::OutputPin};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let panel = vpanel::Emulator::open("led-and-key")?;
//! let (mut stb, mut clk, mut dio) = (panel.pin("STB")?, panel.pin("CLK")?, panel.pin("DIO")?);
//! let mut delay = panel.delay();
//!
//! // The driver under test: a "7" on the first digit, the rest cleared, then the display on.
//! let ram = [0xC0, 0x07, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
//! for frame in [&ram[..], &[0x8F]] {
//!     stb.set_low()?;
//!     for bit in frame.iter().flat_map(|byte| (0..8).map(move |n| byte >> n & 1 == 1)) {
//!         clk.set_low()?;
//!         dio.set_state(bit.into())?;
//!         delay.delay_us(1);
//!         clk.set_high()?;
//!         delay.delay_us(1);
//!     }
//!     stb.set_high()?;
//!     delay.delay_us(1);
//! }
//!
//! assert_eq!(panel.text("digits")?, "7       ");
//! assert_eq!(panel.warnings()?, []);
//! # Ok(())
//! # }
//! ```

mod chips;
mod engine;
mod error;
mod format;
mod host;
// Most of it serves the window and the command line.
#[cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]
mod notice;
mod protocol;
mod source;
#[cfg(all(test, feature = "app"))]
mod testing;
mod time;
mod wiring;

#[cfg(feature = "app")]
mod app;
#[cfg(feature = "app")]
mod build;
#[cfg(feature = "app")]
mod capture;
#[cfg(feature = "app")]
mod cli;
#[cfg(feature = "app")]
mod design;
#[cfg(all(any(test, fuzzing), feature = "app"))]
mod fuzzing;
#[cfg(feature = "app")]
mod output;
#[cfg(feature = "app")]
mod panel;
#[cfg(feature = "app")]
mod recognise;
#[cfg(feature = "app")]
mod render;
#[cfg(feature = "app")]
mod tester;

pub use engine::diagnostic::{Diagnostic, Severity};
pub use error::Error;
pub use host::hal::{Delay, Emulator, Pin};

/// For the `vpanel` binary, the benchmarks and the fuzzer alone. It may change in any release.
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod internal {
    pub use crate::app::benchmark::{DragFrames, ToolFrames, WallFrames, click_delays};
    pub use crate::cli::main;
    pub use crate::engine::benchmark::Edges;
    #[cfg(fuzzing)]
    pub use crate::fuzzing::feed;
}
