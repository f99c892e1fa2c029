"""MicroPython's `machine` module, as far as display drivers use it."""

from __future__ import annotations

import re
from collections.abc import Callable

from vpanel_link import link


class _State:
    def __init__(self) -> None:
        self.mode = Pin.IN
        self.pull: int | None = None
        self.level = 0


class Pin:
    """Objects for the same pin share its state, as they do on a board."""

    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(
        self, id: int | str | Pin, mode: int = -1, pull: int | None = -1, *, value: object = None, **_: object
    ) -> None:
        name = id._name if isinstance(id, Pin) else str(id).upper()
        self._name: str = re.sub(r"^(GPIO|GP)(?=\d)", "", name)
        self._state = _states.setdefault(self._name, _State())
        self.init(mode, pull, value=value)

    def init(self, mode: int = -1, pull: int | None = -1, *, value: object = None, **_: object) -> None:
        state = self._state
        state.mode = state.mode if mode == -1 else mode
        state.pull = state.pull if pull == -1 else pull
        self.value(state.level if value is None else value)

    def value(self, level: object = None) -> int | None:
        state = self._state
        if level is None:
            return link.read(self._name, state.level if state.mode == Pin.OUT else int(state.pull == Pin.PULL_UP))
        state.level = int(bool(level))
        driven = state.mode == Pin.OUT or (state.mode == Pin.OPEN_DRAIN and not state.level)
        link.drive(self._name, state.level if driven else None)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self._state.level)

    def irq(
        self, handler: Callable[[Pin], object] | None = None, trigger: int = IRQ_FALLING | IRQ_RISING, **_: object
    ) -> None:
        def changed(level: int) -> None:
            if handler and trigger & (Pin.IRQ_RISING if level else Pin.IRQ_FALLING):
                handler(self)

        link.watch(self._name, changed if handler else None)

    def __repr__(self) -> str:
        return f"Pin({self._name})"


_states: dict[str, _State] = {}


class PWM:
    """Drives nothing: no panel pin takes PWM, but backlights do."""

    def __init__(self, *_: object, **__: object) -> None:
        pass

    init = deinit = freq = duty = duty_u16 = duty_ns = __init__


def idle() -> None:
    link.spend(1e6)


def lightsleep(ms: int = 1) -> None:
    link.spend(ms * 1e6)


def freq(hertz: int | None = None) -> int:
    return hertz or 125_000_000


def disable_irq() -> int:
    return 0


def enable_irq(state: int = 0) -> None:
    pass
