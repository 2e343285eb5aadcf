/* Settles what docs/chips.md marks as inferred or unknown, by timing refreshes that hold 0 V, and
 * by reading. */
#include "core/base/error.h"
#include "core/panel/capture.h"
#include "core/panel/probe.h"
#include "otp/burn/survey.h"
#include "otp/selftest/run.h"

#define SHORT_FRAMES 20
#define SLACK_FRAMES 4
/* Where each refresh is followed by a rest, this many rate codes stand for all. */
#define FEW_RATES 3

typedef struct {
    const char *name;
    gboolean (*applies)(const InkChip *chip);
    InkIdleGroup groups[3];
    guint n_groups;
    gboolean lengthens_one_row;
    struct {
        guint frames;
        const char *meaning;
    } outcomes[3];
} Experiment;

static gboolean always(const InkChip *chip G_GNUC_UNUSED)
{
    return TRUE;
}

static gboolean has_pairs(const InkChip *chip)
{
    return ink_chip_field_count(chip, 0, INK_FIELD_PAIR_PASSES) > 0;
}

static gboolean can_skip_pairs(const InkChip *chip)
{
    return has_pairs(chip) &&
           ink_chip_locate(chip, (InkCell){.field = INK_FIELD_PAIR_PASSES}).bias == 0;
}

static gboolean can_skip_groups(const InkChip *chip)
{
    return ink_chip_locate(chip, (InkCell){.field = INK_FIELD_PASSES}).bias == 0;
}

static gboolean times_each_lut(const InkChip *chip)
{
    return !chip->shared_timing;
}

static const Experiment experiments[] = {
    {"group repeat",
     always,
     {{3, {1, 1}, {20, 0}}},
     1,
     FALSE,
     {{60, "three passes run three times, as Inkbench takes it"},
      {40, "a repeat runs once more than Inkbench takes it to"}}},
    {"pair repeat",
     has_pairs,
     {{1, {3, 1}, {20, 0}}},
     1,
     FALSE,
     {{60, "three passes run three times, as Inkbench takes it"},
      {40, "a repeat runs once more than Inkbench takes it to"}}},
    {"dead group",
     can_skip_groups,
     {INK_PLAIN_GROUP(20), {0, {1, 1}, {20, 0}}, INK_PLAIN_GROUP(40)},
     3,
     FALSE,
     {{60, "a group of 0 passes is skipped, and the LUT goes on"},
      {20, "a group of 0 passes ends the LUT"},
      {80, "a group of 0 passes runs once"}}},
    {"empty group",
     always,
     {INK_PLAIN_GROUP(20), INK_PLAIN_GROUP(0), INK_PLAIN_GROUP(40)},
     3,
     FALSE,
     {{60, "a group with no frames is skipped, and the LUT goes on"},
      {20, "a group with no frames ends the LUT"}}},
    {"dead pair",
     can_skip_pairs,
     {{1, {0, 1}, {20, 40}}},
     1,
     FALSE,
     {{40, "a second pair runs after a first of 0 passes"},
      {0, "a first pair of 0 passes ends its group"},
      {60, "a pair of 0 passes runs once"}}},
    {"longest LUT",
     times_each_lut,
     {INK_PLAIN_GROUP(20)},
     1,
     TRUE,
     {{60, "the longest LUT sets the duration"}, {20, "the VCOM LUT sets the duration"}}},
};

/* BUSY is `fixed_ms`, and `frame_ms` for each frame and each of the tail. */
typedef struct {
    double frame_ms;
    double fixed_ms;
    guint tail_frames;
} Clock;

static const InkChip *chip_of(const InkSelftestRun *run)
{
    return ink_session_profile(run->session)->chip;
}

/* NAN after a failure. That the panel does not take an experiment is a finding, and no fault. */
static double time_refresh(InkSelftestRun *run, const char *step, const InkWaveform *waveform)
{
    InkUploadReport report;
    GError *error = NULL;

    if (run->failure)
        return NAN;
    if (ink_selftest_rest(run, &error) &&
        ink_capture_time(run->session, waveform, &report, run->cancellable, &error))
        return report.measured_ms;
    if (g_error_matches(error, INK_ERROR, INK_ERROR_PANEL)) {
        ink_selftest_say(run, INK_STEP_FOUND, step, "it did not run: %s", error->message);
        g_error_free(error);
    } else {
        ink_selftest_fail(run, step, error, "the USB cable");
    }
    return NAN;
}

