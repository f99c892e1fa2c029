use serde_json::json;

use crate::desk::*;

#[test]
fn the_main_job_runs_without_a_window() {
    let state = Desk::new().run(&["run", "LED-AND-KEY", "--press", "S3@1s+100ms", "--for", "1.05s", "--json"]).json();
    assert_eq!(state["time_ns"], 1_050_000_000);
    assert_eq!(state["elements"]["digits"], json!({"text": "00100000", "masks": [63, 63, 6, 63, 63, 63, 63, 63]}));
    assert_eq!(state["elements"]["leds"]["lit"], json!([false, false, true, false, false, false, false, false]));
    assert_eq!((&state["chips"]["u1"]["model"], &state["chips"]["u1"]["duty"]), (&json!("HTM1638"), &json!(0.875)));
}

#[test]
fn every_demo_and_test_pattern_runs_without_a_warning() {
    let desk = Desk::new();
    for line in desk.run(&["list"]).ok().out.lines() {
        let name = line.split(' ').next().unwrap();
        let state = desk
            .run(&["run", name, "--strict", "--json", "--for", if line.contains("Bare") { "3s" } else { "25s" }])
            .json();
        assert!(codes(&state).is_empty(), "{name}: {}", state["diagnostics"]);
        desk.run(&["check", "--strict", name]).says(0, &["ok", "free"]);
    }
}

/// Presses keys in turn from 100 ms, and gives the elements at the end.
fn after_keys(panel: &str, keys: &[(&str, u32)]) -> serde_json::Value {
    let (mut arguments, mut ms) = (vec!["run".to_owned(), panel.to_owned(), "--json".to_owned()], 100);
    for (key, held_ms) in keys {
        arguments.push(format!("--press={key}@{ms}ms+{held_ms}ms"));
        ms += held_ms + 50;
    }
    arguments.push(format!("--for={ms}ms"));
    Desk::new().run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()).json()["elements"].take()
}

#[test]
fn the_calculator_calculates() {
    assert_eq!(
        after_keys("qyf-tm1638", &["S9", "S10", "S8", "S1", "S15"].map(|key| (key, 50)))["digits"]["text"],
        "      84"
    );
    assert_eq!(
        after_keys("qyf-tm1638", &["S9", "S4", "S14", "S15"].map(|key| (key, 50)))["digits"]["text"],
        "   Error"
    );
}

#[test]
fn the_hob_has_levels_a_timer_and_a_child_lock() {
    let hob = after_keys("induction-hob", &[("zone1", 50), ("plus", 50), ("timer", 50)]);
    assert_eq!((&hob["levels"]["text"], &hob["timer"]["text"]), (&json!("1.470"), &json!("50")));
    let hob = after_keys("induction-hob", &[("lock", 1200), ("lock", 50), ("plus", 50)]);
    assert_eq!((&hob["levels"]["text"], &hob["locked"]["lit"]), (&json!("047.0"), &json!([true])));
    assert_eq!(after_keys("induction-hob", &[("lock", 50), ("lock", 1100), ("plus", 50)])["levels"]["text"], "048.0");
    assert_eq!(after_keys("induction-hob", &[("lock", 1200), ("power", 50), ("power", 50)])["levels"]["text"], " HH ");
}

#[test]
fn a_script_works_at_the_level_of_pins() {
    let script = r#"
        drive("STB", 0);
        for bit in [0, 1, 0, 0, 0, 0, 1, 0] { drive("CLK", 0); drive("DIO", bit); wait("2us"); drive("CLK", true); sleep_us(2); }
        release("DIO"); drive("CLK", 0); sleep_ns(500);
        assert(read("DIO") == 0 && time_ns() == 32500, "no key");"#;
    Desk::new().script("led-and-key", script, &["--strict"]).ok();
}

#[test]
fn a_script_works_at_the_level_of_the_bus_and_waits_for_irq() {
    let script = r#"
        write("u1", 3, [9, 4]);
        assert(read("u1", 3, 2) == [9, 4], "RAM");
        assert(!wait_irq(50), "no IRQ yet");
        command("u1", [0x01, 0x29, 0xA2, 0x06, 0x88, 0x0C]);
        wait_irq(1000);
        let start = time_ms();
        assert(wait_irq(1000) && time_ms() - start == 250, "4 Hz");
        command("u1", 0xE0);
        assert(diagnostics() == ["test-mode"] && state().chips.u1.ram[4] == 4);"#;
    Desk::new()
        .script("HT1621", script, &["--log"])
        .says(0, &["s  u1 BIAS 1/3, 4 commons (0x29)", "u1 WRITE 0x03: 9 4", "u1 READ 0x03: 9 4"]);
}

