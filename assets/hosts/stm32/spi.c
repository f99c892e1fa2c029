/* SPI as a master, on the pins that the program gives to it. */
#include "vpanel_hal_internal.h"

typedef enum { CLOCK, MISO, MOSI, SELECT, ROLE_COUNT } pin_role;

/* Where each unit's signals can be, in any family. The first is the usual place. */
static const char *const PLACES[VPANEL_SPI_COUNT][ROLE_COUNT] = {
    {"A5 B3 A1 E13 D8 G11 G2 B6", "A6 B4 A11 E14 D5 G9 G3", "A7 B5 A12 A2 E15 D6 D7 G4", "A4 A15 B0 E12 D9 G10 G5"},
    {"B13 B10 D1 D3 A9 A0 B8 C7 F1 I1", "B14 C2 A3 A10 B2 B6 D3 I2", "B15 C3 C1 A4 A10 A11 B7 B11 D4 I3",
     "B12 B9 A8 D0 F0 I0"},
    {"C10 B3 B12 G9", "C11 B4 G10", "C12 B5 C1 B0 B2 D6 G11", "A15 A4 G12"},
    {"E2 E12 B13", "E5 E13 A11", "E6 E14 A1", "E4 E11 B12"},
    {"F7 B0 E2 E12 H6", "F8 A12 E5 E13 H7", "F9 F11 A10 B8 E6 E14", "F6 B1 E4 E11 H5"},
};

typedef struct {
    /* As they were at HAL_SPI_Init: later changes to the handle do not reach the unit. */
    SPI_InitTypeDef settings;
    int pads[ROLE_COUNT];
    vpanel_alarm done;
    SPI_HandleTypeDef *handle;
    void (*callback)(SPI_HandleTypeDef *handle);
} spi_unit;

SPI_TypeDef vpanel_spis[VPANEL_SPI_COUNT];
static spi_unit units[VPANEL_SPI_COUNT];

static spi_unit *unit_of(const SPI_HandleTypeDef *handle) {
    const uintptr_t index = (uintptr_t)handle->Instance - (uintptr_t)vpanel_spis;
    if (index >= VPANEL_SPI_COUNT) vpanel_refuse("an SPI handle's Instance is not SPI1 to SPI5");
    return &units[index];
}

static int number_of(const spi_unit *unit) { return (int)(unit - units) + 1; }
static const char *places_of(const spi_unit *unit, pin_role role) { return PLACES[unit - units][role]; }

/* A pad that the unit's own MSP code set up wins over one that may be another unit's. */
static int find_pad(const spi_unit *unit, pin_role role) {
    int found = NO_PAD;
    for (const char *places = places_of(unit, role); *places;) {
        const int pad = vpanel_next_place(&places);
        const void *owner = vpanel_pad_owner(pad);
        const int is_alternate = vpanel_pad_mode(pad) == PAD_ALTERNATE;
        /* On an F1, MISO is a plain input. */
        if (owner == unit && (is_alternate || (role == MISO && vpanel_pad_mode(pad) == PAD_INPUT))) return pad;
        if (!owner && is_alternate && found == NO_PAD) found = pad;
    }
    return found;
}

static void find_pads(spi_unit *unit) {
    for (pin_role role = CLOCK; role < ROLE_COUNT; role++) unit->pads[role] = find_pad(unit, role);
}

static void assume_usual_pads(spi_unit *unit) {
    int pads[ROLE_COUNT];
    vpanel_give_pads_to(unit);
    for (pin_role role = CLOCK; role < ROLE_COUNT; role++) {
        const char *places = places_of(unit, role);
        const int is_wanted = role != SELECT || unit->settings.NSS == SPI_NSS_HARD_OUTPUT;
        pads[role] = vpanel_next_place(&places);
        if (is_wanted && vpanel_pad_mode(pads[role]) != PAD_OUTPUT) {
            vpanel_pad_set_up(pads[role], GPIO_MODE_AF_PP, GPIO_NOPULL);
        }
    }
    vpanel_give_pads_to(NULL);
    vpanel_note("no set-up of SPI%d's pins was found, so its clock is taken to be P%c%d and its data P%c%d",
                number_of(unit), 'A' + pads[CLOCK] / PADS_PER_PORT, pads[CLOCK] % PADS_PER_PORT,
                'A' + pads[MOSI] / PADS_PER_PORT, pads[MOSI] % PADS_PER_PORT);
}

static vpanel_pin *pin_of(const spi_unit *unit, pin_role role) {
    return unit->pads[role] == NO_PAD ? NULL : vpanel_pad_pin(unit->pads[role]);
}

