/* The hardware PWM: two channels, which share a clock, a range and a mode. */
#include "vpanel_pi.h"

/* On later boards the library scales the divisor, so that this is the clock on all. */
enum { BASE_HERTZ = 19200000, FIRST_RANGE = 1024, FIRST_DIVISOR = 32, LARGEST_DIVISOR = 4095 };

static struct {
    int gpio, channel, is_on;
} outputs[] = {{12, 0, 0}, {18, 0, 0}, {13, 1, 0}, {19, 1, 0}};
enum { OUTPUT_COUNT = sizeof outputs / sizeof *outputs };

static unsigned values[2], range = FIRST_RANGE;
static int divisor = FIRST_DIVISOR, is_balanced;

static void follow_settings(void) {
    for (int index = 0; index < OUTPUT_COUNT; index++) {
        if (!outputs[index].is_on) continue;
        const unsigned value = values[outputs[index].channel];
        vpanel_pin *pin = vpanel_gpio_pin(outputs[index].gpio);
        if (value == 0 || value >= range) {
            vpanel_drive(pin, value ? '1' : '0');
            continue;
        }
        /* Balanced mode spreads the rarer level over the range, one tick at a time. */
        const unsigned pulses = !is_balanced ? 1 : value < range - value ? value : range - value;
        const double step_ns = 1e9 * divisor / BASE_HERTZ / pulses;
        vpanel_pulse(pin, (vpanel_ns)(step_ns * range + 0.5), (vpanel_ns)(step_ns * value + 0.5));
    }
}

/* Negative, with a note, for a pin that has none. */
static int output_of(int gpio) {
    for (int index = 0; index < OUTPUT_COUNT; index++) {
        if (outputs[index].gpio == gpio) return index;
    }
    NOTE_ONCE("BCM pin %d has no hardware PWM; only 12, 13, 18 and 19 have it", gpio);
    return -1;
}

void vpanel_start_pwm(int gpio, int mode) {
    const int index = output_of(gpio);
    if (index < 0) return;
    outputs[index].is_on = 1;
    is_balanced = mode == PWM_OUTPUT || mode == PWM_BAL_OUTPUT;
    range = FIRST_RANGE;
    divisor = FIRST_DIVISOR;
    follow_settings();
}

void vpanel_stop_pwm(int gpio) {
    for (int index = 0; index < OUTPUT_COUNT; index++) outputs[index].is_on &= outputs[index].gpio != gpio;
}

REPLACEABLE void pwmWrite(int pin, int value) {
    vpanel_take_turn();
    const int gpio = vpanel_gpio_of(pin), index = gpio == NO_GPIO ? -1 : output_of(gpio);
    if (index < 0 || values[outputs[index].channel] == (unsigned)value) return;
    values[outputs[index].channel] = (unsigned)value;
    follow_settings();
}

/* The real library too writes half of the frequency, and not half of the range. */
REPLACEABLE void pwmToneWrite(int pin, int hertz) {
    if (hertz > 0) pwmSetRange((unsigned)(BASE_HERTZ / FIRST_DIVISOR / hertz));
    if (hertz > 0 && (unsigned)hertz / 2 >= range) {
        NOTE_ONCE("pwmToneWrite holds its pin high at %d Hz, as the real library does above 1095 Hz", hertz);
    }
    pwmWrite(pin, hertz > 0 ? hertz / 2 : 0);
}

REPLACEABLE void pwmSetMode(int mode) {
    is_balanced = mode != PWM_MODE_MS;
    follow_settings();
}

REPLACEABLE void pwmSetRange(unsigned int wanted) {
    range = wanted;
    follow_settings();
}

REPLACEABLE void pwmSetClock(int wanted) {
    divisor = wanted < 2 ? 2 : wanted > LARGEST_DIVISOR ? LARGEST_DIVISOR : wanted;
    follow_settings();
}
