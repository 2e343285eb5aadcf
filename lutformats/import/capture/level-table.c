/* A CSV of levels: a column for each channel, and a row for each sample or each change. */
#include <math.h>
#include <string.h>

#include "lutformats/exchange/csv/cells.h"
#include "lutformats/import/capture/levels.h"

#define ROWS_BEFORE_HEADER 30
#define MAX_COLUMNS 200
#define TIME_NAMES                                                                                 \
    "^(t|time|time ?stamp|samples?( ?(number|index|#))?|(milli|micro|nano|pico)?seconds)"          \
    "([ _]*[[(_ ] *(?<unit>[a-zµ]+) *[])]?)?$"

typedef struct {
    char separator;
    guint n_columns;
    int time_column; /* -1 where each row is the next sample */
    double unit;     /* of that column or of a row, in seconds; 0 if not known */
    double hz;       /* from a comment; or 0 */
    gboolean is_sigrok;
    gboolean rounds_period;
    char **listed; /* the channels, from a comment; or NULL */
    char **header;
    guint64 channels[MAX_COLUMNS];
    GDateTime *first_moment;
} Table;

static void table_clear(Table *table)
{
    g_strfreev(table->listed);
    g_strfreev(table->header);
    g_clear_pointer(&table->first_moment, g_date_time_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

/* sigrok and DSView say "; Channels (2/8): D0, D1" and "; Samplerate: 24 MHz". */
static void read_comment(Table *table, const char *line)
{
    g_autofree char *lower = g_ascii_strdown(line, -1);
    const char *colon = strchr(line, ':');
    char *unit = NULL;

    table->is_sigrok |= strstr(lower, "by libsigrok ") != NULL;
    table->rounds_period |= strstr(lower, "by libsigrok 0.5") != NULL;
    if (colon && g_str_has_prefix(lower, "; channels (") && !table->listed)
        table->listed = g_strsplit(colon + 1, ",", MAX_COLUMNS);
    if (colon && (strstr(lower, "samplerate:") || strstr(lower, "sample rate:"))) {
        double hz = g_ascii_strtod(colon + 1, &unit);
        unit += strspn(unit, " ");
        hz *= *unit == 'k' ? 1e3 : *unit == 'M' ? 1e6 : *unit == 'G' ? 1e9 : 1;
        table->hz = hz >= 1 && hz <= 1e12 ? hz : 0;
    }
}

/* Returns whether the heading is one of time, and if so sets the unit. */
static gboolean read_time_heading(Table *table, const char *heading)
{
    static const char *const units[][3] = {{"s", "sec", "seconds"},
                                           {"ms", "ms", "milliseconds"},
                                           {"us", "µs", "microseconds"},
                                           {"ns", "ns", "nanoseconds"},
                                           {"ps", "ps", "picoseconds"}};
    g_autofree char *lower = g_ascii_strdown(heading, -1);
    g_autoptr(GRegex) names =
        *lower && strchr("tsmnp", *lower) ? g_regex_new(TIME_NAMES, 0, 0, NULL) : NULL;
    g_autoptr(GMatchInfo) match = NULL;

    if (!names || !g_utf8_validate(lower, -1, NULL) || !g_regex_match(names, lower, 0, &match))
        return FALSE;

    g_autofree char *unit = g_match_info_fetch_named(match, "unit");
    table->unit = g_str_has_prefix(lower, "sample") && table->hz > 0 ? 1 / table->hz : 0;
    for (guint i = 0; i < G_N_ELEMENTS(units); i++)
        for (guint n = 0; n < G_N_ELEMENTS(units[i]); n++)
            if (g_str_equal(unit && *unit ? unit : lower, units[i][n]))
                table->unit = pow(1000, -(double)i);
    /* sigrok counts in the first unit that is no longer than a sample. */
    if (table->is_sigrok && table->hz > 0 && !g_str_has_prefix(lower, "sample") &&
        !(unit && *unit)) {
        double per_second = 1;
        while (per_second < table->hz)
            per_second *= 1000;
        table->unit =
            1 / (table->rounds_period ? floor(per_second / table->hz) * table->hz : per_second);
    }
    return TRUE;
}

static gboolean starts_as_number(const char *line)
{
    line += strspn(line, " \"+-");
    return g_ascii_isdigit(*line);
}

/* Returns whether the line is the header, or in sigrok's barest form the first row. */
static gboolean read_heading(Table *table, const char *line)
{
    if (*line == ';' || *line == '#') {
        read_comment(table, line);
        return FALSE;
    }
    for (const char *separator = ",;\t"; *separator; separator++) {
        const char *at = line;
        guint unused = 0;
        g_auto(GStrv) cells = ink_cell_read_row(&at, *separator, &unused);
        table->separator = *separator;
        table->n_columns = g_strv_length(cells);
        table->time_column = -1;
        for (int i = 0; cells[i] && table->time_column < 0; i++)
            table->time_column = read_time_heading(table, cells[i]) ? i : -1;
        if (table->n_columns > 1 && (table->time_column >= 0 || table->listed)) {
            table->header = g_steal_pointer(&cells);
            table->unit = table->time_column < 0 && table->hz > 0 ? 1 / table->hz : table->unit;
            return TRUE;
        }
    }
    return FALSE;
}

gboolean ink_level_table_looks_like(const char *start)
{
    g_auto(GStrv) lines = g_strsplit_set(start, "\r\n", 2 * ROWS_BEFORE_HEADER);
    g_auto(Table) table = {0};

    for (char **line = lines; *line && line[1]; line++) {
        if (!read_heading(&table, *line))
            continue;
        while (line[1] && !line[1][strspn(line[1], " ,;\t")])
            line++;
        /* One odd row is for the reader to complain of. */
        for (guint i = 1; i <= 2 && line[i]; i++)
            if (starts_as_number(line[i]) && strchr(line[i], table.separator))
                return TRUE;
        return FALSE;
    }
    return FALSE;
}

static gboolean add_channels(InkLevels *levels, Table *table)
{
    guint n_listed = table->listed ? g_strv_length(table->listed) : 0;
    guint count = 0;

    levels->is_timed = table->unit > 0;
    for (guint i = 0; i < table->n_columns; i++) {
        const char *name = table->header[i];
        if (g_ascii_strcasecmp(name, "Packet ID") == 0 ||
            g_ascii_strcasecmp(name, "Data[Hex]") == 0)
            return ink_levels_fail(levels, "this export has bytes, and not levels; export the raw "
                                           "data, with a column for each channel");
        if ((int)i == table->time_column)
            continue;
        if (n_listed + (table->time_column >= 0) == table->n_columns)
            name = g_strstrip(table->listed[count++]);
        table->channels[i] = ink_levels_add_channel(levels, name);
    }
    return TRUE;
}

/* Saleae's ISO 8601, whose fraction has more digits than GLib keeps. */
static gboolean read_moment(Table *table, char *cell, double *seconds)
{
    char *point = strchr(cell, '.');
    char *zone = NULL;
    double fraction = point ? g_ascii_strtod(point, &zone) : 0;
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();

    if (point)
        memmove(point, zone, strlen(zone) + 1);

    g_autoptr(GDateTime) moment = g_date_time_new_from_iso8601(cell, utc);
    if (!moment)
        return FALSE;
    if (!table->first_moment)
        table->first_moment = g_date_time_ref(moment);
    *seconds =
        (double)g_date_time_difference(moment, table->first_moment) / G_USEC_PER_SEC + fraction;
    return TRUE;
}

/* Nearly all times are plain decimals, for which the C library's exactness costs too much. */
static gboolean read_plain(const char *cell, double *value)
{
    const char *c = cell + (*cell == '-');
    double digits = 0;
    double scale = 1;

    for (; *c >= '0' && *c <= '9'; c++)
        digits = digits * 10 + (*c - '0');
    for (c += *c == '.' || *c == ','; *c >= '0' && *c <= '9'; c++) {
        digits = digits * 10 + (*c - '0');
        scale *= 10;
    }
    *value = (*cell == '-' ? -digits : digits) / scale;
    return !*c && c > cell;
}

static gboolean read_time(InkLevels *levels, Table *table, char *cell, double *time)
{
    char *end = NULL;

    if (!read_plain(cell, time)) {
        *time = g_ascii_strtod(g_strdelimit(cell, ",", '.'), &end);
        if (*end == '-' && read_moment(table, cell, time))
            table->unit = 1;
        else if (*end || end == cell)
            *time = NAN;
    }
    /* Only seconds come with a fraction and no unit. */
    if (table->unit == 0 && *time != floor(*time))
        table->unit = 1;
    levels->is_timed = table->unit > 0;
    *time *= table->unit > 0 ? table->unit : 1;
    return (fabs(*time) < 1e18 && *time >= levels->sample.time) ||
           ink_levels_fail(levels, "\"%.40s\" is not a time, or is earlier than the one before",
                           cell);
}

/* Ends the cell, without spaces or quotes, and moves past it: to NULL after the last. */
static char *take_cell(char **at, char separator)
{
    char *cell = *at;

    while (*cell == ' ')
        cell++;

    char *end = *cell == '"' ? strchr(++cell, '"') : NULL;
    end = end ? end : cell;
    while (*end && *end != separator)
        end++;
    *at = *end ? end + 1 : NULL;
    while (end > cell && (end[-1] == ' ' || end[-1] == '"'))
        end--;
    *end = '\0';
    return cell;
}

static char level_of(InkLevels *levels, guint64 channel, const char *cell)
{
    double value = 0;

    if (!cell[0] || (!cell[1] && (cell[0] == '0' || cell[0] == '1' || strchr("xXzZ", cell[0]))))
        return cell[0];
    if (read_plain(cell, &value) && (value == 0 || value == 1))
        return value == 1 ? '1' : '0';
    levels->not_digital |= channel;
    return 'x';
}

static gboolean read_row(InkLevels *levels, Table *table, char *line, guint64 number)
{
    char *cells[MAX_COLUMNS];
    guint count = 0;
    double time = (double)number * (table->unit > 0 ? table->unit : 1);

    while (line && count < table->n_columns)
        cells[count++] = take_cell(&line, table->separator);
    /* A file that was cut short may end within a row. */
    if (count < table->n_columns)
        return (levels->is_drained && levels->at == levels->end) ||
               ink_levels_fail(levels, "this row has %u cells, and the header has %u", count,
                               table->n_columns);
    if (table->time_column >= 0 && !read_time(levels, table, cells[table->time_column], &time))
        return FALSE;
    levels->sample.time = time;
    levels->sample.line = levels->line;
    for (guint i = 0; i < count; i++)
        if (table->channels[i])
            ink_levels_set(levels, table->channels[i],
                           level_of(levels, table->channels[i], cells[i]));
    ink_levels_give(levels);
    return TRUE;
}

gboolean ink_level_table_read(InkLevels *levels)
{
    g_auto(Table) table = {0};
    char *line = NULL;
    guint64 number = 0;

    while (levels->line < 2 * ROWS_BEFORE_HEADER && (line = ink_levels_next_line(levels)) &&
           !read_heading(&table, line))
        continue;
    if (!table.header)
        return ink_levels_fail(levels, "no header with a column of time was found");
    if (!add_channels(levels, &table))
        return FALSE;
    levels->sample.time = -INFINITY;
    if (table.time_column >= 0 || !line || !starts_as_number(line))
        line = ink_levels_next_line(levels);
    for (; line && levels->take; line = ink_levels_next_line(levels))
        if ((g_ascii_isdigit(*line) ||
             (line[strspn(line, " ,;\t")] && *line != ';' && *line != '#')) &&
            !read_row(levels, &table, line, number++))
            return FALSE;
    return TRUE;
}
