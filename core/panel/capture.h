/* Learns from a panel what its datasheet does not say. */
#pragma once

#include "core/model/project.h"
#include "core/panel/upload.h"

typedef struct {
    InkMode mode;
    double from_celsius;
    double to_celsius;
    double step_celsius;
} InkSweep;

/* The panel's whole range, a degree at a time. */
InkSweep ink_capture_default_sweep(const InkProfile *profile);

/* Reads the stored waveform at each temperature of the sweep, and makes a band of each run of
 * equal ones. The rails cannot be read, and are absent; so is a VCOM that does not read back. */
InkProject *ink_capture_stored(InkSession *session, InkSweep sweep, GCancellable *cancellable,
                               GError **error);

/* The rate codes (guint) that the project's waveforms run at and that are inferred or unknown. */
GArray *ink_capture_doubtful_rates(const InkProject *project);

/* A waveform that holds 0 V and has no frames yet, at a rate code. Its other registers are those of
 * `like`. */
InkWaveform *ink_capture_idle_waveform(const InkWaveform *like, guint code, GError **error);

/* Runs such a waveform, which leaves the picture as it is. */
gboolean ink_capture_time(InkSession *session, const InkWaveform *idle, InkUploadReport *report,
                          GCancellable *cancellable, GError **error);

/* Measures the frame rate of a code, from the BUSY times of a short and a long waveform that hold
 * 0 V: their difference is free of the time for power-up. Other registers come from `like`. */
gboolean ink_capture_rate(InkSession *session, const InkWaveform *like, guint code, double *hz,
                          GCancellable *cancellable, GError **error);
