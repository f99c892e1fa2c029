"""The program's pins, on which every supplied module is built."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .link import CALL_NS, link, note
from .scheduler import NEVER, scheduler

# A mode says what is driven for a level of 0 and of 1.
INPUT, OUTPUT, OPEN_DRAIN, OPEN_SOURCE = "zz", "01", "0z", "z1"
PULL_UP, PULL_DOWN, NO_PULL = "u", "d", "n"
# The drive of a pin on which vpanel makes pulses.
PULSING = "p"
LONGEST_NAME = 31
# For each pin. A scan returns to the same few settings.
MOST_OUTLOOKS = 512


class Outlook(NamedTuple):
    """A pin's level, which holds until a time if its own settings stay."""

    level: int
    until_ns: int = 0
    # Behind a closed key, the other pins' settings must stay too.
    is_swayed: bool = False


class _Pulses(NamedTuple):
    start_ns: int
    period_ns: int
    high_ns: int

    def outlook(self) -> Outlook:
        phase_ns = (link.now_ns - self.start_ns) % self.period_ns
        is_high = phase_ns < self.high_ns
        return Outlook(int(is_high), link.now_ns - phase_ns + (self.high_ns if is_high else self.period_ns))

    def next_period_ns(self) -> int:
        return link.now_ns + self.period_ns - (link.now_ns - self.start_ns) % self.period_ns


