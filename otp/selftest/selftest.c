#include "otp/selftest/selftest.h"

#include "config.h"
#include "core/base/error.h"
#include "core/model/setting.h"
#include "core/model/starter.h"
#include "core/panel/capture.h"
#include "otp/selftest/run.h"

#define CHECKLIST_REFRESHES 2
#define SECONDS_A_REFRESH 3
#define SECONDS_BESIDES 20

static GString *start_report(void)
{
    return g_string_new("Inkbench " INK_VERSION " self-test\n\n");
}

/* A port's name may hold a user's name, or a serial number. */
static char *make_line(InkStepVerdict verdict, const char *step, const char *text, const char *port)
{
    static const char *const words[] = {"ok", "limited", "FAILED", "found"};
    g_autofree char *sentence = ink_text_sentence(text);
    g_autofree char *one_line = ink_text_one_line(sentence);
    GString *line = g_string_new(one_line);
    const char *file = strchr(port, ':');

    if (file || strchr(port, '/'))
        g_string_replace(line, port, "the port", 0);
    if (file && file[1] && verdict == INK_STEP_FAILED)
        g_string_replace(line, file + 1, "the port", 0);

    g_autofree char *start = g_strdup_printf("%-8s %-14s ", words[verdict], step);
    return g_string_free(g_string_prepend(line, start), FALSE);
}

void ink_selftest_say(InkSelftestRun *run, InkStepVerdict verdict, const char *step,
                      const char *format, ...)
{
    va_list args;

    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *line =
        make_line(verdict, step, text, ink_link_port(ink_session_link(run->session)));
    g_string_append_printf(run->report, "%s\n", line);
    if (run->options->said)
        run->options->said(line, run->options->data);
}

void ink_selftest_fail(InkSelftestRun *run, const char *step, GError *error, const char *wires)
{
    run->failure = error;
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        ink_selftest_say(run, INK_STEP_LIMITED, step, "the test was stopped here");
    else
        ink_selftest_say(run, INK_STEP_FAILED, step, "%s. Look at %s", error->message,
                         g_error_matches(error, INK_ERROR, INK_ERROR_ADAPTER) ? "the USB cable"
                                                                              : wires);
}

/* By the adapter's clock, so that a virtual panel's rest takes no time. */
gboolean ink_selftest_rest(InkSelftestRun *run, GError **error)
{
    guint seconds = ink_session_profile(run->session)->min_interval_s;

    return run->refreshes++ == 0 || seconds == 0 ||
           ink_session_rest(run->session, seconds, "Resting the panel", run->cancellable, error);
}

static void put_group(InkWaveform *waveform, guint lut, guint index, const InkIdleGroup *group)
{
    ink_waveform_set_cell(waveform, (InkCell){lut, index, INK_FIELD_PASSES, 0}, group->passes,
                          NULL);
    for (guint pair = 0; pair < G_N_ELEMENTS(group->pair_frames); pair++) {
        ink_waveform_set_cell(waveform, (InkCell){lut, index, INK_FIELD_FRAMES, 2 * pair},
                              group->pair_frames[pair], NULL);
        if (ink_chip_field_count(ink_waveform_chip(waveform), lut, INK_FIELD_PAIR_PASSES) > 0)
            ink_waveform_set_cell(waveform, (InkCell){lut, index, INK_FIELD_PAIR_PASSES, pair},
                                  group->pair_passes[pair], NULL);
    }
}

InkWaveform *ink_selftest_waveform(const InkChip *chip, int rate_code, const InkIdleGroup *groups,
                                   guint n_groups)
{
    g_autoptr(InkWaveform) starter = ink_starter_waveform(chip, chip->layouts[0].mode);
    const InkLayout *layout = ink_waveform_layout(starter);
    const InkSetting *vcom = ink_chip_setting(chip, INK_SETTING_VCOM);
    g_autoptr(GArray) vcoms = ink_setting_choices(vcom);
    InkWaveform *waveform = ink_capture_idle_waveform(
        starter, rate_code < 0 ? ink_waveform_rate_code(starter, 0) : (guint)rate_code, NULL);

    ink_waveform_set_bits(waveform, vcom->bits, g_array_index(vcoms, guint, 0));
    for (guint lut = 0; lut < layout->n_luts; lut++)
        if (layout->luts[lut].role == INK_ROLE_PIXEL || layout->luts[lut].role == INK_ROLE_VCOM)
            for (guint index = 0; index < n_groups; index++)
                put_group(waveform, lut, index, &groups[index]);
    return waveform;
}

char *ink_selftest_duration_text(const InkProfile *profile, gboolean quick)
{
    guint refreshes = CHECKLIST_REFRESHES + (quick ? 0 : ink_selftest_count_experiments(profile));
    guint seconds =
        SECONDS_BESIDES + refreshes * SECONDS_A_REFRESH + (refreshes - 1) * profile->min_interval_s;
    guint minutes = (seconds + 59) / 60;

    if (profile->min_interval_s == 0)
        return minutes > 1 ? g_strdup_printf("about %u minutes", minutes)
                           : g_strdup("under a minute");
    return g_strdup_printf(
        "about %u minutes, most of it the panel's rest of %u s between refreshes", minutes,
        profile->min_interval_s);
}

char *ink_selftest(InkSession *session, const InkSelftestOptions *options,
                   GCancellable *cancellable, GError **error)
{
    InkSelftestRun run = {.session = session,
                          .options = options,
                          .cancellable = cancellable,
                          .report = start_report()};

    if (ink_selftest_checklist(&run) && !options->quick)
        ink_selftest_experiments(&run);
    ink_session_power_down(session);
    if (run.failure)
        g_propagate_error(error, run.failure);
    return g_string_free(run.report, FALSE);
}

char *ink_selftest_unreachable(const char *port, const GError *cause)
{
    GString *report = start_report();
    g_autofree char *text = g_strconcat(cause->message, ". Look at the USB cable", NULL);
    g_autofree char *line = make_line(INK_STEP_FAILED, "link", text, port);

    g_string_append_printf(report, "%s\n", line);
    return g_string_free(report, FALSE);
}
