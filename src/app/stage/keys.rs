//! The panel's keys, worked by the pointer and the keyboard.

use egui::{
    Color32, CursorIcon, Event, Modifiers, PointerButton, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
};

use super::frame::around;
use super::{Mode, Surface};
use crate::app::message::Message;
use crate::app::style::theme::ACCENT;
use crate::chips::KeyPlace;
use crate::panel::{Key, Panel};
use crate::time::Time;
use crate::wiring::{ByKey, KeyId, KeyWire};

/// A screen reader's click has no press and release of its own.
const BARE_CLICK: Time = Time::from_ms(100);

#[derive(Clone, Copy, Default)]
pub struct KeyState {
    pub holder: Option<Holder>,
    pub is_latched: bool,
}

impl KeyState {
    pub fn is_down(self) -> bool {
        self.holder.is_some() || self.is_latched
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Holder {
    Pointer,
    Keyboard(egui::Key),
}

/// How one key can be reached in this frame.
struct Target {
    rect: Rect,
    keyboard_keys: Vec<egui::Key>,
    is_latching: bool,
}

/// Goes through a frame's events in their order, since a slow frame may hold several clicks.
struct Fingers<'a> {
    targets: &'a ByKey<Target>,
    /// As the messages so far will leave them.
    states: ByKey<KeyState>,
    messages: &'a mut Vec<Message>,
}

impl Fingers<'_> {
    fn follow(&mut self, ui: &Ui, event: &Event, time: Time) {
        match *event {
            Event::PointerButton { button: PointerButton::Primary, pressed: false, .. } => {
                self.lift(Holder::Pointer, time)
            }
            Event::PointerButton {
                pos,
                button: button @ (PointerButton::Primary | PointerButton::Secondary),
                pressed: true,
                modifiers,
            } => {
                let is_uncovered = ui.layer_id_at(pos) == Some(ui.layer_id())
                    && ui.memory(|memory| memory.allows_interaction(ui.layer_id()));
                if is_uncovered && let Some(key) = self.targets.rposition(|target| target.rect.contains(pos)) {
                    self.press(key, Holder::Pointer, modifiers.shift || button == PointerButton::Secondary, time);
                }
            }
            Event::Key { key, pressed: false, .. } => self.lift(Holder::Keyboard(key), time),
            Event::Key { key, physical_key, pressed: true, repeat: false, modifiers } => {
                let Modifiers { shift, command, alt, .. } = modifiers;
                // With Shift, a digit's key arrives as another character, so its place on the keyboard counts too.
                let is_meant = |own: &egui::Key| *own == key || (shift && Some(*own) == physical_key);
                for index in self.targets.keys().filter(|_| !command && !alt) {
                    if self.targets[index].keyboard_keys.iter().any(is_meant) {
                        self.press(index, Holder::Keyboard(key), shift, time);
                    }
                }
            }
            _ => {}
        }
    }

    fn press(&mut self, key: KeyId, holder: Holder, asks_to_latch: bool, time: Time) {
        let state = &mut self.states[key];
        // A switch stays down by itself.
        if state.is_latched || (asks_to_latch && !self.targets[key].is_latching) {
            state.is_latched = !state.is_latched;
            self.messages.push(Message::Latch(key, time));
        } else if state.holder.is_none() {
            state.holder = Some(holder);
            self.messages.push(Message::Key(key, state.holder, time));
        }
    }

    fn lift(&mut self, holder: Holder, time: Time) {
        for (key, state) in self.states.iter_mut_enumerated().filter(|(_, state)| state.holder == Some(holder)) {
            state.holder = None;
            self.messages.push(Message::Key(key, None, time));
        }
    }

    /// The window gets no release once it has lost the focus.
    fn lift_lost(&mut self, ui: &Ui, time: Time) {
        let holders: Vec<Holder> = self.states.iter().filter_map(|state| state.holder).collect();
        for holder in holders {
            let is_down = ui.input(|input| match holder {
                Holder::Pointer => input.pointer.primary_down(),
                Holder::Keyboard(key) => input.keys_down.contains(&key),
            });
            if !is_down {
                self.lift(holder, time);
            }
        }
    }
}

