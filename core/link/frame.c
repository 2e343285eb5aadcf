#include "core/link/frame.h"

#include <string.h>

#include "core/base/crc.h"

uint8_t ink_frame_encode(uint8_t *wire, uint8_t sequence, uint8_t type, const uint8_t *payload,
                         uint8_t length)
{
    uint8_t *frame = wire + 1;
    uint8_t size = (uint8_t)(INK_FRAME_PAYLOAD + length);

    frame[INK_FRAME_SEQUENCE] = sequence;
    frame[INK_FRAME_TYPE] = type;
    frame[INK_FRAME_LENGTH] = length;
    if (length > 0)
        memcpy(frame + INK_FRAME_PAYLOAD, payload, length);

    uint16_t crc = ink_crc16(frame, size);
    frame[size++] = (uint8_t)(crc >> 8);
    frame[size++] = (uint8_t)crc;
    frame[size++] = 0;

    /* The first byte, and each zero but the last, becomes the distance to the next zero. */
    uint8_t mark = 0;
    for (uint8_t i = 1; i <= size; i++) {
        if (wire[i] == 0) {
            wire[mark] = (uint8_t)(i - mark);
            mark = i;
        }
    }
    return (uint8_t)(size + 1);
}

static bool unstuff_and_check(uint8_t *stuffed, uint8_t count)
{
    if (count < 1 + INK_FRAME_PAYLOAD + 2 || count > INK_MAX_FRAME + 1)
        return false;
    for (uint8_t mark = 0; mark < count;) {
        uint8_t distance = stuffed[mark];
        if (distance > count - mark)
            return false;
        stuffed[mark] = 0;
        mark = (uint8_t)(mark + distance);
    }

    /* The length makes a lost or doubled byte certain to be caught, which a CRC alone is not. */
    uint8_t size = (uint8_t)(count - 1);
    return stuffed[1 + INK_FRAME_LENGTH] == size - INK_FRAME_PAYLOAD - 2 &&
           ink_crc16(stuffed + 1, size) == 0;
}

InkFrameState ink_frame_read(InkFrameReader *reader, const uint8_t **bytes, const uint8_t *end)
{
    const uint8_t *next = *bytes;
    uint8_t count = reader->count;

    while (next != end) {
        uint8_t byte = *next++;
        if (byte != 0) {
            if (count < sizeof reader->stuffed)
                reader->stuffed[count++] = byte;
            else
                count = sizeof reader->stuffed + 1;
        } else if (count > 0) {
            *bytes = next;
            reader->count = 0;
            return unstuff_and_check(reader->stuffed, count) ? INK_FRAME_GOOD : INK_FRAME_BAD;
        }
    }
    *bytes = next;
    reader->count = count;
    return INK_FRAME_PENDING;
}
