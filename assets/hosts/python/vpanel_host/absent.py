"""The parts of a board that have nothing on them, each with the note that says so."""

from __future__ import annotations

import errno
import os

from .link import note, setting
from .scheduler import scheduler

# An address byte at 100 kHz.
I2C_ADDRESS_NS = 100_000
NETWORK_FAILURE_NS = 100_000_000


def scan_i2c() -> list[int]:
    note("there is no device on the I2C bus")
    scheduler.spend(I2C_ADDRESS_NS)
    return []


def i2c_error(number: int = errno.EIO) -> OSError:
    scan_i2c()
    return OSError(number, os.strerror(number))


def uart() -> None:
    note(f"nothing is connected to the UART; {setting('serial-input')} goes to standard input")


def network() -> None:
    note("the network is pretended: it can be joined, and carries nothing")


def network_error() -> OSError:
    network()
    scheduler.sleep(NETWORK_FAILURE_NS)
    return OSError(errno.EHOSTUNREACH, os.strerror(errno.EHOSTUNREACH))
