/* What the core's parts and its libraries share, and no sketch uses. */
#pragma once

#include "vpanel_link.h"

/* Spares a call that is made often from sending its note each time. */
#define VPANEL_NOTE_ONCE(...)                   \
    do {                                        \
        static bool is_said;                    \
        if (!is_said) vpanel_note(__VA_ARGS__); \
        is_said = true;                         \
    } while (0)

#ifdef __cplusplus
#define VPANEL_DEFAULT(value) = value
/* A setting of hardware that is not there: it takes any arguments, and succeeds. */
#define VPANEL_SETTING(name) \
    template <class... Arguments> static bool name(const Arguments &...) { return true; }
#else
#define VPANEL_DEFAULT(value)
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Waits, and lets other tasks run meanwhile. */
void vpanel_sleep_ns(vpanel_ns ns);
/* Spends the time of a look at something that a loop may be waiting for. */
void vpanel_poll(void);

#ifdef VPANEL_TASKS
/* An empty loop in one task does not stop the others. */
void vpanel_idle_task(void);
void vpanel_spin_task(void);
#define vpanel_idle vpanel_idle_task
#define vpanel_spin vpanel_spin_task
#endif

#ifdef __cplusplus
}
#endif
