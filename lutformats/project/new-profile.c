/* Profiles for panels that are not built in. */
#include <string.h>

#include "core/base/error.h"
#include "core/panel/driver.h"
#include "lutformats/project/profiles.h"

#define MAX_ID_CHARS 40

static gboolean read_size(InkProfile *profile, const char *text, GError **error)
{
    g_autoptr(GString) lower = g_string_ascii_down(g_string_new(text));

    g_string_replace(lower, "×", "x", 0);
    g_auto(GStrv) sides = g_strsplit(lower->str, "x", -1);
    guint64 width = 0;
    guint64 height = 0;

    if (g_strv_length(sides) != 2 ||
        !g_ascii_string_to_unsigned(g_strstrip(sides[0]), 10, 0, G_MAXUINT, &width, NULL) ||
        !g_ascii_string_to_unsigned(g_strstrip(sides[1]), 10, 0, G_MAXUINT, &height, NULL))
        return ink_fail(
            error, INK_ERROR_INPUT,
            "the size must be a width and a height in pixels, such as 128x296, not \"%s\"", text);
    profile->width = (guint)width;
    profile->height = (guint)height;
    return TRUE;
}

static gboolean can_drive(const InkChip *chip, guint width, guint height)
{
    return MIN(width, height) >= INK_MIN_PANEL_SIDE && width <= chip->driver->max_width &&
           height <= chip->driver->max_height && width % chip->driver->width_step == 0;
}

static gboolean check_size(const InkProfile *profile, GError **error)
{
    const InkDriver *driver = profile->chip->driver;
    g_autoptr(GString) more = g_string_new(NULL);

    if (can_drive(profile->chip, profile->width, profile->height))
        return TRUE;
    if (driver->width_step > 1)
        g_string_append_printf(more, ", with a width that is a multiple of %u", driver->width_step);
    if (can_drive(profile->chip, profile->height, profile->width))
        g_string_append_printf(more, "; the width counts source lines, so this panel may be %ux%u",
                               profile->height, profile->width);
    return ink_fail(error, INK_ERROR_INPUT,
                    "the %s cannot drive %ux%u pixels: it takes from %dx%d to %ux%u%s",
                    profile->chip->name, profile->width, profile->height, INK_MIN_PANEL_SIDE,
                    INK_MIN_PANEL_SIDE, driver->max_width, driver->max_height, more->str);
}

static gboolean read_number(const char *text, const char *what, double min, double max,
                            double *value, GError **error)
{
    g_autofree char *plain = text ? g_strdelimit(g_strstrip(g_strdup(text)), ",", '.') : NULL;

    return !text || (ink_text_parse_number(plain, value) && *value >= min && *value <= max) ||
           ink_fail(error, INK_ERROR_INPUT, "%s must be a number from %g to %g, not \"%s\"", what,
                    min, max, text);
}

static gboolean read_conditions(InkProfile *profile, const InkProfileForm *form, GError **error)
{
    double rest_s = profile->min_interval_s;

    if (!read_number(form->min_celsius, "the lowest temperature", INK_MIN_CELSIUS, INK_MAX_CELSIUS,
                     &profile->min_celsius, error) ||
        !read_number(form->max_celsius, "the highest temperature", INK_MIN_CELSIUS, INK_MAX_CELSIUS,
                     &profile->max_celsius, error) ||
        !read_number(form->min_interval_s, "the rest between refreshes", 0, INK_MAX_PANEL_REST_S,
                     &rest_s, error))
        return FALSE;
    profile->min_interval_s = (guint)ceil(rest_s);
    return profile->min_celsius <= profile->max_celsius ||
           ink_fail(error, INK_ERROR_INPUT,
                    "the lowest temperature (%s °C) is above the highest (%s °C)",
                    ink_text_number(profile->min_celsius, 4).text,
                    ink_text_number(profile->max_celsius, 4).text);
}

static gboolean read_colors(InkProfile *profile, const char *text, GError **error)
{
    profile->has_red = g_ascii_strcasecmp(text, ink_mode_name(INK_MODE_BWR)) == 0;
    return profile->has_red || g_ascii_strcasecmp(text, ink_mode_name(INK_MODE_BW)) == 0 ||
           ink_fail(error, INK_ERROR_INPUT, "the colours must be bw or bwr, not \"%s\"", text);
}

static gboolean read_booster(InkProfile *profile, const char *text, GError **error)
{
    const InkCommand *command =
        ink_chip_command(profile->chip, profile->chip->driver->booster_command);

    g_clear_pointer(&profile->booster, g_byte_array_unref);
    if (text[strspn(text, " \t")] == '\0')
        return TRUE;
    profile->booster = ink_text_parse_hex(text);
    return (profile->booster && profile->booster->len == command->length) ||
           ink_fail(error, INK_ERROR_INPUT,
                    "the %s's booster (%02Xh) takes %u bytes in hex, not \"%s\"",
                    profile->chip->name, command->code, command->length, text);
}

static gboolean is_built_in(const char *id)
{
    for (guint i = 0; ink_profile_at(i); i++)
        if (g_ascii_strcasecmp(ink_profile_at(i)->id, id) == 0)
            return TRUE;
    return FALSE;
}

static char *id_from_name(const char *name)
{
    GString *id = g_string_new(NULL);

    for (const char *c = name; *c && id->len < MAX_ID_CHARS; c++) {
        if (!g_ascii_isalnum(*c))
            continue;
        if (id->len > 0 && !g_ascii_isalnum(c[-1]))
            g_string_append_c(id, '-');
        g_string_append_c(id, g_ascii_tolower(*c));
    }
    return g_string_free(id, FALSE);
}

