/* The commands of Solomon's controllers, and their drivers. */
#pragma once

#include "core/panel/driver.h"

enum {
    SSD_GATES = 0x01,
    SSD_GATE_VOLTS = 0x03,
    SSD_SOURCE_VOLTS = 0x04,
    SSD_BURN_INITIAL_CODE = 0x08,
    SSD_BOOSTER = 0x0C,
    SSD_SLEEP = 0x10,
    SSD_ENTRY_MODE = 0x11,
    SSD_SOFT_RESET = 0x12,
    SSD_SENSOR = 0x18,
    SSD_SET_TEMPERATURE = 0x1A,
    SSD_READ_TEMPERATURE = 0x1B,
    SSD_ACTIVATE = 0x20,
    SSD_RAM_OPTIONS = 0x21,
    SSD_UPDATE_STEPS = 0x22,
    SSD_RAM_NEW = 0x24,
    SSD_RAM_OLD = 0x26,
    SSD_READ_RAM = 0x27,
    SSD_SENSE_VCOM = 0x28,
    SSD_SENSE_TIME = 0x29,
    SSD_BURN_VCOM = 0x2A,
    SSD_VCOM = 0x2C,
    SSD_READ_OPTIONS = 0x2D,
    SSD_READ_USER_ID = 0x2E,
    SSD_READ_STATUS = 0x2F,
    SSD_BURN_WAVEFORMS = 0x30,
    SSD_LOAD_WAVEFORMS = 0x31,
    SSD_LUT = 0x32,
    SSD_READ_LUT = 0x33,
    SSD_BURN_OPTIONS = 0x36,
    SSD_OPTIONS = 0x37,
    SSD_USER_ID = 0x38,
    SSD_BURN_MODE = 0x39,
    SSD_DUMMY_LINES = 0x3A,
    SSD_LINE_TIME = 0x3B,
    SSD_BORDER = 0x3C,
    SSD_EOPT = 0x3F,
    SSD_RAM_TO_READ = 0x41,
    SSD_X_WINDOW = 0x44,
    SSD_Y_WINDOW = 0x45,
    SSD_X_COUNTER = 0x4E,
    SSD_Y_COUNTER = 0x4F,
    SSD_ANALOG_BLOCK = 0x74,
    SSD_DIGITAL_BLOCK = 0x7E,
    SSD_NOP = 0x7F,
};

/* The bits of 22h: what 20h will do. */
enum {
    SSD_CLOCK_ON = 0x80,
    SSD_ANALOG_ON = 0x40,
    SSD_LOAD_TEMPERATURE = 0x20,
    SSD_LOAD_LUT = 0x10,
    SSD_MODE_2 = 0x08,
    SSD_DISPLAY = 0x04,
    SSD_ANALOG_OFF = 0x02,
    SSD_CLOCK_OFF = 0x01,
};

#define SSD1680_LUT_BYTES 153

extern const InkDriver ink_ssd1680_driver, ink_ssd1681_driver, ink_ssd1675a_driver,
    ink_ssd1619a_driver, ink_ssd1675b_driver, ink_ssd1677_driver, ink_ssd1683_driver;

/* Has the chip take these steps of 22h, and waits for it. */
void ink_solomon_run(InkBus *bus, guint steps, const char *stage);

/* Points the RAM's address counters at the start of its window. */
void ink_solomon_rewind(InkBus *bus);
