use serde_json::Value;

use crate::desk::*;

fn capture(name: &str) -> String {
    repository(&format!("tests/data/captures/{name}"))
}

fn text_of(name: &str) -> String {
    std::fs::read_to_string(capture(name)).unwrap()
}

fn contains(actual: &Value, expected: &Value) -> bool {
    expected
        .as_object()
        .map_or(actual == expected, |fields| fields.iter().all(|(name, value)| contains(&actual[name], value)))
}

#[test]
fn every_case_holds() {
    for folder in [Some(capture("")), std::env::var("VPANEL_MORE_CAPTURES").ok()].into_iter().flatten() {
        let cases: Vec<Value> =
            serde_json::from_slice(&std::fs::read(format!("{folder}/cases.json")).unwrap()).unwrap();
        assert!(cases.len() >= 20);
        for case in &cases {
            let list = |field: &str| {
                case[field].as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect::<Vec<_>>()
            };
            let file = format!("{folder}/{}", case["file"].as_str().unwrap());
            let state = Desk::new()
                .run(&[vec!["replay", case["panel"].as_str().unwrap(), &file, "--json"], list("args")].concat())
                .json();
            assert!(contains(&state, &case["expect"]), "{file}: {state}");
            let codes = codes(&state);
            assert!(
                list("present").iter().all(|code| codes.contains(code))
                    && !list("absent").iter().any(|code| codes.contains(code)),
                "{file}: {codes:?}"
            );
            assert!(
                !file.contains("drivers") || codes.is_empty(),
                "a correct driver must stay quiet: {file}: {codes:?}"
            );
        }
    }
}

/// A VCD whose channels are called D0, D1, … from the last.
fn unnamed(vcd: &str) -> String {
    let mut numbers = (0..vcd.matches("$var").count()).rev();
    let rename = |line: &str| {
        if !line.starts_with("$var") {
            return format!("{line}\n");
        }
        let before_name: Vec<&str> = line.split(' ').take(4).collect();
        format!("{} D{} $end\n", before_name.join(" "), numbers.next().unwrap())
    };
    vcd.lines().map(rename).collect()
}

#[test]
fn a_recording_of_each_demo_replays_to_the_same_state() {
    let desk = Desk::new();
    for panel in built_in_panels() {
        let press = match panel.as_str() {
            "led-and-key" | "qyf-tm1638" => "--press=S3@200ms+1s",
            _ => "--strict",
        };
        let ran = desk.run(&["run", &panel, "--for", "700ms", "--vcd", "a.vcd", "--json", press]).json();
        // A capture does not show which lines were read.
        let but_lines = |mut state: serde_json::Value| {
            state["lines"].take();
            state
        };
        let replayed = desk.run(&["replay", &panel, "a.vcd", "--json"]).json();
        assert_eq!(but_lines(replayed), but_lines(ran.clone()), "{panel}");
        let outcome = desk
            .write("b.vcd", unnamed(&String::from_utf8(desk.read("a.vcd")).unwrap()))
            .run(&["replay", &panel, "b.vcd", "--json"]);
        if panel == "adafruit-48x16" {
            outcome.says(2, &["ambiguous", "`D4`", "--map CS1=D4 --map CS2=D3"]);
        } else if ran.get("lines").is_some() {
            assert!(outcome.err.contains("no channel is named `"), "{panel}: {}", outcome.err);
            assert_eq!(outcome.json()["chips"], ran["chips"]);
        } else {
            assert_eq!(outcome.json(), ran, "{panel} without names");
        }
    }
}

