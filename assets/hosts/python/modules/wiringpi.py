"""`wiringpi`'s pins, shifts, delays, PWM and SPI. A pin's number is its name, in any numbering."""

from __future__ import annotations

from collections.abc import Callable

from vpanel_host import clocks, pins, pwm
from vpanel_host.link import note, refusal
from vpanel_host.spi import PiDevice
from vpanel_host.threads import callbacks
from vpanel_host.watches import Watch

LOW, HIGH = 0, 1
INPUT, OUTPUT, PWM_OUTPUT, SOFT_PWM_OUTPUT, SOFT_TONE_OUTPUT = 0, 1, 2, 4, 5
PWM_MODE_MS, PWM_MODE_BAL = 0, 1
PUD_OFF, PUD_DOWN, PUD_UP = 0, 1, 2
INT_EDGE_SETUP, INT_EDGE_FALLING, INT_EDGE_RISING, INT_EDGE_BOTH = range(4)
LSBFIRST, MSBFIRST = 0, 1

_PULLS = {PUD_UP: pins.PULL_UP, PUD_DOWN: pins.PULL_DOWN}
_PWM_CLOCK_HERTZ = 19_200_000
_SOFT_PWM_STEP_HERTZ = 10_000
_HIGHEST_TONE_HERTZ = 5000


class GPIO:
    """Programs take constants from this class too."""

    LOW, HIGH, INPUT, OUTPUT, PWM_OUTPUT = LOW, HIGH, INPUT, OUTPUT, PWM_OUTPUT
    PUD_OFF, PUD_DOWN, PUD_UP, LSBFIRST, MSBFIRST = PUD_OFF, PUD_DOWN, PUD_UP, LSBFIRST, MSBFIRST
    INT_EDGE_FALLING, INT_EDGE_RISING, INT_EDGE_BOTH = INT_EDGE_FALLING, INT_EDGE_RISING, INT_EDGE_BOTH
    PWM_MODE_MS, PWM_MODE_BAL = PWM_MODE_MS, PWM_MODE_BAL


class _PwmUnit:
    """The hardware's. All its pins share its settings."""

    def __init__(self) -> None:
        self.values: dict[int, int] = {}
        self.reset()

    def reset(self) -> None:
        self.mode, self.range, self.divisor = PWM_MODE_BAL, 1024, 32

    def update(self) -> None:
        for pin, value in self.values.items():
            if self.mode == PWM_MODE_BAL and 0 < value < self.range:
                note("balanced PWM has one pulse in each period here, as after pwmSetMode(PWM_MODE_MS)")
            pwm.start(_line(pin), _PWM_CLOCK_HERTZ / self.divisor / self.range, value / self.range)


_pwm_unit = _PwmUnit()
_soft_pwm_ranges: dict[int, int] = {}
_soft_tones: set[int] = set()
_numbering: str | None = None
_spi_devices: dict[int, PiDevice] = {}


def _set_up(numbering: str) -> int:
    global _numbering
    _numbering = _numbering or numbering
    return 0


def wiringPiSetup() -> int:
    return _set_up("WPI")


def wiringPiSetupGpio() -> int:
    return _set_up("BCM")


wiringPiSetupSys = wiringPiSetupGpio


def wiringPiSetupPhys() -> int:
    return _set_up("BOARD")


def _line(pin: int) -> pins.Line:
    if _numbering is None:
        note("the real wiringpi moves no pin before wiringPiSetup(); this one does")
    return pins.pi_line(pin, _numbering or "WPI")


def pinMode(pin: int, mode: int) -> None:
    _pwm_unit.values.pop(pin, None)
    _soft_pwm_ranges.pop(pin, None)
    _soft_tones.discard(pin)
    line = _line(pin)
    if mode not in (PWM_OUTPUT, SOFT_PWM_OUTPUT, SOFT_TONE_OUTPUT):
        line.configure(pins.OUTPUT if mode == OUTPUT else pins.INPUT)
        return
    line.configure(pins.OUTPUT, LOW)
    if mode == PWM_OUTPUT:
        _pwm_unit.values[pin] = 0
        _pwm_unit.reset()
        _pwm_unit.update()
        return
    pwm.end_with_program(line)
    if mode == SOFT_PWM_OUTPUT:
        _soft_pwm_ranges[pin] = 100
    else:
        _soft_tones.add(pin)


