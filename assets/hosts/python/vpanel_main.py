"""Runs a Python program as the host.

Usage: vpanel_main.py [LIBRARY-FOLDER]... -- PROGRAM [ARGS]...

`vpanel_host` holds the emulation, and `modules` what programs import in place of the hardware's own modules.
"""

from __future__ import annotations

import atexit
import random
import signal
import sys

from vpanel_host import advice, clocks, console, faults, imports, own_code, pins, signals, sources, threads, waits
from vpanel_host.link import link
from vpanel_host.scheduler import scheduler

# The exit status that tells vpanel that the program cannot be used.
UNUSABLE = 86


def emulate() -> None:
    # Ctrl-C in a terminal reaches this process too, but ending it is vpanel's job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, faults.tell_place_and_end)
    for part in (imports, clocks, console, signals, threads, waits):
        part.install()
    # So that runs repeat.
    random.seed(0)
    scheduler.start_watchdog()
    # Handlers run last to first, so this one follows the program's own.
    atexit.register(finish)


def finish() -> None:
    scheduler.stop_others()
    console.printer.finish_line()
    link.report()


def is_at_rest() -> bool:
    return not (scheduler.has_company() or pins.is_any_pulsing())


def run_on() -> None:
    """Go on with what outlives a program's last line."""
    threads.join_all()
    if not is_at_rest() and sources.is_micropython():
        # A board drops to its prompt, where timers, interrupts, threads and PWM still run.
        scheduler.wait(is_at_rest)


def fail(error: Exception) -> int:
    # A fault that comes after the run's end is none.
    link.ask("sync")
    faults.print_traceback(error, sys.stderr)
    reason = advice.why_unusable(error)
    if reason is None:
        return 1
    link.refuse(reason)
    return UNUSABLE


def main() -> int:
    divide = sys.argv.index("--")
    libraries, sys.argv = sys.argv[1:divide], sys.argv[divide + 1 :]
    del sys.path[0]
    sources.set_program(sys.argv[0], libraries)
    emulate()
    try:
        try:
            own_code.run_as_main(sys.argv[0])
        except SystemExit:
            threads.join_all()
            raise
        run_on()
    except Exception as error:  # noqa: BLE001
        return fail(error)
    return 0


if __name__ == "__main__":
    sys.exit(main())
