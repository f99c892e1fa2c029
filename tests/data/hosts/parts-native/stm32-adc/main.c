/* Two channels in a sequence: by polling, by interrupt and by DMA. */
#include "stm32f4xx_hal.h"

static ADC_HandleTypeDef hadc1 = {.Instance = ADC1, .Init.ScanConvMode = ENABLE, .Init.NbrOfConversion = 2};
static DMA_HandleTypeDef hdma = {.Init.Mode = DMA_CIRCULAR, .Init.MemDataAlignment = DMA_MDATAALIGN_HALFWORD};
static volatile uint16_t results[2];
static volatile int count;

void HAL_ADC_ConvCpltCallback(ADC_HandleTypeDef *handle) {
    if (count < 2) results[count++] = (uint16_t)HAL_ADC_GetValue(handle);
}

static void report(const char *way) { printf("%s %u %u\n", way, results[0], results[1]); }

int main(void) {
    HAL_Init();
    __HAL_LINKDMA(&hadc1, DMA_Handle, hdma);
    HAL_ADC_Init(&hadc1);
    HAL_ADC_ConfigChannel(&hadc1, &(ADC_ChannelConfTypeDef){.Channel = ADC_CHANNEL_9, .Rank = 1});
    HAL_ADC_ConfigChannel(&hadc1, &(ADC_ChannelConfTypeDef){.Channel = ADC_CHANNEL_4, .Rank = ADC_REGULAR_RANK_2});
    HAL_Delay(2);
    HAL_ADC_Start(&hadc1);
    for (int rank = 0; rank < 2; rank++) {
        HAL_ADC_PollForConversion(&hadc1, 10);
        results[rank] = (uint16_t)HAL_ADC_GetValue(&hadc1);
    }
    report("polled");
    results[0] = results[1] = 0;
    HAL_ADC_Start_IT(&hadc1);
    HAL_Delay(5);
    report("interrupt");
    HAL_ADC_Start_DMA(&hadc1, (uint32_t *)results, 2);
    HAL_Delay(50);
    report("DMA");
    return 0;
}
