"""Scans five rows by five columns, which is more than the panel has."""

import time

from machine import Pin

rows = [Pin(number, Pin.IN, Pin.PULL_UP) for number in range(5)]
columns = [Pin(number, Pin.OUT, value=1) for number in range(5, 10)]
while True:
    for column in columns:
        column.off()
        levels = [row.value() for row in rows]
        column.on()
    time.sleep_ms(10)
