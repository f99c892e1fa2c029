/* How the timers count, worked out from the core's cycles whenever one is looked at. */
#include "vpanel_hal_internal.h"

#include <string.h>

typedef struct {
    uint64_t counted_to;
    /* PSC as it was at the last update, which is when a new value takes effect. */
    uint32_t prescaler;
    uint32_t repeats_left;
    int is_interrupt_owed, has_outside_clock, was_noted;
    TIM_HandleTypeDef *handle;
    vpanel_alarm at_update;
} counter;

/* What the program sees, and the units' own state, which differ by the program's last stores. */
TIM_TypeDef vpanel_timers[VPANEL_TIMER_COUNT];
static TIM_TypeDef state[VPANEL_TIMER_COUNT];
static counter counters[VPANEL_TIMER_COUNT];
/* A bit for each timer that counts. */
static uint32_t running;

#define STATE(number) (state[number].emulated_registers)

static uint32_t largest_count(int number) {
    const int has_none_wide = vpanel_family_is("F1") || vpanel_family_is("L0");
    return (number == 2 || number == 5) && !has_none_wide ? 0xFFFFFFFF : 0xFFFF;
}

/* A timer runs at twice its bus's clock, if that is divided. */
uint32_t vpanel_timer_divider(int number) {
    const int is_on_apb1 = (number >= 2 && number <= 7) || (number >= 12 && number <= 14);
    const uint32_t divider = vpanel_bus_divider(is_on_apb1 ? 1 : 2);
    return divider > 1 ? divider / 2 : 1;
}

static uint64_t cycles_per_step(int number) {
    return vpanel_timer_divider(number) * (counters[number].prescaler + 1ull);
}

static int counts_down(int number) { return STATE(number)->control & TIM_CR1_DIR; }
static uint64_t period_of(int number) { return state[number].ARR + 1ull; }

/* A count that is past the period has to go all the way round first. */
static uint64_t steps_to_wrap(int number) {
    const uint32_t count = STATE(number)->count;
    if (counts_down(number)) return count + 1ull;
    return period_of(number) - count + (count > state[number].ARR ? largest_count(number) + 1ull : 0);
}

static void reload(int number) {
    STATE(number)->count = counts_down(number) ? state[number].ARR : 0;
    counters[number].prescaler = state[number].PSC & 0xFFFF;
}

static void flag_update(int number) {
    STATE(number)->status |= TIM_SR_UIF;
    if (STATE(number)->interrupts & TIM_DIER_UIE) counters[number].is_interrupt_owed = 1;
}

static void count_wraps(int number, uint64_t wraps) {
    counter *timer = &counters[number];
    if (wraps <= timer->repeats_left) {
        timer->repeats_left -= (uint32_t)wraps;
        return;
    }
    const uint32_t repeats = state[number].RCR;
    timer->repeats_left = repeats - (uint32_t)((wraps - timer->repeats_left - 1) % (repeats + 1ull));
    flag_update(number);
    if (STATE(number)->control & TIM_CR1_OPM) {
        STATE(number)->control &= ~(uint32_t)TIM_CR1_CEN;
        running &= ~(1u << number);
    }
}

static void catch_up(int number) {
    counter *timer = &counters[number];
    const uint64_t cycle = vpanel_cycles(), first_wrap = steps_to_wrap(number) * cycles_per_step(number);
    if (running >> number & 1 && cycle - timer->counted_to >= first_wrap) {
        timer->counted_to += first_wrap;
        reload(number);
        const uint64_t round = period_of(number) * cycles_per_step(number);
        const uint64_t further_wraps = (cycle - timer->counted_to) / round;
        timer->counted_to += further_wraps * round;
        count_wraps(number, 1 + further_wraps);
    }
    if (!(running >> number & 1)) {
        timer->counted_to = cycle;
        return;
    }
    const uint32_t steps = (uint32_t)((cycle - timer->counted_to) / cycles_per_step(number));
    timer->counted_to += steps * cycles_per_step(number);
    STATE(number)->count = (STATE(number)->count + (counts_down(number) ? -steps : steps)) & largest_count(number);
}

