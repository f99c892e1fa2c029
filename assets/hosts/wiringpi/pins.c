/* The pins, their three numberings, and the names that they have on the link. */
#include "vpanel_pi.h"

#include "softPwm.h"
#include "softTone.h"

#include <stdio.h>

enum { WPI_PIN_COUNT = 32, HEADER_PIN_COUNT = 40, LAST_PULLED_UP = 8, UNDRIVEN = 2 };

static const signed char GPIO_OF_WPI[WPI_PIN_COUNT] = {17, 18, 27, 22, 23, 24, 25, 4,  2,  3,  8,  7,  10, 9,  11, 14,
                                                       15, 28, 29, 30, 31, 5,  6,  13, 19, 26, 12, 16, 20, 21, 0,  1};
/* The header's row of odd pins, and its row of even ones. */
static const signed char GPIO_OF_HEADER[2][HEADER_PIN_COUNT / 2] = {
    {-1, 2, 3, 4, -1, 17, 27, 22, -1, 10, 9, 11, -1, 0, 5, 6, 13, 19, 26, -1},
    {-1, -1, -1, 14, 15, 18, -1, 23, 24, -1, 25, 8, 7, 1, -1, 12, -1, 16, 20, 21},
};

static struct {
    vpanel_pin *pin;
    int is_output, latch, has_own_pull, pull, is_named_for_spi, is_used_by_spi, was_noted;
} gpios[GPIO_COUNT];
static enum WPIPinType numbering;
static vpanel_ns set_up_at;

REPLACEABLE int wpiPinToGpio(int pin) { return pin >= 0 && pin < WPI_PIN_COUNT ? GPIO_OF_WPI[pin] : NO_GPIO; }

REPLACEABLE int physPinToGpio(int pin) {
    return pin >= 1 && pin <= HEADER_PIN_COUNT ? GPIO_OF_HEADER[(pin - 1) % 2][(pin - 1) / 2] : NO_GPIO;
}

static int look_up(int pin) {
    if (numbering == WPI_PIN_WPI) return wpiPinToGpio(pin);
    if (numbering == WPI_PIN_PHYS) return physPinToGpio(pin);
    return pin >= 0 && pin < GPIO_COUNT ? pin : NO_GPIO;
}

int vpanel_gpio_of(int pin) {
    if (!numbering) NOTE_ONCE("a pin is used before wiringPiSetup, which the real library refuses");
    const int gpio = look_up(pin);
    if (gpio == NO_GPIO) NOTE_ONCE("the program uses pin %d, which is not a GPIO in its numbering", pin);
    return gpio;
}

static int program_number(int gpio) {
    for (int pin = 0; pin < GPIO_COUNT; pin++) {
        if (look_up(pin) == gpio) return pin;
    }
    return gpio;
}

static vpanel_pin *pin_by_name(int gpio) {
    if (gpios[gpio].is_named_for_spi) return vpanel_pin_numbered(gpio);
    const int number = program_number(gpio);
    if (!gpios[number].is_named_for_spi) return vpanel_pin_numbered(number);
    char name[16];
    snprintf(name, sizeof name, "%s%d", numbering == WPI_PIN_WPI ? "WPI" : "PHYS", number);
    vpanel_note("the program's pin %d is called %s here, since %d is an SPI pin's BCM number", number, name, number);
    return vpanel_pin_named(name);
}

vpanel_pin *vpanel_gpio_pin(int gpio) {
    if (!gpios[gpio].pin) gpios[gpio].pin = pin_by_name(gpio);
    return gpios[gpio].pin;
}

static int pull_of(int gpio) {
    if (gpios[gpio].has_own_pull) return gpios[gpio].pull;
    return gpio <= LAST_PULLED_UP ? PUD_UP : PUD_DOWN;
}

/* A pull that is there from power-on is reported when it first matters. */
static vpanel_pin *pulled_pin(int gpio) {
    const int pull = pull_of(gpio);
    vpanel_pull(vpanel_gpio_pin(gpio), pull == PUD_UP ? 'u' : pull == PUD_DOWN ? 'd' : 'n');
    return vpanel_gpio_pin(gpio);
}

static void follow_latch(int gpio) {
    if (gpios[gpio].is_output) vpanel_drive(vpanel_gpio_pin(gpio), gpios[gpio].latch ? '1' : '0');
}

/* The latch takes a level while the pin is an input too, and shows it when the pin is turned round. */
void vpanel_gpio_write(int gpio, int level) {
    gpios[gpio].latch = level != LOW;
    follow_latch(gpio);
}

void vpanel_gpio_set_output(int gpio, int is_output) {
    gpios[gpio].is_output = is_output;
    if (!is_output) vpanel_drive(pulled_pin(gpio), 'z');
    follow_latch(gpio);
}

static void forget_name(int gpio) {
    if (gpio == NO_GPIO || !gpios[gpio].pin || gpios[gpio].is_named_for_spi) return;
    vpanel_drive(gpios[gpio].pin, 'z');
    vpanel_pull(gpios[gpio].pin, 'n');
    gpios[gpio].pin = NULL;
}