class Line:
    """One pin. Its level is kept while it is an input, as a port's output register keeps it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.mode = INPUT
        self.level = 0
        self.drive = "z"
        self.pull = NO_PULL
        # PWM has the pin, even while its duty leaves it steady.
        self.has_pwm = False
        # New pulses wait for the period of the earlier ones to end.
        self._pulses = self._earlier_pulses = _Pulses(0, 0, 0)
        # vpanel has said that there is no need to ask about it, until it is driven anew.
        self._is_loose = False
        # By the settings that they depend on: this pin's pull, or all pins' drives and pulls.
        self._outlooks: dict[str, Outlook] = {}
        self._millionths = self._measured_until_ns = 0

    def _changed(self) -> None:
        self._measured_until_ns = 0
        for listener in listeners:
            listener(self)

    def put(self, drive: str) -> None:
        """Drive `0` or `1`, or release with `z`, in no time."""
        if drive != self.drive:
            self.drive = drive
            self._is_loose = False
            link.request(f"set {self.name} {drive}\n")
            self._changed()

    def set_pull(self, pull: str) -> None:
        if pull != self.pull:
            self.pull = pull
            link.request(f"pull {self.name} {pull}\n")
            self._changed()

    def pulse(self, period_ns: int, high_ns: int) -> int:
        """Start or change PWM, in no time. Returns when its first period begins."""
        self.has_pwm = True
        if not 0 < high_ns < period_ns:
            self.put("1" if high_ns > 0 else "0")
            return link.now_ns
        if self.mode in (OPEN_DRAIN, OPEN_SOURCE):
            note(f"PWM drives pin {self.name} both ways, though it is open drain or open source")
        start_ns = link.now_ns
        if self.drive == PULSING:
            self._earlier_pulses = self._present_pulses()
            start_ns = self._earlier_pulses.next_period_ns()
        self._pulses = _Pulses(start_ns, period_ns, high_ns)
        self.drive = PULSING
        link.request(f"pulse {self.name} {period_ns} {high_ns}\n")
        self._changed()
        return start_ns

    def end_pwm(self, level: int = 0) -> None:
        if self.has_pwm:
            self.has_pwm = False
            self.level = int(level)
            self.put(self.mode[self.level])

    def _present_pulses(self) -> _Pulses:
        return self._pulses if link.now_ns >= self._pulses.start_ns else self._earlier_pulses

    def _told_outlook(self) -> Outlook | None:
        """What vpanel said of the released pin, if it still holds."""
        outlook = self._outlooks.get(self.pull)
        if outlook and link.now_ns < outlook.until_ns:
            return outlook
        outlook = self._outlooks.get(_all_settings()) if self._outlooks else None
        return outlook if outlook and link.now_ns < outlook.until_ns else None

    def _find_outlook(self, verb: str) -> Outlook:
        if self.drive == PULSING:
            return self._present_pulses().outlook()
        if self.drive != "z":
            return Outlook(int(self.drive), NEVER)
        answer = "-" if self._is_loose else link.ask(f"{verb} {self.name}")
        level, *terms = answer.split()
        self._is_loose = level == "-"
        if not level.isdigit():
            return Outlook(int(self.pull == PULL_UP), NEVER if self._is_loose else 0)
        if not terms:
            return Outlook(int(level))
        outlook = Outlook(int(level), int(terms[0]), "swayed" in terms)
        if len(self._outlooks) >= MOST_OUTLOOKS:
            self._outlooks.clear()
        self._outlooks[_all_settings() if outlook.is_swayed else self.pull] = outlook
        return outlook

    def peek(self) -> Outlook:
        """Look at the pin, in no time. This is not one of the program's reads."""
        outlook = self._told_outlook() if self.drive == "z" else None
        return outlook or self._find_outlook("peek")

    def sense(self) -> int:
        """Read the level, in no time."""
        if self._is_loose and self.drive == "z":
            return int(self.pull == PULL_UP)
        if self.drive == "z" and (outlook := self._told_outlook()):
            link.count_read(self.name)
            return outlook.level
        return self._find_outlook("get").level

    def measure(self) -> int | None:
        """Read the voltage in millionths of the supply, in no time. `None` is for a pin that is not on the panel."""
        if link.now_ns >= self._measured_until_ns:
            self._millionths, self._measured_until_ns = map(int, link.ask(f"measure {self.name}").split())
        elif self._millionths >= 0:
            link.count_read(self.name)
        return self._millionths if self._millionths >= 0 else None

    def configure(self, mode: str | None, level: object = None, pull: str | None = None) -> None:
        """Set whichever is not `None`. A mode takes the pin from PWM."""
        scheduler.spend(CALL_NS)
        if pull is not None:
            self.set_pull(pull)
        if level is not None:
            self.level = 1 if level else 0
        if mode is not None:
            self.mode, self.has_pwm = mode, False
        if not self.has_pwm:
            self.put(self.mode[self.level])

    def write(self, level: object) -> None:
        scheduler.spend(CALL_NS)
        self.level = 1 if level else 0
        if self.has_pwm:
            note(f"pin {self.name} has PWM on it, so a write does not move it")
        else:
            self.put(self.mode[self.level])

    def read(self) -> int:
        scheduler.spend(CALL_NS)
        return self.sense()


# They are told of each pin whose drive or pull changes.
listeners: list[Callable[[Line], None]] = []
_lines: dict[str, Line] = {}
_numberings: dict[str, str] = {}


def is_any_pulsing() -> bool:
    return any(each.drive == PULSING for each in _lines.values())


def _all_settings() -> str:
    return "".join([each.drive + each.pull for each in _lines.values()])


def _plain_name(pin: object) -> str:
    name = "".join("_" if each in "=," or not each.isprintable() else each for each in "_".join(str(pin).split()))
    name = name.upper()[:LONGEST_NAME] or "_"
    numbers = (name.removeprefix(prefix) for prefix in ("GPIO", "GP", "IO", "D"))
    return next((number for number in numbers if number.isdigit()), name)


def line(pin: object) -> Line:
    """The pin with this name or number."""
    name = _plain_name(pin)
    if name not in _lines:
        _lines[name] = Line(name)
    return _lines[name]


def pi_line(number: object, numbering: str = "BCM") -> Line:
    """A Raspberry Pi's pin. One number can mean two pins when a program mixes numberings, as SPI makes it do."""
    first = _numberings.setdefault(str(number), numbering)
    if first == numbering:
        return line(number)
    note(f"pin {number} is already the one in {first} numbering, so the other is called {numbering}{number}")
    return line(f"{numbering}{number}")
