//! Every line over the whole history, with the frames, words and bits that the chips made of them.

mod cursors;
mod decoded;
mod lanes;
mod rows;

use egui::{Align2, CursorIcon, FontId, Key, Label, Rangef, Rect, Response, RichText, Sense, Ui, pos2};

use super::axis::{Axis, Span};
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::icons;
use crate::app::style::theme;
use crate::engine::frame::Frame;
use crate::engine::history::History;
use crate::engine::history::trace::Trace;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::Wiring;
use cursors::Cursors;
use decoded::Decoded;
use lanes::Lanes;
use rows::{Decoding, Rows};

const RULER: f32 = 18.0;
const ZOOM_STEP: f64 = 2.5;
const HINT: &str = "The wheel zooms. Click for cursor A, right-click for B.";

#[derive(Default)]
pub struct Waveform {
    /// What is in view, unless that is the whole history.
    pub view: Option<Span>,
    pub cursors: Cursors,
    /// The user has moved the view, so a running clock no longer does.
    is_parked: bool,
    moment: Option<Time>,
    scrolled: Option<f32>,
    /// The word at this time is marked.
    pub pointed_at: Option<Time>,
    /// With the stretch that it is for.
    decoded: Option<([Time; 2], Decoded)>,
    /// As it was last drawn.
    pub axis: Option<Axis>,
}

fn around(frame: &Frame) -> Span {
    Span::between(frame.start, frame.end).scaled(1.08, 0.5)
}

impl Waveform {
    pub fn show_frame(&mut self, frame: &Frame) {
        (self.view, self.moment, self.is_parked) = (Some(around(frame)), Some(frame.end), false);
        self.pointed_at = None;
    }

    /// Shows a few words on either side of a time, within its frame.
    pub fn point_at(&mut self, time: Time, run: &Run) {
        const EDGES_AROUND: u64 = 32;
        let (history, lines) = (run.link.history.lock(), &run.board().wiring().circuit.lines);
        let Some(frame) =
            history.frame_on_show(time).and_then(|number| history.frame(number)).filter(|frame| frame.end >= time)
        else {
            return;
        };
        let clocks =
            lines.iter().zip(&history.traces).filter(|(line, _)| line.role == Role::Clock).map(|(_, trace)| trace);
        let Some(clock) = clocks.max_by_key(|clock| clock.edges_by(frame.end) - clock.edges_by(frame.start)) else {
            return;
        };
        let passed = clock.edges_by(time);
        let from = clock.edge(passed.saturating_sub(EDGES_AROUND)).map_or(frame.start, |edge| edge.max(frame.start));
        let until = clock.edge(passed + EDGES_AROUND).map_or(frame.end, |edge| edge.min(frame.end));
        self.view = Some(Span::between(from.min(time), until.max(time)).scaled(1.08, 0.5));
        (self.pointed_at, self.moment, self.is_parked) = (Some(time), Some(run.moment()), false);
    }

