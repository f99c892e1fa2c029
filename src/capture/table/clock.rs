//! When each row of a table was sampled.

use csv::ByteRecord;

use super::Damage;
use super::cells::{self, level, may_head_times, moment, number};
use super::head::Head;
use crate::capture::tick::Tick;
use crate::capture::{Options, Rate, Timing};
use crate::error::excerpt;
use crate::notice::{Phrase, Setting, phrase};
use crate::time::Time;

/// The rows of a real bus are never all further apart than this, or all closer.
const SLOWEST_STEP_NS: f64 = 50e6;
const FASTEST_STEP_NS: f64 = 0.01;
/// A step of this length is slow enough for milliseconds to have been taken for seconds.
const DOUBTFUL_STEP_NS: f64 = 0.5e6;
/// From here on, an `f64` has no fraction.
const WHOLE: f64 = (1u64 << 52) as f64;
const DAY_NS: i128 = 86_400_000_000_000;

#[derive(Clone, Copy)]
pub enum Clock {
    /// Each row is a sample.
    Rows(Tick),
    Column {
        index: usize,
        unit_ns: f64,
    },
}

pub struct Found {
    pub clock: Clock,
    /// The column that is no channel, even if it is not used.
    pub column: Option<usize>,
    pub timing: Timing,
    pub remark: Option<Phrase>,
}

/// The differences between one row's number in a column and the next one's.
fn steps(head: &Head, column: usize) -> Vec<f64> {
    let numbers: Vec<f64> = head.column(column).filter_map(number).collect();
    numbers.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// A heading alone never decides: a channel may be called `TIMER`, and times may be headed `X`.
fn time_column(head: &Head) -> Result<Option<usize>, &'static str> {
    let holds_levels = |column: usize| head.column(column).all(|cell| level(cell).is_some());
    let has_moments = |column: usize| head.column(column).any(|cell| moment(cell).is_some());
    let rises = |column: usize| steps(head, column).iter().all(|&step| step >= 0.0);
    let has_extra_column = head.listed.as_ref().is_some_and(|names| names.len() < head.headings.len());
    let is_plainly_time = |column: usize| {
        column == 0 && (has_extra_column || cells::words(&head.headings[0]).first().is_some_and(|word| word == "time"))
    };
    let is_named = |&column: &usize| {
        let has_times = !holds_levels(column) && (rises(column) || column == 0);
        may_head_times(&head.headings[column]) && (has_times || (is_plainly_time(column) && rises(column)))
    };
    match (0..head.headings.len()).filter(is_named).collect::<Vec<_>>()[..] {
        [] => Ok((has_moments(0) || (!holds_levels(0) && steps(head, 0).iter().all(|&step| step > 0.0))).then_some(0)),
        [column] => Ok(Some(column)),
        _ => Err("each channel has its own time column; export the capture with one row for each change"),
    }
}

