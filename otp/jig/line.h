/* A jig's fixtures, each on a thread of its own, so that none waits for another. */
#pragma once

#include "otp/jig/jig.h"

#define INK_MAX_FIXTURES 64

typedef struct InkLine InkLine;

/* How a fixture reaches its port. `options` is InkLineOptions.port_options. */
typedef struct {
    gpointer (*open)(const char *name, const InkProfile *profile, gconstpointer options,
                     GError **error);
    InkSession *(*session)(gpointer port);
    void (*close)(gpointer port);
    /* Whether each connection brings a new panel. */
    gboolean (*is_transient)(const char *name);
} InkPortOperations;

/* All that it points to must outlive the line. */
typedef struct {
    InkJig jig;
    char *const *ports;
    const InkPortOperations *operations;
    gconstpointer port_options;
    guint count;         /* of units to run in all; 0 for no limit */
    gboolean unattended; /* units start by themselves; a fixture whose panel fails takes no more */
    /* Called on a fixture's thread, one call at a time, and must not call the line. May be NULL. */
    void (*done)(guint fixture, const InkUnit *unit, gpointer data);
    /* Likewise, with what is weak about a fixture's adapter, when it is first reached. */
    void (*warn)(guint fixture, const char *warning, gpointer data);
    gpointer data;
} InkLineOptions;

typedef enum {
    INK_FIXTURE_READY,
    INK_FIXTURE_WORKING,
    INK_FIXTURE_PASS,
    INK_FIXTURE_FAIL
} InkFixtureState;

typedef struct {
    guint passed;
    guint failed;
    guint finished_before;
    double mean_cycle_ms; /* of those that passed; NAN until one has */
    gboolean is_over;     /* no unit is running, and no more will */
} InkLineTotals;

/* Refuses a port that is given twice. */
InkLine *ink_line_new(const InkLineOptions *options, GError **error);

/* Stops it, and waits for the units that are running. */
void ink_line_free(InkLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkLine, ink_line_free)

/* Starts a unit. Returns FALSE if the fixture has one, or the line takes no more. */
gboolean ink_line_start(InkLine *line, guint fixture, double label_volts);

/* Starts units by what an operator types or scans: a fixture's number, or nothing for all; and then
 * the label's VCOM if the job takes one. */
gboolean ink_line_obey(InkLine *line, const char *text, GError **error);

/* That in a sentence for this line, with no full stop. */
const char *ink_line_hint(const InkLine *line);

/* No more units start. Those that are running go on to their end. */
void ink_line_stop(InkLine *line);

/* Waits up to `ms` until no unit is running or about to. Returns whether that is so. */
gboolean ink_line_rest(InkLine *line, guint ms);

InkLineTotals ink_line_totals(InkLine *line);

/* `text` gets a copy of what there is to say of the last unit. */
InkFixtureState ink_line_fixture(InkLine *line, guint fixture, char **text);
