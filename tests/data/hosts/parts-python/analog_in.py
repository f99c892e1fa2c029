import time

import analogio
import board

inputs = [analogio.AnalogIn(pin) for pin in (board.A0, board.A1)]
for _ in range(2):
    print(*(each.value for each in inputs))
    time.sleep(0.2)
