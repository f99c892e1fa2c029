//! `vpanel test` with no file. Each fault is planted, and right hosts must get no warning.

use crate::desk::*;
use crate::tester::counter;

/// The codes of its warnings and notes.
fn findings(outcome: &Outcome) -> Vec<&str> {
    let lines = outcome.out.lines().filter(|line| line.starts_with("warning[") || line.starts_with("note["));
    lines.map(|line| line.split(']').next().unwrap()).collect()
}

const ONE_BUTTON: &str = r#"(version: 1, size: (60, 30), chips: [(model: "TM1637")], elements: [
    Digits(id: "digits", at: (9, 9), count: 4, step: (10, 0), wire: "GRID{n+1}/SEG{s+1}"),
    Keys(id: "up", at: (9, 22), line: "UP"),
])"#;

fn examine(panel: &str, script: &str) -> Outcome {
    let desk = Desk::new();
    desk.write("p.ron", ONE_BUTTON).write("h.rhai", script).run(&["test", panel, "--host", "h.rhai"])
}

/// It believes so many equal readings, 2 ms apart. A press also restarts a blink and a clock.
fn debouncer(readings: u32) -> String {
    format!(
        "init(); let n = 0; let held = false; let last = false; let same = 0; let since = 0; let text = \"\";
        loop {{
            let down = read_keys().len() > 0;
            same = if down == last {{ same + 1 }} else {{ 1 }};
            last = down;
            if same == {readings} && down != held {{ held = down; if down {{ n += 1; since = time_ms(); }} }}
            let passed = time_ms() - since;
            let next = if passed / 400 % 2 == 0 {{ `${{n % 10}} ${{passed / 1000}}` }} else {{ `  ${{passed / 1000}}` }};
            if next != text {{ text = next; show(\"digits\", text); }}
            sleep_ms(2);
        }}"
    )
}

#[test]
fn bounce_is_blamed_only_where_it_does_more_and_the_command_repeats_it() {
    let right = examine("p.ron", &debouncer(8)).ok();
    assert!(findings(&right).iter().all(|code| code.starts_with("note")), "{}", right.out);

    let desk = Desk::new();
    desk.write("p.ron", ONE_BUTTON).write("h.rhai", counter(1));
    let wrong = desk.run(&["test", "p.ron", "--host", "h.rhai", "--junit", "r.xml"]);
    wrong.says(1, &["warning[no-debounce]", "1 failed"]);
    assert!(String::from_utf8(desk.read("r.xml")).unwrap().contains("<failure message=\"warning[no-debounce]"));
    let command = wrong.out.lines().find_map(|line| line.strip_prefix("To repeat it: vpanel ")).unwrap();
    assert!(command.matches("--press").count() == 1);
    desk.run(&command.split(' ').collect::<Vec<_>>()).says(0, &["count 2"]);
}

/// With a look every 150 ms, only a tap of that length is sure to meet one.
#[test]
fn a_slow_scan_has_its_gap_and_its_shortest_tap() {
    let outcome = examine("p.ron", &counter(150));
    outcome.says(1, &["every 150 ms", "warning[key-scan-gap]"]);
    let shortest = outcome.out.split("always works from ").nth(1).unwrap().split(' ').next().unwrap();
    assert!((140..=158).contains(&shortest.parse().unwrap()), "{}", outcome.out);
}

#[test]
fn a_host_that_reads_no_key_or_fails_at_a_press_does_not_pass() {
    examine("p.ron", "init(); show(\"digits\", 1);").says(1, &["warning[key-missed]", "has read no key"]);
    let fails = "init(); loop { if read_keys().len() > 0 { throw \"oops\"; } sleep_ms(10); }";
    examine("p.ron", fails).says(1, &["oops", "--press up@"]);
    examine("tm1637-clock", "init();").says(2, &["no keys"]);
}

#[test]
#[ignore = "needs g++-multilib, Arduino's builder and simavr"]
fn each_of_the_ovens_bugs_is_named_and_nothing_else() {
    let desk = Desk::with_files_of("examples/oven");
    let expected: [&[&str]; 9] = [
        &[],
        &["warning[no-debounce"],
        &["warning[key-scan-gap"],
        &["note[key-unused"],
        &["warning[ghost-key"],
        &["note[key-stuck"],
        &["warning[key-scan-stopped"],
        &["note[clock-too-fast", "note[read-too-soon"],
        &["warning[key-runaway"],
    ];
    for (bug, expected) in expected.into_iter().enumerate() {
        let outcome = desk.run_in("oven", &["test", "@oven.args", "--define", &format!("BUG={bug}")]);
        assert_eq!(findings(&outcome), expected, "bug {bug}: {}{}", outcome.out, outcome.err);
        assert_eq!(outcome.status, Some(expected.iter().any(|code| code.starts_with("warning")).into()));
    }
}

#[test]
#[ignore = "needs g++-multilib, Arduino's builder, simavr and Python"]
fn a_comparison_that_fails_at_the_wrap_is_found_on_every_core() {
    let desk = Desk::new();
    desk.write("p.ron", ONE_BUTTON);
    for (is_due, is_wrong) in [("now - last > 30", false), ("now > last + 30", true)] {
        let sketch = format!(
            "unsigned long last; bool was;
            void setup() {{ Serial.begin(115200); pinMode(2, INPUT_PULLUP); }}
            void loop() {{
                unsigned long now = millis();
                bool down = !digitalRead(2);
                if (down != was && {is_due}) {{ was = down; last = now; Serial.println(down); }}
                delay(1);
            }}"
        );
        let python = format!(
            "import time, machine\npin = machine.Pin(2, machine.Pin.IN, machine.Pin.PULL_UP)\nlast, was = time.ticks_ms(), False\n\
             while True:\n    now, down = time.ticks_ms(), not pin.value()\n    if down != was and {}:\n        \
             was, last = down, now\n        print(down)\n    time.sleep_ms(2)\n",
            is_due.replace("now - last", "time.ticks_diff(now, last)")
        );
        desk.write("s/s.ino", sketch).write("s.py", python);
        for host in [&["s"][..], &["s", "--board", "uno"], &["s.py"]] {
            let outcome = desk.run(&[&["test", "p.ron", "--pins", "UP=2", "--host"], host].concat());
            let warnings: Vec<&str> =
                findings(&outcome).into_iter().filter(|code| code.starts_with("warning")).collect();
            assert_eq!(warnings, if is_wrong { &["warning[clock-wrap"][..] } else { &[] }, "{host:?}: {}", outcome.out);
        }
    }
}

const TWO_BUTTONS: &str = r#"(version: 1, size: (40, 20), chips: [], elements: [
    Keys(id: ["a", "b"], at: (9, 9), step: (15, 0), line: ["A", "B"]),
])"#;

/// Each key gives 1 once it has been down for 25 ms.
const DEBOUNCED: &str = "
    struct Key {
        int pin; bool raw, held; unsigned long since;
        int poll() {
            bool now = !digitalRead(pin);
            if (now != raw) raw = now, since = millis();
            return raw != held && millis() - since >= 25 ? (held = raw) : 0;
        }
    } a = {2}, b = {3};
    volatile bool woke; unsigned long last; int n;
    void wake() { woke = true; }
    void setup() { Serial.begin(115200); pinMode(2, INPUT_PULLUP); pinMode(3, INPUT_PULLUP); }";

#[test]
#[ignore = "needs g++-multilib"]
fn right_but_awkward_firmware_gets_no_warning_and_has_no_unused_key() {
    let desk = Desk::new();
    desk.write("p.ron", TWO_BUTTONS);
    for (kind, body) in [
        (
            "it sleeps",
            "if (a.poll() + b.poll()) Serial.println(++n), last = millis();
            if (millis() - last > 2000) {
                woke = false; attachInterrupt(0, wake, FALLING); attachInterrupt(1, wake, FALLING);
                while (!woke) delay(1);
                detachInterrupt(0); detachInterrupt(1); last = millis();
            }",
        ),
        (
            "a die",
            "if (a.poll()) randomSeed(micros()), Serial.println(n = random(1, 7)); if (b.poll() && n) Serial.println('x');",
        ),
        ("a chord", "if (a.poll()) Serial.println('a'); if (b.poll() && a.held) Serial.println('b');"),
        (
            "a double click, and a click that waits for one",
            "if (a.poll()) { if (millis() - last < 300) Serial.println('a'); last = millis(); }
            static unsigned long clicked; if (b.poll()) clicked = millis(), n = 1;
            if (n && millis() - clicked > 650) n = 0, Serial.println('b');",
        ),
    ] {
        desk.write("s/s.ino", format!("{DEBOUNCED}\nvoid loop() {{ {body} delay(1); }}"));
        let outcome = desk.run(&["test", "p.ron", "--host", "s", "--pins", "A=2,B=3"]);
        assert!(findings(&outcome).iter().all(|&code| code == "note[key-stuck"), "{kind}: {}", outcome.out);
        outcome.says(0, &["2 of 2 keys had an effect"]);
    }
}

#[test]
#[ignore = "needs g++-multilib"]
fn a_rare_pause_and_a_sanitizers_report_are_told() {
    let desk = Desk::new();
    desk.write("p.ron", TWO_BUTTONS);
    let examine = |body: &str, flags: &str| {
        desk.write("s/s.ino", format!("{DEBOUNCED}\nint t[2];\nvoid loop() {{ {body} delay(1); }}"));
        finish(desk.command(&["test", "p.ron", "--host", "s", "--pins", "A=2,B=3"]).env("CXXFLAGS", flags), "")
    };
    let pausing = "if (a.poll() + b.poll()) Serial.println(); if (millis() - last > 5000) last = millis(), delay(400);";
    examine(pausing, "").says(1, &["warning[key-scan-gap]", "for 40"]);
    let stray = "if (a.poll()) t[n + 2] = 1;";
    examine(stray, "-fsanitize=undefined").says(1, &["s.ino:14", "index 2 out of bounds", "--press a@"]);
    examine(stray, "-fsanitize=undefind").says(2, &["CXXFLAGS", "undefind"]);
}
