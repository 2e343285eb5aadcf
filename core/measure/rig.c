#include "core/measure/rig.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "core/base/error.h"
#include "core/panel/probe.h"
#include "core/panel/upload.h"

#define DIFF_TRANSITIONS 4

/* A line of the journal has what was asked, a tab, the date, and these. */
enum { CELSIUS, L, A, B, NOISE, N_NUMBERS };

void ink_rig_say(InkRig *rig, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    char *line = g_strdup_vprintf(format, args);
    va_end(args);
    if (g_hash_table_add(rig->said, line) && rig->observer->say)
        rig->observer->say(line, rig->observer->data);
}

static char *journal_path(const InkRig *rig)
{
    const InkRun *run = rig->run;
    g_autoptr(GString) key = g_string_new(NULL);
    g_autofree char *limits = ink_limits_text(&rig->limits);
    const char *words[] = {run->meter, run->vary, run->chamber, run->at, rig->surroundings->port,
                           limits};

    g_string_printf(key, "%d %d %u %d", run->kind,
                    ink_project_n_bands(run->project) == 1 ? -1 : run->band, run->budget,
                    run->tunes);
    for (guint i = 0; i < G_N_ELEMENTS(words); i++)
        g_string_append_printf(key, "\n%s", words[i] ? words[i] : "");
    for (guint i = 0; i < ink_project_n_bands(run->project); i++) {
        const InkBand *band = ink_project_band(run->project, i);
        g_string_append(key,
                        ink_fingerprint(band->waveform, ink_project_profile(run->project)).text);
        g_string_append(key, ink_range_text(band->range).text);
    }

    g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key->str, -1);
    return g_strdup_printf("%s.%.8s.readings", run->journal, sum);
}

static gboolean parse_line(const char *line, char *date, gsize room, double *numbers)
{
    g_auto(GStrv) cells = g_strsplit(line, "\t", -1);

    if (g_strv_length(cells) != 2 + N_NUMBERS || !g_str_is_ascii(cells[1]))
        return FALSE;
    g_strlcpy(date, cells[1], room);
    for (guint i = 0; i < N_NUMBERS; i++) {
        numbers[i] = NAN;
        if (*cells[2 + i] && !ink_text_parse_number(cells[2 + i], &numbers[i]))
            return FALSE;
    }
    return numbers[L] >= 0 && numbers[L] <= 100;
}

/* Cuts the journal down to the lines that have been recalled, so that more can follow them. */
static void forget_rest(InkRig *rig, guint kept)
{
    off_t length = 0;

    g_ptr_array_set_size(rig->recalled, (int)kept);
    for (guint i = 0; i < kept; i++)
        length += (off_t)strlen(rig->recalled->pdata[i]) + 1;
    if (truncate(rig->outcome->journal, length) != 0 && errno != ENOENT)
        ink_rig_say(rig, "warning: %s cannot be written", rig->outcome->journal);
}

/* A port's name may change overnight, and nothing shows whether the panel is the same. */
static void mention_others(InkRig *rig)
{
    g_autofree char *folder = g_path_get_dirname(rig->run->journal);
    g_autofree char *stem = g_path_get_basename(rig->run->journal);
    g_autofree char *own = g_path_get_basename(rig->outcome->journal);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);

    for (const char *name; listing && (name = g_dir_read_name(listing));)
        if (strlen(name) == strlen(own) && g_str_has_prefix(name, stem) &&
            g_str_has_suffix(name, ".readings"))
            ink_rig_say(rig,
                        "warning: this run starts afresh, since the unfinished one in %s had "
                        "another port, settings or waveform; if only the port's name has changed, "
                        "stop, and rename that file to %s",
                        name, own);
}