def pullUpDnControl(pin: int, pud: int) -> None:
    _line(pin).set_pull(_PULLS.get(pud, pins.NO_PULL))


def digitalWrite(pin: int, value: int) -> None:
    _line(pin).write(value)


def digitalRead(pin: int) -> int:
    return _line(pin).read()


def _places(order: int) -> range:
    return range(7, -1, -1) if order == MSBFIRST else range(8)


def shiftOut(data_pin: int, clock_pin: int, order: int, value: int) -> None:
    data, clock = _line(data_pin), _line(clock_pin)
    for place in _places(order):
        data.write(value >> place & 1)
        clock.write(HIGH)
        clock.write(LOW)


def shiftIn(data_pin: int, clock_pin: int, order: int) -> int:
    data, clock = _line(data_pin), _line(clock_pin)
    value = 0
    for place in _places(order):
        clock.write(HIGH)
        value |= data.read() << place
        clock.write(LOW)
    return value


def delay(ms: int) -> None:
    clocks.sleep(ms / 1e3)


def delayMicroseconds(us: int) -> None:
    clocks.sleep(us / 1e6)


def millis() -> int:
    return clocks.uptime_ns() // 1_000_000 & 0xFFFF_FFFF


def micros() -> int:
    return clocks.uptime_ns() // 1000 & 0xFFFF_FFFF


def wiringPiISR(pin: int, edge: int, function: Callable[[], object]) -> int:
    def changed(level: int) -> None:
        if edge != (INT_EDGE_FALLING if level else INT_EDGE_RISING):
            callbacks.call(function)

    Watch(_line(pin), changed)
    return 0


def pwmWrite(pin: int, value: int) -> None:
    if pin not in _pwm_unit.values:
        note(f"pwmWrite() does not move pin {pin} before pinMode({pin}, PWM_OUTPUT)")
        return
    _pwm_unit.values[pin] = value
    _pwm_unit.update()


def pwmSetMode(mode: int) -> None:
    _pwm_unit.mode = mode
    _pwm_unit.update()


def pwmSetRange(range: int) -> None:
    _pwm_unit.range = max(range, 1)
    _pwm_unit.update()


def pwmSetClock(divisor: int) -> None:
    # Its register has 12 bits.
    _pwm_unit.divisor = max(divisor & 0xFFF, 1)
    _pwm_unit.update()


def softPwmCreate(pin: int, value: int, range: int) -> int:
    if pin in _soft_pwm_ranges or range <= 0:
        return -1
    pinMode(pin, SOFT_PWM_OUTPUT)
    _soft_pwm_ranges[pin] = range
    softPwmWrite(pin, value)
    return 0


def softPwmWrite(pin: int, value: int) -> None:
    if steps := _soft_pwm_ranges.get(pin):
        pwm.start(_line(pin), _SOFT_PWM_STEP_HERTZ / steps, value / steps)
    else:
        note(f"softPwmWrite() does not move pin {pin} before softPwmCreate()")


def softPwmStop(pin: int) -> None:
    if _soft_pwm_ranges.pop(pin, None):
        _line(pin).end_pwm()


def softToneCreate(pin: int) -> int:
    pinMode(pin, SOFT_TONE_OUTPUT)
    return 0


def softToneWrite(pin: int, freq: int) -> None:
    if pin not in _soft_tones:
        note(f"softToneWrite() does not move pin {pin} before softToneCreate()")
    elif freq > 0:
        pwm.start(_line(pin), min(freq, _HIGHEST_TONE_HERTZ), 0.5)
    else:
        _line(pin).configure(pins.OUTPUT, LOW)


def softToneStop(pin: int) -> None:
    if pin in _soft_tones:
        _soft_tones.remove(pin)
        _line(pin).end_pwm()


def wiringPiSPISetupMode(channel: int, speed: int, mode: int) -> int:
    """It returns a descriptor, which programs only check for being negative."""
    _spi_devices[channel & 1] = PiDevice(0, channel & 1, speed, mode & 3)
    return 3


def wiringPiSPISetup(channel: int, speed: int) -> int:
    return wiringPiSPISetupMode(channel, speed, 0)


def wiringPiSPIDataRW(channel: int, data: bytes) -> list[object]:
    if channel & 1 not in _spi_devices:
        raise refusal("wiringpi", RuntimeError("wiringPiSPISetup() must come first"))
    return [len(data), bytes(_spi_devices[channel & 1].transfer(data))]
