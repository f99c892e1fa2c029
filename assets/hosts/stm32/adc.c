/* The analogue inputs. */
#include "vpanel_hal_internal.h"

#include <string.h>

/* The pace of interrupts and DMA. It is far slower than a real converter's, and fast enough for a hand. */
enum { CONVERSION_NS = MILLISECOND_NS };
enum { CHANNEL_COUNT = 32, RANK_COUNT = 16 };

/* The pins of each family's channels, from channel 0. `units` has a bit for each converter that has them. */
static const struct {
    const char *families;
    int units;
    const char *places;
} PINOUTS[] = {
    {"F0 F1 F2 F4 F7 L0 L1", 3, "A0 A1 A2 A3 A4 A5 A6 A7 B0 B1 C0 C1 C2 C3 C4 C5"},
    {"F1 F2 F4 F7", 4, "A0 A1 A2 A3 F6 F7 F8 F9 F10 F3 C0 C1 C2 C3 F4 F5"},
    {"L4", 3, "- C0 C1 C2 C3 A0 A1 A2 A3 A4 A5 A6 A7 C4 C5 B0 B1"},
    {"G0", 1, "A0 A1 A2 A3 A4 A5 A6 A7 B0 B1 B2"},
    {"C0", 1, "A0 A1 A2 A3 A4 A5 A6 A7 A8"},
    {"F3 G4", 1, "- A0 A1 A2 A3 - C0 C1 C2 C3"},
    {"H7", 1, "- - - A6 C4 B1 - A7 C5 B0 C0 C1 - - A2 A3 A0 A1 A4 A5"},
};

typedef struct {
    ADC_HandleTypeDef *handle;
    vpanel_alarm converted;
    uint8_t *results;
    uint32_t count;
    /* The sequence is by rank, unless it is a set of channels in the order of their numbers. */
    uint32_t ranks[RANK_COUNT], channel_set;
    uint32_t position, result, noted_channels;
    int is_polled, is_unread;
} adc_unit;

ADC_TypeDef vpanel_adcs[VPANEL_ADC_COUNT];
static adc_unit units[VPANEL_ADC_COUNT];

static adc_unit *unit_of(const ADC_HandleTypeDef *handle) {
    const uintptr_t index = (uintptr_t)handle->Instance - (uintptr_t)vpanel_adcs;
    if (index >= VPANEL_ADC_COUNT) vpanel_refuse("an ADC is used before its handle's Instance is set");
    return &units[index];
}

static int listed_pad(const adc_unit *unit, uint32_t channel) {
    const char *family = vpanel_family()->name;
    for (int row = 0; row < COUNT_OF(PINOUTS); row++) {
        if (!*family || !strstr(PINOUTS[row].families, family) || !(PINOUTS[row].units >> (unit - units) & 1)) continue;
        const char *places = PINOUTS[row].places;
        for (uint32_t each = 0; *places; each++) {
            const int pad = vpanel_next_place(&places);
            if (each == channel) return pad;
        }
    }
    return NO_PAD;
}

/* Where the table is silent, the MSP code tells, if it set up only one pad. */
static int pad_of(const adc_unit *unit, uint32_t channel) {
    int found = listed_pad(unit, channel);
    if (found != NO_PAD || channel >= ADC_CHANNEL_TEMPSENSOR) return found;
    for (int pad = 0; pad < VPANEL_PORT_COUNT * PADS_PER_PORT; pad++) {
        if (vpanel_pad_owner(pad) != unit) continue;
        if (found != NO_PAD) return NO_PAD;
        found = pad;
    }
    return found;
}

static uint32_t sample(adc_unit *unit, const ADC_InitTypeDef *settings, uint32_t channel) {
    const int bits = settings->Resolution ? (int)settings->Resolution : 12, pad = pad_of(unit, channel);
    const long level = pad == NO_PAD ? -1 : vpanel_analog(vpanel_pad_pin(pad));
    uint32_t value = (uint32_t)vpanel_converted(level < 0 ? VPANEL_FULL_SCALE / 2 : level, bits);
    if (settings->DataAlign == ADC_DATAALIGN_LEFT) value <<= 16 - bits;
    if (level >= 0 || unit->noted_channels >> channel & 1) return value;
    unit->noted_channels |= 1u << channel;
    if (pad != NO_PAD) {
        vpanel_note("P%c%d is not on the panel, so the analogue input reads %u, which is half of full scale",
                    'A' + pad / PADS_PER_PORT, pad % PADS_PER_PORT, value);
    } else if (channel >= ADC_CHANNEL_TEMPSENSOR) {
        vpanel_note("the ADC's internal channels read %u, which is half of full scale", value);
    } else {
        vpanel_note("the pin of ADC%d's channel %u is not known, so it reads %u, which is half of full scale",
                    (int)(unit - units) + 1, channel, value);
    }
    return value;
}

static uint32_t length_of(const adc_unit *unit, const ADC_InitTypeDef *settings) {
    if (unit->channel_set) return (uint32_t)__builtin_popcount(unit->channel_set);
    const uint32_t wanted = settings->ScanConvMode ? settings->NbrOfConversion : 1;
    return wanted >= 1 && wanted <= RANK_COUNT ? wanted : 1;
}

static uint32_t channel_at(const adc_unit *unit, const ADC_InitTypeDef *settings, uint32_t position) {
    uint32_t set = unit->channel_set;
    if (!set) return unit->ranks[position];
    if (settings->ScanConvMode == ADC_SCAN_DIRECTION_BACKWARD) position = length_of(unit, settings) - 1 - position;
    for (; position > 0; position--) set &= set - 1;
    return (uint32_t)__builtin_ctz(set);
}

