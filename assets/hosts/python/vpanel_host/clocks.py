"""Puts CPython's `time` and `datetime` on the emulated clock."""

from __future__ import annotations

import gc
import importlib
import os
import sys
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any

from . import imports, sources
from .link import link, tolerate
from .scheduler import scheduler, to_ns

SECOND_NS = 10**9
# Looking at the clock takes time, or a loop that waits for it would never end.
LOOK_NS = 5_000
# MicroPython's functions, which programs on any module's pins may use.
MICROPYTHON_EXTRAS = ("sleep_ms", "sleep_us", "ticks_ms", "ticks_us", "ticks_cpu", "ticks_add", "ticks_diff")

# The calendar starts at 2025-01-01 12:00 UTC, so that every run is the same.
START_NS = 1_735_732_800 * SECOND_NS
# A program can set the calendar.
_start_ns = START_NS
_TICKS_AT_START_NS = int(os.environ.get("VPANEL_UPTIME_NS", "0"))


def uptime_ns() -> int:
    scheduler.spend(LOOK_NS)
    return link.now_ns


def ticks_ns() -> int:
    """What a board's counters follow, which can be made to wrap early."""
    return uptime_ns() + _TICKS_AT_START_NS


def wall_ns() -> int:
    return uptime_ns() + _start_ns


def wall_seconds() -> float:
    return wall_ns() / 1e9


def set_wall_seconds(seconds: int) -> None:
    global _start_ns
    _start_ns = seconds * SECOND_NS - link.now_ns


def sleep(seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    scheduler.sleep(to_ns(seconds) or LOOK_NS)


def like_builtin(function: Callable[..., Any]) -> Any:
    """A callable that, like the C function it replaces, does not become a method when a class stores it."""
    return getattr(function, "__call__")  # noqa: B004, B009


def _now_by_default(convert: Callable[[float], Any]) -> Callable[..., Any]:
    return lambda seconds=None: convert(wall_seconds() if seconds is None else seconds)


def _clock_ns(clock: int) -> int:
    return wall_ns() if clock == time.CLOCK_REALTIME else uptime_ns()


def _micropython_extra(name: str) -> Callable[..., Any]:
    def call(*arguments: float) -> Any:
        if sources.is_for_other_python():
            tolerate("time module", f"time.{name}(), which only MicroPython has")
        return getattr(importlib.import_module(imports.MICRO_VERSIONS["time"]), name)(*arguments)

    return call


def _set_class_method(owner: type, name: str, function: Callable[..., Any]) -> None:
    """Change a class written in C. A subclass in its place would fail every check for the exact type."""
    gc.get_referents(vars(owner))[0][name] = classmethod(function)


def _emulate_datetime(module: ModuleType) -> None:
    def utcnow(cls: Any) -> Any:
        return cls.now(module.timezone.utc).replace(tzinfo=None)

    _set_class_method(module.datetime, "now", lambda cls, tz=None: cls.fromtimestamp(wall_seconds(), tz))
    _set_class_method(module.datetime, "utcnow", utcnow)
    _set_class_method(module.date, "today", lambda cls: cls.fromtimestamp(wall_seconds()))
    (vars(sys).get("_clear_internal_caches") or vars(sys)["_clear_type_cache"])()


def install() -> None:
    strftime, asctime = time.strftime, time.asctime
    functions: dict[str, Callable[..., Any]] = {
        "sleep": sleep,
        "time": wall_seconds,
        "time_ns": wall_ns,
        "clock_gettime": lambda clock: _clock_ns(clock) / 1e9,
        "clock_gettime_ns": _clock_ns,
        "localtime": _now_by_default(time.localtime),
        "gmtime": _now_by_default(time.gmtime),
        "ctime": _now_by_default(time.ctime),
        "asctime": lambda moment=None: asctime(moment or time.localtime()),
        "strftime": lambda pattern, moment=None: strftime(pattern, moment or time.localtime()),
    }
    for name in ("monotonic", "perf_counter", "process_time", "thread_time"):
        functions[name] = lambda: uptime_ns() / 1e9
        functions[f"{name}_ns"] = uptime_ns
    for name in MICROPYTHON_EXTRAS:
        functions[name] = _micropython_extra(name)
    vars(time).update({name: like_builtin(function) for name, function in functions.items()})
    imports.when_imported("datetime", _emulate_datetime)
