/* Firmware in miniature: it knows the glass only from an exported header, and its pins are the
 * pin protocol.
 *
 *     vpanel export thermostat --format c > thermostat.h
 *     cc -I. thermostat.c -o thermostat
 *     ./thermostat | vpanel serve thermostat --stdio
 */
#include <stdio.h>

#include "thermostat.h"

static uint8_t ram[THERMOSTAT_U1_RAM_SIZE];

static void pin(const char *name, int level) { printf("set %s %d\nwait 2000\n", name, level); }

/* The most significant bit goes first. */
static void send(unsigned bits, int count) {
    while (count-- > 0) {
        pin("WR", 0);
        pin("DATA", bits >> count & 1);
        pin("WR", 1);
    }
}

static void command(uint8_t code) {
    pin("CS", 0);
    send(0x4, 3);
    send(code << 1, 9);
    pin("CS", 1);
}

static void light(thermostat_segment segment) {
    if (segment.chip != THERMOSTAT_UNWIRED) ram[segment.address] |= 1 << segment.bit;
}

int main(void) {
    enum { POINT = 7 };
    for (int digit = 0; digit < 3; digit++) {
        for (int segment = 0; segment < POINT; segment++) {
            if (thermostat_font7["234"[digit] - ' '] >> segment & 1) light(thermostat_digits[digit][segment]);
        }
    }
    light(thermostat_digits[1][POINT]);
    light(thermostat_flame);

    for (size_t step = 0; step < sizeof thermostat_u1_setup; step++) command(thermostat_u1_setup[step]);
    pin("CS", 0);
    send(0x5, 3);
    send(0, 6);
    for (int bit = 0; bit < 4 * THERMOSTAT_U1_RAM_SIZE; bit++) send(ram[bit / 4] >> bit % 4 & 1, 1);
    pin("CS", 1);
    command(THERMOSTAT_U1_ON);
    return 0;
}
