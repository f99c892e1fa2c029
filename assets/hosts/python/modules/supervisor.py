"""CircuitPython's `supervisor`: its millisecond counter, and whether serial input has come."""

from __future__ import annotations

from vpanel_host import clocks, waits

_TICKS_PERIOD = 1 << 29


def ticks_ms() -> int:
    return clocks.ticks_ns() // 1_000_000 % _TICKS_PERIOD


class _Runtime:
    serial_connected = usb_connected = True

    @property
    def serial_bytes_available(self) -> int:
        readable, _, _ = waits.select([0], [], [], 0)
        return len(readable)


runtime = _Runtime()
