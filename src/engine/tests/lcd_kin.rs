//! How the HT1622, the TM1621 and the TM1621D differ from the HT1621.

use super::diagnostics::at_limit;
use super::*;
use crate::wiring::ChipId;

fn running(panel: &str) -> Wires {
    Wires::starting(panel, Start { running: true, ..Start::default() })
}

#[test]
fn each_seg_of_the_ht1622_has_two_addresses() {
    let mut wires = running("HT1622");
    assert_eq!(wires.frame("101 000010 1000 0001").frame("101 111111 0100").dots(), [(1, 0), (31, 5), (1, 7)]);
    assert_eq!(wires.select().send("110 000011").receive_on("RD", "DATA", 4), "0001");
}

#[test]
fn the_dm8ba10_has_its_first_digit_at_the_highest_addresses() {
    // From D0: A1 H F G1, N M E D2, A2 J B K, G2 L C D1. So these are a T at the left, and an L at the right.
    let mut wires = running("dm8ba10");
    wires.frame("101 100100 1000 0100 1100 0000").frame("101 000000 0010 0011 0000 0001");
    assert_eq!(wires.frame("101 101001 0100").frame("101 101101 0001").shows("digits"), ["T.        .L"]);
}

#[test]
fn the_ht1622_sounds_a_pitch_at_once_and_passes_over_bias() {
    let mut wires = running("HT1622");
    let tones = [0x60, 0x40, 0x08].map(|code| wires.commands(&[code]).board().chip(ChipId::FIRST).core.tone_hz());
    assert_eq!((tones, wires.commands(&[0x29]).codes()), ([2000, 4000, 0].map(Some), vec![]));
    assert_eq!(wires.commands(&[0x09]).codes(), ["unknown-command"]);
}

#[test]
fn the_ht1622s_watchdog_holds_irq_low_until_it_is_cleared() {
    let mut wires = running("HT1622");
    wires.commands(&[0xA2, 0x0F, 0x07, 0x88]);
    let levels = [wires.wait_ms(990).get("IRQ"), wires.wait_ms(2000).get("IRQ"), wires.commands(&[0x0F]).get("IRQ")];
    assert_eq!(levels, ['1', '0', '1']);
}

#[test]
fn each_has_its_own_timing() {
    at_limit("HT1622", "hold-time", 500, |wires, ns| {
        _ = wires.select().set("WR", '0').wait(7000).set("WR", '1').wait(ns).set("DATA", '0')
    });
    at_limit("TM1621", "select-timing", 4000, |wires, ns| {
        wires.select().send("100 0000 0001 0").set("CS", '1').wait(ns).select().send("1");
    });
    let three_volts = panel_text("(model: \"TM1621\", supply: 3.0)", "");
    for (panel, period) in [("TM1621", 2000), ("TM1621D", 2000), (&three_volts, 3333)] {
        at_limit(panel, "clock-too-fast", period, |wires, ns| {
            wires.select().set("WR", '0').set("WR", '1').wait(100).set("WR", '0').wait(ns - 100).set("WR", '1');
        });
    }
    at_limit("TM1621", "read-too-soon", 1000, |wires, ns| {
        wires.select().send("110 000000").set("DATA", 'z').set("RD", '0').wait(ns).get("DATA");
    });
}

#[test]
fn the_tm1621d_has_seg9_to_seg22_and_no_timer() {
    let mut wires = running("TM1621D");
    assert_eq!(wires.frame("101 001000 1111 1000").frame("101 010110 0001").dots(), [(0, 0), (13, 3)]);
    assert_eq!(wires.commands(&[0x04, 0x05, 0x08]).codes(), NONE);
    assert_eq!(wires.frame("101 010111 1000").commands(&[0x07]).codes(), ["address-out-of-range", "unknown-command"]);
    assert_eq!(wires.board().chip(ChipId::FIRST).core.tone_hz(), None);
}
