"""The program's end of its conversation with vpanel.

Requests leave on the original standard output. What the program itself writes there
goes to standard error, which vpanel shows. Only a question makes a round trip.
"""

from __future__ import annotations

import os
from _thread import RLock

# In characters. It keeps a line of any script within the protocol's limit.
LONGEST_TEXT = 1000
# What one call to a pin function costs.
CALL_NS = int(os.environ["VPANEL_PIN_NS"])


class Link:
    """Batches requests, each after the time that passed before it."""

    def __init__(self) -> None:
        self.now_ns = 0
        self.is_waiting_for_vpanel = False
        self._reported_ns = 0
        self._requests: list[str] = []
        # The reads that vpanel has yet to hear of: by pin, how many and when the last was. The latest is last.
        self._reads: dict[str, tuple[int, int]] = {}
        self._noted: set[str] = set()
        self._writing = RLock()
        self._answers = os.fdopen(os.dup(0), "rb")
        self._out = os.dup(1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

    def request(self, lines: str) -> None:
        if self._reads:
            self._report_reads()
        now_ns = self.now_ns
        if now_ns > self._reported_ns:
            lines = f"wait {now_ns - self._reported_ns}\n{lines}"
            self._reported_ns = now_ns
        self._requests.append(lines)

    def count_read(self, pin: str) -> None:
        """Count a read that needed no question."""
        count, _ = self._reads.pop(pin, (0, 0))
        self._reads[pin] = count + 1, self.now_ns

    def _report_reads(self) -> None:
        reads, self._reads = self._reads, {}
        for pin, (count, last_ns) in reads.items():
            if last_ns > self._reported_ns:
                self._requests.append(f"wait {last_ns - self._reported_ns}\n")
                self._reported_ns = last_ns
            self._requests.append(f"got {pin} {count}\n")

    def flush(self) -> None:
        """Send the batch. Any thread may."""
        with self._writing:
            count = len(self._requests)
            unsent = "".join(self._requests[:count]).encode(errors="replace")
            del self._requests[:count]
            try:
                while unsent:
                    unsent = unsent[os.write(self._out, unsent) :]
            except OSError:
                os._exit(0)

    def report(self, lines: str = "") -> None:
        """Send the time, these lines and all before them."""
        self.request(lines)
        self.is_waiting_for_vpanel = True
        self.flush()
        self.is_waiting_for_vpanel = False

    def ask(self, question: str) -> str:
        self.report(f"{question}\n")
        self.is_waiting_for_vpanel = True
        answer = self._answers.readline()
        self.is_waiting_for_vpanel = False
        if not answer:
            os._exit(0)
        return answer.decode().strip()

    def print(self, line: str) -> None:
        """Send a line among the requests, so that it shows at its own emulated time."""
        starts = range(0, max(len(line), 1), LONGEST_TEXT)
        self.report("".join(f">{line[start : start + LONGEST_TEXT]}\n" for start in starts))

    def note(self, text: str) -> None:
        """Tell the user, once, what was assumed or pretended."""
        if text not in self._noted:
            self._noted.add(text)
            self._requests.append(f"note {_one_line(text)}\n")

    def uses(self, path: str) -> None:
        """Name one of the program's own files, so that saving it starts the program again."""
        self._requests.append(f"uses {_one_line(path)}\n")

    def refuse(self, text: str) -> None:
        """Give the reason why the program cannot be used."""
        self.report(f"refuse {_one_line(text)}\n")


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())[:LONGEST_TEXT]


link = Link()
note = link.note


def setting(text: str) -> str:
    """Name a host setting in a note or a refusal. Its forms are in src/host/program/markup.rs."""
    return f"\x1f{text}\x1f"


def tolerate(module: str, call: str) -> None:
    """Note a call that works here and would fail on the hardware."""
    note(f"the real {module} refuses {call}; it is let through here")


def refusal(module: str, error: Exception) -> Exception:
    """Note that an error is the hardware's own answer, and return it to be raised."""
    note(f"the real {module} refuses a call, and so does this one: {error}")
    return error
