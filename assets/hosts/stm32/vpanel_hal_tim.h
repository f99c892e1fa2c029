/* The timers: their counters, update interrupts and outputs. */
#ifndef VPANEL_HAL_TIM_H
#define VPANEL_HAL_TIM_H

/* The plain registers have names that programs also give to variables, so they cannot be macros. */
typedef struct {
    struct {
        volatile uint32_t control, interrupts, status, events, count;
    } emulated_registers[1];
    volatile uint32_t PSC, ARR, RCR, CCR1, CCR2, CCR3, CCR4, CCER, CCMR1, CCMR2, BDTR;
} TIM_TypeDef;

#define DIER VPANEL_REGISTER(vpanel_reach_unit, interrupts)
#define EGR VPANEL_REGISTER(vpanel_reach_unit, events)
#define CNT VPANEL_REGISTER(vpanel_reach_unit, count)

enum { VPANEL_TIMER_COUNT = 23 };
extern TIM_TypeDef vpanel_timers[VPANEL_TIMER_COUNT];
#define TIM1 (&vpanel_timers[1])
#define TIM2 (&vpanel_timers[2])
#define TIM3 (&vpanel_timers[3])
#define TIM4 (&vpanel_timers[4])
#define TIM5 (&vpanel_timers[5])
#define TIM6 (&vpanel_timers[6])
#define TIM7 (&vpanel_timers[7])
#define TIM8 (&vpanel_timers[8])
#define TIM9 (&vpanel_timers[9])
#define TIM10 (&vpanel_timers[10])
#define TIM11 (&vpanel_timers[11])
#define TIM12 (&vpanel_timers[12])
#define TIM13 (&vpanel_timers[13])
#define TIM14 (&vpanel_timers[14])
#define TIM15 (&vpanel_timers[15])
#define TIM16 (&vpanel_timers[16])
#define TIM17 (&vpanel_timers[17])
#define TIM21 (&vpanel_timers[21])
#define TIM22 (&vpanel_timers[22])

enum { TIM_CR1_CEN = 0x01, TIM_CR1_URS = 0x04, TIM_CR1_OPM = 0x08, TIM_CR1_DIR = 0x10, TIM_CR1_ARPE = 0x80 };
enum { TIM_DIER_UIE = 1, TIM_SR_UIF = 1, TIM_EGR_UG = 1 };
enum { TIM_IT_UPDATE = 1, TIM_FLAG_UPDATE = 1, TIM_EVENTSOURCE_UPDATE = 1 };
enum { TIM_COUNTERMODE_UP = 0, TIM_COUNTERMODE_DOWN = TIM_CR1_DIR };
enum {
    TIM_COUNTERMODE_CENTERALIGNED1 = 0x20, TIM_COUNTERMODE_CENTERALIGNED2 = 0x40, TIM_COUNTERMODE_CENTERALIGNED3 = 0x60
};
enum { TIM_OPMODE_REPETITIVE = 0, TIM_OPMODE_SINGLE = TIM_CR1_OPM };
enum { TIM_CHANNEL_1 = 0, TIM_CHANNEL_2 = 4, TIM_CHANNEL_3 = 8, TIM_CHANNEL_4 = 12, TIM_CHANNEL_ALL = 60 };
enum {
    TIM_OCMODE_TIMING = 0x00, TIM_OCMODE_ACTIVE = 0x10, TIM_OCMODE_INACTIVE = 0x20, TIM_OCMODE_TOGGLE = 0x30,
    TIM_OCMODE_FORCED_INACTIVE = 0x40, TIM_OCMODE_FORCED_ACTIVE = 0x50, TIM_OCMODE_PWM1 = 0x60, TIM_OCMODE_PWM2 = 0x70
};
enum { TIM_OCPOLARITY_HIGH = 0, TIM_OCPOLARITY_LOW = 2 };
enum { TIM_CLOCKSOURCE_INTERNAL = 1, TIM_SLAVEMODE_DISABLE = 1 };

typedef struct {
    uint32_t Prescaler, CounterMode, Period, ClockDivision, RepetitionCounter, AutoReloadPreload;
} TIM_Base_InitTypeDef;

