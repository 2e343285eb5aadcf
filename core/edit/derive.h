/* Makes a band for one temperature out of bands tuned at others. */
#pragma once

#include "core/model/project.h"

/* Each keeps the balance of a balanced source, or fails. `notes` says what had to give. */
InkWaveform *ink_derive_stretch(const InkWaveform *source, double stretch, GPtrArray *notes,
                                GError **error);

/* `fraction` runs from 0 at `a` to 1 at `b`. Both must have the same levels in the same phases. */
InkWaveform *ink_derive_between(const InkWaveform *a, const InkWaveform *b, double fraction,
                                GPtrArray *notes, GError **error);

typedef struct {
    guint source;
    int other;             /* the band to interpolate toward, or -1 to stretch */
    double factor;         /* how much longer the waveform is for each 10 °C colder */
    double source_celsius; /* at which the source was tuned; NAN for ink_bands_tuned_at */
    const char *name;
    InkRange range;
} InkDerivation;

/* Adds the band, marked as untuned, and takes its range out of its neighbours'. An untuned band of
 * that name is replaced. The source remembers where it was tuned. Returns the band's index, or -1
 * with the project as it was. */
int ink_derive_band(InkProject *project, const InkDerivation *how, GPtrArray *notes,
                    GError **error);
