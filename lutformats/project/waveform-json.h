/* A waveform as it stands in a project file: a group a line, levels by name, volts as volts. */
#pragma once

#include "core/model/waveform.h"
#include "lutformats/io/json/reader.h"

/* Each adds to, or reads from, the object of a band. Together they keep every bit. */
void ink_groups_to_json(const InkWaveform *waveform, json_object *band);
void ink_groups_from_json(InkWaveform *waveform, InkJson band);
void ink_settings_to_json(const InkWaveform *waveform, json_object *band);
void ink_settings_from_json(InkWaveform *waveform, InkJson band);
