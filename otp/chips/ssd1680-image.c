/* Lays a project out in the SSD1680's OTP, and reads one back. */
#include <string.h>

#include "lutformats/import/mode.h"
#include "otp/chips/ssd1680.h"
#include "otp/image/layout.h"

enum { RANGE_BYTES = 3, OPTION_BYTES = 2 };

static const InkScale sixteenths = {16, -2048, 2047};

/* The registers of a slot, in its order. */
static const guint8 stored[] = {SSD_LUT, SSD_EOPT, SSD_GATE_VOLTS, SSD_SOURCE_VOLTS, SSD_VCOM};

static gboolean is_mode_2(const InkBand *band)
{
    return ink_waveform_mode(band->waveform) == INK_MODE_DIFF;
}

static gboolean put_range(guint8 *out, const InkBand *band, GError **error)
{
    int low = sixteenths.least;
    int high = sixteenths.most;

    if ((isfinite(band->range.from_celsius) &&
         !ink_layout_limit(band, band->range.from_celsius, sixteenths, &low, error)) ||
        (isfinite(band->range.to_celsius) &&
         !ink_layout_limit(band, band->range.to_celsius, sixteenths, &high, error)))
        return FALSE;
    out[0] = (guint8)low;
    out[1] = (guint8)((guint)high << 4 | ((guint)low >> 8 & 0x0F));
    out[2] = (guint8)((guint)high >> 4);
    return TRUE;
}

/* The chip knows two display modes, and would take bands of two of ours for rivals. */
static gboolean is_told_apart(const InkProject *project, guint index, GError **error)
{
    const InkBand *band = ink_project_band(project, index);

    for (guint i = 0; i < index && !is_mode_2(band); i++) {
        const InkBand *other = ink_project_band(project, i);
        if (!is_mode_2(other) &&
            ink_waveform_mode(other->waveform) != ink_waveform_mode(band->waveform) &&
            MAX(band->range.from_celsius, other->range.from_celsius) <
                MIN(band->range.to_celsius, other->range.to_celsius))
            return ink_fail(error, INK_ERROR_INPUT,
                            "bands \"%s\" and \"%s\" overlap, and both would be stored for display "
                            "mode 1; choose the bands of one mode with --mode, or move one to a "
                            "temperature that the firmware forces",
                            other->name, band->name);
    }
    return TRUE;
}

static gboolean put_waveforms(InkImage *image, const InkProject *project, GPtrArray *notes,
                              GError **error)
{
    static const char *const needed[] = {"vsh1", "vsh2", "vsl", "vgh", INK_SETTING_VCOM, NULL};

    if (!ink_layout_count(project, SSD1680_OTP_SLOTS, error))
        return FALSE;
    for (guint slot = 0; slot < ink_project_n_bands(project); slot++) {
        const InkBand *band = ink_project_band(project, slot);
        guint8 *out = image->bytes + slot * SSD1680_OTP_SLOT_BYTES;
        if (!ink_layout_require(band, needed, error) || !is_told_apart(project, slot, error) ||
            !put_range(image->bytes + SSD1680_OTP_RANGES + slot * RANGE_BYTES, band, error))
            return FALSE;
        for (guint i = 0; i < sizeof stored; i++) {
            guint length = ink_chip_command(ink_project_chip(project), stored[i])->length;
            ink_layout_put_register(out, band->waveform, stored[i], length);
            out += length;
        }
        if (!ink_registers_get(ink_waveform_registers(band->waveform), SSD_EOPT))
            ink_note(notes, "band \"%s\" gives no EOPT, so its reset value is stored", band->name);
        if (is_mode_2(band))
            image->bytes[SSD1680_OTP_MODE_BITS + slot / 8] |= (guint8)(1 << slot % 8);
    }
    ink_layout_note_unstored(project, stored, sizeof stored, notes);
    return TRUE;
}

