//! A panel of only a button and a lamp, under every kind of host and every command.

use crate::desk::*;

const DOORBELL: &str = r#"(version: 1, size: (40, 20), chips: [], elements: [
    Keys(id: "ring", at: (10, 10), line: "RING"),
    Lamps(id: "light", at: (30, 10), line: "LIGHT"),
])"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("bell.ron", DOORBELL);
    desk
}

#[test]
fn a_script_lights_the_lamp_while_the_button_is_down_and_its_recording_replays() {
    let desk = desk();
    let script = r#"loop { drive("LIGHT", 1 - read("RING")); sleep_ms(1); }"#;
    let flags = ["--press", "ring@10ms+1s", "--for", "50ms", "--strict", "--json", "--vcd", "bell.vcd"];
    let live = desk.script("bell.ron", script, &flags).json();
    let replayed = desk.run(&["replay", "bell.ron", "bell.vcd", "--strict", "--json"]).json();
    for state in [live, replayed] {
        assert_eq!(state["elements"]["light"]["lit"][0], true, "{state}");
        assert_eq!(state["keys_down"][0], "ring", "{state}");
    }
    let before = desk.run(&["replay", "bell.ron", "bell.vcd", "--at", "5ms", "--json"]).json();
    assert_eq!(before["elements"]["light"]["lit"][0], false);
}

#[test]
fn the_test_pattern_pictures_and_exports_need_no_chip() {
    let desk = desk();
    desk.run(&["check", "--strict", "bell.ron"]).says(0, &["bell.ron: ok"]);
    desk.run(&["run", "bell.ron", "--for", "1s", "--png", "a.png", "--gif", "a.gif", "--width", "64", "--changes"])
        .says(0, &["light=#"]);
    for format in ["c", "rust", "csv"] {
        desk.run(&["export", "bell.ron", "--format", format]).says(0, &["RING"]);
    }
    desk.run(&["export", "bell.ron", "--format", "drawing"]).says(0, &["<svg"]);
    desk.run(&["export", "bell.ron", "--format", "table"]).says(2, &["no chip"]);
}

#[test]
fn the_pin_protocol_reaches_its_lines() {
    let requests = "press ring\nget RING\nrelease ring\nget RING\n";
    let outcome = finish(&mut desk().command(&["serve", "bell.ron", "--stdio"]), requests).ok();
    assert_eq!(outcome.out, "0\n1\n");
}

#[test]
#[ignore = "needs Python"]
fn a_program_has_the_button_and_the_lamp_on_its_pins() {
    let desk = desk();
    let program = "import time\nfrom machine import Pin\nring, light = Pin(2, Pin.IN, Pin.PULL_UP), Pin(3, Pin.OUT)\n\
                   while True:\n    light.value(1 - ring.value())\n    time.sleep_ms(1)\n";
    desk.write("bell.py", program);
    let run = ["run", "bell.ron", "--host", "bell.py", "--press", "ring@10ms+1s", "--for", "50ms"];
    desk.run(&[&run[..], &["--pins", "RING=2,LIGHT=3", "--strict"]].concat()).says(0, &["light  #"]);
    desk.run(&run).says(0, &["light  .", "--pins RING=PIN"]);
}

#[test]
fn a_list_of_bytes_has_no_channel_for_a_button() {
    let desk = Desk::new();
    desk.write("stop.ron", DOORBELL.replace("RING", "STOP"));
    desk.write("bytes.txt", "40\nC0 3F 06\n8F\n");
    let outcome = desk.run(&["replay", "stop.ron", "bytes.txt"]);
    assert!(outcome.err.contains("no channel is named `STOP` or `LIGHT`"), "{}", outcome.err);
}
