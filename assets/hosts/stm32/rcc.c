/* The clock tree, which sets the pace of SPI, the timers and the cycle counter. */
#include "vpanel_hal_internal.h"

RCC_TypeDef vpanel_rcc;
VPANEL_REPLACEABLE_DATA uint32_t SystemCoreClock = 0;

static RCC_PLLInitTypeDef pll;
static uint32_t hse_divider = 1, hsi_hertz, msi_hertz, system_hertz, core_hertz;
static RCC_ClkInitTypeDef buses = {.AHBCLKDivider = 1, .APB1CLKDivider = 1, .APB2CLKDivider = 1};
/* When the core's clock last changed. */
static vpanel_ns changed_at;
static uint64_t cycles_before_change;

__attribute__((constructor(103))) static void reset(void) {
    const chip_family *family = vpanel_family();
    SystemCoreClock = system_hertz = core_hertz = msi_hertz = family->reset_hertz;
    hsi_hertz = vpanel_family_is("C0") ? family->reset_hertz : family->hsi_hertz;
}

uint64_t vpanel_cycles(void) {
    const vpanel_ns ns = vpanel_clock() - changed_at;
    return cycles_before_change + ns / SECOND_NS * core_hertz + ns % SECOND_NS * core_hertz / SECOND_NS;
}

vpanel_ns vpanel_time_of_cycle(uint64_t cycle) {
    const uint64_t cycles = cycle > cycles_before_change ? cycle - cycles_before_change : 0;
    const vpanel_ns part_of_second = (cycles % core_hertz * SECOND_NS + core_hertz - 1) / core_hertz;
    return changed_at + cycles / core_hertz * SECOND_NS + part_of_second;
}

/* A field that the program's family lacks is 0 or, in older generated code, was never initialised. */
static uint32_t factor(uint32_t field) { return field >= 1 && field <= 512 ? field : 1; }

static int is_low_power_with_multiplier(void) { return vpanel_family_is("L0") || vpanel_family_is("L1"); }

static uint32_t msi_range_hertz(uint32_t range) {
    static const uint32_t KILOHERTZ[] = {100, 200, 400, 800, 1000, 2000, 4000, 8000, 16000, 24000, 32000, 48000};
    range %= COUNT_OF(KILOHERTZ);
    return is_low_power_with_multiplier() ? 65536u << range : KILOHERTZ[range] * 1000;
}

static uint32_t crystal_hertz(void) {
    if (vpanel_crystal_hertz()) return vpanel_crystal_hertz();
    /* The two usual crystals. These PLLs need 1 MHz after their first divider, which rules one out. */
    const int megahertz = vpanel_family()->pll == PLL_OUTPUT_P && pll.PLLM > 8 ? 25 : 8;
    NOTE_ONCE("the crystal is taken to be %d MHz; for another, use "
              VPANEL_HOST_SETTING("macros like HSE_VALUE=HERTZ"), megahertz);
    return (uint32_t)megahertz * 1000000;
}

static uint32_t pll_input_hertz(void) {
    const int has_predivider = vpanel_family_is("F0") || vpanel_family_is("F3");
    const uint32_t predivider = has_predivider ? factor(pll.PREDIV) : 1;
    switch (pll.PLLSource) {
    case RCC_PLLSOURCE_HSE: return crystal_hertz() / hse_divider / predivider;
    case RCC_PLLSOURCE_MSI: return msi_hertz;
    case RCC_PLLSOURCE_HSI48: return 48000000 / predivider;
    case RCC_PLLSOURCE_HSI_DIV2: return vpanel_family()->hsi_hertz / 2;
    }
    if (!has_predivider || predivider > 1) return vpanel_family()->hsi_hertz / predivider;
    NOTE_ONCE("the PLL is taken to run from HSI / 2, as on the smaller chips of this family");
    return vpanel_family()->hsi_hertz / 2;
}

static uint32_t pll_hertz(void) {
    const uint64_t input = pll_input_hertz();
    const pll_kind kind = vpanel_family()->pll;
    if (kind == PLL_MULTIPLIES) {
        return (uint32_t)(input * factor(pll.PLLMUL) / (is_low_power_with_multiplier() ? factor(pll.PLLDIV) : 1));
    }
    return (uint32_t)(input * factor(pll.PLLN) / factor(pll.PLLM) / factor(kind == PLL_OUTPUT_P ? pll.PLLP : pll.PLLR));
}