static gboolean build(InkImage *image, const InkProject *project, GPtrArray *notes, GError **error)
{
    const GByteArray *options = ink_project_memory(project, INK_MEMORY_OPTIONS);

    if (options &&
        ((options->data[0] & SSD1680_SPARE_SELECTED) || (options->data[1] & SSD1680_F_MODE_BITS)))
        return ink_fail(error, INK_ERROR_INPUT,
                        "the memory field options is bytes A and F of 37h, without the VCOM slot "
                        "(A bit 7) and the mode bits (F bits 3:0), which follow from the project");
    if (options && (image->blocks & INK_BLOCK_BIT(OPTIONS))) {
        image->bytes[SSD1680_OTP_OPTIONS] = options->data[0];
        image->bytes[SSD1680_OTP_OPTIONS_F] = options->data[1];
    } else {
        image->blocks &= ~INK_BLOCK_BIT(OPTIONS);
    }
    ink_layout_put_field(image, SSD1680_OTP_VERSION, project, INK_MEMORY_VERSION,
                         INK_BLOCK_VERSION);
    ink_layout_put_field(image, SSD1680_OTP_USER_ID, project, INK_MEMORY_USER_ID,
                         INK_BLOCK_USER_ID);
    ink_layout_put_field(image, SSD1680_OTP_VCOM, project, INK_MEMORY_VCOM, INK_BLOCK_VCOM);
    if (ink_layout_put_field(image, SSD1680_OTP_SPARE_VCOM, project, INK_MEMORY_SPARE_VCOM,
                             INK_BLOCK_SPARE_VCOM))
        image->bytes[SSD1680_OTP_OPTIONS] |= SSD1680_SPARE_SELECTED;
    return !(image->blocks & INK_BLOCK_BIT(WAVEFORMS)) ||
           put_waveforms(image, project, notes, error);
}

static InkWaveform *waveform_at(const InkImage *image, guint slot)
{
    const InkChip *chip = ink_memory_chip(image->memory);
    const guint8 *in = image->bytes + slot * SSD1680_OTP_SLOT_BYTES;
    gboolean mode_2 = image->size > SSD1680_OTP_AREA_BYTES &&
                      (image->bytes[SSD1680_OTP_MODE_BITS + slot / 8] >> slot % 8 & 1);
    InkWaveform *waveform = ink_waveform_new(chip, mode_2 ? INK_MODE_DIFF : INK_MODE_BW);

    for (guint i = 0; i < sizeof stored; i++) {
        guint length = ink_chip_command(chip, stored[i])->length;
        ink_waveform_set_register(waveform, stored[i], in, length, NULL);
        in += length;
    }
    return waveform;
}

static InkRange range_at(const InkImage *image, guint slot)
{
    const guint8 *in = image->bytes + SSD1680_OTP_RANGES + slot * RANGE_BYTES;
    int low = ((in[0] | (in[1] & 0x0F) << 8) ^ 0x800) - 0x800;
    int high = ((in[1] >> 4 | in[2] << 4) ^ 0x800) - 0x800;

    return (InkRange){low == sixteenths.least ? -INFINITY : low / 16.0,
                      high == sixteenths.most ? INFINITY : high / 16.0};
}

static gboolean import(const InkImage *image, InkProject *project, int mode, GPtrArray *notes,
                       GError **error)
{
    gboolean has_options = image->size > SSD1680_OTP_AREA_BYTES;

    if (!has_options)
        ink_note(notes, "warning: the waveform area alone has no mode bits, so all its bands are "
                        "given one mode");
    for (guint slot = 0; slot < SSD1680_OTP_SLOTS; slot++) {
        g_autoptr(InkWaveform) waveform = waveform_at(image, slot);
        InkRange range = range_at(image, slot);
        if (ink_image_is_blank(image, slot * SSD1680_OTP_SLOT_BYTES, SSD1680_OTP_SLOT_BYTES) &&
            range.from_celsius >= range.to_celsius)
            continue;
        if (range.from_celsius > range.to_celsius) {
            ink_note(
                notes,
                "warning: TR%u ends below its start, so WS%u never runs, and is given no width",
                slot, slot);
            range.to_celsius = range.from_celsius;
        }
        if (ink_waveform_mode(waveform) != INK_MODE_DIFF) {
            if (mode < 0)
                mode = (int)ink_mode_infer(waveform, notes);
            ink_waveform_set_mode(waveform, has_options && mode == INK_MODE_DIFF ? INK_MODE_BW
                                                                                 : (InkMode)mode);
        }
        ink_layout_add_band(project, "WS", slot, range, waveform);
    }
    if (has_options) {
        guint8 options[] = {image->bytes[SSD1680_OTP_OPTIONS] & ~SSD1680_SPARE_SELECTED & 0xFF,
                            image->bytes[SSD1680_OTP_OPTIONS_F] & ~SSD1680_F_MODE_BITS & 0xFF};
        ink_project_set_memory(project, INK_MEMORY_OPTIONS, options,
                               options[0] || options[1] ? sizeof options : 0);
    }
    return ink_project_n_bands(project) > 0 ||
           ink_fail(error, INK_ERROR_INPUT, "its waveform area is blank");
}

