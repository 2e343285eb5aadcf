#include "lutformats/import/command-list.h"

#include "core/writes.h"

enum { WAIT = 0xFF, END = 0xFE, FIRST_MARK = 0xFD, DELAY_FLAG = 0x80, LONGEST_LIST = 8192 };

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

/* Returns how many bytes the entry at `at` has, or 0 if it is cut short. */
static gsize read_entry(const Form *form, const guint8 *at, gsize left, guint line, GArray *writes)
{
    gsize header = form->wide ? 3 : 2;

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
    ink_writes_add(writes, at[form->length_first ? 1 : 0], at + header, length, line);
    return header + length + delay;
}

static GArray *read_list(const Form *form, const InkTable *table)
{
    g_autoptr(GArray) writes = ink_writes_new();
    const guint8 *at = table->bytes->data;
    const guint8 *end = at + table->bytes->len;

    while (at < end && !(form->has_marks && *at == END) && !(form->length_first && *at == 0)) {
        gsize size = read_entry(form, at, (gsize)(end - at), table->line, writes);
        if (size == 0)
            return NULL;
        at += size;
    }
    /* An entry that is a byte short would take the end mark for its last. */
    if (at == end && (form->length_first || (form->has_marks && end[-1] == END)))
        return NULL;
    for (at += at < end; at < end; at++)
        if (*at != 0)
            return NULL;
    return g_steal_pointer(&writes);
}

/* Bytes that only happen to parse are mostly not commands at all, or are settings with no data. */
static gboolean is_plausible(const GArray *writes, const InkChip *chip)
{
    guint strangers = 0;
    gboolean has_lut = FALSE;

    for (guint i = 0; i < writes->len; i++) {
        const InkWrite *write = &g_array_index(writes, InkWrite, i);
        const InkCommand *command = ink_chip_command(chip, write->command);
        strangers += !command || (ink_command_is_register(command) && write->data->len == 0);
        has_lut |= command && command->kind == INK_COMMAND_LUT &&
                   write->data->len >= MAX(command->group_bytes, 7);
    }
    return has_lut && strangers * 3 <= writes->len;
}

GArray *ink_command_list_parse(const InkTable *table, const InkChip *chip, const char **form)
{
    for (guint i = 0;
         table->bytes->len > 0 && table->bytes->len <= LONGEST_LIST && i < G_N_ELEMENTS(forms);
         i++) {
        g_autoptr(GArray) writes = read_list(&forms[i], table);
        if (writes && is_plausible(writes, chip)) {
            *form = forms[i].name;
            return g_steal_pointer(&writes);
        }
    }
    return NULL;
}
