//! How large an ods file is with its repeats written out. A few bytes can repeat a cell a hundred million times.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

#[derive(Debug, Default, PartialEq)]
pub struct Extent {
    /// Of the rectangle around each sheet's filled cells.
    pub cells: u64,
    pub bytes: u64,
}

/// Measures `content.xml` up to its first fault, which is for the spreadsheet's reader to report.
pub fn extent(content: impl BufRead) -> Extent {
    let mut reader = quick_xml::Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    let mut extent = Extent::default();
    let mut buffer = Vec::new();
    let mut row = Span::default();
    let mut column = Span::default();
    let mut filled = None::<[Span; 2]>;
    // How often what is being read stands in the sheet.
    let mut copies = 1;
    loop {
        buffer.clear();
        let start = reader.buffer_position();
        let mut spaces = 0;
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => match tag.name().0 {
                "table:table-row" => {
                    row = row.next(count(&tag, "table:number-rows-repeated"));
                    column = Span::default();
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    column = column.next(count(&tag, "table:number-columns-repeated"));
                    if is_filled(&tag) {
                        let [rows, columns] = filled.unwrap_or([row, column]);
                        filled = Some([rows.with(row), columns.with(column)]);
                        copies = row.length().saturating_mul(column.length());
                    }
                }
                "text:s" => spaces = count(&tag, "text:c"),
                _ => {}
            },
            Ok(Event::End(tag)) => match tag.name().0 {
                "table:table-cell" | "table:covered-table-cell" => copies = 1,
                "table:table" => {
                    let area = filled.take().map(|[rows, columns]| rows.length().saturating_mul(columns.length()));
                    extent.cells = extent.cells.saturating_add(area.unwrap_or(0));
                    row = Span::default();
                }
                _ => {}
            },
            Ok(Event::Eof) | Err(_) => return extent,
            Ok(_) => {}
        }
        let bytes = (reader.buffer_position() - start).saturating_add(spaces);
        extent.bytes = extent.bytes.saturating_add(bytes.saturating_mul(copies));
    }
}

fn count(tag: &BytesStart, attribute: &str) -> u64 {
    tag.try_get_attribute(attribute).ok().flatten().and_then(|count| count.value.parse().ok()).unwrap_or(1)
}

/// A cell that has only a style is not, and such cells pad a sheet to its edges.
fn is_filled(cell: &BytesStart) -> bool {
    let mut names = cell.attributes().map_while(|attribute| Some(attribute.ok()?.key.0));
    names.any(|name| name.starts_with("office:") || name == "table:formula")
}

/// Of rows or of columns.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u64,
    end: u64,
}

impl Span {
    fn length(self) -> u64 {
        self.end - self.start
    }

    fn next(self, length: u64) -> Span {
        Span { start: self.end, end: self.end.saturating_add(length) }
    }

    fn with(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[test]
fn only_filled_cells_count_with_their_repeats() {
    let cell = r#"<table:table-cell table:number-columns-repeated="3" office:value="7"/>"#;
    let padding = r#"<table:table-cell table:number-columns-repeated="16000" table:style-name="a"/>"#;
    let row = |repeats: u32, cells: &str| {
        format!(r#"<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>"#)
    };
    let rows = [row(9, padding), row(2, cell), row(4, padding), row(1, &[cell, cell, padding].concat())];
    let sheet = format!("<table:table>{}{}</table:table>", rows.concat(), row(1_000_000, padding));
    // Rows 10 to 16 by 6 columns. Three tags stand for 6, 3 and 3 cells.
    let bytes = (sheet.len() + (5 + 2 + 2) * cell.len()) as u64;
    assert_eq!(extent(sheet.repeat(2).as_bytes()), Extent { cells: 2 * 7 * 6, bytes: 2 * bytes });
}
