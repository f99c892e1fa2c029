//! When each press and release really happened. egui's events have no times, and a slow repaint holds them up.

use std::collections::VecDeque;

use egui::{Event, InputState, PointerButton};

use crate::time::Time;

/// Events that have waited for one repaint are taken to be at most this far apart.
const WIDEST_GUESS: Time = Time::from_ms(80);
const MOST_KEPT: usize = 256;

/// All that is known of a press or a release: never which key it was.
#[derive(Clone, Copy, PartialEq)]
struct Stroke {
    is_key: bool,
    is_press: bool,
}

impl Stroke {
    fn of(event: &Event) -> Option<Stroke> {
        match *event {
            Event::Key { pressed, repeat: false, .. } => Some(Stroke { is_key: true, is_press: pressed }),
            Event::PointerButton { button: PointerButton::Primary | PointerButton::Secondary, pressed, .. } => {
                Some(Stroke { is_key: false, is_press: pressed })
            }
            _ => None,
        }
    }
}

/// Its times count from no moment in particular.
#[derive(Default)]
pub struct InputClock {
    server: Option<x11::Server>,
    /// What the system has told of, with its times, and egui has yet to.
    told: VecDeque<(Stroke, Time)>,
    /// The last time that the system gave, and the window's own time then.
    fix: (Time, Time),
    /// This frame's, and one for each of its events.
    pub now: Time,
    pub times: Vec<Time>,
}

impl InputClock {
    /// Only X11 tells the times. Elsewhere they are those of the repaints.
    pub fn ask_the_system(&mut self) {
        self.server = x11::Server::connect();
    }

    pub fn begin_frame(&mut self, input: &InputState) {
        let strokes: Vec<Option<Stroke>> = input.raw.events.iter().map(Stroke::of).collect();
        let has_strokes = strokes.iter().any(Option::is_some);
        if let Some(server) = &self.server {
            self.told.extend(server.strokes(has_strokes));
            self.told.drain(..self.told.len().saturating_sub(MOST_KEPT));
        }
        let window_time = Time::from_secs(input.time);
        let known = self.take_times(&strokes);
        if let Some(&latest) = known.iter().flatten().max() {
            self.fix = (latest, window_time);
        }
        let before = std::mem::replace(&mut self.now, self.fix.0 + (window_time - self.fix.1));

        // Those that have no time are spread over the while since the last frame.
        let mut later = strokes.iter().flatten().count() as u64;
        let step = Time::from_ns((self.now - before).ns() / later.max(1)).min(WIDEST_GUESS);
        self.times.clear();
        for (stroke, time) in strokes.iter().zip(known) {
            later -= u64::from(stroke.is_some());
            self.times.push(time.unwrap_or(self.now - step.times(later)));
        }
    }

    /// The system tells of other windows' strokes too, but this one's are the latest of their kinds.
    fn take_times(&mut self, strokes: &[Option<Stroke>]) -> Vec<Option<Time>> {
        let mut times = vec![None; strokes.len()];
        for (time, stroke) in times.iter_mut().zip(strokes).rev() {
            let place = self.told.iter().rposition(|(told, _)| Some(*told) == *stroke);
            *time = place.and_then(|place| self.told.remove(place)).map(|(_, time)| time);
        }
        if let Some(&latest) = times.iter().flatten().max() {
            self.told.retain(|&(_, time)| time >= latest);
        }
        times
    }
}

#[cfg(all(unix, not(target_os = "macos")))]
mod x11 {
    use x11rb::connection::Connection;
    use x11rb::protocol::Event;
    use x11rb::protocol::xinput::{ConnectionExt, Device, EventMask, XIEventMask};
    use x11rb::rust_connection::RustConnection;
    use x11rb::wrapper::ConnectionExt as _;

    use super::Stroke;
    use crate::time::Time;

    /// The left and the right one. The wheel's notches count as buttons too.
    const BUTTONS: [u32; 2] = [1, 3];

    /// A connection of its own, which hears raw events and so takes none from the window.
    pub struct Server(RustConnection);

    impl Server {
        pub fn connect() -> Option<Server> {
            if std::env::var_os("WAYLAND_DISPLAY").is_some_and(|name| !name.is_empty()) {
                return None;
            }
            let (connection, screen) = RustConnection::connect(None).ok()?;
            connection.xinput_xi_query_version(2, 2).ok()?.reply().ok()?;
            let keys = XIEventMask::RAW_KEY_PRESS | XIEventMask::RAW_KEY_RELEASE;
            let buttons = XIEventMask::RAW_BUTTON_PRESS | XIEventMask::RAW_BUTTON_RELEASE;
            let mask = EventMask { deviceid: Device::ALL_MASTER.into(), mask: vec![keys | buttons] };
            connection
                .xinput_xi_select_events(connection.setup().roots.get(screen)?.root, &[mask])
                .ok()?
                .check()
                .ok()?;
            Some(Server(connection))
        }

        /// Those that have come. With `awaits_all`, none that the server has sent is still on its way.
        pub(super) fn strokes(&self, awaits_all: bool) -> impl Iterator<Item = (Stroke, Time)> {
            if awaits_all {
                let _ = self.0.sync();
            }
            std::iter::from_fn(|| self.0.poll_for_event().ok()?).filter_map(|event| {
                let (is_key, is_press, ms) = match event {
                    Event::XinputRawKeyPress(key) => (true, true, key.time),
                    Event::XinputRawKeyRelease(key) => (true, false, key.time),
                    Event::XinputRawButtonPress(button) if BUTTONS.contains(&button.detail) => {
                        (false, true, button.time)
                    }
                    Event::XinputRawButtonRelease(button) if BUTTONS.contains(&button.detail) => {
                        (false, false, button.time)
                    }
                    _ => return None,
                };
                Some((Stroke { is_key, is_press }, Time::from_ms(ms.into())))
            })
        }
    }
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
mod x11 {
    pub struct Server;

    impl Server {
        pub fn connect() -> Option<Server> {
            None
        }

        pub(super) fn strokes(&self, _: bool) -> impl Iterator<Item = (super::Stroke, crate::time::Time)> {
            std::iter::empty()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times_of(clock: &mut InputClock, seconds: f64, presses: &[bool]) -> Vec<u64> {
        let click = |&pressed: &bool| Event::PointerButton {
            pos: egui::Pos2::ZERO,
            button: PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        };
        let mut input = InputState::default();
        input.time = seconds;
        input.raw.events = presses.iter().map(click).collect();
        clock.begin_frame(&input);
        clock.times.iter().map(|time| time.ns() / 1_000_000).collect()
    }

    #[test]
    fn a_late_frame_gets_the_systems_times_and_not_those_of_another_windows_click() {
        let mut clock = InputClock::default();
        let told = [(true, 100), (false, 150), (true, 9000), (false, 9080), (true, 9300)];
        clock.told.extend(told.map(|(is_press, ms)| (Stroke { is_key: false, is_press }, Time::from_ms(ms))));
        assert_eq!(times_of(&mut clock, 20.0, &[true, false, true]), [9000, 9080, 9300]);
        assert_eq!(times_of(&mut clock, 20.5, &[false]), [9800], "one that was not told goes on from there");
    }

    #[test]
    fn without_the_systems_times_the_clicks_of_one_frame_are_spread() {
        let mut clock = InputClock::default();
        times_of(&mut clock, 1.0, &[]);
        assert_eq!(times_of(&mut clock, 1.1, &[true, false]), [1050, 1100]);
    }
}
