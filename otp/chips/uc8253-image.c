/* Lays a project out in bank 0 of the UC8253's OTP, and reads one back from the bank in use. */
#include <string.h>

#include "core/analysis/analysis.h"
#include "lutformats/import/mode.h"
#include "otp/chips/uc8253.h"
#include "otp/image/layout.h"

enum { LAST_BOUNDARY = 0x7F, PWR_BYTES = 5, PSR_KW = 0x10 };

static const InkScale degrees = {1, G_MININT8, LAST_BOUNDARY - 1};

guint ink_uc8253_active_bank(const InkImage *image)
{
    return image->bytes[0] != UC8253_OTP_VALID && image->size > UC8253_OTP_BANK_BYTES &&
                   image->bytes[UC8253_OTP_BANK_BYTES] == UC8253_OTP_VALID
               ? UC8253_OTP_BANK_BYTES
               : 0;
}

static gboolean is_kw(const InkBand *band)
{
    return ink_waveform_mode(band->waveform) != INK_MODE_BWR;
}

static gboolean put_record(guint8 *record, const InkBand *band, GPtrArray *notes, GError **error)
{
    static const char *const needed[] = {"vsh", "vsl", "vdhr", INK_SETTING_RATE, INK_SETTING_VCOM,
                                         NULL};
    const InkWaveform *waveform = band->waveform;
    const InkLayout *layout = ink_waveform_layout(waveform);
    guint8 *out = record + UC8253_RECORD_LUTS;
    guint8 power[PWR_BYTES];

    if (!ink_layout_require(band, needed, error))
        return FALSE;
    ink_layout_put_register(power, waveform, UC_PWR, sizeof power);
    if (power[PWR_BYTES - 1] > UC8253_LARGEST_STORED_VDHR)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "band \"%s\" has a VDHR of %s in 0.1 V steps (code %02Xh), and the OTP holds "
            "only the 0.2 V steps from 2.4 V; set one of those",
            band->name,
            ink_setting_text(ink_chip_setting(ink_waveform_chip(waveform), "vdhr"),
                             power[PWR_BYTES - 1])
                .text,
            power[PWR_BYTES - 1]);
    if (ink_waveform_setting_code(waveform, "atred") ||
        ink_waveform_setting_code(waveform, "nored"))
        ink_note(notes,
                 "warning: band \"%s\" bypasses groups by LUTOPT, which a record does not hold",
                 band->name);

    ink_layout_put_register(record + UC8253_RECORD_RATE, waveform, UC_PLL, 1);
    memcpy(record + UC8253_RECORD_RAILS, power + 1, PWR_BYTES - 1);
    ink_layout_put_register(record + UC8253_RECORD_VCOM, waveform, UC_VDCS, 1);
    ink_layout_put_register(record + UC8253_RECORD_OPTIONS, waveform, UC_LUTOPT,
                            UC8253_RECORD_OPTION_BYTES);
    for (guint lut = 0; lut < layout->n_luts; lut++) {
        ink_layout_put_register(out, waveform, UC_LUTC + lut,
                                layout->luts[lut].n_run_groups * UC8253_GROUP_BYTES);
        out += layout->luts[lut].n_run_groups * UC8253_GROUP_BYTES;
    }
    return TRUE;
}

static gboolean has_one_format(const InkProject *project, GError **error)
{
    const GByteArray *defaults = ink_project_memory(project, INK_MEMORY_REGISTER_DEFAULTS);
    const InkBand *first = ink_project_band(project, 0);

    for (guint i = 1; i < ink_project_n_bands(project); i++)
        if (is_kw(ink_project_band(project, i)) != is_kw(first))
            return ink_fail(
                error, INK_ERROR_INPUT,
                "of bands \"%s\" and \"%s\" one is KW and one KWR, and a bank holds one "
                "kind; choose the bands of one mode with --mode",
                first->name, ink_project_band(project, i)->name);
    if (defaults && ((defaults->data[0] & PSR_KW) != 0) != is_kw(first))
        return ink_fail(
            error, INK_ERROR_INPUT,
            "the PSR in the memory field register_defaults selects %s, and the bands are %s",
            is_kw(first) ? "KWR" : "KW", is_kw(first) ? "KW" : "KWR");
    return TRUE;
}

