//! The Wire tool: joining segments to outputs and keys to the key matrix, and finding out a board's wiring.

use egui::{Color32, CursorIcon, Label, Pos2, RichText, Ui};

use super::marks::{self, CONFLICT, SELECTED};
use super::sheet::{Sheet, Spot, State, Target, Terminal};
use super::terminals::{self, Highlights};
use crate::app::message::Message;
use crate::app::stage::Surface;
use crate::app::stage::frame::point;
use crate::app::workbench::bars::button;
use crate::design::edit::{Edit, Slot, outputs};
use crate::render::Scene;
use crate::wiring::{KeyWire, Kind, Output};

/// In points on screen.
const CLICK_REACH: f32 = 5.0;

/// Stepping through the outputs, to be told what each lights.
struct Discovery {
    /// Among all outputs, in the order of the chips' RAM.
    step: usize,
    /// Those that were given to this output with Shift.
    kept: Vec<Target>,
}

#[derive(Default)]
pub struct Wiring {
    target: Option<Target>,
    terminal: Option<Terminal>,
    /// The last one to be picked or wired.
    latest: Option<Target>,
    hovered: Option<Terminal>,
    chip: usize,
    hides_labels: bool,
    discovery: Option<Discovery>,
    /// The panel's text before each answer, with the step that was answered.
    asked: Vec<(String, usize)>,
}

/// Each with its address and its bit.
fn all_outputs(sheet: &Sheet) -> Vec<(u8, u8, Output)> {
    (0..sheet.panel.circuit.chips.len()).flat_map(|chip| outputs::in_ram_order(&sheet.panel, chip)).collect()
}

impl Wiring {
    /// Forgets what an edit has taken away.
    pub fn refit(&mut self, sheet: &Sheet) {
        self.target.take_if(|target| !sheet.holds(*target));
        self.latest.take_if(|target| !sheet.holds(*target));
        self.discovery.take_if(|discovery| discovery.step >= all_outputs(sheet).len());
        (self.terminal, self.hovered, self.chip) = (None, None, self.chip.min(sheet.panel.circuit.chips.len() - 1));
    }

    pub fn let_go(&mut self) {
        (self.target, self.terminal, self.discovery, self.asked) = Default::default();
    }

    /// Asks the last question again, if the panel is as it was then. Says whether it did.
    pub fn ask_again(&mut self, sheet: &Sheet) -> bool {
        let asked = self.asked.pop_if(|asked| asked.0 == sheet.panel.source.text);
        asked.map(|asked| self.step_to(sheet, asked.1)).is_some()
    }

    /// The output that is to be lit alone.
    pub fn probed(&self, sheet: &Sheet) -> Option<Output> {
        self.discovery.as_ref().map(|discovery| all_outputs(sheet)[discovery.step].2)
    }

    fn step_to(&mut self, sheet: &Sheet, step: usize) {
        let outputs = all_outputs(sheet);
        self.discovery = (step < outputs.len()).then_some(Discovery { step, kept: Vec::new() });
        self.chip = outputs.get(step).map_or(self.chip, |output| output.2.chip);
    }

