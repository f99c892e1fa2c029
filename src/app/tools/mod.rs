//! The tools that open when they are wanted.

pub mod bus_log;
mod editor;
mod highlight;
mod inspector;
pub mod messages;
pub mod timeline;
mod waveform;