static gboolean learn_celsius(InkRig *rig, GError **error)
{
    const InkRun *run = rig->run;
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    double given = NAN;

    if (run->celsius && *run->celsius && !ink_celsius_parse(run->celsius, &given))
        return ink_fail(error, INK_ERROR_INPUT, "\"%s\" is not a temperature", run->celsius);
    if (!ink_probe_connect(rig->session, &rig->celsius, notes, rig->cancellable, error))
        return FALSE;
    for (guint i = 0; i < notes->len; i++)
        ink_rig_say(rig, "%s", (const char *)notes->pdata[i]);
    if (!isnan(rig->celsius) && !isnan(given))
        ink_rig_say(rig, "the panel's sensor can be read, so the temperature given is not used");
    if (!isnan(rig->celsius))
        return TRUE;
    rig->celsius = given;
    if (!run->celsius && run->kind != INK_RUN_QUALIFY && (run->meter || run->band < 0))
        rig->celsius = ink_thermometer_ask(
            rig->surroundings,
            "The panel's sensor cannot be read. Type its temperature in °C, if you know it.");
    return TRUE;
}

gboolean ink_rig_open(InkRig *rig, GError **error)
{
    g_autofree char *text = NULL;
    InkMeasurement last = {.celsius = NAN};
    double numbers[N_NUMBERS];

    rig->shown = -1;
    rig->wanted_celsius = NAN;
    rig->said = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    rig->recalled = g_ptr_array_new_with_free_func(g_free);
    if (!rig->run->meter)
        return learn_celsius(rig, error);
    rig->meter = ink_meter_new(rig->run->meter, rig->surroundings, error);
    if (!rig->meter || !learn_celsius(rig, error))
        return FALSE;
    rig->outcome->journal = journal_path(rig);
    if (!g_file_get_contents(rig->outcome->journal, &text, NULL, NULL) && !rig->run->restarts)
        mention_others(rig);

    /* What follows the last line break was cut short. */
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    for (char **line = lines;
         *line && line[1] && parse_line(*line, last.date, sizeof last.date, numbers); line++) {
        g_ptr_array_add(rig->recalled, g_strdup(*line));
        last.celsius = numbers[CELSIUS];
    }
    rig->needs_rest = text != NULL;

    gboolean has_moved = rig->run->kind != INK_RUN_QUALIFY &&
                         fabs(rig->celsius - last.celsius) > INK_SETTLED_CELSIUS;
    if (has_moved)
        ink_rig_say(rig, "an unfinished run was at another temperature, so this one starts afresh");
    forget_rest(rig, has_moved || rig->run->restarts ? 0 : rig->recalled->len);
    if (rig->recalled->len > 0)
        ink_rig_say(rig,
                    "resuming from the %u readings in %s, the last of %s; if the panel is another "
                    "by now, stop and restart",
                    rig->recalled->len, rig->outcome->journal, last.date);
    return TRUE;
}

void ink_rig_clear(InkRig *rig)
{
    ink_meter_free(rig->meter);
    g_clear_pointer(&rig->recalled, g_ptr_array_unref);
    g_clear_pointer(&rig->said, g_hash_table_unref);
}

gboolean ink_rig_show(InkRig *rig, const InkWaveform *waveform, const InkPicture *picture,
                      GError **error)
{
    guint rest_s = ink_session_profile(rig->session)->min_interval_s;
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    InkUploadOptions options = INK_UPLOAD_DEFAULTS;
    InkUploadReport report;

    options.picture = picture;
    if ((rig->needs_rest && rest_s > 0 &&
         !ink_session_rest(rig->session, rest_s, "Resting the panel", rig->cancellable, error)) ||
        !ink_upload(rig->session, waveform, &options, &report, notes, rig->cancellable, error))
        return FALSE;
    rig->needs_rest = TRUE;
    rig->outcome->refreshes++;
    for (guint i = 0; i < notes->len; i++)
        ink_rig_say(rig, "%s", (const char *)notes->pdata[i]);
    return !rig->observer->shown ||
           rig->observer->shown(MAX(rig->refreshes, rig->outcome->refreshes), rig->planned,
                                rig->observer->data, error);
}

static gboolean fill(InkRig *rig, const InkWaveform *waveform, InkColor color, GError **error)
{
    const InkProfile *profile = ink_session_profile(rig->session);
    g_autoptr(InkPicture) picture = ink_picture_new(profile->width, profile->height);

    ink_picture_fill(picture, 0, 0, profile->width, profile->height, color);
    return ink_rig_show(rig, waveform, picture, error);
}

