/* What the engine needs from a board. A port to new hardware is one file that defines these. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whatever the board likes. One with a single panel can leave it undefined and pass NULL. */
typedef struct InkBoard InkBoard;

typedef enum {
    INK_PIN_POWER, /* off must also take every other line to the panel low */
    INK_PIN_RESET,
    INK_PIN_SELECT,
    INK_PIN_FLASH_SELECT,
    INK_PIN_VPP,
    INK_PIN_PASS_LAMP,
    INK_PIN_FAIL_LAMP,
} InkPin;

typedef enum { INK_SPI_COMMAND = 0, INK_SPI_DATA = 1, INK_SPI_THREE_WIRE = 2 } InkSpiFlags;

/* `active` is the sense and not the level: an active reset or select is low. */
void ink_board_set(InkBoard *board, InkPin pin, bool active);

bool ink_board_busy_is_high(InkBoard *board);
bool ink_board_button_is_down(InkBoard *board);

/* VPP at the panel, and the programming supply ahead of its switch. Neither is calibrated. */
typedef enum { INK_SENSE_VPP, INK_SENSE_SUPPLY } InkSense;
uint16_t ink_board_sense_mv(InkBoard *board, InkSense input);

/* The calibration, which outlasts the board's supply. Loading gives 0 if none is stored. */
uint16_t ink_board_load_gain(InkBoard *board);
void ink_board_store_gain(InkBoard *board, uint16_t gain);

/* Wraps round. */
uint32_t ink_board_micros(InkBoard *board);

/* Called while waiting. It may sleep until BUSY changes, for `max_us` at most. */
void ink_board_idle(InkBoard *board, uint32_t max_us);

/* Goes to one of the board's rates, which count from 0, fastest first. It starts at 0. */
void ink_board_set_rate(InkBoard *board, uint8_t index);

void ink_board_send(InkBoard *board, const uint8_t *bytes, uint8_t count);

/* Writes `count` bytes, at least one, selecting the chip for each. `step` is 1, or 0 for a run. */
void ink_board_spi_write(InkBoard *board, uint8_t flags, const uint8_t *bytes, uint8_t count,
                         uint8_t step);

/* These leave selection to the caller. */
void ink_board_spi_put(InkBoard *board, uint8_t flags, uint8_t byte);
uint8_t ink_board_spi_get(InkBoard *board, uint8_t flags);
uint8_t ink_board_flash_transfer(InkBoard *board, uint8_t byte);
