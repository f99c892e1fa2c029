"""What MicroPython's language and core modules have, and CPython's do not."""

from __future__ import annotations

import ast
import builtins
import gc
import importlib
import sys
import warnings
from functools import cache
from types import ModuleType
from typing import Any, Literal

from . import faults, sources
from .link import note

FREE_BYTES, USED_BYTES = 180_000, 12_000


class _AnyByteArray(type):
    """Slices and sums are plain arrays, and must pass for this kind."""

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, bytearray) if cls is ByteArray else super().__instancecheck__(instance)


class ByteArray(bytearray, metaclass=_AnyByteArray):
    """Keeps the low eight bits of what is stored. Drivers rely on it when they shift and invert."""

    def __init__(self, source: Any = 0, *encoding: str, **options: str) -> None:
        if isinstance(source, (list, tuple)):
            source = [value & 0xFF for value in source]
        super().__init__(source, *encoding, **options)

    def __setitem__(self, index: Any, value: Any) -> None:
        bytearray.__setitem__(self, index, value & 0xFF if isinstance(value, int) else value)

    def append(self, value: Any) -> None:
        super().append(value & 0xFF)


ByteArray.__name__ = "bytearray"


def _pointer(code: Literal["B", "H", "I"]) -> Any:
    """One of the viper compiler's casts."""

    def cast(buffer: Any) -> Any:
        if isinstance(buffer, int):
            raise NotImplementedError("vpanel has no memory at fixed addresses")
        return buffer if code == "B" and isinstance(buffer, bytearray) else memoryview(buffer).cast("B").cast(code)

    return cast


def _memory(size: int) -> int:
    note("gc.mem_free() and gc.mem_alloc() give fixed figures")
    return size


def _print_exception(error: BaseException, file: Any = None) -> None:
    faults.print_traceback(error, file or sys.stdout)


@cache
def _install() -> None:
    # Decorators such as `@micropython.native` are known to the compiler, and need no import.
    vars(builtins).update(micropython=importlib.import_module("micropython"), uint=lambda value: value & 0xFFFF_FFFF)
    vars(builtins).update(ptr8=_pointer("B"), ptr16=_pointer("H"), ptr32=_pointer("I"))
    vars(gc).update(mem_free=lambda: _memory(FREE_BYTES), mem_alloc=lambda: _memory(USED_BYTES))
    vars(gc).update(threshold=lambda amount=None: -1 if amount is None else None)
    vars(sys).update(print_exception=_print_exception)
    # Libraries call a private coroutine only to learn its type, since a board has no `types` module.
    warnings.filterwarnings("ignore", r"coroutine '_\w*' was never awaited")


def _constant_name(statement: ast.stmt) -> str | None:
    if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Call):
        target, function = statement.targets[0], statement.value.func
        if isinstance(target, ast.Name) and isinstance(function, ast.Name) and function.id == "const":
            return target.id
    return None


def share_constants(tree: ast.Module) -> None:
    """A `const` that is set in a class is known by its bare name in the whole file."""
    for node in sources.statements(tree):
        if isinstance(node, ast.ClassDef):
            for name in filter(None, map(_constant_name, list(node.body))):
                node.body += ast.parse(f"globals().setdefault({name!r}, {name})").body


def prepare(module: ModuleType) -> None:
    _install()
    vars(module)["bytearray"] = ByteArray
