//! A well-behaved bus master: transactions to pin edges, within every timing limit.

use std::sync::Arc;

use crate::engine::session::{Halt, Port};
use crate::protocol::encode::{Pulse, Transaction, no_op};
use crate::protocol::timing::Limits;
use crate::protocol::{Bus, Drive, Role};
use crate::time::Time;
use crate::wiring::{ChipId, Circuit, FittedChip};

/// No half-period is shorter. It covers every setup and hold time.
const SHORTEST_HALF: Time = Time::from_us(1);
/// A STOP is lost if it meets an ACK, and its own clock may complete a byte.
const MOST_TRIES_TO_DESELECT: usize = 3;

const START: [(Role, Drive); 2] = [(Role::Data, Drive::High), (Role::Data, Drive::Low)];
const STOP: [(Role, Drive); 4] =
    [(Role::Clock, Drive::Low), (Role::Data, Drive::Low), (Role::Clock, Drive::High), (Role::Data, Drive::High)];

#[derive(Clone, Copy, PartialEq)]
enum Frame {
    Open,
    Close,
}

/// Half a period of the clock, in whole microseconds.
struct HalfPeriods {
    write: Time,
    read: Time,
}

impl HalfPeriods {
    fn within(limits: &Limits) -> HalfPeriods {
        let [write_pulse_ns, read_pulse_ns] = limits.pulse_ns;
        let [write_period_ns, read_period_ns] = limits.period_ns;
        let [_, rise_delay_ns] = limits.output_delay_ns;
        let write_ns = write_pulse_ns.max(write_period_ns / 2);
        let read_ns = read_pulse_ns.max(read_period_ns / 2).max(rise_delay_ns).max(limits.read_wait_ns);
        let rounded_up = |ns: u64| Time::from_us(ns.div_ceil(1000)).max(SHORTEST_HALF);
        HalfPeriods { write: rounded_up(write_ns), read: rounded_up(read_ns) }
    }
}

pub fn bus_of(circuit: &Circuit, chip: ChipId) -> Bus {
    circuit.chips[chip].fitting.model.bus()
}

/// The most that one address of a chip's RAM can hold.
pub fn largest_word(bus: Bus) -> u8 {
    u8::MAX >> (8 - bus.word_bits())
}

/// Says which pin is missing, if this chip cannot be read.
pub fn check_readable(circuit: &Circuit, chip: ChipId) -> Result<(), String> {
    let chip = &circuit.chips[chip];
    let model = chip.fitting.model;
    if model.pin_name(Role::ReadClock).is_empty() && !model.bus().has_key_reads() {
        return Err(format!("{} cannot be read: the {} only listens", chip.id, model.name));
    }
    for role in [model.bus().read_clock(), model.answer_role()] {
        if chip.line(role).is_none() {
            let pin = model.pin_name(role);
            return Err(format!("{} cannot be read: this panel does not bring out its {pin} pin", chip.id));
        }
    }
    Ok(())
}

/// Gives the nibbles or bytes that it read.
pub fn transfer(port: &mut impl Port, chip: ChipId, transaction: Transaction<'_>) -> Result<Vec<u8>, Halt> {
    let bus = bus_of(&port.board().wiring().circuit, chip);
    if bus.is_latched() {
        send_to_chain(port, &[(chip, transaction)])?;
        return Ok(Vec::new());
    }
    let mut received = Vec::new();
    for frame in bus.encode(transaction) {
        received.extend(send_frame(port, chip, &frame)?);
    }
    Ok(received.chunks(bus.word_bits().into()).map(word_from_lsb_first).collect())
}

fn word_from_lsb_first(bits: &[bool]) -> u8 {
    bits.iter().rev().fold(0, |word, &bit| word << 1 | u8::from(bit))
}

