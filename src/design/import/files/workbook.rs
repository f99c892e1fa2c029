//! The sheets of an xlsx, xls or ods file.

use std::io::{BufReader, Cursor, Read};

use calamine::{Data, DataRef, Ods, OdsError, Reader, Sheets, Xls, XlsError, XlsOptions, Xlsx, XlsxError};

use super::cell::{Cell, column_letters};
use super::{Grid, MAX_CELLS, fits, ods};

pub const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
const MAX_UNPACKED_BYTES: u64 = 64 << 20;
/// An xls or ods file is read whole, with the empty cells between the others. This is a full xls sheet, and a little.
const MAX_BOOK_CELLS: usize = 20_000_000;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// A row, a column and a text.
type Found = (usize, usize, String);

/// Nothing for a sheet that is over the limit.
pub fn grids(bytes: &[u8]) -> Result<Vec<Option<Grid>>, String> {
    let mut book = open(bytes)?;
    let names = book.sheet_names();
    names.into_iter().map(|name| Ok(grid(cells(&mut book, &name)?, name))).collect()
}

fn unreadable(cause: impl Into<calamine::Error>) -> String {
    format!("this is no xlsx, xls or ods file that can be read ({}); save the table as CSV", cause.into())
}

fn too_many_bytes() -> String {
    format!("unpacked, it is over the limit of {} MB", MAX_UNPACKED_BYTES >> 20)
}

fn too_many_cells() -> String {
    format!(
        "with the empty cells between the others, its sheets are over the limit of {} million cells; \
        save the table alone",
        MAX_BOOK_CELLS / 1_000_000
    )
}

fn open(bytes: &[u8]) -> Result<Book<'_>, String> {
    let file = || Cursor::new(bytes);
    let locked = || "this spreadsheet has a password; save a copy without one".to_owned();
    if !bytes.starts_with(XLS_SIGNATURE) {
        check_unpacked_size(bytes)?;
        return calamine::open_workbook_auto_from_rs(file()).map_err(|cause| match Ods::new(file()) {
            Err(OdsError::Password) => locked(),
            _ => unreadable(cause),
        });
    }
    let mut options = XlsOptions::default();
    options.max_cells = MAX_BOOK_CELLS;
    Xls::new_with_options(file(), options).map(Sheets::Xls).map_err(|cause| match cause {
        XlsError::CellLimitExceeded { .. } => too_many_cells(),
        XlsError::Password => locked(),
        // An encrypted xlsx file is wrapped as an xls file is.
        _ if matches!(Xlsx::new(file()), Err(XlsxError::Password)) => locked(),
        _ => unreadable(cause),
    })
}

fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let Ok(file) = archive.by_index(index) else { continue };
        let size = std::io::copy(&mut file.take(room + 1), &mut std::io::sink()).unwrap_or(0);
        room = room.checked_sub(size).ok_or_else(too_many_bytes)?;
    }
    match archive.by_name("content.xml").map(|content| ods::extent(BufReader::new(content))) {
        Ok(extent) if extent.bytes > MAX_UNPACKED_BYTES => Err(too_many_bytes()),
        Ok(extent) if extent.cells > MAX_BOOK_CELLS as u64 => Err(too_many_cells()),
        _ => Ok(()),
    }
}

fn cells(book: &mut Book, name: &str) -> Result<Vec<Found>, String> {
    // A sheet that is a chart has no reader.
    match book {
        Sheets::Xlsx(book) => {
            book.worksheet_cells_reader(name).map_or(Ok(Vec::new()), |mut sheet| one_by_one(|| sheet.next_cell()))
        }
        Sheets::Xlsb(book) => {
            book.worksheet_cells_reader(name).map_or(Ok(Vec::new()), |mut sheet| one_by_one(|| sheet.next_cell()))
        }
        _ => {
            let range = book.worksheet_range(name).map_err(unreadable)?;
            let (top, left) = range.start().unwrap_or_default();
            Ok(range
                .used_cells()
                .map(|(row, column, data)| (top as usize + row, left as usize + column, data.to_string()))
                .collect())
        }
    }
}

/// One stray cell in the far corner would otherwise take the memory of the whole sheet.
fn one_by_one<'a, Fault: Into<calamine::Error>>(
    mut next: impl FnMut() -> Result<Option<calamine::Cell<DataRef<'a>>>, Fault>,
) -> Result<Vec<Found>, String> {
    let (mut found, mut room) = (Vec::new(), MAX_UNPACKED_BYTES);
    while let Some(cell) = next().map_err(unreadable)?.filter(|_| found.len() <= MAX_CELLS) {
        let ((row, column), text) = (cell.get_position(), Data::from(cell.get_value().clone()).to_string());
        // The file keeps a text once, however many cells have it.
        room = room.checked_sub(text.len() as u64).ok_or_else(too_many_bytes)?;
        found.extend((!text.is_empty()).then_some((row as usize, column as usize, text)));
    }
    Ok(found)
}

fn grid(cells: Vec<Found>, sheet: String) -> Option<Grid> {
    let (height, width) =
        cells.iter().fold((0, 0), |(height, width), cell| (height.max(cell.0 + 1), width.max(cell.1 + 1)));
    let mut rows = fits(height, width).then(|| vec![vec![Cell::default(); width]; height])?;
    for (row, column, text) in cells {
        let place = format!("cell {}{} of {sheet}", column_letters(column), row + 1);
        rows[row][column] = Cell::new(&text, place, row + 1, None);
    }
    Some(Grid { rows, sheet: Some(sheet), ..Grid::default() })
}
