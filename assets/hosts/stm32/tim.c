/* The HAL's timer functions, which work through the registers. */
#include "vpanel_hal_internal.h"

static HAL_StatusTypeDef set_up(TIM_HandleTypeDef *handle, void (*msp_init)(TIM_HandleTypeDef *handle)) {
    if (!handle) return HAL_ERROR;
    vpanel_attach_timer(handle);
    if (handle->State == HAL_TIM_STATE_RESET) {
        vpanel_give_pads_to(handle->Instance);
        msp_init(handle);
        vpanel_give_pads_to(NULL);
    }
    TIM_TypeDef *timer = handle->Instance;
    const int is_centred = handle->Init.CounterMode > TIM_COUNTERMODE_DOWN;
    if (is_centred) vpanel_note("TIM%d's CNT and interrupt ignore centred mode", vpanel_timer_number(handle));
    const uint32_t mode_bits = TIM_CR1_DIR | TIM_COUNTERMODE_CENTERALIGNED3;
    MODIFY_REG(timer->CR1, mode_bits, handle->Init.CounterMode & mode_bits);
    timer->ARR = handle->Init.Period;
    timer->PSC = handle->Init.Prescaler;
    timer->RCR = handle->Init.RepetitionCounter;
    timer->EGR = TIM_EGR_UG;
    __HAL_TIM_CLEAR_FLAG(handle, TIM_FLAG_UPDATE);
    handle->State = HAL_TIM_STATE_READY;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_Base_Init(TIM_HandleTypeDef *handle) { return set_up(handle, HAL_TIM_Base_MspInit); }
HAL_StatusTypeDef HAL_TIM_PWM_Init(TIM_HandleTypeDef *handle) { return set_up(handle, HAL_TIM_PWM_MspInit); }
HAL_StatusTypeDef HAL_TIM_OC_Init(TIM_HandleTypeDef *handle) { return set_up(handle, HAL_TIM_OC_MspInit); }
HAL_StatusTypeDef HAL_TIM_IC_Init(TIM_HandleTypeDef *handle) { return set_up(handle, HAL_TIM_IC_MspInit); }

HAL_StatusTypeDef HAL_TIM_OnePulse_Init(TIM_HandleTypeDef *handle, uint32_t mode) {
    if (set_up(handle, HAL_TIM_OnePulse_MspInit) != HAL_OK) return HAL_ERROR;
    MODIFY_REG(handle->Instance->CR1, TIM_CR1_OPM, mode);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_Encoder_Init(TIM_HandleTypeDef *handle, const TIM_Encoder_InitTypeDef *settings) {
    (void)settings;
    if (handle) vpanel_clock_timer_from_outside(handle);
    return set_up(handle, HAL_TIM_Encoder_MspInit);
}

HAL_StatusTypeDef HAL_TIM_Base_DeInit(TIM_HandleTypeDef *handle) {
    HAL_TIM_Base_Stop(handle);
    HAL_TIM_Base_MspDeInit(handle);
    handle->State = HAL_TIM_STATE_RESET;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_ConfigClockSource(TIM_HandleTypeDef *handle, const TIM_ClockConfigTypeDef *settings) {
    if (settings->ClockSource != TIM_CLOCKSOURCE_INTERNAL) vpanel_clock_timer_from_outside(handle);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_SlaveConfigSynchro(TIM_HandleTypeDef *handle, const TIM_SlaveConfigTypeDef *settings) {
    if (settings->SlaveMode != TIM_SLAVEMODE_DISABLE) {
        vpanel_note("TIM%d's slave mode is not emulated, so it counts its own clock", vpanel_timer_number(handle));
    }
    return HAL_OK;
}

static HAL_StatusTypeDef start(TIM_HandleTypeDef *handle, uint32_t interrupts) {
    if (handle->State != HAL_TIM_STATE_READY) return HAL_ERROR;
    handle->State = HAL_TIM_STATE_BUSY;
    __HAL_TIM_ENABLE_IT(handle, interrupts);
    __HAL_TIM_ENABLE(handle);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_Base_Start(TIM_HandleTypeDef *handle) { return start(handle, 0); }
HAL_StatusTypeDef HAL_TIM_Base_Start_IT(TIM_HandleTypeDef *handle) { return start(handle, TIM_IT_UPDATE); }

/* A timer runs on while any of its channels is started. */
HAL_StatusTypeDef HAL_TIM_Base_Stop(TIM_HandleTypeDef *handle) {
    if (!(handle->Instance->CCER & ALL_CHANNELS_ENABLED)) __HAL_TIM_DISABLE(handle);
    handle->State = HAL_TIM_STATE_READY;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_Base_Stop_IT(TIM_HandleTypeDef *handle) {
    __HAL_TIM_DISABLE_IT(handle, TIM_IT_UPDATE);
    return HAL_TIM_Base_Stop(handle);
}

HAL_StatusTypeDef HAL_TIM_GenerateEvent(TIM_HandleTypeDef *handle, uint32_t events) {
    handle->Instance->EGR = events;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_PWM_ConfigChannel(TIM_HandleTypeDef *handle, const TIM_OC_InitTypeDef *settings,
                                            uint32_t channel) {
    TIM_TypeDef *timer = handle->Instance;
    const uint32_t mode_place = channel / 4 % 2 * 8;
    MODIFY_REG((&timer->CCMR1)[channel / 8 % 2], 0xFFu << mode_place, (settings->OCMode & 0xFF) << mode_place);
    const uint32_t polarity = settings->OCPolarity & TIM_OCPOLARITY_LOW;
    MODIFY_REG(timer->CCER, (uint32_t)TIM_OCPOLARITY_LOW << channel % 16, polarity << channel % 16);
    __HAL_TIM_SET_COMPARE(handle, channel, settings->Pulse);
    return HAL_OK;
}

static HAL_StatusTypeDef start_channel(TIM_HandleTypeDef *handle, uint32_t bit) {
    handle->Instance->CCER |= bit;
    __HAL_TIM_ENABLE(handle);
    return HAL_OK;
}

static HAL_StatusTypeDef stop_channel(TIM_HandleTypeDef *handle, uint32_t bit) {
    handle->Instance->CCER &= ~bit;
    if (!(handle->Instance->CCER & ALL_CHANNELS_ENABLED)) __HAL_TIM_DISABLE(handle);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_TIM_PWM_Start(TIM_HandleTypeDef *handle, uint32_t channel) {
    return start_channel(handle, 1u << channel % 16);
}

HAL_StatusTypeDef HAL_TIM_PWM_Stop(TIM_HandleTypeDef *handle, uint32_t channel) {
    return stop_channel(handle, 1u << channel % 16);
}

HAL_StatusTypeDef HAL_TIM_PWM_Start_IT(TIM_HandleTypeDef *handle, uint32_t channel) {
    NOTE_ONCE("a timer's channels raise no interrupts");
    return HAL_TIM_PWM_Start(handle, channel);
}

HAL_StatusTypeDef HAL_TIM_IC_Start(TIM_HandleTypeDef *handle, uint32_t channel) {
    NOTE_ONCE("a timer's channels capture nothing and raise no interrupts");
    return HAL_TIM_PWM_Start(handle, channel);
}

HAL_StatusTypeDef HAL_TIMEx_PWMN_Start(TIM_HandleTypeDef *handle, uint32_t channel) {
    NOTE_ONCE("a timer's complementary outputs move no pins");
    return start_channel(handle, 4u << channel % 16);
}

HAL_StatusTypeDef HAL_TIMEx_PWMN_Stop(TIM_HandleTypeDef *handle, uint32_t channel) {
    return stop_channel(handle, 4u << channel % 16);
}

void HAL_TIM_IRQHandler(TIM_HandleTypeDef *handle) {
    if (!__HAL_TIM_GET_FLAG(handle, TIM_FLAG_UPDATE) || !__HAL_TIM_GET_IT_SOURCE(handle, TIM_IT_UPDATE)) return;
    __HAL_TIM_CLEAR_FLAG(handle, TIM_FLAG_UPDATE);
    HAL_TIM_PeriodElapsedCallback(handle);
}

__weak void HAL_TIM_Base_MspInit(TIM_HandleTypeDef *handle) {
    vpanel_enable_source(FROM_TIMER(vpanel_timer_number(handle)));
}

EMPTY_CALLBACK(HAL_TIM_Base_MspDeInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_PWM_MspInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_OC_MspInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_IC_MspInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_OnePulse_MspInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_Encoder_MspInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_MspPostInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_PeriodElapsedCallback, TIM_HandleTypeDef *)
