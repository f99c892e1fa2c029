"""Where the program's own files are, and which Python they are written for."""

from __future__ import annotations

import ast
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder

from . import python_2
from .link import note, setting

# As vpanel named it. In the paths of modules, Python has resolved any symbolic link.
MAIN = os.path.abspath(sys.argv[0])
SHIMS = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
STANDARD_LIBRARY = os.path.dirname(os.__file__)
# Where a repository keeps the module that its examples import.
LIBRARY_FOLDERS = ("", "lib", "src")
MOST_PARENTS = 4

# Not `micropython` itself, whose `const` CircuitPython's drivers use too.
MICROPYTHON_SIGNS = {"machine", "umachine", "utime", "uasyncio", "uselect", "usocket", "framebuf", "network", "ntptime"}
OTHER_SIGNS = {
    *("RPi", "gpiod", "gpiozero", "lgpio", "luma", "pigpio", "spidev", "wiringpi"),
    *("board", "busio", "digitalio"),
}

_program = ""
_own_folders: list[str] = []
# Files that were read ahead, so that none is parsed twice.
_trees: dict[str, ast.Module] = {}
_python_2_files: list[str] = []


def set_program(program: str, libraries: list[str]) -> None:
    global _program
    _program = os.path.abspath(program)
    _own_folders[:] = [os.path.dirname(_program), *map(os.path.abspath, libraries)]
    sys.path[:0] = _own_folders


def is_own(path: str) -> bool:
    """Whether a file is the program's or a library's that came with it, and not installed."""
    is_installed = "site-packages" in path or "dist-packages" in path
    return not is_installed and not path.startswith((STANDARD_LIBRARY + os.sep, SHIMS + os.sep, "<"))


def find_own(name: str) -> ModuleSpec | None:
    """A module's source beside the program or in a library folder, unless pip put it there."""
    for folder in _own_folders:
        spec = PathFinder.find_spec(name, [folder])
        is_source = spec and spec.origin and spec.origin.endswith(".py") and is_own(spec.origin)
        if is_source and not any(entry.endswith(".dist-info") for entry in os.listdir(folder)):
            return spec
    return None


@contextmanager
def own_modules_hidden() -> Iterator[None]:
    """A board's project may bring its own `logging.py` or `queue.py`, which the standard library cannot use."""

    def is_own_module(name: str) -> bool:
        return is_own(getattr(sys.modules[name], "__file__", None) or "<built-in>")

    path = sys.path[:]
    hidden = {name: sys.modules.pop(name) for name in list(sys.modules) if name != "__main__" and is_own_module(name)}
    before = set(sys.modules)
    sys.path[:] = [folder for folder in path if folder not in _own_folders]
    try:
        yield
    finally:
        sys.path[:] = path
        for name in set(sys.modules) - before:
            if "." not in name and find_own(name):
                del sys.modules[name]
        sys.modules.update(hidden)


def _repository_folders() -> Iterator[str]:
    """The program's folder and its parents, up to the top of its repository."""
    folder = os.path.dirname(_program)
    for _ in range(MOST_PARENTS + 1):
        yield from (os.path.normpath(os.path.join(folder, inner)) for inner in LIBRARY_FOLDERS)
        parent = os.path.dirname(folder)
        # What lies in a home folder or in one like /tmp is not this program's.
        is_outside = parent in (os.path.expanduser("~"), os.path.dirname(parent))
        if is_outside or os.stat(parent).st_mode & stat.S_ISVTX or os.path.exists(os.path.join(folder, ".git")):
            return
        folder = parent


def _find_in_repository(name: str) -> tuple[str, ModuleSpec] | None:
    found = [(folder, spec) for folder in _repository_folders() if (spec := PathFinder.find_spec(name, [folder]))]
    # A bare folder of that name is the last resort.
    return min(found, key=lambda each: each[1].origin is None, default=None)


