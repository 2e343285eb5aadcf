#include "lutformats/import/panel-size.h"

#include "core/base/error.h"
#include "core/panel/driver.h"
#include "lutformats/project/profiles.h"

static guint number_at(const InkSide *side, const guint8 *data)
{
    guint number = 0;

    for (guint i = 0; i < side->n_bytes; i++)
        number =
            number << 8 | data[side->offset + (side->is_low_first ? side->n_bytes - 1 - i : i)];
    return number;
}

static guint longest(const InkChip *chip, gboolean is_height)
{
    return is_height ? chip->driver->max_height : chip->driver->max_width;
}

static void add_side(InkPanelSize *size, const InkChip *chip, const InkSide *side,
                     const guint8 *data)
{
    const char *reset = ink_chip_command(chip, side->command)->reset;
    guint number = number_at(side, data);
    guint *known = &size->stated[side->is_height];
    guint count = number;

    if (side->form == INK_SIDE_WINDOW) {
        guint last = number_at(side, data + side->n_bytes);
        known = &size->widest_window[side->is_height];
        count = MAX(number, last) - MIN(number, last) + 1;
    } else if (side->form == INK_SIDE_LAST) {
        count++;
        if (reset && number == number_at(side, (const guint8 *)reset))
            known = &size->most[side->is_height];
    }
    /* No panel has an odd number of gates: drivers send the count in place of the last. */
    if (side->is_height && side->form != INK_SIDE_COUNT)
        count -= count % 2;
    count *= side->pixels;
    /* A window may be a byte too wide, to no harm. */
    if (count > longest(chip, side->is_height) + (side->pixels > 1 ? side->pixels : 0))
        size->is_beyond_chip = TRUE;
    else
        *known = side->form == INK_SIDE_WINDOW ? MAX(*known, count) : count;
}

void ink_panel_size_add(InkPanelSize *size, const InkChip *chip, guint command, const guint8 *data,
                        gsize length)
{
    for (const InkSide *side = chip->sides; side < chip->sides + chip->n_sides; side++) {
        if (side->command != command || length == 0)
            continue;
        if (side->form == INK_SIDE_COUNT && length != ink_chip_command(chip, command)->length)
            size->is_beyond_chip = TRUE;
        else if (length >= side->offset + side->n_bytes * (side->form == INK_SIDE_WINDOW ? 2 : 1))
            add_side(size, chip, side, data);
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

guint ink_panel_size_side(const InkPanelSize *size, gboolean is_height)
{
    return size->stated[is_height]          ? size->stated[is_height]
           : size->widest_window[is_height] ? size->widest_window[is_height]
                                            : size->most[is_height];
}

void ink_panel_size_add_named(InkPanelSize *size, const InkChip *chip, guint width, guint height)
{
    gboolean is_turned = width > longest(chip, FALSE);
    const guint named[] = {is_turned ? height : width, is_turned ? width : height};

    if (named[0] > longest(chip, FALSE) || named[1] > longest(chip, TRUE)) {
        size->is_beyond_chip |=
            !ink_panel_size_side(size, FALSE) && !ink_panel_size_side(size, TRUE);
        return;
    }
    for (int i = 0; i < 2; i++)
        if (!size->stated[i] && (!size->widest_window[i] || size->widest_window[i] - named[i] < 8))
            size->stated[i] = named[i];
    /* A count of gates that was copied from a larger panel's driver does no harm, and stays in. */
    if (named[1] > 0 && size->widest_window[1] == named[1] && size->stated[1] > named[1])
        size->stated[1] = named[1];
}

gboolean ink_panel_size_is_built_in(const InkPanelSize *size, const InkChip *chip)
{
    for (guint i = 0; ink_profile_at(i); i++) {
        const InkProfile *profile = ink_profile_at(i);
        if (profile->chip == chip && profile->height == ink_panel_size_side(size, TRUE) &&
            (!ink_panel_size_side(size, FALSE) ||
             (profile->width + 7) / 8 == (ink_panel_size_side(size, FALSE) + 7) / 8))
            return TRUE;
    }
    return FALSE;
}

InkProfile *ink_panel_size_profile(const InkPanelSize *size, const InkWaveform *waveform,
                                   GPtrArray *notes)
{
    const InkChip *chip = ink_waveform_chip(waveform);
    const InkProfile *usual = ink_profile_default(chip);
    g_autoptr(GError) error = NULL;
    const guint sides[] = {ink_panel_size_side(size, FALSE), ink_panel_size_side(size, TRUE)};

    if (size->is_beyond_chip)
        ink_note(
            notes,
            "warning: the size that is sent was passed over where it makes no sense for the %s, "
            "which drives at most %ux%u; it may be meant for another chip",
            chip->name, longest(chip, FALSE), longest(chip, TRUE));

    /* Half of a size that is not this chip's is no reason to make up a panel. */
    gboolean is_usable = size->is_beyond_chip
                             ? (sides[0] && sides[1]) || ink_panel_size_is_built_in(size, chip)
                             : sides[0] || sides[1];
    gboolean needs_red = ink_waveform_mode(waveform) == INK_MODE_BWR && !usual->has_red;
    if (!is_usable && needs_red && chip->is_sibling)
        return ink_profile_for_size(chip, usual->width, usual->height, INK_PANEL_WITH_RED, notes,
                                    NULL);

    InkProfile *profile =
        is_usable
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
    ink_note(notes, "the panel is taken to be the %s, %ux%u%s; --panel chooses another",
             usual->name, usual->width, usual->height, needs_red ? ", which has no red" : "");
    return ink_profile_ref(usual);
}
