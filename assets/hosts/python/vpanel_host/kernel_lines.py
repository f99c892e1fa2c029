"""A Raspberry Pi's GPIO chip as Linux presents it, for `gpiod` and `lgpio`."""

from __future__ import annotations

from collections.abc import Callable

from . import pins
from .link import note
from .watches import Watch

CHIP_LABEL = "pinctrl-bcm2711"
LINE_COUNT = 58
# The header's pins are on chip 0, or on chip 4 in a Raspberry Pi 5's first kernels.
HEADER_CHIPS = (0, 4)


def open_chip(number: int) -> None:
    if number not in HEADER_CHIPS:
        note(f"gpiochip{number} is taken as the same chip as gpiochip0: a pin's name is its line's offset")


def line_name(offset: int) -> str:
    return f"GPIO{offset}"


def find_offset(name: str) -> int | None:
    return next((offset for offset in range(LINE_COUNT) if line_name(offset) == name), None)


class KernelLine:
    """Values are logical: 1 is active, which is low on an active-low line."""

    def __init__(self, offset: int) -> None:
        self.offset = offset
        self.pin = pins.pi_line(offset)
        self.consumer: str | None = None
        self.active_low = False
        self._watch: Watch | None = None

    @property
    def is_output(self) -> bool:
        return self.pin.mode != pins.INPUT

    def configure(self, mode: str | None, value: object, active_low: bool, pull: str | None) -> None:
        """A mode or a pull of `None` stays as it is."""
        self.stop_watching()
        self.active_low = active_low
        level = None if mode in (None, pins.INPUT) else bool(value) != active_low
        self.pin.configure(mode, level, pull)

    def get(self) -> int:
        return self.pin.read() ^ self.active_low

    def set(self, value: object) -> None:
        self.pin.write(bool(value) != self.active_low)

    def watch(self, rising: bool, falling: bool, report: Callable[[int], None], debounce_ns: int = 0) -> None:
        def changed(level: int) -> None:
            value = level ^ self.active_low
            if rising if value else falling:
                report(value)

        self.stop_watching()
        self._watch = Watch(self.pin, changed, debounce_ns)

    def set_debounce(self, debounce_ns: int) -> None:
        if self._watch:
            self._watch.steady_ns = debounce_ns

    def stop_watching(self) -> None:
        if self._watch:
            self._watch.cancel()
            self._watch = None

    def release(self) -> None:
        """An output keeps its level, as it does under Raspberry Pi OS."""
        self.stop_watching()
        self.consumer = None


_lines: dict[int, KernelLine] = {}


def kernel_line(offset: int) -> KernelLine:
    if offset not in _lines:
        _lines[offset] = KernelLine(offset)
    return _lines[offset]
