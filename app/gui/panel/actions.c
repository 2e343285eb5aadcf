/* Actions on the panel. Each works on a copy of the project, off the main thread. */
#include "app/gui/files/actions.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/edit/groups.h"
#include "core/model/lookup.h"
#include "core/panel/capture.h"
#include "core/panel/probe.h"
#include "core/panel/raw.h"
#include "core/panel/upload.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/export/plot/preview.h"
#include "lutformats/import/photo.h"
#include "lutformats/io/encoding.h"

#define NEEDS_PANEL (INK_NEEDS_PROJECT | INK_NEEDS_IDLE_PANEL)

typedef struct {
    InkWindow *window;
    InkProject *project;
    guint band;
    InkWaveform *waveform; /* the band's, less its muted groups */
    InkUploadOptions options;
    char *path; /* of an image or a listing */
    InkSweep sweep;

    double reading;
    cairo_surface_t *picture;
    InkProject *result;
} Task;

static void task_free(gpointer data)
{
    Task *task = data;

    ink_project_free(task->project);
    ink_waveform_free(task->waveform);
    g_free(task->path);
    g_clear_pointer(&task->picture, cairo_surface_destroy);
    ink_project_free(task->result);
    g_free(task);
}

static Task *task_new(InkWindow *window)
{
    InkDocument *document = ink_window_document(window);
    const InkPanelState *state = ink_connection_state(ink_window_connection(window));
    Task *task = g_new0(Task, 1);

    task->window = window;
    task->project = ink_document_copy(document);
    task->band = ink_document_band(document);
    task->waveform =
        ink_groups_mute(ink_document_waveform(document), ink_document_editing(document).muted);
    task->options = (InkUploadOptions){
        .pattern = state->pattern < 0 ? NULL : ink_pattern_at((guint)state->pattern),
        .vcom_volts = state->vcom_volts,
        .stored_celsius = state->forced_celsius};
    task->path = g_strdup(state->image);
    return task;
}

static InkPanelState *state_of(const Task *task)
{
    return ink_connection_state(ink_window_connection(task->window));
}

/* A dialog may have been open while live mode began an upload. */
static void start(Task *task, const InkErrand *errand)
{
    InkConnection *connection = ink_window_connection(task->window);

    if (ink_connection_is_busy(connection)) {
        ink_document_say(ink_window_document(task->window),
                         "The panel is busy; try again when it has finished");
        task_free(task);
    } else {
        ink_connection_run(connection, ink_project_profile(task->project), errand, task);
    }
}

static char *work_upload(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;
    const InkProfile *profile = ink_session_profile(context->session);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(task->waveform);
    InkPalette palette = ink_palette_of(analysis);
    g_autoptr(InkPicture) image =
        task->path ? ink_photo_load(task->path, profile->width, profile->height, &palette, error)
                   : NULL;
    g_autoptr(InkPicture) old = ink_session_shown(context->session)
                                    ? ink_picture_copy(ink_session_shown(context->session))
                                    : NULL;
    InkUploadReport report;

    task->options.picture = image;
    if ((task->path && !image) || !ink_upload(context->session, task->waveform, &task->options,
                                              &report, context->notes, context->cancellable, error))
        return NULL;

    const InkVirtualRefresh *refresh =
        ink_port_virtual_panel(context->port)
            ? ink_virtual_panel_refresh(ink_port_virtual_panel(context->port))
            : NULL;
    if (refresh && refresh->from_registers && !task->options.stored)
        task->picture = ink_preview_rows(analysis, ink_project_ink(task->project), refresh->rows,
                                         refresh->width, profile->width, profile->height, old);
    if (!task->options.stored &&
        !ink_waveform_equal(task->waveform, ink_project_band(task->project, task->band)->waveform))
        ink_note(context->notes, "muted groups were left out%s",
                 analysis->balanced ? "" : ", and what ran is not balanced");

    g_autofree char *times = ink_upload_report_text(&report);
    if (task->options.stored)
        return g_strdup_printf("Refreshed with the panel's stored waveform: %s", times);
    return g_strdup_printf("Uploaded \"%s\": %s", ink_project_band(task->project, task->band)->name,
                           times);
}

static void done_upload(gpointer data, const GError *error G_GNUC_UNUSED)
{
    Task *task = data;

    g_clear_pointer(&state_of(task)->picture, cairo_surface_destroy);
    state_of(task)->picture = g_steal_pointer(&task->picture);
}

static const InkErrand upload_errand = {work_upload, done_upload, task_free};

void ink_upload_unasked(InkWindow *window)
{
    start(task_new(window), &upload_errand);
}

static gboolean on_force(gpointer window, char **answers G_GNUC_UNUSED,
                         gpointer unused G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    Task *task = task_new(window);

    task->options.force = TRUE;
    start(task, &upload_errand);
    return TRUE;
}

