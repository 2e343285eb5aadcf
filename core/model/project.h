/* A project: one panel's waveforms, each in a band of temperature. */
#pragma once

#include <math.h>

#include "core/base/text.h"
#include "core/model/ink.h"
#include "core/model/profile.h"
#include "core/model/waveform.h"

#define INK_MAX_BANDS 256
#define INK_MAX_NAME_CHARS 100
#define INK_MIN_CELSIUS (-128.0)
#define INK_MAX_CELSIUS 128.0
#define INK_MIN_SUPPLIED_HZ 1.0
#define INK_MAX_SUPPLIED_HZ 1000.0

/* An open end is -INFINITY or INFINITY. Which band owns a boundary is the chip's rule. */
typedef struct {
    double from_celsius;
    double to_celsius;
} InkRange;

#define INK_RANGE_ALL ((InkRange){-INFINITY, INFINITY})

/* A band belongs to its project. Edit the waveform freely; change the rest through the project. */
typedef struct {
    char *name;
    char *notes;
    InkRange range;
    InkWaveform *waveform;
    gboolean untuned;     /* derived from other bands, and not yet tried by the engineer */
    double tuned_celsius; /* where it was tuned, or what it was derived for; NAN if not known */
    GArray *measurements; /* of InkMeasurement, coldest first, stale ones too */
} InkBand;

/* What else goes into a panel's memory. What the bytes mean is the chip's affair. */
typedef enum {
    INK_MEMORY_VERSION,
    INK_MEMORY_OPTIONS,
    INK_MEMORY_REGISTER_DEFAULTS,
    INK_MEMORY_USER_ID,
    INK_MEMORY_VCOM,
    INK_MEMORY_SPARE_VCOM,
    INK_N_MEMORY_FIELDS,
} InkMemoryField;

#define INK_MAX_MEMORY_FIELD_BYTES 32

typedef struct InkProject InkProject;

InkProject *ink_project_new(const InkProfile *profile);
InkProject *ink_project_copy(const InkProject *project);
void ink_project_free(InkProject *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkProject, ink_project_free)

/* Exchanges all that the two hold, so that a trial that went well can take a project's place. */
void ink_project_swap(InkProject *a, InkProject *b);

gboolean ink_project_equal(const InkProject *a, const InkProject *b);

const InkProfile *ink_project_profile(const InkProject *project);
const InkChip *ink_project_chip(const InkProject *project);

/* Moves the project to another panel of its chip. The bands stay as they are, and `notes` gains
 * what in them may not suit that panel. */
gboolean ink_project_set_profile(InkProject *project, const InkProfile *profile, GPtrArray *notes,
                                 GError **error);

/* Never NULL. */
const char *ink_project_notes(const InkProject *project);
void ink_project_set_notes(InkProject *project, const char *notes);

/* The frame rate that the user has supplied or measured for a code, or 0. Setting 0 removes it.
 * A rate that the datasheet gives cannot be replaced. */
double ink_project_supplied_rate(const InkProject *project, guint code);
gboolean ink_project_supply_rate(InkProject *project, guint code, double hz, GError **error);

const InkModel *ink_project_ink(const InkProject *project);
void ink_project_set_ink(InkProject *project, const InkModel *model);

/* The project's own, which override the profile's. */
const InkLimits *ink_project_limits(const InkProject *project);
void ink_project_set_limits(InkProject *project, const InkLimits *limits);

/* The fields' names, in their order, and then NULL. */
extern const char *const ink_memory_field_names[INK_N_MEMORY_FIELDS + 1];

/* NULL if absent. Setting no bytes removes the field. */
const GByteArray *ink_project_memory(const InkProject *project, InkMemoryField field);
void ink_project_set_memory(InkProject *project, InkMemoryField field, const guint8 *data,
                            gsize length);

guint ink_project_n_bands(const InkProject *project);
const InkBand *ink_project_band(const InkProject *project, guint index);

/* Appends a band with a copy of `waveform`. Names are unique in a project. */
gboolean ink_project_add_band(InkProject *project, const char *name, InkRange range,
                              const InkWaveform *waveform, GError **error);
gboolean ink_project_remove_band(InkProject *project, guint index, GError **error);
gboolean ink_project_rename_band(InkProject *project, guint index, const char *name,
                                 GError **error);
gboolean ink_project_set_band_range(InkProject *project, guint index, InkRange range,
                                    GError **error);
void ink_project_set_band_notes(InkProject *project, guint index, const char *notes);
void ink_project_set_band_untuned(InkProject *project, guint index, gboolean untuned);
gboolean ink_project_set_band_tuned_at(InkProject *project, guint index, double celsius,
                                       GError **error);

/* It takes the place of one at the same temperature; or, in a band that is full, of the oldest. */
void ink_project_add_measurement(InkProject *project, guint index,
                                 const InkMeasurement *measurement);

void ink_project_move_band(InkProject *project, guint index, guint new_index);
void ink_project_set_band_waveform(InkProject *project, guint index, const InkWaveform *waveform);

/* The index of the band with this name, or -1 with an error that lists the names. */
int ink_project_find_band(const InkProject *project, const char *name, GError **error);

/* "a", "b", "c" */
char *ink_project_band_names(const InkProject *project);

/* `stem`, or `stem` and a number, such that no band has that name yet. */
char *ink_project_unused_name(const InkProject *project, const char *stem);

/* "5 to 15 °C", "up to 5 °C", "from 30 °C" or "any temperature". */
InkText ink_range_text(InkRange range);
