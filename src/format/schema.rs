//! The panel file, as written. `docs/panels.md` is its reference.
//!
//! Each field is stated here and nowhere else: the parser's hints, the compiler's defaults and the designer's
//! properties follow from its line. [`spec!`] tells how to read one.

use serde::Deserialize;

use super::field::{About, Field, Input, PLAIN, Value, choice, elements, spec};
use super::share::Share;
use super::values::{Color, Count, Hertz, Length, Point, Radius, Rotation, Size, Slant, Span, Table, Text, Volts};
use crate::chips::Clock;

pub const VERSION: u32 = 1;
/// Stands where a pin or a segment is joined to nothing.
pub const UNWIRED: &str = "-";

/// A tenth of an inch, as on a pin header.
const HEADER_STEP: Point = Point { x: 2.54, y: 0.0 };

// What several structs have in common. The parser knows a field by its name alone, so one name has one `takes`.
const ID: About = PLAIN.label("Name").means("What scripts and the header call it").takes("a name in quotes").unique();
const AT: About = PLAIN
    .label("Position")
    .means("Its centre, or that of the first in a row, from the top left")
    .needed()
    .unique()
    .set_by_artwork();
const DRAWN: About = PLAIN.set_by_artwork();
const STEP: About = DRAWN.means("From one to the next, across and down");
const STROKE: About = DRAWN.means("The width of its lines");
const COLOR: About = PLAIN.label("Colour");
const FILLED: About = PLAIN.means("The inside of a closed outline lights too");
const NAMES: About = PLAIN.takes("a list of names in quotes, such as [\"one\", \"two\"]").rare();
const CLOCK: About = PLAIN.takes("Rc, Crystal or External on a chip, and a line's name in quotes on a selector");
const ART: About = PLAIN
    .label("Shapes")
    .means("In the artwork: by name, or by place as @x,y")
    .takes("a shape's name in quotes, or a [list] or a {map} of them")
    .needed()
    .unique();
const WIRE: About = PLAIN
    .means("Such as GRID1/SEG3 or K1/KS2. The Wire tool sets it by clicks.")
    .takes("a chip's pins in quotes, such as \"SEG4/COM2\" or \"GRID1/SEG3\", or a [list] or a {map} of them")
    .needed()
    .unique();
const LINE: About = PLAIN
    .label("Host line")
    .means("A pin of the host itself, in place of a wire; or two, such as R{y}/C{x} or S{s}/D{n}")
    .takes("a line's name in quotes, such as \"UP\" or \"R1/C2\", or a [list] or a {map} of them")
    .needed()
    .unique();
const PINS: About = PLAIN.input(Input::Ron).takes(
    "a map: on a chip from its pins to lines, such as {\"CS\": \"CS1\"}; on the panel from lines to a program's pins",
);
const ACTIVE: About = PLAIN.means("The level of its line while it is pressed, lit or sounding");
const RESISTOR: About =
    PLAIN.label("Pull resistor").means("Without one on the board, the program must switch on its own");
const BOUNCE: About = PLAIN.means("How long the contact chatters, such as 10ms");
const SEED: About = PLAIN.means("It picks the pattern of the bounce").rare();
const STYLE: About = PLAIN.takes("Tactile, Cap, Touch, Membrane or Slide on keys, and Linear or Rotary on a slider");

spec! {
    PanelFile as "Panel" {
        version: u32 => PLAIN.input(Input::Hidden),
        name: Option<String>,
        about: String = default,
        size: Option<Size>,
        color: Option<Color> => COLOR,
        radius: Option<Radius> | Radius(2.0),
        look: Option<Look>,
        artwork: Option<Text> => PLAIN.takes("a file's name in quotes, such as \"glass.svg\""),
        fixed: Vec<Text> = default => NAMES
            .means("Shapes of the artwork that are meant not to light, such as [\"logo\"]"),
        shared: Vec<Text> = default => NAMES
            .means("Outputs that are meant to be used twice, such as [\"GRID1/SEG9\"]"),
        selector: Option<SelectorSpec> => PLAIN
            .means("A 74HC164 that selects the chips, such as (data: \"CS\", clock: \"CLK\")")
            .rare(),
        pins: Option<Table> => PINS.means("The program's pin for each line of a shield, such as {\"UP\": \"A1\"}").rare(),
        chips: Vec<ChipSpec> => PLAIN.input(Input::Hidden).takes("a list such as [(model: \"HT1621\")]"),
        elements: Vec<ElementSpec> => PLAIN.input(Input::Hidden).takes("a list such as [Digits(…), Lamps(…)]"),
    }
}

