//! A board at work: parts on nets, emulated time, diagnostics and history.
//!
//! Nothing here knows who the host is.

mod board;
pub mod cause;
mod contacts;
pub mod diagnostic;
mod event;
pub mod flaw;
pub mod ghosts;
mod netlist;
mod parts;
pub mod port;
pub mod sight;
pub mod state;
mod wording;

#[cfg(feature = "app")]
pub mod benchmark;
#[cfg(feature = "app")]
pub mod console;
#[cfg(feature = "app")]
pub mod frame;
#[cfg(feature = "app")]
pub mod history;
#[cfg(feature = "app")]
pub mod key_log;
#[cfg(feature = "app")]
pub mod schedule;
#[cfg(feature = "app")]
pub mod session;
#[cfg(all(test, feature = "app"))]
mod tests;

#[cfg(feature = "app")]
pub use board::forecast::{Forecast, Outlook};
pub use board::{Board, Start};
#[cfg(feature = "app")]
pub use event::Event;
pub use event::Input;
#[cfg(feature = "app")]
pub use parts::DETENT_TIME;
pub use parts::{STEPS_PER_DETENT, parse_detents};
