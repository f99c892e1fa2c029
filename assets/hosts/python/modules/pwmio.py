"""CircuitPython's `pwmio`."""

from __future__ import annotations

from vpanel_host import pwm
from vpanel_host.circuit import Pin, PinUser
from vpanel_host.link import refusal, tolerate

_FULL_DUTY = 0xFFFF


class PWMOut(PinUser):
    def __init__(
        self, pin: Pin, *, duty_cycle: int = 0, frequency: int = 500, variable_frequency: bool = False
    ) -> None:
        self._claim(pin)
        self._line, self._is_variable = pin.line, variable_frequency
        self._change(frequency, duty_cycle)
        pwm.end_with_program(self._line)

    def _change(self, frequency: int, duty_cycle: int) -> None:
        if not self._claimed:
            raise refusal("pwmio", ValueError("the pin is used after deinit()"))
        if not 0 <= duty_cycle <= _FULL_DUTY:
            raise refusal("pwmio", ValueError(f"duty_cycle must be 0-{_FULL_DUTY}"))
        if frequency <= 0:
            raise refusal("pwmio", ValueError("Invalid frequency"))
        self._frequency, self._duty_cycle = frequency, duty_cycle
        pwm.start(self._line, frequency, duty_cycle / _FULL_DUTY)

    @property
    def duty_cycle(self) -> int:
        return self._duty_cycle

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        self._change(self._frequency, duty_cycle)

    @property
    def frequency(self) -> int:
        return self._frequency

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        if not self._is_variable:
            # Blinka, on a Raspberry Pi, does not check.
            tolerate("CircuitPython", "a new frequency without variable_frequency=True")
        self._change(frequency, self._duty_cycle)
