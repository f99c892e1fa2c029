use std::cell::RefCell;
use std::rc::Rc;

use super::*;
use crate::capture::Timing;
use crate::engine::console::Silent;
use crate::engine::{Event, Input};
use crate::host::Host;
use crate::notice::Cure;
use crate::protocol::{Drive, Word};
use crate::recognise::opening::{FirstFrame, prepare};
use crate::recognise::player::Player;
use crate::recognise::rehearsal::Rehearsal;
use crate::recognise::sampling;
use crate::source::Source;
use crate::wiring::ChipId;

struct Analyser(Rc<RefCell<Vec<Sample>>>);

impl Observer for Analyser {
    fn input(&mut self, board: &Board, _: Input, _: &[Event]) {
        let lines = board.wiring().circuit.lines.keys().rev();
        let levels = lines.fold(0, |levels, line| levels << 1 | u64::from(board.drive_of(line) != Drive::Low));
        let mut samples = self.0.borrow_mut();
        samples.pop_if(|last| last.time == board.now());
        samples.push(Sample { time: board.now(), levels });
    }
}

/// A board that is ready for a capture, its player, and the samples of a few numbers being shown.
fn recorded(panel: &str) -> (Board, Player, Vec<Sample>) {
    let wiring = crate::testing::wiring(panel);
    let samples = Rc::default();
    let rig =
        Rig::new(Board::new(Arc::clone(&wiring), Start::default()), vec![Box::new(Analyser(Rc::clone(&samples)))]);
    let script =
        r#"sleep_ms(1); init(); for text in ["1.2.3.4.", "9876", "5.0"] { show("digits", text); sleep_ms(1); }"#;
    Host::Script(Source::new("a.rhai", script))
        .run(&Session::shared(rig, Deadline::at(Time::MAX), Silent), &|_, _| {}, &mut Vec::new())
        .unwrap();
    let player = Player::new(&wiring.circuit, &Vec::from_iter(wiring.circuit.lines.keys()));
    let mut samples: Vec<Sample> = samples.take();
    samples.insert(0, Sample { time: Time::ZERO, levels: player.bus });
    (Board::new(wiring, Start { sniffing: true, ..Start::default() }), player, samples)
}

#[test]
fn wherever_a_capture_begins_a_tail_is_seldom_taken_for_a_frame_and_none_is_lost_in_silence() {
    for panel in ["pdc-6x1", "led-and-key", "tm1637-clock", "max7219-8"] {
        let (board, player, samples) = recorded(panel);
        let whole = Rehearsal::of(board.clone(), player.clone(), &samples).frames;
        let mut mistaken = 0;
        for cut in (0..samples.len() - 1).filter(|&cut| samples[cut].levels != samples[cut + 1].levels) {
            let mut player = player.clone();
            let mut rest = samples[cut..].to_vec();
            let verdict = prepare(&board, &mut player, &mut rest);
            let frames = Rehearsal::of(board.clone(), player, &rest).frames;
            let found: Vec<&[Word]> = frames.iter().map(|graded| &*graded.frame.words).collect();
            let to_come = whole.iter().map(|graded| &graded.frame).filter(|frame| frame.end > rest[0].time);
            // A latch's frame starts with its first bit.
            let last_missed =
                rest[0].time - Time::from_ns(u64::from(!board.chip(ChipId::FIRST).fitting.model.bus().is_latched()));
            let begun = to_come.clone().filter(|frame| frame.start <= last_missed).count();
            let to_come: Vec<&[Word]> = to_come.map(|frame| &*frame.words).collect();
            let lost = to_come.len().saturating_sub(found.len());
            // A frame's last edges carry no bit.
            let has_bits =
                rest.iter().filter(|sample| sample.time <= whole[whole.len() - to_come.len().max(1)].frame.end).count()
                    > 5;
            // A frame's tail can be a frame in every way. The user is then told that it was used.
            let is_mistaken = verdict == FirstFrame::Used && found != to_come;
            mistaken += usize::from(is_mistaken);
            let skip = usize::from(is_mistaken);
            assert_eq!(found[skip..], to_come[lost + skip..], "{panel} from {}", rest[0].time);
            assert!(lost <= begun, "{panel} from {}", rest[0].time);
            assert!(lost == 0 || verdict == FirstFrame::Skipped || !has_bits, "{panel} from {}", rest[0].time);
        }
        assert!(mistaken * 100 < samples.len(), "{panel}: {mistaken} of {}", samples.len());
    }
}

#[test]
fn a_first_frame_is_used_where_all_lines_start_low() {
    let (board, player, samples) = recorded("led-and-key");
    let first_fall = samples.iter().position(|sample| sample.levels & player.clocks == 0).unwrap();
    for clock_rises_first in [false, true] {
        let rest = clock_rises_first.then_some(Sample { time: Time::from_ns(500), levels: player.clocks });
        let mut samples: Vec<Sample> = [Sample { time: Time::ZERO, levels: 0 }]
            .into_iter()
            .chain(rest)
            .chain(samples[first_fall..].iter().copied())
            .collect();
        let mut player = player.clone();
        assert_eq!(prepare(&board, &mut player, &mut samples), FirstFrame::Used);
        assert_eq!(*Rehearsal::of(board.clone(), player, &samples).frames[0].frame.words, [Word::Command(0x40)]);
    }
}

#[test]
fn only_a_jittering_clock_shows_the_sample_period() {
    let clock = |half_ns: u64| {
        Vec::from_iter(
            (0..200).map(|edge| Sample { time: Time::from_ns(edge * half_ns / 250 * 250), levels: edge % 2 }),
        )
    };
    assert_eq!(sampling::period(Timing::Unstated, &clock(1110), 1), Some(Time::from_ns(250)));
    assert_eq!(sampling::period(Timing::Unstated, &clock(1000), 1), None);
}

/// The settings that the diagnostics of a replay name.
fn cures(panel: &str, file: &str) -> Vec<Cure> {
    cures_with_inverted(panel, file, &[])
}

fn cures_with_inverted(panel: &str, file: &str, channels: &[&str]) -> Vec<Cure> {
    struct Idle;
    impl Observer for Idle {}
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/captures/cases").join(file);
    let mut replay = Replay { path, running: true, ..Replay::default() };
    replay.reading.invert = channels.iter().map(ToString::to_string).collect();
    let outcome = replay.run_silently(&crate::testing::wiring(panel), |_| Idle).unwrap();
    outcome.diagnostics.iter().flat_map(Notice::cures).cloned().collect()
}

#[test]
fn a_diagnostic_that_knows_its_cure_holds_the_very_value() {
    assert_eq!(cures("led-and-key", "nothing-decoded-a.csv"), [Setting::Invert.each(["all"])]);
    assert_eq!(cures("led-and-key", "second-chip-a.csv"), [Setting::Channels.each(["STB=D0"])]);
}

#[test]
fn advice_on_inverting_allows_for_the_channels_that_are_inverted_already() {
    // All three lines of this capture are inverted.
    let half_done = cures_with_inverted("led-and-key", "nothing-decoded-a.csv", &["STB"]);
    assert_eq!(half_done, [Setting::Invert.each(["STB", "CLK", "DIO"])]);
    // None of this one's is.
    assert_eq!(cures_with_inverted("led-and-key", "../formats/saleae-logic2.csv", &["all"]), [Setting::Invert.off()]);
}
