/* Panel profiles: those built in, and a user's own. */
#pragma once

#include "core/model/project.h"
#include "lutformats/io/json/reader.h"

/* The built-in profile at `index`, or NULL past the last. They last as long as the process. */
const InkProfile *ink_profile_at(guint index);

/* The chip's first built-in profile. */
const InkProfile *ink_profile_default(const InkChip *chip);

/* What is known of a panel's colours. A bwr waveform means red; any other leaves it unknown, since
 * panels with red run those too, unless the driver says. */
typedef enum {
    INK_PANEL_COLORS_UNKNOWN,
    INK_PANEL_BLACK_AND_WHITE,
    INK_PANEL_WITH_RED
} InkPanelColors;

/* The built-in profile that fits a size as a driver sends it, the chip's default before any other;
 * else a new one. The width may have been rounded up to whole bytes, and a side of 0 is unknown.
 * `notes` says which it was. Fails for a size that the chip cannot drive. Returns a reference. */
InkProfile *ink_profile_for_size(const InkChip *chip, guint width, guint height,
                                 InkPanelColors colors, GPtrArray *notes, GError **error);

/* A user's description of a panel, as typed. NULL leaves a thing as it is. */
typedef struct {
    const char *id; /* by default made from the name, or from the chip and size */
    const char *name;
    const char *size;   /* "128x296" */
    const char *colors; /* "bw" or "bwr" */
    const char *min_celsius;
    const char *max_celsius;
    const char *min_interval_s;
    const char *booster; /* hex; empty for none */
} InkProfileForm;

/* A new profile: `like` with these changes. If `like` is NULL, it is for any panel of `chip`. */
InkProfile *ink_profile_make(const InkChip *chip, const InkProfile *like,
                             const InkProfileForm *form, GError **error);

/* A profile's own file. */
char *ink_profile_to_text(const InkProfile *profile);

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
