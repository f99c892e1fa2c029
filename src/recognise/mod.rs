//! Recognising traffic: which chip it is for, and which channel or pin is which of that chip's lines.
//!
//! Traffic is judged by playing it on a spare board (`rehearsal`), so no second decoder can disagree with the chips.
//! `judge` has all the weights, for captures and programs alike. `buses` has all that depends on the kind of bus.

pub mod buses;
pub mod channels;
pub mod codes;
mod facts;
pub mod identify;
pub mod judge;
pub mod mapping;
pub mod names;
pub mod opening;
pub mod player;
pub mod pulses;
pub mod ranking;
pub mod rehearsal;
pub mod running;
pub mod samples;
pub mod sampling;
pub mod search;
pub mod selects;
pub mod traffic;