#[test]
fn channels_are_found_from_real_drivers_traffic() {
    let desk = Desk::new();
    for (panel, file) in [
        ("pdc-6x1", "pdc-6x1-valerionew"),
        ("sure-32x16", "sure-32x16-gauravmm"),
        ("adafruit-24x16", "adafruit-24x16-adafruit"),
        ("qyf-tm1638", "qyf-tm1638plus"),
    ] {
        let file = format!("drivers/{file}.vcd");
        let found = desk.write("a.vcd", unnamed(&text_of(&file))).run(&["replay", panel, "a.vcd", "--json"]);
        assert!(found.err.contains("found from the traffic"), "{}", found.err);
        assert_eq!(found.json(), desk.run(&["replay", panel, &capture(&file), "--json"]).json(), "{file}");
    }
    desk.run(&["replay", "pdc-6x1", &capture("formats/sigrok.vcd"), "--map", "CS=STP"])
        .says(2, &["did you mean `STB`"]);
}

#[test]
fn a_replay_on_the_wrong_chip_names_the_chip_that_identify_names() {
    let desk = Desk::new();
    for panel in ["tm1637-6", "max7219-8"] {
        desk.run(&["run", panel, "--for", "300ms", "--vcd", &format!("{panel}.vcd")]).ok();
    }
    desk.write("unnamed.vcd", unnamed(&text_of("drivers/pdc-6x1-valerionew.vcd")));
    for (file, chip, wrong_panels) in [
        // A near relative takes most of the frames.
        (capture("drivers/adafruit-24x16-adafruit.vcd"), "HT1632C", &["pdc-6x1"][..]),
        (capture("faults/left-as-slave.vcd"), "HT1632C", &["pdc-6x1", "dm8ba10"]),
        (capture("faults/never-switched-on.vcd"), "HT1621", &["HT1632C"]),
        // A close relative takes them all, but has no pins for SEG11 to SEG16.
        (capture("drivers/htm1629a-maxint.vcd"), "HTM1629A", &["led-and-key", "TM1638", "TM1628"]),
        // These lack only the last two addresses, or the command that reads keys.
        (capture("drivers/led-and-key-rjbatista.vcd"), "HTM1638", &["set-top-box"]),
        (capture("drivers/qyf-tm1638plus.vcd"), "HTM1638", &["TM1620"]),
        ("tm1637-6.vcd".to_owned(), "TM1637", &["wemos-8x8", "led-and-key"]),
        // Even the right chip finds fault with it.
        (capture("faults/spi-padding.vcd"), "HT1632C", &["led-and-key", "tm1637-clock", "max7219-8"]),
        // No channels can be found for the wrong one.
        ("unnamed.vcd".to_owned(), "HT1621", &["led-and-key", "tm1637-clock"]),
        ("max7219-8.vcd".to_owned(), "MAX7219", &["pdc-6x1", "led-and-key", "tm1637-clock"]),
    ] {
        desk.run(&["identify", &file]).says(0, &[&format!("Most likely: {chip}\n")]);
        for panel in wrong_panels {
            let Outcome { out, err, .. } = desk.run(&["replay", panel, &file]);
            let said = format!("{out}{err}");
            assert!(said.contains(&format!("Its frames fit the {chip};")), "{file} on {panel}: {said}");
        }
    }
}

