//! Makers letter a digit's segments differently, above all the arms of its star.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use crate::wiring::font::SegmentFont;

/// Each in the order of the font's own segments. Of two that fit a table equally, the first is taken.
const KNOWN: [&str; 13] = [
    "A,B,C,D,E,F,G",
    "A,B,C,D,E,F,G1,G2,H,J,K,L,M,N",
    "A,B,C,D,E,F,G1,G2,H,I,J,K,L,M",
    // Clockwise round the star, from its left arm.
    "A,B,C,D,E,F,G,K,H,I,J,N,M,L",
    // The same without an I, from its upper left arm.
    "A,B,C,D,E,F,P,K,G,H,J,N,M,L",
    // As in ST's and TI's evaluation boards.
    "A,B,C,D,E,F,G,M,H,J,K,Q,P,N",
    "A,B,C,D,E,F,G1,G2,H,I,J,N,M,L",
    "A1,A2,B,C,D1,D2,E,F,G1,G2,H,J,K,L,M,N",
    "A1,A2,B,C,D1,D2,E,F,G1,G2,H,I,J,K,L,M",
    // These go clockwise round the outside, and then round the star.
    "A,B,C,D,F,E,G,H,U,P,K,M,N,T,S,R",
    "A,B,C,D,F,E,G,H,S,M,J,K,L,R,P,N",
    "A,B,C,D,F,E,G,H,P,L,I,J,K,O,N,M",
    "A1,A2,B,C,D1,D2,E,F,G,K,H,I,J,N,M,L",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Lettering {
    pub font: SegmentFont,
    letters: Vec<String>,
}

impl Lettering {
    pub fn known() -> impl Iterator<Item = Lettering> {
        KNOWN.iter().filter_map(|text| text.parse().ok())
    }

    /// The segments that a letter means. A bar's letter alone means both of its halves.
    pub fn segments(&self, letter: &str) -> Vec<usize> {
        let with = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.letters.len()).filter(|&at| fits(&self.letters[at])).collect()
        };
        Some(with(&|own| own == letter))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| with(&|own| own.strip_suffix(['1', '2']) == Some(letter)))
    }

    /// How many of a digit's letters it has.
    pub fn shared(&self, letters: &BTreeSet<String>) -> usize {
        self.letters.iter().filter(|letter| letters.contains(*letter)).count()
    }

    /// Such tables letter their digits, and number their segments.
    pub fn is_numbers(&self) -> bool {
        self.letters.iter().all(|letter| letter.bytes().all(|byte| byte.is_ascii_digit()))
    }
}

impl FromStr for Lettering {
    type Err = String;

    fn from_str(text: &str) -> Result<Lettering, String> {
        let letters: Vec<String> =
            text.split([',', ' ']).filter(|letter| !letter.is_empty()).map(str::to_uppercase).collect();
        let all_differ = letters.iter().collect::<BTreeSet<_>>().len() == letters.len();
        let font = if all_differ { SegmentFont::with(letters.len()) } else { None };
        let orders = SegmentFont::ALL.map(|font| font.segments()[..font.point()].join(","));
        let wrong = || {
            format!("expected the table's 7, 14 or 16 different letters for these segments: {}", orders.join(" or "))
        };
        Ok(Lettering { font: font.ok_or_else(wrong)?, letters })
    }
}

impl fmt::Display for Lettering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.letters.join(","))
    }
}
