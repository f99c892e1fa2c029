/* The C library's sleeps and clocks, on emulated time. A program may bring its own. */
#include "vpanel_link.h"

#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static const vpanel_ns SECOND = 1000000000;
/* 2025-01-01 12:00 UTC, so that every run is the same. */
static vpanel_ns calendar_at_start = 1735732800ull * 1000000000;

static vpanel_ns reading(clockid_t id) { return vpanel_now_ns() + (id == CLOCK_REALTIME ? calendar_at_start : 0); }

static vpanel_ns in_ns(const struct timespec *span) { return (vpanel_ns)span->tv_sec * SECOND + (vpanel_ns)span->tv_nsec; }

VPANEL_REPLACEABLE int clock_gettime(clockid_t id, struct timespec *result) {
    const vpanel_ns ns = reading(id);
    result->tv_sec = (time_t)(ns / SECOND);
    result->tv_nsec = (long)(ns % SECOND);
    return 0;
}

VPANEL_REPLACEABLE int gettimeofday(struct timeval *restrict result, void *restrict zone) {
    const vpanel_ns ns = reading(CLOCK_REALTIME);
    (void)zone;
    result->tv_sec = (time_t)(ns / SECOND);
    result->tv_usec = (int)(ns % SECOND / 1000);
    return 0;
}

/* A program that sets its clock must not set the computer's. */
VPANEL_REPLACEABLE int clock_settime(clockid_t id, const struct timespec *wanted) {
    if (id == CLOCK_REALTIME) calendar_at_start = in_ns(wanted) - vpanel_clock();
    return 0;
}

VPANEL_REPLACEABLE int settimeofday(const struct timeval *wanted, const struct timezone *zone) {
    (void)zone;
    if (!wanted) return 0;
    return clock_settime(CLOCK_REALTIME, &(struct timespec){wanted->tv_sec, (long)wanted->tv_usec * 1000});
}

static time_t calendar_seconds(time_t *result) {
    const time_t seconds = (time_t)(reading(CLOCK_REALTIME) / SECOND);
    if (result) *result = seconds;
    return seconds;
}

#ifdef _WIN32
/* Here `time` is `_time64`, which some headers call directly and others through the table of imports. */
time_t vpanel_time(time_t *result) __asm__("_time64");
time_t vpanel_time(time_t *result) { return calendar_seconds(result); }
time_t (*__imp__time64)(time_t *) = calendar_seconds;
#else
VPANEL_REPLACEABLE time_t time(time_t *result) { return calendar_seconds(result); }
#endif

VPANEL_REPLACEABLE clock_t clock(void) { return (clock_t)(vpanel_now_ns() / (SECOND / CLOCKS_PER_SEC)); }

VPANEL_REPLACEABLE unsigned sleep(unsigned seconds) {
    vpanel_wait_ns(seconds * SECOND);
    return 0;
}

VPANEL_REPLACEABLE int usleep(useconds_t us) {
    vpanel_wait_ns(us * 1000ull);
    return 0;
}

VPANEL_REPLACEABLE int nanosleep(const struct timespec *span, struct timespec *rest) {
    (void)rest;
    vpanel_wait_ns(in_ns(span));
    return 0;
}

#ifdef TIMER_ABSTIME
VPANEL_REPLACEABLE int clock_nanosleep(clockid_t id, int flags, const struct timespec *until, struct timespec *rest) {
    const vpanel_ns start = flags & TIMER_ABSTIME ? reading(id) : 0;
    (void)rest;
    vpanel_wait_ns(in_ns(until) > start ? in_ns(until) - start : 0);
    return 0;
}
#endif

VPANEL_REPLACEABLE int pause(void) {
    for (;;) vpanel_idle();
}
