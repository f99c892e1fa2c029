"""MicroPython's `micropython` module. Its hints to the compiler change nothing here."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def const(value: T) -> T:
    return value


native = viper = const


def schedule(function: Callable[[T], object], argument: T) -> None:
    function(argument)


def alloc_emergency_exception_buf(size: int) -> None:
    pass
