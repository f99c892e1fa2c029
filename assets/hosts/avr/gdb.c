/* GDB's remote protocol, as far as breakpoints, steps, registers and memory need it.
 *
 * simavr has a server too, but that listens on every address, and asks the system for news after each instruction. */
#include "runner.h"

#include <stdlib.h>

#ifdef _WIN32

int gdb_connect(void) {
    if (getenv("VPANEL_GDB_PORT")) vpanel_refuse("an AVR cannot be debugged on Windows");
    return 0;
}
void gdb_step(void) {}
void gdb_show_crash(void) {}

#else

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <simavr/avr_eeprom.h>
#include <simavr/sim_core.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* GDB's own numbers for signals, and avr-gdb's for memories and registers. */
enum { INTERRUPTED = 2, TRAPPED = 5, CRASHED = 11 };
enum { RAM = 0x800000, EEPROM = 0x810000 };
enum { SREG_AT = 32, SP_AT = 33, PC_AT = 35, REGISTER_BYTES = 39 };
enum { LONGEST_PACKET = 1024, STEPS_BETWEEN_LOOKS = 20000, CTRL_C = 3 };

static int listener = -1, client = -1, is_stepping;
/* One for each word of the flash. */
static uint8_t *breakpoints;

static int has_input(int socket) { return poll(&(struct pollfd){.fd = socket, .events = POLLIN}, 1, 0) > 0; }

