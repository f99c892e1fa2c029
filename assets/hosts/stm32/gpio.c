/* The ports. The functions store in the registers as a program might, and pins follow the registers. */
#include "vpanel_hal_internal.h"

#include <stdlib.h>
#include <string.h>

enum { PAD_COUNT = VPANEL_PORT_COUNT * PADS_PER_PORT, MODE_BITS = 0x03, OPEN_DRAIN_BIT = 0x10, UNDRIVEN = 2 };
/* An F1 pin's four bits. */
enum { F1_ANALOG = 0x0, F1_FLOATING = 0x4, F1_PULLED = 0x8, F1_OUTPUT = 0x3, F1_OPEN_DRAIN = 0x4, F1_ALTERNATE = 0x8 };

#define REGISTERS(ports, pad) ((ports)[(pad) / PADS_PER_PORT].emulated_registers)

GPIO_TypeDef vpanel_ports[VPANEL_PORT_COUNT];
/* The registers as they were when the pins last followed them. */
static GPIO_TypeDef settled[VPANEL_PORT_COUNT];
static int is_port_used[VPANEL_PORT_COUNT];
static struct {
    vpanel_pin *pin;
    const void *owner;
    int was_noted;
} pads[PAD_COUNT];
static const void *next_owner;

__attribute__((constructor(103))) static void reset(void) {
    for (int port = 0; port < VPANEL_PORT_COUNT; port++) {
        vpanel_ports[port].emulated_registers->configuration[0] = F1_FLOATING * 0x11111111u;
        vpanel_ports[port].emulated_registers->configuration[1] = F1_FLOATING * 0x11111111u;
        vpanel_ports[port].emulated_registers->modes = vpanel_family()->pins_start_analog ? ~0u : 0;
    }
    memcpy(settled, vpanel_ports, sizeof settled);
}

/* A pad's part of a register that gives `width` bits to each. */
static uint32_t field(uint32_t word, int pad, int width) {
    return word >> (pad % PADS_PER_PORT * width % 32) & ((1u << width) - 1);
}

static void set_field(volatile uint32_t *word, int pad, int width, uint32_t value) {
    const int place = pad % PADS_PER_PORT * width % 32;
    const uint32_t mask = (1u << width) - 1;
    MODIFY_REG(*word, mask << place, (value & mask) << place);
}

static uint32_t f1_bits(const GPIO_TypeDef *ports, int pad) {
    return field(REGISTERS(ports, pad)->configuration[pad / 8 % 2], pad, 4);
}

static int latch(int pad) { return (int)field(REGISTERS(vpanel_ports, pad)->output, pad, 1); }
pad_mode vpanel_pad_mode(int pad) { return (pad_mode)field(REGISTERS(vpanel_ports, pad)->modes, pad, 2); }
int vpanel_pad_is_open_drain(int pad) { return (int)field(REGISTERS(vpanel_ports, pad)->open_drain, pad, 1); }
const void *vpanel_pad_owner(int pad) { return pads[pad].owner; }
void vpanel_give_pads_to(const void *unit) { next_owner = unit; }

vpanel_pin *vpanel_pad_pin(int pad) {
    if (!pads[pad].pin) {
        char name[16];
        snprintf(name, sizeof name, "P%c%d", 'A' + pad / PADS_PER_PORT, pad % PADS_PER_PORT);
        pads[pad].pin = vpanel_pin_named(name);
    }
    return pads[pad].pin;
}

int vpanel_next_place(const char **places) {
    char *end;
    const int pad = (**places - 'A') * PADS_PER_PORT + (int)strtol(*places + 1, &end, 10);
    const int is_gap = **places == '-';
    *places = end + (*end == ' ');
    return is_gap ? NO_PAD : pad;
}

static uint32_t pull_of(int pad) {
    if (f1_bits(vpanel_ports, pad) == F1_PULLED) return latch(pad) ? GPIO_PULLUP : GPIO_PULLDOWN;
    return vpanel_pad_mode(pad) == PAD_ANALOG ? GPIO_NOPULL : field(REGISTERS(vpanel_ports, pad)->pulls, pad, 2);
}

