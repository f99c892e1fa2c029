"""An analogue-to-digital converter, for `machine.ADC` and `analogio`."""

from __future__ import annotations

from .link import note
from .pins import Line
from .scheduler import scheduler

CONVERSION_NS = 10_000
# vpanel gives a voltage in millionths of the supply.
FULL_SCALE = 1_000_000


def measure(line: Line | None) -> int | None:
    """In millionths, or `None` for an input that is not on the panel."""
    scheduler.spend(CONVERSION_NS)
    millionths = line.measure() if line else None
    if millionths is None:
        note("analogue inputs that are not on the panel read half of full scale")
    return millionths


def scaled(millionths: int | None, steps: int) -> int:
    return steps // 2 if millionths is None else min(millionths * steps // FULL_SCALE, steps - 1)


def read_16_bits(line: Line | None, bits: int = 12) -> int:
    """A board repeats a reading's top bits below it, so that full scale is 65535."""
    millionths = measure(line)
    if millionths is None:
        return 0x8000
    reading = scaled(millionths, 1 << bits)
    return reading << (16 - bits) | reading >> (2 * bits - 16)
