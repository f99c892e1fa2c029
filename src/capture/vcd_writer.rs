//! Writes lines as a value change dump that PulseView and GTKWave open.

use std::io::{self, Write};

use crate::time::Time;

pub struct VcdWriter<W> {
    out: W,
    latest: Time,
}

/// One printable character serves the 64 lines that a panel may have.
fn identifier(line: usize) -> char {
    // From `%`, so that none is `#` or `$`, which confuse simple readers.
    char::from(b'%' + line as u8)
}

impl<W: Write> VcdWriter<W> {
    /// `lines` holds each name and its first level.
    pub fn new(mut out: W, lines: &[(&str, bool)]) -> io::Result<VcdWriter<W>> {
        writeln!(
            out,
            "$version vpanel {} $end\n$timescale 1 ns $end\n$scope module panel $end",
            env!("CARGO_PKG_VERSION")
        )?;
        for (line, (name, _)) in lines.iter().enumerate() {
            writeln!(out, "$var wire 1 {} {name} $end", identifier(line))?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end\n#0")?;
        let mut writer = VcdWriter { out, latest: Time::ZERO };
        lines.iter().enumerate().try_for_each(|(line, &(_, high))| writer.change(Time::ZERO, line, high))?;
        Ok(writer)
    }

    pub fn out(&self) -> &W {
        &self.out
    }

    pub fn latest(&self) -> Time {
        self.latest
    }

    fn reach(&mut self, time: Time) -> io::Result<()> {
        if time > self.latest {
            self.latest = time;
            writeln!(self.out, "#{}", time.ns())?;
        }
        Ok(())
    }

    pub fn change(&mut self, time: Time, line: usize, high: bool) -> io::Result<()> {
        self.reach(time)?;
        writeln!(self.out, "{}{}", u8::from(high), identifier(line))
    }

    pub fn finish(mut self, end: Time) -> io::Result<W> {
        self.reach(end)?;
        Ok(self.out)
    }
}