pub fn find(head: &Head, options: &Options) -> Result<Found, Phrase> {
    let rate = options.rate.or(head.rate);
    let column = time_column(head)?;
    let sampled =
        |clock: Clock, period: Time| Ok(Found { clock, column, timing: Timing::Sampled(period), remark: None });
    let no_rate = |cause: &str| {
        phrase!("{cause}, and the file has no sample rate; say it, as in {}", Setting::SampleRate.example("1MHz"))
    };
    let Some(index) = column else {
        let rate = rate.ok_or_else(|| no_rate("there is no column of times"))?;
        return sampled(Clock::Rows(rate.tick()), rate.period());
    };
    let title = head.title(index);
    let steps = steps(head, index);
    let stated = cells::time_unit(&title);
    let by = |unit_ns: f64| Clock::Column { index, unit_ns };
    let counts_rows = !may_head_times(&title) && !steps.is_empty() && steps.iter().all(|&step| step == 1.0);
    let counts_samples = stated.is_none() && (counts_rows || title.to_lowercase().starts_with("sample"));
    let unit_ns = match (options.time_unit, head.increment_ns(), rate) {
        (Some(unit), ..) => unit.0,
        (_, Some(increment), _) if counts_samples => {
            return sampled(by(increment), Time::from_ns(increment.ceil() as u64));
        }
        // Converting from another file, sigrok writes 0 for every time.
        (.., Some(rate)) if head.column(index).take(2).all(|time| time == b"0") => {
            return sampled(Clock::Rows(rate.tick()), rate.period());
        }
        (.., None) if counts_samples => return Err(no_rate("the rows are numbered by sample")),
        (.., Some(rate)) if counts_samples => 1e9 / rate.0 as f64,
        // sigrok counts in whole units of a power of 1000, and rounds the sample period down to them.
        (.., Some(Rate(hertz))) if head.listed.is_some() && !title.contains(['[', '(']) => {
            let units_per_second =
                (0..7).map(|power| 1000u64.pow(power)).find(|&units| units >= hertz).unwrap_or(hertz);
            1e9 / hertz as f64 / (units_per_second / hertz) as f64
        }
        _ => stated.map_or(1e9, |unit| unit.0),
    };
    let shortest_ns = steps.iter().filter(|&&step| step > 0.0).map(|step| step * unit_ns).reduce(f64::min);
    let is_guess = options.time_unit.is_none() && stated.is_none() && rate.is_none();
    let shown = |ns: f64| if ns < 1.0 { format!("{ns:.1e} ns") } else { Time::from_ns(ns as u64).to_string() };
    let is_implausible =
        |ns: &f64| options.time_unit.is_none() && steps.len() > 8 && !(FASTEST_STEP_NS..SLOWEST_STEP_NS).contains(ns);
    if let Some(ns) = shortest_ns.filter(is_implausible) {
        let unit = if is_guess { "the times have no unit, and as seconds they make" } else { "the times make" };
        return Err(phrase!(
            "{unit} the closest rows {} apart, which no real bus does. What is their unit? Say it, as in {}",
            shown(ns),
            Setting::TimeUnit.example("ns")
        ));
    }
    let remark = shortest_ns.filter(|&ns| is_guess && ns >= DOUBTFUL_STEP_NS).map(|ns| {
        phrase!(
            "the times have no unit, and are taken as seconds, so the closest rows are {} apart; {} sets another",
            shown(ns),
            Setting::TimeUnit
        )
    });
    // A list of changes has no two like rows together.
    let is_even = |ns: &f64| steps.len() > 8 && steps.iter().all(|step| step * unit_ns < ns * 1.5);
    let repeats =
        head.rows.windows(2).any(|pair| pair[0].get(index + 1..) == pair[1].get(index + 1..)) || !head.units.is_empty();
    let period = shortest_ns.filter(|ns| is_even(ns) && repeats).map(|ns| Time::from_ns(ns.round().max(1.0) as u64));
    let timing = rate.map(Rate::period).or(period).map_or(Timing::Unstated, Timing::Sampled);
    Ok(Found { clock: by(unit_ns), column, timing, remark })
}

/// The time of each row, counted from the first row if that is negative or a time of day.
pub struct Timeline {
    clock: Clock,
    rows: u64,
    origin_ns: Option<f64>,
    first_moment: Option<i128>,
    pub latest: Time,
}

impl Timeline {
    pub fn new(clock: Clock) -> Timeline {
        Timeline { clock, rows: 0, origin_ns: None, first_moment: None, latest: Time::ZERO }
    }

    /// An error has the cell at fault, and why.
    pub fn step(&mut self, row: &ByteRecord) -> Result<(), Damage> {
        match self.clock {
            Clock::Rows(tick) => self.latest = tick.times(self.rows),
            Clock::Column { index, unit_ns } => {
                self.reach(&row[index], unit_ns).map_err(|cause| (index, cause.into()))?
            }
        }
        self.rows += 1;
        Ok(())
    }

    /// Takes a row whose time column, if there is one, holds this number. Anything odd is left to [`Timeline::step`].
    #[inline(always)]
    pub fn step_plainly(&mut self, number: f64) -> Option<Time> {
        self.latest = match self.clock {
            Clock::Rows(tick) => tick.times(self.rows),
            Clock::Column { unit_ns, .. } => {
                let ns = Some(number * unit_ns - self.origin_ns?).filter(|ns| (0.0..WHOLE).contains(ns))?;
                // As `round` does, which is a call into the C library. The sum rounds a half to an even number.
                let shifted = ns + WHOLE;
                let rounded = shifted.to_bits() - WHOLE.to_bits() + u64::from(ns - (shifted - WHOLE) == 0.5);
                Some(Time::from_ns(rounded)).filter(|&time| time >= self.latest)?
            }
        };
        self.rows += 1;
        Some(self.latest)
    }

    pub fn reach(&mut self, cell: &[u8], unit_ns: f64) -> Result<(), String> {
        let quote = || excerpt(&String::from_utf8_lossy(cell));
        let since = match number(cell).map(|number| number * unit_ns) {
            Some(ns) => (ns - *self.origin_ns.get_or_insert(ns.min(0.0))).round() as i128,
            None => self.since_first(moment(cell).ok_or_else(|| format!("`{}` is not a time", quote()))?),
        };
        if since < self.latest.ns().into() {
            return Err(format!("time runs backwards, to {}", quote()));
        }
        self.latest = Time::from_ns(since.try_into().unwrap_or(u64::MAX));
        Ok(())
    }

    /// A time of day that goes back by more than half a day has passed midnight.
    fn since_first(&mut self, moment: i128) -> i128 {
        let first = self.first_moment.get_or_insert(moment);
        if (0..DAY_NS).contains(&moment) && moment - *first + DAY_NS / 2 < self.latest.ns().into() {
            *first -= DAY_NS;
        }
        moment - *first
    }
}
