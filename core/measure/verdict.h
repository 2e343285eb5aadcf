/* Judges readings against limits. */
#pragma once

#include "core/model/project.h"

/* Inkbench's own limits, where neither the datasheet nor the project has one. The first two are the
 * least that any datasheet here asks. */
#define INK_DEFAULT_REFLECTANCE 30.0
#define INK_DEFAULT_CONTRAST 8.0
#define INK_DEFAULT_RED_A 20.0 /* no datasheet's, but enough that a grey cannot pass for red */
#define INK_DEFAULT_GHOSTING 2.0
#define INK_DEFAULT_GRAY_SPACING 5.0

/* The profile's limits under the project's under `asked`, which may be NULL; then the defaults. */
InkLimits ink_limits_in_force(const InkProject *project, const InkLimits *asked);

/* "white L* 63 or more, ..." */
char *ink_limits_text(const InkLimits *limits);

/* CIE Y, in percent. */
double ink_reflectance(double l);

typedef struct {
    InkLimits limits;
    double figure[INK_N_LIMITS]; /* the worst over all earlier colours; NAN if not measured */
    double
        margin[INK_N_LIMITS]; /* to the limit in L* or a*, negative if missed; NAN if not judged */
    double least_margin;
    gboolean passes;
} InkVerdict;

/* The measurement may be incomplete. More readings can only lower a margin, but for grey spacing.
 */
InkVerdict ink_verdict_of(const InkMeasurement *measurement, const InkLimits *limits);

/* The mean L* of a colour, or NAN. */
double ink_measurement_mean(const InkMeasurement *measurement, InkColor color);

/* "black L* 17.2 is above 14, ...", or an empty string. */
char *ink_verdict_misses(const InkVerdict *verdict);

/* Lines for a person: each reading, then each figure with its limit. */
char *ink_verdict_table(const InkMeasurement *measurement, const InkVerdict *verdict);

/* It changes with any byte that an upload would send, but for the picture. */
InkFingerprint ink_fingerprint(const InkWaveform *waveform, const InkProfile *profile);

gboolean ink_measurement_is_stale(const InkMeasurement *measurement, const InkProject *project,
                                  guint band);
