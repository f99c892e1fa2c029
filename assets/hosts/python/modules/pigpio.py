"""`pigpio`'s pins, callbacks, PWM and SPI. It connects to no daemon, whatever host it is given."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

from vpanel_host import clocks, pins, pwm
from vpanel_host.link import link, refusal
from vpanel_host.scheduler import scheduler, to_ns
from vpanel_host.spi import PiDevice
from vpanel_host.threads import callbacks
from vpanel_host.watches import Watch

VERSION = "1.78"
OFF = LOW = CLEAR = 0
ON = HIGH = SET = 1
TIMEOUT = 2
INPUT, OUTPUT = 0, 1
ALT0, ALT1, ALT2, ALT3, ALT4, ALT5 = 4, 5, 6, 7, 3, 2
PUD_OFF, PUD_DOWN, PUD_UP = 0, 1, 2
RISING_EDGE, FALLING_EDGE, EITHER_EDGE = 0, 1, 2

_PULLS = {PUD_UP: pins.PULL_UP, PUD_DOWN: pins.PULL_DOWN}
_TICKS_PERIOD = 1 << 32
# The daemon times PWM by its samples, 5 µs apart by default, and so has only these frequencies.
_SAMPLE_HERTZ = 200_000
_PWM_HERTZ = (10, 20, 40, 50, 80, 100, 160, 200, 250, 320, 400, 500, 800, 1000, 1600, 2000, 4000, 8000)
_SERVO_HERTZ = 50
_HARDWARE_PWM_GPIOS = (12, 13, 18, 19, 40, 41, 45, 52, 53)
_HARDWARE_PWM_CLOCK = 375_000_000
_HARDWARE_RANGE = 1_000_000
# Among `spi_open`'s flags. The last is for the auxiliary bus only.
_CE0_ACTIVE_HIGH, _CE0_UNUSED, _AUXILIARY_BUS, _THREE_WIRE, _LSB_FIRST = 1 << 2, 1 << 5, 1 << 8, 1 << 9, 1 << 14


class error(Exception):
    pass


def tickDiff(t1: int, t2: int) -> int:
    return (t2 - t1) % _TICKS_PERIOD


def _line(gpio: int) -> pins.Line:
    if not 0 <= gpio <= 53:
        raise refusal("pigpio", error(f"there is no GPIO {gpio}"))
    return pins.pi_line(gpio)


class _Callback:
    def __init__(self, gpio: int, edge: int, function: Callable[..., object] | None, steady_us: int) -> None:
        self.gpio, self._edge, self._function = gpio, edge, function
        self._tally = 0
        self.watch = Watch(_line(gpio), self._see, steady_us * 1000)
        _callbacks.append(self)

    def _see(self, level: int) -> None:
        if self._edge not in (EITHER_EDGE, RISING_EDGE if level else FALLING_EDGE):
            return
        if self._function:
            callbacks.call(self._function, self.gpio, level, link.now_ns // 1000 % _TICKS_PERIOD)
        else:
            self._tally += 1

    def tally(self) -> int:
        return self._tally

    def reset_tally(self) -> None:
        self._tally = 0

    def cancel(self) -> None:
        self.watch.cancel()
        if self in _callbacks:
            _callbacks.remove(self)


class _Pwm:
    """A pin's settings, which the daemon keeps for all its clients."""

    def __init__(self, line: pins.Line) -> None:
        self.line = line
        self.hertz, self.range, self.duty = 800, 255, 0
        self.servo_us = self.hardware_hertz = 0

    def real_range(self) -> int:
        return _SAMPLE_HERTZ // self.hertz

    def is_software(self) -> bool:
        return self.line.has_pwm and not (self.servo_us or self.hardware_hertz)

    def is_hardware(self) -> bool:
        return self.line.has_pwm and self.hardware_hertz > 0

    def send(self, hertz: int, duty: float) -> None:
        self.line.mode = pins.OUTPUT
        pwm.start(self.line, hertz, duty)

    def send_software(self) -> None:
        self.servo_us = self.hardware_hertz = 0
        self.send(self.hertz, self.duty * self.real_range() // self.range / self.real_range())


_callbacks: list[_Callback] = []
_pwms: dict[int, _Pwm] = {}


def _pwm(gpio: int) -> _Pwm:
    return _pwms.setdefault(gpio, _Pwm(_line(gpio)))


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise refusal("pigpio", error(complaint))


class pi:
    def __init__(self, host: str = "localhost", port: int = 8888, show_errors: bool = True) -> None:
        self.connected = True
        self._steady_us: dict[int, int] = {}
        self._spi_devices: dict[int, PiDevice] = {}

    def stop(self) -> None:
        self.connected = False

    def set_mode(self, gpio: int, mode: int) -> int:
        _line(gpio).configure(pins.OUTPUT if mode == OUTPUT else pins.INPUT)
        return 0

    def get_mode(self, gpio: int) -> int:
        return INPUT if _line(gpio).mode == pins.INPUT else OUTPUT

    def set_pull_up_down(self, gpio: int, pud: int) -> int:
        _line(gpio).set_pull(_PULLS.get(pud, pins.NO_PULL))
        return 0

    def read(self, gpio: int) -> int:
        return _line(gpio).read()

    def write(self, gpio: int, level: int) -> int:
        """Like the real one, it makes the pin an output."""
        if level not in (0, 1):
            raise refusal("pigpio", error(f"a level is 0 or 1, not {level}"))
        _line(gpio).configure(pins.OUTPUT, level)
        return 0

    def _write_bank(self, bits: int, level: int) -> int:
        for gpio in range(32):
            if bits >> gpio & 1:
                _line(gpio).write(level)
        return 0

    def set_bank_1(self, bits: int) -> int:
        return self._write_bank(bits, 1)

    def clear_bank_1(self, bits: int) -> int:
        return self._write_bank(bits, 0)

    def gpio_trigger(self, user_gpio: int, pulse_len: int = 10, level: int = 1) -> int:
        _line(user_gpio).write(level)
        scheduler.spend(pulse_len * 1000)
        _line(user_gpio).write(not level)
        return 0

    def get_current_tick(self) -> int:
        return clocks.uptime_ns() // 1000 % _TICKS_PERIOD

    def set_glitch_filter(self, user_gpio: int, steady: int) -> int:
        self._steady_us[user_gpio] = steady
        for each in _callbacks:
            if each.gpio == user_gpio:
                each.watch.steady_ns = steady * 1000
        return 0

    def callback(self, user_gpio: int, edge: int = RISING_EDGE, func: Callable[..., object] | None = None) -> _Callback:
        return _Callback(user_gpio, edge, func, self._steady_us.get(user_gpio, 0))

    def wait_for_edge(self, user_gpio: int, edge: int = RISING_EDGE, wait_timeout: float = 60.0) -> bool:
        counter = self.callback(user_gpio, edge)
        try:
            return scheduler.wait(counter.tally, to_ns(wait_timeout))
        finally:
            counter.cancel()

    def set_PWM_dutycycle(self, user_gpio: int, dutycycle: float) -> int:
        settings = _pwm(user_gpio)
        _require(0 <= int(dutycycle) <= settings.range, "dutycycle not 0-range (default 255)")
        settings.duty = int(dutycycle)
        settings.send_software()
        return 0

    def get_PWM_dutycycle(self, user_gpio: int) -> int:
        settings = _pwm(user_gpio)
        _require(settings.is_software() or settings.is_hardware(), "GPIO is not in use for PWM")
        return settings.duty

    def set_PWM_range(self, user_gpio: int, range_: int) -> int:
        settings = _pwm(user_gpio)
        _require(25 <= range_ <= 40_000, "dutycycle range not 25-40000")
        if settings.is_software():
            settings.duty = settings.duty * range_ // settings.range
        settings.range = range_
        return settings.real_range()

    def get_PWM_range(self, user_gpio: int) -> int:
        settings = _pwm(user_gpio)
        return _HARDWARE_RANGE if settings.is_hardware() else settings.range

    def get_PWM_real_range(self, user_gpio: int) -> int:
        settings = _pwm(user_gpio)
        return _HARDWARE_PWM_CLOCK // settings.hardware_hertz if settings.is_hardware() else settings.real_range()

    def set_PWM_frequency(self, user_gpio: int, frequency: int) -> int:
        settings = _pwm(user_gpio)
        settings.hertz = min(_PWM_HERTZ, key=lambda hertz: abs(hertz - frequency))
        if settings.is_software():
            settings.send_software()
        return settings.hertz

    def get_PWM_frequency(self, user_gpio: int) -> int:
        settings = _pwm(user_gpio)
        return settings.hardware_hertz if settings.is_hardware() else settings.hertz

    def set_servo_pulsewidth(self, user_gpio: int, pulsewidth: float) -> int:
        settings = _pwm(user_gpio)
        _require(pulsewidth == 0 or 500 <= pulsewidth <= 2500, "pulsewidth not 0 or 500-2500")
        settings.servo_us, settings.hardware_hertz, settings.duty = int(pulsewidth), 0, 0
        settings.send(_SERVO_HERTZ, settings.servo_us * _SERVO_HERTZ / 1e6)
        return 0

    def get_servo_pulsewidth(self, user_gpio: int) -> int:
        settings = _pwm(user_gpio)
        return settings.servo_us if settings.line.has_pwm else 0

    def hardware_PWM(self, gpio: int, PWMfreq: int, PWMduty: int) -> int:
        settings = _pwm(gpio)
        _require(gpio in _HARDWARE_PWM_GPIOS, "GPIO has no hardware PWM")
        _require(0 <= PWMfreq <= _HARDWARE_PWM_CLOCK // 2, "invalid hardware PWM frequency")
        _require(0 <= PWMduty <= _HARDWARE_RANGE, "hardware PWM dutycycle not 0-1M")
        settings.servo_us, settings.hardware_hertz, settings.duty = 0, PWMfreq, PWMduty if PWMfreq else 0
        settings.send(PWMfreq, PWMduty / _HARDWARE_RANGE)
        return 0

    def spi_open(self, spi_channel: int, baud: int, spi_flags: int = 0) -> int:
        bus = 1 if spi_flags & _AUXILIARY_BUS else 0
        if not PiDevice.exists(bus, spi_channel):
            raise refusal("pigpio", error(f"there is no SPI channel {spi_channel}"))
        device = PiDevice(bus, spi_channel, baud, spi_flags & 3)
        device.select_high = bool(spi_flags & _CE0_ACTIVE_HIGH << spi_channel)
        device.selects = not spi_flags & _CE0_UNUSED << spi_channel
        device.three_wire = bool(spi_flags & _THREE_WIRE)
        device.bus.lsb_first = bool(bus and spi_flags & _LSB_FIRST)
        device.rest()
        handle = next(handle for handle in itertools.count() if handle not in self._spi_devices)
        self._spi_devices[handle] = device
        return handle

    def _device(self, handle: int) -> PiDevice:
        if handle not in self._spi_devices:
            raise refusal("pigpio", error("unknown handle"))
        return self._spi_devices[handle]

    def spi_close(self, handle: int) -> int:
        self._device(handle)
        del self._spi_devices[handle]
        return 0

    def spi_xfer(self, handle: int, data: Any) -> tuple[int, bytearray]:
        sent = data.encode("latin-1") if isinstance(data, str) else bytes(data)
        return len(sent), bytearray(self._device(handle).transfer(sent))

    def spi_write(self, handle: int, data: Any) -> int:
        return self.spi_xfer(handle, data)[0]

    def spi_read(self, handle: int, count: int) -> tuple[int, bytearray]:
        return count, bytearray(self._device(handle).read(count))
