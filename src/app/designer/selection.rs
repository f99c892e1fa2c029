//! What can be asked of the things that are selected in Design.

use egui::Vec2;

// The axes, as indices of a vector.
pub const ACROSS: usize = 0;
pub const DOWN: usize = 1;

/// What keys, menus and buttons ask of the selection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    SelectAll,
    LetGo,
    Duplicate,
    Delete,
    Nudge(Vec2),
    /// Along an axis.
    Align(usize, Alignment),
    Restack {
        to_front: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alignment {
    Start,
    Middle,
    End,
    /// With equal gaps.
    Spread,
}
