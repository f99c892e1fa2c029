//! The TM1637 and the TM1640, at their pins.

use super::diagnostics::at_limit;
use super::*;
use crate::wiring::ChipId;

impl Wires {
    /// Sets the clock or the data line, and waits.
    fn step(&mut self, moves: &str) -> &mut Wires {
        for pair in moves.split(' ').map(str::as_bytes) {
            let (pin, half) = (self.pins[if pair[0] == b'c' { 1 } else { 2 }], self.half_ns);
            self.set(pin, pair[1].into()).wait(half);
        }
        self
    }

    fn start(&mut self) -> &mut Wires {
        self.step("d0")
    }

    fn stop(&mut self) -> &mut Wires {
        self.step("c0 d0 c1 d1")
    }

    fn byte(&mut self, byte: u8) -> &mut Wires {
        self.send(&format!("{:08b}", byte.reverse_bits()))
    }

    /// A frame in which `ninth` follows each byte.
    fn framed(&mut self, bytes: &[u8], ninth: &str) -> &mut Wires {
        self.start();
        for &byte in bytes {
            self.byte(byte);
            if !ninth.is_empty() {
                self.step(ninth);
            }
        }
        self.stop()
    }

    fn acked(&mut self, bytes: &[u8]) -> &mut Wires {
        self.framed(bytes, "c0 dz c1")
    }

    fn key_code(&mut self) -> u8 {
        let bits = self.start().byte(0x42).step("c0 dz c1").receive_on("CLK", "DIO", 9);
        assert_eq!(&bits[8..], "0", "the chip acknowledges its own byte");
        self.stop();
        u8::from_str_radix(&bits[..8], 2).unwrap().reverse_bits()
    }
}

#[test]
fn the_boards_are_wired_as_their_drivers_expect() {
    let mut clock = Wires::new("tm1637-clock");
    clock.acked(&[0x40]).acked(&[0xC0, 0x86, 0xDB, 0x4F, 0x66]).acked(&[0x8F]);
    assert_eq!([clock.shows("digits"), clock.shows("colon")].concat(), ["1234", "#"]);
    assert_eq!(clock.codes(), NONE);

    let mut six = Wires::new("tm1637-6");
    six.acked(&[0xC0, 0x06, 0x5B, 0x4F, 0x66, 0xED, 0x7D]).acked(&[0x8F]);
    assert_eq!(six.shows("digits"), ["32165.4"]);

    let mut shield = Wires::new("wemos-8x8");
    shield.framed(&[0xC0, 0x02], "").framed(&[0xC7, 0x80], "").framed(&[0x88], "");
    assert_eq!((shield.dots(), shield.final_codes()), (vec![(7, 0), (1, 7)], vec![]));
}

#[test]
fn the_ack_lasts_from_the_eighth_fall_to_the_ninth_and_wins_a_fight() {
    for level in ["dz", "d1"] {
        let mut wires = Wires::new("TM1637");
        wires.start().byte(0x8F).step(level);
        let levels =
            [wires.get("DIO"), wires.step("c0").get("DIO"), wires.step("c1").get("DIO"), wires.step("c0").get("DIO")];
        assert_eq!((levels, wires.codes()), (['1', '0', '0', '1'], vec![]), "{level}");
    }
}

#[test]
fn the_ways_in_which_drivers_clock_the_ack_all_work() {
    // Never released; driven high, then released and pulled low; and released only under the high clock.
    for ninth in ["c0 c1 c0", "c0 d1 c1 dz d0", "c0 d0 c1 dz d0 c0"] {
        let mut wires = Wires::new("TM1637");
        wires.framed(&[0x44], ninth).framed(&[0xC2, 0xA5], ninth).framed(&[0x88], ninth);
        assert_eq!((wires.written(), wires.codes()), (vec![(2, 0xA5)], vec![]), "{ninth}");
    }
}

#[test]
fn an_ack_that_is_never_clocked_is_named() {
    let codes = |play: fn(&mut Wires) -> &mut Wires| play(&mut Wires::new("TM1637")).codes();
    // The STOP's clock is taken for the ACK, so the next frame runs on.
    assert_eq!(codes(|wires| wires.framed(&[0x40], "").framed(&[0x8F], "")), ["ack-not-clocked"]);
    assert_eq!(codes(|wires| wires.framed(&[0xC0, 0, 0, 0, 0], "")), ["ack-not-clocked"]);
    assert_eq!(codes(|wires| wires.start().byte(0x40).step("d1")), ["ack-not-clocked"]);
    assert_eq!(codes(|wires| wires.acked(&[0x40, 0xC0])), ["stray-data"]);
}

