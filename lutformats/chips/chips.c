#include "lutformats/chips/chips.h"

#include "core/base/error.h"
#include "core/base/text.h"

extern const InkChip ink_uc8159, ink_uc8253, ink_ssd1680;

static const InkChip *const chips[] = {&ink_uc8159, &ink_uc8253, &ink_ssd1680};

const InkChip *ink_chip_at(guint index)
{
    return index < G_N_ELEMENTS(chips) ? chips[index] : NULL;
}

const InkChip *ink_chip_find(const char *id, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = 0; i < G_N_ELEMENTS(chips); i++) {
        if (g_ascii_strcasecmp(chips[i]->id, id) == 0)
            return chips[i];
        ink_text_append_item(known, chips[i]->id);
    }
    ink_fail(error, INK_ERROR_INPUT, "unknown chip \"%s\"; the chips are %s", id, known->str);
    return NULL;
}
