//! All that the designer's tools need to know of a panel, worked out once for each version of it.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use egui::{Pos2, Rect, pos2};

use crate::app::stage::frame::{around, extent, position};
use crate::design::edit::syntax::{Path, Ron, quoted};
use crate::design::edit::{Edit, Entry, Slot, outputs};
use crate::design::export;
use crate::error::Result;
use crate::notice::Audience;
use crate::panel::{Panel, Point, Size};
use crate::render::{Scene, decor_bounds};
use crate::wiring::{KeyId, KeyWire, Output};

/// How far what lights may reach over the board's edge.
const OVERHANG_MM: f32 = 0.5;
/// The square in which a click finds an entry that draws nothing.
const EMPTY_LABEL_MM: f32 = 2.0;

/// What can be wired.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Slot(Slot),
    Key(KeyId),
}

impl Target {
    pub fn slot(self) -> Option<Slot> {
        match self {
            Target::Slot(slot) => Some(slot),
            Target::Key(_) => None,
        }
    }
}

/// What it can be wired to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    Output(Output),
    Switch(KeyWire),
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Wired,
    Unwired,
    /// Something else has the same wire, and the file does not say that this is meant.
    Conflict,
}

/// A segment or a key where it lies. Lengths here are millimetres.
pub struct Spot {
    /// More than one only for a dot of several colours.
    pub targets: Vec<Target>,
    pub bounds: Rect,
    pub state: State,
}

/// An entry of the file where it lies.
pub struct Footprint {
    pub bounds: Rect,
    /// By which it is aligned. A digit's point does not count.
    pub middle: Pos2,
    /// Where a click finds it.
    parts: Vec<Rect>,
    pub span: Range<usize>,
    pub warnings: Vec<String>,
}

pub struct Sheet {
    pub panel: Arc<Panel>,
    pub ron: Ron,
    pub footprints: Vec<Footprint>,
    /// The panel's segments come first, in their order.
    pub spots: Vec<Spot>,
    /// Those that are about no entry.
    pub warnings: Vec<String>,
    users: HashMap<Terminal, Vec<Target>>,
    shared: HashSet<Terminal>,
}

fn union(rects: impl IntoIterator<Item = Rect>) -> Rect {
    rects.into_iter().fold(Rect::NOTHING, Rect::union)
}

impl Sheet {
    pub fn of(scene: &Scene) -> Result<Sheet> {
        let panel = Arc::clone(&scene.panel);
        let ron = Ron::parse(panel.source.text.clone())?;
        let names = ron.get(&Path::default().key("shared")).into_iter().flat_map(|list| list.values());
        let terminal = |name: &str| {
            let switch = panel.line(name).map(KeyWire::Line).or_else(|_| panel.circuit.parse_switch(name));
            switch.map(Terminal::Switch).or_else(|_| panel.circuit.parse_output(name).map(Terminal::Output)).ok()
        };
        let shared = names.filter_map(|name| terminal(name.text()?)).collect();
        let mut sheet = Sheet {
            panel,
            ron,
            footprints: Vec::new(),
            spots: Vec::new(),
            warnings: Vec::new(),
            users: HashMap::new(),
            shared,
        };
        sheet.find_spots(scene);
        sheet.footprints = (0..sheet.panel.entries.len()).map(|index| sheet.footprint(index)).collect();
        for warning in &sheet.panel.warnings {
            let at = warning.place.quote().map_or(0, |quote| quote.span.start);
            let words = warning.message.words(Audience::Window);
            match sheet.footprints.iter_mut().find(|footprint| footprint.span.contains(&at)) {
                Some(footprint) => footprint.warnings.push(words),
                None => sheet.warnings.push(words),
            }
        }
        Ok(sheet)
    }

