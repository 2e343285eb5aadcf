#include "app/cli/image.h"
#include "lutformats/chips/chips.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliRecipe) how = {0};
    g_autofree char *chip_id = NULL;
    gboolean json = FALSE;
    gboolean hex = FALSE;
    const GOptionEntry entries[] = {
        CLI_TEXT("chip", 0, &chip_id, "CHIP", "For a dump whose length does not tell"),
        CLI_FLAG("json", &json, "As JSON"),
        CLI_FLAG("hex", &hex, "Every byte, under the name of its region"),
        CLI_RECIPE_OPTIONS(how),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    const InkChip *chip = operands && chip_id ? ink_chip_find(chip_id, error) : NULL;
    g_autoptr(InkImage) image =
        operands && !*error ? cli_load_image(operands[0], chip, &how, NULL, error) : NULL;

    if (image && (json || !hex))
        cli_print_image(image, json);
    if (!image || json || !hex)
        return CLI_FROM_ERROR;

    g_autoptr(GArray) regions = ink_image_regions(image);
    g_autoptr(GString) out = g_string_new(NULL);
    for (guint i = 0; i < regions->len; i++) {
        const InkRegion *region = &g_array_index(regions, InkRegion, i);
        g_string_append_printf(out, "# %s: %s\n", region->name, region->value);
        ink_image_append_dump(out, image, region->offset, region->length);
    }
    fputs(out->str, stdout);
    return CLI_FROM_ERROR;
}

const CliCommand cli_otp_show = {
    .name = "otp show",
    .operands = "(IMAGE | PROJECT)",
    .summary = "Show a memory image as a labelled map",
    .help = "Example:\n"
            "  inkbench otp show panel.otp.bin\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
