"""Puts `signal`'s timer and `pause` on the emulated clock."""

from __future__ import annotations

import signal
from types import SimpleNamespace
from typing import cast

from .link import link
from .scheduler import NEVER, Alarm, scheduler, to_ns
from .system import raise_signal

# As it was before `install`. Windows has no timers in it, and no constants that would lead to them.
_real = SimpleNamespace(**vars(signal))


class _IntervalTimer:
    """The one timer behind `alarm` and `ITIMER_REAL`."""

    def __init__(self) -> None:
        self._alarm = Alarm(self._ring)
        self._interval_ns = 0
        self._signals = 0

    def _ring(self) -> None:
        scheduler.interrupt(self._signal)
        if self._interval_ns:
            scheduler.set_alarm(self._alarm, self._alarm.due_ns + self._interval_ns)

    def _signal(self) -> None:
        self._signals += 1
        link.report()
        raise_signal(signal.SIGALRM)

    def getitimer(self, which: int) -> tuple[float, float]:
        if which != signal.ITIMER_REAL:
            return cast("tuple[float, float]", _real.getitimer(which))
        left_ns = self._alarm.due_ns - link.now_ns if link.now_ns < self._alarm.due_ns < NEVER else 0
        return left_ns / 1e9, self._interval_ns / 1e9

    def setitimer(self, which: int, seconds: float, interval: float = 0) -> tuple[float, float]:
        if which != signal.ITIMER_REAL:
            return cast("tuple[float, float]", _real.setitimer(which, seconds, interval))
        before = self.getitimer(which)
        scheduler.clear_alarm(self._alarm)
        self._alarm.due_ns, self._interval_ns = NEVER, to_ns(interval)
        if seconds:
            scheduler.set_alarm(self._alarm, link.now_ns + to_ns(seconds))
        return before

    def alarm(self, seconds: int) -> int:
        left, _ = self.setitimer(signal.ITIMER_REAL, seconds)
        return max(round(left), 1) if left else 0

    def pause(self) -> None:
        before = self._signals
        scheduler.wait(lambda: self._signals > before)


def install() -> None:
    timer = _IntervalTimer()
    vars(signal).update(alarm=timer.alarm, setitimer=timer.setitimer, getitimer=timer.getitimer, pause=timer.pause)
