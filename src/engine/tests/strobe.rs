use super::*;
use crate::engine::Input;
use crate::engine::session::Port;
use crate::protocol::Drive;
use crate::wiring::ChipId;

#[test]
fn bytes_go_least_significant_bit_first() {
    let mut wires = blank("led-and-key");
    // 0x40, then 0xC2 0x3F 0x01, then 0x8F.
    wires.frame("0000 0010").frame("0100 0011  1111 1100  1000 0000").frame("1111 0001");
    assert_eq!(wires.written(), [(2, 0x3F), (3, 0x01)]);
    assert_eq!(
        (wires.shows("digits"), wires.shows("leds")),
        (vec![" 0      ".to_owned()], vec![".#......".to_owned()])
    );
}

#[test]
fn fixed_address_mode_overwrites_and_lasts() {
    let mut wires = Wires::new("HTM1638");
    assert_eq!(wires.bytes(&[0x44]).bytes(&[0xC4, 1, 2, 3]).bytes(&[0xC8, 4, 5]).written(), [(4, 3), (8, 5)]);
    assert_eq!(wires.bytes(&[0x40]).bytes(&[0xC8, 6, 7]).written(), [(4, 3), (8, 6), (9, 7)]);
}

#[test]
fn an_address_command_works_first_of_all_and_after_a_key_read() {
    let mut wires = Wires::new("HTM1638");
    wires.bytes(&[0xC0, 1, 2]).key_bytes(4);
    assert_eq!(wires.bytes(&[0xC2, 3]).written(), [(0, 1), (1, 2), (2, 3)]);
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn data_is_dropped_past_the_end_and_after_other_commands() {
    assert_eq!(
        Wires::new("HTM1638")
            .bytes(&[0xCF, 1, 2])
            .bytes(&[0xD0, 3])
            .bytes(&[0x40, 0xC0, 4])
            .bytes(&[0x8F, 5])
            .written(),
        [(15, 1)]
    );
}

#[test]
fn every_variant_has_the_sheets_outputs_and_key_lines() {
    // The names, the SEG pins, and the key bytes with every key down.
    let variants: [(&[&str], u16, [u8; 4]); 8] = [
        (&["HTM1629A", "tm1629a"], 0xFFFF, [0; 4]),
        (&["HTM1629B", "TM1629B"], 0x3FFF, [0xCC; 4]),
        (&["HTM1629C", "TM1629C"], 0x7FFF, [0x88; 4]),
        (&["HTM1629D", "TM1629D"], 0x0FFF, [0xFF; 4]),
        (&["HTM1629E"], 0xFFFF, [0xFF; 4]),
        (&["HTM1629F", "TM1629"], 0xFFFF, [0xFF; 4]),
        (&["HTM1638", "TM1638"], 0x03FF, [0x77; 4]),
        (&["HTM1639", "TM1639"], 0x0F0F, [0xCC, 0xCC, 0, 0]),
    ];
    for (name, segs, key_bytes) in
        variants.iter().flat_map(|(names, segs, keys)| names.iter().map(move |name| (name, segs, keys)))
    {
        let mut wires = full(name);
        let expected: Vec<u16> = (0..32).map(|seg| if u32::from(*segs) >> seg & 1 == 1 { 0xFF } else { 0 }).collect();
        assert_eq!(wires.bytes(&[0x88]).board().chip(ChipId::FIRST).outputs()[..], expected, "{name}");
        assert_eq!(wires.dots().len() as u32, 8 * segs.count_ones(), "{name}");
        for key in &wires.board().wiring().clone().keys {
            wires.key(&key.id, true);
        }
        assert_eq!(wires.wait_ms(4).key_bytes(4), key_bytes, "{name}");
    }
}

#[test]
fn each_key_has_the_sheets_byte_and_bit() {
    for (key, bytes) in
        [("K3/KS1", [1, 0, 0, 0]), ("K0/KS1", [8, 0, 0, 0]), ("K1/KS4", [0, 0x40, 0, 0]), ("K2/KS8", [0, 0, 0, 0x20])]
    {
        for model in ["HTM1629D", "HTM1629F"] {
            assert_eq!(Wires::new(model).key(key, true).wait_ms(4).key_bytes(4), bytes, "{model} {key}");
        }
    }
}

#[test]
fn the_boards_keys_are_where_their_drivers_look() {
    for (panel, key, bytes) in [
        ("led-and-key", "S3", [0, 0, 0x01, 0]),
        ("led-and-key", "S6", [0, 0x10, 0, 0]),
        ("qyf-tm1638", "S2", [0x40, 0, 0, 0]),
        ("qyf-tm1638", "S15", [0, 0, 0, 0x02]),
    ] {
        assert_eq!(Wires::new(panel).key(key, true).wait_ms(4).key_bytes(4), bytes, "{panel} {key}");
    }
}

#[test]
fn keys_are_latched_once_in_each_4_ms_scan() {
    let mut wires = Wires::new("led-and-key");
    assert_eq!(wires.wait_ms(1).key("S1", true).wait_ms(2).key_bytes(1), [0]);
    assert_eq!(wires.wait_ms(1).key("S1", false).key_bytes(1), [1]);
    assert_eq!(wires.key("S1", true).wait_ms(1).key("S1", false).wait_ms(4).key_bytes(1), [0], "between two scans");
}

#[test]
fn a_clock_that_idles_low_reads_the_same_keys() {
    let mut wires = Wires::new("led-and-key");
    wires.key("S1", true).key("S5", true).wait_ms(4).set("CLK", '0').select();
    for bit in "01000010".chars() {
        wires.set("DIO", bit).wait(1000).set("CLK", '1').wait(1000).set("CLK", '0');
    }
    wires.set("DIO", 'z');
    let mut shift_in = || {
        let bit = wires.wait(1000).set("CLK", '1').wait(1000).get("DIO");
        wires.set("CLK", '0');
        bit
    };
    assert_eq!((0..8).map(|_| shift_in()).collect::<String>(), "10001000");
    assert_eq!(wires.deselect().codes(), NONE);
}

#[test]
fn a_host_that_samples_at_once_reads_every_key_bit_late() {
    let mut wires = Wires::new("led-and-key");
    wires.key("S1", true).wait_ms(4).select().send("0100 0010").set("DIO", 'z');
    let mut too_fast = || {
        let bit = wires.set("CLK", '0').get("DIO");
        wires.wait(1000).set("CLK", '1').wait(1000);
        bit
    };
    assert_eq!((0..4).map(|_| too_fast()).collect::<String>(), "1100");
}

#[test]
fn a_chord_without_diodes_shorts_its_seg_lines() {
    let mut wires = blank("HTM1638");
    wires.bytes(&[0xC2, 0x01]).bytes(&[0x8F]).key("K1/KS1", true).key("K2/KS3", true);
    assert_eq!(wires.dots(), [(0, 1)]);
    assert_eq!(wires.key("K1/KS3", true).dots(), [(0, 1), (2, 1)]);
    assert_eq!(wires.key("K2/KS8", true).dots(), [(0, 1), (2, 1), (7, 1)], "through two K lines");
    assert_eq!(wires.key("K1/KS1", false).dots(), [(0, 1)]);
    assert_eq!(
        blank("led-and-key").bytes(&[0xC0, 0x40]).bytes(&[0x8F]).key("S4", true).key("S1", true).shows("digits"),
        ["-       "]
    );
}

#[test]
fn contacts_bounce_by_their_seed_and_then_rest() {
    let polled = |seed: u32| {
        let keys = format!("Keys(id: \"a\", at: (5, 5), wire: \"K3/KS1\", bounce: \"80ms\", seed: {seed})");
        let mut wires = Wires::new(&panel_text("(model: \"HTM1638\")", &keys));
        wires.key("a", true);
        (0..30).map(|_| wires.wait_ms(4).key_bytes(1)[0].to_string()).collect::<String>()
    };
    assert!(polled(1)[..18].contains("10") && polled(1).ends_with("1111111111"), "{}", polled(1));
    assert_eq!(polled(1), polled(1));
    assert_ne!(polled(1), polled(2));
}

/// By the TM1638's sheet, K3 with KS3 is bit 0 of the second key byte, and with KS2 bit 4 of the first.
#[test]
fn a_forecast_has_the_key_bytes_that_the_clock_will_bring() {
    let mut wires = Wires::new("HTM1638");
    let wiring = wires.board().wiring().clone();
    let [clock, data] = ["CLK", "DIO"].map(|name| wiring.line(name).unwrap());
    for key in ["K3/KS2", "K3/KS3"] {
        wires.rig.apply(Input::Key(wiring.key(key).unwrap(), true));
    }
    wires.bytes(&[0x8F]).wait_ms(50).select();
    assert_eq!(wires.board().forecast(data, clock), None);
    wires.send("0100 0010").rig.set(data, Drive::Released);
    let levels = wires.board().forecast(data, clock).unwrap().levels;
    let after_falls: String = levels[1..65].iter().step_by(2).map(|&high| if high { '1' } else { '0' }).collect();
    assert_eq!(after_falls, "00001000100000000000000000000000");
}
