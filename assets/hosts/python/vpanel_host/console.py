"""Standard output and input, which are the program's serial port."""

from __future__ import annotations

import builtins
import io
import sys
from typing import Any

from . import waits
from .link import link, note, setting
from .scheduler import NEVER, Alarm, scheduler

PRINT_NS = 100_000
SHORTEST_POLL_NS = 1_000_000


class Printer(io.TextIOWrapper):
    """Standard output, a line at a time."""

    _unfinished = ""

    def write(self, text: str | bytes) -> int:
        scheduler.spend(PRINT_NS)
        # MicroPython's takes bytes too.
        added = text if isinstance(text, str) else bytes(text).decode(errors="replace")
        *lines, self._unfinished = (self._unfinished + added).split("\n")
        for line in lines:
            link.print(line)
        return len(text)

    def finish_line(self) -> None:
        if self._unfinished:
            self.write("\n")


class SerialInput(io.BufferedIOBase):
    """The bytes from `--send` and from the window. They never end."""

    name = "<stdin>"

    def __init__(self) -> None:
        self._unread = bytearray()
        self._ask_ns = 0
        # It only makes the scheduler look again at those who wait.
        self._alarm = Alarm(lambda: None)

    def has_bytes(self) -> bool:
        if not self._unread and link.now_ns >= self._ask_ns:
            time, _, digits = link.ask("input").partition(" ")
            self._unread += bytes.fromhex(digits)
            if not digits:
                self._ask_ns = min(max(int(time), link.now_ns + SHORTEST_POLL_NS), NEVER)
                if self._ask_ns < NEVER:
                    scheduler.set_alarm(self._alarm, self._ask_ns)
        return bool(self._unread)

    def _next_byte(self) -> int:
        scheduler.enter()
        if not self.has_bytes():
            printer.finish_line()
            if self._ask_ns == NEVER:
                note(f"the program waits for input; {setting('serial-input like TEXT@TIME')} gives it a line")
            scheduler.wait(self.has_bytes)
        return self._unread.pop(0)

    def read(self, size: int | None = -1) -> bytes:
        taken = bytearray()
        while len(taken) != size:
            taken.append(self._next_byte())
        return bytes(taken)

    def readline(self, size: int | None = -1) -> bytes:
        taken = b""
        while len(taken) != size and not taken.endswith(b"\n"):
            taken += self.read(1)
        return taken

    def readable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 0


class Reader(io.TextIOBase):
    """Standard input as text. It reads no further than asked, so that `select` sees what is left."""

    name = "<stdin>"
    encoding = "utf-8"

    def __init__(self) -> None:
        self.buffer = SerialInput()

    def _character(self) -> str:
        first = self.buffer.read(1)
        continuations = sum(first[0] >= lead for lead in (0xC0, 0xE0, 0xF0))
        return (first + self.buffer.read(continuations)).decode(errors="replace")[0]

    def read(self, size: int | None = -1) -> str:
        text = ""
        while len(text) != size:
            text += self._character()
        return text

    def readline(self, size: int | None = -1) -> Any:
        return self.buffer.readline(size).decode(errors="replace").replace("\r\n", "\n")

    def readable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 0


printer = Printer(open(1, "wb", buffering=0), "utf-8", "replace")  # noqa: SIM115


def read_line(prompt: object = "") -> str:
    sys.stdout.write(str(prompt))
    # On a terminal, the user's Enter would end the prompt's line.
    printer.finish_line()
    line = str(sys.stdin.readline())
    if not line:
        raise EOFError("EOF when reading a line")
    return line.removesuffix("\n")


def install() -> None:
    reader = Reader()
    vars(sys).update(stdout=printer, stdin=reader)
    vars(builtins)["input"] = read_line
    waits.emulated_files[0] = reader.buffer.has_bytes
