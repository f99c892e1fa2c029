//! Turns a panel file into a [`Panel`], gathering every problem on the way.

use std::path::Path;
use std::sync::Arc;

use super::artwork::Artwork;
use super::elements::Builder;
use super::{Color, Face, Look, Panel, lint};
use crate::chips::Purpose;
use crate::error::Result;
use crate::format;
use crate::format::builtin::BuiltIn;
use crate::format::problems::Problems;
use crate::format::schema::PanelFile;
use crate::source::Source;
use crate::wiring::build::{UNFIT_CHIPS, Wirer};

const DEFAULT_BOARD: Color = Color::hex(0x1b1e23);

pub fn compile(source: Source, built_in: Option<&'static BuiltIn>) -> Result<Panel> {
    let file = format::parse(&source)?;
    let mut problems = Problems::of(&source);
    let Some(wirer) = Wirer::new(&file, &mut problems) else { return Err(problems.into_error(UNFIT_CHIPS)) };
    let artwork = load_artwork(&file, &source, built_in)?;
    let size = file.size.or(artwork.as_ref().map(|artwork| artwork.size));
    let size = size
        .ok_or_else(|| source.error(0..0, "a panel without artwork needs `size: (width, height)`, in millimetres"))?;
    let is_lcd = wirer.wiring.circuit.first_model().is_some_and(|model| model.family.purpose == Purpose::SegmentLcd);
    let look = file.look.unwrap_or(if is_lcd { Look::Lcd } else { Look::Led });

    let mut builder = Builder::new(wirer, look, artwork, &mut problems);
    let entries = file.elements.iter().map(|element| builder.add(element)).collect();
    lint::run(&file, &mut builder);
    let Builder {
        wirer,
        elements,
        segments,
        unwired,
        keys,
        knobs,
        sliders,
        buzzers,
        figures,
        decor,
        artwork,
        problems: found,
        ..
    } = builder;
    let wiring = Arc::new(wirer.finish(&file, found));
    let warnings = problems.finish()?;

    let face = Face {
        size,
        color: file.color.or(artwork.is_none().then_some(DEFAULT_BOARD)),
        look,
        radius_mm: file.radius().0,
        artwork_path: artwork.as_ref().and_then(|artwork| artwork.path.clone()),
        artwork: artwork.map(|artwork| artwork.face()),
        decor,
    };
    let stem = || Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let name = file.name.unwrap_or_else(stem);
    Ok(Panel {
        name,
        about: file.about,
        source,
        built_in,
        wiring,
        elements,
        segments,
        keys,
        knobs,
        sliders,
        buzzers,
        face,
        figures,
        warnings,
        entries,
        unwired,
    })
}

pub fn load_artwork(file: &PanelFile, source: &Source, built_in: Option<&BuiltIn>) -> Result<Option<Artwork>> {
    let Some(name) = &file.artwork else { return Ok(None) };
    let drawing = match built_in.and_then(|built_in| built_in.artwork) {
        Some(text) => Source::new(&name.value, text),
        None => {
            let folder = source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
            let path = folder.join(&name.value);
            if !path.is_file() {
                return Err(source.error(name.span(), format!("there is no file {}", path.display())));
            }
            Artwork::read(&path)?
        }
    };
    Artwork::parse(&drawing, file.size).map(Some)
}
