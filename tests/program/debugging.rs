//! The line of a crash or a hang, the user's compiler flags, and debuggers.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::Child;

use crate::desk::*;

/// The rest of the first note that has these words.
fn await_note(vpanel: &mut Child, words: &str) -> String {
    let lines = BufReader::new(vpanel.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
    lines.filter_map(|line| Some(line.split_once(words)?.1.to_owned())).next().unwrap()
}

#[test]
#[ignore = "needs g++-multilib, Arduino's builder, simavr and Python"]
fn a_crash_or_a_hang_names_its_line_and_its_callers() {
    let desk = Desk::new();
    let run = |host: &str, more: &[&str]| desk.run(&[&["run", "led-and-key", "--host", host], more].concat());
    desk.write("c/c.ino", "char *volatile far = (char *)0x7000;\nvoid poke() {\n  *far = 1;\n}\nvoid setup() {}\nvoid loop() {\n  poke();\n}\n");
    run("c", &[]).says(1, &["c/c.ino:3, in poke(), called from c/c.ino:7, in loop()"]);
    run("c", &["--board", "uno"]).says(1, &["c/c.ino:3"]);
    desk.write("r/r.ino", "int deep(int n) { return deep(n + 1) + 1; }\nvoid setup() { deep(0); }\nvoid loop() {}\n");
    run("r", &[]).says(1, &["r/r.ino:1, in deep(int)"]);
    desk.write("h/h.ino", "int n;\nvoid setup() {\n  while (n >= 0) { n = 1; }\n}\nvoid loop() {}\n");
    run("h", &[]).says(1, &["hung at h/h.ino:3, in setup()"]);
    desk.write("h.py", "def wait():\n    while True: x = 1\nwait()\n");
    run("h.py", &[]).says(1, &["hung at h.py:2, in wait"]);
}

#[test]
#[ignore = "needs g++-multilib"]
fn the_compilers_and_their_flags_are_as_with_make_and_never_stale() {
    let desk = Desk::new();
    desk.write("s/s.ino", "extern \"C\" int c();\nint a[2];\nvoid setup() {\n  Serial.begin(9600); Serial.println(OF_CXX + INDEX + c());\n  a[INDEX] = 1;\n}\nvoid loop() { delay(9); }");
    desk.write("s/c.c", "int c(void) { return OF_CC + MORE; }");
    let run = |cxx_flags: &str| {
        let variables = [
            ("CXX", "g++ -DOF_CXX=1000"),
            ("CXXFLAGS", cxx_flags),
            ("CC", "gcc -DOF_CC=100"),
            ("CFLAGS", "'-DMORE=5 + 5'"),
        ];
        finish(desk.command(&["run", "led-and-key", "--host", "s", "--for", "50ms"]).envs(variables), "")
    };
    run("-DINDEX=0").says(0, &["1110\n"]);
    run("-DINDEX=1").says(0, &["1111\n"]);
    run("-DINDEX=2 -fsanitize=address").says(1, &["global-buffer-overflow", "s.ino:5"]);
    run("'-DINDEX=1").says(2, &["CXXFLAGS", "quotation"]);
}

/// A program that is busy by the wall clock is like one at a breakpoint. Without the flag it is stopped after 5 s.
#[test]
#[ignore = "needs g++-multilib"]
fn time_stands_still_while_a_program_is_held() {
    let desk = Desk::new();
    let sketch = |hold: &str| {
        format!(
            "#include <poll.h>\n#include <signal.h>\n#include <unistd.h>
            void setup() {{ Serial.begin(9600); delay(7); {hold} Serial.println(millis()); }} void loop() {{ delay(9); }}"
        )
    };
    desk.write("busy/busy.ino", sketch("poll(0, 0, 6000);"));
    desk.write(
        "stopped/stopped.ino",
        sketch("if (!fork()) { poll(0, 0, 6000); kill(getppid(), SIGCONT); _exit(0); } raise(SIGSTOP);"),
    );
    let start = |more: &[&str]| {
        desk.command(&[&["run", "led-and-key", "--for", "50ms", "--host"], more].concat()).spawn().unwrap()
    };
    let mut runs = [start(&["busy", "--debug"]), start(&["stopped"])];
    assert!(await_note(&mut runs[0], "gdb -p ").parse::<u32>().is_ok());
    for run in runs {
        let output = run.wait_with_output().unwrap();
        assert!(output.status.success() && output.stdout.starts_with(b"7\n"), "{output:?}");
    }
}

#[test]
#[ignore = "needs Arduino's builder, simavr and avr-gdb"]
fn avr_gdb_stops_at_a_line_reads_and_writes_a_variable_and_leaves() {
    let desk = Desk::new();
    desk.write("s/s.ino", "volatile int n;\nvoid setup() { Serial.begin(9600); }\nvoid loop() {\n  n++;\n  Serial.println(n);\n  delay(100);\n}\n");
    let flags = ["run", "led-and-key", "--host", "s", "--board", "uno", "--gdb", "0", "--for", "350ms"];
    let mut vpanel = desk.command(&flags).spawn().unwrap();
    let offered = await_note(&mut vpanel, "waits for a debugger: ");
    assert!(offered.contains("remote 127.0.0.1:"), "{offered}");
    let steps = "-batch -ex 'break s.ino:5' -ex continue -ex continue -ex 'print n' -ex 'set var n = 40' -ex backtrace";
    finish(&mut desk.tool("sh", &["-c", &format!("{offered} {steps}")]), "").says(0, &["$1 = 2", "loop", "s.ino:5"]);
    let output = vpanel.wait_with_output().unwrap();
    assert!(output.stdout.starts_with(b"1\n40\n41\n42\n"), "{output:?}");
}
