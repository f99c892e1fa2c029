//! Every line over the whole history, with the frames, words and bits that the chips made of them.

mod cursors;
mod decoded;
mod lanes;
mod pointer;
mod rows;
mod view;

use egui::{Button, FontId, Label, Rangef, Rect, RichText, Ui};

use super::axis::{Axis, Interval, Span};
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::icons;
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::engine::key_log::KeyLog;
use crate::time::Time;
use crate::wiring::{Circuit, Wiring};
use cursors::Cursors;
use decoded::{Decoded, Fault};
use lanes::Lanes;
use rows::Rows;
use view::ZOOM_STEP;

const FONT: FontId = FontId::monospace(11.0);
const CHARACTER_WIDTH: f32 = 6.7;
const HINT: &str = "The wheel zooms. Click for cursor A, right-click for B.";

#[derive(Default)]
pub struct Waveform {
    /// What is in view, unless that is the whole history.
    pub view: Option<Span>,
    cursors: Cursors,
    /// The user has moved the view, so a running clock no longer does.
    is_parked: bool,
    /// The moment that the view last followed.
    moment: Option<Time>,
    /// How far the user has scrolled the lines, in points.
    scrolled: Option<f32>,
    /// The word at this time is marked.
    pub pointed_at: Option<Time>,
    /// Nothing while the view is too long to decode.
    decoded: Option<Decoded>,
    /// As it was last drawn.
    pub axis: Option<Axis>,
}

/// The names are at the left. Beside them is the plot: the ruler, and the rows under it.
struct Layout {
    names: Rect,
    plot: Rect,
    ruler: Rect,
    rows: Rows,
}

impl Layout {
    /// Nothing if the area is too small to draw in.
    fn of(area: Rect, wiring: &Wiring, log: &KeyLog, scrolled: Option<f32>) -> Option<Layout> {
        const RULER_HEIGHT: f32 = 18.0;
        const LEAST_WIDTH: f32 = 20.0;
        const LEAST_HEIGHT: f32 = RULER_HEIGHT + 5.0;
        let (names, plot) = area.split_left_right_at_x(area.left() + rows::names_width(wiring));
        if plot.width() < LEAST_WIDTH || plot.height() < LEAST_HEIGHT {
            return None;
        }
        let (ruler, body) = plot.split_top_bottom_at_y(plot.top() + RULER_HEIGHT);
        Some(Layout { names, plot, ruler, rows: Rows::new(body, wiring, log, scrolled) })
    }
}

impl Waveform {
    pub fn show(&mut self, ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
        let history = run.link.history.lock();
        let wiring = run.board().wiring();
        let now = run.board().now();
        let end = if run.is_capture() { history.end } else { run.now.board.now().max(now) };
        let whole = Span::between(history.start(), end);
        let current_number = history.frame_on_show(now);
        let current_frame = current_number.and_then(|number| history.frame(number));
        self.follow_moment(run, current_frame.as_ref());
        super::controls_row(ui, |ui| {
            self.view_controls(ui, whole, now, current_frame.as_ref());
            self.cursor_controls(ui);
        });
        self.explain_faults(ui, whole);

        let Some(layout) = Layout::of(ui.available_rect_before_wrap(), wiring, &history.keys, self.scrolled) else {
            return;
        };
        let mut axis = Axis { span: self.view.unwrap_or(whole), across: layout.plot.x_range() };
        self.scrub_on_ruler(ui, layout.ruler, axis, messages);
        self.follow_pointer(ui, &layout, axis, &history, messages);
        self.keep_within(whole);
        axis.span = self.view.unwrap_or(whole);
        self.axis = Some(axis);

        let shown = Interval { from: axis.span.start().max(whole.start()), until: axis.span.end().min(end) };
        self.decode(&history, &wiring.circuit, shown);

        let rows = &layout.rows;
        rows.paint_names(ui, layout.names.left(), wiring);
        let painter = ui.painter_at(rows.body);
        painter.rect_filled(rows.body, 2.0, ui.visuals().extreme_bg_color);
        let lanes = Lanes { painter: &painter, visuals: ui.visuals(), axis, rows };
        lanes.frames(&history, wiring, current_number);
        self.paint_decoded(&lanes, &history, shown);
        lanes.lines(&history, shown);
        self.paint_overlay(ui, &layout, axis, now);
    }