static gboolean build(InkImage *image, const InkProject *project, GPtrArray *notes, GError **error)
{
    guint8 *bank = image->bytes;

    ink_layout_put_field(image, UC8253_OTP_USER_AREA, project, INK_MEMORY_USER_ID,
                         INK_BLOCK_USER_ID);
    if (!(image->blocks & INK_BLOCK_BIT(WAVEFORMS)))
        return TRUE;

    g_autoptr(GPtrArray) bands = has_one_format(project, error)
                                     ? ink_layout_ladder(project, UC8253_N_RECORDS, degrees,
                                                         bank + UC8253_OTP_BOUNDARIES, notes, error)
                                     : NULL;
    if (!bands)
        return FALSE;
    if (bands->len < UC8253_N_RECORDS)
        bank[UC8253_OTP_BOUNDARIES + bands->len - 1] = LAST_BOUNDARY;
    for (guint n = 0; n < bands->len; n++)
        if (!put_record(bank + UC8253_OTP_RECORDS + n * UC8253_RECORD_BYTES, bands->pdata[n], notes,
                        error))
            return FALSE;
    bank[UC8253_OTP_CHECK_CODE] = UC8253_OTP_VALID;
    ink_layout_put_field(image, UC8253_OTP_VERSION, project, INK_MEMORY_VERSION,
                         INK_BLOCK_WAVEFORMS);
    if (ink_layout_put_field(image, UC8253_OTP_DEFAULTS, project, INK_MEMORY_REGISTER_DEFAULTS,
                             INK_BLOCK_WAVEFORMS))
        bank[UC8253_OTP_DEFAULTS_CODE] = UC8253_OTP_VALID;
    ink_layout_note_unstored(project, INK_BYTES(UC_PWR, UC_PLL, UC_VDCS, UC_LUTOPT), notes);
    return TRUE;
}

static InkWaveform *waveform_at(const InkImage *image, guint offset, InkMode mode)
{
    return ink_uc8253_record_waveform(ink_memory_chip(image->memory), image->bytes + offset, mode);
}

/* Read the wrong way, a record's LUTs would hardly all last equally long. */
static gboolean lasts_evenly(const InkImage *image, guint offset, InkMode mode)
{
    g_autoptr(InkWaveform) waveform = waveform_at(image, offset, mode);
    g_autoptr(InkAnalysis) analysis = ink_analysis_new(waveform);

    for (guint lut = 0; lut < analysis->n_luts; lut++)
        if (analysis->luts[lut].spec->role != INK_ROLE_IDLE &&
            analysis->luts[lut].frames != analysis->frames)
            return FALSE;
    return TRUE;
}

/* Nothing in a record says whether it is KW or KWR. Returns the mode, or -1 if nothing tells. */
static int format_of(const InkImage *image, guint bank)
{
    guint first = bank + UC8253_OTP_RECORDS;

    if (image->bytes[bank + UC8253_OTP_DEFAULTS_CODE] == UC8253_OTP_VALID)
        return image->bytes[bank + UC8253_OTP_DEFAULTS] & PSR_KW ? INK_MODE_DIFF : INK_MODE_BWR;
    if (ink_image_is_blank(image, first + UC8253_RECORD_KW_END,
                           UC8253_RECORD_BYTES - UC8253_RECORD_KW_END))
        return INK_MODE_DIFF;

    gboolean as_kw = lasts_evenly(image, first, INK_MODE_DIFF);
    if (as_kw == lasts_evenly(image, first, INK_MODE_BWR))
        return -1;
    return as_kw ? INK_MODE_DIFF : INK_MODE_BWR;
}