spec! {
    /// A 74HC164 whose outputs `Q0`, `Q1`, … select the chips.
    SelectorSpec as "Selector" {
        data: Text,
        clock: Text => CLOCK,
    }
}

spec! {
    ChipSpec as "Chip" {
        id: Option<Text> => ID,
        model: Text => PLAIN.input(Input::Model).takes("a chip's name in quotes, such as \"HT1621\""),
        pins: Option<Table> => PINS.means("Pins that are on other lines, such as {\"CS\": \"CS2\"}"),
        commons: Option<u8> => PLAIN.input(Input::Commons),
        bias: Option<Text> | Text::new("1/3") => PLAIN
            .input(Input::Choice(&["\"1/2\"", "\"1/3\""]))
            .takes("\"1/2\" or \"1/3\", in quotes"),
        mos: Option<Mos> | Mos::N => PLAIN.label("MOS type"),
        any_mode: bool = default => PLAIN.label("Any mode").means("The outputs suit any commons, bias and MOS type"),
        supply: Option<Volts> | Volts(5.0),
        clock: Clock = default => CLOCK,
        slave_of: Option<Text> => PLAIN.label("Slave of").means("The chip whose OSC and SYNC feed this one"),
        chained_to: Option<Text> => PLAIN.label("Chained to").means("The chip whose DOUT feeds this one's DIN"),
    }
}

elements! {
    Digits(DigitsSpec),
    Matrix(MatrixSpec),
    Lamps(LampsSpec),
    Keys(KeysSpec),
    Knob(KnobSpec),
    Slider(SliderSpec),
    Buzzer(BuzzerSpec),
    Glass(GlassSpec),
    Label(LabelSpec),
    Shape(ShapeSpec),
    Part(PartSpec),
}

spec! {
    DigitsSpec as "Digits" {
        id: Text => ID,
        at: Option<Point> => AT,
        rotation: Rotation = default => DRAWN,
        count: Count = default,
        step: Option<Point> => STEP,
        segments: Option<u8> | 7_u8 => PLAIN.input(Input::Choice(&["7", "14", "16"])),
        height: Option<Length> | Length(10.0) => DRAWN,
        width: Option<Length> => DRAWN,
        stroke: Option<Length> => STROKE,
        slant: Option<Slant> | Slant(6.0) => DRAWN,
        art: Option<Table> => ART,
        filled: bool = default => FILLED,
        color: Option<Each<Color>> => COLOR,
        look: Option<Look>,
        wire: Option<Table> => WIRE,
        line: Option<Table> => LINE,
    }
}

spec! {
    MatrixSpec as "Matrix" {
        id: Text => ID,
        at: Point => AT,
        rotation: Rotation = default,
        columns: Count,
        rows: Count,
        pitch: Length,
        shape: Option<Outline>,
        colors: Vec<Color> = default => PLAIN
            .input(Input::Colors)
            .label("Colours")
            .means("Up to three in each dot")
            .takes("a list of colours, such as [\"#30e040\", \"#ff3020\"]"),
        look: Option<Look>,
        wire: Option<Table> => WIRE,
        line: Option<Table> => LINE,
    }
}

spec! {
    LampsSpec as "Lamps" {
        id: Text => ID,
        at: Option<Point> => AT,
        rotation: Rotation = default => DRAWN,
        count: Option<Count>,
        step: Option<Point> | Point { x: 6.0, y: 0.0 } => STEP,
        shape: Option<Each<Outline>> => DRAWN,
        art: Option<Table> => ART,
        filled: bool = default => FILLED,
        color: Option<Each<Color>> => COLOR,
        look: Option<Look>,
        wire: Option<Table> => WIRE,
        line: Option<Table> => LINE,
        active: Option<Active> | Active::High => ACTIVE,
    }
}

