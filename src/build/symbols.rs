//! From addresses in a program to lines of its source, by way of the toolchain's own `addr2line`.

use std::fmt;
use std::path::{Path, PathBuf};

use super::toolchain::tool::{self, as_argument};

/// Where the compilers and the Arduino core keep their own code.
const SYSTEM_FOLDERS: [&str; 2] = ["/usr/", "/opt/"];

/// A file with debug information.
#[derive(Debug)]
pub struct Symbols {
    pub file: PathBuf,
    reader: &'static str,
    /// Code from there is vpanel's own.
    shims: Option<PathBuf>,
}

/// A line in a function.
#[derive(Debug, PartialEq)]
pub struct Frame {
    function: String,
    file: PathBuf,
    line: u32,
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let working_folder = std::env::current_dir().unwrap_or_default();
        let file = self.file.strip_prefix(working_folder).unwrap_or(&self.file);
        write!(f, "{}:{}, in {}", file.display(), self.line, self.function)
    }
}

impl Symbols {
    pub(super) fn native(file: &Path, shims: &Path) -> Symbols {
        Symbols { file: file.to_owned(), reader: "addr2line", shims: Some(shims.to_owned()) }
    }

    pub(super) fn avr(file: &Path) -> Symbols {
        Symbols { file: file.to_owned(), reader: "avr-addr2line", shims: None }
    }

    /// Those of the user's own code, in the order of the addresses. None if the tool or the information is missing.
    pub fn frames(&self, addresses: &[u64]) -> Vec<Frame> {
        if addresses.is_empty() {
            return Vec::new();
        }
        let mut command = tool::command(self.reader);
        command.args(["--functions", "--demangle", "--inlines", "--exe"]).arg(as_argument(&self.file));
        command.args(addresses.iter().map(|address| format!("{address:#x}")));
        let said = command.output().map(|output| output.stdout).unwrap_or_default();
        let mut frames = parse(&String::from_utf8_lossy(&said));
        frames.retain(|frame| self.is_users(&frame.file));
        frames.dedup();
        frames
    }

    fn is_users(&self, file: &Path) -> bool {
        let is_shim = self.shims.as_ref().is_some_and(|shims| file.starts_with(shims));
        let is_own = std::env::current_dir().is_ok_and(|folder| folder.parent().is_some() && file.starts_with(folder));
        !is_shim && (is_own || !SYSTEM_FOLDERS.iter().any(|folder| file.starts_with(folder)))
    }
}

/// Each frame has two lines: its function, and then its place. What is not known is `??`.
fn parse(said: &str) -> Vec<Frame> {
    let lines: Vec<&str> = said.lines().collect();
    let frame = |pair: &[&str]| {
        let place = pair[1].split(" (discriminator").next()?;
        let (file, line) = place.rsplit_once(':')?;
        let line = line.parse().ok().filter(|&line| line > 0)?;
        Some(Frame { function: pair[0].to_owned(), file: Path::new(file).components().collect(), line })
    };
    lines.chunks_exact(2).filter_map(frame).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_frames_with_a_line_are_kept() {
        let frames = super::parse("??\n??:0\nloop()\nC:/b/./k.ino:3 (discriminator 1)\nmain\n??:?\n");
        assert_eq!(frames, [super::Frame { function: "loop()".into(), file: "C:/b/k.ino".into(), line: 3 }]);
    }
}
