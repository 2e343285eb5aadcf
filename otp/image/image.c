#include "otp/image/image.h"

#include <string.h>

#include "core/base/error.h"
#include "core/model/setting.h"
#include "lutformats/chips/chips.h"
#include "lutformats/project/profiles.h"

#define DUMP_LINE_BYTES 16
/* What a 24-bit address reaches. */
#define LARGEST_DUMP_BYTES (1U << 24)

InkImage *ink_image_new(const InkMemory *memory, guint size)
{
    InkImage *image = g_malloc(sizeof(InkImage) + size);

    *image = (InkImage){.memory = memory, .size = size};
    memset(image->bytes, memory->blank, size);
    return image;
}

InkImage *ink_image_copy(const InkImage *image)
{
    return g_memdup2(image, sizeof(InkImage) + image->size);
}

guint ink_image_compared_bytes(const InkImage *image)
{
    const InkMemory *memory = image->memory;

    return image->size - (image->size == memory->read_bytes ? memory->ignored_bytes : 0);
}

gboolean ink_image_equal(const InkImage *a, const InkImage *b)
{
    return a->memory == b->memory && a->size == b->size &&
           memcmp(a->bytes, b->bytes, ink_image_compared_bytes(a)) == 0;
}

gboolean ink_image_is_blank(const InkImage *image, guint offset, guint length)
{
    for (guint i = offset; i < MIN(offset + length, image->size); i++)
        if (image->bytes[i] != image->memory->blank)
            return FALSE;
    return TRUE;
}

char *ink_image_sha256(const InkImage *image)
{
    return g_compute_checksum_for_data(G_CHECKSUM_SHA256, image->bytes, image->size);
}

static gboolean keep_mode(InkProject *project, const char *name, GError **error)
{
    InkMode mode = 0;
    gboolean found = FALSE;

    if (!ink_chip_parse_mode(ink_project_chip(project), name, &mode, error))
        return FALSE;
    for (guint i = ink_project_n_bands(project); i-- > 0;) {
        if (ink_waveform_mode(ink_project_band(project, i)->waveform) == mode)
            found = TRUE;
        else
            ink_project_remove_band(project, i, NULL);
    }
    return found || ink_fail(error, INK_ERROR_INPUT, "the project has no %s band", name);
}

InkProject *ink_recipe_apply(const InkRecipe *recipe, const InkProject *project, GError **error)
{
    g_autoptr(InkProject) copy = ink_project_copy(project);
    const InkChip *chip = ink_project_chip(project);
    const InkSetting *vcom = ink_chip_setting(chip, INK_SETTING_VCOM);
    guint code = 0;

    if (recipe->mode && !keep_mode(copy, recipe->mode, error))
        return NULL;
    if (recipe->user_id)
        ink_project_set_memory(copy, INK_MEMORY_USER_ID, recipe->user_id, INK_USER_ID_BYTES);
    if (isnan(recipe->vcom_volts))
        return g_steal_pointer(&copy);

    if (!ink_setting_code(vcom, recipe->vcom_volts, &code, error))
        return NULL;
    for (guint i = 0; i < ink_project_n_bands(copy); i++)
        ink_waveform_set_bits(ink_project_band(copy, i)->waveform, vcom->bits, code);
    if (ink_memory_of(chip) && ink_memory_of(chip)->field_bytes[INK_MEMORY_VCOM] > 0)
        ink_project_set_memory(copy,
                               ink_project_memory(copy, INK_MEMORY_SPARE_VCOM)
                                   ? INK_MEMORY_SPARE_VCOM
                                   : INK_MEMORY_VCOM,
                               INK_BYTES((guint8)code));
    return g_steal_pointer(&copy);
}

static gboolean fields_fit(const InkProject *project, const InkMemory *memory, GError **error)
{
    const char *chip = ink_project_chip(project)->name;

    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        const GByteArray *value = ink_project_memory(project, field);
        if (value && memory->field_bytes[field] == 0)
            return ink_fail(error, INK_ERROR_INPUT,
                            "the %s's %s has no place for the memory field %s", chip, memory->kind,
                            ink_memory_field_names[field]);
        if (value && value->len != memory->field_bytes[field])
            return ink_fail(
                error, INK_ERROR_INPUT, "the memory field %s has %u bytes; the %s takes %u",
                ink_memory_field_names[field], value->len, chip, memory->field_bytes[field]);
    }
    return TRUE;
}