    fn find_spots(&mut self, scene: &Scene) {
        let panel = &scene.panel;
        let slots = panel
            .elements
            .iter()
            .enumerate()
            .flat_map(|(element, own)| (0..own.wires.len()).map(move |slot| Slot { element, slot }));
        for target in slots.map(Target::Slot).chain(panel.keys.keys().map(Target::Key)) {
            if let Some(terminal) = self.terminal(target) {
                self.users.entry(terminal).or_default().push(target);
            }
        }
        for (index, segment) in panel.segments.iter().chain(&panel.unwired).enumerate() {
            let targets = segment.slots.clone().map(|slot| Target::Slot(Slot { element: segment.element, slot }));
            let state = if index < panel.segments.len() { State::Wired } else { State::Unwired };
            self.add_spot(targets.collect(), scene.bounds_of(segment).map_or(Rect::NOTHING, extent), state);
        }
        for (index, key) in panel.keys.iter_enumerated() {
            self.add_spot(
                vec![Target::Key(index)],
                around(key.at, key.size.turned(key.rotation_degrees)),
                State::Wired,
            );
        }
    }

    /// A conflict overrides `state`.
    fn add_spot(&mut self, targets: Vec<Target>, bounds: Rect, state: State) {
        let has_conflict =
            targets.iter().filter_map(|&target| self.terminal(target)).any(|terminal| self.is_conflict(terminal));
        self.spots.push(Spot { targets, bounds, state: if has_conflict { State::Conflict } else { state } });
    }

    fn footprint(&self, index: usize) -> Footprint {
        let entry = self.entry(index);
        let parts = self.parts_of(entry);
        let bounds = union(parts.iter().copied());
        let middle = match entry.at() {
            Some(at) if entry.kind() == "Digits" => {
                let [x, y] = entry.step().unwrap_or_default().map(|step| step * (entry.count() - 1) as f32 / 2.0);
                position(Point { x: at.x + x, y: at.y + y }.turned(at, entry.rotation()))
            }
            _ => bounds.center(),
        };
        let span = self.ron.get(&Path::entry(index)).map_or(0..0, |node| node.span.clone());
        let has_part_outside = parts.iter().any(|part| !self.board().contains(part.center()));
        let lights_outside = entry.element().is_some() && !self.board().expand(OVERHANG_MM).contains_rect(bounds);
        let mut warnings = Vec::new();
        if has_part_outside || lights_outside {
            warnings.push("some of it is off the board".to_owned());
        }
        Footprint { bounds, middle, parts, span, warnings }
    }

    /// Where a click finds an entry. There is always somewhere.
    fn parts_of(&self, entry: Entry<'_>) -> Vec<Rect> {
        let own = &self.panel.entries[entry.index];
        let spots = self.spots.iter().filter(|spot| self.owner(spot.targets[0]) == Some(entry.index));
        let mut parts: Vec<Rect> = spots.map(|spot| spot.bounds).collect();
        if matches!(entry.kind(), "Digits" | "Matrix") {
            parts = vec![union(parts)];
        }
        let square = |side: f32| Size { width: side, height: side };
        parts.extend(self.panel.knobs[own.knobs.clone()].iter().map(|knob| around(knob.at, knob.size())));
        for slider in &self.panel.sliders[own.sliders.clone()] {
            parts.push(around(slider.at, slider.size().turned(slider.rotation_degrees)));
        }
        for buzzer in &self.panel.buzzers[own.buzzers.clone()] {
            parts.push(around(buzzer.at, square(buzzer.diameter_mm)));
        }
        for (at, degrees, decor) in &self.panel.face.decor[own.decor.clone()] {
            parts.extend(decor_bounds(decor, *degrees).map(|bounds| extent(bounds).translate(position(*at).to_vec2())));
        }
        parts.retain(Rect::is_finite);
        if parts.is_empty() {
            parts.push(around(entry.at().unwrap_or_default(), square(EMPTY_LABEL_MM)));
        }
        parts
    }

