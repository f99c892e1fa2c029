//! Clicks, the Keys tool, and tests in the window.

use super::*;
use crate::app::engine::{Command, Timing};
use crate::app::tester::Results;
use crate::engine::key_log::Press;
use crate::source::Source;
use crate::wiring::KeyId;

/// Shows the keys in the order of their presses.
const TYPIST: &str = r#"init(); let text = ""; let before = []; show("digits", text);
    loop {
        let keys = read_keys();
        for key in keys { if !before.contains(key) { text += key[1]; show("digits", text); } }
        before = keys;
        sleep_ms(10);
    }"#;

impl Window {
    fn presses(&self) -> Vec<Press> {
        self.app().run.link.history.lock().keys.presses().iter().cloned().collect()
    }

    /// All of them reach the window in its next frame.
    fn in_one_frame(&mut self, strokes: &[(&str, bool)]) {
        for &(label, pressed) in strokes {
            let pos = self.control(label).rect().center();
            let stroke =
                Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
            self.harness.input_mut().events.extend([Event::PointerMoved(pos), stroke]);
        }
        self.harness.step();
    }

    fn until_tested(&mut self) {
        self.until("tested", |window| window.app().tester.job.is_none());
    }
}

#[test]
fn the_clicks_of_one_slow_frame_all_count_and_keep_their_order() {
    let folder = folder();
    let mut window = Window::with_script(TYPIST, &folder);
    window.harness.run_steps(2);
    window.in_one_frame(&[("Key S3", true), ("Key S3", false), ("Key S3", true)]);
    window.in_one_frame(&[("Key S3", false), ("Key S6", true), ("Key S6", false), ("Key S5", true), ("Key S5", false)]);
    window.until("typed", |window| window.presses().len() == 4 && window.presses()[3].up.is_some());
    window.until_digits("3365    ");
    let presses = window.presses();
    assert!(presses.windows(2).all(|pair| pair[0].up.unwrap() <= pair[1].down), "no chord: {presses:?}");
    assert!(presses[0].is_stretched);
}

#[test]
fn a_timed_click_keeps_its_length_and_a_slow_scan_misses_it() {
    let folder = folder();
    let mut window = Window::with_script("init(); loop { read_keys(); sleep_ms(60000); }", &folder);
    window.click("Keys");
    window.until("read", |window| window.app().run.link.history.lock().keys.has_begun());
    window.click("Pause");
    for (is_press, ms) in [(true, 5000), (false, 5080), (true, 5200), (false, 5230)] {
        window.app().run.link.send(Command::Key(KeyId(0), is_press, Timing::At(Time::from_ms(ms))));
    }
    window.click("Run");
    window.until("released", |window| window.presses().get(1).is_some_and(|press| press.up.is_some()));
    let presses = window.presses();
    let since_first = |time: Time| (time - presses[0].down).ns() / 1_000_000;
    assert_eq!([presses[0].up.unwrap(), presses[1].down, presses[1].up.unwrap()].map(since_first), [80, 200, 230]);
    window.until("judged", |window| window.says("missed: it has not been read since"));
}

#[test]
fn a_latched_key_can_be_copied_after_a_power_cycle() {
    let folder = folder();
    let mut window = Window::with_script(TYPIST, &folder);
    window.harness.get_by_label("Key S2").click_secondary();
    window.until_digits("2       ");
    window.click("Power cycle");
    window.until("held", |window| window.app().run.gestures().len() == 1);
    let flags = crate::app::saving::export::gestures_as_flags(&window.app().run.gestures(), Time::ZERO);
    assert!(flags.starts_with("--press S2@0s+"), "{flags}");
}

#[test]
fn what_the_user_did_is_saved_as_a_test_that_passes_and_plays() {
    let folder = folder();
    let mut window = Window::with_script(TYPIST, &folder);
    window.click("Keys");
    window.click("Record a test");
    for (control, digits) in [("Key S4", "4       "), ("Power cycle", "        "), ("Key S7", "7       ")] {
        window.click(control);
        window.until_digits(digits);
        let then = window.app().run.end();
        window.until("at rest", |window| window.app().run.end() > then + Time::from_ms(400));
    }
    let path = folder.path().join("made.rhai");
    window.harness.state_mut().saving.chooser.types_paths = true;
    window.click("Save the test…");
    window.send(Message::Dialog(None));
    window.send(Message::Chosen(Purpose::Test, Target::at(&path)));
    window.until_tested();
    let text = std::fs::read_to_string(&path).unwrap();
    let steps =
        ["(\"S4\"", "expect(\"digits\", \"4       \")", "power_cycle()", "(\"S7\"", "expect(\"digits\", \"7       \")"];
    assert!(steps.map(|step| text.find(step).expect(&text)).is_sorted(), "{text}");
    window.until("passed", |window| window.says("1 passed, 0 failed"));

    window.click("Power cycle");
    window.click("Play test_recorded");
    window.until_digits("4       ");
    window.until("played", |window| window.digits() == "7       " && window.app().run.now.paused);
}

#[test]
fn the_window_opens_at_the_moment_of_a_failure() {
    let folder = folder();
    let panel = Panel::open(Path::new("led-and-key")).unwrap();
    let tests = r#"fn test_it() { sleep_ms(20); press("S1"); sleep_ms(30000); assert(false, "too late"); }"#;
    let test = Some((Suite::new(Source::new("t.rhai", tests)).unwrap(), Some("test_it".to_owned())));
    let host = Host::Script(Source::new("h.rhai", TYPIST));
    let mut window = Window::start(Opening { panel, host, flags: Options::default(), is_bare: false, test }, &folder);
    window.until("there", |window| {
        window.app().run.board().now() == Time::from_ms(30_020) && window.app().run.speed == 1.0
    });
    assert!(window.digits() == "1       " && window.app().run.now.paused && window.says("too late"));
}

#[test]
fn the_examination_is_one_button_and_a_finding_can_be_shown() {
    let folder = folder();
    let mut window = Window::with_script(&TYPIST.replace("sleep_ms(10)", "sleep_ms(200)"), &folder);
    window.click("Keys");
    window.click("Examine");
    window.until_tested();
    assert!(matches!(window.app().tester.results, Results::Examination(..)));
    window.harness.run_steps(2);
    window.click("Show key-scan-gap");
    window.until("shown", |window| window.says("missed: it fell between two reads"));
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_eeprom_outlasts_the_first_power_cycle_and_a_recording() {
    let folder = folder();
    let sketch = folder.path().join("boots.ino");
    let text = "#include <EEPROM.h>
        void setup() { Serial.begin(9600); EEPROM.write(0, EEPROM.read(0) + 1); delay(50); Serial.println(EEPROM.read(0)); }
        void loop() { delay(1); }";
    fs::write(&sketch, text).unwrap();
    let panel = Panel::open("led-and-key".as_ref()).unwrap();
    let host = Host::from_file(&sketch, &Default::default()).unwrap();
    let mut window =
        Window::start(Opening { host, panel, flags: Options::default(), is_bare: false, test: None }, &folder);
    let until_printed = |window: &mut Window, text: &str| {
        window.until(text, |window| window.app().run.transcript.entries().iter().any(|entry| entry.text == text));
    };
    until_printed(&mut window, "0");
    window.click("Keys");
    for (button, boots_before) in [("Power cycle", "1"), ("Record a test", "0"), ("Discard it", "2")] {
        window.click(button);
        until_printed(&mut window, boots_before);
    }
    window.menu("Host", "Erase the EEPROM");
    until_printed(&mut window, "0");
}