static bool is_diff(const InkWaveform *waveform)
{
    return ink_waveform_mode(waveform) == INK_MODE_DIFF;
}

/* Diff mode drives only what it takes to have changed, so it must come by way of the other colour.
 */
static gboolean prepare(InkRig *rig, const InkWaveform *waveform, InkColor from, GError **error)
{
    return (!is_diff(waveform) ||
            fill(rig, waveform, from == INK_COLOR_WHITE ? INK_COLOR_BLACK : INK_COLOR_WHITE,
                 error)) &&
           fill(rig, waveform, from, error);
}

static gboolean look(InkRig *rig, InkMeterReading reading, guint looks, double *numbers,
                     GError **error)
{
    double squares = 0;

    numbers[L] = numbers[A] = numbers[B] = 0;
    for (guint i = 0; i < looks; i++) {
        if (!ink_meter_read(rig->meter, &reading, rig->cancellable, error))
            return FALSE;
        numbers[L] += reading.l / looks;
        numbers[A] += reading.a / looks;
        numbers[B] += reading.b / looks;
        squares += reading.l * reading.l / looks;
    }
    numbers[NOISE] = sqrt(MAX(0, squares - numbers[L] * numbers[L]) * looks / MAX(1, looks - 1));
    return TRUE;
}

static void append(InkRig *rig, const char *line)
{
    g_autofree char *whole = g_strconcat(line, "\n", NULL);
    int fd = open(rig->outcome->journal, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);

    /* A virtual run is over in seconds, and need not outlast a power cut. */
    if (fd < 0 || write(fd, whole, strlen(whole)) != (ssize_t)strlen(whole) ||
        (!rig->surroundings->virtual.look && fdatasync(fd) != 0))
        ink_rig_say(rig, "warning: this run could not be resumed, since %s cannot be written: %s",
                    rig->outcome->journal, g_strerror(errno));
    if (fd >= 0)
        close(fd);
}

static char *read_afresh(InkRig *rig, const InkWaveform *waveform, InkMeterReading reading,
                         guint looks, const char *asked, GError **error)
{
    double numbers[N_NUMBERS];

    if (!isnan(rig->wanted_celsius) &&
        !ink_chamber_reach(rig->chamber, rig->surroundings, rig->session, rig->wanted_celsius,
                           &rig->celsius, rig->cancellable, error))
        return NULL;
    rig->wanted_celsius = NAN;
    if (((rig->is_behind || rig->shown != (int)reading.from) &&
         !prepare(rig, waveform, reading.from, error)) ||
        !ink_probe_connect(rig->session, &numbers[CELSIUS], NULL, rig->cancellable, error) ||
        !fill(rig, waveform, reading.to, error) || !look(rig, reading, looks, numbers, error))
        return NULL;
    rig->is_behind = FALSE;
    if (isnan(numbers[CELSIUS]))
        numbers[CELSIUS] = rig->celsius;

    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *date = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ");
    GString *line = g_string_new(asked);
    g_string_append(line, date);
    for (guint i = 0; i < N_NUMBERS; i++)
        g_string_append_printf(line, "\t%s",
                               isnan(numbers[i]) ? "" : ink_text_number(numbers[i], 2).text);
    append(rig, line->str);
    return g_string_free(line, FALSE);
}

gboolean ink_rig_read(InkRig *rig, const InkWaveform *waveform, InkColor from, InkColor to,
                      guint looks, InkMeasurement *measurement, double *noise, GError **error)
{
    InkFingerprint sent = ink_fingerprint(waveform, ink_session_profile(rig->session));
    g_autofree char *asked =
        g_strdup_printf("%s %s to %s\t", sent.text, ink_color_name(from), ink_color_name(to));
    double numbers[N_NUMBERS] = {0};

    rig->refreshes += 1 + (rig->shown != (int)from ? 1U + is_diff(waveform) : 0);
    if (rig->n_recalled < rig->recalled->len &&
        !g_str_has_prefix(rig->recalled->pdata[rig->n_recalled], asked))
        forget_rest(rig, rig->n_recalled);
    if (rig->n_recalled < rig->recalled->len) {
        rig->is_behind = TRUE;
    } else {
        char *line = read_afresh(rig, waveform, (InkMeterReading){.from = from, .to = to}, looks,
                                 asked, error);
        if (!line)
            return FALSE;
        g_ptr_array_add(rig->recalled, line);
    }
    rig->shown = (int)to;
    parse_line(rig->recalled->pdata[rig->n_recalled++], measurement->date, sizeof measurement->date,
               numbers);
    measurement->sent = sent;
    measurement->celsius = numbers[CELSIUS];
    ink_measurement_set_meter(measurement, rig->run->meter);
    ink_measurement_put(measurement,
                        (InkMeterReading){from, to, numbers[L], numbers[A], numbers[B]});
    if (noise)
        *noise = numbers[NOISE];
    return TRUE;
}

