/* What a panel must look like, and what a meter saw of it, as profiles and projects keep them. */
#pragma once

#include "core/model/chip.h"

typedef enum {
    INK_LIMIT_WHITE,
    INK_LIMIT_REFLECTANCE,
    INK_LIMIT_BLACK,
    INK_LIMIT_BLACK_A,
    INK_LIMIT_RED,
    INK_LIMIT_RED_A,
    INK_LIMIT_CONTRAST,
    INK_LIMIT_GHOSTING,
    INK_LIMIT_GRAY_SPACING,
    INK_N_LIMITS,
} InkLimit;

#define INK_MAX_LIMIT 100.0

typedef struct {
    const char *id;
    const char *label;
    gboolean is_most; /* the figure may not be above it; otherwise not below */
} InkLimitSpec;

/* All zeros is no limits at all. */
typedef struct {
    gboolean has[INK_N_LIMITS];
    double value[INK_N_LIMITS];
} InkLimits;

extern const InkLimitSpec ink_limit_specs[INK_N_LIMITS];

/* NAN removes the limit. */
void ink_limits_set(InkLimits *limits, InkLimit limit, double value);

/* Reads "white=63", or "white=" to remove it. */
gboolean ink_limits_parse(InkLimits *limits, const char *text, GError **error);

/* Takes over those that `others` has. Its L* of white also replaces a reflectance, and the other
 * way round, since the two say the same thing. */
void ink_limits_override(InkLimits *limits, const InkLimits *others);

gboolean ink_limits_equal(const InkLimits *a, const InkLimits *b);

#define INK_MAX_MEASURED_COLORS 5
#define INK_MAX_READINGS (INK_MAX_MEASURED_COLORS * INK_MAX_MEASURED_COLORS)
#define INK_MAX_MEASUREMENTS 64 /* of one band */

typedef struct {
    InkColor from;
    InkColor to;
    double l;
    double a; /* these two are NAN if the meter gave only L* */
    double b;
} InkMeterReading;

typedef struct {
    char text[17];
} InkFingerprint;

/* Each colour of a band from each earlier colour, at one temperature. */
typedef struct {
    InkFingerprint sent; /* of the panel's profile, and the registers that it was sent */
    char meter[96];
    char date[24];  /* ISO 8601, in UTC */
    double celsius; /* by the panel's sensor; NAN if that cannot be read */
    guint n_readings;
    InkMeterReading readings[INK_MAX_READINGS];
} InkMeasurement;

/* Replaces any reading between the same colours. */
void ink_measurement_put(InkMeasurement *measurement, InkMeterReading reading);

/* A name that is too long loses its middle. */
void ink_measurement_set_meter(InkMeasurement *measurement, const char *meter);

gboolean ink_measurement_equal(const InkMeasurement *a, const InkMeasurement *b);
