//! Each press of a run, with what the host read of it and how soon the display answered.

mod scan;
mod verdict;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

pub use scan::{Gap, LONGEST_GOOD_GAP, Scan};
pub use verdict::{HEADINGS, MISSED, SCAN_GAP, SCAN_STOPPED, Verdict};

use super::session::{News, Observer};
use super::sight::Sight;
use super::sight::change_log::{ChangeLog, Shown, USUAL_SETTLE};
use super::{Board, Event, Input};
use crate::error::Result;
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::{ByChip, ByKey, ByLine, ChipId, KeyId, LineId};

/// Older ones are forgotten.
const MOST_PRESSES: usize = 10_000;
/// A chip reports a key for up to a scan after its contact has come to rest, and a shim reports its reads late.
const LONGEST_REPORT: Time = Time::from_ms(12);
/// A change that comes longer after a release is not taken for an answer.
const LATEST_ANSWER: Time = Time::from_ms(1000);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Press {
    pub key: KeyId,
    pub down: Time,
    pub up: Option<Time>,
    /// How often the host read the key meanwhile, and how often it found it closed.
    pub reads: u64,
    pub closed_reads: u64,
    /// When a read or an interrupt first found it closed.
    pub seen: Option<Time>,
    /// How often the host found it closed after finding it open. More than once is bounce.
    pub closings: u32,
    /// When the display next changed.
    pub answered: Option<Time>,
    /// The window held it for longer than the user did.
    pub is_stretched: bool,
    read_before: Option<Time>,
    read_after: Option<Time>,
}

#[derive(Clone, Default)]
struct KeyState {
    is_down: bool,
    last_read: Option<Time>,
    was_read_closed: bool,
    /// An interrupt watches its line, so it need not be read.
    is_watched: bool,
    /// The number of its latest press.
    press: Option<usize>,
    /// The numbers of its presses that have ended since its last read.
    ended: Vec<usize>,
}

pub struct KeyLog {
    presses: VecDeque<Press>,
    forgotten: usize,
    pub scan: Scan,
    /// If the host is a program, the lines that are on its pins.
    joined_lines: Option<Vec<LineId>>,
    keys: ByKey<KeyState>,
    keys_on_line: ByLine<Vec<KeyId>>,
    /// For each chip, how many key bytes the read under way has had.
    bytes_read: ByChip<u8>,
    /// The keys that the latest input read.
    just_read: Vec<KeyId>,
    revision: u64,
    /// A capture may have no press at all, and then does not pay for this.
    changes: Option<ChangeLog>,
    shown: Sight,
}

impl KeyLog {
    pub fn new(board: &Board) -> KeyLog {
        let wiring = board.wiring();
        let keys_on = |line: LineId| wiring.keys.keys().filter(|&key| wiring.keys[key].wire.is_on(line)).collect();
        let follows_display = !wiring.keys.is_empty() && !board.start().sniffing;
        KeyLog {
            presses: VecDeque::new(),
            forgotten: 0,
            scan: Scan::default(),
            joined_lines: None,
            keys: wiring
                .keys
                .keys()
                .map(|key| KeyState { is_down: board.key_down(key), ..KeyState::default() })
                .collect(),
            keys_on_line: wiring.circuit.lines.keys().map(keys_on).collect(),
            bytes_read: board.chips().map(|_| 0).collect(),
            just_read: Vec::new(),
            revision: board.revision(),
            changes: follows_display.then(|| ChangeLog::new(board, USUAL_SETTLE)),
            shown: Sight::steady(board).on_panel(wiring),
        }
    }

    /// The oldest first.
    pub fn presses(&self) -> &VecDeque<Press> {
        &self.presses
    }

    pub fn was_pressed(&self, key: KeyId) -> bool {
        self.keys.get(key).is_some_and(|state| state.press.is_some())
    }

    pub fn just_read(&self) -> &[KeyId] {
        &self.just_read
    }

    pub fn hear(&mut self, news: News<'_>) {
        if let News::Joined(pins) = news {
            self.joined_lines = Some(pins.iter().map(|pin| pin.line).collect());
        }
    }

    /// Whether the host has read or watched any key yet.
    pub fn has_begun(&self) -> bool {
        self.scan.first_read.is_some() || self.has_interrupts()
    }

    /// Whether an interrupt has watched any key. The host may then sleep, so no gap in its scan is a fault.
    pub fn has_interrupts(&self) -> bool {
        self.keys.iter().any(|key| key.is_watched)
    }

    /// Whether the host has found the key as it is, since it came to rest.
    pub fn has_seen(&self, board: &Board, key: KeyId) -> bool {
        let state = &self.keys[key];
        let Some(moved) = board.key_moved(key) else { return true };
        let is_read_at_rest = state.last_read.is_some_and(|read| read >= moved + board.key_bounce(key));
        is_read_at_rest && state.was_read_closed == state.is_down
    }

    pub fn mark_stretched(&mut self, key: KeyId) {
        if let Some(press) = self.latest_press(key) {
            press.is_stretched = true;
        }
    }

    fn latest_press(&mut self, key: KeyId) -> Option<&mut Press> {
        self.presses.get_mut(self.keys.get(key)?.press?.checked_sub(self.forgotten)?)
    }

