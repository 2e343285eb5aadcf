#include "lutformats/import/panel-size.h"

#include "core/base/error.h"
#include "lutformats/project/profiles.h"

static guint number_at(const InkSide *side, const guint8 *data)
{
    guint number = 0;

    for (guint i = 0; i < side->n_bytes; i++)
        number =
            number << 8 | data[side->offset + (side->is_low_first ? side->n_bytes - 1 - i : i)];
    return number;
}

void ink_panel_size_add(InkPanelSize *size, const InkChip *chip, guint command, const guint8 *data,
                        gsize length)
{
    for (const InkSide *side = chip->sides; side < chip->sides + chip->n_sides; side++) {
        if (side->command != command ||
            length < side->offset + side->n_bytes * (side->form == INK_SIDE_WINDOW ? 2 : 1))
            continue;

        const char *reset = ink_chip_command(chip, command)->reset;
        guint number = number_at(side, data);
        if (side->form == INK_SIDE_WINDOW) {
            guint last = number_at(side, data + side->n_bytes);
            guint span = (MAX(number, last) - MIN(number, last) + 1) * side->pixels;
            size->widest_window[side->is_height] = MAX(size->widest_window[side->is_height], span);
        } else if (side->form == INK_SIDE_COUNT) {
            size->stated[side->is_height] = number * side->pixels;
        } else if (reset && number == number_at(side, (const guint8 *)reset)) {
            size->most[side->is_height] = (number + 1) * side->pixels;
        } else {
            size->stated[side->is_height] = (number + 1) * side->pixels;
        }
    }
}

void ink_panel_size_add_all(InkPanelSize *size, const InkChip *chip, const GArray *writes)
{
    for (guint i = 0; i < writes->len; i++) {
        const InkWrite *write = &g_array_index(writes, InkWrite, i);
        if (!write->unknown)
            ink_panel_size_add(size, chip, write->command, write->data->data, write->data->len);
    }
}

InkProfile *ink_panel_size_profile(const InkPanelSize *size, const InkWaveform *waveform,
                                   GPtrArray *notes)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkProfile *usual = ink_profile_default(chip);
    g_autoptr(GError) error = NULL;
    guint sides[2];

    for (guint i = 0; i < 2; i++)
        sides[i] = size->stated[i]          ? size->stated[i]
                   : size->widest_window[i] ? size->widest_window[i]
                                            : size->most[i];

    InkProfile *profile =
        sides[0] || sides[1]
            ? ink_profile_for_size(chip, sides[0], sides[1],
                                   ink_waveform_mode(waveform) == INK_MODE_BWR ? INK_PANEL_WITH_RED
                                   : size->is_from_driver ? INK_PANEL_BLACK_AND_WHITE
                                                          : INK_PANEL_COLORS_UNKNOWN,
                                   notes, &error)
            : NULL;
    if (profile)
        return profile;
    if (error)
        ink_note(notes, "warning: the size that is sent was passed over: %s", error->message);
    ink_note(notes, "the panel is taken to be the %s, %ux%u; --panel chooses another", usual->name,
             usual->width, usual->height);
    return ink_profile_ref(usual);
}
