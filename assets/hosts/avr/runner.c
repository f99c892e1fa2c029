/* Runs AVR firmware on simavr, with its port pins on the pin protocol and its UART printed.
 *
 * Usage: runner MCU HERTZ FLASH-IMAGE EEPROM-IMAGE */
#include "../link.h"

#include <simavr/avr_eeprom.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_spi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <stdarg.h>

/* The SPI unit of the ATmega8, 48, 88, 168 and 328, which has MOSI on PB3 and SCK on PB5. */
enum { SPCR = 0x4C, SPCR_OF_MEGA8 = 0x2D, SPE = 0x40, DORD = 0x20, CPOL = 0x08, CPHA = 0x04, SPI2X = 0x01 };

/* An input that the firmware does not poll may still raise a pin-change interrupt. */
enum { IRQ_POLL_NS = 250000 };

struct wire {
    struct link_pin *pin;
    avr_ioport_t *port;
    int bit;
    avr_io_read_t read_port; /* simavr's own reader of the PIN register, and its argument */
    void *read_argument;
};

static avr_t *avr;
static struct wire wires[LINK_MOST_PINS];
static struct wire *spi_clock, *spi_data, *irq;
static int spi_control;

static uint64_t nanoseconds(avr_cycle_count_t cycles) {
    return cycles / avr->frequency * 1000000000u + cycles % avr->frequency * 1000000000u / avr->frequency;
}

static void catch_up(void) { link_advance_to(nanoseconds(avr->cycle)); }

static char level(int high) { return high ? '1' : '0'; }

static void follow_ports(void) {
    int spi = spi_control ? avr->data[spi_control] : 0;
    for (struct wire *wire = wires; wire < wires + link_pin_count; wire++) {
        char drive = level(avr->data[wire->port->r_port] >> wire->bit & 1);
        if (spi & SPE && wire == spi_clock) drive = level(spi & CPOL);
        if (spi & SPE && wire == spi_data) drive = wire->pin->drive;
        if (!(avr->data[wire->port->r_ddr] >> wire->bit & 1)) drive = 'z';
        if (drive != wire->pin->drive) {
            catch_up();
            link_set(wire->pin, drive);
        }
    }
}

/* Asks the panel at the very cycle in which the firmware reads a PIN register. */
static uint8_t read_pins(avr_t *core, avr_io_addr_t address, void *argument) {
    struct wire *first = argument;
    uint8_t value = first->read_port(core, address, first->read_argument);
    for (struct wire *wire = first; wire < wires + link_pin_count; wire++) {
        if (wire->port == first->port && wire->pin->drive == 'z') {
            catch_up();
            value = (uint8_t)((value & ~(1 << wire->bit)) | link_get(wire->pin->line) << wire->bit);
        }
    }
    return value;
}

/* simavr gives a whole byte when its transfer ends, so the edges are placed back from then. */
static void send_spi_byte(avr_irq_t *source, uint32_t byte, void *argument) {
    static const int dividers[] = {4, 16, 64, 128};
    int control = avr->data[spi_control];
    uint64_t half_ns = nanoseconds((avr_cycle_count_t)dividers[control & 3] >> (avr->data[spi_control + 1] & SPI2X)) / 2;
    uint64_t now_ns = nanoseconds(avr->cycle);
    (void)source, (void)argument;
    link_advance_to(now_ns > 16 * half_ns ? now_ns - 16 * half_ns : 0);
    for (int bit = 0; bit < 8; bit++) {
        int leading = !(control & CPOL);
        if (control & CPHA) link_set(spi_clock->pin, level(leading));
        link_set(spi_data->pin, level(byte >> (control & DORD ? bit : 7 - bit) & 1));
        link_advance_to(link_now_ns + half_ns);
        link_set(spi_clock->pin, level(control & CPHA ? !leading : leading));
        link_advance_to(link_now_ns + half_ns);
        if (!(control & CPHA)) link_set(spi_clock->pin, level(!leading));
    }
}

static void print_uart_byte(avr_irq_t *source, uint32_t byte, void *argument) {
    (void)source, (void)argument;
    catch_up();
    link_print((char)byte);
}

static avr_cycle_count_t poll_irq(avr_t *core, avr_cycle_count_t when, void *argument) {
    (void)argument;
    catch_up();
    avr_raise_irq(avr_io_getirq(core, AVR_IOCTL_IOPORT_GETIRQ(irq->port->name), irq->bit), (uint32_t)link_get(irq->pin->line));
    return when + 1 + (avr_cycle_count_t)core->frequency * IRQ_POLL_NS / 1000000000u;
}

/* Sleeping takes emulated time only. */
static void skip_sleep(avr_t *core, avr_cycle_count_t cycles) { (void)core, (void)cycles; }

static void log_errors(avr_t *core, const int severity, const char *format, va_list arguments) {
    if (core && severity == LOG_ERROR) vfprintf(stderr, format, arguments);
}

static void refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    exit(LINK_UNUSABLE);
}