static void follow_f1_bits(int pad) {
    const uint32_t bits = f1_bits(vpanel_ports, pad);
    const pad_mode as_input = bits == F1_ANALOG ? PAD_ANALOG : PAD_INPUT;
    const pad_mode as_output = bits & F1_ALTERNATE ? PAD_ALTERNATE : PAD_OUTPUT;
    set_field(&REGISTERS(vpanel_ports, pad)->modes, pad, 2, bits & F1_OUTPUT ? as_output : as_input);
    set_field(&REGISTERS(vpanel_ports, pad)->open_drain, pad, 1, (bits & F1_OPEN_DRAIN) != 0);
}

/* An alternate pad is released at first, and from then on left to its unit. */
static void follow_registers(int pad) {
    if (f1_bits(vpanel_ports, pad) != f1_bits(settled, pad)) follow_f1_bits(pad);
    const pad_mode mode = vpanel_pad_mode(pad);
    const uint32_t pull = pull_of(pad);
    vpanel_pull(vpanel_pad_pin(pad), pull == GPIO_PULLUP ? 'u' : pull == GPIO_PULLDOWN ? 'd' : 'n');
    if (mode == PAD_OUTPUT) {
        vpanel_drive(vpanel_pad_pin(pad), !latch(pad) ? '0' : vpanel_pad_is_open_drain(pad) ? 'z' : '1');
    } else if (mode != field(REGISTERS(settled, pad)->modes, pad, 2)) {
        vpanel_drive(vpanel_pad_pin(pad), 'z');
    }
}

static void settle_port(int port) {
    __typeof__(&*vpanel_ports->emulated_registers) now = vpanel_ports[port].emulated_registers;
    const __typeof__(now) before = settled[port].emulated_registers;
    /* Setting wins over resetting. */
    now->output = ((now->output & ~(now->set_reset >> 16 | now->reset)) | now->set_reset) & GPIO_PIN_All;
    now->set_reset = now->reset = 0;
    const int is_set_up_anew = now->modes != before->modes || now->open_drain != before->open_drain ||
                               now->pulls != before->pulls || now->configuration[0] != before->configuration[0] ||
                               now->configuration[1] != before->configuration[1];
    uint32_t changed = is_set_up_anew ? GPIO_PIN_All : now->output ^ before->output;
    for (; changed; changed &= changed - 1) follow_registers(port * PADS_PER_PORT + __builtin_ctz(changed));
    settled[port] = vpanel_ports[port];
    is_port_used[port] = 1;
}

void vpanel_settle_ports(void) {
    if (memcmp(settled, vpanel_ports, sizeof settled) == 0) return;
    for (int port = 0; port < VPANEL_PORT_COUNT; port++) {
        if (memcmp(&settled[port], &vpanel_ports[port], sizeof *settled) != 0) settle_port(port);
    }
}

static int peek_at(int pad) {
    return vpanel_pad_mode(pad) != PAD_ANALOG && vpanel_peek(vpanel_pad_pin(pad), pull_of(pad) != GPIO_PULLDOWN);
}

int vpanel_pad_look(int pad) {
    const int level = vpanel_look_at(vpanel_pad_pin(pad), pull_of(pad) != GPIO_PULLDOWN);
    return vpanel_pad_mode(pad) != PAD_ANALOG && level;
}

static int read_pad(int pad) {
    if (vpanel_pad_mode(pad) == PAD_ANALOG) return 0;
    const int level = vpanel_level(vpanel_pad_pin(pad), UNDRIVEN);
    if (level != UNDRIVEN) return level;
    if (pull_of(pad) == GPIO_NOPULL && !pads[pad].was_noted) {
        vpanel_note("P%c%d has no pull and nothing drives it, so it is taken to read high", 'A' + pad / PADS_PER_PORT,
                    pad % PADS_PER_PORT);
        pads[pad].was_noted = 1;
    }
    return pull_of(pad) != GPIO_PULLDOWN;
}

int vpanel_reach_port(void) {
    vpanel_settle_and_spend();
    vpanel_settle_soon();
    return 0;
}

/* Which port is being read cannot be seen, so all that are in use are looked at. */
int vpanel_reach_inputs(void) {
    vpanel_settle_and_spend();
    for (int port = 0; port < VPANEL_PORT_COUNT; port++) {
        uint32_t levels = 0;
        if (!is_port_used[port]) continue;
        for (int bit = 0; bit < PADS_PER_PORT; bit++) {
            levels |= (uint32_t)peek_at(port * PADS_PER_PORT + bit) << bit;
        }
        vpanel_ports[port].emulated_registers->input = settled[port].emulated_registers->input = levels;
    }
    return 0;
}

