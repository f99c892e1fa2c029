/* A timer's channels as outputs: PWM, and a level that toggles or is forced. */
#include "vpanel_hal_internal.h"

enum { CHANNEL_COUNT = 4, ENABLE_BIT = 1, INVERTED_BIT = 2 };

/* Where each timer's channels can be, in the common families. */
static const char *const PLACES[VPANEL_TIMER_COUNT][CHANNEL_COUNT] = {
    [1] = {"A8 E9 C0 C8", "A9 E11 C1 C9 B3", "A10 E13 C2 C10 B6", "A11 E14 C3 C11"},
    [2] = {"A0 A5 A15 C4 D3", "A1 B3 C5 D4", "A2 B10 C6 A9 D7", "A3 B11 C7 A10 D6"},
    [3] = {"A6 B4 C6 E3", "A7 B5 C7 A4 E4", "B0 C8 E5", "B1 C9 E6"},
    [4] = {"B6 D12 A11", "B7 D13 A12", "B8 D14", "B9 D15"},
    [5] = {"A0 H10", "A1 H11", "A2 H12", "A3 I0"},
    [8] = {"C6 I5", "C7 I6", "C8 I7", "C9 I2"},
    [9] = {"A2 E5 B13", "A3 E6 B14"},
    [10] = {"B8 F6 A6"},
    [11] = {"B9 F7 A7"},
    [12] = {"B14 H6", "B15 H9"},
    [13] = {"A6 F8"},
    [14] = {"A7 A4 B1 F9"},
    [15] = {"A2 B14", "A3 B15"},
    [16] = {"A6 B8 A12 B4 D0"},
    [17] = {"A7 B9 B5 D1"},
    [21] = {"A2 B13", "A3 B14"},
    [22] = {"A6 B4 C6", "A7 B5 C7"},
};

typedef struct {
    vpanel_ns period_ns, high_ns;
} waveform;

/* A period of 0 is a released pin. */
static const waveform OFF = {0, 0}, STEADY[2] = {{1, 0}, {1, 1}};

typedef struct {
    int has_pad, pad, was_noted;
    waveform made;
} channel_state;

static channel_state channels[VPANEL_TIMER_COUNT][CHANNEL_COUNT];
/* A bit for each timer that has a channel enabled. */
static uint32_t in_use;

static int is_taken(int pad) {
    for (int number = 0; number < VPANEL_TIMER_COUNT; number++) {
        for (int index = 0; index < CHANNEL_COUNT; index++) {
            if (channels[number][index].has_pad && channels[number][index].pad == pad) return 1;
        }
    }
    return 0;
}

/* CubeMX sets a channel's pad up after the timer's MSP code, so the pad often has no owner. */
static void find_pad(int number, int index) {
    channel_state *channel = &channels[number][index];
    int count = 0;
    for (const char *places = PLACES[number][index]; places && *places;) {
        const int pad = vpanel_next_place(&places);
        const void *owner = vpanel_pad_owner(pad);
        const int may_be_ours = !owner || owner == &vpanel_timers[number];
        if (vpanel_pad_mode(pad) != PAD_ALTERNATE || !may_be_ours || is_taken(pad)) continue;
        if (count++ == 0) channel->pad = pad;
    }
    channel->has_pad = count > 0;
    channel->made = OFF;
    if (count == 1 || channel->was_noted) return;
    channel->was_noted = 1;
    if (count == 0) {
        vpanel_note("TIM%d's channel %d moves no pin: none of its usual pins is set to its alternate function", number,
                    index + 1);
    } else {
        vpanel_note("TIM%d's channel %d could be on several pins, and is taken to be on P%c%d", number, index + 1,
                    'A' + channel->pad / PADS_PER_PORT, channel->pad % PADS_PER_PORT);
    }
}

static vpanel_ns in_ns(int number, uint64_t steps) {
    const double cycles = (double)vpanel_timer_divider(number) * ((vpanel_timers[number].PSC & 0xFFFF) + 1);
    return (vpanel_ns)(steps * cycles * SECOND_NS / HAL_RCC_GetHCLKFreq() + 0.5);
}

