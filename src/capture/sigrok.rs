//! PulseView's session files: a zip archive of `metadata` and chunks of raw samples.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;

use zip::ZipArchive;

use super::{Channel, End, Levels, SALEAE_ADVICE, Sink, sample_rate, sample_time};
use crate::error::{Error, Result};

const MAX_METADATA_BYTES: u64 = 1 << 20;
/// Unpacked. A minute of sixteen channels at 24 MHz takes 3 GB.
const MAX_SAMPLE_BYTES: u64 = 8 << 30;
const MAX_SAMPLE_WIDTH: usize = 32;

pub struct Metadata {
    chunk_stem: String,
    hertz: u64,
    sample_bytes: usize,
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
        if archive.decompressed_size().is_some_and(|bytes| bytes > MAX_SAMPLE_BYTES.into()) {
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

fn too_large() -> io::Error {
    io::Error::other(format!("unpacked, the archive is over the limit of {} GB", MAX_SAMPLE_BYTES >> 30))
}

pub fn open(path: &Path) -> Result<(Metadata, Vec<Channel>)> {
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
        (Err(cause), _) => Err(cause.to_string()),
        (_, Some((true, text))) => parse(&text),
        (_, Some((false, _))) => Err(SALEAE_ADVICE.to_owned()),
        (Ok(true), None) => {
            Err("this archive is not a sigrok session, for it has no `metadata`; export the capture as VCD or CSV"
                .to_owned())
        }
        (Ok(false), None) => Err("the archive is damaged, or ends before its `metadata`".to_owned()),
    };
    parsed.map_err(|cause| Error::in_file(path, cause))
}

fn parse(text: &str) -> Result<(Metadata, Vec<Channel>), String> {
    let entries =
        || text.lines().filter_map(|line| line.split_once('=')).map(|(key, value)| (key.trim(), value.trim()));
    let field = |wanted: &str| entries().find(|entry| entry.0 == wanted).map(|entry| entry.1);
    let chunk_stem = field("capturefile")
        .ok_or("the session has no logic channels: its `metadata` names no `capturefile`")?
        .to_owned();
    let hertz = field("samplerate").and_then(sample_rate).ok_or("its `metadata` has no usable `samplerate`")?;
    let sample_bytes =
        field("unitsize").and_then(|size| size.parse().ok()).filter(|size| (1..=MAX_SAMPLE_WIDTH).contains(size));
    let sample_bytes =
        sample_bytes.ok_or_else(|| format!("its `metadata` has no `unitsize` from 1 to {MAX_SAMPLE_WIDTH}"))?;
    let probes = entries()
        .filter_map(|(key, name)| Some((key.strip_prefix("probe")?.parse::<usize>().ok()?.checked_sub(1)?, name)));
    let channels = probes
        .filter(|&(bit, _)| bit < sample_bytes * 8)
        .map(|(bit, name)| Channel::plain(bit, &name.replace("\\s", " ")));
    Ok((Metadata { chunk_stem, hertz, sample_bytes }, channels.collect()))
}

pub fn read(
    path: &Path,
    file: impl Read + Seek,
    metadata: &Metadata,
    signals: &[usize],
    mut sink: impl Sink,
) -> Result<End> {
    let order = |name: &str| match name.strip_prefix(&metadata.chunk_stem)? {
        "" => Some(0),
        suffix => suffix.strip_prefix('-')?.parse::<u32>().ok().map(u64::from),
    };
    let width = metadata.sample_bytes;
    let levels_of = |sample: &[u8]| {
        signals.iter().rev().fold(0, |levels: Levels, bit| levels << 1 | Levels::from(sample[bit / 8] >> (bit % 8) & 1))
    };
    let (mut buffer, mut filled, mut count) = (vec![0; width << 16], 0, 0u64);
    let (mut last_sample, mut sent, mut stopped) = (Vec::new(), None, false);
    let whole = visit(file, order, |_, entry| {
        loop {
            let length = entry.read(&mut buffer[filled..])?;
            if length == 0 {
                return Ok(ControlFlow::Continue(()));
            }
            filled += length;
            let usable = filled - filled % width;
            // Most of a capture is idle, and then a block equals itself moved on by one sample.
            for block in buffer[..usable].chunks(width * 256) {
                let idle = block[..width] == last_sample && block[width..] == block[..block.len() - width];
                for (sample, offset) in block.chunks_exact(width).zip(count..).filter(|_| !idle) {
                    let levels = levels_of(sample);
                    if sent.replace(levels) != Some(levels)
                        && sink(sample_time(offset, metadata.hertz), levels).is_break()
                    {
                        stopped = true;
                        return Ok(ControlFlow::Break(()));
                    }
                }
                block[block.len() - width..].clone_into(&mut last_sample);
                count += (block.len() / width) as u64;
            }
            buffer.copy_within(usable..filled, 0);
            filled -= usable;
            if count * width as u64 > MAX_SAMPLE_BYTES {
                return Err(too_large());
            }
        }
    });
    let whole = whole.map_err(|cause| Error::in_file(path, cause))?;
    let levels = sent.ok_or_else(|| Error::in_file(path, "the session holds no samples"))?;
    Ok(if stopped || sink(sample_time(count, metadata.hertz), levels).is_break() {
        End::Stopped
    } else if whole && filled == 0 {
        End::Whole
    } else {
        End::Early(format!("{}, sample {count}", path.display()))
    })
}
