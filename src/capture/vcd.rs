//! Value change dumps, as logic analysers and simulators write them.
//!
//! The `vcd` and `wellen` crates are too slow for this; `docs/performance.md` has the figures.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use super::tokens::Tokens;
use super::{Channel, End, Levels, Sink};
use crate::error::{Error, Result, excerpt};
use crate::time::Time;

const MAX_VARIABLES: usize = 200_000;
const MAX_SCOPE_BYTES: usize = 1024;
/// Each bit of a vector up to this wide is a channel, so that a port's pins can be picked.
const WIDEST_VECTOR: usize = 32;
const FEMTOSECONDS_PER_NS: u64 = 1_000_000;

pub struct Header {
    tick_fs: u64,
    /// Each identifier's first signal and its number of bits; none for a real or a wide vector.
    variables: HashMap<Vec<u8>, (usize, usize)>,
}

struct Reader<'a, R> {
    path: &'a Path,
    tokens: Tokens<R>,
}

impl<R: Read> Reader<'_, R> {
    fn place(&self) -> String {
        let (line, column) = self.tokens.place();
        format!("{}:{line}:{column}", self.path.display())
    }

    #[cold]
    fn error(&self, cause: impl Display) -> Error {
        Error::new(format_args!("{}: {cause}", self.place()))
    }

    #[inline]
    fn advance(&mut self) -> Result<bool> {
        self.tokens.advance().map_err(|cause| self.error(cause))
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(self.tokens.word()).into_owned()
    }

    /// The first words up to `$end`, or nothing if the file ends first.
    fn section(&mut self) -> Result<Option<Vec<String>>> {
        const MOST_WORDS: usize = 16;
        let mut words = Vec::new();
        while self.advance()? {
            if self.tokens.word() == b"$end" {
                return Ok(Some(words));
            }
            if words.len() < MOST_WORDS {
                words.push(self.text());
            }
        }
        Ok(None)
    }

    fn header(&mut self) -> Result<(Header, Vec<Channel>)> {
        let mut header = Header { tick_fs: FEMTOSECONDS_PER_NS, variables: HashMap::new() };
        let (mut channels, mut scopes, mut signals) = (Vec::new(), Vec::new(), 0);
        while self.advance()? {
            let keyword = self.text();
            // sigrok-cli may put a line of its own before the header.
            if !keyword.starts_with('$') && header.variables.is_empty() {
                continue;
            } else if !keyword.starts_with('$') {
                return Err(self
                    .error(format_args!("expected a declaration or `$enddefinitions`, not `{}`", excerpt(&keyword))));
            }
            let Some(words) = self.section()? else { break };
            match (keyword.as_str(), words.as_slice()) {
                ("$enddefinitions", _) => return Ok((header, channels)),
                ("$timescale", _) => {
                    let scale = words.concat();
                    let wrong = || {
                        self.error(format_args!(
                            "`{}` is not a timescale; expected one such as `1 ns`",
                            excerpt(&scale)
                        ))
                    };
                    header.tick_fs = timescale(&scale).ok_or_else(wrong)?;
                }
                ("$scope", _) => scopes.push(format!("{}.", words.last().map_or("", String::as_str))),
                ("$upscope", _) => drop(scopes.pop()),
                ("$var", [kind, width, id, name @ ..]) if !name.is_empty() => {
                    let width: usize = width
                        .parse()
                        .map_err(|_| self.error(format_args!("`{}` is not a width in bits", excerpt(width))))?;
                    let logic =
                        !["real", "realtime", "string", "event"].contains(&kind.as_str()) && width <= WIDEST_VECTOR;
                    let variable = header.variables.entry(id.as_bytes().to_vec());
                    let &mut (first, bits) = variable.or_insert((signals, if logic { width } else { 0 }));
                    signals = signals.max(first + bits);
                    let scope = scopes.concat();
                    let names = bit_names(&name.join(" "), bits).into_iter().zip(first..);
                    channels.extend(names.map(|(name, signal)| Channel {
                        path: format!("{scope}{name}"),
                        name,
                        signal,
                    }));
                }
                ("$var", _) => return Err(self.error("expected `$var TYPE WIDTH IDENTIFIER NAME $end`")),
                _ => {}
            }
            if header.variables.len().max(channels.len()) > MAX_VARIABLES
                || scopes.iter().map(String::len).sum::<usize>() > MAX_SCOPE_BYTES
            {
                return Err(self.error(format_args!("the header is over the limit of {MAX_VARIABLES} signals or {MAX_SCOPE_BYTES} bytes of nested scopes")));
            }
        }
        Err(self.error("the file ends inside its header, before `$enddefinitions`"))
    }
}

fn timescale(text: &str) -> Option<u64> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_alphabetic())?);
    let power = ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|known| known.eq_ignore_ascii_case(unit))?;
    Some((number.parse::<f64>().ok()? * 1000f64.powi(power as i32)).round() as u64).filter(|&tick| tick > 0)
}

/// From the rightmost bit, as the declared range numbers them.
fn bit_names(declared: &str, bits: usize) -> Vec<String> {
    let (stem, range) = declared.strip_suffix(']').and_then(|text| text.rsplit_once('[')).unwrap_or((declared, ""));
    let range = range.split_once(':').and_then(|(left, right)| left.parse::<i32>().ok().zip(right.parse::<i32>().ok()));
    let (left, right) = range.unwrap_or((1, 0));
    match bits {
        1 if range.is_some() => vec![stem.trim().to_owned()],
        1 => vec![declared.replace(" [", "[")],
        _ => (0..bits as i64)
            .map(|bit| format!("{}[{}]", stem.trim(), i64::from(right) + if left < right { -bit } else { bit }))
            .collect(),
    }
}

