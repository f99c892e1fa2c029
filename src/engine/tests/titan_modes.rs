//! The TM1628 and its kin: display modes, and five key bytes.

use super::diagnostics::at_limit;
use super::*;
use crate::wiring::ChipId;

fn all_lit(model: &str, addresses: usize, mode: u8) -> Vec<String> {
    let mut wires = Wires::new(model);
    wires.bytes(&[mode]).bytes(&[&[0xC0], &[0xFF; 14][..addresses]].concat()).bytes(&[0x8F]);
    assert_eq!(wires.codes(), NONE);
    wires.shows("matrix").iter().map(|row| row.trim_end_matches('.').to_owned()).filter(|row| !row.is_empty()).collect()
}

#[test]
fn each_mode_trades_a_segment_for_a_grid() {
    for (mode, grids, segments) in [(0, 4, 13), (1, 5, 12), (2, 6, 11), (3, 7, 10)] {
        assert_eq!(all_lit("TM1628", 14, mode), vec!["#".repeat(segments); grids]);
    }
    for (mode, grids, segments) in [(0, 4, 10), (1, 5, 9), (2, 6, 8)] {
        assert_eq!(all_lit("TM1620", 12, mode), vec!["#".repeat(segments); grids]);
    }
}

#[test]
fn the_odd_byte_has_no_seg11() {
    let mut wires = Wires::new("TM1668");
    wires.bytes(&[0x00]).bytes(&[0xC0, 0, 0b0010_0110, 0, 0b0000_1000, 0, 0, 0, 0]).bytes(&[0x8F]);
    // The columns are SEG1 to SEG10, then SEG12 to SEG14.
    assert_eq!(wires.dots(), [(9, 0), (12, 0), (10, 1)]);
}

#[test]
fn a_change_of_mode_switches_the_display_off_and_keeps_ram() {
    let mut wires = Wires::starting("TM1628", Start { running: true, ..Start::default() });
    assert_eq!(wires.bytes(&[0xC0, 1]).bytes(&[0x03]).dots(), [(0, 0)]);
    assert_eq!((wires.bytes(&[0x02]).wait_ms(100).dots(), wires.codes()), (vec![], vec!["display-dark".to_owned()]));
    assert_eq!(wires.bytes(&[0x88]).dots(), [(0, 0)]);
    assert!(!Wires::new("TM1620").bytes(&[0x88]).bytes(&[0x02]).board().chip(ChipId::FIRST).core.is_on());
}

#[test]
fn a_mode_is_wrong_only_if_it_leaves_a_wired_output_dark() {
    let found = |panel: &str, mode: u8| {
        let mut wires = Wires::starting(panel, Start { running: true, ..Start::default() });
        wires.bytes(&[mode]).bytes(&[0x8F]).wait_ms(100).board().diagnostics(true)
    };
    assert_eq!([found("set-top-box", 1), found("set-top-box", 3)].concat(), []);
    assert!(
        found("set-top-box", 0)[0].message.contains("leaves GRID5 dark; this panel needs 5 grids. Send command 0x01")
    );
    let wide = panel_text("(model: \"TM1628\", commons: 4)", "Lamps(id: \"a\", at: (1, 1), wire: \"GRID1/SEG14\")");
    assert!(found(&wide, 1)[0].message.contains("leaves SEG14 dark"));
}

#[test]
fn five_bytes_hold_two_scan_lines_each() {
    for (key, bytes) in [
        ("K1/KS1", [0x01, 0, 0, 0, 0]),
        ("K2/KS1", [0x02, 0, 0, 0, 0]),
        ("K1/KS4", [0, 0x08, 0, 0, 0]),
        ("K1/KS9", [0, 0, 0, 0, 0x01]),
        ("K2/KS10", [0, 0, 0, 0, 0x10]),
    ] {
        let mut wires = Wires::new("TM1628");
        assert_eq!((wires.key(key, true).wait_ms(8).key_bytes(5), wires.codes()), (bytes.to_vec(), vec![]), "{key}");
        wires.key_bytes(6);
        assert_eq!(wires.codes(), ["key-overread"]);
    }
    at_limit("TM1628", "read-too-soon", 2000, |wires, ns| {
        wires
            .select()
            .send("0100 001")
            .set("CLK", '0')
            .set("DIO", '0')
            .wait(1000)
            .set("CLK", '1')
            .wait(ns)
            .set("CLK", '0');
    });
    assert_eq!(Wires::new("TM1620").bytes(&[0x42]).codes(), ["unknown-command"]);
}

#[test]
fn what_working_drivers_do_beyond_the_sheet_earns_only_a_note() {
    let mut wires = Wires::new("TM1628");
    wires.bytes(&[0xCD, 0, 0, 0]).bytes(&[0xC3]).bytes(&[0x44, 0x12]);
    assert_eq!(wires.written(), [(3, 0x12), (13, 0)]);
    let found: Vec<String> = wires.board().diagnostics(false).iter().map(ToString::to_string).collect();
    assert!(
        found[0].starts_with("note[address-out-of-range]") && found[1].starts_with("note[stray-data]"),
        "{found:?}"
    );
    assert!(
        wires.bytes(&[0xCE, 1]).board().diagnostics(false)[2].to_string().starts_with("warning[address-out-of-range]")
    );
}
