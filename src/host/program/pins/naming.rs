//! Between the names that people write for pins and those that a shim sends.

use crate::host::program::options::AvrBoard;

/// The port pins of an Arduino's pins, from 0 up.
const UNO: &str = "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5";
const MEGA: &str = "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 \
    C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 \
    F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7";
/// The numbers of the pins that are also called `A0`.
const UNO_A0: u32 = 14;
const MEGA_A0: u32 = 54;
const MOST_ANALOGUE_INPUTS: u32 = 16;
/// The GPIO numbers of a NodeMCU's D0 to D10.
const NODE_MCU: [u32; 11] = [16, 5, 4, 0, 2, 14, 12, 13, 15, 3, 1];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Naming {
    /// Numbers, where `D4` is 4 and `A0` is 14. A port pin such as `PA4` is itself.
    Arduino,
    /// The same, but `A0` is `PA0`.
    Stm32,
    /// As `Free`, with the board's own `A0` and its kin.
    Esp32,
    Rp2040,
    /// Numbers, with a NodeMCU's `D0` to `D10`.
    Esp8266,
    /// Port pins such as `PD4`, which also have a board's numbers.
    Avr {
        board: AvrBoard,
        prefers_numbers: bool,
    },
    /// Any name. `GP4`, `GPIO4`, `IO4` and `D4` are all 4.
    Free,
}

fn numbered(name: &str, prefixes: &[&str]) -> Option<u32> {
    prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)?.parse().ok())
}

fn port_pins(board: AvrBoard) -> impl Iterator<Item = String> {
    let pins = if board == AvrBoard::Mega { MEGA } else { UNO };
    pins.split(' ').map(|pin| format!("P{pin}"))
}

/// Such as `PA4` or `PB12`.
fn is_port_pin(name: &str) -> bool {
    matches!(name.as_bytes(), [b'P', b'A'..=b'L', b'0'..=b'9', ..])
}

fn first_analogue(board: AvrBoard) -> u32 {
    if board == AvrBoard::Mega { MEGA_A0 } else { UNO_A0 }
}

fn arduino_number(name: &str, first_analogue: u32) -> Option<u32> {
    let analogue_input = numbered(name, &["A"]).filter(|&input| input < MOST_ANALOGUE_INPUTS);
    numbered(name, &["", "D"]).or(analogue_input.map(|input| first_analogue + input))
}

/// Such as `A0`, if that is another name for a pin's number.
fn analogue_label(number: u32, first_analogue: u32) -> Option<String> {
    let input = number.checked_sub(first_analogue).filter(|&input| input < MOST_ANALOGUE_INPUTS)?;
    Some(format!("A{input}"))
}

/// The port pin that has a board's number.
fn avr_port_pin(name: &str, board: AvrBoard) -> Result<String, String> {
    let number = arduino_number(name, first_analogue(board));
    number.and_then(|number| port_pins(board).nth(number as usize)).ok_or_else(|| {
        let title = board.title();
        let last = port_pins(board).count() as u32 - 1;
        let last_analogue = last - first_analogue(board);
        format!("expected an {title} pin (0 to {last}, or A0 to A{last_analogue}), or a port pin such as PB3")
    })
}

