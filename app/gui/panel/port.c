/* Actions on the port itself: sending a listing, calibrating, cancelling and disconnecting. */
#include "app/gui/panel/actions.h"
#include "app/gui/panel/task.h"
#include "app/gui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/panel/calibrate.h"
#include "core/panel/raw.h"
#include "lutformats/exchange/listing.h"
#include "lutformats/io/encoding.h"

static char *work_listing(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;
    g_autofree char *text = ink_encoding_load(task->path, context->notes, error);
    g_autoptr(GArray) writes = text ? ink_listing_parse(text, task->path, error) : NULL;

    return writes && ink_raw_send(context->session, writes, task->path, context->cancellable, error)
               ? g_strdup_printf("Sent %u writes", writes->len)
               : NULL;
}

static void on_listing(gpointer shell, const char *path, gpointer unused G_GNUC_UNUSED)
{
    static const InkErrand errand = {work_listing, NULL, ink_panel_task_free};
    InkPanelTask *task = ink_panel_task_new(shell);

    g_free(task->path);
    task->path = g_strdup(path);
    ink_panel_task_start(task, &errand);
}

static void send_listing(InkShell *shell)
{
    ink_choose_file(shell, "Send a Register Listing", NULL, on_listing, NULL, NULL);
}

static char *work_calibrate(const InkErrandContext *context, gpointer data, GError **error)
{
    const InkPanelTask *task = data;
    double gain = NAN;

    return ink_calibrate(context->session, task->reading, &gain, error) ? ink_calibration_text(gain)
                                                                        : NULL;
}

static gboolean on_meter(gpointer shell, char **answers, gpointer unused G_GNUC_UNUSED,
                         GError **error)
{
    static const InkErrand errand = {work_calibrate, NULL, ink_panel_task_free};
    double volts = NAN;

    if (answers && !ink_form_number(answers[0], "the supply", &volts, error))
        return FALSE;
    if (answers && isnan(volts))
        return ink_fail(error, INK_ERROR_INPUT, "give the voltage that your meter shows");

    InkPanelTask *task = ink_panel_task_new(shell);
    task->reading = volts;
    ink_panel_task_start(task, &errand);
    return TRUE;
}

static char *work_read_gain(const InkErrandContext *context, gpointer data, GError **error)
{
    InkPanelTask *task = data;

    return ink_calibration_read(context->session, &task->reading, error)
               ? ink_calibration_text(task->reading)
               : NULL;
}

static void done_read_gain(gpointer data, const GError *error)
{
    const InkPanelTask *task = data;
    g_autofree char *state = ink_calibration_text(task->reading);
    g_autofree char *body = g_strconcat(
        state,
        ". Switch the programming supply on, and measure it. An adapter that measures only at the "
        "panel must have no panel in it.",
        NULL);

    if (!error)
        ink_form_show(task->shell, &(InkForm){.heading = "Calibrate the Adapter",
                                              .body = body,
                                              .verb = "C_alibrate",
                                              .other_verb = isnan(task->reading) ? NULL : "C_lear",
                                              .submit = on_meter,
                                              .fields = {{"Supply, in volts", "", NULL}}});
}

static void calibrate(InkShell *shell)
{
    static const InkErrand errand = {work_read_gain, done_read_gain, ink_panel_task_free};

    ink_panel_task_start(ink_panel_task_new(shell), &errand);
}

static void disconnect(InkShell *shell)
{
    ink_connection_close(ink_shell_connection(shell));
}

static void cancel(InkShell *shell)
{
    ink_connection_cancel(ink_shell_connection(shell));
}

void ink_add_port_actions(InkShell *shell)
{
    static const InkAction actions[] = {
        {"cancel", cancel, INK_NEEDS_BUSY_PANEL, "<Shift>Escape", "Cancel"},
        {"send-listing", send_listing, INK_NEEDS_PANEL, NULL, NULL},
        {"calibrate", calibrate, INK_NEEDS_PANEL, NULL, NULL},
        {"disconnect", disconnect, INK_NEEDS_IDLE_PANEL, NULL, NULL},
        {NULL, NULL, 0, NULL, NULL},
    };

    ink_shell_add_actions(shell, "Panel", actions);
}
