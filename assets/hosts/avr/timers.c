/* The timers, with the pins that they move. simavr only says where their registers are: its own cannot count down, and
 * miss a TOP in ICR and the extremes of a duty. */
#include "runner.h"

#include <simavr/avr_timer.h>

enum { MOST_TIMERS = 6, CRYSTAL_HZ = 32768, FIRST_PIN_CLOCK = 6 };

typedef enum { PLAIN, FAST, PHASE_CORRECT, FREQUENCY_CORRECT } counting;
typedef enum { STOPPED, SYSTEM_CLOCK, CRYSTAL, PIN_CLOCK } clock_source;
enum { IN_OCRA = -1, IN_ICR = -2 };

typedef struct {
    counting kind;
    int top;
} mode;

/* By the WGM bits. */
static const mode NARROW_MODES[16] = {
    {PLAIN, 0xFF}, {PHASE_CORRECT, 0xFF},    {PLAIN, IN_OCRA}, {FAST, 0xFF},
    {PLAIN, 0xFF}, {PHASE_CORRECT, IN_OCRA}, {PLAIN, 0xFF},    {FAST, IN_OCRA},
};
static const mode WIDE_MODES[16] = {
    {PLAIN, 0xFFFF},             {PHASE_CORRECT, 0xFF},        {PHASE_CORRECT, 0x1FF},  {PHASE_CORRECT, 0x3FF},
    {PLAIN, IN_OCRA},            {FAST, 0xFF},                 {FAST, 0x1FF},           {FAST, 0x3FF},
    {FREQUENCY_CORRECT, IN_ICR}, {FREQUENCY_CORRECT, IN_OCRA}, {PHASE_CORRECT, IN_ICR}, {PHASE_CORRECT, IN_OCRA},
    {PLAIN, IN_ICR},             {PLAIN, 0xFFFF},              {FAST, IN_ICR},          {FAST, IN_OCRA},
};

/* The compare outputs A and B that simavr has wrong, or lacks. */
static const struct {
    const char *mcus;
    char timer;
    const char *pins;
} PINOUTS[] = {
    {"attiny13", '0', "B0B1"},
    {"attiny24 attiny44 attiny84", '0', "B2A7"},
    {"attiny24 attiny44 attiny84", '1', "A6A5"},
};

typedef struct {
    avr_timer_comp_t *unit;
    pin *target;
    /* In a PWM mode, what was written waits for its turn to be compared. */
    int written, compared;
    /* Its COM bits, or 0 if they do nothing in this mode. */
    int action;
    int is_high;
} channel;

typedef struct {
    avr_timer_t *unit;
    channel channels[AVR_TIMER_COMP_COUNT], *channels_end;
    mode mode;
    clock_source source;
    int prescaler_bits;
    /* The count is as it was after this tick of the source. */
    uint64_t tick;
    int count, is_falling, icr;
    /* A write to the count blocks a match in this tick. */
    uint64_t blocked_tick;
} timer;

static timer timers[MOST_TIMERS];
static int timer_count;

static int most_of(const timer *which) { return which->unit->r_tcnth ? 0xFFFF : 0xFF; }
static int counts_down(const timer *which) { return which->mode.kind >= PHASE_CORRECT; }

static int top_of(const timer *which) {
    const int top = which->mode.top;
    return top == IN_OCRA ? which->channels[0].compared : top == IN_ICR ? which->icr : top;
}

static uint64_t tick_at(const timer *which, avr_cycle_count_t cycle) {
    if (which->source == SYSTEM_CLOCK) return cycle >> which->prescaler_bits;
    return which->source == CRYSTAL ? cycle * CRYSTAL_HZ / avr->frequency >> which->prescaler_bits : which->tick;
}

static avr_cycle_count_t cycle_of(const timer *which, uint64_t tick) {
    const uint64_t pulses = tick << which->prescaler_bits;
    if (which->source == SYSTEM_CLOCK) return pulses;
    return which->source == CRYSTAL ? (pulses * avr->frequency + CRYSTAL_HZ - 1) / CRYSTAL_HZ : avr->cycle;
}

/* Whether each period of a channel will be as the last, until a register changes. */
static int is_steady(const timer *which, const channel *output) {
    const int is_between = output->compared > 0 && output->compared < top_of(which);
    const int is_loaded = output->written == output->compared && which->channels[0].written == which->channels[0].compared;
    const int is_pwm = which->mode.kind != PLAIN && output->action != avr_timer_com_toggle;
    return is_pwm && is_between && is_loaded && which->source == SYSTEM_CLOCK && which->count <= top_of(which);
}

