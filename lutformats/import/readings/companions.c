#include "lutformats/import/readings/companions.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "lutformats/import/assemble.h"
#include "lutformats/import/readings/roles.h"

#define MAX_LISTED_CHARS 400

static const GByteArray *held(const InkWaveform *waveform, guint command)
{
    return ink_registers_get(ink_waveform_registers(waveform), command);
}

static guint trimmed_length(const GByteArray *bytes)
{
    guint length = bytes ? bytes->len : 0;

    while (length > 0 && bytes->data[length - 1] == 0)
        length--;
    return length;
}

static gboolean same_bytes(const GByteArray *a, const GByteArray *b)
{
    return a && b && a->len == b->len && memcmp(a->data, b->data, a->len) == 0;
}

/* A short LUT is padded with zeros. */
static gboolean same_lut(const GByteArray *a, const GByteArray *b)
{
    guint length = trimmed_length(a);

    return length == trimmed_length(b) && (length == 0 || memcmp(a->data, b->data, length) == 0);
}

static gboolean has_lut(const InkWaveform *table, const GByteArray *lut)
{
    const InkChip *chip = ink_waveform_chip(table);

    for (guint i = 0; i < chip->n_commands; i++)
        if (chip->commands[i].kind == INK_COMMAND_LUT &&
            same_lut(lut, held(table, chip->commands[i].code)))
            return TRUE;
    return FALSE;
}

static gboolean loads(const InkReading *reading, const InkWaveform *table, gboolean in_any_order)
{
    const InkChip *chip = ink_waveform_chip(table);

    for (guint i = 0; reading->waveform && reading->chip == chip && i < chip->n_commands; i++) {
        const GByteArray *sent = held(reading->waveform, chip->commands[i].code);
        if (chip->commands[i].kind == INK_COMMAND_LUT && sent &&
            !(in_any_order ? has_lut(table, sent)
                           : same_lut(sent, held(table, chip->commands[i].code))))
            return FALSE;
    }
    return reading->waveform && reading->chip == chip;
}

/* The settings that the table has, and the reading lacks or has otherwise. */
static void list_differences(GString *list, const InkReading *reading, const InkWaveform *table)
{
    for (guint i = 0; i < reading->chip->n_commands; i++) {
        const InkCommand *command = &reading->chip->commands[i];
        const GByteArray *own = held(table, command->code);
        g_autofree char *sent = ink_text_hex(held(reading->waveform, command->code), "nothing");
        if (command->kind == INK_COMMAND_SETTING && own &&
            !same_bytes(own, held(reading->waveform, command->code)))
            g_string_append_printf(list, "%s%s to %02Xh (%s)", list->len > 0 ? ", " : "", sent,
                                   command->code, command->name);
    }
}

/* A helper counts only through what calls it, and two tables may differ only in their settings. */
static GPtrArray *find_users(const GPtrArray *loaders, const InkWaveform *table)
{
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    g_autoptr(GPtrArray) exact = g_ptr_array_new();

    for (guint i = 0; i < loaders->len; i++) {
        g_autoptr(GString) differences = g_string_new(NULL);
        if (!loads(loaders->pdata[i], table, FALSE))
            continue;
        list_differences(differences, loaders->pdata[i], table);
        g_ptr_array_add(differences->len == 0 ? exact : all, loaders->pdata[i]);
    }

    GPtrArray *users = exact->len > 0 ? g_steal_pointer(&exact) : g_steal_pointer(&all);
    for (guint i = users->len; i-- > 0;) {
        const InkReading *inner = users->pdata[i];
        gboolean is_helper = FALSE;
        for (guint j = 0; j < users->len; j++) {
            const InkReading *outer = users->pdata[j];
            is_helper |=
                ink_role_calls(outer, inner) && !g_str_has_prefix(outer->calls, inner->calls);
        }
        if (is_helper)
            g_ptr_array_remove_index(users, i);
    }
    return users;
}

static gboolean all_agree(const GPtrArray *users, guint command)
{
    const InkReading *first = users->pdata[0];

    for (guint i = 1; i < users->len; i++)
        if (!same_bytes(held(first->waveform, command),
                        held(((const InkReading *)users->pdata[i])->waveform, command)))
            return FALSE;
    return TRUE;
}

