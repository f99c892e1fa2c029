//! When a refresh of the display ends. A host writes one picture in many frames, and none of its halves is meant.

use crate::engine::{Board, Event};
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::{ByChip, ChipId};

/// The refresh under way, if there is one. It ends at a pause, after too long, or where its writes turn back.
pub struct Refresh {
    pause: Time,
    longest: Time,
    span: Option<Span>,
    /// For each chip that has had an address.
    sweeps: ByChip<Sweep>,
}

#[derive(Clone, Copy)]
struct Span {
    first: Time,
    last: Time,
}

/// One chip's share of a refresh, which moves through RAM one way: up or down.
#[derive(Clone, Copy, Default)]
struct Sweep {
    /// The address of the frame under way, until it writes.
    aimed_at: Option<u8>,
    last: Option<u8>,
    is_upward: Option<bool>,
}

impl Refresh {
    /// A rest of `pause` ends a refresh, and none lasts longer than `longest`.
    pub fn new(pause: Time, longest: Time) -> Refresh {
        Refresh { pause, longest, span: None, sweeps: ByChip::new() }
    }

    /// Begins one, or keeps it going.
    pub fn extend(&mut self, now: Time) {
        self.span = Some(Span { first: self.span.map_or(now, |span| span.first), last: now });
    }

    pub fn end(&mut self) {
        self.span = None;
        for sweep in &mut self.sweeps {
            sweep.last = None;
            sweep.is_upward = None;
        }
    }

    /// When it ends if nothing more comes, unless a frame is still writing then.
    pub fn ends_at(&self) -> Option<Time> {
        self.span.map(|span| (span.last + self.pause).min(span.first + self.longest))
    }

    /// Whether it ends while the board rests until a time.
    pub fn is_over(&self, board: &Board, until: Time) -> bool {
        self.ends_at().is_some_and(|end| end <= until) && !board.writing()
    }

    /// Whether it has written to any RAM, and so may go on.
    pub fn is_sweeping(&self) -> bool {
        self.sweeps.iter().any(|sweep| sweep.last.is_some())
    }

    /// Follows the addresses that are written. Says whether this event turned back, and so began the next refresh.
    pub fn follow(&mut self, event: Event, now: Time) -> bool {
        match event {
            Event::Word(chip, Word::Address(address)) => {
                self.sweep(chip).aimed_at = Some(address);
                false
            }
            Event::Word(chip, Word::Write(_)) => {
                let has_turned = self.follow_write(chip);
                self.extend(now);
                has_turned
            }
            _ => false,
        }
    }

    fn sweep(&mut self, chip: ChipId) -> &mut Sweep {
        if self.sweeps.len() <= chip.0 {
            self.sweeps.resize(chip.0 + 1, Sweep::default());
        }
        &mut self.sweeps[chip]
    }

    fn follow_write(&mut self, chip: ChipId) -> bool {
        let Sweep { aimed_at: Some(address), last, is_upward } = *self.sweep(chip) else { return false };
        let mut goes_upward = last.map(|last| address > last);
        let has_turned = last == Some(address) || (is_upward.is_some() && is_upward != goes_upward);
        if has_turned {
            self.end();
            goes_upward = None;
        }
        *self.sweep(chip) = Sweep { aimed_at: None, last: Some(address), is_upward: goes_upward };
        has_turned
    }
}
