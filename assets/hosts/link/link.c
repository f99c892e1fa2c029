/* The program's end of its conversation with vpanel, which src/host/program/request.rs describes.
 *
 * Requests leave on the original standard output. Writes and waits are batched; only a read makes a round trip,
 * and only the first of those in which a chip sends its answer. */
#define _GNU_SOURCE
#include "vpanel_link.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What the system's part calls as the program crashes, and from a thread of its own. */
static void say_last_words(void);
static void look_after_program(void);

static const char WRITES_A_CONSTANT[] =
    "the program writes to a constant or a quoted string, which an AVR allows and most chips do not";
static const int WATCH_MS = 100;

#ifdef _WIN32
#include "link_windows.h"
#else
#include "link_posix.h"
#endif

enum {
    /* Time is reported at least this often, so that an idle program keeps pace. */
    REPORT_NS = 2000000,
    /* Requests go in batches of this size, so that vpanel works on one while the program makes the next. */
    BATCH_BYTES = 4096,
    /* How many changes of a pin go between asking whether it matters. */
    BUSY_CHANGES = 4096,
    LONGEST_NAME = 31,
    LONGEST_PRINT = 1000,
    /* vpanel sends serial input in pieces of at most this many bytes. */
    LONGEST_INPUT = 256,
    LONGEST_FORECAST = 128,
    /* The exit status that tells vpanel that the program cannot be used. */
    UNUSABLE = 86
};

struct vpanel_pin {
    char name[LONGEST_NAME + 1];
    char drive;
    /* vpanel has said that there is no need to ask about it, until it is driven anew. */
    int is_loose;
    /* vpanel has said that its changes are of no interest, as on a bus to some other device. */
    int is_muted;
    unsigned changes;
    vpanel_pin *next;
};

typedef struct {
    char text[LONGEST_PRINT + 1];
    size_t length;
} unfinished_line;

/* What a pin will read after each edge of the clock, for as long as nothing else moves. */
static struct {
    const vpanel_pin *pin;
    char answer[LONGEST_FORECAST];
    const char *level;
    vpanel_ns settling;
} forecast;

static vpanel_pin *pins;
/* The pin that fell last, and when. */
static const vpanel_pin *clock_pin;
static vpanel_ns clock_fell;
static vpanel_ns now, reported, flushed;
static char requests[1 << 14];
static size_t request_bytes;
static unfinished_line serial_line, output_line;
static int is_open;

static void flush(void) {
    for (size_t sent = 0; sent < request_bytes;) sent += send_requests(requests + sent, request_bytes - sent);
    request_bytes = 0;
}

static void append(const char *text) {
    for (; *text; text++) {
        if (request_bytes == sizeof requests) flush();
        requests[request_bytes++] = *text;
    }
}

/* snprintf would take longer than all the rest of a pin's change. */
static void report_time(void) {
    char digits[24], *first = digits + sizeof digits;
    if (now == reported) return;
    *--first = 0;
    *--first = '\n';
    for (vpanel_ns rest = now - reported; rest > 0; rest /= 10) *--first = (char)('0' + rest % 10);
    append("wait ");
    append(first);
    reported = now;
}

static void request(const char *verb, const char *subject, const char *ending) {
    report_time();
    append(verb);
    append(subject);
    append(ending);
}

/* A line travels among the requests, so that it shows at its own emulated time. */
static void finish_line(unfinished_line *line) {
    line->text[line->length] = 0;
    line->length = 0;
    request(">", line->text, "\n");
    flush();
}

static void add_to_line(unfinished_line *line, char character) {
    if (character != '\n' && character != 0) line->text[line->length++] = character;
    if (character == '\n' || line->length == LONGEST_PRINT) finish_line(line);
}

/* Passes on what the program wrote to its standard output. */
static void forward_own_output(void) {
    char bytes[512];
    for (size_t length; (length = read_own_output(bytes, sizeof bytes)) > 0;) {
        for (size_t index = 0; index < length; index++) add_to_line(&output_line, bytes[index]);
    }
}

static void say_last_words(void) {
    forward_own_output();
    if (serial_line.length > 0) finish_line(&serial_line);
    if (output_line.length > 0) finish_line(&output_line);
    report_time();
    flush();
}

static void on_exit_of_program(void) {
    take_mutex();
    say_last_words();
    unlock();
}

/* Delivers what a program sent before it got stuck. */
static void look_after_program(void) {
    static vpanel_ns seen;
    if (!try_mutex()) return;
    if (seen == now) forward_own_output();
    seen = now;
    flush();
    unlock();
}

/* It runs early, since the constructors of a program's global objects may print and move pins. */
__attribute__((constructor(101))) static void ensure_open(void) {
    if (is_open) return;
    is_open = 1;
    if (!getenv("VPANEL_PIN_NS") || !take_over_streams()) {
        fputs("this program runs only under vpanel\n", stderr);
        _Exit(UNUSABLE);
    }
    setvbuf(stdout, NULL, _IONBF, 0);
    atexit(on_exit_of_program);
    stand_guard();
}

static void lock(void) {
    ensure_open();
    take_mutex();
}

/* Waits for this many lines, which answer the requests so far. */
static void await_answers(int lines, char *answer, size_t room) {
    size_t got = 0;
    flush();
    while (lines > 0) {
        for (size_t length = receive_answers(answer + got, room - got); length > 0; length--) lines -= answer[got++] == '\n';
    }
    answer[got - 1] = 0;
}

