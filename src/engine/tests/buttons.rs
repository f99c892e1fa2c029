//! Buttons and lamps on the host's own lines.

use super::*;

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
fn the_other_polarities_rest_low_and_light_on_a_driven_low() {
    let mut wires = chipless(
        r#"Keys(id: "go", at: (9, 9), line: "GO", active: High), Lamps(id: "run", at: (30, 9), line: "RUN", active: Low)"#,
    );
    assert_eq!([wires.get("GO"), wires.key("go", true).get("GO")], ['0', '1']);
    let shown = ['z', '0', '1', '0', 'z'].map(|level| wires.set("RUN", level).shows("run").concat());
    assert_eq!(shown.concat(), ".#.#.");
}

#[test]
fn the_hosts_own_resistor_counts_only_where_the_board_has_none() {
    let mut wires =
        chipless(r#"Keys(id: "a", at: (9, 9), line: "A"), Keys(id: "b", at: (30, 9), line: "B", resistor: false)"#);
    assert_eq!([wires.pull("A", "down").get("A"), wires.pull("B", "down").get("B")], ['1', '0']);
    assert_eq!(wires.pull("B", "up").get("B"), '1');
    assert_eq!(wires.pull("B", "none").key("b", true).get("B"), '0');
    assert_eq!(wires.codes(), NONE, "a pressed key drives its line");
    wires.key("b", false).get("B");
    assert_eq!(wires.codes(), ["floating-input"]);
}

#[test]
fn each_press_flips_a_latching_switch() {
    let mut wires = chipless(r#"Keys(id: "mode", at: (9, 9), line: "MODE", latching: true)"#);
    let levels = [true, true, false, true, false].map(|has_finger| wires.key("mode", has_finger).get("MODE"));
    assert_eq!(levels, ['0', '0', '0', '1', '1']);
}

#[test]
fn of_two_keys_on_a_ladder_the_lower_counts() {
    let mut wires = chipless(r#"Keys(id: ["a", "b", "c"], at: (9, 9), line: "KEYS", analog: [0, 0.14, 0.62])"#);
    let line = wires.board().wiring().line("KEYS").unwrap();
    let mut read =
        |key: &str, down: bool| (wires.key(key, down).board().analog_level(line).fraction(), wires.get("KEYS"));
    let readings = [read("c", false), read("c", true), read("b", true), read("b", false)];
    assert_eq!(readings, [(1.0, '1'), (0.62, '1'), (0.14, '0'), (0.62, '1')]);
}

#[test]
fn a_ladder_to_the_supply_rests_at_zero_and_the_higher_counts() {
    let mut wires = chipless(r#"Keys(id: ["a", "b"], at: (9, 9), line: "KEYS", analog: [1, 0.25], active: High)"#);
    let line = wires.board().wiring().line("KEYS").unwrap();
    let mut read = |key: &str, down: bool| wires.key(key, down).board().analog_level(line).fraction();
    assert_eq!([read("b", false), read("b", true), read("a", true), read("a", false)], [0.0, 0.25, 1.0, 0.25]);
}
