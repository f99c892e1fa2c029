//! Joins a program's pins to the panel's lines, as `--pins` says or as the traffic shows.
//!
//! Until its pins are known, the program runs a little ahead, and all that it does is held back. That is then played
//! at its own times, so a run is the same as it would have been with the right `--pins`.

mod audit;
mod hookup;
mod naming;
mod scout;
#[cfg(test)]
mod tests;

use std::collections::{HashSet, VecDeque};

pub use hookup::Hookup;
pub use naming::Naming;

use super::request::Reading;
use crate::engine::session::{Halt, Port, Session};
use crate::engine::{Board, Forecast};
use crate::host::replay::traffic::{Assignment, FRAME_POINTS};
use crate::notice::Notice;
use crate::protocol::{Drive, Role};
use crate::time::Time;
use audit::Audit;
use scout::{FRAME_EDGES, Lead, Scout};

/// How often the traffic is looked at, and how much of what makes no sense is kept for the next look.
const LOOK_EVERY: Time = Time::from_ms(500);
/// How long a faint lead has to grow, and a second chip has to be selected.
const PATIENCE: Time = Time::from_ms(3000);
/// A busy program is looked at sooner, which bounds the memory.
const LOOK_AFTER_ACTIONS: usize = 100_000;
/// A program for another chip reads all the time, and each search plays all its recent traffic again.
const SEARCHES_PER_LOOK: usize = 12;
const MOST_REMARKS: usize = 50;

/// What a program does that needs no answer.
pub enum Action {
    Wait(Time),
    Set(usize, Drive),
    Print(String),
    Remark(String),
}

pub struct Harness {
    pub hookup: Hookup,
    /// `--pins` left out a line that frames need, so lines may be joined as they are found.
    finds_pins: bool,
    is_searching: bool,
    scout: Scout,
    audit: Audit,
    held: VecDeque<Action>,
    /// The board's time at the start, from which the program's own is counted.
    start: Time,
    /// The program's time, and how much of it has been played.
    clock: Time,
    played: Time,
    /// When the traffic was last looked at, and how many actions have come since.
    looked: (Time, usize),
    tried_frame: Option<(Time, usize)>,
    tried_edges: usize,
    /// Since the last look.
    searches: usize,
    /// For each pin, the edges that were played before it had a line.
    missed: Vec<usize>,
    remarks: HashSet<String>,
    /// The buttons and lamps that have no pin have been named.
    has_advised: bool,
}

impl Harness {
    pub fn new(hookup: Hookup, board: &Board) -> Harness {
        Harness {
            finds_pins: !hookup.has_bus(),
            is_searching: !hookup.has_bus(),
            scout: Scout::new(hookup.wiring.clone()),
            audit: Audit::new(board),
            hookup,
            held: VecDeque::new(),
            start: board.now(),
            clock: Time::ZERO,
            played: Time::ZERO,
            looked: (Time::ZERO, 0),
            tried_frame: None,
            tried_edges: 0,
            searches: 0,
            missed: Vec::new(),
            remarks: HashSet::new(),
            has_advised: false,
        }
    }

    pub fn clock(&self) -> Time {
        self.clock
    }

    pub fn played(&self) -> Time {
        self.played
    }

    pub fn take(&mut self, session: &mut Session, action: Action) -> Result<(), Halt> {
        match action {
            Action::Wait(span) => self.clock = self.clock + span,
            Action::Set(pin, drive) => {
                self.hookup.pins[pin].drives += 1;
                self.join_by_name(session, pin);
                if self.is_searching || !self.audit.is_over {
                    self.scout.record(pin, drive != Drive::Low, self.clock);
                }
            }
            Action::Print(_) | Action::Remark(_) => {}
        }
        if !self.held.is_empty() || (self.is_searching && matches!(action, Action::Set(..))) {
            self.held.push_back(action);
        } else {
            self.play(session, action)?;
        }
        self.looked.1 += 1;
        let is_due = self.clock - self.looked.0 >= LOOK_EVERY || self.looked.1 >= LOOK_AFTER_ACTIONS;
        if is_due { self.look(session) } else { Ok(()) }
    }

