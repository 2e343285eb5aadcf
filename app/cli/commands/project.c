#include "app/cli/cli.h"

static gboolean supply_rate(InkProject *project, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, "=", 2);
    guint64 code = 0;
    double hz = 0;

    if (g_strv_length(parts) != 2 ||
        !g_ascii_string_to_unsigned(parts[0], 10, 0, G_MAXUINT8, &code, NULL) ||
        !ink_text_parse_number(parts[1], &hz))
        return ink_fail(error, INK_ERROR_INPUT,
                        "--rate takes a code and its hertz, such as 7=62.5, not \"%s\"", text);
    return ink_project_supply_rate(project, (guint)code, hz, error);
}

static gboolean set_memory(InkProject *project, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, "=", 2);
    g_autoptr(GByteArray) bytes = g_strv_length(parts) == 2 ? ink_text_parse_hex(parts[1]) : NULL;
    g_autofree char *names = g_strjoinv(", ", (char **)ink_memory_field_names);

    for (InkMemoryField field = 0;
         bytes && bytes->len <= INK_MAX_MEMORY_FIELD_BYTES && field < INK_N_MEMORY_FIELDS;
         field++) {
        if (g_str_equal(parts[0], ink_memory_field_names[field])) {
            ink_project_set_memory(project, field, bytes->data, bytes->len);
            return TRUE;
        }
    }
    return ink_fail(error, INK_ERROR_INPUT,
                    "--memory takes FIELD=HEX, not \"%s\"; the fields are %s", text, names);
}

static gboolean change_panel(InkProject *project, const char *panel, GError **error)
{
    g_autoptr(InkProfile) profile = cli_profile(NULL, panel, error);
    g_autoptr(CliNotes) notes = cli_notes_new();

    return profile && ink_project_set_profile(project, profile, notes, error);
}

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *panel = NULL;
    g_autofree char *notes = NULL;
    g_autofree char *output = NULL;
    g_auto(GStrv) rates = NULL;
    g_auto(GStrv) memory = NULL;
    g_auto(GStrv) limits = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("panel", 0, &panel, "ID", "Another panel of its chip, or the path of a profile"),
        CLI_TEXT("notes", 0, &notes, "TEXT", "The project's notes"),
        CLI_LIST("rate", 0, &rates, "CODE=HZ", "Supply an unknown frame rate; 0 Hz removes it"),
        CLI_LIST("memory", 0, &memory, "FIELD=HEX", "Set what else goes into the panel's memory"),
        CLI_LIST("limit", 0, &limits, "NAME=VALUE", "Set an optical limit; no value removes it"),
        CLI_IN_PLACE_OPTION(output),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);
    g_auto(CliUpdate) update = {0};
    InkProject *project = operands ? cli_update_begin(&update, operands[0], output, error) : NULL;

    if (!project || (panel && !change_panel(project, panel, error)))
        return CLI_FROM_ERROR;
    if (notes)
        ink_project_set_notes(project, notes);
    for (char **rate = rates; rate && *rate && !*error; rate++)
        supply_rate(project, *rate, error);
    for (char **field = memory; field && *field && !*error; field++)
        set_memory(project, *field, error);

    InkLimits own = *ink_project_limits(project);
    for (char **limit = limits; limit && *limit && !*error; limit++)
        ink_limits_parse(&own, *limit, error);
    ink_project_set_limits(project, &own);
    if (!*error)
        cli_update_commit(&update, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_project = {
    .name = "project",
    .operands = "PROJECT",
    .summary = "Set a project's panel, notes, limits, frame rates and memory fields",
    .help = "Examples:\n"
            "  inkbench project wave.ink.json --panel gdey029t94\n"
            "  inkbench project wave.ink.json --rate 7=62.5 --memory version=01000000\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
