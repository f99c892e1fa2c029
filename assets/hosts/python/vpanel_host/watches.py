"""Finds the edges on pins, for interrupts, callbacks and events."""

from __future__ import annotations

from collections.abc import Callable

from . import pins
from .link import link
from .scheduler import Alarm, scheduler

# A pin whose next edge is not known, such as a chip's, is looked at this often.
POLL_NS = 500_000


class Watch:
    """Reports a pin's changes, once each has lasted for `steady_ns`. The report must not wait."""

    def __init__(self, line: pins.Line, changed: Callable[[int], None], steady_ns: int = 0) -> None:
        self.steady_ns = steady_ns
        self._changed = changed
        self._seen = self._reported = line.peek().level
        self._steady = Alarm(self._report)
        self._watcher = _watchers.get(line) or _Watcher(line)
        self._watcher.watches.append(self)

    def see(self, level: int) -> None:
        if level == self._seen:
            return
        self._seen = level
        if level == self._reported:
            scheduler.clear_alarm(self._steady)
        elif self.steady_ns:
            scheduler.set_alarm(self._steady, link.now_ns + self.steady_ns)
        else:
            self._report()

    def _report(self) -> None:
        self._reported = self._seen
        self._changed(self._seen)

    def cancel(self) -> None:
        scheduler.clear_alarm(self._steady)
        self._watcher.remove(self)


class _Watcher:
    """Looks at one pin for all its watches, whenever it may have changed."""

    def __init__(self, line: pins.Line) -> None:
        self.watches: list[Watch] = []
        self._line = line
        self._is_swayed = False
        self._alarm = Alarm(self._look)
        _watchers[line] = self
        link.request(f"watch {line.name}\n")
        pins.listeners.append(self._notice)
        self._notice(line)

    def remove(self, watch: Watch) -> None:
        if watch not in self.watches:
            return
        self.watches.remove(watch)
        if not self.watches:
            del _watchers[self._line]
            pins.listeners.remove(self._notice)
            scheduler.clear_alarm(self._alarm)

    def _notice(self, changed: pins.Line) -> None:
        if changed is self._line or self._is_swayed:
            scheduler.set_alarm(self._alarm, link.now_ns)

    def _look(self) -> None:
        level, until_ns, self._is_swayed = self._line.peek()
        for watch in self.watches:
            watch.see(level)
        # The alarm stays even if it is never due, since a loop that waits for an edge is no hang.
        scheduler.set_alarm(self._alarm, until_ns if until_ns > link.now_ns else link.now_ns + POLL_NS)


_watchers: dict[pins.Line, _Watcher] = {}