static void put(const timer *which, channel *output, int is_high, int is_on_time) {
    if (output->is_high == is_high) return;
    output->is_high = is_high;
    reach_cycle(cycle_of(which, which->tick));
    if (!is_on_time || !is_steady(which, output)) {
        pin_override(output->target, is_high ? '1' : '0');
        return;
    }
    const uint64_t period = counts_down(which) ? 2 * top_of(which) : top_of(which) + 1;
    const uint64_t duty = counts_down(which) ? 2 * output->compared : output->compared + 1;
    const uint64_t high = output->action == avr_timer_com_clear ? duty : period - duty;
    pin_wave(output->target, is_high ? '1' : '0', period << which->prescaler_bits, high << which->prescaler_bits);
}

static void load_channels(timer *which) {
    for (channel *each = which->channels; each < which->channels_end; each++) each->compared = each->written;
}

static void compare(timer *which, channel *output, int is_at_top, int may_match) {
    const int matches = may_match && which->count == output->compared;
    const int level_after_match = output->action == avr_timer_com_set;
    if (matches) avr_raise_interrupt(avr, &output->unit->interrupt);
    if (!output->action) return;
    if (output->action == avr_timer_com_toggle) {
        if (matches) put(which, output, !output->is_high, 1);
    } else if (which->mode.kind == FAST && is_at_top) {
        put(which, output, !level_after_match, output->written == output->compared);
    } else if (matches) {
        put(which, output, level_after_match != which->is_falling, 1);
    } else if (counts_down(which) && is_at_top && output->compared < which->count) {
        /* This makes up for a match that was missed on the way up. */
        put(which, output, level_after_match, 0);
    }
}

/* Everything happens in the tick that ends a count. */
static void end_count(timer *which) {
    const int may_match = which->tick != which->blocked_tick;
    const int misses_top = !may_match && which->mode.top < 0;
    const int is_at_top = !which->is_falling && which->count == top_of(which) && !misses_top;
    const int is_at_bottom = which->is_falling && which->count == 0;
    const int is_at_most = !counts_down(which) && which->count == most_of(which);
    const int overflows = is_at_bottom || is_at_most || (is_at_top && which->mode.kind == FAST);
    if (counts_down(which) && (is_at_top || is_at_bottom)) which->is_falling = is_at_top;
    if (which->mode.kind == PHASE_CORRECT && is_at_top) load_channels(which);
    if (which->mode.kind == FREQUENCY_CORRECT && is_at_bottom) load_channels(which);
    for (channel *each = which->channels; each < which->channels_end; each++) compare(which, each, is_at_top, may_match);
    if (which->mode.kind == FAST && is_at_top) load_channels(which);
    if (is_at_top && which->mode.top == IN_ICR) avr_raise_interrupt(avr, &which->unit->icr);
    if (overflows) avr_raise_interrupt(avr, &which->unit->overflow);
    if (which->is_falling) {
        which->count -= which->count > 0;
    } else {
        which->count = is_at_top ? 0 : (which->count + 1) & most_of(which);
    }
}

static int nearer(const timer *which, int value, int nearest) {
    const int distance = which->is_falling ? which->count - value : value - which->count;
    return distance >= 0 && distance < nearest ? distance : nearest;
}

/* How many ticks do nothing but count. */
static uint64_t quiet_ticks(const timer *which) {
    int quiet = which->is_falling ? which->count : nearer(which, top_of(which), most_of(which) - which->count);
    for (const channel *each = which->channels; each < which->channels_end; each++) {
        quiet = nearer(which, each->compared, quiet);
    }
    return (uint64_t)quiet;
}

static void count_until(timer *which, uint64_t tick) {
    while (which->tick < tick) {
        const uint64_t left = tick - which->tick, quiet = quiet_ticks(which), skipped = quiet < left ? quiet : left;
        which->count += which->is_falling ? -(int)skipped : (int)skipped;
        which->tick += skipped;
        if (skipped == left) return;
        which->tick++;
        end_count(which);
    }
}

static void catch_up(timer *which) { count_until(which, tick_at(which, avr->cycle)); }
static avr_cycle_count_t next_event(const timer *which) { return cycle_of(which, which->tick + quiet_ticks(which) + 1); }

static avr_cycle_count_t on_event(avr_t *core, avr_cycle_count_t when, void *which) {
    (void)core;
    count_until(which, tick_at(which, when));
    return next_event(which);
}

