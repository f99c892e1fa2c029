"""Sounds 400 Hz on pin 18 and after 200 ms 500 Hz, then stops after 200 ms more, in the way that the argument names."""

import importlib
import sys
import time


def by_machine(machine):
    pwm = machine.PWM(machine.Pin(18))
    pwm.freq(400)
    pwm.duty_u16(32768)
    yield
    pwm.freq(500)
    yield
    pwm.deinit()


def by_pwmio(pwmio):
    pin = importlib.import_module("board").D18
    with pwmio.PWMOut(pin, frequency=400, duty_cycle=0x8000, variable_frequency=True) as pwm:
        yield
        pwm.frequency = 500
        yield


def by_GPIO(gpio):
    gpio.setmode(gpio.BCM)
    gpio.setup(18, gpio.OUT)
    pwm = gpio.PWM(18, 400)
    pwm.start(50)
    yield
    pwm.ChangeFrequency(500)
    yield
    pwm.stop()


def by_lgpio(lgpio):
    chip = lgpio.gpiochip_open(0)
    for hertz in (400, 500):
        lgpio.tx_pwm(chip, 18, hertz, 50)
        yield
    lgpio.tx_pwm(chip, 18, 0, 0)


def by_pigpio(pigpio):
    pi = pigpio.pi()
    pi.set_PWM_frequency(18, 440)
    pi.set_PWM_dutycycle(18, 128)
    yield
    pi.hardware_PWM(18, 500, 500_000)
    yield
    pi.write(18, 0)


def by_wiringpi(wiringpi):
    wiringpi.wiringPiSetupGpio()
    wiringpi.softToneCreate(18)
    wiringpi.softToneWrite(18, 400)
    yield
    wiringpi.pinMode(18, wiringpi.PWM_OUTPUT)
    wiringpi.pwmSetMode(wiringpi.PWM_MODE_MS)
    wiringpi.pwmSetClock(192)
    wiringpi.pwmSetRange(200)
    wiringpi.pwmWrite(18, 100)
    yield
    wiringpi.pwmWrite(18, 0)


for _ in globals()["by_" + sys.argv[1].removeprefix("RPi.")](importlib.import_module(sys.argv[1])):
    time.sleep(0.2)
time.sleep(1)
