//! The panel's knobs and sliders, worked by dragging, by the wheel and by the arrow keys.

use egui::{
    CursorIcon, Event, EventFilter, Key, Modifiers, MouseWheelUnit, Pos2, Rect, Response, Role, Sense, Stroke,
    StrokeKind, Ui, WidgetInfo,
};

use super::frame::{Frame, around, point, position};
use super::{Mode, Surface};
use crate::app::message::Message;
use crate::engine::sight::Sight;
use crate::format::share::Share;
use crate::panel::{Knob, Panel, Point, Slider, SliderStyle};

/// A touchpad scrolls in points, and so many count as one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 30.0;
/// Of full scale, for a notch or an arrow key.
const SLIDER_STEP: f64 = 0.02;
/// A dragged slider goes to round values.
const SLIDER_POSITIONS: f64 = 1000.0;
const ARROWS: [(Key, f32); 4] =
    [(Key::ArrowRight, 1.0), (Key::ArrowUp, 1.0), (Key::ArrowLeft, -1.0), (Key::ArrowDown, -1.0)];

fn knob_rect(frame: Frame, knob: &Knob) -> Rect {
    frame.rect(around(knob.at, knob.size()))
}

fn slider_rect(frame: Frame, slider: &Slider) -> Rect {
    frame.rect(around(slider.at, slider.size().turned(slider.rotation_degrees)))
}

/// Whether the wheel works a knob or a slider there, and so does not zoom.
pub fn is_at(frame: Frame, panel: &Panel, pointer: Pos2) -> bool {
    let knobs = panel.knobs.iter().map(|knob| knob_rect(frame, knob));
    knobs.chain(panel.sliders.iter().map(|slider| slider_rect(frame, slider))).any(|rect| rect.contains(pointer))
}

pub fn show(ui: &Ui, surface: &Surface, panel: &Panel, sight: &Sight, mode: &Mode, messages: &mut Vec<Message>) {
    for (index, knob) in panel.knobs.iter_enumerated() {
        let response = interact(ui, surface, knob_rect(surface.frame, knob), &format!("Knob {}", knob.id));
        let steps =
            nudges(ui, &response) + dragged_turns(&response, surface.frame, knob.at) * Knob::DETENTS_PER_TURN as f32;
        let detents = whole_steps(ui, &response, steps);
        if detents != 0 {
            messages.push(Message::Turn(index, detents));
        }
        if !mode.presenting {
            let [first, second] = knob.lines.map(|line| &panel.circuit.lines[line].name);
            describe(response, &knob.id, format!("Clockwise, the line {first} falls before {second}"));
        }
    }
    for ((index, slider), &share) in panel.sliders.iter_enumerated().zip(&sight.sliders) {
        let response = interact(ui, surface, slider_rect(surface.frame, slider), &format!("Slider {}", slider.id));
        let steps = whole_steps(ui, &response, nudges(ui, &response));
        let pointer = response.interact_pointer_pos().map(|pointer| point(surface.frame.to_panel(pointer)));
        let fraction = match pointer {
            Some(pointer) => (f64::from(fraction_at(slider, pointer)) * SLIDER_POSITIONS).round() / SLIDER_POSITIONS,
            None => share.fraction() + f64::from(steps) * SLIDER_STEP,
        };
        if let Ok(wanted) = Share::try_from(fraction.clamp(0.0, 1.0))
            && wanted != share
        {
            messages.push(Message::Slide(index, wanted));
        }
        if !mode.presenting {
            let line = &panel.circuit.lines[slider.line].name;
            describe(response, &slider.id, format!("The line {line} is at {share} of full scale"));
        }
    }
}

fn interact(ui: &Ui, surface: &Surface, rect: Rect, name: &str) -> Response {
    let response =
        ui.interact(rect.intersect(surface.painter.clip_rect()), ui.scope_id().with(name), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, name));
    if response.is_pointer_button_down_on() {
        response.request_focus();
    }
    if response.has_focus() {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let outline = Stroke::new(1.0, ui.visuals().weak_text_color());
        surface.painter.rect_stroke(rect.expand(6.0), 8.0, outline, StrokeKind::Outside);
    }
    response.on_hover_cursor(CursorIcon::Grab)
}

fn describe(response: Response, id: &str, wiring: String) {
    response.on_hover_ui(|ui| {
        ui.strong(id);
        ui.label(wiring);
        ui.weak("Drag it, or use the wheel or the arrow keys.");
    });
}

/// The notches of the wheel and the presses of arrow keys in this frame.
fn nudges(ui: &Ui, response: &Response) -> f32 {
    let mut steps = 0.0;
    if response.contains_pointer() {
        let notches = |event: &Event| match *event {
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => delta.y / POINTS_PER_NOTCH,
            Event::MouseWheel { delta, .. } => delta.y,
            _ => 0.0,
        };
        steps += ui.input(|input| input.events.iter().map(notches).sum::<f32>());
    }
    let is_pointed_at = response.contains_pointer() && ui.memory(|memory| memory.focused().is_none());
    if response.has_focus() || is_pointed_at {
        for (key, direction) in ARROWS {
            steps += direction * ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as f32;
        }
    }
    steps
}

/// What is left over of a step is kept for the next frame.
fn whole_steps(ui: &Ui, response: &Response, steps: f32) -> i32 {
    ui.data_mut(|data| {
        let pending = data.get_temp_mut_or_default::<f32>(response.id);
        *pending += steps;
        let whole = pending.round();
        *pending -= whole;
        whole as i32
    })
}

/// How far the pointer has gone clockwise round a centre in this frame.
fn dragged_turns(response: &Response, frame: Frame, centre: Point) -> f32 {
    let Some(pointer) = response.interact_pointer_pos() else { return 0.0 };
    let now = pointer - frame.to_screen(position(centre));
    let before = now - response.drag_delta();
    f32::atan2(before.x * now.y - before.y * now.x, before.dot(now)) / std::f32::consts::TAU
}

/// The share of its travel at which a slider's handle is nearest to a point. It may lie beyond the ends.
fn fraction_at(slider: &Slider, pointer: Point) -> f32 {
    let upright = pointer.turned(slider.at, -slider.rotation_degrees);
    let right = upright.x - slider.at.x;
    let up = slider.at.y - upright.y;
    match slider.style {
        SliderStyle::Linear => 0.5 + right / slider.length_mm,
        SliderStyle::Rotary => 0.5 + right.atan2(up).to_degrees() / Slider::SWEEP_DEGREES,
    }
}
