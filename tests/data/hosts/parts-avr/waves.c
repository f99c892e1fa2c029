/* Timer 1 makes a wave on PB1, with 4 us a count. WAY picks the mode. */
#include <avr/io.h>

enum { CLEAR = 2 << COM1A0, SET = 3 << COM1A0, TOGGLE = 1 << COM1A0 };

static void start(uint8_t action, uint8_t mode, uint16_t compared, uint16_t icr) {
    OCR1A = compared;
    OCR1B = 100;
    TCCR1A = action | (mode & 3);
    TCCR1B = mode >> 2 << WGM12;
    ICR1 = icr;
    DDRB = 1 << 1 | 1 << 2;
    TCCR1B |= 3;
}

int main(void) {
#if WAY == 1
    start(CLEAR, 1, 100, 0);
#elif WAY == 2
    start(SET, 10, 100, 500);
#elif WAY == 3
    start(2 << COM1B0, 11, 250, 0);
#elif WAY == 4
    start(CLEAR, 5, 0, 0);
#elif WAY == 5
    start(CLEAR, 5, 255, 0);
#elif WAY == 6
    start(CLEAR, 14, 99, 499);
#elif WAY == 7
    start(TOGGLE, 4, 124, 0);
#endif
    for (;;) continue;
}