void vpanel_gpio_give_to_spi(int gpio) {
    const int namesake = look_up(gpio);
    if (namesake != gpio && !gpios[gpio].is_named_for_spi) {
        forget_name(gpio);
        forget_name(namesake);
    }
    gpios[gpio].is_named_for_spi = gpios[gpio].is_used_by_spi = 1;
    gpios[gpio].is_output = 0;
    if (namesake != NO_GPIO) follow_latch(namesake);
}

vpanel_pin *vpanel_gpio_of_spi(int gpio) { return gpios[gpio].is_used_by_spi ? vpanel_gpio_pin(gpio) : NULL; }

int vpanel_gpio_look(int gpio) { return vpanel_look_at(pulled_pin(gpio), pull_of(gpio) != PUD_DOWN); }

/* Only the first call counts. */
REPLACEABLE int wiringPiSetupPinType(enum WPIPinType wanted) {
    if (wanted < WPI_PIN_BCM || wanted > WPI_PIN_PHYS) return -1;
    if (numbering) return 0;
    numbering = wanted;
    set_up_at = vpanel_clock();
    return 0;
}

vpanel_ns vpanel_set_up_time(void) { return set_up_at; }
REPLACEABLE int wiringPiSetupGpioDevice(enum WPIPinType wanted) { return wiringPiSetupPinType(wanted); }
REPLACEABLE int wiringPiSetup(void) { return wiringPiSetupPinType(WPI_PIN_WPI); }
REPLACEABLE int wiringPiSetupGpio(void) { return wiringPiSetupPinType(WPI_PIN_BCM); }
REPLACEABLE int wiringPiSetupPhys(void) { return wiringPiSetupPinType(WPI_PIN_PHYS); }
REPLACEABLE int wiringPiSetupSys(void) { return wiringPiSetupPinType(WPI_PIN_BCM); }
REPLACEABLE int piGpioLayout(void) { return 2; }
REPLACEABLE int piBoardRev(void) { return piGpioLayout(); }

REPLACEABLE void wiringPiVersion(int *major, int *minor) {
    *major = 3;
    *minor = 14;
}

static int begin_call(int pin) {
    vpanel_take_turn();
    return vpanel_gpio_of(pin);
}

REPLACEABLE void pinMode(int pin, int mode) {
    const int gpio = begin_call(pin);
    if (gpio == NO_GPIO) return;
    vpanel_stop_pulses(gpio);
    vpanel_stop_pwm(gpio);
    gpios[gpio].is_used_by_spi = 0;
    vpanel_gpio_set_output(gpio, mode == OUTPUT);
    if (mode == SOFT_PWM_OUTPUT) {
        softPwmCreate(pin, 0, 100);
    } else if (mode == SOFT_TONE_OUTPUT) {
        softToneCreate(pin);
    } else if (mode == PWM_OUTPUT || mode == PWM_TONE_OUTPUT || mode == PWM_MS_OUTPUT || mode == PWM_BAL_OUTPUT) {
        vpanel_start_pwm(gpio, mode);
    } else if (mode == GPIO_CLOCK) {
        NOTE_ONCE("a GPIO clock moves no pin");
    }
}

REPLACEABLE void pullUpDnControl(int pin, int pull) {
    const int gpio = begin_call(pin);
    if (gpio == NO_GPIO) return;
    gpios[gpio].has_own_pull = 1;
    gpios[gpio].pull = pull;
    pulled_pin(gpio);
}

REPLACEABLE void digitalWrite(int pin, int level) {
    const int gpio = begin_call(pin);
    if (gpio != NO_GPIO) vpanel_gpio_write(gpio, level);
}

REPLACEABLE int digitalRead(int pin) {
    const int gpio = begin_call(pin);
    if (gpio == NO_GPIO) return LOW;
    const int level = vpanel_level(pulled_pin(gpio), UNDRIVEN);
    if (level != UNDRIVEN) return level;
    const int pulled = pull_of(gpio) != PUD_DOWN;
    if (!gpios[gpio].was_noted && !(gpios[gpio].has_own_pull && gpios[gpio].pull != PUD_OFF)) {
        vpanel_note("nothing drives pin %d, and the program gives it no pull, so it is taken to read %s", pin,
                    pulled ? "high" : "low");
        gpios[gpio].was_noted = 1;
    }
    return pulled;
}

/* These are wiringPi's pins 0 to 7 in every numbering. */
REPLACEABLE void digitalWriteByte(int levels) {
    vpanel_take_turn();
    for (int bit = 0; bit < 8; bit++) vpanel_gpio_write(GPIO_OF_WPI[bit], levels >> bit & 1);
}

REPLACEABLE int analogRead(UNU int pin) {
    vpanel_take_turn();
    NOTE_ONCE("a Pi has no analogue inputs, so analogRead gives 0");
    return 0;
}

REPLACEABLE void analogWrite(UNU int pin, UNU int value) {
    vpanel_take_turn();
    NOTE_ONCE("a Pi has no analogue outputs, so analogWrite does nothing; use pwmWrite or softPwmWrite");
}
