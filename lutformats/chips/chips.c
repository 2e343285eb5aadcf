#include "lutformats/chips/chips.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/model/registers.h"
#include "lutformats/chips/family.h"

static const InkFamily *const families[] = {&ink_ultrachip_family, &ink_solomon_family};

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

static gpointer gather(gpointer unused G_GNUC_UNUSED)
{
    GArray *chips = g_array_new(FALSE, FALSE, sizeof(InkChip));

    for (guint i = 0; i < G_N_ELEMENTS(families); i++) {
        for (guint n = 0; n < families[i]->n_parts; n++) {
            InkChip chip = with_shared_commands(&families[i]->parts[n], families[i]);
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

const InkChip *ink_chip_find(const char *id, GError **error)
{
    for (guint i = 0; ink_chip_at(i); i++)
        if (g_ascii_strcasecmp(ink_chip_at(i)->id, id) == 0)
            return ink_chip_at(i);
    ink_fail(error, INK_ERROR_INPUT, "unknown chip \"%s\"; the chips are %s", id, ink_chip_ids());
    return NULL;
}
