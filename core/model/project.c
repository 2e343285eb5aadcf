#include "core/model/project.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/setting.h"

struct InkProject {
    InkProfile *profile;
    char *notes;
    double supplied_hz[INK_MAX_RATE_CODES];
    InkModel ink;
    InkLimits limits;
    InkRegisters *memory; /* by InkMemoryField */
    GPtrArray *bands;
};

const char *const ink_memory_field_names[INK_N_MEMORY_FIELDS + 1] = {
    "version", "options", "register_defaults", "user_id", "vcom", "spare_vcom", NULL};

static void band_free(gpointer data)
{
    InkBand *band = data;

    g_free(band->name);
    g_free(band->notes);
    ink_waveform_free(band->waveform);
    g_array_unref(band->measurements);
    g_free(band);
}

static void append_band(InkProject *project, const char *name, const char *notes, InkRange range,
                        const InkWaveform *waveform)
{
    InkBand *band = g_new0(InkBand, 1);

    band->name = g_strdup(name);
    band->notes = g_strdup(notes);
    band->range = range;
    band->tuned_celsius = NAN;
    band->measurements = g_array_new(FALSE, FALSE, sizeof(InkMeasurement));
    g_ptr_array_add(project->bands, band);
    ink_project_set_band_waveform(project, project->bands->len - 1, waveform);
}

static void replace_text(char **place, const char *text)
{
    char *copy = g_utf8_make_valid(text, -1);

    g_free(*place);
    *place = copy;
}

InkProject *ink_project_new(const InkProfile *profile)
{
    InkProject *project = g_new0(InkProject, 1);

    project->profile = ink_profile_ref(profile);
    project->notes = g_strdup("");
    project->ink = INK_DEFAULT_MODEL;
    project->memory = ink_registers_new();
    project->bands = g_ptr_array_new_with_free_func(band_free);
    return project;
}

InkProject *ink_project_copy(const InkProject *project)
{
    InkProject *copy = ink_project_new(project->profile);

    ink_project_set_notes(copy, project->notes);
    memcpy(copy->supplied_hz, project->supplied_hz, sizeof copy->supplied_hz);
    copy->ink = project->ink;
    copy->limits = project->limits;
    ink_registers_free(copy->memory);
    copy->memory = ink_registers_copy(project->memory);
    for (guint i = 0; i < project->bands->len; i++) {
        const InkBand *band = project->bands->pdata[i];
        append_band(copy, band->name, band->notes, band->range, band->waveform);
        g_array_append_vals(ink_project_band(copy, i)->measurements, band->measurements->data,
                            band->measurements->len);
        ink_project_set_band_untuned(copy, i, band->untuned);
        ink_project_set_band_tuned_at(copy, i, band->tuned_celsius, NULL);
    }
    return copy;
}

void ink_project_free(InkProject *project)
{
    if (!project)
        return;
    ink_profile_unref(project->profile);
    g_free(project->notes);
    ink_registers_free(project->memory);
    g_ptr_array_unref(project->bands);
    g_free(project);
}

void ink_project_swap(InkProject *a, InkProject *b)
{
    InkProject held = *a;

    *a = *b;
    *b = held;
}

static gboolean band_equal(const InkBand *a, const InkBand *b)
{
    if (a->measurements->len != b->measurements->len)
        return FALSE;
    for (guint i = 0; i < a->measurements->len; i++)
        if (!ink_measurement_equal(&g_array_index(a->measurements, InkMeasurement, i),
                                   &g_array_index(b->measurements, InkMeasurement, i)))
            return FALSE;
    return g_str_equal(a->name, b->name) && g_str_equal(a->notes, b->notes) &&
           a->range.from_celsius == b->range.from_celsius &&
           a->range.to_celsius == b->range.to_celsius && a->untuned == b->untuned &&
           (isnan(a->tuned_celsius) ? isnan(b->tuned_celsius)
                                    : a->tuned_celsius == b->tuned_celsius) &&
           ink_waveform_equal(a->waveform, b->waveform);
}

gboolean ink_project_equal(const InkProject *a, const InkProject *b)
{
    if (!ink_profile_equal(a->profile, b->profile) || !g_str_equal(a->notes, b->notes) ||
        a->bands->len != b->bands->len || !ink_model_equal(&a->ink, &b->ink) ||
        !ink_limits_equal(&a->limits, &b->limits) || !ink_registers_equal(a->memory, b->memory))
        return FALSE;
    for (guint code = 0; code < INK_MAX_RATE_CODES; code++)
        if (a->supplied_hz[code] != b->supplied_hz[code])
            return FALSE;
    for (guint i = 0; i < a->bands->len; i++)
        if (!band_equal(a->bands->pdata[i], b->bands->pdata[i]))
            return FALSE;
    return TRUE;
}

