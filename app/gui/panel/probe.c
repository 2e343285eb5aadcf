/* Questions to the panel: its identity, temperature, VCOM and LUT. */
#include "core/panel/probe.h"
#include "app/gui/panel/actions.h"
#include "app/gui/panel/task.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/model/lookup.h"

static char *work_identify(const InkErrandContext *context, gpointer data G_GNUC_UNUSED,
                           GError **error)
{
    g_autofree char *status = ink_probe_identify(context->session, context->cancellable, error);

    return status ? g_strdup_printf("On the %s, the panel answers as the %s would: %s",
                                    ink_link_adapter(ink_session_link(context->session))->name,
                                    ink_session_profile(context->session)->chip->name, status)
                  : NULL;
}

static void identify(InkShell *shell)
{
    static const InkErrand errand = {work_identify, NULL, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

static char *work_temperature(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;

    if (!ink_probe_connect(context->session, &task->reading, context->notes, context->cancellable,
                           error))
        return NULL;
    if (isnan(task->reading))
        return g_strdup_printf("Connected to %s, which cannot read the temperature",
                               ink_link_port(ink_session_link(context->session)));
    return g_strdup_printf("Connected to %s. The panel is at %s °C",
                           ink_link_port(ink_session_link(context->session)),
                           ink_text_number(task->reading, 2).text);
}

static void done_temperature(gpointer data, const GError *error)
{
    InkPanelTask *task = data;

    /* Where none can be read, the one that the user gave stands. */
    if (error || !isnan(task->reading))
        ink_panel_task_state(task)->celsius = error ? NAN : task->reading;
}

static void read_temperature(InkShell *shell)
{
    static const InkErrand errand = {work_temperature, done_temperature, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

static void upload_for(InkShell *shell, double celsius)
{
    InkDocument *document = ink_shell_document(shell);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    int band = ink_lookup_band(ink_document_project(document),
                               ink_document_analysis(document)->mode, celsius, notes, &error);

    if (band < 0) {
        ink_document_say(document, "%s", error->message);
        return;
    }
    ink_document_select_band(document, (guint)band);
    ink_document_say_notes(document, notes);
    ink_upload_ask(shell);
}

static gboolean on_temperature(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                               GError **error)
{
    double celsius = NAN;

    if (!ink_form_number(answers[0], "the temperature", &celsius, error))
        return FALSE;
    if (!(celsius >= INK_MIN_CELSIUS && celsius <= INK_MAX_CELSIUS))
        return ink_fail(error, INK_ERROR_INPUT, "give the temperature in °C, such as 23");
    ink_connection_state(ink_shell_connection(shell))->celsius = celsius;
    ink_connection_notify(ink_shell_connection(shell));
    upload_for(shell, celsius);
    return TRUE;
}

static void done_choosing(gpointer data, const GError *failure)
{
    InkPanelTask *task = data;

    done_temperature(data, failure);
    if (failure)
        return;

    double last = ink_panel_task_state(task)->celsius;
    if (isnan(task->reading))
        ink_form_show(
            task->shell,
            &(InkForm){.heading = "The Panel's Temperature",
                       .body = "This carrier cannot read it.",
                       .verb = "_Upload",
                       .submit = on_temperature,
                       .fields = {{"Temperature, in °C",
                                   isnan(last) ? "" : ink_text_number(last, 2).text, NULL}}});
    else
        upload_for(task->shell, task->reading);
}

static void upload_for_temperature(InkShell *shell)
{
    static const InkErrand errand = {work_temperature, done_choosing, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

static char *work_vcom(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;

    if (!ink_probe_vcom(context->session, task->waveform, &task->reading, context->cancellable,
                        error))
        return NULL;
    return g_strdup_printf("VCOM measures %s V, and uploads now use that",
                           ink_text_number(task->reading, 3).text);
}

static void done_vcom(gpointer data, const GError *error)
{
    InkPanelTask *task = data;

    if (!error)
        ink_panel_task_state(task)->vcom_volts = task->reading;
}

static void measure_vcom(InkShell *shell)
{
    static const InkErrand errand = {work_vcom, done_vcom, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

static char *work_read_back(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;

    return ink_probe_verify(context->session, task->waveform, context->cancellable, error)
               ? g_strdup("The chip holds this band's LUT")
               : NULL;
}

static void read_back(InkShell *shell)
{
    static const InkErrand errand = {work_read_back, NULL, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

void ink_add_probe_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"upload-for-temperature", upload_for_temperature, INK_NEEDS_PANEL, "F7",
         "Upload the band for the panel's temperature"},
        {"identify", identify, INK_NEEDS_PANEL, NULL, NULL},
        {"read-temperature", read_temperature, INK_NEEDS_PANEL, NULL, NULL},
        {"measure-vcom", measure_vcom, INK_NEEDS_PANEL, NULL, NULL},
        {"read-back", read_back, INK_NEEDS_PANEL, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Panel", actions);
}
