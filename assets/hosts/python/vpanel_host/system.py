"""What differs on Windows, whose Python lacks some things that programs for a Raspberry Pi or a board count on."""

from __future__ import annotations

import os
import select
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

if sys.platform == "win32":
    import _winapi

    # With Linux's values.
    vars(select).update(POLLIN=1, POLLPRI=2, POLLOUT=4, POLLERR=8, POLLHUP=16, POLLNVAL=32)
    vars(signal).update(SIGHUP=1, SIGQUIT=3, SIGUSR1=10, SIGUSR2=12, SIGALRM=14, ITIMER_REAL=0)
    vars(time).update(CLOCK_REALTIME=0, CLOCK_MONOTONIC=1, CLOCK_MONOTONIC_RAW=4)
    _vpanel = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, int(os.environ["VPANEL_PID"]))
    _handlers: dict[int, Any] = {}

    def is_vpanel_there() -> bool:
        return _winapi.WaitForSingleObject(_vpanel, 0) == _winapi.WAIT_TIMEOUT

    def raise_signal(number: int) -> None:
        handler = _handlers.get(number, signal.SIG_DFL)
        if handler == signal.SIG_DFL:
            raise SystemExit(128 + number)
        if callable(handler):
            handler(number, None)

    def _with_every_signal(set_real_handler: Callable[[int, Any], Any]) -> Callable[[int, Any], Any]:
        def set_handler(number: int, handler: Any) -> Any:
            if number in signal.valid_signals():
                return set_real_handler(number, handler)
            before = _handlers.get(number, signal.SIG_DFL)
            _handlers[number] = handler
            return before

        return set_handler

    vars(signal)["signal"] = _with_every_signal(signal.signal)

else:
    _parent = os.getppid()
    raise_signal = signal.raise_signal

    def is_vpanel_there() -> bool:
        return os.getppid() == _parent
