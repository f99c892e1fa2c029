//! Reads a panel file's text, and says what a field takes where it holds something else.

use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

use super::schema::{Each, PanelFile, VERSION};
use crate::error::{Result, unknown};
use crate::source::Source;

const MAX_NESTING: usize = 32;
/// Stands for a value of the wrong kind, where only a message can be passed on.
const WRONG_KIND: &str = "this is the wrong kind of value";

/// What fields take.
const TAKES: [(&str, &str); 29] = [
    ("at step", "two numbers of millimetres, across and down, such as (12, 8.5)"),
    ("size", "a width and a height in millimetres, such as (60, 24)"),
    ("height width stroke pitch diameter radius", "a number of millimetres, such as 2.5, without quotes"),
    ("slant rotation", "a number of degrees, such as 6, without quotes"),
    ("count columns rows commons seed version segments", "a whole number, without quotes"),
    ("supply", "a number of volts, such as 3.3, without quotes"),
    ("diodes any_mode filled", "true or false"),
    ("color", "a colour in quotes, such as \"#ff3020\"; on Lamps and Digits, also a list of them"),
    ("colors", "a list of colours, such as [\"#30e040\", \"#ff3020\"]"),
    ("look", "Led, Lcd, BacklitLcd or NegativeLcd, without quotes"),
    ("style", "Tactile, Cap or Touch, without quotes"),
    ("align", "Left, Center or Right, without quotes"),
    ("mos", "N or P, without quotes"),
    ("clock", "Rc, Crystal or External on a chip, and a line's name in quotes on a selector"),
    ("kind", "Chip(\"marking\"), Hole, Pin, Resistor or Capacitor"),
    ("shape", "a shape such as Led(3), Circle(3), Rect(4, 2) or Text(\"kg\", 2); on Lamps, also a list of them"),
    ("bias", "\"1/2\" or \"1/3\", in quotes"),
    ("bounce", "a time in quotes, such as \"10ms\""),
    ("model", "a chip's name in quotes, such as \"HT1621\""),
    ("id name about chip slave_of chained_to data", "a name in quotes"),
    ("artwork", "a file's name in quotes, such as \"glass.svg\""),
    ("wire", "a chip's pins in quotes, such as \"SEG4/COM2\" or \"GRID1/SEG3\", or a [list] or a {map} of them"),
    ("line", "a line's name in quotes, such as \"UP\", or a [list] or a {map} of them"),
    ("art", "a shape's name in quotes, or a [list] or a {map} of them"),
    ("text label shortcut", "a text in quotes, or a [list] or a {map} of them"),
    ("pins", "a map from the chip's pins to lines, such as {\"CS\": \"CS1\"}"),
    ("fixed shared", "a list of names in quotes, such as [\"one\", \"two\"]"),
    ("chips", "a list such as [(model: \"HT1621\")]"),
    ("elements", "a list such as [Digits(…), Lamps(…)]"),
];

fn options() -> ron::Options {
    ron::Options::default()
        .with_recursion_limit(MAX_NESTING)
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Each<T> {
    /// Only the text shows whether it is a list: RON drops a shape's name when it is asked for any value.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Each<T>, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = raw.trim().get_ron();
        let parsed = match text.starts_with('[') {
            true => options().from_str(text).map(Each::Own),
            false => options().from_str(text).map(Each::Same),
        };
        parsed.map_err(|error| match error.code {
            cause if is_wrong_kind(&cause) => D::Error::custom(WRONG_KIND),
            cause => D::Error::custom(explain(cause, None)),
        })
    }
}

