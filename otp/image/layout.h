/* Helpers for the files that lay a project out in a chip's memory, and read it back. */
#pragma once

#include "core/base/error.h"
#include "core/model/setting.h"
#include "otp/image/image.h"

/* How a memory stores a temperature: as a signed count of steps. */
typedef struct {
    int steps_a_degree;
    int least;
    int most;
} InkScale;

/* Refuses a limit of `band` that is not a whole count of steps within the scale. */
gboolean ink_layout_limit(const InkBand *band, double celsius, InkScale scale, int *steps,
                          GError **error);

gboolean ink_layout_count(const InkProject *project, guint most, GError **error);

/* For a memory that stores only the boundaries between bands: the bands, coldest first, with the
 * upper limit of each but the last in `boundaries`. Gaps and overlaps are refused. */
GPtrArray *ink_layout_ladder(const InkProject *project, guint most, InkScale scale,
                             guint8 *boundaries, GPtrArray *notes, GError **error);

/* The range of the next band of such a ladder, after those that the project has. */
InkRange ink_layout_rung(const InkProject *project, double to_celsius, GPtrArray *notes);

/* Refuses a band that lacks one of these settings, which end in NULL: none is ever invented. */
gboolean ink_layout_require(const InkBand *band, const char *const *settings, GError **error);

/* Says which registers of the bands are not among `stored`, and so remain the firmware's to send.
 */
void ink_layout_note_unstored(const InkProject *project, const guint8 *stored, gsize n_stored,
                              GPtrArray *notes);

/* Copies a register's bytes. What the waveform lacks is at its reset value. */
void ink_layout_put_register(guint8 *out, const InkWaveform *waveform, guint command, guint length);

/* Copies a memory field, if the project has it and its block is wanted, and says whether it did.
 * If not, a block that is only that field is cleared from the image's. */
gboolean ink_layout_put_field(InkImage *image, guint offset, const InkProject *project,
                              InkMemoryField field, InkBlock block);

/* Adds a band named `stem` and its number. */
void ink_layout_add_band(InkProject *project, const char *stem, guint number, InkRange range,
                         const InkWaveform *waveform);

/* Adds a region, as far as the image reaches. Its value is "blank", or else its bytes if few. */
InkRegion *ink_layout_region(GArray *regions, const InkImage *image, InkRegionKind kind,
                             guint offset, guint length, const char *name, ...) G_GNUC_PRINTF(6, 7);

/* Gives a region that is there and not blank another value. */
void ink_layout_say(InkRegion *region, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The value of a waveform's region: its frames, CRC and settings. */
void ink_layout_say_waveform(InkRegion *region, const InkWaveform *waveform);

/* The value of a region that holds a VCOM code. */
void ink_layout_say_vcom(InkRegion *region, const InkImage *image);