    fn view_controls(&mut self, ui: &mut Ui, whole: Span, now: Time, frame: Option<&Frame>) {
        if icons::ZOOM_IN.button(ui, "Zoom in on the time").clicked() {
            self.zoom(1.0 / ZOOM_STEP, whole, now);
        }
        if icons::ZOOM_OUT.button(ui, "Zoom out of the time").clicked() {
            self.zoom(ZOOM_STEP, whole, now);
        }
        let all_button = ui.add(Button::new("All").selected(self.view.is_none()));
        if all_button.on_hover_text("Show the whole history").clicked() {
            self.show_all();
        }
        let frame_button = ui.add_enabled(frame.is_some(), Button::new("Frame"));
        if frame_button.on_hover_text("Show the frame of this moment").clicked()
            && let Some(frame) = frame
        {
            self.park_on(frame);
        }
    }

    fn cursor_controls(&mut self, ui: &mut Ui) {
        let places = self.cursors.places();
        if !places.is_empty() && icons::CROSS.button(ui, "Remove the cursors").clicked() {
            self.cursors = Cursors::default();
        }
        ui.add_space(4.0);
        if let Some(measure) = self.cursors.measure() {
            ui.add(Label::new(RichText::new(measure).color(ui.visuals().warn_fg_color)).truncate());
            ui.add_space(4.0);
        }
        let text = if places.is_empty() { HINT } else { &places };
        ui.add(Label::new(RichText::new(text).small().weak()).truncate());
    }

    /// Lists the first fault of each kind that is in view, as far as there is room.
    fn explain_faults(&self, ui: &mut Ui, whole: Span) {
        const LEAST_PLOT_HEIGHT: f32 = 100.0;
        const LINE_HEIGHT: f32 = 16.0;
        let Some(decoded) = &self.decoded else { return };
        let view = self.view.unwrap_or(whole);
        let mut listed: Vec<&Fault> = Vec::new();
        for fault in &decoded.faults {
            if view.contains(fault.time) && listed.iter().all(|other| other.code != fault.code) {
                listed.push(fault);
            }
        }
        listed.truncate(((ui.available_height() - LEAST_PLOT_HEIGHT) / LINE_HEIGHT).max(0.0) as usize);
        if listed.is_empty() {
            return;
        }
        let panel = egui::Panel::bottom(ui.scope_id().with("faults"));
        panel.frame(egui::Frame::NONE).show_separator_line(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for fault in listed {
                let text = RichText::new(&fault.text).size(12.5).color(ui.visuals().error_fg_color);
                ui.add(Label::new(text).truncate());
            }
        });
    }

    fn decode(&mut self, history: &History, circuit: &Circuit, shown: Interval) {
        if self.decoded.as_ref().is_some_and(|decoded| decoded.interval == shown) {
            return;
        }
        let is_worth_decoding = decoded::is_worth_decoding(history, circuit, shown);
        self.decoded = if is_worth_decoding { Some(Decoded::of(history, circuit, shown)) } else { None };
    }

    /// The words, the bits and the faults. A view that is too long to decode has the faults that the history marked.
    fn paint_decoded(&self, lanes: &Lanes<'_>, history: &History, shown: Interval) {
        let lines = Rangef::new(lanes.rows.lines().min, lanes.rows.line(history.traces.next_key()).min);
        let fault_times: Vec<Time> = if let Some(decoded) = &self.decoded {
            lanes.words(&decoded.words, self.pointed_at);
            lanes.bits(&decoded.bits, lines.max);
            decoded.faults.iter().map(|fault| fault.time).filter(|&time| lanes.axis.span.contains(time)).collect()
        } else {
            lanes.zoom_hint();
            let faults = &history.marks.faults;
            let next_after =
                |time: Time| faults.get(faults.partition_point(|fault| fault.at <= time)).map(|fault| fault.at);
            lanes.axis.thinned(next_after(shown.from), next_after).collect()
        };
        lanes.faults(&fault_times, lines);
    }

    /// The ruler with its grid, the moment on show, and the cursors.
    fn paint_overlay(&self, ui: &Ui, layout: &Layout, axis: Axis, now: Time) {
        let visuals = ui.visuals();
        let painter = ui.painter_at(layout.plot);
        for x in axis.ruler(&painter, visuals, layout.plot.top()) {
            painter.vline(x, layout.rows.body.y_range(), (1.0, visuals.weak_text_color().gamma_multiply(0.12)));
        }
        painter.vline(axis.sharp_x(now), layout.plot.y_range(), (1.5, visuals.strong_text_color()));
        self.cursors.paint(&painter, axis, layout.plot);
    }
}
