//! Recognising traffic: which chip it is for, and which channel is which of its pins.

pub mod names;
