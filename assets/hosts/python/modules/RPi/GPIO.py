"""`RPi.GPIO`. A channel's number is its pin's name, in either numbering."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from vpanel_host import pins, pwm
from vpanel_host.link import CALL_NS, link, note, refusal, tolerate
from vpanel_host.scheduler import scheduler
from vpanel_host.threads import callbacks
from vpanel_host.watches import Watch

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {
    "P1_REVISION": 3,
    "REVISION": "c03111",
    "TYPE": "vpanel",
    "MANUFACTURER": "Unknown",
    "PROCESSOR": "BCM2711",
    "RAM": "4G",
}
LOW, HIGH = 0, 1
OUT, IN = 0, 1
BOARD, BCM = 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM, UNKNOWN = 40, 41, 42, 43, -1

_PULLS = {PUD_OFF: pins.NO_PULL, PUD_DOWN: pins.PULL_DOWN, PUD_UP: pins.PULL_UP}
_POWER_PINS = (1, 2, 4, 6, 9, 14, 17, 20, 25, 30, 34, 39)
# The header's pins 27 and 28 are kept for a HAT's EEPROM.
_CHANNELS = {BCM: set(range(54)), BOARD: set(range(1, 41)) - {*_POWER_PINS, 27, 28}}

_numbering: int | None = None
_lines: dict[int, pins.Line] = {}
_outputs: dict[int, pins.Line] = {}
_detectors: dict[int, _Detector] = {}
# When each channel last had an edge that counted.
_edge_ns: dict[int, int] = {}


def _tolerate(call: str) -> None:
    tolerate("RPi.GPIO", call)


def _each(values: Any, what: str) -> list[Any]:
    if not isinstance(values, (int, list, tuple)) and not hasattr(values, "__index__"):
        _tolerate(f"a {type(values).__name__} as a {what}")
    return list(values) if isinstance(values, Iterable) else [values]


def _line(channel: int) -> pins.Line:
    if channel not in _lines:
        raise refusal("RPi.GPIO", RuntimeError(f"channel {channel} has not been set up"))
    return _lines[channel]


def _numbering_name() -> str:
    return "BOARD" if _numbering == BOARD else "BCM"


def setmode(mode: int) -> None:
    global _numbering
    if mode not in _CHANNELS:
        _tolerate(f"setmode({mode!r})")
    elif _numbering not in (None, mode):
        _tolerate("a change of numbering without cleanup()")
    _numbering = mode


def getmode() -> int | None:
    return _numbering


def setwarnings(enabled: bool) -> None:
    pass


def setup(channel: int | Iterable[int], direction: int, pull_up_down: int = PUD_OFF, initial: int = -1) -> None:
    if _numbering is None:
        _tolerate("setup() before setmode()")
    if direction not in (IN, OUT):
        _tolerate(f"{direction!r} as a direction")
    if pull_up_down not in _PULLS:
        _tolerate(f"{pull_up_down!r} as a pull")
    elif direction == OUT and pull_up_down != PUD_OFF:
        _tolerate("a pull on an output")
    if direction == IN and initial != -1:
        _tolerate("an initial level for an input")
    numbering = _numbering_name()
    for number in _each(channel, "channel"):
        if _numbering in _CHANNELS and number not in _CHANNELS[_numbering]:
            _tolerate(f"channel {number}, which is no GPIO in {numbering} numbering")
        line = _lines[number] = pins.pi_line(number, numbering)
        _outputs.pop(number, None)
        if direction == OUT:
            _outputs[number] = line
        mode = pins.OUTPUT if direction == OUT else pins.INPUT
        line.configure(mode, None if initial == -1 else initial, _PULLS.get(pull_up_down, pins.NO_PULL))


def output(channel: int | Iterable[int], value: int | Iterable[int]) -> None:
    if isinstance(channel, int) and isinstance(value, int) and channel in _outputs:
        _outputs[channel].write(value)
        return
    channels, values = _each(channel, "channel"), _each(value, "level")
    if 1 != len(values) < len(channels):
        raise refusal("RPi.GPIO", RuntimeError("there are fewer levels than channels"))
    if isinstance(value, Iterable) and len(values) != len(channels):
        _tolerate("a list of levels that is not as long as that of channels")
    for index, number in enumerate(channels):
        if number not in _outputs:
            raise refusal("RPi.GPIO", RuntimeError(f"channel {number} has not been set up as an output"))
        _outputs[number].write(values[index if len(values) > 1 else 0])


def input(channel: int) -> int:
    return _line(channel).read()


def gpio_function(channel: int) -> int:
    return OUT if channel in _outputs else IN


class _Detector:
    """Sees a channel's edges, and ignores those within the bounce time of the last that counted."""

    def __init__(self, channel: int, edge: int, bouncetime: float | None) -> None:
        if edge not in (RISING, FALLING, BOTH):
            raise refusal("RPi.GPIO", ValueError("the edge must be RISING, FALLING or BOTH"))
        if channel in _outputs:
            _tolerate("edge detection on an output")
        if bouncetime is not None and (bouncetime <= 0 or not isinstance(bouncetime, int)):
            _tolerate(f"bouncetime={bouncetime}")
        self.callbacks: list[Callable[[int], object]] = []
        self.has_detected = False
        self._channel, self._edge = channel, edge
        self._bounce_ns = (bouncetime or 0) * 1e6
        self.watch = Watch(_line(channel), self._see)

    def _see(self, level: int) -> None:
        is_bounce = self._channel in _edge_ns and link.now_ns - _edge_ns[self._channel] < self._bounce_ns
        if self._edge in (BOTH, RISING if level else FALLING) and not is_bounce:
            _edge_ns[self._channel] = link.now_ns
            self.has_detected = True
            for callback in self.callbacks:
                callbacks.call(callback, self._channel)


