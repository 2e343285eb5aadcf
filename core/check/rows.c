/* Checks of whether each row would show the colour that it stands for. */
#include "core/analysis/estimate.h"
#include "core/check/checker.h"

#define LEAST_CONTRAST 0.25
/* Two frames at 15 V and 50 Hz. */
#define UNSEEN_PUSH_VOLT_MS 600.0

static InkPlace place_of(guint lut)
{
    return (InkPlace){(int)lut, -1, -1};
}

static InkColor color_of(const InkAnalysis *analysis, guint lut)
{
    return ink_color_plain(analysis->luts[lut].spec->to);
}

static gboolean pushes(const InkLutFigures *lut)
{
    return ink_lut_uses(lut, INK_LEVEL_HIGH) || ink_lut_uses(lut, INK_LEVEL_LOW) ||
           ink_lut_uses(lut, INK_LEVEL_WEAK_HIGH) || ink_lut_uses(lut, INK_LEVEL_WEAK_LOW) ||
           ink_lut_uses(lut, INK_LEVEL_EXTERNAL);
}

/* A row that waits at 0 V while VCOM swings is driven all the same. */
static gboolean is_blank(const InkAnalysis *analysis, guint index)
{
    const InkLutFigures *lut = &analysis->luts[index];

    return !lut->used || lut->frames == 0 ||
           !(pushes(lut) || pushes(&analysis->luts[analysis->vcom_lut]));
}

static gboolean is_needed(const InkChecker *checker, guint index)
{
    const InkAnalysis *analysis = checker->analysis;

    return !analysis->luts[index].spec->spare && !ink_analysis_holds(analysis, index) &&
           (checker->needs_red || color_of(analysis, index) != INK_COLOR_RED);
}

/* Outside diff mode a row does not know what was there before, so it must cope with the opposite.
 */
static gboolean starts_white(const InkAnalysis *analysis, guint index)
{
    return analysis->mode == INK_MODE_DIFF ? analysis->luts[index].spec->from == INK_COLOR_WHITE
                                           : color_of(analysis, index) != INK_COLOR_WHITE;
}

static double end_from(const InkAnalysis *analysis, guint index, gboolean white)
{
    return ink_estimate_lightness(analysis, &INK_DEFAULT_MODEL, index, white ? 1 : 0, NULL);
}

static void check_two_color_row(InkChecker *checker, guint index)
{
    const InkAnalysis *analysis = checker->analysis;
    const InkLutSpec *spec = analysis->luts[index].spec;
    gboolean from_white = starts_white(analysis, index);
    gboolean ends_white = end_from(analysis, index, from_white) > 0.5;

    if (ends_white != (color_of(analysis, index) == INK_COLOR_WHITE))
        ink_checker_report(checker, INK_CHECK_WRONG_DIRECTION, INK_SEVERITY_WARNING,
                           place_of(index),
                           "%s (%s) would leave a %s pixel nearer %s, by a rough estimate",
                           spec->name, ink_lut_purpose(spec, analysis->mode).text,
                           from_white ? "white" : "black", ends_white ? "white" : "black");
}

/* The estimate knows nothing of red ink, so this asks only whether the push is there at all. */
static void check_three_color_row(InkChecker *checker, guint index)
{
    const InkAnalysis *analysis = checker->analysis;
    const InkLutFigures *lut = &analysis->luts[index];
    InkColor color = color_of(analysis, index);

    if (color != INK_COLOR_RED) {
        if (ink_estimate_strongest_push(analysis, index, color == INK_COLOR_BLACK).frames == 0)
            ink_checker_report(
                checker, INK_CHECK_WRONG_DIRECTION, INK_SEVERITY_WARNING, place_of(index),
                "%s (%s) never drives toward %s, so a pixel of another colour would not turn %s",
                lut->spec->name, ink_color_name(color), ink_color_name(color),
                ink_color_name(color));
    } else if (!is_blank(analysis, index) && !ink_lut_uses(lut, INK_LEVEL_WEAK_HIGH)) {
        ink_checker_report(checker, INK_CHECK_WRONG_DIRECTION, INK_SEVERITY_WARNING,
                           place_of(index), "%s (red) never uses %s, the rail that brings red up",
                           lut->spec->name,
                           lut->spec->levels[ink_lut_level(lut->spec, INK_LEVEL_WEAK_HIGH)].name);
    }
}

/* The row that turns a pixel this colour, or -1 if it cannot be judged. */
static int row_for(const InkAnalysis *analysis, InkColor color)
{
    for (guint index = 0; index < analysis->n_luts; index++) {
        const InkLutFigures *lut = &analysis->luts[index];
        if (lut->spec->role == INK_ROLE_PIXEL && lut->spec->to == color &&
            !ink_analysis_holds(analysis, index))
            return lut->net_complete && !is_blank(analysis, index) ? (int)index : -1;
    }
    return -1;
}

/* Rows for further reds mean an ink of many colours, of which the estimate knows nothing. */
static gboolean has_many_colors(const InkAnalysis *analysis)
{
    guint further = 0;

    for (guint index = 0; index < analysis->n_luts; index++)
        further += analysis->luts[index].used && color_of(analysis, index) > INK_COLOR_RED;
    return further > 1;
}

