use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::engine::history::tape::RamBit;
use crate::engine::history::{Bounds, SharedHistory};
use crate::engine::session::{Port, Rig};
use crate::engine::{Board, Input};
use crate::format::share::Share;
use crate::host::bus::{deselect_all, transfer};
use crate::host::driver::Driver;
use crate::protocol::encode::Transaction;
use crate::protocol::{Drive, Pull, Role, Word};
use crate::testing::{seeded, wiring};
use crate::time::Time;
use crate::wiring::{ChipId, KeyId, KnobId, LineId, SliderId};

const OWN_LINES: &str = r#"(version: 1, size: (99, 99), chips: [], elements: [
    Keys(id: "k{n}", at: (9, 9), count: 4, columns: 2, line: "R{y}/C{x}", resistor: false, bounce: "2ms"),
    Lamps(id: "lamps", at: (9, 40), count: 4, line: "R{n/2}/C{n%2}"),
    Buzzer(id: "buzzer", at: (40, 40), line: "BEEP"),
    Knob(id: "knob", at: (70, 40), line: ["A", "B"], bounce: "1ms"),
    Slider(id: "slider", at: (40, 70), line: "LEVEL"),
])"#;

/// So many of the panels, which come first, have no driver chip.
const WITH_NO_CHIP: usize = 2;
const PANELS: [&str; 16] = [
    "multi-function-shield",
    OWN_LINES,
    "keypad-lock",
    "HT1621",
    "HT1632C",
    "HTM1629F",
    "qyf-tm1638",
    "sure-32x16",
    "cascade-48x16",
    "pdc-6x1",
    "TM1637",
    "wemos-8x8",
    "set-top-box",
    "HT1622",
    "MAX7221",
    "fc16-32x8",
];

#[derive(Clone, Debug)]
enum Action {
    Line(usize, u8),
    Key(usize, bool),
    Pull(usize, Pull),
    Turn(i32),
    Slide(u32),
    Wait(u64),
    Command(usize, u8),
    Write(usize, u8, Vec<u8>),
    Read(usize),
}

fn actions() -> impl Strategy<Value = Vec<Action>> {
    // The commands that start clocks, timers and blinking are far too rare among all 256.
    let code = prop_oneof![any::<u8>(), select(vec![0x01, 0x03, 0x06, 0x07, 0x09, 0x0E, 0x10, 0x24, 0x88, 0xA5])];
    let action = prop_oneof![
        8 => (0..8usize, 0..3u8).prop_map(|(line, drive)| Action::Line(line, drive)),
        1 => (0..32usize, any::<bool>()).prop_map(|(key, down)| Action::Key(key, down)),
        1 => prop_oneof![
            (0..8usize, select(vec![Pull::None, Pull::Up, Pull::Down])).prop_map(|(line, pull)| Action::Pull(line, pull)),
            (-3..4).prop_map(Action::Turn),
            (0..=1_000_000u32).prop_map(Action::Slide),
        ],
        2 => prop_oneof![0..3000u64, 0..400_000_000u64].prop_map(Action::Wait),
        3 => (0..4usize, code).prop_map(|(chip, code)| Action::Command(chip, code)),
        1 => (0..4usize, 0..64u8, vec(0..16u8, 0..20)).prop_map(|(chip, address, data)| Action::Write(chip, address, data)),
        1 => (0..4usize).prop_map(Action::Read),
    ];
    vec(action, 0..150)
}

fn play(port: &mut impl Port, actions: &[Action]) {
    let wiring = port.board().wiring().clone();
    let chips = wiring.circuit.chips.len();
    for action in actions {
        match *action {
            Action::Line(line, drive) => port.set(
                LineId(line % wiring.circuit.lines.len()),
                [Drive::Low, Drive::High, Drive::Released][usize::from(drive)],
            ),
            Action::Key(key, down) if !wiring.keys.is_empty() => {
                port.apply(Input::Key(KeyId(key % wiring.keys.len()), down))
            }
            Action::Pull(line, pull) => port.pull(LineId(line % wiring.circuit.lines.len()), pull),
            Action::Turn(detents) if !wiring.knobs.is_empty() => port.apply(Input::Turn(KnobId(0), detents)),
            Action::Slide(millionths) if !wiring.sliders.is_empty() => {
                port.apply(Input::Slide(SliderId(0), Share::from_millionths(millionths)))
            }
            Action::Key(..) | Action::Turn(_) | Action::Slide(_) => {}
            Action::Wait(ns) => port.wait(Time::from_ns(ns)).unwrap(),
            // With no chip to send to, the host waits a little, so that lines pulse.
            Action::Command(..) | Action::Write(..) | Action::Read(_) if chips == 0 => {
                port.wait(Time::from_ms(3)).unwrap()
            }
            Action::Command(chip, code) => {
                drop(transfer(port, ChipId(chip % chips), Transaction::Commands(&[code.into()])))
            }
            Action::Write(chip, address, ref data) => {
                drop(transfer(port, ChipId(chip % chips), Transaction::Write { address, data }))
            }
            Action::Read(chip) => {
                drop(transfer(port, ChipId(chip % chips), Transaction::Read { address: 0, count: 4 }))
            }
        }
    }
}

