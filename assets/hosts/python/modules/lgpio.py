"""`lgpio` on a Raspberry Pi: pins, groups, alerts, PWM and SPI."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from vpanel_host import absent, kernel_lines, pins, pwm
from vpanel_host.link import CALL_NS, link, note, refusal, tolerate
from vpanel_host.scheduler import scheduler
from vpanel_host.spi import PiDevice
from vpanel_host.threads import callbacks

OFF = LOW = CLEAR = 0
ON = HIGH = SET = 1
TIMEOUT = 2
GROUP_ALL = (1 << 64) - 1
SET_ACTIVE_LOW, SET_OPEN_DRAIN, SET_OPEN_SOURCE = 4, 8, 16
SET_PULL_UP, SET_PULL_DOWN, SET_PULL_NONE = 32, 64, 128
# Their names before version 0.2.
SET_BIAS_PULL_UP, SET_BIAS_PULL_DOWN, SET_BIAS_DISABLE = SET_PULL_UP, SET_PULL_DOWN, SET_PULL_NONE
RISING_EDGE, FALLING_EDGE, BOTH_EDGES = 1, 2, 3
TX_PWM, TX_WAVE = 0, 1
SPI_MODE_0, SPI_MODE_1, SPI_MODE_2, SPI_MODE_3 = range(4)

OKAY, BAD_HANDLE, SPI_OPEN_FAILED, I2C_WRITE_FAILED, I2C_READ_FAILED, BAD_SPI_COUNT = 0, -5, -28, -41, -42, -43
BAD_GPIO_NUMBER, GPIO_BUSY, GPIO_NOT_ALLOCATED, NOT_GROUP_LEADER, GPIO_NOT_AN_OUTPUT = -73, -79, -80, -87, -104
TX_QUEUE_FULL, BAD_SERVO_FREQ, BAD_SERVO_WIDTH, BAD_PWM_FREQ, BAD_PWM_DUTY = -96, -100, -101, -102, -103
# Programs compare these words.
_ERROR_TEXTS = {
    BAD_HANDLE: "unknown handle",
    SPI_OPEN_FAILED: "can not open SPI device",
    I2C_WRITE_FAILED: "i2c write failed",
    I2C_READ_FAILED: "i2c read failed",
    BAD_SPI_COUNT: "bad SPI count",
    BAD_GPIO_NUMBER: "bad GPIO number",
    GPIO_BUSY: "GPIO busy",
    GPIO_NOT_ALLOCATED: "GPIO not allocated",
    NOT_GROUP_LEADER: "GPIO not the group leader",
    GPIO_NOT_AN_OUTPUT: "GPIO not set as an output",
    TX_QUEUE_FULL: "TX queue full",
    BAD_SERVO_FREQ: "bad servo frequency",
    BAD_SERVO_WIDTH: "bad servo pulsewidth",
    BAD_PWM_FREQ: "bad PWM frequency",
    BAD_PWM_DUTY: "bad PWM dutycycle",
}
# The bits of `gpio_get_mode`, besides a line's flags.
_IN_USE, _IS_OUTPUT, _CLAIMED_INPUT, _CLAIMED_OUTPUT, _CLAIMED_ALERT, _IN_GROUP = 1, 2, 256, 512, 1024, 2048
_PULLS = {SET_PULL_UP: pins.PULL_UP, SET_PULL_DOWN: pins.PULL_DOWN, SET_PULL_NONE: pins.NO_PULL}
_TX_QUEUE_LENGTH = 10

# A program may switch this off, to get negative numbers in place of errors.
exceptions = True


class error(Exception):
    def __init__(self, value: str, code: int = -1) -> None:
        super().__init__(repr(value))
        self.value, self.code = value, code


class _Claim:
    def __init__(self, handle: int, gpio: int, group: Sequence[int], mode: int) -> None:
        self.handle, self.group, self.mode = handle, list(group), mode
        self.line = kernel_lines.kernel_line(gpio)
        self.queue = pwm.BurstQueue(self.line.pin, rest_level=bool(mode & SET_ACTIVE_LOW))

    def release(self) -> None:
        self.queue.stop()
        self.line.release()


_handles = itertools.count()
_chips: set[int] = set()
_spi_devices: dict[int, PiDevice] = {}
_claims: dict[int, _Claim] = {}
_debounce_ns: dict[int, int] = {}
_callbacks: list[callback] = []


def error_text(errnum: int) -> str:
    return _ERROR_TEXTS.get(errnum, "unknown error")


def _fail(code: int) -> NoReturn:
    raise refusal("lgpio", error(error_text(code), code))


def _call(function: Callable[..., Any]) -> Callable[..., Any]:
    """Gives a function lgpio's way to report: 0 for success, and a code for failure if `exceptions` is off."""

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            result = function(*arguments, **options)
        except error as failure:
            if exceptions:
                raise
            return failure.code
        return OKAY if result is None else result

    return call


