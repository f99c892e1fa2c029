//! The panel itself: its keys, its text box and its segments.

use super::*;
use crate::wiring::ChipId;

#[test]
fn a_click_or_a_shortcut_presses_a_key_and_the_display_changes() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    window.until_digits("PU5H 1-8");
    window.click("Key S3");
    window.until_digits("00100000");
    window.harness.key_press(Key::Num8);
    window.until_digits("00100001");
    window.click("PDC-6X1");
    window.until_digits(" 1234.5");
}

#[test]
fn a_slow_poll_sees_each_of_two_quick_clicks() {
    let script = "init(); let n = 0; let was = false;
        loop { show(\"digits\", n); sleep_ms(700); let down = read_keys().len() > 0; if down && !was { n += 1; } was = down; }";
    let folder = folder();
    let mut window = Window::with_script(script, &folder);
    window.click("Key S1");
    window.click("Key S1");
    window.until_digits("2       ");
}

#[test]
fn several_taps_within_one_frame_are_each_a_press() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let pos = window.control("Key S1").rect().center();
    let modifiers = Modifiers::NONE;
    window.harness.hover_at(pos);
    window.harness.run_steps(2);
    for pressed in [true, false].repeat(3) {
        let key = Event::Key { key: Key::Num2, physical_key: None, pressed, repeat: false, modifiers };
        window
            .harness
            .input_mut()
            .events
            .extend([key, Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed, modifiers }]);
    }
    window.until_digits("33000000");
}

#[test]
fn latched_keys_make_a_chord() {
    let folder = folder();
    let mut window =
        Window::with_script("init(); loop { show(\"digits\", read_keys().len()); sleep_ms(10); }", &folder);
    for key in ["Key S1", "Key S2"] {
        window.harness.get_by_label(key).click_secondary();
        window.harness.run_steps(3);
    }
    window.until_digits("2       ");
    window.click("Key S1");
    window.until_digits("1       ");
}

#[test]
fn typed_text_shows_and_a_power_cycle_brings_the_script_back() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    window.type_into("Text to show on the panel", "12.3");
    window.until_digits("12.3     ");
    assert!(window.app().run.gestures().is_empty(), "typing presses no key");
    window.click("Power cycle");
    window.until_digits("PU5H 1-8");
}

#[test]
fn hovering_leads_from_a_segment_to_its_ram_bit_and_back() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    window.click("Inspector");
    window.harness.hover_at(window.segment(2 * 8 + 6));
    window.harness.run_steps(3);
    assert_eq!(window.app().tools.inspector.hovered, Some(RamBit { chip: ChipId::FIRST, address: 4, bit: 6 }));
    window.harness.get_by_label("Address 0x0B bit 0").hover();
    window.harness.run_steps(3);
    window.harness.get_by_label("0x0B bit 0 is GRID6/SEG9, and lights leds[5]");
}

#[test]
fn toggling_a_bit_or_a_segment_sends_a_real_frame() {
    let folder = folder();
    let mut window = Window::with_script("init(); show(\"digits\", \"0\"); loop { read_keys(); }", &folder);
    window.until_digits("0       ");
    window.click("Inspector");
    window.click("Address 0x00 bit 6");
    window.until_digits("8       ");
    window.click_at(window.segment(8 + 6), egui::PointerButton::Primary);
    window.until_digits("8-      ");
    assert_eq!(window.app().run.now.diagnostics, [], "the host's own frames were not disturbed");
    window.click_at(window.segment(8 + 6), egui::PointerButton::Secondary);
    assert_eq!(window.selected_frame(), "u1 WRITE 0x02: 40");
}

#[test]
fn stepping_through_the_outputs_lights_one_at_a_time() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    for expected in [0b01, 0b10] {
        window.harness.key_press(Key::F8);
        window.until("one output", |window| {
            window
                .app()
                .run
                .board()
                .chip(ChipId::FIRST)
                .ram_contents()
                .into_iter()
                .flatten()
                .eq([expected].into_iter().chain([0; 15]))
        });
    }
}

#[test]
fn a_host_that_is_replaced_is_not_cut_off_within_a_frame() {
    let folder = folder();
    let mut window = Window::with_script("init(); loop { show(\"digits\", 8); }", &folder);
    for number in 0..6 {
        window.until("shown", |window| window.digits().starts_with('8'));
        window.send(Message::ShowText(number.to_string()));
        window.until("replaced", |window| window.digits().starts_with(&number.to_string()));
        window.send(Message::ShowText(String::new()));
    }
    assert_eq!(window.app().run.now.diagnostics, []);
}

