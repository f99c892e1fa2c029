"""Emulated time, and who runs in it.

Threads are real, but only one runs at a time, as under Python's own interpreter lock: it runs until it waits or its
slice is over. Turns depend on emulated time alone, so every run is the same.
"""

from __future__ import annotations

import os
from _thread import RLock, allocate_lock, get_ident, start_new_thread
from collections.abc import Callable
from time import process_time as real_cpu_seconds
from time import sleep as real_sleep

from .link import link
from .system import is_vpanel_there

NEVER = (1 << 64) - 1
# Time is reported at least this often, so that an idle program keeps pace.
REPORT_NS = 2_000_000
# CPython's own switch interval.
SLICE_NS = 5_000_000
# With nothing ever to come, time passes in such steps.
IDLE_NS = 1_000_000_000
# And in these, at the real pace, while a real call may return.
PACED_NS = 50_000_000
WATCHDOG_SECONDS = 0.1
# A thread that uses no processor for this many of the watchdog's rounds is blocked outside the emulation.
BLOCKED_ROUNDS = 3
BLOCKED_CPU_SECONDS = 0.002


class Alarm:
    """Something to do at a time. It must not wait, so a program's own handler goes through `interrupt`."""

    def __init__(self, ring: Callable[[], None]) -> None:
        self.ring = ring
        self.due_ns = NEVER


class Task:
    """A thread, and what it waits for."""

    def __init__(self) -> None:
        self.ready: Callable[[], object] | None = None
        self.deadline_ns = 0
        self.is_done = False
        self.gate = allocate_lock()
        self.gate.acquire()