    /// Gives the probed output to this segment, or to none, and takes it from any other.
    fn answer(&mut self, sheet: &Sheet, slot: Option<Slot>, stays: bool, messages: &mut Vec<Message>) {
        let Some((output, discovery)) = self.probed(sheet).zip(self.discovery.as_mut()) else { return };
        self.asked.push((sheet.panel.source.text.clone(), discovery.step));
        discovery.kept.extend(slot.map(Target::Slot));
        discovery.kept.dedup();
        let others = sheet.users(Terminal::Output(output)).iter().filter(|user| !discovery.kept.contains(user));
        let unwirings =
            others.filter_map(|user| if let Target::Slot(slot) = user { Some(Edit::Wire(*slot, None)) } else { None });
        let sharing = sheet.sharing(Terminal::Output(output)).filter(|_| discovery.kept.len() > 1);
        let edits = unwirings.chain(slot.map(|slot| Edit::Wire(slot, Some(output)))).chain(sharing);
        messages.push(Message::Edit(Edit::All(edits.collect())));
        let next = discovery.step + usize::from(!stays);
        self.latest = slot.map(Target::Slot).or(self.latest);
        if !stays {
            self.step_to(sheet, next);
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
        (self.target, self.terminal) = (None, None);
        true
    }

    fn pick_target(&mut self, sheet: &Sheet, target: Option<Target>, messages: &mut Vec<Message>) {
        (self.target, self.latest) = (target.filter(|_| target != self.target), target.or(self.latest));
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
            let step = all_outputs(sheet).iter().position(|output| Terminal::Output(output.2) == terminal);
            return step.into_iter().for_each(|step| self.step_to(sheet, step));
        }
        self.terminal = Some(terminal).filter(|_| Some(terminal) != self.terminal);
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
            let (target, shift) = (
                response.interact_pointer_pos().and_then(spot_at).map(|spot| spot.targets[0]),
                ui.input(|input| input.modifiers.shift),
            );
            match target {
                Some(Target::Slot(slot)) if self.discovery.is_some() => self.answer(sheet, Some(slot), shift, messages),
                _ if self.discovery.is_some() => {}
                _ => self.pick_target(sheet, target, messages),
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
            ui.checkbox(&mut !self.hides_labels, "Labels").changed().then(|| self.hides_labels ^= true);
            let toggle = ui.add(egui::Button::new("Step through outputs").selected(self.discovery.is_some()));
            if toggle.on_hover_text("For a board whose wiring you do not know").clicked() {
                let was_on = self.discovery.is_some();
                self.let_go();
                self.step_to(sheet, if was_on { usize::MAX } else { 0 });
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
        let outputs = all_outputs(sheet);
        let (address, bit, output) = outputs[step];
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
                self.answer(sheet, None, false, messages);
            }
            if ui.button("Skip").on_hover_text("Leave this output as it is").clicked() {
                self.step_to(sheet, step + 1);
            }
        });
    }

    fn joining(&mut self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        let advice = match (self.target, self.terminal) {
            (Some(target @ Target::Slot(_)), _) => format!("Now click the output for {}.", sheet.full_name(target)),
            (Some(target), _) if sheet.panel.circuit.chips.iter().all(|chip| chip.fitting.model.key_scans == 0) => {
                format!("{} is on a pin of the host. Its Host line is under Lay out.", sheet.full_name(target))
            }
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
            for (&target, color) in
                spot.iter().filter(|spot| spot.targets.len() > 1).flat_map(|spot| &spot.targets).zip(1..)
            {
                ui.selectable_value(&mut self.target, Some(target), format!("Colour {color}"));
            }
            let wired = self.target.and_then(|target| sheet.terminal(target));
            if let (Some(Target::Slot(slot)), Some(_)) = (self.target, wired)
                && ui.button("Unwire").clicked()
            {
                messages.push(Message::Edit(Edit::Wire(slot, None)));
                self.target = None;
            }
            if let Some(terminal) = wired.or(self.terminal).filter(|&terminal| sheet.is_conflict(terminal)) {
                sheet
                    .sharing(terminal)
                    .into_iter()
                    .for_each(|edit| button(ui, messages, "It is meant to be shared", Message::Edit(edit)));
            }
        });
        self.following(ui, sheet, messages);
    }

    fn following(&self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        let Some(target @ Target::Slot(slot)) = self.latest else { return };
        let element = &sheet.panel.elements[slot.element];
        let entry = sheet.owner(target).filter(|_| matches!(element.kind, Kind::Digits(_)) && element.positions() > 1);
        let (Some(entry), digit) = (entry, slot.slot / element.parts()) else { return };
        ui.horizontal_wrapped(|ui| {
            ui.label(format!(
                "The rest follow digit {}:",
                sheet.caption(target).chars().take_while(char::is_ascii_digit).collect::<String>()
            ));
            for (label, downwards, hint) in [("Pins up", false, "higher"), ("Pins down", true, "lower")] {
                if ui
                    .button(label)
                    .on_hover_text(format!("Each digit to the right has the same pattern on {hint} pins"))
                    .clicked()
                {
                    messages.push(Message::Edit(Edit::Follow { entry, digit, downwards }));
                }
            }
        });
    }

    pub fn grids(&mut self, ui: &mut Ui, sheet: &Sheet, messages: &mut Vec<Message>) {
        let count = |state: State| sheet.spots.iter().filter(|spot| spot.state == state).count();
        ui.horizontal_wrapped(|ui| {
            for (index, chip) in
                sheet.panel.circuit.chips.iter().enumerate().filter(|_| sheet.panel.circuit.chips.len() > 1)
            {
                ui.selectable_value(&mut self.chip, index, &chip.id);
            }
            ui.weak(format!("{} outputs free", sheet.panel.free_outputs(self.chip).0));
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
        if std::mem::replace(&mut self.hovered, hovered) != hovered || clicked.is_some() {
            ui.request_repaint();
        }
        clicked.into_iter().for_each(|terminal| self.pick_terminal(sheet, terminal, messages));
    }
}

/// Leaves each output in conflict to one segment: `latest`, or else one of its element.
fn moving_aside(sheet: &Sheet, latest: Option<Target>) -> Edit {
    let outputs = || all_outputs(sheet).into_iter().map(|output| output.2);
    let mut free = outputs().filter(|&output| sheet.users(Terminal::Output(output)).is_empty());
    let rank =
        |user: &&Target| (Some(**user) != latest, sheet.owner(**user) != latest.and_then(|latest| sheet.owner(latest)));
    let losers = outputs().map(Terminal::Output).filter(|&output| sheet.is_conflict(output)).flat_map(|output| {
        let keeper = sheet.users(output).iter().min_by_key(rank);
        sheet.users(output).iter().filter(move |user| Some(*user) != keeper)
    });
    Edit::All(
        losers
            .filter_map(|user| if let Target::Slot(slot) = user { Some(Edit::Wire(*slot, free.next())) } else { None })
            .collect(),
    )
}

/// Where extents overlap, the ink decides.
fn spot_at<'a>(sheet: &'a Sheet, scene: &Scene, at: Pos2, reach: f32) -> Option<&'a Spot> {
    let distance = |spot: &Spot| spot.bounds.distance_to_pos(at) + 0.01 * spot.bounds.center().distance(at);
    let near = sheet.spots.iter().filter(|spot| spot.bounds.expand(reach).contains(at));
    let nearest = near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let inked = scene
        .segment_at(point(at))
        .filter(|_| nearest.state != State::Unwired && matches!(nearest.targets[0], Target::Slot(_)));
    Some(inked.map_or(nearest, |segment| &sheet.spots[segment]))
}
