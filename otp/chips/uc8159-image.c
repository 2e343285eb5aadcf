/* Lays a project out in the flash of a UC8159's panel, and reads one back. */
#include <string.h>

#include "otp/chips/uc8159.h"
#include "otp/image/layout.h"

enum {
    N_LUTS = 10,
    PIXEL_LUT_BYTES = 260,
    BAND_BYTES = 2080,
    LUTC_BYTES = 220,
    LUTXON_BYTES = 200
};
enum { LAST_BOUNDARY = 0x7F, PWR_LOW_RAILS = 2 };

static const InkScale half_degrees = {2, G_MININT8, G_MAXINT8};

static guint lut_address(guint band, guint lut)
{
    if (lut == 0)
        return UC8159_FLASH_LUTC + band * LUTC_BYTES;
    if (lut == N_LUTS - 1)
        return UC8159_FLASH_LUTXON + band * LUTXON_BYTES;
    return band * BAND_BYTES + (lut - 1) * PIXEL_LUT_BYTES;
}

static gboolean put_band(InkImage *image, guint slot, const InkBand *band, GError **error)
{
    static const char *const needed[] = {"vsh_lv", "vsl_lv", INK_SETTING_RATE, NULL};
    const InkChip *chip = ink_waveform_chip(band->waveform);
    guint8 power[PWR_LOW_RAILS + 2];

    if (!ink_layout_require(band, needed, error))
        return FALSE;
    for (guint lut = 0; lut < N_LUTS; lut++)
        ink_layout_put_register(image->bytes + lut_address(slot, lut), band->waveform,
                                UC_LUTC + lut, ink_chip_command(chip, UC_LUTC + lut)->length);
    ink_layout_put_register(power, band->waveform, UC_PWR, sizeof power);
    memcpy(image->bytes + UC8159_FLASH_RAILS + 2 * slot, power + PWR_LOW_RAILS, 2);
    ink_layout_put_register(image->bytes + UC8159_FLASH_RATES + slot, band->waveform, UC_PLL, 1);
    return TRUE;
}

static gboolean put_waveforms(InkImage *image, const InkProject *project, GPtrArray *notes,
                              GError **error)
{
    guint8 *boundaries = image->bytes + UC8159_FLASH_BOUNDARIES;

    memset(boundaries, LAST_BOUNDARY, UC8159_FLASH_BANDS - 1);

    g_autoptr(GPtrArray) bands =
        ink_layout_ladder(project, UC8159_FLASH_BANDS, half_degrees, boundaries, notes, error);
    if (!bands)
        return FALSE;
    /* The warmest band fills the slots that are left, since the last is where the search ends. */
    for (guint slot = 0; slot < UC8159_FLASH_BANDS; slot++)
        if (!put_band(image, slot, bands->pdata[MIN(slot, bands->len - 1)], error))
            return FALSE;
    if (!ink_layout_put_field(image, UC8159_FLASH_VERSION, project, INK_MEMORY_VERSION,
                              INK_BLOCK_WAVEFORMS)) {
        ink_put_u16(image->bytes + UC8159_FLASH_VERSION, 1);
        ink_note(notes, "the project has no version, so 1 is stored");
    }
    if (ink_image_is_blank(image, UC8159_FLASH_VERSION, UC8159_VERSION_BYTES))
        return ink_fail(error, INK_ERROR_INPUT,
                        "the memory field version is FFFFh, which marks a blank flash");
    ink_layout_note_unstored(project, INK_BYTES(UC_PWR, UC_PLL, UC_VDCS), notes);
    return TRUE;
}

/* The chip does not read it from the flash, so a project without one leaves it alone. */
static gboolean put_vcom(InkImage *image, const InkProject *project, GError **error)
{
    const InkBand *first = ink_project_band(project, 0);
    InkBits bits = ink_chip_setting(ink_project_chip(project), INK_SETTING_VCOM)->bits;
    gboolean given = ink_waveform_has_bits(first->waveform, bits);

    for (guint i = 1; i < ink_project_n_bands(project); i++) {
        const InkBand *band = ink_project_band(project, i);
        if (ink_waveform_has_bits(band->waveform, bits) != given ||
            ink_waveform_get_bits(band->waveform, bits) !=
                ink_waveform_get_bits(first->waveform, bits))
            return ink_fail(
                error, INK_ERROR_INPUT,
                "bands \"%s\" and \"%s\" differ in VCOM, and the flash holds one for all; "
                "make them alike, or give --vcom",
                first->name, band->name);
    }
    if (given)
        ink_layout_put_register(image->bytes + UC8159_FLASH_VCOM, first->waveform, UC_VDCS, 1);
    else
        image->blocks &= ~INK_BLOCK_BIT(VCOM);
    return TRUE;
}

