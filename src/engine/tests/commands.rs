//! All 256 codes on each family, against the command tables as the datasheets print them.

use super::*;
use crate::chips::{Chip, Clock, Core, ht1621::IrqSource};

/// A code's pattern, its name in the log, and what must hold after it.
type Row = (&'static str, &'static str, fn(&Chip, u8) -> bool);

fn check_table(model: &str, before: [&[u8]; 2], table: &[Row]) {
    for (code, before) in (0..=255u8).flat_map(|code| before.map(|before| (code, before))) {
        let bits = format!("{code:08b}");
        let fits = |row: &&Row| {
            row.0
                .chars()
                .filter(|&c| c != '-')
                .zip(bits.chars())
                .all(|(wanted, bit)| !"01".contains(wanted) || wanted == bit)
        };
        let mut wires = Wires::new(model);
        let send = |wires: &mut Wires, code| {
            _ = if model == "HTM1638" { wires.bytes(&[code]) } else { wires.commands(&[code]) };
        };
        before.iter().for_each(|&code| send(&mut wires, code));
        let state = |wires: &Wires| wires.board().to_json(&[])["chips"].clone();
        let state_before = state(&wires);
        send(&mut wires, code);

        let chip = wires.board().chip(0);
        let Some((_, name, holds)) = table.iter().find(fits) else {
            assert_eq!(
                (wires.codes(), state(&wires)),
                (vec!["unknown-command".to_owned()], state_before),
                "{model} {code:#04X}"
            );
            continue;
        };
        assert!(holds(chip, code), "{model} {code:#04X} {name}");
        assert!(
            name.is_empty() || chip.fitting.model.family.command_name(code).starts_with(name),
            "{model} {code:#04X} {name}"
        );
        assert_eq!(
            wires.codes(),
            if name.starts_with("TEST") { vec!["test-mode"] } else { vec![] },
            "{model} {code:#04X}"
        );
    }
}

fn irq_source(chip: &Chip) -> IrqSource {
    chip.ht1621().unwrap().irq_source
}

fn bias(chip: &Chip, code: u8, commons: u8) -> bool {
    (chip.mode().commons, chip.mode().third_bias) == (commons, code & 1 == 1)
}

#[test]
fn ht1621() {
    check_table(
        "HT1621",
        [&[0x01, 0x07], &[0x01, 0x03, 0x09, 0x60, 0x29, 0xA0, 0x06, 0x88]],
        &[
            ("0000-0000", "SYS DIS", |chip, _| chip.switches() == (false, false)),
            ("0000-0001", "SYS EN", |chip, _| chip.running()),
            ("0000-0010", "LCD OFF", |chip, _| !chip.display_on()),
            ("0000-0011", "LCD ON", |chip, _| chip.display_on()),
            ("0000-0100", "TIMER DIS", |chip, _| irq_source(chip) != IrqSource::TimeBase),
            ("0000-0101", "WDT DIS", |chip, _| irq_source(chip) != IrqSource::Watchdog),
            ("0000-0110", "TIMER EN", |chip, _| irq_source(chip) == IrqSource::TimeBase),
            ("0000-0111", "WDT EN", |chip, _| irq_source(chip) == IrqSource::Watchdog),
            ("0000-1000", "TONE OFF", |chip, _| chip.tone_hz() == Some(0)),
            ("0000-1001", "TONE ON", |chip, _| chip.tone_hz() > Some(0)),
            ("0000-111X", "CLR WDT", |chip, _| chip.running()),
            ("0000-11XX", "CLR TIMER", |chip, _| chip.running()),
            ("0001-01XX", "XTAL 32K", |chip, _| chip.clock() == Clock::Crystal),
            ("0001-10XX", "RC 256K", |chip, _| chip.clock() == Clock::Rc),
            ("0001-11XX", "EXT 256K", |chip, _| chip.clock() == Clock::External),
            ("0010-00XX", "BIAS", |chip, code| bias(chip, code, 2)),
            ("0010-01XX", "BIAS", |chip, code| bias(chip, code, 3)),
            ("0010-10XX", "BIAS", |chip, code| bias(chip, code, 4)),
            ("010X-XXXX", "TONE 4K", |chip, _| chip.tone_hz() == Some(if chip.display_on() { 4000 } else { 0 })),
            ("011X-XXXX", "TONE 2K", |chip, _| chip.tone_hz() == Some(if chip.display_on() { 2000 } else { 0 })),
            ("100X-0XXX", "IRQ DIS", |chip, _| !chip.ht1621().unwrap().irq_enabled),
            ("100X-1XXX", "IRQ EN", |chip, _| chip.ht1621().unwrap().irq_enabled),
            ("101X-XXXX", "F", |chip, code| {
                chip.ht1621().unwrap().time_base_hz() == [1, 2, 4, 8, 16, 32, 64, 128][usize::from(code % 8)]
            }),
            ("1110-0000", "TEST", |chip, _| chip.running()),
            ("1110-0011", "NORMAL", |chip, _| chip.running()),
        ],
    );
}

