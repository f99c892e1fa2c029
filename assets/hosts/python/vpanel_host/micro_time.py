"""MicroPython's `time`, which is also `utime`. A board has no time zone."""

from __future__ import annotations

import sys
import time as cpython_time
from collections.abc import Iterator, Sequence
from typing import Any

from . import clocks
from .link import tolerate
from .scheduler import scheduler

_TICKS_PERIOD = 1 << 30
# A shorter wait keeps the processor, as a busy loop does.
_LONGEST_BUSY_NS = 1_000_000


class _Moment(tuple[int, ...]):
    """The eight fields. It also answers, with a note, to code that expects CPython's `struct_time`."""

    def _as_cpython(self, use: str) -> cpython_time.struct_time:
        tolerate("MicroPython", f"{use}, since its localtime() is a plain tuple of eight")
        return cpython_time.gmtime(mktime(self))

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("tm_"):
            raise AttributeError(f"'tuple' object has no attribute '{name}'")
        return getattr(self._as_cpython("names such as tm_hour"), name)

    def __getitem__(self, index: Any) -> Any:
        return self._as_cpython("a ninth field")[8] if index == 8 else super().__getitem__(index)

    def __iter__(self) -> Iterator[int]:
        from opcode import opmap

        caller = sys._getframe(1)
        instruction = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        unpacks_nine = instruction == bytes([opmap["UNPACK_SEQUENCE"], 9])
        return iter(self._as_cpython("a ninth field")) if unpacks_nine else super().__iter__()


def _whole(function: str, count: float) -> float:
    if isinstance(count, float):
        tolerate("MicroPython", f"a float in {function}()")
    return count


sleep = clocks.like_builtin(clocks.sleep)


@clocks.like_builtin
def sleep_ms(ms: float) -> None:
    scheduler.sleep(max(round(_whole("sleep_ms", ms) * 1_000_000), 0) or clocks.LOOK_NS)


@clocks.like_builtin
def sleep_us(us: float) -> None:
    ns = max(round(_whole("sleep_us", us) * 1000), 1)
    if ns < _LONGEST_BUSY_NS:
        scheduler.spend(ns)
    else:
        scheduler.sleep(ns)


@clocks.like_builtin
def ticks_ms() -> int:
    return clocks.ticks_ns() // 1_000_000 % _TICKS_PERIOD


@clocks.like_builtin
def ticks_us() -> int:
    return clocks.ticks_ns() // 1000 % _TICKS_PERIOD


@clocks.like_builtin
def ticks_cpu() -> int:
    return clocks.uptime_ns() % _TICKS_PERIOD


@clocks.like_builtin
def ticks_add(ticks: int, delta: int) -> int:
    if abs(delta) >= _TICKS_PERIOD // 2:
        tolerate("MicroPython", "ticks_add() of half the ticks' period or more")
    return (ticks + delta) % _TICKS_PERIOD


@clocks.like_builtin
def ticks_diff(later: int, earlier: int) -> int:
    half = _TICKS_PERIOD // 2
    return (later - earlier + half) % _TICKS_PERIOD - half


time_ns = clocks.like_builtin(clocks.wall_ns)


@clocks.like_builtin
def time() -> int:
    return clocks.wall_ns() // clocks.SECOND_NS


@clocks.like_builtin
def gmtime(seconds: float | None = None) -> tuple[int, ...]:
    return _Moment(cpython_time.gmtime(seconds)[:8])


localtime = gmtime


def mktime(moment: Sequence[int]) -> int:
    """Fields beyond their range carry over, as in day 0 or month 13."""
    from datetime import date

    if len(moment) not in (8, 9):
        raise TypeError("mktime needs a tuple of length 8 or 9")
    year, month, day, hour, minute, second = moment[:6]
    more_years, month_index = divmod(month - 1, 12)
    days = (date(year + more_years, month_index + 1, 1) - date(1970, 1, 1)).days + day - 1
    return ((days * 24 + hour) * 60 + minute) * 60 + second


def __getattr__(name: str) -> Any:
    """The rest of CPython's module."""
    found = getattr(cpython_time, name)
    if isinstance(found, type) or not callable(found):
        return found

    def call(*arguments: Any) -> Any:
        tolerate("MicroPython", f"time.{name}(), which it does not have")
        return found(*(cpython_time.gmtime(mktime(each)) if isinstance(each, _Moment) else each for each in arguments))

    return clocks.like_builtin(call)


__all__ = [name for name in vars(cpython_time) if not name.startswith("_")]
