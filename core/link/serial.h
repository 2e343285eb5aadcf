/* Serial ports, through libserialport. */
#pragma once

#include "core/link/stream.h"

/* The strings are NULL, and the numbers 0, where a port does not have them. */
typedef struct {
    char *path;
    char *description;
    guint usb_vendor;
    guint usb_product;
    char *usb_serial;
} InkPortInfo;

/* An array of InkPortInfo that frees its elements, in order of path. */
GPtrArray *ink_serial_list(GError **error);

/* Opens a device path or "usb:SERIAL", and holds it against other processes until closed. */
InkStream *ink_serial_open(const char *port, GError **error);
