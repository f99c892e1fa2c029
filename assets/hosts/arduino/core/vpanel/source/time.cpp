/* Clocks and delays. */

namespace vpanel_core {

/* How often a delay calls a sketch's own yield(). */
static const vpanel_ns YIELD_NS = 10000;
static bool is_yield_ours, is_yielding;

}  // namespace vpanel_core

void vpanel_poll() {
    vpanel_spend_call(4);
    vpanel_core::offer_turn();
}

/* Looking at the clock takes time, or a loop that waits for it would never end. */
unsigned long micros() {
    vpanel_poll();
    return static_cast<uint32_t>((vpanel_uptime_at_start() + vpanel_clock()) / 1000);
}

unsigned long millis() {
    vpanel_poll();
    return static_cast<uint32_t>((vpanel_uptime_at_start() + vpanel_clock()) / 1000000);
}

VPANEL_REPLACEABLE void yield() {
    vpanel_core::is_yield_ours = true;
    vpanel_poll();
}

void delay(unsigned long ms) {
    using namespace vpanel_core;
    const vpanel_ns end = vpanel_clock() + static_cast<uint32_t>(ms) * 1000000ull;
    if (ms == 0) vpanel_poll();
    while (vpanel_clock() < end) {
        const bool calls_yield = !is_yield_ours && !is_yielding;
        if (calls_yield) {
            is_yielding = true;
            yield();
            is_yielding = false;
        }
        const vpanel_ns left = end - VPANEL_MIN(end, vpanel_clock());
        vpanel_sleep_ns(calls_yield ? VPANEL_MIN(left, YIELD_NS) : left);
    }
}

void delayMicroseconds(unsigned us) { vpanel_wait_ns(us * 1000ull); }
