#include "core/panel/upload.h"

#include <unistd.h>

#include "app/cli/connection.h"
#include "app/cli/prompt.h"
#include "core/check/check.h"
#include "core/edit/groups.h"
#include "core/panel/probe.h"
#include "lutformats/import/photo.h"
#include "lutformats/io/file.h"

typedef struct {
    CliConnection connection;
    CliBandChoice choice;
    char *pattern;
    char *image;
    char *vcom;
    char *mute;
    char *solo;
    gboolean verify;
    gboolean from_white;
    gboolean json;
    InkUploadOptions options;

    InkProject *project;
    int band;
    InkPicture *picture;
    InkUploadReport report;
} Upload;

static void upload_clear(Upload *upload)
{
    cli_connection_clear(&upload->connection);
    cli_band_choice_clear(&upload->choice);
    g_free(upload->pattern);
    g_free(upload->image);
    g_free(upload->vcom);
    g_free(upload->mute);
    g_free(upload->solo);
    ink_project_free(upload->project);
    g_free(upload->picture);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Upload, upload_clear)

static const InkBand *band_of(const Upload *upload)
{
    return ink_project_band(upload->project, (guint)upload->band);
}

static gboolean read_options(Upload *upload, const char *path, GError **error)
{
    InkUploadOptions *options = &upload->options;
    const char *trace = upload->connection.trace_path;

    if (upload->pattern && upload->image)
        return ink_fail(error, INK_ERROR_INPUT, "--pattern cannot go with --image");
    if (upload->verify && options->stored)
        return ink_fail(error, INK_ERROR_INPUT, "--verify cannot go with --factory");
    if (trace && ink_file_is_same(trace, path))
        return ink_fail(error, INK_ERROR_INPUT, "%s is the input, and would be lost", trace);
    if (upload->pattern)
        options->pattern = ink_pattern_find(upload->pattern, error);
    upload->project = *error ? NULL : cli_load(path, error);
    if (!upload->project || !cli_number(upload->vcom, "--vcom", &options->vcom_volts, error) ||
        (upload->verify && !ink_probe_can_read_luts(ink_project_chip(upload->project), error)))
        return FALSE;
    /* The panel's own waveforms may well reach temperatures that the project's do not. */
    if (options->stored) {
        upload->band = upload->choice.band
                           ? ink_project_find_band(upload->project, upload->choice.band, error)
                           : 0;
        return upload->band >= 0 &&
               cli_number(upload->choice.temp, "--temp", &options->stored_celsius, error);
    }
    if (!cli_choose_band(upload->project, &upload->choice, &upload->band, error))
        return FALSE;
    if (ink_project_n_bands(upload->project) == 1 && !upload->choice.mode)
        upload->band = 0;
    return TRUE;
}

/* The project is never saved from here, so muting can change it. */
static gboolean mute_groups(Upload *upload, GError **error)
{
    const char *list = upload->solo ? upload->solo : upload->mute;
    g_auto(GStrv) numbers = g_strsplit(list ? list : "", ",", -1);
    guint count = ink_waveform_layout(band_of(upload)->waveform)->luts[0].n_run_groups;
    guint groups = 0;

    if (upload->solo && upload->mute)
        return ink_fail(error, INK_ERROR_INPUT, "--mute cannot go with --solo");
    for (char **text = numbers; *text; text++) {
        guint64 number = 0;
        if (!g_ascii_string_to_unsigned(*text, 10, 1, count, &number, NULL))
            return ink_fail(error, INK_ERROR_INPUT, "\"%s\" is not a group from 1 to %u", *text,
                            count);
        groups |= 1U << (number - 1);
    }

    g_autoptr(InkWaveform) muted =
        ink_groups_mute(band_of(upload)->waveform, upload->solo ? ~groups : groups);
    ink_waveform_assign(band_of(upload)->waveform, muted);
    return TRUE;
}

static gboolean prepare(Upload *upload, GError **error)
{
    const InkProfile *profile = ink_project_profile(upload->project);
    const InkWaveform *waveform = band_of(upload)->waveform;

    if (!mute_groups(upload, error))
        return FALSE;
    if (!ink_upload_admits(waveform, &upload->options, error)) {
        if (!upload->options.force && g_error_matches(*error, INK_ERROR, INK_ERROR_REFUSED))
            cli_say(
                "note: `inkbench check` lists what is wrong, and --force uploads in spite of it");
        return FALSE;
    }
    if (!upload->image)
        return TRUE;

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    InkPalette palette = ink_palette_of(analysis);
    upload->picture =
        ink_photo_load(upload->image, profile->width, profile->height, &palette, error);
    upload->options.picture = upload->picture;
    return upload->picture != NULL;
}

static gboolean ask_temperature(double *celsius, GError **error)
{
    if (!isatty(STDIN_FILENO))
        return ink_fail(error, INK_ERROR_PANEL,
                        "the temperature cannot be read to choose a band by; give it with --temp, "
                        "or name a band with --band");
    for (;;) {
        fputs("The panel's temperature in °C (--temp spares you this): ", stderr);

        g_autofree char *answer = cli_read_line(NULL, NULL);
        if (!answer)
            return ink_fail(error, INK_ERROR_REFUSED, "no temperature was given");
        if (ink_text_parse_number(g_strdelimit(answer, ",", '.'), celsius))
            return TRUE;
    }
}

