/* The insides of a line, which line.c and orders.c share. */
#pragma once

#include "otp/jig/line.h"

typedef struct {
    InkLine *line;
    guint index;
    const char *name;
    GThread *thread;
    gpointer port;
    gboolean is_transient;
    gboolean was_reached;

    /* Under the line's lock. */
    InkFixtureState state;
    double label_volts;
    char *barcode;
    char *text;
    guint failures; /* in a row */
} InkFixture;

struct InkLine {
    InkLineOptions options;
    GMutex program_lock; /* so that a printer gets one unit at a time */
    InkFixture *chosen;  /* for the next scan that names none */

    GMutex lock;
    GCond changed;
    guint started;
    guint running;
    guint failures; /* in a row */
    gboolean stopping;
    char *halt;
    InkLineTotals totals;
    double cycles_ms;
    guint n_fixtures;
    InkFixture fixtures[];
};
