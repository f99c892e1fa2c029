"""Prints the times of pin 2's edges in µs, by the module and with the debounce time that the arguments give."""

import importlib
import sys
import time
from datetime import timedelta

name, debounce_us = sys.argv[1], int(sys.argv[2])
module = importlib.import_module(name)
times = []


def record(*_):
    # Looking at the clock takes 5 µs.
    times.append(time.monotonic_ns() // 1000 - 5)


if name == "machine":
    module.Pin(2, module.Pin.IN, module.Pin.PULL_UP).irq(record)
elif name == "RPi.GPIO":
    module.setmode(module.BCM)
    module.setup(2, module.IN, module.PUD_UP)
    module.add_event_detect(2, module.BOTH, record, debounce_us // 1000 or None)
elif name == "wiringpi":
    module.wiringPiSetupGpio()
    module.pullUpDnControl(2, module.PUD_UP)
    module.wiringPiISR(2, module.INT_EDGE_BOTH, record)
elif name == "lgpio":
    chip = module.gpiochip_open(0)
    module.gpio_claim_alert(chip, 2, module.BOTH_EDGES, module.SET_PULL_UP)
    module.gpio_set_debounce_micros(chip, 2, debounce_us)
    module.callback(chip, 2, module.BOTH_EDGES, lambda chip, gpio, level, ns: times.append(ns // 1000))
elif name == "pigpio":
    pi = module.pi()
    pi.set_pull_up_down(2, module.PUD_UP)
    pi.callback(2, module.EITHER_EDGE, lambda gpio, level, tick: times.append(tick))
    pi.set_glitch_filter(2, debounce_us)
else:
    settings = module.LineSettings(
        edge_detection=module.line.Edge.BOTH,
        bias=module.line.Bias.PULL_UP,
        debounce_period=timedelta(microseconds=debounce_us),
    )
    request = module.request_lines("/dev/gpiochip0", {2: settings})
time.sleep(0.1)
if name == "gpiod":
    times = [event.timestamp_ns // 1000 for event in request.read_edge_events()]
print(times)
