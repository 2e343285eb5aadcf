/* CRC-16/CCITT-FALSE. Plain C, since the adapter firmware builds it too. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define INK_CRC16_INIT 0xFFFFU

/* Polynomial 1021h, a byte at a time with no table: quick enough for 1 Mbaud on an AVR. */
static inline uint16_t ink_crc16_add(uint16_t crc, uint8_t byte)
{
    uint8_t x = (uint8_t)((crc >> 8) ^ byte);

    x ^= (uint8_t)(x >> 4);
    uint8_t high = (uint8_t)((uint8_t)crc ^ (uint8_t)(x << 4) ^ (uint8_t)(x >> 3));
    uint8_t low = (uint8_t)((uint8_t)(x << 5) ^ x);
    return (uint16_t)((unsigned)high << 8 | low);
}

static inline uint16_t ink_crc16(const uint8_t *data, size_t length)
{
    uint16_t crc = INK_CRC16_INIT;

    while (length-- > 0)
        crc = ink_crc16_add(crc, *data++);
    return crc;
}