gboolean ink_uc8253_suits_defaults(const InkImage *image, const guint8 *defaults)
{
    return ((defaults[0] & PSR_KW) != 0) ==
           ink_image_is_blank(image, UC8253_OTP_RECORDS + UC8253_RECORD_KW_END,
                              UC8253_RECORD_BYTES - UC8253_RECORD_KW_END);
}

static int infer_mode(const InkImage *image, guint bank, GPtrArray *notes)
{
    int format = format_of(image, bank);
    if (format < 0)
        return -1;

    g_autoptr(InkWaveform) first = waveform_at(image, bank + UC8253_OTP_RECORDS, (InkMode)format);
    if (image->bytes[bank + UC8253_OTP_DEFAULTS_CODE] != UC8253_OTP_VALID)
        ink_note(notes, "no PSR is stored; the records are taken to be %s, by their shape",
                 format == INK_MODE_BWR ? "KWR" : "KW");
    if (format == INK_MODE_BWR)
        return format;
    ink_waveform_set_setting(first, "kw", 1, NULL);
    return (int)ink_mode_infer(first, notes);
}

static double upper_limit(const InkImage *image, guint bank, guint record)
{
    guint8 boundary = record + 1 < UC8253_N_RECORDS
                          ? image->bytes[bank + UC8253_OTP_BOUNDARIES + record]
                          : LAST_BOUNDARY;

    return boundary == LAST_BOUNDARY ? INFINITY : (double)(gint8)boundary;
}

static gboolean import(const InkImage *image, InkProject *project, int mode, GPtrArray *notes,
                       GError **error)
{
    guint bank = ink_uc8253_active_bank(image);

    if (image->bytes[bank] != UC8253_OTP_VALID)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "no bank has the check code A5h, so it holds no waveform that the chip would run");
    if (mode < 0)
        mode = infer_mode(image, bank, notes);
    if (mode < 0)
        return ink_fail(
            error, INK_ERROR_INPUT,
            "nothing says whether its records are KW or KWR; give --mode diff or --mode bwr");
    if (bank > 0)
        ink_note(notes, "the bands are those of bank 1, which is the one in use");
    for (guint n = 0; n == 0 || isfinite(upper_limit(image, bank, n - 1)); n++) {
        g_autoptr(InkWaveform) waveform =
            waveform_at(image, bank + UC8253_OTP_RECORDS + n * UC8253_RECORD_BYTES, (InkMode)mode);
        ink_layout_add_band(project, "TR", n,
                            ink_layout_rung(project, upper_limit(image, bank, n), notes), waveform);
    }
    return TRUE;
}

static int locate(const InkImage *image, InkMemoryField field)
{
    int bank = (int)ink_uc8253_active_bank(image);

    switch (field) {
    case INK_MEMORY_VERSION:
        return bank + UC8253_OTP_VERSION;
    case INK_MEMORY_REGISTER_DEFAULTS:
        return image->bytes[bank + UC8253_OTP_DEFAULTS_CODE] == UC8253_OTP_VALID
                   ? bank + UC8253_OTP_DEFAULTS
                   : -1;
    case INK_MEMORY_USER_ID:
        return bank + UC8253_OTP_USER_AREA;
    case INK_MEMORY_VCOM:
        return bank + UC8253_OTP_RECORDS + UC8253_RECORD_VCOM;
    default:
        return -1;
    }
}

static void describe_boundaries(const InkImage *image, guint bank, InkRegion *region)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (guint n = 0; isfinite(upper_limit(image, bank, n)); n++)
        ink_text_append_item(list, ink_text_number(upper_limit(image, bank, n), 0).text);
    ink_layout_say(region, list->len > 0 ? "%s °C" : "%snone: one record", list->str);
}

