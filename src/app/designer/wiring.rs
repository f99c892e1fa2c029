//! The Wire tool: joining segments to outputs and keys to the key matrix, and finding out a board's wiring.

use egui::{Color32, CursorIcon, Label, Pos2, RichText, Ui};

use super::host_lines;
use super::marks::{self, CONFLICT, SELECTED};
use super::sheet::{Sheet, Spot, State, Target, Terminal};
use super::terminals::{self, Highlights};
use crate::app::message::Message;
use crate::app::stage::Surface;
use crate::app::stage::frame::point;
use crate::app::workbench::bars::button;
use crate::design::edit::outputs::{RamBit, ram_bits};
use crate::design::edit::{Edit, Slot};
use crate::render::Scene;
use crate::wiring::{ChipId, KeyWire, Kind, Output};

/// In points on screen.
const CLICK_REACH: f32 = 5.0;

/// Stepping through the outputs, to be told what each lights.
struct Discovery {
    /// Among all outputs, in the order of the chips' RAM.
    step: usize,
    /// Those that were given to this output with Shift.
    kept: Vec<Target>,
}

/// A step of a discovery that has been answered.
struct Question {
    step: usize,
    /// The panel's text before the answer.
    text: String,
}

/// What follows an answer.
#[derive(Clone, Copy, PartialEq)]
enum Then {
    NextOutput,
    /// The output lights more than one segment.
    SameOutput,
}

#[derive(Default)]
pub struct Wiring {
    target: Option<Target>,
    terminal: Option<Terminal>,
    /// The last one to be picked or wired.
    latest: Option<Target>,
    hovered: Option<Terminal>,
    /// Whose grids are shown.
    chip: ChipId,
    hides_labels: bool,
    discovery: Option<Discovery>,
    asked: Vec<Question>,
}

impl Wiring {
    /// Forgets what an edit has taken away.
    pub fn refit(&mut self, sheet: &Sheet) {
        self.target = self.target.filter(|&target| sheet.holds(target));
        self.latest = self.latest.filter(|&target| sheet.holds(target));
        if self.discovery.as_ref().is_some_and(|discovery| discovery.step >= ram_bits(&sheet.panel).len()) {
            self.discovery = None;
        }
        self.terminal = None;
        self.hovered = None;
        self.chip = self.chip.min(sheet.panel.circuit.chips.last_key().unwrap_or_default());
    }

    pub fn let_go(&mut self) {
        self.target = None;
        self.terminal = None;
        self.discovery = None;
        self.asked.clear();
    }

    /// Asks the last question again, if the panel is as it was then. Says whether it did.
    pub fn ask_again(&mut self, sheet: &Sheet) -> bool {
        let Some(question) = self.asked.pop_if(|question| question.text == sheet.panel.source.text) else {
            return false;
        };
        self.step_to(sheet, question.step);
        true
    }

    /// The output that is to be lit alone.
    pub fn probed(&self, sheet: &Sheet) -> Option<Output> {
        self.discovery.as_ref().map(|discovery| ram_bits(&sheet.panel)[discovery.step].output)
    }

    /// A step past the last output ends the discovery.
    fn step_to(&mut self, sheet: &Sheet, step: usize) {
        self.discovery = None;
        if let Some(bit) = ram_bits(&sheet.panel).get(step) {
            self.discovery = Some(Discovery { step, kept: Vec::new() });
            self.chip = bit.output.chip;
        }
    }

    /// Gives the probed output to this segment, or to none, and takes it from any other.
    fn answer(&mut self, sheet: &Sheet, slot: Option<Slot>, then: Then, messages: &mut Vec<Message>) {
        let Some((output, discovery)) = self.probed(sheet).zip(self.discovery.as_mut()) else { return };
        let step = discovery.step;
        self.asked.push(Question { step, text: sheet.panel.source.text.clone() });
        discovery.kept.extend(slot.map(Target::Slot));
        discovery.kept.dedup();
        let others = sheet.users(Terminal::Output(output)).iter().filter(|user| !discovery.kept.contains(user));
        let mut edits: Vec<Edit> = others.filter_map(|user| user.slot()).map(|slot| Edit::Wire(slot, None)).collect();
        if let Some(slot) = slot {
            edits.push(Edit::Wire(slot, Some(output)));
            self.latest = Some(Target::Slot(slot));
        }
        if discovery.kept.len() > 1 {
            edits.extend(sheet.sharing(Terminal::Output(output)));
        }
        messages.push(Message::Edit(Edit::All(edits)));
        if then == Then::NextOutput {
            self.step_to(sheet, step + 1);
        }
    }

