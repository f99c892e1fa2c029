/* The SPI buses, as Linux drives them. */
#include "vpanel_pi.h"

#include "wiringPiSPI.h"

#include <errno.h>
#include <unistd.h>

enum { BUS_COUNT = 2, CHANNEL_COUNT = 3, LONGEST_TRANSFER = 4096 };

static const struct {
    int clock, out, in, selects[CHANNEL_COUNT];
} GPIOS[BUS_COUNT] = {{11, 10, 9, {8, 7, NO_GPIO}}, {21, 20, 19, {18, 17, 16}}};

static struct {
    /* 0 while it is closed. */
    int descriptor;
    int hertz, mode;
} channels[BUS_COUNT][CHANNEL_COUNT];

int vpanel_new_descriptor(void) {
    int ends[2];
    if (pipe(ends) != 0) return -1;
    close(ends[1]);
    return ends[0];
}

static int exists(int bus, int channel) {
    return bus >= 0 && bus < BUS_COUNT && channel >= 0 && channel < CHANNEL_COUNT &&
           GPIOS[bus].selects[channel] != NO_GPIO;
}

static vpanel_spi wiring_of(int bus, int channel) {
    return (vpanel_spi){
        .clock = vpanel_gpio_of_spi(GPIOS[bus].clock),
        .out = vpanel_gpio_of_spi(GPIOS[bus].out),
        .in = vpanel_gpio_of_spi(GPIOS[bus].in),
        .hertz = (unsigned long)channels[bus][channel].hertz,
        .mode = channels[bus][channel].mode,
    };
}

REPLACEABLE int wiringPiSPIxSetupMode(int bus, int channel, int hertz, int mode) {
    if (!exists(bus, channel) || mode < 0 || mode > 3 || hertz <= 0) {
        vpanel_note("there is no SPI bus %d with channel %d in mode %d at %d Hz", bus, channel, mode, hertz);
        return -EINVAL;
    }
    const int select = GPIOS[bus].selects[channel];
    const int gpios[] = {GPIOS[bus].clock, GPIOS[bus].out, GPIOS[bus].in, select};
    for (int index = 0; index < 4; index++) vpanel_gpio_give_to_spi(gpios[index]);
    /* Linux drives the select line as a plain output, so a program may drive it as well. */
    vpanel_gpio_write(select, HIGH);
    vpanel_gpio_set_output(select, 1);
    channels[bus][channel].hertz = hertz;
    channels[bus][channel].mode = mode;
    const vpanel_spi wiring = wiring_of(bus, channel);
    vpanel_spi_rest(&wiring);
    return channels[bus][channel].descriptor = vpanel_new_descriptor();
}

static int transfer(int bus, int channel, const unsigned char *out, unsigned char *in, size_t count) {
    if (count > LONGEST_TRANSFER) {
        NOTE_ONCE("an SPI transfer of more than %d bytes fails, as it does on Linux", LONGEST_TRANSFER);
        errno = EMSGSIZE;
        return -1;
    }
    vpanel_take_turn();
    vpanel_spi wiring = wiring_of(bus, channel);
    if (!wiring.clock || !wiring.out) NOTE_ONCE("pinMode has taken a pin away from SPI, which no longer drives it");
    if (!in) wiring.in = NULL;
    vpanel_spi_rest(&wiring);
    vpanel_spend_call(1);
    vpanel_gpio_write(GPIOS[bus].selects[channel], LOW);
    vpanel_spend_call(1);
    for (size_t index = 0; index < count; index++) {
        const unsigned long received = vpanel_spi_shift(&wiring, out[index], 8);
        if (in) in[index] = (unsigned char)received;
    }
    vpanel_spend_call(1);
    vpanel_gpio_write(GPIOS[bus].selects[channel], HIGH);
    return (int)count;
}

REPLACEABLE int wiringPiSPIxGetFd(int bus, int channel) {
    return exists(bus, channel) && channels[bus][channel].descriptor ? channels[bus][channel].descriptor : -1;
}

REPLACEABLE int wiringPiSPIxDataRW(int bus, int channel, unsigned char *bytes, int count) {
    if (wiringPiSPIxGetFd(bus, channel) >= 0) return transfer(bus, channel, bytes, bytes, (size_t)count);
    NOTE_ONCE("SPI channel %d is used without having been set up, and sends nothing", channel);
    return exists(bus, channel) ? -EBADF : -EINVAL;
}

REPLACEABLE int wiringPiSPIxClose(int bus, int channel) {
    if (!exists(bus, channel)) return -EINVAL;
    const int descriptor = channels[bus][channel].descriptor;
    channels[bus][channel].descriptor = 0;
    return descriptor ? close(descriptor) : 0;
}

/* Programs that only send often write to the descriptor that the set-up gave them. */
#ifdef _WIN32
int write(int descriptor, const void *bytes, unsigned count) {
    const int written = _write(descriptor, bytes, count);
#else
ssize_t write(int descriptor, const void *bytes, size_t count) {
    ORIGINAL(write);
    const ssize_t written = original(descriptor, bytes, count);
#endif
    if (written >= 0 || errno != EBADF) return written;
    for (int bus = 0; bus < BUS_COUNT; bus++) {
        for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
            const int is_spi = descriptor > 0 && channels[bus][channel].descriptor == descriptor;
            if (is_spi) return transfer(bus, channel, bytes, NULL, count);
        }
    }
    return written;
}

REPLACEABLE int wiringPiSPIxSetup(int bus, int channel, int hertz) {
    return wiringPiSPIxSetupMode(bus, channel, hertz, 0);
}

REPLACEABLE int wiringPiSPISetupMode(int channel, int hertz, int mode) {
    return wiringPiSPIxSetupMode(0, channel, hertz, mode);
}

REPLACEABLE int wiringPiSPIDataRW(int channel, unsigned char *bytes, int count) {
    return wiringPiSPIxDataRW(0, channel, bytes, count);
}

REPLACEABLE int wiringPiSPISetup(int channel, int hertz) { return wiringPiSPIxSetupMode(0, channel, hertz, 0); }
REPLACEABLE int wiringPiSPIGetFd(int channel) { return wiringPiSPIxGetFd(0, channel); }
REPLACEABLE int wiringPiSPIClose(int channel) { return wiringPiSPIxClose(0, channel); }
