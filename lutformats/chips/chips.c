#include "lutformats/chips/chips.h"

#include <string.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/model/registers.h"
#include "lutformats/chips/family.h"

static const InkFamily *const families[] = {&ink_ultrachip_family, &ink_solomon_family,
                                            &ink_ultrachip_six_family};

static InkChip with_shared_commands(const InkChip *part, const InkFamily *family)
{
    const InkChip shared = {.commands = family->commands, .n_commands = family->n_commands};
    InkCommand *commands = g_new(InkCommand, part->n_commands + family->n_commands);
    InkChip chip = *part;

    chip.commands = commands;
    chip.n_commands = 0;
    for (guint code = 0; code < INK_N_COMMANDS; code++) {
        const InkCommand *own = ink_chip_command(part, code);
        const InkCommand *command = own ? own : ink_chip_command(&shared, code);
        if (command)
            commands[chip.n_commands++] = *command;
    }
    return chip;
}

static void add_look_alikes(InkChip *chip, const InkFamily *family)
{
    InkLookAlike *others = g_new(InkLookAlike, family->n_tables);

    chip->look_alikes = others;
    for (guint i = 0; i < family->n_tables; i++)
        if (!strstr(family->tables[i].chips, chip->name))
            others[chip->n_look_alikes++] = family->tables[i];
}

static gpointer gather(gpointer unused G_GNUC_UNUSED)
{
    GArray *chips = g_array_new(FALSE, FALSE, sizeof(InkChip));

    for (guint i = 0; i < G_N_ELEMENTS(families); i++) {
        for (guint n = 0; n < families[i]->n_parts; n++) {
            InkChip chip = with_shared_commands(&families[i]->parts[n], families[i]);
            if (families[i]->tables)
                add_look_alikes(&chip, families[i]);
            g_array_append_val(chips, chip);
        }
    }
    return chips;
}

const InkChip *ink_chip_at(guint index)
{
    static GOnce once = G_ONCE_INIT;
    const GArray *chips = g_once(&once, gather, NULL);

    return index < chips->len ? &g_array_index(chips, InkChip, index) : NULL;
}

static gpointer join_ids(gpointer unused G_GNUC_UNUSED)
{
    GString *ids = g_string_new(NULL);

    for (guint i = 0; ink_chip_at(i); i++)
        ink_text_append_item(ids, ink_chip_at(i)->id);
    return g_string_free(ids, FALSE);
}

const char *ink_chip_ids(void)
{
    static GOnce once = G_ONCE_INIT;

    return g_once(&once, join_ids, NULL);
}

static gboolean is_called(const InkChip *chip, const char *id)
{
    g_autofree char *lower = g_ascii_strdown(id, -1);
    g_auto(GStrv) aliases = g_strsplit(chip->aliases ? chip->aliases : "", " ", -1);

    return g_str_equal(chip->id, lower) || g_strv_contains((const char *const *)aliases, lower);
}

const InkChip *ink_chip_find(const char *id, GError **error)
{
    for (guint i = 0; ink_chip_at(i); i++)
        if (is_called(ink_chip_at(i), id))
            return ink_chip_at(i);
    ink_fail(error, INK_ERROR_INPUT, "unknown chip \"%s\"; the chips are %s", id, ink_chip_ids());
    return NULL;
}
