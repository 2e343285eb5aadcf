#include "otp/jig/job/scan.h"

#include "core/base/error.h"

GRegex *ink_scan_pattern(const char *text, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GRegex) alone = g_regex_new(text, 0, 0, &cause);
    g_autofree char *whole = g_strdup_printf("\\A(?:%s)\\z", text);
    GRegex *pattern = alone ? g_regex_new(whole, 0, 0, &cause) : NULL;

    if (!pattern)
        ink_fail(error, INK_ERROR_INPUT, "this is no regular expression: %s", cause->message);
    return pattern;
}

/* The first group, or else all of it; NULL if it does not match. */
static char *match(const GRegex *pattern, const char *text)
{
    g_autoptr(GMatchInfo) found = NULL;

    if (!g_regex_match(pattern, text, 0, &found))
        return NULL;
    return g_match_info_fetch(found, g_match_info_get_match_count(found) > 1);
}

gboolean ink_scan_label(const InkJob *job, const char *text, double *volts, GError **error)
{
    g_autoptr(GRegex) form =
        g_regex_new("^\\s*(?:vcom\\s*[=:]?\\s*)?-?\\s*([0-9]+[.,][0-9]+)\\s*v?\\s*$",
                    G_REGEX_CASELESS, 0, NULL);
    g_autofree char *valid = g_strstrip(g_utf8_make_valid(text, -1));
    g_autoptr(GString) plain = g_string_new(valid);

    g_string_replace(plain, "−", "-", 0);

    g_autofree char *part =
        job->label_pattern ? match(job->label_pattern, plain->str) : g_strdup(plain->str);
    g_autofree char *number = part ? match(form, part) : NULL;
    if (!part)
        return ink_fail(error, INK_ERROR_INPUT,
                        "\"%s\" does not fit the job's pattern for a label's VCOM", valid);
    if (!number)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the label's VCOM is wanted, such as -1.52, not \"%s\"", valid);
    *volts = -g_ascii_strtod(g_strdelimit(number, ",", '.'), NULL);
    return ink_job_fit_vcom(job, volts, error);
}

gboolean ink_scan_barcode(const InkJob *job, const char *text, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);

    if (!*valid)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the panel's barcode is wanted, and none was given");
    return !job->barcode_pattern || g_regex_match(job->barcode_pattern, valid, 0, NULL) ||
           ink_fail(error, INK_ERROR_INPUT, "\"%s\" does not fit the job's pattern for a barcode",
                    valid);
}
