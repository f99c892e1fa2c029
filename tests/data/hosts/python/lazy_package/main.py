import machine
import parts

print(parts.load("knob").DETENTS, machine.Pin(4))
