//! A cell of a table, and what its text may name: a pin, a common, or nothing.

use std::fmt;

const LONGEST_LABEL: usize = 24;

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    pub place: CellPlace,
    pub line: usize,
    /// Where a text file has it.
    pub offset: Option<usize>,
    pub label: Option<Label>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum CellPlace {
    /// It was made up.
    #[default]
    Nowhere,
    Line(usize),
    /// Such as "cell C3".
    InGrid(String),
}

impl fmt::Display for CellPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CellPlace::Nowhere => Ok(()),
            CellPlace::Line(number) => write!(f, "line {number}"),
            CellPlace::InGrid(name) => f.write_str(name),
        }
    }
}

/// A word and a number, as in `COM 2`, `VBuf[3]` or just `7`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// In capitals, and one spelling for all that mean the same.
    pub stem: String,
    pub number: u32,
}

/// The stem of a RAM address, which on some chips is also a SEG's number.
pub const ADDRESS: &str = "ADDR";

impl Label {
    pub fn new(stem: &str, number: u32) -> Label {
        let stem = match stem {
            "COMMON" | "BP" => "COM",
            "GR" | "GIRD" => "GRID",
            "DIGIT" => "DIG",
            "SEGMENT" | "SG" => "SEG",
            "ADDRESS" | "ADD" => ADDRESS,
            other => other,
        };
        Label { stem: stem.to_owned(), number }
    }

    pub fn is_common(&self) -> bool {
        ["COM", "GRID", "DIG"].contains(&self.stem.as_str())
    }

    /// Whether it is a pin of the chip, and not just of the glass.
    pub fn is_chips_pin(&self) -> bool {
        ["SEG", "S", "ROW", "KS"].contains(&self.stem.as_str())
    }

    pub fn is_pin(&self) -> bool {
        self.is_chips_pin() || ["", "PIN", "P", ADDRESS].contains(&self.stem.as_str())
    }

    /// Every word with its number, if the text holds nothing else of account.
    pub fn all_in(text: &str) -> Option<Vec<Label>> {
        let text = text.to_ascii_uppercase();
        let hex = text
            .strip_prefix("0X")
            .or(text.strip_suffix('H').filter(|digits| digits.len() == 2 && digits.starts_with('0')));
        if let Some(address) = hex.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
            return Some(vec![Label::new(ADDRESS, address)]);
        }
        // A count in another script, as in 第1排, is only a remark.
        let latin = text.rsplit(|c: char| !c.is_ascii()).find(|part| part.contains(|c: char| c.is_ascii_digit()))?;
        let mut labels = Vec::new();
        let mut stem = None;
        for word in words(latin.trim_end_matches(".0")) {
            match (word.parse(), stem.replace(word)) {
                (Ok(number), before) => {
                    labels.push(Label::new(before.unwrap_or(""), number));
                    stem = None;
                }
                (Err(_), None | Some("LCD")) => {}
                (Err(_), Some(_)) => return None,
            }
        }
        stem.is_none().then_some(labels)
    }

    fn of(text: &str) -> Option<Label> {
        if text.chars().count() > LONGEST_LABEL {
            return None;
        }
        let labels = Label::all_in(text)?;
        let known: Vec<&Label> = labels.iter().filter(|label| label.is_common() || label.is_chips_pin()).collect();
        match (labels.as_slice(), known.as_slice()) {
            ([only], _) => Some(only.clone()),
            (_, [first, others @ ..])
                if others
                    .iter()
                    .all(|other| other.number == first.number && other.is_common() == first.is_common()) =>
            {
                Some((*first).clone())
            }
            _ => None,
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.stem, self.number)
    }
}

/// The runs of letters and the runs of digits.
pub fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut rest in text.split(|c: char| !c.is_alphanumeric()) {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit()).unwrap_or(rest.len());
            words.push(&rest[..end]);
            rest = &rest[end..];
        }
    }
    words
}

impl Cell {
    /// Without the quotes, the emphasis and the spaces around it.
    pub fn new(raw: &str, place: CellPlace, line: usize, offset: Option<usize>) -> Cell {
        let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let mut text = raw.trim_matches(is_space);
        if text.matches('"').count() < 2 || (text.starts_with('"') && text.ends_with('"')) {
            text = text.trim_matches('"');
        }
        for mark in ["**", "__", "`", "'"] {
            text = text
                .strip_prefix(mark)
                .and_then(|inner| inner.strip_suffix(mark))
                .filter(|inner| !inner.is_empty())
                .unwrap_or(text);
        }
        // A spreadsheet needs an apostrophe before what looks like a formula.
        let text = text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text);
        let offset = offset.map(|offset| offset + raw.find(text).unwrap_or(0));
        let text =
            text.replace("<br>", " ").split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        Cell { label: Label::of(&text), text, place, line, offset }
    }

    /// One that is in no file.
    pub fn made_up(text: &str) -> Cell {
        Cell::new(text, CellPlace::Nowhere, 0, None)
    }

    pub fn is_blank(&self) -> bool {
        self.text.chars().all(|c| "/\\-–—／_*×".contains(c)) || self.is_word_for_nothing()
    }

    pub fn is_word_for_nothing(&self) -> bool {
        const WORDS: [&str; 14] = [
            "nc", "n.c.", "n.c", "n/c", "na", "n/a", "none", "null", "nil", "unused", "not used", "空", "无", "&nbsp;",
        ];
        WORDS.contains(&self.text.to_lowercase().as_str())
    }

    /// Whether it is a common's name, as on that common's own pin.
    pub fn names_common(&self) -> bool {
        self.label.as_ref().is_some_and(|label| label.is_common() && label.stem != "DIG")
    }

    /// Such as `1A`, `g12` or `D4-B`.
    pub fn looks_like_segment(&self) -> bool {
        let is_number = |word: &str| word.len() <= 2 && word.bytes().all(|byte| byte.is_ascii_digit());
        let is_prefix = |word: &str| ["d", "dig", "digit", "seg"].contains(&word.to_lowercase().as_str());
        self.text.chars().all(|c| c.is_ascii_alphanumeric() || " _-.".contains(c))
            && match words(&self.text).as_slice() {
                [a, b] => is_number(a) && is_segment_letter(b) || is_segment_letter(a) && is_number(b),
                [prefix, number, letter] => is_prefix(prefix) && is_number(number) && is_segment_letter(letter),
                _ => false,
            }
    }

    /// Whether it heads what is not wiring.
    pub fn heads_remarks(&self) -> bool {
        const STARTS: [&str; 12] =
            ["remark", "note", "comment", "desc", "addr", "ram", "bit", "byte", "hex", "备注", "说明", "地址"];
        STARTS.iter().any(|start| self.text.to_lowercase().starts_with(start))
    }
}

pub fn is_segment_letter(text: &str) -> bool {
    matches!(text.as_bytes(), [b'a'..=b'g' | b'A'..=b'G'])
}

/// As a spreadsheet calls a column that is counted from 0.
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}
