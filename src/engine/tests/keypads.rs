//! Key matrices: on the host's own lines, and the ghosts in a chip's.

use super::*;

/// `k0` and `k1` are on R0, and `k0` and `k2` on C0.
fn keypad(fields: &str) -> Wires {
    chipless(&format!(r#"Keys(id: "k{{n}}", at: (9, 9), count: 4, columns: 2, line: "R{{y}}/C{{x}}", {fields})"#))
}

/// The level of each key's row while its column is driven.
fn scan(wires: &mut Wires, level: char) -> String {
    let mut read = |key: usize| {
        let column = format!("C{}", key % 2);
        let row = wires.set(&column, level).wait(10_000).get(&format!("R{}", key / 2));
        wires.set(&column, 'z');
        row
    };
    (0..4).map(&mut read).collect()
}

#[test]
fn three_corners_close_the_fourth_unless_there_are_diodes() {
    for (fields, of_three, codes) in [("", "0000", vec!["ghost-key"]), ("diodes: true", "0001", vec![])] {
        let mut wires = keypad(fields);
        assert_eq!(scan(wires.key("k1", true), '0'), "1011");
        assert_eq!(scan(wires.key("k2", true), '0'), "1001");
        assert_eq!(wires.codes(), NONE);
        assert_eq!(scan(wires.key("k0", true), '0'), of_three);
        assert_eq!(wires.codes(), codes);
    }
}

#[test]
fn a_diode_lets_no_row_pull_its_column() {
    for (fields, column) in [("", '0'), ("diodes: true", '1')] {
        assert_eq!(keypad(fields).key("k0", true).set("R0", '0').get("C0"), column);
    }
    assert_eq!(scan(keypad("diodes: true, active: High").key("k3", true), '1'), "0001");
}

#[test]
fn a_bare_keypad_can_be_scanned_with_either_pull() {
    for (pull, level, seen) in [("up", '0', "1101"), ("down", '1', "0010")] {
        let mut wires = keypad("resistor: false");
        assert_eq!(scan(wires.pull("R0", pull).pull("R1", pull).key("k2", true), level), seen);
        assert_eq!(wires.codes(), NONE);
    }
}

#[test]
fn two_keys_of_a_row_short_columns_that_are_driven_apart_for_some_time() {
    for (fields, codes) in [("", vec!["key-short"]), ("diodes: true", vec![])] {
        let mut wires = keypad(fields);
        wires.set("C0", '1').set("C1", '1').key("k0", true).key("k1", true).wait_ms(1);
        wires.set("C0", '0').set("C1", '0').wait_ms(1);
        assert_eq!(wires.codes(), NONE, "pins that change together short nothing");
        assert_eq!(wires.set("C1", '1').wait(100).codes(), codes);
    }
    assert_eq!(keypad("diodes: true").set("R0", '1').set("C0", '0').key("k0", true).wait(100).codes(), ["key-short"]);
}

/// In the TM1638's first key byte, K1 and K2 are bits 2 and 1 for KS1, and bits 6 and 5 for KS2.
#[test]
fn a_chips_scan_finds_the_ghost_too() {
    for (diodes, byte) in [(false, 0b0110_0110), (true, 0b0100_0110)] {
        let keys = format!(
            r#"Keys(id: "k{{n}}", at: (9, 9), count: 4, columns: 2, wire: "K{{y+1}}/KS{{x+1}}", diodes: {diodes})"#
        );
        let mut wires = blank(&panel_text("(model: \"TM1638\")", &keys));
        wires.key("k0", true).key("k1", true).key("k2", true).wait_ms(10);
        assert_eq!(wires.key_bytes(4), [byte, 0, 0, 0]);
        assert_eq!(wires.codes().contains(&"ghost-key".to_owned()), !diodes);
    }
}