    /// Once there is one of each, and they suit each other.
    fn join(&mut self, messages: &mut Vec<Message>) -> bool {
        let edit = match self.target.zip(self.terminal) {
            Some((Target::Slot(slot), Terminal::Output(output))) => Edit::Wire(slot, Some(output)),
            Some((Target::Key(key), Terminal::Switch(wire))) => Edit::WireKey(key, wire),
            _ => return false,
        };
        messages.push(Message::Edit(edit));
        self.target = None;
        self.terminal = None;
        true
    }

    fn pick_target(&mut self, sheet: &Sheet, target: Option<Target>, messages: &mut Vec<Message>) {
        // A second click lets go of it.
        self.target = if target == self.target { None } else { target };
        self.latest = target.or(self.latest);
        if !self.join(messages) {
            self.terminal = None;
        }
        let wired = self.target.and_then(|target| sheet.terminal(target));
        if let Some(Terminal::Output(Output { chip, .. }) | Terminal::Switch(KeyWire::Matrix(chip, _))) = wired {
            self.chip = chip;
        }
    }

    fn pick_terminal(&mut self, sheet: &Sheet, terminal: Terminal, messages: &mut Vec<Message>) {
        if self.discovery.is_some() {
            if let Some(step) = ram_bits(&sheet.panel).iter().position(|bit| Terminal::Output(bit.output) == terminal) {
                self.step_to(sheet, step);
            }
            return;
        }
        self.terminal = if self.terminal == Some(terminal) { None } else { Some(terminal) };
        if !self.join(messages) {
            self.target = None;
        }
    }

    pub fn on_stage(&mut self, ui: &Ui, surface: &Surface, scene: &Scene, sheet: &Sheet, messages: &mut Vec<Message>) {
        let Surface { response, frame, painter } = surface;
        let spot_at = |at: Pos2| spot_at(sheet, scene, frame.to_panel(at), CLICK_REACH / frame.points_per_mm());
        let hovered = response.hover_pos().and_then(spot_at);
        let is_on = |spot: &Spot, terminal: Option<Terminal>| {
            terminal.is_some_and(|terminal| spot.targets.iter().any(|target| sheet.users(terminal).contains(target)))
        };
        for spot in sheet.spots.iter().filter(|spot| frame.rect(spot.bounds).intersects(frame.area)) {
            let rect = frame.rect(spot.bounds).expand(2.0);
            if self.target.is_some_and(|target| spot.targets.contains(&target)) || is_on(spot, self.terminal) {
                marks::outline(painter, rect, 2.5, SELECTED);
            } else if is_on(spot, self.hovered) || hovered.is_some_and(|hovered| std::ptr::eq(hovered, spot)) {
                marks::outline(painter, rect, 1.5, Color32::WHITE);
            }
        }
        if !self.hides_labels {
            marks::labels(surface, sheet);
        }
        if response.clicked() {
            let target = response.interact_pointer_pos().and_then(spot_at).map(|spot| spot.targets[0]);
            if self.discovery.is_none() {
                self.pick_target(sheet, target, messages);
            } else if let Some(Target::Slot(slot)) = target {
                let then = if ui.input(|input| input.modifiers.shift) { Then::SameOutput } else { Then::NextOutput };
                self.answer(sheet, Some(slot), then, messages);
            }
        }
        if let Some(spot) = hovered {
            let line = |&target: &Target| {
                format!("{}: {}", sheet.full_name(target), sheet.wire_name(target).unwrap_or("not wired".to_owned()))
            };
            let lines: Vec<String> = spot.targets.iter().map(line).collect();
            response.clone().on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(lines.join("\n"));
        }
    }

