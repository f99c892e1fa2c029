//! The codes of the diagnostics that recognition raises.

/// The traffic reached no chip, or makes sense only if it is read in another way.
pub const NO_TRAFFIC: &str = "no-traffic";
/// The traffic is for another model of chip.
pub const WRONG_CHIP: &str = "wrong-chip";
/// The traffic nearly fits this chip, but fits a relative better.
pub const CLOSE_RELATIVE: &str = "close-relative";
/// A program's frames are on other pins than those in use.
pub const WRONG_PINS: &str = "wrong-pins";
/// A spare channel selects a further chip.
pub const OTHER_CHIP: &str = "other-chip";
pub const FRAME_SKIPPED: &str = "frame-skipped";
pub const GLITCH: &str = "glitch";
pub const UNDERSAMPLED: &str = "undersampled";
