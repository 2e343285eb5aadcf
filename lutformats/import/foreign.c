#include "lutformats/import/foreign.h"

#include <string.h>

#include "core/base/error.h"

#define ZIP "PK\3\4"
#define SPREADSHEET "a spreadsheet; save its sheet as CSV, and import that"

/* The first that fits. A hint is a suffix, or else a name that the archive lists. */
static const struct {
    const char *mark;
    const char *suffix;
    const char *member;
    const char *advice;
} kinds[] = {
    {ZIP, ".xlsx", "xl/workbook", SPREADSHEET},
    {ZIP, ".ods", "opendocument.spreadsheet", SPREADSHEET},
    {ZIP, ".numbers", NULL, SPREADSHEET},
    {"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", NULL, NULL, SPREADSHEET},
    {ZIP, ".sr", "logic-1", "a sigrok session; export it as a Value Change Dump, and import that"},
    {ZIP, ".sal", NULL, "a Saleae session; export its raw data as CSV, and import that"},
    {ZIP, ".dsl", NULL, "a DSView session; export it as VCD or CSV, and import that"},
    {"<SALEAE>", NULL, NULL, "one channel from Saleae Logic; export all as CSV, and import that"},
    {ZIP, NULL, NULL, "a ZIP archive; unpack it, and import a file from it"},
};

static gboolean holds(const char *data, gsize length, const char *text)
{
    gsize count = strlen(text);

    for (gsize i = 0; i + count <= length; i++)
        if (data[i] == text[0] && memcmp(data + i, text, count) == 0)
            return TRUE;
    return FALSE;
}

gboolean ink_foreign_check(GBytes *start, const char *source, GError **error)
{
    gsize length = 0;
    const char *data = g_bytes_get_data(start, &length);
    g_autofree char *lower = g_ascii_strdown(source, -1);

    for (guint i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (holds(data, MIN(length, strlen(kinds[i].mark)), kinds[i].mark) &&
            (!kinds[i].suffix || g_str_has_suffix(lower, kinds[i].suffix) ||
             (kinds[i].member && holds(data, length, kinds[i].member))))
            return ink_fail(error, INK_ERROR_INPUT, "%s is %s", source, kinds[i].advice);
    return TRUE;
}