/* After a change of a register, which ends any steady wave. */
static void start_afresh(timer *which) {
    if (which->mode.kind == PLAIN || which->source == STOPPED) load_channels(which);
    reach_cycle(avr->cycle);
    for (channel *each = which->channels; each < which->channels_end; each++) {
        if (each->action) pin_override(each->target, each->is_high ? '1' : '0');
    }
    if (which->source == SYSTEM_CLOCK || which->source == CRYSTAL) {
        avr_cycle_timer_register(avr, next_event(which) - avr->cycle, on_event, which);
    } else {
        avr_cycle_timer_cancel(avr, on_event, which);
    }
}

static int selected_clock(const timer *which) { return avr_regbit_get_array(avr, which->unit->cs, 4); }

/* An ATtiny85's timer 1 has every power of two, and modes of its own. */
static void choose_tiny_clock(timer *which) {
    enum { TCCR1 = 0x50, GTCCR = 0x4C, CTC1 = 0x80, PWM1 = 0x40 };
    which->source = SYSTEM_CLOCK;
    which->prescaler_bits = selected_clock(which) - 1;
    if (avr->data[TCCR1] & (CTC1 | PWM1) || avr->data[GTCCR] & PWM1) {
        vpanel_note("the CTC and PWM modes of the %s's timer 1 are not modelled, so it is in normal mode", avr->mmcu);
    }
}

static void choose_clock(timer *which) {
    const int selected = selected_clock(which), bits = which->unit->cs_div[selected];
    if (selected == 0) {
        which->source = STOPPED;
    } else if (which->unit->name == '1' && mcu_is_one_of("attiny25 attiny45 attiny85")) {
        choose_tiny_clock(which);
    } else if (selected >= FIRST_PIN_CLOCK && (bits == 0 || bits == AVR_TIMER_EXTCLK_CHOOSE)) {
        which->source = PIN_CLOCK;
        which->prescaler_bits = 0;
        if (!which->unit->ext_clock_pin.reg) {
            vpanel_note("simavr has no clock pin for timer %c, so it stands still", which->unit->name);
        }
    } else {
        which->source = avr_regbit_get(avr, which->unit->as2) ? CRYSTAL : SYSTEM_CLOCK;
        which->prescaler_bits = bits;
    }
    which->tick = tick_at(which, avr->cycle);
}

static void choose_action(const timer *which, channel *output) {
    const int action = output->target ? avr_regbit_get(avr, output->unit->com) : 0;
    const int may_toggle = which->mode.kind == PLAIN || (output == which->channels && which->mode.top < 0);
    const int had_pin = output->action != 0;
    output->action = action == avr_timer_com_toggle && !may_toggle ? 0 : action;
    if (had_pin && !output->action) pin_override(output->target, 0);
}

static void configure(timer *which) {
    const int is_blocked = which->blocked_tick == which->tick + 1;
    which->mode = (which->unit->r_tcnth ? WIDE_MODES : NARROW_MODES)[avr_regbit_get_array(avr, which->unit->wgm, 4)];
    which->is_falling &= counts_down(which);
    choose_clock(which);
    which->blocked_tick = is_blocked ? which->tick + 1 : 0;
    reach_cycle(avr->cycle);
    for (channel *each = which->channels; each < which->channels_end; each++) choose_action(which, each);
    start_afresh(which);
    look_soon();
}

static void write_control(avr_t *core, avr_io_addr_t address, uint8_t value, void *which) {
    if (core->data[address] == value) return;
    catch_up(which);
    core->data[address] = value;
    configure(which);
}

/* Of a pair of registers, the low one is written last, and read first. */
static int word_at(avr_io_addr_t low, avr_io_addr_t high) { return avr->data[low] | (high ? avr->data[high] << 8 : 0); }

static void put_word(avr_io_addr_t low, avr_io_addr_t high, int value) {
    avr->data[low] = (uint8_t)value;
    if (high) avr->data[high] = (uint8_t)(value >> 8);
}

static void change(timer *which, int *setting, int value) {
    if (*setting == value) return;
    catch_up(which);
    *setting = value;
    start_afresh(which);
}

/* For an OCR or the ICR. */
static void write_limit(avr_t *core, avr_io_addr_t address, uint8_t value, void *argument) {
    timer *which = argument;
    core->data[address] = value;
    if (address == which->unit->r_icr) change(which, &which->icr, word_at(address, which->unit->r_icrh));
    for (channel *each = which->channels; each < which->channels_end; each++) {
        if (address == each->unit->r_ocr) change(which, &each->written, word_at(address, each->unit->r_ocrh));
    }
}