fn commons(chip: &Chip) -> (bool, u8) {
    (chip.mode().p_mos, chip.mode().commons)
}

#[test]
fn ht1632c() {
    check_table(
        "HT1632C",
        [&[0x01], &[0x01, 0x03, 0x09, 0x2C, 0xA3]],
        &[
            ("0000-0000", "SYS DIS", |chip, _| chip.switches() == (false, false)),
            ("0000-0001", "SYS EN", |chip, _| chip.running()),
            ("0000-0010", "LED OFF", |chip, _| !chip.display_on()),
            ("0000-0011", "LED ON", |chip, _| chip.display_on()),
            ("0000-1000", "BLINK OFF", |chip, _| matches!(&chip.core, Core::Ht1632(core) if !core.blinking)),
            ("0000-1001", "BLINK ON", |chip, _| matches!(&chip.core, Core::Ht1632(core) if core.blinking)),
            ("0001-0XXX", "SLAVE", |chip, _| chip.clock() == Clock::Slave),
            ("0001-10XX", "RC MASTER", |chip, _| chip.clock() == Clock::Rc),
            ("0001-11XX", "EXT CLK MASTER", |chip, _| chip.clock() == Clock::External),
            ("0010-00XX", "COM OPTION", |chip, _| commons(chip) == (false, 8)),
            ("0010-01XX", "COM OPTION", |chip, _| commons(chip) == (false, 16)),
            ("0010-10XX", "COM OPTION", |chip, _| commons(chip) == (true, 8)),
            ("0010-11XX", "COM OPTION", |chip, _| commons(chip) == (true, 16)),
            ("101X-XXXX", "PWM", |chip, code| chip.duty_sixteenths() == Some(code % 16 + 1)),
        ],
    );
}

fn fixed(chip: &Chip) -> bool {
    matches!(&chip.core, Core::Htm(core) if core.fixed_address)
}

fn duty(chip: &Chip, code: u8) -> bool {
    chip.duty_sixteenths() == Some([1, 2, 4, 10, 11, 12, 13, 14][usize::from(code % 8)])
}

#[test]
fn htm_family() {
    check_table(
        "HTM1638",
        [&[], &[0x44, 0x8C]],
        &[
            ("01XX-1XX0", "TEST", |_, _| true),
            ("01XX-0000", "DATA write, auto", |chip, _| !fixed(chip)),
            ("01XX-0100", "DATA write, fixed", |chip, _| fixed(chip)),
            ("01XX-0X10", "READ KEYS", |chip, _| chip.pointer() == 0),
            ("10XX-0XXX", "DISPLAY OFF", |chip, code| !chip.display_on() && duty(chip, code)),
            ("10XX-1XXX", "DISPLAY ON", |chip, code| chip.display_on() && duty(chip, code)),
            ("11XX-XXXX", "", |chip, code| chip.pointer() == code - 0xC0),
        ],
    );
}

#[test]
fn chips_power_up_as_their_sheets_say() {
    let chip = |model| Wires::new(model).board().chip(0).clone();
    assert_eq!((chip("HT1621").switches(), chip("HT1621").ht1621().unwrap().time_base_hz()), ((false, false), 128));
    assert_eq!(
        (chip("HT1632C").switches(), commons(&chip("HT1632C")), chip("HT1632C").duty_sixteenths()),
        ((false, false), (false, 8), Some(16))
    );
    assert_eq!(
        (chip("HTM1638").display_on(), fixed(&chip("HTM1638")), chip("HTM1638").duty_sixteenths()),
        (false, false, Some(1))
    );
}
