/* The USB serial bridges that boards come with, and what each is apt to do wrong. */
#pragma once

#include <glib.h>

typedef struct {
    guint usb_vendor;
    guint usb_product; /* 0 for any of the vendor's */
    const char *name;
    const char *if_no_answer; /* the likely cause of that; or NULL */
    gboolean brltty_takes_it;
} InkBridge;

/* NULL for any other device. */
const InkBridge *ink_bridge_find(guint usb_vendor, guint usb_product);

/* A bridge that is plugged in, that brltty is known to take away, and that has no port; or NULL. */
const InkBridge *ink_bridge_without_port(void);