    pub fn read(&mut self, session: &mut Session, pin: usize, is_aimed: bool) -> Result<Reading, Halt> {
        self.join_by_name(session, pin);
        self.hookup.pins[pin].is_read |= !self.hookup.naming.reads_whole_ports();
        if let Some(line) = self.hookup.pins[pin].line.filter(|&line| self.hookup.role(line) == Role::Button) {
            let level = session.get(line);
            let is_ahead = !self.held.is_empty();
            return Ok(Reading::Level(if is_ahead {
                session.rig.foreseen_level(line, self.start + self.clock)
            } else {
                level
            }));
        }
        let may_be_data_out = self.finds_pins
            && is_aimed
            && !self.hookup.naming.reads_whole_ports()
            && self.hookup.open_lines(Role::DataOut).next().is_some();
        let (line, was_driven) = (self.hookup.pins[pin].line, self.hookup.pins[pin].drives > 0);
        if self.is_searching && (line.is_some() || was_driven || may_be_data_out) {
            self.search_for_answer(session, line.is_some())?;
        }
        if let Some(line) = self.answering_line(session.board(), Role::DataOut).filter(|_| may_be_data_out) {
            self.join_late(session, line, pin);
        }
        Ok(match self.hookup.pins[pin].line {
            Some(line) if is_aimed => Reading::Level(session.get(line)),
            Some(line) => Reading::Level(session.board().level(line)),
            None if may_be_data_out || (self.is_searching && was_driven) => Reading::Undecided,
            None => Reading::Loose,
        })
    }

    /// What a pin will read as a clock moves, once the pins are known for good.
    pub fn forecast(&self, board: &Board, clock: usize, pin: usize) -> Option<Forecast> {
        let is_in_step = !self.is_searching && self.held.is_empty();
        board.forecast(self.hookup.pins[pin].line.filter(|_| is_in_step)?, self.hookup.pins[clock].line?)
    }

    /// Whether a busy pin is worth hearing of any more.
    pub fn cares_about(&self, pin: usize) -> bool {
        self.hookup.pins[pin].line.is_some() || self.is_searching || !self.audit.is_over
    }

    /// Makes the best of the traffic so far, and plays all that is held back. The program has no more to say.
    pub fn catch_up(&mut self, session: &mut Session) -> Result<(), Halt> {
        if let Some(lead) = self.lead().filter(|lead| lead.score >= FRAME_POINTS) {
            self.join(session, &lead);
        }
        self.play_held(session, Time::MAX)
    }

    /// What is wrong with the pins, at the end of a run. A program that `has_failed` had no chance to move any.
    pub fn verdict(&mut self, session: &mut Session, has_failed: bool) -> Option<Notice> {
        self.audit.review(&self.hookup, &self.scout);
        self.remark_on_interrupt(session);
        self.remark_on_direct_lines(session);
        if !has_failed && !self.audit.has_seen_a_move() && self.hookup.moved().is_empty() {
            self.remark(session, format!("the program moved no pin in the {} that it ran", self.played));
        }
        self.audit.verdict(&self.hookup, session.board())
    }

    fn lead(&self) -> Option<Lead> {
        self.is_searching.then(|| self.scout.lead(&self.hookup.assignment())).flatten()
    }

    fn look(&mut self, session: &mut Session) -> Result<(), Halt> {
        let last_look = std::mem::replace(&mut self.looked, (self.clock, 0)).0;
        self.searches = if self.audit.is_for_other_chip() { SEARCHES_PER_LOOK } else { 0 };
        let is_impatient = self.clock - self.played >= PATIENCE
            || self.audit.is_for_other_chip()
            || self.held.len() >= 10 * LOOK_AFTER_ACTIONS;
        self.audit.review(&self.hookup, &self.scout);
        match self.lead() {
            Some(lead) if is_impatient && lead.score >= FRAME_POINTS => self.settle(session, &lead)?,
            Some(lead) if lead.is_strong() && self.selects_all(&lead) => self.settle(session, &lead)?,
            Some(_) if !is_impatient => return Ok(()),
            // Frames that make no sense are kept, in case later ones show whose they are.
            None if self.is_searching && !is_impatient && self.audit.has_seen_frames() => {}
            _ => self.play_held(session, last_look)?,
        }
        self.audit.review(&self.hookup, &self.scout);
        self.scout.forget_before(if self.clock == last_look { Time::MAX } else { last_look });
        self.remark_on_interrupt(session);
        if self.played >= PATIENCE {
            self.remark_on_direct_lines(session);
        }
        // In a window, a program may be slow to begin without being wrong yet.
        let verdict = self.audit.verdict(&self.hookup, session.board());
        session.console.diagnose(verdict.filter(|_| self.audit.is_over || self.played >= PATIENCE).as_slice());
        Ok(())
    }