/// Sends to several chips of one chain in the same frames. A chip that is alone in its chain can be on any bus.
pub fn send_to_chain(port: &mut impl Port, transactions: &[(ChipId, Transaction<'_>)]) -> Result<(), Halt> {
    let wiring = Arc::clone(port.board().wiring());
    let Some(&(first, transaction)) = transactions.first() else { return Ok(()) };
    let bus = bus_of(&wiring.circuit, first);
    if !bus.is_latched() {
        transfer(port, first, transaction)?;
        return Ok(());
    }
    let words_for = |chip: &ChipId| match transactions.iter().find(|(target, _)| target == chip) {
        Some(&(_, transaction)) => bus.encode(transaction),
        None => Vec::new(),
    };
    let chain = wiring.circuit.chain_of(first);
    // The word that is sent first ends in the farthest chip.
    let words: Vec<Vec<Vec<Pulse>>> = chain.iter().rev().map(words_for).collect();
    let frames = words.iter().map(Vec::len).max().unwrap_or(0);
    for frame in 0..frames {
        let pulses: Vec<Pulse> = words.iter().flat_map(|own| own.get(frame).cloned().unwrap_or_else(no_op)).collect();
        send_frame(port, chain[0], &pulses)?;
    }
    Ok(())
}

/// Does nothing if the panel does not bring the pin out.
fn set_pin(port: &mut impl Port, chip: &FittedChip, role: Role, drive: Drive) {
    if let Some(line) = chip.line(role) {
        port.set(line, drive);
    }
}

/// Gives the bits that it read.
fn send_frame(port: &mut impl Port, chip: ChipId, pulses: &[Pulse]) -> Result<Vec<bool>, Halt> {
    let wiring = Arc::clone(port.board().wiring());
    let fitted = &wiring.circuit.chips[chip];
    let model = fitted.fitting.model;
    let bus = model.bus();
    let mut halves = HalfPeriods::within(&fitted.limits());
    // Where one clock serves both ways, the command before a read goes as slowly, which covers t_WAIT.
    if bus.read_clock() == Role::Clock && pulses.contains(&Pulse::Receive) {
        halves.write = halves.read;
    }

    // A shift register's clock rests low, since it would take a rise to the resting level for a bit.
    let resting_clock = if bus.clock_rests_low() { Drive::Low } else { Drive::High };
    set_pin(port, fitted, Role::Clock, resting_clock);
    mark_frame(port, &wiring.circuit, chip, Frame::Open)?;
    let mut received = Vec::new();
    for &pulse in pulses {
        let (clock, half, data) = match pulse {
            Pulse::Send(bit) => (Role::Clock, halves.write, Drive::from(bit)),
            Pulse::Receive => (bus.read_clock(), halves.read, Drive::Released),
            Pulse::Ack => (Role::Clock, halves.write, Drive::Released),
        };
        // Data that moved while the clock was high would be a START or a STOP.
        if bus.has_start_and_stop() {
            set_pin(port, fitted, clock, Drive::Low);
        }
        set_pin(port, fitted, Role::Data, data);
        set_pin(port, fitted, clock, Drive::Low);
        port.wait(half)?;
        set_pin(port, fitted, clock, Drive::High);
        if pulse == Pulse::Receive {
            received.push(fitted.line(model.answer_role()).is_none_or(|line| port.get(line)));
        }
        port.wait(half)?;
    }
    set_pin(port, fitted, Role::Clock, resting_clock);
    mark_frame(port, &wiring.circuit, chip, Frame::Close)?;
    // Closing this frame and opening the next each wait once.
    port.wait(Time::from_ns(fitted.limits().deselect_ns) - (SHORTEST_HALF + SHORTEST_HALF))?;
    Ok(received)
}

/// Selects or deselects a chip: by its select line, by a START or a STOP, or through the panel's selector.
fn mark_frame(port: &mut impl Port, circuit: &Circuit, chip: ChipId, frame: Frame) -> Result<(), Halt> {
    let fitted = &circuit.chips[chip];
    let opens = frame == Frame::Open;
    if opens {
        port.wait(SHORTEST_HALF)?;
    }
    if let Some(line) = fitted.line(Role::Select) {
        port.set(line, if opens { Drive::Low } else { Drive::High });
    } else if bus_of(circuit, chip).has_start_and_stop() {
        let steps: &[(Role, Drive)] = if opens { &START } else { &STOP };
        for &(role, drive) in steps {
            port.wait(SHORTEST_HALF)?;
            set_pin(port, fitted, role, drive);
        }
    } else if let Some(selector) = circuit.selector {
        let last_output = circuit.chips.iter().filter_map(|chip| chip.selector_output).max().unwrap_or(0);
        for output in (0..=last_output).rev() {
            let selects = opens && fitted.selector_output == Some(output);
            port.set(selector.data, if selects { Drive::Low } else { Drive::High });
            port.set(selector.clock, Drive::Low);
            port.wait(SHORTEST_HALF)?;
            port.set(selector.clock, Drive::High);
            port.wait(SHORTEST_HALF)?;
        }
    }
    port.wait(SHORTEST_HALF)
}

/// Ends whatever frame a host left open.
pub fn deselect_all(port: &mut impl Port) -> Result<(), Halt> {
    let wiring = Arc::clone(port.board().wiring());
    for chip in wiring.circuit.chips.keys() {
        for _ in 0..MOST_TRIES_TO_DESELECT {
            if !port.board().in_frame(chip) {
                break;
            }
            port.wait(SHORTEST_HALF)?;
            // A latch takes clocks while it is not selected, too.
            if bus_of(&wiring.circuit, chip).is_latched() {
                mark_frame(port, &wiring.circuit, chip, Frame::Open)?;
            }
            mark_frame(port, &wiring.circuit, chip, Frame::Close)?;
        }
    }
    Ok(())
}