static void ask(const char *verb, const char *subject, char *answer, size_t room) {
    request(verb, subject, "\n");
    await_answers(1, answer, room);
}

vpanel_pin *vpanel_pin_named(const char *name) {
    size_t length = 0;
    while (name && (isalnum((unsigned char)name[length]) || name[length] == '_')) length++;
    if (length == 0 || length > LONGEST_NAME || name[length] != 0) {
        vpanel_refuse("`%.40s` cannot be a pin's name; use 1 to %d letters, digits and `_`", name ? name : "", LONGEST_NAME);
    }
    lock();
    vpanel_pin *pin = pins;
    while (pin && strcmp(pin->name, name) != 0) pin = pin->next;
    if (!pin) {
        if (!(pin = calloc(1, sizeof *pin))) _Exit(EXIT_FAILURE);
        strcpy(pin->name, name);
        pin->drive = 'z';
        pin->next = pins;
        pins = pin;
    }
    unlock();
    return pin;
}

vpanel_pin *vpanel_pin_numbered(int number) {
    char name[16];
    snprintf(name, sizeof name, "%u", (unsigned)number);
    return vpanel_pin_named(name);
}

static void follow_clock(const vpanel_pin *pin, char before) {
    const int is_edge = (before == '0') != (pin->drive == '0');
    if (pin != clock_pin || (forecast.pin && is_edge && !*++forecast.level)) forecast.pin = NULL;
    if (pin->drive != '0') return;
    clock_pin = pin;
    clock_fell = now;
}

void vpanel_drive(vpanel_pin *pin, char drive) {
    const char ending[] = {' ', drive, '\n', 0}, before = pin->drive;
    char answer[8] = "";
    if (before == drive) return;
    pin->drive = drive;
    if (pin->is_muted) return;
    lock();
    follow_clock(pin, before);
    request("set ", pin->name, ending);
    if (request_bytes >= BATCH_BYTES) flush();
    if (++pin->changes % BUSY_CHANGES == 0) ask("matters ", pin->name, answer, sizeof answer);
    pin->is_loose = pin->is_muted = answer[0] == '0';
    unlock();
}

char vpanel_drive_of(const vpanel_pin *pin) { return pin->drive; }

/* Gives vpanel's answer, and keeps the forecast that comes with it. */
static char ask_level(const char *verb, const vpanel_pin *pin) {
    char answer[8], *levels;
    if (forecast.pin || !clock_pin) {
        ask(verb, pin->name, answer, sizeof answer);
        return answer[0];
    }
    request(verb, pin->name, "\n");
    request("forecast ", clock_pin->name, " ");
    request("", pin->name, "\n");
    await_answers(2, forecast.answer, sizeof forecast.answer);
    forecast.settling = strtoull(forecast.answer + 2, &levels, 10);
    forecast.level = levels + 1;
    forecast.pin = *levels == ' ' ? pin : NULL;
    return forecast.answer[0];
}

static int level_of(vpanel_pin *pin, int is_aimed, int otherwise) {
    if (pin->drive != 'z') return pin->drive == '1';
    if (pin->is_loose) return otherwise;
    lock();
    const int is_foreseen = pin == forecast.pin && now - clock_fell >= forecast.settling;
    if (is_foreseen && is_aimed) request("got ", pin->name, "\n");
    const char level = is_foreseen ? *forecast.level : ask_level(is_aimed ? "get " : "peek ", pin);
    unlock();
    pin->is_loose = level == '-';
    return isdigit((unsigned char)level) ? level == '1' : otherwise;
}

int vpanel_level(vpanel_pin *pin, int otherwise) { return level_of(pin, 1, otherwise); }
int vpanel_peek(vpanel_pin *pin, int otherwise) { return level_of(pin, 0, otherwise); }

vpanel_ns vpanel_clock(void) { return now; }

void vpanel_advance_to(vpanel_ns time) {
    if (time <= now) return;
    if (time - flushed < REPORT_NS) {
        now = time;
        return;
    }
    lock();
    forward_own_output();
    flushed = now = time;
    report_time();
    flush();
    unlock();
}

void vpanel_print(char character) {
    lock();
    if (character == '\n') forward_own_output();
    add_to_line(&serial_line, character);
    unlock();
}

int vpanel_receive(vpanel_ns *sent) {
    static char answer[2 * LONGEST_INPUT + 32], *unread = answer;
    /* When the bytes in hand were sent or, with none, when to ask again. */
    static vpanel_ns when;
    unsigned byte;
    if (!*unread && now >= when) {
        lock();
        ask("input", "", answer, sizeof answer);
        unlock();
        when = strtoull(answer, &unread, 10);
        unread += *unread == ' ';
    }
    if (!*unread || sscanf(unread, "%2x", &byte) != 1) return -1;
    unread += 2;
    if (sent) *sent = when;
    return (int)byte;
}

static void say(const char *verb, const char *format, va_list arguments) {
    char text[LONGEST_PRINT];
    vsnprintf(text, sizeof text, format, arguments);
    text[strcspn(text, "\n")] = 0;
    lock();
    request(verb, text, "\n");
    unlock();
}

void vpanel_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say("note ", format, arguments);
    va_end(arguments);
}

void vpanel_refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say("refuse ", format, arguments);
    va_end(arguments);
    exit(UNUSABLE);
}
