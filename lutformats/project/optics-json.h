/* Limits and measurements in profiles, projects and results. */
#pragma once

#include "core/model/project.h"
#include "lutformats/io/json/reader.h"

/* Each adds its member to `object`, unless there is nothing to put in it. */
void ink_limits_to_json(const InkLimits *limits, json_object *object);
void ink_measurements_to_json(const InkBand *band, json_object *object);

/* Each reads its member of `object`, which may be absent. */
InkLimits ink_limits_from_json(InkJson object);
void ink_measurements_from_json(InkProject *project, guint band, InkJson object);

json_object *ink_measurement_to_json(const InkMeasurement *measurement);
