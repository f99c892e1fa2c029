//! How the window itself looks.

pub mod icons;
pub mod report;
pub mod theme;