def get_module_version() -> str:
    return "lgpio.py_0.2.2.0"


def _check(handle: int, gpio: int = 0) -> None:
    if handle not in _chips:
        _fail(BAD_HANDLE)
    if not 0 <= gpio < kernel_lines.LINE_COUNT:
        _fail(BAD_GPIO_NUMBER)


def _own_claim(handle: int, gpio: int) -> _Claim | None:
    _check(handle, gpio)
    claim = _claims.get(gpio)
    return claim if claim and claim.handle == handle else None


def _group(handle: int, leader: int) -> list[_Claim]:
    claim = _own_claim(handle, leader) or _fail(GPIO_NOT_ALLOCATED)
    if claim.group[0] != leader:
        _fail(NOT_GROUP_LEADER)
    return [_claims[gpio] for gpio in claim.group]


def _claim(handle: int, gpios: Sequence[int], kind: int, flags: int, levels: Sequence[int] = ()) -> None:
    for gpio in gpios:
        own = _own_claim(handle, gpio)
        # A handle may claim its own single line anew.
        if kernel_lines.kernel_line(gpio).consumer is not None and not (own and len(own.group) == 1):
            _fail(GPIO_BUSY)
    drive = pins.OPEN_DRAIN if flags & SET_OPEN_DRAIN else pins.OPEN_SOURCE if flags & SET_OPEN_SOURCE else pins.OUTPUT
    mode = drive if kind == _CLAIMED_OUTPUT else pins.INPUT
    pull = next((pull for flag, pull in _PULLS.items() if flags & flag), None)
    for gpio, level in zip(gpios, itertools.chain(levels, itertools.repeat(0))):
        if gpio in _claims:
            _claims[gpio].release()
        claim = _claims[gpio] = _Claim(handle, gpio, gpios, kind | flags | (_IN_GROUP if len(gpios) > 1 else 0))
        claim.line.consumer = "lg"
        claim.line.configure(mode, level, bool(flags & SET_ACTIVE_LOW), pull)


@_call
def gpiochip_open(gpiochip: int) -> int:
    kernel_lines.open_chip(gpiochip)
    handle = gpiochip << 16 | next(_handles)
    _chips.add(handle)
    return handle


@_call
def gpiochip_close(handle: int) -> None:
    _check(handle)
    _chips.remove(handle)
    for gpio in [gpio for gpio, claim in _claims.items() if claim.handle == handle]:
        _claims.pop(gpio).release()


@_call
def gpio_get_chip_info(handle: int) -> list[Any]:
    _check(handle)
    return [OKAY, kernel_lines.LINE_COUNT, f"gpiochip{handle >> 16}", kernel_lines.CHIP_LABEL]


@_call
def gpio_get_line_info(handle: int, gpio: int) -> list[Any]:
    flags = gpio_get_mode(handle, gpio) & 0xFF
    return [OKAY, gpio, flags, kernel_lines.line_name(gpio), kernel_lines.kernel_line(gpio).consumer or ""]


@_call
def gpio_get_mode(handle: int, gpio: int) -> int:
    claim, line = _own_claim(handle, gpio), kernel_lines.kernel_line(gpio)
    return (claim.mode if claim else 0) | (line.consumer is not None) * _IN_USE | line.is_output * _IS_OUTPUT


@_call
def gpio_claim_input(handle: int, gpio: int, lFlags: int = 0) -> None:
    _claim(handle, [gpio], _CLAIMED_INPUT, lFlags)


@_call
def gpio_claim_output(handle: int, gpio: int, level: int = 0, lFlags: int = 0) -> None:
    _claim(handle, [gpio], _CLAIMED_OUTPUT, lFlags, [level])


@_call
def group_claim_input(handle: int, gpio: Sequence[int], lFlags: int = 0) -> None:
    _claim(handle, gpio, _CLAIMED_INPUT, lFlags)


