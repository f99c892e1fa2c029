"""Starts a tone that nothing stops, and drops it if there is an argument."""

import sys
import time

from RPi import GPIO

GPIO.setmode(GPIO.BCM)
GPIO.setup(18, GPIO.OUT)
pwm = GPIO.PWM(18, 400)
pwm.start(50)
time.sleep(0.2)
if sys.argv[1:]:
    del pwm
    time.sleep(1)
