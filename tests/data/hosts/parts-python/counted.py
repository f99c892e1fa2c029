from machine import ADC, Pin

button, slider = Pin(2, Pin.IN, Pin.PULL_UP), ADC(26)
for _ in range(200):
    slider.read_u16()
    for _ in range(5):
        button()
