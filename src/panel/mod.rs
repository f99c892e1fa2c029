//! A panel's looks, built on its [`Wiring`]: where each thing lies, and how it is drawn.
//!
//! A [`Panel`] and its elements, keys, knobs and so on each dereference to their wiring. Nothing here knows the engine.

pub mod artwork;
mod compile;
mod elements;
mod lint;
pub mod svg;
#[cfg(test)]
mod tests;

use std::ops::{Deref, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use crate::format::builtin::BUILT_IN;
pub use crate::format::schema::{Align, KeyStyle, Look, Outline, PartKind, SliderStyle};
pub use crate::format::values::{Color, Point, Size};
pub use lint::UNBOUND_ARTWORK;

use crate::error::Result;
use crate::format::{self, builtin};
use crate::notice::Notice;
use crate::source::Source;
use crate::wiring::font::SegmentFont;
use crate::wiring::{
    self, BuzzerId, ByBuzzer, ByKey, ByKnob, BySlider, ChipId, KeyId, KnobId, Output, SliderId, Wiring,
};
use artwork::ArtShape;

#[derive(Clone, Debug)]
pub struct Panel {
    pub name: String,
    pub about: String,
    pub source: Source,
    /// Set if it ships with vpanel.
    pub built_in: Option<&'static builtin::BuiltIn>,
    pub wiring: Arc<Wiring>,
    pub elements: Vec<Element>,
    pub segments: Vec<Segment>,
    pub keys: ByKey<Key>,
    pub knobs: ByKnob<Knob>,
    pub sliders: BySlider<Slider>,
    pub buzzers: ByBuzzer<Buzzer>,
    pub face: Face,
    /// The shapes that segments and keys refer to.
    pub figures: Vec<Figure>,
    /// What would spoil a board order but does not stop the panel from running.
    pub warnings: Vec<Notice>,
    /// One for each item of the file's `elements`.
    pub entries: Vec<Entry>,
    /// The shapes that would be segments if they were wired.
    pub unwired: Vec<Segment>,
}

/// What one item of the file's `elements` became.
#[derive(Clone, Debug)]
pub struct Entry {
    pub elements: Range<usize>,
    pub keys: Range<KeyId>,
    pub knobs: Range<KnobId>,
    pub sliders: Range<SliderId>,
    pub buzzers: Range<BuzzerId>,
    pub decor: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Element {
    wiring: wiring::Element,
    pub look: Look,
    /// One for each part of a dot. Other elements have one, unless their segments have their own.
    pub colors: Vec<Color>,
    pub rotation_degrees: f32,
}

/// One shape on screen that can light up.
#[derive(Clone, Debug)]
pub struct Segment {
    pub element: usize,
    /// Its part of the element's wires: more than one only for a dot of several colours.
    pub slots: Range<usize>,
    pub figure: usize,
    pub at: Point,
    /// In place of its element's.
    pub color: Option<Color>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    Outline(Outline),
    Stroke {
        digit: DigitStyle,
        segment: usize,
    },
    /// In panel coordinates.
    Art(Arc<ArtShape>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DigitStyle {
    pub font: SegmentFont,
    pub size: Size,
    pub stroke_mm: f32,
    pub slant_degrees: f32,
}

#[derive(Clone, Debug)]
pub struct Key {
    wiring: wiring::Key,
    pub at: Point,
    pub size: Size,
    pub rotation_degrees: f32,
    pub style: KeyStyle,
    /// Its shape in the artwork, in place of a style.
    pub art: Option<Arc<ArtShape>>,
    pub color: Option<Color>,
    pub label: String,
    pub shortcut: Option<String>,
    /// It is the middle of a knob, and has no looks of its own.
    pub is_knobs_push: bool,
}

#[derive(Clone, Debug)]
pub struct Knob {
    wiring: wiring::Knob,
    pub at: Point,
    pub diameter_mm: f32,
    pub color: Option<Color>,
}

impl Knob {
    /// As on the commonest encoders.
    pub const DETENTS_PER_TURN: i64 = 20;

    pub fn size(&self) -> Size {
        Size { width: self.diameter_mm, height: self.diameter_mm }
    }
}

#[derive(Clone, Debug)]
pub struct Slider {
    wiring: wiring::Slider,
    pub at: Point,
    pub rotation_degrees: f32,
    pub style: SliderStyle,
    /// Its travel, or the diameter of a rotary one.
    pub length_mm: f32,
    pub color: Option<Color>,
}

impl Slider {
    /// From one stop of a rotary one to the other.
    pub const SWEEP_DEGREES: f32 = 270.0;
    /// Its thumb is as high as this, and half as wide.
    pub const BODY_MM: f32 = 9.0;

    /// Before its rotation.
    pub fn size(&self) -> Size {
        match self.style {
            SliderStyle::Linear => Size { width: self.length_mm + Slider::BODY_MM, height: Slider::BODY_MM },
            SliderStyle::Rotary => Size { width: self.length_mm, height: self.length_mm },
        }
    }

    /// Where its thumb or its pointer is, at a share of its travel.
    pub fn handle_at(&self, fraction: f32) -> Point {
        let Point { x, y } = self.at;
        let upright = match self.style {
            SliderStyle::Linear => Point { x: x + (fraction - 0.5) * self.length_mm, y },
            SliderStyle::Rotary => {
                Point { x, y: y - 0.25 * self.length_mm }.turned(self.at, (fraction - 0.5) * Slider::SWEEP_DEGREES)
            }
        };
        upright.turned(self.at, self.rotation_degrees)
    }
}

#[derive(Clone, Debug)]
pub struct Buzzer {
    wiring: wiring::Buzzer,
    pub at: Point,
    pub diameter_mm: f32,
    pub color: Option<Color>,
}

/// All that never changes.
#[derive(Clone, Debug)]
pub struct Face {
    pub size: Size,
    /// `None` leaves the artwork to draw the board.
    pub color: Option<Color>,
    pub radius_mm: f32,
    /// Of what states none.
    pub look: Look,
    /// An SVG fragment in millimetres, without the shapes that light up.
    pub artwork: Option<String>,
    pub artwork_path: Option<PathBuf>,
    /// Each with its centre, and its rotation in degrees.
    pub decor: Vec<(Point, f32, Decor)>,
}

#[derive(Clone, Debug)]
pub enum Decor {
    Glass { size: Size, look: Look, color: Option<Color> },
    Label { text: String, height_mm: f32, align: Align, color: Option<Color> },
    Shape { outline: Outline, color: Option<Color>, stroke_mm: Option<f32> },
    Part { kind: PartKind, size: Option<Size> },
}

macro_rules! built_on {
    ($($looks:ty => $wiring:ty),*) => {$(
        impl Deref for $looks {
            type Target = $wiring;

            fn deref(&self) -> &$wiring {
                &self.wiring
            }
        }
    )*};
}

built_on!(Panel => Wiring, Element => wiring::Element, Key => wiring::Key, Buzzer => wiring::Buzzer);
built_on!(Knob => wiring::Knob, Slider => wiring::Slider);

impl Panel {
    /// Opens a `.ron` file, a built-in panel or a bare chip.
    pub fn open(name: &Path) -> Result<Panel> {
        let (source, built_in) = builtin::find(name)?;
        compile::compile(source, built_in)
    }

    pub fn parse(source: Source) -> Result<Panel> {
        compile::compile(source, None)
    }

    /// The same file with another text.
    pub fn with_text(&self, text: String) -> Result<Panel> {
        compile::compile(Source { text, name: self.source.name.clone(), path: self.source.path.clone() }, self.built_in)
    }

    /// Its artwork, read afresh, with nothing bound.
    pub fn artwork(&self) -> Result<Option<artwork::Artwork>> {
        compile::load_artwork(&format::parse(&self.source)?, &self.source, self.built_in)
    }

    /// A copy that draws only some of its entries.
    pub fn showing(&self, is_shown: impl Fn(usize) -> bool) -> Panel {
        let shown: Vec<&Entry> =
            (0..self.entries.len()).filter(|&entry| is_shown(entry)).map(|entry| &self.entries[entry]).collect();
        let mut panel = self.clone();
        panel.segments.retain(|segment| shown.iter().any(|entry| entry.elements.contains(&segment.element)));
        panel.keys = shown.iter().flat_map(|entry| self.keys[entry.keys.clone()].to_vec()).collect();
        panel.knobs = shown.iter().flat_map(|entry| self.knobs[entry.knobs.clone()].to_vec()).collect();
        panel.sliders = shown.iter().flat_map(|entry| self.sliders[entry.sliders.clone()].to_vec()).collect();
        panel.buzzers = shown.iter().flat_map(|entry| self.buzzers[entry.buzzers.clone()].to_vec()).collect();
        panel.face.decor = shown.iter().flat_map(|entry| self.face.decor[entry.decor.clone()].to_vec()).collect();
        panel
    }

    /// What opens this panel again.
    pub fn address(&self) -> PathBuf {
        let name = self.built_in.map_or(self.source.name.as_str(), |built_in| built_in.name);
        self.source.path.clone().unwrap_or_else(|| name.into())
    }

    pub fn colors_of<'a>(&'a self, segment: &'a Segment) -> &'a [Color] {
        segment.color.as_ref().map_or(&self.elements[segment.element].colors, std::slice::from_ref)
    }

    pub fn outputs_of(&self, segment: &Segment) -> impl Iterator<Item = Output> {
        self.elements[segment.element].wires[segment.slots.clone()].iter().flatten().copied()
    }

    /// How many of a chip's outputs light nothing, and how many it has.
    pub fn free_outputs(&self, chip: ChipId) -> (usize, usize) {
        let cells = || self.circuit.chips[chip].fitting.cells();
        (cells().filter(|&(cell, ..)| !Output { chip, cell }.is_set(&self.wired)).count(), cells().count())
    }
}
