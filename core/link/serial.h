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
    char *by_path; /* its link in /dev/serial/by-path, which names the socket that it is in */
} InkPortInfo;

/* An array of InkPortInfo that frees its elements, in order of path. */
GPtrArray *ink_serial_list(GError **error);

/* Why a port may be missing although its adapter is plugged in, as a clause; or NULL. */
char *ink_serial_why_missing(void);

/* Opens a device path or "usb:SERIAL", and holds it against other processes until closed. */
InkStream *ink_serial_open(const char *port, GError **error);

/* The device that a port's name stands for, or NULL. */
char *ink_serial_path(const char *port, GError **error);
