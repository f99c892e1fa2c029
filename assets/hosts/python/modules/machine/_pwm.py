"""`machine.PWM`."""

from __future__ import annotations

from vpanel_host import pins, pwm
from vpanel_host.link import link, note, tolerate
from vpanel_host.scheduler import Alarm, scheduler

from ._pins import line_of

_ESP32_HERTZ = 5000
# A setting that is still missing after this long is left to the board, and boards differ.
_SETUP_NS = 10_000_000
_FULL_DUTIES = {"duty": 1023, "duty_u16": 65535}


class _Channel:
    """A pin's settings, which all objects for it share."""

    def __init__(self, line: pins.Line) -> None:
        self.line = line
        self.is_inverted = False
        self._settings: dict[str, float] = {}
        # The duty is kept in the unit that it was given in, as that decides what a new frequency does to it.
        self._unit: str | None = None
        scheduler.set_alarm(Alarm(self._note_defaults), link.now_ns + _SETUP_NS)

    def _note_defaults(self) -> None:
        subject = f"PWM on pin {self.line.name}"
        if self._unit is None:
            note(f"{subject} stays low until it has a duty, as on a Pico; an ESP32 starts at a half")
        elif "freq" not in self._settings and self._duty():
            note(f"{subject} is at {_ESP32_HERTZ} Hz, as on an ESP32; freq= chooses another")

    def _hertz(self) -> float:
        return self._settings.get("freq", _ESP32_HERTZ)

    def _full(self, unit: str) -> float:
        return _FULL_DUTIES.get(unit) or 1e9 / max(self._hertz(), 1)

    def _duty(self) -> float:
        return min(max(self._settings[self._unit] / self._full(self._unit), 0), 1) if self._unit else 0

    def get(self, name: str) -> int:
        return round(self._hertz() if name == "freq" else self._duty() * self._full(name))

    def change(self, **given: float | None) -> None:
        for name, value in given.items():
            if value is None:
                continue
            if isinstance(value, float):
                tolerate("MicroPython", f"a float as a PWM's {name}")
            self._settings[name] = value
            if name != "freq":
                self._unit = name
                if not 0 <= value <= self._full(name):
                    note(f"a PWM's {name} is out of range, and is taken as the nearest in it; some boards refuse that")
            elif value <= 0:
                tolerate("MicroPython", "a PWM frequency that is not positive")
        pwm.start(self.line, self._hertz(), 1 - self._duty() if self.is_inverted else self._duty())


_channels: dict[pins.Line, _Channel] = {}


class PWM:
    def __init__(self, dest: object, *arguments: int, **settings: int) -> None:
        line = line_of(dest)
        if line not in _channels:
            _channels[line] = _Channel(line)
        self._channel = _channels[line]
        PWM.init(self, *arguments, **settings)

    def init(
        self,
        freq: int | None = None,
        duty: int | None = None,
        *,
        duty_u16: int | None = None,
        duty_ns: int | None = None,
        invert: int | None = None,
        **others: int,
    ) -> None:
        for option in others:
            note(f"`{option}=` for a PWM is ignored")
        if invert is not None:
            self._channel.is_inverted = bool(invert)
        self._channel.line.mode = pins.OUTPUT
        self._channel.change(freq=freq, duty=duty, duty_u16=duty_u16, duty_ns=duty_ns)

    def deinit(self) -> None:
        """As on a Pico, a new setting starts it again."""
        self._channel.line.end_pwm(self._channel.is_inverted)

    def _setting(self, name: str, value: int | None) -> int | None:
        if value is None:
            return self._channel.get(name)
        self._channel.change(**{name: value})
        return None

    def freq(self, value: int | None = None) -> int | None:
        return self._setting("freq", value)

    def duty(self, value: int | None = None) -> int | None:
        return self._setting("duty", value)

    def duty_u16(self, value: int | None = None) -> int | None:
        return self._setting("duty_u16", value)

    def duty_ns(self, value: int | None = None) -> int | None:
        return self._setting("duty_ns", value)
