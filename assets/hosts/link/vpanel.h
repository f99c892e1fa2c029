/* Pins and time for a driver's port layer, when vpanel builds and runs it: vpanel PANEL --host main.c
 *
 * A pin is any name of letters, digits and underscores, such as "4", "PA4" or "STB". Setting, releasing or reading
 * one takes the time of a pin call, which --cpu chooses. Other code takes no time. */
#ifndef VPANEL_H
#define VPANEL_H

#ifdef __cplusplus
extern "C" {
#endif

/* Drives a pin low for 0, and else high. */
void vpanel_set(const char *pin, int level);

/* Makes a pin an input, so that the chip can answer on it. Every pin starts so. */
void vpanel_release(const char *pin);

/* Gives 0 or 1. A pin that nothing drives is high, since reading it switches its pull-up on. */
int vpanel_read(const char *pin);

/* Gives a share of full scale, from 0 to 1. */
double vpanel_read_analog(const char *pin);

/* Lets emulated time pass. */
void vpanel_wait_ns(unsigned long long ns);

/* The emulated time since power-on. Asking takes a little time, so a loop may wait on it. */
unsigned long long vpanel_now_ns(void);

#ifdef __cplusplus
}
#endif

#endif
