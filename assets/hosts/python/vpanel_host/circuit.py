"""What CircuitPython's modules share: pins, and buses that are locked before use."""

from __future__ import annotations

import errno
from typing import Any, NoReturn, TypeVar

from . import absent, pins, spi
from .link import CALL_NS, note, refusal, tolerate
from .scheduler import scheduler

# Pins named after their function differ from board to board. These are a Raspberry Pi's.
PI_FUNCTIONS = {
    "SCK": 11,
    "SCLK": 11,
    "MOSI": 10,
    "MISO": 9,
    "CE0": 8,
    "CE1": 7,
    "SCK_1": 21,
    "SCLK_1": 21,
    "MOSI_1": 20,
    "MISO_1": 19,
}

T = TypeVar("T")


class Pin:
    def __init__(self, name: str, line: pins.Line) -> None:
        self._name = name
        self.line = line
        self.id = int(line.name) if line.name.isdigit() else line.name
        self.is_claimed = False

    def __repr__(self) -> str:
        return f"board.{self._name}"


_pins: dict[pins.Line, Pin] = {}


def pin_named(name: str) -> Pin:
    """Any name in capitals is a pin, since the program may be for any board."""
    if not name.isupper() or name.startswith("_"):
        raise AttributeError(f"there is no pin '{name}'")
    if name in PI_FUNCTIONS:
        note("the pins named SCK, MOSI, MISO, CE0 and CE1 are a Raspberry Pi's: 11, 10, 9, 8 and 7")
    line = pins.line(PI_FUNCTIONS.get(name, name))
    return _pins.setdefault(line, Pin(name, line))


def common_pins() -> list[str]:
    """The names that `from board import *` gives."""
    return [f"{prefix}{number}" for prefix in ("D", "GP", "IO", "A") for number in range(49)]


class PinUser:
    """An object that has its pins to itself until `deinit`."""

    _claimed: tuple[Pin, ...] = ()

    def _claim(self, *wanted: Pin | None) -> None:
        self._claimed = tuple(pin for pin in wanted if pin is not None)
        for pin in self._claimed:
            if not isinstance(pin, Pin):
                self._claimed = ()
                raise refusal("CircuitPython", TypeError(f"pin must be of type Pin, not {type(pin).__name__}"))
            if pin.is_claimed:
                # Blinka, on a Raspberry Pi, does not check.
                tolerate("CircuitPython", f"a second use of {pin}")
            pin.is_claimed = True

    def deinit(self) -> None:
        for pin in self._claimed:
            pin.is_claimed = False
            pin.line.configure(pins.INPUT, pull=pins.NO_PULL)
        self._claimed = ()

    def __enter__(self: T) -> T:  # noqa: PYI019
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()


class LockedBus(PinUser):
    _is_locked = False

    def try_lock(self) -> bool:
        scheduler.spend(CALL_NS)
        was_locked, self._is_locked = self._is_locked, True
        return not was_locked

    def unlock(self) -> None:
        self._is_locked = False

    def _check_lock(self) -> None:
        if not self._is_locked:
            tolerate("CircuitPython", "the use of a bus before try_lock()")


class SPI(LockedBus):
    def __init__(self, clock: Pin, MOSI: Pin | None = None, MISO: Pin | None = None, half_duplex: bool = False) -> None:
        self._claim(clock, MOSI, MISO)
        self._half_duplex = half_duplex
        self._bus = spi.Bus(clock.line, MOSI.line if MOSI else None, MISO.line if MISO else None, 250_000)
        self._bus.rest()

    @property
    def frequency(self) -> int:
        return self._bus.hertz

    def configure(self, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8) -> None:
        self._check_lock()
        if polarity not in (0, 1) or phase not in (0, 1):
            raise refusal("CircuitPython", ValueError("polarity and phase must be 0 or 1"))
        self._bus.hertz, self._bus.mode, self._bus.bits = baudrate, polarity << 1 | phase, bits
        self._bus.rest()

    def write(self, buffer: Any, start: int = 0, end: int | None = None) -> None:
        self._check_lock()
        self._bus.transfer(bytes(buffer)[start:end], reads=False)

    def readinto(self, buffer: Any, start: int = 0, end: int | None = None, write_value: int = 0) -> None:
        self._check_lock()
        places = range(len(buffer))[start:end]
        sent = [write_value] * len(places)
        _store(buffer, places, self._bus.read_on_mosi(len(sent)) if self._half_duplex else self._bus.transfer(sent))

    def write_readinto(
        self,
        out_buffer: Any,
        in_buffer: Any,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self._check_lock()
        sent, places = bytes(out_buffer)[out_start:out_end], range(len(in_buffer))[in_start:in_end]
        if len(sent) != len(places):
            raise refusal("CircuitPython", ValueError("buffer slices must be of equal length"))
        _store(in_buffer, places, self._bus.transfer(sent))


def _store(buffer: Any, places: range, values: list[int]) -> None:
    for place, value in zip(places, values):
        buffer[place] = value


class I2C(LockedBus):
    def __init__(self, scl: Pin, sda: Pin, frequency: int = 100_000, timeout: int = 255) -> None:
        self._claim(scl, sda)

    def scan(self) -> list[int]:
        return absent.scan_i2c()

    def probe(self, address: int) -> bool:
        return address in self.scan()

    def writeto(self, *_: object, **__: object) -> NoReturn:
        raise absent.i2c_error(errno.ENODEV)

    readfrom_into = writeto_then_readfrom = writeto