static void upload(InkWindow *window)
{
    g_autoptr(GPtrArray) findings =
        ink_check_waveform(ink_document_waveform(ink_window_document(window)));
    g_autofree char *body =
        findings->len > 0 ? ink_text_sentence(((const InkFinding *)findings->pdata[0])->message)
                          : NULL;

    if (ink_findings_count(findings, INK_SEVERITY_ERROR) == 0)
        ink_upload_unasked(window);
    else
        ink_form_show(window, &(InkForm){.heading = "The Band Has Errors",
                                         .body = body,
                                         .verb = "_Upload Anyway",
                                         .destructive = TRUE,
                                         .submit = on_force});
}

static void refresh_stored(InkWindow *window)
{
    Task *task = task_new(window);

    task->options.stored = TRUE;
    start(task, &upload_errand);
}

static char *work_identify(const InkErrandContext *context, gpointer data G_GNUC_UNUSED,
                           GError **error)
{
    g_autofree char *status = ink_probe_identify(context->session, context->cancellable, error);

    return status ? g_strdup_printf("On the %s, the panel answers as the %s would: %s",
                                    ink_link_adapter(ink_session_link(context->session))->name,
                                    ink_session_profile(context->session)->chip->name, status)
                  : NULL;
}

static void identify(InkWindow *window)
{
    static const InkErrand errand = {work_identify, NULL, task_free};

    start(task_new(window), &errand);
}

static char *work_temperature(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;

    if (!ink_probe_temperature(context->session, &task->reading, context->cancellable, error))
        return NULL;
    return g_strdup_printf("Connected to %s. The panel is at %s °C",
                           ink_link_port(ink_session_link(context->session)),
                           ink_text_number(task->reading, 2).text);
}

static void done_temperature(gpointer data, const GError *error)
{
    Task *task = data;

    state_of(task)->celsius = error ? NAN : task->reading;
}

static void read_temperature(InkWindow *window)
{
    static const InkErrand errand = {work_temperature, done_temperature, task_free};

    start(task_new(window), &errand);
}

static void done_choosing(gpointer data, const GError *failure)
{
    Task *task = data;
    InkDocument *document = ink_window_document(task->window);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;

    done_temperature(data, failure);
    if (failure)
        return;

    int band = ink_lookup_band(ink_document_project(document),
                               ink_document_analysis(document)->mode, task->reading, notes, &error);
    if (band < 0) {
        ink_document_say(document, "%s", error->message);
        return;
    }
    ink_document_select_band(document, (guint)band);
    ink_document_say_notes(document, notes);
    upload(task->window);
}

static void upload_for_temperature(InkWindow *window)
{
    static const InkErrand errand = {work_temperature, done_choosing, task_free};

    start(task_new(window), &errand);
}

static char *work_vcom(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;

    if (!ink_probe_vcom(context->session, task->waveform, &task->reading, context->cancellable,
                        error))
        return NULL;
    return g_strdup_printf("VCOM measures %s V, and uploads now use that",
                           ink_text_number(task->reading, 3).text);
}

static void done_vcom(gpointer data, const GError *error)
{
    Task *task = data;

    if (!error)
        state_of(task)->vcom_volts = task->reading;
}

static void measure_vcom(InkWindow *window)
{
    static const InkErrand errand = {work_vcom, done_vcom, task_free};

    start(task_new(window), &errand);
}

static char *work_read_back(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;

    return ink_probe_verify(context->session, task->waveform, context->cancellable, error)
               ? g_strdup("The chip holds this band's LUT")
               : NULL;
}

static void read_back(InkWindow *window)
{
    static const InkErrand errand = {work_read_back, NULL, task_free};

    start(task_new(window), &errand);
}

static char *work_capture(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;

    task->result = ink_capture_stored(context->session, task->sweep, context->cancellable, error);
    return task->result
               ? g_strdup_printf(
                     "Captured %u bands. Only LUTs can be read, so they have no rails or VCOM",
                     ink_project_n_bands(task->result))
               : NULL;
}

static void done_capture(gpointer data, const GError *error)
{
    Task *task = data;

    if (!error)
        ink_files_adopt(task->window, g_steal_pointer(&task->result));
}

static gboolean on_sweep(gpointer window, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error)
{
    static const InkErrand errand = {work_capture, done_capture, task_free};
    InkDocument *document = ink_window_document(window);
    InkSweep sweep = ink_capture_default_sweep(ink_project_profile(ink_document_project(document)));

    sweep.mode = ink_document_analysis(document)->mode;
    if (!ink_form_number(answers[0], "the start", &sweep.from_celsius, error) ||
        !ink_form_number(answers[1], "the end", &sweep.to_celsius, error) ||
        !ink_form_number(answers[2], "the step", &sweep.step_celsius, error))
        return FALSE;

    Task *task = task_new(window);
    task->sweep = sweep;
    start(task, &errand);
    return TRUE;
}

