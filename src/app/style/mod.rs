//! How the window itself looks.

pub mod icons;
pub mod theme;