/// The keys of the keyboard that would press this one just now.
fn keyboard_keys(ui: &Ui, has_focus: bool, key: &Key) -> Vec<egui::Key> {
    let mut keys = Vec::new();
    if !ui.text_edit_focused() {
        keys.extend(key.shortcut.as_deref().and_then(egui::Key::from_name));
    }
    if has_focus {
        keys.extend([egui::Key::Space, egui::Key::Enter]);
    }
    keys
}

pub fn show(
    ui: &Ui,
    surface: &Surface,
    panel: &Panel,
    states: &ByKey<KeyState>,
    mode: &Mode<'_>,
    messages: &mut Vec<Message>,
) {
    let painter = &surface.painter;
    let mut targets = ByKey::new();
    let mut bare_clicks = Vec::new();
    for ((index, key), &state) in panel.keys.iter_enumerated().zip(states) {
        let rect = surface.frame.rect(around(key.at, key.size.turned(key.rotation_degrees)));
        let id = ui.scope_id().with(("key", index));
        let response = ui.interact(rect.intersect(painter.clip_rect()), id, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, state.is_latched, format!("Key {}", key.id)));
        let keyboard_keys = keyboard_keys(ui, response.has_focus(), key);
        targets.push(Target { rect: response.rect, keyboard_keys, is_latching: key.is_latching });
        if ui.input(|input| input.has_accesskit_action_request(id, egui::accesskit::Action::Click)) {
            bare_clicks.push(index);
        }

        if response.has_focus() {
            let outline = Stroke::new(2.0, ui.visuals().strong_text_color());
            painter.rect_stroke(rect.expand(3.0), 5.0, outline, StrokeKind::Outside);
        }
        if state.is_latched {
            painter.circle(rect.right_top(), 5.0, ACCENT, Stroke::new(1.5, Color32::BLACK));
        }
        let response = response.on_hover_cursor(CursorIcon::PointingHand);
        if !mode.presenting {
            response.on_hover_ui(|ui| describe(ui, panel, key));
        }
    }

    let clock = mode.clock;
    let mut fingers = Fingers { targets: &targets, states: states.clone(), messages };
    for (event, &time) in ui.input(|input| input.raw.events.clone()).iter().zip(&clock.times) {
        fingers.follow(ui, event, time);
    }
    for key in bare_clicks {
        fingers.press(key, Holder::Pointer, false, clock.now);
        fingers.lift(Holder::Pointer, clock.now + BARE_CLICK);
    }
    fingers.lift_lost(ui, clock.now);
}

fn describe(ui: &mut Ui, panel: &Panel, key: &Key) {
    ui.strong(&key.id);
    ui.label(match key.wire {
        KeyWire::Matrix(chip, switch) => match panel.circuit.chips[chip].fitting.model.key_place(switch) {
            Some(KeyPlace::Bit { byte, bit }) => format!("{switch}: key byte {byte}, bit {bit}, both counted from 0"),
            Some(KeyPlace::Code(code)) => format!("{switch}: key code {code:#04X}"),
            None => switch.to_string(),
        },
        KeyWire::Line(line) => {
            format!(
                "Pulls the line {} {}",
                panel.circuit.lines[line].name,
                if key.is_active_high { "high" } else { "low" }
            )
        }
        KeyWire::Pair(first, second) => {
            format!("Joins the lines {} and {}", panel.circuit.lines[first].name, panel.circuit.node_name(second))
        }
        KeyWire::Ladder(line, share) => {
            format!("Puts the line {} at {share} of full scale", panel.circuit.lines[line].name)
        }
    });
    let shortcut = key.shortcut.as_ref().map_or(String::new(), |shortcut| format!("Shortcut: {shortcut}. "));
    let hint = if key.is_latching { "Each click flips it." } else { "Right-click or Shift-click to latch." };
    ui.weak(format!("{shortcut}{hint}"));
}