/// Ends a run at `until`, and looks at the board after each of `steps` parts of every wait.
struct Stepper {
    rig: Rig,
    steps: u64,
    until: Time,
    over: bool,
}

impl Port for Stepper {
    fn board(&self) -> &Board {
        &self.rig.board
    }

    fn apply(&mut self, input: Input) {
        if !self.over {
            self.rig.apply(input);
        }
    }

    fn wait_until(&mut self, time: Time) -> Result<(), crate::engine::session::Halt> {
        let (from, to) = (self.board().now(), time.min(self.until));
        self.over |= time > self.until;
        for step in 1..=self.steps {
            self.rig.advance_to(from + Time::from_ns((to - from).ns() * step / self.steps));
            if (to - from).ns() > 100_000 {
                self.board().to_json(&self.board().diagnostics(false));
            }
        }
        Ok(())
    }
}

fn fresh_run(name: &str, actions: &[Action], steps: u64, until: Time) -> Board {
    let mut stepper = Stepper { rig: Wires::new(name).rig, steps, until, over: false };
    play(&mut stepper, actions);
    stepper.rig.board
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_transaction_survives_encode_and_decode(model in select(vec!["HT1621", "HT1632C", "HTM1638"]), address in 0..64u8, data in vec(any::<u8>(), 1..40)) {
        let board = Board::new(wiring(model), Start::default());
        let history = SharedHistory::new(&board, Bounds::USUAL);
        let mut rig = Rig::new(board, vec![history.writer()]);
        let holtek = model != "HTM1638";
        let words: Vec<u8> = data.iter().map(|&byte| if holtek { byte % 16 } else { byte }).collect();
        let codes: Vec<u16> = if holtek { data.iter().map(|&code| u16::from(code)).collect() } else { vec![u16::from(data[0] % 0xC0)] };
        transfer(&mut rig, ChipId::FIRST, Transaction::Write { address, data: &words }).unwrap();
        let read = transfer(&mut rig, ChipId::FIRST, Transaction::Read { address, count: 3 }).unwrap();
        transfer(&mut rig, ChipId::FIRST, Transaction::Commands(&codes)).unwrap();

        let decoded = [0, 1, 2].map(|number| history.lock().frame(number).unwrap().words.to_vec());
        let opened = |first: Word, rest: &[u8], word: fn(u8) -> Word| [first].into_iter().chain(rest.iter().copied().map(word)).collect::<Vec<_>>();
        prop_assert_eq!(&decoded[0], &opened(Word::Address(address), &words, Word::Write));
        prop_assert_eq!(&decoded[1], &opened(if holtek { Word::Address(address) } else { Word::Command(0x42) }, &read, Word::Read));
        prop_assert_eq!(&decoded[2], &codes.into_iter().map(Word::Command).collect::<Vec<_>>());
        if holtek && address < 32 {
            prop_assert_eq!(read[0], words[0]);
        }
    }

    #[test]
    fn after_any_noise_one_deselect_brings_the_bus_back(name in select(PANELS[WITH_NO_CHIP..].to_vec()), noise in actions()) {
        let mut wires = Wires::new(name);
        play(&mut wires.rig, &noise);
        wires.board().to_json(&wires.board().diagnostics(true));
        deselect_all(&mut wires.rig).unwrap();
        let wiring = wires.board().wiring().clone();
        for (line, _) in wiring.circuit.lines.iter_enumerated().filter(|(_, line)| line.role == Role::ReadClock) {
            wires.rig.set(line, Drive::High);
        }
        let mut driver = Driver::new(&wiring);
        driver.init(&mut wires.rig).unwrap();
        driver.write(&mut wires.rig, ChipId::FIRST, 2, &[5, 10]).unwrap();
        prop_assert_eq!(&wires.ram(ChipId::FIRST)[1..5], [0, 5, 10, 0].map(Some));
        prop_assert!(wires.board().chips().all(|chip| chip.core.is_on()));
    }

    #[test]
    fn one_step_or_many_give_the_same_state(name in select(PANELS.to_vec()), actions in actions(), steps in 2..7u64) {
        prop_assert!(fresh_run(name, &actions, 1, Time::MAX) == fresh_run(name, &actions, steps, Time::MAX));
    }

    #[test]
    fn a_trace_has_each_lines_level_at_any_moment(name in select(PANELS.to_vec()), actions in actions(), shares in vec(0.0..1.0f64, 20)) {
        let board = Board::new(wiring(name), Start::default());
        let history = SharedHistory::new(&board, Bounds { chunk_bytes: 300, pin_bytes: 40_000, ..Bounds::USUAL });
        let mut rig = Rig::new(board, vec![history.writer()]);
        play(&mut rig, &actions);
        let history = history.lock();
        for share in shares {
            let frame = history.frame((share * history.frame_numbers().end as f64) as u64);
            let within = frame.map(|frame| frame.start + Time::from_secs(share * (frame.end - frame.start).secs()));
            for time in within.into_iter().chain([Time::from_secs(share * rig.board.now().secs())]) {
                let Some(board) = history.tape.board_at(time) else { continue };
                for (line, trace) in history.traces.iter_enumerated() {
                    prop_assert_eq!(trace.level_after(trace.edges_by(time)), board.level(line), "line {} at {}", line, time);
                }
            }
        }
    }

    #[test]
    fn going_back_gives_exactly_the_state_of_a_fresh_run(name in select(PANELS.to_vec()), actions in actions(), shares in vec(0.0..1.0f64, 3)) {
        let board = Board::new(wiring(name), Start::default());
        let history = SharedHistory::new(&board, Bounds { chunk_bytes: 300, ..Bounds::USUAL });
        let mut rig = Rig::new(board, vec![history.writer()]);
        play(&mut rig, &actions);
        let frames = history.lock().frame_numbers().end as f64;
        for share in shares {
            // Frames are a tiny part of the time, so some of the moments are picked inside one.
            let frame = history.lock().frame((share * frames) as u64);
            let times = frame.into_iter().flat_map(|frame| [frame.start + Time::from_us(9), frame.end]);
            for time in times.chain([Time::from_secs(share * rig.board.now().secs())]).filter(|&time| time <= rig.board.now()) {
                prop_assert!(history.lock().tape.board_at(time) == Some(fresh_run(name, &actions, 1, time)), "at {time}");
            }
        }
    }
}