static uint32_t read_image(const char *path, uint8_t *buffer, size_t room) {
    FILE *file = fopen(path, "rb");
    if (!file) refuse("%s cannot be read\n", path);
    uint32_t length = (uint32_t)fread(buffer, 1, room, file);
    fclose(file);
    return length;
}

static void load(const char *flash_path, const char *eeprom_path) {
    static uint8_t image[1 << 20];
    uint32_t length = read_image(flash_path, image, sizeof image);
    if (length > avr->flashend + 1) refuse("the program takes %u bytes, and the %s has %u; choose another with --mcu\n", length, avr->mmcu, avr->flashend + 1);
    avr_loadcode(avr, image, length, 0);
    avr->codeend = avr->flashend;
    avr_eeprom_desc_t eeprom = {.ee = image, .size = read_image(eeprom_path, image, sizeof image)};
    if (eeprom.size > 0) avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &eeprom);
}

static void connect_pins(void) {
    for (int index = 0; index < link_pin_count; index++) {
        struct wire *wire = &wires[index];
        const char *name = link_pins[index].pin;
        *wire = (struct wire){.pin = &link_pins[index], .bit = name[1] - '0'};
        for (avr_io_t *unit = avr->io_port; unit; unit = unit->next) {
            if (!strcmp(unit->kind, "port") && ((avr_ioport_t *)unit)->name == name[0]) wire->port = (avr_ioport_t *)unit;
        }
        if (!wire->port) refuse("the %s has no pin P%s\n", avr->mmcu, name);
        int pin_register = AVR_DATA_TO_IO(wire->port->r_pin);
        if (avr->io[pin_register].r.c != read_pins) {
            wire->read_port = avr->io[pin_register].r.c;
            wire->read_argument = avr->io[pin_register].r.param;
            avr->io[pin_register].r.c = read_pins;
            avr->io[pin_register].r.param = wire;
        }
        if (!strcmp(name, "B5")) spi_clock = wire;
        if (!strcmp(name, "B3")) spi_data = wire;
        if (!strcmp(wire->pin->line, "IRQ")) irq = wire;
    }
    if (irq) avr_cycle_timer_register(avr, 1, poll_irq, NULL);
}

static void connect_units(void) {
    static const char *const with_spi_on_pb3[] = {"atmega48", "atmega88", "atmega168", "atmega328"};
    for (size_t index = 0; index < sizeof with_spi_on_pb3 / sizeof *with_spi_on_pb3; index++) {
        if (!strncmp(avr->mmcu, with_spi_on_pb3[index], strlen(with_spi_on_pb3[index]))) spi_control = SPCR;
    }
    if (!strcmp(avr->mmcu, "atmega8")) spi_control = SPCR_OF_MEGA8;
    for (avr_io_t *unit = avr->io_port; unit; unit = unit->next) {
        if (!strcmp(unit->kind, "spi") && spi_control && spi_clock && spi_data) {
            avr_irq_register_notify(unit->irq + SPI_IRQ_OUTPUT, send_spi_byte, NULL);
        } else if (!strcmp(unit->kind, "uart")) {
            /* No echo of simavr's own, and no real sleeping while the firmware polls. */
            ((avr_uart_t *)unit)->flags = 0;
            avr_irq_register_notify(unit->irq + UART_IRQ_OUTPUT, print_uart_byte, NULL);
        }
    }
}

int main(int count, char **arguments) {
    link_open();
    if (count != 5) refuse("usage: runner MCU HERTZ FLASH-IMAGE EEPROM-IMAGE\n");
    avr_global_logger_set(log_errors);
    avr = avr_make_mcu_by_name(arguments[1]);
    if (!avr) refuse("simavr has no MCU `%s`; try atmega328p, atmega2560 or attiny85\n", arguments[1]);
    avr_init(avr);
    avr->frequency = (uint32_t)strtoul(arguments[2], NULL, 10);
    avr->sleep = skip_sleep;
    load(arguments[3], arguments[4]);
    connect_pins();
    connect_units();

    /* While a byte is in the SPI unit, its edges are yet to be placed, so time is reported late. */
    const avr_cycle_count_t lag = avr->frequency / 1000 + 1;
    avr_cycle_count_t report_at = 2 * lag;
    int state;
    do {
        state = avr_run(avr);
        follow_ports();
        if (avr->cycle >= report_at) {
            link_advance_to(nanoseconds(avr->cycle - lag));
            report_at = avr->cycle + lag;
        }
        /* Returning from main ends in `rjmp .-2` with interrupts off. */
        if (!avr->sreg[S_I] && avr->pc < avr->flashend && avr->flash[avr->pc] == 0xFF && avr->flash[avr->pc + 1] == 0xCF) state = cpu_Done;
    } while (state != cpu_Done && state != cpu_Crashed && state != cpu_Stopped);
    catch_up();
    if (state != cpu_Done) fprintf(stderr, "the firmware crashed at address 0x%04x\n", avr->pc);
    return state != cpu_Done;
}
