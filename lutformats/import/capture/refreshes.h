/* The refreshes in a capture, each with the registers that it ran with. */
#pragma once

#include "core/model/project.h"
#include "lutformats/import/candidates.h"
#include "lutformats/import/capture/capture.h"

#define INK_MAX_REFRESHES 10000

typedef enum {
    INK_REFRESH_SOUND,
    INK_REFRESH_STORED,     /* it runs the panel's own waveform */
    INK_REFRESH_OVERRIDDEN, /* likewise, though LUTs were sent */
    INK_REFRESH_UNSEEN,     /* its LUTs were sent before the capture began, or never */
    INK_REFRESH_DAMAGED,
} InkRefreshKind;

typedef struct {
    InkRefreshKind kind;
    InkCandidate *candidate;
    double time;
    double busy_ms; /* NAN if it was not probed, or did not end */
    GPtrArray *notes;
    /* Of a sound one: */
    InkMode mode;
    double duration_ms;
    guint same_as; /* the first that has these registers, geometry apart */
} InkCapturedRefresh;

typedef struct {
    InkCapture *capture;
    const InkChip *chip;
    GArray *list;          /* InkCapturedRefresh */
    GPtrArray *tables;     /* one for each */
    GPtrArray *candidates; /* likewise */
} InkRefreshes;

/* `chip` may be NULL for the one that the commands fit. `force` takes a refresh although a write to
 * an unknown register was lost before it. */
InkRefreshes *ink_refreshes_find(const InkCapture *capture, const InkChip *chip, gboolean force,
                                 GPtrArray *notes, GError **error);
void ink_refreshes_free(InkRefreshes *refreshes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkRefreshes, ink_refreshes_free)

static inline const InkCapturedRefresh *ink_refreshes_at(const InkRefreshes *refreshes, guint index)
{
    return &g_array_index(refreshes->list, InkCapturedRefresh, index);
}

/* The index of refresh `number`, which counts from 1; or with 0, of the only waveform. Else -1. */
int ink_refreshes_choose(const InkRefreshes *refreshes, guint number, GPtrArray *notes,
                         GError **error);

/* "diff, 920 ms" or "the stored waveform". */
char *ink_refreshes_waveform_text(const InkRefreshes *refreshes, guint index);

/* "at 1.25 s, BUSY for 1.03 s" */
char *ink_refreshes_timing_text(const InkRefreshes *refreshes, guint index);

/* Whether a mode fits the register by which a refresh was put in one. */
gboolean ink_refresh_allows_mode(const InkWaveform *waveform, InkMode mode);

/* A sound refresh's waveform, without the differences from `tuned` that any firmware must have,
 * such as its geometry. `extras`, which may be NULL, lists the registers that were left out. */
InkWaveform *ink_refreshes_as_compared(const InkRefreshes *refreshes, guint index,
                                       const InkWaveform *tuned, GString *extras);

/* Holds refresh `number`, or with 0 each, against the band that it is nearest to, among all or only
 * `band`. Returns lines as ink_diff_waveforms does, with the project first if `from_project`. */
GPtrArray *ink_refreshes_verify(const InkRefreshes *refreshes, guint number,
                                const InkProject *project, int band, gboolean from_project,
                                GPtrArray *notes, GError **error);
