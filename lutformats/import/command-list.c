#include "lutformats/import/command-list.h"

#include "core/model/writes.h"

enum { WAIT = 0xFF, END = 0xFE, FIRST_MARK = 0xFD, DELAY_FLAG = 0x80, MAX_ENTRIES = 256 };

typedef struct {
    const char *name;
    gboolean length_first; /* and counting the command; 0 ends the list; FDh up stand alone */
    gboolean has_marks;    /* FFh and a time is a wait, and FEh ends the list */
    gboolean has_delay_flag;
    gboolean wide; /* the length has two bytes, high first */
} Form;

static const Form forms[] = {
    {"command, length, data", FALSE, TRUE, FALSE, FALSE},
    {"CircuitPython", FALSE, FALSE, TRUE, FALSE},
    {"CircuitPython with two-byte lengths", FALSE, FALSE, TRUE, TRUE},
    {"length, command, data", TRUE, FALSE, FALSE, FALSE},
};

typedef struct {
    int command; /* -1 for a wait or some other mark */
    const guint8 *data;
    gsize length;
} Entry;

/* Returns how many bytes the entry at `at` has, or 0 if it is cut short. */
static gsize read_entry(const Form *form, const guint8 *at, gsize left, Entry *entry)
{
    gsize header = form->wide ? 3 : 2;

    entry->command = -1;
    if (form->length_first && *at >= FIRST_MARK)
        return 1;
    if (left < header)
        return 0;
    if (form->has_marks && *at == WAIT)
        return 2;

    gsize length = form->length_first ? at[0] - 1U : at[1];
    gsize delay = form->has_delay_flag && (length & DELAY_FLAG) ? 1 : 0;
    length -= delay * DELAY_FLAG;
    if (form->wide)
        length = length << 8 | at[2];
    if (header + length + delay > left)
        return 0;
    *entry = (Entry){at[form->length_first ? 1 : 0], at + header, length};
    return header + length + delay;
}

/* Returns how many entries there are, or 0 if the bytes are no list of this form. */
static guint read_list(const Form *form, const GByteArray *bytes, Entry *entries)
{
    const guint8 *at = bytes->data;
    const guint8 *end = at + bytes->len;
    guint count = 0;

    while (at < end && !(form->has_marks && *at == END) && !(form->length_first && *at == 0)) {
        gsize size =
            count < MAX_ENTRIES ? read_entry(form, at, (gsize)(end - at), &entries[count]) : 0;
        if (size == 0)
            return 0;
        count += entries[count].command >= 0;
        at += size;
    }
    /* An entry that is a byte short would take the end mark for its last. */
    if (at == end)
        return form->length_first || (form->has_marks && end[-1] == END) ? 0 : count;
    for (at++; at < end; at++)
        if (*at != 0)
            return 0;
    return count;
}

/* Bytes that only happen to parse are mostly not commands at all, or are settings with no data. */
static gboolean is_plausible(const Entry *entries, guint count, const InkChip *chip,
                             gboolean needs_lut)
{
    guint strangers = 0;
    gboolean has_lut = FALSE;

    for (guint i = 0; i < count && strangers * 3 <= count; i++) {
        const InkCommand *command = ink_chip_command(chip, (guint)entries[i].command);
        strangers += !command || (ink_command_is_register(command) && entries[i].length == 0);
        has_lut |= command && command->kind == INK_COMMAND_LUT &&
                   entries[i].length >= MAX(command->group_bytes, 7);
    }
    return needs_lut ? has_lut && strangers * 3 <= count : count > 0 && strangers * 5 <= count;
}

/* A row for each command, with its data or with a length and its data. Returns how many. */
static guint read_rows(const InkTable *table, const InkChip *chip, Entry *entries)
{
    guint count = table->rows && table->rows->len <= MAX_ENTRIES ? table->rows->len : 0;
    const InkTableRow *rows = count > 0 ? &g_array_index(table->rows, InkTableRow, 0) : NULL;
    gsize header = 2;

    for (guint i = 0; i < count; i++) {
        if (rows[i].length == 0 || rows[i].offset + rows[i].length > table->bytes->len)
            return 0;
        if (rows[i].length < 2 || table->bytes->data[rows[i].offset + 1] != rows[i].length - 2)
            header = 1;
    }
    for (guint i = 0; i < count; i++) {
        const guint8 *row = table->bytes->data + rows[i].offset;
        const InkCommand *command = ink_chip_command(chip, row[0]);
        entries[i] = (Entry){row[0], row + header, rows[i].length - header};
        if (ink_command_is_register(command) && entries[i].length > command->length)
            return 0;
    }
    return count;
}

/* Such rows describe a board, and are asked only for the settings that go with a LUT. */
static guint drop_geometry(Entry *entries, guint count, const InkChip *chip)
{
    guint kept = 0;

    for (guint i = 0; i < count; i++) {
        const InkCommand *command = ink_chip_command(chip, (guint)entries[i].command);
        if (!command || command->kind != INK_COMMAND_GEOMETRY)
            entries[kept++] = entries[i];
    }
    return kept;
}

static GArray *as_writes(const Entry *entries, guint count, guint line)
{
    GArray *writes = ink_writes_new();

    for (const Entry *entry = entries; entry < entries + count; entry++)
        ink_writes_add(writes, (guint)entry->command, entry->data, entry->length, line);
    return writes;
}

GArray *ink_command_list_parse(const InkTable *table, const InkChip *chip, gboolean needs_lut,
                               const char **form)
{
    Entry entries[MAX_ENTRIES];
    guint n_rows = read_rows(table, chip, entries);

    if (is_plausible(entries, n_rows, chip, needs_lut)) {
        *form = "a row for each command";
        n_rows = needs_lut ? n_rows : drop_geometry(entries, n_rows, chip);
        return as_writes(entries, n_rows, table->line);
    }
    for (guint i = 0; table->bytes->len > 0 && i < G_N_ELEMENTS(forms); i++) {
        guint count = read_list(&forms[i], table->bytes, entries);
        if (!is_plausible(entries, count, chip, needs_lut))
            continue;
        *form = forms[i].name;
        return as_writes(entries, count, table->line);
    }
    return NULL;
}