static void describe_bank(const InkImage *image, guint bank, GArray *regions)
{
    guint number = bank / UC8253_OTP_BANK_BYTES;
    guint rest = UC8253_OTP_USER_AREA + INK_USER_ID_BYTES;
    int format = format_of(image, bank);

    ink_layout_say(ink_layout_region(regions, image, INK_REGION_SETTING, bank, 1,
                                     "bank %u check code", number),
                   "%02X: %s", image->bytes[bank],
                   image->bytes[bank] != UC8253_OTP_VALID  ? "retired"
                   : bank == ink_uc8253_active_bank(image) ? "in use"
                                                           : "valid, behind bank 0");
    ink_layout_region(regions, image, INK_REGION_SETTING, bank + UC8253_OTP_DEFAULTS_CODE,
                      UC8253_OTP_CHIP_ID - UC8253_OTP_DEFAULTS_CODE, "bank %u register defaults",
                      number);
    ink_layout_region(regions, image, INK_REGION_FOREIGN, bank + UC8253_OTP_CHIP_ID,
                      UC8253_OTP_VERSION - UC8253_OTP_CHIP_ID, "bank %u chip ID", number)
        ->is_chips_own = TRUE;
    ink_layout_region(regions, image, INK_REGION_IDENTITY, bank + UC8253_OTP_VERSION,
                      UC8253_OTP_BOUNDARIES - UC8253_OTP_VERSION, "bank %u version", number);
    describe_boundaries(image, bank,
                        ink_layout_region(regions, image, INK_REGION_RANGE,
                                          bank + UC8253_OTP_BOUNDARIES, UC8253_N_RECORDS - 1,
                                          "bank %u boundaries", number));
    for (guint n = 0; n < UC8253_N_RECORDS; n++) {
        guint offset = bank + UC8253_OTP_RECORDS + n * UC8253_RECORD_BYTES;
        g_autoptr(InkWaveform) waveform =
            format < 0 ? NULL : waveform_at(image, offset, (InkMode)format);
        InkRegion *region = ink_layout_region(regions, image, INK_REGION_WAVEFORM, offset,
                                              UC8253_RECORD_BYTES, "bank %u TR%u", number, n);
        if (waveform)
            ink_layout_say_waveform(region, waveform);
    }
    ink_layout_region(regions, image, INK_REGION_IDENTITY, bank + UC8253_OTP_USER_AREA,
                      INK_USER_ID_BYTES, "bank %u user ID", number);
    ink_layout_region(regions, image, INK_REGION_FOREIGN, bank + rest,
                      (bank > 0 ? UC8253_OTP_FACTORY : UC8253_OTP_BANK_BYTES) - rest,
                      "bank %u user area", number);
}

static void describe(const InkImage *image, GArray *regions)
{
    for (guint bank = 0; bank < image->size; bank += UC8253_OTP_BANK_BYTES)
        describe_bank(image, bank, regions);
    ink_layout_region(regions, image, INK_REGION_FOREIGN,
                      UC8253_OTP_BANK_BYTES + UC8253_OTP_FACTORY,
                      UC8253_OTP_BANK_BYTES - UC8253_OTP_FACTORY, "factory area");
}

const InkMemory ink_uc8253_memory = {
    .chip_id = "uc8253",
    .kind = "OTP",
    .blank = 0xFF,
    .least_bytes = UC8253_OTP_BANK_BYTES,
    .built_bytes = UC8253_OTP_BYTES,
    .read_bytes = UC8253_OTP_BYTES,
    .ignored_bytes = UC8253_OTP_BANK_BYTES - UC8253_OTP_FACTORY,
    .spare_bank = UC8253_OTP_BANK_BYTES,
    .blocks = INK_BLOCK_BIT(WAVEFORMS) | INK_BLOCK_BIT(USER_ID),
    .field_bytes = {[INK_MEMORY_VERSION] = UC8253_OTP_BOUNDARIES - UC8253_OTP_VERSION,
                    [INK_MEMORY_REGISTER_DEFAULTS] = UC8253_OTP_CHIP_ID - UC8253_OTP_DEFAULTS,
                    [INK_MEMORY_USER_ID] = INK_USER_ID_BYTES},
    .build = build,
    .import = import,
    .describe = describe,
    .locate = locate,
    .procedure = &ink_uc8253_procedure,
};
