#include "app/cli/image.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_auto(CliRecipe) how = {0};
    g_autofree char *output = NULL;
    const GOptionEntry entries[] = {CLI_RECIPE_OPTIONS(how),
                                    CLI_TEXT("output", 'o', &output, "IMAGE", "The file to write"),
                                    CLI_END};
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_autoptr(InkProject) project =
        operands && cli_require(output, "-o", error) ? cli_load(operands[0], error) : NULL;

    if (!project || !cli_recipe_parse(&how, project, error))
        return CLI_FROM_ERROR;

    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autoptr(GError) refusal = NULL;
    g_autoptr(InkImage) image = ink_image_build(project, &how.recipe, notes, error);
    if (!image)
        return CLI_FROM_ERROR;
    if (!ink_plan_admits(project, &how.recipe, notes, &refusal))
        ink_note(notes, "warning: %s", refusal->message);

    g_autoptr(GBytes) bytes = g_bytes_new_static(image->bytes, image->size);
    g_autofree char *hash = ink_image_sha256(image);
    if (cli_write(output, operands[0], bytes, error) && !g_str_equal(output, "-"))
        printf("%s  %s\n", hash, output);
    return CLI_FROM_ERROR;
}

const CliCommand cli_otp_build = {
    .name = "otp build",
    .operands = "PROJECT -o IMAGE",
    .summary = "Lay a project out as its chip's OTP or flash",
    .help =
        "It prints the image's SHA-256, which a job pins. What the memory cannot hold is refused.\n"
        "\n"
        "Example:\n"
        "  inkbench otp build wave.ink.json -o wave.otp.bin\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
