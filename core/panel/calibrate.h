/* The adapter measures VPP against a 3.3 V pin that may be 10% off, and the chips allow 3%. A
 * calibration against the user's meter, which the adapter keeps, makes up for that. */
#pragma once

#include "core/panel/session.h"

/* `gain` is what the adapter multiplies its readings by; NAN if it has no calibration. */
gboolean ink_calibration_read(InkSession *session, double *gain, GError **error);

/* `volts` is the programming supply by the meter, or NAN to clear the calibration. An adapter that
 * measures only behind its switch must have no panel in it. */
gboolean ink_calibrate(InkSession *session, double volts, double *gain, GError **error);

/* "The adapter is calibrated: ..." or that it is not. */
char *ink_calibration_text(double gain);

/* Adds to `notes` what a person should know of this adapter before it raises VPP. */
void ink_calibration_warn(InkSession *session, GPtrArray *notes);
