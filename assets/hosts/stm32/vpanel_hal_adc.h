/* The analogue inputs. */
#ifndef VPANEL_HAL_ADC_H
#define VPANEL_HAL_ADC_H

typedef struct {
    char registers_are_not_emulated;
} ADC_TypeDef;

enum { VPANEL_ADC_COUNT = 3 };
extern ADC_TypeDef vpanel_adcs[VPANEL_ADC_COUNT];
#define ADC1 (&vpanel_adcs[0])
#define ADC2 (&vpanel_adcs[1])
#define ADC3 (&vpanel_adcs[2])

enum {
    ADC_RESOLUTION_6B = 6, ADC_RESOLUTION_8B = 8, ADC_RESOLUTION_10B = 10, ADC_RESOLUTION_12B = 12,
    ADC_RESOLUTION_14B = 14, ADC_RESOLUTION_16B = 16
};
enum { ADC_DATAALIGN_RIGHT, ADC_DATAALIGN_LEFT };
/* As on an F1 or an F4, where programs also give the bare number. */
enum {
    ADC_CHANNEL_0, ADC_CHANNEL_1, ADC_CHANNEL_2, ADC_CHANNEL_3, ADC_CHANNEL_4, ADC_CHANNEL_5, ADC_CHANNEL_6,
    ADC_CHANNEL_7, ADC_CHANNEL_8, ADC_CHANNEL_9, ADC_CHANNEL_10, ADC_CHANNEL_11, ADC_CHANNEL_12, ADC_CHANNEL_13,
    ADC_CHANNEL_14, ADC_CHANNEL_15, ADC_CHANNEL_16, ADC_CHANNEL_17, ADC_CHANNEL_18, ADC_CHANNEL_19, ADC_CHANNEL_20,
    ADC_CHANNEL_21, ADC_CHANNEL_22, ADC_CHANNEL_23, ADC_CHANNEL_24, ADC_CHANNEL_25, ADC_CHANNEL_26,
    ADC_CHANNEL_TEMPSENSOR, ADC_CHANNEL_VREFINT, ADC_CHANNEL_VBAT, ADC_CHANNEL_TEMPSENSOR_ADC1 = ADC_CHANNEL_TEMPSENSOR
};
enum {
    ADC_REGULAR_RANK_1 = 1, ADC_REGULAR_RANK_2, ADC_REGULAR_RANK_3, ADC_REGULAR_RANK_4, ADC_REGULAR_RANK_5,
    ADC_REGULAR_RANK_6, ADC_REGULAR_RANK_7, ADC_REGULAR_RANK_8, ADC_REGULAR_RANK_9, ADC_REGULAR_RANK_10,
    ADC_REGULAR_RANK_11, ADC_REGULAR_RANK_12, ADC_REGULAR_RANK_13, ADC_REGULAR_RANK_14, ADC_REGULAR_RANK_15,
    ADC_REGULAR_RANK_16, ADC_RANK_CHANNEL_NUMBER = 0x1000, ADC_RANK_NONE
};
enum {
    ADC_SCAN_DISABLE, ADC_SCAN_ENABLE, ADC_SCAN_DIRECTION_BACKWARD, ADC_SCAN_DIRECTION_FORWARD = ADC_SCAN_ENABLE,
    ADC_SCAN_SEQ_FIXED = ADC_SCAN_ENABLE, ADC_SCAN_SEQ_FIXED_BACKWARD = ADC_SCAN_DIRECTION_BACKWARD
};

typedef struct {
    uint32_t ClockPrescaler, Resolution, DataAlign, ScanConvMode, EOCSelection, LowPowerAutoWait, LowPowerAutoPowerOff;
    uint32_t LowPowerFrequencyMode, ContinuousConvMode, NbrOfConversion, DiscontinuousConvMode, NbrOfDiscConversion;
    uint32_t ExternalTrigConv, ExternalTrigConvEdge, DMAContinuousRequests, Overrun, OversamplingMode, SamplingTime;
    uint32_t SamplingTimeCommon, SamplingTimeCommon1, SamplingTimeCommon2, TriggerFrequencyMode, GainCompensation;
    uint32_t ChannelsBank, ConversionDataManagement, LeftBitShift;
} ADC_InitTypeDef;

typedef struct __ADC_HandleTypeDef {
    ADC_TypeDef *Instance;
    ADC_InitTypeDef Init;
    DMA_HandleTypeDef *DMA_Handle;
    volatile uint32_t State, ErrorCode;
} ADC_HandleTypeDef;

typedef struct {
    uint32_t Channel, Rank, SamplingTime, SingleDiff, OffsetNumber, Offset, OffsetSignedSaturation;
} ADC_ChannelConfTypeDef;

typedef struct {
    uint32_t Mode, DMAAccessMode, TwoSamplingDelay;
} ADC_MultiModeTypeDef;

HAL_StatusTypeDef HAL_ADC_Init(ADC_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_ADC_ConfigChannel(ADC_HandleTypeDef *handle, const ADC_ChannelConfTypeDef *settings);
HAL_StatusTypeDef HAL_ADC_Start(ADC_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_ADC_Start_IT(ADC_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_ADC_Start_DMA(ADC_HandleTypeDef *handle, uint32_t *results, uint32_t count);
HAL_StatusTypeDef HAL_ADC_Stop(ADC_HandleTypeDef *handle);
#define HAL_ADC_Stop_IT HAL_ADC_Stop
#define HAL_ADC_Stop_DMA HAL_ADC_Stop
HAL_StatusTypeDef HAL_ADC_PollForConversion(ADC_HandleTypeDef *handle, uint32_t timeout);
uint32_t HAL_ADC_GetValue(const ADC_HandleTypeDef *handle);

enum { HAL_ADC_STATE_READY = 0x001, HAL_ADC_STATE_REG_EOC = 0x200 };
#define HAL_ADC_GetState(handle) ((handle)->State)

void HAL_ADC_MspInit(ADC_HandleTypeDef *handle);
void HAL_ADC_ConvCpltCallback(ADC_HandleTypeDef *handle);

#endif
