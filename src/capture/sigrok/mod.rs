//! PulseView's session files: a zip archive of `metadata` and chunks of raw samples.

mod changes;
mod mixed;

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;

use zip::ZipArchive;

use super::analogue::{Comparator, ENOUGH_LOGIC};
use super::input::{MAX_UNPACKED_BYTES, too_large};
use super::{Channel, End, Format, Opened, Options, Rate, SALEAE_ADVICE, Sink, Timing};
use crate::error::{Error, Result};
use crate::notice::{Phrase, Setting, phrase};
use changes::Changes;

const MAX_METADATA_BYTES: u64 = 1 << 20;
const MAX_SAMPLE_WIDTH: usize = 32;

pub struct Metadata {
    chunk_stem: String,
    rate: Rate,
    /// 0 if it has no logic channels.
    sample_bytes: usize,
    /// The stem of each analogue channel's chunks. Their signals follow the bits of a sample.
    analogue: Vec<(String, Comparator)>,
}

/// Visits the entries that `order` numbers, in that order. Says whether the archive was whole.
///
/// A file that ends early has lost the archive's index, so it is read from the front instead.
fn visit(
    file: impl Read + Seek,
    order: impl Fn(&str) -> Option<u64>,
    mut visitor: impl FnMut(&str, &mut dyn Read) -> io::Result<ControlFlow<()>>,
) -> io::Result<bool> {
    let mut file = BufReader::new(file);
    let named = |name: &str, cause: io::Error| io::Error::other(format!("in `{name}`: {cause}"));
    if let Ok(mut archive) = ZipArchive::new(&mut file) {
        if archive.decompressed_size().is_some_and(|bytes| bytes > MAX_UNPACKED_BYTES.into()) {
            return Err(too_large());
        }
        let mut names: Vec<(u64, String)> =
            archive.file_names().flatten().filter_map(|name| Some((order(&name)?, name.into_owned()))).collect();
        names.sort();
        for (index, (number, name)) in names.iter().enumerate() {
            if index > 0 && *number > names[index - 1].0 + 1 {
                return Err(io::Error::other(format!("the chunk before `{name}` is missing")));
            }
            let visited =
                archive.by_name(name).map_err(io::Error::from).and_then(|mut entry| visitor(name, &mut entry));
            if visited.map_err(|cause| named(name, cause))?.is_break() {
                break;
            }
        }
        return Ok(true);
    }
    file.rewind()?;
    while let Ok(Some(mut entry)) = zip::read::read_zipfile_from_stream(&mut file) {
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if order(&name).is_some() && !matches!(visitor(&name, &mut entry), Ok(ControlFlow::Continue(()))) {
            break;
        }
    }
    Ok(false)
}

