"""Counts a knob's edges by interrupt, while the main loop is busy."""

from machine import Pin

a, b, push = (Pin(number, Pin.IN) for number in (2, 3, 4))
steps = []
a.irq(lambda _: steps.append(1 if a() != b() else -1))
b.irq(lambda _: steps.append(1 if a() == b() else -1))
while push():
    pass
print(len(steps), "edges to", sum(steps) // 4)
