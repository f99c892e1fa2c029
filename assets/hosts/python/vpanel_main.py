"""Runs a Python program as the host.

Usage: vpanel_main.py PROGRAM [LIBRARY-FOLDER]...
"""

from __future__ import annotations

import atexit
import builtins
import importlib
import io
import os
import runpy
import signal
import sys
import traceback

import micropython
import vpanel_time
from vpanel_link import link

# The exit status that tells vpanel that the input cannot be used.
UNUSABLE = 86
PRINT_NS = 100_000
# MicroPython's other names for standard modules.
MICRO_MODULES = ("struct", "os", "sys", "json", "random", "binascii", "collections", "array")


class Printer(io.TextIOWrapper):
    """Standard output, a line at a time."""

    unfinished = ""

    def write(self, text: str) -> int:
        link.spend(PRINT_NS)
        *lines, self.unfinished = (self.unfinished + text).split("\n")
        for line in lines:
            link.print(line)
        return len(text)

    def finish(self) -> None:
        if self.unfinished:
            self.write("\n")
        link.flush()


def report(error: BaseException) -> None:
    """Print a traceback that starts at the user's own code."""
    shims = os.path.dirname(__file__)
    frames = error.__traceback__
    while frames and ("runpy" in (name := frames.tb_frame.f_code.co_filename) or shims in name):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
    if isinstance(error, ModuleNotFoundError) and error.name:
        package = error.name.split(".")[0]
        print(f"Add its folder with --lib DIR, or try: pip install {package}", file=sys.stderr)


def main() -> int:
    program, *libraries = sys.argv[1:]
    sys.stdout = printer = Printer(open(1, "wb", buffering=0), "utf-8", "replace")  # noqa: SIM115
    # Handlers run last to first, so this one follows the program's own.
    atexit.register(printer.finish)
    # Ctrl-C in a terminal reaches this process too, but ending it is vpanel's job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    vpanel_time.install()
    vars(builtins)["const"] = micropython.const
    for name in MICRO_MODULES:
        sys.modules[f"u{name}"] = importlib.import_module(name)
    sys.path[1:1] = [os.path.dirname(os.path.abspath(program)), *libraries]
    sys.argv = [program]
    try:
        runpy.run_path(program, run_name="__main__")
    except Exception as error:  # noqa: BLE001
        # A fault that comes after the run's end is none.
        link.sync()
        report(error)
        return UNUSABLE if isinstance(error, (SyntaxError, ModuleNotFoundError)) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