/* Whatever was asked for must end up in the image. */
static gboolean nothing_is_lost(const InkImage *image, const InkRecipe *recipe, GError **error)
{
    guint with_vcom = INK_BLOCK_BIT(WAVEFORMS) | INK_BLOCK_BIT(VCOM) | INK_BLOCK_BIT(SPARE_VCOM);
    g_autofree char *missing = ink_blocks_text(recipe->blocks & ~image->blocks);

    if (*missing)
        return ink_fail(error, INK_ERROR_INPUT, "no value is given for %s", missing);
    if (recipe->user_id && !(image->blocks & INK_BLOCK_BIT(USER_ID)))
        return ink_fail(error, INK_ERROR_INPUT,
                        "a user ID is given, but user-id is not among the blocks");
    if (!isnan(recipe->vcom_volts) && !(image->blocks & with_vcom))
        return ink_fail(error, INK_ERROR_INPUT,
                        "a VCOM is given, but none of the blocks holds one");
    return TRUE;
}

InkImage *ink_image_build(const InkProject *project, const InkRecipe *recipe, GPtrArray *notes,
                          GError **error)
{
    const InkMemory *memory = ink_memory_find(ink_project_chip(project), error);
    if (!memory)
        return NULL;

    g_autoptr(InkProject) applied = ink_recipe_apply(recipe, project, error);
    g_autoptr(InkImage) image = ink_image_new(memory, memory->built_bytes);

    image->blocks = (recipe->blocks ? recipe->blocks : ~0U) & memory->blocks;
    if (!applied || !fields_fit(applied, memory, error) ||
        !memory->build(image, applied, notes, error) || !nothing_is_lost(image, recipe, error))
        return NULL;
    return g_steal_pointer(&image);
}

guint ink_image_blocks_given(const InkProject *project)
{
    const InkMemory *memory = ink_memory_of(ink_project_chip(project));
    if (!memory)
        return 0;

    g_autoptr(InkImage) image = ink_image_new(memory, memory->built_bytes);
    image->blocks = memory->blocks & ~INK_BLOCK_BIT(WAVEFORMS);
    if (fields_fit(project, memory, NULL))
        memory->build(image, project, NULL, NULL);
    return image->blocks | INK_BLOCK_BIT(WAVEFORMS);
}

InkImage *ink_image_recognise(const guint8 *bytes, gsize length, const InkChip *chip)
{
    for (guint i = 0; ink_chip_at(i); i++) {
        const InkMemory *memory = ink_memory_of(ink_chip_at(i));
        if (!memory)
            continue;

        gboolean usual = length == memory->least_bytes || length == memory->built_bytes ||
                         length == memory->read_bytes;
        gboolean possible =
            memory->erasable && length > memory->least_bytes && length <= LARGEST_DUMP_BYTES;
        if (chip ? chip == ink_chip_at(i) && (usual || possible) : usual) {
            InkImage *image = ink_image_new(memory, (guint)length);
            memcpy(image->bytes, bytes, length);
            return image;
        }
    }
    return NULL;
}

InkImage *ink_image_from_bytes(GBytes *bytes, const char *source, const InkChip *chip,
                               GError **error)
{
    InkImage *image =
        ink_image_recognise(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), chip);
    g_autoptr(GString) lengths = g_string_new(NULL);

    if (chip && !ink_memory_find(chip, error))
        return NULL;
    for (guint i = 0; !image && ink_chip_at(i); i++)
        if (chip ? chip == ink_chip_at(i) : ink_memory_of(ink_chip_at(i)) != NULL)
            g_string_append_printf(lengths, "%s%u on the %s", lengths->len ? ", " : "",
                                   ink_memory_of(ink_chip_at(i))->read_bytes, ink_chip_at(i)->name);
    if (!image)
        ink_fail(error, INK_ERROR_INPUT, "%s has %zu bytes, and a whole memory has %s", source,
                 g_bytes_get_size(bytes), lengths->str);
    return image;
}

InkProject *ink_image_import(const GByteArray *bytes, const char *source,
                             const InkImportOptions *options, GPtrArray *notes, GError **error)
{
    g_autoptr(InkImage) image = ink_image_recognise(
        bytes->data, bytes->len, options->profile ? options->profile->chip : options->chip);
    if (!image)
        return NULL;

    const InkMemory *memory = image->memory;
    const InkChip *chip = ink_memory_chip(memory);
    g_autoptr(InkProject) project =
        ink_project_new(options->profile ? options->profile : ink_profile_default(chip));
    InkMode mode = 0;
    if (options->mode && !ink_chip_parse_mode(chip, options->mode, &mode, error))
        return NULL;
    ink_note(notes, "%s is read as the %s's %s", source, chip->name, memory->kind);
    if (!memory->import(image, project, options->mode ? (int)mode : -1, notes, error)) {
        g_prefix_error(error, "%s: ", source);
        return NULL;
    }
    for (InkMemoryField field = 0; field < INK_N_MEMORY_FIELDS; field++) {
        const guint8 *value = ink_image_field(image, field);
        guint length = memory->field_bytes[field];
        if (value && !ink_image_is_blank(image, (guint)(value - image->bytes), length))
            ink_project_set_memory(project, field, value, length);
    }
    if (ink_project_memory(project, INK_MEMORY_USER_ID))
        ink_note(notes, "the project has this panel's user ID, which a burn would copy");
    return g_steal_pointer(&project);
}

