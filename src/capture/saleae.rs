//! Saleae Logic 2's `.sal`: a zip archive with `meta.json`, and a file of run lengths for each digital channel.
//!
//! Saleae does not document it. This layout fits channel files of version 3, so any other is refused.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use serde_json::Value;
use zip::ZipArchive;

use super::input::{Counted, MAX_UNPACKED_BYTES, too_large};
use super::{Channel, End, Format, Levels, MOST_PICKED, Opened, Rate, SALEAE_ADVICE, Sink, Timing};
use crate::error::{Error, Result};

const KNOWN_VERSION: i32 = 3;
const DIGITAL: i32 = 100;
const MAX_META_BYTES: u64 = 16 << 20;

pub struct Session {
    rate: Rate,
}

fn entry_name(channel: usize) -> String {
    format!("digital-{channel}.bin")
}

fn damaged(cause: &str) -> io::Error {
    io::Error::other(cause.to_owned())
}

/// One channel's levels, run by run.
struct Runs<R> {
    file: BufReader<R>,
    rate: Rate,
    chunks_left: u64,
    bytes_left: u64,
    /// Where the chunk under way ends, and where its latest run does.
    chunk_end: u64,
    end: u64,
    level: bool,
}

impl<R: Read> Runs<R> {
    fn open(file: R) -> io::Result<Runs<R>> {
        let mut runs = Runs {
            file: BufReader::new(file),
            rate: Rate(1),
            chunks_left: 0,
            bytes_left: 0,
            chunk_end: 0,
            end: 0,
            level: false,
        };
        let (mark, version, kind) =
            (runs.bytes()?, i32::from_le_bytes(runs.bytes()?), i32::from_le_bytes(runs.bytes()?));
        if (&mark, version, kind) != (b"<SALEAE>", KNOWN_VERSION, DIGITAL) {
            return Err(io::Error::other(format!("it has version {version}, and {SALEAE_ADVICE}")));
        }
        let (_, hertz, _start_time) = (runs.bytes::<1>()?, f64::from_le_bytes(runs.bytes()?), runs.bytes::<16>()?);
        runs.rate = Some(Rate(hertz.round() as u64))
            .filter(|rate| rate.0 > 0)
            .ok_or_else(|| damaged("it has no sample rate"))?;
        for _ in 0..2 {
            if runs.bytes()? != [0] {
                runs.number()?;
            }
        }
        runs.chunks_left = runs.number()?;
        Ok(runs)
    }

