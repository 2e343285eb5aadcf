/* What a name suggests, by the words that it is made of. */
#pragma once

#include <glib.h>

typedef enum {
    INK_SENSE_SEND = 1 << 0,
    INK_SENSE_COMMAND = 1 << 1,
    INK_SENSE_REGISTER = 1 << 2,
    INK_SENSE_DATA = 1 << 3,
    INK_SENSE_BUS = 1 << 4,
    INK_SENSE_BYTES = 1 << 5,
    INK_SENSE_16_BITS = 1 << 6,
    INK_SENSE_LIST = 1 << 7,
    INK_SENSE_DC = 1 << 8,
    INK_SENSE_VOLTAGE = 1 << 9, /* whose DC is no pin */
    INK_SENSE_PIN = 1 << 10,
    INK_SENSE_OTHER_PIN = 1 << 11,
    INK_SENSE_HIGH = 1 << 12,
    INK_SENSE_LOW = 1 << 13,
    INK_SENSE_WAIT = 1 << 14,
    INK_SENSE_LOG = 1 << 15,
    INK_SENSE_CONFIGURE = 1 << 16,
    INK_SENSE_READ = 1 << 17,
    INK_SENSE_HANDLE = 1 << 18,
    INK_SENSE_START = 1 << 19,
    INK_SENSE_FIRST = 1 << 20, /* a flag that is set at start-up */
    INK_SENSE_WIDTH = 1 << 21,
    INK_SENSE_HEIGHT = 1 << 22,
    INK_SENSE_FOREIGN = 1 << 23, /* it has a word that means nothing here */
} InkSense;

/* Returns InkSense bits. */
guint ink_sense_of(const char *name, gsize length);

/* What a function of that sense does with its arguments. */
typedef enum {
    INK_SENDER_NONE,
    INK_SENDER_COMMAND, /* and any data after it */
    INK_SENDER_DATA,
    INK_SENDER_BUS, /* DC decides */
} InkSender;

InkSender ink_sense_sender(guint sense);

/* Whether it is about waits, pins, logging or the host's own set-up. */
gboolean ink_sense_is_harmless(guint sense);

/* The level of a pin that it names: 0, 1, or -1 for neither. */
int ink_sense_level(guint sense);
