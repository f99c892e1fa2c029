"""Makes pulses of 1 kHz in several ways, and times each on its own pin."""

import time

import wiringpi
from machine import PWM, Pin, time_pulse_us


def report(name):
    time.sleep_ms(20)
    time_pulse_us(pin, 0)
    print(name, round(time_pulse_us(pin, 1), -1))


pin = Pin(18)
pwm = PWM(pin, freq=1000, duty_u16=16384)
report("u16")
pwm.duty(767)
report("duty")
pwm.duty_ns(100_000)
report("ns")
print(pwm.freq(), pwm.duty(), pwm.duty_u16())
pwm.init(invert=True)
report("inverted")
Pin(18).on()
report("written")
pwm.deinit()
wiringpi.wiringPiSetupGpio()
wiringpi.softPwmCreate(18, 3, 10)
report("soft")
