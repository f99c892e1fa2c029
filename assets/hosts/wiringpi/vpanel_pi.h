/* What the layer's files share, and programs do not see. */
#ifndef VPANEL_PI_H
#define VPANEL_PI_H

#include "vpanel_link.h"
#include "wiringPi.h"

/* The real library is a shared one, so a program may bring its own `delay` or `shiftOut`. */
#define REPLACEABLE VPANEL_REPLACEABLE

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#define pipe(ends) _pipe(ends, 64, _O_BINARY)
#endif

/* vpanel shows a note only once in any case. This spares a busy loop from sending it. */
#define NOTE_ONCE(...)                           \
    do {                                         \
        static int is_noted;                     \
        if (!is_noted) vpanel_note(__VA_ARGS__); \
        is_noted = 1;                            \
    } while (0)

/* ---- pins.c: a gpio is a pin's BCM number, whichever numbering the program uses. */

enum { GPIO_COUNT = 64, NO_GPIO = -1 };

/* The gpio that the program means by a number, or NO_GPIO with a note. */
int vpanel_gpio_of(int pin);
vpanel_pin *vpanel_gpio_pin(int gpio);
void vpanel_gpio_write(int gpio, int level);
/* For the watcher of interrupts. */
int vpanel_gpio_look(int gpio);
void vpanel_gpio_set_output(int gpio, int is_output);
/* Names a gpio by its BCM number from now on, as SPI's are. */
void vpanel_gpio_give_to_spi(int gpio);
/* Null once pinMode has taken it back. */
vpanel_pin *vpanel_gpio_of_spi(int gpio);
/* When a set-up function was first called. */
vpanel_ns vpanel_set_up_time(void);

/* ---- pulses.c */

void vpanel_stop_pulses(int gpio);

/* ---- pwm.c */

/* For one of pinMode's PWM modes. */
void vpanel_start_pwm(int gpio, int mode);
void vpanel_stop_pwm(int gpio);

/* ---- spi.c */

/* A descriptor of no device, which the program can close and cannot write to. */
int vpanel_new_descriptor(void);

/* ---- threads.c */

typedef struct vpanel_thread vpanel_thread;

/* Waits, and lets the other threads run meanwhile. */
void vpanel_sleep(vpanel_ns ns);
/* Spends a pin call's time. */
void vpanel_take_turn(void);
/* The running thread, or null for the main one. */
vpanel_thread *vpanel_this_thread(void);
/* Not so for the link's own thread. */
int vpanel_is_program_thread(void);
/* Stops a thread other than the main one until it is woken. */
void vpanel_park(void);
void vpanel_wake(vpanel_thread *thread);

/* Declares `original`, the C library's own version of a function that this layer replaces. */
#define ORIGINAL(name)                         \
    static __typeof__(&name) _Atomic original; \
    if (!original) original = vpanel_original(#name)
void *vpanel_original(const char *name);

#endif
