#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/measure/child.h"
#include "core/measure/instruments.h"
#include "core/panel/probe.h"

#define SENSE_PERIOD_S 30
#define STILL_CELSIUS 0.5
/* A sensor of whole degrees may flicker between two for ever, and that is still too. */
#define FLICKER_CELSIUS 1.0
#define MAX_TYPOS 5

static char **words_of(const char *name, GError **error)
{
    char **words = ink_child_words(name + strlen(INK_INSTRUMENT_COMMAND), error);

    g_prefix_error(error, "the chamber: ");
    return words;
}

gboolean ink_chamber_admits(const char *name, const InkSurroundings *surroundings, GError **error)
{
    if (g_str_has_prefix(name, INK_INSTRUMENT_COMMAND)) {
        g_auto(GStrv) words = words_of(name, error);
        return words != NULL;
    }
    if (g_str_equal(name, "virtual"))
        return surroundings->virtual.set_celsius ||
               ink_fail(error, INK_ERROR_INPUT,
                        "the virtual chamber can hold only a virtual panel");
    return g_str_equal(name, "manual") ||
           ink_fail(error, INK_ERROR_INPUT,
                    "unknown chamber \"%s\"; the chambers are manual, virtual and command:PROGRAM",
                    name);
}

static gboolean set(const char *name, const InkSurroundings *surroundings, double celsius,
                    GCancellable *cancellable, GError **error)
{
    InkText number = ink_text_number(celsius, 2);

    if (g_str_equal(name, "virtual")) {
        surroundings->virtual.set_celsius(surroundings->virtual.panel, celsius);
        return TRUE;
    }
    if (g_str_equal(name, "manual")) {
        g_autofree char *request = g_strdup_printf("Set the chamber to %s °C.", number.text);
        g_autofree char *answer = surroundings->ask(request, NULL, surroundings->data);
        return answer || (!g_cancellable_set_error_if_cancelled(cancellable, error) &&
                          ink_fail(error, INK_ERROR_REFUSED,
                                   "the chamber needs a person, and no answer came"));
    }

    g_auto(GStrv) words = words_of(name, error);
    if (!words)
        return FALSE;

    guint count = g_strv_length(words);
    words = g_renew(char *, words, count + 2);
    words[count] = g_strdup(number.text);
    words[count + 1] = NULL;

    g_autoptr(InkChild) child =
        ink_child_start("the chamber", (const char *const *)words, NULL, FALSE, error);
    g_autofree char *printed =
        child ? ink_child_finish(child, surroundings->limit_s, cancellable, error) : NULL;
    return printed != NULL;
}

gboolean ink_celsius_is_beyond(InkRange range, double celsius)
{
    return celsius < range.from_celsius - INK_SETTLED_CELSIUS ||
           celsius > range.to_celsius + INK_SETTLED_CELSIUS;
}

gboolean ink_celsius_parse(const char *text, double *celsius)
{
    return ink_text_parse_number(text, celsius) && *celsius >= INK_MIN_CELSIUS &&
           *celsius <= INK_MAX_CELSIUS;
}

double ink_thermometer_ask(const InkSurroundings *surroundings, const char *question)
{
    for (guint tries = 0; tries < MAX_TYPOS; tries++) {
        g_autofree char *text =
            g_strconcat(tries ? "That was not a temperature, such as 23.5. " : "", question, NULL);
        g_autofree char *answer = surroundings->ask(text, "Temperature, °C", surroundings->data);
        double celsius = NAN;
        if (!answer || !*answer)
            break;
        if (ink_celsius_parse(g_strdelimit(answer, ",", '.'), &celsius))
            return celsius;
    }
    return NAN;
}

static gboolean await_person(const InkSurroundings *surroundings, double celsius, double *typed,
                             GCancellable *cancellable, GError **error)
{
    InkText target = ink_text_number(celsius, 1);

    for (const char *lead = "The panel's sensor cannot be read."; TRUE; lead = "That is too far.") {
        g_autofree char *question = g_strdup_printf(
            "%s When a thermometer on the panel has settled within %.0f °C of %s °C, type what it "
            "reads.",
            lead, INK_SETTLED_CELSIUS, target.text);
        *typed = ink_thermometer_ask(surroundings, question);
        if (!(fabs(*typed - celsius) > INK_SETTLED_CELSIUS))
            break;
    }
    return !isnan(*typed) ||
           (!g_cancellable_set_error_if_cancelled(cancellable, error) &&
            ink_fail(error, INK_ERROR_REFUSED,
                     "the panel's sensor cannot be read, and nobody said that it is at %s °C",
                     target.text));
}

gboolean ink_chamber_reach(const char *name, const InkSurroundings *surroundings,
                           InkSession *session, double celsius, double *typed,
                           GCancellable *cancellable, GError **error)
{
    double now = NAN;
    double first = NAN; /* of the stretch in which it has kept close */
    guint since_s = 0;

    if (!ink_probe_connect(session, &now, NULL, cancellable, error) ||
        !set(name, surroundings, celsius, cancellable, error))
        return FALSE;
    if (isnan(now))
        return await_person(surroundings, celsius, typed, cancellable, error);
    for (guint waited_s = 0; waited_s <= INK_SETTLE_LIMIT_S; waited_s += SENSE_PERIOD_S) {
        if (surroundings->virtual.feel_chamber && !g_str_equal(name, "virtual"))
            surroundings->virtual.feel_chamber(surroundings->virtual.panel);
        if (!ink_probe_temperature(session, &now, cancellable, error))
            return FALSE;
        if (fabs(now - celsius) > INK_SETTLED_CELSIUS || !(fabs(now - first) <= FLICKER_CELSIUS)) {
            first = fabs(now - celsius) <= INK_SETTLED_CELSIUS ? now : NAN;
            since_s = waited_s;
        } else if (waited_s - since_s >= INK_SETTLED_S && fabs(now - first) <= STILL_CELSIUS) {
            return TRUE;
        } else if (waited_s - since_s >= 2 * INK_SETTLED_S) {
            first = now;
            since_s = waited_s;
        }

        g_autofree char *stage =
            g_strdup_printf("Waiting for %s °C; the panel is at %s °C",
                            ink_text_number(celsius, 1).text, ink_text_number(now, 1).text);
        if (!ink_session_rest(session, SENSE_PERIOD_S, stage, cancellable, error))
            return FALSE;
    }
    return ink_fail(error, INK_ERROR_PANEL,
                    "the panel's sensor has not settled at %s °C in %d minutes, and reads %s °C; "
                    "check the chamber",
                    ink_text_number(celsius, 1).text, INK_SETTLE_LIMIT_S / 60,
                    ink_text_number(now, 1).text);
}
