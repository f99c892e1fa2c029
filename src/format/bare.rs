//! The panel of a bare chip.

use std::fmt::Write;

use crate::chips::{Cell, Model, Purpose};

/// A panel file that shows every output of a chip as a grid, and every key below it.
pub fn bare_source(model: &Model) -> String {
    const PITCH: usize = 5;
    const LEFT: usize = 16;
    const TOP: usize = 18;
    let rows: Vec<u8> = model.all_rows().collect();
    let (row_word, common_word, first) = model.output_naming();
    let columns = rows.len();
    let commons = usize::from(model.commons);
    // A formula fits rows that come in equal runs at equal distances. The last run may be shorter.
    let run = rows.chunk_by(|a, b| a + 1 == *b).next().map_or(columns, <[u8]>::len);
    let skipped = rows.get(run).map_or(String::new(), |next| format!("+x/{run}*{}", usize::from(next - rows[0]) - run));
    let row = format!("{{x+{}{skipped}}}", rows[0] + first);
    let letters = model.family.naming.row_letters;
    let headings = if letters.is_empty() { format!("{row:?}") } else { format!("{letters:?}") };
    let common = format!("{{y+{first}}}");
    let mut wire = format!("\"*\": \"{row_word}{row}/{common_word}{common}\"");
    let is_driven = |x: usize, y: usize| {
        model.commons_choices().any(|commons| model.locate(Cell { row: rows[x], common: y as u8 }, commons).is_some())
    };
    for (x, y) in (0..columns).flat_map(|x| (0..commons).map(move |y| (x, y))).filter(|&(x, y)| !is_driven(x, y)) {
        let _ = write!(wire, ", \"{x},{y}\": \"-\"");
    }

    let (width, height) = (columns * PITCH, commons * PITCH);
    let (centre_x, centre_y) = (LEFT + width / 2, TOP + height / 2);
    let (x0, y0) = (LEFT as f32 + 2.5, TOP as f32 + 2.5);
    let dot = if model.family.purpose == Purpose::SegmentLcd { "Rounded(3.4, 3.4, 0.4)" } else { "Circle(3.4)" };
    let mut elements = format!(
        r#"        Label(text: "{name}", at: ({LEFT}, 6), height: 3, align: Left),
        Label(text: "{row_word}", at: (13, 14), align: Right),
        Label(text: {headings}, at: ({x0}, 14), count: {columns}, step: (5, 0)),
        Label(text: "{common_word}{common}", at: (13, {y0}), count: {commons}, columns: 1, step: (0, 5), align: Right),
        Glass(at: ({centre_x}, {centre_y}), size: ({glass_width}, {glass_height})),
        Matrix(id: "matrix", at: ({x0}, {y0}), columns: {columns}, rows: {commons}, pitch: 5, shape: {dot},
            wire: {{{wire}}}),
"#,
        name = model.name,
        centre_y = centre_y as f32 + (height % 2) as f32 / 2.0,
        glass_width = width + 2,
        glass_height = height + 2,
    );
    let mut bottom = TOP + height;
    if let Some(lowest) = model.switches().next() {
        let scans = usize::from(model.key_scans);
        let inputs = model.key_inputs.count_ones() as usize;
        let step = width as f32 / scans as f32;
        let top = bottom + 13;
        let left = LEFT as f32 + step / 2.0;
        let input = format!("K{{y+{}}}", lowest.input);
        let _ = write!(
            elements,
            r#"        Label(text: "KS{{x+1}}", at: ({left}, {heading}), count: {scans}, step: ({step}, 0), height: 1.4),
        Label(text: "{input}", at: (13, {top}), count: {inputs}, columns: 1, step: (0, 7), align: Right),
        Keys(id: "{input}/KS{{x+1}}", at: ({left}, {top}), count: {count}, columns: {scans}, step: ({step}, 7),
            size: (5, 5), wire: "{input}/KS{{x+1}}"),
"#,
            heading = top - 5,
            count = scans * inputs,
        );
        bottom += 9 + inputs * 7;
    }
    if model.has_tone() {
        let _ = writeln!(elements, "        Buzzer(id: \"buzzer\", at: ({}, 7), diameter: 6),", LEFT + width - 5);
    }
    format!(
        r#"(
    version: 1,
    name: "{name}",
    about: "The bare chip: {summary}",
    size: ({}, {}),
    chips: [(model: "{name}", any_mode: true)],
    elements: [
{elements}    ],
)
"#,
        LEFT + width + 6,
        bottom + 6,
        name = model.name,
        summary = model.summary(),
    )
}
