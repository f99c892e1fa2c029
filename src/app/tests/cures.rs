//! The buttons that cure what a notice tells of.

use super::*;
use crate::notice::{Setting, phrase};

/// On LED&KEY, with a capture of a host that shows 7 and never switches the display on.
fn joined_late(folder: &TempDir) -> Window {
    let capture = folder.path().join("late.vcd");
    record("show(\"digits\", 7); sleep_ms(9);", &capture);
    let mut window = Window::open("led-and-key", folder);
    window.send(Message::Open(capture));
    window.send(Message::ToggleTool(Pane::Messages));
    // Wide and high enough for every button to be in view.
    window.harness.set_size([1600.0, 1200.0].into());
    window
}

#[test]
fn a_diagnostics_button_applies_its_cure_which_is_kept_for_that_host() {
    const BUTTON: &str = "Turn on “Starts after set-up”";
    let folder = folder();
    let mut window = joined_late(&folder);
    window.until("offered", |window| window.says(BUTTON));
    window.click(BUTTON);
    window.until("lit", |window| window.digits().starts_with('7') && !window.says("display-dark"));
    assert!(window.app().host_settings.options.replay.running && !window.says(BUTTON));
    drop(window);
    assert!(Window::reopen(&folder).app().host_settings.options.replay.running);
}

#[test]
fn an_errors_button_opens_the_field_that_the_capture_needs() {
    let folder = folder();
    let capture = folder.path().join("rows.csv");
    fs::write(&capture, include_bytes!("../../../tests/data/captures/cases/no-rate-a.csv")).unwrap();
    let mut window = Window::open("led-and-key", &folder);
    window.send(Message::Open(capture));
    window.until("offered", |window| window.says("Set Sample rate…"));
    assert!(!window.says("--rate"));
    window.click("Set Sample rate…");
    window.harness.run_steps(3);
    // No field is clicked first.
    window.harness.event(Event::Text("1MHz".to_owned()));
    window.harness.run_steps(2);
    window.click("Starts after set-up");
    window.click("Start");
    window.until_digits("12      ");
    assert_eq!(window.app().failures.shown(), None);
}

#[test]
fn a_note_in_the_output_has_its_button_and_a_refused_value_opens_the_form() {
    let folder = folder();
    let mut window = joined_late(&folder);
    let advice = |value: &str| Message::Tell(Notice::note(phrase!("try {}", Setting::Deglitch.to(value))));
    window.until_ended();
    window.send(advice("20ns"));
    window.harness.run_steps(3);
    window.click("Set Deglitch to 20ns");
    assert_eq!(window.app().host_settings.options.replay.deglitch, Some(Time::from_ns(20)));

    window.until_ended();
    window.send(advice("soon"));
    window.harness.run_steps(3);
    window.click("Set Deglitch to soon");
    assert!(window.says("Settings for late.vcd"));
    assert_eq!(window.app().host_settings.options.replay.deglitch, Some(Time::from_ns(20)));
}
