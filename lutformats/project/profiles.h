/* Panel profiles: those built in, and a user's own. */
#pragma once

#include "core/model/project.h"
#include "lutformats/io/json/reader.h"

/* The built-in profile at `index`, or NULL past the last. They last as long as the process. */
const InkProfile *ink_profile_at(guint index);

/* The chip's first built-in profile. */
const InkProfile *ink_profile_default(const InkChip *chip);

/* A built-in profile by id, or a user's own by the path of its file. Returns a reference. */
InkProfile *ink_profile_find(const char *id_or_path, GPtrArray *notes, GError **error);

/* An empty project for a file that names its chip and perhaps a built-in panel. `chosen`, if not
 * NULL, is the panel to use instead. */
InkProject *ink_profile_start_project(const char *chip_id, const char *panel_id,
                                      const InkProfile *chosen, GError **error);

/* A profile in a project file: the id of a built-in one, or a user's own in full. */
InkProfile *ink_profile_from_json(InkJson node);
json_object *ink_profile_to_json(const InkProfile *profile);

/* Any profile in full. */
json_object *ink_profile_describe(const InkProfile *profile);
