//! How regularly a host reads its keys.

use crate::time::Time;

/// A quick tap is shorter.
pub const LONGEST_GOOD_GAP: Time = Time::from_ms(100);
/// A shim reports many reads at once, every 2 ms.
const SHORTEST_KNOWN_GAP: Time = Time::from_ms(3);
const MOST_LONG_GAPS: usize = 256;
/// Waits are sorted by length into this many classes for each doubling.
const CLASSES_PER_DOUBLING: f64 = 2.0;
const CLASSES: usize = 128;
/// Fewer reads may be those of a jumper at start-up, which is no scan.
const FEWEST_READS: u64 = 3;
const LONGEST_LOOK: Time = Time::from_ms(20);
const SHORTEST_STOP: Time = Time::from_ms(1500);

/// A while in which no key at all was read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gap {
    pub from: Time,
    pub until: Time,
}

impl Gap {
    pub fn length(self) -> Time {
        self.until - self.from
    }

    /// A loop around `delay(100)` is not, for the microseconds that the rest of it takes.
    pub fn is_too_long(self) -> bool {
        self.length().rounded() > LONGEST_GOOD_GAP
    }
}

/// Reads that are reported together after a longer while were a burst after one wait.
fn waits_in(total: Time, reads: u32) -> u64 {
    if total > SHORTEST_KNOWN_GAP { 1 } else { reads.into() }
}

/// Waits of about one length, between two reads of the same key.
#[derive(Clone, Copy, Debug, Default)]
struct Class {
    total: Time,
    count: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Scan {
    pub first_read: Option<Time>,
    pub last_read: Option<Time>,
    pub longest_gap: Gap,
    /// The first of those that are over [`LONGEST_GOOD_GAP`], and how many there are.
    pub long_gaps: Vec<Gap>,
    pub long_gap_count: u64,
    /// Waits that end before this time do not count.
    start: Time,
    has_had_greeting: bool,
    classes: Vec<Class>,
}

impl Scan {
    pub fn starting_at(start: Time) -> Scan {
        Scan { start, ..Scan::default() }
    }

    /// A key has been read `count` times since `before`, the last of them now.
    pub(super) fn follow(&mut self, before: Option<Time>, now: Time, count: u32) {
        let first_read = *self.first_read.get_or_insert(now);
        let last_read = self.last_read.unwrap_or(now);
        // A host may look at its keys once, and then show a greeting. Its scan begins after that.
        if !self.has_had_greeting && last_read - first_read < LONGEST_LOOK && now - last_read > LONGEST_GOOD_GAP {
            *self = Scan {
                has_had_greeting: true,
                first_read: Some(now),
                last_read: Some(now),
                ..Scan::starting_at(self.start)
            };
            return;
        }
        let before = before.filter(|&before| before >= first_read);
        let since_last = now - last_read;
        self.last_read = Some(now);
        let gap = Gap { from: now - Time::from_ns(since_last.ns() / waits_in(since_last, count)), until: now };
        if now < self.start {
            return;
        }
        if gap.length() > self.longest_gap.length() {
            self.longest_gap = gap;
        }
        if gap.is_too_long() {
            self.long_gap_count += 1;
            if self.long_gaps.len() < MOST_LONG_GAPS {
                self.long_gaps.push(gap);
            }
        }
        if let Some(before) = before {
            self.add_waits(now - before, count);
        }
    }

    fn add_waits(&mut self, total: Time, count: u32) {
        let count = waits_in(total, count);
        let place = ((total.ns() / count + 1) as f64).log2() * CLASSES_PER_DOUBLING;
        self.classes.resize(CLASSES, Class::default());
        let class = &mut self.classes[(place as usize).min(CLASSES - 1)];
        class.total = class.total + total;
        class.count += count;
    }

    /// The wait between two reads of a key that most of the time is spent in. So a burst of reads counts as one.
    pub fn period(&self) -> Option<Time> {
        let half = self.classes.iter().map(|class| class.total.ns()).sum::<u64>() / 2;
        let mut passed = 0;
        let median = self.classes.iter().find(|class| {
            passed += class.total.ns();
            passed > half
        })?;
        Some(Time::from_ns(median.total.ns() / median.count))
    }

    /// For a gap that is told beside the period. Reading takes time too, so the gap alone may be the shorter.
    pub fn at_least_a_period(&self, gap: Gap) -> Time {
        gap.length().max(self.period().unwrap_or_default())
    }

    pub fn length_in_words(&self, gap: Gap) -> String {
        match self.at_least_a_period(gap) {
            length if length < SHORTEST_KNOWN_GAP => format!("under {SHORTEST_KNOWN_GAP}"),
            length => length.rounded().to_string(),
        }
    }

    /// The while since the last read.
    pub fn open_gap(&self, now: Time) -> Option<Gap> {
        let reads: u64 = self.classes.iter().map(|class| class.count).sum();
        let has_scanned = reads >= FEWEST_READS || self.first_read.is_some_and(|first| first < self.start);
        self.last_read.filter(|_| has_scanned).map(|from| Gap { from, until: now })
    }

    /// The same, if it is too long to be one more pause.
    pub fn stop(&self, now: Time) -> Option<Gap> {
        self.open_gap(now).filter(|gap| gap.length() > SHORTEST_STOP.max(self.longest_gap.length().times(2)))
    }
}
