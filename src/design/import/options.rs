//! What the files cannot say, or say wrongly: the flags of `import`, which are the controls of New panel.

use std::path::PathBuf;

use encoding_rs::Encoding;

use super::Lettering;
use crate::error::excerpt;
use crate::notice::{Phrase, phrase};

/// One of the [`Options`]. In a message it is a flag to the terminal, and a control's label to the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    Artwork,
    FirstSeg,
    FirstCom,
    ReversePins,
    ReverseCommons,
    ReverseDigits,
    Map,
    Rename,
    Lettering,
    Table,
    Encoding,
}

pub struct Names {
    /// Without its dashes.
    pub long: &'static str,
    pub label: &'static str,
    /// What its control shows while it is empty. A checkbox has none.
    pub hint: Option<&'static str>,
}

impl Flag {
    /// Those that correct a guess, in the order of their controls.
    pub const GUESSES: [Flag; 10] = [
        Flag::FirstSeg,
        Flag::FirstCom,
        Flag::ReversePins,
        Flag::ReverseCommons,
        Flag::ReverseDigits,
        Flag::Map,
        Flag::Rename,
        Flag::Lettering,
        Flag::Table,
        Flag::Encoding,
    ];

    pub fn names(self) -> Names {
        let with_value = |long, label, hint| Names { long, label, hint: Some(hint) };
        let switch = |long, label| Names { long, label, hint: None };
        match self {
            Flag::Artwork => with_value("artwork", "Artwork", "Choose…"),
            Flag::FirstSeg => with_value("first-seg", "First SEG", "The chip's lowest"),
            Flag::FirstCom => with_value("first-com", "First common", "The chip's lowest"),
            Flag::ReversePins => switch("reverse-pins", "Reverse the pins"),
            Flag::ReverseCommons => switch("reverse-commons", "Reverse the commons"),
            Flag::ReverseDigits => switch("reverse-digits", "Reverse the digits"),
            Flag::Map => with_value("map", "Pin map", "5=SEG9, COM1=COM3"),
            Flag::Rename => with_value("rename", "Rename", "P1=2DP, NC="),
            Flag::Lettering => with_value("lettering", "Lettering", "A,B,C,…"),
            Flag::Table => with_value("table", "Which table", "The largest; or 1, 2, …"),
            Flag::Encoding => with_value("encoding", "Encoding", "Detected; or gbk, …"),
        }
    }

    fn long(self) -> &'static str {
        self.names().long
    }
}

impl From<Flag> for Phrase {
    fn from(flag: Flag) -> Phrase {
        let Names { long, label, .. } = flag.names();
        Phrase::either(format!("--{long}"), format!("“{label}”"))
    }
}

/// What the files cannot say, or say wrongly.
#[derive(Default, clap::Args)]
pub struct Options {
    /// Take the shapes from this SVG, or put the digits over this PNG or JPEG; without --output, run this in
    /// the folder where the panel will be saved
    #[arg(long = Flag::Artwork.long(), value_name = "FILE")]
    pub artwork: Option<PathBuf>,
    /// The SEG or ROW number that the first pin goes to [default: the chip's lowest]
    #[arg(long = Flag::FirstSeg.long(), value_name = "NUMBER", help_heading = WIRING)]
    pub first_seg: Option<u8>,
    /// The COM or GRID number that the first common goes to [default: the chip's lowest]
    #[arg(long = Flag::FirstCom.long(), value_name = "NUMBER", help_heading = WIRING)]
    pub first_com: Option<u8>,
    /// Take the pins from the highest down
    #[arg(long = Flag::ReversePins.long(), help_heading = WIRING)]
    pub reverse_pins: bool,
    /// Take the commons from the highest down
    #[arg(long = Flag::ReverseCommons.long(), help_heading = WIRING)]
    pub reverse_commons: bool,
    /// The outputs that the table's pins or commons go to, such as 5=SEG9,6-9=SEG15,COM1=COM3
    #[arg(long = Flag::Map.long(), value_name = "PIN=OUTPUT,…", help_heading = WIRING)]
    #[arg(value_delimiter = ',', value_parser = pair)]
    pub map: Vec<(String, String)>,
    /// Digit 1 is the rightmost
    #[arg(long = Flag::ReverseDigits.long(), help_heading = READING)]
    pub reverse_digits: bool,
    /// The table's letters for a digit's 7, 14 or 16 segments, in the order of the panel reference
    #[arg(long = Flag::Lettering.long(), value_name = "A,B,…", help_heading = READING)]
    pub lettering: Option<Lettering>,
    /// Read a cell as another name, such as P1=2DP, or as nothing
    #[arg(long = Flag::Rename.long(), value_name = "CELL=NAME", help_heading = READING)]
    #[arg(value_parser = pair, allow_hyphen_values = true)]
    pub rename: Vec<(String, String)>,
    /// Which of the file's tables to take, from 1 [default: the one with the most segments]
    #[arg(long = Flag::Table.long(), value_name = "NUMBER", help_heading = READING)]
    pub table_number: Option<usize>,
    /// The table's encoding, such as gbk or windows-1252 [default: detected]
    #[arg(long = Flag::Encoding.long(), value_parser = encoding, help_heading = READING)]
    pub encoding: Option<&'static Encoding>,
    /// Where the panel will be saved, if that is known.
    #[arg(skip)]
    pub panel_path: Option<PathBuf>,
}

