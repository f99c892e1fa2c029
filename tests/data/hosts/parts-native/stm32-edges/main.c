/* Pulls, and the time of each edge. */
#include "stm32f1xx_hal.h"
#include <vpanel.h>

static volatile unsigned falls, fell_us;

void HAL_GPIO_EXTI_Callback(uint16_t pin) {
    falls += pin == GPIO_PIN_0;
    fell_us = (unsigned)(vpanel_now_ns() / 1000);
}

static void report(const char *name) { printf("%s: %u falls, the last at %u\n", name, falls, fell_us); }

int main(void) {
    GPIO_InitTypeDef low = {.Pin = GPIO_PIN_0, .Mode = GPIO_MODE_IT_FALLING, .Pull = GPIO_PULLUP};
    GPIO_InitTypeDef high = {.Pin = GPIO_PIN_1, .Mode = GPIO_MODE_INPUT, .Pull = GPIO_PULLDOWN};
    HAL_Init();
    HAL_GPIO_Init(GPIOA, &low);
    HAL_GPIO_Init(GPIOA, &high);
    HAL_NVIC_EnableIRQ(EXTI0_IRQn);
    printf("levels %d%d\n", HAL_GPIO_ReadPin(GPIOA, GPIO_PIN_0), HAL_GPIO_ReadPin(GPIOA, GPIO_PIN_1));
    HAL_Delay(14);
    report("enabled");
    HAL_NVIC_DisableIRQ(EXTI0_IRQn);
    HAL_Delay(9);
    report("disabled");
    HAL_NVIC_EnableIRQ(EXTI0_IRQn);
    HAL_Delay(1);
    report("again");
    return 0;
}
