//! Reads a panel file's text, and says what a field takes where it holds something else.

use std::ops::Range;

use ron::error::SpannedError;
use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

use super::field::Value;
use super::locate::Unescaped;
use super::schema::{Each, PanelFile, VERSION, all_fields};
use super::tokens::{Token, tokens};
use crate::error::{Error, Result, unknown};
use crate::source::Source;

const MAX_NESTING: usize = 32;
/// Stands for a value of the wrong kind, where only a message can be passed on.
const WRONG_KIND: &str = "this is the wrong kind of value";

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
        let parsed = if text.starts_with('[') {
            options().from_str(text).map(Each::Own)
        } else {
            options().from_str(text).map(Each::Same)
        };
        parsed.map_err(|error| match error.code {
            cause if is_wrong_kind(&cause) => D::Error::custom(WRONG_KIND),
            cause => D::Error::custom(explain(cause, None)),
        })
    }
}

pub fn parse(source: &Source) -> Result<PanelFile> {
    let copy = Unescaped::of(&source.text);
    // An error's line and column must be those of the file itself.
    let parsed = options().from_str::<PanelFile>(&copy.text).or_else(|_| options().from_str(&source.text));
    let mut file = parsed.map_err(|error| refusal(source, error))?;
    if file.version != VERSION {
        return Err(wrong_version(source, file.version));
    }
    file.visit_texts(&mut |text| copy.locate(text));
    Ok(file)
}

fn refusal(source: &Source, error: SpannedError) -> Error {
    /// Read alone, because a newer file may have fields that this version refuses.
    #[derive(Deserialize)]
    #[serde(rename = "Panel")]
    struct Versioned {
        version: u32,
    }

    if let Ok(Versioned { version }) = options().from_str(&source.text)
        && version > VERSION
    {
        return wrong_version(source, version);
    }
    let [start, end] = [error.span.start, error.span.end].map(|at| source.offset(at.line, at.col));
    // The parser's span opens where the token before it closed.
    let blank = source.text.get(start..end).map_or(0, |text| text.len() - text.trim_start().len());
    source.error(start + blank..end, explain(error.code, field_at(&source.text, start + blank)))
}

fn wrong_version(source: &Source, version: u32) -> Error {
    let text = &source.text;
    let field =
        tokens(text).map(|(_, span)| span).find(|span| &text[span.clone()] == "version" && is_field(text, span));
    let message = if version == 0 {
        format!("there is no panel version 0; expected {VERSION}")
    } else {
        format!(
            "this panel is version {version}, and this vpanel reads up to version {VERSION}; install a newer vpanel"
        )
    };
    source.error(field.unwrap_or(0..0), message)
}

fn is_field(text: &str, word: &Range<usize>) -> bool {
    text[word.end..].trim_start().starts_with(':')
}

/// The innermost field whose value reaches as far as `offset`.
fn field_at(text: &str, offset: usize) -> Option<&str> {
    let before = text.get(..offset)?;
    // The field that each bracket still open is in the value of, and then the current one.
    let mut outer: Vec<Option<&str>> = Vec::new();
    let mut current = None;
    for (token, span) in tokens(before) {
        match token {
            Token::Open => outer.push(current.take()),
            Token::Close => current = outer.pop().flatten(),
            Token::Comma => current = None,
            Token::Word if is_field(before, &span) => current = Some(&before[span]),
            Token::Word | Token::String | Token::Character | Token::Other => {}
        }
    }
    current.or(outer.into_iter().flatten().next_back())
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
    let takes = all_fields().find(|known| Some(known.name) == field).and_then(|known| known.takes());
    // A number that stops short, as in `2.5` for a count or `3mm`, is met where a comma should be.
    if let Some((field, what)) = field.zip(takes) {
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
