"""Lines that a program holds."""

from __future__ import annotations

import errno
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from vpanel_host import clocks, kernel_lines, pins, waits
from vpanel_host.link import link, refusal
from vpanel_host.scheduler import scheduler, timeout_to_ns, to_ns

from .edge_event import EdgeEvent
from .exception import RequestReleasedError, system_error
from .line import Bias, Clock, Direction, Drive, Edge, Value
from .line_settings import LineSettings

_MODES = {Drive.PUSH_PULL: pins.OUTPUT, Drive.OPEN_DRAIN: pins.OPEN_DRAIN, Drive.OPEN_SOURCE: pins.OPEN_SOURCE}
_PULLS = {Bias.PULL_UP: pins.PULL_UP, Bias.PULL_DOWN: pins.PULL_DOWN, Bias.DISABLED: pins.NO_PULL}

# The settings of each line that is held, by offset.
held: dict[int, LineSettings] = {}


def offset_of(line: int | str) -> int:
    offset = kernel_lines.find_offset(line) if isinstance(line, str) else line
    if offset is None:
        if not str(line).isdigit():
            raise system_error(errno.ENOENT)
        offset = int(line)
    if not 0 <= offset < kernel_lines.LINE_COUNT:
        raise refusal("gpiod", ValueError(f"the chip has no line {offset}"))
    return offset


def each_line(config: Mapping[Any, LineSettings | None]) -> list[tuple[int | str, LineSettings]]:
    """A key is a line, or several."""
    groups = (([key] if isinstance(key, (int, str)) else key, settings) for key, settings in config.items())
    return [(line, settings or LineSettings()) for lines, settings in groups for line in lines]


class LineRequest:
    def __init__(self, chip_name: str, consumer: str, config: list[tuple[int | str, LineSettings]]) -> None:
        self.chip_name = chip_name
        self.lines = [line for line, _ in config]
        self.offsets = [offset_of(line) for line in self.lines]
        self.num_lines = len(self.offsets)
        self._lines = {offset: kernel_lines.kernel_line(offset) for offset in self.offsets}
        if len(self._lines) < self.num_lines:
            raise refusal("gpiod", ValueError("a line is configured twice"))
        if any(line.consumer is not None for line in self._lines.values()):
            raise system_error(errno.EBUSY)
        self._events: list[EdgeEvent] = []
        self._event_counts: Counter[int] = Counter()
        self._descriptor: int | None = None
        self._is_held = True
        for offset, (_, settings) in zip(self.offsets, config):
            self._apply(offset, settings)
        for line in self._lines.values():
            line.consumer = consumer

    def _apply(self, offset: int, settings: LineSettings) -> None:
        line, edge = self._lines[offset], settings.edge_detection
        if not isinstance(settings.output_value, Value):
            raise refusal("gpiod", TypeError("output_value must be a gpiod.line.Value"))
        # Asking for edges makes a line an input.
        direction = settings.direction if edge is Edge.NONE else Direction.INPUT
        mode = {Direction.OUTPUT: _MODES[settings.drive], Direction.INPUT: pins.INPUT}.get(direction)
        line.configure(mode, settings.output_value, settings.active_low, _PULLS.get(settings.bias))
        held[offset] = settings
        if edge is not Edge.NONE:
            debounce_ns = to_ns(settings.debounce_period.total_seconds())
            line.watch(edge is not Edge.FALLING, edge is not Edge.RISING, lambda to: self._see(offset, to), debounce_ns)

    def _see(self, offset: int, value: int) -> None:
        self._event_counts[offset] += 1
        kind = EdgeEvent.Type.RISING_EDGE if value else EdgeEvent.Type.FALLING_EDGE
        time_ns = link.now_ns + (clocks.START_NS if held[offset].event_clock is Clock.REALTIME else 0)
        counts = self._event_counts
        self._events.append(EdgeEvent(kind, time_ns, offset, sum(counts.values()), counts[offset]))

    def _check_held(self) -> None:
        if not self._is_held:
            raise refusal("gpiod", RequestReleasedError("the lines have been released"))

    def _line(self, line: int | str) -> kernel_lines.KernelLine:
        self._check_held()
        offset = line if isinstance(line, int) else offset_of(line)
        if offset not in self._lines:
            raise system_error(errno.EINVAL)
        return self._lines[offset]

    def get_value(self, line: int | str) -> Value:
        return Value(self._line(line).get())

    def get_values(self, lines: Iterable[int | str] | None = None) -> list[Value]:
        return [self.get_value(line) for line in lines or self.lines]

    def set_value(self, line: int | str, value: Value) -> None:
        output = self._line(line)
        if not isinstance(value, Value):
            raise refusal("gpiod", AttributeError(f"a line takes Value.ACTIVE or Value.INACTIVE, not {value!r}"))
        if not output.is_output:
            raise system_error(errno.EPERM)
        output.set(value is Value.ACTIVE)

    def set_values(self, values: Mapping[int | str, Value]) -> None:
        for line, value in values.items():
            self.set_value(line, value)

    def reconfigure_lines(self, config: Mapping[Any, LineSettings | None]) -> None:
        """The kernel leaves a line alone that is given no direction."""
        self._check_held()
        for line, settings in each_line(config):
            is_changed = settings.direction is not Direction.AS_IS or settings.edge_detection is not Edge.NONE
            if is_changed and offset_of(line) in self._lines:
                self._apply(offset_of(line), settings)

    def wait_edge_events(self, timeout: timedelta | float | None = None) -> bool:
        self._check_held()
        scheduler.spend(clocks.LOOK_NS)
        seconds = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
        return scheduler.wait(lambda: self._events, timeout_to_ns(seconds))

    def read_edge_events(self, max_events: int | None = None) -> list[EdgeEvent]:
        self.wait_edge_events()
        events = self._events[:max_events]
        del self._events[:max_events]
        return events

    def fileno(self) -> int:
        self._check_held()
        if self._descriptor is None:
            self._descriptor = waits.open_emulated(lambda: self._events)
        return self._descriptor

    fd = property(fileno)

    def release(self) -> None:
        if not self._is_held:
            return
        self._is_held = False
        for offset, line in self._lines.items():
            line.release()
            del held[offset]
        if self._descriptor is not None:
            waits.close_emulated(self._descriptor)

    def __bool__(self) -> bool:
        return self._is_held

    def __enter__(self) -> Any:
        self._check_held()
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def __del__(self) -> None:
        """Programs count on a request that is dropped giving its lines back."""
        if getattr(self, "_is_held", False) and all(line.consumer is not None for line in self._lines.values()):
            self.release()
