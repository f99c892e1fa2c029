"""Counts pin 2's falls while the program cannot attend to them, in the way that the argument names."""

import sys
import time

from machine import SPI, Pin

falls = []


def count(pin):
    falls.append(pin)
    if sys.argv[1] != "spi":
        time.sleep_ms(20)


Pin(2, Pin.IN, Pin.PULL_UP).irq(count, Pin.IRQ_FALLING, hard=sys.argv[1] == "hard")
if sys.argv[1] == "spi":
    SPI(0, 10_000, sck=Pin(18), mosi=Pin(19)).write(bytes(50))
time.sleep_ms(100)
print(len(falls), "falls")
