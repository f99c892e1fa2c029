"""`RPi.GPIO` on the panel's pins. A channel's number is used as given, in either numbering."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from machine import Pin

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {"P1_REVISION": 3, "TYPE": "vpanel"}
LOW, HIGH = 0, 1
OUT, IN = 0, 1
BOARD, BCM = 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33

_TRIGGERS = {RISING: Pin.IRQ_RISING, FALLING: Pin.IRQ_FALLING, BOTH: Pin.IRQ_RISING | Pin.IRQ_FALLING}
_pins: dict[int, Pin] = {}
_directions: dict[int, int] = {}
_detected: set[int] = set()
_numbering: list[int] = []


def _each(values: int | Iterable[int]) -> list[int]:
    return list(values) if isinstance(values, Iterable) else [values]


def _pin(channel: int) -> Pin:
    if channel not in _pins:
        raise RuntimeError(f"channel {channel} has not been set up")
    return _pins[channel]


def setmode(mode: int) -> None:
    _numbering[:] = [mode]


def getmode() -> int | None:
    return _numbering[0] if _numbering else None


def setwarnings(enabled: bool) -> None:
    pass


def setup(channel: int | Iterable[int], direction: int, pull_up_down: int = PUD_OFF, initial: int = -1) -> None:
    mode = Pin.OUT if direction == OUT else Pin.IN
    pull = Pin.PULL_UP if pull_up_down == PUD_UP else None
    for number in _each(channel):
        _pins[number] = Pin(number, mode, pull, value=None if initial == -1 else initial)
        _directions[number] = direction


def output(channel: int | Iterable[int], value: int | Iterable[int]) -> None:
    channels, values = _each(channel), _each(value)
    for index, number in enumerate(channels):
        if _directions.get(number) != OUT:
            raise RuntimeError(f"channel {number} has not been set up as an output")
        _pins[number].value(bool(values[index if len(values) > 1 else 0]))


def input(channel: int) -> int:
    return _pin(channel).value() or 0


def gpio_function(channel: int) -> int:
    return _directions.get(channel, IN)


def add_event_detect(
    channel: int, edge: int, callback: Callable[[int], object] | None = None, bouncetime: int = 0
) -> None:
    def detected(_: Pin) -> None:
        _detected.add(channel)
        if callback:
            callback(channel)

    _pin(channel).irq(detected, _TRIGGERS[edge])


def remove_event_detect(channel: int) -> None:
    _pin(channel).irq(None)


def event_detected(channel: int) -> bool:
    detected = channel in _detected
    _detected.discard(channel)
    return detected


def cleanup(channel: int | Iterable[int] | None = None) -> None:
    for number in list(_pins) if channel is None else _each(channel):
        _directions.pop(number, None)
        if pin := _pins.pop(number, None):
            pin.irq(None)
            pin.init(Pin.IN, None)


class PWM:
    """Drives nothing: no panel pin takes PWM, but backlights do."""

    def __init__(self, *_: float) -> None:
        pass

    start = stop = ChangeDutyCycle = ChangeFrequency = __init__