#[test]
fn the_panel_level_inverts_any_map() {
    let desk = Desk::new();
    for panel in ["led-and-key", "qyf-tm1638", "pdc-6x1", "text-display"] {
        desk.script(
            panel,
            r#"init(); show("digits", "123.4-°"); assert(shown("digits").starts_with("123.4-°"));"#,
            &["--strict"],
        )
        .ok();
    }
    for panel in ["sure-32x8", "sure-24x16", "adafruit-48x16", "cascade-48x16"] {
        let script = r##"init(); let y = height("matrix") - 1; pixel("matrix", width("matrix") - 2, y, true); assert(shown("matrix")[y].ends_with(".#."));"##;
        desk.script(panel, script, &["--strict"]).ok();
    }
    for (panel, top) in [("HT1632C", 0), ("sure-32x8", 0), ("sure-24x16", 4)] {
        let state = desk.script(panel, r#"init(); show("matrix", "T");"#, &["--json"]).json();
        let row = |y: usize| &state["elements"]["matrix"]["rows"][top + y].as_str().unwrap()[..5];
        assert_eq!([row(0), row(6)], ["#####", "..#.."], "{panel}");
    }
    let state =
        desk.script("sure-32x16", r#"init(); draw("matrix", 15, 8, ["123"]); brightness(0.5);"#, &["--json"]).json();
    assert_eq!(
        (&state["elements"]["matrix"]["rows"][8], &state["chips"]["u4"]["duty"]),
        (&json!("...............123.............."), &json!(0.5))
    );
    desk.script("led-and-key", r#"press("S7"); press("S2"); sleep_ms(4); assert(read_keys() == ["S2", "S7"]);"#, &[])
        .ok();
}

#[test]
fn a_mistake_in_a_script_names_its_place_and_sets_the_status() {
    let desk = Desk::new();
    for (script, status, phrases) in [
        ("init();\nlet x = ;", 2, ["s.rhai:2:9", "let x = ;"]),
        ("fn f() {\n  assert(1 > 2, \"too low\");\n}\nf();", 1, ["s.rhai:2:3", "assertion failed: too low"]),
        ("batch(|| {\n show(\"digit\", 1); });", 1, ["s.rhai:2:2", "did you mean `digits`"]),
        ("init();\nassert_shows(\"digits\", \"1\");", 1, ["s.rhai:2:1", "shows \"        \", not \"1\""]),
        ("sleep_ms();", 1, ["s.rhai:1:1", "expected `sleep_ms(ms)`"]),
        ("\n  loop { try { } catch { } }", 1, ["s.rhai:2:", "no time passing"]),
        ("let s = \"x\"; loop { s += s; }", 1, ["s.rhai:1:", "limit"]),
        (
            "let all = []; loop { let big = blob(60000, 1); all.push(|| big); if all.len() == 5000 { let last = all; all = [|| last]; } sleep_ms(0.1); }",
            1,
            ["s.rhai:1:", "limit of 1024 MB"],
        ),
        ("let s = \"\"; s.pad(4097, '8'); scroll(\"digits\", s, 0);", 1, ["s.rhai:1:", "limit of 4096"]),
        ("fn f() { f() } f();", 1, ["s.rhai:1:", "limit of 48"]),
        ("import \"other\" as other;", 2, ["s.rhai:1:1", "import"]),
    ] {
        desk.script("led-and-key", script, &[]).says(status, &phrases);
    }
}

#[test]
fn a_run_ends_with_its_host_at_its_time_or_at_ten_seconds() {
    let desk = Desk::new();
    assert_eq!(desk.script("HT1621", "sleep_ms(81);", &["--json"]).json()["time_ns"], 81_000_000);
    assert_eq!(
        desk.script("HT1621", "sleep_ms(81);", &["--json", "--for", "1h"]).json()["time_ns"],
        3_600_000_000_000u64
    );
    let endless = desk.script("HT1621", "print(\"hello\"); loop { try { sleep_ms(3); } catch { } }", &["--json"]);
    assert!(endless.err.contains("hello") && endless.err.contains("still running at 10 s"));
    assert_eq!(endless.json()["time_ns"], 10_000_000_000u64);
}

#[test]
fn strict_and_power_on() {
    let desk = Desk::new();
    desk.script("led-and-key", "command(\"u1\", 0x8F);", &["--power-on", "ones"])
        .says(0, &["8.8.8.8.8.8.8.8.", "warning[uninitialised-ram]"]);
    desk.script("led-and-key", "command(\"u1\", 0x8F);", &["--power-on", "zeros", "--strict"])
        .says(1, &["\"        \""]);
}

#[test]
fn unusable_input_has_status_2_and_a_way_on() {
    let desk = Desk::new();
    if cfg!(target_os = "linux") {
        desk.run(&[]).says(2, &["no display", "vpanel run"]);
    }
    desk.run(&["run", "led-and-kye"]).says(2, &["did you mean `led-and-key`"]);
    desk.run(&["run", "led-and-key", "--press", "S9@1s+1s"]).says(2, &["unknown key `S9`"]);
    desk.run(&["run", "led-and-key", "--for", "5"]).says(2, &["a number and a unit"]);
    desk.write("bad.ron", "(version: 1,\n chips: 3)")
        .run(&["check", "bad.ron", "pdc-6x1"])
        .says(2, &["bad.ron:2:", "pdc-6x1: ok", "48 of 128 outputs used, 80 free"]);
}

#[test]
fn a_version_1_panel_and_script_still_run() {
    let outcome = Desk::new().run(&["run", &repository("tests/data/v1/everything.ron"), "--strict"]);
    outcome.says(0, &["all held"]);
}

#[test]
fn a_panel_with_lines_and_rotations_still_runs_and_looks_as_it_did() {
    let desk = Desk::new();
    desk.write("was.png", std::fs::read(repository("tests/data/v1.1/turned.png")).unwrap());
    let outcome = desk.run(&["run", &repository("tests/data/v1.1/turned.ron"), "--strict", "--expect-png", "was.png"]);
    outcome.says(0, &["digits  \"42\"", "leds    #."]);
}
