/* A panel and a meter, as the kinds of run use them. Every reading is in the journal before it is
 * used. A run decides by readings alone, so to resume it is to run it again on the journal's. */
#pragma once

#include "core/analysis/analysis.h"
#include "core/measure/run.h"
#include "core/panel/picture.h"

typedef struct {
    const InkRun *run;
    InkSession *session;
    const InkSurroundings *surroundings;
    const InkRunObserver *observer;
    GCancellable *cancellable;
    InkRunResult *outcome;
    InkLimits limits;
    InkMeter *meter;
    const char *chamber;
    guint looks;     /* that are averaged in each reading */
    guint planned;   /* refreshes */
    guint refreshes; /* as if the run had never been interrupted */
    int shown;       /* the colour, likewise; -1 if it is not known */
    double celsius;  /* at the start, or as last typed; NAN if it is not known */

    /* For rig.c. */
    GPtrArray *recalled; /* the journal's lines */
    guint n_recalled;
    gboolean is_behind; /* the panel has not been through what was recalled */
    gboolean needs_rest;
    double wanted_celsius; /* NAN once the chamber is there */
    GHashTable *said;
} InkRig;

gboolean ink_rig_open(InkRig *rig, GError **error);
void ink_rig_clear(InkRig *rig);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InkRig, ink_rig_clear)

/* Says it once in a run. */
void ink_rig_say(InkRig *rig, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* After the panel's rest. */
gboolean ink_rig_show(InkRig *rig, const InkWaveform *waveform, const InkPicture *picture,
                      GError **error);

/* Shows `to` after `from`, and puts the mean of `looks` readings in `measurement`. `noise`, unless
 * NULL, gets their standard deviation. */
gboolean ink_rig_read(InkRig *rig, const InkWaveform *waveform, InkColor from, InkColor to,
                      guint looks, InkMeasurement *measurement, double *noise, GError **error);

/* The colours that a band must make: white, black, and then any others. */
InkPalette ink_rig_colors(const InkWaveform *waveform);

/* Judges a trial whose measurement is done, and adds it to the outcome. */
void ink_rig_record(InkRig *rig, const InkWaveform *waveform, InkTrial *trial);

/* Each colour from each, whatever the panel showed before. */
gboolean ink_rig_round(InkRig *rig, const InkWaveform *waveform, InkMeasurement *measurement,
                       GError **error);
guint ink_rig_round_cost(const InkWaveform *waveform);

/* One round; in diff mode, which drifts as it is used, the worse of two. The caller records it. */
gboolean ink_rig_measure(InkRig *rig, const InkWaveform *waveform, InkMeasurement *measurement,
                         GError **error);
guint ink_rig_measure_cost(const InkWaveform *waveform);

typedef struct {
    guint refreshes;
    double busy_s;
} InkRunCost;

void ink_run_cost_add(InkRunCost *cost, const InkWaveform *waveform, guint refreshes);

/* The kinds of run. Each plan adds to `cost`, and fails if the run makes no sense. */

gboolean ink_tune_plan(const InkRun *run, guint band, InkRunCost *cost, GError **error);
/* Changes the band in the outcome's project only if it sets `is_met`. */
gboolean ink_tune(InkRig *rig, guint band, gboolean *is_met, GError **error);

gboolean ink_sweep_plan(const InkRun *run, guint band, InkRunCost *cost, GError **error);
gboolean ink_sweep(InkRig *rig, guint band, GError **error);

gboolean ink_qualify_plan(const InkRun *run, InkRunCost *cost, GError **error);
gboolean ink_qualify(InkRig *rig, GError **error);
