/* A rough estimate of what a row does to black and white ink. It knows nothing of red.
 *
 * After a change of direction the ink stays put for a delay, then closes on black or on white
 * exponentially. Both are measured in volts times time. */
#pragma once

#include "core/analysis/analysis.h"
#include "core/model/ink.h"

/* The ink has forgotten its start long before a waveform is this long, so beyond it a few passes
 * of each repeat give the same end. A curve is then out of step with the waveform's time. */
#define INK_LONGEST_WHOLE_ESTIMATE_FRAMES 20000

/* Whether a LUT is a row for black, white or a grey. */
gboolean ink_estimate_covers(const InkAnalysis *analysis, guint lut);

typedef struct {
    double ms; /* at 50 Hz where the rate is unknown */
    double lightness;
} InkCurvePoint;

/* The lightness, from 0 (black) to 1 (white), at the end of a pixel LUT that began at `start`.
 * `curve`, if not NULL, gains InkCurvePoints on the way there. */
double ink_estimate_lightness(const InkAnalysis *analysis, const InkModel *model, guint lut,
                              double start, GArray *curve);

/* A push of this many frames or fewer passes unseen. */
#define INK_UNSEEN_PUSH_FRAMES 2

typedef struct {
    guint64 frames;
    double volt_ms;
    guint group; /* where it starts */
} InkPush;

/* The strongest unbroken push of a pixel LUT toward black, or toward white. */
InkPush ink_estimate_strongest_push(const InkAnalysis *analysis, guint lut, gboolean darkens);

/* Four-grey tables put their rows in any order of lightness, since a driver maps its picture to
 * suit. All zeros is the order of the rows' labels, which is that of every other mode. */
typedef struct {
    gboolean swaps_ends;  /* black and white */
    gboolean swaps_grays; /* light and dark */
} InkGrayOrder;

InkGrayOrder ink_estimate_gray_order(const InkAnalysis *analysis);

/* The colour that a row of this label makes, and equally the label of the row that makes it. */
InkColor ink_gray_order_apply(InkGrayOrder order, InkColor color);

/* Fits a response to readings such as "1:81, 2:54, 4:15": frames, and percent lightness after that
 * many frames at `volts` (its sign says which way) and `hz`. */
gboolean ink_estimate_fit(const char *readings, double volts, double hz, InkResponse *response,
                          double *rms_percent, GError **error);
