#include "app/cli/image.h"

#include "lutformats/io/encoding.h"
#include "lutformats/project/project-file.h"
#include "otp/burn/survey.h"

void cli_recipe_clear(CliRecipe *recipe)
{
    g_free(recipe->user_id);
    g_free(recipe->vcom);
    g_free(recipe->blocks);
    g_free(recipe->mode);
    g_clear_pointer(&recipe->id_bytes, g_byte_array_unref);
}

gboolean cli_recipe_parse(CliRecipe *how, const InkProject *project, GError **error)
{
    if (!ink_memory_find(ink_project_chip(project), error))
        return FALSE;
    how->id_bytes = how->user_id ? ink_text_parse_hex(how->user_id) : NULL;
    if (how->user_id && (!how->id_bytes || how->id_bytes->len != INK_USER_ID_BYTES))
        return ink_fail(error, INK_ERROR_INPUT,
                        "--user-id takes %d bytes as %d hex digits, not \"%s\"", INK_USER_ID_BYTES,
                        2 * INK_USER_ID_BYTES, how->user_id);
    how->recipe.user_id = how->id_bytes ? how->id_bytes->data : NULL;
    how->recipe.mode = how->mode;
    how->recipe.vcom_volts = NAN;
    return cli_number(how->vcom, "--vcom", &how->recipe.vcom_volts, error) &&
           (!how->blocks || ink_memory_parse_blocks(ink_memory_of(ink_project_chip(project)),
                                                    how->blocks, &how->recipe.blocks, error));
}

InkImage *cli_load_image(const char *path, const InkChip *chip, CliRecipe *how,
                         InkProject **project, GError **error)
{
    g_autoptr(GBytes) bytes = ink_file_read(path, error);
    g_autofree char *text = bytes ? ink_encoding_decode(bytes, path, NULL) : NULL;

    if (!bytes)
        return NULL;
    if (text && ink_project_looks_like(text)) {
        g_autoptr(CliNotes) notes = cli_notes_new();
        g_autoptr(InkProject) loaded = cli_load(path, error);
        InkImage *image = loaded && cli_recipe_parse(how, loaded, error)
                              ? ink_image_build(loaded, &how->recipe, notes, error)
                              : NULL;
        if (project)
            *project = g_steal_pointer(&loaded);
        return image;
    }
    if (how->user_id || how->vcom || how->blocks || how->mode) {
        ink_fail(error, INK_ERROR_INPUT, "%s is no project, so it is taken only as it is", path);
        return NULL;
    }
    return ink_image_from_bytes(bytes, path, chip, error);
}

static void add_field(json_object *root, const InkImage *image, InkMemoryField field)
{
    const guint8 *bytes = ink_image_field(image, field);
    g_autofree char *hex =
        bytes ? ink_text_packed_hex(bytes, image->memory->field_bytes[field]) : NULL;

    json_object_object_add(root, ink_memory_field_names[field],
                           hex ? json_object_new_string(hex) : NULL);
}

static void print_image_json(const InkImage *image, const GArray *regions, const char *hash)
{
    g_autoptr(json_object) root = json_object_new_object();

    ink_json_add_string(root, "chip", image->memory->chip_id);
    ink_json_add_integer(root, "size", image->size);
    ink_json_add_string(root, "sha256", hash);
    ink_json_add_boolean(root, "blank", ink_image_is_blank(image, 0, image->size));
    add_field(root, image, INK_MEMORY_USER_ID);
    add_field(root, image, INK_MEMORY_VERSION);
    ink_json_add_number(root, "vcom_volts", ink_image_vcom_volts(image));

    json_object *list = ink_json_add_array(root, "regions");
    for (guint i = 0; i < regions->len; i++) {
        const InkRegion *region = &g_array_index(regions, InkRegion, i);
        json_object *item = ink_json_one_line(json_object_new_object());
        ink_json_add_string(item, "name", region->name);
        ink_json_add_integer(item, "offset", region->offset);
        ink_json_add_integer(item, "length", region->length);
        ink_json_add_boolean(item, "blank",
                             ink_image_is_blank(image, region->offset, region->length));
        ink_json_add_string(item, "text", region->value);
        json_object_array_add(list, item);
    }
    cli_print_json(root);
}

void cli_print_image(const InkImage *image, gboolean as_json)
{
    g_autoptr(GArray) regions = ink_image_regions(image);
    g_autofree char *hash = ink_image_sha256(image);

    if (as_json) {
        print_image_json(image, regions, hash);
        return;
    }
    printf("%s %s, %u bytes, SHA-256 %s\n\nAddress   Bytes  Region\n",
           ink_memory_chip(image->memory)->name, image->memory->kind, image->size, hash);
    ink_regions_fold(regions, image);
    for (guint i = 0; i < regions->len; i++) {
        const InkRegion *region = &g_array_index(regions, InkRegion, i);
        printf(" %05Xh  %6u  %-26s %s\n", region->offset, region->length, region->name,
               region->value);
    }
}

InkImage *cli_survey(CliConnection *connection, const InkProfile *profile, gboolean dry_run,
                     GError **error)
{
    g_autoptr(CliNotes) notes = cli_notes_new();

    connection->options.session.dry_run = dry_run;
    if (!cli_connect(connection, profile, error))
        return NULL;

    InkImage *image = ink_survey(connection->session, notes, connection->cancellable, error);
    cli_clear_progress(connection);
    return image;
}