const WIRING: &str = "Wiring";
const READING: &str = "Reading the table";

impl Options {
    /// Takes what was typed into a flag's control. Any text turns a switch on.
    pub fn set(&mut self, flag: Flag, typed: &str) -> Result<(), Phrase> {
        let typed = typed.trim();
        self.read(flag, typed).map_err(|cause| phrase!("invalid value '{}' for {}: {cause}", excerpt(typed), flag))
    }

    fn read(&mut self, flag: Flag, typed: &str) -> Result<(), String> {
        let pin_number = || typed.parse::<u8>().map_err(|_| "expected a number from 0 to 255");
        let pairs = || typed.split(',').map(pair).collect::<Result<Vec<_>, _>>();
        match flag {
            Flag::Artwork => self.artwork = Some(typed.into()),
            Flag::FirstSeg => self.first_seg = Some(pin_number()?),
            Flag::FirstCom => self.first_com = Some(pin_number()?),
            Flag::ReversePins => self.reverse_pins = true,
            Flag::ReverseCommons => self.reverse_commons = true,
            Flag::ReverseDigits => self.reverse_digits = true,
            Flag::Map => self.map = pairs()?,
            Flag::Rename => self.rename = pairs()?,
            Flag::Lettering => self.lettering = Some(typed.parse::<Lettering>()?),
            Flag::Table => self.table_number = Some(typed.parse::<usize>().map_err(|_| "expected a whole number")?),
            Flag::Encoding => self.encoding = Some(encoding(typed)?),
        }
        Ok(())
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (left, right) = text.rsplit_once('=').ok_or("expected two names with a `=` between them")?;
    Ok((left.trim().to_owned(), right.trim().to_owned()))
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("there is no such encoding")
}

#[cfg(test)]
mod tests {
    use clap::Args;

    use super::*;
    use crate::notice::Audience;

    #[test]
    fn every_flag_of_import_has_a_control() {
        for argument in Options::augment_args(clap::Command::new("import")).get_arguments() {
            let mut controls = Flag::GUESSES.into_iter().chain([Flag::Artwork]);
            let flag = controls.find(|flag| Some(flag.long()) == argument.get_long());
            let takes_text = flag.map(|flag| flag.names().hint.is_some());
            assert_eq!(takes_text, Some(argument.get_action().takes_values()), "{}", argument.get_id());
        }
    }

    #[test]
    fn what_is_typed_is_taken_or_refused_by_its_label() {
        let mut options = Options::default();
        options.set(Flag::Rename, " P1=2DP, NC= ").unwrap();
        assert_eq!(options.rename, [("P1".to_owned(), "2DP".to_owned()), ("NC".to_owned(), String::new())]);
        for (flag, typed, words) in [
            (Flag::FirstSeg, "300", "invalid value '300' for “First SEG”: expected a number from 0 to 255"),
            (Flag::Map, "--map", "invalid value '--map' for “Pin map”: expected two names with a `=` between them"),
            (Flag::Encoding, "x", "invalid value 'x' for “Encoding”: there is no such encoding"),
        ] {
            assert_eq!(options.set(flag, typed).unwrap_err().words(Audience::Window), words);
        }
    }
}
