/* Lights PB0 if channel 3 reads 307. */
#include <avr/io.h>

int main(void) {
    ADMUX = 3;
    ADCSRA = 1 << ADEN | 1 << ADSC | 7;
    while (ADCSRA & 1 << ADSC) continue;
    DDRB = 1;
    PORTB = ADC == 307;
}
