//! Buttons and lamps on the host's own lines.

use super::*;
use crate::wiring::KeyId;

fn board(bounce: &str) -> Wires {
    let elements = format!(
        "Keys(id: \"up\", at: (9, 9), line: \"UP\", bounce: \"{bounce}\"), Lamps(id: \"run\", at: (30, 9), line: \"RUN\")"
    );
    blank(&panel_text("(model: \"HT1621\")", &elements))
}

#[test]
fn a_button_holds_its_line_low_at_once_whatever_the_host_drives() {
    let mut wires = board("0s");
    assert_eq!([wires.get("UP"), wires.key("up", true).get("UP"), wires.set("UP", '1').get("UP")], ['1', '0', '0']);
    assert_eq!(wires.key("up", false).get("UP"), '1');
}

#[test]
fn a_lamp_is_lit_only_while_its_line_is_driven_high() {
    let mut wires = board("0s");
    let shown = ['z', '1', '0', '1', 'z'].map(|level| wires.set("RUN", level).shows("run").concat());
    assert_eq!(shown.concat(), ".#.#.");
}

#[test]
fn a_button_chatters_for_its_bounce_and_each_change_is_foretold() {
    let mut wires = board("5ms");
    let line = wires.key("up", true).board().wiring().line("UP").unwrap();
    let board = wires.board();
    let foretold: Vec<_> =
        std::iter::successors(board.next_line_change(board.now()), |&time| board.next_line_change(time)).collect();
    let level = |us: u64| board.level_at(line, crate::time::Time::from_us(us));
    let changes: Vec<u64> = (1..9000).filter(|&us| level(us) != level(us - 1)).collect();
    assert!(changes.len() > 2 && changes.iter().all(|&us| us <= 5000) && !level(5000), "{changes:?}");
    assert!(changes.iter().all(|us| foretold.iter().any(|time| time.ns() == us * 1000)));
}

#[test]
fn a_press_is_seen_once_the_host_reads_the_line_at_rest() {
    let mut wires = board("5ms");
    wires.key("up", true).wait_ms(1).get("UP");
    assert!(!wires.wait_ms(9).board().key_seen(KeyId(0)));
    wires.get("UP");
    assert!(wires.board().key_seen(KeyId(0)));
}
