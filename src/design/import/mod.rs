//! `vpanel import`: a glass maker's table and a designer's artwork become a panel file.
//!
//! `files` cuts a file into cells, `table` finds the pins and commons among them, `outputs` wires those to the chip,
//! `glass` reads the cells as digits and icons, and `art` gives them shapes. Each tells the `report` what it assumed.

mod art;
mod files;
mod glass;
mod keys;
mod outputs;
mod report;
mod table;
#[cfg(test)]
mod tests;
mod write;

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::chips::Model;
use crate::error::{Error, Result};
use crate::notice::Audience;
use crate::panel::artwork::{self, Artwork};
use crate::panel::{Panel, Size};
use crate::source::{Source, extension};
use art::looks::Looks;
pub use art::{geometry, looks};
use glass::Glass;
pub use glass::lettering::Lettering;
use report::Report;
use table::Table;
use write::Plain;

/// Several times the outputs of any chip.
const MOST_SEGMENTS: usize = 2048;
/// Artwork that is smaller has no real size, and a segment's shadow would be as large as the segment.
pub const SMALLEST_ARTWORK_MM: f32 = 12.0;

/// What the files cannot say, or say wrongly.
#[derive(Default, clap::Args)]
pub struct Options {
    /// Take the shapes from this SVG, or put the digits over this PNG or JPEG; without --output, run this in
    /// the folder where the panel will be saved
    #[arg(long, value_name = "FILE")]
    pub artwork: Option<PathBuf>,
    /// The SEG or ROW number that the first pin goes to [default: the chip's lowest]
    #[arg(long, value_name = "NUMBER", help_heading = "Wiring")]
    pub first_seg: Option<u8>,
    /// The COM or GRID number that the first common goes to [default: the chip's lowest]
    #[arg(long, value_name = "NUMBER", help_heading = "Wiring")]
    pub first_com: Option<u8>,
    /// Take the pins from the highest down
    #[arg(long, help_heading = "Wiring")]
    pub reverse_pins: bool,
    /// Take the commons from the highest down
    #[arg(long, help_heading = "Wiring")]
    pub reverse_commons: bool,
    /// The outputs that the table's pins or commons go to, such as 5=SEG9,6-9=SEG15,COM1=COM3
    #[arg(long, value_name = "PIN=OUTPUT,…", value_delimiter = ',', value_parser = pair, help_heading = "Wiring")]
    pub map: Vec<(String, String)>,
    /// Digit 1 is the rightmost
    #[arg(long, help_heading = "Reading the table")]
    pub reverse_digits: bool,
    /// The table's letters for a digit's 7, 14 or 16 segments, in the order of the panel reference
    #[arg(long, value_name = "A,B,…", help_heading = "Reading the table")]
    pub lettering: Option<Lettering>,
    /// Read a cell as another name, such as P1=2DP, or as nothing
    #[arg(long, value_name = "CELL=NAME", value_parser = pair, allow_hyphen_values = true, help_heading = "Reading the table")]
    pub rename: Vec<(String, String)>,
    /// Which of the file's tables to take, from 1 [default: the one with the most segments]
    #[arg(long = "table", value_name = "NUMBER", help_heading = "Reading the table")]
    pub table_number: Option<usize>,
    /// The table's encoding, such as gbk or windows-1252 [default: detected]
    #[arg(long, value_parser = encoding, help_heading = "Reading the table")]
    pub encoding: Option<&'static Encoding>,
    /// Where the panel will be saved, if that is known.
    #[arg(skip)]
    pub panel_path: Option<PathBuf>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (left, right) = text.rsplit_once('=').ok_or("expected two names with a `=` between them")?;
    Ok((left.trim().to_owned(), right.trim().to_owned()))
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("there is no such encoding")
}

const MADE_UP: &str = "// The artwork carries no wiring, so the outputs were made up when it was imported.";

pub struct Imported {
    pub text: String,
    /// The summary, and then the panel's warnings.
    pub remarks: Vec<String>,
}