static InkRate expected_rate(const InkSelftestRun *run, InkWaveform *waveform, guint code)
{
    ink_waveform_move_to_panel(waveform, ink_session_profile(run->session)->height);
    return ink_waveform_rate(waveform, code);
}

static gboolean find_clock(InkSelftestRun *run, Clock *clock)
{
    static const InkIdleGroup group = INK_PLAIN_GROUP(SHORT_FRAMES);
    g_autoptr(InkWaveform) waveform = ink_selftest_waveform(chip_of(run), -1, &group, 1);
    double short_ms = time_refresh(run, "frame", waveform);
    guint code = ink_waveform_rate_code(waveform, 0);

    if (isnan(short_ms))
        return FALSE;
    clock->frame_ms = (run->long_ms - short_ms) / (INK_SELFTEST_FRAMES - SHORT_FRAMES);
    clock->tail_frames = chip_of(run)->tail_frames ? chip_of(run)->tail_frames(waveform) : 0;
    clock->fixed_ms = short_ms - (SHORT_FRAMES + clock->tail_frames) * clock->frame_ms;
    if (clock->frame_ms < 1) {
        ink_selftest_say(run, INK_STEP_FOUND, "frame", "BUSY does not follow the count of frames");
        return FALSE;
    }
    ink_selftest_say(run, INK_STEP_FOUND, "frame",
                     "rate code %u is %s Hz (expected %s), and BUSY lasts %s ms beyond the frames",
                     code, ink_text_number(1000 / clock->frame_ms, 1).text,
                     ink_text_number(expected_rate(run, waveform, code).hz, 1).text,
                     ink_text_number(clock->fixed_ms, 0).text);
    return TRUE;
}

static void lengthen_one_row(InkWaveform *waveform)
{
    guint lut = 0;

    while (ink_waveform_layout(waveform)->luts[lut].role != INK_ROLE_PIXEL)
        lut++;
    ink_waveform_set_cell(waveform, (InkCell){lut, 0, INK_FIELD_FRAMES, 0}, INK_SELFTEST_FRAMES,
                          NULL);
}

static void try_experiment(InkSelftestRun *run, const Experiment *experiment, Clock clock)
{
    g_autoptr(InkWaveform) waveform =
        ink_selftest_waveform(chip_of(run), -1, experiment->groups, experiment->n_groups);
    const char *meaning = "no reading of the documents gives that";

    if (experiment->lengthens_one_row)
        lengthen_one_row(waveform);

    double ms = time_refresh(run, experiment->name, waveform);
    double frames = (ms - clock.fixed_ms) / clock.frame_ms - clock.tail_frames;
    for (guint i = 0; i < G_N_ELEMENTS(experiment->outcomes); i++)
        if (experiment->outcomes[i].meaning &&
            fabs(frames - experiment->outcomes[i].frames) <= SLACK_FRAMES)
            meaning = experiment->outcomes[i].meaning;
    if (!isnan(ms))
        ink_selftest_say(run, INK_STEP_FOUND, experiment->name, "%s frames: %s",
                         ink_text_number(frames, 1).text, meaning);
}

/* The codes (guint) whose rate is not sure; a few of them, spread out, on a panel that must rest.
 */
static GArray *rates_to_try(const InkProfile *profile)
{
    const InkChip *chip = profile->chip;
    GArray *codes = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint code = 0; code <= ink_bits_max(ink_chip_rate_bits(chip, 0)); code++)
        if (!chip->rate || ink_chip_takes_supplied_rate(chip, code))
            g_array_append_val(codes, code);
    if (profile->min_interval_s == 0 || codes->len <= FEW_RATES)
        return codes;
    for (guint i = 0; i < FEW_RATES; i++)
        g_array_index(codes, guint, i) =
            g_array_index(codes, guint, (2 * i + 1) * codes->len / (2 * FEW_RATES));
    return g_array_set_size(codes, FEW_RATES);
}