    pub fn show(&mut self, ui: &mut Ui, run: &Run, messages: &mut Vec<Message>) {
        let history = run.link.history.lock();
        let end = if run.is_capture() { history.end } else { run.now.board.now().max(run.board().now()) };
        let whole = Span::between(history.start(), end);
        let current = history.frame_on_show(run.board().now());
        let current_frame = current.and_then(|number| history.frame(number));
        self.follow_moment(run, current_frame.as_ref());
        super::controls_row(ui, |ui| self.controls(ui, whole, run.board().now(), current_frame.as_ref()));
        self.explain_faults(ui, whole);

        let (wiring, area) = (run.board().wiring(), ui.available_rect_before_wrap());
        let buses = decoded::buses(&wiring.circuit);
        let longest_name = wiring
            .circuit
            .lines
            .iter()
            .map(|line| line.name.chars().count())
            .max()
            .unwrap_or(0)
            .clamp(5, rows::LONGEST_NAME);
        let plot = area.with_min_x(area.left() + longest_name as f32 * 6.7 + 8.0);
        if plot.width() < 20.0 || plot.height() < RULER + 5.0 {
            return;
        }
        let (ruler, body) = plot.split_top_bottom_at_y(plot.top() + RULER);
        let on_ruler = ui.interact(ruler, ui.scope_id().with("ruler"), Sense::CLICK | Sense::DRAG);
        let response = ui.interact(body, ui.scope_id().with("lanes"), Sense::click_and_drag());
        theme::describe(&response, egui::Role::Image, false, || "The lines".to_owned());

        let rows = Rows::new(body, &wiring.circuit, buses.iter().max().map_or(1, |last| last + 1), self.scrolled);
        let is_on_names = ui.rect_contains_pointer(area.with_max_x(body.left()));
        let scroll =
            response.drag_delta().y + if is_on_names { ui.input(|input| input.smooth_scroll_delta.y) } else { 0.0 };
        self.scrolled = if scroll == 0.0 { self.scrolled } else { Some(rows.scrolled() - scroll) };
        let axis = Axis { span: self.view.unwrap_or(whole), across: plot.x_range() };
        let pointer = ui.pointer_latest_pos().unwrap_or_default();
        let is_on_frames =
            buses.iter().filter_map(|&bus| rows.decoded(bus, Decoding::Frames)).any(|row| row.contains(pointer.y));
        let under = (0..history.traces.len())
            .find(|&line| rows.line(line).contains(pointer.y))
            .map(|line| &history.traces[line]);
        if is_on_frames && response.clicked() {
            messages.extend(frame_near(&history, axis, pointer.x).map(Message::SelectFrame));
        } else if !self.cursors.follow(&response, axis, under, &history.traces) {
            self.navigate(ui, &response, ui.rect_contains_pointer(plot), axis);
        }
        if let Some(pointer) = on_ruler.interact_pointer_pos() {
            let time = axis.time(plot.x_range().clamp(pointer.x));
            messages.extend((Some(time) != self.moment).then_some(Message::Scrub(time)));
            self.moment = Some(time);
        }
        on_ruler.on_hover_cursor(CursorIcon::PointingHand);
        if response.hovered() && self.cursors.near(axis, pointer.x).is_some() {
            ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        if let Some(pulse) = under
            .filter(|_| response.hovered() && self.decoded.is_some())
            .and_then(|trace| pulse_at(trace, axis.time(pointer.x)))
        {
            response.on_hover_text_at_pointer(pulse);
        }
        self.keep_within(whole);

        let axis = *self.axis.insert(Axis { span: self.view.unwrap_or(whole), ..axis });
        let shown = [axis.span.start().max(whole.start()), axis.span.end().min(end)];
        self.decode(&history, wiring, shown);
        rows.paint_names(ui, area.left(), &wiring.circuit);
        self.paint(ui, body, &rows, (&history, wiring), shown, current);
        let painter = ui.painter_at(plot);
        for x in axis.ruler(&painter, ui.visuals(), plot.top()) {
            painter.vline(x, body.y_range(), (1.0, ui.visuals().weak_text_color().gamma_multiply(0.12)));
        }
        painter.vline(axis.x(run.board().now()).floor() + 0.5, plot.y_range(), (1.5, ui.visuals().strong_text_color()));
        self.cursors.paint(&painter, axis, plot);
    }

    /// Keeps the moment on show in view, as the timeline, the log or the clock moves it.
    fn follow_moment(&mut self, run: &Run, frame: Option<&Frame>) {
        let (now, is_moving) = (run.board().now(), run.is_moving());
        let has_moved = self.moment.replace(now) != Some(now);
        self.is_parked &= is_moving || !has_moved;
        let Some(view) = self.view.filter(|_| has_moved && !self.is_parked) else { return };
        let just_ended = frame.filter(|frame| frame.end == now && !is_moving).map(around);
        self.view = Some(match just_ended.filter(|frame| !view.contains(frame.start()) || !view.contains(now)) {
            Some(frame) if frame.length_ns > view.length_ns => frame,
            Some(frame) => view.placing(frame.start_ns + frame.length_ns / 2.0, 0.5),
            None if is_moving && !run.in_past() => view.placing(now.ns() as f64, 1.0),
            None if view.contains(now) => view,
            None => view.placing(now.ns() as f64, if is_moving { 0.1 } else { 0.5 }),
        });
    }

    fn controls(&mut self, ui: &mut Ui, whole: Span, now: Time, frame: Option<&Frame>) {
        let view = self.view.unwrap_or(whole);
        let pivot = if view.contains(now) { (now.ns() as f64 - view.start_ns) / view.length_ns } else { 0.5 };
        for (icon, name, factor) in [
            (icons::ZOOM_IN, "Zoom in on the time", 1.0 / ZOOM_STEP),
            (icons::ZOOM_OUT, "Zoom out of the time", ZOOM_STEP),
        ] {
            if icon.button(ui, name).clicked() {
                self.view = Some(view.scaled(factor, pivot));
            }
        }
        if ui
            .add(egui::Button::new("All").selected(self.view.is_none()))
            .on_hover_text("Show the whole history")
            .clicked()
        {
            (self.view, self.is_parked) = (None, false);
        }
        let button =
            ui.add_enabled(frame.is_some(), egui::Button::new("Frame")).on_hover_text("Show the frame of this moment");
        if let Some(frame) = frame.filter(|_| button.clicked()) {
            (self.view, self.is_parked) = (Some(around(frame)), true);
        }
        let places = self.cursors.places();
        if !places.is_empty() && icons::CROSS.button(ui, "Remove the cursors").clicked() {
            self.cursors = Cursors::default();
        }
        ui.add_space(4.0);
        if let Some(measure) = self.cursors.measure() {
            ui.add(Label::new(RichText::new(measure).color(ui.visuals().warn_fg_color)).truncate());
            ui.add_space(4.0);
        }
        ui.add(Label::new(RichText::new(if places.is_empty() { HINT } else { &places }).small().weak()).truncate());
    }

    /// The first of each kind that is in view.
    fn explain_faults(&self, ui: &mut Ui, whole: Span) {
        let view = self.view.unwrap_or(whole);
        let in_view =
            self.decoded.iter().flat_map(|decoded| &decoded.1.faults).filter(|fault| view.contains(fault.time));
        let mut texts: Vec<&str> = Vec::new();
        for fault in in_view {
            if texts.iter().all(|text| text.split(':').next() != fault.text.split(':').next()) {
                texts.push(&fault.text);
            }
        }
        texts.truncate(((ui.available_height() - 100.0) / 16.0).max(0.0) as usize);
        if !texts.is_empty() {
            egui::Panel::bottom(ui.scope_id().with("faults")).frame(egui::Frame::NONE).show_separator_line(false).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for text in texts {
                        ui.add(
                            Label::new(RichText::new(text).size(12.5).color(ui.visuals().error_fg_color)).truncate(),
                        );
                    }
                },
            );
        }
    }

    fn navigate(&mut self, ui: &Ui, response: &Response, is_hovered: bool, axis: Axis) {
        let (mut factor, mut points, mut pivot) = (1.0, response.drag_delta().x, 0.5);
        if let Some(pointer) = ui.pointer_latest_pos().filter(|_| is_hovered) {
            let (pinch, scroll) = ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta));
            (factor, pivot) = (f64::from((-scroll.y / 110.0).exp() / pinch), axis.share(pointer.x));
            points += scroll.x;
        }
        if response.has_focus() {
            let filter = egui::EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            let net = |more: Key, less: Key| {
                ui.input(|input| input.num_presses(more) as i32 - input.num_presses(less) as i32)
            };
            factor *= ZOOM_STEP.powi(net(Key::ArrowDown, Key::ArrowUp));
            points += net(Key::ArrowLeft, Key::ArrowRight) as f32 * axis.across.span() / 5.0;
        }
        if factor != 1.0 || points != 0.0 {
            let shift_ns = f64::from(points / axis.across.span()) * axis.span.length_ns;
            let moved = Span { start_ns: axis.span.start_ns - shift_ns, ..axis.span };
            (self.view, self.is_parked) = (Some(moved.scaled(factor, pivot)), true);
        }
    }

    fn keep_within(&mut self, whole: Span) {
        self.view = self
            .view
            .filter(|view| view.length_ns < whole.length_ns * 1.1 && view.length_ns != whole.length_ns)
            .map(|view| {
                // A little room past either end shows that it is the end.
                let slack = view.length_ns * 0.05;
                let latest = whole.start_ns + whole.length_ns - view.length_ns + slack;
                Span { start_ns: view.start_ns.min(latest).max(whole.start_ns - slack), ..view }
            });
    }

    fn decode(&mut self, history: &History, wiring: &Wiring, shown: [Time; 2]) {
        if self.decoded.as_ref().is_none_or(|decoded| decoded.0 != shown) {
            let is_worth_it = shown[0] <= shown[1] && decoded::is_worth_decoding(history, &wiring.circuit, shown);
            self.decoded = is_worth_it.then(|| (shown, Decoded::of(history, &wiring.circuit, shown)));
        }
    }

    fn paint(
        &self,
        ui: &Ui,
        body: Rect,
        rows: &Rows,
        (history, wiring): (&History, &Wiring),
        shown: [Time; 2],
        current: Option<u64>,
    ) {
        let (Some(axis), painter, visuals) = (self.axis, ui.painter_at(body), ui.visuals()) else { return };
        painter.rect_filled(body, 2.0, visuals.extreme_bg_color);
        let lanes = Lanes { painter: &painter, visuals, axis };
        let frame_rows: Option<Vec<Rangef>> =
            decoded::buses(&wiring.circuit).into_iter().map(|bus| rows.decoded(bus, Decoding::Frames)).collect();
        frame_rows.iter().for_each(|frame_rows| lanes.frames(history, wiring, frame_rows, current));
        let lines = Rangef::new(rows.lines().min, rows.line(history.traces.len()).min);
        let faults: Vec<Time> = match &self.decoded {
            Some((_, decoded)) => {
                for (word, row) in
                    decoded.words.iter().filter_map(|word| Some((word, rows.decoded(word.bus, Decoding::Words)?)))
                {
                    lanes.word(
                        word,
                        row,
                        self.pointed_at.is_some_and(|time| (word.times[0]..word.times[1]).contains(&time)),
                    );
                }
                for (index, bit) in decoded.bits.iter().enumerate() {
                    let neighbours = [index.checked_sub(1), Some(index + 1)]
                        .into_iter()
                        .filter_map(|index| decoded.bits.get(index?));
                    let gap_ns = neighbours
                        .map(|other| other.times[1].ns().abs_diff(bit.times[1].ns()))
                        .min()
                        .unwrap_or(u64::MAX);
                    let pitch = (gap_ns as f64 / axis.span.length_ns) as f32 * body.width();
                    rows.decoded(bit.bus, Decoding::Bits)
                        .into_iter()
                        .for_each(|row| lanes.bit(bit, row, pitch, lines.max));
                }
                decoded.faults.iter().map(|fault| fault.time).filter(|&time| axis.span.contains(time)).collect()
            }
            None => {
                let at = pos2(body.center().x, rows.decoded(0, Decoding::Words).map_or(0.0, |row| row.center()));
                painter.text(
                    at,
                    Align2::CENTER_CENTER,
                    "Zoom in for words and bits",
                    FontId::proportional(12.0),
                    visuals.weak_text_color(),
                );
                let faults = &history.marks.faults;
                let after =
                    |time: Time| faults.get(faults.partition_point(|fault| fault.at <= time)).map(|fault| fault.at);
                axis.thinned(after(shown[0]), after).collect()
            }
        };
        lanes.faults(&faults, lines);
        let lanes = Lanes { painter: &painter.with_clip_rect(body.with_min_y(lines.min)), ..lanes };
        for (line, trace) in
            history.traces.iter().enumerate().filter(|(line, _)| rows.line(*line).intersects(rows.lines()))
        {
            lanes.line(trace, rows.line(line), shown);
        }
    }
}

/// Such as "High for 2 µs".
fn pulse_at(trace: &Trace, time: Time) -> Option<String> {
    let passed = trace.edges_by(time);
    let length = trace.edge(passed)? - trace.edge(passed.checked_sub(1)?)?;
    Some(format!("{} for {length}", if trace.level_after(passed) { "High" } else { "Low" }))
}

fn frame_near(history: &History, axis: Axis, x: f32) -> Option<u64> {
    let next = history.frame_after(axis.time(x));
    let distance =
        |number: u64| history.frame(number).map(|frame| (axis.x(frame.start) - x).max(x - axis.x(frame.end)));
    let near = [next, next.saturating_sub(1)].into_iter().filter_map(|number| Some((distance(number)?, number)));
    near.filter(|near| near.0 < 6.0).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
}