static uint32_t source_hertz(uint32_t source) {
    switch (source) {
    case RCC_SYSCLKSOURCE_HSE: return crystal_hertz();
    case RCC_SYSCLKSOURCE_MSI: return msi_hertz;
    case RCC_SYSCLKSOURCE_HSI48: return 48000000;
    case RCC_SYSCLKSOURCE_PLLCLK: return pll_hertz();
    default: return hsi_hertz;
    }
}

HAL_StatusTypeDef HAL_RCC_OscConfig(const RCC_OscInitTypeDef *oscillators) {
    if (!oscillators) return HAL_ERROR;
    const uint32_t chosen = oscillators->OscillatorType;
    if (chosen & RCC_OSCILLATORTYPE_HSE && (vpanel_family_is("F1") || vpanel_family_is("F3"))) {
        hse_divider = factor(oscillators->HSEPredivValue);
    }
    if (chosen & RCC_OSCILLATORTYPE_HSI && (vpanel_family_is("G0") || vpanel_family_is("C0"))) {
        hsi_hertz = vpanel_family()->hsi_hertz / factor(oscillators->HSIDiv);
    }
    if (chosen & RCC_OSCILLATORTYPE_MSI) msi_hertz = msi_range_hertz(oscillators->MSIClockRange);
    if (oscillators->PLL.PLLState == RCC_PLL_ON) pll = oscillators->PLL;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_RCC_ClockConfig(const RCC_ClkInitTypeDef *clocks, uint32_t flash_latency) {
    (void)flash_latency;
    if (!clocks) return HAL_ERROR;
    const uint32_t chosen = clocks->ClockType;
    const int has_one_bus = vpanel_family_is("F0") || vpanel_family_is("G0") || vpanel_family_is("C0");
    vpanel_settle();
    vpanel_refresh_timers();
    cycles_before_change = vpanel_cycles();
    changed_at = vpanel_clock();
    if (chosen & RCC_CLOCKTYPE_SYSCLK) system_hertz = source_hertz(buses.SYSCLKSource = clocks->SYSCLKSource);
    if (chosen & RCC_CLOCKTYPE_HCLK) buses.AHBCLKDivider = factor(clocks->AHBCLKDivider);
    if (chosen & RCC_CLOCKTYPE_PCLK1) buses.APB1CLKDivider = factor(clocks->APB1CLKDivider);
    if (chosen & RCC_CLOCKTYPE_PCLK2) buses.APB2CLKDivider = factor(clocks->APB2CLKDivider);
    if (has_one_bus) buses.APB2CLKDivider = buses.APB1CLKDivider;
    SystemCoreClock = core_hertz = system_hertz / buses.AHBCLKDivider;
    if (core_hertz == 0) vpanel_refuse("the clock settings divide the core's clock down to nothing");
    if (vpanel_family_is("")) NOTE_ONCE("the STM32 family is unknown, so a clock of %u Hz is a guess", core_hertz);
    return HAL_InitTick(uwTickPrio);
}

void HAL_RCC_GetClockConfig(RCC_ClkInitTypeDef *clocks, uint32_t *flash_latency) {
    *clocks = buses;
    *flash_latency = 0;
}

uint32_t vpanel_bus_divider(int bus) { return bus == 1 ? buses.APB1CLKDivider : buses.APB2CLKDivider; }
uint32_t HAL_RCC_GetSysClockFreq(void) { return system_hertz; }
uint32_t HAL_RCC_GetHCLKFreq(void) { return core_hertz; }
uint32_t HAL_RCC_GetPCLK1Freq(void) { return core_hertz / buses.APB1CLKDivider; }
uint32_t HAL_RCC_GetPCLK2Freq(void) { return core_hertz / buses.APB2CLKDivider; }
__weak void SystemInit(void) {}
__weak void SystemCoreClockUpdate(void) { SystemCoreClock = core_hertz; }