static gboolean give_names(InkProfile *profile, const InkProfileForm *form, GError **error)
{
    gboolean named = form->name && *form->name;

    if (form->id && (!*form->id || is_built_in(form->id)))
        return ink_fail(error, INK_ERROR_INPUT, "the id \"%s\" is %s; choose another", form->id,
                        *form->id ? "a built-in panel's" : "empty");
    profile->name = named ? g_utf8_make_valid(form->name, -1)
                          : g_strdup_printf("%ux%u panel%s", profile->width, profile->height,
                                            profile->has_red ? " with red" : "");
    profile->id =
        form->id ? g_utf8_make_valid(form->id, -1) : id_from_name(named ? form->name : "");
    if (!*profile->id || is_built_in(profile->id)) {
        g_free(profile->id);
        profile->id = g_strdup_printf("%s-%ux%u%s", profile->chip->id, profile->width,
                                      profile->height, profile->has_red ? "-red" : "");
    }
    return TRUE;
}

/* A booster is made for a panel's glass, so another's is borrowed only if all panels agree. */
static gboolean is_common(const GByteArray *booster, const InkChip *chip)
{
    for (guint i = 0; ink_profile_at(i); i++) {
        const GByteArray *other = ink_profile_at(i)->booster;
        if (ink_profile_at(i)->chip == chip &&
            (!other || memcmp(other->data, booster->data, booster->len) != 0))
            return FALSE;
    }
    return TRUE;
}

static InkProfile *start_from(const InkChip *chip, const InkProfile *like)
{
    const InkProfile *base = like ? like : ink_profile_default(chip);
    InkProfile *profile = ink_profile_new();

    profile->chip = base->chip;
    profile->width = base->width;
    profile->height = base->height;
    profile->gate_scan = like ? like->gate_scan : 0;
    profile->rows_reversed = like && like->rows_reversed;
    profile->limits = like ? like->limits : (InkLimits){0};
    profile->has_red =
        like ? like->has_red : chip->n_layouts == 1 && chip->layouts[0].mode == INK_MODE_BWR;
    profile->min_celsius = base->min_celsius;
    profile->max_celsius = base->max_celsius;
    profile->min_interval_s = like || profile->has_red ? base->min_interval_s : 0;
    if (base->booster && (like || is_common(base->booster, chip)))
        profile->booster =
            g_byte_array_append(g_byte_array_new(), base->booster->data, base->booster->len);
    if (like && like->stored_registers)
        profile->stored_registers = ink_registers_copy(like->stored_registers);
    return profile;
}

InkProfile *ink_profile_make(const InkChip *chip, const InkProfile *like,
                             const InkProfileForm *form, GError **error)
{
    g_autoptr(InkProfile) profile = start_from(chip, like);

    if ((form->size && !read_size(profile, form->size, error)) || !check_size(profile, error) ||
        (form->colors && !read_colors(profile, form->colors, error)) ||
        !read_conditions(profile, form, error) ||
        (form->booster && !read_booster(profile, form->booster, error)) ||
        !give_names(profile, form, error))
        return NULL;
    return g_steal_pointer(&profile);
}

static gboolean fits(const InkProfile *profile, guint width, guint height, InkPanelColors colors)
{
    return (width == 0 || width == profile->width || width == (profile->width + 7) / 8 * 8) &&
           (height == 0 || height == profile->height) &&
           (colors == INK_PANEL_COLORS_UNKNOWN ||
            profile->has_red == (colors == INK_PANEL_WITH_RED));
}

/* With unknown colours a panel without red is the likelier, but for the default. */
static const InkProfile *find_fitting(const InkChip *chip, guint width, guint height,
                                      InkPanelColors colors)
{
    const InkProfile *best = NULL;

    for (guint i = 0; ink_profile_at(i); i++) {
        const InkProfile *profile = ink_profile_at(i);
        if (profile->chip == chip && fits(profile, width, height, colors) &&
            (!best || (best != ink_profile_default(chip) && best->has_red && !profile->has_red)))
            best = profile;
    }
    return best;
}

InkProfile *ink_profile_for_size(const InkChip *chip, guint width, guint height,
                                 InkPanelColors colors, GPtrArray *notes, GError **error)
{
    const InkProfile *found = find_fitting(chip, width, height, colors);

    if (found) {
        ink_note(notes, "the panel is taken to be %s (%ux%u), which fits%s", found->name,
                 found->width, found->height,
                 width && height ? " the size" : " what is known of the size");
        return ink_profile_ref(found);
    }

    /* A driver that leaves a side at its reset value drives all that the chip has. */
    g_autofree char *size = g_strdup_printf("%ux%u", width ? width : chip->driver->max_width,
                                            height ? height : chip->driver->max_height);
    InkProfileForm form = {.size = size};
    if (colors != INK_PANEL_COLORS_UNKNOWN)
        form.colors = ink_mode_name(colors == INK_PANEL_WITH_RED ? INK_MODE_BWR : INK_MODE_BW);

    InkProfile *made = ink_profile_make(chip, NULL, &form, error);
    if (made)
        ink_note(notes,
                 "no built-in panel fits, so the project has a profile of its own: %s%s, assumed "
                 "to work at %s",
                 made->name,
                 width && height ? "" : " (the side that was not given is the chip's largest)",
                 ink_range_text((InkRange){made->min_celsius, made->max_celsius}).text);
    return made;
}
