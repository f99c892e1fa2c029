"""Behind a closed key, the program's own write makes an edge on another pin."""

import time

from machine import Pin

levels = []
Pin(2, Pin.IN, Pin.PULL_UP).irq(lambda row: levels.append(row()))
column = Pin(6, Pin.OUT, value=1)
for _ in range(3):
    time.sleep_ms(100)
    column(0)
    time.sleep_us(20)
    column(1)
time.sleep_ms(1)
print(levels)
