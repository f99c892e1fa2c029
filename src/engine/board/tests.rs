//! Nets, on circuits that are put together by hand, and chips that hear each other.

use super::*;
use crate::engine::parts::{Button, Lamp};
use crate::engine::port::Port;
use crate::protocol::Word;
use crate::testing::{Wires, panel_text, wiring};
use crate::wiring::{ChipId, KeyId, LineId};

const A: LineId = LineId(0);
const B: LineId = LineId(1);
const C: LineId = LineId(2);

/// Key 0 joins the lines A and B, and key 1 joins B and C, which has a lamp.
fn two_switches_and_a_lamp(bounce: &str) -> Board {
    let keys = format!(r#"Keys(id: ["a", "b", "c"], at: (9, 9), line: ["A", "B", "C"], bounce: "{bounce}")"#);
    let wiring = wiring(&panel_text("", &keys));
    let mut builder = Builder::new(&wiring);
    Button::fit(KeyId(0), [A, B].map(NetId::of_line), &mut builder);
    Button::fit(KeyId(1), [B, C].map(NetId::of_line), &mut builder);
    Lamp::fit(C, &mut builder);
    Board::assemble(wiring, Start::default(), builder)
}

fn is_lamp_lit(board: &Board) -> bool {
    Sight::steady(board).lit.lines == C.bit()
}

#[test]
fn closed_switches_carry_a_level_from_line_to_line() {
    let mut board = two_switches_and_a_lamp("0s");
    board.set(A, Drive::Low);
    assert_eq!([A, B].map(|line| board.level(line)), [false, true]);
    Port::apply(&mut board, Input::Key(KeyId(0), true));
    assert!(!board.level(B));

    board.set(A, Drive::High);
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
