//! What the menus and the keyboard can ask for. Plain letters, digits and arrows belong to the panel.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui, Vec2, vec2};

use super::layout::Pane;
use crate::app::designer::selection::Command;
use crate::app::message::{DialogKind, Message, Purpose};
use crate::app::style::theme::named;
use crate::panel::Panel;

pub struct Action {
    pub label: &'static str,
    keys: KeyboardShortcut,
    pub message: fn() -> Message,
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const PAN_SHARE: f32 = 0.15;
const NUDGE_MM: f32 = 1.0;
const FINE_NUDGE_MM: f32 = 0.1;
const ARROWS: [(Key, Vec2); 4] = [
    (Key::ArrowLeft, Vec2::LEFT),
    (Key::ArrowRight, Vec2::RIGHT),
    (Key::ArrowUp, Vec2::UP),
    (Key::ArrowDown, Vec2::DOWN),
];

const fn action(label: &'static str, modifiers: Modifiers, key: Key, message: fn() -> Message) -> Action {
    Action { label, keys: KeyboardShortcut::new(modifiers, key), message }
}

pub const NEW: Action = action("New panel…", CTRL, Key::N, || Message::New);
pub const OPEN: Action = action("Open…", CTRL, Key::O, || Message::Choose(Purpose::Open));
pub const SAVE: Action = action("Save", CTRL, Key::S, || Message::SaveAll);
pub const SAVE_AS: Action =
    action("Save the script as…", CTRL.plus(SHIFT), Key::S, || Message::Choose(Purpose::Script));
pub const EXPORT: Action =
    action("Picture of the panel…", CTRL, Key::P, || Message::Dialog(Some(DialogKind::Export)));
pub const QUIT: Action = action("Quit", CTRL, Key::Q, || Message::Quit);
pub const RUN_OR_PAUSE: Action = action("Run or pause", NONE, Key::F5, || Message::RunOrPause);
pub const POWER_CYCLE: Action = action("Power cycle", CTRL, Key::R, || Message::PowerCycle);
pub const RUN_SCRIPT: Action = action("Run the script in the editor", CTRL, Key::Enter, || Message::RunScript);
pub const HOST_SETTINGS: Action =
    action("Host settings…", CTRL, Key::Comma, || Message::Dialog(Some(DialogKind::HostSettings)));
pub const FRAME_BACK: Action = action("Frame back", SHIFT, Key::F10, || Message::StepBack);
pub const STEP_FRAME: Action = action("Step frame", NONE, Key::F10, || Message::StepFrame);
pub const PREVIOUS_CHANGE: Action = action("Previous change", SHIFT, Key::F9, || Message::StepBackToChange);
pub const NEXT_CHANGE: Action = action("Next change", NONE, Key::F9, || Message::StepToChange);
pub const PREVIOUS_OUTPUT: Action = action("Light the output before", NONE, Key::F7, || Message::StepOutput(-1));
pub const NEXT_OUTPUT: Action = action("Light the next output", NONE, Key::F8, || Message::StepOutput(1));
pub const FIND: Action = action("Find in the text", CTRL, Key::F, || Message::Find);
/// In the order of [`Pane::TOOLS`].
pub const TOOLS: [Action; 8] = [
    action("Design", CTRL, Key::K, || Message::ToggleTool(Pane::Design)),
    action("Inspector", CTRL, Key::I, || Message::ToggleTool(Pane::Inspector)),
    action("Script", CTRL, Key::E, || Message::ToggleTool(Pane::Script)),
    action("Bus log", CTRL, Key::L, || Message::ToggleTool(Pane::BusLog)),
    action("Waveform", CTRL, Key::U, || Message::ToggleTool(Pane::Waveform)),
    action("Keys", CTRL, Key::H, || Message::ToggleTool(Pane::Keys)),
    action("Messages", CTRL, Key::M, || Message::ToggleTool(Pane::Messages)),
    action("Source", CTRL, Key::J, || Message::ToggleTool(Pane::Source)),
];
pub const UNDO: Action = action("Undo", CTRL, Key::Z, || Message::Undo);
pub const REDO: Action = action("Redo", CTRL.plus(SHIFT), Key::Z, || Message::Redo);
pub const DUPLICATE: Action = action("Duplicate", CTRL, Key::D, || Message::Design(Command::Duplicate));
pub const DELETE: Action = action("Delete", NONE, Key::Delete, || Message::Design(Command::Delete));
pub const SELECT_ALL: Action = action("Select all", CTRL, Key::A, || Message::Design(Command::SelectAll));
pub const TIMELINE: Action = action("Timeline", CTRL, Key::T, || Message::ToggleTimeline);
pub const GALLERY: Action = action("Gallery", CTRL, Key::B, || Message::ToggleGallery);
pub const GRID: Action = action("Millimetre grid", CTRL, Key::G, || Message::ToggleGrid);
pub const ZOOM_IN: Action = action("Zoom in", NONE, Key::F4, || Message::ZoomIn);
pub const ZOOM_OUT: Action = action("Zoom out", NONE, Key::F3, || Message::ZoomOut);
pub const FIT: Action = action("Fit the panel", NONE, Key::F2, || Message::Fit);
pub const PRESENT: Action = action("Present", NONE, Key::F11, || Message::TogglePresenting);
pub const SHORTCUTS: Action = action("Shortcuts", NONE, Key::F1, || Message::Dialog(Some(DialogKind::Shortcuts)));

/// One with Shift comes before the same key without, which would match it too.
const LISTED: [&[Action]; 4] = [
    &[NEW, OPEN, SAVE_AS, SAVE, EXPORT, QUIT, RUN_OR_PAUSE, POWER_CYCLE, RUN_SCRIPT, FIND, HOST_SETTINGS],
    &[FRAME_BACK, STEP_FRAME, PREVIOUS_CHANGE, NEXT_CHANGE, PREVIOUS_OUTPUT, NEXT_OUTPUT],
    &TOOLS,
    &[TIMELINE, GALLERY, GRID, ZOOM_IN, ZOOM_OUT, FIT, PRESENT, SHORTCUTS],
];
const OTHER_REDO: Action = action("", CTRL, Key::Y, || Message::Redo);
const OTHER_DELETE: Action = action("", NONE, Key::Backspace, || Message::Design(Command::Delete));
const DESELECT: Action = action("", NONE, Key::Escape, || Message::Design(Command::LetGo));
const PANS: [Action; 4] = [
    action("", Modifiers::ALT, Key::ArrowLeft, || Message::Pan(vec2(PAN_SHARE, 0.0))),
    action("", Modifiers::ALT, Key::ArrowRight, || Message::Pan(vec2(-PAN_SHARE, 0.0))),
    action("", Modifiers::ALT, Key::ArrowUp, || Message::Pan(vec2(0.0, PAN_SHARE))),
    action("", Modifiers::ALT, Key::ArrowDown, || Message::Pan(vec2(0.0, -PAN_SHARE))),
];
const OTHERS: [(&str, &str); 5] = [
    ("Arrows, or with Shift", "Nudge by 1 mm, or 0.1"),
    ("Alt+arrows, or drag", "Pan"),
    ("Tab, then Space", "Reach and work any control"),
    ("Shift+click or right-click", "Latch a key, for chords"),
    ("Ctrl+Plus, Ctrl+Minus", "Scale the whole window"),
];

impl Action {
    pub fn keys(&self, ui: &Ui) -> String {
        ui.format_shortcut(&self.keys).replace("Comma", ",")
    }

