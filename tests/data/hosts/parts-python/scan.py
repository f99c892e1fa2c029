"""Scans a keypad flat out, and prints the closed keys when they change."""

from machine import Pin

rows = [Pin(number, Pin.IN, Pin.PULL_UP) for number in (2, 3, 4, 5)]
columns = [Pin(number, Pin.OPEN_DRAIN, value=1) for number in (6, 7, 8, 9)]
before = []
while True:
    closed = []
    for x, column in enumerate(columns):
        column(0)
        closed += [4 * y + x for y, row in enumerate(rows) if not row()]
        column(1)
    if closed != before:
        print(sorted(closed))
    before = closed
