//! Keypads, knobs, sliders, buzzers and multiplexed LEDs, through scripts, flags, captures, the protocol and exports.

use serde_json::json;

use crate::desk::*;

/// The keys share the digits' commons, as on many appliances.
const BENCH: &str = r#"(version: 1, size: (120, 90), chips: [(model: "74HC595")], elements: [
    Digits(id: "digits", at: (15, 14), count: 4, line: "u1.Q{s}/D{n}"),
    Matrix(id: "matrix", at: (80, 10), columns: 3, rows: 2, pitch: 4, line: "X{x}/!Y{y}"),
    Keys(id: "k{n}", at: (12, 35), count: 8, columns: 4, line: "R{y}/D{x}", resistor: false, diodes: true),
    Keys(id: ["left", "right"], at: (70, 35), line: "LADDER", analog: [0.2, 0.7]),
    Knob(id: "dial", at: (20, 70), line: ["A", "B"], push: "SW", resistor: false),
    Slider(id: "level", at: (65, 70), line: "LEVEL"),
    Buzzer(id: "beep", at: (105, 70), line: "BEEP"),
])"#;

const FIRMWARE: &str = r##"
    init();
    draw("matrix", 0, 0, ["#.#", ".#."]);
    let count = 0;
    loop {
        count += read_knob("dial");
        show("digits", `${count} ${(read_analog("LEVEL") * 100).round().to_int()}`);
        let down = read_keys();
        if down.len() > 0 { tone(1000 + 100 * keys().index_of(down[0])) } else { tone(0) }
        sleep_ms(20);
    }"##;

const HAND: [&str; 10] = [
    "--turn",
    "dial=+3@50ms",
    "--turn",
    "dial=-1@250ms",
    "--set",
    "level=0.75@100ms",
    "--press",
    "k6@300ms+1s",
    "--for",
    "500ms",
];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("bench.ron", BENCH);
    desk
}

#[test]
fn a_script_works_every_part_over_the_wires_and_its_recording_replays() {
    let desk = desk();
    let live =
        desk.script("bench.ron", FIRMWARE, &[&HAND[..], &["--strict", "--json", "--vcd", "bench.vcd"]].concat()).json();
    assert_eq!(live["elements"]["level"], json!({"value": 0.75}));
    assert!(live["lines"]["R1"]["reads"].as_u64() > Some(0), "{live}");
    let replayed = desk.run(&["replay", "bench.ron", "bench.vcd", "--strict", "--json"]).json();
    for state in [live, replayed] {
        let elements = &state["elements"];
        assert_eq!(elements["digits"]["text"], "2 75", "{state}");
        assert_eq!(elements["matrix"]["rows"], json!(["#.#", ".#."]), "{state}");
        assert_eq!(elements["dial"], json!({"detents": 2}), "{state}");
        assert_eq!(elements["beep"], json!({"tone_hz": 1600}), "{state}");
        assert_eq!(state["keys_down"], json!(["k6"]), "{state}");
    }
}

#[test]
fn a_recorded_scan_replays_with_only_the_key_that_was_held() {
    for key in ["1", "5", "9", "D"] {
        let desk = Desk::new();
        desk.run(&["run", "keypad-lock", &format!("--press={key}@50ms+1s"), "--for", "150ms", "--vcd", "scan.vcd"])
            .ok();
        assert_eq!(desk.run(&["replay", "keypad-lock", "scan.vcd", "--json"]).json()["keys_down"], json!([key]));
    }
}

#[test]
fn changes_lists_each_tone_once() {
    let script = "for hz in [440, 523, 0] { tone(hz); sleep_ms(100); }";
    let outcome = desk().script("bench.ron", script, &["--changes"]).ok();
    let tones: Vec<&str> = outcome.out.lines().filter_map(|line| Some(line.split_once("beep=")?.1)).collect();
    assert_eq!(tones, ["440 Hz", "523 Hz", "silent"]);
}

#[test]
fn what_a_script_has_shown_is_there_at_once_and_stays_after_its_end() {
    let script =
        r#"show("digits", "8.1"); assert_shows("digits", "8.1"); press("right"); assert(read_keys() == ["right"]);"#;
    desk().script("bench.ron", script, &["--for", "2s", "--strict"]).says(0, &["\"8.1  \""]);
}