static void write_count(avr_t *core, avr_io_addr_t address, uint8_t value, void *argument) {
    timer *which = argument;
    catch_up(which);
    core->data[address] = value;
    which->count = word_at(address, which->unit->r_tcnth);
    which->blocked_tick = which->tick + 1;
    start_afresh(which);
}

static uint8_t read_count(avr_t *core, avr_io_addr_t address, void *argument) {
    timer *which = argument;
    catch_up(which);
    put_word(address, which->unit->r_tcnth, which->count);
    return core->data[address];
}

static int counts_edges(void *which) { return ((timer *)which)->source == PIN_CLOCK; }

static void on_clock_edge(void *argument, int high) {
    timer *which = argument;
    if (high == selected_clock(which) % 2) count_until(which, which->tick + 1);
}

/* Firmware that polls the flag, with the interrupt off, is taken to use normal mode. */
static int captures(void *argument) {
    const timer *which = argument;
    const int is_in_use = which->mode.top == most_of(which) || avr_regbit_get(avr, which->unit->icr.enable);
    return is_in_use && which->source != STOPPED && which->mode.top != IN_ICR;
}

static void on_capture_edge(void *argument, int high) {
    timer *which = argument;
    if (high != avr_regbit_get(avr, which->unit->ices)) return;
    count_until(which, tick_at(which, cycle_at(vpanel_clock())));
    put_word(which->unit->r_icr, which->unit->r_icrh, which->icr = which->count);
    avr_raise_interrupt(avr, &which->unit->icr);
}

static void connect_channel(timer *which, int index) {
    avr_timer_comp_t *unit = &which->unit->comp[index];
    channel *added = which->channels_end++;
    *added = (channel){.unit = unit, .target = pin_of(unit->com_pin)};
    for (size_t row = 0; row < sizeof PINOUTS / sizeof *PINOUTS; row++) {
        if (PINOUTS[row].timer != which->unit->name || !mcu_is_one_of(PINOUTS[row].mcus)) continue;
        added->target = pin_at(PINOUTS[row].pins[2 * index], PINOUTS[row].pins[2 * index + 1] - '0');
        unit->com = (avr_regbit_t)AVR_IO_REGBITS(which->unit->wgm[0].reg, 6 - 2 * index, 3);
    }
    handle_writes(unit->com.reg, write_control, which);
    handle_writes(unit->r_ocr, write_limit, which);
    connect_flag(&unit->interrupt);
}

static void connect_timer(timer *which, avr_timer_t *unit) {
    which->unit = unit;
    which->channels_end = which->channels;
    if (unit->name == '0' && mcu_is_one_of("atmega16 atmega32")) {
        /* simavr lacks these WGM bits. */
        unit->wgm[0] = (avr_regbit_t)AVR_IO_REGBIT(unit->cs[0].reg, 6);
        unit->wgm[1] = (avr_regbit_t)AVR_IO_REGBIT(unit->cs[0].reg, 3);
    }
    for (int index = 0; index < AVR_TIMER_COMP_COUNT && unit->comp[index].r_ocr; index++) connect_channel(which, index);
    for (int bit = 0; bit < 4; bit++) {
        handle_writes(unit->wgm[bit].reg, write_control, which);
        handle_writes(unit->cs[bit].reg, write_control, which);
    }
    handle_writes(unit->as2.reg, write_control, which);
    handle_writes(unit->r_icr, write_limit, which);
    handle_writes(unit->r_tcnt, write_count, which);
    handle_reads(unit->r_tcnt, read_count, which);
    connect_flag(&unit->overflow);
    connect_flag(&unit->icr);
    watch_pin(pin_of(unit->ext_clock_pin), counts_edges, on_clock_edge, which);
    watch_pin(pin_of(unit->icp), captures, on_capture_edge, which);
}

void timers_connect(void) {
    for (avr_timer_t *unit = NULL; timer_count < MOST_TIMERS && (unit = next_unit("timer", unit));) {
        connect_timer(&timers[timer_count++], unit);
    }
}

void timers_reset(void) {
    for (timer *each = timers; each < timers + timer_count; each++) {
        each->count = each->icr = 0;
        for (channel *output = each->channels; output < each->channels_end; output++) output->written = output->is_high = 0;
        configure(each);
    }
}

int timers_move_a_pin(void) {
    for (timer *each = timers; each < timers + timer_count; each++) {
        for (const channel *output = each->channels; output < each->channels_end; output++) {
            if (each->source != STOPPED && output->action) return 1;
        }
    }
    return 0;
}
