/* The SSD1680's commands, and its driver. */
#pragma once

#include "core/panel/driver.h"

enum {
    SSD1680_GATES = 0x01,
    SSD1680_GATE_VOLTS = 0x03,
    SSD1680_SOURCE_VOLTS = 0x04,
    SSD1680_BURN_INITIAL_CODE = 0x08,
    SSD1680_BOOSTER = 0x0C,
    SSD1680_SLEEP = 0x10,
    SSD1680_ENTRY_MODE = 0x11,
    SSD1680_SOFT_RESET = 0x12,
    SSD1680_SENSOR = 0x18,
    SSD1680_SET_TEMPERATURE = 0x1A,
    SSD1680_READ_TEMPERATURE = 0x1B,
    SSD1680_ACTIVATE = 0x20,
    SSD1680_RAM_OPTIONS = 0x21,
    SSD1680_UPDATE_STEPS = 0x22,
    SSD1680_RAM_NEW = 0x24,
    SSD1680_RAM_OLD = 0x26,
    SSD1680_READ_RAM = 0x27,
    SSD1680_SENSE_VCOM = 0x28,
    SSD1680_SENSE_TIME = 0x29,
    SSD1680_BURN_VCOM = 0x2A,
    SSD1680_VCOM = 0x2C,
    SSD1680_READ_OPTIONS = 0x2D,
    SSD1680_READ_USER_ID = 0x2E,
    SSD1680_READ_STATUS = 0x2F,
    SSD1680_BURN_WAVEFORMS = 0x30,
    SSD1680_LOAD_WAVEFORMS = 0x31,
    SSD1680_LUT = 0x32,
    SSD1680_READ_LUT = 0x33,
    SSD1680_BURN_OPTIONS = 0x36,
    SSD1680_OPTIONS = 0x37,
    SSD1680_USER_ID = 0x38,
    SSD1680_BURN_MODE = 0x39,
    SSD1680_BORDER = 0x3C,
    SSD1680_EOPT = 0x3F,
    SSD1680_RAM_TO_READ = 0x41,
    SSD1680_X_WINDOW = 0x44,
    SSD1680_Y_WINDOW = 0x45,
    SSD1680_X_COUNTER = 0x4E,
    SSD1680_Y_COUNTER = 0x4F,
    SSD1680_NOP = 0x7F,
};

/* The bits of 22h: what 20h will do. */
enum {
    SSD1680_CLOCK_ON = 0x80,
    SSD1680_ANALOG_ON = 0x40,
    SSD1680_LOAD_TEMPERATURE = 0x20,
    SSD1680_LOAD_LUT = 0x10,
    SSD1680_MODE_2 = 0x08,
    SSD1680_DISPLAY = 0x04,
    SSD1680_ANALOG_OFF = 0x02,
    SSD1680_CLOCK_OFF = 0x01,
};

#define SSD1680_LUT_BYTES 153

extern const InkDriver ink_ssd1680_driver;

/* Has the chip take these steps of 22h, and waits for it. */
void ink_ssd1680_run(InkBus *bus, guint steps, const char *stage);

/* Points the RAM's address counters at its start. */
void ink_ssd1680_rewind(InkBus *bus);
