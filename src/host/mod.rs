//! Everything that moves pins: scripts, captures, programs, driver crates and the pin protocol.
//!
//! Nothing here knows about drawing.

pub mod hal;
pub mod protocol;

#[cfg(feature = "app")]
pub mod bus;
#[cfg(feature = "app")]
pub mod conversation;
#[cfg(feature = "app")]
pub mod driver;
#[cfg(feature = "app")]
mod failure;
#[cfg(feature = "app")]
mod launch;
#[cfg(feature = "app")]
pub mod listen;
#[cfg(feature = "app")]
pub mod options;
#[cfg(feature = "app")]
pub mod program;
#[cfg(feature = "app")]
pub mod recorder;
#[cfg(feature = "app")]
pub mod replay;
#[cfg(feature = "app")]
pub mod script;

#[cfg(feature = "app")]
pub use {
    failure::Failure,
    launch::{Host, STACK_BYTES},
};
