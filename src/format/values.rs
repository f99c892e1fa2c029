//! The small values of a panel file. Each checks itself while it is read, so that the
//! parser can point at it.

use std::fmt;
use std::ops::Range;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

use super::field::{Input, Unit, Value};
use crate::error::excerpt;
use crate::time::Time;

/// No coordinate or length exceeds this.
pub const MAX_MM: f32 = 10_000.0;
/// The most that one element repeats.
pub const MAX_COUNT: usize = 1024;
/// Where the designer's control stops, for a number that has no limit of its own.
const MOST_DRAGGED: f32 = 1e6;
const WHOLE_NUMBER: &str = "a whole number, without quotes";

/// A string that remembers where the file has it.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub value: String,
    pub(super) origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Origin {
    #[default]
    Unknown,
    /// Where it lay in the parser's memory, until [`super::locate`] has found its place.
    Lent {
        address: usize,
    },
    File(Range<usize>),
}

impl Text {
    pub fn new(value: impl Into<String>) -> Text {
        Text { value: value.into(), origin: Origin::Unknown }
    }

    /// The bytes between its quotes, or else the start of the file.
    pub fn span(&self) -> Range<usize> {
        match &self.origin {
            Origin::File(span) => span.clone(),
            Origin::Unknown | Origin::Lent { .. } => 0..0,
        }
    }
}

impl Value for Text {
    const INPUT: Input = String::INPUT;
    const TAKES: &'static str = String::TAKES;

    fn written(&self) -> String {
        format!("{:?}", self.value)
    }

    fn visit_texts(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        visit(self);
    }
}

impl Value for String {
    const INPUT: Input = Input::Text;
    const TAKES: &'static str = "a name in quotes";
}

impl Value for bool {
    const INPUT: Input = Input::Flag;
    const TAKES: &'static str = "true or false";

