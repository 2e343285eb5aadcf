/* Frames of the adapter protocol, in both directions. Plain C, shared with firmware.
 *
 * A frame is a sequence number, a type, a length, the payload and a CRC-16. Byte stuffing (COBS)
 * takes the zeros out of it and a zero ends it, so the next zero always regains step after noise.
 */
#pragma once

#include <stdbool.h>

#include "core/link/protocol.h"

enum { INK_FRAME_SEQUENCE, INK_FRAME_TYPE, INK_FRAME_LENGTH, INK_FRAME_PAYLOAD };

#define INK_MAX_FRAME (INK_FRAME_PAYLOAD + INK_MAX_PAYLOAD + 2)
#define INK_MAX_WIRE_FRAME (INK_MAX_FRAME + 2)

/* Writes the frame as it goes on the wire, and returns its length. */
uint8_t ink_frame_encode(uint8_t *wire, uint8_t sequence, uint8_t type, const uint8_t *payload,
                         uint8_t length);

/* Starts out zeroed. */
typedef struct {
    uint8_t stuffed[INK_MAX_FRAME + 1];
    uint8_t count; /* one more than fits marks a frame that is too long */
} InkFrameReader;

typedef enum { INK_FRAME_PENDING, INK_FRAME_GOOD, INK_FRAME_BAD } InkFrameState;

/* Reads from `*bytes` up to `end` or the end of a frame, and moves `*bytes` on. */
InkFrameState ink_frame_read(InkFrameReader *reader, const uint8_t **bytes, const uint8_t *end);

/* The good frame just read, until the next call. */
static inline const uint8_t *ink_frame_bytes(const InkFrameReader *reader)
{
    return reader->stuffed + 1;
}
