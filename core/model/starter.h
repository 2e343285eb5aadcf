/* A waveform to start from. */
#pragma once

#include "core/model/project.h"

/* Plain, balanced, and in the right direction in every row, but qualified on no panel. */
InkWaveform *ink_starter_waveform(const InkChip *chip, InkMode mode);

/* A project with that as its one band, for all temperatures. */
InkProject *ink_starter_project(const InkProfile *profile, InkMode mode);

/* The mode that suits a panel's colours. */
InkMode ink_starter_mode(const InkProfile *profile);
