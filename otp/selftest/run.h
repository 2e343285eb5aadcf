/* Between the files of the self-test. */
#pragma once

#include "core/panel/upload.h"
#include "otp/selftest/selftest.h"

typedef enum { INK_STEP_OK, INK_STEP_LIMITED, INK_STEP_FAILED, INK_STEP_FOUND } InkStepVerdict;

typedef struct {
    InkSession *session;
    const InkSelftestOptions *options;
    GCancellable *cancellable;
    GString *report;
    GError *failure; /* the first, after which nothing more is tried */
    guint refreshes;
    gboolean can_read;
    double long_ms; /* of the checklist's refresh */
} InkSelftestRun;

/* The checklist's refresh has this many frames. */
#define INK_SELFTEST_FRAMES 60

void ink_selftest_say(InkSelftestRun *run, InkStepVerdict verdict, const char *step,
                      const char *format, ...) G_GNUC_PRINTF(4, 5);

/* Takes the error, and ends the run. `wires` is what to look at if the panel is at fault. */
void ink_selftest_fail(InkSelftestRun *run, const char *step, GError *error, const char *wires);

/* Waits out the panel's rest, if a refresh has gone before, and counts one more. */
gboolean ink_selftest_rest(InkSelftestRun *run, GError **error);

/* One group in every LUT that drives the panel, all at 0 V. */
typedef struct {
    guint passes;
    guint pair_passes[2];
    guint pair_frames[2];
} InkIdleGroup;

#define INK_PLAIN_GROUP(frames)                                                                    \
    {                                                                                              \
        1, {1, 1},                                                                                 \
        {                                                                                          \
            frames, 0                                                                              \
        }                                                                                          \
    }

/* `rate_code` is -1 for one that is sure. */
InkWaveform *ink_selftest_waveform(const InkChip *chip, int rate_code, const InkIdleGroup *groups,
                                   guint n_groups);

/* Returns whether the chip is known well enough to go on. */
gboolean ink_selftest_checklist(InkSelftestRun *run);

void ink_selftest_experiments(InkSelftestRun *run);
guint ink_selftest_count_experiments(const InkProfile *profile);
