/* Time that passes, the alarms that interrupt it, and vpanel.h's pins, which take some. */
#include "vpanel_link.h"

#include <stdlib.h>

enum {
    IDLE_NS = 10000000,
    /* An empty loop that is soon over takes no time, like all other code. */
    FREE_SPINS = 1000,
    SPIN_NS = 100
};

/* In the order in which they are due. */
static vpanel_alarm *alarms;
static int is_held, is_ringing;
static void (*watcher)(void);

void vpanel_clear_alarm(vpanel_alarm *alarm) {
    vpanel_alarm **place = &alarms;
    while (*place && *place != alarm) place = &(*place)->next;
    if (*place) *place = alarm->next;
}

void vpanel_set_alarm(vpanel_alarm *alarm, vpanel_ns due) {
    vpanel_alarm **place = &alarms;
    vpanel_clear_alarm(alarm);
    while (*place && (*place)->due <= due) place = &(*place)->next;
    alarm->due = due;
    alarm->next = *place;
    *place = alarm;
}

static void take_look(void) {
    vpanel_begin_look();
    if (watcher) watcher();
}

void vpanel_watch(void (*look)(void)) {
    watcher = look;
    take_look();
}

void vpanel_wait_ns(vpanel_ns ns) {
    const vpanel_ns end = vpanel_clock() + ns;
    for (;;) {
        vpanel_alarm *alarm = alarms && alarms->due <= end && !is_held && !is_ringing ? alarms : NULL;
        if (vpanel_next_look <= (alarm ? alarm->due : end)) {
            vpanel_advance_to(vpanel_next_look);
            take_look();
            continue;
        }
        if (!alarm) break;
        alarms = alarm->next;
        vpanel_advance_to(alarm->due);
        is_ringing = 1;
        alarm->ring(alarm);
        is_ringing = 0;
    }
    vpanel_advance_to(end);
}

int vpanel_has_alarms(void) { return alarms || watcher; }

void vpanel_hold_alarms(int held) {
    is_held = held;
    if (!held) vpanel_wait_ns(0);
}

void vpanel_spend_call(unsigned share) {
    static vpanel_ns call_ns;
    if (!call_ns) call_ns = strtoull(getenv("VPANEL_PIN_NS"), NULL, 10);
    vpanel_wait_ns(call_ns > share ? call_ns / share : 1);
}

void vpanel_idle(void) { vpanel_wait_ns(IDLE_NS); }

void vpanel_spin(void) {
    static vpanel_ns last_spin;
    static int spins;
    if (vpanel_clock() != last_spin) spins = 0;
    if (spins < FREE_SPINS) {
        spins++;
    } else {
        vpanel_wait_ns(SPIN_NS);
    }
    last_spin = vpanel_clock();
}

vpanel_ns vpanel_now_ns(void) {
    vpanel_spend_call(4);
    return vpanel_clock();
}

void vpanel_set(const char *pin, int level) {
    vpanel_spend_call(1);
    vpanel_drive(vpanel_pin_named(pin), level ? '1' : '0');
}

void vpanel_release(const char *pin) {
    vpanel_spend_call(1);
    vpanel_drive(vpanel_pin_named(pin), 'z');
}

int vpanel_read(const char *pin) {
    vpanel_pin *input = vpanel_pin_named(pin);
    vpanel_spend_call(1);
    vpanel_pull(input, 'u');
    return vpanel_level(input, 1);
}

double vpanel_read_analog(const char *pin) {
    vpanel_spend_call(1);
    const long level = vpanel_analog(vpanel_pin_named(pin));
    if (level < 0) vpanel_note("pin %s is not on the panel, so it reads half of full scale", pin);
    return level < 0 ? 0.5 : (double)level / VPANEL_FULL_SCALE;
}
