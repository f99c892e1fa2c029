/* Interrupts on the edges of pins. As in the real library, each pin's handler runs in a thread of its own. */
#include "vpanel_pi.h"

#include <pthread.h>

typedef struct {
    void (*handler)(void);
    int edges, level, unhandled, has_thread;
    /* Set while the thread waits for an edge. */
    vpanel_thread *waiting;
} watched_pin;

static watched_pin watched[GPIO_COUNT];

static void *handle_edges(void *context) {
    watched_pin *pin = context;
    for (;;) {
        for (; pin->unhandled > 0; pin->unhandled--) {
            if (pin->handler) pin->handler();
        }
        pin->waiting = vpanel_this_thread();
        vpanel_park();
    }
    return NULL;
}

static void look_at_pins(void) {
    for (int gpio = 0; gpio < GPIO_COUNT; gpio++) {
        watched_pin *pin = &watched[gpio];
        if (!pin->handler || vpanel_gpio_look(gpio) == pin->level) continue;
        pin->level = !pin->level;
        if (!(pin->edges & (pin->level ? INT_EDGE_RISING : INT_EDGE_FALLING))) continue;
        pin->unhandled++;
        if (pin->waiting) vpanel_wake(pin->waiting);
        pin->waiting = NULL;
    }
}

REPLACEABLE int wiringPiISR(int number, int edges, void (*handler)(void)) {
    const int gpio = vpanel_gpio_of(number);
    pthread_t id;
    if (gpio == NO_GPIO) return -1;
    if (edges == INT_EDGE_SETUP) NOTE_ONCE("INT_EDGE_SETUP leaves the edge to another program, so both are taken");
    watched_pin *pin = &watched[gpio];
    vpanel_gpio_set_output(gpio, 0);
    pin->handler = handler;
    pin->edges = edges == INT_EDGE_SETUP ? INT_EDGE_BOTH : edges;
    pin->level = vpanel_gpio_look(gpio);
    vpanel_tell_watched(vpanel_gpio_pin(gpio));
    if (!pin->has_thread && pthread_create(&id, NULL, handle_edges, pin) != 0) return -1;
    pin->has_thread = 1;
    vpanel_watch(look_at_pins);
    return 0;
}

REPLACEABLE int wiringPiISRStop(int number) {
    const int gpio = vpanel_gpio_of(number);
    if (gpio != NO_GPIO) watched[gpio].handler = NULL;
    return 0;
}