static vpanel_spi wiring_of(const spi_unit *unit) {
    const int bus = number_of(unit) == 2 || number_of(unit) == 3 ? 1 : 2;
    const uint32_t prescaler = 2u << (unit->settings.BaudRatePrescaler >> 3 & 7);
    return (vpanel_spi){
        .clock = pin_of(unit, CLOCK),
        .out = pin_of(unit, MOSI),
        .in = pin_of(unit, MISO),
        .hertz = HAL_RCC_GetHCLKFreq() / vpanel_bus_divider(bus) / prescaler,
        .mode = (unit->settings.CLKPolarity ? 2 : 0) | (unit->settings.CLKPhase ? 1 : 0),
        .lsb_first = unit->settings.FirstBit != SPI_FIRSTBIT_MSB,
    };
}

static int has_select(const spi_unit *unit) {
    return unit->settings.NSS == SPI_NSS_HARD_OUTPUT && unit->pads[SELECT] != NO_PAD;
}

static int pulses_select(const spi_unit *unit) { return unit->settings.NSSPMode && !unit->settings.CLKPhase; }

static void drive_select(const spi_unit *unit, char drive) {
    if (!has_select(unit) || vpanel_drive_of(pin_of(unit, SELECT)) == drive) return;
    vpanel_spend_call(2);
    vpanel_drive(pin_of(unit, SELECT), drive);
    vpanel_spend_call(2);
}

/* Without its pulse mode, NSS is low for as long as the unit is enabled, and not only during a transfer. */
void vpanel_enable_spi(SPI_HandleTypeDef *handle, int is_enabled) {
    spi_unit *unit = unit_of(handle);
    vpanel_settle_and_spend();
    find_pads(unit);
    const vpanel_spi wiring = wiring_of(unit);
    vpanel_spi_rest(&wiring);
    drive_select(unit, is_enabled && !pulses_select(unit) ? '0' : '1');
}

