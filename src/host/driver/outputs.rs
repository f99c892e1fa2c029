//! LEDs and buzzers that no driver chip looks after: it multiplexes the first, and toggles the second.

use std::sync::Arc;

use super::levels::Levels;
use crate::engine::Board;
use crate::engine::session::{Halt, Port};
use crate::engine::sight::Sight;
use crate::time::Time;
use crate::wiring::{ByLed, Led, LedGroup, LedId, Terminal, Wiring};

const LONGEST_TURN: Time = Time::from_ms(1);
/// For all turns together, which makes 100 Hz.
const LONGEST_SCAN: Time = Time::from_ms(10);

struct Tone {
    half_period: Time,
    next_edge: Time,
    is_on: bool,
}

pub struct Outputs {
    wiring: Arc<Wiring>,
    pub levels: Levels,
    /// Nothing for an LED that was never drawn. A script may drive those lines itself.
    lit: ByLed<Option<bool>>,
    unsent: Vec<LedId>,
    turn: usize,
    /// Set once a multiplexed LED has been drawn.
    next_turn: Option<Time>,
    /// The eye has yet to see what was drawn.
    is_awaited: bool,
    tone: Option<Tone>,
}

fn is_multiplexed(group: &LedGroup) -> bool {
    group.commons().len() > 1
}

fn buzzer_terminals(wiring: &Wiring) -> Vec<Terminal> {
    wiring.buzzers.iter().filter_map(|buzzer| buzzer.wire.terminal()).collect()
}

impl Outputs {
    pub fn new(wiring: &Arc<Wiring>) -> Outputs {
        Outputs {
            wiring: Arc::clone(wiring),
            levels: Levels::new(wiring),
            lit: vec![None; wiring.leds.len()].into(),
            unsent: Vec::new(),
            turn: 0,
            next_turn: None,
            is_awaited: false,
            tone: None,
        }
    }

    /// Goes on with an edited panel. What it showed is kept if the LEDs are wired as they were.
    pub fn follow(&mut self, wiring: &Arc<Wiring>) {
        if wiring.leds == self.wiring.leds {
            self.wiring = Arc::clone(wiring);
        } else {
            *self = Outputs::new(wiring);
        }
    }

    pub fn switch_all_off(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        let mut off = buzzer_terminals(&self.wiring);
        off.extend(self.wiring.led_groups.iter().flat_map(|group| &group.terminals));
        self.levels.switch(port, &off, &[])
    }

    pub fn set(&mut self, led: LedId, is_lit: bool) {
        self.lit[led] = Some(is_lit);
        self.unsent.push(led);
    }

    pub fn flush(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        let is_scanned = |led: &LedId| self.scanned_groups().any(|group| group.leds.binary_search(led).is_ok());
        let (scanned, fixed): (Vec<LedId>, Vec<LedId>) = self.unsent.iter().partition(|led| is_scanned(led));
        self.unsent.clear();
        if !scanned.is_empty() {
            self.next_turn.get_or_insert(port.board().now());
            self.is_awaited = true;
        }
        let mut off = Vec::new();
        let mut on = Vec::new();
        for led in fixed {
            let own = match self.wiring.leds[led] {
                Led::Single(terminal) => terminal,
                Led::Pair { anode, cathode } => {
                    let has_common_anode = self.is_common(anode);
                    on.push(if has_common_anode { anode } else { cathode });
                    if has_common_anode { cathode } else { anode }
                }
            };
            if self.lit[led] == Some(true) { on.push(own) } else { off.push(own) }
        }
        self.levels.switch(port, &off, &on)
    }

    fn is_common(&self, terminal: Terminal) -> bool {
        self.wiring
            .led_groups
            .iter()
            .any(|group| group.commons().iter().any(|&common| group.terminals[common] == terminal))
    }

    /// Those that are multiplexed, and have been drawn on.
    fn scanned_groups(&self) -> impl Iterator<Item = &LedGroup> {
        let is_drawn = |group: &LedGroup| group.leds.iter().any(|&led| self.lit[led].is_some());
        self.wiring.led_groups.iter().map(Arc::as_ref).filter(move |group| is_multiplexed(group) && is_drawn(group))
    }

    /// The next turn, until the board shows what was drawn.
    pub fn awaited_turn(&mut self, board: &Board) -> Option<Time> {
        if self.is_awaited {
            let seen = Sight::steady(board).lit.leds;
            let differs = |led: &LedId| seen[*led] != (self.lit[*led] == Some(true));
            let is_awaited = self.scanned_groups().any(|group| group.leds.iter().any(differs));
            self.is_awaited = is_awaited;
        }
        self.next_turn.filter(|_| self.is_awaited)
    }

    pub fn sound(&mut self, port: &mut impl Port, hz: u16) -> Result<(), Halt> {
        let buzzers = buzzer_terminals(&self.wiring);
        if hz == 0 || buzzers.is_empty() {
            self.tone = None;
            return self.levels.switch(port, &buzzers, &[]);
        }
        let half_period = Time::from_secs(0.5 / f64::from(hz));
        self.tone.get_or_insert(Tone { half_period, next_edge: port.board().now(), is_on: false }).half_period =
            half_period;
        Ok(())
    }

    pub fn next_due(&self) -> Option<Time> {
        Time::earliest(self.next_turn, self.tone.as_ref().map(|tone| tone.next_edge))
    }

    /// Does what is due.
    pub fn attend(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        let now = port.board().now();
        if let Some(tone) = self.tone.as_mut().filter(|tone| tone.next_edge <= now) {
            tone.is_on = !tone.is_on;
            // An edge that comes late does not put the next off, or the pitch would sink.
            let in_step = tone.next_edge + tone.half_period;
            tone.next_edge = if in_step > now { in_step } else { now + tone.half_period };
            let buzzers = buzzer_terminals(&self.wiring);
            let (off, on): (&[Terminal], &[Terminal]) = if tone.is_on { (&[], &buzzers) } else { (&buzzers, &[]) };
            self.levels.switch(port, off, on)?;
        }
        if self.next_turn.is_some_and(|due| due <= now) {
            let most_turns = self.scanned_groups().map(|group| group.commons().len()).max().unwrap_or(1);
            self.next_turn = Some(now + LONGEST_TURN.min(Time::from_ns(LONGEST_SCAN.ns() / most_turns as u64)));
            self.turn += 1;
            self.show_turn(port)?;
        }
        Ok(())
    }

    /// Lights the LEDs of one common in each scanned group.
    pub fn show_turn(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        let mut off = Vec::new();
        let mut on = Vec::new();
        for group in self.scanned_groups() {
            let common = group.commons()[self.turn % group.commons().len()];
            let lit = group.users[common].iter().filter(|&&led| self.lit[group.leds[led]] == Some(true));
            on.extend(lit.flat_map(|&led| group.ends[led]).map(|terminal| group.terminals[terminal]));
            on.push(group.terminals[common]);
            off.extend(group.terminals.iter().filter(|terminal| !on.contains(terminal)));
        }
        self.levels.switch(port, &off, &on)
    }

    /// Until the next [`Outputs::show_turn`].
    pub fn blank(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        let off: Vec<Terminal> = self.scanned_groups().flat_map(|group| &group.terminals).copied().collect();
        self.levels.switch(port, &off, &[])
    }
}
