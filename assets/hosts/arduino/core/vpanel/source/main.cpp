/* Runs the sketch. */

/* These are null unless the sketch defines them. Apple's linker refuses that, so there they are empty instead. */
#ifdef __APPLE__
#define VPANEL_OPTIONAL(name) VPANEL_REPLACEABLE void name() {}
#else
#define VPANEL_OPTIONAL(name) __attribute__((weak)) void name();
#endif

VPANEL_OPTIONAL(serialEvent)
#ifdef ARDUINO_ARCH_RP2040
VPANEL_OPTIONAL(setup1)
VPANEL_OPTIONAL(loop1)
#endif

namespace vpanel_core {

/* An empty loop() must not crawl at a fast CPU's pace. */
static void end_pass() {
    vpanel_wait_ns(1000);
    offer_turn();
}

#ifdef ARDUINO_ARCH_RP2040
static void run_second_core(void *) {
    if (setup1) setup1();
    for (; loop1; end_pass()) loop1();
    for (;;) block_until(NEVER);
}
#endif

}  // namespace vpanel_core

/* A few sketches bring their own. */
VPANEL_REPLACEABLE int main() {
#ifdef ARDUINO_ARCH_RP2040
    if (setup1 || loop1) vpanel_core::start_task(vpanel_core::run_second_core, nullptr);
#endif
    setup();
    for (;; vpanel_core::end_pass()) {
        loop();
        if (serialEvent && Serial.available()) serialEvent();
    }
}