#[test]
fn a_close_relative_is_only_a_note_and_only_for_bits_that_have_no_pins() {
    let desk = Desk::new();
    // Bit 1 of an odd address is SEG10, which a TM1638 has and this panel leaves unwired. Bit 2 would be SEG11.
    for (bits, is_noted) in [(0b010, false), (0b100, true)] {
        let script = format!(r#"let ram = [0x3F, {bits}]; ram.pad(16, 0); write("u1", 0, ram); command("u1", 0x8F);"#);
        desk.script("led-and-key", &script, &["--vcd", "a.vcd"]).ok();
        let replayed = desk.run(&["replay", "led-and-key", "a.vcd", "--strict"]);
        replayed.says(0, &["unwired-write"]);
        assert_eq!(replayed.out.contains("note[close-relative]"), is_noted, "{}", replayed.out);
    }
}

#[test]
fn a_close_relative_is_dated_by_the_write_that_has_no_pins() {
    let desk = Desk::new();
    let script =
        r#"let ram = []; ram.pad(16, 0); write("u1", 0, ram); command("u1", 0x8F); sleep_ms(50); write("u1", 1, 4);"#;
    desk.script("led-and-key", script, &["--vcd", "a.vcd"]).ok();
    let state = desk.run(&["replay", "led-and-key", "a.vcd", "--json"]).json();
    let note = state["diagnostics"].as_array().unwrap().iter().find(|note| note["code"] == "close-relative").unwrap();
    assert!(note["first_ns"].as_u64().unwrap() > 50_000_000, "{note}");
}

#[test]
fn edges_at_one_instant_survive_recording() {
    let desk = Desk::new();
    let script = r#"drive("STB", 0); for bit in [1,1,1,1,0,0,0,1] { drive("CLK", 0); drive("DIO", bit); drive("CLK", 1); drive("DIO", 1 - bit); } drive("STB", 1);"#;
    assert_eq!(desk.script("led-and-key", script, &["--vcd", "a.vcd", "--json"]).json()["chips"]["u1"]["duty"], 0.875);
    assert_eq!(desk.run(&["replay", "led-and-key", "a.vcd", "--json"]).json()["chips"]["u1"]["duty"], 0.875);
}

#[test]
fn a_capture_shows_its_keys_and_stops_where_asked() {
    let desk = Desk::new();
    desk.run(&["run", "led-and-key", "--for", "300ms", "--press", "S6@100ms+100ms", "--vcd", "a.vcd"]).ok();
    let stopped = desk.run(&["replay", "led-and-key", "a.vcd", "--at", "150ms", "--log", "--json"]);
    assert!(stopped.err.contains("u1 READ KEYS (0x42): 00 10 00 00 (S6)"));
    let state = stopped.json();
    assert!(state["time_ns"] == 150_000_000 && state["keys_down"][0] == "S6");
}

#[test]
fn changes_give_one_line_for_an_update_of_many_frames() {
    let script = r#"init(); for figure in [0x06, 0x06, 0x5B] { sleep_ms(100); for digit in 0..4 { write("u1", 2 * digit, figure); sleep_ms(1); } }"#;
    let out = Desk::new().script("led-and-key", script, &["--changes"]).ok().out;
    let changes: Vec<(&str, &str)> =
        out.lines().filter_map(|line| line.split_once(" s  ")).map(|(time, reading)| (&time[..4], reading)).collect();
    assert_eq!(
        changes,
        [("0.10", "digits=\"1111    \"  leds=........"), ("0.31", "digits=\"2222    \"  leds=........")]
    );
}

#[test]
fn a_whole_frame_at_the_first_sample_is_used() {
    let vcd = text_of("faults/ram-not-cleared.vcd").replacen("#0\n1!", "#0\n0!", 1);
    let state = Desk::new().write("a.vcd", vcd).run(&["replay", "led-and-key", "a.vcd", "--json"]).json();
    assert!(state["chips"]["u1"]["display_on"] == true && !codes(&state).contains(&"frame-skipped"));
    Desk::new().run(&["replay", "pdc-6x1", &capture("faults/joined-late.vcd")]).says(0, &["display-dark", "--running"]);
}

#[test]
fn a_glitch_is_noted_and_can_be_dropped() {
    let desk = Desk::new();
    let clean = text_of("faults/ram-not-cleared.vcd");
    let with_pulse =
        |ns: u32| clean.replace("#1005000\n", &format!("#1004300\n1\"\n#{}\n0\"\n#1005000\n", 1_004_300 + ns));
    let replay = |vcd: String, more: &[&str]| {
        desk.write("a.vcd", vcd).run(&[&["replay", "led-and-key", "a.vcd", "--json"], more].concat()).json()
    };
    assert!(codes(&replay(with_pulse(20), &[])).contains(&"glitch"));
    assert!(!codes(&replay(with_pulse(300), &[])).contains(&"glitch"));
    assert_eq!(replay(with_pulse(20), &["--deglitch", "50ns"]), replay(clean.clone(), &[]));
}

#[test]
fn a_file_is_known_by_its_content_and_may_end_early() {
    let desk = Desk::new();
    let vcd = text_of("drivers/led-and-key-rjbatista.vcd");
    desk.write("a.csv", &vcd[..vcd.len() - 500])
        .run(&["replay", "led-and-key", "a.csv"])
        .says(0, &["warning", "ends early", "1234.5678"]);
    desk.run(&["identify", "a.csv"]).says(0, &["warning", "ends early"]);
    // Before the last three clock pulses.
    let inside_a_frame = vcd.rmatch_indices("\n0\"\n").nth(2).unwrap().0 + 1;
    desk.write("b.vcd", &vcd[..inside_a_frame]).run(&["identify", "b.vcd"]).says(0, &["ends early, inside a frame"]);
    let learning = desk.run(&["learn", "b.vcd", "--chip", "TM1638", "--reads", "9s=1"]);
    learning.says(2, &["ends early, inside a frame"]);
    desk.write("a.sr", &std::fs::read(capture("formats/pulseview.sr")).unwrap()[..300]);
    desk.run(&["identify", "a.sr"]).says(1, &["ends early", "fits no chip"]);
    desk.write("a.vcd", vcd.replacen("\n0\"\n", "\n0\"\n#x\n", 1))
        .run(&["replay", "led-and-key", "a.vcd"])
        .says(2, &["a.vcd:", "`#x` is not a time"]);
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigroks_spi_decoder_finds_our_bytes_and_its_files_replay() {
    let desk = Desk::new();
    desk.script(
        "led-and-key",
        r#"press("S2"); sleep_ms(5); init(); write("u1", 2, [0x5B, 1]); read_keys();"#,
        &["--vcd", "a.vcd"],
    )
    .ok();
    let sigrok = |arguments: &[&str]| {
        finish(&mut desk.tool("sigrok-cli", &[&["-I", "vcd:downsample=100", "-i", "a.vcd"], arguments].concat()), "")
            .ok()
    };
    sigrok(&["-P", "spi:clk=CLK:mosi=DIO:cs=STB:cpol=1:cpha=1:bitorder=lsb-first", "-A", "spi=mosi-transfer"])
        .says(0, &["spi-1: C2 5B 01\n", "spi-1: 42 00 01 00 00\n"]);
    for format in ["srzip", "csv", "csv:time=true", "csv:time=true:label=channel"] {
        sigrok(&["-O", format, "-o", "converted"]);
        desk.run(&["replay", "led-and-key", "converted", "--strict"]).says(0, &["\" 2      \""]);
    }
}

#[test]
fn a_capture_has_the_buttons_and_the_lamps_of_the_run_that_recorded_it() {
    let desk = Desk::new();
    let presses = ["--press", "pour@100ms+200ms", "--press", "unit@1s+1s"];
    let run =
        desk.run(&[&["run", "kitchen-scale", "--for", "1500ms", "--json", "--vcd", "a.vcd"], &presses[..]].concat());
    let [run, replay] = [run, desk.run(&["replay", "kitchen-scale", "a.vcd", "--json"])]
        .map(|outcome| serde_json::from_str::<serde_json::Value>(&outcome.out).unwrap());
    assert_eq!(replay["keys_down"], serde_json::json!(["unit"]));
    assert_eq!(replay["elements"]["status"]["lit"], serde_json::json!([true, false]));
    assert_eq!(run["elements"], replay["elements"]);
}

/// Without an observer, edges take a shortcut.
#[test]
fn a_replay_ends_the_same_with_and_without_a_log() {
    let desk = Desk::new();
    for panel in built_in_panels() {
        desk.run(&["run", &panel, "--for", "300ms", "--vcd", "demo.vcd"]).ok();
        for flags in [&[][..], &["--at", "100.01ms"], &["--time-unit", "0.01ns"]] {
            let replay =
                |more: &[&str]| desk.run(&[&["replay", &panel, "demo.vcd", "--json"], flags, more].concat()).json();
            assert_eq!(replay(&[]), replay(&["--log"]), "{panel} {flags:?}");
        }
    }
}
