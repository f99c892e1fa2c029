from machine import PWM, Pin

PWM(Pin(18), duty=512)
PWM(Pin(17), freq=440)
