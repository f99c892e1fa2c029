from machine import PWM, Pin

PWM(Pin(17), freq=1000, duty_u16=16384)
