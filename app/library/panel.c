#include "app/library/private.h"
#include "app/virtual/port.h"
#include "core/panel/probe.h"
#include "core/panel/upload.h"
#include "otp/burn/survey.h"

SAME_VALUE(INKBENCH_PROGRAMMED, INK_OUTCOME_PROGRAMMED);
SAME_VALUE(INKBENCH_ALREADY_RIGHT, INK_OUTCOME_ALREADY_RIGHT);
SAME_VALUE(INKBENCH_REFUSED, INK_OUTCOME_REFUSED);
SAME_VALUE(INKBENCH_DECLINED, INK_OUTCOME_DECLINED);
SAME_VALUE(INKBENCH_FAILED_UNCHANGED, INK_OUTCOME_FAILED_UNCHANGED);
SAME_VALUE(INKBENCH_FAILED_CHANGED, INK_OUTCOME_FAILED_CHANGED);
SAME_VALUE(INKBENCH_UNKNOWN, INK_OUTCOME_UNKNOWN);

static InkSession *session_of(InkbenchPanel *panel)
{
    return ink_port_session((InkPort *)panel);
}

static gboolean suits(InkbenchPanel *panel, const InkbenchProject *project, GError **error)
{
    const InkChip *chip = ink_session_profile(session_of(panel))->chip;

    return chip == ink_project_chip(inner(project)) ||
           ink_fail(error, INK_ERROR_INPUT, "the project is for the %s, and the panel has the %s",
                    ink_project_chip(inner(project))->name, chip->name);
}

InkbenchPanel *inkbench_panel_open(const InkbenchProject *project, const char *port, guint flags,
                                   GError **error)
{
    InkPortOptions options = {.session = {.three_wire = (flags & INKBENCH_PANEL_THREE_WIRE) != 0,
                                          .dry_run = (flags & INKBENCH_PANEL_DRY_RUN) != 0}};

    return (InkbenchPanel *)ink_port_open(port, ink_project_profile(inner(project)), &options,
                                          error);
}

void inkbench_panel_close(InkbenchPanel *panel)
{
    ink_port_close((InkPort *)panel);
}

gboolean inkbench_panel_read_temperature(InkbenchPanel *panel, double *celsius,
                                         GCancellable *cancellable, GError **error)
{
    return ink_probe_temperature(session_of(panel), celsius, cancellable, error);
}

gboolean inkbench_panel_upload(InkbenchPanel *panel, const InkbenchProject *project, guint band,
                               double *busy_ms, GPtrArray *notes, GCancellable *cancellable,
                               GError **error)
{
    InkUploadReport report;

    g_return_val_if_fail(has_band(project, band), FALSE);
    if (!suits(panel, project, error) ||
        !ink_upload(session_of(panel), ink_project_band(inner(project), band)->waveform,
                    &INK_UPLOAD_DEFAULTS, &report, notes, cancellable, error))
        return FALSE;
    if (busy_ms)
        *busy_ms = report.measured_ms;
    return ink_port_check((InkPort *)panel, error);
}

GBytes *inkbench_panel_read_memory(InkbenchPanel *panel, GCancellable *cancellable, GError **error)
{
    g_autoptr(InkImage) image = ink_survey(session_of(panel), NULL, cancellable, error);

    return image ? g_bytes_new(image->bytes, image->size) : NULL;
}

InkbenchOutcome inkbench_panel_burn(InkbenchPanel *panel, const InkbenchProject *project,
                                    const guint8 *user_id, double vcom_volts, const char *permit,
                                    const char *backup_path, GError **error)
{
    InkRecipe recipe = {.user_id = user_id, .vcom_volts = vcom_volts};
    g_autoptr(InkPlan) plan =
        suits(panel, project, error)
            ? ink_plan_for_panel(session_of(panel), inner(project), &recipe, NULL, NULL, error)
            : NULL;

    if (!plan)
        return INKBENCH_REFUSED;

    g_auto(InkBurnReport) report = ink_burn(
        session_of(panel), plan, (InkPermit){.word = permit, .backup_path = backup_path}, NULL);
    if (report.reason)
        ink_fail(error,
                 report.outcome <= INK_OUTCOME_DECLINED ? INK_ERROR_REFUSED : INK_ERROR_PANEL, "%s",
                 report.reason);
    return (InkbenchOutcome)report.outcome;
}