    pub fn input(&mut self, board: &Board, input: Input, events: &[Event]) {
        self.just_read.clear();
        if self.keys.is_empty() {
            return;
        }
        if board.revision() != self.revision {
            self.revision = board.revision();
            self.follow_keys(board);
        }
        if let Input::Sample(line, count) = input {
            self.follow_line_read(board, line, count);
        }
        for &event in events {
            match event {
                Event::Word(chip, Word::Command(_)) => self.bytes_read[chip] = 0,
                Event::Word(chip, Word::Read(byte)) => self.follow_key_byte(board, chip, byte),
                _ => {}
            }
        }
        if let Some(changes) = &mut self.changes {
            changes.input(board, events);
        }
    }

    /// The board is about to sit untouched until a time.
    pub fn elapse(&mut self, board: &Board, until: Time) {
        if let Some(changes) = &mut self.changes {
            for shown in changes.elapse(board, until) {
                self.follow_display(board, shown);
            }
        }
    }

    /// Until then, [`KeyLog::elapse`] need not be called. An input may bring it forward.
    pub fn next_due(&self, after: Time) -> Option<Time> {
        self.changes.as_ref().filter(|changes| !changes.is_at_rest()).map(|_| after)
    }

    /// Takes in the last changes of a run.
    pub fn conclude(&mut self, board: &Board) {
        for shown in self.changes.take().map(|mut changes| changes.finish(board)).unwrap_or_default() {
            self.follow_display(board, shown);
        }
    }

    fn follow_keys(&mut self, board: &Board) {
        for key in self.keys.keys() {
            let is_down = board.key_down(key);
            if is_down == self.keys[key].is_down {
                continue;
            }
            self.keys[key].is_down = is_down;
            if is_down {
                self.begin_press(board, key);
            } else if let Some(press) = self.latest_press(key) {
                press.up = Some(board.now());
                let state = &mut self.keys[key];
                state.ended.extend(state.press);
            }
        }
    }

    fn begin_press(&mut self, board: &Board, key: KeyId) {
        if self.presses.len() == MOST_PRESSES {
            self.presses.pop_front();
            self.forgotten += 1;
        }
        self.keys[key].press = Some(self.forgotten + self.presses.len());
        let read_before = self.keys[key].last_read;
        self.presses.push_back(Press { key, down: board.now(), read_before, ..Press::default() });
        if self.changes.is_none() {
            self.changes = Some(ChangeLog::new(board, USUAL_SETTLE));
            self.shown = Sight::steady(board).on_panel(board.wiring());
        }
    }

    /// With no `count`, it is an interrupt that looks at the line.
    fn follow_line_read(&mut self, board: &Board, line: LineId, count: u32) {
        for index in 0..self.keys_on_line[line].len() {
            let key = self.keys_on_line[line][index];
            self.keys[key].is_watched |= count == 0;
            if let Some(is_closed) = board.key_as_read(key, line) {
                self.follow_read(board, key, is_closed, count);
            }
        }
    }

    fn follow_key_byte(&mut self, board: &Board, chip: ChipId, byte: u8) {
        let Some(keypad) = &board.chip(chip).fitting.model.family.keypad else { return };
        let position = self.bytes_read[chip];
        self.bytes_read[chip] = position.saturating_add(1);
        for (index, key) in board.wiring().keys.iter_enumerated() {
            if let Some(is_closed) = key.switch_on(chip).and_then(|switch| keypad.tells(switch, position, byte)) {
                self.follow_read(board, index, is_closed, 1);
            }
        }
    }

    fn follow_read(&mut self, board: &Board, key: KeyId, is_closed: bool, count: u32) {
        let now = board.now();
        let state = &mut self.keys[key];
        let read_before = state.last_read.replace(now);
        let was_closed = std::mem::replace(&mut state.was_read_closed, is_closed);
        for number in state.ended.drain(..) {
            if let Some(press) = number.checked_sub(self.forgotten).and_then(|index| self.presses.get_mut(index)) {
                press.read_after = Some(now);
            }
        }
        if count > 0 {
            self.just_read.push(key);
            self.scan.follow(read_before, now, count);
        }

        let Some(press) = self.latest_press(key).filter(|press| !is_over(press, board)) else { return };
        if press.up.is_none() || is_closed {
            press.reads += u64::from(count);
        }
        if is_closed {
            press.closed_reads += u64::from(count);
            press.closings += u32::from(!was_closed);
            press.seen.get_or_insert(now);
        }
    }

    /// A change answers the latest press that the host had seen by then.
    fn follow_display(&mut self, board: &Board, Shown { since, sight }: Shown) {
        let sight = sight.on_panel(board.wiring());
        let is_visible = sight.lit != self.shown.lit || !sight.duties().eq(self.shown.duties());
        self.shown = sight;
        let latest_seen = self.presses.iter_mut().rfind(|press| press.seen.is_some_and(|seen| seen <= since));
        if let Some(press) = latest_seen
            && is_visible
            && press.up.is_none_or(|up| since <= up + LATEST_ANSWER)
        {
            press.answered.get_or_insert(since);
        }
    }
}

/// Whether no read can find it closed any more.
fn is_over(press: &Press, board: &Board) -> bool {
    press.up.is_some_and(|up| board.now() > up + board.key_bounce(press.key) + LONGEST_REPORT)
}

impl Observer for Rc<RefCell<KeyLog>> {
    fn input(&mut self, board: &Board, input: Input, events: &[Event]) {
        self.borrow_mut().input(board, input, events);
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        self.borrow_mut().elapse(board, until);
    }

    fn hear(&mut self, _: &Board, news: News<'_>) {
        self.borrow_mut().hear(news);
    }

    fn finish(self: Box<Self>, board: &Board, _: bool) -> Result<()> {
        self.borrow_mut().conclude(board);
        Ok(())
    }
}
