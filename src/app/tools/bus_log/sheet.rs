//! Rows of the log as text: for its columns, the clipboard and a file.

use std::sync::Arc;

use crate::app::saving::tasks::Progress;
use crate::engine::frame::Frame;
use crate::error::{Error, Result};
use crate::output::PendingFile;
use crate::wiring::Wiring;

const HEADINGS: [&str; 7] = ["time_s", "length_ns", "chip", "repeats", "frame", "data", "fault"];

/// A frame's chip, what it asked for, and its data.
pub fn cells(frame: &Frame, wiring: &Wiring) -> [String; 3] {
    let id = &wiring.circuit.chips[usize::from(frame.chip)].id;
    let lines = frame.lines(wiring);
    let text = lines.iter().map(|line| line[id.len()..].trim_start()).collect::<Vec<_>>().join("; ");
    let (what, data) = text.split_once(": ").unwrap_or((&text, ""));
    [id.as_str(), what, data].map(str::to_owned)
}

/// Each row's first frame, and how often it came.
pub struct Sheet {
    pub wiring: Arc<Wiring>,
    pub rows: Vec<(Frame, u64)>,
}

impl Sheet {
    fn records(&self) -> impl Iterator<Item = [String; 7]> {
        let record = |(frame, repeats): &(Frame, u64)| {
            let ([chip, what, data], fault) = (cells(frame, &self.wiring), if frame.faulty { "fault" } else { "" });
            [
                frame.start.stamp(),
                (frame.end - frame.start).ns().to_string(),
                chip,
                repeats.to_string(),
                what,
                data,
                fault.to_owned(),
            ]
        };
        [HEADINGS.map(str::to_owned)].into_iter().chain(self.rows.iter().map(record))
    }

    /// With tabs, as a spreadsheet takes it.
    pub fn to_text(&self) -> String {
        self.records().map(|record| record.join("\t").trim_end().to_owned() + "\n").collect()
    }

    pub fn save(&self, mut file: PendingFile, progress: Progress<'_>) -> Result<()> {
        let path = file.path().to_owned();
        let mut writer = csv::Writer::from_writer(&mut file);
        for (index, record) in self.records().enumerate() {
            progress(index as f32 / self.rows.len().max(1) as f32)?;
            writer.write_record(record).map_err(|cause| Error::in_file(&path, cause))?;
        }
        writer.flush().map_err(|cause| Error::in_file(&path, cause))?;
        drop(writer);
        file.commit()
    }
}