pub fn parse(source: &Source) -> Result<PanelFile> {
    /// Read first and alone, because a newer file may have fields that this version refuses.
    #[derive(Deserialize)]
    #[serde(rename = "Panel")]
    struct Versioned {
        version: u32,
    }

    let options = options();
    let refuse_version = |version: u32| {
        let at = source
            .text
            .match_indices("version")
            .map(|(at, _)| at)
            .find(|&at| source.text[at + 7..].trim_start().starts_with(':'));
        let message = match version {
            0 => format!("there is no panel version 0; expected {VERSION}"),
            _ => format!(
                "this panel is version {version}, and this vpanel reads up to version {VERSION}; install a newer vpanel"
            ),
        };
        source.error(at.map_or(0..0, |at| at..at + 7), &message)
    };
    match options.from_str::<PanelFile>(&source.text) {
        Ok(file) if file.version == VERSION => Ok(file),
        Ok(file) => Err(refuse_version(file.version)),
        Err(error) => match options.from_str::<Versioned>(&source.text) {
            Ok(Versioned { version }) if version > VERSION => Err(refuse_version(version)),
            _ => {
                let [start, end] = [error.span.start, error.span.end].map(|at| source.offset(at.line, at.col));
                // The parser's span opens where the token before it closed.
                let blank = source.text.get(start..end).map_or(0, |text| text.len() - text.trim_start().len());
                Err(source.error(start + blank..end, explain(error.code, field_at(&source.text, start + blank))))
            }
        },
    }
}

/// The innermost field whose value reaches as far as `offset`.
fn field_at(text: &str, offset: usize) -> Option<&str> {
    let (mut rest, mut fields) = (text.get(..offset)?, vec![None]);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    while let Some(first) = rest.chars().next() {
        let up_to = |end: &str| rest[1..].find(end).map_or(rest.len(), |at| 1 + at + end.len());
        let mut length = first.len_utf8();
        match first {
            '"' => length = up_to("\""),
            '/' if rest.starts_with("//") => length = up_to("\n"),
            '/' if rest.starts_with("/*") => length = up_to("*/"),
            '(' | '[' | '{' => fields.push(None),
            ')' | ']' | '}' => drop(fields.pop()),
            ',' => drop(fields.last_mut().map(Option::take)),
            _ if is_word(first) => {
                length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
                if let Some(field) = fields.last_mut().filter(|_| rest[length..].trim_start().starts_with(':')) {
                    *field = Some(&rest[..length]);
                }
            }
            _ => {}
        }
        rest = &rest[length..];
    }
    fields.into_iter().flatten().next_back()
}

fn is_wrong_kind(error: &ron::Error) -> bool {
    use ron::Error::*;
    matches!(
        error,
        ExpectedArray
            | ExpectedBoolean
            | ExpectedFloat
            | ExpectedInteger
            | ExpectedMap
            | ExpectedStructLike
            | ExpectedStructLikeEnd
            | ExpectedNamedStructLike(_)
            | ExpectedDifferentStructName { .. }
            | ExpectedString
            | ExpectedIdentifier
            | ExpectedRawValue
            | IntegerOutOfBounds
            | InvalidIntegerDigit { .. }
            | InvalidValueForType { .. }
            | ExpectedDifferentLength { .. }
            | UnexpectedChar(_)
    ) || matches!(error, Message(text) if text == WRONG_KIND)
}

fn explain(error: ron::Error, field: Option<&str>) -> String {
    let takes = TAKES.iter().find(|(fields, _)| fields.split(' ').any(|known| Some(known) == field));
    // A number that stops short, as in `2.5` for a count or `3mm`, is met where a comma should be.
    if let Some((field, (_, what))) = field.zip(takes) {
        if is_wrong_kind(&error) {
            return format!("`{field}` takes {what}");
        } else if error == ron::Error::ExpectedComma {
            return format!("expected a comma; `{field}` takes {what}");
        }
    }
    match error {
        ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", &found, expected),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("name", &found, expected),
        ron::Error::MissingStructField { field, outer } => {
            format!("{} needs the field `{field}`", outer.as_deref().unwrap_or("this"))
        }
        ron::Error::ExpectedNamedStructLike("Panel") => "expected a panel, which opens with `(version: 1,`".to_owned(),
        ron::Error::ExceededRecursionLimit => format!("the nesting is over the limit of {MAX_NESTING} levels"),
        other => {
            let mut message = other.to_string();
            if let Some(first) = message.get_mut(..1) {
                first.make_ascii_lowercase();
            }
            message
        }
    }
}
