#include "core/estimate.h"

#include <math.h>

#include "core/walk.h"

/* The ink closes on black or white exponentially, by volts times time. The constants make it pass
 * mid-grey when one published panel did at 15 V and 50 Hz: after 2.2 and 3.6 frames. */
#define DARKEN_VOLT_MS 950.0
#define WHITEN_VOLT_MS 1560.0
#define NOMINAL_HZ 50.0

/* The ink has forgotten its start long before a waveform is this long, so beyond it a few passes
 * of each repeat give the same end. */
#define LONGEST_WHOLE_WALK_FRAMES 20000
#define PASSES_OF_A_LONG_WALK 4

/* A LUT being played. Past its end it holds 0 V. */
typedef struct {
    InkWalk walk;
    guint frames_left;
    double volts;
    double hz;
    gboolean floating;
} Player;

static gboolean refill(Player *player)
{
    const InkLutFigures *lut = player->walk.lut;
    InkStep step;

    if (player->frames_left > 0)
        return TRUE;
    player->volts = 0;
    player->floating = FALSE;
    if (!ink_walk_next(&player->walk, &step))
        return FALSE;
    player->frames_left = step.frames;
    player->floating = lut->spec->levels[step.level].kind == INK_LEVEL_FLOATING;
    if (!isnan(lut->level_volts[step.level]))
        player->volts = lut->level_volts[step.level];
    player->hz =
        isnan(lut->groups[step.group].rate.hz) ? NOMINAL_HZ : lut->groups[step.group].rate.hz;
    return TRUE;
}

double ink_estimate_lightness(const InkAnalysis *analysis, guint lut, double start)
{
    guint max_passes =
        analysis->frames > LONGEST_WHOLE_WALK_FRAMES ? PASSES_OF_A_LONG_WALK : G_MAXUINT;
    Player source = {.walk = ink_walk_start(analysis, lut, max_passes)};
    Player vcom = {.walk = ink_walk_start(analysis, analysis->vcom_lut, max_passes)};
    double lightness = start;

    for (;;) {
        gboolean source_runs = refill(&source);
        gboolean vcom_runs = refill(&vcom);
        if (!source_runs && !vcom_runs)
            return lightness;

        guint frames = MIN(source_runs ? source.frames_left : G_MAXUINT,
                           vcom_runs ? vcom.frames_left : G_MAXUINT);
        double volts = source.floating || vcom.floating ? 0 : source.volts - vcom.volts;
        double volt_ms = volts * frames * 1000 / (source_runs ? source.hz : vcom.hz);
        if (volt_ms > 0)
            lightness *= exp(-volt_ms / DARKEN_VOLT_MS);
        else
            lightness = 1 - (1 - lightness) * exp(volt_ms / WHITEN_VOLT_MS);
        source.frames_left -= source_runs ? frames : 0;
        vcom.frames_left -= vcom_runs ? frames : 0;
    }
}
