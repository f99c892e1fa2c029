"""Shows a program's errors."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

from . import sources
from .link import link


def print_traceback(error: BaseException, file: Any) -> None:
    """Print a traceback without vpanel's own frames."""
    import traceback

    summary = traceback.TracebackException.from_exception(error)
    cause: traceback.TracebackException | None = summary
    hidden = (sources.SHIMS, sources.MAIN, "<frozen importlib", os.path.join(sources.STANDARD_LIBRARY, "ast.py"))
    while cause is not None:
        cause.stack[:] = [frame for frame in cause.stack if not frame.filename.startswith(hidden)]
        cause = cause.__cause__ or cause.__context__
    file.write("".join(summary.format()))


def tell_place_and_end(_signal: int, frame: FrameType | None) -> None:
    """Answer vpanel, which has found the program hung."""
    while frame is not None and frame.f_code.co_filename.startswith((sources.SHIMS, sources.STANDARD_LIBRARY)):
        frame = frame.f_back
    if frame is not None:
        link.report(f"place {frame.f_code.co_filename}:{frame.f_lineno}, in {frame.f_code.co_name}\n")
    os._exit(1)


def call_handler(handler: Callable[..., object], /, *arguments: object, **keywords: object) -> None:
    """Call a callback or a thread's function. As on the hardware, its error is shown and the program goes on."""
    try:
        handler(*arguments, **keywords)
    except Exception as error:  # noqa: BLE001
        link.ask("sync")
        print_traceback(error, sys.stderr)