    pub fn entry(&self, index: usize) -> Entry<'_> {
        Entry { panel: &self.panel, ron: &self.ron, index }
    }

    pub fn board(&self) -> Rect {
        Rect::from_min_max(Pos2::ZERO, pos2(self.panel.face.size.width, self.panel.face.size.height))
    }

    pub fn bounds(&self, entries: &[usize]) -> Rect {
        union(entries.iter().map(|&entry| self.footprints[entry].bounds))
    }

    pub fn middle(&self, entries: &[usize]) -> Pos2 {
        if let [only] = entries { self.footprints[*only].middle } else { self.bounds(entries).center() }
    }

    /// Those that the artwork does not place.
    pub fn movable(&self, entries: &[usize]) -> Vec<usize> {
        entries.iter().copied().filter(|&entry| self.entry(entry).at().is_some()).collect()
    }

    /// Of several, what lights or is pressed, and then the smallest, which would otherwise be out of reach.
    pub fn entry_at(&self, at: Pos2, reach: f32) -> Option<usize> {
        let footprints = self.footprints.iter().enumerate().rev();
        let parts = footprints.flat_map(|(entry, footprint)| footprint.parts.iter().map(move |part| (entry, part)));
        let near = parts.filter(|(_, part)| part.expand(reach).contains(at));
        let is_ground =
            |entry: usize| !self.panel.entries[entry].decor.is_empty() && self.entry(entry).kind() != "Label";
        let (entry, _) = near.min_by(|&(one, one_part), &(other, other_part)| {
            is_ground(one).cmp(&is_ground(other)).then(one_part.area().total_cmp(&other_part.area()))
        })?;
        Some(entry)
    }

    pub fn owner(&self, target: Target) -> Option<usize> {
        self.panel.entries.iter().position(|entry| match target {
            Target::Slot(slot) => entry.elements.contains(&slot.element),
            Target::Key(key) => entry.keys.contains(&key),
        })
    }

    pub fn holds(&self, target: Target) -> bool {
        match target {
            Target::Slot(Slot { element, slot }) => {
                self.panel.elements.get(element).is_some_and(|own| slot < own.wires.len())
            }
            Target::Key(key) => key < self.panel.keys.next_key(),
        }
    }

    pub fn terminal(&self, target: Target) -> Option<Terminal> {
        match target {
            Target::Slot(Slot { element, slot }) => self.panel.elements[element].wires[slot].map(Terminal::Output),
            Target::Key(key) => Some(Terminal::Switch(self.panel.keys[key].wire)),
        }
    }

    pub fn users(&self, terminal: Terminal) -> &[Target] {
        self.users.get(&terminal).map_or(&[], Vec::as_slice)
    }

    pub fn is_conflict(&self, terminal: Terminal) -> bool {
        self.users(terminal).len() > 1 && !self.shared.contains(&terminal)
    }

    pub fn target_name(&self, target: Target) -> String {
        match target {
            Target::Slot(Slot { element, slot }) => self.panel.elements[element].slot_name(slot),
            Target::Key(key) => self.panel.keys[key].id.clone(),
        }
    }

    /// As a maker's table has it, where digits count from 1.
    pub fn caption(&self, target: Target) -> String {
        if let Target::Slot(slot) = target {
            export::cell_name(&self.panel, slot.element, slot.slot)
        } else {
            self.target_name(target)
        }
    }

    /// Both names, where they differ.
    pub fn full_name(&self, target: Target) -> String {
        let caption = self.caption(target);
        let name = self.target_name(target);
        if caption == name { name } else { format!("{caption} ({name})") }
    }

    /// Lists a wire in `shared`.
    pub fn sharing(&self, terminal: Terminal) -> Option<Edit> {
        let list = Path::default().key("shared");
        let name = quoted(&self.terminal_name(terminal));
        let edit = match self.ron.get(&list) {
            Some(known) => Edit::Set(list.index(known.items.len()), Some(name)),
            None => Edit::Set(list, Some(format!("[{name}]"))),
        };
        (!self.shared.contains(&terminal)).then_some(edit)
    }

    pub fn terminal_name(&self, terminal: Terminal) -> String {
        match terminal {
            Terminal::Output(output) => self.panel.circuit.output_name(output),
            Terminal::Switch(wire) => outputs::key_wire(&self.panel, wire),
        }
    }

    /// Its output, its place in the key matrix or its line of the host.
    pub fn wire_name(&self, target: Target) -> Option<String> {
        let led = target.slot().and_then(|slot| self.panel.elements[slot.element].led(slot.slot));
        let line = led.map(|led| self.panel.leds[led].name(&self.panel.circuit));
        line.or_else(|| self.terminal(target).map(|terminal| self.terminal_name(terminal)))
    }
}
