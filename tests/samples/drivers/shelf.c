/* On a vendor's HAL: status codes, time-outs, a handle, and LUTs in structures that are padded. */
#include "main.h"

typedef enum { SHELF_OK, SHELF_TIMEOUT, SHELF_ERROR } shelf_status_t;
enum shelf_register { REG_PSR, REG_PWR, REG_LUTC = 0x20, REG_LUTB, REG_XON = 0x29, REG_PLL = 0x30 };

typedef struct {
    uint8_t repeat;
    uint8_t levels[4];
    uint8_t frames[8];
} group_t;

typedef struct {
    uint16_t width, height;
    unsigned vcom_mv;
} shelf_t;

static shelf_t shelf = {.height = 384, .width = 640, .vcom_mv = 1550};
static const group_t black[] = {{2, {0x12}, {10, 10}}, {.frames = {[1] = 4}, .repeat = 1}};
static const uint8_t common[2][11] = {{2, 0, 0, 10, 10}, {1, 0, 0, 0, 4}};
static const struct {
    uint8_t reg;
    const char *bytes;
    uint8_t length;
} settings[] = {{REG_PSR, "\xCF\x80", 2}, {REG_PWR, "\x37\x00\x08\x08", 4}, {REG_PLL, "\x3A", 1}};

static shelf_status_t transfer(int is_data, const uint8_t *bytes, uint16_t length)
{
    HAL_GPIO_WritePin(INK_DC_GPIO_Port, INK_DC_Pin, is_data ? GPIO_PIN_SET : GPIO_PIN_RESET);
    HAL_GPIO_WritePin(INK_CS_GPIO_Port, INK_CS_Pin, GPIO_PIN_RESET);
    if (HAL_SPI_Transmit(&hspi2, (uint8_t *)bytes, length, 100) != HAL_OK)
        return SHELF_ERROR;
    return SHELF_OK;
}

static shelf_status_t store(uint8_t reg, const void *bytes, uint16_t length, uint16_t whole)
{
    uint8_t padded[260];

    memset(padded, 0, sizeof padded);
    memcpy(padded, bytes, length);
    return transfer(0, &reg, 1) != SHELF_OK ? SHELF_ERROR : transfer(1, padded, whole);
}

static shelf_status_t settle(uint32_t limit_ms)
{
    for (uint32_t waited = 0; waited < limit_ms; waited++) {
        if (HAL_GPIO_ReadPin(INK_BUSY_GPIO_Port, INK_BUSY_Pin) == GPIO_PIN_SET)
            return SHELF_OK;
        HAL_Delay(1);
    }
    return SHELF_TIMEOUT;
}

shelf_status_t shelf_start(void)
{
    const shelf_t *panel = &shelf;
    shelf_status_t status = settle(40000);
    group_t white[2];

    if (status != SHELF_OK)
        goto out;
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        store(settings[i].reg, settings[i].bytes, settings[i].length, settings[i].length);
    store(0x61, (uint8_t[]){panel->width >> 8, panel->width, panel->height >> 8, panel->height}, 4, 4);
    store(0x82, &(uint8_t){(uint8_t)(panel->vcom_mv / 50.0 + 0.5)}, 1, 1);
    white[0] = black[0];
    white[1] = black[1];
    white[0].levels[0] ^= 0x33;
    for (int reg = REG_LUTC; reg <= REG_XON; reg++) {
        switch (reg) {
        case REG_LUTC:
            status = store(reg, common, sizeof common, 220);
            break;
        case REG_XON:
            continue;
        case REG_LUTB + 1:
            status = store(reg, white, sizeof white, 260);
            break;
        default:
            status = store(reg, black, sizeof(black), 260);
        }
    }
out:
    return status;
}