static void accept_client(void) {
    client = accept(listener, NULL, NULL);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

/* The firmware runs on, and another debugger may come. */
static void drop_client(void) {
    close(client);
    client = -1;
    is_stepping = 0;
    memset(breakpoints, 0, avr->flashend / 2 + 1);
}

static int next_byte(void) {
    unsigned char byte;
    if (client >= 0 && recv(client, &byte, 1, 0) == 1) return byte;
    if (client >= 0) drop_client();
    return -1;
}

static void answer(const char *text) {
    char packet[LONGEST_PACKET + 8];
    unsigned sum = 0;
    for (const char *each = text; *each; each++) sum += (unsigned char)*each;
    send(client, packet, (size_t)snprintf(packet, sizeof packet, "$%s#%02x", text, sum & 0xFF), MSG_NOSIGNAL);
}

/* Says whether one came. Only acknowledgements may stand before it, so no web page can post one. */
static int receive(char *packet) {
    int byte, length = 0;
    while ((byte = next_byte()) == '+' || byte == '-' || byte == CTRL_C) continue;
    if (byte != '$' && client >= 0) drop_client();
    while ((byte = next_byte()) >= 0 && byte != '#') {
        if (length < LONGEST_PACKET) packet[length++] = (char)byte;
    }
    packet[length] = 0;
    /* TCP has checked it already. */
    if (next_byte() < 0 || next_byte() < 0) return 0;
    return send(client, "+", 1, MSG_NOSIGNAL) == 1;
}

static void answer_bytes(const uint8_t *bytes, size_t count) {
    char text[LONGEST_PACKET + 1] = "";
    for (size_t index = 0; index < count && index < LONGEST_PACKET / 2; index++) sprintf(text + 2 * index, "%02x", bytes[index]);
    answer(text);
}

static void take_bytes(const char *digits, uint8_t *bytes, size_t count) {
    for (size_t index = 0; index < count && strlen(digits) > 2 * index; index++) sscanf(digits + 2 * index, "%2hhx", bytes + index);
}

static void get_registers(uint8_t *bytes) {
    memcpy(bytes, avr->data, SREG_AT);
    READ_SREG_INTO(avr, bytes[SREG_AT]);
    memcpy(bytes + SP_AT, avr->data + R_SPL, 2);
    for (int index = 0; index < 4; index++) bytes[PC_AT + index] = (uint8_t)(avr->pc >> 8 * index);
}

static void set_registers(const uint8_t *bytes) {
    memcpy(avr->data, bytes, SREG_AT);
    SET_SREG_FROM(avr, bytes[SREG_AT]);
    memcpy(avr->data + R_SPL, bytes + SP_AT, 2);
    avr->pc = (avr_flashaddr_t)(bytes[PC_AT] | bytes[PC_AT + 1] << 8 | bytes[PC_AT + 2] << 16) & avr->flashend;
}

/* Null if there is none at the address. Otherwise `count` is cut to what follows there. */
static uint8_t *memory_at(unsigned long address, unsigned long *count) {
    const avr_eeprom_t *eeprom = next_unit("eeprom", NULL);
    const struct { unsigned long start, size; uint8_t *bytes; } memories[] = {
        {0, avr->flashend + 1ul, avr->flash},
        {RAM, avr->ramend + 1ul, avr->data},
        {EEPROM, eeprom ? eeprom->size : 0ul, eeprom ? eeprom->eeprom : NULL},
    };
    for (size_t index = 0; index < sizeof memories / sizeof *memories; index++) {
        const unsigned long offset = address - memories[index].start;
        if (offset >= memories[index].size) continue;
        if (*count > memories[index].size - offset) *count = memories[index].size - offset;
        return memories[index].bytes + offset;
    }
    return NULL;
}

static void serve_memory(const char *packet) {
    unsigned long address = 0, count = 0;
    const char *digits = strchr(packet, ':');
    uint8_t *bytes = sscanf(packet + 1, "%lx,%lx", &address, &count) == 2 ? memory_at(address, &count) : NULL;
    if (!bytes) {
        answer("E01");
    } else if (digits) {
        take_bytes(digits + 1, bytes, count);
        answer("OK");
    } else {
        answer_bytes(bytes, count);
    }
}

/* Without an answer for watchpoints, GDB can still follow a variable step by step. */
static void serve_breakpoint(const char *packet) {
    unsigned long kind = 0, address = 0;
    const int is_known = sscanf(packet + 1, "%lu,%lx", &kind, &address) == 2 && kind <= 1;
    /* avr-gdb may take a bare number for an address in RAM. */
    address %= RAM;
    if (is_known && address <= avr->flashend) breakpoints[address / 2] = packet[0] == 'Z';
    answer(is_known ? "OK" : "");
}

/* Returns when the firmware is to run. A debugger that has only just come asks for the cause itself. */
static void hold(int cause, int is_awaited) {
    char packet[LONGEST_PACKET + 1], stop[8];
    uint8_t registers[REGISTER_BYTES];
    snprintf(stop, sizeof stop, "S%02x", cause);
    reach_cycle(avr->cycle);
    vpanel_tell_held(1);
    if (is_awaited) answer(stop);
    while (receive(packet) && packet[0] != 'c' && packet[0] != 's') {
        get_registers(registers);
        switch (packet[0]) {
        case '?': answer(stop); break;
        case 'g': answer_bytes(registers, sizeof registers); break;
        case 'G':
            take_bytes(packet + 1, registers, sizeof registers);
            set_registers(registers);
            answer("OK");
            break;
        case 'm': case 'M': serve_memory(packet); break;
        case 'z': case 'Z': serve_breakpoint(packet); break;
        case 'D': case 'k':
            answer("OK");
            drop_client();
            break;
        /* That GDB has attached, so that it lets the firmware run on when it quits. */
        default: answer(strncmp(packet, "qAttached", strlen("qAttached")) == 0 ? "1" : "");
        }
    }
    is_stepping = client >= 0 && packet[0] == 's';
    vpanel_tell_held(0);
}

static int listen_on(uint16_t port) {
    enum { TRIES = 20, PAUSE_MS = 50 };
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    listener = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    /* After a power cycle, the run before may have the port for a moment longer. */
    for (int tries = 1; bind(listener, (struct sockaddr *)&address, size) != 0; tries++) {
        if (tries == TRIES) vpanel_refuse("cannot listen on port %u: %s", port, strerror(errno));
        poll(NULL, 0, PAUSE_MS);
    }
    listen(listener, 1);
    getsockname(listener, (struct sockaddr *)&address, &size);
    return ntohs(address.sin_port);
}

int gdb_connect(void) {
    const char *port = getenv("VPANEL_GDB_PORT");
    if (!port) return 0;
    if (!(breakpoints = calloc(avr->flashend / 2 + 1, 1))) exit(EXIT_FAILURE);
    vpanel_note("the %s waits for a debugger: avr-gdb -readnow -ex 'target remote 127.0.0.1:%d' %s", avr->mmcu,
                listen_on((uint16_t)atoi(port)), getenv("VPANEL_GDB_FILE"));
    vpanel_tell_held(1);
    accept_client();
    hold(TRAPPED, 0);
    return 1;
}

void gdb_step(void) {
    static unsigned steps;
    const int was_awake = avr->state == cpu_Running;
    const avr_flashaddr_t before = avr->pc;
    run_until(avr->cycle + 1);
    const int has_moved = was_awake || avr->pc != before;
    if (has_moved && (is_stepping || (avr->pc <= avr->flashend && breakpoints[avr->pc / 2]))) {
        hold(TRAPPED, 1);
    } else if (!was_awake || ++steps % STEPS_BETWEEN_LOOKS == 0) {
        if (client >= 0 && has_input(client) && next_byte() == CTRL_C) hold(INTERRUPTED, 1);
        if (client >= 0 || !has_input(listener)) return;
        accept_client();
        hold(TRAPPED, 0);
    }
}

void gdb_show_crash(void) {
    if (client >= 0) hold(CRASHED, 1);
}

#endif
