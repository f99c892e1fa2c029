/* Reads PD2 with its pull-up, in the way that WAY picks. PD3 has no pull-up. */
#include <avr/io.h>

int main(void) {
    DDRB = 1;
    PORTD = 1 << 2;
    for (;;) {
#if WAY == 1
        if (PIND & 1 << 2) PORTB = 0; else PORTB = 1;
#elif WAY == 2
        PORTB = (uint8_t)~PIND >> 2 & 1;
#elif WAY == 3
        GPIOR0 = PIND;
#elif WAY == 4
        MCUCR = 1 << PUD;
        PORTB = !(PIND & 1 << 2);
#endif
    }
}
