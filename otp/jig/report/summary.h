/* What a quality engineer asks of a ledger's units. */
#pragma once

#include "otp/jig/ledger/ledger.h"

/* To a tenth, and rounded down, so that only a run with no failure shows 100. NAN for none. */
double ink_yield_percent(guint64 passed, guint64 tried);

/* "99.5%", or a dash for NAN. */
InkText ink_yield_text(double percent);

/* First tries, under one name: of a cause, a fixture, or a period. */
typedef struct {
    char *name;
    guint tried;
    guint failed;
} InkTally;

typedef enum {
    INK_BY_CAUSE, /* like the next, with the most failures first */
    INK_BY_FIXTURE,
    INK_BY_HOUR, /* like the next, in order of time: "2027-01-31T14" */
    INK_BY_DAY,
    INK_N_GROUPINGS,
} InkGrouping;

typedef struct {
    guint units;
    guint passed;
    guint unknown;
    guint scrapped;
    InkTally first; /* a panel that was refused on coming back is not counted again */
    GHashTable *tallies[INK_N_GROUPINGS];

    /* Of the units that passed. */
    guint n_vcoms;
    double min_volts;
    double max_volts;
    double mean_volts;
    double squares; /* about the mean */
} InkSummary;

InkSummary *ink_summary_new(void);
void ink_summary_free(InkSummary *summary);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkSummary, ink_summary_free)

void ink_summary_add(InkSummary *summary, json_object *unit);

double ink_summary_first_pass_percent(const InkSummary *summary);

/* The InkTally, which the summary owns. */
GPtrArray *ink_summary_tallies(const InkSummary *summary, InkGrouping grouping);

/* "-1.6 to -1.4 V, mean -1.5 V, standard deviation 0.1 V"; NULL if there is none. */
char *ink_summary_vcom_text(const InkSummary *summary);

char *ink_summary_text(const InkSummary *summary);
json_object *ink_summary_json(const InkSummary *summary);
