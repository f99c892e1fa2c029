/* What the layer's files share, and programs do not see. */
#ifndef VPANEL_HAL_INTERNAL_H
#define VPANEL_HAL_INTERNAL_H

#include "stm32_hal.h"
#include "vpanel_link.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* vpanel shows a note only once in any case. This spares a busy loop from sending it. */
#define NOTE_ONCE(...)                             \
    do {                                           \
        static int is_noted;                       \
        if (!is_noted) vpanel_note(__VA_ARGS__);   \
        is_noted = 1;                              \
    } while (0)

/* A callback that does nothing, for the program to replace. */
#define EMPTY_CALLBACK(name, type) \
    __weak void name(type unused) { (void)unused; }

enum { MILLISECOND_NS = 1000000, SECOND_NS = 1000000000 };

/* ---- family.c */

typedef enum { PLL_MULTIPLIES, PLL_OUTPUT_P, PLL_OUTPUT_R } pll_kind;

typedef struct {
    const char *name;
    uint32_t reset_hertz, hsi_hertz;
    pll_kind pll;
    int pins_start_analog;
} chip_family;

const chip_family *vpanel_family(void);
int vpanel_family_is(const char *name);
/* HSE_VALUE, or 0 if the program was built without it. */
uint32_t vpanel_crystal_hertz(void);

/* ---- registers.c */

/* Carries out what the program has stored in registers. Whatever lets time pass or looks at a unit does this first. */
void vpanel_settle(void);
/* The same, at the next wait of any kind. */
void vpanel_settle_soon(void);
void vpanel_settle_and_wait(vpanel_ns ns);
/* The time that a call or an access to a port takes. */
void vpanel_settle_and_spend(void);

void vpanel_settle_ports(void);
void vpanel_settle_timers(void);
void vpanel_settle_uarts(void);
void vpanel_settle_systick(void);
void vpanel_settle_cycle_counter(void);
void vpanel_refresh_timers(void);

/* ---- rcc.c: counters are worked out from the core's cycles, which run on through a change of clock. */

uint64_t vpanel_cycles(void);
vpanel_ns vpanel_time_of_cycle(uint64_t cycle);
/* What APB1 or APB2 divides the core's clock by. */
uint32_t vpanel_bus_divider(int bus);

/* ---- gpio.c: a pad is a pin's number across the ports, from 0 for PA0. */

enum { PADS_PER_PORT = 16, NO_PAD = -1 };
typedef enum { PAD_INPUT, PAD_OUTPUT, PAD_ALTERNATE, PAD_ANALOG } pad_mode;

vpanel_pin *vpanel_pad_pin(int pad);
pad_mode vpanel_pad_mode(int pad);
int vpanel_pad_is_open_drain(int pad);
/* For the watcher of interrupts. */
int vpanel_pad_look(int pad);
/* Takes one name off a list of places, such as "A5 - B3", where `-` is NO_PAD. */
int vpanel_next_place(const char **places);
void vpanel_pad_set_up(int pad, uint32_t mode, uint32_t pull);
/* Pads that are set up from now on belong to this unit. Null ends that. */
void vpanel_give_pads_to(const void *unit);
const void *vpanel_pad_owner(int pad);

/* ---- counters.c */

int vpanel_timer_number(const TIM_HandleTypeDef *handle);
/* The handle that gets the timer's interrupt, in a program without a handler of its own. */
void vpanel_attach_timer(TIM_HandleTypeDef *handle);
void vpanel_clock_timer_from_outside(const TIM_HandleTypeDef *handle);
/* What a timer's clock divides the core's by, before its prescaler. */
uint32_t vpanel_timer_divider(int number);

/* ---- channels.c */

/* In CCER, with the complementary outputs. */
enum { ALL_CHANNELS_ENABLED = 0x5555 };

/* Brings a timer's pins into line with its registers. */
void vpanel_follow_channels(int number);

/* ---- exti.c */

/* Gives the pad's line to it or takes the line away, as a GPIO mode says. */
void vpanel_watch_pad(int pad, uint32_t mode);
/* Has the handlers of the pending lines run, as soon as interrupts allow. */
void vpanel_serve_lines(void);

/* ---- interrupts.c: a source is one bit. */

#define FROM_LINES(mask) ((uint64_t)(mask))
#define FROM_TIMER(number) (1ull << (16 + (number)))
#define FROM_UART(number) (1ull << (48 + (number)))

/* Runs the program's handler, or `otherwise` if it has none. Gives 0 if the NVIC does not let the source through. */
int vpanel_interrupt(uint64_t source, void (*otherwise)(void *context), void *context);
/* Runs a handler that needs no enabling. */
void vpanel_run_handler(void (*handler)(void *context), void *context);
/* For a program without MSP code, which is where the source would be enabled. */
void vpanel_enable_source(uint64_t source);
int vpanel_is_in_handler(void);

#endif
