/* The program's threads run one at a time, in the order of emulated time, so that every run is the same.
 *
 * Each has an alarm, which rings while the main thread waits, and lends it the turn until its own next wait. */
#define _GNU_SOURCE
#include "vpanel_pi.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef _WIN32
/* windows.h has names that wiringPi has too. */
__declspec(dllimport) void *__stdcall LoadLibraryA(const char *name);
__declspec(dllimport) void *__stdcall GetProcAddress(void *library, const char *name);
#define FIND_ORIGINAL(name) GetProcAddress(LoadLibraryA("libwinpthread-1.dll"), name)
#else
#include <dlfcn.h>
#define FIND_ORIGINAL(name) dlsym(RTLD_NEXT, name)
#endif

enum {
    /* A thread that never waits runs for this long, and then the others do. */
    SLICE_NS = 1000000,
    IDLE_NS = 10000000
};

struct vpanel_thread {
    pthread_t id;
    void *(*body)(void *);
    void *argument;
    vpanel_alarm wake;
    vpanel_ns running_since;
    /* The turn is a byte in a pipe, since the C library's locks are replaced. */
    int turn[2];
    int is_cancelled, has_ended;
    vpanel_thread *next;
};

static vpanel_thread *threads;
static _Thread_local vpanel_thread *self;
static _Thread_local int is_main;
static int main_turn[2];

void *vpanel_original(const char *name) {
    void *function = FIND_ORIGINAL(name);
    if (!function) abort();
    return function;
}

/* This comes after the link has started its own thread, which is no part of the program. */
__attribute__((constructor(102))) static void adopt_main_thread(void) { is_main = pipe(main_turn) == 0; }

vpanel_thread *vpanel_this_thread(void) { return self; }
int vpanel_is_program_thread(void) { return is_main || self; }

static void give_turn(const int *turn) {
    if (write(turn[1], "", 1) != 1) abort();
}

static void await_turn(const int *turn) {
    char byte;
    while (read(turn[0], &byte, 1) != 1) {
        if (errno != EINTR) abort();
    }
}

static void lend_turn(vpanel_alarm *alarm) {
    vpanel_thread *thread = alarm->context;
    thread->running_since = vpanel_clock();
    give_turn(thread->turn);
    await_turn(main_turn);
}

void vpanel_wake(vpanel_thread *thread) { vpanel_set_alarm(&thread->wake, vpanel_clock()); }

void vpanel_park(void) {
    give_turn(main_turn);
    await_turn(self->turn);
    if (self->is_cancelled) pthread_exit(PTHREAD_CANCELED);
}

void vpanel_sleep(vpanel_ns ns) {
    if (!self) {
        vpanel_wait_ns(ns);
        return;
    }
    vpanel_set_alarm(&self->wake, vpanel_clock() + ns);
    vpanel_park();
}

static void yield_after_slice(void) {
    if (self && vpanel_clock() - self->running_since >= SLICE_NS) vpanel_sleep(SLICE_NS);
}

void vpanel_take_turn(void) {
    yield_after_slice();
    vpanel_spend_call(1);
}

void vpanel_idle_thread(void) { vpanel_sleep(IDLE_NS); }

void vpanel_spin_thread(void) {
    yield_after_slice();
    vpanel_spin();
}

static void end_thread(void *unused) {
    (void)unused;
    self->has_ended = 1;
    close(self->turn[0]);
    close(self->turn[1]);
    self = NULL;
    give_turn(main_turn);
}

static void *run_thread(void *thread) {
    void *result;
    self = thread;
    await_turn(self->turn);
    pthread_cleanup_push(end_thread, NULL);
    result = self->body(self->argument);
    pthread_cleanup_pop(1);
    return result;
}

int pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    ORIGINAL(pthread_create);
    if (!vpanel_is_program_thread()) return original(id, attributes, body, argument);
    vpanel_thread *thread = calloc(1, sizeof *thread);
    if (!thread || pipe(thread->turn) != 0) vpanel_refuse("the program starts more threads than there is room for");
    thread->body = body;
    thread->argument = argument;
    thread->wake = (vpanel_alarm){.ring = lend_turn, .context = thread};
    /* The attributes are left out, since a real-time priority among them would need rights. */
    if (original(&thread->id, NULL, run_thread, thread) != 0) vpanel_refuse("a thread could not be started");
    *id = thread->id;
    thread->next = threads;
    threads = thread;
    vpanel_wake(thread);
    return 0;
}

static vpanel_thread *find_thread(pthread_t id) {
    vpanel_thread *thread = threads;
    while (thread && !pthread_equal(thread->id, id)) thread = thread->next;
    return thread;
}

int pthread_join(pthread_t id, void **result) {
    ORIGINAL(pthread_join);
    const vpanel_thread *thread = find_thread(id);
    while (thread && thread != self && !thread->has_ended) vpanel_sleep(VPANEL_POLL_NS);
    return original(id, result);
}

int pthread_cancel(pthread_t id) {
    vpanel_thread *thread = find_thread(id);
    if (!thread || thread->has_ended) return ESRCH;
    thread->is_cancelled = 1;
    vpanel_wake(thread);
    return 0;
}

/* The main thread has to stay, for the others to borrow their turns from. */
void pthread_exit(void *result) {
    ORIGINAL(pthread_exit);
#ifdef _WIN32
    /* MinGW's own leaves out the clean-up handlers. */
    for (_pthread_cleanup *handler; (handler = *pthread_getclean()); handler->func(handler->arg)) {
        *pthread_getclean() = handler->next;
    }
#endif
    if (!is_main) original(result);
    for (const vpanel_thread *thread = threads; thread;) {
        if (!thread->has_ended) vpanel_sleep(IDLE_NS);
        thread = thread->has_ended ? thread->next : threads;
    }
    exit(0);
}

REPLACEABLE int piThreadCreate(void *(*body)(void *)) {
    pthread_t id;
    return pthread_create(&id, NULL, body, NULL);
}

REPLACEABLE int piHiPri(int priority) {
    (void)priority;
    return 0;
}
