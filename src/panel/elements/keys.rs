//! Keys, knobs, sliders and buzzers.

use super::{Builder, Layout};
use crate::format::same_name;
use crate::format::schema::{BuzzerSpec, KeysSpec, KnobSpec, SliderSpec};
use crate::format::table::Place;
use crate::format::values::Table;
use crate::panel::artwork::Binding;
use crate::panel::{Buzzer, Color, Key, KeyStyle, Knob, Point, Size, Slider, SliderStyle};
use crate::wiring::KeyId;

/// With letters and digits, the keyboard keys that a panel may take. The window keeps the rest.
const NAMED_SHORTCUTS: [&str; 9] = ["Up", "Down", "Left", "Right", "Enter", "Space", "Backspace", "Plus", "Minus"];
/// Of a knob's diameter. The rest is for turning it.
const PUSH_SHARE: f32 = 0.42;

impl Builder<'_, '_> {
    pub(super) fn add_keys(&mut self, spec: &KeysSpec) -> Option<()> {
        let owner = &spec.owner();
        let count = spec.id.count_or(spec.count);
        let at = self.origin(owner, spec.at, spec.rotation, spec.art.as_ref())?;
        let size = spec.size();
        let usual_step = Point { x: size.width + 3.0, y: if spec.columns.is_some() { size.height + 3.0 } else { 0.0 } };
        let step = spec.step.unwrap_or(usual_step);
        let columns = spec.columns.map(|columns| columns.0);
        let layout = Layout { at, step, count, columns, rotation: spec.rotation };
        for table in [spec.art.as_ref(), spec.label.as_ref(), spec.shortcut.as_ref()] {
            self.problems.check_numbered(owner, table, count);
        }
        let colors = self.each(owner, "color", spec.color.as_ref(), count)?;
        let first = self.wirer.wiring.keys.len() - count;
        for n in 0..count {
            self.add_key(
                spec,
                first + n,
                &Place::in_block(n, spec.columns),
                layout.point(n),
                colors.get(n).or(colors.first()).copied(),
            );
        }
        Some(())
    }

    /// `wired` is its place among the wiring's keys.
    fn add_key(&mut self, spec: &KeysSpec, wired: usize, place: &Place, at: Point, color: Option<Color>) {
        let art = spec.art.as_ref().and_then(|art| self.art(art, place, Binding::Fixed));
        let (at, size) = art.as_ref().map_or((at, spec.size()), |art| (art.centre, art.size));
        let key = Key {
            wiring: self.wirer.wiring.keys[KeyId(wired)].clone(),
            at,
            size,
            rotation_degrees: spec.rotation.0,
            style: spec.style,
            art,
            color,
            label: spec
                .label
                .as_ref()
                .and_then(|label| self.problems.look_up(label, place))
                .map(|label| label.1)
                .unwrap_or_default(),
            shortcut: spec.shortcut.as_ref().and_then(|shortcut| self.shortcut(shortcut, place)),
            is_knobs_push: false,
        };
        self.keys.push(key);
        self.key_origins.push(self.wirer.origins.keys[wired]);
    }

    fn shortcut(&mut self, table: &Table, place: &Place) -> Option<String> {
        let (text, name) = self.problems.look_up(table, place).filter(|(_, name)| !name.is_empty())?;
        if name.len() == 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return Some(name.to_uppercase());
        }
        let named = NAMED_SHORTCUTS.iter().find(|known| same_name(known, &name)).map(|known| (*known).to_owned());
        named.or_else(|| {
            self.problems.fail(
                text,
                format!(
                    "`{name}` is not a shortcut; expected a letter, a digit, or one of {}",
                    NAMED_SHORTCUTS.join(", ")
                ),
            )
        })
    }

    pub(super) fn add_knob(&mut self, spec: &KnobSpec) -> Option<()> {
        let wiring = self.wirer.wiring.knobs.last()?.clone();
        let diameter_mm = spec.diameter().0;
        self.knobs.push(Knob { wiring, at: spec.at, diameter_mm, color: spec.color });
        if spec.push.is_some() {
            self.keys.push(Key {
                wiring: self.wirer.wiring.keys.last()?.clone(),
                at: spec.at,
                size: Size { width: diameter_mm * PUSH_SHARE, height: diameter_mm * PUSH_SHARE },
                rotation_degrees: 0.0,
                style: KeyStyle::default(),
                art: None,
                color: spec.color,
                label: String::new(),
                shortcut: None,
                is_knobs_push: true,
            });
            self.key_origins.push(self.wirer.origins.keys.last()?);
        }
        Some(())
    }

    pub(super) fn add_slider(&mut self, spec: &SliderSpec) -> Option<()> {
        let usual_mm = if spec.style == SliderStyle::Linear { 30.0 } else { 10.0 };
        self.sliders.push(Slider {
            wiring: self.wirer.wiring.sliders.last()?.clone(),
            at: spec.at,
            rotation_degrees: spec.rotation.0,
            style: spec.style,
            length_mm: spec.length.map_or(usual_mm, |length| length.0),
            color: spec.color,
        });
        Some(())
    }

    pub(super) fn add_buzzer(&mut self, spec: &BuzzerSpec) -> Option<()> {
        self.reserve(&spec.id, 1)?;
        let wiring = self.wirer.wiring.buzzers.last()?.clone();
        let diameter_mm = spec.diameter().0;
        self.buzzers.push(Buzzer { wiring, at: spec.at, diameter_mm, color: spec.color });
        Some(())
    }
}
