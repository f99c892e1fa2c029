"""Reads pin 2 with a pull-up, 3 with a pull-down, and the same on 20 and 21, by the module that the argument names.

After a second argument, pin 3 has no pull.
"""

import importlib
import sys
import time


def by_machine(machine, pin, pull):
    return machine.Pin(pin, machine.Pin.IN, (machine.Pin.PULL_UP, machine.Pin.PULL_DOWN, None)[pull]).value


def by_digitalio(digitalio, pin, pull):
    line = digitalio.DigitalInOut(getattr(importlib.import_module("board"), f"D{pin}"))
    line.pull = (digitalio.Pull.UP, digitalio.Pull.DOWN, None)[pull]
    return lambda: int(line.value)


def by_GPIO(gpio, pin, pull):
    gpio.setmode(gpio.BCM)
    gpio.setup(pin, gpio.IN, (gpio.PUD_UP, gpio.PUD_DOWN, gpio.PUD_OFF)[pull])
    return lambda: gpio.input(pin)


def by_lgpio(lgpio, pin, pull):
    chip = lgpio.gpiochip_open(0)
    lgpio.gpio_claim_input(chip, pin, (lgpio.SET_PULL_UP, lgpio.SET_PULL_DOWN, lgpio.SET_PULL_NONE)[pull])
    return lambda: lgpio.gpio_read(chip, pin)


def by_pigpio(pigpio, pin, pull):
    pi = pigpio.pi()
    pi.set_pull_up_down(pin, (pigpio.PUD_UP, pigpio.PUD_DOWN, pigpio.PUD_OFF)[pull])
    return lambda: pi.read(pin)


def by_gpiod(gpiod, pin, pull):
    bias = (gpiod.line.Bias.PULL_UP, gpiod.line.Bias.PULL_DOWN, gpiod.line.Bias.DISABLED)[pull]
    request = gpiod.request_lines("/dev/gpiochip0", {pin: gpiod.LineSettings(gpiod.line.Direction.INPUT, bias=bias)})
    return lambda: request.get_value(pin).value


def by_wiringpi(wiringpi, pin, pull):
    wiringpi.wiringPiSetupGpio()
    wiringpi.pullUpDnControl(pin, (wiringpi.PUD_UP, wiringpi.PUD_DOWN, wiringpi.PUD_OFF)[pull])
    return lambda: wiringpi.digitalRead(pin)


UP, DOWN, NONE = range(3)
set_up = globals()["by_" + sys.argv[1].removeprefix("RPi.")]
pulls = {2: UP, 3: NONE if sys.argv[2:] else DOWN, 20: UP, 21: DOWN}
readers = [set_up(importlib.import_module(sys.argv[1]), pin, pull) for pin, pull in pulls.items()]
for _ in range(2):
    time.sleep(0.1)
    print(*(read() for read in readers))