class Scheduler:
    def __init__(self) -> None:
        self.main = self._current = Task()
        self.interrupts_enabled = True
        # Threads that are blocked in a real call, such as a socket's, and have lost their turn.
        self.away: set[Task] = set()
        # The one that has waited longest is first.
        self._tasks = [self.main]
        self._by_thread = {get_ident(): self.main}
        self._alarms: list[Alarm] = []
        self._interrupts: list[Callable[[], object]] = []
        self._in_interrupt = False
        # Until then, spending time is only an addition.
        self._horizon_ns = 0
        self._report_ns = REPORT_NS
        self._slice_end_ns = SLICE_NS
        self._entries = 0
        self._handover = RLock()

    def spend(self, ns: int) -> None:
        """Be busy for a short time. Handlers that fall due in it run at their own times."""
        end_ns = link.now_ns + ns
        if end_ns < self._horizon_ns:
            link.now_ns = end_ns
            return
        task = self.enter()
        end_ns = link.now_ns + ns
        while self._next_alarm_ns() < end_ns:
            self._advance(self._next_alarm_ns())
            self._serve_interrupts(task)
        self._advance(end_ns)
        if link.now_ns >= self._slice_end_ns:
            self._give_way(task, None, link.now_ns)
        self._serve_interrupts(task)
        self._plan()

    def hold(self, ns: int) -> None:
        """Be busy as hardware is: alarms ring on time, but handlers and other threads wait for the next `spend`."""
        end_ns = link.now_ns + ns
        if end_ns < self._horizon_ns:
            link.now_ns = end_ns
        else:
            self._advance(end_ns)
            self._plan()

    def sleep(self, ns: int) -> None:
        if len(self._tasks) == 1 and link.now_ns + ns < self._horizon_ns:
            link.now_ns += ns
        else:
            self.wait(None, ns)

    def wait(self, ready: Callable[[], object] | None = None, timeout_ns: int | None = None) -> bool:
        """Let others run until `ready`, which any thread may call, is true. False means that time ran out."""
        task = self.enter()
        deadline_ns = NEVER if timeout_ns is None else link.now_ns + timeout_ns
        while True:
            self._serve_interrupts(task)
            is_ready = bool(ready and ready())
            if is_ready or link.now_ns >= deadline_ns:
                self._plan()
                return is_ready
            self._give_way(task, ready, deadline_ns)

    def has_company(self) -> bool:
        """Whether anything but the running code could change the program's state."""
        return bool(self._alarms or self._interrupts or self.away) or len(self._tasks) > 1

    def set_alarm(self, alarm: Alarm, due_ns: int) -> None:
        self.clear_alarm(alarm)
        alarm.due_ns = due_ns
        self._alarms.insert(sum(other.due_ns <= due_ns for other in self._alarms), alarm)
        self._horizon_ns = min(self._horizon_ns, due_ns)

    def clear_alarm(self, alarm: Alarm) -> None:
        if alarm in self._alarms:
            self._alarms.remove(alarm)

    def interrupt(self, handler: Callable[[], object]) -> None:
        """Have the main thread call a handler, after any that is running. One that is pending is not repeated."""
        if handler not in self._interrupts:
            self._interrupts.append(handler)
        self._horizon_ns = 0

    def enable_interrupts(self, enabled: bool) -> None:
        self.interrupts_enabled = enabled
        self._horizon_ns = 0
        self.spend(0)

    def add_task(self) -> Task:
        """Make room for a thread, which must then start with `run_task`."""
        self.enter()
        task = Task()
        self._tasks.append(task)
        self._horizon_ns = 0
        return task

    def remove_task(self, task: Task) -> None:
        task.is_done = True
        if task in self._tasks:
            self._tasks.remove(task)

    def run_task(self, task: Task, body: Callable[[], object]) -> None:
        self._by_thread[get_ident()] = task
        task.gate.acquire()
        try:
            body()
        finally:
            self.enter()
            del self._by_thread[get_ident()]
            self.remove_task(task)
            self._hand_over(self._next_task())

    def stop_others(self) -> None:
        """Python is about to freeze the other threads, so none may get another turn."""
        self._tasks = [self.enter()]
        self._alarms.clear()

    def enter(self) -> Task:
        """The calling thread's task. One that was away, or that C code started, first waits for its turn."""
        with self._handover:
            self._entries += 1
            task = self._by_thread.get(get_ident())
            if task is self._current:
                return task
            if task is None:
                task = self._by_thread[get_ident()] = Task()
            task.ready, task.deadline_ns = None, 0
            self._tasks.append(task)
            self.away.discard(task)
        task.gate.acquire()
        return task

    def _plan(self) -> None:
        is_urgent = self.away or (self._current is self.main and self._can_interrupt())
        slice_end_ns = self._slice_end_ns if len(self._tasks) > 1 else NEVER
        self._horizon_ns = 0 if is_urgent else min(self._report_ns, self._next_alarm_ns(), slice_end_ns)

    def _next_alarm_ns(self) -> int:
        return self._alarms[0].due_ns if self._alarms else NEVER

    def _advance(self, end_ns: int) -> None:
        while self._alarms and self._alarms[0].due_ns <= end_ns:
            alarm = self._alarms.pop(0)
            link.now_ns = max(link.now_ns, alarm.due_ns)
            alarm.ring()
        link.now_ns = max(link.now_ns, end_ns)
        if link.now_ns >= self._report_ns:
            self._report_ns = link.now_ns + REPORT_NS
            link.report()

    def _can_interrupt(self) -> bool:
        return bool(self._interrupts) and self.interrupts_enabled and not self._in_interrupt

    def _serve_interrupts(self, task: Task) -> None:
        # Only those now pending, so that a handler slower than its timer still leaves the program a step.
        for _ in range(len(self._interrupts) if task is self.main and self._can_interrupt() else 0):
            self._in_interrupt = True
            try:
                self._interrupts.pop(0)()
            finally:
                self._in_interrupt = False

    def _give_way(self, task: Task, ready: Callable[[], object] | None, deadline_ns: int) -> None:
        task.ready, task.deadline_ns = ready, deadline_ns
        self._tasks.remove(task)
        self._tasks.append(task)
        following = self._next_task()
        if following is task:
            self._slice_end_ns = link.now_ns + SLICE_NS
        else:
            self._hand_over(following)
            task.gate.acquire()

    def _hand_over(self, task: Task) -> None:
        self._current = task
        self._slice_end_ns = link.now_ns + SLICE_NS
        self._horizon_ns = 0
        task.gate.release()

    def _can_run(self, task: Task) -> bool:
        is_interrupted = task is self.main and self._can_interrupt()
        return is_interrupted or link.now_ns >= task.deadline_ns or bool(task.ready and task.ready())

    def _next_task(self) -> Task:
        """Let time pass until a task can run."""
        while True:
            for task in self._tasks:
                if self._can_run(task):
                    return task
            deadline_ns = min((task.deadline_ns for task in self._tasks), default=NEVER)
            end_ns = min(deadline_ns, self._next_alarm_ns())
            if end_ns >= NEVER:
                end_ns = link.now_ns + IDLE_NS
            if self.away and deadline_ns >= NEVER:
                # All may be waiting for the real call, so do not outrun it.
                end_ns = min(end_ns, link.now_ns + PACED_NS)
                real_sleep(max(end_ns - link.now_ns, 0) / 1e9)
            self._advance(end_ns)

    def start_watchdog(self) -> None:
        start_new_thread(self._watch, ())

    def _watch(self) -> None:
        """Deliver what a stuck program sent, get round a blocked thread, and end if vpanel is gone."""
        blocked_rounds = 0
        while is_vpanel_there():
            progress, cpu_seconds = (link.now_ns, self._entries), real_cpu_seconds()
            real_sleep(WATCHDOG_SECONDS)
            with self._handover:
                is_still = progress == (link.now_ns, self._entries) and not link.is_waiting_for_vpanel
                is_blocked = is_still and real_cpu_seconds() - cpu_seconds < BLOCKED_CPU_SECONDS
                blocked_rounds = blocked_rounds + 1 if is_blocked else 0
                if blocked_rounds >= BLOCKED_ROUNDS and len(self._tasks) > 1:
                    blocked_rounds = 0
                    self._send_away()
            link.flush()
        os._exit(0)

    def _send_away(self) -> None:
        link.note("a thread is blocked in a real call, so the others go on without it; runs may now differ")
        self._tasks.remove(self._current)
        self.away.add(self._current)
        # If this one cannot run yet, it finds who can.
        self._hand_over(self._tasks[0])


scheduler = Scheduler()


def to_ns(seconds: float) -> int:
    return round(min(seconds * 1e9, NEVER)) if seconds > 0 else 0


def timeout_to_ns(seconds: float | None) -> int | None:
    return None if seconds is None else to_ns(seconds)
