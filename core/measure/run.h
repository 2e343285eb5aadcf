/* A run with a meter: measure, sweep, tune or qualify. Both front ends come in here. */
#pragma once

#include "core/measure/instruments.h"
#include "core/measure/verdict.h"

#define INK_DEFAULT_BUDGET 200
#define INK_MAX_BUDGET 100000

typedef enum { INK_RUN_MEASURE, INK_RUN_TUNE, INK_RUN_SWEEP, INK_RUN_QUALIFY } InkRunKind;

typedef struct {
    InkRunKind kind;
    const InkProject *project;
    int band;            /* -1 for the one that serves the panel's temperature; to qualify, all */
    const char *meter;   /* NULL for a sweep that lays out a test strip */
    InkLimits limits;    /* over the project's */
    guint budget;        /* of refreshes for each tuning */
    gboolean fits;       /* measure: fit the ink estimate to the readings */
    const char *vary;    /* sweep: WHAT=FROM:TO[:STEP] */
    const char *chamber; /* qualify: NULL for the virtual one if it can serve, or else a person */
    const char *at;      /* qualify: CELSIUS,...; NULL for each band's edges and middle */
    gboolean tunes;      /* qualify: tune each band first, at its coldest */
    /* The temperature of a panel whose sensor cannot be read: NULL to ask, or "" if not known. */
    const char *celsius;
    /* Readings go to a file whose name starts thus, and the same run later goes on from them. */
    const char *journal;
    gboolean restarts; /* in spite of such a file */
} InkRun;

/* A waveform that was measured. */
typedef struct {
    double x; /* the temperature, the value swept, or when tuning the duration */
    guint band;
    guint16 crc16;
    double duration_ms;
    InkMeasurement measurement;
    InkVerdict verdict;
    gboolean is_cut_short; /* by the tuner, once it was clear that it would not do */
} InkTrial;

/* Each is called on the thread that does the work, and may be NULL. */
typedef struct {
    void (*say)(const char *line, gpointer data);
    /* After each refresh, and before the meter is read. FALSE stops the run. */
    gboolean (*shown)(guint refreshes, guint planned, gpointer data, GError **error);
    void (*tried)(const InkTrial *trial, gpointer data);
    gpointer data;
} InkRunObserver;

typedef struct {
    InkRunKind kind;
    gboolean passes;
    InkProject *project; /* with what was found; NULL if nothing is to change */
    GArray *trials;      /* of InkTrial */
    GString *text;
    InkText x_label;
    guint refreshes;
    char *journal;
} InkRunResult;

/* Finds what can be found wrong with no panel, and says how long the run will take. Temperature
 * chooses no band here, so with -1 it is the first band's time. */
char *ink_run_forecast(const InkRun *run, GError **error);

InkRunResult *ink_run(const InkRun *run, InkSession *session, const InkSurroundings *surroundings,
                      const InkRunObserver *observer, GCancellable *cancellable, GError **error);

/* Carries what a run found into `project`, which may have been edited since `before` was run. */
gboolean ink_run_result_apply(const InkRunResult *outcome, const InkProject *before,
                              InkProject *project, GError **error);

/* Says that the results are safe, so that the run is not resumed. */
void ink_run_result_settle(const InkRunResult *outcome);

void ink_run_result_free(InkRunResult *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkRunResult, ink_run_result_free)
