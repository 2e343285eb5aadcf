#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/link/serial.h"
#include "core/measure/child.h"
#include "core/measure/instruments.h"

#define MAX_CHROMA 200.0
#define MAX_CALIBRATIONS 5
#define MAX_TYPOS 5

struct InkMeter {
    gboolean (*read)(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                     GError **error);
    InkSurroundings surroundings;
    char **argv;
    InkChild *spotread;
};

/* L*, and then a* and b* if it has them, and nothing else. */
static gboolean parse_lab(const char *text, InkMeterReading *reading)
{
    g_auto(GStrv) words = g_strsplit_set(text, " \t\r\n", -1);
    double lab[3] = {NAN, NAN, NAN};
    guint count = 0;

    for (char **word = words; *word; word++) {
        /* A comma between digits may be a decimal one, so only one that ends a word is passed. */
        if (g_str_has_suffix(*word, ","))
            (*word)[strlen(*word) - 1] = '\0';
        if (**word && (count == 3 || !ink_text_parse_number(*word, &lab[count++])))
            return FALSE;
    }
    if (count % 2 == 0 || lab[0] < 0 || lab[0] > 100 ||
        fmax(fabs(lab[1]), fabs(lab[2])) > MAX_CHROMA)
        return FALSE;
    *reading = (InkMeterReading){reading->from, reading->to, lab[0], lab[1], lab[2]};
    return TRUE;
}

static gboolean take_printed(const InkMeter *meter, const char *numbers, const char *printed,
                             InkMeterReading *reading, GError **error)
{
    g_autofree char *quoted = ink_child_quote(printed);

    return parse_lab(numbers, reading) ||
           ink_fail(error, INK_ERROR_ADAPTER,
                    "the meter (%s) printed \"%s\", which is not a reading: that is L* from 0 to "
                    "100, then a* and b* or nothing",
                    meter->argv[0], quoted);
}

static gboolean read_command(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                             GError **error)
{
    g_autoptr(InkChild) child =
        ink_child_start("the meter", (const char *const *)meter->argv, NULL, FALSE, error);
    g_autofree char *printed =
        child ? ink_child_finish(child, meter->surroundings.limit_s, cancellable, error) : NULL;

    return printed && take_printed(meter, printed, printed, reading, error);
}

static gboolean read_virtual(InkMeter *meter, InkMeterReading *reading,
                             GCancellable *cancellable G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    double lab[3];

    meter->surroundings.virtual.look(meter->surroundings.virtual.panel, lab);
    *reading = (InkMeterReading){reading->from, reading->to, lab[0], lab[1], lab[2]};
    return TRUE;
}

static char *ask(const InkMeter *meter, const char *question, const char *field,
                 GCancellable *cancellable, GError **error)
{
    char *answer = meter->surroundings.ask(question, field, meter->surroundings.data);

    if (!answer && !g_cancellable_set_error_if_cancelled(cancellable, error))
        ink_fail(error, INK_ERROR_REFUSED, "the meter needs a person, and no answer came");
    return answer;
}

static gboolean read_person(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                            GError **error)
{
    for (guint tries = 0; tries < MAX_TYPOS; tries++) {
        g_autofree char *question = g_strdup_printf(
            "%sThe panel shows %s, after %s. Type its L*, then a* and b* if you have them.",
            tries ? "That was not L* from 0 to 100, such as 64.5. " : "",
            ink_color_name(reading->to), ink_color_name(reading->from));
        g_autofree char *answer = ask(meter, question, "L* a* b*", cancellable, error);
        if (!answer || parse_lab(answer, reading))
            return answer != NULL;
    }
    return ink_fail(error, INK_ERROR_INPUT, "%d answers in a row were not a reading of the meter",
                    MAX_TYPOS);
}

static InkChild *start_spotread(const InkMeter *meter, GError **error)
{
    const char *theirs = g_getenv("ARGYLL_EXCLUDE_SERIAL_SCAN");
    g_autofree char *path = ink_serial_path(meter->surroundings.port, NULL);
    g_autofree char *device = path ? realpath(path, NULL) : NULL;
    g_autofree char *excluded =
        g_strconcat("ARGYLL_EXCLUDE_SERIAL_SCAN=", device ? device : meter->surroundings.port,
                    theirs ? ";" : NULL, theirs, NULL);

    return ink_child_start("the meter", (const char *const *)meter->argv,
                           (const char *const[]){"ARGYLL_NOT_INTERACTIVE=1", excluded, NULL}, TRUE,
                           error);
}

static gboolean has_person(const InkMeter *meter, const char *request, GCancellable *cancellable,
                           GError **error)
{
    g_autofree char *answer = ask(meter, request, NULL, cancellable, error);

    return answer != NULL;
}

