//! `--png`, `--svg`, `--gif` and `--expect-png`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use resvg::tiny_skia::Pixmap;

use super::args::ReportArgs;
use super::terminal::Stream;
use crate::engine::Board;
use crate::engine::sight::Sight;
use crate::error::{Result, counted};
use crate::notice::Notice;
use crate::output::{PendingFile, with_tag, write_file};
use crate::panel::Panel;
use crate::render::Scene;
use crate::render::gif::{self, Film};
use crate::render::picture::{self, Camera};

pub struct Pictures<'a> {
    panel: Arc<Panel>,
    report: &'a ReportArgs,
    png: Option<PendingFile>,
    svg: Option<PendingFile>,
    gif: Option<PendingFile>,
    expected: Option<(&'a Path, Pixmap)>,
}

impl<'a> Pictures<'a> {
    pub fn prepare(panel: Arc<Panel>, report: &'a ReportArgs) -> Result<Pictures<'a>> {
        let create = |path: &Option<PathBuf>| path.as_deref().map(PendingFile::create).transpose();
        let expected = report
            .expect_png
            .as_deref()
            .map(|path| picture::read_png(path).map(|picture| (path, picture)))
            .transpose()?;
        Ok(Pictures {
            panel,
            report,
            png: create(&report.png)?,
            svg: create(&report.svg)?,
            gif: create(&report.gif)?,
            expected,
        })
    }

    /// Writes the pictures, and says whether the board looks as expected.
    pub fn save(self, board: &Board, film: Film, failed: bool) -> Result<bool> {
        if self.png.is_none() && self.svg.is_none() && self.gif.is_none() && self.expected.is_none() {
            return Ok(true);
        }
        let (scene, sight) = (Scene::new(self.panel), Sight::of(board, board.now()));
        let ReportArgs { width, surround, .. } = *self.report;
        if let Some(file) = self.png {
            let shot = Camera::new(&scene, width.unwrap_or(picture::USUAL_WIDTH_PX), surround)?.shoot(&sight);
            file.sparing(failed).fill(&picture::png(&shot)?)?;
        }
        if let Some(file) = self.svg {
            file.sparing(failed).fill(picture::svg(&scene, &sight, surround)?.as_bytes())?;
        }
        if let Some(file) = self.gif {
            let mut camera = Camera::new(&scene, width.unwrap_or(gif::USUAL_WIDTH_PX), surround)?;
            file.sparing(failed).fill(&film.encode(board, &mut camera, &|_| Ok(()))?)?;
        }
        let Some((path, expected)) = self.expected else { return Ok(true) };
        let (differing, marked) =
            picture::difference(&expected, &Camera::new(&scene, expected.width(), surround)?.shoot(&sight));
        if differing > 0 {
            let diff_path = with_tag(path, "diff");
            write_file(&diff_path, &picture::png(&marked)?)?;
            Stream::Err.tell(&Notice::error(format!(
                "the panel differs from {} in {}; see {}",
                path.display(),
                counted(differing, "pixel"),
                diff_path.display()
            )));
        }
        Ok(differing == 0)
    }
}
