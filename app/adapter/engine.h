/* The adapter's end of the protocol, in plain C with no heap. The firmware and the virtual adapter
 * both run it, each over its own board. */
#pragma once

#include "app/adapter/board.h"
#include "core/link/frame.h"

typedef struct {
    const char *name;
    uint16_t window_bytes; /* how much the board can hold while the engine is at work */
    uint16_t capabilities;
    uint8_t max_payload;
    uint8_t n_rates; /* 1 where the rate is fixed, or does not matter */
} InkBoardInfo;

typedef struct {
    InkBoard *board;
    InkBoardInfo info;

    bool in_session;
    uint8_t spi_flags;
    bool busy_high;
    bool powered;
    bool at_work;

    uint8_t busy_flags;
    uint32_t command_us;
    uint32_t busy_began_us;
    uint32_t busy_ended_us;

    bool vpp_on;
    uint32_t heard_us;
    uint32_t lease_began_us;
    uint32_t lease_us;

    uint8_t rate;
    uint8_t puzzlement; /* at bytes that have not become a good frame */
    uint32_t puzzled_us;

    uint8_t presses;
    bool button_down;
    uint32_t button_moved_us;

    uint8_t reply_sequence;
    uint8_t reply_status;
    uint8_t reply_length;
    uint8_t reply[INK_MAX_PAYLOAD];
    InkFrameReader reader;
} InkEngine;

void ink_engine_init(InkEngine *engine, InkBoard *board, InkBoardInfo info);

/* Takes bytes from the host, and carries out each frame that they complete. */
void ink_engine_feed(InkEngine *engine, const uint8_t *bytes, const uint8_t *end);

/* Watches BUSY, the button, the VPP lease and the line's rate. Call it whenever there is nothing to
 * feed. */
void ink_engine_poll(InkEngine *engine);