static void arm(int number) {
    counter *timer = &counters[number];
    if (timer->is_interrupt_owed) {
        vpanel_set_alarm(&timer->at_update, vpanel_clock());
    } else if (running >> number & 1 && STATE(number)->interrupts & TIM_DIER_UIE) {
        const uint64_t cycle = timer->counted_to + steps_to_wrap(number) * cycles_per_step(number);
        vpanel_set_alarm(&timer->at_update, vpanel_time_of_cycle(cycle));
    } else {
        vpanel_clear_alarm(&timer->at_update);
    }
}

static void take_stores(int number) {
    const TIM_TypeDef before = state[number], stored = vpanel_timers[number];
    catch_up(number);
    const TIM_TypeDef counted = state[number];
    state[number] = stored;
    state[number].ARR &= largest_count(number);
    /* What the program left alone has moved on meanwhile. */
    if (stored.emulated_registers->count == before.emulated_registers->count) {
        STATE(number)->count = counted.emulated_registers->count;
    }
    if (stored.emulated_registers->control == before.emulated_registers->control) {
        STATE(number)->control = counted.emulated_registers->control;
    }
    /* A flag is cleared by storing 0, and cannot be set. */
    const uint32_t cleared = before.emulated_registers->status & ~stored.emulated_registers->status;
    STATE(number)->status = counted.emulated_registers->status & ~cleared;
    STATE(number)->count &= largest_count(number);
    if (STATE(number)->events & TIM_EGR_UG) {
        reload(number);
        counters[number].counted_to = vpanel_cycles();
        counters[number].repeats_left = state[number].RCR;
        if (!(STATE(number)->control & TIM_CR1_URS)) flag_update(number);
    }
    STATE(number)->events = 0;
    if (STATE(number)->interrupts & ~before.emulated_registers->interrupts & STATE(number)->status & TIM_SR_UIF) {
        counters[number].is_interrupt_owed = 1;
    }
    const int counts = STATE(number)->control & TIM_CR1_CEN && state[number].ARR && !counters[number].has_outside_clock;
    MODIFY_REG(running, 1u << number, (uint32_t)counts << number);
    vpanel_timers[number] = state[number];
    arm(number);
    vpanel_follow_channels(number);
}

void vpanel_settle_timers(void) {
    if (memcmp(state, vpanel_timers, sizeof state) == 0) return;
    for (int number = 0; number < VPANEL_TIMER_COUNT; number++) {
        if (memcmp(&state[number], &vpanel_timers[number], sizeof *state) != 0) take_stores(number);
    }
}

void vpanel_refresh_timers(void) {
    for (uint32_t left = running; left; left &= left - 1) {
        const int number = __builtin_ctz(left);
        catch_up(number);
        vpanel_timers[number] = state[number];
    }
}

static void handle(void *context) {
    const counter *timer = context;
    if (timer->handle) HAL_TIM_IRQHandler(timer->handle);
}

static void ring(vpanel_alarm *alarm) {
    counter *timer = alarm->context;
    const int number = (int)(timer - counters);
    vpanel_settle();
    vpanel_refresh_timers();
    timer->is_interrupt_owed = 0;
    const int is_due = STATE(number)->status & STATE(number)->interrupts & TIM_SR_UIF;
    if (is_due && !vpanel_interrupt(FROM_TIMER(number), handle, timer) && !timer->was_noted) {
        vpanel_note("TIM%d's interrupt fell due while it was not enabled in the NVIC", number);
        timer->was_noted = 1;
    }
    arm(number);
}

int vpanel_timer_number(const TIM_HandleTypeDef *handle) {
    const uintptr_t number = ((uintptr_t)handle->Instance - (uintptr_t)vpanel_timers) / sizeof *vpanel_timers;
    if (number >= VPANEL_TIMER_COUNT) vpanel_refuse("a timer is used before its handle's Instance is set");
    return (int)number;
}

void vpanel_attach_timer(TIM_HandleTypeDef *handle) { counters[vpanel_timer_number(handle)].handle = handle; }

void vpanel_clock_timer_from_outside(const TIM_HandleTypeDef *handle) {
    const int number = vpanel_timer_number(handle);
    counters[number].has_outside_clock = 1;
    vpanel_note("TIM%d counts a signal from outside, and none comes", number);
}

__attribute__((constructor(103))) static void reset(void) {
    for (int number = 0; number < VPANEL_TIMER_COUNT; number++) {
        vpanel_timers[number].ARR = state[number].ARR = largest_count(number);
        counters[number].at_update = (vpanel_alarm){.ring = ring, .context = &counters[number]};
    }
}
