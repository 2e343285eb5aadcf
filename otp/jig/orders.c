/* What an operator types or scans, turned into the start of a unit. */
#include <string.h>

#include "core/base/error.h"
#include "otp/jig/fixture.h"
#include "otp/jig/job/scan.h"

gboolean ink_line_needs_scan(const InkJob *job)
{
    return job->vcom_source == INK_VCOM_LABEL || job->barcode_pattern;
}

static gboolean fail_as_busy(GError **error)
{
    return ink_fail(error, INK_ERROR_INPUT, "a unit is still running there");
}

/* The last unit's PASS must not be taken for that of the panel which is there now. Takes `text`. */
static gboolean set_idle_state(InkFixture *fixture, InkFixtureState state, const char *barcode,
                               char *text)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&fixture->line->lock);
    g_autofree char *owned = text;

    if (fixture->state == INK_FIXTURE_WORKING)
        return FALSE;
    fixture->state = state;
    g_free(fixture->barcode);
    g_free(fixture->text);
    fixture->barcode = g_strdup(barcode);
    fixture->text = ink_text_one_line(owned);
    return TRUE;
}

static char *barcode_so_far(InkFixture *fixture)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&fixture->line->lock);

    return g_strdup(fixture->state == INK_FIXTURE_SCANNING ? fixture->barcode
                                                           : fixture->line->options.barcode);
}

static gboolean take_scan(InkFixture *fixture, const char *text, GError **error)
{
    InkLine *line = fixture->line;
    const InkJob *job = line->options.jig.job;
    gboolean takes_label = job->vcom_source == INK_VCOM_LABEL;
    g_autofree char *barcode = barcode_so_far(fixture);
    g_autoptr(GError) cause = NULL;
    double volts = NAN;

    if (job->barcode_pattern && !barcode) {
        gboolean is_alone = !takes_label || ink_scan_barcode(job, text, NULL);
        barcode = g_strndup(text, is_alone ? strlen(text) : strcspn(text, " \t"));
        text += strlen(barcode);
        if (ink_scan_barcode(job, barcode, &cause) && takes_label && is_alone) {
            line->chosen = fixture;
            return set_idle_state(fixture, INK_FIXTURE_SCANNING, barcode,
                                  g_strconcat(barcode, "; now the label's VCOM", NULL)) ||
                   fail_as_busy(error);
        }
    }
    line->chosen = NULL;
    if (cause || (takes_label && !ink_scan_label(job, text, &volts, &cause))) {
        set_idle_state(fixture, INK_FIXTURE_FAIL, NULL,
                       g_strconcat("not started, since ", cause->message, NULL));
        g_propagate_error(error, g_steal_pointer(&cause));
        return FALSE;
    }
    return ink_line_start(line, fixture->index, (InkOrder){volts, barcode}) || fail_as_busy(error);
}

/* The fixture whose number starts the text, which is then moved past it; or NULL. */
static InkFixture *named_fixture(InkLine *line, const char **text)
{
    char *rest = NULL;
    guint64 number = g_ascii_isdigit(**text) ? g_ascii_strtoull(*text, &rest, 10) : 0;

    if (number < 1 || number > line->n_fixtures || !strchr(" \t", *rest))
        return NULL;
    *text = rest + strspn(rest, " \t");
    return &line->fixtures[number - 1];
}

static gboolean obey_scan(InkLine *line, const char *text, GError **error)
{
    InkFixture *named = line->n_fixtures > 1 ? named_fixture(line, &text) : line->fixtures;
    InkFixture *fixture = named ? named : line->chosen;

    if (!fixture)
        return ink_fail(error, INK_ERROR_INPUT, "type a fixture's number, 1 to %u, before the scan",
                        line->n_fixtures);
    if (*text || !named || line->n_fixtures == 1)
        return take_scan(fixture, text, error);
    line->chosen = fixture;
    return set_idle_state(fixture, INK_FIXTURE_READY, NULL, g_strdup("scan the panel")) ||
           fail_as_busy(error);
}

gboolean ink_line_obey(InkLine *line, const char *text, GError **error)
{
    gboolean started = FALSE;

    /* Some scanners end each scan with two Enters. */
    if (ink_line_needs_scan(line->options.jig.job))
        return (!*text && (line->chosen || !ink_line_rest(line, 0))) ||
               obey_scan(line, text, error);

    const InkFixture *named = named_fixture(line, &text);
    if (*text)
        return ink_fail(error, INK_ERROR_INPUT,
                        "type a fixture's number, 1 to %u, or nothing for all", line->n_fixtures);
    for (guint i = 0; i < line->n_fixtures; i++)
        if (!named || named->index == i)
            started |= ink_line_start(line, i, (InkOrder){NAN, line->options.barcode});
    return started || fail_as_busy(error);
}

const char *ink_line_hint(const InkLine *line)
{
    static const char *const hints[2][2][2] = {
        {{"Enter, or the adapter's button, starts a unit",
          "Enter starts all fixtures; a number and Enter, or an adapter's button, starts one"},
         {"To start a unit, type or scan the label's VCOM",
          "To start a unit, type a fixture's number and a space, then type or scan the label's "
          "VCOM"}},
        {{"To start a unit, scan its barcode",
          "To start a unit, type a fixture's number and a space, then scan the barcode"},
         {"To start a unit, scan its barcode, and then the label's VCOM",
          "To start a unit, type a fixture's number and a space, then scan the barcode, and then "
          "the "
          "label's VCOM"}},
    };
    const InkJob *job = line->options.jig.job;

    return hints[job->barcode_pattern && !line->options.barcode][job->vcom_source == INK_VCOM_LABEL]
                [line->n_fixtures > 1];
}
