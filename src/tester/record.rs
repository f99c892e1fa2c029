//! All that a person could notice of a run: what it showed, printed and did with its other pins.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::engine::key_log::{KeyLog, Scan};
use crate::engine::session::{JoinedPin, News, Observer};
use crate::engine::sight::Sight;
use crate::engine::sight::change_log::{ChangeLog, Shown, USUAL_SETTLE};
use crate::engine::state::Reading;
use crate::engine::{Board, Event, Input};
use crate::error::{Result, excerpt};
use crate::notice::Notice;
use crate::protocol::Drive;
use crate::time::Time;
use crate::wiring::Wiring;

/// When a track has this many entries, the older half goes.
const MOST_ENTRIES: usize = 200_000;
/// A pin that changes more often carries a bus or a tone. Its shim will soon cease to tell of it.
const MOST_PIN_CHANGES: usize = 2000;
const LAST_WORDS_TAKE: Time = Time::from_ms(2);
const MOST_LAST_WORDS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    /// By its id.
    Element(String),
    Brightness,
    Printed,
    /// One that is on none of the panel's lines, by the program's name for it.
    Pin(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Reading(Reading),
    Text(String),
}

impl Value {
    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub at: Time,
    pub value: Value,
}

impl Channel {
    pub fn is_on_display(&self) -> bool {
        matches!(self, Channel::Element(_) | Channel::Brightness)
    }

    pub fn name(&self) -> String {
        match self {
            Channel::Element(id) => format!("`{id}`"),
            Channel::Brightness => "the brightness".to_owned(),
            Channel::Printed => "the printed output".to_owned(),
            Channel::Pin(name) => format!("pin {name}"),
        }
    }

    /// A clause that says that it has this value.
    pub fn describe(&self, value: &Value) -> String {
        let name = self.name();
        match (self, value) {
            (Channel::Printed, Value::Text(line)) => format!("the host prints `{}`", excerpt(line)),
            (_, Value::Text(text)) => format!("{name} is {text}"),
            (_, Value::Reading(Reading::Matrix { .. })) => format!("{name} shows another picture"),
            (_, Value::Reading(Reading::Lamps { lit })) if lit.len() == 1 => {
                format!("{name} is {}", if lit[0] { "lit" } else { "dark" })
            }
            (_, Value::Reading(reading @ Reading::Lamps { .. })) => {
                format!("{name} shows `{}`", reading.lines().concat())
            }
            (_, Value::Reading(reading @ Reading::Buzzer { .. })) => format!("{name} is {}", reading.lines().concat()),
            (_, Value::Reading(reading)) => format!("{name} shows {}", reading.lines().concat()),
        }
    }
}

/// One channel's changes, or the lines that were printed.
#[derive(Clone, Debug, Default)]
pub struct Track {
    pub entries: Vec<Entry>,
    /// How many came before those.
    pub forgotten: usize,
}

impl Track {
    fn push(&mut self, at: Time, value: Value) {
        if self.entries.len() == MOST_ENTRIES {
            self.forgotten += self.entries.drain(..MOST_ENTRIES / 2).count();
        }
        self.entries.push(Entry { at, value });
    }

    fn follow(&mut self, at: Time, value: Value) {
        if self.entries.last().is_none_or(|last| last.value != value) {
            self.push(at, value);
        }
    }
}

pub struct Record {
    tracks: BTreeMap<Channel, Track>,
    pub keys: KeyLog,
    pub pins: Vec<JoinedPin>,
    /// These two are set as the run ends.
    pub board: Board,
    pub faults: Vec<Notice>,
    changes: ChangeLog,
}

impl Record {
    pub fn end(&self) -> Time {
        self.board.now()
    }

