from machine import Pin


def level():
    return Pin(2, Pin.IN, Pin.PULL_UP).value()