spec! {
    KeysSpec as "Keys" {
        id: Table => ID.label("Names").rare(),
        at: Option<Point> => AT,
        rotation: Rotation = default => DRAWN,
        count: Option<Count>,
        columns: Option<Count> => DRAWN,
        step: Option<Point> => STEP,
        size: Option<Size> | Size { width: 6.0, height: 6.0 } => DRAWN,
        style: KeyStyle = default => STYLE.set_by_artwork(),
        art: Option<Table> => ART,
        color: Option<Each<Color>> => COLOR,
        label: Option<Table> => PLAIN.label("Labels").rare(),
        shortcut: Option<Table> => PLAIN
            .label("Shortcuts")
            .means("A letter, a digit, or a key such as Up or Enter")
            .unique()
            .rare(),
        diodes: bool = default => PLAIN.means("Without them, a chord may short lines, or close a key that is not held"),
        bounce: Span = default => BOUNCE,
        seed: u64 = default => SEED,
        latching: bool = default => PLAIN.means("A switch that stays where it is put: each press flips it"),
        wire: Option<Table> => WIRE,
        line: Option<Table> => LINE,
        active: Option<Active> | Active::Low => ACTIVE,
        resistor: Option<bool> | true => RESISTOR,
        analog: Vec<Share> = default => PLAIN
            .label("Ladder")
            .means("For keys on one analogue line: each one's share of full scale, such as [0, 0.14, 0.32]")
            .takes("a list of shares of full scale, one for each key, such as [0, 0.14, 0.32]")
            .rare(),
    }
}

spec! {
    /// A rotary encoder.
    KnobSpec as "Knob" {
        id: Text => ID,
        at: Point => AT,
        diameter: Option<Length> | Length(16.0),
        color: Option<Color> => COLOR,
        line: Table => LINE.label("Host lines").means("Those of its two contacts. Clockwise, the first falls first."),
        push: Option<Text> => PLAIN.means("The host line of its switch, if it can be pushed").unique(),
        resistor: Option<bool> | true => RESISTOR,
        bounce: Span = default => BOUNCE,
        seed: u64 = default => SEED,
    }
}

spec! {
    /// A potentiometer.
    SliderSpec as "Slider" {
        id: Text => ID,
        at: Point => AT,
        rotation: Rotation = default,
        style: SliderStyle = default => STYLE,
        length: Option<Length> => PLAIN.means("Its travel, or the diameter of a rotary one"),
        color: Option<Color> => COLOR,
        line: Text => LINE.means("The analogue input that it is on"),
        value: Option<Share> | Share::HALF => PLAIN.means("Where it starts, as a share of full scale"),
    }
}

spec! {
    BuzzerSpec as "Buzzer" {
        id: Text => ID,
        at: Point => AT,
        diameter: Option<Length> | Length(9.0),
        chip: Option<Text>,
        color: Option<Color> => COLOR,
        line: Option<Text> => LINE.means("A pin of the host itself, in place of a chip's tone output"),
        active: Option<Active> | Active::High => ACTIVE,
        tone: Option<Hertz> => PLAIN.label("Own tone").means("What a buzzer with its own oscillator sounds while it is on"),
    }
}

spec! {
    GlassSpec as "Glass" {
        at: Point => AT,
        rotation: Rotation = default,
        size: Size,
        count: Count = default,
        columns: Option<Count>,
        step: Option<Point> => STEP,
        color: Option<Color> => COLOR,
        look: Option<Look>,
    }
}

spec! {
    LabelSpec as "Label" {
        text: Table,
        at: Point => AT,
        rotation: Rotation = default,
        count: Option<Count>,
        columns: Option<Count>,
        step: Option<Point> | HEADER_STEP => STEP,
        height: Option<Length> | Length(1.6),
        align: Align = default,
        color: Option<Color> => COLOR,
    }
}

spec! {
    ShapeSpec as "Shape" {
        shape: Outline,
        at: Point => AT,
        rotation: Rotation = default,
        count: Count = default,
        columns: Option<Count>,
        step: Option<Point> | HEADER_STEP => STEP,
        color: Option<Color> => COLOR,
        /// Draws the outline at this width, and leaves the inside empty.
        stroke: Option<Length> => STROKE,
    }
}

spec! {
    PartSpec as "Part" {
        kind: PartKind,
        at: Point => AT,
        rotation: Rotation = default,
        count: Count = default,
        columns: Option<Count>,
        step: Option<Point> | HEADER_STEP => STEP,
        size: Option<Size>,
    }
}

