//! The timeline, the log, the waveform, the inspector and the editor.

use super::*;
use crate::wiring::LineId;

#[test]
fn scrubbing_goes_back_and_stepping_goes_frame_by_frame() {
    let folder = folder();
    let mut window = Window::with_script(
        "init(); for n in 1..=3 { sleep_ms(50); write(\"u1\", 0, [0, 0x06, 0x5B, 0x4F][n]); }",
        &folder,
    );
    window.until_ended();
    window.click("Timeline");
    window.harness.get_by_role_and_label(Role::Slider, "Time").set_value_accesskit(0.075);
    window.until_digits("1       ");
    window.click("Step frame");
    assert_eq!(window.digits(), "2       ");
    window.click("Frame back");
    assert_eq!(window.digits(), "1       ");
    window.click("Now");
    assert_eq!(window.digits(), "3       ");
}

#[test]
fn a_step_in_the_present_runs_exactly_one_frame() {
    let folder = folder();
    let mut window = Window::with_script("loop { read_keys(); sleep_ms(30); }", &folder);
    window.click("Timeline");
    window.click("Pause");
    let frames = |window: &Window| window.app().run.link.history.lock().frame_numbers().end;
    let at_a_frames_end = |window: &Window, number| {
        window
            .app()
            .run
            .link
            .history
            .lock()
            .frame(number)
            .is_some_and(|frame| frame.end == window.app().run.board().now())
    };
    window.click("Step frame");
    window.until("at a frame's end", |window| at_a_frames_end(window, frames(window).saturating_sub(1)));
    let before = frames(&window);
    window.click("Step frame");
    window.until("at the next frame's end", |window| at_a_frames_end(window, before));
    assert_eq!(frames(&window), before + 1);
}

#[test]
fn a_diagnostic_leads_to_its_first_frame_and_the_log_filters() {
    let folder = folder();
    let mut window = Window::with_script("init(); command(\"u1\", [0x41, 0x8F, 0x43]); read_keys();", &folder);
    window.until_ended();
    window.click("Messages (1)");
    window.click("First frame of unknown-command");
    assert_eq!(window.selected_frame(), "u1 unknown command (0x41)");
    window.harness.get_by_label_contains("unknown-command: 0x41 is no command");
    window.type_into("Filter the bus log", "fault -0x41");
    window.until("filtered", |window| window.harness.query_by_label("1 of 7 frames").is_some());
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|cause| cause.to_string())
    }
}

#[test]
fn a_dropped_capture_plays_to_its_end_and_can_be_gone_back_through() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    fs::write(
        folder.path().join("no extension"),
        include_bytes!("../../../tests/data/captures/formats/saleae-logic1.csv"),
    )
    .unwrap();
    window.harness.input_mut().dropped_files.push(Arc::new(Dropped(folder.path().join("no extension"))));
    window.harness.step();
    window.until("played", |window| window.app().run.is_capture() && !window.app().run.in_past());
    assert_eq!(window.digits(), "1234.5678");
    window.send(Message::Scrub(Time::from_ms(1)));
    assert_eq!(window.digits(), "        ");
    window.click("Run");
    window.until_digits("1234.5678");
}

/// The first digit shows 1, 2 and 3 from 100, 200 and 300 ms, and is refreshed every 10 ms.
const COUNT: &str = "init(); for n in 1..40 { sleep_ns(n * 10_000_000 - time_ns()); write(\"u1\", 0, [[0, 0x06, 0x5B, 0x4F][n / 10]]); }";

fn counted(folder: &TempDir, tools: &[&str]) -> Window {
    let mut window = Window::with_script(COUNT, folder);
    window.until_ended();
    window.click("Pause");
    for tool in tools {
        window.click(tool);
    }
    window.until("at rest", |window| window.app().run.now.board.now() == window.app().run.link.history.lock().end);
    window
}

#[test]
fn the_timeline_takes_a_quick_tap_and_steps_from_change_to_change() {
    let folder = folder();
    let mut window = counted(&folder, &["Timeline"]);
    let track = window.control("Time").rect().shrink2(egui::vec2(9.0, 0.0));
    let end = window.app().run.extent()[1];
    window.click_at(track.lerp_inside([(0.15 / end.secs()) as f32, 0.7]), egui::PointerButton::Primary);
    assert_eq!(window.digits(), "1       ");
    for (button, digit, ms) in [
        ("Next change", '2', 200),
        ("Next change", '3', 300),
        ("Previous change", '2', 200),
        ("Previous change", '1', 100),
    ] {
        window.click(button);
        assert_eq!((window.digits().chars().next(), window.app().run.moment().ns() / 1_000_000), (Some(digit), ms));
    }
}

#[test]
fn next_change_in_the_present_runs_until_there_is_one() {
    let folder = folder();
    let mut window = Window::with_script(
        "init(); for n in 0..999 { show(\"digits\", n); for poll in 0..9 { read_keys(); sleep_ms(20); } }",
        &folder,
    );
    window.click("Timeline");
    let mut step = || {
        let before = window.digits();
        window.click("Next change");
        window.until("paused on another number", |window| window.app().run.now.paused && window.digits() != before);
        window.digits().trim().parse::<u32>().unwrap()
    };
    step();
    assert_eq!(step() + 1, step());
}

