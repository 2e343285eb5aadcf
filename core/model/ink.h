/* How a panel's ink answers to drive, as a project keeps it for core/analysis/estimate.h. */
#pragma once

#include <glib.h>

#define INK_MAX_VOLT_MS 1e7

typedef struct {
    double delay_volt_ms;
    double time_volt_ms; /* the exponential's time constant */
} InkResponse;

typedef struct {
    InkResponse darken;
    InkResponse whiten;
} InkModel;

/* Fitted to one published panel at 15 V and 50 Hz; docs/figures.md has its readings. */
#define INK_DEFAULT_MODEL ((InkModel){{190, 560}, {450, 930}})

static inline gboolean ink_model_equal(const InkModel *a, const InkModel *b)
{
    return a->darken.delay_volt_ms == b->darken.delay_volt_ms &&
           a->darken.time_volt_ms == b->darken.time_volt_ms &&
           a->whiten.delay_volt_ms == b->whiten.delay_volt_ms &&
           a->whiten.time_volt_ms == b->whiten.time_volt_ms;
}