@_call
def group_claim_output(handle: int, gpio: Sequence[int], levels: Sequence[int] = (), lFlags: int = 0) -> None:
    _claim(handle, gpio, _CLAIMED_OUTPUT, lFlags, levels)


@_call
def group_free(handle: int, gpio: int) -> None:
    for claim in _group(handle, gpio):
        _claims.pop(claim.line.offset).release()


gpio_free = group_free


@_call
def gpio_read(handle: int, gpio: int) -> int:
    """Like the real one, it claims a free line."""
    if not _own_claim(handle, gpio):
        _claim(handle, [gpio], _CLAIMED_INPUT, 0)
    return _claims[gpio].line.get()


@_call
def gpio_write(handle: int, gpio: int, level: int) -> None:
    """Like the real one, it makes a single line an output."""
    claim = _own_claim(handle, gpio)
    if claim and claim.mode & _CLAIMED_OUTPUT:
        claim.line.set(level)
    elif claim and claim.mode & _IN_GROUP:
        _fail(GPIO_NOT_AN_OUTPUT)
    else:
        _claim(handle, [gpio], _CLAIMED_OUTPUT, 0, [level])


@_call
def group_read(handle: int, gpio: int) -> list[int]:
    group = _group(handle, gpio)
    return [len(group), sum(claim.line.get() << bit for bit, claim in enumerate(group))]


@_call
def group_write(handle: int, gpio: int, group_bits: int, group_mask: int = GROUP_ALL) -> int:
    group = _group(handle, gpio)
    for bit, claim in enumerate(group):
        if group_mask >> bit & 1:
            gpio_write(handle, claim.line.offset, group_bits >> bit & 1)
    return len(group)


@_call
def gpio_claim_alert(handle: int, gpio: int, eFlags: int, lFlags: int = 0, notify_handle: int | None = None) -> None:
    def report(level: int) -> None:
        for each in _callbacks:
            if each.gpio == gpio:
                callbacks.call(each.function, handle >> 16, gpio, level, link.now_ns)

    _claim(handle, [gpio], _CLAIMED_ALERT, lFlags)
    _claims[gpio].line.watch(bool(eFlags & RISING_EDGE), bool(eFlags & FALLING_EDGE), report, _debounce_ns.get(gpio, 0))


@_call
def gpio_set_debounce_micros(handle: int, gpio: int, debounce_micros: int) -> None:
    _check(handle, gpio)
    _debounce_ns[gpio] = debounce_micros * 1000
    kernel_lines.kernel_line(gpio).set_debounce(_debounce_ns[gpio])


class callback:
    """As in the real one, `gpio_claim_alert` chooses the edges and `edge` here does not."""

    def __init__(
        self, handle: int, gpio: int, edge: int = RISING_EDGE, func: Callable[..., object] | None = None
    ) -> None:
        self.gpio, self.function = gpio, func or self._count
        self._tally = 0
        _callbacks.append(self)

    def _count(self, *_: int) -> None:
        self._tally += 1

    def tally(self) -> int:
        return self._tally

    def reset_tally(self) -> None:
        self._tally = 0

    def cancel(self) -> None:
        if self in _callbacks:
            _callbacks.remove(self)


def _send_pulses(handle: int, gpio: int, on_us: int, off_us: int, offset_us: int, cycles: int) -> int:
    claim = _own_claim(handle, gpio)
    if not (claim and claim.mode & _CLAIMED_OUTPUT):
        if claim and claim.mode & _IN_GROUP:
            _fail(GPIO_NOT_AN_OUTPUT)
        _claim(handle, [gpio], _CLAIMED_OUTPUT, 0)
    scheduler.spend(CALL_NS)
    queue, line = _claims[gpio].queue, _claims[gpio].line
    if on_us + off_us <= 0:
        if not queue.bursts:
            tolerate("lgpio", "to stop pulses that are not being sent")
        queue.stop()
        return OKAY
    if offset_us:
        note("lgpio's pulses start at once, whatever their offset")
    if len(queue.bursts) >= _TX_QUEUE_LENGTH:
        _fail(TX_QUEUE_FULL)
    high_us = off_us if line.active_low else on_us
    queue.add(pwm.Burst(round((on_us + off_us) * 1000), round(high_us * 1000), cycles))
    return _TX_QUEUE_LENGTH - len(queue.bursts)


