"""Reads an analogue input before and after 100 ms. The arguments are the converter, and how to read it."""

import sys
import time

from machine import ADC, Pin

source, method = sys.argv[1:]
converter = ADC(int(source) if source.isdigit() else Pin(source))
for _ in range(2):
    print(getattr(converter, method)())
    time.sleep_ms(200)
