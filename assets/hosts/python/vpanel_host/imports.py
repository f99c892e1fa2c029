"""Decides what each import gives: a supplied module, the program's own, or Python's."""

from __future__ import annotations

import builtins
import importlib
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from . import own_code, sources

MODULES = os.path.join(sources.SHIMS, "modules")
SUPPLIED = {entry.removesuffix(".py") for entry in os.listdir(MODULES)}
# A file with one of these names beside a program is a mock or a copy of the real thing, and is passed over.
ALWAYS_SUPPLIED = {"machine", "micropython", "RPi", "uasyncio", "utime"}

# MicroPython's own versions of standard modules.
MICRO_VERSIONS = {name: f"{__package__}.micro_{name}" for name in ("time", "asyncio", "select")}
# Those that a program on the pretend network gets.
OFFLINE_VERSIONS = {name: f"{__package__}.offline_{name}" for name in ("socket", "requests")}
SAME_IN_MICROPYTHON = (
    *("array", "binascii", "collections", "errno", "hashlib", "heapq", "io", "json"),
    *("machine", "os", "platform", "random", "re", "ssl", "struct", "sys", "zlib"),
)
ALWAYS_SUPPLIED.update(f"u{name}" for name in SAME_IN_MICROPYTHON)
ALIASES = {
    **{f"u{name}": name for name in SAME_IN_MICROPYTHON},
    **{f"u{name}": version for name, version in {**MICRO_VERSIONS, **OFFLINE_VERSIONS}.items()},
}

_real_import = builtins.__import__
_patches: dict[str, Callable[[ModuleType], None]] = {}


def when_imported(name: str, patch: Callable[[ModuleType], None]) -> None:
    """Change an installed module, without the cost of loading it for programs that do not use it."""
    if name in sys.modules:
        patch(sys.modules[name])
    else:
        _patches[name] = patch


def _load_version(name: str) -> ModuleType:
    if name != MICRO_VERSIONS["asyncio"] or name in sys.modules:
        return importlib.import_module(name)
    # It needs much of the standard library.
    with sources.own_modules_hidden():
        return importlib.import_module(name)


class _PatchingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _patches[self.name](module)


class _AliasLoader(SourceFileLoader):
    """Its path is the name of the module that it stands for."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[self.name] = _load_version(self.path)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if is_supplied(name):
            if name in ALIASES:
                return ModuleSpec(name, _AliasLoader(name, ALIASES[name]))
            return PathFinder.find_spec(name, [MODULES])
        others = (finder for finder in sys.meta_path if finder is not self and hasattr(finder, "find_spec"))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec and spec.origin and type(spec.loader) is SourceFileLoader:
            # A program's own `queue.py` is not the one to patch, but gpiozero is, wherever it lies.
            is_own = sources.is_own(spec.origin)
            if name in _patches and ("." in name or not is_own):
                spec.loader = _PatchingLoader(name, spec.origin)
            elif is_own:
                spec.loader = own_code.Loader(name, spec.origin)
        return spec


def is_supplied(name: str) -> bool:
    return name in ALWAYS_SUPPLIED or ((name in SUPPLIED or name in ALIASES) and not sources.find_own(name))


def _version_for_program(name: str) -> str | None:
    if name == "_thread":
        return f"{__package__}.low_threads"
    if name in MICRO_VERSIONS and sources.is_micropython():
        return MICRO_VERSIONS[name]
    if name in OFFLINE_VERSIONS and sources.uses_pretend_network():
        return OFFLINE_VERSIONS[name]
    return None


def _import(
    name: str,
    globals: Mapping[str, Any] | None = None,
    locals: Mapping[str, Any] | None = None,
    fromlist: Sequence[str] | None = (),
    level: int = 0,
) -> ModuleType:
    """The `import` statement. Only here is the importer known: the standard library must keep its own `time`."""
    if level > 0 and globals is None:
        # MicroPython's `__import__` finds the package from its caller, and takes any true value as a `fromlist`.
        globals, fromlist = sys._getframe(1).f_globals, ("__name__",) if fromlist else ()
    if level == 0 and sources.is_own((globals or {}).get("__file__") or "<unknown>"):
        if version := _version_for_program(name):
            return _load_version(version)
        top = name.partition(".")[0]
        if top not in sys.modules and not _finder.find_spec(top, None):
            sources.add_repository_folder(top)
    return _real_import(name, globals, locals, fromlist or (), level)


def _emulate_gpiozero(local_pins: ModuleType) -> None:
    """gpiozero asks the system which board this is, and then drives it through `lgpio`."""
    raspberry_pi_4b = 0xC03111
    vars(local_pins)["get_pi_revision"] = lambda: raspberry_pi_4b


_finder = _Finder()


def install() -> None:
    sys.meta_path.insert(0, _finder)
    vars(builtins)["__import__"] = _import
    when_imported("gpiozero.pins.local", _emulate_gpiozero)
