//! What the engine's thread does: one job after another, until the window goes.

use std::cell::RefCell;
use std::rc::Rc;

use super::live::{Ends, Live};
use super::{Job, Status};
use crate::engine::Board;
use crate::engine::session::{Halt, Port, Rig, Session};
use crate::host::driver::Driver;
use crate::host::{Failure, Host, bus};
use crate::time::Time;
use crate::wiring::{Kind, Output};

/// For each digit, and for each column of dots, of a text that is too long to stand still.
const SCROLL_STEPS: [Time; 2] = [Time::from_ms(260), Time::from_ms(55)];
const SCROLL_TICK: Time = Time::from_ms(20);

pub fn run(board: Board, host: Host, ends: Ends) {
    let rig = Rig::new(board, vec![ends.history.scribe()]);
    let live = Rc::new(RefCell::new(Live::new(ends, rig.board.wiring().keys.len())));
    let session = Session::shared(rig, Rc::clone(&live), Rc::clone(&live));
    let mut job = Job::Host(host);
    loop {
        let is_capture = matches!(job, Job::Host(Host::Capture(_)));
        let status = if let Job::Host(host) = &job { Status::at_start_of(host) } else { Status::Stopped };
        let mut state = live.borrow_mut();
        (state.status, state.verdict) = (status, None);
        state.typed_lines.clear();
        drop(state);

        let mut verdict = Vec::new();
        let outcome = match &job {
            Job::Host(host) => host.run(&session, &|_, _| {}, &mut verdict),
            Job::Text(text) => show_text(&mut session.borrow_mut(), text).map_err(Failure::from),
            Job::Only(output) => light_only(&mut session.borrow_mut().rig, *output).map_err(Failure::from),
            Job::Idle => Ok(()),
        };
        if matches!(job, Job::Host(_)) && !matches!(outcome, Err(Failure::Halted)) {
            let mut state = live.borrow_mut();
            state.status = match outcome {
                Err(Failure::Failed(error) | Failure::Unusable(error)) => Status::Failed(error),
                _ => Status::Ended,
            };
            state.verdict = Some(verdict);
            // The timeline should end where the capture does.
            state.paused |= is_capture;
        }
        session.borrow_mut().withdraw_permit();
        // Time goes on, for blinking, keys and toggles, until there is a new job.
        let _ = session.borrow_mut().wait_until(Time::MAX);
        while live.borrow().next_job.is_none() && session.borrow_mut().stalled().is_ok() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        let Some(next) = live.borrow_mut().next_job.take() else { return };
        let _ = bus::deselect_all(&mut session.borrow_mut().rig);
        job = next;
    }
}

fn show_text(session: &mut Session, text: &str) -> Result<(), Halt> {
    let mut driver = Driver::new(session.board().wiring());
    driver.init(&mut session.rig)?;
    let (start, mut shifts) = (session.board().now(), Vec::new());
    loop {
        if driver.follow(session.board().wiring()) {
            shifts.clear();
        }
        let wiring = driver.wiring().clone();
        shifts.resize(wiring.elements.len(), None);
        for (index, element) in wiring.elements.iter().enumerate().filter(|(_, element)| element.kind != Kind::Lamps) {
            let time = as_time(&driver, index, text);
            let text = time.as_ref().map_or(text, |time| &time.0);
            let (width, room) = (driver.text_width(index, text), driver.size(index).0);
            let step = SCROLL_STEPS[usize::from(!matches!(element.kind, Kind::Digits(_)))];
            let steps = (session.board().now() - start).ns() / step.ns();
            // It starts at the left edge, so that what was just typed shows at once.
            let shift =
                if width <= room { 0 } else { room as i64 - ((steps + room as u64) % (width + room) as u64) as i64 };
            if shifts[index].replace(shift) != Some(shift) {
                driver.show(index, text, shift, 1);
                time.iter().for_each(|&(_, colon)| driver.set_all(colon, |_| 1));
            }
        }
        driver.flush(session)?;
        session.wait(SCROLL_TICK)?;
    }
}

/// For a text such as `1:30` on a clock's four digits: what they show, and the element that is the colon between them.
fn as_time(driver: &Driver, digits: usize, text: &str) -> Option<(String, usize)> {
    let (wiring, (hours, minutes)) = (driver.wiring(), text.split_once(':')?);
    let colon = wiring.element("colon").ok().filter(|&colon| wiring.elements[colon].kind == Kind::Lamps)?;
    let is_clock = matches!(wiring.elements[digits].kind, Kind::Digits(_)) && driver.size(digits).0 == 4;
    (is_clock && hours.chars().count() <= 2 && minutes.chars().count() <= 2)
        .then(|| (format!("{hours:>2}{minutes}"), colon))
}

fn light_only(rig: &mut Rig, output: Output) -> Result<(), Halt> {
    let mut driver = Driver::new(rig.board.wiring());
    driver.init(rig)?;
    let place = rig.board.wiring().circuit.chips[output.chip].fitting.locate(output.cell);
    place.map_or(Ok(()), |(address, bit)| driver.write(rig, output.chip, address, &[1 << bit]))
}
