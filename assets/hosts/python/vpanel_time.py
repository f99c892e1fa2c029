"""Puts the `time` module on the emulated clock, and adds MicroPython's extras."""

from __future__ import annotations

import selectors
import sys
import time
from collections.abc import Callable
from typing import Any

from vpanel_link import link

TICKS_PERIOD = 1 << 30
# `time.time()` starts at 2025-01-01 12:00 UTC, so that every run is the same.
EPOCH_NS = 1_735_732_800 * 10**9
# Looking at the clock takes time, or a loop that waits for it would never end.
LOOK_NS = 5_000


def now_ns() -> int:
    link.spend(LOOK_NS)
    return link.now_ns


def wall_seconds() -> float:
    return (EPOCH_NS + now_ns()) / 1e9


def sleep(seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    link.spend(max(seconds * 1e9, 1))


def ticks_diff(later: int, earlier: int) -> int:
    half = TICKS_PERIOD // 2
    return (later - earlier + half) % TICKS_PERIOD - half


def now_by_default(convert: Callable[[float], Any]) -> Callable[[float | None], Any]:
    def converted(seconds: float | None = None) -> Any:
        return convert(wall_seconds() if seconds is None else seconds)

    return converted


class EmulatedSelector(selectors.DefaultSelector):
    """Lets asyncio's timers pass in emulated time."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        ready = super().select(None if timeout is None else 0)
        if not ready and timeout:
            sleep(max(timeout, 0))
        return ready


def install() -> None:
    replacements: dict[str, Callable[..., Any]] = {
        "sleep": sleep,
        "sleep_ms": lambda ms: link.spend(max(ms * 1e6, 1)),
        "sleep_us": lambda us: link.spend(max(us * 1e3, 1)),
        "ticks_ms": lambda: now_ns() // 10**6 % TICKS_PERIOD,
        "ticks_us": lambda: now_ns() // 10**3 % TICKS_PERIOD,
        "ticks_cpu": lambda: now_ns() % TICKS_PERIOD,
        "ticks_add": lambda ticks, delta: (ticks + delta) % TICKS_PERIOD,
        "ticks_diff": ticks_diff,
        "monotonic": lambda: now_ns() / 1e9,
        "perf_counter": lambda: now_ns() / 1e9,
        "monotonic_ns": now_ns,
        "perf_counter_ns": now_ns,
        "time": wall_seconds,
        "time_ns": lambda: EPOCH_NS + now_ns(),
        "localtime": now_by_default(time.localtime),
        "gmtime": now_by_default(time.gmtime),
    }
    vars(time).update(replacements)
    vars(selectors)["DefaultSelector"] = EmulatedSelector
    sys.modules["utime"] = time