typedef enum { HAL_TIM_STATE_RESET, HAL_TIM_STATE_READY, HAL_TIM_STATE_BUSY } HAL_TIM_StateTypeDef;
typedef enum {
    HAL_TIM_ACTIVE_CHANNEL_CLEARED = 0, HAL_TIM_ACTIVE_CHANNEL_1 = 1, HAL_TIM_ACTIVE_CHANNEL_2 = 2,
    HAL_TIM_ACTIVE_CHANNEL_3 = 4, HAL_TIM_ACTIVE_CHANNEL_4 = 8
} HAL_TIM_ActiveChannel;

typedef struct {
    TIM_TypeDef *Instance;
    TIM_Base_InitTypeDef Init;
    HAL_TIM_ActiveChannel Channel;
    DMA_HandleTypeDef *hdma[7];
    volatile HAL_TIM_StateTypeDef State;
} TIM_HandleTypeDef;

typedef struct {
    uint32_t ClockSource, ClockPolarity, ClockPrescaler, ClockFilter;
} TIM_ClockConfigTypeDef;

typedef struct {
    uint32_t MasterOutputTrigger, MasterOutputTrigger2, MasterSlaveMode;
} TIM_MasterConfigTypeDef;

typedef struct {
    uint32_t SlaveMode, InputTrigger, TriggerPolarity, TriggerPrescaler, TriggerFilter;
} TIM_SlaveConfigTypeDef;

typedef struct {
    uint32_t OCMode, Pulse, OCPolarity, OCNPolarity, OCFastMode, OCIdleState, OCNIdleState;
} TIM_OC_InitTypeDef;

typedef struct {
    uint32_t ICPolarity, ICSelection, ICPrescaler, ICFilter;
} TIM_IC_InitTypeDef;

typedef struct {
    uint32_t EncoderMode, IC1Polarity, IC1Selection, IC1Prescaler, IC1Filter;
    uint32_t IC2Polarity, IC2Selection, IC2Prescaler, IC2Filter;
} TIM_Encoder_InitTypeDef;

typedef struct {
    uint32_t OffStateRunMode, OffStateIDLEMode, LockLevel, DeadTime, BreakState, BreakPolarity, BreakFilter;
    uint32_t BreakAFMode, Break2State, Break2Polarity, Break2Filter, Break2AFMode, AutomaticOutput;
} TIM_BreakDeadTimeConfigTypeDef;

