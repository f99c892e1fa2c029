"""Tests the oven from pytest, by way of `vpanel serve --host`."""

from __future__ import annotations

import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import pytest

MS = 1_000_000


class Panel:
    def __init__(self, requests: IO[str], answers: IO[str]) -> None:
        self.requests, self.answers = requests, answers

    def tell(self, *lines: str) -> None:
        print(*lines, sep="\n", file=self.requests, flush=True)

    def ask(self, request: str) -> Any:
        self.tell(request)
        answer = self.answers.readline()
        assert answer and not answer.startswith("error:"), answer or "vpanel has ended"
        return json.loads(answer)

    def tap(self, key: str) -> None:
        self.tell(f"press {key}", f"wait {100 * MS}", f"release {key}", f"wait {100 * MS}")


@pytest.fixture
def oven() -> Iterator[Panel]:
    command = [os.environ.get("VPANEL", "vpanel"), "serve", "@oven.args", "--stdio"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=Path(__file__).parent, stdin=pipe, stdout=pipe, text=True) as server:
        assert server.stdin and server.stdout
        panel = Panel(server.stdin, server.stdout)
        panel.tell(f"wait {200 * MS}")
        yield panel


def test_up_raises_the_target_by_five_degrees(oven: Panel) -> None:
    oven.tap("set")
    oven.tap("up")
    assert oven.ask("state")["elements"]["temp"]["text"] == "185C"
    assert "down UP" in oven.ask("printed")
