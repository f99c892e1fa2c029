/* Pointers to a port's registers. The inputs are kept up to date, but a store through a pointer cannot be seen. */
#pragma once

/* It follows those of the port's pins that have been made inputs by now. */
volatile uint32_t *vpanel_port_inputs(unsigned port);

inline volatile uint32_t *vpanel_port_memory() {
    static volatile uint32_t words[16];
    VPANEL_NOTE_ONCE("pins that are driven through portOutputRegister() and its like do not move here");
    return words;
}

#define digitalPinToPort(pin) ((pin) / 32)
#define digitalPinToBitMask(pin) (1UL << (pin) % 32)
#define portOutputRegister(port) ((void)(port), vpanel_port_memory())
#define portInputRegister(port) vpanel_port_inputs(port)
#define portModeRegister(port) portOutputRegister(port)
