/* The NVIC: which of the program's handlers a source reaches. */
#include "vpanel_hal_internal.h"

#define DECLARE_HANDLER(number, handler, sources) void handler(void) __attribute__((weak));
VPANEL_VECTORS(DECLARE_HANDLER)

#define VECTOR(number, handler, sources) [number] = {handler, sources, 0},
static struct {
    void (*handler)(void);
    uint64_t sources;
    int is_enabled;
} vectors[VPANEL_VECTOR_COUNT] = {VPANEL_VECTORS(VECTOR)};

/* How late __WFI may return after a handler. */
enum { WAKE_NS = 10000 };

static unsigned handlers_run;
static int is_in_handler;

static void set_enabled(IRQn_Type number, int is_enabled) {
    if (number > VPANEL_NO_VECTOR && number < VPANEL_VECTOR_COUNT) vectors[number].is_enabled = is_enabled;
    if (is_enabled) vpanel_serve_lines();
}

void HAL_NVIC_EnableIRQ(IRQn_Type number) { set_enabled(number, 1); }
void HAL_NVIC_DisableIRQ(IRQn_Type number) { set_enabled(number, 0); }

void vpanel_enable_source(uint64_t source) {
    for (int number = 0; number < VPANEL_VECTOR_COUNT; number++) {
        if (vectors[number].sources & source) set_enabled(number, 1);
    }
}

void vpanel_run_handler(void (*handler)(void *context), void *context) {
    vpanel_settle();
    is_in_handler = 1;
    handler(context);
    is_in_handler = 0;
    handlers_run++;
    vpanel_settle();
}

static void call_vector(void *number) { vectors[*(int *)number].handler(); }

int vpanel_interrupt(uint64_t source, void (*otherwise)(void *context), void *context) {
    int is_enabled = 0;
    for (int number = 0; number < VPANEL_VECTOR_COUNT; number++) {
        if (!(vectors[number].sources & source) || !vectors[number].is_enabled) continue;
        is_enabled = 1;
        if (vectors[number].handler) {
            vpanel_run_handler(call_vector, &number);
            return 1;
        }
    }
    if (is_enabled) vpanel_run_handler(otherwise, context);
    return is_enabled;
}

int vpanel_is_in_handler(void) { return is_in_handler; }

void __WFI(void) {
    const unsigned before = handlers_run;
    /* A masked interrupt wakes the core too, but cannot be seen coming. */
    const int can_see_one = !is_in_handler && !__get_PRIMASK();
    do {
        vpanel_settle_and_wait(WAKE_NS);
    } while (can_see_one && handlers_run == before);
}
