/* Interrupts on the edges of pins. Line n serves pin n of one port at a time. */
#include "vpanel_hal_internal.h"

enum { LINE_COUNT = 16, INTERRUPT_BIT = 0x010000, RISING_BIT = 0x100000, FALLING_BIT = 0x200000 };
/* How long the program runs before a handler that left its flag set is called again. */
enum { REPEAT_NS = 5000 };

typedef struct {
    int pad, level, last_edge_rose;
    uint32_t mode;
} line_state;

static line_state lines[LINE_COUNT];
uint32_t vpanel_pending_lines;

static void handle(void *line) { HAL_GPIO_EXTI_IRQHandler((uint16_t)(1u << ((line_state *)line - lines))); }

static void serve(vpanel_alarm *alarm) {
    const vpanel_ns due = alarm->due;
    uint32_t served = 0;
    for (int number = 0; number < LINE_COUNT; number++) {
        const uint32_t bit = 1u << number;
        if (!(lines[number].mode & INTERRUPT_BIT && vpanel_pending_lines & bit)) continue;
        if (vpanel_interrupt(FROM_LINES(bit), handle, &lines[number])) served |= bit;
    }
    const int has_new_edge = alarm->due != due;
    if (served & vpanel_pending_lines && !has_new_edge) vpanel_set_alarm(alarm, vpanel_clock() + REPEAT_NS);
}

void vpanel_serve_lines(void) {
    static vpanel_alarm soon = {.ring = serve};
    if (vpanel_pending_lines) vpanel_set_alarm(&soon, vpanel_clock());
}

static void look(void) {
    for (int number = 0; number < LINE_COUNT; number++) {
        line_state *line = &lines[number];
        if (!(line->mode & INTERRUPT_BIT) || vpanel_pad_look(line->pad) == line->level) continue;
        line->level = !line->level;
        if (!(line->mode & (line->level ? RISING_BIT : FALLING_BIT))) continue;
        vpanel_pending_lines |= 1u << number;
        line->last_edge_rose = line->level;
        vpanel_serve_lines();
    }
}

void vpanel_watch_pad(int pad, uint32_t mode) {
    line_state *line = &lines[pad % LINE_COUNT];
    if (mode & INTERRUPT_BIT) {
        *line = (line_state){.pad = pad, .level = vpanel_pad_look(pad), .mode = mode};
        vpanel_tell_watched(vpanel_pad_pin(pad));
        vpanel_watch(look);
    } else if (line->pad == pad) {
        line->mode = 0;
    }
}

void HAL_GPIO_EXTI_IRQHandler(uint16_t mask) {
    const uint32_t pending = __HAL_GPIO_EXTI_GET_IT(mask);
    if (!pending) return;
    __HAL_GPIO_EXTI_CLEAR_IT(mask);
    /* These two families have a callback for each edge, and never call the common one. */
    if (!vpanel_family_is("G0") && !vpanel_family_is("C0")) HAL_GPIO_EXTI_Callback(mask);
    if (lines[__builtin_ctz(pending)].last_edge_rose) {
        HAL_GPIO_EXTI_Rising_Callback(mask);
    } else {
        HAL_GPIO_EXTI_Falling_Callback(mask);
    }
}

EMPTY_CALLBACK(HAL_GPIO_EXTI_Callback, uint16_t)
EMPTY_CALLBACK(HAL_GPIO_EXTI_Rising_Callback, uint16_t)
EMPTY_CALLBACK(HAL_GPIO_EXTI_Falling_Callback, uint16_t)
