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
use crate::wiring::{KeyWire, Output};

/// What can be wired.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Slot(Slot),
    Key(usize),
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
pub struct Thing {
    pub bounds: Rect,
    /// By which it is aligned. A digit's point does not count.
    pub middle: Pos2,
    /// Where a click finds it.
    parts: Vec<Rect>,
    pub span: Range<usize>,
    pub findings: Vec<String>,
}

pub struct Sheet {
    pub panel: Arc<Panel>,
    pub ron: Ron,
    pub things: Vec<Thing>,
    /// The panel's segments come first, in their order.
    pub spots: Vec<Spot>,
    /// Those that are about no entry.
    pub findings: Vec<String>,
    users: HashMap<Terminal, Vec<Target>>,
    shared: HashSet<Terminal>,
}

fn union(rects: impl IntoIterator<Item = Rect>) -> Rect {
    rects.into_iter().fold(Rect::NOTHING, Rect::union)
}

impl Sheet {
    pub fn of(scene: &Scene) -> Result<Sheet> {
        let (panel, ron) = (Arc::clone(&scene.panel), Ron::parse(scene.panel.source.text.clone())?);
        let names = ron.get(&Path::default().key("shared")).into_iter().flat_map(|list| list.values());
        let terminal = |name: &str| {
            let switch = panel.line(name).map(KeyWire::Line).or_else(|_| panel.circuit.parse_switch(name));
            switch.map(Terminal::Switch).or_else(|_| panel.circuit.parse_output(name).map(Terminal::Output)).ok()
        };
        let shared = names.filter_map(|name| terminal(name.text()?)).collect();
        let (things, spots, findings, users) = Default::default();
        let mut sheet = Sheet { panel, ron, things, spots, findings, users, shared };
        sheet.find_spots(scene);
        sheet.things = (0..sheet.panel.entries.len()).map(|index| sheet.thing(index)).collect();
        for warning in &sheet.panel.warnings {
            let at = warning.place.quote().map_or(0, |quote| quote.span.start);
            let words = warning.message.words(Audience::Window);
            match sheet.things.iter_mut().find(|thing| thing.span.contains(&at)) {
                Some(thing) => thing.findings.push(words),
                None => sheet.findings.push(words),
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
        for target in slots.map(Target::Slot).chain((0..panel.keys.len()).map(Target::Key)) {
            if let Some(terminal) = self.terminal(target) {
                self.users.entry(terminal).or_default().push(target);
            }
        }
        let segments = panel.segments.iter().chain(&panel.unwired).enumerate().map(|(index, segment)| {
            let targets = segment.slots.clone().map(|slot| Target::Slot(Slot { element: segment.element, slot }));
            (targets.collect(), scene.bounds_of(segment).map_or(Rect::NOTHING, extent), index < panel.segments.len())
        });
        let keys = panel.keys.iter().enumerate();
        let keys = keys.map(|(index, key)| {
            (vec![Target::Key(index)], around(key.at, key.size.turned(key.rotation_degrees)), true)
        });
        let spot = |(targets, bounds, is_wired): (Vec<Target>, Rect, bool)| {
            let has_conflict =
                targets.iter().filter_map(|&target| self.terminal(target)).any(|terminal| self.is_conflict(terminal));
            let state = if has_conflict {
                State::Conflict
            } else if is_wired {
                State::Wired
            } else {
                State::Unwired
            };
            Spot { targets, bounds, state }
        };
        self.spots = segments.chain(keys).map(spot).collect();
    }

    fn thing(&self, index: usize) -> Thing {
        let (panel, own, entry) = (&self.panel, &self.panel.entries[index], self.entry(index));
        let spots = self.spots.iter().filter(|spot| self.owner(spot.targets[0]) == Some(index)).map(|spot| spot.bounds);
        let mut parts: Vec<Rect> = spots.collect();
        if matches!(entry.kind(), "Digits" | "Matrix") {
            parts = vec![union(parts)];
        }
        let square = |side: f32| Size { width: side, height: side };
        parts.extend(
            panel.buzzers[own.buzzers.clone()].iter().map(|buzzer| around(buzzer.at, square(buzzer.diameter_mm))),
        );
        parts.extend(panel.face.decor[own.decor.clone()].iter().filter_map(|(at, degrees, decor)| {
            Some(extent(decor_bounds(decor, *degrees)?).translate(position(*at).to_vec2()))
        }));
        parts.retain(Rect::is_finite);
        // An empty label can be found all the same.
        parts.extend(parts.is_empty().then(|| around(entry.at().unwrap_or_default(), square(2.0))));
        let bounds = union(parts.iter().copied());
        let between_digits = entry.at().filter(|_| entry.kind() == "Digits").map(|at| {
            let [x, y] = entry.step().unwrap_or_default().map(|step| step * (entry.count() - 1) as f32 / 2.0);
            position(Point { x: at.x + x, y: at.y + y }.turned(at, entry.rotation()))
        });
        let span = self.ron.get(&Path::entry(index)).map_or(0..0, |node| node.span.clone());
        let is_off = parts.iter().any(|part| !self.board().contains(part.center()))
            || (!own.elements.is_empty() && !self.board().expand(0.5).contains_rect(bounds));
        let findings = Vec::from_iter(is_off.then(|| "some of it is off the board".to_owned()));
        Thing { bounds, middle: between_digits.unwrap_or(bounds.center()), parts, span, findings }
    }

    pub fn entry(&self, index: usize) -> Entry<'_> {
        Entry { panel: &self.panel, ron: &self.ron, index }
    }

    pub fn board(&self) -> Rect {
        Rect::from_min_max(Pos2::ZERO, pos2(self.panel.face.size.width, self.panel.face.size.height))
    }

    pub fn bounds(&self, entries: &[usize]) -> Rect {
        union(entries.iter().map(|&entry| self.things[entry].bounds))
    }

    pub fn middle(&self, entries: &[usize]) -> Pos2 {
        if let [only] = entries { self.things[*only].middle } else { self.bounds(entries).center() }
    }

    /// Those that the artwork does not place.
    pub fn movable(&self, entries: &[usize]) -> Vec<usize> {
        entries.iter().copied().filter(|&entry| self.entry(entry).at().is_some()).collect()
    }

    /// Of several, what lights or is pressed, and then the smallest, which would otherwise be out of reach.
    pub fn thing_at(&self, at: Pos2, reach: f32) -> Option<usize> {
        let parts = self
            .things
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(index, thing)| thing.parts.iter().map(move |part| (index, part)));
        let near = parts.filter(|(_, part)| part.expand(reach).contains(at));
        let is_ground =
            |entry: usize| !self.panel.entries[entry].decor.is_empty() && self.entry(entry).kind() != "Label";
        near.min_by(|a, b| is_ground(a.0).cmp(&is_ground(b.0)).then(a.1.area().total_cmp(&b.1.area())))
            .map(|(index, _)| index)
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
            Target::Key(key) => key < self.panel.keys.len(),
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
        let (caption, name) = (self.caption(target), self.target_name(target));
        if caption == name { name } else { format!("{caption} ({name})") }
    }

    /// Lists a wire in `shared`.
    pub fn sharing(&self, terminal: Terminal) -> Option<Edit> {
        let (list, name) = (Path::default().key("shared"), quoted(&self.terminal_name(terminal)));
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
        let line =
            if let Target::Slot(slot) = target { self.panel.elements[slot.element].line(slot.slot) } else { None };
        let line = line.map(|line| self.panel.circuit.lines[line].name.clone());
        line.or_else(|| self.terminal(target).map(|terminal| self.terminal_name(terminal)))
    }
}
