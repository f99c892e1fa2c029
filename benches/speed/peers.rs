//! vpanel beside other tools. They take turns, so that a change in the machine's speed hits both.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::captures::{self, Names, long_frames};
use crate::{process_seconds, scratch, vpanel};

const NAMES: Names = ["CS", "WR", "DATA"];
const ROUNDS: usize = 5;

/// The median time of each command, which is run so many times in each round. Nothing for one that fails.
pub fn in_turn<const COUNT: usize>(mut commands: [(Command, usize); COUNT]) -> [Option<f64>; COUNT] {
    let rounds = [(); ROUNDS].map(|()| commands.each_mut().map(|(command, runs)| process_seconds(*runs, command)));
    std::array::from_fn(|index| {
        let mut seconds: Vec<f64> = rounds.iter().map(|round| round[index]).collect::<Option<_>>()?;
        seconds.sort_by(f64::total_cmp);
        Some(seconds[ROUNDS / 2])
    })
}

fn replay_of(capture: &Path) -> Command {
    let mut command = vpanel();
    command.args(["replay", "sure-24x16", "--strict"]).arg(capture);
    command
}

fn sigrok(capture: &Path, input: &[&str]) -> Command {
    let mut command = Command::new("sigrok-cli");
    command.args(input).arg("-i").arg(capture);
    command.args(["-P", "spi:clk=WR:mosi=DATA:cs=CS:cpol=1:cpha=1", "-A", "spi=mosi-transfer"]);
    command
}

fn peak_memory(command: &Command) -> String {
    let timed =
        Command::new("/usr/bin/time").args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()).output();
    let peak_kb = timed.ok().and_then(|output| String::from_utf8_lossy(&output.stderr).trim().parse::<f64>().ok());
    peak_kb.map_or("needs GNU time".to_owned(), |kb| format!("{:.0} MB", kb * 1024.0 / 1e6))
}

pub fn replay() {
    let files = ["frames.vcd", "frames.sr", "frames.csv"].map(scratch);
    let [vcd, session, csv] = &files;
    for frames in [2_500, 25_000] {
        captures::write_vcd(vcd, NAMES, long_frames(frames)).expect("it can be written");
        captures::write_session(session, NAMES, long_frames(frames)).expect("it can be written");
        captures::write_csv(csv, NAMES, long_frames(frames)).expect("it can be written");
        let ours = |file: &Path| (replay_of(file), 5);
        let [from_vcd, from_session, from_csv, their_vcd, their_session] = if frames == 2_500 {
            let theirs = (sigrok(vcd, &["-I", "vcd:downsample=1000"]), sigrok(session, &[]));
            in_turn([ours(vcd), ours(session), ours(csv), (theirs.0, 1), (theirs.1, 1)])
        } else {
            let [vcd, session, csv] = in_turn(files.each_ref().map(|file| (replay_of(file), 1)));
            [vcd, session, csv, None, None]
        };
        let times = [from_vcd, from_session, from_csv].map(|seconds| seconds.expect("the replay succeeds"));
        println!("  {frames} frames");
        for ((file, seconds), theirs) in files.iter().zip(times).zip([their_vcd, their_session, None]) {
            let (name, size) = (file.file_name().unwrap_or_default(), fs::metadata(file).map_or(0, |file| file.len()));
            let memory = peak_memory(&replay_of(file));
            println!(
                "    {}, {:.1} MB: {:.0} ms; peak memory {memory}",
                name.display(),
                size as f64 / 1e6,
                seconds * 1e3
            );
            theirs.inspect(|theirs| {
                println!("      sigrok-cli: {theirs:.1} s, which is {:.0} times as long", theirs / seconds)
            });
        }
        println!("    the CSV takes {:.2} times as long as the VCD", times[2] / times[0]);
        if frames == 2_500 && their_vcd.is_none() {
            println!("    the comparison needs sigrok-cli");
        }
    }
    files.iter().for_each(|file| drop(fs::remove_file(file)));
}

/// The firmware that a run has left in a cache of its own.
pub fn image_in(cache: &Path) -> Option<PathBuf> {
    let mut builds = fs::read_dir(cache.join("builds")).ok()?.flatten().map(|entry| entry.path());
    builds.find(|file| file.extension().is_some_and(|extension| extension == "elf"))
}

/// Runs the firmware that is in the folder's `cache`, with nothing on its pins.
pub fn simavr_alone(folder: &Path, seconds: &str) -> Command {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/simavr.c");
    let program = folder.join("simavr");
    let _ = Command::new("cc").args(["-O2", "-o"]).arg(&program).arg(source).arg("-lsimavr").output();
    let mut command = Command::new(program);
    command.args(image_in(&folder.join("cache"))).arg(seconds);
    command
}

/// The example sketch without its `delay`.
pub fn uno() {
    const SECONDS: &str = "10";
    let folder = scratch("uno");
    let [sketch, cache] = ["keys.ino", "cache"].map(|name| folder.join(name));
    let text = include_str!("../../examples/sketch/keys.ino").replace("delay(20);", "");
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).and_then(|()| fs::write(&sketch, text)).expect("it can be written");

    let mut ours = vpanel();
    ours.args(["run", "led-and-key", "--board=uno", "--strict", &format!("--for={SECONDS}s"), "--host"]).arg(sketch);
    let _ = ours.env("VPANEL_CACHE", &cache).output();
    let theirs = simavr_alone(&folder, SECONDS);
    match in_turn([(ours, 1), (theirs, 1)]) {
        [Some(ours), Some(theirs)] => {
            println!(
                "  {SECONDS} s of polling: {ours:.2} s, which is {:.2} times simavr's {theirs:.2} s",
                ours / theirs
            );
        }
        _ => println!("  it needs Arduino's builder and simavr"),
    }
}
