//! How well a channel's name fits a pin's.

use crate::protocol::Role;
use crate::wiring::{LineId, Wiring};

/// The best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// The pin's name with decorations, such as `nCS` or `lcd_wr`.
    Decorated,
    Synonym,
}

fn synonyms(role: Role) -> &'static [&'static str] {
    match role {
        Role::Select => &["cs", "stb", "strobe", "strb", "ce", "ss", "sel", "select", "load", "ld", "latch"],
        Role::Clock => &["wr", "clk", "sck", "sclk", "scl", "clock", "write", "wclk", "wrclk"],
        Role::ReadClock => &["rd", "read", "rclk", "rdclk"],
        Role::Data => &["data", "dio", "dat", "din", "mosi", "copi", "sda", "sdi", "sdio", "sio", "di", "da"],
        Role::DataOut => &["dout", "miso", "cipo", "sdo", "do"],
        Role::Irq => &["irq", "int"],
        Role::ChainOut | Role::Button | Role::Scan | Role::Analog | Role::Load | Role::Register => &[],
    }
}

/// What marks a name as active low, if anything does.
const LOW_PREFIXES: [&str; 3] = ["", "n", "not"];
const LOW_SUFFIXES: [&str; 4] = ["", "n", "b", "bar"];

/// Whether `word` is `stem` then `number`, perhaps marked as active low.
fn spells(word: &str, stem: &str, number: &str) -> bool {
    let is_number = |tail: &str| {
        LOW_SUFFIXES
            .iter()
            .any(|mark| tail.strip_prefix(mark) == Some(number) || tail.strip_suffix(mark) == Some(number))
    };
    LOW_PREFIXES.iter().filter_map(|mark| word.strip_prefix(mark)?.strip_prefix(stem)).any(is_number)
}

/// A number belongs to the word before it, as in `CS 1` or `cs[1]`.
fn words_of(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        match words.last_mut() {
            Some(last) if word.bytes().all(|byte| byte.is_ascii_digit()) => *last += word,
            _ => words.push(word.to_owned()),
        }
    }
    words
}

pub fn fit(channel: &str, pin: &str, role: Role) -> Option<Fit> {
    let channel = channel.trim().to_lowercase();
    let pin = pin.to_lowercase();
    if channel == pin {
        return Some(Fit::Exact);
    }
    let words = words_of(&channel);
    let stem = pin.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &pin[stem.len()..];
    let has = |wanted: &str| words.iter().any(|word| spells(word, wanted, number));
    if has(stem) {
        Some(Fit::Decorated)
    } else {
        synonyms(role).iter().any(|synonym| has(synonym)).then_some(Fit::Synonym)
    }
}

/// The line that the user means in `--pins` or `--map`. Boards print other names than datasheets do, such as CS for LOAD.
pub fn stated_line(wiring: &Wiring, name: &str) -> Result<LineId, String> {
    let lines = &wiring.circuit.lines;
    let is_synonym = |&line: &LineId| fit(name, &lines[line].name, lines[line].role) == Some(Fit::Synonym);
    let by_synonym: Vec<LineId> = lines.keys().filter(is_synonym).collect();
    match (wiring.line(name.trim()), by_synonym.as_slice()) {
        (Err(_), &[only]) => Ok(only),
        (by_name, _) => by_name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_the_usual_decorations_and_synonyms() {
        for name in ["nCS", "/CS", "~cs", "CS#", "CS_N", "csb", "LCD_CS", "Red LED - CS"] {
            assert_eq!(fit(name, "CS", Role::Select), Some(Fit::Decorated), "{name}");
        }
        assert_eq!(fit("SCK", "WR", Role::Clock), Some(Fit::Synonym));
        assert_eq!(fit("DAT", "DIO", Role::Data), Some(Fit::Synonym));
        assert_eq!(fit("ncs_2", "CS2", Role::Select), Some(Fit::Decorated));
    }

    #[test]
    fn a_stated_line_may_have_its_boards_name() {
        let wiring = Wiring::open("max7219-8".as_ref()).unwrap();
        assert_eq!(stated_line(&wiring, " CS").unwrap(), wiring.line("LOAD").unwrap());
        assert_eq!(stated_line(&wiring, "mosi").unwrap(), wiring.line("DIN").unwrap());
        assert!(stated_line(&wiring, "LOAF").unwrap_err().contains("did you mean `LOAD`"));
    }

    #[test]
    fn reads_nothing_into_other_names() {
        for (name, pin) in [("D0", "CS"), ("Channel 2", "CS"), ("CS1", "CS2"), ("discs", "CS")] {
            assert_eq!(fit(name, pin, Role::Select), None, "{name}");
        }
    }
}
