//! Time along a stretch of the screen, and its ruler.

use egui::{Align2, FontId, Painter, Rangef, Visuals, pos2};

use crate::time::Time;

const FONT: FontId = FontId::monospace(10.5);
const CHARACTER_WIDTH: f32 = 6.5;
/// Each unit, and the power of ten that gives its nanoseconds.
const UNITS: [(&str, u32); 4] = [("s", 9), ("ms", 6), ("µs", 3), ("ns", 0)];
const LABEL_GAP: f32 = 18.0;
const LEAST_LABEL_PITCH: f32 = 60.0;
const MAJOR_TICK: f32 = 13.0;
const MINOR_TICK: f32 = 3.0;

/// A stretch of emulated time, to the nanosecond.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub from: Time,
    pub until: Time,
}

/// The stretch that is in view. It zooms smoothly, and may reach past either end of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start_ns: f64,
    pub length_ns: f64,
}

impl Span {
    pub fn between(start: Time, end: Time) -> Span {
        Span { start_ns: start.ns() as f64, length_ns: (end - start).ns().max(1) as f64 }
    }

    pub fn start(self) -> Time {
        Time::from_ns(self.start_ns as u64)
    }

    pub fn end(self) -> Time {
        Time::from_ns((self.start_ns + self.length_ns).ceil() as u64)
    }

    pub fn contains(self, time: Time) -> bool {
        (self.start()..=self.end()).contains(&time)
    }

    /// Moves it so that the time `ns` lies `share` of the way along.
    pub fn placing(self, ns: f64, share: f64) -> Span {
        Span { start_ns: ns - share * self.length_ns, ..self }
    }

    /// Zooms about the time that lies `share` of the way along.
    pub fn scaled(self, factor: f64, share: f64) -> Span {
        const SHORTEST_NS: f64 = 20.0;
        let scaled = Span { length_ns: (self.length_ns * factor).max(SHORTEST_NS), ..self };
        scaled.placing(self.start_ns + share * self.length_ns, share)
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub span: Span,
    pub across: Rangef,
}

impl Axis {
    /// What is far out of view is brought nearer, where an `f32` still draws well.
    pub fn x(self, time: Time) -> f32 {
        let share = (time.ns() as f64 - self.span.start_ns) / self.span.length_ns;
        self.across.min + share.clamp(-1.0, 2.0) as f32 * self.across.span()
    }

    /// The middle of the point that `time` falls in, where a thin line is sharp.
    pub fn sharp_x(self, time: Time) -> f32 {
        self.x(time).floor() + 0.5
    }

    /// How far along `x` lies, from 0 to 1.
    pub fn share(self, x: f32) -> f64 {
        f64::from((x - self.across.min) / self.across.span().max(1.0))
    }

    pub fn time(self, x: f32) -> Time {
        Time::from_ns((self.span.start_ns + self.share(x) * self.span.length_ns).round() as u64)
    }

    /// The times from `first` to the right edge, but no more than one a point. `after` gives the next one.
    pub fn thinned(
        self,
        first: Option<Time>,
        mut after: impl FnMut(Time) -> Option<Time>,
    ) -> impl Iterator<Item = Time> {
        let next = move |&time: &Time| after(self.time(self.x(time).floor() + 1.0).max(time));
        std::iter::successors(first, next).take_while(move |&time| time <= self.span.end())
    }

    /// The step between labels, which is 1, 2 or 5 times a power of ten.
    fn step_ns(self) -> u64 {
        let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let has_room = |&step: &u64| {
            let characters = self.label(self.span.end().ns() / step * step, step).chars().count();
            let points = step as f64 / self.span.length_ns * f64::from(self.across.span());
            points >= f64::from((characters as f32 * CHARACTER_WIDTH + LABEL_GAP).max(LEAST_LABEL_PITCH))
        };
        steps.find(has_room).unwrap_or(Time::MAX.ns())
    }

    /// In the unit that suits the right edge, with as many decimals as the step needs.
    fn label(self, ns: u64, step_ns: u64) -> String {
        let end_ns = self.span.end().ns();
        let (unit, digits) = UNITS.into_iter().find(|&(_, digits)| end_ns >= 10u64.pow(digits)).unwrap_or(("ns", 0));
        let unit_ns = 10u64.pow(digits);
        let whole = ns / unit_ns;
        let decimals = digits.saturating_sub(step_ns.ilog10()) as usize;
        if decimals == 0 {
            return format!("{whole} {unit}");
        }
        let fraction = format!("{:0width$}", ns % unit_ns, width = digits as usize);
        let groups: Vec<&str> = (0..decimals).step_by(3).map(|at| &fraction[at..decimals.min(at + 3)]).collect();
        format!("{whole}.{} {unit}", groups.join(" "))
    }

    /// Paints ticks that hang from `y` with their labels, and gives the places of the major ones.
    pub fn ruler(self, painter: &Painter, visuals: &Visuals, y: f32) -> Vec<f32> {
        let step = self.step_ns();
        let minor_step = minor_step_ns(step);
        let color = visuals.weak_text_color();
        let mut major_ticks = Vec::new();
        for tick in self.span.start().ns().div_ceil(minor_step)..=self.span.end().ns() / minor_step {
            let ns = tick * minor_step;
            let x = self.x(Time::from_ns(ns)).round() + 0.5;
            let is_major = ns.is_multiple_of(step);
            let length = if is_major { MAJOR_TICK } else { MINOR_TICK };
            painter.vline(x, y..=y + length, (1.0, color.gamma_multiply(0.7)));
            if is_major {
                major_ticks.push(x);
                let label = self.label(ns, step);
                if x + label.chars().count() as f32 * CHARACTER_WIDTH < self.across.max {
                    painter.text(pos2(x + 3.0, y + MINOR_TICK), Align2::LEFT_TOP, label, FONT, color);
                }
            }
        }
        major_ticks
    }
}

/// A quarter of a step that starts with 2, and a fifth of any other, where that is a whole number.
fn minor_step_ns(step_ns: u64) -> u64 {
    let first_digit = step_ns / 10u64.pow(step_ns.ilog10());
    let parts = if first_digit == 2 { 4 } else { 5 };
    let minor_ns = (step_ns / parts).max(1);
    if step_ns.is_multiple_of(minor_ns) { minor_ns } else { step_ns }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_round_and_have_the_decimals_that_tell_them_apart() {
        for (start, end, expected) in [
            (0, 10_000_000_000, ["0 s", "1 s"]),
            (0, 3_000_000, ["0.0 ms", "0.2 ms"]),
            (12_345_678_000, 12_345_778_000, ["12.345 68 s", "12.345 69 s"]),
            (0, 20, ["0 ns", "2 ns"]),
        ] {
            let axis =
                Axis { span: Span::between(Time::from_ns(start), Time::from_ns(end)), across: (0.0..=1000.0).into() };
            let step = axis.step_ns();
            assert_eq!([0, 1].map(|tick| axis.label((start.div_ceil(step) + tick) * step, step)), expected);
        }
    }
}
