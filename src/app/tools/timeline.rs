//! Stepping, speed, and going to any moment of the run.

use egui::accesskit::{Action, ActionData};
use egui::{Key, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::axis::{Axis, Span};
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::icons;
use crate::app::style::theme::{self, named};
use crate::app::workbench::actions;
use crate::app::workbench::bars::button_if;
use crate::engine::history::marks::Marks;
use crate::time::Time;

const SPEEDS: [f64; 9] = [0.0001, 0.001, 0.01, 0.1, 0.5, 1.0, 2.0, 10.0, 1000.0];
const HEIGHT: f32 = 38.0;
/// From the top: faults and keys, then the changes of the picture, then the ruler.
const FLAGS: f32 = 11.0;
const BAND: f32 = 10.0;
/// A click this near to a mark is meant for it.
const REACH: f32 = 5.0;

pub fn show(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), HEIGHT),
        egui::Layout::left_to_right(egui::Align::Center),
        |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (icon, action) in [
                (icons::SKIP_BACK, actions::PREVIOUS_CHANGE),
                (icons::BACK, actions::FRAME_BACK),
                (icons::ON, actions::STEP_FRAME),
                (icons::SKIP_ON, actions::NEXT_CHANGE),
            ] {
                if named(icon.button(ui, &action.hint(ui)), action.label).clicked() {
                    messages.push((action.message)());
                }
            }
            speed(ui, run, messages);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                button_if(
                    ui,
                    messages,
                    run.in_past(),
                    if run.is_capture() { "End" } else { "Now" },
                    Message::Scrub(Time::MAX),
                );
                let width = run.extent()[1].stamp().len().max(13);
                ui.monospace(format!("{:>width$} s ", run.board().now().stamp()));
                let (area, response) =
                    ui.allocate_exact_size(vec2(ui.available_width().max(40.0), HEIGHT), Sense::click_and_drag());
                track(ui, area.shrink2(vec2(9.0, 0.0)), &response, run, messages);
            });
        },
    );
}

fn speed(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    let choice =
        egui::ComboBox::from_id_salt("speed").width(64.0).height(400.0).selected_text(format!("{} ×", run.speed));
    let shown = choice.show_ui(ui, |ui| {
        for speed in SPEEDS {
            if ui.selectable_label(speed == run.speed, format!("{speed} ×")).clicked() {
                messages.push(Message::Speed(speed));
            }
        }
    });
    named(shown.response, "Speed").on_hover_text("Speed");
}

/// A fault or a key, where it is drawn.
struct Flag {
    time: Time,
    x: f32,
    text: String,
    is_fault: bool,
}

fn track(ui: &Ui, area: Rect, response: &Response, run: &Run, messages: &mut Vec<Message>) {
    let [start, end] = run.extent();
    let axis = Axis { span: Span::between(start, end), across: area.x_range() };
    let (painter, visuals) = (ui.painter_at(response.rect), ui.visuals());
    let band = Rect::from_min_size(area.min + vec2(0.0, FLAGS), vec2(area.width(), BAND));
    let moment = run.moment().min(end);
    painter.rect_filled(band, 2.0, visuals.widgets.inactive.bg_fill.gamma_multiply(0.7));
    painter.rect_filled(band.with_max_x(axis.x(moment)), 2.0, visuals.selection.bg_fill);
    axis.ruler(&painter, visuals, band.bottom());

    let history = run.link.history.lock();
    for time in axis.thinned(history.marks.next_change(start), |time| history.marks.next_change(time)) {
        painter.vline(axis.x(time).floor() + 0.5, band.y_range().shrink(2.0), (1.0, theme::GRID_INK));
    }
    let mut flags = keys(&painter, axis, area.top(), &history.marks, run);
    flags.extend(faults(ui, &painter, axis, area.top(), &history.marks, run));
    drop(history);
    let stroke = Stroke::new(if response.has_focus() { 3.0 } else { 2.0 }, visuals.strong_text_color());
    painter.vline(axis.x(moment), band.y_range().expand(3.0), stroke);
    painter.circle_filled(pos2(axis.x(moment), band.center().y), stroke.width + 2.5, stroke.color);

    let flag_at = |pointer: Pos2| {
        let near = flags.iter().filter(|flag| (flag.x - pointer.x).abs() <= REACH && pointer.y < band.top());
        near.min_by_key(|flag| ((flag.x - pointer.x).abs() as u32 / 2, flag.time))
    };
    if let Some(fault) =
        response.interact_pointer_pos().and_then(flag_at).filter(|flag| flag.is_fault && response.clicked())
    {
        messages.push(Message::ShowFault(fault.time));
    } else if let Some(pointer) = response.interact_pointer_pos() {
        let time =
            flag_at(pointer).filter(|_| !response.dragged()).map_or(axis.time(pointer.x).max(start), |flag| flag.time);
        messages.extend((time.min(end) != moment || run.is_moving()).then_some(Message::Scrub(time)));
    } else if let Some(pointer) = response.hover_pos() {
        let text = flag_at(pointer).map_or(axis.time(pointer.x).clamp(start, end).to_string(), |flag| {
            format!("{} at {}", flag.text, flag.time)
        });
        response.clone().on_hover_text_at_pointer(text);
    }
    without_pointer(ui, response, axis.span, moment, messages);
}

