/* Times a press of PD2 with a loop that does nothing else. */
#include <avr/interrupt.h>

#include "uart.h"

int main(void) {
    open_uart();
    sei();
    while (PIND & 1 << 2) continue;
    TCCR1B = 1 << CS10;
    while (!(PIND & 1 << 2)) continue;
    printf("%u cycles\n", TCNT1);
}