#[test]
fn the_log_the_waveform_and_the_ram_grid_follow_the_timeline() {
    let folder = folder();
    let mut window = counted(&folder, &["Timeline", "Bus log", "Waveform", "Inspector"]);
    window.click("Frame");
    window.send(Message::Scrub(Time::from_ms(255)));
    assert_eq!(window.selected_frame(), "u1 WRITE 0x00: 5B");
    let view = window.app().tools.waveform.view.unwrap();
    assert!(view.contains(Time::from_ms(255)) && view.length_ns < 1e6);
    assert!(window.says("Address 0x00 holds 5B, just changed") && window.says("what changed at 200."));
    window.harness.get_by_label("Address 0x01 holds 00");
}

#[test]
fn the_waveform_measures_between_edges_and_fills_its_pane_after_the_window_was_small() {
    let script = "init(); sleep_ms(5); drive(\"STB\", 0); sleep_ns(250_000); drive(\"STB\", 1); sleep_ms(5);";
    let folder = folder();
    let mut window = Window::with_script(script, &folder);
    window.until_ended();
    window.click("Pause");
    window.click("Waveform");
    let width = window.control("The lines").rect().width();
    for size in [[560.0, 360.0], [1280.0, 720.0]] {
        window.harness.set_size(size.into());
        window.harness.run_steps(4);
    }
    let lines = window.control("The lines").rect();
    assert_eq!(lines.width(), width);

    let edges = |window: &Window| {
        let history = window.app().run.link.history.lock();
        let select = &history.traces[LineId(0)];
        let axis = window.app().tools.waveform.axis.unwrap();
        [2, 1].map(|back| egui::pos2(axis.x(select.edge(select.edges_by(Time::MAX) - back).unwrap()), lines.center().y))
    };
    while edges(&window)[1].x - edges(&window)[0].x < 40.0 {
        window.harness.hover_at(edges(&window)[0]);
        window.harness.event(Event::Zoom(2.0));
        window.harness.run_steps(2);
    }
    let [fall, rise] = edges(&window);
    window.click_at(fall + egui::vec2(3.0, 0.0), egui::PointerButton::Primary);
    window.click_at(rise - egui::vec2(3.0, 0.0), egui::PointerButton::Secondary);
    assert!(window.says("B − A = 250 µs (4 kHz)"));
}

#[test]
fn the_log_folds_repeats_and_copies_its_rows() {
    let folder = folder();
    let mut window = counted(&folder, &["Bus log"]);
    window.type_into("Filter the bus log", "5b");
    let rows = |window: &Window| window.harness.query_all_by_label("u1 WRITE 0x00: 5B").count();
    assert!(window.says("10 of ") && rows(&window) == 1);
    window.control("Copy").click();
    window.harness.step();
    let copied = format!("{:?}", window.harness.output().platform_output.commands);
    assert!(copied.contains("u1\\t10\\tWRITE 0x00\\t5B"), "{copied}");
    window.click("Fold");
    assert!(rows(&window) > 5);
}

#[test]
fn any_moment_of_a_capture_is_there_at_once_even_if_the_history_cannot_hold_it_all() {
    let folder = folder();
    let path = folder.path().join("hours.vcd");
    record("init(); for n in 0..1000 { show(\"digits\", n); sleep_ms(10_000); }", &path);
    for (bounds, rereads) in
        [(Bounds::USUAL, false), (Bounds { pin_bytes: 60_000, frame_bytes: 30_000, chunk_bytes: 4_000 }, true)]
    {
        let mut window = Window::open("led-and-key", &folder);
        window.harness.state_mut().run.plan.bounds = bounds;
        window.send(Message::Open(path.clone()));
        window.until_digits("0       ");
        for number in [987, 3, 500, 499, 999] {
            window.send(Message::Scrub(Time::from_ms(number * 10_000 + 5000)));
            window.until_digits(&format!("{number:<8}"));
        }
        assert_eq!(window.app().run.rereads > 0, rereads);
        assert_eq!(window.app().run.extent().map(|time| time.secs() as u32), [0, 10_000]);
    }
}

#[test]
fn the_editor_indents_and_finds() {
    let folder = folder();
    let mut window = Window::with_script("", &folder);
    window.click("Script");
    for line in ["loop {", "é(); init();", "}"] {
        window.type_into("Script text", line);
        window.press(Modifiers::NONE, Key::Enter);
    }
    assert_eq!(window.app().files.script.text, "loop {\n    é(); init();\n}\n");
    window.press(Modifiers::COMMAND, Key::F);
    window.type_into("Text to find", "();");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.says("2 of 2"));
    window.press(Modifiers::NONE, Key::Escape);
    window.type_into("Script text", "!");
    assert_eq!(window.app().files.script.text, "loop {\n    é(); init!\n}\n");
}