    fn bytes<const COUNT: usize>(&mut self) -> io::Result<[u8; COUNT]> {
        let mut bytes = [0; COUNT];
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn number(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    /// Less one, high bits first: six in the first byte, and seven in each other. The bit above says that more follow.
    fn length(&mut self) -> io::Result<u64> {
        let mut length = 0u64;
        for bits in [6, 7, 7, 7, 7, 7, 7, 7, 7] {
            self.bytes_left = self.bytes_left.checked_sub(1).ok_or_else(|| damaged("a run goes past its chunk"))?;
            let [byte] = self.bytes()?;
            length = length << bits | u64::from(byte & ((1 << bits) - 1));
            if byte >> bits & 1 == 0 {
                return Ok(length + 1);
            }
        }
        Err(damaged("a run's length has too many bytes"))
    }

    /// Moves to the next run, and says whether there is one.
    fn advance(&mut self) -> io::Result<bool> {
        self.level = !self.level;
        while self.bytes_left == 0 {
            if self.end != self.chunk_end {
                return Err(damaged("a chunk's runs do not add up to its length"));
            }
            let Some(chunks_left) = self.chunks_left.checked_sub(1) else { return Ok(false) };
            let (first, chunk_end) = (self.number()?, self.number()?);
            if first < self.end {
                return Err(damaged("time runs backwards between two chunks"));
            }
            (self.chunks_left, self.end, self.chunk_end) = (chunks_left, first, chunk_end);
            (self.level, self.bytes_left) = (self.bytes()? != [0, 0], self.number()?);
        }
        self.end = self.end.saturating_add(self.length()?);
        Ok(true)
    }
}

pub fn is_session(path: &Path) -> bool {
    let archive = File::open(path).ok().and_then(|file| ZipArchive::new(BufReader::new(file)).ok());
    archive.is_some_and(|archive| archive.index_for_name("meta.json").is_some())
}

pub(super) fn open(path: &Path) -> Result<Opened> {
    open_archive(path).map_err(|cause| Error::in_file(path, cause))
}

fn open_archive(path: &Path) -> io::Result<Opened> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    if archive.decompressed_size().is_some_and(|bytes| bytes > MAX_UNPACKED_BYTES.into()) {
        return Err(too_large());
    }
    let meta: Value = serde_json::from_reader(BufReader::new(archive.by_name("meta.json")?.take(MAX_META_BYTES)))
        .map_err(|cause| io::Error::other(format!("in `meta.json`: {cause}")))?;
    let name_of = |number: usize| {
        let is_its = |row: &&Value| row["channel"]["type"] == "Digital" && row["channel"]["deviceChannel"] == number;
        meta["data"]["rowsSettings"].as_array()?.iter().find(is_its)?["name"].as_str()
    };
    let (mut channels, mut rate) = (Vec::new(), None);
    for number in 0..MOST_PICKED {
        let Ok(entry) = archive.by_name(&entry_name(number)) else { continue };
        let own = Runs::open(entry).map_err(|cause| in_entry(number, &cause))?.rate;
        if *rate.get_or_insert(own) != own {
            return Err(in_entry(number, &damaged("its sample rate differs from the other channels'")));
        }
        channels.push(Channel::plain(number, name_of(number).unwrap_or(&format!("Channel {number}"))));
    }
    let rate = rate.ok_or_else(|| io::Error::other(format!("it has no digital channel, or {SALEAE_ADVICE}")))?;
    Ok(Opened {
        format: Format::Saleae(Session { rate }),
        channels,
        timing: Timing::Sampled(rate.period()),
        remarks: Vec::new(),
    })
}

fn in_entry(channel: usize, cause: &io::Error) -> io::Error {
    io::Error::other(format!("in `{}`: {cause}", entry_name(channel)))
}

pub fn read(path: &Path, count: &Arc<AtomicU64>, session: &Session, signals: &[usize], sink: impl Sink) -> Result<End> {
    let failed = |cause: io::Error| Error::in_file(path, cause);
    // Each channel is unpacked from a place of its own in the file.
    let open = |_| ZipArchive::new(BufReader::new(Counted::open(path, count)?)).map_err(|cause| failed(cause.into()));
    let mut archives = signals.iter().map(open).collect::<Result<Vec<_>>>()?;
    let mut channels = Vec::new();
    for (archive, &signal) in archives.iter_mut().zip(signals) {
        let runs = archive.by_name(&entry_name(signal)).map_err(io::Error::from).and_then(Runs::open);
        channels.push((signal, runs.map_err(|cause| failed(in_entry(signal, &cause)))?));
    }
    merge(&mut channels, session.rate, sink).map_err(failed)
}

/// It ends with its shortest channel.
fn merge(channels: &mut [(usize, Runs<impl Read>)], rate: Rate, mut sink: impl Sink) -> io::Result<End> {
    let (mut now, mut sent, tick) = (0, None, rate.tick());
    'runs: while !channels.is_empty() {
        for (signal, runs) in channels.iter_mut().filter(|(_, runs)| runs.end == now) {
            if !runs.advance().map_err(|cause| in_entry(*signal, &cause))? {
                break 'runs;
            }
        }
        let levels = channels.iter().rev().fold(0, |levels, (_, runs)| levels << 1 | Levels::from(runs.level));
        if sent.replace(levels) != Some(levels) && sink(tick.times(now), levels).is_break() {
            return Ok(End::Stopped);
        }
        now = channels.iter().map(|(_, runs)| runs.end).min().unwrap_or(now);
    }
    Ok(if sent.is_some_and(|levels| sink(tick.times(now), levels).is_break()) { End::Stopped } else { End::Whole })
}
