//! A capture's file as a stream: unpacked, decoded, and line by line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result};
use crate::source::legacy::unicode_form;

/// A minute of sixteen channels at 24 MHz takes 3 GB.
pub const MAX_UNPACKED_BYTES: u64 = 8 << 30;
const MAX_ROW_BYTES: usize = 1 << 20;

pub fn too_large() -> io::Error {
    io::Error::other(format!("unpacked, the file is over the limit of {} GB", MAX_UNPACKED_BYTES >> 30))
}

/// A file that tells how much of it has been read.
pub struct Counted {
    file: File,
    count: Arc<AtomicU64>,
}

impl Counted {
    pub fn open(path: &Path, count: &Arc<AtomicU64>) -> Result<Counted> {
        Ok(Counted { file: File::open(path).map_err(|cause| Error::in_file(path, cause))?, count: Arc::clone(count) })
    }
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&length| _ = self.count.fetch_add(length as u64, Ordering::Relaxed))
    }
}

impl Seek for Counted {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// A gzip stream, up to the limit.
struct Unpacked<R> {
    stream: flate2::read::MultiGzDecoder<R>,
    bytes: u64,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self
            .stream
            .read(buffer)
            .map_err(|cause| io::Error::other(format!("the gzip data is damaged or cut short: {cause}")))?;
        self.bytes += length as u64;
        if self.bytes > MAX_UNPACKED_BYTES { Err(too_large()) } else { Ok(length) }
    }
}

/// The first bytes of a stream, and the whole stream again.
fn peek(mut stream: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    (&mut stream).take(4).read_to_end(&mut head)?;
    Ok((head.clone(), io::Cursor::new(head).chain(stream)))
}

/// The file without its gzip, as UTF-8 if it is any form of Unicode, and else as it is.
pub fn text_reader(path: &Path, count: &Arc<AtomicU64>) -> Result<impl Read + use<>> {
    let failed = |cause: io::Error| Error::in_file(path, cause);
    let (head, file) = peek(Counted::open(path, count)?).map_err(failed)?;
    let plain: Box<dyn Read> = match head.starts_with(b"\x1f\x8b") {
        true => Box::new(Unpacked { stream: flate2::read::MultiGzDecoder::new(file), bytes: 0 }),
        false => Box::new(file),
    };
    let (head, plain) = peek(plain).map_err(failed)?;
    Ok(encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(unicode_form(&head)).strip_bom(true).build(plain))
}

/// The lines of a stream, however they end, each within a limit.
pub struct Lines<R> {
    reader: BufReader<R>,
    pub line: Vec<u8>,
    pub number: usize,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R) -> Lines<R> {
        Lines { reader: BufReader::with_capacity(1 << 16, reader), line: Vec::new(), number: 0, after_return: false }
    }

    /// Moves to the next line of the file at `path`, and says whether a line break closed it.
    pub fn next_in(&mut self, path: &Path) -> Result<Option<bool>> {
        self.advance().map_err(|cause| Error::new(format_args!("{}:{}:1: {cause}", path.display(), self.number)))
    }

    /// What has been read beyond the line.
    pub fn unread(&mut self) -> &[u8] {
        if self.after_return && self.reader.buffer().starts_with(b"\n") {
            self.after_return = false;
            self.reader.consume(1);
        }
        self.reader.buffer()
    }

    /// Passes over this many of the unread lines, which each have `length` bytes and end in a line feed.
    pub fn skip(&mut self, lines: usize, length: usize) {
        self.reader.consume(lines * length);
        self.number += lines;
        self.after_return &= lines == 0;
    }

    fn advance(&mut self) -> io::Result<Option<bool>> {
        self.line.clear();
        self.number += 1;
        loop {
            let bytes = self.reader.fill_buf()?;
            if bytes.is_empty() {
                return Ok((!self.line.is_empty()).then_some(false));
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && bytes[0] == b'\n');
            let end = bytes[start..].iter().position(|byte| matches!(byte, b'\n' | b'\r')).map(|length| start + length);
            self.line.extend(&bytes[start..end.unwrap_or(bytes.len())]);
            self.after_return = end.is_some_and(|end| bytes[end] == b'\r');
            let used = end.map_or(bytes.len(), |end| end + 1);
            self.reader.consume(used);
            if self.line.len() > MAX_ROW_BYTES {
                return Err(io::Error::other(format!("a row is over the limit of {MAX_ROW_BYTES} bytes")));
            }
            if end.is_some() {
                return Ok(Some(true));
            }
        }
    }
}
