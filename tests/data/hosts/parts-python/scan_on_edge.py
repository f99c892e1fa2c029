"""Waits with all columns low, and finds the key in a row's callback."""

import time

from RPi import GPIO

ROWS, COLUMNS = [2, 3, 4, 5], [6, 7, 8, 9]


def find(row):
    for x, column in enumerate(COLUMNS):
        GPIO.setup(column, GPIO.IN)
        if GPIO.input(row):
            print("key", 4 * ROWS.index(row) + x, "at", round(time.monotonic() * 1000))
        GPIO.setup(column, GPIO.OUT, initial=0)


GPIO.setmode(GPIO.BCM)
GPIO.setup(ROWS, GPIO.IN, GPIO.PUD_UP)
GPIO.setup(COLUMNS, GPIO.OUT, initial=0)
for pin in ROWS:
    GPIO.add_event_detect(pin, GPIO.FALLING, find, bouncetime=10)
time.sleep(1)