#[test]
fn clocks_outside_a_frame_are_ignored_and_a_start_restarts() {
    let mut wires = Wires::new("TM1640");
    wires.step("c0 d0").byte(0x8F).stop();
    assert!(!wires.board().chip(ChipId::FIRST).core.is_on());
    // A byte that ends in a 1 gets no STOP from a driver that only raises the data line.
    wires.start().byte(0x8F).step("d1").start().byte(0xCF).byte(0x01).step("d1").step("d0 c0 c1 d1");
    assert_eq!(
        (wires.board().chip(ChipId::FIRST).core.is_on(), wires.written(), wires.codes()),
        (true, vec![(15, 1)], vec![])
    );
}

#[test]
fn every_key_has_the_sheets_code() {
    let mut wires = Wires::new("TM1637");
    assert_eq!(wires.key_code(), 0xFF);
    let codes = [[0xF7, 0xF6, 0xF5, 0xF4, 0xF3, 0xF2, 0xF1, 0xF0], [0xEF, 0xEE, 0xED, 0xEC, 0xEB, 0xEA, 0xE9, 0xE8]];
    for (codes, input) in codes.into_iter().zip(1..) {
        for (code, scan) in codes.into_iter().zip(1..) {
            let key = format!("K{input}/KS{scan}");
            assert_eq!(wires.key(&key, true).wait_ms(4).key_code(), code, "{key}");
            wires.key(&key, false);
        }
    }
    assert_eq!(wires.key("K2/KS1", true).key("K1/KS8", true).wait_ms(4).key_code(), 0xF0);
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn a_stop_may_take_the_place_of_the_key_bytes_ninth_clock() {
    let mut wires = Wires::new("TM1637");
    wires.start().byte(0x42).step("c0 dz c1").receive_on("CLK", "DIO", 8);
    wires.stop().acked(&[0x8F]);
    assert_eq!((wires.board().chip(ChipId::FIRST).core.is_on(), wires.codes()), (true, vec![]));
    wires.start().byte(0x42).step("c0 dz c1").receive_on("CLK", "DIO", 18);
    assert_eq!(wires.codes(), ["key-overread"]);
}

#[test]
fn a_burst_wraps_and_an_address_past_the_end_is_dropped() {
    let mut wires = Wires::new("TM1637");
    assert_eq!(wires.acked(&[0xC5, 1, 2]).written(), [(0, 2), (5, 1)]);
    assert_eq!(wires.acked(&[0xC6, 3]).written(), [(0, 2), (5, 1)]);
    assert_eq!(wires.codes(), ["address-wrapped", "address-out-of-range"]);
}

#[test]
fn they_start_blank_and_pass_over_a_mode_but_the_tm1640_has_no_read() {
    let mut wires = Wires::new("TM1640");
    wires.framed(&[0x00], "").framed(&[0x8F], "").wait_ms(200);
    assert_eq!((wires.dots(), wires.final_codes()), (vec![], vec![]));
    assert_eq!(wires.framed(&[0x42], "").codes(), ["unknown-command"]);
}

#[test]
fn the_clock_has_the_sheets_limits() {
    for (model, period) in [("TM1637", 2000), ("TM1640", 1000)] {
        at_limit(model, "clock-too-fast", period, |wires, ns| {
            let clock = wires.pins[1];
            wires.start().step("c0").set(clock, '1').wait(500).set(clock, '0').wait(ns - 500).set(clock, '1');
        });
    }
    at_limit("TM1637", "clock-too-fast", 4000, |wires, ns| {
        wires
            .start()
            .byte(0x42)
            .step("c0 dz c1 c0")
            .set("CLK", '1')
            .wait(1000)
            .set("CLK", '0')
            .wait(ns - 1000)
            .set("CLK", '1');
    });
}

#[test]
fn a_tm1640_names_the_acks_of_a_host_for_the_tm1637() {
    assert_eq!(Wires::new("TM1640").acked(&[0xC0, 0x06, 0x5B]).codes(), ["wrong-chip"]);
}

#[test]
fn a_burst_in_fixed_address_mode_gets_a_note() {
    let mut wires = Wires::new("TM1637");
    wires.acked(&[0x44]).acked(&[0xC0, 1]).acked(&[0xC1, 2]);
    assert_eq!(wires.codes(), NONE);
    assert_eq!(
        (wires.acked(&[0xC0, 3, 4]).written(), wires.codes()),
        (vec![(0, 4), (1, 2)], vec!["fixed-address".into()])
    );
}

#[test]
fn two_chips_on_the_same_two_lines_get_a_warning() {
    let warnings = |pins: &str| {
        let chips = format!(r#"[(model: "TM1637"), (model: "TM1637"{pins})]"#);
        crate::testing::panel(&format!("(version: 1, size: (9, 9), chips: {chips}, elements: [])")).warnings.len()
    };
    assert_eq!([warnings(""), warnings(r#", pins: {"DIO": "DIO2"}"#)], [1, 0]);
}
