/* PD2 has a key. WAY picks how it interrupts. */
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <util/delay.h>

#include "uart.h"

static volatile unsigned count, times[4];

ISR(INT0_vect) {
    if (count < 4) times[count] = TCNT1;
    count++;
#if WAY == 3
    _delay_us(1000);
#elif WAY == 4
    _delay_us(1000);
    EIFR = 1 << INTF0;
#endif
}
ISR(PCINT2_vect, ISR_ALIASOF(INT0_vect));

ISR(TIMER1_CAPT_vect) { times[count++] = ICR1; }

int main(void) {
    open_uart();
    TCCR1B = 1 << CS11;
#if WAY == 1
    EICRA = 1 << ISC00;
    EIMSK = 1 << INT0;
#elif WAY == 2
    PCMSK2 = 1 << PCINT18;
    PCICR = 1 << PCIE2;
#elif WAY == 3
    EIMSK = 1 << INT0;
#elif WAY == 4
    EICRA = 1 << ISC01;
    EIMSK = 1 << INT0;
#elif WAY == 5
    TIMSK1 = 1 << ICIE1;
#endif
    sei();
#if WAY <= 2
    while (count < 4) sleep_mode();
#else
    while (TCNT1 < 40000) continue;
#endif
    printf("%u: %u %u %u\n", count, times[1] - times[0], times[2] - times[0], times[3] - times[0]);
}
