/* What follows pins without being asked: their interrupts, and the input registers that a pointer can read. */

namespace vpanel_core {

/* How long the sketch runs between two calls of a handler whose level lasts. */
static const vpanel_ns LEVEL_REPEAT_NS = 5000;

struct PinInterrupt {
    void (*handler)(void *);
    void *argument;
    int trigger;
    bool was_high, is_flagged;

    bool is_by_level() const { return trigger != CHANGE && trigger != RISING && trigger != FALLING; }

    /* An edge's flag stays until the handler runs, and a level's only while the level does. */
    void see(bool is_high) {
#ifdef VPANEL_ESP
        const int high_trigger = ONHIGH;
#else
        const int high_trigger = HIGH;
#endif
        if (is_by_level()) {
            is_flagged = is_high == (trigger == high_trigger);
        } else if (is_high != was_high) {
            is_flagged |= trigger == CHANGE || is_high == (trigger == RISING);
        }
        was_high = is_high;
    }
};

static PinInterrupt pin_interrupts[256];
/* The pins that have a handler. */
static uint8_t watched[256];
static int watched_count;
/* For each port of 32 pins. */
static uint32_t followed_inputs[8];
static volatile uint32_t input_registers[8];
static bool has_followed_inputs;

static void run_handlers(void *);
static Timer dispatcher(run_handlers);

static void run_handlers(void *) {
    bool repeats = false;
    for (int place = 0; place < watched_count; place++) {
        PinInterrupt &interrupt = pin_interrupts[watched[place]];
        if (!interrupt.is_flagged) continue;
        interrupt.is_flagged = interrupt.is_by_level();
        interrupt.handler(interrupt.argument);
    }
    for (int place = 0; place < watched_count; place++) repeats |= pin_interrupts[watched[place]].is_flagged;
    if (repeats && !dispatcher.is_running()) dispatcher.start(LEVEL_REPEAT_NS, 0);
}

static void look_for_trigger(uint8_t number) {
    PinInterrupt &interrupt = pin_interrupts[number];
    const bool was_flagged = interrupt.is_flagged;
    if (pins[number].period_ns) VPANEL_NOTE_ONCE("pin %d's own PWM does not trigger its interrupt here", number);
    interrupt.see(vpanel_look_at(wire_of(number), rests_high(number)));
    if (interrupt.is_flagged && !was_flagged) dispatcher.start(0, 0);
}

static void look_at_port(unsigned port) {
    uint32_t levels = 0;
    for (uint32_t left = followed_inputs[port]; left; left &= left - 1) {
        const uint8_t number = static_cast<uint8_t>(port * 32 + __builtin_ctz(left));
        levels |= static_cast<uint32_t>(vpanel_look_at(wire_of(number), rests_high(number))) << number % 32;
    }
    input_registers[port] = levels;
}

static void look_at_pins() {
    for (unsigned port = 0; has_followed_inputs && port < 8; port++) look_at_port(port);
    for (int place = 0; place < watched_count; place++) look_for_trigger(watched[place]);
}

/* An edge of the sketch's own making interrupts it at once, also one that reaches another pin through a key. */
static void notice_own_change(uint8_t number) {
    if (watched_count == 0 && !has_followed_inputs) return;
    if (pin_interrupts[number].handler) look_for_trigger(number);
    vpanel_wait_ns(0);
}

static void set_interrupt(uint8_t number, PinInterrupt interrupt) {
    pin_interrupts[number] = interrupt;
    watched_count = 0;
    for (int each = 0; each < 256; each++) {
        if (pin_interrupts[each].handler) watched[watched_count++] = static_cast<uint8_t>(each);
    }
    vpanel_watch(watched_count > 0 || has_followed_inputs ? look_at_pins : nullptr);
}

static uint8_t pin_of_interrupt(uint8_t interrupt) {
#ifdef VPANEL_UNO
    if (interrupt < 2) return interrupt + 2;
    if (interrupt / 2 == VPANEL_INTERRUPT_OF_PIN_0 / 2) return interrupt % 2;
#endif
    return interrupt;
}

void attach_interrupt(uint8_t interrupt, void (*handler)(void *), void *argument, int trigger) {
    const uint8_t number = pin_of_interrupt(interrupt);
    vpanel_spend_call(1);
    if (interrupt == static_cast<uint8_t>(NOT_AN_INTERRUPT)) {
        VPANEL_NOTE_ONCE("attachInterrupt() was given a pin that has no interrupt on this board");
        return;
    }
    const bool is_high = vpanel_peek(wire_of(number), rests_high(number));
    vpanel_tell_watched(wire_of(number));
    set_interrupt(number, {handler, argument, trigger, is_high, false});
}

}  // namespace vpanel_core

volatile uint32_t *vpanel_port_inputs(unsigned port) {
    using namespace vpanel_core;
    port %= 8;
    for (unsigned place = 0; place < 32; place++) {
        const Pin &pin = pins[port * 32 + place];
        if (pin.wire && !pin.is_output) followed_inputs[port] |= 1u << place;
    }
    VPANEL_NOTE_ONCE("portInputRegister() follows only the pins that were made inputs before it was called");
    has_followed_inputs = true;
    vpanel_watch(look_at_pins);
    return &input_registers[port];
}

void attachInterrupt(uint8_t interrupt, void (*handler)(), int trigger) {
    using namespace vpanel_core;
    attach_interrupt(interrupt, Timer::call_plain, reinterpret_cast<void *>(handler), trigger);
}

void detachInterrupt(uint8_t interrupt) { vpanel_core::set_interrupt(vpanel_core::pin_of_interrupt(interrupt), {}); }
