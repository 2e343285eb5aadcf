/* Meters, which read the centre of the panel, and chambers, which set its temperature. */
#pragma once

#include "core/model/project.h"
#include "core/panel/session.h"

#define INK_INSTRUMENT_COMMAND "command:"
#define INK_DEFAULT_INSTRUMENT_LIMIT_S 30.0

/* What a virtual panel adds to a port. On a real one, all are NULL. */
typedef struct {
    void (*look)(gpointer panel, double lab[3]);
    void (*set_celsius)(gpointer panel, double celsius);
    void (*feel_chamber)(gpointer panel); /* takes in a temperature that was set from outside */
    gpointer panel;
} InkVirtualBench;

/* What instruments need of a front end. It is called on the thread that does the work. */
typedef struct {
    /* Puts a question to the person, and returns the answer, or NULL if there will be none. `field`
     * names what is to be typed, and is NULL if nothing is. */
    char *(*ask)(const char *question, const char *field, gpointer data);
    gpointer data;
    const char *port; /* which a meter must not probe */
    InkVirtualBench virtual;
    double limit_s; /* for a program's answer */
} InkSurroundings;

typedef struct InkMeter InkMeter;

/* `name` is "spotread", "manual", "virtual" or "command:PROGRAM". Nothing is run until a reading.
 */
InkMeter *ink_meter_new(const char *name, const InkSurroundings *surroundings, GError **error);
void ink_meter_free(InkMeter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkMeter, ink_meter_free)

/* Whether it can be read again at no trouble to anyone. */
gboolean ink_meter_is_tireless(const InkMeter *meter);

/* Fills in the numbers of `reading`, whose colours say what the panel shows. */
gboolean ink_meter_read(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                        GError **error);

/* `name` is "manual", "virtual" or "command:PROGRAM". */
gboolean ink_chamber_admits(const char *name, const InkSurroundings *surroundings, GError **error);

/* A sensor has settled once it has been this close to the target, and still, for this long. */
#define INK_SETTLED_CELSIUS 2.0
#define INK_SETTLED_S 120
#define INK_SETTLE_LIMIT_S 7200

/* Whether a panel is further outside a range than a settled sensor may be. FALSE for NAN. */
gboolean ink_celsius_is_beyond(InkRange range, double celsius);

/* A number within what a project can hold. */
gboolean ink_celsius_parse(const char *text, double *celsius);

/* Sets the chamber, and waits until the panel's own sensor has settled there. Where that cannot be
 * read, a person says when the panel has, and `typed` gets their temperature. */
gboolean ink_chamber_reach(const char *name, const InkSurroundings *surroundings,
                           InkSession *session, double celsius, double *typed,
                           GCancellable *cancellable, GError **error);

/* Asks a person for the panel's temperature. NAN if they give none. */
double ink_thermometer_ask(const InkSurroundings *surroundings, const char *question);