#[test]
fn a_full_history_drops_its_oldest_part() {
    let board = Board::new(wiring("led-and-key"), Start::default());
    let history = SharedHistory::new(&board, Bounds { pin_bytes: 30_000, frame_bytes: 1_000, chunk_bytes: 1_000 });
    let mut rig = Rig::new(board, vec![history.writer()]);
    for value in 0..=255 {
        transfer(&mut rig, ChipId::FIRST, Transaction::Write { address: 0, data: &[value] }).unwrap();
    }
    let history = history.lock();
    assert!(history.start() > Time::ZERO && history.tape.board_at(Time::ZERO).is_none());
    assert!(history.frame_numbers().start > 200 && history.frame_numbers().end == 256);
    assert_eq!(history.tape.board_at(history.frame(250).unwrap().end).unwrap().chip(ChipId::FIRST).ram.get(0), 250);
}

#[test]
fn history_knows_which_writes_changed_a_bit_and_the_picture() {
    let board = Board::new(wiring("led-and-key"), Start { running: true, ..Start::default() });
    let history = SharedHistory::new(&board, Bounds { chunk_bytes: 300, ..Bounds::USUAL });
    let mut rig = Rig::new(board, vec![history.writer()]);
    // One refresh every 10 ms. The fourth changes only an output that lights nothing, and the sixth undoes itself.
    let refreshes: [&[[u8; 2]]; 7] =
        [&[[1, 0]], &[[1, 0]], &[[3, 0]], &[[3, 2]], &[[2, 2]], &[[0, 2], [2, 2]], &[[2, 2]]];
    for (refresh, ms) in refreshes.into_iter().zip((10..).step_by(10)) {
        rig.advance_to(Time::from_ms(ms));
        refresh
            .iter()
            .for_each(|data| drop(transfer(&mut rig, ChipId::FIRST, Transaction::Write { address: 0, data })));
    }
    let (history, ms) = (history.lock(), |time: Time| time.ns() / 1_000_000);
    let changes = std::iter::successors(Some(Time::ZERO), |&time| history.marks.next_change(time));
    assert_eq!(changes.map(ms).collect::<Vec<_>>(), [0, 10, 30, 50]);
    assert_eq!(history.marks.previous_change(Time::from_ms(50)).map(ms), Some(30));
    let flip =
        |bit, at| history.tape.last_flip(RamBit { chip: ChipId::FIRST, address: 0, bit }, Time::from_ms(at)).map(ms);
    assert_eq!(
        [flip(0, 45), flip(0, 99), flip(1, 55), flip(1, 99), flip(2, 99)],
        [Some(10), Some(50), Some(30), Some(60), None]
    );
}