    pub fn hint(&self, ui: &Ui) -> String {
        format!("{} ({})", self.label, self.keys(ui))
    }

    pub fn menu_item(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        self.menu_toggle(ui, messages, false);
    }

    pub fn menu_toggle(&self, ui: &mut Ui, messages: &mut Vec<Message>, on: bool) {
        let item = ui.add(Button::new(self.label).shortcut_text(self.keys(ui)).selected(on));
        if named(item, self.label).clicked() {
            messages.push((self.message)());
        }
    }
}

/// The shortcuts that always work.
pub fn read(ctx: &egui::Context, messages: &mut Vec<Message>) {
    // Alt and an arrow moves a text cursor by words.
    let pans: &[Action] = if ctx.text_edit_focused() { &[] } else { &PANS };
    for action in LISTED.into_iter().flatten().chain(pans) {
        if ctx.input_mut(|input| input.consume_shortcut(&action.keys)) {
            messages.push((action.message)());
        }
    }
}

/// While presenting.
pub fn read_escape(ctx: &egui::Context, messages: &mut Vec<Message>) {
    if ctx.input_mut(|input| input.consume_key(NONE, Key::Escape)) {
        messages.push(Message::TogglePresenting);
    }
}

pub fn read_undo(ctx: &egui::Context, messages: &mut Vec<Message>) {
    read_each_press(ctx, &[REDO, UNDO, OTHER_REDO], messages);
}

/// While designing.
pub fn read_selection_keys(ctx: &egui::Context, messages: &mut Vec<Message>) {
    if ctx.text_edit_focused() || egui::Popup::is_any_open(ctx) {
        return;
    }
    read_each_press(ctx, &[DUPLICATE, DELETE, SELECT_ALL, DESELECT, OTHER_DELETE], messages);
    // With a control in focus, the arrows go to the next.
    if ctx.memory(|memory| memory.focused().is_some()) {
        return;
    }
    for (key, direction) in ARROWS {
        for (modifiers, mm) in [(SHIFT, FINE_NUDGE_MM), (NONE, NUDGE_MM)] {
            let presses = ctx.input_mut(|input| input.count_and_consume_key(modifiers, key));
            if presses > 0 {
                messages.push(Message::Design(Command::Nudge(direction * mm * presses as f32)));
            }
        }
    }
}

/// A slow frame may hold several presses of one key.
fn read_each_press(ctx: &egui::Context, actions: &[Action], messages: &mut Vec<Message>) {
    for action in actions {
        let presses =
            ctx.input_mut(|input| input.count_and_consume_key(action.keys.modifiers, action.keys.logical_key));
        for _ in 0..presses {
            messages.push((action.message)());
        }
    }
}

/// The window's shortcuts in two columns, and then the panel's.
pub fn list(ui: &mut Ui, panel: &Panel) {
    let mut rows: Vec<(String, &str)> = Vec::new();
    for action in LISTED.into_iter().flatten().chain(&[UNDO, REDO, DUPLICATE, DELETE, SELECT_ALL]) {
        rows.push((action.keys(ui), action.label.trim_end_matches('…')));
    }
    rows.extend(OTHERS.map(|(keys, label)| (keys.to_owned(), label)));
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    egui::Grid::new("shortcuts").spacing([18.0, 3.0]).show(ui, |ui| {
        for (index, row) in left.iter().enumerate() {
            for (keys, label) in [Some(row), right.get(index)].into_iter().flatten() {
                ui.strong(keys);
                ui.label(*label);
            }
            ui.end_row();
        }
    });

    let mut keys = Vec::new();
    for key in &panel.keys {
        if let Some(shortcut) = &key.shortcut {
            // No-break spaces keep a pair on one line.
            keys.push(format!("{shortcut}\u{a0}=\u{a0}{}", key.id));
        }
    }
    if !keys.is_empty() {
        ui.separator();
        ui.add(egui::Label::new(format!("This panel's keys:   {}", keys.join(",   "))).wrap());
    }
}