static void capture(InkWindow *window)
{
    InkSweep sweep = ink_capture_default_sweep(
        ink_project_profile(ink_document_project(ink_window_document(window))));

    ink_form_show(
        window,
        &(InkForm){.heading = "Capture the Factory Waveforms",
                   .body = "Those of the selected band's mode become a new project. The panel is "
                           "not refreshed.",
                   .verb = "C_apture",
                   .submit = on_sweep,
                   .fields = {{"From °C", ink_text_number(sweep.from_celsius, 2).text, NULL},
                              {"To °C", ink_text_number(sweep.to_celsius, 2).text, NULL},
                              {"Step", "1", NULL}}});
}

static char *work_rates(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;
    g_autoptr(GArray) codes = ink_capture_doubtful_rates(task->project);

    task->result = ink_project_new(ink_project_profile(task->project));
    for (guint i = 0; i < codes->len; i++) {
        guint code = g_array_index(codes, guint, i);
        double hz = 0;
        if (!ink_capture_rate(context->session, task->waveform, code, &hz, context->cancellable,
                              error) ||
            !ink_project_supply_rate(task->result, code, hz, error))
            return NULL;
        ink_note(context->notes, "code %u is %s Hz", code, ink_text_number(hz, 1).text);
    }
    return g_strdup(codes->len > 0 ? "Measured, and kept in the project"
                                   : "Every rate that the project uses is already known");
}

static void done_rates(gpointer data, const GError *error)
{
    Task *task = data;
    InkDocument *document = ink_window_document(task->window);

    if (error || ink_project_chip(task->result) != ink_project_chip(ink_document_project(document)))
        return;

    InkProject *edited = ink_document_copy(document);
    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (ink_project_supplied_rate(task->result, code) > 0)
            ink_project_supply_rate(edited, code, ink_project_supplied_rate(task->result, code),
                                    NULL);
    ink_document_commit(document, edited, ink_document_band(document));
}

static void measure_rates(InkWindow *window)
{
    static const InkErrand errand = {work_rates, done_rates, task_free};

    start(task_new(window), &errand);
}

static char *work_listing(const InkErrandContext *context, gpointer data, GError **error)
{
    Task *task = data;
    g_autofree char *text = ink_encoding_load(task->path, context->notes, error);
    g_autoptr(GArray) writes = text ? ink_listing_parse(text, task->path, error) : NULL;

    return writes && ink_raw_send(context->session, writes, task->path, context->cancellable, error)
               ? g_strdup_printf("Sent %u writes", writes->len)
               : NULL;
}

static void on_listing(gpointer window, const char *path, gpointer unused G_GNUC_UNUSED)
{
    static const InkErrand errand = {work_listing, NULL, task_free};
    Task *task = task_new(window);

    g_free(task->path);
    task->path = g_strdup(path);
    start(task, &errand);
}

static void send_listing(InkWindow *window)
{
    ink_choose_file(window, "Send a Register Listing", NULL, on_listing, NULL, NULL);
}

static void disconnect(InkWindow *window)
{
    ink_connection_close(ink_window_connection(window));
}

static void cancel(InkWindow *window)
{
    ink_connection_cancel(ink_window_connection(window));
}

void ink_add_panel_actions(InkWindow *window)
{
    static const InkAction actions[] = {
        {"upload", upload, NEEDS_PANEL, "F5", "Upload the band"},
        {"refresh-stored", refresh_stored, NEEDS_PANEL, "F6", "Refresh with the factory waveform"},
        {"upload-for-temperature", upload_for_temperature, NEEDS_PANEL, "F7",
         "Upload the band for the panel's temperature"},
        {"cancel", cancel, INK_NEEDS_NOTHING, "<Shift>Escape", "Cancel"},
        {"identify", identify, NEEDS_PANEL, NULL, NULL},
        {"read-temperature", read_temperature, NEEDS_PANEL, NULL, NULL},
        {"measure-vcom", measure_vcom, NEEDS_PANEL, NULL, NULL},
        {"read-back", read_back, NEEDS_PANEL, NULL, NULL},
        {"capture", capture, NEEDS_PANEL, NULL, NULL},
        {"measure-rates", measure_rates, NEEDS_PANEL, NULL, NULL},
        {"send-listing", send_listing, NEEDS_PANEL, NULL, NULL},
        {"disconnect", disconnect, INK_NEEDS_IDLE_PANEL, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_window_add_actions(window, "Panel", actions);
    ink_add_live_mode(window);
}
