//! `vpanel new`: a short panel that runs, and explains itself.

use std::path::Path;

use super::edit::syntax::{pair, quoted};
use super::import;
use crate::chips::{Cell, Model, Purpose};
use crate::error::Result;
use crate::panel::artwork::Artwork;
use crate::source::extension;

pub fn panel(model: &Model) -> String {
    let (size, elements) = match model.family.purpose {
        Purpose::SegmentLcd => ("(64, 30)", lcd(model)),
        Purpose::LedMatrix => ("(108, 36)", MATRIX.to_owned()),
        Purpose::LedDigits => (if model.key_scans > 0 { "(56, 42)" } else { "(56, 28)" }, led_digits(model)),
    };
    format!(
        r##"// Open this with `vpanel FILE`; the window follows each save. It shows a test pattern until
// there is a script beside it, with the same name and the extension .rhai.
// Lengths are in millimetres, from the top left, and `at` is a centre.
(
    version: 1,
    name: "My panel",
    size: {size},
    color: "#1d4a38",
    // {summary}
    chips: [(model: "{name}")],
    elements: [
{elements}    ],
)
"##,
        name = model.name,
        summary = model.summary(),
    )
}

/// A board with nothing on it. Without a chip, what is added goes on the host's own lines.
pub fn blank(model: Option<&Model>) -> String {
    empty(model, &["size: (80, 50)".to_owned(), "color: \"#1d4a38\"".to_owned()])
}

/// A drawing or a photo with nothing bound. Without a width, it keeps its own, unless that is not a real one.
pub fn on_artwork(model: &Model, path: &Path, width_mm: Option<f32>) -> Result<String> {
    const USUAL_WIDTH_MM: f32 = 100.0;
    let artwork = Artwork::parse(&Artwork::read(path)?, None)?;
    let (own, mut fields) = (artwork.size, vec![format!("artwork: {}", quoted(&path.to_string_lossy()))]);
    let is_real = extension(path) == "svg" && own.width.max(own.height) >= import::SMALLEST_ARTWORK_MM;
    let width_mm = width_mm.or((!is_real).then_some(USUAL_WIDTH_MM));
    fields.extend(width_mm.map(|width| format!("size: {}", pair(width, width * own.height / own.width))));
    if let Some((look, board)) = import::looks::of_unbound(artwork, model) {
        fields.push(format!("look: {look:?}"));
        fields.extend(board.map(|color| format!("color: \"{color}\"")));
    }
    Ok(empty(Some(model), &fields))
}

fn empty(model: Option<&Model>, fields: &[String]) -> String {
    let fields: String = fields.iter().map(|field| format!("    {field},\n")).collect();
    let chip = model.map_or(String::new(), |model| format!("(model: {})", quoted(model.name)));
    format!("(\n    version: 1,\n{fields}    chips: [{chip}],\n    elements: [\n    ],\n)\n")
}

const DIGITS_REMARK: &str =
    "        // Braces hold arithmetic: n is the digit, and s its segment, from 0 for a to 7 for the point.\n";

const LETTERS_REMARK: &str =
    "        // In braces, n is the digit's number, and segment is a letter from a to g, or dp.\n";

const MATRIX: &str = r#"        Glass(at: (54, 18), size: (98, 26)),
        // Braces hold arithmetic: x is the dot's column, and y its row.
        Matrix(id: "matrix", at: (7.5, 7.5), columns: 32, rows: 8, pitch: 3, wire: "ROW{x}/COM{y}"),
"#;

fn lcd(model: &Model) -> String {
    // Some packages start at a higher SEG, or have only every other one.
    let (rows, commons): (Vec<u8>, u8) = (model.all_rows().collect(), model.commons);
    let (gap, pins_a_digit) = (rows[1] - rows[0], 8u8.div_ceil(commons));
    let row = match (pins_a_digit, gap) {
        (1, _) => "n".to_owned(),
        (_, 1) => format!("{pins_a_digit}*n+s/{commons}"),
        _ => format!("{}*n+s/{commons}*{gap}", pins_a_digit * gap),
    };
    let offset = if rows[0] > 0 { format!("+{}", rows[0]) } else { String::new() };
    let common = if pins_a_digit > 1 { format!("s%{commons}") } else { "s".to_owned() };
    let wire = format!("SEG{{{row}{offset}}}/COM{{{common}}}");
    let lamp = model.cell_name(Cell { row: rows[usize::from(4 * pins_a_digit)], common: 0 });
    format!(
        r#"        Glass(at: (32, 15), size: (54, 20)),
{DIGITS_REMARK}        Digits(id: "digits", at: (12, 15), count: 4, height: 12, wire: "{wire}"),
        Lamps(id: "unit", at: (53, 19), shape: Text("kWh", 2.4), wire: "{lamp}"),
"#
    )
}

fn led_digits(model: &Model) -> String {
    let (row_word, common_word, first) = model.output_naming();
    let plus = if first > 0 { format!("+{first}") } else { String::new() };
    // One package lacks SEG5 to SEG8.
    let segment = match model.family.naming.row_letters {
        [_, ..] => "segment".to_owned(),
        [] if model.rows & 0xFF == 0xFF => format!("s{plus}"),
        [] => format!("s+s/4*4{plus}"),
    };
    let digits = model.crossing(&format!("{row_word}{{{segment}}}"), &format!("{common_word}{{n{plus}}}"));
    let remark = if segment == "segment" { LETTERS_REMARK } else { DIGITS_REMARK };
    let lamps = model.crossing(&format!("{row_word}{{n{plus}}}"), &model.common_name(4));
    let keys = model.switches().next().map_or(String::new(), |switch| {
        format!(
            r#"        Keys(id: "S{{n+1}}", at: (13, 31), count: 4, step: (10, 0), label: "S{{n+1}}", shortcut: "{{n+1}}",
            wire: "K{}/KS{{n+1}}", diodes: true),
"#,
            switch.input
        )
    });
    format!(
        r#"        Glass(at: (28, 16), size: (40, 15)),
{remark}        Digits(id: "digits", at: (13, 16), count: 4, step: (10, 0), wire: "{digits}"),
        Lamps(id: "leds", at: (13, 4.5), count: 4, step: (10, 0), wire: "{lamps}"),
{keys}"#
    )
}
