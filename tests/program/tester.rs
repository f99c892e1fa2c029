//! `--keys`, `vpanel test` with a file of tests, `serve --host` and `@FILE`.

use serde_json::{Value, json};

use crate::desk::*;

/// Counts presses of any key, looking every so many milliseconds.
pub fn counter(every_ms: u32) -> String {
    format!(
        "init(); let n = 0; let was = false; show(\"digits\", n);
        loop {{
            let down = read_keys().len() > 0;
            if down && !was {{ n += 1; show(\"digits\", n); print(`count ${{n}}`); }}
            was = down;
            sleep_ms({every_ms});
        }}"
    )
}

fn test(desk: &Desk, tests: &str, more: &[&str]) -> Outcome {
    desk.write("host.rhai", counter(10)).write("t.rhai", tests);
    desk.run(&[&["test", "led-and-key", "t.rhai", "--host", "host.rhai"], more].concat())
}

#[test]
fn a_missed_press_is_a_warning_only_where_it_is_asked_for() {
    let desk = Desk::new();
    let flags = ["--press", "S1@10ms+100ms", "--press", "S2@480ms+100ms", "--for", "1s", "--strict"];
    desk.script("led-and-key", &counter(250), &flags).says(0, &["note[key-missed]"]);
    let flags = [&flags[..], &["--keys"]].concat();
    desk.script("led-and-key", &counter(250), &flags)
        .says(1, &["warning[key-missed]", "`S1`", "warning[key-scan-gap]"]);

    let outcome = desk.script("led-and-key", &counter(250), &[&flags[..], &["--json"]].concat());
    let state: Value = serde_json::from_str(&outcome.out).unwrap();
    let [missed, seen] = [&state["presses"][0], &state["presses"][1]];
    assert_eq!((&missed["reads"], &missed["seen_ns"]), (&json!(0), &Value::Null));
    assert_eq!((&seen["key"], &seen["closed_reads"], &seen["missed"]), (&json!("S2"), &json!(1), &Value::Null));
    assert_eq!(state["key_scan"]["period_ns"].as_u64().unwrap() / 1_000_000, 250);
}

#[test]
fn a_press_that_the_run_does_not_reach_is_told_of() {
    let desk = Desk::new();
    desk.script("led-and-key", "init(); sleep_ms(10);", &["--press", "S1@1s+100ms"])
        .says(0, &["comes after the host's end"]);
    let flags = ["--press", "S1@995ms+100ms", "--for", "1s", "--keys"];
    desk.script("led-and-key", &counter(90), &flags).says(0, &["the run ended before"]);
}

#[test]
fn each_test_starts_from_power_on_and_can_act_on_what_it_reads() {
    let tests = r#"
        fn test_second() { tap("S1"); expect("digits", "1       "); expect_output("count 1"); }
        fn helper(key) { tap(key, 30); }
        fn test_first() {
            while shown("digits") != "3       " { helper("S2"); }
            assert(time_ms() >= 3 * 130 && time_ms() < 4 * 130);
            press("S3");
            power_cycle();
            assert(time_ms() == 0);
            expect("digits", "1       ", 50);
        }"#;
    assert_eq!(test(&Desk::new(), tests, &[]).ok().out, "test_second passed\ntest_first passed\n2 passed, 0 failed\n");
}

#[test]
fn a_failure_tells_its_story_and_the_other_tests_still_run() {
    let desk = Desk::new();
    let tests = "fn test_wrong() {\n    tap(\"S1\");\n    expect(\"digits\", \"<2>\", 500);\n}\nfn test_right() {}";
    let outcome = test(&desk, tests, &["--junit", "r.xml", "--artifacts", "a/b"]);
    outcome.says(
        1,
        &[
            "test_wrong FAILED at t.rhai:3, at 70",
            "`digits` shows \"1       \", not \"<2>\"",
            "the host prints `count 1`",
            "seen after",
            "vpanel led-and-key --host host.rhai --test ",
        ],
    );
    assert!(outcome.out.ends_with("test_right passed\n1 passed, 1 failed\n"), "{}", outcome.out);
    assert!(desk.read("a/b/t-test_wrong.png").starts_with(b"\x89PNG"));
    let report = String::from_utf8(desk.read("r.xml")).unwrap();
    assert!(report.contains(r#"<testsuites tests="2" failures="1""#) && report.contains("&lt;2&gt;"), "{report}");
}

#[test]
fn a_printed_line_matches_only_once() {
    let tests = r#"fn test_twice() { tap("S1"); expect_output("count"); expect_output("count", 100); }"#;
    test(&Desk::new(), tests, &[]).says(1, &["no line with `count`"]);
}

#[test]
fn a_host_that_fails_under_a_test_is_the_cause_that_is_told() {
    let desk = Desk::new();
    desk.write("h.rhai", "sleep_ms(50); throw \"broken\";").write("t.rhai", "fn test_it() {\nsleep_ms(100);\n}");
    desk.run(&["test", "led-and-key", "t.rhai", "--host", "h.rhai"])
        .says(1, &["t.rhai:2, at 50 ms", "broken", "h.rhai:1"]);
}

#[test]
fn tests_that_cannot_be_run_are_refused() {
    let desk = Desk::new();
    test(&desk, "tap(\"S1\");", &[]).says(2, &["t.rhai", "there is no test"]);
    test(&desk, "fn test_a(key) {}", &[]).says(2, &["t.rhai:1:4", "takes no arguments"]);
    test(&desk, "fn test_light() {}", &["--only", "test_lihgt"]).says(2, &["did you mean `test_light`"]);
    test(&desk, "fn test_a() {}", &["--junit", "t.rhai"]).says(2, &["a file of tests"]);
    desk.write("other.rhai", "fn test_b() {}");
    test(&desk, "fn test_a() {}", &["--junit", "other.rhai"]).says(2, &["this is no report"]);
    test(&desk, "\nfn test_a() { shown(\"digits\") == \"9\" }", &[]).says(1, &["t.rhai:2", "is false"]);
    test(&desk, "fn test_a() { show(\"digits\", 1); }", &[]).says(1, &["show"]);
}

#[test]
fn a_client_works_the_keys_while_a_host_moves_the_pins() {
    let desk = Desk::new();
    desk.write("h.rhai", counter(10));
    let requests = "wait 50000000\npress S4\nwait 50000000\nset CLK 0\nprinted\nprinted\nstate\n";
    let outcome = finish(&mut desk.command(&["serve", "led-and-key", "--host", "h.rhai", "--stdio"]), requests).ok();
    let answers: Vec<&str> = outcome.out.lines().collect();
    assert_eq!(answers[..3], ["error: `set` is refused: the host has the pins", r#"["count 1"]"#, "[]"]);
    let state: Value = serde_json::from_str(answers[3]).unwrap();
    assert_eq!((&state["time_ns"], &state["elements"]["digits"]["text"]), (&json!(100_000_000), &json!("1       ")));
}

#[test]
fn a_file_stands_for_its_words() {
    let desk = Desk::new();
    desk.write("a b.rhai", counter(10)).write("bad.args", "led-and-key\n--host \"a");
    desk.write("my.args", "\u{feff}# A comment's apostrophe\r\nled-and-key \\\r\n  --host \"a b.rhai\"\r\n");
    desk.run(&["run", "@my.args", "--press", "S1@50ms+50ms", "--for", "200ms"]).says(0, &["count 1"]);
    desk.run(&["run", "@bad.args"]).says(2, &["bad.args:2", "quotation"]);
    desk.run(&["run", "@none.args"]).says(2, &["none.args"]);
}

#[test]
#[ignore = "needs g++-multilib, Arduino's builder and simavr"]
fn the_ovens_tests_pass_on_both_cores_and_find_a_dead_key() {
    let desk = Desk::with_files_of("examples/oven");
    desk.run_in("oven", &["test", "@oven.args", "tests.rhai"]).says(0, &["3 passed, 0 failed"]);
    desk.run_in("oven", &["test", "@oven-lcd.args", "tests.rhai", "--board", "uno"]).says(0, &["3 passed, 0 failed"]);
    let outcome = desk.run_in("oven", &["test", "@oven.args", "tests.rhai", "--define", "BUG=3"]);
    outcome.says(1, &["test_light FAILED at tests.rhai:4", "2 passed, 1 failed"]);
}

#[test]
#[ignore = "needs g++-multilib, Arduino's builder and simavr"]
fn a_test_sends_serial_input_and_a_file_keeps_the_eeprom() {
    let desk = Desk::new();
    desk.write(
        "s/s.ino",
        "#include <EEPROM.h>
        void setup() { Serial.begin(9600); Serial.println(EEPROM.read(5)); }
        void loop() { if (Serial.available()) EEPROM.write(5, Serial.read()); delay(1); }",
    );
    desk.write(
        "t.rhai",
        r#"fn test_a() { expect_output("255"); send("A\\c"); sleep_ms(20); power_cycle(); expect_output("65"); }"#,
    );
    for board in [&[][..], &["--board", "uno"]] {
        desk.run(&[&["test", "led-and-key", "t.rhai", "--host", "s"], board].concat()).ok();
        let _ = std::fs::remove_file(desk.path("e.bin"));
        let run = |more: &[&str]| {
            desk.run(
                &[&["run", "led-and-key", "--host", "s", "--eeprom", "e.bin", "--for", "1s"], board, more].concat(),
            )
        };
        // The program runs ahead of the board, but what it writes after the run's end is not kept.
        assert!(run(&["--send", r"B\c@500ms", "--send", r"C\c@1010ms"]).ok().out.starts_with("255\n"));
        assert_eq!(desk.read("e.bin"), b"\xff\xff\xff\xff\xffB");
        assert!(run(&[]).ok().out.starts_with("66\n"));
    }
}

#[test]
#[ignore = "needs g++-multilib, Arduino's builder and simavr"]
fn a_key_on_no_pin_is_missed_and_one_on_an_interrupt_is_not() {
    let desk = Desk::new();
    desk.write("p.ron", r#"(version: 1, size: (40, 20), chips: [], elements: [Keys(id: ["a", "b"], at: (9, 9), step: (15, 0), line: ["A", "B"])])"#);
    desk.write("s/s.ino", "void hit() {} void setup() { pinMode(2, INPUT_PULLUP); attachInterrupt(0, hit, FALLING); } void loop() { delay(500); }");
    for board in [&[][..], &["--board", "uno"]] {
        let flags = [
            "run", "p.ron", "--host", "s", "--pins", "A=2", "--press", "a@1s+5ms", "--press", "b@2s+1s", "--for", "4s",
            "--keys",
        ];
        let outcome = desk.run(&[&flags[..], board].concat());
        outcome.says(0, &["seen by an interrupt", "missed: its line B is on no pin", "Interrupts watch the keys"]);
        assert!(!outcome.out.contains("key-scan"), "{}", outcome.out);
    }
}