#[test]
fn a_still_picture_gets_no_snapshots_while_the_script_polls() {
    let folder = folder();
    let mut window = Window::with_script("init(); show(\"digits\", 1); loop { read_keys(); sleep_ms(5); }", &folder);
    window.until_digits("1       ");
    for tool in ["Inspector", "Messages", "Script"] {
        window.click(tool);
    }
    let frames = |window: &Window| window.app().run.link.history.lock().frame_numbers().end;
    let polls = |window: &mut Window| {
        let before = frames(window);
        window.until("polled", |window| frames(window) > before + 40);
        let now = &window.app().run.now;
        (now.board.now(), now.lagging_speed)
    };
    // On a busy machine the run falls behind, and each new figure for that is rightly sent.
    let mut pairs = (0..50).map(|_| (polls(&mut window), polls(&mut window)));
    let (first, second) = pairs.find(|(first, second)| first.1 == second.1).unwrap();
    assert_eq!(first.0, second.0);
}

#[test]
fn why_is_it_lit_goes_to_the_write_that_changed_the_bit() {
    let script = "init(); for data in [0x01, 0x41, 0x41, 0x43, 0x43] { sleep_ms(10); write(\"u1\", 0, [data]); }";
    let folder = folder();
    let mut window = Window::with_script(script, &folder);
    window.until_ended();
    window.click_at(window.segment(6), egui::PointerButton::Secondary);
    assert_eq!(
        (window.selected_frame().as_str(), window.app().run.moment().ns() / 10_000_000),
        ("u1 WRITE 0x00: 41", 2)
    );
    assert_eq!(window.app().tools.waveform.pointed_at.map(|time| time.ns() / 10_000_000), Some(2));
}

const CONTROLS: &str = r#"Knob(id: "dial", at: (20, 20), diameter: 24, line: ["A", "B"], push: "SW"),
    Slider(id: "level", at: (70, 12), line: "LEVEL"),
    Keys(id: "mode", at: (70, 35), style: Slide, latching: true, line: "MODE")"#;

fn with_controls(folder: &TempDir) -> Window {
    fs::write(folder.path().join("p.ron"), panel_text("", CONTROLS)).unwrap();
    Window::open(folder.path().join("p.ron"), folder)
}

impl Window {
    #[track_caller]
    fn until_reads(&mut self, id: &str, text: &str) {
        self.until(text, |window| window.app().run.board().reading(id).unwrap().lines() == [text]);
    }
}

#[test]
fn a_knob_turns_by_the_wheel_by_dragging_and_by_the_arrow_keys() {
    let folder = folder();
    let mut window = with_controls(&folder);
    let knob = window.control("Knob dial").rect();
    let rim = knob.shrink(knob.width() * 0.08);
    window.harness.hover_at(rim.center_top());
    window.harness.run_steps(2);
    let unit = egui::MouseWheelUnit::Line;
    let phase = egui::TouchPhase::Move;
    let source = egui::MouseWheelSource::Wheel;
    window.harness.event(Event::MouseWheel {
        unit,
        delta: egui::vec2(0.0, 2.0),
        phase,
        source,
        modifiers: Modifiers::NONE,
    });
    window.until_reads("dial", "+2");
    assert_eq!(window.control("Knob dial").rect(), knob, "the wheel did not zoom");
    // A quarter of a turn is five of its 20 detents.
    window.drag(rim.center_top(), rim.left_center());
    window.until_reads("dial", "-3");
    window.press(Modifiers::NONE, Key::ArrowLeft);
    window.until_reads("dial", "-4");
    window.click("Key dial");
    window.until("pushed", |window| window.app().run.board().key_moved(crate::wiring::KeyId(0)).is_some());
}

#[test]
fn a_slider_and_a_switch_stay_where_they_are_put_through_a_power_cycle() {
    let folder = folder();
    let mut window = with_controls(&folder);
    let slider = window.control("Slider level").rect();
    window.drag(slider.center(), slider.right_center());
    window.until_reads("level", "1");
    window.press(Modifiers::NONE, Key::ArrowDown);
    window.until_reads("level", "0.98");
    window.click("Key mode");
    let is_on = |window: &Window| window.app().run.board().key_down(crate::wiring::KeyId(1));
    window.until("on", is_on);
    let flags = crate::app::saving::export::gestures_as_flags(&window.app().run.gestures(), Time::ZERO);
    assert!(flags.contains("level=0.98@") && flags.contains("--press mode@"), "{flags}");

    window.send(Message::PowerCycle);
    window.until_reads("level", "0.98");
    window.until("still on", is_on);
    window.click("Key mode");
    window.until("off", |window| !is_on(window));
}
