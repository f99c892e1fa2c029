"""Loads the program's own files, with time passing in the loops that wait for something to happen."""

from __future__ import annotations
import __future__

import ast
import builtins
import sys
from importlib.machinery import SourceFileLoader
from types import ModuleType

from . import sources
from .link import link
from .scheduler import scheduler

# A loop that is soon over takes no time, like all other code.
FREE_TURNS = 1000
# After that a turn takes 10 µs, about as on a board, charged in lots.
TURNS_PER_LOT = 50
LOT_NS = 500_000


class _LoopClock:
    def __init__(self) -> None:
        self._seen_ns = 0
        self._turns_left = FREE_TURNS

    def turn(self) -> None:
        """Let a timer, an interrupt or a thread end a busy wait. With none of them, it is a hang."""
        if link.now_ns != self._seen_ns:
            self._seen_ns, self._turns_left = link.now_ns, FREE_TURNS
        self._turns_left -= 1
        if self._turns_left <= 0:
            if scheduler.has_company():
                scheduler.spend(LOT_NS)
            self._seen_ns, self._turns_left = link.now_ns, TURNS_PER_LOT


def _does_nothing(statement: ast.stmt) -> bool:
    is_constant = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_constant or isinstance(statement, (ast.Pass, ast.Continue))


def _add_time(loop: ast.While) -> None:
    is_closing = isinstance(loop.test, ast.Constant) and all(map(_does_nothing, loop.body))
    name = ast.Name("__vpanel_idle__" if is_closing else "__vpanel_turn__", ast.Load())
    call = ast.copy_location(ast.Expr(ast.Call(name, [], [])), loop.test)
    loop.body.insert(0, ast.fix_missing_locations(call))


def _run(path: str, module: ModuleType) -> None:
    link.uses(path)
    is_micropython = sources.is_micropython()
    tree = sources.take_tree(path)
    for node in sources.statements(tree):
        if isinstance(node, ast.While):
            _add_time(node)
    flags = 0
    if is_micropython:
        from . import micro_language, micro_platform

        micro_platform.choose_branch(tree, path)
        micro_language.share_constants(tree)
        micro_language.prepare(module)
        # MicroPython never evaluates annotations, so they may name what does not exist.
        flags = __future__.annotations.compiler_flag
    exec(compile(tree, path, "exec", flags, dont_inherit=True), vars(module))  # noqa: S102


class Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        _run(self.path, module)


def run_as_main(path: str) -> None:
    vars(builtins).update(__vpanel_turn__=_LoopClock().turn, __vpanel_idle__=scheduler.wait, const=lambda value: value)
    module = ModuleType("__main__")
    module.__file__ = path
    sys.modules["__main__"] = module
    _run(path, module)
