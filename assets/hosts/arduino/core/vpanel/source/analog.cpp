/* Analogue reads, and the PWM that stands for analogue writes. */

namespace vpanel_core {

#ifdef ARDUINO_ARCH_ESP32
static int analog_bits = 12;
#else
static int analog_bits = 10;
#endif

#ifndef VPANEL_UNO
static uint32_t full_duty = 255;
#ifdef ARDUINO_ARCH_SAMD
static double pwm_hertz = F_CPU / 65536.0;
#else
static double pwm_hertz = 1000;
#endif

void set_pwm_hertz(uint32_t hertz) { pwm_hertz = hertz; }
#endif

/* On all but an ESP32, a low number means a channel of the converter. */
static uint8_t analog_pin(uint8_t number) {
#if defined(ARDUINO_ARCH_ESP32)
    return number;
#elif defined(ARDUINO_ARCH_STM32)
    return number < 8 ? A0 + number : number < NUM_ANALOG_INPUTS ? A8 + number - 8 : number;
#elif defined(VPANEL_UNO)
    return number <= A7 - A0 ? A0 + number : number;
#else
    return number < NUM_ANALOG_INPUTS ? A0 + number : number;
#endif
}

long measure(uint8_t number) {
    const vpanel_ns conversion_ns = 112000;
    const long level = vpanel_analog(wire_of(analog_pin(number)));
    static bool is_noted[256];
    if (level < 0 && !is_noted[number]) {
        is_noted[number] = true;
        vpanel_note("nothing on the panel is connected to analogue input %d: analogRead() gives %d, half scale", number,
                    1 << (analog_bits - 1));
    }
    vpanel_sleep_ns(conversion_ns);
    return level < 0 ? VPANEL_FULL_SCALE / 2 : level;
}

}  // namespace vpanel_core

int analogRead(uint8_t pin) {
    return static_cast<int>(vpanel_converted(vpanel_core::measure(pin), vpanel_core::analog_bits));
}

VPANEL_REPLACEABLE void analogReference(uint8_t source) {
#ifdef ARDUINO_ARCH_SAMD
    if (source == AR_DEFAULT) return;
#else
    if (source == DEFAULT) return;
#endif
    VPANEL_NOTE_ONCE("analogReference() changes nothing: the panel gives each level as a share of full scale");
}

#ifdef VPANEL_UNO
VPANEL_REPLACEABLE void analogWrite(uint8_t pin, int duty) {
    using vpanel_core::set_pwm;
    /* The timers count at a 64th of the clock. That of pins 5 and 6 counts up, and the others up and down. */
    const double count_hertz = F_CPU / 64.0;
    const uint8_t compare = static_cast<uint8_t>(duty);
    if (duty == 0 || duty == 255) {
        set_pwm(pin, count_hertz, duty);
    } else if (!digitalPinHasPWM(pin)) {
        VPANEL_NOTE_ONCE("an Uno's pin %d has no PWM: analogWrite() sets it low below 128, and else high", pin);
        set_pwm(pin, count_hertz, duty >= 128);
    } else if (pin == 5 || pin == 6) {
        set_pwm(pin, count_hertz / 256, (compare + 1) / 256.0);
    } else {
        set_pwm(pin, count_hertz / 510, compare / 255.0);
    }
}
#else
VPANEL_REPLACEABLE void analogWrite(uint8_t pin, int duty) {
    vpanel_core::set_pwm(pin, vpanel_core::pwm_hertz, static_cast<double>(duty) / vpanel_core::full_duty);
}

void analogReadResolution(int bits) { vpanel_core::analog_bits = constrain(bits, 1, 16); }
void analogWriteResolution(int bits) { analogWriteRange((1u << constrain(bits, 1, 20)) - 1); }
void analogWriteRange(uint32_t full_duty) { vpanel_core::full_duty = VPANEL_MAX(full_duty, 1); }
#endif
