/* What is made or measured on a pin over time: shifted bytes, pulses, tones and analogue levels. */

void shiftOut(uint8_t data_pin, uint8_t clock_pin, uint8_t order, uint8_t value) {
    for (int step = 0; step < 8; step++) {
        digitalWrite(data_pin, bitRead(value, order == LSBFIRST ? step : 7 - step));
        digitalWrite(clock_pin, HIGH);
        digitalWrite(clock_pin, LOW);
    }
}

uint8_t shiftIn(uint8_t data_pin, uint8_t clock_pin, uint8_t order) {
    int value = 0;
    for (int step = 0; step < 8; step++) {
        digitalWrite(clock_pin, HIGH);
        value |= digitalRead(data_pin) << (order == LSBFIRST ? step : 7 - step);
        digitalWrite(clock_pin, LOW);
    }
    return static_cast<uint8_t>(value);
}

namespace vpanel_core {

/* Each look at a panel's pin is a round trip, so they thin out as the wait grows. */
static bool await_level(uint8_t pin, bool is_high, vpanel_ns deadline) {
    for (const vpanel_ns began = vpanel_clock(); level_of(pin) != is_high;) {
        if (vpanel_clock() >= deadline) return false;
        vpanel_wait_ns(constrain((vpanel_clock() - began) / 512, 1000, 16000));
    }
    return true;
}

static uint8_t tone_pin;
static Timer tone_edges([](void *) { put(tone_pin, !pins[tone_pin].is_high); });
static Timer tone_end([](void *) { noTone(tone_pin); });

#ifdef ARDUINO_ARCH_ESP32
static int analog_bits = 12;
#else
static int analog_bits = 10;
#endif
static uint32_t full_duty = 255;

void hold_pwm(uint8_t pin, uint32_t duty, uint32_t full) {
    if (duty > 0 && duty < full) VPANEL_NOTE_ONCE("PWM is not emulated: pin %d stays high at any duty but 0", pin);
    pins[pin].is_high = duty > 0;
    pinMode(pin, OUTPUT);
}

}  // namespace vpanel_core

VPANEL_REPLACEABLE unsigned long pulseIn(uint8_t pin, uint8_t level, unsigned long timeout_us) {
    using vpanel_core::await_level;
    vpanel_spend_call(1);
    const vpanel_ns deadline = vpanel_clock() + timeout_us * 1000ull;
    if (!await_level(pin, !level, deadline) || !await_level(pin, level, deadline)) return 0;
    const vpanel_ns began = vpanel_clock();
    return await_level(pin, !level, deadline) ? static_cast<unsigned long>((vpanel_clock() - began) / 1000) : 0;
}

VPANEL_REPLACEABLE unsigned long pulseInLong(uint8_t pin, uint8_t level, unsigned long timeout_us) {
    return pulseIn(pin, level, timeout_us);
}

/* There is one tone at a time, and another pin's must end first. */
VPANEL_REPLACEABLE void tone(uint8_t pin, unsigned hertz, unsigned long ms) {
    using namespace vpanel_core;
    if (tone_edges.is_running() && pin != tone_pin) return;
    if (hertz == 0) return noTone(pin);
    const vpanel_ns half_period = 500000000 / VPANEL_MIN(hertz, 500000u);
    pinMode(tone_pin = pin, OUTPUT);
    tone_edges.start(half_period, half_period);
    tone_end.stop();
    if (ms > 0) tone_end.start(ms * 1000000ull, 0);
}

VPANEL_REPLACEABLE void noTone(uint8_t pin) {
    using namespace vpanel_core;
    if (pin == tone_pin) {
        tone_edges.stop();
        tone_end.stop();
    }
    digitalWrite(pin, LOW);
}

int analogRead(uint8_t) {
    const vpanel_ns conversion_ns = 112000;
    const int half_scale = 1 << (vpanel_core::analog_bits - 1);
    VPANEL_NOTE_ONCE("nothing is connected to the analogue inputs: analogRead() gives %d, half scale", half_scale);
    vpanel_sleep_ns(conversion_ns);
    return half_scale;
}

VPANEL_REPLACEABLE void analogWrite(uint8_t pin, int duty) {
#ifdef VPANEL_UNO
    if (!digitalPinHasPWM(pin)) duty = duty < 128 ? 0 : 255;
#endif
    vpanel_core::hold_pwm(pin, static_cast<uint32_t>(VPANEL_MAX(duty, 0)), vpanel_core::full_duty);
}

VPANEL_REPLACEABLE void analogReference(uint8_t) {}

#ifndef VPANEL_UNO
void analogReadResolution(int bits) { vpanel_core::analog_bits = constrain(bits, 1, 16); }
void analogWriteResolution(int bits) { analogWriteRange((1u << constrain(bits, 1, 20)) - 1); }
void analogWriteRange(uint32_t full_duty) { vpanel_core::full_duty = full_duty; }
#endif
