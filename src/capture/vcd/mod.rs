//! Value change dumps, as logic analysers and simulators write them. This file reads the header.
//!
//! The `vcd` and `wellen` crates are too slow for this; `docs/performance.md` has the figures.

mod changes;
mod times;
mod tokens;

use std::collections::HashMap;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;

pub use changes::read;

use super::{Channel, Format, Opened, Options, Rate, Timing};
use crate::error::{Error, Result, excerpt};
use crate::notice::{Setting, phrase};
use tokens::Tokens;

const MAX_VARIABLES: usize = 200_000;
const MAX_SCOPE_BYTES: usize = 1024;
/// Each bit of a vector up to this wide is a channel, so that a port's pins can be picked.
const WIDEST_VECTOR: usize = 32;
const FEMTOSECONDS_PER_NS: u64 = 1_000_000;

pub struct Header {
    tick_fs: u64,
    /// sigrok tells it in a comment.
    rate: Option<Rate>,
    has_timescale: bool,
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
        let mut header =
            Header { tick_fs: FEMTOSECONDS_PER_NS, rate: None, has_timescale: false, variables: HashMap::new() };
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
                    header.has_timescale = true;
                }
                ("$comment", [first, .., at, number, unit]) if first == "Acquisition" && at == "at" => {
                    header.rate = format!("{number}{unit}").parse().ok();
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

pub(super) fn open(path: &Path, reader: impl Read, options: &Options) -> Result<Opened> {
    let (mut header, channels) = Reader { path, tokens: Tokens::new(reader) }.header()?;
    if let Some(unit) = options.time_unit {
        header.tick_fs = ((unit.0 * FEMTOSECONDS_PER_NS as f64).round() as u64).max(1);
    }
    let is_guess = !header.has_timescale && options.time_unit.is_none();
    let remark = is_guess.then(|| {
        phrase!(
            "the file has no `$timescale`, so its times are taken as nanoseconds; {} sets another",
            Setting::TimeUnit
        )
    });
    let timing = header.rate.map_or(Timing::Exact, |rate| Timing::Sampled(rate.period()));
    Ok(Opened { format: Format::Vcd(header), channels, timing, remarks: remark.into_iter().collect() })
}
