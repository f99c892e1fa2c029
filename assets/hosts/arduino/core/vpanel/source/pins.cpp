/* Digital pins. */

namespace vpanel_core {

struct Pin {
    vpanel_pin *wire;
    bool is_output, is_open_drain, is_high, is_pulled_up, is_pulled_down;
    /* With a period, a timer drives the output. */
    vpanel_ns period_ns, high_ns;
};

static Pin pins[256];

static void notice_own_change(uint8_t number);

static vpanel_pin *wire_of(uint8_t number) {
    vpanel_pin *&wire = pins[number].wire;
#ifdef VPANEL_FIRST_PORT_PIN
    if (!wire && number >= PA0 && number <= PH15) {
        char name[8];
        snprintf(name, sizeof name, "P%c%d", 'A' + (number - PA0) / 16, (number - PA0) % 16);
        wire = vpanel_pin_named(name);
    }
#endif
    return wire ? wire : wire = vpanel_pin_numbered(number);
}

/* For a pin that is not on the panel. An open-drain line is taken to have a resistor. */
static bool rests_high(uint8_t number) { return pins[number].is_pulled_up || pins[number].is_open_drain; }
static int level_of(uint8_t number) { return vpanel_level(wire_of(number), rests_high(number)); }

static char pull_of(uint8_t number) {
    const char pull = pins[number].is_pulled_up ? 'u' : pins[number].is_pulled_down ? 'd' : 'n';
#if defined(ARDUINO_ARCH_ESP32)
    if (pull != 'n' && number >= 34 && number <= 39) {
        VPANEL_NOTE_ONCE("an ESP32's pins 34 to 39 have no pull resistors, so pin %d needs one on the board", number);
        return 'n';
    }
#elif defined(ARDUINO_ARCH_ESP8266)
    if (pull == 'u' && number == 16) {
        VPANEL_NOTE_ONCE("an ESP8266's pin 16 has no pull-up, so it needs one on the board");
        return 'n';
    }
#endif
    return pull;
}

/* Brings the wire into line with the pin's settings. A pull matters only once the pin is released. */
static void update(uint8_t number) {
    const Pin &pin = pins[number];
    vpanel_pin *const wire = wire_of(number);
    if (pin.is_output && pin.period_ns) {
        vpanel_pulse(wire, pin.period_ns, pin.high_ns);
    } else if (pin.is_output && !(pin.is_open_drain && pin.is_high)) {
        vpanel_drive(wire, pin.is_high ? '1' : '0');
    } else {
        vpanel_pull(wire, pull_of(number));
        vpanel_drive(wire, 'z');
    }
    notice_own_change(number);
}

static void put(uint8_t number, bool is_high) {
    Pin &pin = pins[number];
    pin.is_high = is_high;
#if defined(VPANEL_UNO) || defined(ARDUINO_ARCH_SAMD)
    /* One bit is both the output level and the pull-up. */
    pin.is_pulled_up = is_high;
#endif
#if defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_SAMD) || defined(ARDUINO_ARCH_STM32)
    if (pin.period_ns) {
        VPANEL_NOTE_ONCE("on this board digitalWrite() does not end the PWM on pin %d; call pinMode() first", number);
        return;
    }
#endif
    pin.period_ns = 0;
    update(number);
}

void set_direction(uint8_t number, uint8_t mode) {
    Pin &pin = pins[number];
    pin.is_open_drain = mode == OUTPUT_OPEN_DRAIN;
    pin.is_output = mode == OUTPUT || pin.is_open_drain;
#ifndef VPANEL_UNO
    pin.period_ns = 0;
#endif
    update(number);
}

void set_pwm(uint8_t number, double hertz, double duty) {
    Pin &pin = pins[number];
    const vpanel_ns period_ns = hertz > 0 ? static_cast<vpanel_ns>(llround(1e9 / hertz)) : 0;
    const vpanel_ns high_ns = static_cast<vpanel_ns>(llround(period_ns * VPANEL_MAX(duty, 0)));
    const bool is_steady = high_ns == 0 || high_ns >= period_ns;
    vpanel_spend_call(1);
    if (!is_steady && pin.is_output && period_ns == pin.period_ns && high_ns == pin.high_ns) return;
    pin.is_output = true;
    pin.is_open_drain = false;
    pin.period_ns = is_steady ? 0 : period_ns;
    pin.high_ns = high_ns;
    is_steady ? put(number, high_ns > 0) : update(number);
}

#ifdef VPANEL_ESP
uint32_t read_port(int first, Aspect aspect) {
    uint32_t bits = 0;
    vpanel_spend_call(4);
    for (int place = 0; place < 32 && first + place < NUM_DIGITAL_PINS; place++) {
        const uint8_t number = static_cast<uint8_t>(first + place);
        const Pin &pin = pins[number];
        const bool is_set = aspect == Aspect::Output   ? pin.is_high
                            : aspect == Aspect::Enable ? pin.is_output
                                                       : vpanel_peek(wire_of(number), rests_high(number));
        bits |= static_cast<uint32_t>(is_set) << place;
    }
    return bits;
}

void write_port(int first, Aspect aspect, uint32_t mask, uint32_t bits) {
    vpanel_spend_call(4);
    for (int place = 0; place < 32 && first + place < NUM_DIGITAL_PINS; place++) {
        const uint8_t number = static_cast<uint8_t>(first + place);
        bool &setting = aspect == Aspect::Enable ? pins[number].is_output : pins[number].is_high;
        if (!bitRead(mask, place) || setting == bitRead(bits, place)) continue;
        setting = !setting;
        update(number);
    }
}
#endif

}  // namespace vpanel_core

void pinMode(uint8_t number, uint8_t mode) {
    vpanel_core::Pin &pin = vpanel_core::pins[number];
    vpanel_spend_call(1);
    pin.is_pulled_up = mode == INPUT_PULLUP;
#ifdef ARDUINO_ARCH_ESP8266
    pin.is_pulled_down = mode == INPUT_PULLDOWN_16 && number == 16;
#else
    pin.is_pulled_down = mode == INPUT_PULLDOWN;
#endif
#if defined(VPANEL_UNO) || defined(ARDUINO_ARCH_SAMD)
    if (mode != OUTPUT && mode != OUTPUT_OPEN_DRAIN) pin.is_high = pin.is_pulled_up;
    pin.is_pulled_up = pin.is_high;
#endif
    vpanel_core::set_direction(number, mode);
}

void digitalWrite(uint8_t pin, uint8_t level) {
    vpanel_spend_call(1);
    vpanel_core::put(pin, level != LOW);
}

int digitalRead(uint8_t number) {
    using namespace vpanel_core;
    vpanel_spend_call(1);
    offer_turn();
#ifdef VPANEL_UNO
    /* An AVR's read ends PWM, as its write does. */
    if (pins[number].period_ns) put(number, pins[number].is_high);
#else
    if (pins[number].period_ns) VPANEL_NOTE_ONCE("pin %d reads low for as long as it makes PWM", number);
#endif
    return level_of(number);
}
