//! Traffic with random data at 500 kHz, in each format of capture.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// A time in microseconds, and the select, clock and data lines in bits 0, 1 and 2.
pub type Sample = (u64, u8);
pub type Names = [&'static str; 3];

const SAMPLES_PER_US: usize = 4;
/// As PulseView has it.
const CHUNK_BYTES: usize = 4 << 20;

fn random_bits() -> impl Iterator<Item = bool> {
    let step = |noise: &u64| Some(noise.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1));
    std::iter::successors(Some(1), step).skip(1).map(|noise| noise >> 63 == 1)
}

/// Frames that are the `setup`, and then `count` times the `start` with so many random bits after it.
fn frames(setup: &[&str], start: &'static str, length: usize, count: usize) -> impl Iterator<Item = Sample> + use<> {
    let bits_of = |text: &str| text.chars().map(|digit| digit == '1').collect::<Vec<bool>>();
    let (setup, mut noise): (Vec<_>, _) = (setup.iter().map(|frame| bits_of(frame)).collect(), random_bits());
    let writes = (0..count).map(move |_| bits_of(start).into_iter().chain((&mut noise).take(length)).collect());
    let (mut us, mut data) = (1, 4);
    let samples = setup.into_iter().chain(writes).flat_map(move |frame| {
        let mut samples = vec![(us, 2 | data)];
        for bit in frame {
            data = u8::from(bit) << 2;
            samples.extend([(us + 1, data), (us + 2, 2 | data)]);
            us += 2;
        }
        samples.push((us + 1, 3 | data));
        us += 3;
        samples
    });
    std::iter::once((0, 7)).chain(samples)
}

/// For `sure-24x16`: each fills its RAM.
pub fn long_frames(count: usize) -> impl Iterator<Item = Sample> {
    frames(&["100000000010", "100001001000", "100000000110"], "1010000000", 96 * 4, count)
}

/// For `led-and-key`: each writes its first two bytes.
pub fn short_frames(count: usize) -> impl Iterator<Item = Sample> {
    frames(&["00000010", "11110001"], "00000011", 16, count)
}

pub fn write_vcd(path: &Path, names: Names, samples: impl Iterator<Item = Sample>) -> io::Result<()> {
    const IDS: [char; 3] = ['!', '"', '#'];
    let (mut out, mut before) = (BufWriter::new(File::create(path)?), 0);
    let variables: String = IDS.iter().zip(names).map(|(id, name)| format!("$var wire 1 {id} {name} $end\n")).collect();
    writeln!(out, "$timescale 1ns $end\n{variables}$enddefinitions $end")?;
    for (us, levels) in samples {
        writeln!(out, "#{}", us * 1000)?;
        for bit in (0..3).filter(|bit| (levels ^ before) >> bit & 1 == 1) {
            writeln!(out, "{}{}", levels >> bit & 1, IDS[bit])?;
        }
        before = levels;
    }
    out.flush()
}

/// As Saleae's Logic 2 exports it.
pub fn write_csv(path: &Path, names: Names, samples: impl Iterator<Item = Sample>) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "Time [s],{}", names.join(","))?;
    for (us, levels) in samples {
        writeln!(
            out,
            "{}.{:06}000,{},{},{}",
            us / 1_000_000,
            us % 1_000_000,
            levels & 1,
            levels >> 1 & 1,
            levels >> 2
        )?;
    }
    out.flush()
}

pub fn write_session(
    path: &Path,
    [select, clock, data]: Names,
    samples: impl Iterator<Item = Sample>,
) -> io::Result<()> {
    let (mut zip, options) = (zip::ZipWriter::new(File::create(path)?), zip::write::SimpleFileOptions::default());
    let probes = format!("total probes=3\nprobe1={select}\nprobe2={clock}\nprobe3={data}");
    let metadata = format!("[device 1]\ncapturefile=logic-1\nsamplerate={SAMPLES_PER_US} MHz\n{probes}\nunitsize=1\n");
    let mut store = |name: &str, bytes: &[u8]| {
        zip.start_file(name, options).map_err(io::Error::from).and_then(|()| zip.write_all(bytes))
    };
    store("version", b"2")?;
    store("metadata", metadata.as_bytes())?;
    let (mut samples, mut chunk, mut chunks) = (samples.peekable(), Vec::new(), 0);
    while let Some((us, levels)) = samples.next() {
        let length_us = samples.peek().map_or(1, |next| next.0 - us) as usize;
        chunk.resize(chunk.len() + length_us * SAMPLES_PER_US, levels);
        if chunk.len() >= CHUNK_BYTES || samples.peek().is_none() {
            chunks += 1;
            store(&format!("logic-1-{chunks}"), &std::mem::take(&mut chunk))?;
        }
    }
    zip.finish().map(drop).map_err(io::Error::from)
}