static int locate(const InkImage *image, InkMemoryField field)
{
    switch (field) {
    case INK_MEMORY_VERSION:
        return SSD1680_OTP_VERSION;
    case INK_MEMORY_USER_ID:
        return SSD1680_OTP_USER_ID;
    case INK_MEMORY_VCOM:
        return SSD1680_OTP_VCOM;
    case INK_MEMORY_SPARE_VCOM:
        return image->size > SSD1680_OTP_OPTIONS &&
                       (image->bytes[SSD1680_OTP_OPTIONS] & SSD1680_SPARE_SELECTED)
                   ? SSD1680_OTP_SPARE_VCOM
                   : -1;
    default:
        return -1;
    }
}

static void describe(const InkImage *image, GArray *regions)
{
    for (guint slot = 0; slot < SSD1680_OTP_SLOTS; slot++) {
        g_autoptr(InkWaveform) waveform = waveform_at(image, slot);
        ink_layout_say_waveform(ink_layout_region(regions, image, INK_REGION_WAVEFORM,
                                                  slot * SSD1680_OTP_SLOT_BYTES,
                                                  SSD1680_OTP_SLOT_BYTES, "WS%u", slot),
                                waveform);
    }
    for (guint slot = 0; slot < SSD1680_OTP_SLOTS; slot++) {
        g_autoptr(InkWaveform) waveform = waveform_at(image, slot);
        ink_layout_say(ink_layout_region(regions, image, INK_REGION_RANGE,
                                         SSD1680_OTP_RANGES + slot * RANGE_BYTES, RANGE_BYTES,
                                         "TR%u", slot),
                       "%s, display mode %d", ink_range_text(range_at(image, slot)).text,
                       ink_waveform_mode(waveform) == INK_MODE_DIFF ? 2 : 1);
    }
    ink_layout_region(regions, image, INK_REGION_SETTING, SSD1680_OTP_OPTIONS,
                      SSD1680_OTP_VERSION - SSD1680_OTP_OPTIONS, "options and mode bits");
    ink_layout_region(regions, image, INK_REGION_IDENTITY, SSD1680_OTP_VERSION,
                      SSD1680_VERSION_BYTES, "version");
    ink_layout_region(regions, image, INK_REGION_IDENTITY, SSD1680_OTP_USER_ID, INK_USER_ID_BYTES,
                      "user ID");
    ink_layout_say_vcom(
        ink_layout_region(regions, image, INK_REGION_SETTING, SSD1680_OTP_VCOM, 1, "VCOM"), image);
    ink_layout_say_vcom(ink_layout_region(regions, image, INK_REGION_SETTING,
                                          SSD1680_OTP_SPARE_VCOM, 1, "spare VCOM"),
                        image);
}

const InkMemory ink_ssd1680_memory = {
    .chip_id = "ssd1680",
    .kind = "OTP",
    .blank = 0x00,
    .least_bytes = SSD1680_OTP_AREA_BYTES,
    .built_bytes = SSD1680_OTP_BYTES,
    .read_bytes = SSD1680_OTP_BYTES,
    .blocks = (1U << INK_N_BLOCKS) - 1,
    .field_bytes = {[INK_MEMORY_VERSION] = SSD1680_VERSION_BYTES,
                    [INK_MEMORY_OPTIONS] = OPTION_BYTES,
                    [INK_MEMORY_USER_ID] = INK_USER_ID_BYTES,
                    [INK_MEMORY_VCOM] = 1,
                    [INK_MEMORY_SPARE_VCOM] = 1},
    .build = build,
    .import = import,
    .describe = describe,
    .locate = locate,
    .procedure = &ink_ssd1680_procedure,
};