/// Those of every struct. A name may come several times.
pub fn all_fields() -> impl Iterator<Item = Field> {
    let of_elements = ElementSpec::KINDS.iter().flat_map(|kind| ElementSpec::fields_of(kind));
    PanelFile::fields().into_iter().chain(SelectorSpec::fields()).chain(ChipSpec::fields()).chain(of_elements)
}

choice! {
    Look {
        Led,
        Lcd,
        BacklitLcd,
        NegativeLcd,
    }
}

choice! {
    Mos {
        N,
        P,
    }
}

choice! {
    #[derive(Default)]
    KeyStyle {
        /// A metal-bodied push switch.
        #[default]
        Tactile,
        /// A moulded key with its label on it.
        Cap,
        /// A ring printed on glass.
        Touch,
        /// A flat key, printed on a foil.
        Membrane,
        /// A switch whose lever goes to the right.
        Slide,
    }
}

choice! {
    #[derive(Default)]
    SliderStyle {
        #[default]
        Linear,
        Rotary,
    }
}

choice! {
    /// The level at which a part is on.
    Active {
        Low,
        High,
    }
}

choice! {
    #[derive(Default)]
    Align {
        Left,
        #[default]
        Center,
        Right,
    }
}

impl Value for Clock {
    const INPUT: Input = Input::Choice(&["Rc", "Crystal", "External"]);

    fn written(&self) -> String {
        format!("{self:?}")
    }
}

/// Components that are only there to be looked at.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub enum PartKind {
    /// With its marking.
    Chip(String),
    Hole,
    Pin,
    Resistor,
    Capacitor,
}

impl Value for PartKind {
    const INPUT: Input = Input::Choice(&["Chip(\"IC\")", "Hole", "Pin", "Resistor", "Capacitor"]);
    const TAKES: &'static str = "Chip(\"marking\"), Hole, Pin, Resistor or Capacitor";
}

/// A shape around its centre.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub enum Outline {
    /// A domed LED of this diameter, with its body.
    Led(Length),
    Circle(Length),
    Rect(Length, Length),
    /// Width, height and corner radius.
    Rounded(Length, Length, Radius),
    Polygon(Vec<Point>),
    /// SVG path data in millimetres.
    Path(PathData),
    /// Lettering, and the height of its capitals.
    Text(String, Length),
    /// The two dots of a clock, for digits of this height.
    Colon(Length),
}

impl Value for Outline {
    const INPUT: Input = Input::Choice(&[
        "Led(3)",
        "Circle(3)",
        "Rect(3, 2)",
        "Rounded(3, 2, 0.5)",
        "Text(\"ON\", 2.5)",
        "Colon(14)",
        "Polygon([(0, -2), (2, 2), (-2, 2)])",
        "Path(\"M-2 0 L0 -2 L2 0 L0 2 Z\")",
    ]);
    const TAKES: &'static str =
        "a shape such as Led(3), Circle(3), Rect(4, 2) or Text(\"kg\", 2); on Lamps, also a list of them";
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct PathData(pub String);

impl TryFrom<String> for PathData {
    type Error = String;

    #[cfg(not(feature = "app"))]
    fn try_from(data: String) -> Result<PathData, String> {
        Ok(PathData(data))
    }

    #[cfg(feature = "app")]
    fn try_from(data: String) -> Result<PathData, String> {
        match svgtypes::PathParser::from(data.as_str()).collect::<Result<Vec<_>, _>>() {
            Ok(steps) if steps.len() > 1 => Ok(PathData(data)),
            Ok(_) => Err("the path is empty; expected SVG path data, such as \"M0 0 H4 V4 Z\"".to_owned()),
            Err(cause) => Err(format!("this is not SVG path data: {cause}")),
        }
    }
}

/// One value for all positions, or a list with one for each.
pub enum Each<T> {
    Same(T),
    Own(Vec<T>),
}

impl<T: Value> Value for Each<T> {
    const INPUT: Input = T::INPUT;
    const TAKES: &'static str = T::TAKES;
    const MAY_BE_LISTED: bool = true;
}

impl<T> Each<T> {
    pub fn values(&self) -> &[T] {
        match self {
            Each::Same(value) => std::slice::from_ref(value),
            Each::Own(values) => values,
        }
    }
}