static void convert(adc_unit *unit, const ADC_InitTypeDef *settings) {
    const uint32_t length = length_of(unit, settings);
    unit->result = sample(unit, settings, channel_at(unit, settings, unit->position % length));
    unit->position = (unit->position + 1) % length;
    unit->is_unread = 1;
}

static int goes_on(const adc_unit *unit, const ADC_InitTypeDef *settings) {
    return settings->ContinuousConvMode != DISABLE || (unit->position != 0 && !settings->DiscontinuousConvMode);
}

/* A polled sequence waits for each result to be read, so none is overrun. */
uint32_t HAL_ADC_GetValue(const ADC_HandleTypeDef *handle) {
    adc_unit *unit = unit_of(handle);
    const int may_replace = !unit->is_unread || length_of(unit, &handle->Init) == 1;
    vpanel_settle_and_spend();
    if (unit->is_polled && may_replace && goes_on(unit, &handle->Init)) convert(unit, &handle->Init);
    unit->is_unread = 0;
    return unit->result;
}

/* Without MSP code the size of DMA's results is unknown. Half-words are CubeMX's default. */
static void store_results(adc_unit *unit) {
    const DMA_HandleTypeDef *dma = unit->handle->DMA_Handle;
    const uint32_t size = dma && dma->Init.MemDataAlignment ? dma->Init.MemDataAlignment : DMA_MDATAALIGN_HALFWORD;
    unit->position = 0;
    for (uint32_t index = 0; index < unit->count; index++) {
        convert(unit, &unit->handle->Init);
        memcpy(unit->results + index * size, &unit->result, size);
    }
}

static void finish(void *handle) { HAL_ADC_ConvCpltCallback(handle); }

static void ring(vpanel_alarm *alarm) {
    adc_unit *unit = alarm->context;
    const ADC_HandleTypeDef *handle = unit->handle;
    const int is_circular = handle->DMA_Handle && handle->DMA_Handle->Init.Mode == DMA_CIRCULAR;
    if (unit->results) {
        store_results(unit);
    } else {
        convert(unit, &handle->Init);
    }
    if (unit->results ? is_circular : goes_on(unit, &handle->Init)) {
        vpanel_set_alarm(alarm, vpanel_clock() + CONVERSION_NS);
    }
    vpanel_run_handler(finish, unit->handle);
}

HAL_StatusTypeDef HAL_ADC_Init(ADC_HandleTypeDef *handle) {
    if (!handle) return HAL_ERROR;
    if (!handle->State) {
        vpanel_give_pads_to(unit_of(handle));
        HAL_ADC_MspInit(handle);
        vpanel_give_pads_to(NULL);
    }
    handle->State = HAL_ADC_STATE_READY;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_ADC_ConfigChannel(ADC_HandleTypeDef *handle, const ADC_ChannelConfTypeDef *settings) {
    adc_unit *unit = unit_of(handle);
    const int has_no_ranks = vpanel_family_is("F0") || vpanel_family_is("L0");
    if (settings->Channel >= CHANNEL_COUNT) return HAL_ERROR;
    if (settings->Rank == ADC_RANK_NONE) {
        unit->channel_set &= ~(1u << settings->Channel);
    } else if (settings->Rank == ADC_RANK_CHANNEL_NUMBER || has_no_ranks) {
        unit->channel_set |= 1u << settings->Channel;
    } else if (settings->Rank >= 1 && settings->Rank <= RANK_COUNT) {
        unit->ranks[settings->Rank - 1] = settings->Channel;
    } else {
        NOTE_ONCE("HAL_ADC_ConfigChannel was given rank %u, and ranks are 1 to 16, so it does nothing", settings->Rank);
    }
    return HAL_OK;
}

static adc_unit *start(ADC_HandleTypeDef *handle, int is_polled) {
    adc_unit *unit = unit_of(handle);
    vpanel_settle_and_spend();
    handle->State |= HAL_ADC_STATE_REG_EOC;
    unit->is_polled = is_polled;
    if (!handle->Init.DiscontinuousConvMode) unit->position = 0;
    return unit;
}

HAL_StatusTypeDef HAL_ADC_Start(ADC_HandleTypeDef *handle) {
    convert(start(handle, 1), &handle->Init);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_ADC_Start_DMA(ADC_HandleTypeDef *handle, uint32_t *results, uint32_t count) {
    adc_unit *unit = start(handle, 0);
    /* Starting again must not put off the callback for ever. */
    const vpanel_ns due = unit->converted.due > vpanel_clock() ? unit->converted.due : vpanel_clock() + CONVERSION_NS;
    unit->handle = handle;
    unit->results = (uint8_t *)results;
    unit->count = count;
    unit->converted.ring = ring;
    unit->converted.context = unit;
    if (results) store_results(unit);
    vpanel_set_alarm(&unit->converted, due);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_ADC_Start_IT(ADC_HandleTypeDef *handle) { return HAL_ADC_Start_DMA(handle, NULL, 0); }

HAL_StatusTypeDef HAL_ADC_Stop(ADC_HandleTypeDef *handle) {
    adc_unit *unit = unit_of(handle);
    vpanel_clear_alarm(&unit->converted);
    unit->is_polled = 0;
    unit->position = 0;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_ADC_PollForConversion(ADC_HandleTypeDef *handle, uint32_t timeout) {
    (void)timeout;
    vpanel_settle_and_spend();
    handle->State |= HAL_ADC_STATE_REG_EOC;
    return HAL_OK;
}

EMPTY_CALLBACK(HAL_ADC_MspInit, ADC_HandleTypeDef *)
EMPTY_CALLBACK(HAL_ADC_ConvCpltCallback, ADC_HandleTypeDef *)