/// Each press is a bar, from the key going down to the next move of any.
fn keys(painter: &Painter, axis: Axis, top: f32, marks: &Marks, run: &Run) -> Vec<Flag> {
    let moves = &marks.keys;
    let after = |time: Time| moves.partition_point(|moved| moved.at <= time);
    let next = |time: Time| moves.get(after(time)).map(|moved| moved.at);
    let flag = |time: Time| {
        let (moved, x) = (moves[after(time) - 1], axis.x(time));
        let until = if moved.down { axis.x(next(time).unwrap_or(axis.span.end())) } else { x };
        painter.rect_filled(
            Rect::from_x_y_ranges(x - 1.0..=until + 1.0, top + 5.0..=top + FLAGS - 1.0),
            1.0,
            theme::KEY_INK,
        );
        let key = run.board().wiring().keys.get(moved.key).map_or("A key", |key| &key.id);
        Flag { time, x, text: format!("{key} {}", if moved.down { "pressed" } else { "released" }), is_fault: false }
    };
    axis.thinned(moves.front().map(|moved| moved.at), next).map(flag).collect()
}

fn faults(ui: &Ui, painter: &Painter, axis: Axis, top: f32, marks: &Marks, run: &Run) -> Vec<Flag> {
    let faults = &marks.faults;
    let after = |time: Time| faults.partition_point(|fault| fault.at <= time);
    let on_edges =
        axis.thinned(faults.front().map(|fault| fault.at), |time| faults.get(after(time)).map(|fault| fault.at));
    // Some faults are states, which no edge shows.
    let firsts = run.now.diagnostics.iter().filter_map(|fault| Some((fault.tally?.first, fault.code?)));
    let flag = |(time, code): (Time, &str)| {
        let x = axis.x(time);
        let outline = vec![pos2(x - 3.5, top + 1.0), pos2(x + 3.5, top + 1.0), pos2(x, top + FLAGS - 1.0)];
        painter.add(Shape::convex_polygon(outline, ui.visuals().error_fg_color, Stroke::NONE));
        Flag { time, x, text: code.to_owned(), is_fault: true }
    };
    let all = firsts
        .filter(|first| axis.span.contains(first.0))
        .chain(on_edges.map(|time| (time, faults[after(time) - 1].code)));
    all.map(flag).collect()
}

/// The arrow keys, Home and End, and screen readers.
fn without_pointer(ui: &Ui, response: &Response, span: Span, moment: Time, messages: &mut Vec<Message>) {
    response.widget_info(|| WidgetInfo::slider(true, moment.secs(), "Time"));
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(span.start().secs());
        node.set_max_numeric_value(span.end().secs());
        node.add_action(Action::SetValue);
    });
    let step = Time::from_ns((span.length_ns / 100.0).ceil() as u64);
    let keys = [
        (Key::ArrowLeft, moment - step),
        (Key::ArrowRight, moment + step),
        (Key::Home, Time::ZERO),
        (Key::End, Time::MAX),
    ];
    let has_focus = response.has_focus();
    if has_focus {
        let filter = egui::EventFilter { horizontal_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    }
    ui.input(|input| {
        let pressed = keys.into_iter().filter(|(key, _)| has_focus && input.key_pressed(*key)).map(|(_, time)| time);
        let set =
            input.accesskit_action_requests(response.id, Action::SetValue).filter_map(|request| match request.data {
                Some(ActionData::NumericValue(seconds)) => Some(Time::from_secs(seconds)),
                _ => None,
            });
        messages.extend(pressed.chain(set).map(Message::Scrub));
    });
}
