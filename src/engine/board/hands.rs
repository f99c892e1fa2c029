//! What a hand does to a board: it presses keys, turns knobs and moves sliders.

use super::Board;
use crate::engine::event::Event;
use crate::engine::flaw::Flaw;
use crate::engine::ghosts::ghosts;
use crate::engine::netlist::PartId;
use crate::engine::parts::{AnyPart, Effect, Part};
use crate::format::share::Share;
use crate::wiring::{KeyId, KnobId, SliderId};

impl Board {
    #[cold]
    pub(super) fn touch(&mut self, key: KeyId, has_finger: bool, mut emit: &mut dyn FnMut(Event)) {
        let Some(part) = self.netlist.key_parts[key] else { return };
        let down = self.state.context.contacts.touch(key, has_finger);
        let ghosts_before = (down && !self.key_down(key)).then(|| self.ghost_keys());
        let seat = &mut self.state.seats[part.index()];
        seat.part.set_key(key, down, &seat.pins, &mut self.state.context, &mut emit);
        self.carry_on(part, Effect::Drives, emit);
        if let Some(before) = ghosts_before
            && let Some(ghost) = self.ghost_keys().into_iter().find(|ghost| !before.contains(ghost))
        {
            self.state.context.report(Flaw::Ghost { ghost, pressed: key });
        }
    }

    fn ghost_keys(&self) -> Vec<KeyId> {
        ghosts(&self.wiring, |key| self.key_down(key))
    }

    #[cold]
    pub(super) fn turn(&mut self, knob: KnobId, detents: i32, emit: &mut dyn FnMut(Event)) {
        let part = self.netlist.knob_parts[knob];
        if let AnyPart::Knob(knob) = &mut self.state.seats[part.index()].part {
            let effect = knob.turn(detents, &mut self.state.context);
            self.carry_on(part, effect, emit);
        }
    }

    #[cold]
    pub(super) fn slide(&mut self, slider: SliderId, share: Share, emit: &mut dyn FnMut(Event)) {
        let part = self.netlist.slider_parts[slider];
        if let AnyPart::Slider(slider) = &mut self.state.seats[part.index()].part {
            let effect = slider.slide(share, &mut self.state.context);
            self.carry_on(part, effect, emit);
        }
    }

    /// Lets the other parts hear what one has done.
    pub(super) fn carry_on(&mut self, part: PartId, effect: Effect, emit: &mut dyn FnMut(Event)) {
        self.state.follow_up(&self.netlist, part, effect);
        self.state.settle(&self.netlist, emit);
    }
}
