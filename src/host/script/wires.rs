//! Script functions at the level of pins, of the bus and of time.

use std::fmt::Display;

use rhai::{Array, Dynamic, Engine, INT};

use super::{Context, NS_PER_MS, NS_PER_S, NS_PER_US, Stop, functions, span};
use crate::engine::Input;
use crate::engine::session::{Port, Session};
use crate::host::bus::{bus_of, check_readable, largest_word};
use crate::host::driver::Driver;
use crate::protocol::{Code, Drive, Role};
use crate::time::Time;
use crate::wiring::ChipId;

pub(super) fn register(engine: &mut Engine, context: &Context) {
    functions! { engine, context;
        drive(pin: &str, level: Dynamic) => |driver, session| {
            let high = is_high(&level)?;
            session.set(driver.wiring().line(pin)?, Drive::from(high));
            Ok(())
        };
        read(pin: &str) => |driver, session| Ok(INT::from(session.get(driver.wiring().line(pin)?)));
        release(id: &str) => |driver, session| {
            match (driver.wiring().key(id), driver.wiring().line(id)) {
                (Ok(key), _) => session.apply(Input::Key(key, false)),
                (_, Ok(line)) => session.set(line, Drive::Released),
                (_, Err(no_pin)) if driver.wiring().keys.is_empty() => return Err(Stop::Misuse(no_pin)),
                (Err(no_key), _) => return Err(Stop::Misuse(no_key)),
            }
            Ok(())
        };
        pull(pin: &str, pull: &str) => |driver, session| {
            session.pull(driver.wiring().line(pin)?, pull.parse()?);
            Ok(())
        };
        read_analog(pin: &str) => |driver, session| Ok(session.measure(driver.wiring().line(pin)?).fraction());

        wait(time: &str) => |driver, session| Ok(driver.wait(session, time.parse()?)?);
        sleep_ns(ns: Dynamic) => |driver, session| Ok(driver.wait(session, span(&ns, 1)?)?);
        sleep_us(us: Dynamic) => |driver, session| Ok(driver.wait(session, span(&us, NS_PER_US)?)?);
        sleep_ms(ms: Dynamic) => |driver, session| Ok(driver.wait(session, span(&ms, NS_PER_MS)?)?);
        time_ns() => |_, session| Ok(session.board().now().ns() as INT);
        time_ms() => |_, session| Ok((session.board().now().ns() / NS_PER_MS) as INT);
        wait_irq(timeout_ms: Dynamic) => |driver, session| wait_irq(driver, session, span(&timeout_ms, NS_PER_MS)?);

        command(chip: &str, codes: Dynamic) => |driver, session| {
            let chip = driver.wiring().chip(chip)?;
            let largest = bus_of(&driver.wiring().circuit, chip).last_command();
            Ok(driver.commands(session, chip, &words(codes, largest, "a command")?)?)
        };
        write(chip: &str, address: INT, data: Dynamic) => |driver, session| {
            let (chip, address) = chip_and_address(driver, chip, address)?;
            let largest = largest_word(bus_of(&driver.wiring().circuit, chip));
            Ok(driver.write(session, chip, address, &words(data, largest, "data")?)?)
        };
        read(chip: &str, address: INT, count: INT) => |driver, session| {
            let (chip, address) = chip_and_address(driver, chip, address)?;
            check_readable(&driver.wiring().circuit, chip)?;
            let values = driver.read(session, chip, address, within(count, u8::MAX, "a count")?.into())?;
            Ok(values.into_iter().map(|value| Dynamic::from_int(value.into())).collect::<Array>())
        };
    }
    // Rhai's own `sleep` would block for real, and its clock would make runs differ.
    functions! { engine, context;
        sleep(seconds: INT) => |driver, session| Ok(driver.wait(session, span(&seconds.into(), NS_PER_S)?)?);
        sleep(seconds: rhai::FLOAT) => |driver, session| Ok(driver.wait(session, span(&seconds.into(), NS_PER_S)?)?);
        timestamp() => |_, _| Err::<(), _>(Stop::Misuse("a script has no wall clock; use `time_ms()`".to_owned()));
    }
}

fn is_high(level: &Dynamic) -> Result<bool, String> {
    match (level.as_bool(), level.as_int()) {
        (Ok(true), _) | (_, Ok(1)) => Ok(true),
        (Ok(false), _) | (_, Ok(0)) => Ok(false),
        _ => Err(format!("expected a level of 0, 1, false or true, not {level:?}")),
    }
}

trait Bounded: Copy + PartialOrd + Display + TryFrom<INT> {}
impl Bounded for u8 {}
impl Bounded for Code {}

fn within<T: Bounded>(value: INT, largest: T, what: &str) -> Result<T, String> {
    match T::try_from(value) {
        Ok(value) if value <= largest => Ok(value),
        _ => Err(format!("expected {what} from 0 to {largest}, not {value}")),
    }
}

/// One number, or an array of them.
fn words<T: Bounded>(values: Dynamic, largest: T, what: &str) -> Result<Vec<T>, String> {
    let values = values.try_cast_result::<Array>().unwrap_or_else(|single| vec![single]);
    let word = |value: &Dynamic| {
        let number = value.as_int().map_err(|_| format!("expected {what} as whole numbers, not {value:?}"))?;
        within(number, largest, what)
    };
    values.iter().map(word).collect()
}

fn chip_and_address(driver: &Driver, chip: &str, address: INT) -> Result<(ChipId, u8), String> {
    let chip = driver.wiring().chip(chip)?;
    let last_address = bus_of(&driver.wiring().circuit, chip).last_address();
    Ok((chip, within(address, last_address, "an address")?))
}

/// Waits for the next falling edge of IRQ, and says whether it came in time.
fn wait_irq(driver: &mut Driver, session: &mut Session, timeout: Time) -> Result<bool, Stop> {
    let lines = &session.board().wiring().circuit.lines;
    let line = lines.position(|line| line.role == Role::Irq).ok_or("this panel has no IRQ pin".to_owned())?;
    let deadline = session.board().now() + timeout;
    while session.board().now() < deadline {
        let board = session.board();
        let was_high = board.level(line);
        let next = board.next_line_change(board.now());
        driver.wait_until(session, next.map_or(deadline, |next| next.min(deadline)))?;
        if was_high && !session.board().level(line) {
            return Ok(true);
        }
    }
    Ok(false)
}