    /// The part of the pane that does not scroll. Its height stays, so that the grid under it does not move.
    pub fn controls(&mut self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
        ui.spacing_mut().button_padding = egui::vec2(6.0, 2.0);
        ui.horizontal_wrapped(|ui| {
            let mut shows_labels = !self.hides_labels;
            ui.checkbox(&mut shows_labels, "Labels");
            self.hides_labels = !shows_labels;
            let toggle = egui::Button::new("Step through outputs").selected(self.discovery.is_some());
            let toggle = ui.add_enabled(!sheet.panel.circuit.chips.is_empty(), toggle);
            if toggle.on_hover_text("For a board whose wiring you do not know").clicked() {
                let was_on = self.discovery.is_some();
                self.let_go();
                if !was_on {
                    self.step_to(sheet, 0);
                }
            }
        });
        ui.vertical(|ui| {
            ui.set_min_height(92.0);
            match self.discovery.as_ref().map(|discovery| discovery.step) {
                Some(step) => self.discovering(ui, sheet, step, messages),
                None => self.joining(ui, sheet, messages),
            }
        });
    }

    fn discovering(&mut self, ui: &mut Ui, sheet: &Sheet, step: usize, messages: &mut Vec<Message>) {
        let outputs = ram_bits(&sheet.panel);
        let RamBit { address, bit, output } = outputs[step];
        ui.strong(format!("Address {address:#04X}, bit {bit}: {}", sheet.panel.circuit.output_name(output)));
        ui.add(
            Label::new(format!(
                "Click the segment that this lights on your board. It is output {} of {}.",
                step + 1,
                outputs.len()
            ))
            .wrap(),
        );
        ui.horizontal_wrapped(|ui| {
            if ui.add_enabled(step > 0, egui::Button::new("Back")).clicked() {
                self.step_to(sheet, step - 1);
            }
            if ui.button("Nothing lights").clicked() {
                self.answer(sheet, None, Then::NextOutput, messages);
            }
            if ui.button("Skip").on_hover_text("Leave this output as it is").clicked() {
                self.step_to(sheet, step + 1);
            }
        });
    }

    fn joining(&mut self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        let is_on_line = self.target.is_some_and(|target| host_lines::field(ui, sheet, target, messages));
        let has_key_matrix = sheet.panel.circuit.chips.iter().any(|chip| chip.fitting.model.key_scans > 0);
        let may_move_to_matrix = has_key_matrix && matches!(self.target, Some(Target::Key(_)));
        if is_on_line && !may_move_to_matrix {
            return;
        }
        if sheet.panel.circuit.chips.is_empty() {
            let advice =
                "Click a segment or a key to give it another line. A whole element's Host line is under Lay out.";
            ui.add(Label::new(advice).wrap());
            return;
        }
        let advice = match (self.target, self.terminal) {
            (Some(target @ Target::Slot(_)), _) => format!("Now click the output for {}.", sheet.full_name(target)),
            (Some(target), _) => format!("Now click the place for {} in the key matrix.", sheet.full_name(target)),
            (_, Some(terminal @ Terminal::Output(_))) => {
                format!("Now click the segment for {}.", sheet.terminal_name(terminal))
            }
            (_, Some(terminal)) => format!("Now click the key for {}.", sheet.terminal_name(terminal)),
            (None, None) => "Click a segment and then an output, or the reverse. The same goes for keys.".to_owned(),
        };
        ui.add(Label::new(advice).wrap());
        ui.horizontal_wrapped(|ui| {
            let spot = sheet.spots.iter().find(|spot| self.target.is_some_and(|target| spot.targets.contains(&target)));
            if let Some(dot) = spot.filter(|spot| spot.targets.len() > 1) {
                for (&target, color) in dot.targets.iter().zip(1..) {
                    ui.selectable_value(&mut self.target, Some(target), format!("Colour {color}"));
                }
            }
            let wired = self.target.and_then(|target| sheet.terminal(target));
            if let (Some(Target::Slot(slot)), Some(_)) = (self.target, wired)
                && ui.button("Unwire").clicked()
            {
                messages.push(Message::Edit(Edit::Wire(slot, None)));
                self.target = None;
            }
            if let Some(terminal) = wired.or(self.terminal)
                && sheet.is_conflict(terminal)
                && let Some(edit) = sheet.sharing(terminal)
            {
                button(ui, messages, "It is meant to be shared", Message::Edit(edit));
            }
        });
        self.following(ui, sheet, messages);
    }

