/* Two channels of a timer that counts at 1 MHz. The last store to a register is followed by no call. */
#include "stm32f1xx_hal.h"

static TIM_HandleTypeDef htim3 = {.Instance = TIM3, .Init.Prescaler = 7, .Init.Period = 799};

int main(void) {
    TIM_OC_InitTypeDef lamp = {.OCMode = TIM_OCMODE_PWM1, .Pulse = 100, .OCPolarity = TIM_OCPOLARITY_LOW};
    TIM_OC_InitTypeDef beeper = {.OCMode = BEEPER_MODE, .Pulse = 400};
    HAL_Init();
    HAL_TIM_PWM_Init(&htim3);
    HAL_TIM_PWM_ConfigChannel(&htim3, &lamp, TIM_CHANNEL_1);
    HAL_TIM_PWM_ConfigChannel(&htim3, &beeper, TIM_CHANNEL_3);
    HAL_TIM_PWM_ConfigChannel(&htim3, &beeper, TIM_CHANNEL_4);
    HAL_GPIO_Init(GPIOB, &(GPIO_InitTypeDef){.Pin = GPIO_PIN_0 | GPIO_PIN_4, .Mode = GPIO_MODE_AF_PP});
    HAL_TIM_PWM_Start(&htim3, TIM_CHANNEL_1);
    HAL_TIM_PWM_Start(&htim3, TIM_CHANNEL_3);
    HAL_TIM_PWM_Start(&htim3, TIM_CHANNEL_4);
    HAL_Delay(10);
    TIM3->CCR1 = 600;
    while (1) {}
}
