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
    guint count;          /* of units to run in all; 0 for no limit */
    gboolean unattended;  /* units start by themselves; a fixture whose panel fails takes no more */
    const char *barcode;  /* of the one unit of a run whose count is 1; or NULL */
    char *const *on_unit; /* a program instead of the job's; or NULL */
    /* Called on a fixture's thread, one call at a time, and must not call the line. May be NULL.
     * `json` is the unit as one line. */
    void (*done)(guint fixture, const InkUnit *unit, const char *json, gpointer data);
    /* Likewise, with what is weak about a fixture's adapter, when it is first reached. */
    void (*warn)(guint fixture, const char *warning, gpointer data);
    gpointer data;
} InkLineOptions;

typedef enum {
    INK_FIXTURE_READY,
    INK_FIXTURE_WORKING,
    INK_FIXTURE_PASS,
    INK_FIXTURE_FAIL,
    INK_FIXTURE_REPEAT,   /* the panel was finished already */
    INK_FIXTURE_SCANNING, /* it has a barcode, and waits for the label */
} InkFixtureState;

typedef struct {
    guint passed;
    guint failed;
    guint finished_before;
    double yield_percent; /* see ink_yield_percent */
    double mean_cycle_ms; /* of those that passed; NAN until one has */
    const char *halt; /* why the line stopped by itself, or NULL; it lasts as long as the line */
    gboolean program_failed;
    gboolean is_stopping; /* no more units start */
    gboolean is_over;     /* no unit is running, and no more will */
} InkLineTotals;

/* Whether any of the ports has a panel that outlasts its connection. */
gboolean ink_line_is_real(char *const *ports, const InkPortOperations *operations);

/* Whether a unit of this job can be started only by a scan. */
gboolean ink_line_needs_scan(const InkJob *job);

/* Refuses a port that is given twice, and a program that is not there. */
InkLine *ink_line_new(const InkLineOptions *options, GError **error);

/* Stops it, and waits for the units that are running. */
void ink_line_free(InkLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkLine, ink_line_free)

/* Starts a unit. Returns FALSE if the fixture has one, or the line takes no more. */
gboolean ink_line_start(InkLine *line, guint fixture, InkOrder order);

/* Starts units by what an operator types or scans: a fixture's number, or nothing for all; and then
 * the barcode and the label's VCOM, if the job takes them. These may come on one line, with spaces
 * between, or on a line each. One thread gives all the orders. */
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
