"""The client's end of the pin protocol.

Requests leave on the original standard output. What the program itself writes there
goes to standard error, which vpanel shows. Only a read makes a round trip.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from time import sleep as real_sleep

# Time is reported at least this often, so that an idle program keeps pace.
REPORT_NS = 2_000_000
# Pins with an interrupt handler are looked at this often.
POLL_NS = 500_000
# In characters. It keeps a line of any script within the protocol's limit.
LONGEST_PRINT = 1000


class Link:
    """The panel's lines, and the emulated clock."""

    def __init__(self) -> None:
        pairs = (entry.split("=") for entry in os.environ["VPANEL_PINS"].split(","))
        self.now_ns = 0
        self.call_ns = int(os.environ["VPANEL_PIN_NS"])
        self._lines = {pin: line for line, pin in pairs}
        self._drives: dict[str, str] = {}
        self._watchers: dict[str, tuple[int, Callable[[int], None]]] = {}
        self._next_poll_ns = 0
        self._in_handler = False
        self._reported_ns = self._flushed_ns = 0
        self._requests: list[str] = []
        self._lock = threading.RLock()
        self._answers = os.fdopen(os.dup(0), "rb")
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        threading.Thread(target=self._watch, args=(os.getppid(),), daemon=True).start()

    def _watch(self, parent: int) -> None:
        """Deliver what a program sent before it got stuck; end it if vpanel is gone."""
        while os.getppid() == parent:
            real_sleep(0.1)
            self.flush()
        os._exit(0)

    def _request(self, request: str) -> None:
        with self._lock:
            now_ns = self.now_ns
            if now_ns > self._reported_ns:
                self._requests.append(f"wait {now_ns - self._reported_ns}\n")
                self._reported_ns = now_ns
            self._requests.append(request)

    def flush(self) -> None:
        with self._lock:
            self._request("")
            try:
                self._out.write("".join(self._requests).encode(errors="replace"))
                self._out.flush()
            except OSError:
                os._exit(0)
            self._requests.clear()
            self._flushed_ns = self.now_ns

    def _get(self, line: str) -> int:
        with self._lock:
            self._request(f"get {line}\n")
            self.flush()
            answer = self._answers.readline()
        if not answer:
            os._exit(0)
        return int(answer)

    def print(self, line: str) -> None:
        """Send a line among the requests, so that it shows at its own emulated time."""
        for start in range(0, max(len(line), 1), LONGEST_PRINT):
            self._request(f">{line[start : start + LONGEST_PRINT]}\n")
        self.flush()

    def sync(self) -> None:
        """Wait until the emulator has caught up."""
        self._get(os.environ["VPANEL_SYNC"])

    def spend(self, ns: float) -> None:
        end_ns = self.now_ns + max(round(ns), 0)
        while self._watchers and not self._in_handler and self._next_poll_ns <= end_ns:
            self.now_ns = max(self.now_ns, self._next_poll_ns)
            self._poll()
        self.now_ns = max(self.now_ns, end_ns)
        if self.now_ns - self._flushed_ns >= REPORT_NS:
            self.flush()

    def _poll(self) -> None:
        self._in_handler = True
        try:
            for pin, (before, handler) in list(self._watchers.items()):
                level = self._get(self._lines[pin])
                if level != before:
                    self._watchers[pin] = (level, handler)
                    handler(level)
        finally:
            self._in_handler = False
            self._next_poll_ns = self.now_ns + POLL_NS

    def watch(self, pin: str, handler: Callable[[int], None] | None) -> None:
        """Call `handler` with the new level whenever a pin on the panel changes."""
        self._watchers.pop(pin, None)
        if handler and pin in self._lines:
            self._watchers[pin] = (self.read(pin, 0), handler)

    def drive(self, pin: str, level: int | None) -> None:
        """Set a pin, or release it for `None`. A pin not on the panel only takes time."""
        self.spend(self.call_ns)
        drive = "z" if level is None else str(level)
        if pin in self._lines and self._drives.get(pin, "z") != drive:
            self._drives[pin] = drive
            self._request(f"set {self._lines[pin]} {drive}\n")

    def read(self, pin: str, unmapped: int) -> int:
        self.spend(self.call_ns)
        return self._get(self._lines[pin]) if pin in self._lines else unmapped


link = Link()
