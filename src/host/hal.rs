//! embedded-hal pins on a panel, so that a driver crate can test itself.

use std::convert::Infallible;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin, StatefulOutputPin};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::protocol::{ERROR_PREFIX, respond};
use crate::chips::Model;
use crate::engine::diagnostic::{Diagnostic, Severity};
use crate::engine::{Board, Start};
use crate::error::{Error, Result, unknown};
use crate::format::same_name;
use crate::wiring::{Wiring, font};

/// Few microcontrollers set a pin faster.
const FAST_PIN_TIME: Duration = Duration::from_nanos(50);
/// Half of all emulated time: the most that is sure to fit.
const LONGEST_WAIT_NS: u128 = 1 << 62;

/// Both ends speak the pin protocol, so they behave alike.
enum Backend {
    InProcess(Board),
    Window(BufReader<TcpStream>),
}

impl Backend {
    /// Sends a request that has no answer. A broken connection shows at the next [`Backend::ask`].
    fn tell(&mut self, request: &str) {
        match self {
            Backend::InProcess(board) => {
                let _ = respond(board, request);
            }
            Backend::Window(stream) => {
                let _ = stream.get_mut().write_all(format!("{request}\n").as_bytes());
            }
        }
    }

    fn ask(&mut self, request: &str) -> Result<String> {
        if request.contains(char::is_control) {
            return Err(Error::new("a name cannot hold control characters"));
        }
        let answer = match self {
            Backend::InProcess(board) => respond(board, request).ok().flatten().unwrap_or_default(),
            Backend::Window(stream) => exchange(stream, request)
                .map_err(|cause| Error::new(format_args!("the connection to vpanel broke: {cause}")))?,
        };
        match answer.strip_prefix(ERROR_PREFIX) {
            Some(cause) => Err(Error::new(cause)),
            None => Ok(answer),
        }
    }

    fn state(&mut self) -> Result<Value> {
        match self {
            Backend::InProcess(board) => Ok(board.to_json(&board.diagnostics(true))),
            Backend::Window(_) => serde_json::from_str(&self.ask("state")?).map_err(Error::new),
        }
    }
}

fn exchange(stream: &mut BufReader<TcpStream>, request: &str) -> io::Result<String> {
    // A hand's request is answered only if it is wrong, so `state` follows it to mark the end.
    let is_of_hand = ["press", "release", "turn", "slide"].iter().any(|verb| request.starts_with(verb));
    let end_mark = if is_of_hand { "state\n" } else { "" };
    stream.get_mut().write_all(format!("{request}\n{end_mark}").as_bytes())?;
    let mut next_line = || stream.lines().next().unwrap_or_else(|| Err(io::ErrorKind::UnexpectedEof.into()));
    let answer = next_line()?;
    if is_of_hand && answer.starts_with(ERROR_PREFIX) {
        next_line()?;
    }
    Ok(answer)
}

/// A panel, with its chips just powered on. Clones share it.
///
/// Time passes only in a [`Delay`] or in [`Emulator::wait`]; pin calls take none. The exception is a panel of MAX7219s
/// or MAX7221s, or of no driver chip, whose drivers need no delays: there, setting a pin takes 50 ns.
#[derive(Clone)]
pub struct Emulator(Arc<Mutex<Backend>>);

impl Emulator {
    /// Opens a built-in panel, a bare chip or a `.ron` file, in this process.
    pub fn open(wiring: impl AsRef<Path>) -> Result<Emulator> {
        let board = Board::new(Arc::new(Wiring::open(wiring.as_ref())?), Start::default());
        Ok(Emulator(Arc::new(Mutex::new(Backend::InProcess(board)))))
    }

    /// Joins a vpanel on this machine that was started with `--listen PORT`.
    pub fn connect(port: u16) -> Result<Emulator> {
        let failed = |cause: io::Error| {
            Error::new(format_args!("port {port}: {cause}; start `vpanel PANEL --listen {port}` first"))
        };
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        stream.set_nodelay(true).map_err(failed)?;
        Ok(Emulator(Arc::new(Mutex::new(Backend::Window(BufReader::new(stream))))))
    }

    fn backend(&self) -> MutexGuard<'_, Backend> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A pin that drives its line both ways. It starts as an input, and [`Pin::release`] makes it one again.
    pub fn pin(&self, name: &str) -> Result<Pin> {
        self.backend().ask(&format!("peek {name}"))?;
        Ok(Pin {
            emulator: self.clone(),
            name: name.to_owned(),
            high: true,
            open_drain: false,
            time_to_set: self.pin_time()?,
        })
    }

    fn pin_time(&self) -> Result<Duration> {
        let state = self.backend().state()?;
        let needs_no_delays = |chip: &Value| {
            Model::find(chip["model"].as_str().unwrap_or_default())
                .is_ok_and(|model| model.bus().has_hosts_without_delays())
        };
        let is_fast = state["chips"].as_object().is_some_and(|chips| chips.values().all(needs_no_delays));
        Ok(if is_fast { FAST_PIN_TIME } else { Duration::ZERO })
    }

    /// A pin that lets go of its line when set high, for drivers that turn the data line round that way.
    pub fn open_drain_pin(&self, name: &str) -> Result<Pin> {
        Ok(Pin { open_drain: true, ..self.pin(name)? })
    }

    /// A delay in emulated time.
    pub fn delay(&self) -> Delay {
        Delay(self.clone())
    }

    /// Lets emulated time pass. A chip notices a key at its next scan, up to 8 ms later.
    pub fn wait(&self, duration: Duration) {
        self.backend().tell(&format!("wait {}", duration.as_nanos().min(LONGEST_WAIT_NS)));
    }