static void check_contrast(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;
    int black = row_for(analysis, INK_COLOR_BLACK);
    int white = row_for(analysis, INK_COLOR_WHITE);

    if (black < 0 || white < 0)
        return;

    double dark = end_from(analysis, (guint)black, TRUE);
    double light = end_from(analysis, (guint)white, FALSE);
    if (fabs(light - dark) < LEAST_CONTRAST)
        ink_checker_report(checker, INK_CHECK_LOW_CONTRAST, INK_SEVERITY_WARNING, INK_PLACE_BAND,
                           "black and white would look alike, by a rough estimate: %s ends at "
                           "%.0f%% lightness and %s at %.0f%%",
                           analysis->luts[black].spec->name, 100 * dark,
                           analysis->luts[white].spec->name, 100 * light);
}

/* A row's strongest push away from its colour, if that can be seen; else one of no frames. */
static InkPush flash_of(const InkAnalysis *analysis, guint index)
{
    InkPush push =
        ink_estimate_strongest_push(analysis, index, color_of(analysis, index) == INK_COLOR_WHITE);

    return push.frames > INK_UNSEEN_PUSH_FRAMES && push.volt_ms > UNSEEN_PUSH_VOLT_MS
               ? push
               : (InkPush){0};
}

static void check_flashes(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;
    InkPush flashes[INK_MAX_LUTS] = {{0}};
    gboolean all_holds_flash = TRUE;
    gboolean a_change_flashes = FALSE;

    for (guint index = 0; index < analysis->n_luts; index++) {
        if (analysis->luts[index].spec->role != INK_ROLE_PIXEL)
            continue;
        flashes[index] = flash_of(analysis, index);
        if (ink_analysis_holds(analysis, index))
            all_holds_flash &= flashes[index].frames > 0;
        else
            a_change_flashes |= flashes[index].frames > 0;
    }
    /* That is a full refresh, which flashes on purpose. */
    if (all_holds_flash && a_change_flashes)
        return;
    for (guint index = 0; index < analysis->n_luts; index++) {
        const InkLutSpec *spec = analysis->luts[index].spec;
        if (ink_analysis_holds(analysis, index) && flashes[index].frames > 0)
            ink_checker_report(checker, INK_CHECK_HOLD_ROW_FLASHES, INK_SEVERITY_WARNING,
                               (InkPlace){(int)index, (int)flashes[index].group, -1},
                               "%s (%s) drives unchanged pixels toward %s for %" G_GUINT64_FORMAT
                               " frames on end, so they would flash",
                               spec->name, ink_lut_purpose(spec, analysis->mode).text,
                               spec->to == INK_COLOR_WHITE ? "black" : "white",
                               flashes[index].frames);
    }
}

static void check_gray_order(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;
    InkGrayOrder order = ink_estimate_gray_order(analysis);
    g_autoptr(GString) rows = g_string_new(NULL);

    for (guint index = 0; index < analysis->n_luts; index++) {
        InkColor made = ink_gray_order_apply(order, color_of(analysis, index));
        if (ink_estimate_covers(analysis, index) && made != color_of(analysis, index))
            g_string_append_printf(rows, "%s%s makes %s", rows->len ? ", " : "",
                                   analysis->luts[index].spec->name, ink_color_name(made));
    }
    if (rows->len > 0)
        ink_checker_report(checker, INK_CHECK_GRAY_ORDER, INK_SEVERITY_NOTE, INK_PLACE_BAND,
                           "the rows are not in the order of their labels: by a rough estimate, %s",
                           rows->str);
}

static void check_unneeded_red(InkChecker *checker)
{
    int red = row_for(checker->analysis, INK_COLOR_RED);

    if (red >= 0 && ink_lut_uses(&checker->analysis->luts[red], INK_LEVEL_WEAK_HIGH))
        ink_checker_report(checker, INK_CHECK_NO_RED, INK_SEVERITY_NOTE, place_of((guint)red),
                           "%s drives for red, but the project's panel has none, so tuning may "
                           "lose it",
                           checker->analysis->luts[red].spec->name);
}

void ink_check_rows(InkChecker *checker)
{
    const InkAnalysis *analysis = checker->analysis;
    gboolean judged = !has_many_colors(analysis);
    gboolean any_push = FALSE;

    for (guint index = 0; index < analysis->n_luts; index++)
        any_push |= pushes(&analysis->luts[index]);
    /* One finding, of an empty waveform, says it all. */
    if (!any_push)
        return;
    for (guint index = 0; index < analysis->n_luts; index++) {
        const InkLutFigures *lut = &analysis->luts[index];
        if (lut->spec->role != INK_ROLE_PIXEL)
            continue;
        if (is_needed(checker, index) && is_blank(analysis, index))
            ink_checker_report(
                checker, INK_CHECK_BLANK_ROW, INK_SEVERITY_WARNING, place_of(index),
                "%s (%s) is blank or missing, so the pixels that select it are not driven",
                lut->spec->name, ink_lut_purpose(lut->spec, analysis->mode).text);
        if (!lut->used || !lut->net_complete)
            continue;
        if (analysis->mode == INK_MODE_BW || analysis->mode == INK_MODE_DIFF)
            check_two_color_row(checker, index);
        else if (analysis->mode == INK_MODE_BWR && judged && lut->frames > 0 &&
                 is_needed(checker, index))
            check_three_color_row(checker, index);
    }
    if (judged)
        check_contrast(checker);
    if (analysis->mode == INK_MODE_DIFF)
        check_flashes(checker);
    if (analysis->mode == INK_MODE_BWR && !checker->needs_red)
        check_unneeded_red(checker);
    check_gray_order(checker);
}
