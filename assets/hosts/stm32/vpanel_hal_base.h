/* The types and macros that every part of the HAL uses, and the way that registers are reached. */
#ifndef VPANEL_HAL_BASE_H
#define VPANEL_HAL_BASE_H

typedef enum { HAL_OK, HAL_ERROR, HAL_BUSY, HAL_TIMEOUT } HAL_StatusTypeDef;
typedef enum { HAL_UNLOCKED, HAL_LOCKED } HAL_LockTypeDef;
typedef enum { RESET, SET } FlagStatus, ITStatus;
typedef enum { DISABLE, ENABLE } FunctionalState;
typedef enum { SUCCESS, ERROR } ErrorStatus;

#define HAL_MAX_DELAY 0xFFFFFFFFu
#define UNUSED(value) (void)(value)
#define assert_param(condition) ((void)0)

#define __I volatile const
#define __O volatile
#define __IO volatile
#define __ASM __asm__
#define __INLINE inline
#define __STATIC_INLINE static inline
#define __STATIC_FORCEINLINE static inline
#define __weak VPANEL_REPLACEABLE
#define __WEAK VPANEL_REPLACEABLE
#define __packed __attribute__((packed))
#define __PACKED __attribute__((packed))
#define __ALIGNED(bytes) __attribute__((aligned(bytes)))

#define SET_BIT(place, bits) ((place) |= (bits))
#define CLEAR_BIT(place, bits) ((place) &= ~(bits))
#define READ_BIT(place, bits) ((place) & (bits))
#define CLEAR_REG(place) ((place) = 0)
#define WRITE_REG(place, value) ((place) = (value))
#define READ_REG(place) (place)
#define MODIFY_REG(place, cleared, set) ((place) = ((place) & ~(cleared)) | (set))
#define HAL_IS_BIT_SET(place, bits) (((place) & (bits)) == (bits))
#define HAL_IS_BIT_CLR(place, bits) (((place) & (bits)) == 0)

/* C cannot watch a store, so a register's name is a macro that first calls a function. That carries out the store
 * before it, lets time pass, brings the registers up to date and gives 0. A unit's own name stays a constant. */
#define VPANEL_REGISTER(reach, field) emulated_registers[reach()].field
int vpanel_reach_unit(void);

/* Names that timers and serial units share. */
#define SR VPANEL_REGISTER(vpanel_reach_unit, status)
#define CR1 VPANEL_REGISTER(vpanel_reach_unit, control)

/* DMA is only set up. The units that use it move the data themselves. */
typedef struct {
    uint32_t Channel, Request, Direction, PeriphInc, MemInc, PeriphDataAlignment, MemDataAlignment, Mode, Priority;
    uint32_t FIFOMode, FIFOThreshold, MemBurst, PeriphBurst;
} DMA_InitTypeDef;

typedef struct {
    int Instance;
    void *Parent;
    DMA_InitTypeDef Init;
} DMA_HandleTypeDef;

/* As prefixes in ignored.txt, these would also match the names of their handlers. */
enum {
    DMA1_Channel1, DMA1_Channel2, DMA1_Channel3, DMA1_Channel4, DMA1_Channel5, DMA1_Channel6, DMA1_Channel7,
    DMA2_Channel1, DMA2_Channel2, DMA2_Channel3, DMA2_Channel4, DMA2_Channel5, DMA2_Channel6, DMA2_Channel7,
    DMA1_Stream0, DMA1_Stream1, DMA1_Stream2, DMA1_Stream3, DMA1_Stream4, DMA1_Stream5, DMA1_Stream6, DMA1_Stream7,
    DMA2_Stream0, DMA2_Stream1, DMA2_Stream2, DMA2_Stream3, DMA2_Stream4, DMA2_Stream5, DMA2_Stream6, DMA2_Stream7
};
enum { DMA_MDATAALIGN_BYTE = 1, DMA_MDATAALIGN_HALFWORD = 2, DMA_MDATAALIGN_WORD = 4 };
enum { DMA_NORMAL, DMA_CIRCULAR };

#define __HAL_LINKDMA(handle, field, dma) ((handle)->field = &(dma), (dma).Parent = (handle))

#endif
