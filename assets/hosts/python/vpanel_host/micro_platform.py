"""Chooses a board for a MicroPython program that imports its driver by `sys.platform`."""

from __future__ import annotations

import ast

from . import sources
from .link import note

# Those whose `machine` is the nearest to vpanel's come first.
BOARDS = ("esp32", "rp2", "esp8266")


def _branches(chain: ast.If) -> list[ast.If]:
    """An `if` and its `elif`s."""
    rest = chain.orelse[0] if len(chain.orelse) == 1 else None
    return [chain, *(_branches(rest) if isinstance(rest, ast.If) else [])]


def _imports(statements: list[ast.stmt]) -> bool:
    return any(isinstance(node, (ast.Import, ast.ImportFrom)) for node in statements)


def _imports_own_file(branch: ast.If, path: str) -> bool:
    names = [node.module for node in branch.body if isinstance(node, ast.ImportFrom) and node.module]
    names += [alias.name for node in branch.body if isinstance(node, ast.Import) for alias in node.names]
    return any(sources.own_files(name, path) for name in names)


def _named(branch: ast.If) -> list[object]:
    """What a branch compares `sys.platform` with."""
    if "sys.platform" not in ast.unparse(branch.test):
        return []
    return [node.value for node in ast.walk(branch.test) if isinstance(node, ast.Constant)]


def choose_branch(tree: ast.Module, path: str) -> None:
    """Elsewhere `sys.platform` stays this computer's, since a board's name would lead to modules that are not here."""
    for chain in tree.body:
        if not isinstance(chain, ast.If):
            continue
        branches = _branches(chain)
        has_fallback = _imports(branches[-1].orelse) or any("linux" in _named(branch) for branch in branches)
        drivers = [branch for branch in branches if _imports_own_file(branch, path)]
        choices = [(board, branch) for board in BOARDS for branch in drivers if board in _named(branch)]
        if choices and not has_fallback:
            board, branch = choices[0]
            note(f"the program chooses its driver by sys.platform, and gets the one for {board}")
            branch.test = ast.copy_location(ast.Constant(True), branch.test)
