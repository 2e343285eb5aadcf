/* Carries waveforms to another chip or panel. */
#pragma once

#include "core/model/project.h"

/* A project for `profile` whose bands keep their volts and times as nearly as its chip allows, and
 * their balance. They are marked as untuned. `notes` gains all that changed. A band that does not
 * fit fails the whole, and says why. */
InkProject *ink_convert_project(const InkProject *source, const InkProfile *profile,
                                GPtrArray *notes, GError **error);