#[test]
fn a_wrong_turn_or_setting_is_refused_with_its_flag() {
    for (flag, value, phrase) in [
        ("--turn", "dail=+1@0s", "--turn: unknown knob `dail`; did you mean `dial`?"),
        ("--turn", "dial=1.5@0s", "not a number of detents"),
        ("--turn", "dial+1@0s", "KNOB=DETENTS@TIME"),
        ("--set", "dial=0.5@0s", "`dial` is a knob, which is turned"),
        ("--set", "level=50@0s", "from 0 to 1, not 50"),
        ("--set", "level=nan@0s", "from 0 to 1"),
    ] {
        desk().run(&["run", "bench.ron", flag, value]).says(2, &[phrase]);
    }
}

#[test]
fn likely_slips_in_a_line_are_told_at_their_place() {
    for (chips, element, status, phrase) in [
        ("", r#"Digits(id: "d", count: 2, line: "S{s}""#, 1, "S0 is used twice, by `d[0].a` and `d[1].a`"),
        (r#"(model: "74HC595")"#, r#"Digits(id: "d", line: "Q{s}""#, 1, "a `line` names one as `u1.Q0`"),
        ("", r#"Lamps(id: "l", line: "L/GND""#, 2, "`GND` is no line of the host; write `L` alone"),
        ("", r#"Keys(id: "k", line: "A", analog: [1]"#, 2, "a key at 1 could not be told from no key"),
    ] {
        let desk = Desk::new();
        desk.write(
            "slip.ron",
            format!("(version: 1, size: (60, 40), chips: [{chips}], elements: [{element}, at: (20, 20))])"),
        );
        desk.run(&["check", "slip.ron", "--strict"]).says(status, &["slip.ron:1:", phrase]);
    }
}

#[test]
fn the_pin_protocol_pulls_measures_turns_and_slides() {
    let requests =
        "pull A down\npeek A\npull A up\nget A\nturn dial +1\nget A\nslide level 0.1\nmeasure LEVEL\npull A in\n";
    let outcome = finish(&mut desk().command(&["serve", "bench.ron", "--stdio", "--strict"]), requests).ok();
    assert_eq!(outcome.out, "0\n1\n0\n0.1\nerror: `in` is not a pull; expected up, down or none\n");
}

#[test]
fn the_exports_say_where_each_part_is() {
    let export = |format: &str| desk().run(&["export", "bench.ron", "--format", format]);
    let rows = [
        "segment,digits[2].b,,u1.Q1/D2,",
        ",X2/!Y1,",
        "key,k5,,R1/D1,",
        "button,right,,LADDER,,,0.7",
        "knob,dial,,A/B,",
        "slider,level,,LEVEL,",
        "buzzer,beep,,BEEP,",
    ];
    export("csv").says(0, &rows);
    export("c")
        .says(0, &["digits[2].b: u1.Q1/D2", "The key k5 is on R1/D1", "contact B of the knob dial", "RCLK of u1"]);
    export("drawing").says(0, &[">push SW<", ">LEVEL<", ">BEEP<", ">line u1.Q1/D2<"]);
}

#[test]
fn the_lock_opens_to_its_code_alone() {
    for (code, verdict) in [("1234#", "\"0PEn\""), ("12*1234#", "\"0PEn\""), ("1235#", "\"Err \"")] {
        let presses = code.chars().zip(1..).map(|(key, place)| format!("--press={key}@{}ms+50ms", 100 * place));
        let presses: Vec<String> = presses.collect();
        let mut arguments = vec!["run", "keypad-lock", "--for", "1s", "--strict"];
        arguments.extend(presses.iter().map(String::as_str));
        Desk::new().run(&arguments).says(0, &[verdict]);
    }
}

/// A twentieth of 60 s is 3 s, which have passed 3.1 s into the run.
#[test]
fn the_shields_timer_counts_the_trimmers_time_down_and_rings() {
    let hand = ["--set", "pot=0.05@0s", "--press", "S1@100ms+50ms", "--for", "4s", "--strict", "--changes"];
    let outcome = Desk::new().run(&[&["run", "multi-function-shield"], &hand[..]].concat());
    outcome.says(0, &["digits=\"  3.0\"", "digits=\"  0.0\""]);
    let first_ring = outcome.out.lines().find(|line| line.ends_with("buzzer=2300 Hz")).unwrap();
    assert!(first_ring.starts_with("3.2"), "{first_ring}");
}

#[test]
fn the_test_pattern_answers_a_knob_a_slider_and_a_key() {
    for (gesture, shown) in
        [("--turn=dial=-3@0s", "\"-3  \""), ("--set=level=0.42@100ms", "\"42  \""), ("--press=k1@100ms+1s", "880 Hz")]
    {
        desk().run(&["run", "bench.ron", gesture, "--for", "400ms", "--strict"]).says(0, &[shown]);
    }
}
