//! A file's unit of time, which need not be a whole number of nanoseconds.

use crate::time::Time;

/// A fraction of nanoseconds in its lowest terms, so that most times need no division, or a short one.
#[derive(Clone, Copy)]
pub struct Tick {
    ns: u64,
    parts: u64,
}

impl Tick {
    /// `ns` divided into `parts`, which is not 0.
    pub fn new(ns: u64, parts: u64) -> Tick {
        let (mut common, mut rest) = (parts, ns);
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        Tick { ns: ns / common, parts: parts / common }
    }

    /// Rounded down.
    #[inline(always)]
    pub fn times(self, count: u64) -> Time {
        match count.checked_mul(self.ns) {
            Some(ns) if self.parts == 1 => Time::from_ns(ns),
            Some(ns) => Time::from_ns(ns / self.parts),
            None => self.times_many(count),
        }
    }

    #[cold]
    fn times_many(self, count: u64) -> Time {
        let ns = u128::from(count) * u128::from(self.ns) / u128::from(self.parts);
        Time::from_ns(ns.try_into().unwrap_or(u64::MAX))
    }
}