def add_event_detect(
    channel: int, edge: int, callback: Callable[[int], object] | None = None, bouncetime: int | None = None
) -> None:
    if channel in _detectors:
        _tolerate("a second add_event_detect() on a channel")
        remove_event_detect(channel)
    _detectors[channel] = _Detector(channel, edge, bouncetime)
    if callback:
        add_event_callback(channel, callback)


def add_event_callback(channel: int, callback: Callable[[int], object]) -> None:
    if channel not in _detectors:
        raise refusal("RPi.GPIO", RuntimeError("add_event_detect() must come before add_event_callback()"))
    _detectors[channel].callbacks.append(callback)


def remove_event_detect(channel: int) -> None:
    if channel in _detectors:
        _detectors.pop(channel).watch.cancel()


def event_detected(channel: int) -> bool:
    scheduler.spend(CALL_NS)
    detector = _detectors.get(channel)
    if detector is None or not detector.has_detected:
        return False
    detector.has_detected = False
    return True


def wait_for_edge(channel: int, edge: int, bouncetime: int | None = None, timeout: int = -1) -> int | None:
    if channel in _detectors and _detectors[channel].callbacks:
        raise refusal("RPi.GPIO", RuntimeError(f"channel {channel} already has a callback for its edges"))
    if timeout <= 0 and timeout != -1:
        raise refusal("RPi.GPIO", ValueError("the timeout must be greater than 0"))
    detector = _Detector(channel, edge, bouncetime)
    try:
        has_come = scheduler.wait(lambda: detector.has_detected, None if timeout == -1 else round(timeout * 1e6))
    finally:
        detector.watch.cancel()
    return channel if has_come else None


def cleanup(channel: int | Iterable[int] | None = None) -> None:
    global _numbering
    if channel is None and _lines:
        _numbering = None
    for number in list(_lines) if channel is None else _each(channel, "channel"):
        remove_event_detect(number)
        _outputs.pop(number, None)
        if line := _lines.pop(number, None):
            line.configure(pins.INPUT, pull=pins.NO_PULL)


class PWM:
    _is_running = False

    def __init__(self, channel: int, frequency: float) -> None:
        if channel not in _outputs:
            _tolerate("PWM on a channel that is not an output")
        self._line = pins.pi_line(channel, _numbering_name())
        self._percent = 0.0
        PWM.ChangeFrequency(self, frequency)

    def _update(self) -> None:
        if self._is_running:
            pwm.start(self._line, self._hertz, self._percent / 100)

    def start(self, dutycycle: float) -> None:
        self._is_running = True
        pwm.end_with_program(self._line)
        self.ChangeDutyCycle(dutycycle)

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= dutycycle <= 100:
            _tolerate("a duty cycle outside 0 to 100")
        self._percent = dutycycle
        self._update()

    def ChangeFrequency(self, frequency: float) -> None:
        if frequency <= 0:
            _tolerate("a PWM frequency that is not positive")
        self._hertz = frequency
        self._update()

    def stop(self, *_: float) -> None:
        if self._is_running:
            self._is_running = False
            self._line.end_pwm()

    def __del__(self) -> None:
        if self._is_running and self._line.has_pwm:
            note("a PWM object is no longer referred to, so it stops, as in the real RPi.GPIO")
            self.stop()