HAL_StatusTypeDef HAL_SPI_Init(SPI_HandleTypeDef *handle) {
    if (!handle) return HAL_ERROR;
    spi_unit *unit = unit_of(handle);
    unit->settings = handle->Init;
    if (handle->State == HAL_SPI_STATE_RESET) {
        vpanel_give_pads_to(unit);
        HAL_SPI_MspInit(handle);
        vpanel_give_pads_to(NULL);
    }
    vpanel_settle();
    if (handle->Init.Mode == SPI_MODE_MASTER) {
        if (find_pad(unit, CLOCK) == NO_PAD) assume_usual_pads(unit);
        __HAL_SPI_DISABLE(handle);
    }
    handle->State = HAL_SPI_STATE_READY;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_SPI_DeInit(SPI_HandleTypeDef *handle) {
    if (!handle) return HAL_ERROR;
    __HAL_SPI_DISABLE(handle);
    HAL_SPI_MspDeInit(handle);
    handle->State = HAL_SPI_STATE_RESET;
    return HAL_OK;
}

HAL_SPI_StateTypeDef HAL_SPI_GetState(const SPI_HandleTypeDef *handle) {
    vpanel_settle_and_spend();
    return handle->State;
}

static int receives_alone(const spi_unit *unit) {
    return unit->settings.Direction == SPI_DIRECTION_1LINE || unit->settings.Direction == SPI_DIRECTION_2LINES_RXONLY;
}

/* Sends a frame, or with `is_sent` false only listens, and gives what came back. */
static uint16_t exchange(const spi_unit *unit, uint16_t value, int bits, int is_sent, int is_kept) {
    vpanel_spi wiring = wiring_of(unit);
    const int is_open_drain = wiring.out && vpanel_pad_is_open_drain(unit->pads[MOSI]);
    if (unit->settings.Direction == SPI_DIRECTION_1LINE) {
        wiring.in = wiring.out;
    } else if (is_kept && is_open_drain) {
        NOTE_ONCE("SPI%d's MOSI is open-drain, so MISO is taken to be joined to it", number_of(unit));
        wiring.in = wiring.out;
    }
    const int is_all_ones = (~value & ((1u << bits) - 1)) == 0;
    if (wiring.out && (!is_sent || (is_open_drain && is_all_ones))) {
        vpanel_drive(wiring.out, 'z');
        wiring.out = NULL;
    }
    if (!is_kept) wiring.in = NULL;
    if (pulses_select(unit)) drive_select(unit, '0');
    value = (uint16_t)vpanel_spi_shift(&wiring, value, bits);
    if (pulses_select(unit)) drive_select(unit, '1');
    return value;
}

static HAL_StatusTypeDef transfer(SPI_HandleTypeDef *handle, const uint8_t *out, uint8_t *in, uint16_t count) {
    if (handle->State == HAL_SPI_STATE_RESET) NOTE_ONCE("SPI is used before HAL_SPI_Init, and sends nothing");
    if (HAL_SPI_GetState(handle) != HAL_SPI_STATE_READY) return HAL_BUSY;
    if ((!out && !in) || count == 0) return HAL_ERROR;
    const spi_unit *unit = unit_of(handle);
    if (unit->settings.Mode != SPI_MODE_MASTER) {
        NOTE_ONCE("SPI%d is a slave that no master clocks, so its transfers time out", number_of(unit));
        return HAL_TIMEOUT;
    }
    const int bits = unit->settings.DataSize ? (int)unit->settings.DataSize : 8, is_wide = bits > 8;
    /* With two lines, receiving sends whatever the buffer held. */
    if (!out && !receives_alone(unit)) out = in;
    handle->State = HAL_SPI_STATE_BUSY;
    if (unit->settings.Direction == SPI_DIRECTION_1LINE) __HAL_SPI_DISABLE(handle);
    __HAL_SPI_ENABLE(handle);
    for (int at = 0; at < count << is_wide; at += 1 + is_wide) {
        const uint16_t sent = !out ? 0 : is_wide ? (uint16_t)(out[at] | out[at + 1] << 8) : out[at];
        const uint16_t received = exchange(unit, sent, bits, out != NULL, in != NULL);
        if (in) in[at] = (uint8_t)received;
        if (in && is_wide) in[at + 1] = (uint8_t)(received >> 8);
    }
    if (!out) __HAL_SPI_DISABLE(handle);
    handle->State = HAL_SPI_STATE_READY;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_SPI_TransmitReceive(SPI_HandleTypeDef *handle, const uint8_t *out, uint8_t *in, uint16_t count,
                                          uint32_t timeout) {
    (void)timeout;
    return out && in ? transfer(handle, out, in, count) : HAL_ERROR;
}

HAL_StatusTypeDef HAL_SPI_Transmit(SPI_HandleTypeDef *handle, const uint8_t *out, uint16_t count, uint32_t timeout) {
    (void)timeout;
    return transfer(handle, out, NULL, count);
}

HAL_StatusTypeDef HAL_SPI_Receive(SPI_HandleTypeDef *handle, uint8_t *in, uint16_t count, uint32_t timeout) {
    (void)timeout;
    return transfer(handle, NULL, in, count);
}

static void call_back(void *context) {
    const spi_unit *unit = context;
    unit->handle->State = HAL_SPI_STATE_READY;
    unit->callback(unit->handle);
}

static void ring(vpanel_alarm *alarm) { vpanel_run_handler(call_back, alarm->context); }

/* The callback comes after the return, as a program that sets a flag then expects. */
static HAL_StatusTypeDef transfer_and_call_back(SPI_HandleTypeDef *handle, const uint8_t *out, uint8_t *in,
                                                uint16_t count, void (*callback)(SPI_HandleTypeDef *handle)) {
    NOTE_ONCE("an SPI transfer by interrupt or DMA is sent once, before its function returns");
    const HAL_StatusTypeDef status = transfer(handle, out, in, count);
    if (status != HAL_OK) return status;
    spi_unit *unit = unit_of(handle);
    handle->State = HAL_SPI_STATE_BUSY;
    unit->handle = handle;
    unit->callback = callback;
    unit->done.ring = ring;
    unit->done.context = unit;
    vpanel_set_alarm(&unit->done, vpanel_clock());
    return HAL_OK;
}

HAL_StatusTypeDef HAL_SPI_Transmit_IT(SPI_HandleTypeDef *handle, const uint8_t *out, uint16_t count) {
    return transfer_and_call_back(handle, out, NULL, count, HAL_SPI_TxCpltCallback);
}

HAL_StatusTypeDef HAL_SPI_Receive_IT(SPI_HandleTypeDef *handle, uint8_t *in, uint16_t count) {
    return transfer_and_call_back(handle, NULL, in, count, HAL_SPI_RxCpltCallback);
}

HAL_StatusTypeDef HAL_SPI_TransmitReceive_IT(SPI_HandleTypeDef *handle, const uint8_t *out, uint8_t *in,
                                             uint16_t count) {
    return out && in ? transfer_and_call_back(handle, out, in, count, HAL_SPI_TxRxCpltCallback) : HAL_ERROR;
}

EMPTY_CALLBACK(HAL_SPI_MspInit, SPI_HandleTypeDef *)
EMPTY_CALLBACK(HAL_SPI_MspDeInit, SPI_HandleTypeDef *)
EMPTY_CALLBACK(HAL_SPI_TxCpltCallback, SPI_HandleTypeDef *)
EMPTY_CALLBACK(HAL_SPI_RxCpltCallback, SPI_HandleTypeDef *)
EMPTY_CALLBACK(HAL_SPI_TxRxCpltCallback, SPI_HandleTypeDef *)