const InkProfile *ink_project_profile(const InkProject *project)
{
    return project->profile;
}

/* Such as the one that chooses which of the chip's sources a panel is wired to. */
static void note_other_registers(const InkBand *band, const char *name, GPtrArray *notes)
{
    const InkChip *chip = ink_waveform_chip(band->waveform);
    g_autoptr(GString) others = g_string_new(NULL);

    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++)
        if (command->kind == INK_COMMAND_SETTING && !ink_setting_units_in(chip, command->code) &&
            ink_registers_get(ink_waveform_registers(band->waveform), command->code))
            g_string_append_printf(others, "%s%02Xh (%s)", others->len ? ", " : "", command->code,
                                   command->name);
    if (others->len > 0)
        ink_note(notes,
                 "warning: band \"%s\" holds %s, which may suit only the old panel, and is still "
                 "sent; a conversion leaves it out",
                 name, others->str);
}

static void note_misfits(const InkBand *band, const InkProfile *from, const InkProfile *to,
                         GPtrArray *notes)
{
    const InkChip *chip = to->chip;
    g_autofree char *name = ink_text_one_line(band->name);
    g_autoptr(GString) geometry = g_string_new(NULL);

    if ((ink_waveform_mode(band->waveform) == INK_MODE_BWR) != to->has_red &&
        from->has_red != to->has_red)
        ink_note(notes, "band \"%s\" is in %s mode, and this panel has %s", name,
                 ink_mode_name(ink_waveform_mode(band->waveform)), to->has_red ? "red" : "no red");
    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++)
        if (command->kind == INK_COMMAND_GEOMETRY &&
            ink_registers_get(ink_waveform_registers(band->waveform), command->code))
            g_string_append_printf(geometry, "%s%02Xh", geometry->len ? ", " : "", command->code);
    if (from->width != to->width)
        note_other_registers(band, name, notes);
    if (geometry->len > 0 && (from->width != to->width || from->height != to->height))
        ink_note(notes,
                 "band \"%s\" still holds its own geometry (%s): an upload replaces it, but an "
                 "export carries it",
                 name, geometry->str);
}

gboolean ink_project_set_profile(InkProject *project, const InkProfile *profile, GPtrArray *notes,
                                 GError **error)
{
    if (profile->chip != project->profile->chip)
        return ink_fail(error, INK_ERROR_INPUT,
                        "panel %s has the %s, and this project's waveforms are for the %s",
                        profile->id, profile->chip->name, project->profile->chip->name);

    g_autoptr(InkProfile) old = project->profile;
    project->profile = ink_profile_ref(profile);
    for (guint i = 0; i < project->bands->len; i++) {
        note_misfits(project->bands->pdata[i], old, profile, notes);
        ink_waveform_set_panel_height(ink_project_band(project, i)->waveform, profile->height);
    }
    if (profile->chip->scan_rate && profile->height != old->height)
        ink_note(notes,
                 "warning: on the %s a frame lasts longer the more rows there are, so on this "
                 "panel the same bytes run at another rate; a conversion keeps the times",
                 profile->chip->name);
    return TRUE;
}

const InkChip *ink_project_chip(const InkProject *project)
{
    return project->profile->chip;
}

const char *ink_project_notes(const InkProject *project)
{
    return project->notes;
}

void ink_project_set_notes(InkProject *project, const char *notes)
{
    replace_text(&project->notes, notes);
}

double ink_project_supplied_rate(const InkProject *project, guint code)
{
    return project->supplied_hz[code];
}

gboolean ink_project_supply_rate(InkProject *project, guint code, double hz, GError **error)
{
    const InkChip *chip = ink_project_chip(project);
    InkBits bits = ink_chip_rate_bits(chip, 0);

    if (code > ink_bits_max(bits))
        return ink_fail(error, INK_ERROR_INPUT, "the %s's rate codes are 0 to %u, not %u",
                        chip->name, ink_bits_max(bits), code);
    if (!chip->rate)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the %s's frame rate follows from its gates, dummy lines and line time, so "
                        "no one figure holds for a code",
                        chip->name);
    if (!ink_chip_takes_supplied_rate(chip, code))
        return ink_fail(error, INK_ERROR_INPUT, "rate code %u is already known to be %s Hz", code,
                        ink_text_number(chip->rate(code).hz, 2).text);
    if (hz != 0 && !(hz >= INK_MIN_SUPPLIED_HZ && hz <= INK_MAX_SUPPLIED_HZ))
        return ink_fail(error, INK_ERROR_INPUT, "a frame rate must be %.0f to %.0f Hz, not %s",
                        INK_MIN_SUPPLIED_HZ, INK_MAX_SUPPLIED_HZ, ink_text_number(hz, 2).text);
    project->supplied_hz[code] = hz;
    for (guint i = 0; i < project->bands->len; i++)
        ink_waveform_set_supplied_rates(ink_project_band(project, i)->waveform,
                                        project->supplied_hz);
    return TRUE;
}