GArray *ink_image_regions(const InkImage *image)
{
    GArray *regions = g_array_new(FALSE, FALSE, sizeof(InkRegion));

    image->memory->describe(image, regions);
    return regions;
}

static gboolean folds(const InkRegion *region, InkRegionKind kind, const InkImage *image)
{
    return region->kind == kind && kind <= INK_REGION_RANGE &&
           ink_image_is_blank(image, region->offset, region->length);
}

void ink_regions_fold(GArray *regions, const InkImage *image)
{
    for (guint i = 0; i < regions->len; i++) {
        InkRegion *first = &g_array_index(regions, InkRegion, i);
        guint count = 0;
        while (i + count < regions->len && folds(first + count, first->kind, image))
            count++;
        if (count < 2)
            continue;

        const InkRegion *last = first + count - 1;
        g_autofree char *name = g_strdup_printf("%s and %u more", first->name, count - 1);
        g_strlcpy(first->name, name, sizeof first->name);
        first->length = last->offset + last->length - first->offset;
        g_array_remove_range(regions, i + 1, count - 1);
    }
}

const guint8 *ink_image_field(const InkImage *image, InkMemoryField field)
{
    int offset = image->memory->locate(image, field);

    return offset >= 0 && (guint)offset + MAX(image->memory->field_bytes[field], 1) <= image->size
               ? image->bytes + offset
               : NULL;
}

double ink_image_vcom_volts(const InkImage *image)
{
    const InkSetting *vcom = ink_chip_setting(ink_memory_chip(image->memory), INK_SETTING_VCOM);
    const guint8 *code = ink_image_field(image, INK_MEMORY_SPARE_VCOM);

    if (!code)
        code = ink_image_field(image, INK_MEMORY_VCOM);
    return code && *code != image->memory->blank ? ink_setting_value(vcom, *code) : NAN;
}

char *ink_image_difference(const InkImage *read, const InkImage *wanted)
{
    guint first = 0;
    guint count = 0;

    if (ink_image_equal(read, wanted))
        return NULL;
    for (guint i = MIN(ink_image_compared_bytes(read), wanted->size); i-- > 0;) {
        if (read->bytes[i] != wanted->bytes[i]) {
            first = i;
            count++;
        }
    }
    if (count == 0)
        return NULL;

    g_autoptr(GArray) regions = ink_image_regions(wanted);
    const InkRegion *region = &g_array_index(regions, InkRegion, regions->len - 1);
    GString *text = g_string_new(NULL);
    while (region->offset > first)
        region--;
    g_string_printf(text, "%04Xh (%s) reads %02Xh, not %02Xh", first, region->name,
                    read->bytes[first], wanted->bytes[first]);
    if (count > 1)
        g_string_append_printf(text, ", and %u bytes differ in all", count);
    return g_string_free(text, FALSE);
}

char *ink_image_verify(const InkImage *image, const InkImage *panel)
{
    g_autoptr(GArray) regions = ink_image_regions(image);
    g_autoptr(InkImage) wanted = ink_image_copy(panel);

    for (guint i = 0; i < regions->len; i++) {
        const InkRegion *region = &g_array_index(regions, InkRegion, i);
        if (region->offset < wanted->size && !region->is_chips_own &&
            (region->kind <= INK_REGION_RANGE ||
             !ink_image_is_blank(image, region->offset, region->length)))
            memcpy(wanted->bytes + region->offset, image->bytes + region->offset,
                   MIN(region->length, wanted->size - region->offset));
    }
    return ink_image_difference(panel, wanted);
}

void ink_image_append_dump(GString *out, const InkImage *image, guint offset, guint length)
{
    guint end = MIN(offset + length, image->size);

    for (guint at = offset; at < end; at += DUMP_LINE_BYTES) {
        g_string_append_printf(out, "%05X: ", at);
        ink_text_append_hex(out, image->bytes + at, MIN(DUMP_LINE_BYTES, end - at));
        g_string_append_c(out, '\n');
    }
}
