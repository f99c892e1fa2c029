//! The published `ht1621b` crate, unchanged, on the embedded-hal pins. This needs no default feature.

use std::convert::Infallible;

use arbitrary_int::{u4, u6};
use embedded_hal::digital::{ErrorType, InputPin, OutputPin, StatefulOutputPin};
use ht1621b::{Config, Ht1621b, Ht1621bRW};
use pollster::block_on;
use vpanel::{Emulator, Pin};

/// The crate turns its data line round through a trait of its own choosing.
struct Flex(Pin);

impl ErrorType for Flex {
    type Error = Infallible;
}

impl InputPin for Flex {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        self.0.is_high()
    }
    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.0.is_low()
    }
}

impl OutputPin for Flex {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set_low()
    }
    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set_high()
    }
}

impl StatefulOutputPin for Flex {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        self.0.is_set_high()
    }
    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        self.0.is_set_low()
    }
}

impl embedded_flex_pin::FlexPin for Flex {
    type Pull = ();
    type Speed = ();
    fn set_as_input(&mut self, (): ()) {
        self.0.release();
    }
    fn set_as_input_pull_up(&mut self) {
        self.0.release();
    }
    fn set_as_input_pull_down(&mut self) {
        self.0.release();
    }
    fn set_as_input_no_pull(&mut self) {
        self.0.release();
    }
    fn set_as_output(&mut self, (): ()) {
        self.set_as_output_default_speed();
    }
    fn set_as_output_default_speed(&mut self) {
        let Ok(high) = self.0.is_set_high();
        let Ok(()) = self.0.set_state(high.into());
    }
}

#[test]
fn it_writes_to_the_display() -> Result<(), vpanel::Error> {
    let panel = Emulator::open("pdc-6x1")?;
    let (cs, wr, data) = (panel.pin("CS")?, panel.pin("WR")?, panel.pin("DATA")?);
    let mut lcd = block_on(Ht1621b::new(cs, wr, data, panel.delay(), &mut panel.delay(), Config::default()));
    // The rightmost digit comes first: c, b and a on the even SEG, and d, e, g and f on the odd one.
    lcd.write_bytes(u6::new(0), &[0x7C, 0xC6, 0x00, 0x01]);
    assert_eq!(panel.text("digits")?, "    42");
    assert_eq!(panel.lit("battery")?, [true, false, false]);
    assert_eq!(panel.warnings()?, []);
    Ok(())
}

#[test]
fn it_reads_and_modifies_ram() -> Result<(), vpanel::Error> {
    let panel = Emulator::open("HT1621B")?;
    let (cs, wr, rd, data) = (panel.pin("CS")?, panel.pin("WR")?, panel.pin("RD")?, Flex(panel.pin("DATA")?));
    let mut lcd = block_on(Ht1621bRW::new(cs, wr, rd, data, panel.delay(), &mut panel.delay(), Config::default()));
    lcd.write_bytes(u6::new(0), &[0x21, 0x84]);
    assert_eq!(lcd.read_byte(u6::new(2)), 0x84);
    lcd.read_modify_write_words(u6::new(1), 2, |word, _| word | u4::new(1));
    assert_eq!(panel.ram("u1")?[..4], [1, 3, 5, 8].map(Some));
    assert_eq!(panel.rows("matrix")?.iter().map(|row| &row[..4]).collect::<Vec<_>>(), ["###.", ".#..", "..#.", "...#"]);
    assert_eq!(panel.diagnostics()?, []);
    Ok(())
}

#[test]
fn an_open_drain_pin_lets_go_and_wrong_names_are_errors() -> Result<(), vpanel::Error> {
    let panel = Emulator::open("led-and-key")?;
    let (mut stb, mut clk, mut dio) = (panel.pin("STB")?, panel.pin("CLK")?, panel.open_drain_pin("DIO")?);
    panel.press("S5")?;
    panel.wait(std::time::Duration::from_millis(4));
    let Ok(()) = stb.set_low();
    let mut clock = |bit: bool| {
        let Ok(()) = clk.set_low().and(dio.set_state(bit.into()));
        panel.wait(std::time::Duration::from_micros(1));
        let Ok(level) = clk.set_high().and(dio.is_high());
        panel.wait(std::time::Duration::from_micros(1));
        u16::from(level)
    };
    assert_eq!((0..16).map(|n| clock(0xFF42 >> n & 1 == 1) << n).sum::<u16>(), 0x1042);
    assert_eq!(panel.warnings()?, []);
    assert!(
        panel.text("leds").is_err() && panel.rows("digit").unwrap_err().to_string().contains("did you mean `digits`")
    );
    Ok(())
}
