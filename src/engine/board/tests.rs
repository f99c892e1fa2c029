//! Nets that switches join, and chips that hear each other.

use super::*;
use crate::engine::port::Port;
use crate::protocol::Word;
use crate::testing::{Wires, panel_text, wiring};
use crate::wiring::{ChipId, KeyId, LineId};

const A: LineId = LineId(0);
const B: LineId = LineId(1);
const C: LineId = LineId(2);

/// Key 0 joins the lines A and B, and key 1 joins B and C, which has a lamp.
fn two_switches_and_a_lamp(bounce: &str) -> Board {
    let keys = format!(r#"Keys(id: ["a", "b"], at: (9, 9), line: ["A/B", "B/C"], bounce: "{bounce}", active: High)"#);
    let lamp = r#"Lamps(id: "lamp", at: (40, 9), line: "C")"#;
    Board::new(wiring(&panel_text("", &format!("{keys}, {lamp}"))), Start::default())
}

fn is_lamp_lit(board: &Board) -> bool {
    Sight::steady(board).lit.leds.raw == [true]
}

#[test]
fn closed_switches_carry_a_level_from_line_to_line() {
    let mut board = two_switches_and_a_lamp("0s");
    board.set(A, Drive::High);
    assert_eq!([A, B].map(|line| board.level(line)), [true, false]);
    Port::apply(&mut board, Input::Key(KeyId(0), true));
    assert!(board.level(B));

    assert!(!is_lamp_lit(&board));
    Port::apply(&mut board, Input::Key(KeyId(1), true));
    assert!(is_lamp_lit(&board));
    board.set(A, Drive::Low);
    assert!(!is_lamp_lit(&board));
    board.set(A, Drive::High);
    Port::apply(&mut board, Input::Key(KeyId(0), false));
    assert!(!is_lamp_lit(&board));
}

#[test]
fn a_part_hears_anothers_own_changes_however_time_is_stepped() {
    let mut stepped = two_switches_and_a_lamp("5ms");
    stepped.set(B, Drive::High);
    Port::apply(&mut stepped, Input::Key(KeyId(1), true));
    let mut leapt = stepped.clone();
    let mut flickers = 0;
    for us in (10..=6000).step_by(10) {
        let was_lit = is_lamp_lit(&stepped);
        stepped.advance_to(Time::from_us(us));
        assert_eq!(is_lamp_lit(&stepped), stepped.level(C), "at {us} µs");
        flickers += usize::from(is_lamp_lit(&stepped) != was_lit);
    }
    leapt.advance_to(Time::from_us(6000));
    assert!(flickers > 2 && is_lamp_lit(&stepped));
    assert!(leapt == stepped && leapt.next_wake().is_none());
}

#[test]
fn a_chip_takes_the_bits_that_another_puts_on_its_line() {
    let chips = r#"(model: "MAX7219", pins: {"DOUT": "MID"}), (model: "MAX7219", pins: {"DIN": "MID"})"#;
    let mut wires = Wires::starting(&panel_text(chips, ""), Start::default());
    // Digit 0 gets 0x5A. After 16 more clocks, that word has passed through the first chip into the second.
    wires.select().send("0000 0001 0101 1010  0000 0000 0000 0000");
    let mut board = wires.board().clone();
    let mut words = Vec::new();
    let load = board.wiring().line("LOAD").unwrap();
    board.apply(Input::Line(load, Drive::High), &mut |event| words.push(event));
    assert!(words.contains(&Event::Word(ChipId::FIRST, Word::NoOp)), "{words:?}");
    assert_eq!(board.chip(ChipId(1)).ram.known(1), Some(0x5A));
}