static void try_rate(InkSelftestRun *run, guint code, Clock clock)
{
    static const InkIdleGroup group = INK_PLAIN_GROUP(INK_SELFTEST_FRAMES);
    g_autoptr(InkWaveform) waveform = ink_selftest_waveform(chip_of(run), (int)code, &group, 1);
    g_autofree char *step = g_strdup_printf("rate code %u", code);
    double ms = time_refresh(run, step, waveform);
    InkRate expected = expected_rate(run, waveform, code);

    if (!isnan(ms))
        ink_selftest_say(
            run, INK_STEP_FOUND, step, "%s Hz (%s%s%s)",
            ink_text_number(
                (INK_SELFTEST_FRAMES + clock.tail_frames) * 1000 / (ms - clock.fixed_ms), 1)
                .text,
            ink_certainty_name(expected.certainty), isnan(expected.hz) ? "" : " to be ",
            isnan(expected.hz) ? "" : ink_text_number(expected.hz, 1).text);
}

/* Takes the error, which is a finding unless the adapter or the user ended the work. */
static void note_unread(InkSelftestRun *run, const char *step, GError *error)
{
    if (!g_error_matches(error, INK_ERROR, INK_ERROR_PANEL)) {
        ink_selftest_fail(run, step, error, "the USB cable");
        return;
    }
    ink_selftest_say(run, INK_STEP_FOUND, step, "%s", error->message);
    g_error_free(error);
}

static void read_lut_back(InkSelftestRun *run)
{
    static const InkIdleGroup group = INK_PLAIN_GROUP(SHORT_FRAMES);
    g_autoptr(InkWaveform) waveform = ink_selftest_waveform(chip_of(run), -1, &group, 1);
    g_autoptr(InkRegisters) registers =
        ink_upload_registers(waveform, ink_session_profile(run->session));
    GError *error = NULL;

    ink_session_begin(run->session, INK_NEEDS_RESET, run->cancellable);
    ink_session_load(run->session, registers);
    if (ink_session_end(run->session, &error) &&
        ink_probe_verify(run->session, waveform, run->cancellable, &error))
        ink_selftest_say(run, INK_STEP_FOUND, "LUT", "it reads back as it was written");
    else
        note_unread(run, "LUT", error);
}

static void read_memory(InkSelftestRun *run)
{
    const InkMemory *memory = ink_memory_of(chip_of(run));
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    GError *error = NULL;

    if (!memory) {
        ink_selftest_say(run, INK_STEP_LIMITED, "memory", "not read, as the %s is not burned yet",
                         chip_of(run)->name);
        return;
    }
    if (memory->procedure->rights.writes_flash &&
        !(ink_link_adapter(ink_session_link(run->session))->capabilities & INK_CAN_FLASH))
        return;

    g_autoptr(InkImage) image = ink_survey(run->session, notes, run->cancellable, &error);
    if (!image) {
        note_unread(run, "memory", error);
        return;
    }

    double vcom = ink_image_vcom_volts(image);
    g_autofree char *vcom_text =
        isnan(vcom) ? g_strdup("no VCOM")
                    : g_strdup_printf("a VCOM of %s V", ink_text_number(vcom, 3).text);
    ink_selftest_say(run, INK_STEP_FOUND, "memory",
                     "the %s reads twice alike, is %s, and after a reset shows %s", memory->kind,
                     ink_image_is_blank(image, 0, image->size) ? "blank" : "in use", vcom_text);
    for (guint i = 0; i < notes->len; i++)
        ink_selftest_say(run, INK_STEP_FOUND, "CRC", "%s", (const char *)notes->pdata[i]);
}

guint ink_selftest_count_experiments(const InkProfile *profile)
{
    g_autoptr(GArray) rates = rates_to_try(profile);
    guint count = 1 + rates->len;

    for (guint i = 0; i < G_N_ELEMENTS(experiments); i++)
        count += experiments[i].applies(profile->chip) ? 1 : 0;
    return count;
}

/* The readings go first, since they need no rest. */
void ink_selftest_experiments(InkSelftestRun *run)
{
    g_autoptr(GArray) rates = rates_to_try(ink_session_profile(run->session));
    Clock clock;

    if (run->can_read && ink_probe_can_read_luts(chip_of(run), NULL))
        read_lut_back(run);
    if (run->can_read && !run->failure)
        read_memory(run);
    if (!find_clock(run, &clock))
        return;
    for (guint i = 0; i < G_N_ELEMENTS(experiments); i++)
        if (experiments[i].applies(chip_of(run)))
            try_experiment(run, &experiments[i], clock);
    for (guint i = 0; i < rates->len; i++)
        try_rate(run, g_array_index(rates, guint, i), clock);
}