/* Before its polarity is applied. */
static waveform waveform_of(int number, int index) {
    const TIM_TypeDef *timer = &vpanel_timers[number];
    const uint32_t control = timer->emulated_registers->control, compare = (&timer->CCR1)[index];
    const uint32_t mode = (&timer->CCMR1)[index / 2] >> index % 2 * 8 & TIM_OCMODE_PWM2;
    /* A centred timer counts up and then down, and is at each end only once. */
    const int is_centred = control & TIM_COUNTERMODE_CENTERALIGNED3;
    const uint64_t steps = is_centred ? 2ull * timer->ARR : timer->ARR + 1ull;
    const uint64_t below = is_centred ? 2ull * compare : compare + (control & TIM_CR1_DIR ? 1ull : 0);
    if (mode == TIM_OCMODE_TIMING) return OFF;
    if (mode == TIM_OCMODE_FORCED_ACTIVE || mode == TIM_OCMODE_FORCED_INACTIVE) {
        return STEADY[mode == TIM_OCMODE_FORCED_ACTIVE];
    }
    if (control & TIM_CR1_OPM || mode == TIM_OCMODE_ACTIVE || mode == TIM_OCMODE_INACTIVE) {
        NOTE_ONCE("TIM%d's channel %d moves no pin: single pulses and edges are not emulated", number, index + 1);
        return OFF;
    }
    const int counts = control & TIM_CR1_CEN && timer->ARR;
    if (mode == TIM_OCMODE_TOGGLE) {
        const uint64_t half = is_centred ? steps / 2 : steps;
        return counts && compare <= timer->ARR ? (waveform){in_ns(number, 2 * half), in_ns(number, half)} : STEADY[0];
    }
    if (!counts) return STEADY[(timer->emulated_registers->count < compare) == (mode == TIM_OCMODE_PWM1)];
    const uint64_t active = below < steps ? below : steps;
    return (waveform){in_ns(number, steps), in_ns(number, mode == TIM_OCMODE_PWM1 ? active : steps - active)};
}

static void follow_channel(int number, int index) {
    channel_state *channel = &channels[number][index];
    const uint32_t settings = vpanel_timers[number].CCER >> 4 * index;
    waveform wanted = settings & ENABLE_BIT ? waveform_of(number, index) : OFF;
    if (settings & INVERTED_BIT) wanted.high_ns = wanted.period_ns - wanted.high_ns;
    if (channel->has_pad && vpanel_pad_mode(channel->pad) != PAD_ALTERNATE) channel->has_pad = 0;
    if (!channel->has_pad && wanted.period_ns) find_pad(number, index);
    const int is_same = wanted.period_ns == channel->made.period_ns && wanted.high_ns == channel->made.high_ns;
    if (!channel->has_pad || is_same) return;
    channel->made = wanted;
    if (wanted.period_ns) {
        vpanel_pulse(vpanel_pad_pin(channel->pad), wanted.period_ns, wanted.high_ns);
    } else {
        vpanel_drive(vpanel_pad_pin(channel->pad), 'z');
    }
}

/* A store to a compare register may be the last thing that a program does, and no call would see it. */
static void review(vpanel_alarm *alarm) {
    vpanel_settle();
    for (uint32_t left = in_use; left; left &= left - 1) vpanel_follow_channels(__builtin_ctz(left));
    if (in_use) vpanel_set_alarm(alarm, vpanel_clock() + MILLISECOND_NS);
}

void vpanel_follow_channels(int number) {
    static vpanel_alarm next_review = {.ring = review};
    const uint32_t is_used = (vpanel_timers[number].CCER & ALL_CHANNELS_ENABLED) != 0;
    if (!is_used && !(in_use >> number & 1)) return;
    if (!in_use) vpanel_set_alarm(&next_review, vpanel_clock() + MILLISECOND_NS);
    MODIFY_REG(in_use, 1u << number, is_used << number);
    for (int index = 0; index < CHANNEL_COUNT; index++) follow_channel(number, index);
}
