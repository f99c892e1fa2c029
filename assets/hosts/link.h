/* The client's end of the pin protocol, for the Arduino core and the AVR runner.
 *
 * Requests leave on the original standard output. What the program itself writes there goes to
 * standard error, which vpanel shows. Writes and waits are batched; only a read makes a round trip. */
#ifndef VPANEL_LINK_H
#define VPANEL_LINK_H

#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LINK_MOST_PINS = 64,
    /* Time is reported at least this often, so that an idle program keeps pace. */
    LINK_REPORT_NS = 2000000,
    /* The exit status that tells vpanel that the input cannot be used. */
    LINK_UNUSABLE = 86
};

struct link_pin {
    const char *line; /* the panel's name for it */
    const char *pin;  /* the host's */
    char drive;       /* '0', '1' or 'z' */
};

static struct link_pin link_pins[LINK_MOST_PINS];
static int link_pin_count;
static uint64_t link_now_ns, link_reported_ns, link_flushed_ns;
static char link_requests[1 << 14];
static size_t link_request_bytes;
static int link_out = -1, link_in = -1;
static pid_t link_parent;
static pthread_mutex_t link_mutex = PTHREAD_MUTEX_INITIALIZER;

static void link_flush_unlocked(void) {
    for (size_t sent = 0; sent < link_request_bytes;) {
        ssize_t length = write(link_out, link_requests + sent, link_request_bytes - sent);
        if (length <= 0) _exit(0);
        sent += (size_t)length;
    }
    link_request_bytes = 0;
}

static void link_append(const char *text) {
    size_t length = strlen(text);
    if (link_request_bytes + length > sizeof link_requests) link_flush_unlocked();
    memcpy(link_requests + link_request_bytes, text, length);
    link_request_bytes += length;
}

/* Queues a request of up to three words, after the time that has passed since the last. */
static void link_request(const char *verb, const char *line, const char *tail, int flush) {
    char wait[32];
    pthread_mutex_lock(&link_mutex);
    if (link_now_ns > link_reported_ns) {
        snprintf(wait, sizeof wait, "wait %llu\n", (unsigned long long)(link_now_ns - link_reported_ns));
        link_append(wait);
        link_reported_ns = link_now_ns;
    }
    link_append(verb);
    link_append(line);
    link_append(tail);
    if (flush) {
        link_flush_unlocked();
        link_flushed_ns = link_now_ns;
    }
    pthread_mutex_unlock(&link_mutex);
}

static void link_flush(void) { link_request("", "", "", 1); }

static void link_advance_to(uint64_t time_ns) {
    if (time_ns > link_now_ns) link_now_ns = time_ns;
    if (link_now_ns - link_flushed_ns >= LINK_REPORT_NS) link_flush();
}

static void link_set(struct link_pin *pin, char drive) {
    const char tail[] = {' ', drive, '\n', 0};
    if (pin->drive != drive) link_request("set ", pin->line, tail, 0);
    pin->drive = drive;
}

static int link_get(const char *line) {
    char answer[2];
    link_request("get ", line, "\n", 1);
    for (size_t got = 0; got < sizeof answer;) {
        ssize_t length = read(link_in, answer + got, sizeof answer - got);
        if (length <= 0) _exit(0);
        got += (size_t)length;
    }
    return answer[0] == '1';
}

static char link_line[1024];
static size_t link_line_bytes;

static void link_print_rest(void) {
    if (link_line_bytes > 0 && write(STDERR_FILENO, link_line, link_line_bytes) < 0) _exit(0);
    link_line_bytes = 0;
}

/* A line travels among the requests, so that it shows at its own emulated time. */
static void link_print(char character) {
    if (character != '\n' && character != 0) link_line[link_line_bytes++] = character;
    if (character == '\n' || link_line_bytes == sizeof link_line - 1) {
        link_line[link_line_bytes] = 0;
        link_line_bytes = 0;
        link_request(">", link_line, "\n", 1);
    }
}

/* Delivers what a program sent before it got stuck, and ends it if vpanel is gone. */
static void *link_watch(void *unused) {
    while (getppid() == link_parent) {
        usleep(100000);
        if (pthread_mutex_trylock(&link_mutex) == 0) {
            link_flush_unlocked();
            pthread_mutex_unlock(&link_mutex);
        }
    }
    _exit(0);
    return unused;
}

static void link_crash(int number) {
    link_flush_unlocked();
    link_print_rest();
    signal(number, SIG_DFL);
    raise(number);
}

static void link_close(void) {
    link_flush();
    link_print_rest();
}

static void link_open(void) {
    const char *pins = getenv("VPANEL_PINS");
    pthread_t watcher;
    if (!pins) {
        fputs("this program runs only under vpanel\n", stderr);
        exit(LINK_UNUSABLE);
    }
    link_parent = getppid();
    link_in = dup(STDIN_FILENO);
    link_out = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    if (!freopen("/dev/null", "r", stdin)) close(STDIN_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    for (char *entry = strtok(strdup(pins), ","); entry && link_pin_count < LINK_MOST_PINS; entry = strtok(NULL, ",")) {
        char *equals = strchr(entry, '=');
        struct link_pin pin = {entry, equals + 1, 'z'};
        *equals = 0;
        link_pins[link_pin_count++] = pin;
    }
    /* Ctrl-C in a terminal reaches this process too, but ending it is vpanel's job. */
    signal(SIGINT, SIG_IGN);
    signal(SIGSEGV, link_crash);
    signal(SIGABRT, link_crash);
    signal(SIGFPE, link_crash);
    signal(SIGILL, link_crash);
    atexit(link_close);
    pthread_create(&watcher, NULL, link_watch, NULL);
}

#endif