const InkModel *ink_project_ink(const InkProject *project)
{
    return &project->ink;
}

void ink_project_set_ink(InkProject *project, const InkModel *model)
{
    project->ink = *model;
}

const GByteArray *ink_project_memory(const InkProject *project, InkMemoryField field)
{
    return ink_registers_get(project->memory, field);
}

void ink_project_set_memory(InkProject *project, InkMemoryField field, const guint8 *data,
                            gsize length)
{
    if (length > 0)
        ink_registers_set(project->memory, field, data, length);
    else
        ink_registers_remove(project->memory, field);
}

guint ink_project_n_bands(const InkProject *project)
{
    return project->bands->len;
}

const InkBand *ink_project_band(const InkProject *project, guint index)
{
    g_assert(index < project->bands->len);
    return project->bands->pdata[index];
}

static gboolean check_name(const InkProject *project, const char *name, int index, GError **error)
{
    if (!g_utf8_validate(name, -1, NULL) || !*name || g_utf8_strlen(name, -1) > INK_MAX_NAME_CHARS)
        return ink_fail(error, INK_ERROR_INPUT, "a band's name must be 1 to %d characters of UTF-8",
                        INK_MAX_NAME_CHARS);

    int holder = ink_project_find_band(project, name, NULL);
    if (holder >= 0 && holder != index)
        return ink_fail(error, INK_ERROR_INPUT, "there is already a band named \"%s\"", name);
    return TRUE;
}

static gboolean check_range(InkRange range, GError **error)
{
    double from = range.from_celsius == -INFINITY ? INK_MIN_CELSIUS : range.from_celsius;
    double to = range.to_celsius == INFINITY ? INK_MAX_CELSIUS : range.to_celsius;

    if (!(from >= INK_MIN_CELSIUS && from <= INK_MAX_CELSIUS && to >= INK_MIN_CELSIUS &&
          to <= INK_MAX_CELSIUS))
        return ink_fail(error, INK_ERROR_INPUT, "a band's range must lie within %.0f to %.0f °C",
                        INK_MIN_CELSIUS, INK_MAX_CELSIUS);
    if (from > to)
        return ink_fail(error, INK_ERROR_INPUT,
                        "the range %s runs backwards; give the colder end first",
                        ink_range_text(range).text);
    return TRUE;
}

gboolean ink_project_add_band(InkProject *project, const char *name, InkRange range,
                              const InkWaveform *waveform, GError **error)
{
    if (ink_waveform_chip(waveform) != ink_project_chip(project))
        return ink_fail(error, INK_ERROR_INPUT, "the project is for the %s, not the %s",
                        ink_project_chip(project)->name, ink_waveform_chip(waveform)->name);
    if (project->bands->len == INK_MAX_BANDS)
        return ink_fail(error, INK_ERROR_INPUT, "a project holds at most %d bands", INK_MAX_BANDS);
    if (!check_name(project, name, -1, error) || !check_range(range, error))
        return FALSE;
    append_band(project, name, "", range, waveform);
    return TRUE;
}

gboolean ink_project_remove_band(InkProject *project, guint index, GError **error)
{
    if (project->bands->len == 1)
        return ink_fail(error, INK_ERROR_INPUT, "a project needs at least one band");
    g_ptr_array_remove_index(project->bands, index);
    return TRUE;
}

gboolean ink_project_rename_band(InkProject *project, guint index, const char *name, GError **error)
{
    InkBand *band = project->bands->pdata[index];

    if (!check_name(project, name, (int)index, error))
        return FALSE;
    replace_text(&band->name, name);
    return TRUE;
}

gboolean ink_project_set_band_range(InkProject *project, guint index, InkRange range,
                                    GError **error)
{
    InkBand *band = project->bands->pdata[index];

    if (!check_range(range, error))
        return FALSE;
    band->range = range;
    return TRUE;
}

void ink_project_set_band_notes(InkProject *project, guint index, const char *notes)
{
    InkBand *band = project->bands->pdata[index];

    replace_text(&band->notes, notes);
}