static gboolean choose_by_sensor(Upload *upload, GError **error)
{
    CliConnection *connection = &upload->connection;
    double celsius = 0;

    CliNotes *notes = cli_notes_new();
    gboolean is_there =
        ink_probe_connect(connection->session, &celsius, notes, connection->cancellable, error);
    cli_clear_progress(connection);
    cli_notes_free(notes);
    if (!is_there || (isnan(celsius) && !ask_temperature(&celsius, error)))
        return FALSE;
    cli_say("note: the panel is at %s °C", ink_text_number(celsius, 2).text);
    upload->band = cli_band_for(upload->project, &upload->choice, celsius, error);
    return upload->band >= 0 && prepare(upload, error);
}

static void mention_warnings(const Upload *upload, GPtrArray *notes)
{
    g_autoptr(GPtrArray) findings = ink_check_band(upload->project, (guint)upload->band);

    for (guint i = 0; !upload->options.stored && i < findings->len; i++) {
        const InkFinding *finding = findings->pdata[i];
        if (finding->severity != INK_SEVERITY_NOTE)
            ink_note(notes, "warning: %s [%s]", finding->message, ink_check_id(finding->check));
    }
}

static gboolean send_to_panel(Upload *upload, GPtrArray *notes, GError **error)
{
    CliConnection *connection = &upload->connection;
    const InkProfile *profile = ink_project_profile(upload->project);

    if ((upload->band >= 0 && !prepare(upload, error)) ||
        !cli_connect(connection, profile, error) ||
        (upload->band < 0 && !choose_by_sensor(upload, error)))
        return FALSE;

    const InkWaveform *waveform = band_of(upload)->waveform;
    mention_warnings(upload, notes);
    if (upload->from_white) {
        g_autoptr(InkPicture) white = ink_picture_new(profile->width, profile->height);
        ink_session_set_shown(connection->session, white);
    } else if (ink_waveform_mode(waveform) == INK_MODE_DIFF &&
               ink_session_shown(connection->session)) {
        ink_note(notes, "the old picture is what this port last showed; for a panel that has been "
                        "cleared or changed since, give --from-white");
    }
    if (profile->min_interval_s > 0 && !ink_port_virtual_panel(connection->port))
        ink_note(notes, "this panel's datasheet asks for %u s between refreshes",
                 profile->min_interval_s);
    return ink_upload(connection->session, waveform, &upload->options, &upload->report, notes,
                      connection->cancellable, error) &&
           (!upload->verify ||
            ink_probe_verify(connection->session, waveform, connection->cancellable, error));
}

static void print_report(const Upload *upload)
{
    g_autofree char *times = ink_upload_report_text(&upload->report);
    g_autofree char *name = ink_text_one_line(band_of(upload)->name);
    g_autoptr(json_object) root = json_object_new_object();

    if (upload->json) {
        ink_json_add_string(root, "band", upload->options.stored ? NULL : band_of(upload)->name);
        ink_json_add_number(root, "measured_ms", round(upload->report.measured_ms * 1000) / 1000);
        ink_json_add_number(root, "predicted_ms", round(upload->report.predicted_ms * 1000) / 1000);
        ink_json_add_boolean(root, "verified", upload->verify);
        cli_print_json(root);
    } else if (upload->options.stored) {
        printf("Refreshed %s with its stored waveform: %s\n", upload->connection.port_name, times);
    } else {
        printf("Uploaded band \"%s\" to %s%s: %s\n", name, upload->connection.port_name,
               upload->verify ? " and read it back" : "", times);
    }
}

static char *describe_patterns(void)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; ink_pattern_at(i); i++)
        ink_text_append_item(text, ink_pattern_at(i)->name);
    return g_string_free(text, FALSE);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();
    g_auto(Upload) upload = {.options = INK_UPLOAD_DEFAULTS};
    g_autofree char *patterns = describe_patterns();
    const GOptionEntry entries[] = {
        CLI_BAND_OPTIONS(upload.choice),
        CLI_TEXT("pattern", 0, &upload.pattern, "NAME", patterns),
        CLI_TEXT("image", 0, &upload.image, "FILE", "A PNG or JPEG, fitted to the panel"),
        CLI_FLAG("from-white", &upload.from_white, "In diff mode: the panel is now all white"),
        CLI_TEXT("vcom", 0, &upload.vcom, "VOLTS", "This panel's VCOM, such as -1.6"),
        CLI_TEXT("mute", 0, &upload.mute, "GROUPS", "Leave out these groups, such as 1,3"),
        CLI_TEXT("solo", 0, &upload.solo, "GROUPS", "Run only these groups"),
        CLI_FLAG("force", &upload.options.force, "Upload a band that has errors"),
        CLI_FLAG("verify", &upload.verify, "Read the LUT back afterwards, where the chip can"),
        CLI_FLAG("factory", &upload.options.stored,
                 "Refresh with the panel's stored waveform; --temp then forces its temperature"),
        CLI_FLAG("json", &upload.json, "Print JSON"),
        CLI_END,
    };
    char **operands =
        cli_parse(command, argc, argv, entries, cli_connection_options(&upload.connection), error);

    if (operands && cli_require(upload.connection.port_name, "--port", error) &&
        read_options(&upload, operands[0], error))
        send_to_panel(&upload, notes, error);
    if (cli_disconnect(&upload.connection, error))
        print_report(&upload);
    return CLI_FROM_ERROR;
}

const CliCommand cli_upload = {
    .name = "upload",
    .operands = "PROJECT --port PORT",
    .summary = "Load a band into a panel's registers, and refresh a picture with it",
    .help = "Nothing is stored in the panel. With several bands and no --band or --temp, the\n"
            "panel's own temperature decides.\n\n"
            "Examples:\n"
            "  inkbench upload wave.ink.json --port virtual --log\n"
            "  inkbench upload wave.ink.json --port /dev/ttyACM0 --temp 25 --image label.png\n"
            "  inkbench upload wave.ink.json --port virtual-factory --factory\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
