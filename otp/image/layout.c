#include "otp/image/layout.h"

#include <string.h>

#include "core/analysis/analysis.h"
#include "core/model/lookup.h"

#define BLANK "blank"
#define SHOWN_BYTES 20

gboolean ink_layout_limit(const InkBand *band, double celsius, InkScale scale, int *steps,
                          GError **error)
{
    double exact = celsius * scale.steps_a_degree;
    double step = 1.0 / scale.steps_a_degree;

    if (exact != round(exact) || exact < scale.least || exact > scale.most)
        return ink_fail(error, INK_ERROR_INPUT,
                        "band \"%s\" has a limit of %s °C; the %s stores limits from %s to %s °C, "
                        "in steps of %s",
                        band->name, ink_text_number(celsius, 6).text,
                        ink_waveform_chip(band->waveform)->name,
                        ink_text_number(scale.least * step, 4).text,
                        ink_text_number(scale.most * step, 4).text, ink_text_number(step, 4).text);
    *steps = (int)exact;
    return TRUE;
}

gboolean ink_layout_count(const InkProject *project, guint most, GError **error)
{
    return ink_project_n_bands(project) <= most ||
           ink_fail(error, INK_ERROR_INPUT,
                    "too many bands: the project has %u, and the %s holds %u",
                    ink_project_n_bands(project), ink_project_chip(project)->name, most);
}

static int coldest_first(gconstpointer a, gconstpointer b)
{
    return ink_lookup_compare((*(const InkBand *const *)a)->range,
                              (*(const InkBand *const *)b)->range);
}

static gboolean meet(const InkBand *colder, const InkBand *warmer, GError **error)
{
    double end = colder->range.to_celsius;
    double start = warmer->range.from_celsius;
    gboolean one_mode = ink_waveform_mode(colder->waveform) == ink_waveform_mode(warmer->waveform);

    return start == end ||
           ink_fail(error, INK_ERROR_INPUT,
                    "bands \"%s\" and \"%s\" %s (%s), and the %s stores only one boundary between "
                    "two bands; %s",
                    colder->name, warmer->name, start > end ? "leave a gap" : "overlap",
                    ink_range_text((InkRange){MIN(start, end), MAX(start, end)}).text,
                    ink_waveform_chip(colder->waveform)->name,
                    one_mode ? "make them meet" : "choose the bands of one mode with --mode");
}

GPtrArray *ink_layout_ladder(const InkProject *project, guint most, InkScale scale,
                             guint8 *boundaries, GPtrArray *notes, GError **error)
{
    g_autoptr(GPtrArray) bands = g_ptr_array_new();

    if (!ink_layout_count(project, most, error))
        return NULL;
    for (guint i = 0; i < ink_project_n_bands(project); i++)
        g_ptr_array_add(bands, (gpointer)ink_project_band(project, i));
    g_ptr_array_sort(bands, coldest_first);
    for (guint i = 0; i + 1 < bands->len; i++) {
        const InkBand *band = bands->pdata[i];
        int steps = 0;
        if (!meet(band, bands->pdata[i + 1], error) ||
            !ink_layout_limit(band, band->range.to_celsius, scale, &steps, error))
            return NULL;
        boundaries[i] = (guint8)steps;
    }

    InkRange all = {((const InkBand *)bands->pdata[0])->range.from_celsius,
                    ((const InkBand *)bands->pdata[bands->len - 1])->range.to_celsius};
    if (isfinite(all.from_celsius) || isfinite(all.to_celsius))
        ink_note(notes,
                 "the bands cover %s, but no outer limit is stored: beyond it the chip runs the "
                 "nearest band",
                 ink_range_text(all).text);
    return g_steal_pointer(&bands);
}

InkRange ink_layout_rung(const InkProject *project, double to_celsius, GPtrArray *notes)
{
    guint count = ink_project_n_bands(project);
    double from = count > 0 ? ink_project_band(project, count - 1)->range.to_celsius : -INFINITY;

    if (to_celsius < from)
        ink_note(notes,
                 "warning: boundary %u (%s °C) is below the one before it, so its band never runs, "
                 "and is given no width",
                 count, ink_text_number(to_celsius, 1).text);
    return (InkRange){from, MAX(from, to_celsius)};
}

