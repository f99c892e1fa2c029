/* An ESP32's PWM. Version 2 of the core names an output by its channel, and version 3 by its pin. */
#pragma once

namespace vpanel_core {

struct PwmChannel {
    uint32_t hertz, duty;
    uint8_t bits;
    /* A bit for each pin that it drives. */
    uint64_t pins;

    void apply() const {
        const uint32_t steps = 1u << bits;
        /* The core takes the highest duty to mean always on. */
        const double share = bits > 1 && duty == steps - 1 ? 1 : static_cast<double>(duty) / steps;
        for (uint8_t pin = 0; pin < 64; pin++) {
            if (pins >> pin & 1) set_pwm(pin, hertz, share);
        }
    }
};
inline PwmChannel pwm_channels[256];

}  // namespace vpanel_core

inline uint32_t ledcSetup(uint8_t channel, uint32_t hertz, uint8_t bits) {
    vpanel_core::PwmChannel &output = vpanel_core::pwm_channels[channel];
    const uint64_t clock_hertz = 80000000;
    if (bits > 20 || static_cast<uint64_t>(hertz) << bits > clock_hertz) {
        vpanel_note("an ESP32 cannot make PWM of %u Hz with as many as %d bits", static_cast<unsigned>(hertz), bits);
        return 0;
    }
    output.hertz = hertz;
    output.bits = bits;
    output.apply();
    return hertz;
}
inline uint32_t ledcChangeFrequency(uint8_t channel, uint32_t hertz, uint8_t bits) {
    return ledcSetup(channel, hertz, bits);
}

inline void ledcAttachPin(uint8_t pin, uint8_t channel) {
    for (auto &output : vpanel_core::pwm_channels) output.pins &= ~(1ull << pin % 64);
    vpanel_core::pwm_channels[channel].pins |= 1ull << pin % 64;
    vpanel_core::pwm_channels[channel].apply();
}
inline bool ledcAttach(uint8_t pin, uint32_t hertz, uint8_t bits) {
    if (!ledcSetup(pin, hertz, bits)) return false;
    return ledcAttachPin(pin, pin), true;
}
inline bool ledcDetachPin(uint8_t pin) {
    for (auto &output : vpanel_core::pwm_channels) output.pins &= ~(1ull << pin % 64);
    return vpanel_core::set_pwm(pin, 0, 0), true;
}
inline bool ledcDetach(uint8_t pin) { return ledcDetachPin(pin); }

inline bool ledcWrite(uint8_t channel, uint32_t duty) {
    vpanel_core::PwmChannel &output = vpanel_core::pwm_channels[channel];
    output.duty = duty;
    output.apply();
    return output.pins != 0;
}
inline uint32_t ledcRead(uint8_t channel) { return vpanel_core::pwm_channels[channel].duty; }

/* A tone leaves the channel at 10 bits. */
inline uint32_t ledcWriteTone(uint8_t channel, uint32_t hertz) {
    if (hertz == 0) return ledcWrite(channel, 0), 0;
    vpanel_core::pwm_channels[channel].duty = 511;
    return ledcSetup(channel, hertz, 10);
}

typedef enum {
    NOTE_C, NOTE_Cs, NOTE_D, NOTE_Eb, NOTE_E, NOTE_F, NOTE_Fs, NOTE_G, NOTE_Gs, NOTE_A, NOTE_Bb, NOTE_B, NOTE_MAX
} note_t;
inline uint32_t ledcWriteNote(uint8_t channel, note_t note, uint8_t octave) {
    if (note >= NOTE_MAX || octave > 8) return 0;
    /* The core rounds the notes of octave 8, where A is 7040 Hz, and halves those. */
    const uint32_t highest = static_cast<uint32_t>(lround(7040 * pow(2, (note - NOTE_A) / 12.0)));
    return ledcWriteTone(channel, highest >> (8 - octave));
}
