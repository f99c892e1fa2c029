"""PWM as the modules ask for it: by frequency, for as long as the program lasts, or for a number of cycles."""

from __future__ import annotations

import atexit
from typing import NamedTuple

from .link import CALL_NS
from .pins import Line
from .scheduler import Alarm, scheduler

_ending_lines: list[Line] = []


def start(line: Line, hertz: float, duty: float) -> None:
    """Start or change PWM, with a duty from 0 to 1. With no frequency, the pin is low."""
    scheduler.spend(CALL_NS)
    period_ns = max(round(1e9 / hertz), 1) if hertz > 0 else 0
    line.pulse(period_ns, round(period_ns * duty))


def end_with_program(line: Line) -> None:
    """For pulses that a thread of the program makes, or whose pin the board resets."""
    if line not in _ending_lines:
        _ending_lines.append(line)


@atexit.register
def _end_all() -> None:
    for line in _ending_lines:
        line.end_pwm()


class Burst(NamedTuple):
    period_ns: int
    high_ns: int
    # With 0, it lasts until another comes.
    cycles: int


class BurstQueue:
    """Sends bursts one after another, and leaves the pin at `rest_level`."""

    def __init__(self, line: Line, rest_level: int) -> None:
        # The one being sent is first.
        self.bursts: list[Burst] = []
        self._line, self._rest_level = line, rest_level
        self._alarm = Alarm(self._finish_first)

    def add(self, burst: Burst) -> None:
        if self.bursts and not self.bursts[-1].cycles:
            self.bursts.pop()
        self.bursts.append(burst)
        if len(self.bursts) == 1:
            self._send_first()

    def stop(self) -> None:
        self.bursts.clear()
        scheduler.clear_alarm(self._alarm)
        self._line.end_pwm(self._rest_level)

    def _send_first(self) -> None:
        period_ns, high_ns, cycles = self.bursts[0]
        end_with_program(self._line)
        start_ns = self._line.pulse(period_ns, high_ns)
        if cycles:
            # Just before the end, when one more period would begin.
            scheduler.set_alarm(self._alarm, start_ns + cycles * period_ns - 1)

    def _finish_first(self) -> None:
        del self.bursts[0]
        if self.bursts:
            self._send_first()
        else:
            self.stop()