    /// The program waits for the level of a pin, which depends on what is held back if a chip is about to drive it.
    fn search_for_answer(&mut self, session: &mut Session, is_on_line: bool) -> Result<(), Halt> {
        let is_news = if is_on_line {
            std::mem::replace(&mut self.tried_edges, self.scout.edge_count()) != self.tried_edges
        } else {
            self.scout.open_frame().is_some_and(|frame| self.tried_frame.replace(frame) != Some(frame))
        };
        self.searches += usize::from(is_news);
        let is_news = is_news && self.searches <= SEARCHES_PER_LOOK;
        let is_enough = |lead: &Lead| lead.is_answering || lead.is_strong();
        let Some(lead) = is_news.then(|| self.lead()).flatten().filter(is_enough) else { return Ok(()) };
        self.join(session, &lead);
        self.is_searching = self.hookup.open_lines(Role::Select).next().is_some() && self.clock < PATIENCE;
        self.play_held(session, Time::MAX)
    }

    fn free_selects<'a>(&'a self, lead: &'a Lead) -> impl Iterator<Item = usize> + 'a {
        lead.selects.iter().copied().filter(|&pin| self.hookup.pins[pin].line.is_none())
    }

    fn selects_all(&self, lead: &Lead) -> bool {
        self.free_selects(lead).count() >= self.hookup.open_lines(Role::Select).count()
    }

    fn settle(&mut self, session: &mut Session, lead: &Lead) -> Result<(), Halt> {
        self.join(session, lead);
        self.is_searching = false;
        self.play_held(session, Time::MAX)
    }

    /// Puts a lead's pins on their lines, and says so.
    fn join(&mut self, session: &mut Session, lead: &Lead) {
        let others =
            lead.bus.iter().filter(|pair| self.hookup.role(pair.0) != Role::Select && self.hookup.is_open(pair.0));
        let selects: Assignment = self.hookup.open_lines(Role::Select).zip(self.free_selects(lead)).collect();
        // Select lines come last, so that no chip sees the others take their levels.
        let pairs: Assignment = others.copied().chain(selects.iter().copied()).collect();
        if pairs.is_empty() {
            return;
        }
        pairs.iter().for_each(|&(line, pin)| self.connect(session, line, pin));
        let assignment = self.hookup.assignment();
        let is_guess = !selects.is_empty()
            && assignment.iter().filter(|pair| self.hookup.role(pair.0) == Role::Select).count() > 1;
        let order = if is_guess { " (select lines in the order of their first use)" } else { "" };
        self.remark(session, format!("pins found from the traffic: {}{order}", self.hookup.flag(&assignment)));
        let spare: Vec<usize> = self.free_selects(lead).collect();
        if !spare.is_empty() {
            let spare = self.hookup.listed(&spare);
            self.remark(
                session,
                format!("another chip is selected by {spare}; to see that one, choose it with --pins"),
            );
        }
        let missed = |pair: &(usize, usize)| self.missed.get(pair.1).is_some_and(|&edges| edges >= FRAME_EDGES);
        if pairs.iter().any(missed) {
            let until = self.start + self.played;
            self.remark(
                session,
                format!("what these pins did before {until} made no sense, and was not played; with --pins it is"),
            );
        }
    }

    fn connect(&mut self, session: &mut Session, line: usize, pin: usize) {
        self.hookup.pins[pin].line = Some(line);
        if self.hookup.pins[pin].drive != Drive::Released {
            session.set(line, self.hookup.pins[pin].drive);
        }
    }

    /// A pin that is named as a line needs no search.
    fn join_by_name(&mut self, session: &mut Session, pin: usize) {
        let is_new = self.hookup.pins[pin].drives <= 1 && self.hookup.pins[pin].line.is_none();
        let line = is_new.then(|| self.hookup.namesake(pin)).flatten();
        if let Some(line) = line.filter(|&line| self.finds_pins || self.hookup.role(line).is_direct()) {
            self.connect(session, line, pin);
        }
    }