@_call
def tx_pulse(
    handle: int, gpio: int, pulse_on: int, pulse_off: int, pulse_offset: int = 0, pulse_cycles: int = 0
) -> int:
    return _send_pulses(handle, gpio, pulse_on, pulse_off, pulse_offset, pulse_cycles)


@_call
def tx_pwm(
    handle: int, gpio: int, pwm_frequency: float, pwm_duty_cycle: float, pulse_offset: int = 0, pulse_cycles: int = 0
) -> int:
    if pwm_frequency == 0:
        return _send_pulses(handle, gpio, 0, 0, 0, 0)
    if not 0.1 <= pwm_frequency <= 10_000:
        _fail(BAD_PWM_FREQ)
    if not 0 <= pwm_duty_cycle <= 100:
        _fail(BAD_PWM_DUTY)
    period_us = round(1e6 / pwm_frequency)
    on_us = round(period_us * pwm_duty_cycle / 100)
    return _send_pulses(handle, gpio, on_us, period_us - on_us, pulse_offset, pulse_cycles)


@_call
def tx_servo(
    handle: int, gpio: int, pulse_width: int, servo_frequency: int = 50, pulse_offset: int = 0, pulse_cycles: int = 0
) -> int:
    if pulse_width == 0:
        return _send_pulses(handle, gpio, 0, 0, 0, 0)
    if not 40 <= servo_frequency <= 500:
        _fail(BAD_SERVO_FREQ)
    period_us = round(1e6 / servo_frequency)
    if not 500 <= pulse_width <= min(2500, period_us):
        _fail(BAD_SERVO_WIDTH)
    return _send_pulses(handle, gpio, pulse_width, period_us - pulse_width, pulse_offset, pulse_cycles)


def _queued(handle: int, gpio: int, kind: int) -> int:
    scheduler.spend(CALL_NS)
    claim = _own_claim(handle, gpio)
    return len(claim.queue.bursts) if claim and kind == TX_PWM else 0


@_call
def tx_busy(handle: int, gpio: int, kind: int) -> int:
    return int(_queued(handle, gpio, kind) > 0)


@_call
def tx_room(handle: int, gpio: int, kind: int) -> int:
    return _TX_QUEUE_LENGTH - _queued(handle, gpio, kind)


@_call
def spi_open(spi_device: int, spi_channel: int, baud: int, spi_flags: int = 0) -> int:
    if not PiDevice.exists(spi_device, spi_channel):
        _fail(SPI_OPEN_FAILED)
    handle = next(_handles)
    _spi_devices[handle] = PiDevice(spi_device, spi_channel, baud, spi_flags & 3)
    return handle


def _transfer(handle: int, data: Any, *, reads: bool = True) -> bytearray:
    device = _spi_devices.get(handle) or _fail(BAD_HANDLE)
    if not len(data):
        _fail(BAD_SPI_COUNT)
    return bytearray(device.transfer(data.encode("latin-1") if isinstance(data, str) else bytes(data), reads=reads))


@_call
def spi_close(handle: int) -> None:
    if not _spi_devices.pop(handle, None):
        _fail(BAD_HANDLE)


@_call
def spi_write(handle: int, data: Any) -> int:
    return len(_transfer(handle, data, reads=False))


@_call
def spi_xfer(handle: int, data: Any) -> list[Any]:
    return [len(data), _transfer(handle, data)]


@_call
def spi_read(handle: int, count: int) -> list[Any]:
    return [count, _transfer(handle, bytes(count))]


def i2c_open(i2c_bus: int, i2c_address: int, i2c_flags: int = 0) -> int:
    return next(_handles)


def i2c_close(handle: int) -> int:
    return OKAY


@_call
def i2c_write_device(*_: object) -> NoReturn:
    absent.scan_i2c()
    raise error(error_text(I2C_WRITE_FAILED), I2C_WRITE_FAILED)


@_call
def i2c_read_device(*_: object) -> NoReturn:
    absent.scan_i2c()
    raise error(error_text(I2C_READ_FAILED), I2C_READ_FAILED)


i2c_write_quick = i2c_write_byte = i2c_write_byte_data = i2c_write_word_data = i2c_write_device
i2c_write_block_data = i2c_write_i2c_block_data = i2c_write_device
i2c_read_byte = i2c_read_byte_data = i2c_read_word_data = i2c_read_device
i2c_read_block_data = i2c_read_i2c_block_data = i2c_read_device
