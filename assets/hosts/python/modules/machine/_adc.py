"""`machine.ADC`."""

from __future__ import annotations

from vpanel_host import analogue, pins
from vpanel_host.link import note

from ._pins import line_of

_PICO_CHANNEL_PINS = (26, 27, 28, 29)
_SUPPLY_MICROVOLTS = 3_300_000


class ADC:
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(9, 13)
    CORE_TEMP = 4

    def __init__(self, source: object, **options: int) -> None:
        self._bits = 12
        self._line: pins.Line | None = None
        # A small number means something else on each board, and only the first read tells which board it is.
        self._channel = source if isinstance(source, int) and source <= ADC.CORE_TEMP else None
        if self._channel is None:
            self._take(source)
        ADC.init(self, **options)

    def init(self, *, atten: int = ATTN_11DB, **_: int) -> None:
        self.atten(atten)

    def deinit(self) -> None:
        pass

    def atten(self, attenuation: int) -> None:
        if attenuation != ADC.ATTN_11DB:
            note("an analogue input's full scale is the supply, whatever its attenuation")

    def width(self, bits: int) -> None:
        self._bits = bits

    def _take(self, pin: object) -> None:
        self._line = line_of(pin)
        self._line.configure(pins.INPUT, pull=pins.NO_PULL)

    def _input(self, *, is_esp: bool) -> pins.Line | None:
        channel, self._channel = self._channel, None
        if channel is None:
            return self._line
        if is_esp and channel == 0:
            note("ADC(0) is pin A0, as on an ESP8266; ADC(Pin(N)) chooses another")
            self._bits = 10
            self._take("A0")
        elif is_esp:
            note(f"ADC({channel}) is pin {channel}, as on an ESP32; ADC(Pin(N)) chooses another")
            self._take(channel)
        elif 0 <= channel < len(_PICO_CHANNEL_PINS):
            note(f"ADC({channel}) is pin {_PICO_CHANNEL_PINS[channel]}, as on a Pico; ADC(Pin(N)) chooses another")
            self._take(_PICO_CHANNEL_PINS[channel])
        return self._line

    def read_u16(self) -> int:
        return analogue.read_16_bits(self._input(is_esp=False), self._bits)

    def read(self) -> int:
        """A Pico lacks this, and `read_uv`."""
        return analogue.scaled(analogue.measure(self._input(is_esp=True)), 1 << self._bits)

    def read_uv(self) -> int:
        return analogue.scaled(analogue.measure(self._input(is_esp=True)), _SUPPLY_MICROVOLTS)
