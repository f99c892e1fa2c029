//! What the engine's thread does: one job after another, until the window goes.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::live::Live;
use super::{Job, Status, text};
use crate::engine::session::{Halt, Port, Rig, Session, SharedSession};
use crate::host::driver::Driver;
use crate::host::{Failure, Host, bus};
use crate::time::Time;
use crate::wiring::Output;

/// Between two looks at the commands, once emulated time has run out.
const STALLED_POLL: Duration = Duration::from_millis(20);

pub fn run(rig: Rig, live: Live, host: Host) {
    let live = Rc::new(RefCell::new(live));
    let session = Session::shared(rig, Rc::clone(&live), Rc::clone(&live));
    let mut job = Job::Host(Box::new(host));
    loop {
        live.borrow_mut().begin_job(&job);
        // A halt only says that there is a new job, or that the window has gone.
        match &job {
            Job::Host(host) => run_host(host, &session, &live),
            Job::Text(typed) => {
                let _ = text::show(&mut session.borrow_mut(), typed);
            }
            Job::Only(output) => {
                let _ = light_only(&mut session.borrow_mut().rig, *output);
            }
            Job::Idle => {}
        }
        let Some(next) = wait_for_job(&mut session.borrow_mut(), &live) else { return };
        let _ = bus::deselect_all(&mut session.borrow_mut().rig);
        job = next;
    }
}

fn run_host(host: &Host, session: &SharedSession, live: &RefCell<Live>) {
    let mut faults = Vec::new();
    let status = match host.run(session, &|_, _| {}, &mut faults) {
        Err(Failure::Halted) => return,
        Err(Failure::Failed(error) | Failure::Unusable(error)) => Status::Failed(error),
        Ok(()) => Status::Ended,
    };
    let mut live = live.borrow_mut();
    live.end_host(status, faults);
    // The timeline should end where the capture does.
    if matches!(host, Host::Capture(_)) {
        live.pause();
    }
}

/// Time goes on meanwhile, for blinking, keys and toggles. Gives nothing once the window has gone.
fn wait_for_job(session: &mut Session, live: &RefCell<Live>) -> Option<Job> {
    session.withdraw_permit();
    let _ = session.wait_until(Time::MAX);
    while !live.borrow().has_next_job() && session.stalled().is_ok() {
        std::thread::sleep(STALLED_POLL);
    }
    live.borrow_mut().take_next_job()
}

fn light_only(rig: &mut Rig, output: Output) -> Result<(), Halt> {
    let mut driver = Driver::new(rig.board.wiring());
    driver.init(rig)?;
    let fitting = &rig.board.wiring().circuit.chips[output.chip].fitting;
    let Some((address, bit)) = fitting.locate(output.cell) else { return Ok(()) };
    driver.write(rig, output.chip, address, &[1 << bit])
}
