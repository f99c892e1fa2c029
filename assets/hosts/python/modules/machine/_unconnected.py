"""`machine`'s peripherals that no panel is connected to."""

from __future__ import annotations

from typing import NoReturn

from vpanel_host import absent
from vpanel_host.link import CALL_NS
from vpanel_host.scheduler import scheduler


class _Peripheral:
    def __init__(self, *_: object, **__: object) -> None:
        pass

    init = deinit = __init__


class I2C(_Peripheral):
    def scan(self) -> list[int]:
        return absent.scan_i2c()

    def writeto(self, *_: object, **__: object) -> NoReturn:
        raise absent.i2c_error()

    writevto = writeto_mem = readfrom = readfrom_into = readfrom_mem = readfrom_mem_into = writeto


class SoftI2C(I2C):
    def start(self) -> None:
        pass

    stop = start

    def write(self, buffer: bytes) -> int:
        """The number of bytes that were acknowledged."""
        return len(self.scan())


class UART(_Peripheral):
    def __init__(self, *_: object, **__: object) -> None:
        absent.uart()

    def any(self) -> int:
        scheduler.spend(CALL_NS)
        return 0

    def read(self, *_: object) -> None:
        self.any()

    readline = readinto = flush = read

    def write(self, data: bytes | str) -> int:
        self.any()
        return len(data)

    def txdone(self) -> bool:
        return True
