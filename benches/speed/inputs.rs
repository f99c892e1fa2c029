//! Programs that read their inputs flat out, each beside its peer.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::peers::{image_in, in_turn, simavr_alone};
use crate::{scratch, vpanel};

const SECONDS: &str = "10";
const AVR8JS: &str = "avr8js@0.21.1";
const KEYPAD_PINS: &str = "--pins=R0=2,R1=3,R2=4,R3=5,C0=6,C1=7,C2=8,C3=9,\
                           S0=10,S1=11,S2=12,S3=13,S4=A0,S5=A1,S6=A2,S7=1,D0=A3,D1=A4,D2=A5,D3=0";

/// Takes a raw image and a number of seconds. The Uno has its timers, ports and UART, and pin 2 is high.
const AVR8JS_DRIVER: &str = "
    const avr = require('avr8js'), flash = new Uint8Array(32768), end = process.argv[2] * 16e6;
    flash.set(require('fs').readFileSync(process.argv[1]));
    const cpu = new avr.CPU(new Uint16Array(flash.buffer), 2048), step = avr.avrInstruction;
    for (const timer of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, timer);
    for (const port of [avr.portBConfig, avr.portCConfig]) new avr.AVRIOPort(cpu, port);
    new avr.AVRIOPort(cpu, avr.portDConfig).setPin(2, true);
    new avr.AVRUSART(cpu, avr.usart0Config, 16e6);
    while (cpu.cycles < end) { step(cpu); cpu.tick(); }";

pub fn inputs() {
    sketch_button();
    firmware_button();
    keypad();
}

fn empty_folder(name: &str) -> PathBuf {
    let folder = scratch(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).expect("it can be made");
    folder
}

/// A sketch of `inputs` on the panel of the same name. It has been run once, so its build is in `folder`.
fn run_of(name: &str, folder: &Path, flags: &[&str]) -> Command {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/inputs");
    let mut command = vpanel();
    command.arg("run").arg(sources.join(format!("{name}.ron"))).arg("--host").arg(sources.join(name));
    command.arg(format!("--for={SECONDS}s")).args(flags).env("VPANEL_CACHE", folder.join("cache"));
    let _ = command.output();
    command
}

fn compare(work: &str, ours: Command, peer: &str, theirs: Command, needs: &str) {
    match in_turn([(ours, 1), (theirs, 1)]) {
        [Some(ours), Some(theirs)] => {
            println!("  {SECONDS} s of {work}: {ours:.2} s, which is {:.2} times {theirs:.2} s {peer}", ours / theirs);
        }
        _ => println!("  {work}: it needs {needs}"),
    }
}

fn sketch_button() {
    let folder = empty_folder("sketch button");
    let ours = run_of("button", &folder, &["--pins=BUTTON=2", "--press=button@1s+1s"]);
    let unused = run_of("button", &folder, &["--pins=BUTTON=3", "--press=button@1s+1s"]);
    compare("a sketch that polls a button", ours, "with the button on an unused pin", unused, "a C++ compiler");
}

fn firmware_button() {
    let folder = empty_folder("firmware button");
    let ours = run_of("button", &folder, &["--board=uno", "--pins=BUTTON=2", "--press=button@1s+1s"]);
    let image = image_in(&folder.join("cache"));
    let _ = Command::new("avr-objcopy").args(["-O", "binary"]).args(image).arg(folder.join("flash")).output();
    let _ = Command::new("npm").args(["install", "--ignore-scripts", AVR8JS, "--prefix"]).arg(&folder).output();
    let mut theirs = Command::new("node");
    theirs.args(["-e", AVR8JS_DRIVER, "flash", SECONDS]).current_dir(&folder);
    compare("an Uno that polls a button", ours, "on avr8js", theirs, "Arduino's builder, simavr, node and npm");
}

fn keypad() {
    let folder = empty_folder("keypad");
    let ours = run_of("keypad", &folder, &["--board=uno", KEYPAD_PINS, "--press=k6@1s+1s"]);
    let theirs = simavr_alone(&folder, SECONDS);
    compare("an Uno that scans keys and digits", ours, "on simavr alone", theirs, "Arduino's builder and simavr");
}
