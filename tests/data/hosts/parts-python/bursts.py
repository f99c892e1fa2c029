"""Queues two bursts of pulses, and waits for their end."""

import time

import lgpio

chip = lgpio.gpiochip_open(0)
print("room", lgpio.tx_pulse(chip, 18, 1000, 1500, 0, 80), lgpio.tx_pwm(chip, 18, 500, 50, 0, 100))
while lgpio.tx_busy(chip, 18, lgpio.TX_PWM):
    time.sleep(0.001)
print("done at", round(time.monotonic(), 2))
time.sleep(1)
