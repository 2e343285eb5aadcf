/* Prints a register listing of what reaches the bus, behind the calls of several platforms. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LOW, HIGH, INPUT = 0, OUTPUT = 1, MSBFIRST = 1, GPIO_PIN_RESET = 0, GPIO_PIN_SET = 1 };
enum { WIRED_RST = 8, WIRED_DC = 9, WIRED_CS = 10, WIRED_BUSY = 7, WIRED_SCK = 13, WIRED_SDA = 11 };
static int levels[64], polls, bits, shifted;
static uint8_t picture[1 << 18];

static void record(int byte) { printf(levels[WIRED_DC] ? " %02X" : "\n%02X:", byte & 0xFF); }
static void record_all(const uint8_t *bytes, size_t n) { while (n--) record(*bytes++); }
static int digitalRead(int pin) { return polls++ / 2 % 2; }
static void digitalWrite(int pin, int level)
{
    if (pin == WIRED_SCK && level && !levels[pin]) {
        shifted = shifted << 1 | levels[WIRED_SDA];
        if (++bits % 8 == 0)
            record(shifted);
        shifted &= 0xFF;
    }
    levels[pin] = level;
}
#define IGNORED(...) ((void)0)
#define delay IGNORED
#define pinMode IGNORED
#define millis() 0UL
#define PROGMEM
#define pgm_read_byte(at) (*(const uint8_t *)(at))

typedef uint8_t UBYTE;
typedef uint16_t UWORD;
#define EPD_RST_PIN WIRED_RST
#define EPD_DC_PIN WIRED_DC
#define EPD_CS_PIN WIRED_CS
#define EPD_BUSY_PIN WIRED_BUSY
#define DEV_Digital_Write digitalWrite
#define DEV_Digital_Read digitalRead
#define DEV_SPI_WriteByte record
#define DEV_SPI_Write_nByte record_all
#define DEV_Delay_ms IGNORED
#define Debug IGNORED

static int hspi2;
#define HAL_GPIO_WritePin(port, pin, level) digitalWrite(pin, level)
#define HAL_GPIO_ReadPin(port, pin) digitalRead(pin)
#define HAL_SPI_Transmit(bus, bytes, n, timeout) (record_all(bytes, n), 0)
#define HAL_GetTick millis
#define HAL_Delay IGNORED
#define HAL_OK 0
#define INK_DC_Pin WIRED_DC
#define INK_CS_Pin WIRED_CS
#define INK_BUSY_Pin WIRED_BUSY

typedef struct { size_t length; const void *tx_buffer; } spi_transaction_t;
typedef int spi_device_handle_t, gpio_num_t, esp_err_t;
#define gpio_set_level digitalWrite
#define gpio_get_level digitalRead
#define spi_device_polling_transmit(bus, t) (record_all((const uint8_t *)(t)->tx_buffer, (t)->length / 8), 0)
#define vTaskDelay IGNORED
#define ESP_LOGI IGNORED
#define ESP_ERROR_CHECK(result) (void)(result)

#ifdef __cplusplus
static struct {
    void begin() {}
    void transfer(int byte) { record(byte); }
} SPI;
static struct {
    template <typename T> void println(T) {}
} Serial;

struct EpdIf {
    static int IfInit() { return 0; }
    static void DigitalWrite(int pin, int level) { digitalWrite(pin, level); }
    static int DigitalRead(int pin) { return digitalRead(pin); }
    static void DelayMs(int) {}
    static void SpiTransfer(int byte) { record(byte); }
};
#define RST_PIN WIRED_RST
#define DC_PIN WIRED_DC
#define BUSY_PIN WIRED_BUSY

struct PanelBase {
    PanelBase(int, int, int, int) {}
    void _reset() {}
    void _waitWhileBusy(const char *, int) {}
    void _startTransfer() {}
    void _endTransfer() {}
    void _transfer(uint8_t byte) { record(byte); }
    void _writeData(uint8_t byte) { record(byte); }
    void _writeCommand(uint8_t byte) { levels[WIRED_DC] = 0, record(byte), levels[WIRED_DC] = 1; }
    void _writeDataPGM(const uint8_t *bytes, uint16_t n, int16_t zeros = 0)
    {
        for (record_all(bytes, n); zeros > 0; zeros--)
            record(0);
    }
    void _writeCommandDataPGM(const uint8_t *bytes, uint8_t n)
    {
        _writeCommand(*bytes), record_all(bytes + 1, n - 1);
    }
    bool _hibernating = false, _power_is_on = false, _using_partial_mode = false;
    bool _initial_write = true, _initial_refresh = true;
};
#endif
