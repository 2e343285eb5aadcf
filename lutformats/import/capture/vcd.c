/* Value Change Dump (IEEE 1364). Only signals of one bit are read. */
#include <string.h>

#include "lutformats/import/capture/levels.h"

#define LONGEST_DECLARATION 400

typedef struct {
    InkLevels *levels;
    char *at; /* within the line */
    double tick;
    guint64 by_letter[G_MAXUINT8 + 1];
    GHashTable *by_id; /* a channel's number from 1, for ids of several letters */
} Dump;

static gboolean is_space(char c)
{
    return c == ' ' || c == '\t';
}

/* It lasts until the next word is asked for. */
static char *next_word(Dump *dump)
{
    for (;;) {
        while (is_space(*dump->at))
            dump->at++;
        if (*dump->at)
            break;

        char *line = ink_levels_next_line(dump->levels);
        dump->at = line ? line : (char *)"";
        if (!line)
            return NULL;
    }

    char *word = dump->at;
    while (*dump->at && !is_space(*dump->at))
        dump->at++;
    if (*dump->at)
        *dump->at++ = '\0';
    return word;
}

/* The words up to $end, with a space between each two. */
static char *read_section(Dump *dump)
{
    GString *text = g_string_new(NULL);

    for (const char *word; (word = next_word(dump)) && !g_str_equal(word, "$end");)
        if (text->len < LONGEST_DECLARATION)
            g_string_append_printf(text, "%s%s", text->len > 0 ? " " : "", word);
    return g_string_free(text, FALSE);
}

static guint64 channel_of(const Dump *dump, const char *id)
{
    if (id[0] && !id[1])
        return dump->by_letter[(guint8)id[0]];
    return ink_channel_bit(GPOINTER_TO_INT(g_hash_table_lookup(dump->by_id, id)) - 1);
}

/* "wire 1 ! SCK" */
static void declare(Dump *dump, const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, " ", 4);

    if (g_strv_length(parts) < 4 || !g_str_equal(parts[1], "1") || g_str_equal(parts[0], "real") ||
        channel_of(dump, parts[2]))
        return;

    guint64 bit = ink_levels_add_channel(dump->levels, parts[3]);
    if (!parts[2][1])
        dump->by_letter[(guint8)parts[2][0]] = bit;
    else if (bit)
        g_hash_table_insert(dump->by_id, g_strdup(parts[2]),
                            GINT_TO_POINTER(dump->levels->names->len));
}

/* "10 ns" or "1ps" */
static gboolean read_timescale(Dump *dump, const char *text)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    char *unit = NULL;

    dump->tick = g_ascii_strtod(text, &unit);
    dump->levels->is_timed = TRUE;
    for (guint i = 0; dump->tick > 0 && dump->tick < 1e9 && i < G_N_ELEMENTS(units); i++) {
        if (g_ascii_strcasecmp(unit + (*unit == ' '), units[i]) == 0)
            return TRUE;
        dump->tick /= 1000;
    }
    return ink_levels_fail(dump->levels, "\"%s\" is not a timescale such as 10 ns", text);
}

static gboolean read_header(Dump *dump)
{
    for (const char *word; (word = next_word(dump));) {
        /* sigrok may put a line of its own in front. */
        if (*word != '$')
            continue;

        g_autofree char *keyword = g_strdup(word);
        g_autofree char *text = read_section(dump);
        if (g_str_equal(keyword, "$enddefinitions"))
            return TRUE;
        if (g_str_equal(keyword, "$var"))
            declare(dump, text);
        else if (g_str_equal(keyword, "$timescale") && !read_timescale(dump, text))
            return FALSE;
    }
    return ink_levels_fail(dump->levels,
                           "the file ends before $enddefinitions, so it is not a whole VCD");
}

static gboolean read_time(Dump *dump, const char *word)
{
    InkLevels *levels = dump->levels;
    const char *c = word + 1;
    double ticks = 0;

    for (; *c >= '0' && *c <= '9' && c - word < 24; c++)
        ticks = ticks * 10 + (*c - '0');
    if (*c || ticks * dump->tick < levels->sample.time) {
        g_autofree char *shown = g_strndup(word, 30);
        guint line = levels->line;
        /* A file that was cut short may end within a time. */
        if (!next_word(dump))
            return TRUE;
        levels->line = line;
        return ink_levels_fail(levels, "\"%s\" is not a time, or is earlier than the one before",
                               shown);
    }
    if (ticks * dump->tick > levels->sample.time)
        ink_levels_give(levels);
    levels->sample.time = ticks * dump->tick;
    levels->sample.line = levels->line;
    return TRUE;
}

static gboolean read_change(Dump *dump, const char *word)
{
    char level = word[0];

    if (level == '#')
        return read_time(dump, word);
    if (level == '0' || level == '1' || strchr("xXzZ", level)) {
        ink_levels_set(dump->levels, channel_of(dump, word + 1), level);
    } else if (strchr("bBrRsS", level)) {
        level = word[strlen(word) - 1];
        word = next_word(dump);
        ink_levels_set(dump->levels, word ? channel_of(dump, word) : 0, level);
    } else if (g_str_equal(word, "$comment")) {
        g_free(read_section(dump));
    } else if (level != '$') {
        return ink_levels_fail(dump->levels, "\"%.30s\" is neither a time nor a change of level",
                               word);
    }
    return TRUE;
}

gboolean ink_vcd_looks_like(const char *start)
{
    start += strspn(start, " \t\r\n");
    return (*start == '$' || g_str_has_prefix(start, "META ")) &&
           (strstr(start, "$var ") || strstr(start, "$timescale"));
}

gboolean ink_vcd_read(InkLevels *levels)
{
    g_autoptr(GHashTable) by_id = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Dump dump = {.levels = levels, .at = (char *)"", .tick = 1, .by_id = by_id};

    if (!read_header(&dump))
        return FALSE;
    if (!levels->take)
        return TRUE;
    for (const char *word; (word = next_word(&dump));)
        if (!read_change(&dump, word))
            return FALSE;
    ink_levels_give(levels);
    return TRUE;
}
