/* The adapter protocol's numbers; docs/protocol.md explains them. Plain C, shared with firmware.
 * Numbers of more than a byte are sent low byte first. */
#pragma once

#include <stdint.h>

#define INK_PROTOCOL_MAGIC "INKB"
#define INK_PROTOCOL_VERSION 1

/* The rates of the line, in the order in which both ends try them. */
#define INK_PROTOCOL_RATES 1000000, 921600, 500000, 115200

/* An adapter moves on to its next rate this long after a byte that became no good frame, unless it
 * has had a good frame within the second time. */
#define INK_PUZZLED_MS 40
#define INK_KEEP_RATE_MS 300

/* Keeps a whole frame within one block of the byte stuffing. */
#define INK_MAX_PAYLOAD 248

/* VPP drops when the host has sent no good frame for this long. */
#define INK_SILENCE_MS 200

/* A host that is silent for this long in the middle of its work has died, maybe with the rails on.
 */
#define INK_ABANDONED_MS 5000

typedef enum {
    INK_OP_HELLO = 1,
    INK_OP_CONFIGURE,
    INK_OP_POWER,
    INK_OP_RESET,
    INK_OP_COMMAND,
    INK_OP_DATA,
    INK_OP_PACKED_DATA,
    INK_OP_READ,
    INK_OP_WAIT,
    INK_OP_VPP,
    INK_OP_FLASH,
    INK_OP_JIG,
    INK_OP_SUPPLY,
    INK_OP_GAIN,
} InkOp;

typedef enum {
    INK_STATUS_OK = 0,
    INK_STATUS_NO_SESSION = 1,
    INK_STATUS_BAD_REQUEST = 2,
    /* Set on the last reply when it is sent again, in answer to a bad or unexpected frame. */
    INK_STATUS_REPEATED = 0x80,
} InkStatus;

/* Offsets in the reply to HELLO. */
enum {
    INK_HELLO_MAGIC = 0,
    INK_HELLO_VERSION = 4,
    INK_HELLO_NONCE = 5,
    INK_HELLO_MAX_PAYLOAD = 7,
    INK_HELLO_WINDOW = 8,
    INK_HELLO_CAPABILITIES = 10,
    INK_HELLO_NAME = 12,
};

enum {
    INK_CAN_THREE_WIRE = 1 << 0,
    INK_CAN_PACK = 1 << 1,
    INK_CAN_VPP = 1 << 2,
    INK_CAN_FLASH = 1 << 3,
    INK_CAN_JIG = 1 << 4,
    INK_CAN_READ_BYTEWISE = 1 << 5,
    INK_CAN_SENSE_SUPPLY = 1 << 6,
    INK_CAN_CALIBRATE = 1 << 7,
    /* These two are lacks, so that firmware from before them rightly says neither. */
    INK_HAS_FIXED_SUPPLY = 1 << 8,
    INK_HAS_SLOW_SPI = 1 << 9,
};

enum {
    INK_CONFIGURE_THREE_WIRE = 1 << 0,
    INK_CONFIGURE_BUSY_HIGH = 1 << 1,
    INK_CONFIGURE_AT_WORK = 1 << 2
};

/* A control byte below INK_PACK_RUN is followed by that many bytes and one more. From there up it
 * is followed by one byte, which stands for a run. */
enum { INK_PACK_RUN = 0x80, INK_PACK_MIN_RUN = 3, INK_PACK_MAX_RUN = 130 };

/* For READ and FLASH: leave the chip selected, so that the next frame carries on. */
enum { INK_KEEP_SELECTED = 1 << 0 };
/* For READ: raise CS after the command, and after each byte. */
enum { INK_READ_BYTEWISE = 1 << 1 };

typedef enum { INK_WAIT_WHOLE_TIME, INK_WAIT_IDLE, INK_WAIT_PULSE } InkWaitKind;
enum { INK_BUSY_NOW = 1 << 0, INK_BUSY_BEGAN = 1 << 1, INK_BUSY_ENDED = 1 << 2 };
/* Offsets in the reply to WAIT. */
enum { INK_WAIT_FLAGS = 0, INK_WAIT_BUSY_US = 1, INK_WAIT_SINCE_US = 5, INK_WAIT_SIZE = 9 };

typedef enum { INK_VPP_DROP, INK_VPP_RAISE, INK_VPP_RENEW } InkVppAction;
/* Offsets in the reply to VPP. */
enum { INK_VPP_IS_ON = 0, INK_VPP_MV = 1, INK_VPP_SIZE = 3 };

/* What the adapter multiplies its voltage readings by. 0 is no calibration. */
enum { INK_UNIT_GAIN = 10000, INK_LEAST_GAIN = 8500, INK_MOST_GAIN = 11500 };

enum { INK_LAMP_PASS = 1 << 0, INK_LAMP_FAIL = 1 << 1 };

static inline uint16_t ink_get_u16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | (unsigned)bytes[1] << 8);
}

static inline uint32_t ink_get_u32(const uint8_t *bytes)
{
    return ink_get_u16(bytes) | (uint32_t)ink_get_u16(bytes + 2) << 16;
}

static inline void ink_put_u16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void ink_put_u32(uint8_t *bytes, uint32_t value)
{
    ink_put_u16(bytes, (uint16_t)value);
    ink_put_u16(bytes + 2, (uint16_t)(value >> 16));
}