    /// Puts a finger on a key.
    pub fn press(&self, key: &str) -> Result<()> {
        self.backend().ask(&format!("press {key}"))?;
        Ok(())
    }

    /// Takes the finger off a key.
    pub fn release(&self, key: &str) -> Result<()> {
        self.backend().ask(&format!("release {key}"))?;
        Ok(())
    }

    /// Starts to turn a knob, clockwise for a positive number. Each detent takes 50 ms.
    pub fn turn(&self, knob: &str, detents: i32) -> Result<()> {
        self.backend().ask(&format!("turn {knob} {detents}"))?;
        Ok(())
    }

    /// Moves a slider to a share of full scale, from 0 to 1.
    pub fn set(&self, slider: &str, share: f64) -> Result<()> {
        self.backend().ask(&format!("slide {slider} {share}"))?;
        Ok(())
    }

    /// What a buzzer sounds, in hertz. Zero is silence.
    pub fn tone_hz(&self, buzzer: &str) -> Result<u16> {
        self.field("element", buzzer, "tone_hz")
    }

    /// What a row of digits reads, such as `"12.34"`.
    pub fn text(&self, element: &str) -> Result<String> {
        self.field("element", element, "text")
    }

    /// Whether a row of digits lights the segments of a text, from the left.
    ///
    /// `"PUSH"` matches although [`Emulator::text`] reads `"PU5H"`, and blanks at the end may be left off.
    pub fn shows(&self, element: &str, text: &str) -> Result<bool> {
        let masks: Vec<u32> = self.field("element", element, "masks")?;
        Ok(font::looks_like(&masks, &self.text(element)?, text))
    }

    /// Which of a row of lamps are lit, from the left.
    pub fn lit(&self, element: &str) -> Result<Vec<bool>> {
        self.field("element", element, "lit")
    }

    /// A matrix from the top, with `.` for a dark dot and `#`, or its colour's number, for a lit one.
    pub fn rows(&self, element: &str) -> Result<Vec<String>> {
        self.field("element", element, "rows")
    }

    /// A chip's RAM, with `None` at each address that was never written.
    pub fn ram(&self, chip: &str) -> Result<Vec<Option<u8>>> {
        self.field("chip", chip, "ram")
    }

    /// Every note and warning. In this process, they are what a run that ended now would report.
    pub fn diagnostics(&self) -> Result<Vec<Diagnostic>> {
        serde_json::from_value(self.backend().state()?["diagnostics"].take()).map_err(Error::new)
    }

    /// The diagnostics that are warnings. A correct driver leaves this empty.
    pub fn warnings(&self) -> Result<Vec<Diagnostic>> {
        Ok(self.diagnostics()?.into_iter().filter(|diagnostic| diagnostic.severity == Severity::Warning).collect())
    }

    /// The whole state, as `--json` prints it.
    pub fn json(&self) -> Result<String> {
        Ok(self.backend().state()?.to_string())
    }

    fn field<T: DeserializeOwned>(&self, kind: &str, id: &str, field: &str) -> Result<T> {
        let state = self.backend().state()?;
        let all = || state[format!("{kind}s")].as_object().into_iter().flatten();
        let Some((_, found)) = all().find(|(name, _)| same_name(name, id)) else {
            return Err(Error::new(unknown(kind, id, all().map(|(name, _)| name))));
        };
        T::deserialize(&found[field]).map_err(|_| Error::new(format_args!("the {kind} `{id}` has no `{field}`")))
    }
}

/// One of the host's pins. Reading it gives the level of the line.
pub struct Pin {
    emulator: Emulator,
    name: String,
    high: bool,
    open_drain: bool,
    time_to_set: Duration,
}

impl Pin {
    /// Makes the pin an input, so that the chip can answer. Setting it makes it an output again.
    pub fn release(&mut self) {
        self.drive('z');
    }

    /// Switches the pin's own pull-up resistor on.
    #[must_use]
    pub fn with_pull_up(self) -> Pin {
        self.pulled("up")
    }

    /// Switches the pin's own pull-down resistor on.
    #[must_use]
    pub fn with_pull_down(self) -> Pin {
        self.pulled("down")
    }

    fn pulled(self, direction: &str) -> Pin {
        self.emulator.backend().tell(&format!("pull {} {direction}", self.name));
        self
    }

    /// What an analogue input would read, as a share of full scale. embedded-hal 1.0 has no trait for that.
    pub fn read_analog(&mut self) -> Result<f64> {
        self.emulator.backend().ask(&format!("measure {}", self.name))?.parse().map_err(Error::new)
    }

    fn drive(&self, level: char) {
        self.emulator.backend().tell(&format!("set {} {level}", self.name));
        if !self.time_to_set.is_zero() {
            self.emulator.wait(self.time_to_set);
        }
    }
}

impl ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.high = false;
        self.drive('0');
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.high = true;
        self.drive(if self.open_drain { 'z' } else { '1' });
        Ok(())
    }
}

impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.high)
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.high)
    }
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        self.is_low().map(|low| !low)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(self.emulator.backend().ask(&format!("get {}", self.name)).is_ok_and(|level| level == "0"))
    }
}

/// Lets emulated time pass, at once. It serves as a blocking or an async delay.
#[derive(Clone)]
pub struct Delay(Emulator);

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        self.0.wait(Duration::from_nanos(ns.into()));
    }
}

impl embedded_hal_async::delay::DelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        DelayNs::delay_ns(self, ns);
    }
}