    /// A line that only reading needs shows itself when a chip is first read.
    fn join_late(&mut self, session: &mut Session, line: usize, pin: usize) {
        if self.hookup.pins[pin].line.is_some() {
            return;
        }
        let flag = self.hookup.flag(&[self.hookup.assignment(), vec![(line, pin)]].concat());
        if self.finds_pins {
            self.connect(session, line, pin);
            self.remark(session, format!("pins found from the traffic: {flag}"));
        } else {
            let name = self.hookup.line_name(line);
            self.remark(session, format!("the program seems to read the chip, which needs {name} too: {flag}"));
        }
    }

    /// The open line of this role, on a chip that is ready to send.
    fn answering_line(&self, board: &Board, role: Role) -> Option<usize> {
        let mut chips = self.hookup.wiring.circuit.chips.iter().enumerate().filter(|chip| board.is_answering(chip.0));
        chips.find_map(|(_, chip)| {
            let is_turned_round = chip.line(Role::Data).is_some_and(|data| board.drive_of(data) == Drive::Released);
            chip.line(role).filter(|&line| self.hookup.is_open(line) && (role == Role::DataOut || is_turned_round))
        })
    }

    fn remark_on_interrupt(&mut self, session: &mut Session) {
        let board = session.board();
        let is_active =
            |line: &usize| !board.level(*line) || (board.bus_idle() && board.next_chip_output(board.now()).is_some());
        let Some(line) = self.hookup.open_lines(Role::Irq).find(is_active).filter(|_| self.finds_pins) else { return };
        let name = self.hookup.line_name(line);
        self.remark(
            session,
            format!("the chip drives {name}, whose pin no traffic shows; if it has one, add --pins {name}=PIN"),
        );
    }

    fn remark_on_direct_lines(&mut self, session: &mut Session) {
        if !std::mem::replace(&mut self.has_advised, true)
            && let Some(advice) = self.hookup.advice_on_direct_lines()
        {
            self.remark(session, advice);
        }
    }

    /// Plays up to a time of the program's, and on to the next change of a pin.
    fn play_held(&mut self, session: &mut Session, until: Time) -> Result<(), Halt> {
        while let Some(action) = self.held.pop_front_if(|next| self.played < until || !matches!(next, Action::Set(..)))
        {
            self.play(session, action)?;
        }
        Ok(())
    }

    fn play(&mut self, session: &mut Session, action: Action) -> Result<(), Halt> {
        match action {
            Action::Wait(span) => {
                let (before, waited) = (session.board().now(), session.wait(span));
                self.played = self.played + if waited.is_ok() { span } else { session.board().now() - before };
                waited?;
            }
            Action::Set(pin, drive) => self.play_edge(session, pin, drive),
            Action::Print(line) => session.console.print(&line),
            Action::Remark(text) => self.remark(session, text),
        }
        Ok(())
    }

    fn play_edge(&mut self, session: &mut Session, pin: usize, drive: Drive) {
        let before = std::mem::replace(&mut self.hookup.pins[pin].drive, drive);
        let is_direct = self.hookup.pins[pin].line.is_some_and(|line| self.hookup.role(line).is_direct());
        if before != Drive::Released && !is_direct {
            self.audit.pin_moved(session.board().now());
        }
        if let Some(line) = self.hookup.pins[pin].line {
            if drive != Drive::Released && self.hookup.role(line) == Role::Button {
                let (pin, name) = (self.hookup.shown(pin), self.hookup.line_name(line));
                self.remark(
                    session,
                    format!("the program drives pin {pin}, which is on the button line {name}; check --pins"),
                );
            }
            return session.set(line, drive);
        }
        self.missed.resize(self.hookup.pins.len(), 0);
        self.missed[pin] += 1;
        if let Some(line) = self.answering_line(session.board(), Role::ReadClock).filter(|_| drive == Drive::Low) {
            self.join_late(session, line, pin);
        }
    }

    /// Says a thing once.
    fn remark(&mut self, session: &mut Session, text: String) {
        if self.remarks.len() < MOST_REMARKS && !self.remarks.contains(&text) {
            session.remark(&format!("note: {text}"));
            self.remarks.insert(text);
        }
    }
}