InkPalette ink_rig_colors(const InkWaveform *waveform)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    InkPalette colors = {2, {INK_COLOR_WHITE, INK_COLOR_BLACK}};

    for (InkColor color = INK_COLOR_BLACK + 1; color < INK_MAX_MEASURED_COLORS; color++)
        for (const InkLutFigures *lut = analysis->luts; lut < analysis->luts + analysis->n_luts;
             lut++)
            if (lut->spec->role == INK_ROLE_PIXEL && lut->used && !lut->spec->spare &&
                lut->spec->to == color)
                colors.colors[colors.count++] = color;
    return colors;
}

/* Colours from the first back to it, in which each follows each once. This is Martin's rule for a
 * de Bruijn sequence: go on to the last colour that has not followed this one. */
static void plan_tour(const InkPalette *colors, InkColor *tour)
{
    guint taken[INK_N_COLORS] = {0};

    for (guint step = 0, at = 0; step <= colors->count * colors->count; step++) {
        tour[step] = colors->colors[at];
        at = colors->count - 1 - taken[at]++;
    }
}

void ink_rig_record(InkRig *rig, const InkWaveform *waveform, InkTrial *trial)
{
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    trial->crc16 = analysis->crc16;
    trial->duration_ms = analysis->duration_ms;
    trial->verdict = ink_verdict_of(&trial->measurement, &rig->limits);
    trial->verdict.passes &= !trial->is_cut_short;
    g_array_append_val(rig->outcome->trials, *trial);
    if (rig->observer->tried)
        rig->observer->tried(trial, rig->observer->data);
}

guint ink_rig_round_cost(const InkWaveform *waveform)
{
    guint count = ink_rig_colors(waveform).count;

    return count * count + 1 + is_diff(waveform);
}

guint ink_rig_measure_cost(const InkWaveform *waveform)
{
    return ink_rig_round_cost(waveform) + (is_diff(waveform) ? DIFF_TRANSITIONS : 0);
}

static gboolean go_round(InkRig *rig, const InkWaveform *waveform, InkMeasurement *measurement,
                         GError **error)
{
    InkPalette colors = ink_rig_colors(waveform);
    InkColor tour[INK_MAX_READINGS + 1] = {0};

    plan_tour(&colors, tour);
    *measurement = (InkMeasurement){0};
    for (guint i = 0; i < colors.count * colors.count; i++)
        if (!ink_rig_read(rig, waveform, tour[i], tour[i + 1], MAX(rig->looks, 1), measurement,
                          NULL, error))
            return FALSE;
    return TRUE;
}

gboolean ink_rig_round(InkRig *rig, const InkWaveform *waveform, InkMeasurement *measurement,
                       GError **error)
{
    rig->shown = -1;
    return go_round(rig, waveform, measurement, error);
}

gboolean ink_rig_measure(InkRig *rig, const InkWaveform *waveform, InkMeasurement *measurement,
                         GError **error)
{
    InkMeasurement again;

    if (!ink_rig_round(rig, waveform, measurement, error))
        return FALSE;
    if (!is_diff(waveform))
        return TRUE;
    if (!go_round(rig, waveform, &again, error))
        return FALSE;
    if (ink_verdict_of(&again, &rig->limits).least_margin <
        ink_verdict_of(measurement, &rig->limits).least_margin)
        *measurement = again;
    return TRUE;
}
