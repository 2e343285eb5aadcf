/* Timing, net drive and CRC of a waveform, worked out a group at a time. docs/figures.md defines
 * each figure. A time is NAN where it depends on a frame rate that is not known. */
#pragma once

#include "core/base/text.h"
#include "core/model/waveform.h"

#define INK_BALANCE_LIMIT_VOLT_FRAMES 30.0

/* The least that a wait allows for a refresh whose length cannot be predicted. */
#define INK_UNPREDICTED_TIMEOUT_MS 120000.0

typedef struct {
    InkGroup group;
    guint rate_code;
    InkRate rate;
    guint64 phase_frames[INK_MAX_PHASES]; /* over all passes; 0 for a phase that does not run */
    guint64 frames;
    double duration_ms;
} InkGroupFigures;

typedef struct {
    const InkLutSpec *spec;
    gboolean used;
    guint64 frames;
    double duration_ms;
    double level_volts[INK_MAX_LEVELS]; /* NAN where not known */
    /* For a used pixel LUT, less the VCOM LUT's: */
    double net_volt_frames;
    double timed_volt_frames; /* each frame weighed by its length against the band's mean */
    gboolean net_complete;    /* FALSE if phases of unknown voltage had to be left out */
    InkGroupFigures groups[INK_MAX_GROUPS];
} InkLutFigures;

typedef struct {
    const InkChip *chip;
    InkMode mode;
    guint n_luts;
    guint vcom_lut;
    InkLutFigures luts[INK_MAX_LUTS];

    guint64 frames;
    double duration_ms;
    InkCertainty certainty; /* of the least certain rate that runs */
    double tail_ms;         /* from the LUT's end to the refresh's */
    double busy_ms;
    double timeout_ms; /* always known */

    double imbalance_volt_frames; /* the worst of ink_analysis_imbalance */
    gboolean balance_known;
    gboolean balanced;
    guint16 crc16;
} InkAnalysis;

/* The result does not refer to the waveform. Free it with g_free. */
InkAnalysis *ink_analysis_new(const InkWaveform *waveform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(InkAnalysis, g_free)

/* The row that undoes `lut` in diff mode, or -1 if the row must balance by itself. */
int ink_analysis_partner(const InkAnalysis *analysis, guint lut);

/* What a row, with its partner, leaves behind: by frames or by time, whichever is worse. */
double ink_analysis_imbalance(const InkAnalysis *analysis, guint lut);

/* What a row builds up over 1000 refreshes, in which it and any partner take turns. */
double ink_analysis_drift_volt_s(const InkAnalysis *analysis, guint lut);

/* Whether a phase that runs has a level of this kind. */
gboolean ink_lut_uses(const InkLutFigures *lut, InkLevelKind kind);

/* Whether a LUT is a row of diff mode for pixels that keep their colour. */
gboolean ink_analysis_holds(const InkAnalysis *analysis, guint lut);

/* Whether all LUTs that have frames have the same timing. */
gboolean ink_analysis_in_step(const InkAnalysis *analysis);

/* "black", "black to white", "VCOM" and so on. */
InkText ink_lut_purpose(const InkLutSpec *spec, InkMode mode);