pub(super) fn open(path: &Path, options: &Options) -> Result<Opened> {
    let mut found = None;
    let wanted = |name: &str| ["metadata", "meta.json"].contains(&name).then_some(0);
    let read = File::open(path).and_then(|file| {
        visit(file, wanted, |name, entry| {
            let mut bytes = Vec::new();
            if entry.take(MAX_METADATA_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_METADATA_BYTES {
                return Err(io::Error::other(format!("it is over the limit of {MAX_METADATA_BYTES} bytes")));
            }
            found = Some((name == "metadata", String::from_utf8_lossy(&bytes).into_owned()));
            Ok(ControlFlow::Break(()))
        })
    });
    let parsed = match (read, found) {
        (Err(cause), _) => Err(cause.into()),
        (_, Some((true, text))) => parse(path, &text, options),
        (_, Some((false, _))) => Err(SALEAE_ADVICE.into()),
        (Ok(true), None) => {
            Err("this archive is not a sigrok session, for it has no `metadata`; export the capture as VCD or CSV"
                .into())
        }
        (Ok(false), None) => Err("the archive is damaged, or ends before its `metadata`".into()),
    };
    parsed.map_err(|cause| Error::in_file(path, cause))
}

fn parse(path: &Path, text: &str, options: &Options) -> Result<Opened, Phrase> {
    let entries =
        || text.lines().filter_map(|line| line.split_once('=')).map(|(key, value)| (key.trim(), value.trim()));
    let field = |wanted: &str| entries().find(|entry| entry.0 == wanted).map(|entry| entry.1);
    let numbered = |stem: &'static str| {
        entries().filter_map(move |(key, name)| {
            Some((key.strip_prefix(stem)?.parse::<usize>().ok()?, name.replace("\\s", " ")))
        })
    };
    let rate = options.rate.or_else(|| field("samplerate")?.parse().ok());
    let rate =
        rate.ok_or_else(|| phrase!("its `metadata` has no usable `samplerate`; say it with {}", Setting::SampleRate))?;
    let sample_bytes = match (field("capturefile"), field("unitsize").and_then(|size| size.parse().ok())) {
        (Some(_), Some(size @ 1..=MAX_SAMPLE_WIDTH)) => size,
        _ if numbered("probe").next().is_none() && numbered("analog").next().is_some() => 0,
        (None, _) => return Err("the session has no channels: its `metadata` names no `capturefile`".into()),
        _ => return Err(phrase!("its `metadata` has no `unitsize` from 1 to {MAX_SAMPLE_WIDTH}")),
    };
    let probes = numbered("probe").filter(|(number, _)| (1..=sample_bytes * 8).contains(number));
    let mut channels: Vec<Channel> = probes.map(|(number, name)| Channel::plain(number - 1, &name)).collect();

    let wants_analogue = channels.len() < ENOUGH_LOGIC || options.threshold.is_some();
    let mut named: Vec<(String, String)> = Vec::new();
    if wants_analogue {
        named.extend(numbered("analog").map(|(number, name)| (format!("analog-1-{number}"), name)));
    }
    let (comparators, remark) = mixed::comparators(path, &named, options.threshold)?;
    channels.extend(named.iter().zip(sample_bytes * 8..).map(|((_, name), signal)| Channel::plain(signal, name)));
    let analogue = named.into_iter().map(|(stem, _)| stem).zip(comparators).collect();
    let chunk_stem = field("capturefile").unwrap_or_default().to_owned();
    let format = Format::Sigrok(Metadata { chunk_stem, rate, sample_bytes, analogue });
    Ok(Opened { format, channels, timing: Timing::Sampled(rate.period()), remarks: remark.into_iter().collect() })
}

/// The place of an entry among the chunks that have this stem, if it is one of them.
fn chunk_number(stem: &str, name: &str) -> Option<u64> {
    match name.strip_prefix(stem)? {
        "" => Some(0),
        suffix => suffix.strip_prefix('-')?.parse::<u32>().ok().map(u64::from),
    }
}

pub fn read(
    path: &Path,
    file: impl Read + Seek,
    metadata: &Metadata,
    signals: &[usize],
    mut sink: impl Sink,
) -> Result<End> {
    if metadata.sample_bytes == 0 || signals.iter().any(|&signal| signal >= metadata.sample_bytes * 8) {
        return mixed::read(file, metadata, signals, sink).map_err(|cause| Error::in_file(path, cause));
    }
    let order = |name: &str| chunk_number(&metadata.chunk_stem, name);
    let (tick, mut is_stopped) = (metadata.rate.tick(), false);
    let mut changes = Changes::new(metadata.sample_bytes, tick, signals);
    let whole = visit(file, order, |_, entry| {
        while changes.fill(entry)? {
            is_stopped = changes.send(&mut sink).is_break();
            if is_stopped {
                return Ok(ControlFlow::Break(()));
            } else if changes.count * metadata.sample_bytes as u64 > MAX_UNPACKED_BYTES {
                return Err(too_large());
            }
        }
        Ok(ControlFlow::Continue(()))
    });
    let whole = whole.map_err(|cause| Error::in_file(path, cause))?;
    if is_stopped {
        return Ok(End::Stopped);
    }
    let levels = changes.levels.ok_or_else(|| Error::in_file(path, "the session holds no samples"))?;
    Ok(if sink(tick.times(changes.count), levels).is_break() {
        End::Stopped
    } else if whole && !changes.ends_inside_sample() {
        End::Whole
    } else {
        End::Early(format!("{}, sample {}", path.display(), changes.count))
    })
}