def add_repository_folder(name: str) -> None:
    """Make a module importable that is nowhere on the path, if the program's repository has it."""
    found = _find_in_repository(name)
    if found and found[0] not in sys.path:
        folder = found[0]
        sys.path.append(folder)
        _own_folders.append(folder)
        note(f"`{name}` is taken from {folder}; {setting('libraries')} chooses another")


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _parse_python_3(source: bytes, path: str) -> ast.Module:
    try:
        return ast.parse(source, path)
    except TabError:
        lines = ((line[: len(line) - len(line.lstrip())], line.lstrip()) for line in source.splitlines())
        tree = ast.parse(b"\n".join(indent.expandtabs(8) + rest for indent, rest in lines), path)
        note(f"{os.path.basename(path)} mixes tabs and spaces, which CPython refuses; a tab is taken as 8 columns")
        return tree


def _translate(source: bytes, path: str) -> ast.Module | None:
    # The translator needs much of the standard library.
    with own_modules_hidden():
        tree = python_2.translate(source, path)
    if tree:
        _python_2_files.append(path)
    return tree


def _parse(path: str) -> ast.Module:
    source = _read(path)
    try:
        tree = _parse_python_3(source, path)
    except SyntaxError:
        if translated := _translate(source, path):
            return translated
        raise
    return (python_2.needs_it(source, tree) and _translate(source, path)) or tree


def take_tree(path: str) -> ast.Module:
    """A file's syntax, for the caller to change."""
    tree = _trees.pop(os.path.abspath(path), None) or _parse(path)
    if not _python_2_files:
        return tree
    note(f"{os.path.basename(_python_2_files[0])} is Python 2, so the program is translated to Python 3 as it runs")
    # Its other files may pass for Python 3, and still mean something else by `/`.
    return tree if os.path.abspath(path) in _python_2_files else _translate(_read(path), path) or tree


def statements(node: ast.AST) -> Iterator[ast.AST]:
    """All the statements within a node. It skips expressions, of which a font has thousands."""
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in list(getattr(node, field, ())):
            yield child
            yield from statements(child)


def _imports(path: str) -> Iterator[tuple[str, bool]]:
    """The dotted names that a file may import, and whether it always does. A relative one starts with a dot."""
    try:
        tree = _trees[path] = _parse(path)
    except (OSError, SyntaxError, ValueError):
        return
    for node in statements(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node in tree.body) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = "." * node.level + (f"{node.module}." if node.module else "")
            yield from ((package + alias.name, node in tree.body) for alias in node.names)


def own_files(name: str, importer: str) -> list[str]:
    """The program's own files that importing a dotted name runs."""
    parts = name.lstrip(".").split(".")
    if name.startswith("."):
        folders = [os.path.normpath(os.path.join(importer, *[".."] * name.index(parts[0])))]
    elif parts[0] in sys.builtin_module_names:
        return []
    elif PathFinder.find_spec(parts[0]):
        folders = _own_folders
    else:
        found = _find_in_repository(parts[0])
        folders = [found[0]] if found else []
    stems = [os.path.join(folder, *parts[: count + 1]) for folder in folders for count in range(len(parts))]
    paths = [path for stem in stems for path in (f"{stem}.py", os.path.join(stem, "__init__.py"))]
    return [path for path in paths if is_own(path) and os.path.isfile(path)]


@cache
def _hardware_imports() -> dict[str, bool]:
    """The telling modules that the program or its own modules import, and whether one always does.

    Reading ahead is the only way to know what `import time` means when it comes before `import machine`.
    """
    found: dict[str, bool] = {}
    files = [_program]
    for path in files:
        for name, is_certain in _imports(path):
            top = name.partition(".")[0]
            if top in ("machine", "RPi") or (top in MICROPYTHON_SIGNS | OTHER_SIGNS and not find_own(top)):
                found[top] = is_certain or found.get(top, False)
            else:
                files += [file for file in own_files(name, path) if file not in files]
    return found


@cache
def is_for_other_python() -> bool:
    """Whether the program needs a Raspberry Pi's or CircuitPython's modules."""
    return any(_hardware_imports().get(name) for name in OTHER_SIGNS)


@cache
def is_micropython() -> bool:
    found = _hardware_imports()
    signs = [found[name] for name in MICROPYTHON_SIGNS if name in found]
    # A driver that tries `machine` and then `RPi` proves nothing.
    return not is_for_other_python() and (any(signs) or (bool(signs) and OTHER_SIGNS.isdisjoint(found)))


def uses_pretend_network() -> bool:
    return "network" in _hardware_imports()
