#include "otp/image/memory.h"

#include "core/base/error.h"
#include "lutformats/chips/chips.h"

const char *const ink_block_names[] = {"waveforms", "options",    "version", "user-id",
                                       "vcom",      "spare-vcom", NULL};

const InkChip *ink_memory_chip(const InkMemory *memory)
{
    return ink_chip_find(memory->chip_id, NULL);
}

char *ink_blocks_text(guint blocks)
{
    GString *text = g_string_new(NULL);

    for (InkBlock block = 0; block < INK_N_BLOCKS; block++)
        if (blocks >> block & 1)
            ink_text_append_item(text, ink_block_names[block]);
    return g_string_free(text, FALSE);
}

gboolean ink_memory_parse_blocks(const InkMemory *memory, const char *names, guint *blocks,
                                 GError **error)
{
    g_auto(GStrv) words = g_strsplit(names, ",", -1);
    g_autofree char *known = ink_blocks_text(memory->blocks);

    for (guint i = 0; i == 0 || words[i]; i++) {
        const char *word = words[i] ? g_strstrip(words[i]) : "";
        InkBlock block = 0;
        while (block < INK_N_BLOCKS && !g_str_equal(word, ink_block_names[block]))
            block++;
        if (!(memory->blocks >> block & 1))
            return ink_fail(
                error, INK_ERROR_INPUT,
                "\"%s\" is not a block that the %s can take by itself; its blocks are %s", word,
                ink_memory_chip(memory)->name, known);
        *blocks |= 1U << block;
    }
    return TRUE;
}

gboolean ink_memory_can_become(const InkMemory *memory, const guint8 *held, const guint8 *wanted,
                               guint length)
{
    for (guint i = 0; i < length; i++)
        if ((held[i] ^ memory->blank) & ~(wanted[i] ^ memory->blank))
            return FALSE;
    return TRUE;
}
