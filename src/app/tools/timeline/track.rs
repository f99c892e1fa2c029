//! The timeline's slider. From the top: flags, then a band with the changes of the picture, then the ruler.

use egui::accesskit::{Action, ActionData};
use egui::{Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::flags::{self, Flags, Kind};
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::theme::GRID_INK;
use crate::app::tools::axis::{Axis, Span};
use crate::time::Time;

const LEAST_WIDTH: f32 = 40.0;
/// At either end, for the handle.
const MARGIN: f32 = 9.0;
const BAND_HEIGHT: f32 = 10.0;
const ARROW_PRESSES_PER_TRACK: f64 = 100.0;

struct Track {
    response: Response,
    axis: Axis,
    start: Time,
    end: Time,
    /// Where the handle is.
    moment: Time,
}

pub fn show(ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
    let size = vec2(ui.available_width().max(LEAST_WIDTH), super::HEIGHT);
    let (area, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
    let [start, end] = run.extent();
    let axis = Axis { span: Span::between(start, end), across: area.x_range().shrink(MARGIN) };
    let track = Track { response, axis, start, end, moment: run.moment().min(end) };
    let flags = track.paint(ui, run);
    track.follow_pointer(&flags, run, messages);
    if track.response.has_focus() {
        track.follow_keys(ui, messages);
    }
    track.serve_screen_readers(ui, messages);
}

impl Track {
    fn paint(&self, ui: &Ui, run: &Run) -> Flags {
        let axis = self.axis;
        let visuals = ui.visuals();
        let painter = ui.painter_at(self.response.rect);
        let top = self.response.rect.top();
        let band_top = top + flags::HEIGHT;
        let band = Rect::from_x_y_ranges(axis.across, band_top..=band_top + BAND_HEIGHT);
        let handle_x = axis.x(self.moment);
        painter.rect_filled(band, 2.0, visuals.widgets.inactive.bg_fill.gamma_multiply(0.7));
        painter.rect_filled(band.with_max_x(handle_x), 2.0, visuals.selection.bg_fill);
        axis.ruler(&painter, visuals, band.bottom());

        let history = run.link.history.lock();
        let marks = &history.marks;
        for time in axis.thinned(marks.next_change(self.start), |time| marks.next_change(time)) {
            painter.vline(axis.sharp_x(time), band.y_range().shrink(2.0), (1.0, GRID_INK));
        }
        let mut flags = Flags::new(axis, top);
        flags.paint_keys(&painter, marks, run);
        flags.paint_faults(&painter, marks, run, visuals.error_fg_color);
        drop(history);

        let stroke = Stroke::new(if self.response.has_focus() { 3.0 } else { 2.0 }, visuals.strong_text_color());
        painter.vline(handle_x, band.y_range().expand(3.0), stroke);
        painter.circle_filled(pos2(handle_x, band.center().y), stroke.width + 2.5, stroke.color);
        flags
    }

    fn follow_pointer(&self, flags: &Flags, run: &Run, messages: &mut Vec<Message>) {
        let response = &self.response;
        if let Some(pointer) = response.interact_pointer_pos() {
            let time = match flags.near(pointer) {
                Some(flag) if flag.kind == Kind::Fault && response.clicked() => {
                    messages.push(Message::ShowFault(flag.time));
                    return;
                }
                Some(flag) if !response.dragged() => flag.time,
                _ => self.axis.time(pointer.x).max(self.start),
            };
            if time.min(self.end) != self.moment || run.is_moving() {
                messages.push(Message::Scrub(time));
            }
        } else if let Some(pointer) = response.hover_pos() {
            let text = match flags.near(pointer) {
                Some(flag) => format!("{} at {}", flag.text, flag.time),
                None => self.axis.time(pointer.x).clamp(self.start, self.end).to_string(),
            };
            response.clone().on_hover_text_at_pointer(text);
        }
    }

    fn follow_keys(&self, ui: &Ui, messages: &mut Vec<Message>) {
        let filter = egui::EventFilter { horizontal_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(self.response.id, filter));
        let step = Time::from_ns((self.axis.span.length_ns / ARROW_PRESSES_PER_TRACK).ceil() as u64);
        for (key, time) in [
            (Key::ArrowLeft, self.moment - step),
            (Key::ArrowRight, self.moment + step),
            (Key::Home, Time::ZERO),
            (Key::End, Time::MAX),
        ] {
            if ui.input(|input| input.key_pressed(key)) {
                messages.push(Message::Scrub(time));
            }
        }
    }

    /// To them it is a slider in seconds.
    fn serve_screen_readers(&self, ui: &Ui, messages: &mut Vec<Message>) {
        let id = self.response.id;
        self.response.widget_info(|| WidgetInfo::slider(true, self.moment.secs(), "Time"));
        ui.ctx().accesskit_node_builder(id, |node| {
            node.set_min_numeric_value(self.axis.span.start().secs());
            node.set_max_numeric_value(self.axis.span.end().secs());
            node.add_action(Action::SetValue);
        });
        ui.input(|input| {
            for request in input.accesskit_action_requests(id, Action::SetValue) {
                if let Some(ActionData::NumericValue(seconds)) = request.data {
                    messages.push(Message::Scrub(Time::from_secs(seconds)));
                }
            }
        });
    }
}
