//! The body of a dump: times and value changes.

use std::collections::HashMap;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use super::times::Times;
use super::tokens::{Tokens, is_space};
use super::{FEMTOSECONDS_PER_NS, Header, Reader};
use crate::capture::tick::Tick;
use crate::capture::{End, Levels, Sink};
use crate::error::{Result, excerpt};

/// Whether a value's character is high. VHDL adds its own to 0, 1, x and z.
///
/// A table, because data is random and a branch on it would be mispredicted half the time.
static LEVELS: [Option<bool>; 256] = {
    let (mut levels, mut character) = ([None; 256], 0);
    while character < 256 {
        levels[character] = match (character as u8).to_ascii_lowercase() {
            b'0' | b'l' => Some(false),
            b'1' | b'x' | b'z' | b'h' | b'u' | b'w' | b'-' => Some(true),
            _ => None,
        };
        character += 1;
    }
    levels
};

/// The levels so far, and where they go.
struct Dump<'a, S> {
    /// For each declared identifier, its picked bits: which bit of the value, and which of the levels.
    targets: HashMap<&'a [u8], Vec<(usize, Levels)>>,
    /// The same for the one-bit signals whose identifier is one character, as nearly all are.
    short_targets: [Option<Levels>; 256],
    tick: Tick,
    now: u64,
    levels: Levels,
    sent: Option<Levels>,
    started: bool,
    sink: S,
}

impl<'a, S: Sink> Dump<'a, S> {
    fn new(header: &'a Header, signals: &[usize], sink: S) -> Dump<'a, S> {
        let (mut targets, mut short_targets) = (HashMap::new(), [None; 256]);
        for (id, &(first, bits)) in &header.variables {
            let picked = signals.iter().enumerate().filter(|(_, signal)| (first..first + bits).contains(signal));
            let picked: Vec<(usize, Levels)> = picked.map(|(place, signal)| (signal - first, 1 << place)).collect();
            if let (&[byte], 1) = (id.as_slice(), bits) {
                short_targets[usize::from(byte)] = Some(picked.iter().map(|target| target.1).sum());
            }
            targets.insert(id.as_slice(), picked);
        }
        let all_high = signals.iter().fold(0, |levels, _| levels << 1 | 1);
        let tick = Tick::new(header.tick_fs, FEMTOSECONDS_PER_NS);
        Dump { targets, short_targets, tick, now: 0, levels: all_high, sent: None, started: false, sink }
    }

    #[inline(always)]
    fn send(&mut self) -> ControlFlow<()> {
        (self.sink)(self.tick.times(self.now), self.levels)
    }

    #[inline(always)]
    fn reach(&mut self, tick: u64) -> ControlFlow<()> {
        if tick > self.now && self.started && self.sent.replace(self.levels) != Some(self.levels) {
            self.send()?;
        }
        self.now = tick;
        ControlFlow::Continue(())
    }

    #[inline]
    fn set(&mut self, mask: Levels, high: bool) {
        self.levels = self.levels & !mask | (mask * Levels::from(high));
        self.started = true;
    }

    /// Takes the times and one-bit changes that the bytes start with, and gives their length.
    ///
    /// They are nearly all of a logic analyser's dump. Anything else is left to [`Dump::take_word`].
    #[inline(never)]
    fn take_plain(&mut self, bytes: &[u8]) -> ControlFlow<(), usize> {
        let (mut rest, mut times) = (bytes, Times::default());
        while let Some(ahead) = rest.first_chunk::<{ Times::AHEAD }>() {
            let length = if ahead[0] == b'#' {
                let Some((tick, length)) = times.read(ahead).filter(|&(tick, _)| tick >= self.now) else { break };
                self.reach(tick)?;
                length + 1
            } else if let Some(high) = LEVELS[usize::from(ahead[0])] {
                let Some(mask) = self.short_targets[usize::from(ahead[1])].filter(|_| is_space(ahead[2])) else {
                    break;
                };
                self.set(mask, high);
                3
            } else if ahead[0].is_ascii_whitespace() {
                1
            } else {
                break;
            };
            rest = &rest[length..];
        }
        ControlFlow::Continue(bytes.len() - rest.len())
    }

    /// Takes the word that the reader is on. The inner error says what is wrong with it.
    fn take_word(&mut self, reader: &mut Reader<'_, impl Read>) -> Result<Result<ControlFlow<()>, String>> {
        let is_level = |character: &u8| LEVELS[usize::from(*character)].is_some();
        let quote = |bytes: &[u8]| excerpt(&String::from_utf8_lossy(bytes));
        Ok(match reader.tokens.word() {
            word @ [b'#', digits @ ..] => match std::str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok())
            {
                Some(tick) if tick >= self.now => Ok(self.reach(tick)),
                Some(tick) => Err(format!("time runs backwards, from #{} to #{tick}", self.now)),
                None => Err(format!("`{}` is not a time", quote(word))),
            },
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => Ok(ControlFlow::Continue(())),
            [b'$', ..] => {
                reader.section()?.map(|_| ControlFlow::Continue(())).ok_or("a section has no `$end`".to_owned())
            }
            word @ [first, _, ..] if is_level(first) => self.assign(&word[1..], &word[..1]),
            word @ [b'b' | b'B', digits @ ..] if !digits.iter().all(is_level) => {
                Err(format!("`{}` is not a binary value", quote(word)))
            }
            // A real or a string has no bits to pick.
            [b'b' | b'B' | b'r' | b'R' | b's' | b'S', value @ ..] => {
                let value = value.to_vec();
                reader.advance()?;
                self.assign(reader.tokens.word(), &value)
            }
            word => Err(format!("expected a time or a value change, not `{}`", quote(word))),
        })
    }

    fn assign(&mut self, id: &[u8], value: &[u8]) -> Result<ControlFlow<()>, String> {
        let undeclared = || format!("no `$var` declares the identifier `{}`", excerpt(&String::from_utf8_lossy(id)));
        // A short value is padded with zeros, or with its own x or z.
        let padding = value.first().copied().filter(|&first| first != b'1').unwrap_or(b'0');
        let (mut mask, mut high) = (0, 0);
        for &(bit, level) in self.targets.get(id).ok_or_else(undeclared)? {
            let character = value.iter().rev().nth(bit).copied().unwrap_or(padding);
            mask |= level;
            high |= level * Levels::from(LEVELS[usize::from(character)] != Some(false));
        }
        self.set(mask, false);
        self.set(high, true);
        Ok(ControlFlow::Continue(()))
    }
}

pub fn read(path: &Path, reader: impl Read, header: &Header, signals: &[usize], sink: impl Sink) -> Result<End> {
    let mut reader = Reader { path, tokens: Tokens::new(reader) };
    reader.header()?;
    let mut dump = Dump::new(header, signals, sink);
    let end = loop {
        let ControlFlow::Continue(length) = dump.take_plain(reader.tokens.unread()) else { return Ok(End::Stopped) };
        reader.tokens.skip(length);
        if !reader.advance()? {
            break End::Whole;
        }
        match dump.take_word(&mut reader)? {
            Ok(ControlFlow::Continue(())) => {}
            Ok(ControlFlow::Break(())) => return Ok(End::Stopped),
            // A fault in the very last word is a file cut short. Anywhere else it is damage.
            Err(_) if reader.tokens.at_cut() => break End::Early(reader.place()),
            Err(cause) => return Err(reader.error(cause)),
        }
    };
    Ok(if dump.send().is_break() { End::Stopped } else { end })
}