pub fn open(path: &Path, reader: impl Read) -> Result<(Header, Vec<Channel>)> {
    Reader { path, tokens: Tokens::new(reader) }.header()
}

/// For each declared identifier, its picked bits: which bit of the value, and which of the levels.
struct Targets<'a> {
    /// Nearly every identifier is one character.
    short: Vec<Option<Vec<(usize, Levels)>>>,
    long: HashMap<&'a [u8], Vec<(usize, Levels)>>,
}

impl<'a> Targets<'a> {
    fn new(header: &'a Header, signals: &[usize]) -> Targets<'a> {
        let mut targets = Targets { short: vec![None; 256], long: HashMap::new() };
        for (id, &(first, bits)) in &header.variables {
            let picked = signals.iter().enumerate().filter(|(_, signal)| (first..first + bits).contains(signal));
            let picked = picked.map(|(place, signal)| (signal - first, 1 << place)).collect();
            match id.as_slice() {
                &[byte] => targets.short[usize::from(byte)] = Some(picked),
                id => drop(targets.long.insert(id, picked)),
            }
        }
        targets
    }

    #[inline]
    fn of(&self, id: &[u8]) -> Option<&[(usize, Levels)]> {
        match id {
            &[byte] => self.short[usize::from(byte)].as_deref(),
            _ => self.long.get(id).map(Vec::as_slice),
        }
    }
}

/// Whether a value's character is high. VHDL adds its own to 0, 1, x and z.
#[inline]
fn level(character: u8) -> Option<bool> {
    match character {
        b'0' | b'l' | b'L' => Some(false),
        b'1' | b'x' | b'X' | b'z' | b'Z' | b'h' | b'H' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(true),
        _ => None,
    }
}

#[inline]
fn ticks(digits: &[u8]) -> Option<u64> {
    // Nineteen digits cannot overflow.
    if !(1..=19).contains(&digits.len()) {
        return None;
    }
    digits.iter().try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + u64::from(digit - b'0')))
}

pub fn read(path: &Path, reader: impl Read, header: &Header, signals: &[usize], mut sink: impl Sink) -> Result<End> {
    let mut reader = Reader { path, tokens: Tokens::new(reader) };
    reader.header()?;
    let targets = Targets::new(header, signals);
    let tick_ns = header.tick_fs.is_multiple_of(FEMTOSECONDS_PER_NS).then_some(header.tick_fs / FEMTOSECONDS_PER_NS);
    let time = |tick: u64| match tick_ns {
        Some(tick_ns) => Time::from_ns(tick.saturating_mul(tick_ns)),
        None => Time::from_ns(
            u64::try_from(u128::from(tick) * u128::from(header.tick_fs) / u128::from(FEMTOSECONDS_PER_NS))
                .unwrap_or(u64::MAX),
        ),
    };
    let (mut now, mut levels, mut sent, mut started) = (0, Levels::MAX, None, false);
    let mut value = Vec::new();

    // A fault in the very last word is a file cut short. Anywhere else it is damage.
    let fault = loop {
        if !reader.advance()? {
            break None;
        }
        let word = reader.tokens.word();
        let (id, bits) = match word[0] {
            b'#' => {
                let Some(tick) = ticks(&word[1..]) else {
                    break Some(format!("`{}` is not a time", excerpt(&reader.text())));
                };
                if tick < now {
                    break Some(format!("time runs backwards, from #{now} to #{tick}"));
                }
                if tick > now && started && sent.replace(levels) != Some(levels) && sink(time(now), levels).is_break() {
                    return Ok(End::Stopped);
                }
                now = tick;
                continue;
            }
            b'$' if [&b"$dumpvars"[..], b"$dumpall", b"$dumpon", b"$dumpoff", b"$end"].contains(&word) => continue,
            b'$' => match reader.section()? {
                Some(_) => continue,
                None => break Some(String::new()),
            },
            _ => match reader.tokens.word() {
                word @ [first, _, ..] if level(*first).is_some() => (&word[1..], &word[..1]),
                [kind @ (b'b' | b'B' | b'r' | b'R' | b's' | b'S'), digits @ ..] => {
                    value.clear();
                    value.extend(digits.iter().filter(|_| kind.eq_ignore_ascii_case(&b'b')));
                    if value.iter().any(|&digit| level(digit).is_none()) {
                        break Some(format!("`{}` is not a binary value", excerpt(&reader.text())));
                    }
                    reader.advance()?;
                    (reader.tokens.word(), value.as_slice())
                }
                _ => break Some(format!("expected a time or a value change, not `{}`", excerpt(&reader.text()))),
            },
        };
        let Some(picked) = targets.of(id) else {
            break Some(format!("no `$var` declares the identifier `{}`", excerpt(&String::from_utf8_lossy(id))));
        };
        started = true;
        for &(bit, mask) in picked {
            // A short value is padded with zeros, or with its own x or z.
            let padding = || bits.first().copied().filter(|&first| first != b'1').unwrap_or(b'0');
            let character = bits.iter().rev().nth(bit).copied().unwrap_or_else(padding);
            levels = if level(character) == Some(false) { levels & !mask } else { levels | mask };
        }
    };
    match fault {
        Some(cause) if !reader.tokens.at_cut() => Err(reader.error(cause)),
        _ if sink(time(now), levels).is_break() => Ok(End::Stopped),
        Some(_) => Ok(End::Early(reader.place())),
        None => Ok(End::Whole),
    }
}
