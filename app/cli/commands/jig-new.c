#include "app/cli/job.h"

static int run(const CliCommand *command, int argc, char **argv, GError **error)
{
    g_autofree char *output = NULL;
    g_autofree char *mode = NULL;
    const GOptionEntry entries[] = {
        CLI_TEXT("mode", 0, &mode, "MODE", "Only the bands of this mode"),
        CLI_TEXT("output", 'o', &output, "JOB", "The file to write"),
        CLI_END,
    };
    char **operands = cli_parse(command, argc, argv, entries, NULL, error);

    if (!operands || !cli_require(output, "-o", error))
        return CLI_FROM_ERROR;

    g_autoptr(CliNotes) notes = cli_notes_new();
    g_autofree char *text = ink_job_draft(output, operands[0], mode, notes, error);
    g_autoptr(GBytes) bytes = text ? g_bytes_new(text, strlen(text)) : NULL;
    if (bytes)
        cli_write(output, operands[0], bytes, error);
    return CLI_FROM_ERROR;
}

const CliCommand cli_jig_new = {
    .name = "jig new",
    .operands = "PROJECT -o JOB",
    .summary = "Start a job that burns a project and a serial number",
    .help = "Edit the job for your own user ID, serials and source of VCOM.\n"
            "\n"
            "Example:\n"
            "  inkbench jig new wave.ink.json -o wave.job.json\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