static gboolean build(InkImage *image, const InkProject *project, GPtrArray *notes, GError **error)
{
    ink_layout_put_field(image, UC8159_FLASH_USER_ID, project, INK_MEMORY_USER_ID,
                         INK_BLOCK_USER_ID);
    return (!(image->blocks & INK_BLOCK_BIT(WAVEFORMS)) ||
            put_waveforms(image, project, notes, error)) &&
           (!(image->blocks & INK_BLOCK_BIT(VCOM)) || put_vcom(image, project, error));
}

static gboolean holds_rates(const InkImage *image, guint address)
{
    if (image->size < address + UC8159_FLASH_BANDS)
        return FALSE;
    for (guint i = 0; i < UC8159_FLASH_BANDS; i++)
        if (image->bytes[address + i] == 0 || image->bytes[address + i] >= INK_MAX_RATE_CODES)
            return FALSE;
    return TRUE;
}

guint ink_uc8159_rates_address(const InkImage *image)
{
    if (holds_rates(image, UC8159_FLASH_RATES))
        return UC8159_FLASH_RATES;
    return holds_rates(image, UC8159_FLASH_OTHER_RATES) ? UC8159_FLASH_OTHER_RATES : 0;
}

static InkWaveform *waveform_at(const InkImage *image, guint slot)
{
    const InkChip *chip = ink_memory_chip(image->memory);
    InkWaveform *waveform = ink_waveform_new(chip, INK_MODE_BWR);
    guint rates = ink_uc8159_rates_address(image);
    guint vcom =
        rates == UC8159_FLASH_OTHER_RATES ? UC8159_FLASH_OTHER_VCOMS + slot : UC8159_FLASH_VCOM;

    for (guint lut = 0; lut < N_LUTS; lut++)
        ink_waveform_set_register(waveform, UC_LUTC + lut, image->bytes + lut_address(slot, lut),
                                  ink_chip_command(chip, UC_LUTC + lut)->length, NULL);
    for (guint i = 0; i < 2; i++)
        ink_waveform_set_bits(waveform, (InkBits){UC_PWR, PWR_LOW_RAILS + i, 0, 8, 0},
                              image->bytes[UC8159_FLASH_RAILS + 2 * slot + i]);
    if (rates > 0)
        ink_waveform_set_register(waveform, UC_PLL, image->bytes + rates + slot, 1, NULL);
    if (rates > 0 && !ink_image_is_blank(image, vcom, 1))
        ink_waveform_set_register(waveform, UC_VDCS, image->bytes + vcom, 1, NULL);
    return waveform;
}

/* Whether the slots after this one only repeat it, as in an image of fewer than ten bands. */
static gboolean is_warmest(const InkImage *image, guint slot, const InkWaveform *waveform)
{
    for (; slot + 1 < UC8159_FLASH_BANDS; slot++) {
        g_autoptr(InkWaveform) next = waveform_at(image, slot + 1);
        if (image->bytes[UC8159_FLASH_BOUNDARIES + slot] != LAST_BOUNDARY ||
            !ink_waveform_equal(next, waveform))
            return FALSE;
    }
    return TRUE;
}

static gboolean import(const InkImage *image, InkProject *project, int mode G_GNUC_UNUSED,
                       GPtrArray *notes, GError **error)
{
    guint rates = ink_uc8159_rates_address(image);
    gboolean is_last = FALSE;

    if (ink_image_is_blank(image, UC8159_FLASH_VERSION, UC8159_VERSION_BYTES))
        return ink_fail(error, INK_ERROR_INPUT, "its version is FFFFh, which marks a blank flash");
    for (guint slot = 0; !is_last; slot++) {
        g_autoptr(InkWaveform) waveform = waveform_at(image, slot);
        is_last = is_warmest(image, slot, waveform);
        double limit =
            is_last ? INFINITY : (gint8)image->bytes[UC8159_FLASH_BOUNDARIES + slot] / 2.0;
        ink_layout_add_band(project, "T", slot, ink_layout_rung(project, limit, notes), waveform);
    }
    ink_note(notes, "of PWR the flash holds only the low rails; the rest is at its reset value");
    if (rates > 0)
        ink_note(notes,
                 "frame rates and VCOM are taken from %u and %d; where a panel keeps them varies",
                 rates, rates == UC8159_FLASH_RATES ? UC8159_FLASH_VCOM : UC8159_FLASH_OTHER_VCOMS);
    else
        ink_note(notes, "warning: no frame rates are where they are known to be kept, so the bands "
                        "have neither those nor VCOM");
    return TRUE;
}