static gboolean any_sends(const GPtrArray *users, guint command)
{
    for (guint i = 0; i < users->len; i++)
        if (held(((const InkReading *)users->pdata[i])->waveform, command))
            return TRUE;
    return FALSE;
}

static void tell(const GPtrArray *users, const InkWaveform *table, const GString *added,
                 const GString *disputed, GPtrArray *notes)
{
    const InkReading *first = users->pdata[0];
    g_autoptr(GString) differences = g_string_new(NULL);
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = 0; i < users->len && names->len < MAX_LISTED_CHARS; i++)
        g_string_append_printf(names, "%s%s", i > 0 ? " or " : "",
                               ((const InkReading *)users->pdata[i])->calls);
    if (added->len > 0)
        ink_note(notes, "taken from what %s sends with it: %s", names->str, added->str);
    for (guint i = 0; added->len > 0 && i < first->notes->len; i++)
        ink_note(notes, "%s", (const char *)first->notes->pdata[i]);
    if (disputed->len > 0)
        ink_note(notes,
                 "warning: the driver sends it in more than one way, so these were left out: %s; "
                 "choose with --follow %s",
                 disputed->str, names->str);
    list_differences(differences, first, table);
    if (differences->len > 0)
        ink_note(notes,
                 "warning: the table's own settings were kept, but the driver sends %s; --follow "
                 "%s imports that",
                 differences->str, first->calls);
}

/* Sets it if all the readings that are for this chip agree on it. */
static void take_size(const GPtrArray *readings, const InkChip *chip, InkPanelSize *size)
{
    const InkReading *first = NULL;

    for (guint i = 0; i < readings->len; i++) {
        const InkReading *each = readings->pdata[i];
        if (!each->waveform || each->chip != chip)
            continue;
        if (first && memcmp(each->size.stated, first->size.stated, sizeof size->stated) != 0)
            return;
        first = first ? first : each;
    }
    if (first)
        *size = first->size;
}

static void tell_of_unsent(const GPtrArray *loaders, const InkWaveform *table, GPtrArray *notes)
{
    const InkReading *sound = NULL;

    for (guint i = 0; i < loaders->len; i++) {
        const InkReading *each = loaders->pdata[i];
        if (loads(each, table, TRUE)) {
            ink_note(notes,
                     "warning: the driver sends these tables to other registers than they were "
                     "taken for; --follow %s imports that",
                     each->calls);
            return;
        }
        sound = sound || !each->waveform ? sound : each;
    }
    if (sound)
        ink_note(notes,
                 "no function is seen to send it, so none adds its settings; with --follow %s it "
                 "takes the place of the LUT that is sent there",
                 sound->calls);
}

void ink_companions_add(const GPtrArray *loaders, const InkChip *chip, GArray *writes,
                        InkPanelSize *size, GPtrArray *notes)
{
    g_autoptr(InkWaveform) table =
        ink_assemble(chip, writes, ink_mode_name(chip->layouts[0].mode), "", NULL, NULL);
    g_autoptr(GPtrArray) users = table ? find_users(loaders, table) : NULL;
    g_autoptr(GString) added = g_string_new(NULL);
    g_autoptr(GString) disputed = g_string_new(NULL);

    if (!users)
        return;
    take_size(users->len > 0 ? users : loaders, chip, size);
    if (users->len == 0) {
        tell_of_unsent(loaders, table, notes);
        return;
    }

    const InkReading *first = users->pdata[0];
    for (guint i = 0; i < chip->n_commands; i++) {
        const InkCommand *command = &chip->commands[i];
        const GByteArray *data = held(first->waveform, command->code);
        g_autofree char *label = g_strdup_printf("%02Xh (%s)", command->code, command->name);
        if (command->kind == INK_COMMAND_LUT || held(table, command->code) ||
            !any_sends(users, command->code))
            continue;
        if (all_agree(users, command->code)) {
            ink_writes_add(writes, command->code, data->data, data->len, ink_reading_line(first));
            ink_text_append_item(added, label);
        } else if (command->kind == INK_COMMAND_SETTING) {
            ink_text_append_item(disputed, label);
        }
    }
    tell(users, table, added, disputed, notes);
}