/* The F1 keeps an input's pull in the output latch, where it still is if the pin is turned round. */
static void set_up_f1_pad(int pad, uint32_t mode, uint32_t pull) {
    const pad_mode kind = (pad_mode)(mode & MODE_BITS);
    uint32_t bits = F1_OUTPUT | (mode & OPEN_DRAIN_BIT ? F1_OPEN_DRAIN : 0);
    if (kind == PAD_ALTERNATE) bits |= F1_ALTERNATE;
    if (kind == PAD_ANALOG) bits = F1_ANALOG;
    if (kind == PAD_INPUT) bits = pull == GPIO_NOPULL ? F1_FLOATING : F1_PULLED;
    if (bits == F1_PULLED) set_field(&REGISTERS(vpanel_ports, pad)->output, pad, 1, pull == GPIO_PULLUP);
    set_field(&REGISTERS(vpanel_ports, pad)->configuration[pad / 8 % 2], pad, 4, bits);
}

void vpanel_pad_set_up(int pad, uint32_t mode, uint32_t pull) {
    const pad_mode kind = (pad_mode)(mode & MODE_BITS);
    if (vpanel_family_is("F1")) {
        set_up_f1_pad(pad, mode, pull);
    } else {
        if (kind == PAD_OUTPUT || kind == PAD_ALTERNATE) {
            set_field(&REGISTERS(vpanel_ports, pad)->open_drain, pad, 1, (mode & OPEN_DRAIN_BIT) != 0);
        }
        if (kind != PAD_ANALOG) set_field(&REGISTERS(vpanel_ports, pad)->pulls, pad, 2, pull);
        set_field(&REGISTERS(vpanel_ports, pad)->modes, pad, 2, kind);
    }
    if (next_owner) pads[pad].owner = next_owner;
    settle_port(pad / PADS_PER_PORT);
}

/* Spends a call's time, and gives the port's first pad. */
static int begin_call(const GPIO_TypeDef *port) {
    const uintptr_t index = ((uintptr_t)port - (uintptr_t)vpanel_ports) / sizeof *port;
    if (index >= VPANEL_PORT_COUNT) vpanel_refuse("a HAL_GPIO function was given a port that is not GPIOA to GPIOI");
    vpanel_settle_and_spend();
    return (int)index * PADS_PER_PORT;
}

void HAL_GPIO_Init(GPIO_TypeDef *port, const GPIO_InitTypeDef *settings) {
    const int first = begin_call(port);
    for (int bit = 0; bit < PADS_PER_PORT; bit++) {
        if (!(settings->Pin >> bit & 1)) continue;
        vpanel_pad_set_up(first + bit, settings->Mode, settings->Pull);
        if (settings->Mode > GPIO_MODE_AF_OD) vpanel_watch_pad(first + bit, settings->Mode);
    }
}

void HAL_GPIO_DeInit(GPIO_TypeDef *port, uint32_t pins) {
    const int first = begin_call(port);
    const uint32_t mode = vpanel_family()->pins_start_analog ? GPIO_MODE_ANALOG : GPIO_MODE_INPUT;
    for (int bit = 0; bit < PADS_PER_PORT; bit++) {
        if (!(pins >> bit & 1)) continue;
        vpanel_pad_set_up(first + bit, mode, GPIO_NOPULL);
        vpanel_watch_pad(first + bit, mode);
    }
    if (vpanel_family_is("F1")) port->emulated_registers->reset = pins;
    settle_port(first / PADS_PER_PORT);
}

GPIO_PinState HAL_GPIO_ReadPin(GPIO_TypeDef *port, uint16_t pins) {
    const int first = begin_call(port);
    for (int bit = 0; bit < PADS_PER_PORT; bit++) {
        if (pins >> bit & 1 && read_pad(first + bit)) return GPIO_PIN_SET;
    }
    return GPIO_PIN_RESET;
}

void HAL_GPIO_WritePin(GPIO_TypeDef *port, uint16_t pins, GPIO_PinState level) {
    const int first = begin_call(port);
    /* On the chip the enumeration is one byte wide, so a higher bit that is passed as the level is lost. */
    port->emulated_registers->set_reset = (uint8_t)level ? pins : (uint32_t)pins << 16;
    settle_port(first / PADS_PER_PORT);
}

void HAL_GPIO_TogglePin(GPIO_TypeDef *port, uint16_t pins) {
    const int first = begin_call(port);
    port->emulated_registers->output ^= pins;
    settle_port(first / PADS_PER_PORT);
}
