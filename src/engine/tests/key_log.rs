//! The verdict on each press, for a chip's matrix, a scanned matrix and plain buttons.

use std::cell::RefCell;
use std::rc::Rc;

use super::*;
use crate::engine::key_log::{KeyLog, Press};
use crate::engine::session::Rig;
use crate::notice::Audience;
use crate::time::Time;
use crate::wiring::KeyId;

struct Logged {
    wires: Wires,
    log: Rc<RefCell<KeyLog>>,
}

impl Logged {
    fn new(panel: &str) -> Logged {
        let mut wires = blank(panel);
        let log = Rc::new(RefCell::new(KeyLog::new(wires.board())));
        wires.rig = Rig::new(wires.board().clone(), vec![Box::new(Rc::clone(&log))]);
        Logged { wires, log }
    }

    fn button(bounce: &str) -> Logged {
        let key = format!("Keys(id: \"up\", at: (9, 9), line: \"UP\", bounce: \"{bounce}\")");
        Logged::new(&panel_text("", &format!("{key}, Lamps(id: \"run\", at: (30, 9), line: \"RUN\")")))
    }

    /// Reads the button after each of so many waits.
    fn poll(&mut self, times: usize, every_ms: u64) {
        for _ in 0..times {
            self.wires.wait_ms(every_ms).get("UP");
        }
    }

    fn press(&self, index: usize) -> Press {
        self.log.borrow().presses()[index].clone()
    }

    fn verdict(&self, index: usize) -> String {
        self.log.borrow().row(&self.press(index), self.wires.board(), true, Audience::Terminal)[5].clone()
    }

    fn codes(&self) -> Vec<&'static str> {
        self.log.borrow().faults(self.wires.board(), true).iter().filter_map(|fault| fault.code).collect()
    }
}

#[test]
fn a_press_has_its_reads_and_the_time_of_its_answer() {
    let mut run = Logged::button("0s");
    run.poll(10, 10);
    run.wires.wait_ms(3).key("up", true).wait_ms(7).get("UP");
    run.wires.wait_ms(5).set("RUN", '1').wait_ms(5).get("UP");
    run.poll(3, 10);
    run.wires.wait_ms(3).key("up", false).wait_ms(7).get("UP");
    run.poll(30, 10);
    let press = run.press(0);
    assert_eq!((press.down, press.up), (Time::from_ms(103), Some(Time::from_ms(153))));
    assert_eq!((press.reads, press.closed_reads, press.closings), (5, 5, 1));
    assert_eq!(run.verdict(0), "seen after 7 ms; the display changed after 12 ms");
    assert_eq!(run.log.borrow().scan.period(), Some(Time::from_ms(10)));
    assert!(run.codes().is_empty());
}

#[test]
fn each_kind_of_miss_has_its_own_cause() {
    let mut run = Logged::button("0s");
    run.wires.key("up", true).wait_ms(20).key("up", false);
    run.poll(5, 10);
    run.wires.wait_ms(50).key("up", true).wait_ms(80).key("up", false).wait_ms(120).get("UP");
    run.wires.wait_ms(10).key("up", true).wait_ms(80).key("up", false).wait_ms(3000);
    assert_eq!(run.verdict(0), "missed: it was first read later, at 30 ms");
    assert_eq!(run.verdict(1), "missed: it fell between two reads that were 250 ms apart");
    assert_eq!(run.verdict(2), "missed: it has not been read since 320 ms");
    assert_eq!(run.codes(), ["key-missed", "key-scan-gap", "key-scan-stopped"]);
}

#[test]
fn a_look_before_a_greeting_is_no_gap() {
    let mut run = Logged::button("0s");
    run.poll(2, 1);
    run.poll(1, 4000);
    run.poll(20, 10);
    assert!(run.codes().is_empty() && run.log.borrow().scan.period() == Some(Time::from_ms(10)));
}

#[test]
fn a_burst_of_reads_is_one_scan() {
    let mut run = Logged::button("0s");
    for _ in 0..20 {
        run.poll(1, 48);
        run.poll(2, 1);
    }
    assert_eq!(run.log.borrow().scan.period(), Some(Time::from_ms(48)));
}

#[test]
fn a_press_is_seen_at_rest_only_by_a_read_after_its_bounce() {
    let mut run = Logged::button("5ms");
    run.wires.key("up", true).wait_ms(1).get("UP");
    run.wires.wait_ms(9);
    assert!(!run.log.borrow().has_seen(run.wires.board(), KeyId(0)));
    run.wires.get("UP");
    assert!(run.log.borrow().has_seen(run.wires.board(), KeyId(0)));
}

#[test]
fn a_read_of_a_scanned_matrix_counts_only_for_the_active_column() {
    let keys = r#"Keys(id: ["a", "b"], at: (9, 9), step: (12, 0), line: "R/C{n}", diodes: true)"#;
    let mut run = Logged::new(&panel_text("", keys));
    run.wires.pull("R", "up").key("a", true).key("b", true);
    run.wires.set("C0", '0').set("C1", '1').wait_ms(1).get("R");
    assert_eq!([run.press(0).closed_reads, run.press(1).reads], [1, 0]);
}

/// The TM1638 has S1 in the first key byte, and S4 in the fourth.
#[test]
fn a_read_of_a_chip_counts_only_for_the_keys_in_its_bytes() {
    let mut run = Logged::new("led-and-key");
    run.wires.key("S1", true).key("S4", true).wait_ms(10).key_bytes(2);
    run.wires.key("S1", false).key("S4", false).wait_ms(100);
    assert!(run.verdict(0).starts_with("seen after 10"), "{}", run.verdict(0));
    assert_eq!(run.verdict(1), "missed: the host reads other keys, but never this one");
}