impl Naming {
    /// The pins that are also called `A0`, `A1` and so on, where those are in no row. `-` stands for none.
    fn analogue_pins(self) -> impl Iterator<Item = &'static str> {
        let pins = match self {
            Naming::Stm32 => "PA0 PA1 PA2 PA3 PA4 PA5 PA6 PA7 PB0 PB1",
            Naming::Esp32 => "36 - - 39 32 33 34 35 - - 4 0 2 15 13 12 14 27 25 26",
            Naming::Rp2040 => "26 27 28 29",
            Naming::Esp8266 => "17",
            Naming::Arduino | Naming::Avr { .. } | Naming::Free => "",
        };
        pins.split_whitespace()
    }

    /// The one name for all the ways to write a pin.
    pub fn canonical(self, written: &str) -> Result<String, String> {
        let name = written.trim().to_ascii_uppercase();
        let gpio = numbered(&name, &["", "GP", "GPIO", "IO"]);
        let analogue_pin = numbered(&name, &["A"]).and_then(|input| self.analogue_pins().nth(input as usize));
        if let Some(pin) = analogue_pin.filter(|&pin| pin != "-") {
            return Ok(pin.to_owned());
        }
        match self {
            Naming::Arduino | Naming::Stm32 if is_port_pin(&name) => Ok(name),
            Naming::Arduino | Naming::Stm32 => {
                let number = arduino_number(&name, UNO_A0).or(gpio);
                Ok(number.ok_or("expected an Arduino pin, such as 4 or A0")?.to_string())
            }
            Naming::Esp8266 => {
                let labelled = numbered(&name, &["D"]).and_then(|label| NODE_MCU.get(label as usize).copied());
                Ok(labelled.or(gpio).ok_or("expected an ESP8266's pin, such as 14 or D5")?.to_string())
            }
            Naming::Avr { .. } if is_port_pin(&name) && name.len() == "PB3".len() => Ok(name),
            Naming::Avr { board, .. } => avr_port_pin(&name, board),
            _ if name.is_empty() => Err("expected a pin number".to_owned()),
            Naming::Esp32 | Naming::Rp2040 | Naming::Free => {
                Ok(gpio.or(numbered(&name, &["D"])).map_or(name, |number| number.to_string()))
            }
        }
    }

    /// How to write a pin for the user. `is_written` says whether the program's own text has a word.
    pub fn shown(self, canonical: &str, is_written: impl Fn(&str) -> bool) -> String {
        let mut plain = canonical.to_owned();
        let label = match self {
            Naming::Arduino => canonical.parse().ok().and_then(|number| analogue_label(number, UNO_A0)),
            Naming::Esp8266 => {
                NODE_MCU.iter().position(|gpio| gpio.to_string() == canonical).map(|label| format!("D{label}"))
            }
            Naming::Avr { board, prefers_numbers: true } => {
                let Some(number) = port_pins(board).position(|pin| pin == canonical) else { return plain };
                plain = number.to_string();
                analogue_label(number as u32, first_analogue(board))
            }
            _ => None,
        };
        let as_analogue = || self.analogue_pins().position(|pin| pin == canonical).map(|input| format!("A{input}"));
        label.or_else(as_analogue).filter(|label| is_written(label)).unwrap_or(plain)
    }

    /// Firmware reads eight pins at once, so a read does not show which one it wants.
    pub fn reads_whole_ports(self) -> bool {
        matches!(self, Naming::Avr { .. })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNO: Naming = Naming::Avr { board: AvrBoard::Uno, prefers_numbers: true };
    const MEGA: Naming = Naming::Avr { board: AvrBoard::Mega, prefers_numbers: true };

    /// The pairs are from the boards' pin-out diagrams.
    #[test]
    fn knows_each_boards_pins_both_ways() {
        for (naming, written, canonical) in [
            (UNO, "4", "PD4"),
            (UNO, "13", "PB5"),
            (UNO, "A5", "PC5"),
            (MEGA, "4", "PG5"),
            (MEGA, "13", "PB7"),
            (MEGA, "30", "PC7"),
            (MEGA, "53", "PB0"),
            (MEGA, "A15", "PK7"),
            (Naming::Esp8266, "D5", "14"),
            (Naming::Esp8266, "A0", "17"),
            (Naming::Esp32, "A3", "39"),
            (Naming::Rp2040, "A2", "28"),
            (Naming::Stm32, "A8", "PB0"),
            (Naming::Arduino, "A1", "15"),
            (Naming::Arduino, "PB12", "PB12"),
        ] {
            assert_eq!(naming.canonical(&written.to_lowercase()).as_deref(), Ok(canonical));
            assert_eq!(naming.shown(canonical, |_| true), written);
        }
        assert_eq!(Naming::Esp8266.shown("14", |_| false), "14");
    }

    #[test]
    fn refuses_a_pin_that_the_board_lacks() {
        for (naming, written) in [(UNO, "20"), (UNO, "A6"), (UNO, "PD10"), (MEGA, "70"), (Naming::Esp8266, "D11")] {
            assert!(naming.canonical(written).is_err(), "{written}");
        }
    }
}