    pub fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.tracks.keys()
    }

    pub fn is_too_busy(&self, channel: &Channel) -> bool {
        matches!(channel, Channel::Pin(_)) && self.entries(channel).len() >= MOST_PIN_CHANGES
    }

    pub fn track(&self, channel: &Channel) -> Option<&Track> {
        self.tracks.get(channel)
    }

    pub fn entries(&self, channel: &Channel) -> &[Entry] {
        self.track(channel).map_or(&[], |track| &track.entries)
    }

    /// Those from one time until before another.
    pub fn between(&self, channel: &Channel, from: Time, until: Time) -> &[Entry] {
        let entries = self.entries(channel);
        let [first, end] = [from, until.max(from)].map(|time| entries.partition_point(|entry| entry.at < time));
        &entries[first..end]
    }

    /// The same, after the one that still holds at the start.
    pub fn during(&self, channel: &Channel, from: Time, until: Time) -> &[Entry] {
        let entries = self.between(channel, Time::ZERO, until);
        &entries[entries.partition_point(|entry| entry.at <= from).saturating_sub(1)..]
    }

    /// What the host printed as it failed: a traceback, or the top of a sanitizer's report.
    pub fn last_words(&self) -> impl Iterator<Item = &Entry> {
        self.between(&Channel::Printed, self.end() - LAST_WORDS_TAKE, Time::MAX).iter().take(MOST_LAST_WORDS)
    }

    fn track_mut(&mut self, channel: Channel) -> &mut Track {
        self.tracks.entry(channel).or_default()
    }

    fn follow_display(&mut self, wiring: &Wiring, changes: Vec<Shown>) {
        for Shown { since, sight } in changes {
            for (id, reading) in sight.readings(wiring) {
                self.track_mut(Channel::Element(id.to_owned())).follow(since, Value::Reading(reading));
            }
            let duties: Vec<String> = sight.duties().map(|duty| duty.to_string()).collect();
            if !sight.are_chips_dark() && !duties.is_empty() {
                self.track_mut(Channel::Brightness).follow(since, Value::Text(duties.join(",")));
            }
        }
    }

    fn follow_pin(&mut self, at: Time, name: &str, drive: Option<Drive>) {
        let state = match drive {
            Some(Drive::Low) => "low",
            Some(Drive::High) => "high",
            Some(Drive::Released) => "an input",
            None => "pulsing",
        };
        let track = self.track_mut(Channel::Pin(name.to_owned()));
        if track.entries.len() < MOST_PIN_CHANGES {
            track.follow(at, Value::Text(state.to_owned()));
        }
    }
}

/// Writes a record, which another thread may read meanwhile.
#[derive(Clone)]
pub struct Recorder(Arc<Mutex<Record>>);

impl Recorder {
    /// Gaps in the scan count from `scan_from` on.
    pub fn new(board: &Board, scan_from: Time) -> Recorder {
        let mut record = Record {
            tracks: BTreeMap::new(),
            keys: KeyLog::new(board),
            pins: Vec::new(),
            board: board.clone(),
            faults: Vec::new(),
            changes: ChangeLog::new(board, USUAL_SETTLE),
        };
        record.keys.scan = Scan::starting_at(scan_from);
        record.follow_display(board.wiring(), vec![Shown { since: board.now(), sight: Sight::steady(board) }]);
        Recorder(Arc::new(Mutex::new(record)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Once its run has ended.
    pub fn into_record(self) -> Record {
        let record = Arc::into_inner(self.0).expect("the run has dropped its observers");
        record.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Recorder {
    fn input(&mut self, board: &Board, input: Input, events: &[Event]) {
        let mut record = self.lock();
        record.keys.input(board, input, events);
        record.changes.input(board, events);
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        let mut record = self.lock();
        record.keys.elapse(board, until);
        let changes = record.changes.elapse(board, until);
        record.follow_display(board.wiring(), changes);
    }

    fn hear(&mut self, board: &Board, news: News<'_>) {
        let mut record = self.lock();
        record.keys.hear(news);
        match news {
            News::Printed(line) => record.track_mut(Channel::Printed).push(board.now(), Value::Text(line.to_owned())),
            News::Joined(pins) => record.pins = pins.to_vec(),
            News::Pin(name, drive) => record.follow_pin(board.now(), name, drive),
        }
    }

    fn finish(self: Box<Self>, board: &Board, _: bool) -> Result<()> {
        let mut record = self.lock();
        record.keys.conclude(board);
        let changes = record.changes.finish(board);
        record.follow_display(board.wiring(), changes);
        record.board = board.clone();
        Ok(())
    }
}

/// Reads each printed line once.
#[derive(Default)]
pub struct PrintedLines {
    passed: usize,
}

impl PrintedLines {
    pub fn next(&mut self, record: &Record) -> Option<String> {
        let track = record.track(&Channel::Printed)?;
        self.passed = self.passed.max(track.forgotten);
        let line = track.entries.get(self.passed - track.forgotten)?.value.text()?;
        self.passed += 1;
        Some(line.to_owned())
    }
}
