/* The virtual panel's ink. It is made up: it behaves roughly as electrophoretic ink is said to, and
 * is fitted to no real panel. It shares no code with the estimate or the tuner. */
#pragma once

#include "app/virtual/panel.h"

#define INK_VIRTUAL_VCOM_ROW G_MAXUINT
#define INK_VIRTUAL_PHASES 8

/* A group of one row as the chip ran it. Phases that the chip lacks have no frames. */
typedef struct {
    guint passes;
    guint pair_passes[INK_VIRTUAL_PHASES / 2]; /* each is 1 until the model says otherwise */
    guint frames[INK_VIRTUAL_PHASES];
    double volts[INK_VIRTUAL_PHASES]; /* NAN if floating; for VCOM, over its DC level */
    double frame_ms;
    double dc_volts; /* for VCOM only */
} InkVirtualGroup;

typedef struct InkVirtualInk InkVirtualInk;

/* The usual ink for seed 0, and another for each other seed. */
InkVirtualInkSettings ink_virtual_ink_settings(guint seed);

void ink_virtual_ink_free(InkVirtualInk *ink);

/* Moves the ink as the last refresh did, if that has not been done. */
void ink_virtual_ink_follow(InkVirtualPanel *panel);

/* What a meter at the centre of the panel reads, with its noise: L*, a* and b*. */
void ink_virtual_ink_read(InkVirtualPanel *panel, double lab[3]);

/* The panel as it looks: red, green and blue bytes for each pixel. NULL before any refresh. */
GBytes *ink_virtual_ink_picture(const InkVirtualPanel *panel, guint *width, guint *height);
