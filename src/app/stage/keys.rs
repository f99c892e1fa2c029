//! The panel's keys, worked by the pointer and the keyboard.

use egui::{
    Color32, CursorIcon, Event, InputState, PointerButton, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo,
};

use super::frame::around;
use super::{Mode, Surface};
use crate::app::message::Message;
use crate::app::style::theme::ACCENT;
use crate::chips::KeyPlace;
use crate::panel::{Key, Panel};
use crate::wiring::{ByKey, KeyId, KeyWire};

#[derive(Clone, Copy, Default)]
pub struct KeyState {
    pub is_held: bool,
    pub is_latched: bool,
}

impl KeyState {
    pub fn is_down(self) -> bool {
        self.is_held || self.is_latched
    }
}

/// What the user did to one key in this frame.
struct Gesture {
    /// A slow frame of the window may hold several.
    presses: usize,
    is_tapped: bool,
    is_held: bool,
    is_shifted: bool,
    is_right_clicked: bool,
}

impl Gesture {
    fn read(ui: &Ui, response: &Response, rect: Rect, key: &Key) -> Gesture {
        let keyboard_keys = keyboard_keys(ui, response, key);
        let typed = ui.input(|input| count_typed(input, &keyboard_keys));
        let is_held_by_keyboard = ui.input(|input| keyboard_keys.iter().any(|key| input.keys_down.contains(key)));

        let is_pointed_at = response.is_pointer_button_down_on();
        let is_held_by_pointer = is_pointed_at && ui.input(|input| input.pointer.button_down(PointerButton::Primary));
        let clicks = if is_pointed_at || response.clicked() { ui.input(|input| count_clicks(input, rect)) } else { 0 };

        let is_shifted = ui.input(|input| input.modifiers.shift);
        Gesture {
            presses: typed + clicks,
            is_tapped: typed > 0 || (response.clicked() && !is_held_by_keyboard),
            is_held: !is_shifted && (is_held_by_keyboard || is_held_by_pointer),
            is_shifted,
            is_right_clicked: response.secondary_clicked(),
        }
    }

    fn add_messages(&self, index: KeyId, state: KeyState, messages: &mut Vec<Message>) {
        if self.is_right_clicked || (self.is_tapped && (self.is_shifted || state.is_latched)) {
            return messages.push(Message::Latch(index));
        }
        if self.is_shifted && !state.is_held {
            return;
        }
        // A screen reader's click has no press of its own.
        let is_bare_click = self.presses == 0 && self.is_tapped && !self.is_held && !state.is_held;
        let presses = if is_bare_click { 1 } else { self.presses };
        for _ in 0..presses {
            messages.extend([Message::Key(index, false), Message::Key(index, true)]);
        }
        if presses > 0 || self.is_held != state.is_held {
            messages.push(Message::Key(index, self.is_held));
        }
    }
}

/// The keys of the keyboard that would press this one just now.
fn keyboard_keys(ui: &Ui, response: &Response, key: &Key) -> Vec<egui::Key> {
    let mut keys = Vec::new();
    if ui.input(|input| input.modifiers.command || input.modifiers.alt) {
        return keys;
    }
    if !ui.text_edit_focused() {
        keys.extend(key.shortcut.as_deref().and_then(egui::Key::from_name));
    }
    if response.has_focus() {
        keys.extend([egui::Key::Space, egui::Key::Enter]);
    }
    keys
}

fn count_typed(input: &InputState, keys: &[egui::Key]) -> usize {
    let is_press = |event: &&Event| {
        let Event::Key { key, physical_key, pressed: true, repeat: false, modifiers } = event else { return false };
        // With Shift, a digit's key arrives as another character, so its place on the keyboard counts too.
        keys.contains(key) || (modifiers.shift && physical_key.is_some_and(|key| keys.contains(&key)))
    };
    input.events.iter().filter(is_press).count()
}

fn count_clicks(input: &InputState, rect: Rect) -> usize {
    let is_press = |event: &&Event| match event {
        Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. } => rect.contains(*pos),
        _ => false,
    };
    input.events.iter().filter(is_press).count()
}

pub fn show(
    ui: &Ui,
    surface: &Surface,
    panel: &Panel,
    states: &ByKey<KeyState>,
    mode: &Mode,
    messages: &mut Vec<Message>,
) {
    let painter = &surface.painter;
    for ((index, key), &state) in panel.keys.iter_enumerated().zip(states) {
        let rect = surface.frame.rect(around(key.at, key.size.turned(key.rotation_degrees)));
        let id = ui.scope_id().with(("key", index));
        let response = ui.interact(rect.intersect(painter.clip_rect()), id, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, state.is_latched, format!("Key {}", key.id)));
        let mut gesture = Gesture::read(ui, &response, rect, key);
        // It stays down by itself.
        if key.is_latching {
            gesture.is_shifted = false;
            gesture.is_right_clicked = false;
        }
        gesture.add_messages(index, state, messages);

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