    fn following(&self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        let Some(target @ Target::Slot(slot)) = self.latest else { return };
        let element = &sheet.panel.elements[slot.element];
        let Some(entry) = sheet.owner(target) else { return };
        if !matches!(element.kind, Kind::Digits(_)) || element.positions() <= 1 {
            return;
        }
        let digit = slot.slot / element.parts();
        let number: String = sheet.caption(target).chars().take_while(char::is_ascii_digit).collect();
        ui.horizontal_wrapped(|ui| {
            ui.label(format!("The rest follow digit {number}:"));
            for (label, downwards, way) in [("Pins up", false, "higher"), ("Pins down", true, "lower")] {
                let hint = format!("Each digit to the right has the same pattern on {way} pins");
                if ui.button(label).on_hover_text(hint).clicked() {
                    messages.push(Message::Edit(Edit::Follow { entry, digit, downwards }));
                }
            }
        });
    }

    pub fn grids(&mut self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        if !sheet.panel.circuit.chips.is_empty() {
            self.chips_grids(ui, sheet, messages);
        }
        host_lines::list(ui, sheet);
    }

    fn chips_grids(&mut self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        let chips = &sheet.panel.circuit.chips;
        let count = |state: State| sheet.spots.iter().filter(|spot| spot.state == state).count();
        ui.horizontal_wrapped(|ui| {
            if chips.len() > 1 {
                for (index, chip) in chips.iter_enumerated() {
                    ui.selectable_value(&mut self.chip, index, &chip.id);
                }
            }
            let (free, _) = sheet.panel.free_outputs(self.chip);
            ui.weak(format!("{free} outputs free"));
            for (state, what, color) in
                [(State::Unwired, "not wired", ui.visuals().warn_fg_color), (State::Conflict, "in conflict", CONFLICT)]
            {
                if count(state) > 0 {
                    ui.label(RichText::new(format!("{} {what}", count(state))).color(color));
                }
            }
            let hint = "What shares an output with the element that you wired last goes to a free one";
            if count(State::Conflict) > 0 && ui.small_button("Move aside").on_hover_text(hint).clicked() {
                messages.push(Message::Edit(moving_aside(sheet, self.latest)));
            }
        });
        let picked = self
            .probed(sheet)
            .map(Terminal::Output)
            .or(self.terminal)
            .or(self.target.and_then(|target| sheet.terminal(target)));
        let Highlights { hovered, clicked } = terminals::show(ui, sheet, self.chip, picked);
        if self.hovered != hovered || clicked.is_some() {
            ui.request_repaint();
        }
        self.hovered = hovered;
        if let Some(terminal) = clicked {
            self.pick_terminal(sheet, terminal, messages);
        }
    }
}

/// Leaves each output in conflict to one segment: `latest`, or else one of its element.
fn moving_aside(sheet: &Sheet, latest: Option<Target>) -> Edit {
    let outputs: Vec<Output> = ram_bits(&sheet.panel).iter().map(|bit| bit.output).collect();
    let mut free = outputs.iter().copied().filter(|&output| sheet.users(Terminal::Output(output)).is_empty());
    let latest_entry = latest.and_then(|latest| sheet.owner(latest));
    let mut edits = Vec::new();
    for terminal in outputs.iter().copied().map(Terminal::Output).filter(|&terminal| sheet.is_conflict(terminal)) {
        let users = sheet.users(terminal).iter().copied();
        let keeper = users.clone().min_by_key(|&user| (Some(user) != latest, sheet.owner(user) != latest_entry));
        for slot in users.filter(|&user| Some(user) != keeper).filter_map(Target::slot) {
            edits.push(Edit::Wire(slot, free.next()));
        }
    }
    Edit::All(edits)
}

/// Where extents overlap, the ink decides.
fn spot_at<'a>(sheet: &'a Sheet, scene: &Scene, at: Pos2, reach: f32) -> Option<&'a Spot> {
    // The centre only breaks ties.
    const CENTRE_WEIGHT: f32 = 0.01;
    let distance = |spot: &Spot| spot.bounds.distance_to_pos(at) + CENTRE_WEIGHT * spot.bounds.center().distance(at);
    let near = sheet.spots.iter().filter(|spot| spot.bounds.expand(reach).contains(at));
    let nearest = near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    if nearest.state != State::Unwired
        && nearest.targets[0].slot().is_some()
        && let Some(segment) = scene.segment_at(point(at))
    {
        return Some(&sheet.spots[segment]);
    }
    Some(nearest)
}
