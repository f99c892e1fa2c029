//! Faults that are no driver chip's: those of the host's own keys, LEDs and buzzers. With their words.

use crate::error::listed;
use crate::notice::{Level, Notice};
use crate::time::Time;
use crate::wiring::{BuzzerId, Element, KeyId, LedId, LineId, Wiring};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Floating(LineId),
    /// Through this key.
    Short(KeyId),
    Ghost {
        ghost: KeyId,
        pressed: KeyId,
    },
    /// `led` is any of the display's.
    Flicker {
        led: LedId,
        period: Time,
    },
    Stall {
        led: LedId,
        span: Time,
    },
    /// The times are those of one frame.
    Ghosting {
        led: LedId,
        on_time: Time,
        brightest: Time,
        is_digit: bool,
    },
    /// The dimmest digit, then the brightest.
    DimDigit {
        leds: [LedId; 2],
        on_times: [Time; 2],
    },
    /// The lines of this LED's display go off in turn, not on.
    Polarity(LedId),
    BuzzerHeld(BuzzerId),
}

impl Flaw {
    pub fn code(self) -> &'static str {
        match self {
            Flaw::Floating(_) => "floating-input",
            Flaw::Short(_) => "key-short",
            Flaw::Ghost { .. } => "ghost-key",
            Flaw::Flicker { .. } | Flaw::Stall { .. } => "flicker",
            Flaw::Ghosting { .. } => "ghosting",
            Flaw::DimDigit { .. } => "dim-digit",
            Flaw::Polarity(_) => "polarity",
            Flaw::BuzzerHeld(_) => "buzzer-held",
        }
    }

    fn level(self) -> Level {
        match self {
            // A matrix may show shades on purpose.
            Flaw::Ghost { .. } | Flaw::BuzzerHeld(_) | Flaw::Ghosting { is_digit: false, .. } => Level::Note,
            _ => Level::Warning,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Found {
    pub flaw: Flaw,
    count: u64,
    pub first: Time,
}

/// The first of each code, and how many followed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flaws {
    pub found: Vec<Found>,
    /// All that were read while they floated.
    floating_lines: Vec<LineId>,
}

impl Flaws {
    #[cold]
    pub fn add(&mut self, flaw: Flaw, now: Time, count: u64) {
        if let Flaw::Floating(line) = flaw
            && !self.floating_lines.contains(&line)
        {
            self.floating_lines.push(line);
        }
        match self.found.iter_mut().find(|found| found.flaw.code() == flaw.code()) {
            Some(found) => found.count += count,
            None => self.found.push(Found { flaw, count, first: now }),
        }
    }

    pub fn notices(&self, wiring: &Wiring) -> impl Iterator<Item = Notice> {
        self.found.iter().map(|&Found { flaw, count, first }| {
            Notice::new(flaw.level(), self.explain(flaw, wiring)).diagnosed(flaw.code(), count, first)
        })
    }

    fn explain(&self, flaw: Flaw, wiring: &Wiring) -> String {
        let key = |key: KeyId| &wiring.keys[key].id;
        let display = |led: LedId| wiring.slot_of(led).map_or("", |(element, _)| &element.id);
        let digit = |led: LedId| {
            let named = |(element, slot): (&Element, usize)| format!("{}[{}]", element.id, slot / element.parts());
            wiring.slot_of(led).map(named).unwrap_or_default()
        };
        match flaw {
            Flaw::Floating(_) => self.explain_floating(wiring),
            Flaw::Short(through) => format!(
                "Held keys joined a line that was driven high to one that was driven low, through `{}` on {}. \
                 That can damage the pins. Drive one line at a time and make the others inputs, or fit diodes.",
                key(through),
                wiring.circuit.key_wire_name(wiring.keys[through].wire)
            ),
            Flaw::Ghost { ghost, pressed } => format!(
                "When `{}` went down, the held keys closed `{}` too, since they are three corners of a rectangle in \
                 the matrix. Ignore a scan that finds more than two keys, or fit diodes.",
                key(pressed),
                key(ghost)
            ),
            Flaw::Flicker { led, period } => format!(
                "`{}` was refreshed every {period}, which is {:.1} Hz; under 50 Hz it flickers. Shorten each turn to \
                 a millisecond or two, and take delays out of the loop or refresh from a timer's interrupt.",
                display(led),
                // Rounded down, so that it never reads as the limit.
                (1e10 / period.ns() as f64).floor() / 10.0
            ),
            Flaw::Stall { led, span } => format!(
                "The scan of `{}` stopped for {span} with a part of it lit, and the rest dark. Take delays out of \
                 the loop, or refresh from a timer's interrupt.",
                display(led)
            ),
            Flaw::Ghosting { led, on_time, brightest, .. } => format!(
                "`{}` glows faintly: it was on for {on_time} of a refresh, beside {brightest} for what is lit. The \
                 segments changed while a digit was on. Switch the digit off, set the segments, then switch the next on.",
                wiring.slot_of(led).map(|(element, slot)| element.slot_name(slot)).unwrap_or_default()
            ),
            Flaw::DimDigit { leds: [dim, bright], on_times: [short, long] } => format!(
                "`{}` is dimmer than `{}`: they were on for {short} and {long} of a refresh. Give each digit the same \
                 time, and switch the last one off before the loop does other work.",
                digit(dim),
                digit(bright)
            ),
            Flaw::Polarity(led) => format!(
                "The lines of `{}` were switched off in turn, not on, so the program is for a display of the other \
                 polarity. In the panel's `line`, swap the anode and the cathode; or, if transistors drive the \
                 commons, put a `!` before those.",
                display(led)
            ),
            Flaw::BuzzerHeld(buzzer) => format!(
                "`{}` was held on, which only makes it click. Toggle its line; or, if the real one has its own \
                 oscillator, give it a `tone` in the panel. If it was meant to be off, check its `active`.",
                wiring.buzzers[buzzer].id
            ),
        }
    }

    fn explain_floating(&self, wiring: &Wiring) -> String {
        let names: Vec<&str> =
            self.floating_lines.iter().map(|&line| wiring.circuit.lines[line].name.as_str()).collect();
        let (verb, it) = if names.len() == 1 { ("was", "it") } else { ("were", "them") };
        format!(
            "{} {verb} read while nothing drove or pulled {it}. Here that reads high; a real pin picks up noise. \
             Switch on the pin's own pull resistor, as INPUT_PULLUP does, or fit one on the board.",
            listed(&names, "and")
        )
    }
}
