/* Every system header that the core uses. vpanel hides in them the names, such as `index`, that a sketch has. */
#ifndef VPANEL_SYSTEM_H
#define VPANEL_SYSTEM_H

#include "vpanel/taken_names.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(ARDUINO_ARCH_ESP8266) || defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_RP2040)
#include <assert.h>
#include <limits.h>
#include <sys/time.h>
#include <time.h>

/* The core's only calls that go beyond standard C. */
static inline void vpanel_set_time_zone(const char *rule) {
#ifdef _WIN32
    _putenv_s("TZ", rule);
#else
    setenv("TZ", rule, 1);
#endif
    tzset();
}
#endif

#ifdef __cplusplus
extern "C++" {
#include <string>
#include <type_traits>
#if defined(ARDUINO_ARCH_ESP8266) || defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_RP2040)
#include <algorithm>
#include <functional>
#endif
#if defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_RP2040)
#include <condition_variable>
#include <mutex>
#include <thread>
#endif
}
#endif

#endif
