"""CircuitPython's `analogio`."""

from __future__ import annotations

from vpanel_host import analogue
from vpanel_host.circuit import Pin, PinUser
from vpanel_host.link import refusal


class AnalogIn(PinUser):
    reference_voltage = 3.3

    def __init__(self, pin: Pin) -> None:
        self._claim(pin)
        self._line = pin.line

    @property
    def value(self) -> int:
        if not self._claimed:
            raise refusal("analogio", ValueError("the pin is used after deinit()"))
        return analogue.read_16_bits(self._line)
