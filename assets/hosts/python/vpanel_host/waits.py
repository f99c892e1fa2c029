"""Puts `select`, and with it `selectors` and `asyncio`, on the emulated clock."""

from __future__ import annotations

import os
import select as select_module
from _thread import allocate_lock, start_new_thread
from collections.abc import Callable, Iterable
from time import monotonic as real_monotonic
from time import sleep as real_sleep
from types import ModuleType, SimpleNamespace
from typing import Any

from . import imports
from .clocks import LOOK_NS, like_builtin
from .link import link
from .scheduler import NEVER, scheduler, to_ns

# A real file is looked at this often.
STEP_NS = 20_000_000
# Real files get real time to answer in. After so much silence, timeouts pass at full speed.
PATIENCE_NS = 5_000_000_000

_real_select = select_module.select
# Descriptors that stand for something emulated, each with its test for being readable.
emulated_files: dict[int, Callable[[], object]] = {}
# How long the latest set of real descriptors has been silent.
_silence_ns: dict[tuple[int, ...], int] = {}


def open_emulated(is_readable: Callable[[], object]) -> int:
    descriptor = os.open(os.devnull, os.O_RDONLY)
    emulated_files[descriptor] = is_readable
    return descriptor


def close_emulated(descriptor: int) -> None:
    del emulated_files[descriptor]
    os.close(descriptor)


def descriptor_of(file: Any) -> int:
    return file if isinstance(file, int) else int(file.fileno())


def _wait_really(files: list[list[Any]], step_ns: int, has_deadline: bool) -> tuple[list[Any], ...]:
    key = tuple(descriptor_of(file) for group in files for file in group)
    silence_ns = _silence_ns.get(key, 0)
    is_patient = silence_ns < PATIENCE_NS or not has_deadline
    found = _real_select(files[0], files[1], files[2], step_ns / 1e9 if is_patient else 0)
    _silence_ns[key] = 0 if any(found) else silence_ns + step_ns
    return found


def select(
    readers: Iterable[Any], writers: Iterable[Any], others: Iterable[Any], timeout: float | None = None
) -> tuple[list[Any], list[Any], list[Any]]:
    if timeout is not None and timeout < 0:
        raise ValueError("timeout must be non-negative")
    scheduler.spend(LOOK_NS)
    deadline_ns = NEVER if timeout is None else link.now_ns + to_ns(timeout)
    readers = list(readers)
    tests = [(file, emulated_files[descriptor_of(file)]) for file in readers if descriptor_of(file) in emulated_files]
    real = [
        [file for file in group if descriptor_of(file) not in emulated_files] for group in (readers, writers, others)
    ]

    def readable() -> list[Any]:
        return [file for file, is_readable in tests if is_readable()]

    if not any(real):
        scheduler.wait(readable, None if timeout is None else to_ns(timeout))
        return readable(), [], []
    while True:
        step_ns = 0 if readable() else max(min(STEP_NS, deadline_ns - link.now_ns), 0)
        can_read, can_write, failed = _wait_really(real, step_ns, timeout is not None)
        if can_read or can_write or failed or not step_ns:
            return readable() + can_read, can_write, failed
        scheduler.wait(readable, step_ns)


class Poll:
    """What `select.poll()` returns."""

    def __init__(self) -> None:
        self._masks: dict[Any, int] = {}

    def _key(self, file: Any) -> Any:
        return descriptor_of(file)

    def register(self, file: Any, mask: int = select_module.POLLIN | select_module.POLLOUT) -> None:
        self._masks[self._key(file)] = mask

    modify = register

    def unregister(self, file: Any) -> None:
        del self._masks[self._key(file)]

    def poll(self, timeout_ms: float | None = None) -> list[tuple[Any, int]]:
        kinds = (select_module.POLLIN, select_module.POLLOUT, select_module.POLLPRI)
        readers, writers, others = ([file for file, mask in self._masks.items() if mask & kind] for kind in kinds)
        found = select(readers, writers, others, None if timeout_ms is None or timeout_ms < 0 else timeout_ms / 1000)
        events = ((file, sum(kind for kind, files in zip(kinds, found) if file in files)) for file in self._masks)
        return [(file, mask) for file, mask in events if mask]


def _emulate_selectors(selectors: ModuleType) -> None:
    emulated = type("EmulatedSelector", (selectors.SelectSelector,), {"_select": staticmethod(select)})
    vars(selectors).update(DefaultSelector=emulated, PollSelector=emulated, SelectSelector=emulated)


class _PipeReader:
    """What `subprocess` needs of a thread on Windows, outside the scheduler."""

    def __init__(self, target: Callable[..., object], args: tuple[object, ...]) -> None:
        self._target, self._arguments, self._running = target, args, allocate_lock()

    def _read(self) -> None:
        try:
            self._target(*self._arguments)
        finally:
            self._running.release()

    def start(self) -> None:
        self._running.acquire()
        start_new_thread(self._read, ())

    def join(self, timeout: float | None) -> None:
        if self._running.acquire(timeout=-1 if timeout is None else max(timeout, 0)):
            self._running.release()

    def is_alive(self) -> bool:
        return self._running.locked()


def _keep_subprocess_real(subprocess: ModuleType) -> None:
    """A child process takes no emulated time, like all other code, so its timeouts must be real."""
    vars(subprocess).update(_time=real_monotonic, time=SimpleNamespace(sleep=real_sleep))
    if selectors := vars(subprocess).get("selectors"):
        selector = type("RealSelector", (selectors.SelectSelector,), {"_select": staticmethod(_real_select)})
        vars(subprocess)["_PopenSelector"] = selector
    else:
        vars(subprocess)["threading"] = SimpleNamespace(Thread=_PipeReader, Lock=allocate_lock)


def _emulate_event_loop(selector_events: ModuleType) -> None:
    """A loop's wake-up pipe is no outside file: it is ready when a thread or an interrupt has given the loop work."""
    loop_class = selector_events.BaseSelectorEventLoop
    make_pipe, close_pipe = loop_class._make_self_pipe, loop_class._close_self_pipe

    def make_emulated_pipe(loop: Any) -> None:
        make_pipe(loop)
        work = loop._ready
        emulated_files[loop._ssock.fileno()] = lambda: work

    def close_emulated_pipe(loop: Any) -> None:
        emulated_files.pop(loop._ssock.fileno(), None)
        close_pipe(loop)

    loop_class._make_self_pipe, loop_class._close_self_pipe = make_emulated_pipe, close_emulated_pipe


def _prefer_selector_loop(windows_events: ModuleType) -> None:
    """Windows' usual loop waits inside the system, where no emulated time passes."""
    for name, policy in vars(windows_events).items():
        if name.endswith("ProactorEventLoopPolicy"):
            policy._loop_factory = windows_events.SelectorEventLoop
    vars(windows_events)["EventLoop"] = windows_events.SelectorEventLoop


def install() -> None:
    vars(select_module).update(select=like_builtin(select), poll=Poll)
    imports.when_imported("selectors", _emulate_selectors)
    imports.when_imported("subprocess", _keep_subprocess_real)
    imports.when_imported("asyncio.selector_events", _emulate_event_loop)
    imports.when_imported("asyncio.windows_events", _prefer_selector_loop)
