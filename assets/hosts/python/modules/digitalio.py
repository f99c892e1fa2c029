"""CircuitPython's `digitalio`."""

from __future__ import annotations

from enum import Enum

from vpanel_host import pins
from vpanel_host.circuit import Pin, PinUser
from vpanel_host.link import refusal


class Direction(Enum):
    INPUT = 0
    OUTPUT = 1


class Pull(Enum):
    UP = 1
    DOWN = 2


class DriveMode(Enum):
    PUSH_PULL = pins.OUTPUT
    OPEN_DRAIN = pins.OPEN_DRAIN


_PULLS: dict[Pull | None, str] = {Pull.UP: pins.PULL_UP, Pull.DOWN: pins.PULL_DOWN}


class DigitalInOut(PinUser):
    def __init__(self, pin: Pin) -> None:
        self._claim(pin)
        self._line = pin.line
        self.switch_to_input()

    def _check(self, needed: Direction | None = None, use: str = "") -> None:
        if not self._claimed:
            raise refusal("digitalio", ValueError("the pin is used after deinit()"))
        if needed and needed is not self._direction:
            raise refusal("digitalio", AttributeError(f"{use} needs the direction {needed.name}"))

    def switch_to_output(self, value: object = False, drive_mode: DriveMode = DriveMode.PUSH_PULL) -> None:
        self._check()
        self._direction, self._drive_mode = Direction.OUTPUT, drive_mode
        self._line.configure(drive_mode.value, bool(value), pins.NO_PULL)

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self._check()
        self._direction, self._pull = Direction.INPUT, pull
        self._line.configure(pins.INPUT, pull=_PULLS.get(pull, pins.NO_PULL))

    @property
    def direction(self) -> Direction:
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if direction is Direction.OUTPUT:
            self.switch_to_output()
        elif direction is Direction.INPUT:
            self.switch_to_input()
        else:
            raise refusal("digitalio", TypeError(f"{direction!r} is not a Direction"))

    @property
    def value(self) -> bool:
        self._check()
        return bool(self._line.read())

    @value.setter
    def value(self, value: object) -> None:
        self._check(Direction.OUTPUT, "setting a value")
        self._line.write(value)

    @property
    def pull(self) -> Pull | None:
        self._check(Direction.INPUT, "a pull")
        return self._pull

    @pull.setter
    def pull(self, pull: Pull | None) -> None:
        self._check(Direction.INPUT, "a pull")
        self.switch_to_input(pull)

    @property
    def drive_mode(self) -> DriveMode:
        self._check(Direction.OUTPUT, "a drive mode")
        return self._drive_mode

    @drive_mode.setter
    def drive_mode(self, drive_mode: DriveMode) -> None:
        self._check(Direction.OUTPUT, "a drive mode")
        self.switch_to_output(self._line.level, drive_mode)