void ink_project_set_band_untuned(InkProject *project, guint index, gboolean untuned)
{
    InkBand *band = project->bands->pdata[index];

    band->untuned = untuned;
}

gboolean ink_project_set_band_tuned_at(InkProject *project, guint index, double celsius,
                                       GError **error)
{
    InkBand *band = project->bands->pdata[index];

    if (celsius < INK_MIN_CELSIUS || celsius > INK_MAX_CELSIUS)
        return ink_fail(error, INK_ERROR_INPUT, "a band must be tuned within %.0f to %.0f °C",
                        INK_MIN_CELSIUS, INK_MAX_CELSIUS);
    band->tuned_celsius = celsius;
    return TRUE;
}

void ink_project_move_band(InkProject *project, guint index, guint new_index)
{
    g_ptr_array_insert(project->bands, (int)new_index,
                       g_ptr_array_steal_index(project->bands, index));
}

void ink_project_set_band_waveform(InkProject *project, guint index, const InkWaveform *waveform)
{
    InkBand *band = project->bands->pdata[index];
    InkWaveform *copy = ink_waveform_copy(waveform);

    ink_waveform_set_supplied_rates(copy, project->supplied_hz);
    ink_waveform_set_panel_height(copy, project->profile->height);
    ink_waveform_free(band->waveform);
    band->waveform = copy;
}

const InkLimits *ink_project_limits(const InkProject *project)
{
    return &project->limits;
}

void ink_project_set_limits(InkProject *project, const InkLimits *limits)
{
    project->limits = *limits;
}

void ink_project_add_measurement(InkProject *project, guint index,
                                 const InkMeasurement *measurement)
{
    GArray *kept = ink_project_band(project, index)->measurements;
    guint oldest = 0;
    guint place = 0;

    for (guint i = kept->len; i-- > 0;) {
        double celsius = g_array_index(kept, InkMeasurement, i).celsius;
        if (isnan(celsius) ? isnan(measurement->celsius)
                           : fabs(celsius - measurement->celsius) < 0.25)
            g_array_remove_index(kept, i);
    }
    for (guint i = 0; i < kept->len; i++)
        if (strcmp(g_array_index(kept, InkMeasurement, i).date,
                   g_array_index(kept, InkMeasurement, oldest).date) < 0)
            oldest = i;
    if (kept->len >= INK_MAX_MEASUREMENTS)
        g_array_remove_index(kept, oldest);
    while (place < kept->len &&
           g_array_index(kept, InkMeasurement, place).celsius < measurement->celsius)
        place++;
    g_array_insert_vals(kept, place, measurement, 1);
}

char *ink_project_band_names(const InkProject *project)
{
    GString *names = g_string_new(NULL);

    for (guint i = 0; i < project->bands->len; i++)
        g_string_append_printf(names, "%s\"%s\"", i > 0 ? ", " : "",
                               ink_project_band(project, i)->name);
    return g_string_free(names, FALSE);
}

int ink_project_find_band(const InkProject *project, const char *name, GError **error)
{
    for (guint i = 0; i < project->bands->len; i++)
        if (g_str_equal(ink_project_band(project, i)->name, name))
            return (int)i;
    if (error) {
        g_autofree char *names = ink_project_band_names(project);
        ink_fail(error, INK_ERROR_INPUT, "there is no band \"%s\"; the project has %s", name,
                 names);
    }
    return -1;
}

char *ink_project_unused_name(const InkProject *project, const char *stem)
{
    g_autofree char *valid = g_utf8_make_valid(stem, -1);
    g_autofree char *cut =
        g_utf8_substring(valid, 0, MIN(g_utf8_strlen(valid, -1), INK_MAX_NAME_CHARS - 4));
    char *name = g_strdup(cut);

    for (guint number = 2; ink_project_find_band(project, name, NULL) >= 0; number++) {
        g_free(name);
        name = g_strdup_printf("%s %u", cut, number);
    }
    return name;
}

InkText ink_range_text(InkRange range)
{
    InkText from = ink_text_number(range.from_celsius, 4);
    InkText to = ink_text_number(range.to_celsius, 4);
    InkText out = {"any temperature"};

    if (isfinite(range.from_celsius) && isfinite(range.to_celsius))
        g_snprintf(out.text, sizeof out.text, "%s to %s °C", from.text, to.text);
    else if (isfinite(range.to_celsius))
        g_snprintf(out.text, sizeof out.text, "up to %s °C", to.text);
    else if (isfinite(range.from_celsius))
        g_snprintf(out.text, sizeof out.text, "from %s °C", from.text);
    return out;
}