/* A key during a reading aborts it, so one is typed only at a prompt. A calibration may be wanted
 * at any time, and takes the instrument off the panel. */
static gboolean converse(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                         GError **error)
{
    enum { PROMPT, CALIBRATE, CALIBRATE_DIAL, RESULT };
    static const char *const marks[] = {"to take a reading:",      "Place the instrument on its",
                                        "to calibration position", "Result is XYZ:",
                                        "Spot read failed",        "No instrument at port",
                                        "no instrument detected",  NULL};
    static const char *const line_end[] = {"\n", NULL};
    double limit_s = meter->surroundings.limit_s;
    gboolean is_away = FALSE;
    gboolean was_asked = FALSE;

    for (guint turn = 0; turn < 2 * MAX_CALIBRATIONS; turn++) {
        g_autofree char *rest = NULL;
        int mark = ink_child_expect(meter->spotread, marks, NULL, limit_s, cancellable, error);
        if (mark < 0 || (mark >= RESULT && ink_child_expect(meter->spotread, line_end, &rest,
                                                            limit_s, cancellable, error) < 0))
            return FALSE;
        if (mark == RESULT && was_asked) {
            const char *lab = strstr(rest, "Lab:");
            return take_printed(meter, lab ? lab + strlen("Lab:") : "", rest, reading, error);
        }
        if (mark > RESULT) {
            g_autofree char *quoted = ink_child_quote(rest);
            return ink_fail(
                error, INK_ERROR_ADAPTER,
                "the meter (spotread) says \"%s %s\"; check the instrument and its cable",
                marks[mark], quoted);
        }
        /* Its own button was pressed, with who knows what under it. */
        if (mark == RESULT)
            continue;
        if ((mark != PROMPT || is_away) &&
            !has_person(meter,
                        mark == PROMPT
                            ? "Put the meter back on the centre of the panel."
                            : "The meter needs a calibration. Put it on its white reference.",
                        cancellable, error))
            return FALSE;
        is_away = mark != PROMPT;
        was_asked = mark == PROMPT;
        ink_child_type(meter->spotread, " \n");
    }
    return ink_fail(error, INK_ERROR_ADAPTER,
                    "the meter (spotread) keeps asking, and gives no reading");
}

static gboolean read_spotread(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                              GError **error)
{
    if (!meter->spotread)
        meter->spotread = start_spotread(meter, error);
    return meter->spotread && converse(meter, reading, cancellable, error);
}

InkMeter *ink_meter_new(const char *name, const InkSurroundings *surroundings, GError **error)
{
    g_autoptr(InkMeter) meter = g_new0(InkMeter, 1);

    meter->surroundings = *surroundings;
    if (g_str_equal(name, "manual")) {
        meter->read = read_person;
    } else if (g_str_equal(name, "virtual") && surroundings->virtual.look) {
        meter->read = read_virtual;
    } else if (g_str_equal(name, "virtual")) {
        ink_fail(error, INK_ERROR_INPUT, "the virtual meter can see only a virtual panel");
    } else if (g_str_equal(name, "spotread")) {
        meter->argv = ink_child_words(name, NULL);
        meter->read = meter->argv ? read_spotread : NULL;
        if (!meter->argv)
            ink_fail(error, INK_ERROR_INPUT,
                     "the meter's program, spotread, is not installed; it comes with ArgyllCMS "
                     "(package argyll)");
    } else if (g_str_has_prefix(name, INK_INSTRUMENT_COMMAND)) {
        meter->argv = ink_child_words(name + strlen(INK_INSTRUMENT_COMMAND), error);
        meter->read = meter->argv ? read_command : NULL;
        g_prefix_error(error, "the meter: ");
    } else {
        ink_fail(
            error, INK_ERROR_INPUT,
            "unknown meter \"%s\"; the meters are spotread, manual, virtual and command:PROGRAM",
            name);
    }
    return meter->read ? g_steal_pointer(&meter) : NULL;
}

void ink_meter_free(InkMeter *meter)
{
    if (!meter)
        return;
    if (meter->spotread) {
        ink_child_type(meter->spotread, "q\nq\n");
        g_free(ink_child_finish(meter->spotread, 1, NULL, NULL));
        ink_child_free(meter->spotread);
    }
    g_strfreev(meter->argv);
    g_free(meter);
}

gboolean ink_meter_is_tireless(const InkMeter *meter)
{
    return meter->read != read_person;
}

gboolean ink_meter_read(InkMeter *meter, InkMeterReading *reading, GCancellable *cancellable,
                        GError **error)
{
    return meter->read(meter, reading, cancellable, error);
}