/// `path` is a table, or artwork that has none.
pub fn panel(path: &Path, model: &'static Model, options: &Options) -> Result<Imported> {
    let is_artwork = extension(path) == "svg";
    if ["png", "jpg", "jpeg"].contains(&extension(path).as_str()) || (is_artwork && options.artwork.is_some()) {
        return Err(Error::in_file(
            path,
            "expected the table here, as text or a spreadsheet; a picture of the face goes after --artwork",
        ));
    }
    let artwork_path = if is_artwork { Some(path) } else { options.artwork.as_deref() };
    let artwork = artwork_path.map(|path| Artwork::parse(&Artwork::read(path)?, None)).transpose()?;
    let document = (!is_artwork).then(|| files::read(path, options.encoding)).transpose()?;
    let mut report = Report::new(path, document.as_ref().and_then(|document| document.source.as_ref()));
    let [display, keys] = match (&document, &artwork) {
        (Some(document), _) => table::find(document, options.table_number, &mut report)?,
        (None, artwork) => [artwork.as_ref().map(|artwork| art::own_table::table(artwork, model, &mut report)), None],
    };
    if let Some(guess) = document.as_ref().and_then(|document| document.guessed_encoding) {
        report.say("encoding", format!("read as {} (--encoding)", guess.name()));
    }
    let is_made_up = display.as_ref().is_some_and(|table| table.is_made_up);
    let home = options.panel_path.as_deref();
    let from_home = home.zip(artwork_path).and_then(|(panel, file)| artwork::name_in(panel, file));
    let as_given = || artwork_path.map(|path| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
    let (checked_at, artwork_name) = (home.filter(|_| from_home.is_some()), from_home.or_else(as_given));
    let text = Import { model, options, artwork_name, report: &mut report }.panel_text(path, display, keys, artwork)?;
    let text = if is_made_up { format!("{MADE_UP}\n{text}") } else { text };
    let checked =
        Panel::parse(Source { path: checked_at.map(Path::to_owned), ..Source::new("the imported panel", &text) })?;
    // The summary has these in the table's own terms.
    let warnings = checked
        .warnings
        .into_iter()
        .map(|warning| warning.words(Audience::Terminal))
        .filter(|warning| !warning.contains("is incomplete") && !warning.contains("unbound artwork"));
    Ok(Imported { text, remarks: [report.summary()].into_iter().chain(warnings).collect() })
}

struct Import<'a, 'report> {
    model: &'static Model,
    options: &'a Options,
    artwork_name: Option<String>,
    report: &'a mut Report<'report>,
}

impl Import<'_, '_> {
    fn panel_text(
        &mut self,
        path: &Path,
        display: Option<Table>,
        keys: Option<Table>,
        mut artwork: Option<Artwork>,
    ) -> Result<String> {
        let (model, options) = (self.model, self.options);
        let (mut glass, mut commons) = (Glass::default(), model.usual_commons());
        if let Some(table) = display.as_ref().filter(|table| !table.entries.is_empty()) {
            let wires = outputs::assign(table, model, options, self.report);
            if table.entries.len() > MOST_SEGMENTS {
                self.report.refuse(&format!("the table is over the limit of {MOST_SEGMENTS} segments"));
                self.report.check()?;
            }
            (glass, commons) = (Glass::read(table, &wires.of_entries, options, self.report), wires.commons);
        }
        let keys = keys
            .filter(|_| display.is_none() || model.key_scans > 0)
            .map_or_else(Vec::new, |table| keys::read(&table, model, self.report));
        self.report.check()?;
        if glass.parts().next().is_none() && keys.is_empty() {
            let cause = match extension(path) == "svg" {
                true => {
                    "no digit was recognised in it, and no shape has a name or wiring; name its shapes as a table does, and give that"
                }
                false => "the table names no segment",
            };
            return Err(self.report.about_file(cause));
        }
        let carried = |(seg, com): (u32, u32)| {
            let index = |number: u32| u8::try_from(number).ok()?.checked_sub(model.output_naming().2);
            Some(model.cell_name(crate::chips::Cell { row: index(seg)?, common: index(com)? }))
        };
        let is_drawn_so = artwork.as_ref().is_some_and(|artwork| art::bind(&mut glass, artwork, carried, self.report));
        glass.summarise(if is_drawn_so { ", as they are drawn" } else { " (--reverse-digits)" }, self.report);

        let mut fields = vec![format!("name: {:?}", path.file_stem().unwrap_or_default().to_string_lossy())];
        fields.extend(self.artwork_name.iter().map(|name| format!("artwork: {name:?}")));
        let (mut size, mut elements) = self.face(&glass, artwork.as_mut(), &mut fields);
        elements.extend(write::keys(&keys, &mut size));
        if artwork.as_ref().is_none_or(|artwork| artwork.size != size) {
            fields.push(format!("size: ({}, {})", rounded(size.width), rounded(size.height)));
        }
        let (modes, mut mode) = (&model.family.modes, String::new());
        if modes.commons.len() > 1 {
            mode += &format!(", commons: {}", model.commons_for(commons));
        }
        if modes.has_bias {
            mode += &format!(", bias: \"1/{}\"", commons.clamp(2, 3));
        }
        fields.push(format!("chips: [(model: \"{}\"{mode})]", model.name));
        fields.extend(write::shared(&glass));
        Ok(write::file(&fields, &elements))
    }

    /// Its size and its elements. It may add fields.
    fn face(&mut self, glass: &Glass, artwork: Option<&mut Artwork>, fields: &mut Vec<String>) -> (Size, Vec<String>) {
        let scaled = |size: Size, by: f32| Size { width: size.width * by, height: size.height * by };
        let plain = Plain::of(glass);
        match artwork {
            Some(artwork) if glass.parts().any(|part| part.art.is_some()) => {
                let (own, looks) = (artwork.size, Looks::of(artwork, glass, self.model, self.report));
                fields.push(format!("look: {:?}", looks.look));
                fields.extend(looks.board.map(|color| format!("color: \"{color}\"")));
                let longer = own.width.max(own.height);
                (
                    if longer < SMALLEST_ARTWORK_MM { scaled(own, 40.0 / longer) } else { own },
                    write::on_artwork(glass, &looks),
                )
            }
            Some(artwork) if glass.parts().next().is_some() => {
                let cause = if artwork.pieces().is_empty() {
                    "it has no shapes"
                } else {
                    "none of its shapes fits a name or looks like a digit"
                };
                self.report.say(
                    "artwork",
                    format!(
                        "{cause}, so plain digits lie over it: set `size`, and move them with `at`, `step` and `height`"
                    ),
                );
                let by = (plain.size.width / artwork.size.width).max(plain.size.height / artwork.size.height);
                (scaled(artwork.size, by), plain.elements)
            }
            Some(artwork) => (artwork.size, Vec::new()),
            None if plain.elements.is_empty() => (Size { width: 0.0, height: 0.0 }, Vec::new()),
            None => (plain.size, [vec![plain.glass()], plain.elements].concat()),
        }
    }
}

fn rounded(mm: f32) -> f32 {
    (mm * 100.0).ceil() / 100.0
}
