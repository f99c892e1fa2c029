/* SysTick, and the HAL's tick on it. The tick is worked out from the time, so it also runs inside a handler. */
#include "vpanel_hal_internal.h"

enum {
    RUNS = SysTick_CTRL_ENABLE_Msk,
    INTERRUPTS = SysTick_CTRL_ENABLE_Msk | SysTick_CTRL_TICKINT_Msk,
    /* Long enough that a loop which only watches the tick runs faster than real time. */
    GET_TICK_NS = 1000
};

void SysTick_Handler(void) __attribute__((weak));

volatile uint32_t uwTick;
uint32_t uwTickPrio;
HAL_TickFreqTypeDef uwTickFreq = HAL_TICK_FREQ_1KHZ;

/* What the program sees, and the unit's own state, which differ by the program's last store. */
static SysTick_Type shown, state;
static uint64_t counted_to;
static int has_reached_zero, is_interrupt_owed;
/* Not so before HAL_Init, nor where the program's own HAL_InitTick uses a timer. */
static int is_time_base;

__attribute__((constructor)) static void set_tick(void) { uwTick = (uint32_t)(vpanel_uptime_at_start() / 1000000); }

static int is_set(uint32_t bits) { return (state.CTRL & bits) == bits; }
static uint32_t cycles_per_step(void) { return is_set(SysTick_CTRL_CLKSOURCE_Msk) ? 1 : 8; }
static uint32_t steps_to_zero(void) { return state.VAL ? state.VAL : state.LOAD + 1; }

static vpanel_ns next_zero(void) {
    return vpanel_time_of_cycle(counted_to + (uint64_t)steps_to_zero() * cycles_per_step());
}

static void catch_up(void) {
    const uint64_t steps = (vpanel_cycles() - counted_to) / cycles_per_step();
    const uint32_t period = state.LOAD + 1, first = steps_to_zero();
    counted_to += steps * cycles_per_step();
    if (!is_set(RUNS) || steps == 0) return;
    if (steps < first) {
        state.VAL = first - (uint32_t)steps;
    } else {
        const int reached_zero = state.VAL || state.LOAD;
        state.VAL = (period - (uint32_t)((steps - first) % period)) % period;
        has_reached_zero |= reached_zero;
        if (reached_zero && is_set(INTERRUPTS)) {
            is_interrupt_owed = 1;
            if (is_time_base) uwTick += 1 + (uint32_t)((steps - first) / period);
        }
    }
    shown.VAL = state.VAL;
}

static void handle(void *unused) {
    (void)unused;
    if (SysTick_Handler) {
        SysTick_Handler();
    } else {
        HAL_SYSTICK_IRQHandler();
    }
}

static void ring(vpanel_alarm *alarm);
static vpanel_alarm at_zero = {.ring = ring};

static void arm(void) {
    if (is_interrupt_owed) {
        vpanel_set_alarm(&at_zero, vpanel_clock());
    } else if (is_set(INTERRUPTS) && state.LOAD) {
        vpanel_set_alarm(&at_zero, next_zero());
    } else {
        vpanel_clear_alarm(&at_zero);
    }
}

static void ring(vpanel_alarm *alarm) {
    (void)alarm;
    vpanel_settle();
    catch_up();
    if (is_interrupt_owed) {
        is_interrupt_owed = 0;
        vpanel_run_handler(handle, NULL);
    }
    arm();
}

void vpanel_settle_systick(void) {
    const uint32_t control = shown.CTRL & ~SysTick_CTRL_COUNTFLAG_Msk;
    const int is_cleared = shown.VAL != state.VAL;
    if (!is_cleared && control == state.CTRL && shown.LOAD == state.LOAD) return;
    catch_up();
    state.CTRL = control;
    state.LOAD = shown.LOAD &= SysTick_LOAD_RELOAD_Msk;
    /* Whatever is stored in the counter clears it. */
    if (is_cleared) shown.VAL = state.VAL = has_reached_zero = 0;
    arm();
}

SysTick_Type *vpanel_reach_systick(void) {
    vpanel_reach_unit();
    catch_up();
    /* Reading clears the flag. Which register is read cannot be seen, so any access does. */
    shown.CTRL = state.CTRL | (has_reached_zero ? SysTick_CTRL_COUNTFLAG_Msk : 0);
    has_reached_zero = 0;
    return &shown;
}

static void change_control(uint32_t cleared, uint32_t set) {
    vpanel_settle();
    MODIFY_REG(shown.CTRL, cleared, set);
    vpanel_settle_systick();
}

uint32_t SysTick_Config(uint32_t cycles) {
    if (cycles - 1 > SysTick_LOAD_RELOAD_Msk) return 1;
    vpanel_settle();
    shown.LOAD = cycles - 1;
    shown.VAL = ~state.VAL;
    change_control(0, INTERRUPTS | SysTick_CTRL_CLKSOURCE_Msk);
    return 0;
}

uint32_t HAL_SYSTICK_Config(uint32_t cycles) { return SysTick_Config(cycles); }
void HAL_SYSTICK_CLKSourceConfig(uint32_t source) { change_control(SysTick_CTRL_CLKSOURCE_Msk, source); }
void HAL_SYSTICK_IRQHandler(void) { HAL_SYSTICK_Callback(); }
__weak void HAL_SYSTICK_Callback(void) {}
__weak void HAL_SuspendTick(void) { change_control(SysTick_CTRL_TICKINT_Msk, 0); }
__weak void HAL_ResumeTick(void) { change_control(0, SysTick_CTRL_TICKINT_Msk); }
__weak void HAL_MspInit(void) {}
HAL_TickFreqTypeDef HAL_GetTickFreq(void) { return uwTickFreq; }

static int was_initialised;

HAL_StatusTypeDef HAL_Init(void) {
    was_initialised = 1;
    HAL_InitTick(uwTickPrio);
    HAL_MspInit();
    return HAL_OK;
}

__weak HAL_StatusTypeDef HAL_InitTick(uint32_t priority) {
    uwTickPrio = priority;
    is_time_base = 1;
    return SysTick_Config(SystemCoreClock / 1000) ? HAL_ERROR : HAL_OK;
}

__weak void HAL_IncTick(void) {
    if (!is_time_base) uwTick++;
}

static void require_tick(void) {
    if (was_initialised || is_time_base) return;
    vpanel_note("the tick is used before HAL_Init, and is started here; on a board it would stand still");
    HAL_Init();
}

__weak uint32_t HAL_GetTick(void) {
    require_tick();
    vpanel_settle_and_wait(GET_TICK_NS);
    catch_up();
    return uwTick;
}

/* It waits for one tick more than it is asked to, since the first may come at once. */
__weak void HAL_Delay(uint32_t ms) {
    const uint64_t ticks = ms + 1ull;
    require_tick();
    vpanel_settle();
    catch_up();
    if (vpanel_is_in_handler() || __get_PRIMASK()) {
        NOTE_ONCE("HAL_Delay returns in a handler or with interrupts off; on a board it may wait for ever");
    }
    if (is_time_base && is_set(INTERRUPTS)) {
        const uint64_t steps = steps_to_zero() + (ticks - 1) * (state.LOAD + 1);
        vpanel_wait_ns(vpanel_time_of_cycle(counted_to + steps * cycles_per_step()) - vpanel_clock());
        return;
    }
    if (is_time_base) NOTE_ONCE("HAL_Delay returns although SysTick is stopped; on a board it would wait for ever");
    vpanel_wait_ns(ticks * MILLISECOND_NS - vpanel_clock() % MILLISECOND_NS);
}