gboolean ink_layout_require(const InkBand *band, const char *const *settings, GError **error)
{
    for (; *settings; settings++) {
        const InkSetting *setting = ink_chip_setting(ink_waveform_chip(band->waveform), *settings);
        if (!ink_waveform_has_bits(band->waveform, setting->bits))
            return ink_fail(
                error, INK_ERROR_INPUT,
                "band \"%s\" gives no %s, and the memory must hold one; set it, as with "
                "`inkbench edit PROJECT --all-bands set %s=VALUE`%s",
                band->name, setting->label, setting->id,
                g_str_equal(setting->id, INK_SETTING_VCOM) ? ", or give --vcom" : "");
    }
    return TRUE;
}

void ink_layout_note_unstored(const InkProject *project, const guint8 *stored, gsize n_stored,
                              GPtrArray *notes)
{
    const InkChip *chip = ink_project_chip(project);
    g_autoptr(GString) names = g_string_new(NULL);

    for (const InkCommand *command = chip->commands; command < chip->commands + chip->n_commands;
         command++) {
        gboolean used = FALSE;
        for (guint i = 0; i < ink_project_n_bands(project); i++)
            used |=
                ink_registers_get(ink_waveform_registers(ink_project_band(project, i)->waveform),
                                  command->code) != NULL;
        if (used && command->kind == INK_COMMAND_SETTING &&
            !memchr(stored, command->code, n_stored))
            g_string_append_printf(names, "%s%02Xh (%s)", names->len ? ", " : "", command->code,
                                   command->name);
    }
    if (names->len > 0)
        ink_note(notes, "a stored waveform does not hold %s; that is for the firmware to send",
                 names->str);
}

void ink_layout_put_register(guint8 *out, const InkWaveform *waveform, guint command, guint length)
{
    const GByteArray *given = ink_registers_get(ink_waveform_registers(waveform), command);
    guint count = given ? MIN(given->len, length) : 0;

    if (count > 0)
        memcpy(out, given->data, count);
    for (guint i = count; i < length; i++)
        out[i] = (guint8)ink_waveform_get_bits(waveform, (InkBits){command, i, 0, 8, 0});
}

gboolean ink_layout_put_field(InkImage *image, guint offset, const InkProject *project,
                              InkMemoryField field, InkBlock block)
{
    const GByteArray *value =
        image->blocks >> block & 1 ? ink_project_memory(project, field) : NULL;

    if (value)
        memcpy(image->bytes + offset, value->data, value->len);
    else if (block != INK_BLOCK_WAVEFORMS)
        image->blocks &= ~(1U << block);
    return value != NULL;
}

void ink_layout_add_band(InkProject *project, const char *stem, guint number, InkRange range,
                         const InkWaveform *waveform)
{
    g_autofree char *name = g_strdup_printf("%s%u", stem, number);

    ink_project_add_band(project, name, range, waveform, NULL);
}

InkRegion *ink_layout_region(GArray *regions, const InkImage *image, InkRegionKind kind,
                             guint offset, guint length, const char *name, ...)
{
    va_list args;

    if (offset >= image->size)
        return NULL;

    InkRegion region = {kind, offset, MIN(length, image->size - offset), "", BLANK, FALSE};
    va_start(args, name);
    g_vsnprintf(region.name, sizeof region.name, name, args);
    va_end(args);
    if (!ink_image_is_blank(image, offset, length)) {
        g_autoptr(GString) text = g_string_new(region.length > SHOWN_BYTES ? "in use" : "");
        if (region.length <= SHOWN_BYTES)
            ink_text_append_hex(text, image->bytes + offset, region.length);
        g_strlcpy(region.value, text->str, sizeof region.value);
    }
    g_array_append_val(regions, region);
    return &g_array_index(regions, InkRegion, regions->len - 1);
}

void ink_layout_say(InkRegion *region, const char *format, ...)
{
    va_list args;

    if (!region || g_str_equal(region->value, BLANK))
        return;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);

    /* A cut may fall within a degree sign. */
    const char *end = NULL;
    g_strlcpy(region->value, text, sizeof region->value);
    g_utf8_validate(region->value, -1, &end);
    region->value[end - region->value] = '\0';
}

void ink_layout_say_waveform(InkRegion *region, const InkWaveform *waveform)
{
    if (!region || g_str_equal(region->value, BLANK))
        return;

    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);
    g_autofree char *settings = ink_waveform_settings_text(waveform);
    ink_layout_say(region, "%" G_GUINT64_FORMAT " frames, CRC %04X; %s", analysis->frames,
                   analysis->crc16, settings);
}

void ink_layout_say_vcom(InkRegion *region, const InkImage *image)
{
    if (region)
        ink_layout_say(
            region, "%s",
            ink_setting_text(ink_chip_setting(ink_memory_chip(image->memory), INK_SETTING_VCOM),
                             image->bytes[region->offset])
                .text);
}
