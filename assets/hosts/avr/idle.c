/* Skips rounds of a loop that waits. A round that leaves all as it found it will do so again, until a cycle timer is
 * due or an input moves. Its reads still count. */
#include "runner.h"

#include <string.h>

enum { MOST_INSTRUCTIONS = 400, MOST_READS = 32, SHORTEST_PAUSE = 64, LONGEST_PAUSE = 1 << 18 };

typedef struct {
    vpanel_pin *link;
    int level, is_wanted;
} input_read;

/* The round that is on trial, until it does what cannot be skipped. */
static int is_on_trial;
static input_read reads[MOST_READS];
static int read_count;

static __typeof__(avr->io) handlers;
avr_cycle_count_t idle_next_trial;

void idle_disturb(void) { is_on_trial = 0; }

void idle_note_read(vpanel_pin *link, int level, int is_wanted) {
    if (read_count == MOST_READS) idle_disturb();
    if (is_on_trial) reads[read_count++] = (input_read){link, level, is_wanted};
}

static uint8_t read_unit(avr_t *core, avr_io_addr_t address, void *argument) {
    idle_disturb();
    return handlers[AVR_DATA_TO_IO(address)].r.c(core, address, argument);
}

static void write_unit(avr_t *core, avr_io_addr_t address, uint8_t value, void *argument) {
    idle_disturb();
    handlers[AVR_DATA_TO_IO(address)].w.c(core, address, value, argument);
}

void idle_connect(void) {
    memcpy(handlers, avr->io, sizeof handlers);
    for (int index = 0; index < MAX_IOs; index++) {
        if (is_port_register(AVR_IO_TO_DATA(index))) continue;
        if (handlers[index].r.c) avr->io[index].r.c = read_unit;
        if (handlers[index].w.c) avr->io[index].w.c = write_unit;
    }
}

/* Runs until the processor is again as it is now, and says whether that came about. */
static int run_round(avr_cycle_count_t due) {
    static uint8_t data[1 << 16], flags[sizeof avr->sreg];
    const avr_flashaddr_t start = avr->pc;
    const size_t data_bytes = (size_t)avr->ramend + 1;
    memcpy(data, avr->data, data_bytes);
    memcpy(flags, avr->sreg, sizeof flags);
    read_count = 0;
    is_on_trial = 1;
    for (int count = 0; count < MOST_INSTRUCTIONS && is_on_trial; count++) {
        run_until(avr->cycle + 1);
        if (avr->cycle >= due || avr->state != cpu_Running) return 0;
        if (avr->pc != start || avr->interrupt_state || memcmp(flags, avr->sreg, sizeof flags) != 0) continue;
        if (memcmp(data, avr->data, data_bytes) == 0) return is_on_trial;
    }
    return 0;
}

/* The cycle before which each read would give the same again. */
static avr_cycle_count_t end_of_same_reads(void) {
    const vpanel_ns next_look = vpanel_next_look;
    int are_same = 1;
    reach_cycle(avr->cycle);
    vpanel_next_look = VPANEL_NEVER;
    for (const input_read *each = reads; each < reads + read_count && are_same; each++) {
        const int level = vpanel_look_at(each->link, each->level);
        const int has_outlook = vpanel_next_look > vpanel_clock() + VPANEL_POLL_NS;
        are_same = level == each->level && has_outlook;
    }
    const vpanel_ns until = vpanel_next_look;
    vpanel_next_look = next_look;
    return are_same ? cycle_at(until) : 0;
}

static int skip_rounds(void) {
    const avr_cycle_count_t start = avr->cycle, due = avr->cycle_timers.timer->when;
    if (!run_round(due)) return 0;
    const avr_cycle_count_t length = avr->cycle - start, same = end_of_same_reads(), end = same < due ? same : due;
    if (end < avr->cycle + length) return same != 0;
    /* The last is run, which gives the last reads their time, and the watchdog its last reset. */
    const avr_cycle_count_t rounds = (end - avr->cycle) / length - 1;
    for (const input_read *each = reads; each < reads + read_count; each++) {
        for (avr_cycle_count_t round = 0; each->is_wanted && round < rounds; round++) vpanel_level(each->link, 0);
    }
    avr->cycle += rounds * length;
    return 1;
}

void idle_try(void) {
    static avr_cycle_count_t pause = SHORTEST_PAUSE;
    if (skip_rounds()) {
        pause = SHORTEST_PAUSE;
        idle_next_trial = avr->cycle_timers.timer->when;
    } else {
        idle_next_trial = avr->cycle + pause;
        if (pause < LONGEST_PAUSE) pause *= 2;
    }
    idle_disturb();
}