HAL_StatusTypeDef HAL_TIM_Base_Init(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_Base_DeInit(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_PWM_Init(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_OC_Init(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_IC_Init(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_OnePulse_Init(TIM_HandleTypeDef *handle, uint32_t mode);
HAL_StatusTypeDef HAL_TIM_Encoder_Init(TIM_HandleTypeDef *handle, const TIM_Encoder_InitTypeDef *settings);
HAL_StatusTypeDef HAL_TIM_ConfigClockSource(TIM_HandleTypeDef *handle, const TIM_ClockConfigTypeDef *settings);
HAL_StatusTypeDef HAL_TIM_SlaveConfigSynchro(TIM_HandleTypeDef *handle, const TIM_SlaveConfigTypeDef *settings);
#define HAL_TIM_SlaveConfigSynchronization HAL_TIM_SlaveConfigSynchro
HAL_StatusTypeDef HAL_TIM_Base_Start(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_Base_Stop(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_Base_Start_IT(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_Base_Stop_IT(TIM_HandleTypeDef *handle);
HAL_StatusTypeDef HAL_TIM_GenerateEvent(TIM_HandleTypeDef *handle, uint32_t events);
void HAL_TIM_IRQHandler(TIM_HandleTypeDef *handle);

HAL_StatusTypeDef HAL_TIM_PWM_ConfigChannel(TIM_HandleTypeDef *handle, const TIM_OC_InitTypeDef *settings,
                                            uint32_t channel);
HAL_StatusTypeDef HAL_TIM_PWM_Start(TIM_HandleTypeDef *handle, uint32_t channel);
HAL_StatusTypeDef HAL_TIM_PWM_Stop(TIM_HandleTypeDef *handle, uint32_t channel);
HAL_StatusTypeDef HAL_TIM_PWM_Start_IT(TIM_HandleTypeDef *handle, uint32_t channel);
HAL_StatusTypeDef HAL_TIM_IC_Start(TIM_HandleTypeDef *handle, uint32_t channel);
HAL_StatusTypeDef HAL_TIMEx_PWMN_Start(TIM_HandleTypeDef *handle, uint32_t channel);
HAL_StatusTypeDef HAL_TIMEx_PWMN_Stop(TIM_HandleTypeDef *handle, uint32_t channel);
#define HAL_TIM_OC_ConfigChannel HAL_TIM_PWM_ConfigChannel
#define HAL_TIM_OC_Start HAL_TIM_PWM_Start
#define HAL_TIM_OC_Start_IT HAL_TIM_PWM_Start_IT
#define HAL_TIM_IC_Start_IT HAL_TIM_IC_Start
#define HAL_TIM_Encoder_Start HAL_TIM_IC_Start
#define HAL_TIM_Encoder_Start_IT HAL_TIM_IC_Start
#define HAL_TIM_PWM_Stop_IT HAL_TIM_PWM_Stop
#define HAL_TIM_OC_Stop HAL_TIM_PWM_Stop
#define HAL_TIM_OC_Stop_IT HAL_TIM_PWM_Stop
#define HAL_TIM_IC_Stop HAL_TIM_PWM_Stop
#define HAL_TIM_IC_Stop_IT HAL_TIM_PWM_Stop
#define HAL_TIM_Encoder_Stop HAL_TIM_PWM_Stop
#define HAL_TIM_Encoder_Stop_IT HAL_TIM_PWM_Stop

void HAL_TIM_Base_MspInit(TIM_HandleTypeDef *handle);
void HAL_TIM_Base_MspDeInit(TIM_HandleTypeDef *handle);
void HAL_TIM_PWM_MspInit(TIM_HandleTypeDef *handle);
void HAL_TIM_OC_MspInit(TIM_HandleTypeDef *handle);
void HAL_TIM_IC_MspInit(TIM_HandleTypeDef *handle);
void HAL_TIM_OnePulse_MspInit(TIM_HandleTypeDef *handle);
void HAL_TIM_Encoder_MspInit(TIM_HandleTypeDef *handle);
void HAL_TIM_PeriodElapsedCallback(TIM_HandleTypeDef *handle);

#define __HAL_TIM_ENABLE(handle) ((handle)->Instance->CR1 |= TIM_CR1_CEN)
#define __HAL_TIM_DISABLE(handle) ((handle)->Instance->CR1 &= ~(uint32_t)TIM_CR1_CEN)
#define __HAL_TIM_ENABLE_IT(handle, bits) ((handle)->Instance->DIER |= (bits))
#define __HAL_TIM_DISABLE_IT(handle, bits) ((handle)->Instance->DIER &= ~(uint32_t)(bits))
#define __HAL_TIM_GET_IT_SOURCE(handle, bits) (((handle)->Instance->DIER & (bits)) != 0)
#define __HAL_TIM_GET_FLAG(handle, bits) (((handle)->Instance->SR & (bits)) != 0)
#define __HAL_TIM_CLEAR_FLAG(handle, bits) ((handle)->Instance->SR = ~(uint32_t)(bits))
#define __HAL_TIM_CLEAR_IT __HAL_TIM_CLEAR_FLAG
#define __HAL_TIM_IS_TIM_COUNTING_DOWN(handle) (((handle)->Instance->CR1 & TIM_CR1_DIR) != 0)
#define __HAL_TIM_GET_COUNTER(handle) ((handle)->Instance->CNT)
#define __HAL_TIM_SET_COUNTER(handle, value) ((handle)->Instance->CNT = (value))
#define __HAL_TIM_GET_AUTORELOAD(handle) ((handle)->Instance->ARR)
#define __HAL_TIM_SET_AUTORELOAD(handle, value) ((handle)->Instance->ARR = (handle)->Init.Period = (value))
#define __HAL_TIM_SET_PRESCALER(handle, value) ((handle)->Instance->PSC = (value))
#define __HAL_TIM_GET_COMPARE(handle, channel) ((&(handle)->Instance->CCR1)[(channel) / 4 % 4])
#define __HAL_TIM_SET_COMPARE(handle, channel, value) (__HAL_TIM_GET_COMPARE(handle, channel) = (value))
#define HAL_TIM_ReadCapturedValue __HAL_TIM_GET_COMPARE
#define __HAL_TIM_GetCounter __HAL_TIM_GET_COUNTER
#define __HAL_TIM_SetCounter __HAL_TIM_SET_COUNTER
#define __HAL_TIM_SetAutoreload __HAL_TIM_SET_AUTORELOAD
#define __HAL_TIM_SetCompare __HAL_TIM_SET_COMPARE

#endif