    fn written(&self) -> String {
        if *self { "true".to_owned() } else { String::new() }
    }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Value for $type {
            const INPUT: Input = Input::Whole(0.0..=MOST_DRAGGED);
            const TAKES: &'static str = WHOLE_NUMBER;

            fn written(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

whole_numbers!(u8, u32, u64);

/// One formula for every position, a list by position, or a map of exceptions.
#[derive(Clone, Debug)]
pub enum Table {
    One(Text),
    List(Vec<Text>),
    Map(Vec<(Text, Text)>),
}

impl Value for Table {
    const INPUT: Input = Input::Table;
    const TAKES: &'static str = "a text in quotes, or a [list] or a {map} of them";

    fn visit_texts(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        match self {
            Table::One(text) => visit(text),
            Table::List(texts) => texts.visit_texts(visit),
            Table::Map(entries) => {
                for (key, text) in entries {
                    visit(key);
                    visit(text);
                }
            }
        }
    }
}

struct TableVisitor {
    expected: &'static str,
}

impl<'de> Visitor<'de> for TableVisitor {
    type Value = Table;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_borrowed_str<E>(self, value: &'de str) -> Result<Table, E> {
        Ok(Table::One(Text { value: value.to_owned(), origin: Origin::Lent { address: value.as_ptr().addr() } }))
    }

    fn visit_str<E>(self, value: &str) -> Result<Table, E> {
        Ok(Table::One(Text::new(value)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Table, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Table::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Table, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect::<Result<_, _>>().map(Table::Map)
    }
}

impl<'de> Deserialize<'de> for Table {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Table, D::Error> {
        deserializer
            .deserialize_any(TableVisitor { expected: "a \"string\", a [list] of strings or a {map} of strings" })
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Text, D::Error> {
        match deserializer.deserialize_str(TableVisitor { expected: "a string" })? {
            Table::One(text) => Ok(text),
            _ => Err(de::Error::custom("expected a string")),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Color(pub [u8; 3]);

impl Color {
    pub const BLACK: Color = Color([0; 3]);
    pub const WHITE: Color = Color([255; 3]);

    pub const fn hex(rgb: u32) -> Color {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Color([red, green, blue])
    }

    pub fn mix(self, other: Color, share: f32) -> Color {
        Color(std::array::from_fn(|i| {
            (f32::from(self.0[i]) * (1.0 - share) + f32::from(other.0[i]) * share).round() as u8
        }))
    }

    /// From 0 to 255.
    pub fn brightness(self) -> f32 {
        let [red, green, blue] = self.0.map(f32::from);
        (2.0 * red + 5.0 * green + blue) / 8.0
    }

    pub fn is_light(self) -> bool {
        self.brightness() > 140.0
    }

    /// How far it is from a grey.
    pub fn chroma(self) -> u8 {
        let [red, green, blue] = self.0;
        red.max(green).max(blue) - red.min(green).min(blue)
    }
}

impl Value for Color {
    const INPUT: Input = Input::Color;
    const TAKES: &'static str =
        "a colour in quotes, such as \"#ff3020\"; on Lamps, Digits and Keys, also a list of them";
}

impl TryFrom<String> for Color {
    type Error = String;

    fn try_from(text: String) -> Result<Color, String> {
        text.strip_prefix('#')
            .filter(|digits| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
            .and_then(|digits| u32::from_str_radix(digits, 16).ok())
            .map(Color::hex)
            .ok_or_else(|| format!("`{}` is not a colour; expected \"#rrggbb\", such as \"#ff3020\"", excerpt(&text)))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

/// A place or an offset in millimetres, from the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "(f32, f32)")]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

impl Point {
    /// This point turned clockwise about a centre.
    pub fn turned(self, centre: Point, degrees: f32) -> Point {
        if degrees == 0.0 {
            return self;
        }
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let (x, y) = (self.x - centre.x, self.y - centre.y);
        Point { x: centre.x + x * cosine - y * sine, y: centre.y + x * sine + y * cosine }
    }

    /// This point moved by `step`, `across` times to the right and `down` times down.
    pub fn stepped(self, step: Point, across: usize, down: usize) -> Point {
        Point { x: self.x + step.x * across as f32, y: self.y + step.y * down as f32 }
    }
}

impl TryFrom<(f32, f32)> for Point {
    type Error = String;

    fn try_from((x, y): (f32, f32)) -> Result<Point, String> {
        if x.abs() <= MAX_MM && y.abs() <= MAX_MM {
            Ok(Point { x, y })
        } else {
            Err(format!("({x}, {y}) is beyond the limit of {MAX_MM} mm"))
        }
    }
}

impl Value for Point {
    const INPUT: Input = Input::Pair { least: -MAX_MM };
    const TAKES: &'static str = "two numbers of millimetres, across and down, such as (12, 8.5)";

    fn written(&self) -> String {
        format!("({}, {})", self.x, self.y)
    }
}

impl Unit {
    pub(super) const fn takes(self) -> &'static str {
        match self {
            Unit::Millimetres => "a number of millimetres, such as 2.5, without quotes",
            Unit::Degrees => "a number of degrees, such as 6, without quotes",
            Unit::Volts => "a number of volts, such as 3.3, without quotes",
            Unit::Hertz => "a number of hertz, such as 2300, without quotes",
            Unit::Share => "a number from 0 to 1, such as 0.25, without quotes",
        }
    }
}

/// A number that must lie in a range, with the words for saying so.
macro_rules! bounded {
    ($name:ident($inner:ty), $range:expr, $what:literal) => {
        impl TryFrom<$inner> for $name {
            type Error = String;

            fn try_from(value: $inner) -> Result<$name, String> {
                let range = $range;
                if range.contains(&value) {
                    Ok($name(value))
                } else {
                    Err(format!("expected {} from {} to {}, not {value}", $what, range.start(), range.end()))
                }
            }
        }
    };
}

/// A bounded number that has a unit.
macro_rules! measure {
    ($(#[$attribute:meta])* $name:ident, $range:expr, $unit:expr, $what:literal) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
        #[serde(try_from = "f32")]
        pub struct $name(pub f32);

        bounded!($name(f32), $range, $what);

        impl Value for $name {
            const INPUT: Input = Input::Number { range: $range, unit: $unit };
            const TAKES: &'static str = $unit.takes();

            fn written(&self) -> String {
                self.0.to_string()
            }
        }
    };
}

measure!(Length, 0.01..=MAX_MM, Unit::Millimetres, "a length in millimetres");
measure!(
    /// Of a corner, which may be sharp.
    Radius, 0.0..=MAX_MM, Unit::Millimetres, "a radius in millimetres"
);
measure!(Slant, -30.0..=30.0, Unit::Degrees, "a slant in degrees");
measure!(
    /// Clockwise.
    #[derive(Default)]
    Rotation, -360.0..=360.0, Unit::Degrees, "a rotation in degrees"
);
measure!(Volts, 2.4..=5.5, Unit::Volts, "a supply in volts");
measure!(Hertz, 20.0..=20_000.0, Unit::Hertz, "a tone in hertz");

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "usize")]
pub struct Count(pub usize);

bounded!(Count(usize), 1..=MAX_COUNT, "a count");

impl Value for Count {
    const INPUT: Input = Input::Whole(1.0..=MAX_COUNT as f32);
    const TAKES: &'static str = WHOLE_NUMBER;

    fn written(&self) -> String {
        self.0.to_string()
    }
}

impl Default for Count {
    fn default() -> Count {
        Count(1)
    }
}

/// A width and a height in millimetres.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(from = "(Length, Length)")]
pub struct Size {
    pub width: f32,
    pub height: f32,
}

impl Size {
    /// The upright box around a box of this size that is turned.
    pub fn turned(self, degrees: f32) -> Size {
        let (sine, cosine) = (degrees.to_radians().sin().abs(), degrees.to_radians().cos().abs());
        Size { width: self.width * cosine + self.height * sine, height: self.width * sine + self.height * cosine }
    }
}

impl Value for Size {
    const INPUT: Input = Input::Pair { least: 0.1 };
    const TAKES: &'static str = "a width and a height in millimetres, such as (60, 24)";

    fn written(&self) -> String {
        format!("({}, {})", self.width, self.height)
    }
}

impl From<(Length, Length)> for Size {
    fn from((width, height): (Length, Length)) -> Size {
        Size { width: width.0, height: height.0 }
    }
}

/// A time written as on the command line, such as "5ms".
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Span(pub Time);

impl Value for Span {
    const INPUT: Input = Input::Text;
    const TAKES: &'static str = "a time in quotes, such as \"10ms\"";
}

impl TryFrom<String> for Span {
    type Error = String;

    fn try_from(text: String) -> Result<Span, String> {
        text.parse().map(Span)
    }
}

/// Whether two names differ in letter case at most.
pub fn same_name(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || (!a.is_ascii() && a.to_lowercase() == b.to_lowercase())
}
