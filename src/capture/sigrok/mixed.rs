//! A session with analogue channels. Each has chunks of its own, so several are read side by side.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use zip::ZipArchive;

use super::{Metadata, chunk_number};
use crate::capture::analogue::{self, Comparator, Swing};
use crate::capture::input::{MAX_UNPACKED_BYTES, too_large};
use crate::capture::{End, Levels, MOST_PICKED, Sink, Volts};
use crate::notice::Phrase;

/// PulseView writes chunks of 4 MB.
const MAX_CHUNK_BYTES: u64 = 16 << 20;
const VOLTAGE_BYTES: usize = 4;

/// The samples of one stem, with one chunk in memory.
struct Samples {
    names: VecDeque<String>,
    chunk: Vec<u8>,
    used: usize,
}

impl Samples {
    fn of(archive: &ZipArchive<impl Read + Seek>, stem: &str) -> io::Result<Samples> {
        let numbered =
            archive.file_names().flatten().filter_map(|name| Some((chunk_number(stem, &name)?, name.into_owned())));
        let mut names: Vec<(u64, String)> = numbered.collect();
        names.sort();
        if let Some(pair) = names.windows(2).find(|pair| pair[1].0 > pair[0].0 + 1) {
            return Err(io::Error::other(format!("the chunk before `{}` is missing", pair[1].1)));
        }
        Ok(Samples { names: names.into_iter().map(|name| name.1).collect(), chunk: Vec::new(), used: 0 })
    }

    fn next(&mut self, archive: &mut ZipArchive<impl Read + Seek>, width: usize) -> io::Result<Option<&[u8]>> {
        while self.chunk.len() - self.used < width {
            let Some(name) = self.names.pop_front() else { return Ok(None) };
            self.chunk.drain(..std::mem::take(&mut self.used));
            if archive.by_name(&name)?.take(MAX_CHUNK_BYTES + 1).read_to_end(&mut self.chunk)? as u64 > MAX_CHUNK_BYTES
            {
                return Err(io::Error::other(format!("`{name}` is over the limit of {} MB", MAX_CHUNK_BYTES >> 20)));
            }
        }
        self.used += width;
        Ok(Some(&self.chunk[self.used - width..self.used]))
    }

    fn next_volts(&mut self, archive: &mut ZipArchive<impl Read + Seek>) -> io::Result<Option<f64>> {
        let bytes = self.next(archive, VOLTAGE_BYTES)?.and_then(|bytes| bytes.first_chunk().copied());
        Ok(bytes.map(f32::from_le_bytes).map(|volts| if volts.is_finite() { volts.into() } else { 0.0 }))
    }
}

fn open(file: impl Read + Seek) -> io::Result<ZipArchive<impl Read + Seek>> {
    let archive = ZipArchive::new(BufReader::new(file))?;
    if archive.decompressed_size().is_some_and(|bytes| bytes > MAX_UNPACKED_BYTES.into()) {
        Err(too_large())
    } else {
        Ok(archive)
    }
}

/// Reads each channel through, to find its swing. `channels` has their stems and their names.
pub fn comparators(
    path: &Path,
    channels: &[(String, String)],
    stated: Option<Volts>,
) -> io::Result<(Vec<Comparator>, Option<Phrase>)> {
    if channels.is_empty() {
        return Ok((Vec::new(), None));
    } else if channels.len() > MOST_PICKED / 2 {
        return Err(io::Error::other(format!("it is over the limit of {} analogue channels", MOST_PICKED / 2)));
    }
    let (mut archive, mut swings) = (open(File::open(path)?)?, Vec::new());
    for (stem, name) in channels {
        let (mut samples, mut swing) = (Samples::of(&archive, stem)?, Swing::default());
        while let Some(volts) = samples.next_volts(&mut archive)? {
            swing.take(volts);
        }
        swings.push((name.as_str(), swing));
    }
    Ok(analogue::comparators(&swings, stated))
}

/// It ends with its shortest channel.
pub fn read(file: impl Read + Seek, metadata: &Metadata, signals: &[usize], mut sink: impl Sink) -> io::Result<End> {
    let (mut archive, width) = (open(file)?, metadata.sample_bytes);
    let mut logic = Samples::of(&archive, &metadata.chunk_stem)?;
    let mut analogue = Vec::new();
    for (place, signal) in signals.iter().enumerate() {
        if let Some((stem, comparator)) = signal.checked_sub(width * 8).map(|channel| &metadata.analogue[channel]) {
            analogue.push((place, Samples::of(&archive, stem)?, *comparator));
        }
    }
    let (mut count, mut sent, tick) = (0, None, metadata.rate.tick());
    'samples: while !signals.is_empty() {
        let Some(sample) = logic.next(&mut archive, width)? else { break };
        let bit = |signal: &usize| sample.get(signal / 8).map_or(0, |byte| byte >> (signal % 8) & 1);
        let mut levels = signals.iter().rev().fold(0, |levels: Levels, signal| levels << 1 | Levels::from(bit(signal)));
        for (place, samples, comparator) in &mut analogue {
            let Some(volts) = samples.next_volts(&mut archive)? else { break 'samples };
            levels |= Levels::from(comparator.level(volts)) << *place;
        }
        if sent.replace(levels) != Some(levels) && sink(tick.times(count), levels).is_break() {
            return Ok(End::Stopped);
        }
        count += 1;
    }
    Ok(if sent.is_some_and(|levels| sink(tick.times(count), levels).is_break()) { End::Stopped } else { End::Whole })
}
