//! Rows of the log as text: for its columns, the clipboard and a file.

use std::sync::Arc;

use crate::app::saving::tasks::Progress;
use crate::engine::frame::Frame;
use crate::error::{Error, Result};
use crate::output::PendingFile;
use crate::wiring::Wiring;

const HEADINGS: [&str; 7] = ["time_s", "length_ns", "chip", "repeats", "frame", "data", "fault"];

type Record = [String; HEADINGS.len()];

/// A frame's text, by column.
pub struct Cells {
    pub chip: String,
    /// What the frame asked for.
    pub request: String,
    pub data: String,
}

impl Cells {
    pub fn of(frame: &Frame, wiring: &Wiring) -> Cells {
        let id = &wiring.circuit.chips[frame.chip].id;
        let requests = frame.requests(wiring);
        let whats: Vec<&str> = requests.iter().map(|request| request.what.as_str()).collect();
        let data = requests.iter().map(|request| request.data.as_str()).collect();
        Cells { chip: id.clone(), request: whats.join("; "), data }
    }
}

/// A row's first frame, and how often it came.
pub struct Entry {
    pub frame: Frame,
    pub repeats: u64,
}

impl Entry {
    fn record(&self, wiring: &Wiring) -> Record {
        let frame = &self.frame;
        let Cells { chip, request, data } = Cells::of(frame, wiring);
        let length_ns = (frame.end - frame.start).ns();
        let fault = if frame.faulty { "fault" } else { "" };
        [frame.start.stamp(), length_ns.to_string(), chip, self.repeats.to_string(), request, data, fault.to_owned()]
    }
}

pub struct Sheet {
    pub wiring: Arc<Wiring>,
    pub rows: Vec<Entry>,
}

impl Sheet {
    /// The headings come first.
    fn records(&self) -> impl Iterator<Item = Record> {
        let rows = self.rows.iter().map(|entry| entry.record(&self.wiring));
        std::iter::once(HEADINGS.map(str::to_owned)).chain(rows)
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
