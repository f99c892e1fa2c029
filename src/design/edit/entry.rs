//! One item of a panel's `elements`, as its text and the compiled panel describe it together.

use super::syntax::{Path, Ron, gone, number};
use super::wiring::Slot;
use crate::error::Result;
use crate::format::field::Field;
use crate::format::schema::ElementSpec;
use crate::panel::{Decor, DigitStyle, Element, Figure, Key, Outline, Panel, Point, Segment, Size};
use crate::wiring::{KeyId, Kind};

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub panel: &'a Panel,
    pub ron: &'a Ron,
    pub index: usize,
}

impl<'a> Entry<'a> {
    // An edit may have been asked for on an earlier version of the panel, so each of these can fail.

    pub fn at_index(panel: &'a Panel, ron: &'a Ron, index: usize) -> Result<Entry<'a>> {
        if index < panel.entries.len() { Ok(Entry { panel, ron, index }) } else { Err(gone()) }
    }

    pub fn with_slot(panel: &'a Panel, ron: &'a Ron, slot: Slot) -> Result<Entry<'a>> {
        let index = panel.entries.iter().position(|entry| entry.elements.contains(&slot.element)).ok_or_else(gone)?;
        if slot.slot < panel.elements[slot.element].wires.len() { Ok(Entry { panel, ron, index }) } else { Err(gone()) }
    }

    pub fn with_key(panel: &'a Panel, ron: &'a Ron, key: KeyId) -> Result<Entry<'a>> {
        let index = panel.entries.iter().position(|entry| entry.keys.contains(&key)).ok_or_else(gone)?;
        Ok(Entry { panel, ron, index })
    }

    pub fn path(self, field: &str) -> Path {
        Path::entry(self.index).key(field)
    }

    /// Such as `Digits`.
    pub fn kind(self) -> &'a str {
        self.ron.get(&Path::entry(self.index)).map_or("", |node| &node.name)
    }

    pub fn has(self, field: &str) -> bool {
        self.ron.get(&self.path(field)).is_some()
    }

    pub fn element(self) -> Option<&'a Element> {
        self.panel.elements[self.panel.entries[self.index].elements.clone()].first()
    }

    /// A knob's push is none: it has no fields of a key.
    pub fn keys(self) -> &'a [Key] {
        if self.kind() == "Knob" {
            return &[];
        }
        &self.panel.keys[self.panel.entries[self.index].keys.clone()].raw
    }

    fn decor(self) -> &'a [(Point, f32, Decor)] {
        &self.panel.face.decor[self.panel.entries[self.index].decor.clone()]
    }

    /// Its field of this name, if its kind has one.
    pub fn field(self, name: &str) -> Option<Field> {
        ElementSpec::fields_of(self.kind()).into_iter().find(|field| field.name == name)
    }

    /// A few words for the user.
    pub fn title(self) -> String {
        let name = match (self.keys(), self.decor()) {
            ([key], _) => Some(key.id.clone()),
            ([first, ..], _) => Some(format!("{}…", first.id)),
            (_, [(.., Decor::Label { text, .. }), ..]) => Some(text.clone()),
            _ => self.ron.get(&self.path("id")).and_then(|id| id.text()).map(str::to_owned),
        };
        name.map_or(self.kind().to_owned(), |name| format!("{} “{name}”", self.kind()))
    }

    pub fn count(self) -> usize {
        self.element().map_or(self.keys().len().max(self.decor().len()).max(1), |element| element.positions())
    }

    pub fn pair(self, field: &str) -> Option<[f32; 2]> {
        let number = |index| self.ron.number(&self.path(field).index(index));
        Some([number(0)?, number(1)?])
    }

    /// Nothing if the artwork places it.
    pub fn at(self) -> Option<Point> {
        self.pair("at").map(|[x, y]| Point { x, y })
    }

    pub fn rotation(self) -> f32 {
        self.ron.number(&self.path("rotation")).unwrap_or(0.0)
    }

    fn segments(self) -> impl Iterator<Item = &'a Segment> {
        let own = self.panel.entries[self.index].elements.clone();
        self.panel.segments.iter().chain(&self.panel.unwired).filter(move |segment| own.contains(&segment.element))
    }

    pub fn slider_length_mm(self) -> Option<f32> {
        self.panel.sliders[self.panel.entries[self.index].sliders.clone()].first().map(|slider| slider.length_mm)
    }

    pub fn digit_style(self) -> Option<DigitStyle> {
        self.segments().find_map(|segment| {
            if let Figure::Stroke { digit, .. } = self.panel.figures[segment.figure] { Some(digit) } else { None }
        })
    }

    /// Of one position, whether the file states it or not.
    pub fn size(self) -> Option<Size> {
        match self.decor().first() {
            Some((.., Decor::Glass { size, .. })) => Some(*size),
            Some((.., Decor::Part { kind, size })) => Some(size.unwrap_or(kind.usual_size())),
            _ => self.keys().first().map(|key| key.size),
        }
    }

    /// From one position to the next, whether the file states it or not. Nothing unless it repeats.
    pub fn step(self) -> Option<[f32; 2]> {
        let at = self.at()?;
        if let Some(stated) = self.pair("step") {
            return Some(stated);
        }
        if self.element().is_some_and(|element| matches!(element.kind, Kind::Matrix { .. })) {
            return None;
        }
        let offset = |position: usize| {
            let upright = self.centre_of(position)?.turned(at, -self.rotation());
            Some(Point { x: upright.x - at.x, y: upright.y - at.y })
        };
        let next = offset(1)?;
        let below = self.ron.number(&self.path("columns")).and_then(|columns| offset(columns as usize));
        Some([next.x, below.unwrap_or(next).y])
    }

    fn centre_of(self, position: usize) -> Option<Point> {
        let parts = self.element().map_or(1, |element| element.parts());
        let of_light = self.segments().find(|segment| segment.slots.start / parts == position).map(|light| light.at);
        let of_key = self.keys().get(position).map(|key| key.at);
        let of_decor = self.decor().get(position).map(|&(at, ..)| at);
        of_light.or(of_key).or(of_decor)
    }

    /// The shape of its lamps or dots as RON writes it, if they are round. They are where the file states no shape.
    pub fn round_shape(self) -> Option<String> {
        match &self.panel.figures[self.segments().next()?.figure] {
            Figure::Outline(Outline::Led(diameter)) => Some(format!("Led({})", number(diameter.0))),
            Figure::Outline(Outline::Circle(diameter)) => Some(format!("Circle({})", number(diameter.0))),
            _ => None,
        }
    }
}