static int locate(const InkImage *image G_GNUC_UNUSED, InkMemoryField field)
{
    switch (field) {
    case INK_MEMORY_VERSION:
        return UC8159_FLASH_VERSION;
    case INK_MEMORY_USER_ID:
        return UC8159_FLASH_USER_ID;
    case INK_MEMORY_VCOM:
        return UC8159_FLASH_VCOM;
    default:
        return -1;
    }
}

static void add_foreign(GArray *regions, const InkImage *image, guint from, guint to)
{
    ink_layout_region(regions, image, INK_REGION_FOREIGN, from, to - from, "not ours");
}

static void describe(const InkImage *image, GArray *regions)
{
    g_autoptr(GString) boundaries = g_string_new(NULL);

    for (guint slot = 0; slot < UC8159_FLASH_BANDS; slot++) {
        g_autoptr(InkWaveform) waveform = waveform_at(image, slot);
        ink_layout_say_waveform(ink_layout_region(regions, image, INK_REGION_WAVEFORM,
                                                  lut_address(slot, 1), BAND_BYTES,
                                                  "T%u pixel LUTs", slot),
                                waveform);
        if (slot + 1 < UC8159_FLASH_BANDS)
            ink_text_append_item(
                boundaries,
                ink_text_number((gint8)image->bytes[UC8159_FLASH_BOUNDARIES + slot] / 2.0, 1).text);
    }
    ink_layout_region(regions, image, INK_REGION_WAVEFORM, UC8159_FLASH_LUTC,
                      UC8159_FLASH_BANDS * LUTC_BYTES, "LUTC of each band");
    ink_layout_region(regions, image, INK_REGION_WAVEFORM, UC8159_FLASH_LUTXON,
                      UC8159_FLASH_BANDS * LUTXON_BYTES, "LUTXON of each band");
    ink_layout_region(regions, image, INK_REGION_IDENTITY, UC8159_FLASH_VERSION,
                      UC8159_VERSION_BYTES, "version");
    ink_layout_say(ink_layout_region(regions, image, INK_REGION_RANGE, UC8159_FLASH_BOUNDARIES,
                                     UC8159_FLASH_BANDS - 1, "boundaries"),
                   "%s °C", boundaries->str);
    ink_layout_region(regions, image, INK_REGION_SETTING, UC8159_FLASH_RAILS,
                      2 * UC8159_FLASH_BANDS, "low rails");
    add_foreign(regions, image, UC8159_FLASH_TABLES_END, UC8159_FLASH_VCOM);
    ink_layout_say_vcom(
        ink_layout_region(regions, image, INK_REGION_SETTING, UC8159_FLASH_VCOM, 1, "VCOM"), image);
    add_foreign(regions, image, UC8159_FLASH_VCOM + 1, UC8159_FLASH_RATES);
    ink_layout_region(regions, image, INK_REGION_SETTING, UC8159_FLASH_RATES, UC8159_FLASH_BANDS,
                      "frame rates");
    add_foreign(regions, image, UC8159_FLASH_RATES + UC8159_FLASH_BANDS, UC8159_FLASH_USER_ID);
    ink_layout_region(regions, image, INK_REGION_IDENTITY, UC8159_FLASH_USER_ID, INK_USER_ID_BYTES,
                      "user ID");
    add_foreign(regions, image, UC8159_FLASH_USER_ID + INK_USER_ID_BYTES, image->size);
}

const InkMemory ink_uc8159_memory = {
    .chip_id = "uc8159",
    .kind = "flash",
    .blank = 0xFF,
    .erasable = TRUE,
    .sector_bytes = 4096,
    .least_bytes = UC8159_FLASH_TABLES_END,
    .built_bytes = UC8159_FLASH_USER_ID + INK_USER_ID_BYTES,
    .read_bytes = UC8159_FLASH_BYTES,
    .blocks = INK_BLOCK_BIT(WAVEFORMS) | INK_BLOCK_BIT(USER_ID) | INK_BLOCK_BIT(VCOM),
    .field_bytes =
        {[INK_MEMORY_VERSION] = UC8159_VERSION_BYTES, [INK_MEMORY_USER_ID] = INK_USER_ID_BYTES},
    .build = build,
    .import = import,
    .describe = describe,
    .locate = locate,
    .procedure = &ink_uc8159_procedure,
};
