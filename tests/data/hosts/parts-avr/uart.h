/* Makes printf go to the UART, at 1 Mbaud. */
#include <avr/io.h>
#include <stdio.h>

static int put_byte(char byte, FILE *stream) {
    while (!(UCSR0A & 1 << UDRE0)) continue;
    UDR0 = byte;
    return 0;
}

static void open_uart(void) {
    UCSR0B = 1 << TXEN0;
    fdevopen(put_byte, NULL);
}
